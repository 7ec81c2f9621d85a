"""For each leg and speed, the cheapest mode and fuel that the ship may use there."""

from itertools import chain, product
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.adviser import Candidate
from shipmodel.modes import Mode
from shipmodel.physics.constants import Array
from shipmodel.plant.case import Conditions, take
from shipmodel.plant.policies import POLICIES
from shipmodel.plant.solve import Points
from shipmodel.studies.advise import fitted_modes
from shipmodel.studies.cautions import keeping_engines, keeping_standby, needs_standby
from shipmodel.studies.legs import LegDefaults, compliant_fuel, leg_conditions

MEASURES = {"fuel": "fuel_t", "cost": "total_cost_usd", "co2": "co2e_t"}
FUEL_COLUMNS = ("main_fuel", "aux_fuel", "boiler_fuel")
# A point of the reserve weighs as this many per cent of cost, so that only the clock spends it.
_PRICE_OF_RESERVE = 10
_FIRST_SPEEDS = 48
_SPLITS_AT_A_JUMP = 7


class Samples(NamedTuple):
    """Flat arrays, one entry for each speed tried on a leg."""

    leg: Array
    speed_kn: Array
    cost_per_h: Array  # inf where no mode can be sailed
    mode: Array  # index into LegCosts.modes
    machines: Array  # changes wherever the cost may jump
    allowance_per_h: Array  # the part of the cost that is not in the ledger

    def merged(self, other: "Samples") -> "Samples":
        joined = Samples(*map(np.concatenate, zip(self, other, strict=True)))
        return take(joined, np.lexsort((joined.speed_kn, joined.leg)))


class _Freedom(NamedTuple):
    """What a leg leaves the plan to choose. A fuel that it names is kept."""

    eca: bool
    main_fuel: str
    aux_fuel: str
    boiler_fuel: str


class LegCosts:
    def __init__(self, defaults: LegDefaults, legs: pd.DataFrame, entered: pd.DataFrame) -> None:
        """`legs` are the `entered` ones, completed."""
        self._ship, self._adviser = defaults.ship, defaults.adviser
        self._conditions = leg_conditions(defaults.ship, legs)
        self._needs_standby = needs_standby(legs, defaults.policy)
        named = entered[list(FUEL_COLUMNS)] != ""
        if not defaults.ship.has_main_engines:
            named["main_fuel"] = named["aux_fuel"] = named.main_fuel | named.aux_fuel
        fuels = legs[list(FUEL_COLUMNS)].where(named, "").to_numpy()
        freedoms = [_Freedom(eca, *own) for eca, own in zip(legs.eca, fuels, strict=True)]
        kinds = list(dict.fromkeys(freedoms))
        self._kind = np.array([kinds.index(freedom) for freedom in freedoms])
        self._offered = [_modes(defaults, freedom) for freedom in kinds]
        self.modes = list(dict.fromkeys(chain.from_iterable(self._offered)))

    def at(self, leg: Array, speed_kn: Array) -> Samples:
        conditions = take(self._conditions, leg)._replace(speed_kn=speed_kn)
        least, (best, machines) = np.full(leg.size, np.inf), np.zeros((2, leg.size), dtype=int)
        allowance = np.zeros(leg.size)
        for kind, modes in enumerate(self._offered):
            if not (rows := np.flatnonzero(self._kind[leg] == kind)).size:
                continue
            candidates = [
                self._candidate(mode, take(conditions, rows), mode is modes[0]) for mode in modes
            ]
            candidates = keeping_standby(candidates, self._needs_standby[leg[rows]])
            # Where today's mode eats into the reserve, a dearer one that keeps it may be the better.
            today = candidates[0]
            today = today._replace(score=today.score + 24 * self._allowance_per_h(*today))
            choice = self._adviser.choose(today, candidates[1:])
            for place, (points, score) in enumerate(candidates):
                wins, index = choice == place, self.modes.index(points.mode)
                running = (
                    20 * points["main_engines_running"].astype(int) + points["gensets_running"]
                )
                least[rows[wins]], best[rows[wins]] = score[wins] / 24, index
                machines[rows[wins]] = 1 + 1000 * index + running[wins]
                allowance[rows[wins]] = self._allowance_per_h(points, score)[wins]
        return Samples(leg, speed_kn, least + allowance, best, machines, allowance)

    def _allowance_per_h(self, points: Points, score: Array) -> Array:
        """For eating into the reserve."""
        reserve = self._adviser.policy.reserve_pct / 100
        eaten = np.fmax(points["envelope_use"] - (1 - reserve), 0) * (reserve > 0)
        cost_per_h = np.abs(np.nan_to_num(score, posinf=0)) / 24
        return _PRICE_OF_RESERVE * eaten * cost_per_h

    def _candidate(self, mode: Mode, conditions: Conditions, as_sailed: bool) -> Candidate:
        points = self._adviser.solve(self._ship, mode, conditions)
        # A plan is free to choose its speed, so even today's mode keeps clear.
        is_clear = self._adviser.is_clear_of_barred(self._ship, points["shaft_rpm"])
        score = np.where(is_clear, self._adviser.candidate(points, as_sailed).score, np.inf)
        return keeping_engines(Candidate(points, score), conditions.least_engines)

    def between(self, low_kn: Array, high_kn: Array) -> Samples:
        """Each leg's whole range of speed, sampled closely wherever the cost jumps or ends."""
        speed_kn = np.linspace(low_kn, high_kn, _FIRST_SPEEDS, axis=1)
        samples = self.at(np.repeat(np.arange(low_kn.size), _FIRST_SPEEDS), speed_kn.ravel())
        for _ in range(3):
            jump = np.flatnonzero((np.diff(samples.machines) != 0) & (np.diff(samples.leg) == 0))
            inside_kn = np.linspace(
                samples.speed_kn[jump], samples.speed_kn[jump + 1], _SPLITS_AT_A_JUMP + 2, axis=1
            )
            samples = samples.merged(
                self.at(np.repeat(samples.leg[jump], _SPLITS_AT_A_JUMP), inside_kn[:, 1:-1].ravel())
            )
        return samples


