"""What each option uses in the year. Every one goes through the plant and the adviser."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.adviser import PRUDENT, Adviser, Candidate
from shipmodel.errors import InputError
from shipmodel.ledger.usage import Usage, combined
from shipmodel.modes import STATES_ALONGSIDE, Mode
from shipmodel.physics.constants import Array
from shipmodel.plant.case import Aim, Conditions, take
from shipmodel.plant.solve import Points, solve
from shipmodel.plant.status import Remark
from shipmodel.ships.retrofits import RETROFIT_LABELS, missing_retrofits, with_retrofits
from shipmodel.ships.ship import Ship
from shipmodel.studies.advise import Advice, fitted_modes, retrofits_in_use
from shipmodel.studies.cautions import (
    keeping_engines,
    keeping_standby,
    lacks_standby,
    leans_on_assumed_envelope,
    needs_standby,
    runs_every_genset,
)
from shipmodel.studies.cleaning import is_fouled, mean_resistance_ratio
from shipmodel.studies.invest.year import AS_ENTERED, Year
from shipmodel.studies.legs import modes_of
from shipmodel.turns import TURNS

# The measures that an option takes. Each but today's also sails the best mode that it then has.
Option = tuple[str, ...]
TODAY: Option = ("today",)
BEST_MODE: Option = ()
_FUEL_MEASURES = ("genset-fuel", "gas", "scrubber")


def measures_of(ship: Ship) -> dict[str, str]:
    """Labels by name. Those that need no equipment come first."""
    free = {"genset-fuel": "Gensets on the main engine's fuel"}
    retrofits = missing_retrofits(ship)
    if "gas" not in retrofits:
        free["gas"] = "Burning LNG"
    if ship.scrubber.fitted:
        free["scrubber"] = "Burning HSFO"
    if is_fouled(ship):
        free["cleaning"] = "Hull cleaning"
    return free | {"slower": "Slower speed"} | retrofits


class YearUsage(NamedTuple):
    """A year's totals, for each change of the sea margin."""

    usage: Usage
    distance_nm: Array
    extrapolated_share: float  # of her hours under way
    extrapolated_saving_share: float  # of what its modes save
    lacks_engines: bool  # for one of the fuels
    lost_standby_hours: float  # in which every genset runs, though not in today's mode
    hours_on_assumed_envelope: float  # likewise
    hours_short_of_air: float  # likewise


class _Sailing(NamedTuple):
    """The measures that change what the propeller has to do."""

    is_slower: bool
    is_cleaned: bool


def _doubts(advice: Advice) -> Array:
    """By point: whether it is outside the data, and what it adds to each of YearUsage's hours."""
    today, speed_kn = advice.today, advice["speed_kn"]
    lacks = lacks_standby(today.ship, speed_kn, advice["gensets_running"])
    leans, leans_today = (
        leans_on_assumed_envelope(today.ship, each["shaft_rpm"], each["heaviest_load"])
        for each in (advice, today)
    )
    return np.stack(
        [
            advice.is_outside_data & (speed_kn > 0),
            lacks & ~runs_every_genset(today),
            leans & ~leans_today,
            advice.has(Remark.SHORT_OF_AIR) & ~today.has(Remark.SHORT_OF_AIR),
        ]
    )


def _saved_usd_day(advice: Advice) -> Array:
    """Against today's mode. Each candidate's day is priced already."""
    usd_day = np.stack([advice.adviser.per_day(points).total_usd for points in advice.candidates])
    chosen = np.take_along_axis(usd_day, np.maximum(advice.choice, 0)[None], axis=0)[0]
    return np.nan_to_num(usd_day[0] - chosen)


