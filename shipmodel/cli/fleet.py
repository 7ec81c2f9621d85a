"""`shipmodel fleet`"""

import argparse
import datetime
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from shipmodel.advice.caveats import sentences
from shipmodel.cli import options as shared
from shipmodel.cli.output import add_format, print_result, rows_with_warnings, show_progress
from shipmodel.errors import InputError
from shipmodel.files.table import MAX_TABLE_BYTES
from shipmodel.ledger.prices import is_company_key
from shipmodel.runtime import jobs
from shipmodel.saved import prices as saved
from shipmodel.ships.fuels import BUILTIN_FUELS
from shipmodel.studies.fleet import ranking
from shipmodel.studies.invest.terms import earliest_start
from shipmodel.tables import Table
from shipmodel.tasks import fleet, fleet_import
from shipmodel.tasks.fleet import Member
from shipmodel.text import read_bytes
from shipmodel.words import range_in_words


class Listed(NamedTuple):
    """The ships that a command works on, and what it has to say of their list."""

    ships: list[Member]
    is_priced: bool
    notices: list[str]
    remarks: dict[str, list[str]]  # by ship
    left_out: list[str]

    @property
    def warnings(self) -> list[str]:
        own = (f"{name}: {' '.join(words)}" for name, words in self.remarks.items())
        return [*self.notices, *own]


def add_parser(add: shared.AddParser) -> None:
    parser = add("fleet", help="the action worth most on each ship, in USD a year")
    add_ships(parser)
    add_format(parser)
    parser.set_defaults(run=_run)


def add_ships(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="SHEET",
        type=Path,
        nargs="?",
        help="a fleet list, which is not saved; default: the saved ships",
    )
    shared.add_sheet(parser)
    shared.add_prices(parser, "What is not given is as on the dashboard.")


def ships_from(options: argparse.Namespace, pool_price_settles: bool = True) -> Listed:
    """Without `pool_price_settles`, a pool at the given price is only one of FuelEU's routes."""
    given = shared.entered_prices(options, BUILTIN_FUELS)
    if not pool_price_settles:
        given.pop("penalty", None)
    company = {**saved.sheet(saved.COMPANY).entries, **given}
    ships, notices, refused = fleet.members(company), list[str](), []
    remarks: dict[str, list[str]] = {}
    if options.file:
        content = read_bytes(options.file, MAX_TABLE_BYTES)
        found = fleet_import.preview(content, options.file.name, show_progress, options.sheet)
        ships = _listed(found, {ship.ship_id: ship for ship in ships}, company)
        refused = [
            f"{options.file.name}, row {row.row} ({row.name}): {row.words[0]}."
            for row in found.having("refused")
        ]
        notices = found.notices
        remarks = {row.name: list(row.words) for row in found.having("added") if row.words}
    if not ships:
        raise InputError(" ".join(refused) or "there are no saved ships; give a fleet list")
    left_out = [f"Left out: {words}" for words in refused]
    return Listed(ships, any(map(is_company_key, company)), notices, remarks, left_out)


def _run(options: argparse.Namespace) -> None:
    ships, is_priced, notices, remarks, left_out = listed = ships_from(options)
    surveys = jobs.each(fleet.survey, ships, show_progress, "Working out ship {} of {}")
    lines = ranking.ranked(survey.line for survey in surveys)
    table = ranking.fleet_table("Fleet", lines, datetime.date.today())
    total_usd, *ends = map(float, ranking.total_usd_year(lines))
    readable: list[Table | str] = [
        table.only("name", "action", "saving_usd_year", "saved_usd", "cii_letters", "rests_on"),
        f"In all {total_usd:,.0f} USD a year ({range_in_words(*ends)}){'' if is_priced else ', at placeholder prices'}.",
        ranking.pool_of(lines).in_words,
    ]
    if saved_usd := ranking.total_saved_usd(lines):
        usd, *ends = map(float, saved_usd)
        readable.insert(
            2,
            f"Advice that was followed has saved {usd:,.0f} USD this year ({range_in_words(*ends)}).",
        )
    notes = {ship.name: sentences(ship.notes) for ship in lines}
    price_notes = [] if is_priced else ["The figures rest on placeholder prices."]
    rows = rows_with_warnings(
        table, notices + left_out, lambda row: [*remarks.get(row["name"], []), *notes[row["name"]]]
    )
    document = [row | {"price_notes": price_notes} for row in rows]
    print_result(options.format, table, readable, document, listed.warnings)
    sys.stderr.writelines(f"{words}\n" for words in left_out)


def _listed(
    found: fleet_import.Preview, known: Mapping[str, Member], company: Mapping[str, Any]
) -> list[Member]:
    """As they would be after an import."""
    ships = []
    for row in found.having("added", "changed", "unchanged"):
        new = Member("", row.name, "", "", (), tuple(company.items()), earliest_start())
        ship = known.get(row.ship_id, new)
        entered = tuple({**dict(ship.entered), **row.terms}.items())
        ships.append(ship._replace(name=row.name, text=row.text, entered=entered))
    return ships
