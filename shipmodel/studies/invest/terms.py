"""What a business case assumes besides the ship, her profile and the prices."""

from typing import NamedTuple

from shipmodel.ships.ship import Ship


class Spreads(NamedTuple):
    """How far P90 lies from the entered value: the sea margin in points, the others in %."""

    fuel_price: float = 30
    allowance_price: float = 40
    investment: float = 25
    sea_margin: float = 8
    fuel_level: float = 12
    mode_saving: float = 30
    sulphur_gap: float = 40  # on top of its moving with the oil price
    running_hours: float = 40


class Terms(NamedTuple):
    years: int = 10
    discount_pct: float = 8
    upkeep_pct: float = 2
    spreads: Spreads = Spreads()


def usual_terms(ship: Ship) -> Terms:
    """A calibrated ship's own error takes the place of the model's."""
    error_pct = ship.calibration.error_pct if ship.calibration else 0
    return Terms(spreads=Spreads(fuel_level=min(round(error_pct), 50))) if error_pct else Terms()
