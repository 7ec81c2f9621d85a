"""Reports whose distance or fuel cannot be, or whose fuel is missing. Each would falsify her CII."""

from typing import NamedTuple

import pandas as pd

_WHOLE_REPORT_H, _UNDER_WAY_KN, _FEWEST_REPORTS = 12, 5, 10
_TOO_FAST = 2.5  # times her usual speed
_TOO_LITTLE, _CATCHES_UP = 0.3, 1.8  # times her usual fuel for a mile
_TOO_MUCH = 3  # times her fuel for an hour of a hard day
_FEWEST_WITH_FUEL = 0.55  # below this share, she reports her fuel less often than her miles


class Mended(NamedTuple):
    distance_nm: pd.Series
    is_mistyped: pd.Series
    unreported_t: pd.Series
    overstated_t: pd.Series


def mended(rows: pd.DataFrame) -> Mended:
    """With her usual speed for an impossible distance, and her usual fuel a mile where that is missing."""
    hours = rows.period_hours.fillna(rows.hours).where(rows.hours > 0)
    run_kn = rows.distance_nm / hours
    at_sea = (hours >= _WHOLE_REPORT_H) & (run_kn >= _UNDER_WAY_KN)
    nothing = pd.Series(0.0, rows.index)
    if at_sea.sum() < _FEWEST_REPORTS:
        return Mended(rows.distance_nm, nothing > 0, nothing, nothing)
    usual_kn = run_kn[at_sea].median()
    usual_t_nm = (rows.fuel_t / rows.distance_nm)[
        at_sea & (rows.main_fuel_t.fillna(rows.fuel_t) > 0)
    ].median()
    lacks_fuel = ~(rows.fuel_t > _TOO_LITTLE * usual_t_nm * rows.distance_nm)
    # Where the fuel bears the distance out, it is the hours that are wrong.
    is_mistyped = (
        at_sea
        & (run_kn > _TOO_FAST * usual_kn)
        & ~(rows.fuel_t > 0.5 * usual_t_nm * rows.distance_nm)
    )
    distance_nm = rows.distance_nm.mask(is_mistyped, usual_kn * rows.hours)
    lacks_fuel &= at_sea & ~is_mistyped & ~(rows.main_fuel_t > 0)
    next_t = rows.fuel_t.mask(lacks_fuel).bfill()
    lacks_fuel &= ~(next_t > _CATCHES_UP * usual_t_nm * usual_kn * hours[at_sea].median())
    if (at_sea & ~lacks_fuel).sum() < _FEWEST_WITH_FUEL * at_sea.sum():
        return Mended(distance_nm, is_mistyped, nothing, nothing)
    missing_t = usual_t_nm * distance_nm - rows.fuel_t.fillna(0)
    hard_t_h = (rows.fuel_t / hours)[at_sea].quantile(0.9)
    # A report may make up for earlier ones, or have wrong hours.
    follows_one = (rows.main_fuel_t.fillna(rows.fuel_t).shift() > 0) | (rows.hours.shift() == 0)
    follows_one &= rows.time.diff() < pd.to_timedelta(1.5 * hours, "h")
    is_too_much = at_sea & follows_one & (rows.fuel_t > _TOO_MUCH * hard_t_h * hours)
    is_too_much &= rows.fuel_t > _TOO_MUCH * usual_t_nm * rows.distance_nm
    overstated_t = -missing_t.where(is_too_much).fillna(0) + _too_much_in_port_t(rows, hard_t_h)
    return Mended(distance_nm, is_mistyped, missing_t.where(lacks_fuel).fillna(0), overstated_t)


def _too_much_in_port_t(rows: pd.DataFrame, hard_t_h: float) -> pd.Series:
    """Over her usual fuel there, on a report with far more than at sea or on any other day in port."""
    by_clock_h = rows.time.diff().dt.total_seconds() / 3600
    hours = rows.period_hours.fillna(by_clock_h).clip(lower=24)
    t_h = (rows.fuel_t / hours).where(~(rows.hours > 0) & (rows.fuel_t > 0))
    is_too_much = t_h > _TOO_MUCH * max(hard_t_h, t_h.quantile(0.9))
    return (rows.fuel_t - t_h.median() * hours).where(is_too_much, 0)
