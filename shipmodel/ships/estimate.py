"""Fill in what a ship file leaves out. Each rule may use what the rules before it gave."""

import math
from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np
from scipy.optimize import brentq

from shipmodel.errors import InputError
from shipmodel.modes import STATE_LABELS
from shipmodel.physics import bsra, holtrop
from shipmodel.physics.constants import GRAVITY_M_S2, KNOT_M_S, SEA_WATER_KG_M3
from shipmodel.physics.two_lines import Curve, curve_through
from shipmodel.physics.wageningen_b import wageningen_b
from shipmodel.ships import generic_engines, tested, typical_loads
from shipmodel.ships.fields import Section
from shipmodel.ships.forms import design_resistance_n, hull_form, resistance_source
from shipmodel.ships.fuels import TRADE_NAMES
from shipmodel.ships.ship import USUAL_FOULING_PCT, Ship

AnySection = TypeVar("AnySection", bound=Section)
PITCH_RANGE = (0.5, 1.4)
_SMALLEST_HEAVY_FUEL_GENSET_KW = 400  # smaller ones are mostly high-speed engines
_BULK_TYPES = ("bulk-carrier", "tanker", "combination-carrier")
# Assumed. Other types carry boxes or decks to about their beam's height.
_FRONTAL_AREA_OVER_BEAM_SQUARED = dict.fromkeys(
    (*_BULK_TYPES, "general-cargo", "gas-carrier", "lng-carrier"), 0.6
)


def _froude(ship: Ship) -> float:
    return ship.service_speed_kn * KNOT_M_S / (GRAVITY_M_S2 * ship.hull.length_pp_m) ** 0.5


def _interaction(ship: Ship) -> tuple[float, float]:
    hull, propeller = ship.hull, ship.propeller
    wake, deduction = holtrop.wake_and_deduction(
        hull_form(ship, hull.draught_m),
        ship.interaction.speed_kn * KNOT_M_S,
        propeller.diameter_m,
        propeller.count,
    )
    if hull.twin_skeg:  # each propeller works behind a body of its own, half as wide as the ship
        form = hull_form(ship, hull.draught_m)
        behind_one = holtrop.wake_and_deduction(
            form, ship.interaction.speed_kn * KNOT_M_S, propeller.diameter_m, 1
        )
        wake, deduction = (wake + behind_one[0]) / 2, (deduction + behind_one[1]) / 2
    elif resistance_source(ship) == "hollenbach" and propeller.count == 2:
        wake = bsra.twin_screw_wake(hull.block_coefficient)
    elif resistance_source(ship) == "hollenbach":
        size = (hull.block_coefficient, hull.beam_m, hull.volume_m3, propeller.diameter_m)
        wake, deduction = (
            bsra.wake(*size, _froude(ship)),
            bsra.thrust_deduction(*size, hull.lcb_pct),
        )
    return float(np.clip(wake, 0, 0.6)), float(np.clip(deduction, 0.02, 0.35))


def _thrust_n(ship: Ship, speed_kn: float) -> float:
    """Of each propeller, in calm water."""
    return (
        float(design_resistance_n(ship, speed_kn))
        / (1 - ship.interaction.thrust_deduction)
        / ship.propeller.count
    )


def _area_ratio(ship: Ship) -> float:
    propeller = ship.propeller
    depth_m = max(ship.hull.draught_m - 0.55 * propeller.diameter_m, 0)
    thrust_n = 1.15 * _thrust_n(ship, ship.service_speed_kn)
    return min(
        max(
            holtrop.keller_area_ratio(
                thrust_n, propeller.diameter_m, propeller.blades, depth_m, propeller.count
            ),
            0.4,
        ),
        1.0,
    )


def _matched_pitch(ship: Ship) -> float:
    """The pitch, within the series, at which a clean ship in calm water takes full power at the highest rpm."""
    propeller, losses = ship.propeller, ship.transmission
    rev_s, diameter_m = propeller.speed_rpm / 60, propeller.diameter_m
    speed_kn = ship.service_speed_kn * np.geomspace(0.2, 2, 120)
    advance = speed_kn * KNOT_M_S * (1 - ship.interaction.wake) / (rev_s * diameter_m)
    thrust_n = (
        design_resistance_n(ship, speed_kn)
        / (1 - ship.interaction.thrust_deduction)
        / propeller.count
    )
    needed_kt = thrust_n / (SEA_WATER_KG_M3 * rev_s**2 * diameter_m**4)
    delivered_w = (
        1000
        * ship.installed_power_kw
        * losses.shaft_efficiency_pct
        * losses.gearbox_efficiency_pct
        / 1e4
    )
    wanted_kq = (
        delivered_w
        / (ship.main_engine.max_speed_pct / 100) ** 3
        / propeller.count
        / (2 * math.pi * SEA_WATER_KG_M3 * rev_s**3 * diameter_m**5)
    )

    def excess_kq(pitch_ratio: float) -> float:
        curves = wageningen_b(propeller.blades, propeller.area_ratio, pitch_ratio)
        shortfall = np.maximum.accumulate(
            needed_kt - curves.thrust(np.minimum(advance, 1.2 * pitch_ratio))
        )
        return float(curves.torque(np.interp(0, shortfall, advance))) - wanted_kq

    low, high = PITCH_RANGE
    return (
        low
        if excess_kq(low) >= 0
        else high
        if excess_kq(high) <= 0
        else brentq(excess_kq, low, high, xtol=1e-5)
    )


