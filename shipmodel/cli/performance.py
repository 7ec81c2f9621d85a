"""`shipmodel performance` and `shipmodel verify`"""

import argparse
import math
from pathlib import Path
from typing import Any

from shipmodel.advice.caveats import sentences
from shipmodel.cli import logs
from shipmodel.cli import options as shared
from shipmodel.cli.output import add_format, figures_table, print_result, show_progress
from shipmodel.errors import InputError
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import not_entered, reported_trade
from shipmodel.library import checked_mode
from shipmodel.modes import CONTROL_LABELS, GENERATION_LABELS
from shipmodel.operation.year import as_she_sails
from shipmodel.reports.history import merged, undated_notices
from shipmodel.reports.screen import Reports
from shipmodel.rules.common import DISCLAIMER
from shipmodel.saved.fleet import is_imo_number, name_key
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.events import Event, all_events, checked_date
from shipmodel.studies.logs.modes import modes_in
from shipmodel.studies.logs.predict import condensed, observations
from shipmodel.studies.performance import saving, years
from shipmodel.studies.performance.assess import assess
from shipmodel.studies.performance.cleaning import hull_cost
from shipmodel.studies.performance.report_list import report_list
from shipmodel.studies.performance.trial_plan import trial_plan
from shipmodel.tables import Table


def add_parser(add: shared.AddParser) -> None:
    performance = add(
        "performance", help="her hull, her CII and her latest passages, from her reports"
    )
    verify = add("verify", help="the fuel that another mode or an event saved, from her reports")
    for parser, run, modes in (
        (performance, _run_performance, "as sailed; default: the ship's baseline"),
        (verify, _run_verify, "of the mode that was tried, where the log does not show it"),
    ):
        shared.add_ship(parser)
        parser.add_argument(
            "logs", metavar="LOG", type=Path, nargs="+", help="a later file corrects an earlier"
        )
        parser.add_argument("--control", choices=CONTROL_LABELS, help=modes)
        parser.add_argument("--generation", choices=GENERATION_LABELS, help="likewise")
        logs.add_reading(parser)
        logs.add_events(parser)
        add_format(parser)
        parser.set_defaults(run=run)
    shared.add_prices(performance)
    verify.add_argument(
        "--from",
        dest="changed_on",
        metavar="DATE",
        help="compare the reports from this date with those before",
    )


def _ship_and_files(options: argparse.Namespace) -> tuple[Ship, list[Reports]]:
    """A ship file may have any name, so the files' names are held only against each other."""
    ship = shared.ship_from(options)
    files = [logs.read(options, file, (ship.name, ship.imo)) for file in options.logs]
    known = {ship.imo} - {""}
    for file in files:
        names = set(map(name_key, file.origin.vessels))
        for is_number in () if options.vessel or names & known else (True, False):
            hers, its = (
                {n for n in some if is_imo_number(n) == is_number} for some in (known, names)
            )
            if hers and its:
                raise InputError(
                    f"{file.file_name} is of another ship: it names {' / '.join(file.origin.vessels)}, where {min(hers)} was expected. Leave it out, or take out that column"
                )
        known |= names
    return ship, files


