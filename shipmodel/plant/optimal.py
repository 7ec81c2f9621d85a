"""The rpm and number of main engines that burn the least, by the weights of an aim.

Fuel jumps where a machine starts or stops, but is smooth in rpm while the same machines run. So
every lineup is tried on a coarse grid, each local minimum that could still win is refined by a line
search, and the best is taken.
"""

from functools import lru_cache, reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from shipmodel.modes import Mode
from shipmodel.physics.constants import (
    FULL_USE,
    Array,
    Flags,
    Floats,
    anywhere,
    either,
    everywhere,
    varies,
)
from shipmodel.physics.line_search import COST, minimise, samples_of
from shipmodel.plant import engines, gensets, propeller
from shipmodel.plant.balance import Demand, PowerFlow
from shipmodel.plant.case import Aim, Conditions, take
from shipmodel.plant.dispatch import burns, dispatch
from shipmodel.plant.policies import POLICIES, need_of_motor, shaft_generator_use
from shipmodel.plant.rotors import spin_power_kw
from shipmodel.plant.status import Limit
from shipmodel.ships.ship import Ship

_GRID_POINTS = 7
_NEIGHBOURS = np.array([[0], [-1], [1]])
# Between two grid points, fuel and the use of a limit may dip this far below both.
_FUEL_DIP, _USE_DIP = 1.02, 1.05


class _Machines(NamedTuple):
    """Those that are told to run. What is None follows the mode's policy."""

    main_engines: Floats | None = None
    generator_on: Array | None = None
    genset_set: Array | None = None
    motor_may_help: Flags = True


class _Trial(NamedTuple):
    fuel_kg_h: Array  # weighted
    uses: list[Any]  # of the limits that mostly set a lowest rpm
    lineup_uses: list[Any]  # of those within which these machines may be the ones that run
    reserve_use: Any  # above 1 where the reserve is not kept
    kink: Any  # passes 1 where the waste heat just carries the hotel load, or a motor starts

    def samples(self, rpm_ratio: Array) -> Array:
        uses = _highest(self.uses), _highest(self.lineup_uses), self.reserve_use
        return samples_of(rpm_ratio, self.fuel_kg_h, uses, self.kink)


def _highest(uses: list[Any]) -> Any:
    """The smallest go first, so that plain numbers take no pass over an array."""
    return reduce(np.maximum, sorted(uses, key=lambda use: getattr(use, "size", 1)))


def best_rpm_and_engines(
    ship: Ship, mode: Mode, conditions: Conditions, needed: propeller.Duty, aim: Aim
) -> tuple[Array, Array]:
    """Arrays, also for one point. Where nothing is feasible, it is the point nearest to being so."""
    low, high = propeller.rpm_range(ship, mode)
    grid = _grid(low, high, _corners(ship, mode, aim))[:, None, None]
    lineups, main_engines = _lineups(ship, mode, aim, conditions)
    across = take(lineups, np.s_[:, None])
    bracket, lineup_index, point_index = _brackets(
        _try(ship, mode, aim, conditions, needed, across, grid), grid, across
    )

    def sample(searches: Array, rpm_ratio: Array) -> Array:
        points, machines = point_index[searches], take(lineups, lineup_index[searches])
        trial = _try(
            ship, mode, aim, take(conditions, points), take(needed, points), machines, rpm_ratio
        )
        return trial.samples(rpm_ratio)

    candidates = _candidates(ship, mode, needed)[:, point_index]
    # A shaft generator's idle loss ends where the waste heat leaves it nothing to do.
    may_jump = POLICIES[mode.generation].generates
    rpm_ratio, winner = minimise(sample, bracket, point_index, candidates, may_jump)
    return rpm_ratio, main_engines[lineup_index[winner]]


def _candidates(ship: Ship, mode: Mode, needed: propeller.Duty) -> Array:
    """The rules of the other modes, so that none of them is ever better.

    With a motor, the fuel also has a corner where a variant's envelope ends, which no grid can hold.
    """
    rules = (propeller.constant_pitch_rpm, propeller.combinator_rpm)
    rpm_ratios = [rule(ship, needed, mode) for rule in rules]
    low, high = propeller.rpm_range(ship, mode)
    if needed.variant and POLICIES[mode.generation].boosts:
        rpm_ratios.append(np.maximum(needed.variant.lowest_rpm_ratio, low))
    return np.fmin(np.vstack(rpm_ratios), high)


def _corners(ship: Ship, mode: Mode, aim: Aim) -> tuple[float, ...]:
    """Rpm ratios at which a limit has a kink."""
    corners = engines.envelope_corners(engines.envelope_of(ship, mode.envelope))
    if barred := ship.main_engine.barred_ratios:
        clear = engines.CLEAR_OF_BARRED if aim.reserve else 0.0
        corners += [barred[0] - clear, sum(barred) / 2, barred[1] + clear]
    return tuple(corners)


@lru_cache(maxsize=256)
def _grid(low: float, high: float, corners: tuple[float, ...]) -> Array:
    even = np.linspace(low, high, _GRID_POINTS)
    return np.unique(np.round([*even, *corners, 1.0], 9).clip(low, high))


def _lineups(ship: Ship, mode: Mode, aim: Aim, conditions: Conditions) -> tuple[_Machines, Array]:
    """All lineups as arrays in one, and the main engines of each."""
    policy = POLICIES[mode.generation]
    if not policy.uses_main_engines:  # the least power at the propeller is then the least fuel
        return _Machines(), np.zeros(1)
    counts = engines.engine_counts(ship, policy.generates)
    states = [True, False] if policy.generates or policy.boosts else [True]
    sets = {on: _genset_sets(ship, mode, aim, conditions, on and policy.boosts) for on in states}
    main_engines, shaft_machine_on, genset_set = np.array(
        [(count, on, which) for count, on in product(counts, states) for which in sets[on] or [0]]
    ).T
    lineups = _Machines(
        main_engines=main_engines.astype(float) if len(counts) > 1 else counts[0],
        generator_on=shaft_machine_on > 0 if policy.generates else None,
        genset_set=genset_set if sets[True] else None,
        motor_may_help=shaft_machine_on > 0 if policy.boosts else True,
    )
    return lineups, main_engines.astype(float)


