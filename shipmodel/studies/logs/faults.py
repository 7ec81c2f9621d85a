"""Which rows of a log are unfit for fitting, and why."""

import numpy as np
import pandas as pd
from scipy.stats import siegelslopes

from shipmodel.files import cells
from shipmodel.files.log import RawLog
from shipmodel.files.log_roles import ROLES
from shipmodel.physics.aertssen import HIGHEST_BEAUFORT

_POSSIBLE = {
    "speed_water": (-3, 45), "speed_ground": (0, 45), "rpm": (-300, 2500),
    "power": (-500, 120_000), "engine_power": (-500, 120_000),
    "draught": (0, 30), "draught_fore": (0, 30), "draught_aft": (0, 30), "beaufort": (0, 12), "wind_speed": (0, 120),
    "steaming_hours": (0, 750), "period_hours": (0, 2400),
}  # fmt: skip
_FROZEN_ROWS = 10
_SHORTEST_PASSAGE_H = 4
_IN_PORT_KN = 1.0
_ODD_SHARE = 0.1


def impossible_cells(raw: RawLog) -> pd.Series:
    count = pd.Series(0, index=raw.time.index)
    for column in raw.columns:
        low, high = _POSSIBLE.get(column.meaning.role, (-np.inf, np.inf))
        if column.meaning.is_fuel and not column.meaning.is_rate:
            low = 0
        if ROLES[column.meaning.role]:
            count += (column.values < low) | (column.values > high)
    return count


def shifted(raw: RawLog) -> pd.Series:
    """One wrong cell is a slip of the hand. Text among several wrong ones is a row out of line."""
    wrong = raw.unreadable_cells + impossible_cells(raw)
    return ((raw.unreadable_cells > 0) & (wrong > 1)) | (wrong > 2)


def frozen(raw: RawLog, under_way: pd.Series) -> pd.Series:
    """Every sensor repeats its last value while the clock runs on."""
    sensors = pd.DataFrame(
        {i: c.values for i, c in enumerate(raw.columns) if ROLES[c.meaning.role]}
    ).fillna(-1)
    repeats = (sensors == sensors.shift()).all(axis=1) & under_way
    stuck = repeats & (repeats.groupby((~repeats).cumsum()).transform("sum") >= _FROZEN_ROWS)
    # A log that never varies is a steady run written out, unless its counters stand still too.
    has_counter = any(column.meaning.is_counter for column in raw.columns)
    return stuck & (has_counter or stuck.sum() < 0.9 * under_way.sum())


def repeated(raw: RawLog) -> pd.Series:
    """In the OVD format a later row with the same time corrects the earlier. Elsewhere only a copy counts."""
    key = {"time": raw.time, "vessel": raw.first("vessel")}
    if not {"dateutc", "timeutc"} <= set(map(cells.key, raw.mapping)):
        key |= {str(index): column.values for index, column in enumerate(raw.columns)}
    candidates = raw.time.duplicated(keep=False) & raw.time.notna()
    return (
        pd.DataFrame(key)[candidates]
        .sort_index()
        .duplicated(keep="last")
        .reindex(raw.time.index, fill_value=False)
    )


def too_long(time: pd.Series, hours: pd.Series) -> pd.Series:
    """The odd report with far more hours than lie between it and either neighbour."""
    step_h = time.dropna().diff().dt.total_seconds() / 3600
    room_h = np.maximum(step_h, step_h.shift(-1)).clip(lower=24).reindex(hours.index)
    is_long = hours > 2 * room_h
    return is_long & (is_long.mean() <= _ODD_SHARE)


def in_port(rows: pd.DataFrame) -> pd.Series:
    moving = (rows[["speed_water_kn", "speed_ground_kn"]].max(axis=1) >= _IN_PORT_KN) | (
        rows.distance_nm > _IN_PORT_KN * rows.hours
    )
    return ~moving | (rows.hours == 0)


def manoeuvring(rows: pd.DataFrame, sampled: bool) -> pd.Series:
    slow = rows.speed_kn < 0.5 * rows.speed_kn[rows.speed_kn > 3].median()
    if not sampled:
        usual_h = rows.hours[rows.speed_kn > 3].median()
        return (
            slow
            | (rows.hours < min(_SHORTEST_PASSAGE_H, usual_h / 2))
            | (rows.hours < 0.6 * rows.period_hours)
        )
    if rows.hours.median() > 0.25:
        return slow
    steady = rows.rpm if rows.rpm.notna().any() else rows.speed_kn
    window = (
        steady.rolling(3, center=True, min_periods=1)
        .median()
        .rolling(11, center=True, min_periods=2)
    )
    spread = window.std() / window.mean()
    return slow | (spread > max(0.04, 4 * spread.median()))


def mistyped(rows: pd.DataFrame, at_sea: pd.Series, sampled: bool) -> pd.Series:
    """Values that contradict each other or the rest of the log by far more than weather could."""
    typical = rows[at_sea].median(numeric_only=True)
    wrong = (
        (rows.rpm > 1.7 * typical.rpm)
        | (rows.draught_m > 2.6 * typical.draught_m)
        | (rows.draught_m < 0.3 * typical.draught_m)
    )
    wrong |= (rows.speed_water_kn - rows.speed_ground_kn).abs().where(rows.speed_water_kn > 0) > 5
    if not sampled:
        wrong |= (rows.distance_nm / rows.hours / rows.speed_ground_kn - 1).abs().where(
            (rows.speed_ground_kn > 0) & (rows.distance_nm > 0) & (rows.hours >= 1)
        ) > 0.25
    logs = np.log(rows[["speed_kn", "main_fuel_kg_h"]].where(lambda values: values > 0))
    sample = logs[at_sea & ~wrong].dropna()
    if len(sample) >= 12:
        sample = sample.iloc[:: len(sample) // 300 + 1]
        slope = (
            np.clip(siegelslopes(sample.main_fuel_kg_h, sample.speed_kn).slope, 0, 3.5)
            if np.ptp(sample.speed_kn) > 0.05
            else 0
        )
        off = logs.main_fuel_kg_h - slope * logs.speed_kn
        off -= off[at_sea].median()
        wrong |= at_sea & (off.abs() > max(np.log(3), 6 * off[at_sea].abs().median()))
    return wrong


def heavy_weather(rows: pd.DataFrame) -> pd.Series:
    return rows.beaufort > HIGHEST_BEAUFORT + 0.5
