"""For each leg and speed, what the advised mode costs on the fuels that the ship may use there."""

from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.advice.advise import Advice, Question, advise
from shipmodel.modes import Mode
from shipmodel.operation.legs import LegDefaults, compliant_fuel, leg_conditions, leg_scopes
from shipmodel.physics.constants import Array
from shipmodel.plant.case import Conditions, take
from shipmodel.policy import PRICE_OF_RESERVE
from shipmodel.rules.scope import Scope

TOTAL_FOR = {"fuel": "fuel_t", "cost": "total_cost_usd", "co2": "co2e_t"}
FUEL_COLUMNS = ("main_fuel", "aux_fuel", "boiler_fuel")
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
    """What a leg leaves the plan to choose, and what the rules count of it. A fuel that it names is kept."""

    scope: Scope | None
    eca: bool
    main_fuel: str
    aux_fuel: str
    boiler_fuel: str


class LegCosts:
    def __init__(self, defaults: LegDefaults, legs: pd.DataFrame, entered: pd.DataFrame) -> None:
        """`legs` are the `entered` ones, completed."""
        conditions = self._conditions = leg_conditions(defaults.ship, legs)
        named = entered[list(FUEL_COLUMNS)] != ""
        if not defaults.ship.has_main_engines:
            named["main_fuel"] = named["aux_fuel"] = named.main_fuel | named.aux_fuel
        fuels = legs[list(FUEL_COLUMNS)].where(named, "").to_numpy()
        scopes = leg_scopes(defaults.ship, legs, defaults.adviser.ledger.prices.year)
        freedoms = [
            _Freedom(scope, eca, *own)
            for scope, eca, own in zip(scopes, legs.eca, fuels, strict=True)
        ]
        kinds = list(dict.fromkeys(freedoms))
        self._kind = np.array([kinds.index(freedom) for freedom in freedoms])
        self._questions = [_question(defaults, freedom, conditions) for freedom in kinds]
        self._numbers: dict[Mode, int] = {}

    @property
    def modes(self) -> list[Mode]:
        return list(self._numbers)

    def at(self, leg: Array, speed_kn: Array) -> Samples:
        conditions = take(self._conditions, leg)._replace(speed_kn=speed_kn)
        (cost, allowance), (mode, machines) = np.zeros((2, leg.size)), np.zeros((2, leg.size), int)
        for kind, question in enumerate(self._questions):
            if (rows := np.flatnonzero(self._kind[leg] == kind)).size:
                advice = advise(question._replace(conditions=take(conditions, rows)))
                numbers = [
                    self._numbers.setdefault(points.mode, len(self._numbers))
                    for points in advice.candidates
                ]
                mode[rows] = np.array(numbers)[advice.choice]
                cost[rows], allowance[rows], lineup = _weighed(advice)
                machines[rows] = (advice.choice >= 0) * (1 + 1000 * mode[rows] + lineup)
        return Samples(leg, speed_kn, cost + allowance, mode, machines, allowance)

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


def _weighed(advice: Advice) -> tuple[Array, Array, Array]:
    """An hour's cost, what steers the plan off that speed, and a number for the machines that run.

    A speed is a bad one if no mode keeps the reserve there, or if it is near a barred range.
    """
    adviser, ship = advice.question.adviser, advice.question.ship
    cost_per_h = advice.chosen(lambda points: adviser.candidate(points, as_sailed=True).score) / 24
    spent = np.clip(adviser.reserve_spent(advice.least_envelope_use), 0, 1)
    is_near_barred = np.logical_not(adviser.is_clear_of_barred(ship, advice["shaft_rpm"]))
    weight = PRICE_OF_RESERVE * (spent * (adviser.policy.reserve_pct > 0) + is_near_barred)
    lineup = 500 * is_near_barred + 20 * advice["main_engines_running"] + advice["gensets_running"]
    return (
        np.nan_to_num(cost_per_h, nan=np.inf),
        np.nan_to_num(weight * np.abs(cost_per_h)),
        np.nan_to_num(lineup).astype(int),
    )


def _question(defaults: LegDefaults, leg: _Freedom, conditions: Conditions) -> Question:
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
    today = today._replace(
        main_fuel=pairs[0][0],
        aux_fuel=pairs[0][1],
        boiler_fuel=leg.boiler_fuel or allowed(today.boiler_fuel),
    )
    return Question(ship, today, conditions, defaults.adviser.within(leg.scope), fuels=tuple(pairs))
