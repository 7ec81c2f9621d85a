"""The cheapest way to keep a ship's CII out of D and E: to sail slower, to burn biofuel, or both."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.usage import Burn, Usage, fuel_mass
from shipmodel.operation.year import sail_year
from shipmodel.physics.constants import Array
from shipmodel.policy import CII_SLOWDOWNS_PCT
from shipmodel.rules import cii
from shipmodel.ships.measures import SPEED
from shipmodel.studies.fleet_plan.position import main_oil
from shipmodel.studies.invest.appraisal import freight_usd
from shipmodel.studies.invest.best_speeds import has_timetable
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.options import TODAY
from shipmodel.words import listed

_UPPER_END_OF_C = 2  # among the boundaries
_INSIDE = 0.995  # of that boundary, on which she would have a D


class Remedy(NamedTuple):
    words: str
    usd_year: float


class Levers(NamedTuple):
    """What lowers her CII beyond her free steps. Each curve starts at no change, and ends at the most."""

    slower_pct: Array
    slower_cut: Array  # as a share of her CII
    slower_usd: Array  # a year, with the freight that is lost
    distance_ratio: Array
    speed_kn: Array  # her mean under way
    fuel: str = ""
    fuel_t: float = 0.0  # in place of all her main oil
    fuel_cut: float = 0.0
    fuel_usd: float = 0.0

    def remedy(self, rated: cii.Rated) -> Remedy | None:
        """For the centre of her range. None where she needs none; its cost is NaN where none is enough."""
        if rated.rating <= "C":
            return None
        left = _INSIDE * rated.boundaries[_UPPER_END_OF_C] / rated.attained
        each_pct = np.arange(self.slower_pct[-1] + 1)
        after_slowing = 1 - np.interp(each_pct, self.slower_pct, self.slower_cut)
        # Of her oil, after slowing down, and then of that which she burns before.
        swapped = np.maximum(1 - left / after_slowing, 0) / max(self.fuel_cut, 1e-9)
        share = swapped * after_slowing * np.interp(each_pct, self.slower_pct, self.distance_ratio)
        usd = np.interp(each_pct, self.slower_pct, self.slower_usd) + share * self.fuel_usd
        if not (is_enough := swapped <= 1).any():
            return Remedy("neither speed nor biofuel is enough", math.nan)
        is_needed = np.append(True, swapped[:-1] > 0)  # she slows no further than a C takes
        best = np.where(is_enough & is_needed, usd, np.inf).argmin()
        tonnes = 10 * math.ceil(share[best] * self.fuel_t / 10)
        speed_kn = np.interp(best, self.slower_pct, self.speed_kn)
        steps = [f"sail a further {best} % slower ({speed_kn:.1f} kn)"] if best else []
        steps += [f"burn {tonnes:,} t of {self.fuel}"] if tonnes else []
        return Remedy(listed(steps), float(usd[best]))


def levers_of(case: Case) -> Levers:
    levers = _by_speed(case)
    ledger, usage = case.ledger, case.books(case.free).usage.plain()
    found = []
    for swap in ledger.swaps(oil[0].fuel) if (oil := main_oil(ledger, usage)) else ():
        burns = [
            Burn(burn.consumer, swap.fuel, burn.mass / swap.replaced_t) if burn in oil else burn
            for burn in usage.burns
        ]
        swapped = usage._replace(burns=burns)
        cut = 1 - _attained(ledger, swapped, 1) / _attained(ledger, usage, 1)
        # The FuelEU surplus that it makes may find no buyer, so that is not counted.
        after, before = (
            each.total_usd - each.fueleu_usd for each in map(ledger.account, (swapped, usage))
        )
        usd = float(after - before)
        tonnes = float(fuel_mass(oil)) / swap.replaced_t
        if cut > 0:
            found.append(levers._replace(fuel=swap.fuel, fuel_t=tonnes, fuel_cut=cut, fuel_usd=usd))
    return min(found, key=lambda each: each.fuel_usd / each.fuel_cut, default=levers)


def _by_speed(case: Case) -> Levers:
    if has_timetable(case.ship):
        return Levers(np.zeros(1), np.zeros(1), np.zeros(1), np.ones(1), np.zeros(1))
    options, ledger = case.options, case.ledger
    slower_pct = np.array([0, *CII_SLOWDOWNS_PCT])
    free_ratio = 1 - np.asarray(options.slower_pct) / 100 * (SPEED in case.free)
    pace = options.year.pace(free_ratio * (1 - slower_pct[:, None] / 100))
    usage = sail_year(options.year, options.adviser, pace, options.legs(case.free)).usage
    account = ledger.account(usage)
    attained = np.array(
        [
            _attained(ledger, usage.mapped(partial(np.take, indices=row)), distance_nm)
            for row, distance_nm in enumerate(pace.distance_nm)
        ]
    )
    today = case.books(TODAY)
    usd_nm = freight_usd(today, case.prices.earnings_usd_day)[0] / today.distance_nm
    usd = account.total_usd - usd_nm * pace.distance_nm
    cut = np.maximum.accumulate(1 - attained / attained[0])  # at some speed, her loads outweigh it
    return Levers(
        slower_pct,
        cut,
        usd - usd[0],
        pace.distance_nm / pace.distance_nm[0],
        pace.distance_nm / pace.sea_hours,
    )


def _attained(ledger: Ledger, usage: Usage, distance_nm: float) -> float:
    return cii.attained(ledger.vessel, ledger.bunkers(usage), distance_nm)
