"""Hours, distances and fuel that cannot be, and what is counted in their place.

A figure is changed only where a physical bound or the report's other cells contradict it. One that
is merely unlike her other reports is doubtful, and counts as it was sent.
"""

from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.physics.constants import Array, Floats
from shipmodel.reports.cells import CONSUMERS, Cells, fuel_cells, rate_cell
from shipmodel.reports.doubts import Doubts, Fault
from shipmodel.reports.fuel_sums import ROUNDING_T, carried_totals, parts_of
from shipmodel.reports.gaps import (
    added,
    carried_back,
    carried_on,
    filled,
    following,
    inner_tenths,
    is_given,
    median,
    only,
    positive,
    previous,
)

_WHOLE_REPORT_H, _UNDER_WAY_KN = 12, 5
_FEWEST_AT_SEA, _FEWEST_PEERS = 10, 5
_TOO_FAST = 2.5  # times her usual speed
_FAR_OUT, _FAR_OUT_FOR_SERVICES = 3, 4  # times the edge of what is usual
_NEARLY_USUAL = 1.3
_MOST_SLIPS, _MOST_SHARE_OF_SLIPS, _MOST_SHARE_IMPOSSIBLE = 3, 0.05, 0.1
_GALE_BFT = 7  # from here on, the weather may explain any speed
# What she can burn, in hard hours at sea: under way; between two short runs; and with no run at all,
# where the hours and the distance may be what is wrong.
_MOST_AT_SEA, _MOST_BETWEEN_RUNS, _MOST_AT_REST = 2.5, 0.2, 1.5
_MUCH_WITHOUT_A_RUN = 0.1  # of a hard hour at sea
_MOST_GENSET_LOAD, _SMALLEST_GENSETS = 6, 0.4  # times their high load; of a hard hour at sea
_TOO_LITTLE, _CATCHES_UP = 0.3, 1.8  # times her usual fuel for a mile
_FEWEST_WITH_FUEL = 0.55  # below this share, she reports her fuel less often than her miles
_SLIPPED = "The decimal point seems to have slipped"
_MIXED = 0  # the group of reports that are partly at sea


class Rows(SimpleNamespace):
    """The columns of `Reports.rows` as arrays, while they are worked out."""


class Band(NamedTuple):
    """What is usual for each report: the tenth, the median and the ninth tenth of its like."""

    low: Floats  # each is one number where all reports are alike
    usual: Floats
    high: Floats

    @classmethod
    def of(cls, values: Array) -> "Band":
        low, high = inner_tenths(values)
        return cls(low, median(values), high)

    def times(self, factor: Array) -> "Band":
        return Band(*(edge * factor for edge in self))

    def holds(self, values: Array, margin: float = _NEARLY_USUAL) -> Array:
        return (values >= self.low / margin) & (values <= self.high * margin)

    def decimal_factor(self, values: Array) -> Array:
        """The power of ten that makes each value usual, or NaN."""
        factor = _nearest_power(values, self.usual)
        return only(factor, self.holds(values * factor))

    def where(self, kept: Array, other: "Band") -> "Band":
        return Band(*(np.where(kept, own, its) for own, its in zip(self, other, strict=True)))


def _nearest_power(values: Array, aim: Floats) -> Array:
    """The power of ten that brings each value nearest to its aim; NaN where that is 1."""
    ratio = values / aim
    factor = 10.0 ** -np.round(np.log10(only(ratio, np.isfinite(ratio) & (ratio > 0))))
    return only(factor, factor != 1)


def mend_hours(rows: Rows, doubts: Doubts) -> None:
    """The odd report with far more hours than lie between it and either neighbour."""
    room_h = np.maximum(np.fmax(rows.clock_h, following(rows.clock_h)), 24)
    is_long = rows.hours > 2 * room_h
    if is_long.sum() <= _MOST_SHARE_IMPOSSIBLE * is_long.size:
        day_h, reason = np.minimum(rows.clock_h, 24), "The dates leave no room for so many hours"
        for name in ("hours", "period_hours"):
            hours = getattr(rows, name)
            wrong = doubts.add(is_long & (hours > 2 * room_h), Fault.MISTYPED, name, reason, day_h)
            setattr(rows, name, np.where(wrong, day_h, hours))


