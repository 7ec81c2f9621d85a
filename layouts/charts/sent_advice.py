"""What following the advice has saved, and what was missed."""

from typing import Any

from layouts.charts import base
from layouts.common.widgets import Figure
from shipmodel.studies.sent_advice.follow_up import FollowUp

_DAY_MS, _FEWEST_DAYS_SHOWN = 86_400_000, 14


def by_day(found: FollowUp) -> Figure:
    days = found.days
    traces = [
        {
            "type": "bar",
            "name": name,
            "x": own.date.dt.strftime("%Y-%m-%d").tolist(),
            "y": base.numbers(own.usd),
            "width": 0.8 * _DAY_MS,
            "marker": {"color": colour},
            "hovertemplate": "%{y:,.0f} USD",
        }
        for name, colour, own in (
            ("Followed", base.BLUE, days[days.followed]),
            ("Missed", base.ORANGE, days[~days.followed]),
        )
    ]
    is_short = (days.date.max() - days.date.min()).days < _FEWEST_DAYS_SHOWN
    ticks: dict[str, Any] = {"dtick": _DAY_MS, "tickformat": "%-d %b"} if is_short else {}
    return base.figure(
        traces,
        base.axis(type="date", hoverformat="%-d %b %Y", **ticks),
        base.axis("Saving, USD a day", tickformat=",.0f", zeroline=True, zerolinecolor=base.MUTED),
        barmode="relative",
        showlegend=True,
        height=220,
    )
