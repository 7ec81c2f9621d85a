"""This week for the fleet. Each ship's news is kept on disk, with what it was made from."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from shipmodel.errors import InputError
from shipmodel.files import store
from shipmodel.ledger.accounts import Ledger
from shipmodel.reports.screen import Reports, screen
from shipmodel.runtime import kept
from shipmodel.runtime.jobs import Progress, no_progress
from shipmodel.saved import acknowledged, arrivals, prices
from shipmodel.studies.week.lines import Line, ranked
from shipmodel.studies.week.news import News, news_of
from shipmodel.tasks.fleet import Member, members

_AHEAD_OF_US = datetime.timedelta(days=1)  # a date in UTC may be


class Week(NamedTuple):
    open: list[Line]
    acknowledged: list[tuple[Line, acknowledged.Seen]]
    ships: Sequence[News]

    @property
    def all_is_well(self) -> str:
        """For a week without open lines."""
        if not any(ship.last_report for ship in self.ships):
            return "No ship has reports yet, so there is nothing to follow."
        return "Nothing new needs a look this week."


def watched() -> list[Member]:
    """At the saved prices."""
    return members(prices.sheet(prices.COMPANY).entries)


def worked_out(member: Member, as_of: datetime.date | None = None) -> News:
    """From her reports up to that day, or from all."""
    try:
        if not (reports := _reports_until(member.reports(), as_of)):
            return News(member.ship_id, member.name)
        ledger, step = Ledger(member.ship, member.prices), member.fuel_step(reports)
        sent = [each for each in member.sent if as_of is None or each.date <= as_of]
        return news_of(member.ship_id, ledger, reports, member.events, sent, step)
    except InputError as error:
        return News(member.ship_id, member.name, problem=str(error))


def _reports_until(reports: Reports | None, as_of: datetime.date | None) -> Reports | None:
    if not reports or reports.rows.empty:
        return None
    if as_of is None or (is_known := reports.rows.time.dt.normalize() <= pd.Timestamp(as_of)).all():
        return reports
    return screen(reports.cells[is_known], reports.file_name) if is_known.any() else None


def last_news(ships: Sequence[Member]) -> list[tuple[News, bool]]:
    """Each ship's last news, and whether that is still current."""
    found: list[tuple[News, bool]] = []
    for ship in ships:
        nothing = "", News(ship.ship_id, ship.name)
        key, news = kept.get("news", store.store_file(), ship.ship_id) or nothing
        found.append((news, key == kept.key_of(ship)))
    return found


def work_out_all(ships: Sequence[Member], progress: Progress = no_progress) -> list[News]:
    found = []
    for done, ship in enumerate(ships):
        ((news, is_current),) = last_news([ship])
        if not is_current:
            progress(done / len(ships), f"Reading the reports of ship {done + 1} of {len(ships)}")
            news = worked_out(ship)
            kept.put((kept.key_of(ship), news), "news", store.store_file(), ship.ship_id)
        found.append(news)
    return found


def _held(today: datetime.date) -> Iterator[Line]:
    for held in arrivals.held():
        if (day := datetime.date.fromisoformat(held.arrived_utc[:10])) <= today + _AHEAD_OF_US:
            name = held.lines[0].ship if held.ship_id else held.file_name
            text = f"{held.file_name} is held. {held.question}"
            yield Line(held.ship_id, name, "reports", day, day, text, file_id=held.id)


def week_of(ships: Iterable[News], today: datetime.date) -> Week:
    ships, seen = list(ships), acknowledged.seen_by_key()
    week = Week([], [], ships)
    for line in ranked([*(line for ship in ships for line in ship.on(today)), *_held(today)]):
        if line.key in seen and line.is_as_seen(seen[line.key].until, seen[line.key].usd_day):
            week.acknowledged.append((line, seen[line.key]))
        else:
            week.open.append(line)
    return week
