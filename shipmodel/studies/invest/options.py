"""What each option uses in the year. Every one goes through the plant and the adviser."""

import math
from collections import Counter
from functools import cached_property, reduce

import numpy as np
import pandas as pd

from shipmodel.advice.adviser import Adviser
from shipmodel.advice.caveats import Note
from shipmodel.errors import InputError
from shipmodel.ledger.usage import Usage, combined
from shipmodel.operation.year import Pace, SailedYear, Year, sail_year
from shipmodel.physics.constants import Array, Floats
from shipmodel.ships.measures import (
    MEASURES,
    SPEED,
    free_measures,
    missing_retrofits,
    used_in,
    with_retrofits,
)
from shipmodel.ships.ship import Ship

# The measures that an option takes. Each but today's also sails the best mode that it then has.
Option = tuple[str, ...]
TODAY: Option = ("today",)
BEST_MODE: Option = ()
# The plant is solved at these changes of the sea margin, and samples fall between them. The usual
# P10 and P90 are among them, because fuel jumps where an engine starts.
MARGIN_CHANGES_PCT = np.array([-20.0, -14, -8, -4, 0, 4, 8, 14, 20])
AS_ENTERED = 4
_NEARLY_ALWAYS = 0.95


class OptionSolver:
    """Each mode is solved once. The options only choose among them."""

    def __init__(self, year: Year, adviser: Adviser, slower_pct: Floats = 0.0) -> None:
        """`slower_pct` is the change of speed, for all legs or for each. A minus is faster."""
        self.year, self.adviser, self.slower_pct = year, adviser, slower_pct
        prices, legs = adviser.ledger.prices, year.legs
        if unpriced := prices.unpriced(
            filter(None, [*legs.main_fuel, *legs.aux_fuel, *legs.boiler_fuel])
        ):
            raise InputError(f"{unpriced[0]} has no price. Enter it under Prices.")
        self.retrofits = missing_retrofits(year.ship)
        free = {name: label for name, label in free_measures(year.ship).items() if self._acts(name)}
        self.measures = free | self.retrofits
        self._sailed: dict[tuple[Option, bool], SailedYear] = {}
        self._fuel_ratios: dict[Option, Array] = {}
        self._paces: dict[Option, Pace] = {}

    def of(self, *names: str) -> Option:
        return tuple(name for name in self.measures if name in names)

    def without(self, option: Option, *names: str) -> Option:
        return tuple(name for name in option if name not in names)

    def label(self, option: Option) -> str:
        if option == TODAY:
            return "Today's practice"
        return " + ".join(self.measures[name] for name in option) or "Best mode, as fitted"

    def sailed(self, option: Option, best_modes: bool = True) -> SailedYear:
        """Without `best_modes` it takes the option's speeds and fuels in today's modes."""
        if option == TODAY:
            option, best_modes = (), False
        retrofits = [name for name in option if name in self.retrofits]
        in_every_mode = used_in("", retrofits)
        in_some_modes = self.without(tuple(retrofits), *in_every_mode)
        option = option if best_modes else self.without(option, *in_some_modes)
        if (option, best_modes) not in self._sailed:
            self._sailed[option, best_modes] = sail_year(
                self.year,
                self.adviser,
                self.pace(option),
                self.legs(option),
                self.refitted(in_every_mode),
                retrofits=in_some_modes,
                keeps_today=not best_modes,
            )
        return self._sailed[option, best_modes]

    def refitted(self, option: Option) -> Ship:
        names = [name for name in option if name in self.retrofits]
        return with_retrofits(self.year.ship, names, self.adviser.ledger.prices.offers)

    def usage(self, option: Option, best_modes: bool = True) -> Usage:
        """For each of MARGIN_CHANGES_PCT. What serves only a share of the time saves that share."""
        whole = self.sailed(option, best_modes).usage
        for name in self.of(*option):
            if time_share := MEASURES[name].time_share:
                share = time_share(self.adviser.ledger.prices.value)
                without = self.usage(self.without(option, name), best_modes)
                return combined([whole.times(share), without.times(1 - share)])
        return whole

    def fuel_ratios(self, option: Option) -> Array:
        """Of each plausible ship, over the likely year."""
        if option not in self._fuel_ratios:
            self._fuel_ratios[option] = self.sailed(option).fuel_ratios(AS_ENTERED)
        return self._fuel_ratios[option]

    def notes(self, option: Option) -> list[Note]:
        return self.sailed(option).notes(AS_ENTERED)

    def legs(self, option: Option) -> pd.DataFrame:
        """The same object for the same changes, by which the year finds what it has solved."""
        year = self.year
        changes = [each.legs for name, each in MEASURES.items() if name in option and each.legs]

        def changed() -> pd.DataFrame:
            return reduce(lambda legs, change: change(year.ship, legs), changes, year.legs)

        return year.remembered(("legs", *changes), changed)

    def pace(self, option: Option) -> Pace:
        year, terms = self.year, self.adviser.ledger.prices.value
        ratios = {
            name: ratio for name in self.of(*option) if (ratio := MEASURES[name].resistance_ratio)
        }
        key = self.of(*ratios, *{SPEED} & {*option})
        if key not in self._paces and ratios:
            product = math.prod(ratio(year.ship, terms) for ratio in ratios.values())
            self._paces[key] = year.with_resistance(self.pace(self.without(key, *ratios)), product)
        elif key not in self._paces:
            speed_ratio = 1 - self.slower_pct / 100 if key else 1.0
            self._paces[key] = year.pace(speed_ratio, MARGIN_CHANGES_PCT[:, None])
        return self._paces[key]

    def mode_in_words(self, option: Option = BEST_MODE) -> str:
        """The other mode that she is to sail longest, such as "optimal rpm with gensets at some speeds"."""
        sailed, hours_by_mode = self.sailed(option), Counter[str]()
        hours = (sailed.pace.hours * (sailed.pace.speed_kn > 0))[AS_ENTERED]
        for advice, places in sailed.advices:
            for choice, points in enumerate(advice.candidates[1:], 1):
                is_taken = advice.choice[AS_ENTERED] == choice
                hours_by_mode[points.mode.phrase] += hours[places] @ is_taken
        if not (changes := (+hours_by_mode).most_common(1)):
            return self.year.ship.baseline_mode.phrase
        phrase, mode_h = changes[0]
        return phrase if mode_h > _NEARLY_ALWAYS * hours.sum() else f"{phrase} at some speeds"

    @cached_property
    def speed_change_in_words(self) -> str:
        """Such as "up to 10 % slower (from 12.1 to 11.2 kn, in 40 % of her time at sea)"."""
        today, changed = self.pace(()), self.pace((SPEED,))
        today_kn, changed_kn = today.speed_kn[AS_ENTERED], changed.speed_kn[AS_ENTERED]
        hours, changes = today.hours[AS_ENTERED] * (today_kn > 0), changed_kn != today_kn
        shares_pct = np.abs(np.broadcast_to(self.slower_pct, hours.shape))
        way = "faster" if np.any(np.less(self.slower_pct, 0)) else "slower"
        if not hours @ changes:
            return f"{shares_pct.max():g} % {way}"
        before_kn, after_kn = (
            np.average(kn, weights=hours * changes) for kn in (today_kn, changed_kn)
        )
        time_pct = 100 * (hours @ changes) / hours.sum()
        when = f", in {time_pct:.0f} % of her time at sea" if time_pct < 99.5 else ""
        varies = np.ptp(100 * changed_kn[changes] / today_kn[changes]) > 0.5
        most = f"{'up to ' if varies else ''}{shares_pct[changes].max():g} % {way}"
        return f"{most} (from {before_kn:.1f} to {after_kn:.1f} kn{when})"

    def _acts(self, name: str) -> bool:
        """A free change of her legs may be made already."""
        year, changes_legs = self.year, bool(MEASURES[name].legs)
        return not changes_legs or year.remembered(
            ("acts", name), lambda: not self.legs((name,)).equals(year.legs)
        )
