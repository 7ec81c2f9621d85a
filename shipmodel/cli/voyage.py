"""`shipmodel voyage` and `shipmodel plan`"""

import argparse
import math
from pathlib import Path
from typing import Any

import pandas as pd

from shipmodel.advice.caveats import sentences
from shipmodel.advice.doubt.savings import Likely
from shipmodel.cli import options as shared
from shipmodel.cli.output import add_format, figures_table, print_result
from shipmodel.errors import InputError
from shipmodel.files.legs import NO_SPEED, read_legs
from shipmodel.files.table import MAX_TABLE_BYTES
from shipmodel.operation.legs import LegDefaults, completed
from shipmodel.operation.schedule import Schedule, moment
from shipmodel.quantities import QUANTITIES
from shipmodel.ships.measures import MEASURES, retrofits
from shipmodel.studies.voyage.planner import Planner
from shipmodel.studies.voyage.sailing import Voyage, sail
from shipmodel.tables import Table
from shipmodel.text import read_bytes

_LEAST_HOURS = 0.001


def _allowed_hours(text: str) -> float:
    if (hours := shared.positive(text)) < _LEAST_HOURS:
        raise argparse.ArgumentTypeError(f"must be at least {_LEAST_HOURS}")
    return hours


def add_parser(add: shared.AddParser) -> None:
    voyage = add("voyage", help="fuel and emissions over a table of legs")
    plan = add("plan", help="the cheapest speeds and modes that arrive on time")
    for parser, run in ((voyage, _run_voyage), (plan, _run_plan)):
        shared.add_ship(parser)
        parser.add_argument(
            "legs",
            metavar="LEGS",
            type=Path,
            help="a table of legs, or a route: RTZ, GPX or a list of waypoints",
        )
        parser.add_argument(
            "--speed", type=shared.positive, metavar="KN", help="for the legs that give none"
        )
        for flag in ("--depart", "--arrive"):
            parser.add_argument(
                flag,
                metavar="TIME",
                help="ISO 8601, such as 2027-03-27T18:00+01:00; without an offset, UTC",
            )
        shared.add_leg_defaults(parser)
        shared.add_prices(parser)
        shared.add_objective(parser)
        add_format(parser)
        parser.set_defaults(run=run)
    plan.add_argument(
        "--hours",
        type=_allowed_hours,
        help="the time allowed, stays included; default: from --depart to --arrive, or else as entered",
    )
    plan.add_argument(
        "--retrofit",
        choices=[name for name in retrofits() if not MEASURES[name].time_share],
        action="append",
        default=[],
        help="equipment that the plan may assume",
    )


def _read(
    options: argparse.Namespace, speed_needed: bool
) -> tuple[LegDefaults, pd.DataFrame, list[str]]:
    defaults = shared.leg_defaults_from(options)
    legs, notices = read_legs(
        read_bytes(options.legs, MAX_TABLE_BYTES),
        options.legs.name,
        defaults.ship,
        speed_needed,
        options.sheet,
        options.speed,
    )
    return defaults.dated(legs, _schedule(options)), legs, notices


def _schedule(options: argparse.Namespace, hours: float | None = None) -> Schedule:
    depart = moment(options.depart, "--depart") if options.depart else None
    return Schedule(depart, moment(options.arrive, "--arrive") if options.arrive else None, hours)


def _run_voyage(options: argparse.Namespace) -> None:
    try:
        defaults, legs, notices = _read(options, speed_needed=True)
    except InputError as error:
        if str(error).endswith(NO_SPEED) and not options.speed:
            raise InputError(f"{error}; --speed gives one to every leg without") from None
        raise
    voyage = sail(defaults, completed(defaults, legs))
    schedule = _schedule(options)
    _print(
        options,
        voyage,
        schedule,
        {},
        notices + schedule.lateness(voyage.totals["hours"]) + sentences(voyage.notes),
    )
    if voyage.problems:
        raise InputError(" ".join(voyage.problems))


def _run_plan(options: argparse.Namespace) -> None:
    defaults, legs, notices = _read(options, speed_needed=False)
    schedule = _schedule(options, options.hours)
    if (limit_h := schedule.allowed_h) is None:
        if legs.speed_kn.isna().any():
            raise InputError("give the time allowed: --hours, or --depart and --arrive")
        limit_h = sail(defaults, completed(defaults, legs)).totals["hours"]
    plan = Planner(defaults, legs, tuple(options.retrofit)).plan(limit_h)
    entered = plan.entered and {
        name: plan.entered.totals[name] for name in ("hours", "fuel_t", "total_cost_usd")
    }
    figures = {
        "saving_vs_entered_pct": plan.saving_vs_entered_pct,
        "as_entered": entered,
        **plan.savings_pct,
        "on_time": plan.on_time,
        "earliest_hours": plan.soonest_h(100),
    }
    likely = plan.likely_saving_pct(plan.steady) if plan.steady else Likely(*[math.nan] * 3)
    figures |= {f"{end}_saving_pct": float(pct) for end, pct in likely._asdict().items()}
    _print(options, plan.voyage, schedule, figures, notices + plan.limits + sentences(plan.notes))
    if not plan.on_time:
        asked = (
            f"--hours {options.hours:g}"
            if options.hours
            else f"the time allowed, {limit_h:.2f} hours,"
        )
        raise InputError(
            f"{asked} cannot be met; the earliest arrival is after {plan.soonest_h(100):.2f} hours"
        )


def _print(
    options: argparse.Namespace,
    voyage: Voyage,
    schedule: Schedule,
    more: dict[str, Any],
    warnings: list[str],
) -> None:
    table, totals = voyage.table("Legs", schedule), voyage.totals | more
    by_type = ", ".join(
        f"{name} {QUANTITIES['fuel_t'].with_unit(t)}"
        for name, t in totals["fuel_by_type_t"].items()
    )
    price_notes = shared.price_notes(voyage.defaults, totals["fuel_by_type_t"], voyage.ledger.scope)
    readable: list[Table | str] = [
        table.only(
            "leg",
            "speed_kn",
            "distance_nm",
            "hours",
            *(column.name for column in table.columns if column.name == "eta"),
            "control",
            "main_engines_running",
            "generation_used",
            "main_fuel",
            "shaft_rpm",
            "fuel_t",
        ),
        figures_table(totals, saving_pct="Saving against steady speed"),
        " ".join([f"Fuel by type: {by_type}.", *price_notes]),
    ]
    document = totals | {
        "warnings": [*shared.ship_file_notices(options), *warnings, *voyage.problems],
        "price_notes": price_notes,
        "legs": table.records(),
    }
    print_result(options.format, table, readable, document, warnings)
