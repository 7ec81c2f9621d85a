"""Measured against modelled."""

import datetime
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from layouts.charts import base
from layouts.common.widgets import Figure
from shipmodel.physics.constants import KG_H_TO_T_DAY
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.studies.logs.accuracy import passage_numbers
from shipmodel.studies.logs.events import EVENT_LABELS, Event
from shipmodel.tables import Row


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
        [diagonal, _cloud(t_day.main_fuel_kg_h, t_day[modelled], "Reports", base.BLUE)],
        base.axis("Measured main engine fuel, t/day (ISO fuel)", range=ends, hoverformat=".2f"),
        base.axis("Modelled, t/day", range=ends, hoverformat=".2f"),
        hovermode="closest",
        showlegend=False,
    )


def residuals(points: pd.DataFrame, against: str) -> Figure:
    x, x_axis = (
        _time(points) if against == "time" else (points[against], base.axis(QUANTITIES[against]))
    )
    y_axis = base.axis(
        "Measured over modelled, %", zeroline=True, zerolinecolor=base.MUTED, hoverformat="+.1f"
    )
    return base.figure(
        [_cloud(x, 100 * (points.main_fuel_kg_h / points.after - 1), "Reports", base.BLUE)],
        x_axis,
        y_axis,
        hovermode="closest",
    )


def hull(weekly: pd.DataFrame, events: Sequence[Event], pays_from_pct: float) -> Figure:
    dates = {"x": weekly.date.tolist()}
    band = base.band(np.zeros(len(weekly)), weekly.low, weekly.high, "95 % band", base.BLUE)
    traces = [
        trace | dates
        for trace in (*band, base.line([], weekly.excess_power_pct, "Excess power", base.BLUE, 3))
    ]
    if pays_from_pct < 2 * weekly.high.max():
        traces.append(
            base.line(
                [],
                [pays_from_pct] * len(weekly),
                "A cleaning pays from here",
                base.VERMILION,
                1.6,
                "dash",
            )
            | dates
        )
    marks = [
        {
            "type": "line", "yref": "paper", "y0": 0, "y1": 1, "x0": event.date, "x1": event.date,
            "line": {"color": base.MUTED, "width": 1.5, "dash": "dot" if event.origin == "suspected" else "solid"},
            "label": {"text": "Cleaned?" if event.origin == "suspected" else EVENT_LABELS[event.kind], "textposition": "end", "textangle": 0, "xanchor": "left", "yanchor": "top", "font": {"size": 11}},
        }
        for event in events
        if event.date >= weekly.date.iloc[0]
    ]  # fmt: skip
    y_axis = base.axis(QUANTITIES["excess_power_pct"], zeroline=True, zerolinecolor=base.MUTED)
    return base.figure(traces, base.axis(type="date"), y_axis, shapes=marks)


def latest(rows: pd.DataFrame, step_since: datetime.date | None) -> Figure:
    """A line breaks where she was in port."""
    x, x_axis = _time(rows)
    t_day = rows[["measured_t", "expected_t", "from_rpm_t"]].mul(24 / rows.hours, axis=0)
    breaks = np.flatnonzero(np.diff(passage_numbers(rows))) + 1
    times = np.insert(np.array(_plottable(x), dtype=object), breaks, np.array(None)).tolist()
    lines = [
        base.line([], np.insert(t_day[name].to_numpy(), breaks, np.nan), label, colour, 2.2, dash)
        | {"x": times}
        for name, label, colour, dash in (
            ("expected_t", "Expected", base.BLUE, "solid"),
            ("from_rpm_t", "Expected from rpm", base.GREEN, "dot"),
        )
        if t_day[name].notna().any()
    ]
    y_axis = base.axis("Main engine fuel, t/day", rangemode="tozero", hoverformat=".1f")
    return base.figure(
        [_cloud(x, t_day.measured_t, "Reported", base.VERMILION), *lines],
        x_axis,
        y_axis,
        height=320,
        **base.shaded([(str(step_since), times[-1], "The step")] if step_since else []),
    )


def fuel_by_year(years: Sequence[Row]) -> Figure:
    bars = {
        "type": "bar",
        "x": [str(row["year"]) for row in years],
        "y": base.numbers([row["fuel_t"] for row in years]),
        "name": "Reported",
        "marker": {"color": base.BLUE},
    }
    y_axis = base.axis("Fuel, t", hoverformat=",.0f")
    return base.figure([bars], base.axis(type="category"), y_axis, height=300)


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