def _genset_sets(
    ship: Ship, mode: Mode, aim: Aim, conditions: Conditions, with_motor: bool
) -> list[int]:
    """Those that may come into question; none if the rpm has no bearing on the gensets' load."""
    policy = POLICIES[mode.generation]
    if not (ship.scrubs(mode.main_fuel) or policy.recovers_heat(ship) or policy.boosts):
        return []
    sets = gensets.sets_of(ship.gensets, aim.genset_hour_kg)
    most_kw = (
        np.max(conditions.electric_load_kw + spin_power_kw(ship, conditions))
        + ship.installed_power_kw * ship.scrubber.power_pct / 50 * ship.scrubber.fitted
    )
    if with_motor:
        most_kw += ship.motor.power_kw * 100 / ship.motor.efficiency_pct
    # Only waste heat and a shaft generator take load off the gensets.
    is_relieved = policy.generates or policy.recovers_heat(ship)
    least_kw = (
        0.0 if is_relieved else np.min(conditions.electric_load_kw) * ship.devices.electric_ratio
    )
    first, last = np.searchsorted(sets.turning_kw, [min(least_kw, most_kw), most_kw])
    found = sets.cheapest[first : last + 1].tolist()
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
    uses = [use for limit, use in flow.uses.items() if limit != Limit.GENSETS]
    uses.append(propeller.pitch_use(ship, shaft))
    lineup_uses = [flow.uses[Limit.GENSETS]]
    if machines.main_engines is not None and anywhere(conditions.least_engines):
        lineup_uses.append(conditions.least_engines / machines.main_engines)
    if machines.generator_on is not None and not everywhere(machines.generator_on):
        # The shaft generator may stop only where the policy would stop it.
        generator_use = shaft_generator_use(ship, demand, flow.lineup)
        lineup_uses.append(np.logical_not(machines.generator_on) * (2 * FULL_USE - generator_use))
    kink = _use_of_waste_heat(demand, flow)
    if POLICIES[mode.generation].boosts:
        # The motor, too, may stop only where the policy would stop it.
        kink = need_of_motor(ship, demand, flow.main.running, aim.reserve)
        lineup_uses.append(np.where(machines.motor_may_help, 0.0, kink))
    weights = {"main": aim.main_per_kg, "gensets": aim.gensets_per_kg, "boiler": aim.boiler_per_kg}
    # The main engines' term comes last, as the others are often one number for all points.
    terms = [burn.mass * weights[burn.consumer] for burn in reversed(burns(ship, mode, flow))]
    hours = flow.gensets.engines * aim.genset_per_h + flow.main.running * aim.main_engine_per_h
    weighted = sum(terms, hours)
    reserve_use: Floats = 0.0
    if aim.reserve:
        reserve_use = flow.envelope_use * (1 / (1 - aim.reserve))
        if Limit.BARRED in flow.uses:
            reserve_use = np.maximum(reserve_use, flow.uses[Limit.BARRED] + engines.CLEAR_OF_BARRED)
    return _Trial(np.asarray(weighted), uses, lineup_uses, reserve_use, kink)


def _use_of_waste_heat(demand: Demand, flow: PowerFlow) -> Floats | None:
    """Passes 1 where it just carries the hotel load."""
    efficiency = flow.lineup.exergy_efficiency
    return None if efficiency is None else np.divide(demand.hotel_kw, efficiency * flow.exergy_kw)


def _brackets(on_grid: _Trial, grid: Array, lineups: _Machines) -> tuple[Array, Array, Array]:
    """Those to search in, with the lineup and the point of each. The grid's axes are rpm, lineup and point."""
    samples = on_grid.samples(grid)
    is_repeat: Flags = False
    if varies(lineups.motor_may_help):
        # Where the motor has nothing to do, the lineup without it will serve.
        is_repeat = lineups.motor_may_help & (_lowest_nearby(-on_grid.kink) >= -1)
    rpm_index, lineup_index, point_index = np.nonzero(_could_win(on_grid, samples[COST], is_repeat))
    with_neighbours = np.minimum(np.maximum(rpm_index + _NEIGHBOURS, 0), grid.size - 1)
    return samples[:, with_neighbours, lineup_index, point_index], lineup_index, point_index


def _could_win(on_grid: _Trial, grid_cost: Array, is_repeat: Flags) -> Array:
    """Local minima on the grid beside which there may be a feasible rpm better than any seen."""
    best = np.asarray(either(is_repeat, np.inf, grid_cost)).min(axis=(0, 1))
    promising = _lowest_nearby(on_grid.fuel_kg_h) <= best * _FUEL_DIP
    for use in on_grid.uses + on_grid.lineup_uses:
        promising = promising & (_lowest_nearby(use) <= _USE_DIP)
    could_win = (promising & (grid_cost == _lowest_nearby(grid_cost))) | (grid_cost == best)
    return np.asarray(either(is_repeat, False, could_win))


def _lowest_nearby(values: Any) -> Any:
    """The least of each value and its two neighbours in rpm."""
    if not varies(values) or values.ndim < 3:
        return values
    lowest = values.copy()
    np.fmin(lowest[1:], values[:-1], out=lowest[1:])
    np.fmin(lowest[:-1], values[1:], out=lowest[:-1])
    return lowest
