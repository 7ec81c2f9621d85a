"""Pack the monthly wind of COADS into shipmodel/operation/wind.npz.

    python scripts/pack_wind.py coads_climatology.cdf

The file is in Debian's package ferret-datasets.
"""

import sys
from pathlib import Path

import numpy as np
from scipy.io import netcdf_file
from scipy.ndimage import distance_transform_edt

from shipmodel.operation.climate import STEP_M_S, WIND_FILE

_FIRST_LON_DEG, _CELL_DEG = 21, 2


def packed(values: np.ndarray) -> np.ndarray:
    """From 1° E on. A cell without observations takes the nearest that has some."""
    values = np.roll(values, (_FIRST_LON_DEG - 1) // _CELL_DEG, axis=2)
    nearest = (
        distance_transform_edt(month < -1e30, return_distances=False, return_indices=True)
        for month in values
    )
    filled = [month[tuple(places)] for month, places in zip(values, nearest, strict=True)]
    return np.round(np.array(filled) / STEP_M_S).clip(-127, 127).astype(np.int8)


if __name__ == "__main__":
    source = netcdf_file(sys.argv[1], mmap=False).variables
    names = {"speed": "WSPD", "east": "UWND", "north": "VWND"}
    target = Path(__file__).parents[1] / "shipmodel/operation" / WIND_FILE
    np.savez_compressed(target, **{ours: packed(source[name].data) for ours, name in names.items()})