class OptionSolver:
    """Each mode is solved once. The options only choose among them."""

    def __init__(self, year: Year, adviser: Adviser) -> None:
        self.year, self.adviser = year, adviser
        prices, legs = adviser.ledger.prices, year.legs
        if unpriced := prices.unpriced(
            filter(None, [*legs.main_fuel, *legs.aux_fuel, *legs.boiler_fuel])
        ):
            raise InputError(f"{unpriced[0]} has no price. Enter it under Prices.")
        self.measures = {
            name: label
            for name, label in measures_of(year.ship).items()
            if name not in _FUEL_MEASURES or self._changes_fuel(name)
        }
        self._candidates: dict[tuple[object, ...], Candidate] = {}
        self._modes_by_fuel: dict[Option, dict[Mode, Array]] = {}
        self._cleaned: dict[_Sailing, Conditions] = {}
        self._usages: dict[tuple[Option, bool], YearUsage] = {}

    def of(self, *names: str) -> Option:
        return tuple(name for name in self.measures if name in names)

    @property
    def free_fuels(self) -> Option:
        """The changes of fuel that need no equipment."""
        return self.of(*{*_FUEL_MEASURES} - {*missing_retrofits(self.year.ship)})

    def label(self, option: Option) -> str:
        if option == TODAY:
            return "Today's practice"
        return " + ".join(self.measures[name] for name in option) or "Best mode, as fitted"

    def usage(self, option: Option, best_modes: bool = True) -> YearUsage:
        """Without `best_modes` it takes the option's speed and fuels in today's modes."""
        if option == TODAY or not best_modes:
            option, best_modes = (
                self.of(*{*_FUEL_MEASURES, "slower", "shore", "cleaning"} & {*option}),
                False,
            )
        TURNS.give_way()
        if (option, best_modes) not in self._usages:
            sailed = self._sailed(option, best_modes)
            if "shore" in option:  # only some berths give it
                share = self.adviser.ledger.prices.shore_berths_pct / 100
                without = self.usage(self.of(*{*option} - {"shore"}), best_modes).usage
                parts = (
                    sailed.usage.mapped(lambda used: share * used),
                    without.mapped(lambda used: (1 - share) * used),
                )
                sailed = sailed._replace(usage=combined(parts))
            self._usages[option, best_modes] = sailed
        return self._usages[option, best_modes]

    def _sailed(self, option: Option, best_modes: bool) -> YearUsage:
        sailing, year = _Sailing("slower" in option, "cleaning" in option), self.year
        pace = year.slower if sailing.is_slower else year.today
        retrofits = [name for name in option if name in RETROFIT_LABELS]
        ship = with_retrofits(year.ship, retrofits)
        always_used = [name for name in retrofits if name in ("scrubber", "shore")]
        usages, hours_by_doubt, lacks_engines = [], np.zeros(4), False
        saved_usd = saved_outside_usd = 0.0
        for today, places in self.modes_on(option).items():
            usual = self._candidate(today, sailing, places, always_used, as_sailed=True)
            others = [
                self._candidate(mode, sailing, places, retrofits)
                for mode in (fitted_modes(ship, today) if best_modes else ())
            ]
            if (least_engines := year.legs.least_engines.to_numpy()[places]).any():
                others = [keeping_engines(other, least_engines) for other in others]
            if (is_needed := needs_standby(year.legs, self.adviser.policy)[places]).any():
                usual, *others = keeping_standby([usual, *others], is_needed)
            choice = self.adviser.choose(usual, others)
            advice = Advice(self.adviser, [c.points for c in (usual, *others)], choice)
            hours = pace.hours[:, places]
            usages.append(advice.usage(hours).mapped(lambda amount: np.sum(amount, axis=-1)))
            remarks = advice["remarks"][AS_ENTERED].astype(int)
            doubts = _doubts(advice)[:, AS_ENTERED]
            hours_by_doubt += doubts @ hours[AS_ENTERED]
            by_leg_usd = (_saved_usd_day(advice) * hours / 24)[AS_ENTERED]
            saved_usd += by_leg_usd.sum()
            saved_outside_usd += doubts[0] @ by_leg_usd
            lacks_engines |= bool((remarks & Remark.NEEDS_GAS_ENGINES).any())
        outside_h, *machinery_h = hours_by_doubt.tolist()
        outside_share = outside_h / float(pace.entered_hours @ (pace.entered_speed_kn > 0))
        return YearUsage(
            combined(usages),
            pace.distance_nm,
            outside_share,
            saved_outside_usd / max(saved_usd, 1.0),
            lacks_engines,
            *machinery_h,
        )

    def _candidate(
        self,
        mode: Mode,
        sailing: _Sailing,
        places: Array,
        retrofits: list[str],
        as_sailed: bool = False,
    ) -> Candidate:
        used = retrofits_in_use(mode, retrofits)
        key = (mode, sailing, places.tobytes(), used, as_sailed)
        if key not in self._candidates:
            aim = self.adviser.aim(mode)
            solved_as = (mode, sailing, places.tobytes(), used, aim)
            if not (points := self.year.solved.get(solved_as)):
                points = self._solve(mode, sailing, places, used)
            if aim == Aim(reserve=PRUDENT.reserve_pct / 100) and not sailing.is_cleaned:
                self.year.solved[solved_as] = points
            self._candidates[key] = self.adviser.candidate(points, as_sailed)
        return self._candidates[key]

    def _solve(
        self, mode: Mode, sailing: _Sailing, places: Array, retrofits: tuple[str, ...]
    ) -> Points:
        conditions = self._conditions(sailing)
        if "shore" in retrofits:
            connected = np.broadcast_to(self._could_connect, np.shape(conditions.speed_kn))
            conditions = conditions._replace(shore_power=connected)
        return self.adviser.solve(
            with_retrofits(self.year.ship, retrofits), mode, take(conditions, np.s_[:, places])
        )

    @cached_property
    def _could_connect(self) -> Array:
        legs = self.year.legs
        return (legs.state.isin(STATES_ALONGSIDE) & (legs.shore_power != "no")).to_numpy(float)

    def modes_on(self, option: Option) -> dict[Mode, Array]:
        """Today's modes on the option's fuels, each with the places of its legs."""
        fuel_measures = tuple(name for name in option if name in _FUEL_MEASURES)
        if fuel_measures not in self._modes_by_fuel:
            self._modes_by_fuel[fuel_measures] = modes_of(self._legs(fuel_measures))
        return self._modes_by_fuel[fuel_measures]

    def _conditions(self, sailing: _Sailing) -> Conditions:
        conditions = (self.year.slower if sailing.is_slower else self.year.today).conditions
        if sailing.is_cleaned and sailing not in self._cleaned:
            self._cleaned[sailing] = self._with_clean_hull(conditions)
        return self._cleaned.get(sailing, conditions)

    def _with_clean_hull(self, foul: Conditions) -> Conditions:
        """Where a lighter hull would take today's mode out of its limits, the leg gains nothing."""
        year = self.year
        ratio = mean_resistance_ratio(year.ship, self.adviser.ledger.prices)
        margin_pct = (100 + np.asarray(foul.sea_margin_pct)) * ratio - 100
        lighter = foul._replace(sea_margin_pct=margin_pct)
        can = np.ones(margin_pct.shape, bool)
        for mode, places in modes_of(year.legs).items():
            can[..., places] = solve(
                year.ship, mode, take(lighter, np.s_[..., places]), detail=False
            ).feasible
        return lighter._replace(sea_margin_pct=np.where(can, margin_pct, foul.sea_margin_pct))

    def _legs(self, option: Option) -> pd.DataFrame:
        """With the fuels that the option burns.

        Stays keep their oil: many ports allow only a distillate, and no scrubber's wash water.
        """
        ship, legs = self.year.ship, self.year.legs
        if "gas" in option:
            return legs.assign(main_fuel="LNG", aux_fuel="LNG")
        under_way = legs.speed_kn > 0
        if "scrubber" in option:
            heavy = [
                name
                for name, fuel in ship.all_fuels.items()
                if fuel.is_residual and not fuel.bio_pct
            ]
            for column in ("main_fuel", "aux_fuel"):
                for_the_area = (
                    legs.eca
                    & (legs[column] == ship.distillate)
                    & (getattr(ship.baseline, column) in heavy)
                )
                changes = under_way & (legs[column].isin(heavy) | for_the_area)
                legs = legs.assign(**{column: legs[column].mask(changes, "HSFO")})
        if "genset-fuel" in option:
            burnable = [name for name in ship.all_fuels if ship.gensets_take(name)]
            changes = (
                under_way & legs.main_fuel.isin(burnable) & (~legs.eca | (legs.main_fuel == "HSFO"))
            )
            legs = legs.assign(aux_fuel=legs.aux_fuel.mask(changes, legs.main_fuel))
        return legs

    def _changes_fuel(self, measure: str) -> bool:
        fuels = ["main_fuel", "aux_fuel"]
        return bool((self._legs((measure,))[fuels] != self.year.legs[fuels]).any(axis=None))
