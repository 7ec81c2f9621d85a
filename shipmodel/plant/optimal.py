"""The rpm and number of main engines that burn the least, by the weights of an aim.

Fuel jumps where a machine starts or stops, but is smooth in rpm while the same machines run. So
every lineup is tried on a coarse grid, each local minimum that could still win is refined by golden
section, and the best is taken.
"""

from functools import reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from shipmodel.modes import Mode
from shipmodel.physics.constants import FULL_USE, Array, Floats, anywhere
from shipmodel.physics.golden_section import Bracket, minimise
from shipmodel.plant import engines, gensets, propeller
from shipmodel.plant.case import Aim, Conditions, take
from shipmodel.plant.dispatch import burns, dispatch
from shipmodel.plant.policies import POLICIES, shaft_generator_use
from shipmodel.plant.rotors import spin_power_kw
from shipmodel.plant.status import Limit
from shipmodel.ships.ship import Ship

_GRID_POINTS = 7
_GOLDEN_STEPS = 17
# Between two grid points, fuel and the use of a limit may dip this far below both.
_FUEL_DIP, _USE_DIP = 1.02, 1.05
# Far above any fuel flow. Outside a limit the cost is this times the excess, which leads the
# search into a window of feasible rpm that the grid has stepped over.
_PENALTY_KG_H = 1e12
# Likewise for a point that can be sailed but lacks the reserve.
_NO_RESERVE_KG_H = 1e7


class _Machines(NamedTuple):
    """Those that are told to run. What is None follows the mode's policy."""

    main_engines: Floats | None = None
    generator_on: Array | None = None
    genset_set: Array | None = None


class _Trial(NamedTuple):
    fuel_kg_h: Array  # weighted
    uses: list[Any]
    reserve_use: Any = None  # above 1 where the reserve is not kept

    @property
    def cost(self) -> Array:
        use = reduce(np.maximum, self.uses)
        inside = self.fuel_kg_h
        if self.reserve_use is not None:
            lacking = inside + self.reserve_use * _NO_RESERVE_KG_H
            inside = np.where(self.reserve_use <= FULL_USE, inside, lacking)
        return np.where(use <= FULL_USE, inside, np.fmin(use, 1e6) * _PENALTY_KG_H)


def best_rpm_and_engines(
    ship: Ship, mode: Mode, conditions: Conditions, needed: propeller.Duty, aim: Aim
) -> tuple[Array, Array]:
    """Where nothing is feasible, the result is the point nearest to being so."""
    low, high = propeller.rpm_range(ship, mode)
    corners = engines.envelope_corners(engines.envelope_of(ship, mode.envelope))
    if barred := ship.main_engine.barred_ratios:
        clear = engines.CLEAR_OF_BARRED if aim.reserve else 0.0
        corners += [barred[0] - clear, sum(barred) / 2, barred[1] + clear]
    grid = np.unique(
        np.round([*np.linspace(low, high, _GRID_POINTS), *corners, 1.0], 9).clip(low, high)
    )
    lineups, main_engines = _lineups(ship, mode, aim, conditions, needed, grid)
    # Shaped (rpm, lineup, point)
    on_grid = _try(
        ship, mode, aim, conditions, needed, take(lineups, np.s_[:, None]), grid[:, None, None]
    )
    grid_cost = on_grid.cost
    seeds = np.nonzero(_could_win(on_grid, grid_cost))
    grid_index, lineup_index, point_index = seeds

    pairs = (
        take(conditions, point_index),
        take(needed, point_index),
        take(lineups, lineup_index),
    )

    def cost(rpm_ratio: Floats) -> Array:
        return _try(ship, mode, aim, *pairs, rpm_ratio).cost

    start = grid[grid_index]
    below, above = (grid[np.clip(grid_index + side, 0, grid.size - 1)] for side in (-1, 1))
    rpm_ratio, least = minimise(
        cost, Bracket(start, below - start, above - start), grid_cost[seeds], _GOLDEN_STEPS
    )
    # The rules of the other modes are candidates too, so that none of them is ever better.
    rules = (propeller.constant_pitch_rpm, propeller.combinator_rpm)
    by_rule = np.stack([np.fmin(rule(ship, needed, mode), high)[point_index] for rule in rules])
    for candidate, candidate_cost in zip(by_rule, cost(by_rule), strict=True):
        rpm_ratio = np.where(candidate_cost < least, candidate, rpm_ratio)
        least = np.minimum(candidate_cost, least)

    lowest = np.full(grid_cost.shape[-1], np.inf)
    np.minimum.at(lowest, point_index, least)
    winners = np.flatnonzero(least == lowest[point_index])
    winner = winners[np.unique(point_index[winners], return_index=True)[1]]
    return rpm_ratio[winner], main_engines[lineup_index[winner]]


