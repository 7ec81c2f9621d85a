"""What a business case assumes besides the ship and her profile. The defaults are placeholders."""

from typing import NamedTuple

from shipmodel.ships.generic_engines import is_two_stroke
from shipmodel.ships.retrofits import missing_retrofits
from shipmodel.ships.ship import Ship

PENALTIES = {
    "rising": "As the law has it: 10 % more each year running",
    "flat": "The same rate each year",
    "none": "Left out, as in a pool",
}


class Spreads(NamedTuple):
    """How far P90 lies from the entered value: the sea margin in points, the others in %."""

    fuel_price: float = 30
    allowance_price: float = 40
    investment: float = 25
    sea_margin: float = 8
    fuel_level: float = 12
    mode_saving: float = 30


class Terms(NamedTuple):
    first_year: int
    prices_usd_t: tuple[tuple[str, float], ...]
    investments_usd: tuple[tuple[str, float], ...]
    earnings_usd_day: float  # after fuel, as in a time-charter equivalent
    lng_engine: str  # of the main engines; gensets are medium-speed Otto engines
    gross_tonnage: float | None
    years: int = 10
    discount_pct: float = 8
    upkeep_pct: float = 2
    allowance_eur_t: float = 80
    usd_per_eur: float = 1.15
    within_eu_pct: float = 30
    to_from_eu_pct: float = 40
    penalty: str = "rising"
    spreads: Spreads = Spreads()
    deficits_before: int = 0  # years running under FuelEU; a case finds them from today's practice


def placeholder_terms(ship: Ship, first_year: int) -> Terms:
    """Round figures that grow with the ship. None is a quotation."""
    electric_kw, main_kw = ship.loads.electric_kw, ship.installed_power_kw
    investments_usd = {
        "converter": 100e3 + electric_kw * (500 if ship.shaft_generator.fitted else 1200),
        "whr": 600e3 + 2500 * electric_kw,
        "pti": 200e3 + 400 * ship.motor.power_kw,
        "envelope": 100e3 + 40 * main_kw,
        "gas": 3e6 + 700 * main_kw,
    }
    level_pct = ship.calibration.error_pct if ship.calibration else 0
    return Terms(
        first_year,
        tuple((name, fuel.price_usd_t) for name, fuel in ship.all_fuels.items()),
        tuple((name, _round(investments_usd[name])) for name in missing_retrofits(ship)),
        _round(270 * ship.deadweight_t**0.4),
        "otto-slow-speed" if is_two_stroke(ship) else "otto-medium-speed",
        ship.gross_tonnage,
        spreads=Spreads(fuel_level=min(round(level_pct), 50)) if level_pct else Spreads(),
    )


def _round(usd: float) -> float:
    return float(f"{usd:.2g}")
