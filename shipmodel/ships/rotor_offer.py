"""The rotors that stand in until a maker has offered some. Every figure is a placeholder."""

from collections.abc import Mapping

from shipmodel.ships.ship import Ship

# The others have cargo, cabins or work on deck, or are as high as bridges allow already.
_TYPES_WITH_ROOM = (
    "bulk-carrier",
    "tanker",
    "combination-carrier",
    "general-cargo",
    "gas-carrier",
    "lng-carrier",
    "ro-ro-cargo",
    "ro-ro-passenger",
)
_SHORTEST_M = 80
# From this length of ship on: count, height and diameter. The sizes are makers', from memory.
_SIZES = {0: (1, 18, 3), 110: (2, 18, 3), 150: (2, 24, 4), 200: (2, 30, 5), 260: (4, 35, 5)}


def suits(ship: Ship) -> bool:
    return ship.type in _TYPES_WITH_ROOM and ship.hull.length_pp_m >= _SHORTEST_M


def usual_offer(ship: Ship) -> dict[str, float]:
    count, height_m, diameter_m = _SIZES[max(m for m in _SIZES if m <= ship.hull.length_pp_m)]
    return {"rotor_count": count, "rotor_height_m": height_m, "rotor_diameter_m": diameter_m}


def quote_usd(ship: Ship, offer: Mapping[str, float]) -> float:
    """With foundations and cables."""
    area_m2 = offer["rotor_height_m"] * offer["rotor_diameter_m"]
    return round(offer["rotor_count"]) * (400e3 + 7000 * area_m2)
