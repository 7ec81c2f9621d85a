"""For each leg and speed, the cheapest mode and fuel that the ship may use there."""

from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.modes import Mode
from shipmodel.physics.constants import Array
from shipmodel.plant.case import take
from shipmodel.plant.solve import solve
from shipmodel.studies.advise import fitted_modes, usable
from shipmodel.studies.masses import mass_flows
from shipmodel.studies.voyage import Setting, compliant_fuel, leg_conditions

OBJECTIVES = {"fuel": "fuel_t", "cost": "cost_usd", "co2": "co2e_t"}
_FIRST_SPEEDS = 48
_SPLITS_AT_A_JUMP = 7


class Samples(NamedTuple):
    """Flat arrays, one entry for each speed tried on a leg."""

    leg: Array
    speed_kn: Array
    cost_per_h: Array  # inf where no mode can be sailed
    mode: Array  # index into LegCosts.modes
    machines: Array  # changes wherever the cost may jump

    def merged(self, other: "Samples") -> "Samples":
        joined = Samples(*map(np.concatenate, zip(self, other, strict=True)))
        return take(joined, np.lexsort((joined.speed_kn, joined.leg)))


class LegCosts:
    def __init__(self, setting: Setting, legs: pd.DataFrame, objective: str) -> None:
        self._setting, self._mass = setting, OBJECTIVES[objective]
        self._conditions, self._eca = leg_conditions(setting.ship, legs), legs.eca.to_numpy()
        outside, inside = (_modes(setting, objective, eca) for eca in (False, True))
        self.modes = list(dict.fromkeys(outside + inside))
        self._allowed = np.array([[mode in outside, mode in inside] for mode in self.modes])

    def at(self, leg: Array, speed_kn: Array) -> Samples:
        conditions = take(self._conditions, leg)._replace(speed_kn=speed_kn)
        least, (best, machines) = np.full(leg.size, np.inf), np.zeros((2, leg.size), dtype=int)
        for index, mode in enumerate(self.modes):
            rows = np.flatnonzero(self._allowed[index, self._eca[leg].astype(int)])
            if not rows.size:
                continue
            points = solve(self._setting.ship, mode, take(conditions, rows))
            cost = mass_flows(points, self._setting.prices)[self._mass]
            wins = usable(points) & (cost < least[rows] * (1 - 1e-9))
            running = (
                1
                + 1000 * index
                + 20 * points["main_engines_running"].astype(int)
                + points["gensets_running"]
            )
            least[rows[wins]], best[rows[wins]], machines[rows[wins]] = (
                cost[wins],
                index,
                running[wins],
            )
        return Samples(leg, speed_kn, least, best, machines)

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


def _modes(setting: Setting, objective: str, eca: bool) -> list[Mode]:
    ship, today = setting.ship, setting.mode

    def fuels(usual: str, burns_gas: bool) -> list[str]:
        # Efficiency is the same on every fuel, so a lighter one is no saving of fuel.
        names = [usual] if objective == "fuel" else [usual, "MDF", *["LNG"] * burns_gas]
        return list(dict.fromkeys(compliant_fuel(ship, name) if eca else name for name in names))

    def may_win(mode: Mode, main_fuel: str) -> bool:
        """The last control mode is the optimal one where the pitch can change, but it ignores slip."""
        slips = objective == "co2" and ship.all_fuels[main_fuel].gas
        return slips or mode.generation == "pto" or mode.control == ship.controls[-1]

    return [
        mode._replace(main_fuel=main_fuel, aux_fuel=aux_fuel)
        for mode in fitted_modes(ship, today)
        for main_fuel, aux_fuel in product(
            fuels(today.main_fuel, ship.main_engine.gas_capable),
            fuels(today.aux_fuel, ship.gensets.gas_capable),
        )
        if may_win(mode, main_fuel)
    ]
