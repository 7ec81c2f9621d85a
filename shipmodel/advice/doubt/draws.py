"""From standard normal scores to ships that differ from her description in what is not known.

Every spread here is assumed. A spread is a standard deviation, of the logarithm where it is a ratio.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from shipmodel.physics.constants import Array
from shipmodel.physics.wageningen_b import wageningen_b
from shipmodel.plant import propeller
from shipmodel.plant.case import take
from shipmodel.plant.hull import design_loading_pct, hull_state
from shipmodel.plant.variant import Variant
from shipmodel.ships.estimate import PITCH_RANGE
from shipmodel.ships.evidence import is_bare_estimate, is_known
from shipmodel.ships.forms import open_water, usual_diameter_m
from shipmodel.ships.measures import retrofits
from shipmodel.ships.ship import Ship
from shipmodel.ships.tested import has_two_lines

_PAIRS = 24  # of ships with opposite scores
SHIPS = 2 * _PAIRS + 1  # one stands in the middle
_SEED = 7
_DIAMETER, _RPM_AT_A_DIAMETER, _POWER_AT_DESIGN_PITCH = 0.07, 0.08, 0.08
_HIGHEST_PITCH = (1.0, 1.25)  # times the design pitch
_TORQUE_EXCESS = (-0.1, 0.1)  # about her likely one
_COMBINATOR_DEPTH = (0.6, 1.3)
_ESTIMATED_RESISTANCE, _MEASURED_RESISTANCE = 0.12, 0.05
_RESISTANCE_AFTER_A_TRIAL = 0.03  # its many runs leave the error of her speed log
_ESTIMATED_ELECTRIC_LOAD, _ENTERED_ELECTRIC_LOAD = 0.25, 0.05
_ESTIMATED_GENSET_FUEL, _ENTERED_GENSET_FUEL = 0.05, 0.02
_SLOW_ENGINE_BY_TESTED_LINES = (0.05, 0.035, 0.015)  # the first is 1.5 % at 70 % rpm
_PLANT_ERROR, _PLANT_ERROR_AFTER_A_TRIAL = 0.007, 0.004  # of today's fuel


class Scores(NamedTuple):
    """One standard normal score for each ship."""

    diameter: Array
    envelope: Array
    rpm: Array
    torque: Array
    combinator: Array
    resistance: Array
    design_pitch: Array
    max_pitch: Array
    electric_load: Array
    genset_fuel: Array
    slow_engine: Array
    plant: Array
    lowest_rpm: Array


class Envelopes(NamedTuple):
    """The ends between which hers lies, where it is not known."""

    exponent: tuple[float, float]  # of p = n^i
    lowest_rpm_ratio: tuple[float, float]


class Ships(NamedTuple):
    """Each array has a row for each ship."""

    variant: Variant
    resistance_ratio: Array
    electric_ratio: Array
    genset_fuel_ratio: Array
    slow_engine_excess: Array  # of the main engines' fuel, over the share that rpm is reduced by
    plant_error: Array  # added to the fuel of any other mode, as a share of today's


@cache
def usual_scores() -> Scores:
    """Each score covers its range evenly, and no two go together (Iman and Conover 1982)."""
    random = np.random.default_rng(_SEED)
    half = random.normal(size=(_PAIRS, len(Scores._fields)))
    sizes = ndtri(0.5 + (np.arange(_PAIRS) + 0.5) / (2 * _PAIRS))
    for _ in range(30):
        left, _, right = np.linalg.svd(half, full_matrices=False)
        half = left @ right
        half = np.sign(half) * sizes[np.abs(half).argsort(axis=0).argsort(axis=0)]
    return Scores(*np.vstack([0 * half[:1], half, -half]).T)


@cache
def gain_ratios() -> Array:
    """What rotors or devices gain on each ship, over their likely gain. No other score goes with it."""
    spread_pct = max(equipment.gain_spread_pct for equipment in retrofits().values())
    half = np.random.default_rng(_SEED).permutation(usual_scores().plant[1 : _PAIRS + 1])
    return (1 + spread_pct / 100) ** (np.concatenate([[0], half, -half]) / ndtri(0.9))


def usual_envelopes(ship: Ship) -> Envelopes:
    if ship.main_engine.is_two_stroke:
        return Envelopes((2.0, 2.6), (0.1, 0.1))
    has_lowest = is_known(ship, "main_engine.min_speed_pct")
    return Envelopes((2.0, 8.0), (0.1, 0.1) if has_lowest else (0.6, 0.9))


def drawn(ship: Ship, scores: Scores, envelopes: Envelopes) -> Ships:
    def ratio(score: Array, is_sure: bool, if_sure: float, otherwise: float) -> Array:
        return np.exp(score * (if_sure if is_sure else otherwise))

    knows_gensets = is_known(ship, "gensets.sfc_g_kwh") or is_known(ship, "gensets.shop_test")
    engine = ship.main_engine
    is_tested = bool(ship.has_main_engines and (engine.shop_test or engine.test_points))
    lines = is_tested + (is_tested and has_two_lines(engine, "sfc_g_kwh"))
    has_trial = bool(ship.pitch_trial and ship.pitch_trial.readings)
    measured = _RESISTANCE_AFTER_A_TRIAL if has_trial else _MEASURED_RESISTANCE
    knows_load = is_known(ship, "loads.electric_kw")
    return Ships(
        _variant(ship, scores, envelopes),
        ratio(scores.resistance, not is_bare_estimate(ship), measured, _ESTIMATED_RESISTANCE),
        ratio(scores.electric_load, knows_load, _ENTERED_ELECTRIC_LOAD, _ESTIMATED_ELECTRIC_LOAD),
        ratio(scores.genset_fuel, knows_gensets, _ENTERED_GENSET_FUEL, _ESTIMATED_GENSET_FUEL),
        scores.slow_engine * _SLOW_ENGINE_BY_TESTED_LINES[lines],
        scores.plant * (_PLANT_ERROR_AFTER_A_TRIAL if has_trial else _PLANT_ERROR),
    )


def as_described(ship: Ship) -> Ships:
    """One row."""
    screw, curves, one = ship.propeller, propeller.curves_of(ship), np.ones(1)
    sizes = (screw.diameter_m, screw.speed_rpm, screw.design_pitch_ratio, screw.max_pitch_ratio)
    diameter_m, speed_rpm, design_pitch, max_pitch = (size * one for size in sizes)
    exponent = ship.main_engine.e1.exponent * one if _guesses_envelope(ship) else None
    kt, kq = np.array([curves.kt]), np.array([curves.kq])
    variant = Variant(
        diameter_m, speed_rpm, design_pitch, max_pitch, kt, kq, 0 * one, one, 0.1 * one, exponent
    )
    return Ships(variant, one, one, one, 0 * one, 0 * one)


def _guesses_envelope(ship: Ship) -> bool:
    """A fixed propeller is matched to whatever envelope she has."""
    has_pitch = ship.propeller.pitch != "fixed"
    return has_pitch and ship.has_main_engines and not is_known(ship, "main_engine.e1")


def _between(ends: tuple[float, float], score: Array) -> Array:
    return ends[0] + (ends[1] - ends[0]) * ndtr(score)


def _variant(ship: Ship, scores: Scores, envelopes: Envelopes) -> Variant:
    own, screw = as_described(ship).variant, ship.propeller
    variant = take(own, np.zeros(scores.rpm.size, int))
    if screw.pitch == "fixed":  # her rpm follows her speed in every mode, so none gains by it
        return variant
    if not (screw.open_water or screw.curves):
        variant = _with_other_screws(ship, variant, scores)
    highest = screw.max_pitch_pct / 100 if is_known(ship, "propeller.max_pitch_pct") else None
    low, high = np.log(envelopes.exponent)
    return variant._replace(
        max_pitch_ratio=variant.design_pitch_ratio
        * (highest or _between(_HIGHEST_PITCH, scores.max_pitch)),
        torque_excess=screw.torque_excess_pct / 100 + _between(_TORQUE_EXCESS, scores.torque),
        combinator_depth=_between(_COMBINATOR_DEPTH, scores.combinator),
        lowest_rpm_ratio=_between(envelopes.lowest_rpm_ratio, scores.lowest_rpm),
        envelope_exponent=np.exp(_between((low, high), scores.envelope))
        if _guesses_envelope(ship)
        else None,
    )


def _with_other_screws(ship: Ship, variant: Variant, scores: Scores) -> Variant:
    """Each takes her power at her rated rpm, so another diameter or rpm means another design pitch."""
    screw, diameter_m, speed_rpm = ship.propeller, variant.diameter_m, variant.speed_rpm
    if not is_known(ship, "propeller.diameter_m"):
        by_both_rules_m = (
            screw.diameter_m * usual_diameter_m(ship.type, ship.hull.draught_m)
        ) ** 0.5
        diameter_m = by_both_rules_m * np.exp(_DIAMETER * scores.diameter)
    if not is_known(ship, "propeller.speed_rpm"):
        at_same_power = (screw.diameter_m / diameter_m) ** (5 / 3)
        speed_rpm = speed_rpm * at_same_power * np.exp(_RPM_AT_A_DIAMETER * scores.rpm)
    pitch = variant.design_pitch_ratio
    if not is_known(ship, "propeller.design_pitch_ratio"):
        power_ratio = np.exp(_POWER_AT_DESIGN_PITCH * scores.design_pitch)
        pitch = _matched_pitch(ship, diameter_m, speed_rpm, power_ratio)
    curves = propeller.as_measured(ship, wageningen_b(screw.blades, screw.area_ratio, pitch))
    return variant._replace(
        diameter_m=diameter_m,
        speed_rpm=speed_rpm,
        design_pitch_ratio=pitch,
        kt=np.transpose(curves.kt),
        kq=np.transpose(curves.kq),
    )


def _matched_pitch(ship: Ship, diameter_m: Array, speed_rpm: Array, power_ratio: Array) -> Array:
    """The pitch that takes that much of her own screw's power, at the speed that it gives at rated rpm."""
    screw, curves = ship.propeller, open_water(ship.propeller)
    speed_kn = ship.service_speed_kn * np.linspace(0.5, 1.5, 41)
    hull = hull_state(ship, speed_kn, design_loading_pct(ship))
    needed = propeller.duty(ship, hull, speed_kn, hull.calm_resistance_n)
    own_j = np.interp(0, np.maximum.accumulate(needed.kt - curves.thrust(needed.j)), needed.j)
    size, pace = diameter_m / screw.diameter_m, speed_rpm / screw.speed_rpm
    wanted_kq = curves.torque(own_j) * power_ratio / (size**5 * pace**3)
    pitches = np.union1d(np.linspace(*PITCH_RANGE, 19), screw.design_pitch_ratio)
    series = wageningen_b(screw.blades, screw.area_ratio, pitches)
    torques = np.maximum.accumulate(series.torque((own_j / (size * pace))[:, None]), axis=1)
    return np.array(
        [np.interp(kq, row, pitches) for kq, row in zip(wanted_kq, torques, strict=True)]
    )
