"""Fuel and distance for each row of a log, from quantities, rates or running totals."""

from itertools import groupby, pairwise

import numpy as np
import pandas as pd

from shipmodel.files.log import LogColumn, RawLog
from shipmodel.files.log_columns import LOG_FUELS
from shipmodel.physics.constants import ISO_HEATING_VALUE_KJ_KG

_LONGEST_DROPOUT_ROWS = 60
USUAL_FUEL = {"main_fuel": "HFO", "total_fuel": "HFO", "aux_fuel": "MDF", "boiler_fuel": "MDF"}


def increments(total: pd.Series, trusted: pd.Series) -> pd.Series:
    """What a counter gained since its last good reading, across spikes, resets and roll-overs."""
    good = _without_dropouts(total[trusted].dropna())
    before, after = good.shift(1), good.shift(-1)
    good = good[~((after >= before) & ((good < before) | (good > after)))]
    gain, before = good.diff(), good.shift(1)
    capacity = 10 ** np.ceil(np.log10(before.clip(lower=1e-9)))
    rolled_over = (
        (before > 0.9 * capacity)
        & (good < 0.1 * capacity)
        & (gain + capacity < 20 * gain[gain > 0].median())
    )
    gain = gain.where(~(gain < 0), np.where(rolled_over, gain + capacity, 0))
    return gain.reindex(total.index).fillna(0).where(total.notna() | ~trusted)


def _without_dropouts(readings: pd.Series) -> pd.Series:
    """Leave out zeros that the counter comes back from, and what lies between a leap and its undoing."""
    live = readings.where(readings != 0)
    readings = readings[(readings != 0) | ~(live.bfill() >= live.ffill())]
    gain = readings.diff().to_numpy()
    usual = readings.diff()[gain > 0].quantile(0.5, interpolation="lower")
    keep = np.ones(gain.size, dtype=bool)
    for start, end in pairwise(np.flatnonzero((gain < 0) | (gain > 20 * usual))):
        undone = gain[start] * gain[end] < 0 and 0 <= gain[start] + gain[end] < 0.5 * min(
            abs(gain[start]), abs(gain[end])
        )
        if undone and keep[start - 1] and end - start <= _LONGEST_DROPOUT_ROWS:
            keep[start:end] = False
    return readings[keep]


def amount(column: LogColumn, hours: pd.Series, trusted: pd.Series) -> pd.Series:
    if column.meaning.unit.endswith("total"):
        return increments(column.values, trusted)
    values = column.values.where(trusted)
    if "/" not in column.meaning.unit:
        return values.where(values >= 0)
    # One bad reading of a rate is bridged by the one before it.
    return values.clip(lower=0).ffill(limit=2) * hours


def fuel(
    raw: RawLog, role: str, hours: pd.Series, trusted: pd.Series, rates_first: bool = False
) -> pd.DataFrame:
    """Tonnes, tonnes of CO2 and tonnes of ISO fuel. Schemes are alternatives: a row takes the first it has."""
    result = pd.DataFrame(np.nan, index=hours.index, columns=["t", "co2_t", "iso_t"])
    columns = sorted(
        raw.all_of(role),
        key=lambda column: (rates_first and "/" not in column.meaning.unit, column.rank),
    )
    for rank, scheme in groupby(columns, lambda column: column.rank):
        total = pd.DataFrame(np.nan, index=hours.index, columns=result.columns)
        for column in scheme:
            co2, heating_value = LOG_FUELS[column.meaning.fuel or USUAL_FUEL[role]]
            parts = np.outer(
                amount(column, hours, trusted), [1, co2, heating_value / ISO_HEATING_VALUE_KJ_KG]
            )
            total = total.add(pd.DataFrame(parts, hours.index, result.columns), fill_value=0)
        result = result.fillna(total)
        if rank == 0:  # a counter makes up for its own gaps at the next reading
            break
    return result
