"""Arrays in which NaN is a figure that was not given.

On a few hundred reports a step in pandas costs fifty times its arithmetic, and screening takes thousands.
"""

import math
from collections.abc import Iterable

import numpy as np

from shipmodel.physics.constants import Array, Floats


def blank(count: int) -> Array:
    """It takes no memory, and cannot be written to."""
    return np.broadcast_to(np.nan, count)


def is_given(values: Array) -> Array:
    return ~np.isnan(values)


def only(values: Floats, kept: Array) -> Array:
    return np.where(kept, values, np.nan)


def positive(values: Array) -> Array:
    return only(values, values > 0)


def filled(values: Array, *others: Floats) -> Array:
    """Each gap takes the first of the others that has a figure there."""
    for other in others:
        values = np.where(np.isnan(values), other, values)
    return values


def added(parts: Iterable[Array], count: int) -> Array:
    """Row by row; NaN where no part has a figure."""
    total = blank(count)
    for part in parts:
        total = filled(total + part, total, part)
    return total


def previous(values: Array, first: float = np.nan) -> Array:
    return np.concatenate([[first], values])[:-1]


def following(values: Array, last: float = np.nan) -> Array:
    return np.concatenate([values, [last]])[1:]


def carried_on(values: Array, most_rows: float = math.inf) -> Array:
    """Each gap takes the last figure before it, if that is near enough."""
    places = np.arange(values.size)
    sources = np.maximum.accumulate(np.where(np.isnan(values), 0, places))
    return only(values[sources], places - sources <= most_rows)


def carried_back(values: Array, most_rows: float = math.inf) -> Array:
    return carried_on(values[::-1], most_rows)[::-1]


def median(values: Array) -> float:
    """NaN without a figure, and likewise for the tenths."""
    given = np.sort(values[is_given(values)])
    return (given[(given.size - 1) // 2] + given[given.size // 2]) / 2 if given.size else np.nan


def inner_tenths(values: Array) -> tuple[float, float]:
    """The figures just above the lowest tenth and just below the highest."""
    given = np.sort(values[is_given(values)])
    if not given.size:
        return np.nan, np.nan
    return given[math.ceil(0.1 * (given.size - 1))], given[math.floor(0.9 * (given.size - 1))]
