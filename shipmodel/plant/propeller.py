"""The propeller behind the hull: the rpm that each control mode picks, and the power it takes."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from shipmodel.modes import Mode
from shipmodel.physics.constants import KNOT_M_S, SEA_WATER_KG_M3, Array, Floats, anywhere, clipped
from shipmodel.physics.off_design_pitch import ADVANCE_PER_PITCH, torque_and_pitch_change
from shipmodel.physics.open_water import OpenWater
from shipmodel.plant.engines import envelope_of, highest_load_of
from shipmodel.plant.hull import HullState
from shipmodel.plant.policies import POLICIES
from shipmodel.plant.variant import Variant
from shipmodel.ships.evidence import is_known
from shipmodel.ships.forms import open_water
from shipmodel.ships.propulsion import Propeller
from shipmodel.ships.ship import Ship

_COMBINATOR_STEPS = 2
_TINY = 1e-14
# An estimated combinator keeps the propeller's power within this share of the envelope (assumed).
_COMBINATOR_USE = 0.85
_HALVINGS = 9


class Duty(NamedTuple):
    """What one propeller must do, made dimensionless with its nominal rpm."""

    j: Floats
    kt: Floats
    kw_per_kq: Floats  # delivered power of all propellers at nominal rpm, per unit of KQ
    variant: Variant | None = None


class Match(NamedTuple):
    rpm_ratio: Floats
    pitch_ratio: Floats
    delivered_kw: Floats
    variant: Variant | None = None


@lru_cache(maxsize=256)
def curves_of(ship: Ship) -> OpenWater:
    return as_measured(ship, open_water(ship.propeller))


def as_measured(ship: Ship, curves: OpenWater) -> OpenWater:
    """With the corrections from her sea trial and her reports."""
    trial, fitted = ship.sea_trial, ship.calibration
    if trial:
        curves = curves.corrected(trial.power_ratio, trial.rpm_ratio)
    return curves.corrected(1.0, fitted.rpm_factor) if fitted else curves


def duty(
    ship: Ship,
    hull: HullState,
    speed_kn: Floats,
    resistance_n: Floats,
    variant: Variant | None = None,
) -> Duty:
    screw = variant or ship.propeller
    rev_s, diameter_m = screw.speed_rpm / 60, screw.diameter_m
    newtons_per_kt = ship.propeller.count * SEA_WATER_KG_M3 * rev_s**2 * diameter_m**4
    kw_per_kq = 2e-3 * np.pi * newtons_per_kt * rev_s * diameter_m * ship.devices.power_ratio
    return Duty(
        j=speed_kn * (KNOT_M_S / (rev_s * diameter_m)) * (1 - hull.wake),
        kt=resistance_n * (1 / newtons_per_kt) / (1 - hull.thrust_deduction),
        kw_per_kq=kw_per_kq / hull.rotative_efficiency,
        variant=variant,
    )


def _curves(ship: Ship, needed: Duty) -> OpenWater:
    return needed.variant.curves if needed.variant else curves_of(ship)


def match(ship: Ship, needed: Duty, rpm_ratio: Floats) -> Match:
    """Pitch and power that give the needed thrust at this fraction of nominal rpm."""
    propeller, variant = ship.propeller, needed.variant
    curves, rpm_squared = _curves(ship, needed), rpm_ratio * rpm_ratio
    design_pitch = (variant or propeller).design_pitch_ratio
    j = needed.j / rpm_ratio
    pitch_change: Floats = 0.0
    if propeller.pitch == "fixed":
        kq = curves.torque(j)
    else:
        kq, pitch_change = torque_and_pitch_change(
            curves, j, needed.kt / rpm_squared, propeller.overpitch_loss
        )
    if variant:
        kq = kq / (1 + variant.torque_excess * clipped(-pitch_change / design_pitch, 0, 1))
    delivered_kw = kq * needed.kw_per_kq * (rpm_squared * rpm_ratio)
    return Match(rpm_ratio, design_pitch + pitch_change, delivered_kw, variant)


def pitch_use(ship: Ship, shaft: Match) -> Floats:
    return shaft.pitch_ratio * (1 / (shaft.variant or ship.propeller).max_pitch_ratio)


def envelope_load(ship: Ship, mode: Mode, shaft: Match) -> Floats:
    """The highest load of a main engine at this rpm."""
    variant = shaft.variant
    if not variant or variant.envelope_exponent is None or mode.envelope != "E1":
        return highest_load_of(ship, mode.envelope, shaft.rpm_ratio)
    load = highest_load_of(ship, mode.envelope, shaft.rpm_ratio, variant.envelope_exponent)
    # A steep slope, not a step, so that the search for the rpm finds its way back.
    return load * np.minimum(shaft.rpm_ratio / variant.lowest_rpm_ratio, 1) ** 50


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
    rpm_ratio = j / _curves(ship, needed).advance_at_loading(needed.kt / (j * j))
    if ship.propeller.pitch == "fixed":
        return rpm_ratio
    return np.maximum(rpm_ratio, rpm_range(ship, mode)[0])


def combinator_rpm(ship: Ship, needed: Duty, mode: Mode) -> Floats:
    """Rpm ratio on her combinator. Where its table is estimated, the maker has still kept it inside her envelope."""
    rpm_ratio = _on_combinator_table(ship, needed, mode)
    if "propeller.combinator" not in ship.sources.estimated:
        return rpm_ratio
    if needed.variant:
        deeper = 1 - needed.variant.combinator_depth * (1 - rpm_ratio)
        rpm_ratio = np.maximum(deeper, rpm_range(ship, mode)[0])
    has_envelope = needed.variant or is_known(ship, "main_engine.e1")
    if not (has_envelope and POLICIES[mode.generation].uses_main_engines):
        return rpm_ratio

    def is_heavy(tried: Floats) -> Floats:
        shaft = match(ship, needed, tried)
        highest_kw = envelope_load(ship, mode, shaft) * ship.installed_power_kw
        return shaft.delivered_kw > _COMBINATOR_USE * highest_kw

    if not anywhere(needs_more := is_heavy(rpm_ratio)):
        return rpm_ratio
    low, high = rpm_ratio, np.maximum(rpm_ratio, 1.0)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        heavy = is_heavy(middle)
        low, high = np.where(heavy, middle, low), np.where(heavy, high, middle)
    return np.where(needs_more, high, rpm_ratio)[()]


@lru_cache(maxsize=256)
def _segments(screw: Propeller) -> Array:
    """Start and span of the rpm ratio on her combinator, and of the shift of J that its pitch makes up for."""
    _, rpm, pitch = np.array(screw.combinator).T / 100
    shift = (pitch - 1) * (screw.design_pitch_ratio * ADVANCE_PER_PITCH)
    return np.array([rpm[:-1], np.diff(rpm), shift[:-1], np.diff(shift)])


def _on_combinator_table(ship: Ship, needed: Duty, mode: Mode) -> Floats:
    """Past either end of the table only the pitch moves."""
    curves, segments = _curves(ship, needed), _segments(ship.propeller)
    pitch_scale: Floats = 1.0
    if needed.variant:
        pitch_scale = needed.variant.design_pitch_ratio / ship.propeller.design_pitch_ratio

    row: Any = np.int16(0)
    for knot_rpm, _, knot_shift, _ in segments.T[1:].tolist():
        kt = curves.thrust(needed.j * (1 / knot_rpm) - knot_shift * pitch_scale)
        kt *= knot_rpm**2
        row = row + (kt < needed.kt)
    rpm_start, rpm_span, shift_start, shift_span = segments.take(row, axis=1)
    if needed.variant:
        shift_start, shift_span = shift_start * pitch_scale, shift_span * pitch_scale

    def surplus(rpm_ratio: Floats, shift: Floats) -> Floats:
        """Of thrust, over the rpm. That is nearly linear along a segment of the table."""
        return curves.thrust(needed.j / rpm_ratio - shift) * rpm_ratio - needed.kt / rpm_ratio

    # Secant steps from the chord. The tiny term keeps a step that has converged from dividing by 0.
    before = surplus(rpm_start, shift_start)
    fall = before - surplus(rpm_start + rpm_span, shift_start + shift_span) - _TINY
    lever = step = clipped(before / fall, 0, 1)
    for _ in range(_COMBINATOR_STEPS):
        now = surplus(lever * rpm_span + rpm_start, lever * shift_span + shift_start)
        moved = clipped(now * step / (before - now - _TINY) + lever, 0, 1)
        lever, step, before = moved, moved - lever, now
    return clipped(lever * rpm_span + rpm_start, *rpm_range(ship, mode))
