"""The level of a ship's resistance: from one known point, or from her service speed and power."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from shipmodel.errors import InputError
from shipmodel.physics.constants import KG_H_TO_T_DAY, Floats
from shipmodel.plant.case import DEFAULT_SEA_MARGIN_PCT, usual_conditions
from shipmodel.plant.hull import design_loading_pct, loading_at
from shipmodel.plant.policies import POLICIES
from shipmodel.plant.rotors import without_rotors
from shipmodel.plant.solve import solve
from shipmodel.ships.measured import MODE_OF_KNOWN_POINT
from shipmodel.ships.ship import Ship

# Ships are contracted to make their service speed with a sea margin at no more than this.
_HIGHEST_SERVICE_LOAD = 0.9
# The methods are not known to be further off, except that neither was made for twin skegs.
_LOWEST_LEVEL, _LOWEST_TWIN_SKEG_LEVEL = 0.75, 0.6
_KNOWN_POINT_LEVELS = (0.5, 2.0)
_TAKE_OFF_EFFICIENCY = 0.92


def resistance_level(at_level: Callable[[float], Ship]) -> tuple[float, str]:
    """With its origin. `at_level` gives the ship, with her estimates, at a level."""
    ship = at_level(1.0)
    if ship.calibration:
        return ship.calibration.start_level or 1.0, "estimated"
    if ship.known_point:
        return _by_known_point(at_level), "calibrated"
    if ship.sea_trial:
        return ship.sea_trial.start_level or 1.0, "estimated"
    if ship.resistance.model_fields_set & {"method", "table", "curve"}:
        return 1.0, "estimated"
    return _by_service_speed(at_level), "estimated"


def service_load(ship: Ship, speed_kn: Floats) -> Floats:
    """Of her rating, at design draught with the usual 15 % sea margin."""
    ship = without_rotors(ship)
    mode = ship.baseline_mode._replace(control="constant-pitch", generation=ship.plain_generation)
    conditions = usual_conditions(ship, speed_kn, DEFAULT_SEA_MARGIN_PCT)
    point = solve(
        ship, mode, conditions._replace(loading_pct=design_loading_pct(ship)), limits=False
    )
    power_kw = point["main_power_kw"] - point["shaft_machine_kw"] * ship.motor.efficiency_pct / 100
    if POLICIES[ship.baseline.generation].generates:
        power_kw += (
            min(ship.loads.electric_kw, ship.shaft_generator.electric_power_kw)
            / _TAKE_OFF_EFFICIENCY
        )
    return power_kw / ship.installed_power_kw


def _by_service_speed(at_level: Callable[[float], Ship]) -> float:
    """Too little power speaks against the estimate. Spare power does not: she may have it for ice or schedule."""

    def excess_load(level: float) -> float:
        ship = at_level(level)
        return float(service_load(ship, ship.service_speed_kn)) - _HIGHEST_SERVICE_LOAD

    lowest = _LOWEST_TWIN_SKEG_LEVEL if at_level(1.0).hull.twin_skeg else _LOWEST_LEVEL
    if not excess_load(1.0) > 0:
        return 1.0
    if not excess_load(lowest) < 0:
        return lowest
    return math.floor(1000 * brentq(excess_load, lowest, 1, xtol=5e-4)) / 1000


def _by_known_point(at_level: Callable[[float], Ship]) -> float:
    known = at_level(1.0).known_point
    assert known is not None

    def fuel_and_load(level: float) -> tuple[float, float]:
        ship = without_rotors(at_level(level))
        conditions = usual_conditions(ship, known.speed_kn, 0.0)._replace(
            loading_pct=loading_at(ship, known.draught_m or ship.hull.laden_draught_m)
        )
        own = {name: value for name in MODE_OF_KNOWN_POINT if (value := getattr(known, name))}
        mode = ship.baseline_mode._replace(**own)
        if not ship.has_main_engines:
            mode = mode._replace(aux_fuel=mode.main_fuel)
        point = solve(ship.changed("cargo", ballast_t=0.0), mode, conditions, limits=False)
        fuel_kg_h = (
            point["main_fuel_kg_h"]
            if ship.has_main_engines
            else point["fuel_kg_h"] - point["boiler_fuel_kg_h"]
        )
        return float(np.nan_to_num(fuel_kg_h, nan=1e9)) * KG_H_TO_T_DAY, float(point["main_load"])

    least_t, most_t = (fuel_and_load(level)[0] for level in _KNOWN_POINT_LEVELS)
    if not least_t < known.main_fuel_t_day < most_t:
        estimate_t = fuel_and_load(1.0)[0]
        expected = (
            f"the {estimate_t:,.1f} t/day that her particulars give"
            if estimate_t < 1e6
            else "what her particulars give"
        )
        raise InputError(
            f"known_point.main_fuel_t_day is too far from {expected} at {known.speed_kn:g} kn; check the fuel, the speed and the draught"
        )
    level = brentq(
        lambda level: fuel_and_load(level)[0] - known.main_fuel_t_day,
        *_KNOWN_POINT_LEVELS,
        xtol=1e-4,
    )
    if (load := fuel_and_load(level)[1]) > 1:
        raise InputError(
            f"known_point.main_fuel_t_day would take {100 * load:.0f} % of her engines' rating; check it, and leave out gensets and boiler"
        )
    return round(level, 4)
