"""The propeller behind the hull: the rpm that each control mode picks, and the power it takes."""

from typing import NamedTuple

import numpy as np

from shipmodel.modes import Mode
from shipmodel.physics.constants import KNOT_M_S, SEA_WATER_KG_M3, Floats
from shipmodel.physics.off_design_pitch import thrust_at_pitch, torque_and_pitch_change
from shipmodel.physics.open_water import OpenWater
from shipmodel.plant.engines import envelope_of
from shipmodel.plant.hull import HullState
from shipmodel.plant.policies import POLICIES
from shipmodel.ships.forms import open_water
from shipmodel.ships.ship import Ship

_COMBINATOR_STEPS = 2
_TINY = 1e-14


class Duty(NamedTuple):
    """What one propeller must do, made dimensionless with its nominal rpm."""

    j: Floats
    kt: Floats
    kw_per_kq: Floats  # delivered power of all propellers at nominal rpm, per unit of KQ


class Match(NamedTuple):
    rpm_ratio: Floats
    pitch_ratio: Floats
    delivered_kw: Floats


def curves_of(ship: Ship) -> OpenWater:
    """The open-water curves with the corrections from measurements."""
    curves, trial, fitted = open_water(ship.propeller), ship.sea_trial, ship.calibration
    if trial:
        curves = curves.corrected(trial.power_ratio, trial.rpm_ratio)
    return curves.corrected(1.0, fitted.rpm_factor) if fitted else curves


def duty(ship: Ship, hull: HullState, speed_kn: Floats, resistance_n: Floats) -> Duty:
    propeller = ship.propeller
    rev_s, diameter_m = propeller.speed_rpm / 60, propeller.diameter_m
    newtons_per_kt = propeller.count * SEA_WATER_KG_M3 * rev_s**2 * diameter_m**4
    return Duty(
        j=speed_kn * (KNOT_M_S / (rev_s * diameter_m)) * (1 - hull.wake),
        kt=resistance_n * (1 / newtons_per_kt) / (1 - hull.thrust_deduction),
        kw_per_kq=2e-3 * np.pi * newtons_per_kt * rev_s * diameter_m / hull.rotative_efficiency,
    )


def match(ship: Ship, needed: Duty, rpm_ratio: Floats) -> Match:
    """Pitch and power that give the needed thrust at this fraction of nominal rpm."""
    propeller = ship.propeller
    curves, rpm_squared = curves_of(ship), rpm_ratio * rpm_ratio
    j = needed.j / rpm_ratio
    pitch_change: Floats = 0.0
    if propeller.pitch == "fixed":
        kq = curves.torque(j)
    else:
        kq, pitch_change = torque_and_pitch_change(
            curves, j, needed.kt / rpm_squared, propeller.overpitch_loss
        )
    delivered_kw = kq * needed.kw_per_kq * (rpm_squared * rpm_ratio)
    return Match(rpm_ratio, propeller.design_pitch_ratio + pitch_change, delivered_kw)


def rpm_range(ship: Ship, mode: Mode) -> tuple[float, float]:
    """An envelope given as a table says nothing of lower rpm, so the range ends with it."""
    engine = ship.main_engine
    points = (
        envelope_of(ship, mode.envelope).points
        if POLICIES[mode.generation].uses_main_engines
        else ()
    )
    first_pct = [rpm_pct for rpm_pct, _ in points[:1]]
    return max([engine.min_speed_pct, *first_pct]) / 100, engine.max_speed_pct / 100


def rpm_by_rule(ship: Ship, needed: Duty, mode: Mode) -> Floats:
    """Rpm ratio without a search. The combinator stands in for the optimal rpm."""
    if mode.control == "constant-revolution":
        return 1.0
    rule = constant_pitch_rpm if mode.control == "constant-pitch" else combinator_rpm
    return rule(ship, needed, mode)


def constant_pitch_rpm(ship: Ship, needed: Duty, mode: Mode) -> Floats:
    """Rpm ratio at design pitch. A controllable propeller takes off pitch at the lowest rpm."""
    # Below this the ship is all but held, and the square of J would underflow.
    j = np.maximum(needed.j, 1e-9)
    rpm_ratio = j / curves_of(ship).advance_at_loading(needed.kt / (j * j))
    if ship.propeller.pitch == "fixed":
        return rpm_ratio
    return np.maximum(rpm_ratio, rpm_range(ship, mode)[0])


def combinator_rpm(ship: Ship, needed: Duty, mode: Mode) -> Floats:
    """Rpm ratio on the ship's combinator. Past either end of the table only the pitch moves."""
    propeller = ship.propeller
    curves = curves_of(ship)
    _, rpm, pitch = np.array(propeller.combinator).T / 100
    pitch_change = (pitch - 1) * propeller.design_pitch_ratio

    def surplus(rpm_ratio: Floats, change: Floats) -> Floats:
        """Of thrust, over the rpm. That is nearly linear along a segment of the table."""
        kt = thrust_at_pitch(curves, needed.j / rpm_ratio, change)
        return kt * rpm_ratio - needed.kt / rpm_ratio

    row = np.zeros(np.broadcast(needed.j, needed.kt).shape, dtype=np.intp)
    for knot_rpm, knot_change in zip(rpm[1:-1], pitch_change[1:-1], strict=True):
        kt = thrust_at_pitch(curves, needed.j * (1 / knot_rpm), knot_change)
        row += kt * knot_rpm**2 < needed.kt
    rpm_start, rpm_span = rpm.take(row), np.diff(rpm).take(row)
    pitch_start, pitch_span = pitch_change.take(row), np.diff(pitch_change).take(row)

    # Secant steps from the chord. The tiny term keeps a step that has converged from dividing by 0.
    before, at_end = (
        surplus(rpm_start, pitch_start),
        surplus(rpm_start + rpm_span, pitch_start + pitch_span),
    )
    lever = step = np.clip(before / (before - at_end - _TINY), 0, 1)
    for _ in range(_COMBINATOR_STEPS):
        now = surplus(rpm_start + lever * rpm_span, pitch_start + lever * pitch_span)
        moved = np.clip(lever - now * step / (now - before + _TINY), 0, 1)
        lever, step, before = moved, moved - lever, now
    return np.clip(rpm_start + lever * rpm_span, *rpm_range(ship, mode))