def _run_performance(options: argparse.Namespace) -> None:
    ship, files = _ship_and_files(options)
    log, replaced = merged(files)
    found = assess(
        ship,
        checked_mode(ship, options.control, options.generation),
        log,
        options.event,
        show_progress,
    )
    prices = shared.prices_from(found.ship, options)
    if not options.saved_prices:  # what no flag gives is left to her ports
        shares = {"within_eu_pct", "to_from_eu_pct", "uk_pct"}
        given = {key for key in shares if getattr(options, key) is not None}
        by_ports: dict[str, Any] = not_entered(reported_trade(found.ship), given)
        unknown = set() if given - {"uk_pct"} else shares - given - by_ports.keys()
        prices = prices._replace(entered=prices.entered - unknown, **by_ports)
    ledger = Ledger(found.ship, prices)
    by_year, outlooks = (
        years.years_table(ledger, found.years),
        years.outlooks(ledger, found.years[-1]),
    )
    counts = {
        "rows_read": sum(file.totals["rows_read"] for file in files),
        "duplicates": replaced
        + sum(file.flagged.get("replaced by a later row", 0) for file in files),
    }
    warnings = [words for file in files for words in (*file.origin.notices, *undated_notices(file))]
    warnings += [
        *log.notices,
        *(found.calibrated.notices if found.calibrated else [found.problem]),
        *found.hull_doubts,
        *years.year_notices(ledger, found.years),
        *(sentences(as_she_sails(ledger).notes()) if outlooks else ()),
    ]
    if not all(years.trade_of(ledger, totals) for totals in found.years):
        warnings.append(
            "The reports name no ports by UN/LOCODE, so EU ETS and FuelEU need --within-eu and --to-from-eu."
        )
    warnings = list(dict.fromkeys([*warnings, DISCLAIMER]))
    listed = report_list(log, found.doubts).assign(date=lambda rows: rows.date.str[:10])
    document: dict[str, Any] = counts | {
        "years": by_year.records(),
        "outlook": [
            {
                "year": o.year,
                "cii_attained": o.rated.attained,
                "cii_low": o.rated.low,
                "cii_high": o.rated.high,
                "cii_rating": o.rated.sure_rating,
                "speed_kn": o.speed_kn,
                "speed_for_c_kn": o.speed_for_c_kn,
            }
            for o in outlooks
        ],
        "hull": [] if found.hull is None else found.hull.to_dict("records"),
        "events": [event._asdict() for event in found.events],
        "passages": found.latest.passages(found.step).records() if found.latest else [],
        "doubtful_reports": listed[listed.why != ""][["date", "why"]].to_dict("records"),
        "warnings": warnings,
    }
    readable: list[Table | str] = [
        figures_table(counts),
        *years.to_read(by_year),
        "\n".join(o.in_words for o in outlooks),
    ]
    if step := found.step:
        document["fuel_step"] = f"{step.in_words} {step.cause_in_words}"
        readable.append(document["fuel_step"])
    if cost := hull_cost(ledger):
        document["hull_cost_usd_sea_day"] = cost.usd_sea_day
        readable.append(f"{cost.in_words} {cost.verdict}")
    readable += [found.latest.passages(found.step)] if found.latest else []
    print_result(options.format, by_year, readable, document, warnings)


def _run_verify(options: argparse.Namespace) -> None:
    ship, files = _ship_and_files(options)
    log = files[0] if len(files) == 1 else merged(files)[0]
    today = ship.baseline_mode
    warnings = [words for file in files for words in file.origin.notices]
    warnings += [words for words in log.notices if words not in warnings]
    named = (
        checked_mode(ship, options.control, options.generation)
        if options.control or options.generation
        else None
    )
    rows, events = (
        condensed(observations(ship, today, log, warnings)),
        all_events(log.rows, options.event),
    )
    can_alternate = bool(named) or not options.changed_on
    if options.changed_on:
        found = saving.of_event(
            ship, today, rows, Event(checked_date(options.changed_on), ""), events, named
        )
    elif options.event and not named and len(modes_in(rows, today)) == 1:
        found = saving.of_event(ship, today, rows, max(options.event), events)
        can_alternate = False
    else:
        found = saving.of_mode(ship, today, rows, events, named)
    told, plan = [found.verdict], None
    if (
        can_alternate
        and not found.tells
        and (
            wanted_pct := found.saving_pct if math.isnan(found.modelled_pct) else found.modelled_pct
        )
        > 0.1
    ):
        plan = trial_plan(
            saving.usual_scatter(ship, today, rows, events),
            float(rows.hours.fillna(24).median()),
            wanted_pct,
        )
        told.append(plan.in_words)
    table = saving.savings_table([found])
    document = found._asdict() | {
        "verdict": found.verdict,
        "trial_plan": plan.table().records() if plan else [],
        "warnings": warnings,
    }
    print_result(
        options.format,
        table,
        [table.only(*(c.name for c in table.columns if c.name != "verdict")), " ".join(told)],
        document,
        warnings,
    )