def _rotative_efficiency(ship: Ship) -> float:
    propeller = ship.propeller
    form = hull_form(ship, ship.hull.draught_m)
    return float(
        holtrop.rotative_efficiency(
            form, propeller.count, propeller.area_ratio, propeller.design_pitch_ratio
        )
    )


def _fouling_pct(ship: Ship) -> float:
    """A known point holds the hull's condition already, and so does a fit that knew the weather."""
    is_held = ship.calibration.has_weather if ship.calibration else ship.known_point
    return 0.0 if is_held else USUAL_FOULING_PCT


def _has_twin_skegs(ship: Ship) -> bool:
    is_full = ship.type in (*_BULK_TYPES, "lng-carrier", "gas-carrier", "container-ship")
    return is_full and ship.propeller.count == 2 and not ship.keeps_first_estimates


def _appendage_area_m2(ship: Ship) -> float:
    """Rudders, and the skegs or the shafts and brackets of two propellers."""
    rudders = ship.propeller.count if ship.hull.twin_skeg else ship.propeller.count**1.5
    return 0.035 * rudders * ship.hull.length_pp_m * ship.hull.draught_m


def _baseline_control(ship: Ship) -> str:
    if ship.propeller.pitch == "fixed":
        return "constant-pitch"
    return (
        "constant-revolution"
        if ship.shaft_generator.fitted and not ship.converter.fitted
        else "combinator"
    )


def _baseline_generation(ship: Ship) -> str:
    if not ship.has_main_engines:
        return ship.plain_generation
    if ship.shaft_generator.fitted and ship.converter.fitted:
        return "sg-fc"
    return (
        "pto"
        if ship.shaft_generator.fitted and ship.baseline.control == "constant-revolution"
        else "aux"
    )


def _genset_fuel(ship: Ship) -> str:
    """A file that names no fuel of the trade keeps the MDF that format 1 has always given it."""
    main = ship.baseline.main_fuel
    if not ship.has_main_engines:
        return main
    if main in TRADE_NAMES or main in ship.fuels or ship.all_fuels[main].gas:
        return "MDF"
    return main if ship.is_deep_sea and not ship.all_fuels[main].own_engines else "MGO"


def _gensets_take_heavy_fuel(ship: Ship) -> bool:
    main, aux = (ship.all_fuels[name] for name in ship.baseline_mode[2:4])
    large = ship.is_deep_sea and ship.gensets.power_kw >= _SMALLEST_HEAVY_FUEL_GENSET_KW
    return aux.is_residual or (main.is_residual and large)


def _generic(section: str, key: str) -> Callable[[Ship], Any]:
    return lambda ship: generic_engines.typical_values(ship, section)[key]


def _exhaust(ship: Ship) -> tuple[tuple[float, ...], ...]:
    """From her test points as far as they go, and else typical."""
    typical = generic_engines.typical_values(ship, "main_engine")["exhaust"]
    found, curves = tested.exhaust_at_iso(tested.readings(ship.main_engine)), []
    for name, usual in zip(("exhaust_kg_kwh", "exhaust_c"), np.transpose(typical)[1:], strict=True):
        _, load, values = tested.series(found, name)
        curves.append(
            curve_through(100 * load, values)
            if load.size
            else Curve(np.transpose(typical)[0], usual)
        )
    loads_pct = np.union1d(curves[0].load, curves[1].load).tolist()
    return tuple(
        (load_pct, *(float(curve.at(load_pct)) for curve in curves)) for load_pct in loads_pct
    )


def _pilot_fuel_pct(fuel: str) -> Callable[[Ship], float]:
    """Assumed. Methanol and LPG need more to ignite than a gas does."""
    return lambda ship: 5.0 if ship.all_fuels[getattr(ship.baseline, fuel)].own_engines else 1.0


