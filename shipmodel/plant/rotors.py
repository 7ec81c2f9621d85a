"""What her rotor sails give and take."""

from shipmodel.physics.constants import Floats
from shipmodel.plant.case import Conditions
from shipmodel.ships.ship import Ship


def spin_power_kw(ship: Ship, conditions: Conditions) -> Floats:
    """From the switchboard, under way."""
    return 0.0
