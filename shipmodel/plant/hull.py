"""What the hull asks of the propeller."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from shipmodel.physics import holtrop, hull_curves, part_load
from shipmodel.physics.constants import KNOT_M_S, Flags, Floats, anywhere
from shipmodel.ships import forms, plausibility
from shipmodel.ships.ship import Ship

_HIGHEST_WAKE = 0.65
_MOST_POINTS_KEPT = 10_000  # half a megabyte
_SECTIONS_UNDER_WATER = ("hull", "resistance", "interaction", "propeller")


class HullState(NamedTuple):
    calm_resistance_n: Floats
    wake: Floats
    thrust_deduction: Floats
    rotative_efficiency: Floats
    outside_range: Flags
    propeller_emerges: Flags = False


class _Numbers(NamedTuple):
    """An array as a cache's key."""

    content: bytes
    shape: tuple[int, ...]

    @classmethod
    def of(cls, values: Floats) -> "_Numbers":
        numbers = np.asarray(values, float)
        return cls(numbers.tobytes(), numbers.shape)

    @property
    def values(self) -> Floats:
        return np.frombuffer(self.content).reshape(self.shape)[()]


def draught_m(ship: Ship, loading_pct: Floats) -> Floats:
    shed_t = part_load.weight_shed_t(loading_pct / 100, ship.cargo.payload_t, ship.cargo.ballast_t)
    return ship.hull.laden_draught_m - shed_t / ship.hull.tonnes_per_metre


def loading_at(ship: Ship, draught: Floats) -> Floats:
    """The loading that gives this draught without ballast. It may lie outside 0 to 100."""
    shed_t = (ship.hull.laden_draught_m - draught) * ship.hull.tonnes_per_metre
    return 100 - 100 * shed_t / ship.cargo.payload_t


def design_loading_pct(ship: Ship) -> float:
    """At which she floats at her design draught."""
    hull, empty_m = ship.hull, float(draught_m(ship, 0.0))
    if not hull.scantling_draught_m or empty_m >= hull.scantling_draught_m:
        return 100.0
    return 100 * (hull.draught_m - empty_m) / (hull.scantling_draught_m - empty_m)


def hull_state(ship: Ship, speed_kn: Floats, loading_pct: Floats = 100.0) -> HullState:
    valid_kn = _valid_speeds_kn(ship)
    if anywhere(loading_pct != 100) or ship.hull.scantling_draught_m:
        state = _at_loading(ship, valid_kn, speed_kn, loading_pct)
    else:
        state = _at_design_draught(ship, valid_kn, speed_kn)
    state = _as_measured(ship, state, speed_kn, loading_pct)
    if (ratio := ship.devices.resistance_ratio) != 1:
        state = state._replace(calm_resistance_n=state.calm_resistance_n * ratio)
    return state


def _at_design_draught(ship: Ship, valid_kn: tuple[float, float], speed_kn: Floats) -> HullState:
    factors, factor = ship.interaction, hull_curves.interaction_factor
    deficit = speed_kn * (-1 / factors.speed_kn) + 1
    return HullState(
        forms.design_resistance_n(ship, speed_kn),
        factor(deficit, factors.wake, *factors.wake_trend),
        factor(deficit, factors.thrust_deduction, *factors.thrust_deduction_trend),
        factor(deficit, factors.rotative_efficiency, *factors.rotative_efficiency_trend),
        (speed_kn < valid_kn[0]) | (speed_kn > valid_kn[1]),
    )


def _at_loading(
    ship: Ship, valid_kn: tuple[float, float], speed_kn: Floats, loading_pct: Floats
) -> HullState:
    """Holtrop's method is slow, and all modes and most retrofits ask the same of it."""
    draught = draught_m(ship, loading_pct)
    if np.broadcast(speed_kn, draught).size > _MOST_POINTS_KEPT:
        return _at_draught(ship, valid_kn, speed_kn, draught)
    sections = tuple(getattr(ship, name) for name in _SECTIONS_UNDER_WATER)
    return _kept(sections, valid_kn, _Numbers.of(speed_kn), _Numbers.of(draught))


