"""Which rows of one file are no readings: sums, out of line, frozen, or sent again further down."""

import numpy as np
import pandas as pd

from shipmodel.errors import InputError
from shipmodel.reports import clock
from shipmodel.reports.readers import ovd
from shipmodel.reports.readers.log import RawLog
from shipmodel.reports.readers.roles import HOURS_ROLES, ROLES

_POSSIBLE = {
    "speed_water": (-3, 45),
    "speed_ground": (0, 45),
    "rpm": (-300, 2500),
    "power": (-500, 120_000),
    "engine_power": (-500, 120_000),
    "draught": (0, 30),
    "draught_fore": (0, 30),
    "draught_aft": (0, 30),
    "beaufort": (0, 12),
    "wind_speed": (0, 120),
    "steaming_hours": (0, 750),
    "period_hours": (0, 2400),
}
_FROZEN_ROWS = 10
_SUMMED_ROLES = (*HOURS_ROLES, "distance", "distance_water")
_SUM_AGREES = 0.005


def sums(raw: RawLog, may_ask: pd.Series) -> pd.Series:
    """The rows that add up others, whatever their label: those without a date, and the last.

    One of `may_ask` that holds far more than any dated row, and yet is no such sum, is refused.
    """
    summed = [c for c in raw.columns if c.meaning.is_fuel or c.meaning.role in _SUMMED_ROLES]
    table = pd.DataFrame(
        {i: c.values for i, c in enumerate(summed) if not c.meaning.is_counter}, raw.time.index
    ).sort_index()
    amounts, is_dated = table.fillna(0).to_numpy(float), raw.time.sort_index().notna().to_numpy()
    is_sum, last = np.zeros(len(table), dtype=bool), len(table) - 1
    undated = np.flatnonzero(~is_dated) if is_dated.any() else np.array([], dtype=int)
    running = np.cumsum(np.vstack([np.zeros(amounts.shape[1]), amounts]), axis=0)
    most = amounts[is_dated].max(axis=0, initial=0)
    dated_rows, dated_sum = is_dated.sum(), amounts[is_dated].sum(axis=0)
    found_sum, start = np.zeros(amounts.shape[1]), 0

    for row in np.union1d(undated, [last]):
        own, is_filled = amounts[row], amounts[row] > 0
        later = undated[np.searchsorted(undated, row, "right") :]
        end = later[0] if later.size else last + 1
        # Each with its number of rows: since the sum before, all above, the block below, and all.
        blocks = [
            (row - start, running[row] - running[start]),
            (row, running[row] - found_sum),
            (end - row - 1, running[end] - running[row + 1]),
            (dated_rows * (not is_dated[row]), dated_sum),
        ]
        # Where the date does not set it apart, it takes more to rule out chance.
        fewest_rows, fewest_columns = (2, 1) if dated_rows and not is_dated[row] else (3, 2)
        is_sum[row] = any(
            count >= fewest_rows
            and np.isclose(own, total, rtol=_SUM_AGREES)[is_filled].sum()
            >= max(fewest_columns, 0.6 * is_filled.sum())
            for count, total in blocks
        )
        is_huge = (own > 2 * most)[is_filled].sum() > is_filled.sum() / 2 and dated_rows > 2
        if is_sum[row]:
            found_sum, start = found_sum + own, row + 1
        elif is_huge and may_ask[table.index[row]]:
            raise InputError(
                f"{raw.file_name}, row {table.index[row]} has no date and holds far more than any report. "
                "If it adds up other rows, write Total in its first cell; if not, give its date"
            )
    return pd.Series(is_sum, table.index).reindex(raw.time.index)


def shifted(raw: RawLog, is_sampled: bool) -> pd.Series:
    """Several wrong cells, in a row whose values stand under the wrong headings.

    People write words such as "stopped" for a figure, so in their reports text alone proves nothing.
    """
    impossible = texts = np.zeros(len(raw.time), dtype=int)
    for column in raw.columns:
        if limits := _POSSIBLE.get(column.meaning.role):
            values = column.values.to_numpy()
            impossible = impossible + ((values < limits[0]) | (values > limits[1]))
        if column.is_text is not None:
            texts = texts + column.is_text.to_numpy()
    unreadable = raw.unreadable_cells.to_numpy()
    has_spilt = unreadable > texts
    is_out_of_line = (unreadable > 0) & (unreadable + impossible > 1)
    is_shifted = (is_out_of_line & (is_sampled | has_spilt | (impossible > 0))) | (impossible > 2)
    return pd.Series(is_shifted, raw.time.index)


def frozen(raw: RawLog) -> pd.Series:
    """Every sensor repeats its last value while the clock runs on."""
    under_way = (raw.first("speed_water") > 1) | (raw.first("speed_ground") > 1)
    sensors = pd.DataFrame(
        {i: c.values for i, c in enumerate(raw.columns) if ROLES[c.meaning.role]},
        index=raw.time.index,
    ).fillna(-1)
    repeats = (sensors == sensors.shift()).all(axis=1) & under_way
    stuck = repeats & (repeats.groupby((~repeats).cumsum()).transform("sum") >= _FROZEN_ROWS)
    # A log that never varies is a steady run written out, unless its counters stand still too.
    has_counter = any(column.meaning.is_counter for column in raw.columns)
    return stuck & (has_counter or stuck.sum() < 0.9 * under_way.sum())


def sent_again(raw: RawLog, is_hers: pd.Series) -> pd.Series:
    """The rows that a later one with the same time repeats or corrects."""
    time = raw.time[is_hers]
    twins = time.index[time.duplicated(keep=False) & time.notna()]
    replaced = pd.Series(False, raw.time.index)
    if twins.empty:
        return replaced
    whole = pd.DataFrame({"time": time, **{str(i): c.values for i, c in enumerate(raw.columns)}})
    replaced[twins] = whole.loc[twins].sort_index().duplicated(keep="last")

    fuels = pd.DataFrame(
        {i: c.values for i, c in enumerate(raw.columns) if c.meaning.is_fuel}, index=time.index
    )
    span_h = raw.first("period_hours").fillna(raw.first("steaming_hours"))
    amounts = pd.concat([span_h, raw.first("distance"), fuels.sum(axis=1, min_count=1)], axis=1)
    amounts = amounts.astype(float).loc[time.index[~replaced[time.index]]]
    holding = amounts.loc[amounts.index.intersection(twins)].sort_index()
    holding = holding[holding.fillna(0).any(axis=1)]
    if ovd.is_abstract(list(raw.mapping)):
        replaced[holding.index] = time[holding.index].duplicated(keep="last")
        return replaced
    room_h = _room_h(amounts.iloc[:, 0].groupby(time).sum())
    for moment, rows in holding[holding.iloc[:, 0] > 0].groupby(time):
        replaced[rows.index[clock.too_many(rows.to_numpy(), room_h[moment])]] = True
    return replaced


def _room_h(held_h: pd.Series) -> pd.Series:
    """For the rows of each time. A missing neighbour may be a report under the wrong date."""
    step_h = held_h.index.to_series().diff().dt.total_seconds() / 3600
    if (held_h.index != held_h.index.normalize()).any():
        return np.minimum(step_h.fillna(24), 48) + clock.SLACK_H
    lacks_neighbour = (step_h > 24) | (step_h.shift(-1) > 24)
    return clock.room_of_date_h(held_h.shift(-1)).mask(lacks_neighbour, 48 + clock.SLACK_H)
