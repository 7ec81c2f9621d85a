"""The land on a Mercator chart. scripts/make_coastlines.py writes the data."""

from functools import cache
from pathlib import Path

import numpy as np

from shipmodel.physics.constants import Array
from shipmodel.physics.geodesy import northing_deg


@cache
def _rings() -> tuple[Array, Array, Array]:
    """Points as x and y, the size of the detail that each adds, and the number of its ring."""
    with np.load(Path(__file__).with_name("coastlines.npz")) as data:
        lon, lat = data["steps_centideg"].cumsum(axis=1) / 100
        sizes = data["ring_sizes"]
        ring = np.repeat(np.arange(sizes.size), sizes)
        return np.column_stack([lon, northing_deg(lat)]), data["detail_deg"].astype(float), ring


def land(low: Array, high: Array, finest_deg: float) -> Array:
    """Closed rings of x and y within these corners, with a row of NaN after each. x runs on past 180."""
    points, detail_deg, ring = _rings()
    points, ring = points[detail_deg > finest_deg], ring[detail_deg > finest_deg]
    turns = range(int((low[0] - 200) // 360) + 1, int((high[0] + 200) // 360) + 1)
    return np.vstack(
        [_within(points + np.array([360 * turn, 0]), ring, low, high) for turn in turns]
    )


def _within(points: Array, ring: Array, low: Array, high: Array) -> Array:
    """What lies beyond is pressed onto the frame, where only its turns are kept."""
    sides = np.hstack([points > low, points < high])
    is_seen = np.all([np.bincount(ring, column)[ring] for column in sides.T], axis=0)
    points, ring = points[is_seen], ring[is_seen]
    side = ((points > high).astype(int) - (points < low)) @ [1, 3] + 9 * ring
    is_kept = (side == 9 * ring) | (side != np.roll(side, 1)) | (side != np.roll(side, -1))
    points, ring = points[is_kept].clip(low, high), ring[is_kept]
    return np.insert(points, np.flatnonzero(np.diff(ring, append=-1)) + 1, np.nan, axis=0)
