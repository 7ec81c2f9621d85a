"""Fuel and distance for each row of a log, from quantities, rates or running totals."""

from collections.abc import Iterable
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.physics.constants import ISO_HEATING_VALUE_KJ_KG
from shipmodel.reports.readers.log import LogColumn, RawLog
from shipmodel.reports.readers.roles import (
    FUEL_OIL,
    LOG_FUELS,
    OWN_CONSUMER,
    USUAL_FUEL,
    FuelForm,
    Precedence,
    guessed,
    kind_of_grade,
)

_LONGEST_DROPOUT_ROWS = 60
_MASSES = ["t", "co2_t", "iso_t"]
_AGREES, _REPEATS, _ONLY_A_PART = 0.05, 0.15, 1.25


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
    if column.meaning.is_counter:
        return increments(column.values, trusted)
    values = column.values.where(trusted)
    if not column.meaning.is_rate:
        return values if column.may_be_negative else values.where(values >= 0)
    # One bad reading of a rate is bridged by the one before it.
    return values.clip(lower=0).ffill(limit=2) * hours


class Measured(NamedTuple):
    """One reading of some fuel, from one column or the sum of several."""

    masses: pd.DataFrame  # tonnes; tonnes of CO2 and of ISO fuel; and tonnes of each of `kinds`
    precedence: Precedence
    headings: tuple[str, ...]
    is_counter: bool = False
    is_rate: bool = False
    disagreements: tuple[str, ...] = ()


def kinds(raw: RawLog, *roles: str) -> list[str]:
    """The fuels that these consumers' columns name, or all. One that names none gives its role."""
    meanings = [column.meaning for column in raw.columns if column.meaning.is_fuel]
    return sorted({m.fuel or m.role for m in meanings if m.role in roles or not roles})


def fuel(
    raw: RawLog, role: str, hours: pd.Series, trusted: pd.Series, rates_first: bool = False
) -> Measured:
    """Consumers, fuels and parts add. Readings of the same thing are alternatives."""

    all_kinds = kinds(raw)

    def of_column(column: LogColumn) -> Measured:
        co2, heating_value = LOG_FUELS[column.meaning.fuel or USUAL_FUEL[role]]
        is_kind = [kind == (column.meaning.fuel or role) for kind in all_kinds]
        masses = np.outer(
            amount(column, hours, trusted),
            [1, co2, heating_value / ISO_HEATING_VALUE_KJ_KG, *is_kind],
        )
        precedence = column.precedence
        if rates_first and column.meaning.is_rate:
            precedence = precedence._replace(order=min(FuelForm) - 1)
        return Measured(
            pd.DataFrame(masses, hours.index, _MASSES + all_kinds),
            precedence,
            (column.heading,),
            column.meaning.is_counter,
            column.meaning.is_rate,
        )

    def of_fuel(columns: list[LogColumn]) -> Measured:
        return _either(
            _added(_either(map(of_column, same)) for same in _by(split, "part"))
            for split in _by(columns, "split")
        )

    def of_consumer(columns: list[LogColumn]) -> Measured:
        named_kinds = {
            kind_of_grade(column.meaning.fuel)
            for column in columns
            if column.source.fuel not in ("", FUEL_OIL)
        }
        no_name = ("",) if named_kinds and not named_kinds & {"HFO", "LFO"} else ("", FUEL_OIL)
        named = [
            of_fuel(same) for same in _by(columns, "fuel") if same[0].source.fuel not in no_name
        ]
        unnamed = [column for column in columns if column.source.fuel in no_name]
        return _either(
            [*([_added(named)] if named else []), *([of_fuel(unnamed)] if unnamed else [])]
        )

    if not raw.all_of(role):
        return Measured(pd.DataFrame(np.nan, hours.index, _MASSES + all_kinds), guessed(), ())
    own = [
        of_column(column) for column in raw.all_of(role) if column.source.consumer == OWN_CONSUMER
    ]
    known = [
        of_consumer(same)
        for same in _by(raw.all_of(role), "consumer")
        if same[0].source.consumer != OWN_CONSUMER
    ]
    if len(own) == 1 and known and _added(known).precedence.is_guess:
        own_t, known_t = own[0].masses.t.sum(), _added(known).masses.t.sum()
        if abs(own_t - known_t) < _REPEATS * known_t:
            return _either([own[0], _added(known)])
    return _added([*known, *own])


def _by(columns: list[LogColumn], field: str) -> list[list[LogColumn]]:
    groups: dict[str, list[LogColumn]] = {}
    for column in columns:
        groups.setdefault(getattr(column.source, field), []).append(column)
    return list(groups.values())


def _added(readings: Iterable[Measured]) -> Measured:
    parts = list(readings)
    return Measured(
        reduce(
            lambda total, masses: total.add(masses, fill_value=0), (part.masses for part in parts)
        ),
        min(part.precedence for part in parts),
        tuple(dict.fromkeys(heading for part in parts for heading in part.headings)),
        all(part.is_counter for part in parts),
        all(part.is_rate for part in parts),
        tuple(words for part in parts for words in part.disagreements),
    )


def _either(readings: Iterable[Measured]) -> Measured:
    """The first by precedence, unless it holds only a part. The others stand in where it has nothing."""
    best, *others = sorted(readings, key=lambda reading: (reading.precedence, reading.headings))
    for other in others:
        # A counter may move only every few rows; elsewhere a zero may be a scheme that is not in use.
        least_t = -1 if best.is_counter or other.is_counter else 0
        both = (best.masses.t > least_t) & (other.masses.t > least_t)
        best_t, other_t = best.masses.t[both].sum(), other.masses.t[both].sum()
        may_replace = best.precedence.is_guess == other.precedence.is_guess and not (
            best.is_counter or best.is_rate
        )
        told = (*best.disagreements, *other.disagreements)
        if (
            may_replace
            and not (other.is_rate or other.is_counter)
            and other_t > _ONLY_A_PART * best_t
        ):
            best, other, best_t, other_t = other, best, other_t, best_t
        if abs(best_t - other_t) > _AGREES * best_t:
            told += (
                f"Two readings of the same fuel disagree: {' + '.join(best.headings)} gives {best_t:,.1f} t, and {' + '.join(other.headings)} gives {other_t:,.1f} t on the same rows. The first is used.",
            )
        # A counter makes up for its own gaps at the next reading.
        lacking = best.masses.t.isna() | ((best.masses.t == 0) & may_replace)
        stands_in = (
            lacking & other.masses.t.notna() & (not best.is_counter or best.masses.t.isna().all())
        )
        used = other.headings if (other.masses.t[stands_in] > 0).any() else ()
        own = best.headings if (best.masses.t > 0).any() or not used else ()
        best = best._replace(
            masses=best.masses.mask(stands_in, other.masses, axis=0),
            headings=own + used,
            disagreements=told,
        )
    return best