def _lineups(
    ship: Ship, mode: Mode, aim: Aim, conditions: Conditions, needed: propeller.Duty, grid: Array
) -> tuple[_Machines, Array]:
    """All lineups as arrays in one, and the main engines of each."""
    policy = POLICIES[mode.generation]
    if not policy.uses_main_engines:  # the least power at the propeller is then the least fuel
        return _Machines(), np.zeros(1)
    counts, sets = (
        engines.engine_counts(ship, policy.generates),
        _genset_sets(ship, mode, aim, conditions, needed, grid),
    )
    generator_states = [True, False] if policy.generates else [True]
    main_engines, generator_on, genset_set = np.array(
        list(product(counts, generator_states, sets or [0]))
    ).T
    lineups = _Machines(
        main_engines=main_engines.astype(float) if len(counts) > 1 else counts[0],
        generator_on=generator_on > 0 if policy.generates else None,
        genset_set=genset_set if sets else None,
    )
    return lineups, main_engines.astype(float)


def _genset_sets(
    ship: Ship, mode: Mode, aim: Aim, conditions: Conditions, needed: propeller.Duty, grid: Array
) -> list[int]:
    """Those that may come into question; none if the rpm has no bearing on the gensets' load."""
    if mode.generation == "aux" and not ship.scrubber.fitted:
        return []
    first = np.s_[:1]
    sample = propeller.match(ship, take(needed, first), grid[:2, None])
    _, flow = dispatch(
        ship, mode, take(conditions, first), sample, aim, ship.main_engine.count, True
    )
    if np.ndim(flow.gensets.bank.power_kw) < 2:
        return []
    sets = gensets.sets_of(ship.gensets, aim.genset_hour_kg)
    most_kw = (
        np.max(conditions.electric_load_kw + spin_power_kw(ship, conditions))
        + ship.installed_power_kw * ship.scrubber.power_pct / 50 * ship.scrubber.fitted
    )
    if "motor" in POLICIES[mode.generation].needs:
        most_kw += ship.motor.power_kw * 100 / ship.motor.efficiency_pct
    found = sets.cheapest[: np.searchsorted(sets.turning_kw, most_kw) + 1].tolist()
    if ship.battery.fitted:
        reach = gensets.reach_of(ship.gensets, ship.battery)
        found += np.flatnonzero(reach.alone_kw < np.minimum(reach.helped_kw, most_kw)).tolist()
    return list(dict.fromkeys(found))


def _try(
    ship: Ship,
    mode: Mode,
    aim: Aim,
    conditions: Conditions,
    needed: propeller.Duty,
    machines: _Machines,
    rpm_ratio: Floats,
) -> _Trial:
    shaft = propeller.match(ship, needed, rpm_ratio)
    demand, flow = dispatch(ship, mode, conditions, shaft, aim, *machines)
    uses = [propeller.pitch_use(ship, shaft), *flow.uses.values()]
    if machines.main_engines is not None and anywhere(conditions.least_engines):
        uses.append(conditions.least_engines / machines.main_engines)
    if machines.generator_on is not None:
        # The shaft generator may stop only where the policy would stop it.
        generator_use = shaft_generator_use(ship, demand, flow.lineup)
        uses.append(np.logical_not(machines.generator_on) * (2 * FULL_USE - generator_use))
    weights = {"main": aim.main_per_kg, "gensets": aim.gensets_per_kg, "boiler": aim.boiler_per_kg}
    # The main engines' term comes last, as the others are often one number for all points.
    terms = [burn.mass * weights[burn.consumer] for burn in reversed(burns(ship, mode, flow))]
    hours = flow.gensets.engines * aim.genset_per_h + flow.main.running * aim.main_engine_per_h
    weighted = sum(terms, hours)
    if not aim.reserve:
        return _Trial(np.asarray(weighted), uses)
    reserve_use = flow.envelope_use * (1 / (1 - aim.reserve))
    if Limit.BARRED in flow.uses:
        reserve_use = np.maximum(reserve_use, flow.uses[Limit.BARRED] + engines.CLEAR_OF_BARRED)
    return _Trial(np.asarray(weighted), uses, reserve_use)


def _could_win(on_grid: _Trial, grid_cost: Array) -> Array:
    """Local minima on the grid beside which there may be a feasible rpm better than any seen."""
    best = grid_cost.min(axis=(0, 1))
    promising = _lowest_nearby(on_grid.fuel_kg_h) <= best * _FUEL_DIP
    for use in on_grid.uses:
        promising = promising & (_lowest_nearby(use) <= _USE_DIP)
    return (promising & (grid_cost == _lowest_nearby(grid_cost))) | (grid_cost == best)


def _lowest_nearby(values: Any) -> Any:
    """The least of each value and its two neighbours in rpm."""
    if np.ndim(values) < 3:
        return values
    lowest = values.copy()
    np.fmin(lowest[1:], values[:-1], out=lowest[1:])
    np.fmin(lowest[:-1], values[1:], out=lowest[:-1])
    return lowest