_RULES: dict[str, Callable[[Ship], Any]] = {
    "main_engine.speed_rpm": lambda ship: ship.propeller.speed_rpm,
    "hull.length_wl_m": lambda ship: 1.02 * ship.hull.length_pp_m,
    # Molland, Turnock and Hudson, Ship Resistance and Propulsion, equation 10.29
    "hull.midship_coefficient": lambda ship: 0.80 + 0.21 * ship.hull.block_coefficient,
    "hull.waterplane_coefficient": lambda ship: 0.32 + 0.67 * ship.hull.block_coefficient,
    # Slow full ships carry their volume forward, and fast ones aft.
    "hull.lcb_pct": lambda ship: min(max(8.8 - 38.9 * _froude(ship), -3), 2.5),
    "hull.bulb_area_m2": lambda ship: 0.08 * ship.hull.beam_m * ship.hull.draught_m,
    "hull.twin_skeg": _has_twin_skegs,
    "hull.appendage_area_m2": _appendage_area_m2,
    "hull.fouling_pct": _fouling_pct,
    "hull.frontal_area_m2": lambda ship: (
        _FRONTAL_AREA_OVER_BEAM_SQUARED.get(ship.type, 1.0) * ship.hull.beam_m**2
    ),
    "cargo.payload_t": lambda ship: (
        ship.deadweight_t * (0.96 if ship.type in _BULK_TYPES else 0.85)
    ),
    "cargo.ballast_t": lambda ship: 0.4 * ship.cargo.payload_t,
    "interaction.speed_kn": lambda ship: ship.service_speed_kn,
    "interaction.wake": lambda ship: _interaction(ship)[0],
    "interaction.thrust_deduction": lambda ship: _interaction(ship)[1],
    "transmission.gearbox_efficiency_pct": lambda ship: 98.0 if ship.is_geared else 100.0,
    # A fixed propeller runs 5 % light, to leave room for weather and fouling.
    "main_engine.max_speed_pct": lambda ship: 105.0 if ship.propeller.pitch == "fixed" else 100.0,
    "propeller.area_ratio": _area_ratio,
    "propeller.design_pitch_ratio": _matched_pitch,
    "interaction.rotative_efficiency": _rotative_efficiency,
    "propeller.combinator": lambda ship: (
        ((0, 65, 0), (30, 70, 70), (70, 88, 92), (100, 100, 100))
        if ship.propeller.pitch != "fixed"
        else ()
    ),
    # A typical map's NOx falls with the rpm, and the one measurement that was found rises.
    "main_engine.nox_by_load_only": lambda ship: is_open(ship.main_engine.nox_surface),
    **{
        f"main_engine.{key}": _generic("main_engine", key)
        for key in (*generic_engines.MAP_KEYS, "min_speed_pct")
    },
    "main_engine.exhaust": _exhaust,
    **{f"gensets.{key}": _generic("gensets", key) for key in generic_engines.MAP_KEYS},
    "loads.reefers": lambda ship: ship.loads.reefer_plugs / 2,
    **{
        f"loads.{state}.{key}".replace(".sea.", "."): partial(rule, state=state)
        for state in STATE_LABELS
        for key, rule in (
            ("electric_kw", typical_loads.electric_kw),
            ("heat_kw", typical_loads.heat_kw),
        )
    },
    "shaft_generator.electric_power_kw": lambda ship: max(1.5 * ship.loads.electric_kw, 20.0),
    "shaft_generator.low_load_efficiency_pct": lambda ship: ship.shaft_generator.efficiency_pct - 3,
    "motor.power_kw": lambda ship: 0.25 * ship.installed_power_kw,
    "baseline.control": _baseline_control,
    "baseline.generation": _baseline_generation,
    "baseline.main_fuel": lambda ship: "HFO" if ship.has_main_engines else "MGO",
    "baseline.aux_fuel": _genset_fuel,
    "main_engine.pilot_fuel_pct": _pilot_fuel_pct("main_fuel"),
    "gensets.pilot_fuel_pct": _pilot_fuel_pct("aux_fuel"),
    "gensets.heavy_fuel_capable": _gensets_take_heavy_fuel,
}
# The estimates that depend on the level of her resistance, in the order of their rules
_FOLLOW_RESISTANCE = (
    "propeller.area_ratio",
    "propeller.design_pitch_ratio",
    "interaction.rotative_efficiency",
)


def is_open(value: Any) -> bool:
    """Whether a field still waits for its estimate."""
    return value in ((), "", None) or (isinstance(value, float) and math.isnan(value))


def _with_value(section: AnySection, keys: list[str], value: Any) -> AnySection:
    key, *deeper = keys
    return section.model_copy(
        update={key: _with_value(getattr(section, key), deeper, value) if deeper else value}
    )


def estimate(ship: Ship) -> Ship:
    estimated = []
    for path, rule in _RULES.items():
        if is_open(attrgetter(path)(ship)):
            ship = _with_value(ship, path.split("."), rule(ship))
            estimated.append(path)
    if not ship.has_main_engines:  # her gensets burn the one fuel that she has
        ship = ship.changed("baseline", main_fuel=ship.baseline.aux_fuel)
    if ballast_m := ship.hull.ballast_draught_m:
        shed_t = (ship.hull.laden_draught_m - ballast_m) * ship.hull.tonnes_per_metre
        if shed_t > ship.deadweight_t:
            raise InputError(
                f"hull.ballast_draught_m is {shed_t:,.0f} t lighter than laden, which is more than deadweight_t"
            )
        ship = ship.changed("cargo", ballast_t=ship.cargo.payload_t - shed_t)
    return ship.changed("sources", estimated=(*ship.sources.estimated, *estimated))


def at_resistance_level(given: Ship, estimated: Ship, level: float) -> Ship:
    """What `estimate` makes of the given ship at that level, from what it made at another."""
    ship = estimated.changed("resistance", level=level)
    for path in _FOLLOW_RESISTANCE:
        if is_open(attrgetter(path)(given)):
            ship = _with_value(ship, path.split("."), _RULES[path](ship))
    return ship