@lru_cache(maxsize=32)
def _kept(
    sections: tuple[Any, ...], valid_kn: tuple[float, float], speed_kn: _Numbers, draught: _Numbers
) -> HullState:
    """From a ship that has these sections alone, so that nothing but the key bears on the result."""
    ship = Ship.model_construct(**dict(zip(_SECTIONS_UNDER_WATER, sections, strict=True)))
    state = _at_draught(ship, valid_kn, speed_kn.values, draught.values)
    for values in state:
        if isinstance(values, np.ndarray):
            values.flags.writeable = False
    return state


def _as_measured(ship: Ship, state: HullState, speed_kn: Floats, loading_pct: Floats) -> HullState:
    if not ship.sea_trial and not ship.calibration:
        return state
    factor: Floats = ship.sea_trial.power_ratio if ship.sea_trial else 1.0
    if fitted := ship.calibration:
        low_kn, high_kn = fitted.low_speed_kn, fitted.high_speed_kn
        speed_ratio = np.clip(speed_kn, low_kn, high_kn) / (low_kn * high_kn) ** 0.5
        draught_ratio = draught_m(ship, loading_pct) / fitted.draught_m
        factor = (
            factor
            * fitted.resistance_factor
            * speed_ratio**fitted.speed_exponent
            * draught_ratio**fitted.draught_exponent
        )
        state = state._replace(
            outside_range=(speed_kn < 0.9 * low_kn) | (speed_kn > 1.05 * high_kn)
        )
        if fitted.rpm_draught_exponent:
            state = _running_lighter(state, draught_ratio**fitted.rpm_draught_exponent)
    return state._replace(calm_resistance_n=state.calm_resistance_n * factor)


def _running_lighter(state: HullState, rpm_ratio: Floats) -> HullState:
    """The factors at which the propeller turns that much faster, for the same speed and power.

    J goes with 1/n, KT with 1/n^2 and KQ with 1/n^3, so these leave all three as they were.
    """
    return state._replace(
        wake=1 - (1 - state.wake) * rpm_ratio,
        thrust_deduction=1 - (1 - state.thrust_deduction) / rpm_ratio**2,
        rotative_efficiency=state.rotative_efficiency * rpm_ratio**3,
    )


@lru_cache(maxsize=256)
def _valid_speeds_kn(ship: Ship) -> tuple[float, float]:
    return (
        (np.inf, 0.0) if plausibility.outside_method(ship) else plausibility.valid_speeds_kn(ship)
    )


def _at_draught(
    ship: Ship, valid_kn: tuple[float, float], speed_kn: Floats, draught: Floats
) -> HullState:
    """Whatever gave the design values, Holtrop's method says how they change with draught."""
    propeller, speed_m_s = ship.propeller, np.maximum(speed_kn, 0.01) * KNOT_M_S

    def by_holtrop(at_m: Floats) -> tuple[Floats, ...]:
        form = forms.hull_form(ship, at_m)
        return (
            sum(holtrop.resistance(form, speed_m_s)),
            *holtrop.wake_and_deduction(
                form, ship.interaction.speed_kn * KNOT_M_S, propeller.diameter_m, propeller.count
            ),
            holtrop.rotative_efficiency(
                form, propeller.count, propeller.area_ratio, propeller.design_pitch_ratio
            ),
        )

    design = _at_design_draught(ship, valid_kn, speed_kn)
    now, then = by_holtrop(draught), by_holtrop(ship.hull.draught_m)
    wake = design.wake + (now[1] - then[1])
    return HullState(
        design.calm_resistance_n * (now[0] / then[0]),
        np.clip(wake, 0, _HIGHEST_WAKE),
        design.thrust_deduction + (now[2] - then[2]),
        design.rotative_efficiency + (now[3] - then[3]),
        design.outside_range | (wake > _HIGHEST_WAKE) | (draught < 0.35 * ship.hull.draught_m),
        (draught < propeller.diameter_m) & (draught < ship.hull.draught_m),
    )
