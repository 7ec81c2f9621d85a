"""Physical constants, unit conversions and the array types."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# A value that is the same at every point stays a number, which saves a pass over memory.
Floats: TypeAlias = Array | float
Flags: TypeAlias = Array | np.bool_ | bool

GRAVITY_M_S2 = 9.81
SEA_WATER_KG_M3 = 1025.0
MILE_M = 1852.0
KNOT_M_S = MILE_M / 3600
ISO_HEATING_VALUE_KJ_KG = 42_700.0
KG_H_TO_T_DAY = 24 / 1000
# A use of 1 is on the limit. The allowance is for rounding only.
FULL_USE = 1 + 1e-9


def anywhere(values: Floats | Flags) -> bool:
    """`np.any`, but several times quicker for plain numbers and small arrays."""
    return bool(np.count_nonzero(values) if isinstance(values, np.ndarray) else values)


def everywhere(flags: Flags) -> bool:
    """Likewise for `np.all`."""
    return bool(np.count_nonzero(flags) == flags.size if isinstance(flags, np.ndarray) else flags)


def varies(values: object) -> bool:
    """Whether it has an axis. `np.ndim` would first make an array of a plain number."""
    return isinstance(values, np.ndarray) and values.ndim > 0


def either(is_first: Flags, first: Floats, second: Floats) -> Floats:
    """`np.where`, but one choice for all points makes no new array."""
    if isinstance(is_first, np.ndarray):
        return np.where(is_first, first, second)
    return first if is_first else second


def both(one: Flags, other: Flags) -> Flags:
    """`&`, but many times quicker where an array meets one flag for all points."""
    if isinstance(one, np.ndarray) == isinstance(other, np.ndarray):
        return one & other
    flags, plain = (one, other) if isinstance(one, np.ndarray) else (other, one)
    return flags if plain else False


def plus(values: Floats, other: Floats) -> Floats:
    """An idle machine's plain zero is not worth a pass over an array."""
    return values if isinstance(other, float) and not other else values + other


def clipped(values: Floats, low: float, high: float) -> Floats:
    """`np.clip`, but several times quicker for a plain number."""
    if not isinstance(values, np.ndarray):
        return np.float64(min(max(values, low), high))
    return values.clip(low, high)
