"""Measured against modelled."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from layouts.charts import base
from layouts.widgets import Figure
from shipmodel.physics.constants import KG_H_TO_T_DAY
from shipmodel.quantities import QUANTITIES, Quantity

_PARTS = (
    (False, "Fitted rows", base.BLUE, "circle"),
    (True, "Held back", base.VERMILION, "diamond"),
)


def _cloud(
    x: pd.Series, y: ArrayLike, name: str, colour: str, symbol: str = "circle"
) -> base.Trace:
    marker = {"color": colour, "symbol": symbol, "size": 6 if len(x) > 20 else 10, "opacity": 0.65}
    return {
        "type": "scatter",
        "mode": "markers",
        "x": _plottable(x),
        "y": base.numbers(y),
        "name": name,
        "marker": marker,
    }


def _plottable(values: pd.Series) -> list[Any]:
    if values.dtype.kind == "M":
        return [None if pd.isna(time) else f"{time:%Y-%m-%d %H:%M}" for time in values]
    return base.numbers(values)


def _clouds(points: pd.DataFrame, x: pd.Series, y: pd.Series) -> list[base.Trace]:
    return [
        _cloud(x[rows], y[rows], *style)
        for held, *style in _PARTS
        if (rows := points.held_back == held).any()
    ]


def _time(points: pd.DataFrame) -> tuple[pd.Series, dict[str, Any]]:
    if points.time.notna().all():
        return points.time, base.axis("Date", type="date")
    return pd.Series(np.arange(len(points)) + 1.0, points.index), base.axis("Order in the log")


def agreement(points: pd.DataFrame, modelled: str) -> Figure:
    """`modelled` is "before" or "after". Both have the same scale."""
    t_day = points[["main_fuel_kg_h", "before", "after"]] * KG_H_TO_T_DAY
    ends = base.numbers([0, 1.05 * t_day.max().max()])
    diagonal = base.line(ends, ends, "Agreement", base.MUTED, 1, hoverinfo="skip", showlegend=False)
    return base.figure(
        [diagonal, *_clouds(points, t_day.main_fuel_kg_h, t_day[modelled])],
        base.axis("Measured main engine fuel, t/day (ISO fuel)", range=ends, hoverformat=".2f"),
        base.axis("Modelled, t/day", range=ends, hoverformat=".2f"),
        hovermode="closest",
    )


def residuals(points: pd.DataFrame, against: str) -> Figure:
    x, x_axis = (
        _time(points) if against == "time" else (points[against], base.axis(QUANTITIES[against]))
    )
    y_axis = base.axis(
        "Measured over modelled, %", zeroline=True, zerolinecolor=base.MUTED, hoverformat="+.1f"
    )
    return base.figure(
        _clouds(points, x, 100 * (points.main_fuel_kg_h / points.after - 1)),
        x_axis,
        y_axis,
        hovermode="closest",
    )


def hull_trend(points: pd.DataFrame) -> Figure:
    x, x_axis = _time(points)
    measured, fitted = (
        100 * (points[name] / points.without_trend - 1) for name in ("main_fuel_kg_h", "after")
    )
    smooth = fitted.rolling(15, center=True, min_periods=1).median()
    trend = base.line([], smooth, "Fitted trend", base.INK, 2.5) | {"x": _plottable(x)}
    y_axis = base.axis("Fuel against the last fitted day, %", hoverformat="+.1f")
    return base.figure([*_clouds(points, x, measured), trend], x_axis, y_axis, hovermode="closest")


def trial(runs: pd.DataFrame) -> Figure:
    runs = runs.sort_values("speed_kn")
    traces = [
        base.line(runs.speed_kn, runs.before, "Before", base.MUTED, dash="dash"),
        base.line(runs.speed_kn, runs.after, "Corrected", base.BLUE, 3),
        _cloud(runs.speed_kn, runs.power_kw, "Trial runs", base.VERMILION),
    ]
    return base.figure(
        traces, base.axis(QUANTITIES["speed_kn"]), base.axis("Shaft power, kW", hoverformat=",.0f")
    )


def hours_by(profile: pd.DataFrame, quantity: Quantity) -> Figure:
    hours = profile.groupby(quantity.name).hours.sum()
    bars = {
        "type": "bar",
        "x": base.numbers(hours.index),
        "y": base.numbers(hours),
        "name": "Time",
        "marker": {"color": base.BLUE},
    }
    return base.figure(
        [bars],
        base.axis(quantity, tickvals=bars["x"]),
        base.axis(QUANTITIES["hours"]),
        height=280,
    )
