"""`shipmodel week`"""

import argparse
import datetime

from shipmodel.cli.options import AddParser
from shipmodel.cli.output import add_format, print_result, show_progress
from shipmodel.errors import InputError, excerpt
from shipmodel.studies.week.lines import week_table
from shipmodel.tasks import week


def add_parser(add: AddParser) -> None:
    parser = add("week", help="what needs a look this week, ranked by money")
    parser.add_argument(
        "--as-of", metavar="DATE", help="as on that day, without later reports; default: today"
    )
    add_format(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    ships = week.watched()
    if options.as_of is None:
        day, news = datetime.date.today(), week.work_out_all(ships, show_progress)
    else:
        day = _date(options.as_of)
        news = [week.worked_out(ship, day) for ship in ships]
    found = week.week_of(news, day)
    table = week_table(found.open)
    warnings = [f"{ship.name}: {ship.problem}" for ship in news if ship.problem]
    print_result(
        options.format, table, [table if found.open else found.all_is_well], None, warnings
    )


def _date(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise InputError(
            f"--as-of must be a date such as 2026-03-31; got {excerpt(text)}"
        ) from None
