"""Several logs of one ship as one. A repeated report counts once, and the later log corrects the earlier."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from shipmodel.errors import InputError
from shipmodel.studies.logs.clean import Log

_NO_REPORTS = ("another ship", "replaced by a later row")
_FAR_AHEAD = pd.Timedelta(days=31)
_WHOLE_DAY_H, _SAME_HOURS_H = 20, 1.5
_MOST_PAIRS_A_DAY = 23  # more come from a logger


def own_reports(log: Log) -> pd.DataFrame:
    """The rows that a logbook keeps, each with the number that it had in its file."""
    if log.rows.time.isna().all():
        raise InputError(f"{log.file_name} has no dates, so its rows cannot join a logbook")
    if (last := log.rows.time.max()) > pd.Timestamp.now() + _FAR_AHEAD and len(log.rows) < 10:
        raise InputError(
            f"{log.file_name} has a report dated {last:%Y-%m-%d}, which is in the future"
        )
    rows = log.rows[~log.rows.fault.isin(_NO_REPORTS)].assign(row=lambda rows: rows.index)
    # A report without a date has been sorted in after the one above it.
    return rows.assign(time=rows.time.ffill().bfill())[rows.time.notna() | (rows.fuel_t > 0)]


def undated_notices(log: Log) -> list[str]:
    undated = log.rows.index[log.rows.time.isna() & (log.rows.fuel_t > 0)]
    if not len(undated) or log.rows.time.isna().all():
        return []
    return [
        f"{log.file_name}, row {undated[0]}: it has no date. {len(undated):,} such rows take the date of the row above."
    ]


def merged(parts: Iterable[pd.DataFrame], name: str = "The logbook") -> tuple[Log, int]:
    """The parts come from `own_reports`, the oldest upload first. Also returns how many rows were replaced."""
    kept: list[pd.DataFrame] = []
    spans: list[tuple[pd.Timestamp, pd.Timestamp]] = []
    replaced, margin = 0, pd.Timedelta(days=31)
    for new in parts:
        if new.empty:
            continue
        first, last = new.time.min(), new.time.max()
        for index, (start, end) in enumerate(spans):
            if start <= last + margin and end >= first - margin and not kept[index].empty:
                gone = _is_replaced(kept[index], new)
                _require_whole(new, kept[index][gone])
                kept[index], replaced = kept[index][~gone], replaced + int(gone.sum())
        kept.append(new)
        spans.append((first, last))
    if not kept:
        raise InputError(f"{name} has no reports")
    rows = pd.concat(kept).sort_values("time", kind="stable").reset_index(drop=True)
    return Log(name, {}, rows, [], {}, []), replaced


def _require_whole(new: pd.DataFrame, replaced: pd.DataFrame) -> None:
    for column, words in (("distance_nm", "distance"), ("fuel_t", "fuel")):
        if new[column].isna().all() and replaced[column].sum() > 0:
            raise InputError(
                f"The new reports have no {words}, and would replace {len(replaced):,} that have. A correction replaces the whole report, so give all its columns."
            )


def _has_clock(rows: pd.DataFrame) -> bool:
    return bool((rows.time != rows.time.dt.normalize()).any())


def _is_replaced(old: pd.DataFrame, new: pd.DataFrame) -> np.ndarray:
    if _has_clock(old) and _has_clock(new):
        return old.time.isin(new.time).to_numpy() | _is_covered(old, new)
    old_days, new_days = old.time.dt.normalize(), new.time.dt.normalize()
    gone = old_days.isin(new_days).to_numpy(copy=True)
    # A date may hold several reports, and a file may begin or end between them.
    for day in {new_days.min(), new_days.max()}:
        places = np.flatnonzero(old_days == day)
        old_h = old.hours.iloc[places].fillna(0).to_numpy()[:, None]
        new_h = new.hours[new_days == day].fillna(0).to_numpy()
        if not 0 < old_h.size * new_h.size <= _MOST_PAIRS_A_DAY:
            continue
        gap_h = np.where(np.minimum(old_h, new_h) >= _WHOLE_DAY_H, 0, np.abs(old_h - new_h))
        continues = len(new) > new_h.size and day in (old_days.min(), old_days.max())
        if continues:
            gone[places] = (gap_h <= _SAME_HOURS_H).any(axis=1)
        elif old_h.size > new_h.size:
            gone[places] = np.isin(np.arange(old_h.size), gap_h.argmin(axis=0))
    return gone


def _is_covered(old: pd.DataFrame, new: pd.DataFrame) -> np.ndarray:
    """Whether the middle of a row's period lies in the period of a new row."""

    def hours_of(rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        end_h = ((rows.time - pd.Timestamp(0)) / pd.Timedelta(hours=1)).to_numpy()
        step_h = pd.Series(end_h, rows.index).diff().bfill().fillna(0).clip(upper=24)
        period_h = rows.period_hours.fillna(rows.hours.where(rows.hours > 0)).fillna(step_h)
        return end_h - period_h.to_numpy(), end_h

    (old_start, old_end), (new_start, new_end) = hours_of(old), hours_of(new.sort_values("time"))
    middle = (old_start + old_end) / 2
    following = np.minimum(np.searchsorted(new_end, middle), new_end.size - 1)
    return (new_start[following] < middle) & (middle <= new_end[following]) & (old_start < old_end)
