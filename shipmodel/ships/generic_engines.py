"""Typical values for an engine of which only power and rpm are known."""

from typing import Any

from shipmodel.ships.propulsion import MainEngine
from shipmodel.ships.ship import Ship

MAP_KEYS = ("sfc_g_kwh", "nox_g_kwh", "hc_g_kwh", "torque_surface", "nox_surface", "hc_surface")

# The surfaces are those measured on the main engine and gensets of Sui et al. (2019), except the
# four-stroke's torque, which is from Shi, Stapersma and Grimmelius. The levels are typical.
_TWO_STROKE = {
    "sfc_g_kwh": 175.0,
    "nox_g_kwh": 13.0,
    "hc_g_kwh": 0.36,
    "torque_surface": (-0.0099, -0.2046, 0.9342, -0.1056, 0.0179),
    "nox_surface": (2.1463, -0.8538, 0.4046, -0.5199, 1.4678),
    "hc_surface": (-0.0595, -0.0088, 1.6009, 0.7635, -0.0424),
    "exhaust": ((100, 8.5, 240),),
}
_GENSET = {
    "sfc_g_kwh": 210.0,
    "nox_g_kwh": 9.0,
    "hc_g_kwh": 0.13,
    "torque_surface": (-0.0558, -0.6022, 0.9446, -0.1548, 0.1567),
    "nox_surface": (0.6642, 0.2174, 0.8867, -0.0267, 0.3099),
    "hc_surface": (1.0213, 0.1307, 0.2600, -0.4000, 0.2703),
}
_FOUR_STROKE = _GENSET | {
    "sfc_g_kwh": 185.0,
    "nox_g_kwh": 10.0,
    "torque_surface": (-0.02312, -0.54506, 1.01292, -0.05416, 0.15315),
    "exhaust": ((25, 8.5, 340), (100, 7, 340)),
}


def is_two_stroke(ship: Ship) -> bool:
    return ship.has_main_engines and ship.main_engine.is_two_stroke


def typical_values(ship: Ship, section: str) -> dict[str, Any]:
    """For "main_engine" or "gensets"."""
    if section == "gensets":
        return _GENSET | ({"sfc_g_kwh": 195.0} if ship.gensets.power_kw > 1500 else {})
    fixed_pitch = ship.propeller.pitch == "fixed"
    if not ship.has_main_engines:  # the rpm of her motors, and the exhaust of her gensets
        return _FOUR_STROKE | {"min_speed_pct": 20.0}
    on_fixed_pitch, on_controllable = (25.0, 50.0) if is_two_stroke(ship) else (35.0, 60.0)
    return typical_engine(ship.main_engine) | {
        "min_speed_pct": on_fixed_pitch if fixed_pitch else on_controllable
    }


def typical_engine(engine: MainEngine) -> dict[str, Any]:
    if engine.is_two_stroke:
        return _TWO_STROKE
    return _FOUR_STROKE | ({"sfc_g_kwh": 205.0} if engine.speed_rpm > 1200 else {})
