"""Equipment that a ship could be given. A retrofitted ship is just another ship."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from shipmodel.ships.ship import Ship

RETROFIT_LABELS = {
    "converter": "Frequency converter",
    "whr": "Waste heat recovery",
    "pti": "Shaft motor (PTI)",
    "envelope": "Broader envelope (E2)",
    "gas": "Gas engines (LNG)",
    "scrubber": "Scrubber",
    "shore": "Shore power",
}
# The retrofit that fits each of these sections of a ship file.
RETROFIT_FOR = {
    "shaft_generator": "converter",
    "converter": "converter",
    "waste_heat": "whr",
    "motor": "pti",
}


def missing_retrofits(ship: Ship) -> dict[str, str]:
    """Labels, by name, of what the ship does not have yet and could get."""
    has = {
        "converter": ship.converter.fitted and ship.shaft_generator.fitted,
        "whr": ship.waste_heat.fitted,
        "pti": ship.motor.fitted,
        "envelope": ship.main_engine.e1 == ship.main_engine.e2,
        "gas": ship.can_burn("LNG", ship.main_engine) and ship.gensets.gas_capable,
        "scrubber": ship.scrubber.fitted,
        "shore": ship.shore_power.fitted,
    }
    of_no_use = set() if ship.has_main_engines else {"converter", "whr", "envelope"}
    if not ship.all_fuels[ship.baseline.main_fuel].is_residual:
        of_no_use.add("scrubber")
    labels = dict(RETROFIT_LABELS)
    if not ship.shaft_generator.fitted:
        labels["converter"] = "Shaft generator with converter"
    return {
        name: label for name, label in labels.items() if not has[name] and name not in of_no_use
    }


def with_retrofits(ship: Ship, names: Iterable[str]) -> Ship:
    return _refitted(ship, wanted) if (wanted := tuple(names)) else ship


@lru_cache(maxsize=256)
def _refitted(ship: Ship, names: tuple[str, ...]) -> Ship:
    """Kept, because other caches find the same object far sooner than an equal one."""
    changes: dict[str, dict[str, dict[str, Any]]] = {
        "converter": {"converter": {"fitted": True}, "shaft_generator": {"fitted": True}},
        "whr": {"waste_heat": {"fitted": True}},
        "pti": {"motor": {"fitted": True}},
        "envelope": {"main_engine": {"e1": ship.main_engine.e2}},
        "scrubber": {"scrubber": {"fitted": True}},
        "shore": {"shore_power": {"fitted": True}},
        "gas": {"main_engine": {"gas_capable": True}, "gensets": {"gas_capable": True}},
    }
    for name in names:
        for section, values in changes[name].items():
            ship = ship.changed(section, **values)
    return ship
