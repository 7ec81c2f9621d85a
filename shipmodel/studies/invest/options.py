"""What each option burns in the year. Every combination goes through the plant."""

from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np

from shipmodel.modes import Mode
from shipmodel.physics.constants import Array
from shipmodel.plant.case import take
from shipmodel.plant.solve import solve
from shipmodel.plant.status import EXTRAPOLATED, Remark
from shipmodel.ships.retrofits import missing_retrofits, with_retrofits
from shipmodel.ships.ship import Ship
from shipmodel.studies.advise import fitted_modes, usable
from shipmodel.studies.invest.year import AS_ENTERED, YEAR_H, Year
from shipmodel.studies.voyage import modes_of

# The measures that an option takes. Each but today's also sails the best mode that it then has.
Option = tuple[str, ...]
TODAY: Option = ("today",)
BEST_MODE: Option = ()
# By fuel and consumer, as the rules give main engines and gensets their own methane slip.
Prices = Mapping[tuple[str, str], float]


def measures_of(ship: Ship, on_gas_today: bool) -> dict[str, str]:
    measures = {"slower": "Slower speed", **missing_retrofits(ship)}
    return measures if on_gas_today else {**measures, "gas": measures.get("gas", "Burning LNG")}


class Burn(NamedTuple):
    """A year's totals, for each change of the sea margin."""

    tonnes: dict[tuple[str, str], Array]  # by fuel, and by consumer: main or aux
    methane_t: Array
    distance_nm: Array
    extrapolated_share: float  # of the year


class _Flows(NamedTuple):
    """Over pace, change of sea margin and leg; NaN where the mode cannot be advised."""

    main_t_h: Array
    aux_t_h: Array
    methane_t_h: Array
    remarks: Array


class Options:
    """Solves every mode once. Prices then only choose among them."""

    def __init__(self, year: Year) -> None:
        self.year = year
        fuels, legs = year.ship.all_fuels, year.legs
        on_gas = all(fuels[name].gas for name in {*legs.main_fuel, *legs.aux_fuel})
        self.measures = measures_of(year.ship, on_gas)
        self._solved: dict[tuple[bool, bool, tuple[str, ...]], _Flows] = {}
        self._modes = {option: self._modes_with(option) for option in self.all}

    @property
    def all(self) -> list[Option]:
        """Fewer measures first."""
        counts = range(len(self.measures) + 1)
        return [TODAY, *(option for n in counts for option in combinations(self.measures, n))]

    @property
    def lacks_gas_engines_today(self) -> bool:
        remarks = self._flows(False, False, ()).remarks[0, AS_ENTERED]
        return bool((remarks.astype(int) & Remark.NEEDS_GAS_ENGINES).any())

    def label(self, option: Option) -> str:
        if option == TODAY:
            return "Today's practice"
        return " + ".join(self.measures[name] for name in option) or "Best mode, as fitted"

    def burn(self, option: Option, prices_usd_t: Prices | None = None) -> Burn:
        """Each leg takes the mode with the least cost at these prices. Without them it keeps today's."""
        gas, pace = "gas" in option, int("slower" in option)
        candidates = [self._flows(gas, False, ())]
        if prices_usd_t:
            candidates += [
                self._flows(gas, "envelope" in option, mode) for mode in self._modes[option]
            ]
        stacked = np.array([[values[pace] for values in flows] for flows in candidates])
        legs, hours = self.year.legs, self.year.hours[pace]
        fuels = {
            consumer: np.where(gas, "LNG", legs[f"{consumer}_fuel"].to_numpy(str))
            for consumer in ("main", "aux")
        }
        best = np.zeros(hours.shape, dtype=int)
        if prices_usd_t:
            # With a free fuel the lighter burn still wins.
            cost = sum(
                stacked[:, i] * [prices_usd_t[name, consumer] + 1e-3 for name in names]
                for i, (consumer, names) in enumerate(fuels.items())
            )
            best = np.nanargmin(cost, axis=0)
        main, aux, methane, remarks = np.take_along_axis(stacked, best[None, None], axis=0)[0]
        tonnes = {
            (str(fuel), consumer): (t_h * hours) @ (names == fuel)
            for (consumer, names), t_h in zip(fuels.items(), (main, aux), strict=True)
            for fuel in np.unique(names)
        }
        doubtful = remarks[AS_ENTERED].astype(int) & EXTRAPOLATED > 0
        at_sea = legs.speed_kn.to_numpy() > 0
        share = float(hours[AS_ENTERED] @ (doubtful & at_sea)) / YEAR_H
        return Burn(tonnes, (methane * hours).sum(axis=-1), self.year.distance_nm[pace], share)

    def _modes_with(self, option: Option) -> list[tuple[str, ...]]:
        if option == TODAY:
            return []
        ship = with_retrofits(self.year.ship, [name for name in option if name != "slower"])
        return [mode[:2] for mode in fitted_modes(ship, ship.baseline_mode)]

    def _flows(self, gas: bool, envelope: bool, choice: tuple[str, ...]) -> _Flows:
        """`choice` is a control and a generation mode, or empty for each leg's own."""
        if (key := (gas, envelope, choice)) in self._solved:
            return self._solved[key]
        # Only an option with the converter chooses sg-fc, which is not usable without it.
        fitted = ["envelope"] * envelope + ["converter"] * ("sg-fc" in choice)
        ship = with_retrofits(self.year.ship, fitted)
        legs = self.year.legs.assign(**dict(zip(Mode._fields, choice, strict=False)))
        flows = np.empty((4, *self.year.hours.shape))
        for mode, places in modes_of(
            legs.assign(main_fuel="LNG", aux_fuel="LNG") if gas else legs
        ).items():
            points = solve(ship, mode, take(self.year.conditions, np.s_[..., places]))
            main_gas, aux_gas = (ship.all_fuels[name].gas for name in mode[2:4])
            main_hc = points["main_hc_kg_h"]
            kg_h = [
                points["main_fuel_kg_h"],
                points["aux_fuel_kg_h"],
                main_gas * main_hc + aux_gas * (points["hc_kg_h"] - main_hc),
            ]
            flows[:3, ..., places] = np.where(usable(points) | (not choice), kg_h, np.nan) / 1000
            flows[3][..., places] = points["remarks"]
        self._solved[key] = _Flows(*flows)
        return self._solved[key]
