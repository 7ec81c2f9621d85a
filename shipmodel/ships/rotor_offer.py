"""The rotors that stand in until a maker has offered some. Every figure is a placeholder."""

from collections.abc import Mapping

from shipmodel.ships.ship import Ship


def suits(ship: Ship) -> bool:
    return ship.type not in ("container-ship", "offshore")


def usual_offer(ship: Ship) -> dict[str, float]:
    return {"rotor_count": 2, "rotor_height_m": 30, "rotor_diameter_m": 5}


def quote_usd(ship: Ship, offer: Mapping[str, float]) -> float:
    return 1.5e6 * offer["rotor_count"]
