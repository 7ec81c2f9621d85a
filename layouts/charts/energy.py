"""Where the energy goes, and what makes the difference between two modes."""

from collections.abc import Mapping, Sequence

import numpy as np

from layouts.charts import base
from layouts.widgets import Figure
from shipmodel.quantities import QUANTITIES
from shipmodel.studies.explain import Flow

_USEFUL = ("Towing power", "Electric load", "Heating")
_LOST = ("Engine heat", "Propeller losses", "Other losses")


def waterfall(baseline: float, shares: Mapping[str, float]) -> Figure:
    levels = baseline + np.cumsum([0, *shares.values()])
    span = max(np.ptp(levels), baseline / 100)
    labels = [QUANTITIES[name].label.replace(" ", "<br>", 1) for name in shares]
    trace = {
        "type": "waterfall",
        "x": ["Baseline", *labels, "Chosen"],
        "y": base.numbers([baseline, *shares.values(), 0]),
        "measure": ["absolute", *["relative"] * len(shares), "total"],
        "text": [
            f"{baseline:.1f}",
            *(f"{share:+z.1f}" for share in shares.values()),
            f"{levels[-1]:.1f}",
        ],
        "textposition": "outside",
        "hoverinfo": "skip",
        "increasing": {"marker": {"color": base.SKY}},
        "decreasing": {"marker": {"color": base.ORANGE}},
        "totals": {"marker": {"color": base.MUTED}},
        "connector": {"line": {"color": base.MUTED, "width": 1}},
    }
    ends = base.numbers([max(levels.min() - 0.6 * span, 0), levels.max() + 0.25 * span])
    x_axis = base.axis(tickangle=0, showgrid=False, tickfont={"size": 10})
    return base.figure([trace], x_axis, base.axis(QUANTITIES["eps_ec"], range=ends), height=300)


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
