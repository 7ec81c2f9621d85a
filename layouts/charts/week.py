"""The small chart beside a line of This week."""

import math
from typing import Any

from layouts.charts import base
from layouts.common.widgets import Figure
from shipmodel.studies.week.lines import Trend

HEIGHT_PX = 112


def small_chart(trend: Trend) -> Figure:
    colours = [base.VERMILION if is_marked else base.MUTED for is_marked in trend.marked]
    has_level = not math.isnan(trend.level)
    trace = {
        "x": list(trend.dates),
        "y": base.numbers(trend.values),
        "marker": {"color": colours},
        "hovertemplate": "%{x|%Y-%m-%d}: %{y:,.0f}<extra></extra>",
        **({"type": "scatter", "mode": "markers"} if has_level else {"type": "bar"}),
    }
    rule = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": trend.level, "y1": trend.level}
    small: dict[str, Any] = {"automargin": False, "tickfont": {"size": 11}}
    return base.figure(
        [trace],
        base.axis(type="date", tickformat="%-d %b", showgrid=False, nticks=4, **small),
        base.axis(nticks=5, **small),
        height=HEIGHT_PX,
        margin={"l": 42, "r": 20, "t": 20, "b": 20, "autoexpand": False},
        title={"text": trend.label, "font": {"size": 11}, "x": 0, "y": 0.96},
        shapes=[rule | {"line": {"color": base.MUTED, "width": 1}}] if has_level else [],
        hovermode="closest",
        showlegend=False,
    )
