"""`shipmodel estimate`"""

import argparse
from datetime import UTC, datetime

from shipmodel.advice.caveats import sentences
from shipmodel.cli import options as shared
from shipmodel.cli.output import add_format, print_result
from shipmodel.errors import InputError, excerpt
from shipmodel.operation.itinerary import LOADINGS_PCT, Call, Itinerary
from shipmodel.operation.legs import LegDefaults
from shipmodel.operation.ports import port_meant
from shipmodel.operation.schedule import Schedule, moment
from shipmodel.operation.sea_route import CANALS
from shipmodel.policy import PRUDENT
from shipmodel.studies.voyage.estimate import Terms, estimate
from shipmodel.tables import Table


def _loading_pct(text: str) -> float:
    return LOADINGS_PCT[text] if text in LOADINGS_PCT else shared.between(0, 100)(text)


def add_parser(add: shared.AddParser) -> None:
    parser = add("estimate", help="the cost of a voyage from port to port, by speed")
    shared.add_ship(parser)
    parser.add_argument("start", metavar="FROM", help="a port's name or UN/LOCODE")
    parser.add_argument("end", metavar="TO")
    parser.add_argument(
        "--via", action="append", default=[], metavar="PORT", help="a call on the way; repeatable"
    )
    parser.add_argument(
        "--bunkers-only",
        action="append",
        default=[],
        metavar="PORT",
        help="a port of --via where she works no cargo",
    )
    parser.add_argument(
        "--stay",
        type=shared.named_amount,
        action="append",
        default=[],
        metavar="PORT=DAYS",
        help="her days at each call in that port",
    )
    parser.add_argument("--depart", metavar="TIME", help="ISO 8601; default: today")
    parser.add_argument("--arrive", metavar="TIME", help="the best speed is then one that meets it")
    parser.add_argument(
        "--loading",
        type=_loading_pct,
        default=100.0,
        help="laden, ballast, or per cent of her payload; default: laden",
    )
    parser.add_argument(
        "--hire", type=shared.between(0, 5e6), metavar="USD_PER_DAY", help="default: a placeholder"
    )
    parser.add_argument("--avoid", choices=CANALS, action="append", default=[], help="a canal")
    parser.add_argument("--dues", type=shared.amount, metavar="USD", help="for all canals")
    parser.add_argument(
        "--distance", type=shared.positive, metavar="NM", help="in place of the route's"
    )
    shared.add_fuels(parser)
    shared.add_prices(parser, "The ports set the scope of the carbon rules.")
    add_format(parser)
    parser.set_defaults(run=_run)


def _calls(options: argparse.Namespace) -> tuple[Call, ...]:
    ports = [*map(port_meant, [options.start, *options.via, options.end])]
    days = {port_meant(text): own for text, own in options.stay}
    if strangers := [port.name for port in days if port not in ports]:
        raise InputError(f"--stay names {excerpt(strangers[0])}, where she does not call")
    stops = [*map(port_meant, options.bunkers_only)]
    if any(port not in ports[1:-1] or port in (ports[0], ports[-1]) for port in stops):
        raise InputError("--bunkers-only must name a port of --via")
    return tuple(Call(port, days.get(port, 0.0), port not in stops) for port in ports)


def _run(options: argparse.Namespace) -> None:
    ship = shared.ship_from(options)
    prices = shared.prices_from(ship, options)
    if options.hire is not None:
        prices = prices._replace(
            earnings_usd_day=options.hire, entered=prices.entered | {"earnings_usd_day"}
        )
    policy = PRUDENT._replace(shows_likely=False)
    defaults = LegDefaults(ship, shared.mode_from(ship, options), None, prices, policy)
    today = datetime.now(UTC).date().isoformat()
    depart = moment(options.depart or today, "--depart")
    allowed_h = Schedule(depart, options.arrive and moment(options.arrive, "--arrive")).allowed_h
    itinerary = Itinerary(_calls(options), options.loading, tuple(options.avoid), options.distance)
    found = estimate(defaults, itinerary, Terms(depart, allowed_h, options.dues))
    price_notes = shared.price_notes(
        found.defaults, found.best["fuel_by_type_t"], found.voyage.scope
    )
    if "earnings_usd_day" not in prices.entered:
        price_notes.append(f"Her hire is a placeholder: {prices.earnings_usd_day:,.0f} USD a day.")
    warnings = sentences(found.notes)
    document = found.figures | {
        "ports": [call.port._asdict() for call in itinerary.calls],
        "canals": itinerary.canals,
        "speeds": found.rows,
        "warnings": warnings,
        "price_notes": price_notes,
    }
    readable: list[Table | str] = [f"{found.way_in_words} {found.answer_in_words}", found.table]
    print_result(options.format, found.table, readable, document, [*warnings, *price_notes])
    if found.is_late:
        raise InputError(
            f"--arrive cannot be met at a steady speed; she needs {found.best['hours']:.1f} hours"
        )