def _modes(defaults: LegDefaults, leg: _Freedom) -> list[Mode]:
    """Today's mode first."""
    ship, today, prices = defaults.ship, defaults.mode, defaults.adviser.ledger.prices

    def allowed(name: str) -> str:
        return compliant_fuel(ship, name) if leg.eca else name

    def fuels(usual: str, burns_gas: bool, named: str) -> list[str]:
        if named:
            return [named]
        others = [ship.distillate]
        others += ["LNG"] if burns_gas else []
        others += ["HSFO"] if ship.scrubber.fitted and ship.all_fuels[usual].is_residual else []
        # Efficiency is the same on every fuel, so a lighter one is no saving of fuel.
        others = [] if defaults.policy.objective == "fuel" else others
        return list(
            dict.fromkeys(map(allowed, [usual, *(n for n in others if not prices.unpriced([n]))]))
        )

    aux_fuels = fuels(today.aux_fuel, ship.gensets.gas_capable, leg.aux_fuel)
    pairs = list(zip(aux_fuels, aux_fuels, strict=True))
    if ship.has_main_engines:
        pairs = list(
            product(fuels(today.main_fuel, ship.main_engine.gas_capable, leg.main_fuel), aux_fuels)
        )
    today = today._replace(boiler_fuel=leg.boiler_fuel or allowed(today.boiler_fuel))
    # The last control mode is the optimal one where the pitch can change, and no other beats it.
    modes = [
        mode._replace(main_fuel=main_fuel, aux_fuel=aux_fuel)
        for mode in fitted_modes(ship, today)
        for main_fuel, aux_fuel in pairs
        if POLICIES[mode.generation].needs_rated_rpm or mode.control == ship.controls[-1]
    ]
    usual = today._replace(main_fuel=pairs[0][0], aux_fuel=pairs[0][1])
    return list(dict.fromkeys([usual, *modes]))
