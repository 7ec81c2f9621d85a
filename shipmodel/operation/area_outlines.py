"""The sulphur control areas of MARPOL Annex VI, as rings that may be some tens of miles off.

In control_areas.csv a `limit` is a rounded point of the legal boundary, and a `closing` point lies
ashore. A `rough` ring only encloses the waters in which an area without an outline lies.
"""

from datetime import date
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.physics.constants import Array

_LONG_SINCE = date(1970, 1, 1)
# By ring: the name, and the day from which the limit of 0.10 % applies.
_AREAS = {
    "baltic-and-north-sea": ("Baltic and North Sea", _LONG_SINCE),  # regulation 14.3
    "north-america-atlantic": ("North America", _LONG_SINCE),  # MEPC.190(60)
    "north-america-pacific": ("North America", _LONG_SINCE),
    "hawaii": ("North America", _LONG_SINCE),
    "us-caribbean": ("US Caribbean", _LONG_SINCE),  # MEPC.202(62)
    "mediterranean": ("Mediterranean", date(2025, 5, 1)),  # MEPC.361(79)
    "norwegian-sea": ("Norwegian Sea", date(2027, 3, 1)),  # MEPC.392(82)
    "canadian-arctic": ("Canadian Arctic", date(2027, 3, 1)),  # MEPC.392(82)
    "north-east-atlantic": ("North-East Atlantic", date(2028, 9, 1)),  # MEPC.407(84)
}


class Area(NamedTuple):
    """No ring comes near the date line, so each is a polygon in degrees."""

    name: str
    applies_from: date
    is_outlined: bool
    lat: Array  # the last point repeats the first
    lon: Array

    def holds(self, lat: Array, lon: Array) -> Array:
        near = self._near(lat, lon, lat, lon)
        y, x = lat[near, None], lon[near, None]
        spans = (self.lat[:-1] > y) != (self.lat[1:] > y)
        rise = np.diff(self.lat)
        side = (y - self.lat[:-1]) * np.diff(self.lon) - (x - self.lon[:-1]) * rise
        is_held = np.zeros(lat.size, bool)
        is_held[near] = (spans & (side * rise > 0)).sum(axis=1) % 2
        return is_held

    def crossings(self, lat: Array, lon: Array, north: Array, east: Array) -> tuple[Array, Array]:
        """Which short straight steps cross the ring, and after what share of their length."""
        near = self._near(lat, lon, lat + north, lon + east)
        dy, dx = self.lat[:-1] - lat[near, None], self.lon[:-1] - lon[near, None]
        north, east = north[near, None], east[near, None]
        rise, run = np.diff(self.lat), np.diff(self.lon)
        across = east * rise - north * run
        across[across == 0] = np.nan
        of_step, of_edge = (dx * rise - dy * run) / across, (dx * north - dy * east) / across
        is_met = np.maximum(np.abs(of_step - 0.5), np.abs(of_edge - 0.5)) <= 0.5 + 1e-9
        return near[np.nonzero(is_met)[0]], of_step[is_met]

    def _near(self, lat: Array, lon: Array, to_lat: Array, to_lon: Array) -> Array:
        return np.flatnonzero(
            (np.maximum(lat, to_lat) >= self.lat.min())
            & (np.minimum(lat, to_lat) <= self.lat.max())
            & (np.maximum(lon, to_lon) >= self.lon.min())
            & (np.minimum(lon, to_lon) <= self.lon.max())
        )


@cache
def areas() -> list[Area]:
    points = pd.read_csv(Path(__file__).with_name("control_areas.csv"))
    return [
        Area(
            *_AREAS[key],
            bool((ring.kind != "rough").all()),
            *(np.append(ring[name], ring[name].iloc[0]) for name in ("lat", "lon")),
        )
        for key, ring in points.groupby("area", sort=False)
    ]