def _days_at_sea(rows: Rows) -> Array:
    hours = only(filled(rows.period_hours, rows.hours), rows.hours > 0)
    return (hours >= _WHOLE_REPORT_H) & (rows.distance_nm / hours >= _UNDER_WAY_KN)


def mend_run(rows: Rows, fuel: Cells, doubts: Doubts) -> None:
    """Where distance and hours give a speed that cannot be, the fuel tells which of them is wrong."""
    at_sea, fuel_t = _days_at_sea(rows), fuel.all_fuel_t()
    if at_sea.sum() < _FEWEST_AT_SEA:
        return
    hours = positive(rows.hours)
    run_kn = rows.distance_nm / hours
    speeds, burning = Band.of(run_kn[at_sea]), at_sea & (fuel_t > 0)
    usual_t_nm = median((fuel_t / rows.distance_nm)[burning])
    low_t_h = np.quantile((fuel_t / hours)[burning], 0.1) if burning.any() else np.nan
    is_fast = (run_kn > _TOO_FAST * speeds.usual) & (rows.distance_nm > 2 * speeds.usual)
    fits_distance = fuel_t > 0.5 * usual_t_nm * rows.distance_nm
    fits_hours = (fuel_t > 0.7 * low_t_h * hours) & (hours >= _WHOLE_REPORT_H)

    likely_h = (rows.distance_nm / speeds.usual).round(1)
    by_clock = rows.clock_h / likely_h
    likely_h = np.where((by_clock >= 0.7) & (by_clock <= 1.4), rows.clock_h, likely_h)
    reason = "Too few hours for the distance and the fuel"
    wrong = doubts.add(is_fast & fits_distance, Fault.MISTYPED, "hours", reason, likely_h)
    rows.hours = np.where(wrong, likely_h, rows.hours)

    factor = speeds.decimal_factor(run_kn)
    is_short = (factor > 1) & fits_hours & ~(rows.speed_ground_kn < _UNDER_WAY_KN)
    is_short &= np.isnan(rows.period_hours) | (fuel.tonnes("main_fuel") > 0.5 * fuel_t)
    is_short &= ~previous(is_short, False) & ~following(is_short, False)
    # She may have been hove to, unless the wind or another figure of her run rules that out.
    logged_kn = filled(rows.speed_ground_kn, rows.speed_water_kn, rows.distance_water_nm / hours)
    has_run = (logged_kn >= _UNDER_WAY_KN) | (np.isnan(logged_kn) & (rows.beaufort < _GALE_BFT))
    likely_nm = filled((rows.distance_nm * factor).round(6), (speeds.usual * hours).round())
    reason = "This distance does not fit the hours and the fuel"
    wrong = (is_fast & ~fits_distance & (hours >= _WHOLE_REPORT_H)) | (is_short & has_run)
    wrong = doubts.add(wrong, Fault.MISTYPED, "distance_nm", reason, likely_nm)
    reason = "Very short for the hours and the fuel"
    doubts.add(is_short & ~has_run, Fault.NONE, "distance_nm", reason, suggested=likely_nm)
    rows.distance_nm = np.where(wrong, likely_nm, rows.distance_nm)


