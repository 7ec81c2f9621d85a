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
