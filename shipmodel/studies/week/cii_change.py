"""Whether the letter that her year is heading for has changed lately."""

import datetime
import math
from typing import NamedTuple

import pandas as pd

from shipmodel.ledger.accounts import Ledger
from shipmodel.operation.profile import has_profile
from shipmodel.policy import CII_IS_NEWS_WEEKS, LEAST_CII_CHANGE_PCT
from shipmodel.rules.cii import Rated
from shipmodel.rules.common import OutsideRuleError
from shipmodel.studies.performance.years import heading_for, year_totals

_YEAR = pd.Timedelta(days=365)


class Heading(NamedTuple):
    date: datetime.date
    rated: Rated

    @property
    def pct_of_required(self) -> float:
        return 100 * self.rated.attained / self.rated.required


def headings(ledger: Ledger, rows: pd.DataFrame) -> list[Heading]:
    """As it stood on each of the last Sundays of this year, and at her last report."""
    if not has_profile(ledger.ship):
        return []
    days = rows.time.dt.normalize()
    last, sailed = days.max(), rows[["fuel_t", "distance_nm"]]
    sundays = pd.date_range(end=last - pd.Timedelta(days=1), periods=CII_IS_NEWS_WEEKS, freq="W")

    def fuel_t_nm(day: pd.Timestamp) -> float:
        fuel_t, distance_nm = sailed[days.between(day - _YEAR, day)].sum()
        return float(fuel_t / (distance_nm or math.nan)) or math.nan

    this_year, now_t_nm, found = rows[days.dt.year == last.year], fuel_t_nm(last), []
    for day in [*sundays, last]:
        known = this_year[this_year.time < day + pd.Timedelta(days=1)]
        if known.empty:
            continue
        # Her model is fitted to her latest year. Back then it followed the year up to that day.
        ratio = fuel_t_nm(day) / now_t_nm
        try:
            rated = heading_for(ledger, year_totals(known)[-1], ratio if ratio > 0 else 1.0)
        except OutsideRuleError:
            continue
        found.append(Heading(day.date(), rated))
    return found


def before_the_change(found: list[Heading]) -> Heading | None:
    """The last one with another letter. A figure that only trembles on a boundary is no news."""
    others = [each for each in found if each.rated.rating != found[-1].rated.rating]
    moved_pct = [abs(each.pct_of_required - found[-1].pct_of_required) for each in others]
    return others[-1] if others and max(moved_pct) >= LEAST_CII_CHANGE_PCT else None
