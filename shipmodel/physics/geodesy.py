"""Rhumb lines and great circles on WGS 84, from PyGeodesy."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from pygeodesy import Ellipsoids, VincentyError, ellipsoidalVincenty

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


def wrapped_deg(lon_deg: Array) -> Array:
    return (lon_deg + 180) % 360 - 180


def northing_deg(lat_deg: Array) -> Array:
    """On a Mercator chart, in degrees of longitude."""
    return np.degrees(np.arctanh(np.sin(np.radians(np.clip(lat_deg, -89.9, 89.9)))))


def positions_along(ends_deg: Array, is_great_circle: Array, share: Array) -> tuple[Array, Array]:
    """Latitude and longitude after a share of each way, on a sphere.

    A row of `ends_deg` holds the latitude and longitude of the start, and then of the end.
    """
    from_lat, from_lon, to_lat, to_lon = ends_deg.T
    lat = from_lat + share * (to_lat - from_lat)
    rise = northing_deg(to_lat) - northing_deg(from_lat)
    risen = northing_deg(lat) - northing_deg(from_lat)
    east = np.divide(risen, rise, out=share.astype(float), where=np.abs(rise) > 1e-6)
    lon = from_lon + east * wrapped_deg(to_lon - from_lon)

    north, round_ = np.radians(ends_deg.T[::2]), np.radians(ends_deg.T[1::2])
    ends = np.array([np.cos(north) * np.cos(round_), np.cos(north) * np.sin(round_), np.sin(north)])
    angle = np.arccos(np.clip((ends[:, 0] * ends[:, 1]).sum(axis=0), -1, 1)).clip(1e-9)
    x, y, z = np.sin((1 - share) * angle) * ends[:, 0] + np.sin(share * angle) * ends[:, 1]
    return (
        np.where(is_great_circle, np.degrees(np.arctan2(z, np.hypot(x, y))), lat),
        wrapped_deg(np.where(is_great_circle, np.degrees(np.arctan2(y, x)), lon)),
    )


def even_shares(ends_deg: Array, step_deg: float) -> tuple[Array, Array]:
    """Shares from 0 to 1 of each way, about a step apart, and the row that each belongs to."""
    from_lat, from_lon, to_lat, to_lon = ends_deg.T
    steps = 1 + (np.hypot(to_lat - from_lat, wrapped_deg(to_lon - from_lon)) // step_deg)
    row = np.repeat(np.arange(steps.size), steps.astype(int) + 1)
    return (np.arange(row.size) - np.searchsorted(row, row)) / steps[row], row
