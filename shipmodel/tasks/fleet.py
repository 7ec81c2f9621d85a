"""The fleet's lines. Each ship's survey is kept on disk, by what it was made from."""

import datetime
import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from shipmodel.advice.adviser import Adviser
from shipmodel.advice.sent import Sent
from shipmodel.errors import InputError
from shipmodel.files import store
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import Prices, prices_for
from shipmodel.loader import builtin_names, builtin_ship
from shipmodel.operation.year import her_year
from shipmodel.policy import PRUDENT
from shipmodel.reports.screen import Reports
from shipmodel.runtime import jobs, kept
from shipmodel.runtime.jobs import Progress
from shipmodel.saved import fleet
from shipmodel.saved.advice import sent_by_ship
from shipmodel.saved.logbook import Logbook, change_ids_by_ship, events_by_ship
from shipmodel.saved.prices import entries_by_owner
from shipmodel.ships.ship import Ship
from shipmodel.studies.fleet.ship_line import Choices, ShipLine, line_of
from shipmodel.studies.invest.case import Case, build_case
from shipmodel.studies.invest.terms import earliest_start, usual_terms
from shipmodel.studies.logs.events import Event, all_events
from shipmodel.studies.logs.fuel_step import FuelStep, step_in_reports
from shipmodel.studies.performance.years import year_totals
from shipmodel.studies.sent_advice.follow_up import follow_up


class Member(NamedTuple):
    """All that a ship's line depends on."""

    ship_id: str
    name: str
    text: str  # her file; empty for a built-in ship
    learnt: str
    change_ids: tuple[str, ...]
    entered: tuple[tuple[str, Any], ...]  # prices and terms
    start: tuple[int, int]  # the year and month of her business case
    sent: tuple[Sent, ...] = ()
    events: tuple[Event, ...] = ()  # as entered
    followed_until: datetime.date = datetime.date.min  # today, where advice was sent

    @property
    def ship(self) -> Ship:
        return fleet.ship_of(self.text, self.learnt) if self.text else builtin_ship(self.ship_id)

    @property
    def prices(self) -> Prices:
        return prices_for(self.ship, dict(self.entered), year=self.start[0])

    def reports(self) -> Reports | None:
        return Logbook(self.ship_id, self.change_ids).reports()

    def fuel_step(self, reports: Reports) -> FuelStep | None:
        """In all her reports, or those up to some day. Fleet and This week share it, whatever the prices."""
        steps = kept.or_made(
            lambda: [step_in_reports(self.ship, reports, all_events(reports.rows, self.events))],
            "fuel step",
            (self.ship_id, self.text, self.learnt, self.change_ids, self.events, len(reports.rows)),
        )
        return steps[0]

    def case(self) -> Case:
        """As the Business case page opens for her."""
        ship = self.ship
        terms = usual_terms(ship)._replace(first_month=self.start[1])
        return build_case(her_year(ship), Adviser(Ledger(ship, self.prices), PRUDENT), terms)


class Survey(NamedTuple):
    line: ShipLine
    choices: Choices | None = None


def members(company: Mapping[str, Any], examples: bool = False) -> list[Member]:
    """The user's ships, or the built-in ones, at these prices of the company."""
    terms, change_ids = entries_by_owner(), change_ids_by_ship()
    learnt, sent, events = fleet.learnt_texts(), sent_by_ship(), events_by_ship()
    if examples:
        ships = [(name, builtin_ship(name).name, "") for name in builtin_names()]
    else:
        ships = [(item.id, item.name, text) for item, text in store.latest_of_all(fleet.KIND)]
    return [
        Member(
            ship_id,
            name,
            text,
            learnt.get(ship_id, ""),
            change_ids.get(ship_id, ()),
            tuple(sorted({**company, **terms.get(ship_id, {})}.items())),
            earliest_start(),
            sent.get(ship_id, ()),
            tuple(Event(*row) for row in events.get(ship_id, ())),
            datetime.date.today() if sent.get(ship_id) else datetime.date.min,
        )
        for ship_id, name, text in ships
    ]


def survey(member: Member) -> Survey:
    try:
        case = member.case()
        years, last_report = [], ""
        if reports := member.reports():
            rows = reports.rows
            years, last_report = year_totals(rows), f"{rows.time.max():%Y-%m-%d}"
        choices = Choices.of(case)
        line = line_of(member.ship_id, case, choices, years, last_report)
        if not reports:
            followed = "She has no reports yet." if member.sent else ""
            return Survey(line._replace(followed=followed), choices)
        return Survey(_with_news(line, member, case.ledger, reports), choices)
    except InputError as error:
        return Survey(ShipLine(member.ship_id, member.name, problem=str(error)))


def _with_news(line: ShipLine, member: Member, ledger: Ledger, reports: Reports) -> ShipLine:
    today, events = member.followed_until, all_events(reports.rows, member.events)
    line = line._replace(step=member.fuel_step(reports))
    if not (found := follow_up(ledger, reports.rows, member.sent, today, events)):
        return line
    last_year = found.saved_in(today.year - 1)
    return line._replace(
        saved_usd=found.saved_in(today.year),
        saved_last_year_usd=float(last_year.likely) if last_year else 0.0,
        followed=found.in_words,
    )


def survey_all(ships: Sequence[Member], progress: Progress) -> list[ShipLine]:
    lines = dict(zip(ships, kept_lines(ships), strict=True))
    return jobs.filled_in(lines, kept_or_surveyed, progress, "Working out ship {} of {}")


def kept_or_surveyed(member: Member) -> ShipLine:
    def surveyed() -> ShipLine:
        kept.put(found := survey(member), "survey at any prices", member._replace(entered=()))
        return found.line

    return kept.or_made(surveyed, "line", member)


def kept_lines(ships: Sequence[Member]) -> list[ShipLine | None]:
    return [kept.get("line", member) for member in ships]


def repriced(member: Member) -> ShipLine | None:
    """Her last survey at these prices. Modes and steps stay as they were chosen, and there is no range."""
    try:
        return _repriced(member)
    except LookupError:
        return None


@lru_cache(maxsize=1024)
def _repriced(member: Member) -> ShipLine:
    """It raises LookupError where she has no survey yet, so that this is not remembered."""
    found: Survey | None = kept.get("survey at any prices", member._replace(entered=()))
    if found is None:
        raise LookupError
    old, choices = found
    if choices is None:
        return old
    prices = prices_for(choices.free.ship, dict(member.entered), year=member.start[0])
    worth = choices.worth(prices)
    return old._replace(
        worth=worth,
        low_usd_year=math.nan,
        high_usd_year=math.nan,
        pooled_break_even_usd=math.nan,
        placeholders=tuple(key for key in old.placeholders if key not in prices.entered),
        notes=old.notes if worth.action == old.worth.action else (),
    )
