"""A voyage's cost by speed."""

import pandas as pd

from layouts.charts import base
from layouts.common.widgets import Figure
from shipmodel.quantities import QUANTITIES
from shipmodel.studies.voyage.estimate import Estimate


def cost_by_speed(found: Estimate, height: int) -> Figure:
    rows, best = pd.DataFrame(found.rows), found.best
    speeds_kn = rows.speed_kn
    low, high = base.band(speeds_kn, rows.low_usd, rows.high_usd, "Likely range", base.BLUE)
    label = base.labelled(f"{best['speed_kn']:g} kn", "top center")
    traces = [
        low,
        high | {"showlegend": False},
        base.line(speeds_kn, rows.total_usd, "In all", base.BLUE, 3),
        base.line(speeds_kn, rows.total_usd - rows.hire_usd, "Without hire", base.VERMILION),
        base.line(speeds_kn, rows.hire_usd, "Hire", base.GREEN, dash="dash"),
        base.dot(best["speed_kn"], best["total_usd"], "Best", **label),
    ]
    y_axis = base.axis("USD", rangemode="tozero", hoverformat=",.0f")
    return base.figure(traces, base.axis(QUANTITIES["speed_kn"]), y_axis, height=height)
