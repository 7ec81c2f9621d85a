"""Whether the letter that her year is heading for has changed lately."""

import datetime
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
    last = rows.time.max().normalize()
    sundays = pd.date_range(end=last - pd.Timedelta(days=1), periods=CII_IS_NEWS_WEEKS, freq="W")
    now_t_nm, found = _fuel_t_nm(rows, last), []
    for day in [*sundays, last]:
        known = rows[(rows.time.dt.normalize() <= day) & (rows.time.dt.year == last.year)]
        if known.empty:
            continue
        # Her model is fitted to her latest year. Back then it followed the year up to that day.
        ratio = _fuel_t_nm(rows, day) / now_t_nm
        try:
            rated = heading_for(ledger, year_totals(known)[-1], ratio if ratio > 0 else 1.0)
        except OutsideRuleError:
            continue
        found.append(Heading(day.date(), rated))
    return found


def _fuel_t_nm(rows: pd.DataFrame, day: pd.Timestamp) -> float:
    year = rows[rows.time.dt.normalize().between(day - _YEAR, day)]
    return float(year.fuel_t.sum() / (year.distance_nm.sum() or float("nan"))) or float("nan")


def before_the_change(found: list[Heading]) -> Heading | None:
    """The last one with another letter. A figure that only trembles on a boundary is no news."""
    others = [each for each in found if each.rated.rating != found[-1].rated.rating]
    moved_pct = [abs(each.pct_of_required - found[-1].pct_of_required) for each in others]
    return others[-1] if others and max(moved_pct) >= LEAST_CII_CHANGE_PCT else None
