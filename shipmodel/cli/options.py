"""Arguments that several commands share."""

import argparse
import math
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from shipmodel.errors import excerpt, require_choice
from shipmodel.ledger.accounts import OBJECTIVES
from shipmodel.ledger.prices import (
    COMPANY_TERMS,
    FUEL_KEY,
    SHIP_TERMS,
    Prices,
    fuel_prices_only,
    prices_for,
    term_of,
)
from shipmodel.library import checked_conditions, checked_mode
from shipmodel.loader import builtin_names, encoding_notices, load_ship
from shipmodel.modes import CONTROL_LABELS, ENVELOPE_LABELS, GENERATION_LABELS, Mode
from shipmodel.operation.legs import LegDefaults
from shipmodel.policy import PRUDENT, Policy
from shipmodel.rules.common import Scope
from shipmodel.saved import prices as saved
from shipmodel.ships.fuels import BUILTIN_FUELS, Fuel
from shipmodel.ships.ship import Ship

AddParser = Callable[..., argparse.ArgumentParser]
_PRICE_FLAGS = {
    "--allowance-price": ("allowance_eur_t", "EUR"),
    "--within-eu": ("within_eu_pct", "PCT"),
    "--to-from-eu": ("to_from_eu_pct", "PCT"),
    "--pool-price": ("pool_eur_t", "EUR"),
    "--uk": ("uk_pct", "PCT"),
    "--uk-allowance-price": ("uk_allowance_gbp_t", "GBP"),
    "--shore-price": ("shore_usd_kwh", "USD_PER_KWH"),
    "--genset-hour-cost": ("genset_usd_h", "USD"),
    "--engine-hour-cost": ("engine_usd_h", "USD"),
}


def add_ship(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ship", metavar="SHIP", help="a built-in ship's name, or a ship file")


def add_fuels(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--main-fuel", help=f"{', '.join(BUILTIN_FUELS)} or the ship's own (default: today's)"
    )
    parser.add_argument("--aux-fuel", help="the same for gensets and boiler")
    parser.add_argument("--envelope", choices=ENVELOPE_LABELS, default="E1")


def add_sheet(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--sheet", default="", help="of a workbook; default: the one with the most known headings"
    )


def add_leg_defaults(parser: argparse.ArgumentParser) -> None:
    """What holds for the legs that do not say otherwise."""
    add_sheet(parser)
    parser.add_argument(
        "--sea-margin",
        type=float,
        metavar="PCT",
        help="of hull and weather; a leg's own weather replaces its part. Default: the ship's, mostly 15",
    )
    parser.add_argument("--control", choices=CONTROL_LABELS, help="default: the ship's baseline")
    parser.add_argument(
        "--generation", choices=GENERATION_LABELS, help="default: the ship's baseline"
    )
    add_fuels(parser)


def add_prices(
    parser: argparse.ArgumentParser,
    defaults: str = "Carbon and running hours cost nothing unless they are given.",
) -> None:
    group = parser.add_argument_group("prices", defaults)
    group.add_argument(
        "--price", type=named_amount, action="append", default=[], metavar="FUEL=USD_PER_T"
    )
    for flag, (key, metavar) in _PRICE_FLAGS.items():
        term = (COMPANY_TERMS | SHIP_TERMS)[key]
        group.add_argument(
            flag,
            dest=key,
            type=between(term.low, term.high),
            metavar=metavar,
            help=f"{term.label}. {term.help}",
        )
    group.add_argument(
        "--saved-prices",
        action="store_true",
        help="start from the prices that the dashboard opens with",
    )


def add_objective(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--objective",
        choices=OBJECTIVES,
        help="what to make least (default: fuel; cost with --saved-prices)",
    )
    parser.add_argument(
        "--reserve",
        type=between(0, 50),
        metavar="PCT",
        help=f"of the envelope, kept in hand (default: 0 for fuel, else {PRUDENT.reserve_pct:g} as on the dashboard)",
    )


