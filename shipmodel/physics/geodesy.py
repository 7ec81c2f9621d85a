"""Rhumb lines and great circles on WGS 84, from PyGeodesy."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from pygeodesy import Ellipsoids, VincentyError, ellipsoidalVincenty, sphericalTrigonometry

from shipmodel.physics.constants import Array

_MILE_M = 1852.0


class Position(NamedTuple):
    lat_deg: float
    lon_deg: float


@lru_cache(maxsize=8192)
def distance_nm(start: Position, end: Position, great_circle: bool) -> float:
    """The short way round, so also over the date line."""
    if not great_circle:
        return Ellipsoids.WGS84.rhumbaux.Inverse(*start, *end).s12 / _MILE_M
    try:
        metres = ellipsoidalVincenty.LatLon(*start).distanceTo(ellipsoidalVincenty.LatLon(*end))
    except VincentyError:  # nearly opposite points need Karney's method, which is far slower
        metres = Ellipsoids.WGS84.geodesicx.Inverse(*start, *end).s12
    return metres / _MILE_M


def great_circle_points(start: Position, end: Position, parts: int) -> list[Position]:
    """From `start` to `end`, for drawing."""
    first, last = sphericalTrigonometry.LatLon(*start), sphericalTrigonometry.LatLon(*end)
    between = (first.intermediateTo(last, part / parts) for part in range(1, parts))
    return [start, *(Position(point.lat, point.lon) for point in between), end]


def middle_and_course(
    from_lat: Array, from_lon: Array, to_lat: Array, to_lon: Array
) -> tuple[Array, Array, Array]:
    """Latitude, longitude and course halfway along short legs, in degrees. It holds over the date line."""
    lat, east = (from_lat + to_lat) / 2, (to_lon - from_lon + 180) % 360 - 180
    course = np.degrees(np.arctan2(east * np.cos(np.radians(lat)), to_lat - from_lat))
    return lat, (from_lon + east / 2 + 180) % 360 - 180, course % 360


def miles_between_positions(latitude_deg: Array, longitude_deg: Array) -> Array:
    """From the row before, on a great circle."""
    latitude, longitude = np.radians(latitude_deg), np.radians(longitude_deg)
    north, east = np.diff(latitude, prepend=np.nan), np.diff(longitude, prepend=np.nan)
    haversine = (
        np.sin(north / 2) ** 2 + np.cos(latitude) * np.cos(latitude - north) * np.sin(east / 2) ** 2
    )
    return 60 * np.degrees(2 * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))
