"""The page This week."""

import datetime

from callbacks.page import Effect, Page, ProvisionalError, Request, View
from layouts import week as layout
from layouts.common import widgets
from layouts.common.controls import Text
from layouts.common.widgets import Children
from shipmodel.errors import InputError
from shipmodel.runtime import jobs
from shipmodel.saved import acknowledged, arrivals
from shipmodel.studies.week.lines import KINDS, week_table
from shipmodel.tasks import week


def _as_kept() -> tuple[week.Week, bool]:
    """With whether that is current for every ship."""
    kept = week.last_news(week.watched())
    found = week.week_of((news for news, _ in kept), datetime.date.today())
    return found, all(is_current for _, is_current in kept)


def _week(view: View) -> week.Week:
    """While ships are worked out anew, their last lines stay up."""
    found, is_current = _as_kept()
    if is_current:
        return found
    try:
        news = jobs.outcome(week.work_out_all, week.watched(), cancelled=view["cancelled"])
    except jobs.PendingError as pending:
        if not found.open:  # it is too soon to say that all is well
            raise
        bar = widgets.progress_bar(pending.share, pending.words, pending.words)
        headline = layout.headline(found, arrivals.last_import_utc())
        raise ProvisionalError([bar, *headline], layout.detail(found)) from None
    return week.week_of(news, datetime.date.today())


def _headline(view: View) -> Children:
    found = _week(view)
    if not (found.ships or found.open):
        return layout.no_ships()
    return layout.headline(found, arrivals.last_import_utc())


def _acknowledge(request: Request) -> Effect:
    """Only as far as the line went when it was shown."""
    key, _, until = request.argument.partition(" ")
    found = _as_kept()[0]
    for line in (*found.open, *(line for line, _ in found.acknowledged)):
        if line.key == key and line.since.isoformat() <= until:
            name = f"{line.name}: {KINDS[line.kind]}"
            last_day, usd_day = datetime.date.fromisoformat(until), round(line.cost_usd_day)
            acknowledged.acknowledge(key, line.ship_id, name, last_day, usd_day)
            return Effect({})
    raise InputError("That line has changed meanwhile. Reload the page to see it as it is now.")


def _bring_back(request: Request) -> Effect:
    acknowledged.bring_back(request.argument)
    return Effect({})


PAGE = Page(
    "week",
    "This week",
    lambda ship: [Text("cancelled", "Cancelled job")],
    _headline,
    lambda view: layout.detail(_week(view)),
    tables={"week": lambda view: week_table(_as_kept()[0].open)},
    actions={"acknowledge": _acknowledge, "bring-back": _bring_back},
    of_one_ship=False,
)
