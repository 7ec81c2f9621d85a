"""The sea margin that a month's usual wind gives, from NOAA's COADS climatology."""

import math
from functools import cache
from importlib.resources import files

import numpy as np

from shipmodel.physics import beaufort
from shipmodel.physics.constants import Array, Floats
from shipmodel.plant import rotors
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.hull import hull_state
from shipmodel.plant.weather import whole_margin_pct
from shipmodel.ships.ship import Ship

# Of usual_wind.npz
CELL_DEG = 2
STEP_M_S = 0.2

_WEIBULL_SHAPE = 2.3
_FORCES_BFT = np.arange(0.5, 11)  # the middles of the classes; the last one is open
_ANGLES_DEG = np.arange(15, 180, 30)  # off the bow, the middles of sectors on either side
_STEADIEST = 0.95  # a cell of few observations can claim a wind that never turns


def usual_wind_m_s(lat: Floats, lon: Floats, month: Floats) -> Array:
    """The mean speed, and the eastward and northward parts of the mean vector. January is 1."""
    wind = _climatology()
    rows, columns = wind.shape[2:]
    north, row = np.modf(np.clip((np.asarray(lat) + 90) / CELL_DEG - 0.5, 0, rows - 1.001))
    east, column = np.modf(((np.asarray(lon) + 180) / CELL_DEG - 0.5) % columns)
    months, row, column = np.asarray(month).astype(int) - 1, row.astype(int), column.astype(int)
    corners = [
        wind[:, months, row + up, (column + right) % columns] * by_row * by_column
        for up, by_row in enumerate((1 - north, north))
        for right, by_column in enumerate((1 - east, east))
    ]
    return STEP_M_S * np.sum(corners, axis=0)


def usual_margin_pct(
    ship: Ship,
    lat: Floats,
    lon: Floats,
    course_deg: Floats,
    month: Floats,
    speed_kn: Floats,
    loading_pct: Floats,
) -> Array:
    """Of hull and weather, at a mean speed. The arguments broadcast.

    She holds her power and not her speed, so she is slower in a gale and makes it up in a calm.
    At one power her speed goes with the resistance to the power of -1/3, and that is averaged.
    The plant gives rotor sails the general wind, so what this wind gives them beyond that comes off.
    """
    speed_kn, loading_pct = (
        np.asarray(of, float)[..., None, None] for of in (speed_kn, loading_pct)
    )
    forces_bft = _FORCES_BFT[:, None]
    conditions = usual_conditions(ship, speed_kn, ship.hull.fouling_pct)._replace(
        loading_pct=loading_pct,
        wind_bft=forces_bft,
        wave_bft=forces_bft,
        weather_angle_deg=_ANGLES_DEG,
    )
    ratio = 1 + whole_margin_pct(ship, conditions) / 100
    by_general_wind: Floats = 0.0
    if ship.rotors.fitted:
        calm_n = hull_state(ship, speed_kn, loading_pct).calm_resistance_n
        ratio = ratio - rotors.net_thrust_n(ship, conditions, ratio * calm_n) / calm_n
        general_n = rotors.net_thrust_n(ship, usual_conditions(ship, speed_kn), calm_n)
        by_general_wind = np.asarray(general_n / calm_n)[..., 0, 0]
    pace = ratio ** (-1 / 3)
    mean_m_s, east_m_s, north_m_s = usual_wind_m_s(lat, lon, month)
    mean_m_s = np.maximum(mean_m_s, STEP_M_S)
    angles = _angle_shares(east_m_s / mean_m_s, north_m_s / mean_m_s, course_deg)
    mean_pace = np.einsum("...f,...a,...fa->...", _force_shares(mean_m_s), angles, pace)
    return 100 * (mean_pace**-3 + by_general_wind - 1)


def _force_shares(mean_m_s: Array) -> Array:
    """Of the time, by a Weibull law."""
    scale_m_s = mean_m_s[..., None] / math.gamma(1 + 1 / _WEIBULL_SHAPE)
    above = np.exp(-((beaufort.wind_m_s(_FORCES_BFT - 0.5) / scale_m_s) ** _WEIBULL_SHAPE))
    return -np.diff(above, append=0)


def _angle_shares(east: Array, north: Array, course_deg: Floats) -> Array:
    """Of the time, by a von Mises law whose mean vector is the given one, per unit of speed."""
    steadiness = np.minimum(np.hypot(east, north), _STEADIEST)[..., None]
    concentration = steadiness * (2 - steadiness**2) / (1 - steadiness**2)
    off_bow = (np.arctan2(-east, -north) - np.radians(course_deg))[..., None]
    weights = sum(
        np.exp(concentration * np.cos(side * np.radians(_ANGLES_DEG) - off_bow)) for side in (1, -1)
    )
    return weights / np.sum(weights, axis=-1, keepdims=True)


@cache
def _climatology() -> Array:
    with (files("shipmodel.operation") / "usual_wind.npz").open("rb") as packed:
        return np.load(packed)["wind"]
