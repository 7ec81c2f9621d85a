"""`shipmodel budget`"""

import argparse
import contextlib
import datetime
import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from shipmodel.advice.caveats import sentences
from shipmodel.cli import fleet as fleet_command
from shipmodel.cli import options as shared
from shipmodel.cli.output import add_format, print_result, show_progress
from shipmodel.runtime import jobs
from shipmodel.studies.fleet_plan import tables
from shipmodel.studies.fleet_plan.plan import Plan
from shipmodel.studies.fleet_plan.routes import Route
from shipmodel.tables import Table
from shipmodel.tasks import fleet_plan
from shipmodel.words import range_in_words

_STDOUT = 1
_MAIN_ROUTES = ("penalty", "pool", "biofuel", "cheapest")


def add_parser(add: shared.AddParser) -> None:
    parser = add(
        "budget", help="a year's budget for the fleet, FuelEU's routes, and where to invest"
    )
    fleet_command.add_ships(parser)
    parser.add_argument(
        "--year", type=int, default=datetime.date.today().year + 1, help="default: next year"
    )
    parser.add_argument(
        "--capital",
        type=shared.amount,
        default=math.inf,
        metavar="USD",
        help="the most to invest; default: no limit",
    )
    add_format(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    fleet_plan.for_year([], options.year)  # a wrong year is told before a long list is read
    listed = fleet_command.ships_from(options, pool_price_settles=False)
    ships = fleet_plan.for_year(listed.ships, options.year)
    parts = jobs.each(fleet_plan.part_of, ships, show_progress, "Planning ship {} of {}")
    plan = fleet_plan.plan_of(ships, parts, options.capital)
    with _solver_silenced():
        document = _document(plan)  # the plan keeps what is solved for it
    today = tables.budget(plan, is_planned=False)
    saving_usd, *ends = map(float, plan.planned("saving_usd"))
    shown = [today, tables.routes(plan), tables.planned_biofuel(plan), tables.ratings(plan)]
    shown += [tables.measures(plan), tables.apart(plan)]
    readable: list[Table | str] = [
        f"The plan likely saves {saving_usd:,.0f} USD in {plan.year} ({range_in_words(*ends)}), and invests {plan.investment_usd:,.0f} USD.",
        *(
            part
            for table in shown
            if table.rows
            for part in (f"{table.title}:", tables.centres(table))
        ),
    ]
    warnings = [*listed.warnings, *sentences(plan.notes)]
    document |= {"warnings": [*warnings, *listed.left_out]}
    print_result(options.format, today, readable, document, warnings)
    sys.stderr.writelines(f"{words}\n" for words in listed.left_out)


@contextlib.contextmanager
def _solver_silenced() -> Iterator[None]:
    """HiGHS now and then prints a line of its own, past Python, which would spoil JSON and CSV."""
    kept_open = os.dup(_STDOUT)
    try:
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), _STDOUT)
        yield
    finally:
        os.dup2(kept_open, _STDOUT)
        os.close(kept_open)


def _document(plan: Plan) -> dict[str, Any]:
    today, planned = (tables.budget(plan, each).records() for each in (False, True))
    ships = [own | {"planned": new} for own, new in zip(today, planned, strict=False)]
    routes = {
        key: _route(route) | {"planned": _route(plan.routes_planned[key])}
        for key, route in plan.routes_today.items()
    }
    return {
        "year": plan.year,
        "ships": ships[: len(plan.ships)],
        "total": today[-1] | {"planned": planned[-1]},
        "fueleu_routes": [routes[key] for key in routes if key in _MAIN_ROUTES],
        "other_fueleu_routes": [routes[key] for key in routes if key not in _MAIN_ROUTES],
        "cii": tables.ratings_in_full(plan).records(),
        "measures": tables.measures(plan).records(),
        "not_in_plan": tables.apart(plan).records(),
        "capital_curve": tables.capital_curve(plan).records(),
    }


def _route(route: Route) -> dict[str, Any]:
    return {
        "route": route.key,
        "cost_usd": route.cost_usd,
        "how": tables.how(route),
        "biofuel": tables.biofuel(route).records(),
    }
