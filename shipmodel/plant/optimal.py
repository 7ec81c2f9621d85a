"""The rpm and number of main engines that burn the least.

Fuel jumps where a machine starts or stops, but is smooth in rpm while the same machines run. So
every lineup is searched by itself, on a coarse grid and then by golden section, and the best wins.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from shipmodel.modes import Mode
from shipmodel.physics.constants import Array, Floats
from shipmodel.plant import engines, propeller
from shipmodel.plant.case import Conditions
from shipmodel.plant.dispatch import FULL_USE, Lineup, dispatch, gensets_needed
from shipmodel.ships.ship import Ship

_GRID_POINTS = 9
_GOLDEN_STEPS = 17
_GOLDEN_SHARE = (3 - 5**0.5) / 2
# Far above any fuel flow. Outside a limit the cost is this times the excess, which leads the
# search into a window of feasible rpm that the grid has stepped over.
_PENALTY_KG_H = 1e7


def best_rpm_and_engines(
    ship: Ship, mode: Mode, conditions: Conditions, needed: propeller.Duty
) -> tuple[Array, Array]:
    """Where nothing is feasible, the result is the point nearest to being so."""
    lineup, main_engines = _lineups(ship, mode, conditions)
    fuels = ship.all_fuels
    main_factor, aux_factor = fuels[mode.main_fuel].mass_factor, fuels[mode.aux_fuel].mass_factor
    max_pitch = ship.propeller.design_pitch_ratio * ship.propeller.max_pitch_pct / 100

    def cost(rpm_ratio: Floats) -> Array:
        """Shaped (..., lineup, point)."""
        shaft = propeller.match(ship, needed, rpm_ratio)
        flow = dispatch(ship, mode, conditions, shaft, lineup)
        use = shaft.pitch_ratio * (1 / max_pitch)
        for other in flow.uses.values():
            use = np.maximum(use, other)
        if lineup.generator_on is not None:
            # The shaft generator stops only where it would overload the engines.
            stopped_needlessly = 2 * FULL_USE - flow.generator_use
            use = np.maximum(use, np.logical_not(lineup.generator_on) * stopped_needlessly)
        fuel_kg_h = flow.main.iso_fuel_kg_h * main_factor + flow.aux_iso_fuel_kg_h * aux_factor
        return np.where(use <= FULL_USE, fuel_kg_h, np.fmin(use, 1e6) * _PENALTY_KG_H)

    low, high = propeller.rpm_range(ship)
    corners = engines.envelope_corners(engines.envelope_of(ship, mode.envelope))
    grid = np.unique(
        np.clip([*np.linspace(low, high, _GRID_POINTS), *corners, 1.0], low, high).round(9)
    )
    rpm_ratio, least = _minimise(cost, grid)

    # The rules of the other modes are candidates too, so that none of them is ever better.
    for rule in (propeller.constant_pitch_rpm, propeller.combinator_rpm):
        candidate = np.fmin(rule(ship, needed), high)
        candidate_cost = cost(candidate)
        rpm_ratio = np.where(candidate_cost < least, candidate, rpm_ratio)
        least = np.minimum(candidate_cost, least)

    winner = least.argmin(axis=0)
    return rpm_ratio[winner, np.arange(winner.size)], main_engines[winner]


def _lineups(ship: Ship, mode: Mode, conditions: Conditions) -> tuple[Lineup, Array]:
    """All lineups as columns of one, and the main engines of each."""
    counts = [0] if mode.generation == "pti" else engines.engine_counts(ship)
    generator_states = [True, False] if mode.uses_shaft_generator else [False]
    genset_counts = [0]
    if mode.generation == "whr":
        genset_counts = list(
            range(int(np.max(gensets_needed(ship, conditions.electric_load_kw))) + 1)
        )
    rows = np.array(list(product(counts, generator_states, genset_counts)), dtype=float)
    lineup = Lineup(
        main_engines=rows[:, :1] if len(counts) > 1 else counts[0],
        generator_on=rows[:, 1:2] > 0 if mode.uses_shaft_generator else None,
        gensets=rows[:, 2:] if mode.generation == "whr" else None,
    )
    return lineup, rows[:, 0]


def _minimise(cost: Callable[[Floats], Array], grid: Array) -> tuple[Array, Array]:
    on_grid = cost(grid[:, None, None])
    index = on_grid.argmin(axis=0)
    best, least = grid[index], on_grid.min(axis=0)
    # Signed distances to the two ends of the bracket.
    far = grid[np.minimum(index + 1, grid.size - 1)] - best
    near = grid[np.maximum(index - 1, 0)] - best
    for _ in range(_GOLDEN_STEPS):
        swap = np.abs(near) > np.abs(far)
        near, far = np.where(swap, far, near), np.where(swap, near, far)
        step = _GOLDEN_SHARE * far
        probe = best + step
        probe_cost = cost(probe)
        better = probe_cost < least
        near, far = np.where(better, -step, near), np.where(better, far - step, step)
        best, least = np.where(better, probe, best), np.minimum(probe_cost, least)
    return best, least