def entered_prices(options: argparse.Namespace, fuels: Mapping[str, Fuel]) -> dict[str, Any]:
    entered: dict[str, Any] = {
        FUEL_KEY + require_choice("the fuel in --price", fuel, fuels): usd_t
        for fuel, usd_t in getattr(options, "price", ())
    }
    given = {key: getattr(options, key, None) for key, _ in _PRICE_FLAGS.values()}
    entered |= {key: value for key, value in given.items() if value is not None}
    if "pool_eur_t" in entered:
        entered["penalty"] = "pool"
    return entered


def prices_from(ship: Ship, options: argparse.Namespace) -> Prices:
    entered = entered_prices(options, ship.all_fuels)
    if not getattr(options, "saved_prices", False):
        return fuel_prices_only(ship, entered)
    company = saved.sheet(saved.COMPANY)
    return prices_for(
        ship, {**company.entries, **saved.sheet(options.ship).entries, **entered}, company.date
    )


def policy_from(options: argparse.Namespace) -> Policy:
    """By fuel it keeps no reserve, and takes any likely gain. By cost or CO2 it is the dashboard's advice."""
    usual = PRUDENT.objective if getattr(options, "saved_prices", False) else "fuel"
    objective, reserve_pct = (
        getattr(options, "objective", None) or usual,
        getattr(options, "reserve", None),
    )
    policy = (
        Policy(allows_for_doubt=True)
        if objective == "fuel"
        else PRUDENT._replace(objective=objective, shows_likely=False)
    )
    return policy if reserve_pct is None else policy._replace(reserve_pct=reserve_pct)


def ship_from(options: argparse.Namespace) -> Ship:
    ship = load_ship(options.ship)
    sys.stderr.writelines(f"{words}\n" for words in ship_file_notices(options))
    return ship


def ship_file_notices(options: argparse.Namespace) -> list[str]:
    file = Path(options.ship)
    if options.ship in builtin_names() or not file.is_file():
        return []
    return [f"{file.name}: {words}" for words in encoding_notices(file.read_bytes())]


def leg_defaults_from(options: argparse.Namespace) -> LegDefaults:
    ship = ship_from(options)
    margin_pct = ship.usual_sea_margin_pct if options.sea_margin is None else options.sea_margin
    checked_conditions(ship, 0, margin_pct)
    return LegDefaults(
        ship,
        mode_from(ship, options),
        margin_pct,
        prices_from(ship, options),
        policy_from(options),
    )


def price_notes(
    defaults: LegDefaults, fuels: Iterable[str], scope: Scope | None = None
) -> list[str]:
    ledger = defaults.adviser.ledger.within(scope)
    labels = [term_of(key).label for key in ledger.placeholders(fuels)]
    marked = [f"The cost rests on placeholders: {', '.join(labels)}."] if labels else []
    return [*marked, *ledger.outside_rules()]


def mode_from(ship: Ship, options: argparse.Namespace) -> Mode:
    given = {name: getattr(options, name, None) for name in ("control", "generation")}
    return checked_mode(
        ship,
        main_fuel=options.main_fuel,
        aux_fuel=options.aux_fuel,
        envelope=options.envelope,
        **given,
    )


def positive(text: str) -> float:
    value = amount(text)
    if not value:
        raise argparse.ArgumentTypeError("must be above 0")
    return value


def between(low: float, high: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not low <= (value := amount(text)) <= high:
            raise argparse.ArgumentTypeError(
                f"must be from {low:,.10g} to {high:,.10g}; got {excerpt(text)}"
            )
        return value

    return number


def amount(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value <= 1e12:
        raise argparse.ArgumentTypeError(f"must be a number, 0 or more; got {excerpt(text)}")
    return value


def named_amount(text: str) -> tuple[str, float]:
    name, equals, value = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"must look like HFO=500; got {excerpt(text)}")
    return name.strip(), amount(value)
