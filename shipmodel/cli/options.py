"""Arguments that several commands share."""

import argparse
import math
from collections.abc import Callable

from shipmodel.errors import excerpt, require_choice
from shipmodel.library import checked_conditions, checked_mode
from shipmodel.modes import CONTROL_LABELS, ENVELOPE_LABELS, GENERATION_LABELS, Mode
from shipmodel.plant.case import DEFAULT_SEA_MARGIN_PCT
from shipmodel.ships.loader import load_ship
from shipmodel.ships.ship import Ship
from shipmodel.studies.voyage import Setting

AddParser = Callable[..., argparse.ArgumentParser]


def add_ship(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ship", metavar="SHIP", help="a built-in ship's name, or a ship file")


def add_fuels(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--main-fuel", help="HFO, MDF, LNG, ISO or the ship's own (default: today's)"
    )
    parser.add_argument("--aux-fuel", help="the same for gensets and boiler")
    parser.add_argument("--envelope", choices=ENVELOPE_LABELS, default="E1")


def add_setting(parser: argparse.ArgumentParser) -> None:
    """What holds for the legs that do not say otherwise."""
    parser.add_argument(
        "--sea-margin",
        type=float,
        default=DEFAULT_SEA_MARGIN_PCT,
        metavar="PCT",
        help="for legs that give no weather",
    )
    parser.add_argument("--control", choices=CONTROL_LABELS, help="default: the ship's baseline")
    parser.add_argument(
        "--generation", choices=GENERATION_LABELS, help="default: the ship's baseline"
    )
    add_fuels(parser)


def setting_from(options: argparse.Namespace) -> Setting:
    ship, prices = load_ship(options.ship), tuple(getattr(options, "price", ()))
    checked_conditions(ship, 0, options.sea_margin)
    for fuel, _ in prices:
        require_choice("the fuel in --price", fuel, ship.all_fuels)
    return Setting(ship, mode_from(ship, options), options.sea_margin, prices)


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
