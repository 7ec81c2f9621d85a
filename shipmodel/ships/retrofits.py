"""Equipment that a ship could be given. A retrofitted ship is just another ship."""

from collections.abc import Iterable
from typing import Any

from shipmodel.ships.ship import Ship

RETROFIT_LABELS = {
    "converter": "Frequency converter",
    "whr": "Waste heat recovery",
    "pti": "Shaft motor (PTI)",
    "envelope": "Broader envelope (E2)",
    "gas": "Gas engines (LNG)",
}


def missing_retrofits(ship: Ship) -> dict[str, str]:
    """Labels, by name, of what the ship does not have yet."""
    has = {
        "converter": ship.converter.fitted and ship.shaft_generator.fitted,
        "whr": ship.waste_heat.fitted,
        "pti": ship.motor.fitted,
        "envelope": ship.main_engine.e1 == ship.main_engine.e2,
        "gas": ship.main_engine.gas_capable and ship.gensets.gas_capable,
    }
    labels = dict(RETROFIT_LABELS)
    if not ship.shaft_generator.fitted:
        labels["converter"] = "Shaft generator with converter"
    return {name: label for name, label in labels.items() if not has[name]}


def with_retrofits(ship: Ship, names: Iterable[str]) -> Ship:
    changes: dict[str, dict[str, dict[str, Any]]] = {
        "converter": {"converter": {"fitted": True}, "shaft_generator": {"fitted": True}},
        "whr": {"waste_heat": {"fitted": True}},
        "pti": {"motor": {"fitted": True}},
        "envelope": {"main_engine": {"e1": ship.main_engine.e2}},
        "gas": {"main_engine": {"gas_capable": True}, "gensets": {"gas_capable": True}},
    }
    for name in names:
        for section, values in changes[name].items():
            ship = ship.changed(section, **values)
    return ship
