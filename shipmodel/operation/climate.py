"""The sea margin in the usual wind of a place and month.

The wind is the monthly mean of COADS, the Comprehensive Ocean-Atmosphere Data Set of NOAA, on a
grid of 2°. wind.NOTICE holds its terms.
"""

import math
from functools import cache
from importlib.resources import files

import numpy as np

from shipmodel.physics import beaufort
from shipmodel.physics.aertssen import HIGHEST_BEAUFORT
from shipmodel.physics.constants import Array, Floats
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.weather import whole_margin_pct
from shipmodel.ships.ship import Ship

WIND_FILE, STEP_M_S = "wind.npz", 0.2
_WEIBULL_SHAPE = 2.3  # usual at sea
_BEAUFORTS = np.arange(0, HIGHEST_BEAUFORT + 0.1, 0.5)
_ANGLES_DEG = np.arange(-165, 180, 30)  # off the bow
_STEADIEST = 0.9


@cache
def _wind() -> dict[str, Array]:
    with (files(__package__) / WIND_FILE).open("rb") as file, np.load(file) as arrays:
        return {name: arrays[name] for name in arrays}


def usual_wind_m_s(lat: Floats, lon: Floats, month: Floats) -> tuple[Array, Array, Array]:
    """Its mean speed, and its mean vector to the east and to the north."""
    row, column = np.clip((np.asarray(lat) + 90) // 2, 0, 89), np.asarray(lon) % 360 // 2
    cell = tuple(np.asarray(index, int) for index in (np.asarray(month) - 1, row, column % 180))
    speed, east, north = (STEP_M_S * _wind()[name][cell] for name in ("speed", "east", "north"))
    return np.maximum(speed, STEP_M_S), east, north


def _chances(lat: Array, lon: Array, course_deg: Array, month: Array) -> Array:
    """By place, Beaufort number and angle. What blows harder than the last number counts as that."""
    speed, east, north = (part[:, None] for part in usual_wind_m_s(lat, lon, month))
    scale_m_s = speed / math.gamma(1 + 1 / _WEIBULL_SHAPE)
    ends_m_s = np.r_[0, beaufort.wind_m_s(_BEAUFORTS[:-1] + 0.25), np.inf]
    by_force = -np.diff(np.exp(-((ends_m_s / scale_m_s) ** _WEIBULL_SHAPE)))
    # A wrapped Cauchy law is as steady as the mean vector is long, over the mean speed.
    steadiness = np.minimum(np.hypot(east, north) / speed, _STEADIEST)
    off = np.radians(course_deg[:, None] + _ANGLES_DEG) - np.arctan2(-east, -north)
    by_angle = 1 / (1 + steadiness**2 - 2 * steadiness * np.cos(off))
    return by_force[:, :, None] * (by_angle / by_angle.sum(axis=1, keepdims=True))[:, None]


def usual_margin_pct(
    ship: Ship,
    places: tuple[Array, Array, Array],
    month: Array,
    speeds_kn: Array,
    loading_pct: float,
) -> Array:
    """Of hull and weather, by speed and place. `places` are latitudes, longitudes and courses."""
    speed_kn, force, angle_deg = np.meshgrid(speeds_kn, _BEAUFORTS, _ANGLES_DEG, indexing="ij")
    hull_pct = ship.hull_margin_pct(ship.usual_sea_margin_pct)
    conditions = usual_conditions(ship, speed_kn, hull_pct)._replace(
        loading_pct=loading_pct, wind_bft=force, wave_bft=force, weather_angle_deg=1.0 * angle_deg
    )
    return np.einsum("sfa,pfa->sp", whole_margin_pct(ship, conditions), _chances(*places, month))
