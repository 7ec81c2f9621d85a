"""Weather as a force: the one that costs her Aertssen's speed loss at constant power."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shipmodel.physics import aertssen, beaufort, wind
from shipmodel.physics.constants import KNOT_M_S, Array, Floats, anywhere
from shipmodel.plant import propeller, rotors
from shipmodel.plant.case import Conditions
from shipmodel.plant.hull import HullState, design_loading_pct, hull_state
from shipmodel.ships.ship import Ship

_EVERY_HEADING = ((0, 1 / 6), (45, 1 / 6), (90, 1 / 2), (180, 1 / 6))
_WAVES_SHARE = 2 / 3  # of the loss, where wind and waves are given apart (assumed)
_GREATEST_LOSS = 0.75  # the table passes 100 % for a small ship
# A fit without a start level scaled a weather that was this much of the present one.
_FIRST_WEATHER_SHARE = 0.6


class _Calm(NamedTuple):
    """At design draught and pitch, over speed."""

    speed_kn: Array
    power_kw: Array
    unit_duty: propeller.Duty  # for one newton
    kt_j2: Array  # of `_open_water`
    kq_j3: Array


@lru_cache(maxsize=64)
def _calm(ship: Ship) -> _Calm:
    speed_kn = ship.service_speed_kn * np.geomspace(0.01, 1, 120)
    hull = hull_state(ship, speed_kn, design_loading_pct(ship))
    resistance_n = np.asarray(hull.calm_resistance_n)
    unit = propeller.duty(ship, hull, speed_kn, 1.0)
    j, kt, kw_per_kq = np.broadcast_arrays(*unit[:3])
    unit = propeller.Duty(j, kt, kw_per_kq)
    j, kt_j2, kq_j3 = _open_water(ship)
    j_sailed = np.exp(np.interp(np.log(unit.kt * resistance_n / unit.j**2), kt_j2, j))
    power_kw = (
        propeller.curves_of(ship).torque(j_sailed) * unit.kw_per_kq * (unit.j / j_sailed) ** 3
    )
    return _Calm(speed_kn, np.asarray(power_kw), unit, kt_j2, kq_j3)


def _open_water(ship: Ship) -> tuple[Array, Array, Array]:
    """The logarithms of J, KT/J² and KQ/J³, by rising load."""
    curves = propeller.curves_of(ship)
    j = float(curves.advance_at_thrust(0.0)) * np.linspace(0.98, 0.002, 400)
    return (
        np.log(j),
        np.log(curves.thrust(j) / j**2),
        np.log(np.maximum(curves.torque(j), 1e-9) / j**3),
    )


def _force_for_loss_n(ship: Ship, calm: _Calm, speed_kn: Floats, loss: Floats) -> Floats:
    """Past the speed that service power gives in this weather, the force grows as the speed."""
    at_kn = np.clip(speed_kn, calm.speed_kn[0], ship.service_speed_kn * (1 - loss))

    def at(values: Floats, kn: Floats) -> Floats:
        return np.exp(np.interp(np.log(kn), np.log(calm.speed_kn), np.log(values)))

    j, kt, kw_per_kq = (at(values, at_kn) for values in calm.unit_duty[:3])
    unit = propeller.Duty(j, kt, kw_per_kq)

    def resistance_n(calm_kn: Floats) -> Floats:
        loading = at(calm.power_kw, calm_kn) / (unit.kw_per_kq * unit.j**3)
        return np.exp(np.interp(np.log(loading), calm.kq_j3, calm.kt_j2)) * unit.j**2 / unit.kt

    force_n = resistance_n(at_kn / (1 - loss)) - resistance_n(at_kn)
    return np.maximum(force_n, 0) * speed_kn / at_kn


def force_n(
    ship: Ship, speed_kn: Floats, wind_bft: Floats, wave_bft: Floats, angle_off_bow_deg: Floats
) -> Floats:
    """Never below the wind's own. Where the angle is NaN, every heading is equally likely."""
    calm, length_m = _calm(ship), ship.hull.length_pp_m
    level: Floats = 1.0
    if fitted := ship.calibration:
        mean_bft = np.maximum(wind_bft + _WAVES_SHARE * (wave_bft - wind_bft), 0.1)
        level = fitted.weather_factor * (mean_bft / 5) ** fitted.weather_exponent
        if fitted.start_level is None and fitted.has_weather:
            level = level * _FIRST_WEATHER_SHARE

    def from_angle_n(angle_deg: Floats) -> Floats:
        by_wind, by_waves = (
            aertssen.speed_loss_pct(length_m, bft, angle_deg) / 100 for bft in (wind_bft, wave_bft)
        )
        loss = np.minimum(by_wind + _WAVES_SHARE * (by_waves - by_wind), _GREATEST_LOSS)
        wind_n = wind.added_force_n(
            ship.hull.frontal_area_m2, speed_kn * KNOT_M_S, wind_bft, angle_deg
        )
        return np.maximum(level * _force_for_loss_n(ship, calm, speed_kn, loss), wind_n)

    unknown = np.isnan(angle_off_bow_deg)
    known_n = 0.0 if np.all(unknown) else from_angle_n(np.nan_to_num(angle_off_bow_deg))
    if not anywhere(unknown):
        return known_n
    return np.where(
        unknown, sum(share * from_angle_n(deg) for deg, share in _EVERY_HEADING), known_n
    )


def as_beaufort(wind_bft: Array, wave_height_m: Array) -> tuple[Array, Array]:
    """Of wind and of waves. Where one is not given it follows the other; without either it is calm."""
    wave_bft = beaufort.from_wave_height_m(wave_height_m)
    wind_bft = np.nan_to_num(np.where(np.isnan(wind_bft), wave_bft, wind_bft))
    return wind_bft, np.where(np.isnan(wave_bft), wind_bft, wave_bft)


def resistance_n(ship: Ship, hull: HullState, conditions: Conditions) -> Floats:
    """What is left to the propellers, after the thrust of any rotor sails."""
    total_n = _whole_resistance_n(ship, hull, conditions)
    return total_n - rotors.thrust_n(ship, conditions, total_n) if ship.rotors.fitted else total_n


def _whole_resistance_n(ship: Ship, hull: HullState, conditions: Conditions) -> Floats:
    """The sea margin scales calm water and weather alike."""
    total_n, weather = hull.calm_resistance_n, conditions.weather
    if anywhere(conditions.wind_bft) or anywhere(conditions.wave_bft):
        total_n = total_n + force_n(ship, conditions.speed_kn, *weather)
    return total_n * (1 + conditions.sea_margin_pct * 0.01)


def whole_margin_pct(ship: Ship, conditions: Conditions) -> Array:
    """The sea margin that gives the same resistance without any weather. Rotor sails are no part of it."""
    moving = conditions._replace(speed_kn=np.clip(conditions.speed_kn, 0.1, 60))
    hull = hull_state(ship, moving.speed_kn, conditions.loading_pct)
    with np.errstate(all="ignore"):
        margin_pct = 100 * (_whole_resistance_n(ship, hull, moving) / hull.calm_resistance_n - 1)
    has_weather = (conditions.speed_kn > 0) & (conditions.wind_bft + conditions.wave_bft > 0)
    return np.where(has_weather, margin_pct, conditions.sea_margin_pct)
