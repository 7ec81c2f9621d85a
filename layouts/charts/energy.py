"""Where the energy goes, and what makes the difference between two modes."""

import math
from collections.abc import Sequence

from layouts.charts import base
from layouts.common.widgets import Figure
from shipmodel.plant.solve import Point
from shipmodel.quantities import QUANTITIES
from shipmodel.studies.compare.explain import Flow, Step

# Short, since the chart is a third of the page wide.
_FACTORS = {
    "eta_engine": "Engines",
    "eps_hub": "Electricity",
    "eta_transmission": "Shaft, gear",
    "eta_propulsive": "Propeller",
    "eps_effective_power": "Hull",
}
_USEFUL = ("Towing power", "Electric load", "Heating")
_LOST = ("Engine heat", "Propeller losses", "Battery losses", "Other losses")


def change_by_factor(steps: Sequence[Step], chosen: Point, baseline: Point, height: int) -> Figure:
    def label(name: str) -> str:
        if name == "prices":
            return "Fuel price,<br>running hours"
        if name == "doubt":
            return "Allowance for<br>unknowns"
        before, after = (QUANTITIES[name].text(point.value(name)) for point in (baseline, chosen))
        return f"<b>{_FACTORS[name]}</b><br>{before}→{after}"

    whole = Step("", sum(step.fuel_t for step in steps), sum(step.usd for step in steps))
    labels = [*(label(step.name) for step in steps), "<b>Total</b>"]
    colours = [base.GREEN if _length(step) < 0 else base.VERMILION for step in (*steps, whole)]
    return _bars([*steps, whole], labels, colours, "+", height)


def losses_by_factor(steps: Sequence[Step], point: Point, height: int) -> Figure:
    labels = [
        f"<b>{_FACTORS[step.name]}</b><br>{QUANTITIES[step.name].text(point.value(step.name))}"
        for step in steps
    ]
    return _bars(steps, labels, [*[base.SKY] * (len(steps) - 1), base.BLUE], "", height)


def _length(step: Step) -> float:
    """In dollars, or in tonnes where a fuel has no price."""
    return step.fuel_t if math.isnan(step.usd) else step.usd


def _bars(
    steps: Sequence[Step], labels: list[str], colours: list[str], sign: str, height: int
) -> Figure:
    def words(step: Step) -> str:
        parts = [f"{step.usd:{sign}z,.0f} USD"] if math.isfinite(step.usd) else []
        text = "<br>".join([*parts, f"{step.fuel_t:{sign}z,.2f} t"]).replace("-", "−")
        return text if abs(step.usd) >= 0.5 or abs(step.fuel_t) >= 0.005 else "none"

    lengths = [_length(step) for step in steps]
    low, high = min(*lengths, 0), max(*lengths, 0)
    room = 0.65 * (high - low or 1)  # for the words, which stand to the right of each bar
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": base.numbers(lengths),
        "marker": {"color": colours},
    }
    texts = {
        "type": "scatter",
        "mode": "text",
        "x": base.numbers([max(length, 0) + room / 30 for length in lengths]),
        "text": [words(step) for step in steps],
        "textposition": "middle right",
        "textfont": {"size": 11},
        "cliponaxis": False,
    }
    traces = [trace | {"y": labels, "hoverinfo": "skip"} for trace in (bars, texts)]
    x_axis = base.axis(
        "USD a day" if math.isfinite(steps[0].usd) else "Tonnes a day",
        range=base.numbers([1.08 * low, high + room]),
        zeroline=True,
        zerolinecolor=base.MUTED,
        automargin=False,
        nticks=3,
    )
    y_axis = base.axis(
        type="category",
        autorange="reversed",
        showgrid=False,
        automargin=False,
        tickfont={"size": 11},
        ticklabelstandoff=5,
    )
    margin = {"l": 92, "r": 10, "t": 22, "b": 46, "autoexpand": False}
    return base.figure(
        traces, x_axis, y_axis, height=height, margin=margin, bargap=0.35, showlegend=False
    )


def sankey(flows: Sequence[Flow]) -> Figure:
    names = list(dict.fromkeys(name for flow in flows for name in flow[:2]))

    def colour(name: str) -> str:
        return base.GREEN if name in _USEFUL else base.MUTED if name in _LOST else base.BLUE

    def power_kw(name: str) -> float:
        return max(sum(flow.power_kw for flow in flows if flow[end] == name) for end in (0, 1))

    trace = {
        "type": "sankey",
        "valueformat": ",.0f",
        "valuesuffix": " kW",
        "textfont": {"size": 12, "shadow": "none"},
        "node": {
            "label": [f"{name}<br>{power_kw(name):,.0f} kW" for name in names],
            "color": [colour(name) for name in names],
            "pad": 34,
            "thickness": 10,
            "line": {"width": 0},
        },
        "link": {
            "source": [names.index(flow.source) for flow in flows],
            "target": [names.index(flow.target) for flow in flows],
            "value": base.numbers([flow.power_kw for flow in flows]),
            "color": [base.translucent(colour(flow.target), 0.25) for flow in flows],
        },
    }
    return base.figure(
        [trace], {}, {}, height=400, hovermode="closest", margin={"l": 8, "r": 8, "t": 30, "b": 20}
    )
