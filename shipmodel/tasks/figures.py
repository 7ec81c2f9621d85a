"""The fleet's ships, reports and months as tables with fixed columns, made ship by ship."""

import datetime
import logging
import tomllib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pandas as pd

from shipmodel.errors import InputError
from shipmodel.files import store
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import prices_for
from shipmodel.runtime import kept
from shipmodel.saved import fleet, prices
from shipmodel.saved.logbook import Logbook, logbook_of
from shipmodel.studies.performance.by_month import (
    AMOUNTS,
    LATER_AMOUNTS,
    LATER_FLAGS,
    PLACEHOLDERS,
    by_month,
    by_year,
)
from shipmodel.studies.performance.by_report import by_report
from shipmodel.studies.performance.years import year_totals
from shipmodel.tasks.logbook import events_of

_COUNTS = ("reports", "mended_reports", "faulty_reports")
_OWN_COLUMNS = {
    "ships": (
        "type",
        "deadweight_t",
        "gross_tonnage",
        "main_fuel",
        "first_report",
        "last_report",
        "year",
        "days_reported",
        *_COUNTS,
        "cii_attained",
        "cii_required",
        "cii_rating",
        "fueleu_penalty_eur",
    ),
    "reports": (
        "report",
        "date",
        "time",
        "activity",
        "status",
        "doubt",
        "speed_kn",
        "rpm",
        "draught_m",
        "beaufort",
    ),
    "months": (
        "month",
        "year",
        *_COUNTS,
        "cii_attained",
        "cii_attained_ytd",
        "cii_required",
        "cii_rating_ytd",
        "fueleu_penalty_eur",
    ),
}
# Other people's workbooks rest on these. Add a column at the end, and change none.
COLUMNS = {
    table: (
        "imo",
        "ship_id",
        "name",
        *own,
        *AMOUNTS,
        "eu_share_pct",
        *PLACEHOLDERS,
        "problem",
        *LATER_AMOUNTS,
        "fueleu_share_pct",
        *LATER_FLAGS,
    )
    for table, own in _OWN_COLUMNS.items()
}
DATED_BY = {"reports": "date", "months": "month"}


class SavedShip(NamedTuple):
    imo: str | None
    ship_id: str
    name: str


class Dates(NamedTuple):
    """Both ends count."""

    first: datetime.date = datetime.date.min
    last: datetime.date = datetime.date.max


def saved_ships() -> list[SavedShip]:
    """By name."""
    ships = [
        SavedShip(_imo_in(text), item.id, item.name)
        for item, text in store.latest_of_all(fleet.KIND)
    ]
    return sorted(ships, key=lambda ship: (ship.name.casefold(), ship.ship_id))


def _imo_in(ship_file: str) -> str | None:
    try:
        return tomllib.loads(ship_file).get("imo") or None
    except tomllib.TOMLDecodeError:  # her row will say so
        return None


def rows_by_ship(table: str, ships: Iterable[SavedShip], dates: Dates) -> Iterator[pd.DataFrame]:
    """A ship whose figures cannot be made has one row, which says why."""
    for ship in ships:
        try:
            rows = _within(dates, table, _kept_tables(ship.ship_id).get(table))
        except InputError as error:
            rows = pd.DataFrame({"problem": [str(error)]})
        except Exception:  # the answer has begun, so an error could only cut it short
            logging.getLogger(__name__).exception("No figures for %s", ship.ship_id)
            words = "Her figures could not be made. The server's log has the cause."
            rows = pd.DataFrame({"problem": [words]})
        yield rows.assign(**ship._asdict())


def _within(dates: Dates, table: str, rows: pd.DataFrame | None) -> pd.DataFrame:
    """A month is given whole if any of its days lies within the dates."""
    if rows is None:
        return pd.DataFrame()
    if table not in DATED_BY:
        return rows
    length = len("2026-01") if table == "months" else None
    return rows[rows[DATED_BY[table]].between(*(day.isoformat()[:length] for day in dates))]


def _kept_tables(ship_id: str) -> dict[str, pd.DataFrame]:
    """Each ship has one entry on disk, which also holds what it was made from."""
    files = store.body(fleet.KIND, ship_id), fleet.learnt_text(ship_id)
    entered = {**prices.sheet(prices.COMPANY).entries, **prices.sheet(ship_id).entries}
    book = logbook_of(ship_id)
    made_from, tables = kept.get("figures", ship_id) or (None, {})
    if made_from != (files, entered, book):
        ship = fleet.ship_of(*files)
        tables = _tables(Ledger(ship, prices_for(ship, entered)), book)
        kept.put(((files, entered, book), tables), "figures", ship_id)
    return tables


def _tables(ledger: Ledger, book: Logbook) -> dict[str, pd.DataFrame]:
    ship = ledger.ship
    particulars = {
        "type": ship.type,
        "deadweight_t": ship.deadweight_t,
        "gross_tonnage": ledger.prices.gross_tonnage,
        "main_fuel": ship.baseline.main_fuel,
    }
    if (log := book.reports()) is None:
        return {"ships": pd.DataFrame([particulars | dict.fromkeys(_COUNTS, 0)])}
    years = year_totals(log.rows, ship.type)
    reports = by_report(ledger, log, years, events_of(book))
    months, latest = by_month(ledger, reports, years), by_year(ledger, reports, years).tail(1)
    time = reports.time.dt.strftime("%Y-%m-%d %H:%M:%S")
    date = time.str[:10]
    return {
        "ships": latest.assign(
            **particulars, first_report=date.min(), last_report=date.max(), year=latest.index
        ),
        "reports": reports.assign(
            report=reports.index.astype(int),
            date=date,
            time=time,
            activity=reports.activity.mask(reports.activity == ""),
        ),
        "months": months.assign(month=months.index.strftime("%Y-%m")),
    }
