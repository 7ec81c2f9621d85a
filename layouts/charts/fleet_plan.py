"""The fleet plan's costs, routes and capital."""

from collections.abc import Sequence

import numpy as np

from layouts.charts import base
from layouts.common.widgets import Figure
from shipmodel.tables import Row

_PARTS = {
    "fuel_usd": ("Bunkers", base.BLUE),
    "allowances_usd": ("Allowances", base.ORANGE),
    "fueleu_usd": ("FuelEU", base.PURPLE),
}


def _bars(name: str, usd: Sequence[float] | np.ndarray, colour: str | list[str]) -> base.Trace:
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "x": base.numbers(usd),
        "width": 0.7,
        "marker": {"color": colour},
        "hovertemplate": "%{x:,.3r} USD",
    }


def _by_name(
    traces: list[base.Trace], names: Sequence[str], row_px: int, **layout: object
) -> Figure:
    upright = base.axis(
        tickvals=list(range(len(names))),
        ticktext=[f"{base.plain(name[:36])} " for name in names],
        range=[len(names) - 0.5, -0.5],
        showgrid=False,
    )
    across = base.axis("USD", tickformat=",.0f", zeroline=True, zerolinecolor=base.MUTED)
    height = 100 + row_px * len(names)
    return base.figure(traces, across, upright, hovermode="closest", height=height, **layout)


def costs(rows: Sequence[Row]) -> Figure:
    def column(name: str) -> np.ndarray:
        return np.array([row[name] for row in rows])

    total_usd = column("total_usd")
    traces = [_bars(label, column(name), colour) for name, (label, colour) in _PARTS.items()]
    other_usd = total_usd - sum(column(name) for name in _PARTS)
    traces.append(_bars("Running hours and shore power", other_usd, base.MUTED))
    whiskers = {
        "type": "scatter",
        "mode": "markers",
        "name": "Total",
        "x": base.numbers(total_usd),
        "y": list(range(len(rows))),
        "marker": {"color": base.INK, "size": 5},
        "error_x": {
            "array": base.numbers(column("high_total_usd") - total_usd),
            "arrayminus": base.numbers(total_usd - column("low_total_usd")),
            "color": base.INK,
            "thickness": 1,
            "width": 3,
        },
        "hovertemplate": "%{x:,.3r} USD",
    }
    return _by_name([*traces, whiskers], [row["name"] for row in rows], 24, barmode="relative")


def routes(rows: Sequence[Row]) -> Figure:
    colours = [base.BLUE if row["route"] == "cheapest" else base.MUTED for row in rows]
    bars = _bars("", [row["planned_cost_usd"] for row in rows], colours)
    bars |= {"texttemplate": "%{x:,.3r}", "textposition": "auto"}
    return _by_name([bars], [row["label"] for row in rows], 34, showlegend=False)


def earnings(points: Sequence[tuple[float, float]], spent_usd: float, npv_usd: float) -> Figure:
    capital_usd, earned_usd = np.transpose(points)
    curve = base.line(capital_usd, earned_usd, "Present value", base.BLUE, mode="lines+markers")
    curve["line"]["shape"] = "hv"
    return base.figure(
        [curve, base.dot(spent_usd, npv_usd, "This plan", base.VERMILION)],
        base.axis("Capital, USD", tickformat=",.0f"),
        base.axis("Present value, USD", tickformat=",.0f", rangemode="tozero"),
        showlegend=False,
        height=300,
    )
