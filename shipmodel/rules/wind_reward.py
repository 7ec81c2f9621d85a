"""FuelEU's reward for wind propulsion."""

from shipmodel.ships.ship import Ship


def wind_reward(ship: Ship) -> float:
    """The factor on her whole intensity; 1 without a reward."""
    return 1.0
