"""Arguments that several commands share."""

import argparse
import math
from collections.abc import Callable

from shipmodel.errors import excerpt
from shipmodel.library import checked_mode
from shipmodel.modes import ENVELOPE_LABELS, Mode
from shipmodel.ships.ship import Ship

AddParser = Callable[..., argparse.ArgumentParser]


def add_ship(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ship", metavar="SHIP", help="a built-in ship's name, or a ship file")


def add_fuels(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--main-fuel", help="HFO, MDF, LNG, ISO or the ship's own (default: today's)"
    )
    parser.add_argument("--aux-fuel", help="the same for gensets and boiler")
    parser.add_argument("--envelope", choices=ENVELOPE_LABELS, default="E1")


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