def at_her_speed(rate: Array, rows: Rows, is_steady: Array) -> Band | None:
    """The usual rate of fuel at each report's speed, by a line that outliers do not move."""
    log_kn, log_rate = np.log(positive(rows.speed_kn)), np.log(positive(rate))
    sample = np.flatnonzero(is_steady & is_given(log_kn) & is_given(log_rate))
    if sample.size < _FEWEST_AT_SEA:
        return None
    few, slope = sample[:: sample.size // 300 + 1], 0.0
    if np.ptp(log_kn[few]) > 0.05:
        from scipy.stats import siegelslopes  # slow to load, and most processes read no reports

        slope = np.clip(siegelslopes(log_rate[few], log_kn[few]).slope, 0, 3.5)
    return Band.of(np.exp(log_rate - slope * log_kn)[sample]).times(np.exp(slope * log_kn))


class Yardstick(NamedTuple):
    """What one consumer's fuel is held against. Rates are tonnes for each hour of `span_h`."""

    span_h: Array
    like: Array  # the number of the group of reports that each is compared with
    band: Band
    by_speed: Array  # where the band is that of the report's speed
    hard_t_h: Array  # all her fuel in a hard hour at sea, or more at a higher speed
    most_t_h: Array  # what it cannot exceed
    owed_t: Array  # what earlier reports left out


def mend_fuel(rows: Rows, fuel: Cells, doubts: Doubts) -> None:
    is_steady = (rows.activity == "sea") & (doubts.faults == 0)
    _, hard_t_h = inner_tenths((fuel.all_fuel_t() / rows.hours)[is_steady])
    if is_steady.sum() < _FEWEST_AT_SEA or not hard_t_h > 0:
        return
    reported = Cells(fuel, fuel.count)
    for role in CONSUMERS:
        if not fuel_cells(fuel, role):
            continue
        if role == "total_fuel":  # a total that was added up holds the consumers' slips
            fuel.update(carried_totals(reported, fuel))
        stick = _yardstick(role, rows, fuel.tonnes(role), is_steady, hard_t_h)
        _mend_consumer(role, rows, fuel, stick, doubts)
    if totals := fuel_cells(fuel, "total_fuel"):
        is_apart = np.abs(_unexplained_t(rows, fuel)) > np.fmax(0.1 * fuel.all_fuel_t(), 1)
        is_apart = _is_rare(is_apart & (doubts.faults == 0), rows.at_rest.astype(int))
        largest = np.argmax([filled(fuel[name], 0) for name in totals], axis=0)
        for place, name in enumerate(totals):
            reason = "It is not the sum of the consumers"
            doubts.add(is_apart & (largest == place), Fault.NONE, name, reason)


def _unexplained_t(rows: Rows, fuel: Cells) -> Array:
    """By how much the total exceeds its consumers, beyond what it usually does."""
    parts = {name for total in fuel_cells(fuel, "total_fuel") for name in parts_of(total, fuel)}
    rest_t = fuel.tonnes("total_fuel") - added((fuel[name] for name in sorted(parts)), fuel.count)
    if fuel_cells(fuel, "main_fuel"):
        rest_t = only(rest_t, rows.at_rest | is_given(fuel.tonnes("main_fuel")))
    usual_t = np.where(rows.at_rest, median(rest_t[rows.at_rest]), median(rest_t[~rows.at_rest]))
    return rest_t - usual_t


def _yardstick(
    role: str, rows: Rows, amount_t: Array, is_steady: Array, hard_t_h: float
) -> Yardstick:
    usual_h = median(filled(rows.period_hours, rows.hours)[is_steady])
    span_h = np.fmax(filled(rows.period_h, rows.hours, 0), usual_h)
    is_whole = (rows.activity == "sea") & (rows.hours >= 0.9 * span_h)
    by_speed = is_steady & (is_whole | (role == "main_fuel"))
    span_h = np.where(by_speed, rows.hours, span_h)
    rate = amount_t / span_h
    like = np.where(is_whole | rows.at_rest, pd.factorize(rows.activity)[0] + 1, _MIXED)
    speeds = Band.of(rows.speed_kn[is_steady])
    hard = hard_t_h * filled(rows.speed_kn / speeds.high, 1).clip(1, _TOO_FAST) ** 3
    band, most_t_h = _among_its_like(rate, like, _MUCH_WITHOUT_A_RUN * hard), _MOST_AT_SEA * hard
    owed_t_h = band.high

    if role == "aux_fuel":
        plant_t_h = max(_MOST_GENSET_LOAD * np.max(band.high), _SMALLEST_GENSETS * hard_t_h)
        most_t_h = np.minimum(most_t_h, plant_t_h)
    if role == "main_fuel":  # it burns next to nothing while she lies still
        run = np.fmin(np.fmax(rows.hours, rows.distance_nm / speeds.usual) / span_h, 1)
        idle = np.where(rows.distance_nm > 0, _MOST_BETWEEN_RUNS, _MOST_AT_REST)
        high, owed_t_h = hard * (run + _MUCH_WITHOUT_A_RUN * (1 - run)), hard
        band, most_t_h = (
            Band(0 * high, high / 3, high),
            hard * (_MOST_AT_SEA * run + idle * (1 - run)),
        )
    drives = role in ("main_fuel", "total_fuel")
    if drives and (at_speed := at_her_speed(rate, rows, by_speed)):
        band = at_speed.where(by_speed, band)
    else:
        by_speed = by_speed & False
    owed_t = _NEARLY_USUAL * owed_t_h * _owed_h(role, rows, amount_t)
    return Yardstick(span_h, like, band, by_speed, hard, most_t_h, owed_t)


def _mend_consumer(role: str, rows: Rows, fuel: Cells, stick: Yardstick, doubts: Doubts) -> None:
    """Each of its columns is judged, by what it does to the consumer's sum."""
    amount_t, band, span_h = fuel.tonnes(role), stick.band, stick.span_h
    rate, own_rate = only(amount_t / span_h, amount_t > 0), (amount_t - stick.owed_t) / span_h
    far = _FAR_OUT if role in ("main_fuel", "total_fuel") else _FAR_OUT_FOR_SERVICES
    is_short = span_h <= 1.5 * median(span_h)
    is_low = (rate < band.low / far) & (is_short | stick.by_speed)
    is_far = _is_rare(own_rate > far * band.high, stick.like) | _is_rare(is_low, stick.like)
    is_far |= stick.by_speed & (is_low | (own_rate > far * band.high))
    is_off = (own_rate > _NEARLY_USUAL * band.high) | (rate < band.low / _NEARLY_USUAL)

    is_impossible = _is_rare(own_rate > stick.most_t_h, stick.like, _MOST_SHARE_IMPOSSIBLE)
    is_impossible |= own_rate > _MOST_AT_SEA * stick.hard_t_h
    all_t_h = fuel.all_fuel_t() / span_h
    is_too_much = (all_t_h > _NEARLY_USUAL * stick.hard_t_h) & ~(rows.beaufort >= _GALE_BFT)
    is_too_little = is_low & (all_t_h < band.low)
    against_speed = stick.by_speed & ((is_too_much & (rate > band.high)) | is_too_little)
    # What the total says that this consumer lacks
    lacking_t = _unexplained_t(rows, fuel) * (-1 if role == "total_fuel" else 1)
    is_open = is_given(rate)
    if role == "total_fuel":  # where it is their sum, the consumers have been judged
        is_open &= ~(np.abs(lacking_t) < 0.1 * amount_t)

    columns = {name: filled(fuel[name], 0) for name in fuel_cells(fuel, role)}
    largest = np.argmax([*columns.values()], axis=0)
    for place, (name, column_t) in enumerate(columns.items()):
        others_t, column_rate = amount_t - column_t, column_t / span_h
        own = _among_its_like(column_rate, stick.like, band.high)
        is_odd = _is_rare((column_t > 0) & ~own.holds(column_rate, far), stick.like) & is_off
        usual_t = np.maximum(band.usual * span_h - others_t, 0)
        is_largest = (is_far | is_impossible) & (largest == place)
        factor = only(own.decimal_factor(column_rate), is_odd & (others_t > 0))
        factor = filled(factor, only(_nearest_power(column_t, usual_t), is_largest))
        moved_t = (column_t * factor).round(6)
        moved_rate = (moved_t + others_t) / span_h
        lands = band.holds(moved_rate) | (is_impossible & band.holds(moved_rate, 2))
        moved_t, hers = only(moved_t, lands), is_open & (lands | is_largest)

        change_t = moved_t - column_t
        fits_total = np.abs(lacking_t - change_t) < np.fmin(2 * ROUNDING_T, np.abs(change_t) / 5)
        is_slip = hers & lands & (is_impossible | against_speed | fits_total)
        is_slip = doubts.add(is_slip, Fault.MENDED, name, _SLIPPED, moved_t)
        is_absurd, reason = hers & ~lands & is_impossible, "Far more than she can have burnt"
        is_absurd = doubts.add(is_absurd, Fault.MISTYPED, name, reason, usual_t.round(1))
        is_unusual, reason = hers & ~is_slip & ~is_absurd, "Far from her other reports of this kind"
        for fault, where in ((Fault.MISTYPED, stick.by_speed), (Fault.NONE, ~stick.by_speed)):
            doubts.add(is_unusual & where, fault, name, reason, suggested=moved_t)
        fuel[name] = np.where(is_absurd, usual_t.round(1), np.where(is_slip, moved_t, fuel[name]))
        is_open &= ~hers
    if (name := rate_cell(role)) in fuel:
        fuel[name] = fuel[name] * filled(fuel.tonnes(role) / amount_t, 1)


def _owed_h(role: str, rows: Rows, amount_t: Array) -> Array:
    """The time before each report for which the consumer has no figure. The report may make up for it."""
    period_h = filled(rows.period_h, rows.hours, 24)
    silent_h = np.fmax(rows.clock_h - period_h, 0)
    if role == "boiler_fuel":  # it is cold at sea
        return silent_h
    lacks = np.isnan(amount_t) if role == "aux_fuel" else ~(amount_t > 0) & ~rows.at_rest
    so_far_h = np.where(lacks, period_h, 0).cumsum()
    lacked_h = previous(so_far_h - filled(carried_on(only(so_far_h, ~lacks)), 0), 0)
    return lacked_h if role == "main_fuel" else lacked_h + silent_h


def _among_its_like(rate: Array, like: Array, high_t_h: Floats) -> Band:
    """With too few of its like it is held against all her reports, or else `high_t_h`, and is never too low."""
    burns, band = rate > 0, Band(0.0, high_t_h / 3, high_t_h)
    if burns.sum() >= _FEWEST_PEERS:
        band = Band.of(rate[burns])._replace(low=0.0)
    for group in np.flatnonzero(np.bincount(like[burns]) >= _FEWEST_PEERS):
        if group != _MIXED:
            band = Band.of(rate[burns & (like == group)]).where(like == group, band)
    return band


def _is_rare(is_odd: Array, like: Array, share: float = _MOST_SHARE_OF_SLIPS) -> Array:
    """What comes back often is her way of working or of reporting."""
    most = np.maximum(share * np.bincount(like), _MOST_SLIPS)
    return is_odd & (np.bincount(like, is_odd) <= most)[like]


def unreported_t(rows: Rows, doubts: Doubts, cell: str) -> Array:
    """Her usual fuel a mile, for days at sea without main engine fuel that no later report makes up for."""
    at_sea = _days_at_sea(rows)
    if at_sea.sum() < _FEWEST_AT_SEA:
        return np.zeros(at_sea.size)
    burning = at_sea & (filled(rows.main_fuel_t, rows.fuel_t) > 0)
    usual_t = median((rows.fuel_t / rows.distance_nm)[burning]) * rows.distance_nm
    lacks_fuel = at_sea & ~(rows.fuel_t > _TOO_LITTLE * usual_t) & ~(rows.main_fuel_t > 0)
    next_t = carried_back(only(rows.fuel_t, ~lacks_fuel))
    lacks_fuel &= ~(next_t > _CATCHES_UP * median(usual_t[at_sea]))
    if (at_sea & ~lacks_fuel).sum() < _FEWEST_WITH_FUEL * at_sea.sum():
        return np.zeros(at_sea.size)
    missing_t = usual_t - filled(rows.fuel_t, 0)
    reason = "No fuel on a day at sea; the emission rules count her usual fuel"
    lacks_fuel = doubts.add(lacks_fuel, Fault.MISSING, cell, reason, missing_t.round(1))
    return np.where(lacks_fuel, missing_t, 0)
