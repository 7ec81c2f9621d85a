"""A rotor sail, by Tillig and Ringsberg (Ocean Engineering 2020, doi 10.1016/j.oceaneng.2020.107603).

The coefficients are as others restate them; the paper was not seen. Angles are off the bow.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from shipmodel.physics.constants import Array, Floats

_AIR_KG_M3 = 1.225
# Polynomials in the spin ratio, which is the surface speed over the apparent wind.
_LIFT = (0, -0.1039, 3.1309, -0.9817, 0.1145, -0.0046)
_DRAG = (0.6375, -1.641, 1.7243, -0.4424, 0.0464, -0.0017)
_POWER = (0, 0.0234, -0.0168, 0.0143, -0.0004, 0.0001)
_SPIN_RATIOS = np.linspace(1, 5, 17)  # where they hold, besides at rest
PROPULSIVE_EFFICIENCY = 0.7  # that weighs thrust against power in MEPC.1/Circ.815
# A fit to that circular's chances of wind on the world's routes.
GENERAL_WIND_M_S = 6.9
_WEIBULL_SHAPE, _ALONG_THE_SHIP = 2.33, 0.18
_HEIGHT_EXPONENT = 1 / 9  # of MEPC.1/Circ.896, from memory


class Rotor(NamedTuple):
    height_m: float
    diameter_m: float
    max_rpm: float
    max_wind_m_s: float = math.inf  # apparent; above it the rotor stops
    kept_share: float = 1.0  # of its thrust


class Drive(NamedTuple):
    thrust_n: Floats  # negative where it is a drag
    spin_kw: Floats

    def net_kw(self, speed_m_s: Floats) -> Floats:
        """The engine power that it saves, by the sum of MEPC.1/Circ.815."""
        return self.thrust_n * speed_m_s / (1000 * PROPULSIVE_EFFICIENCY) - self.spin_kw


def coefficients(spin_ratio: Floats) -> tuple[Floats, Floats, Floats]:
    """Of lift, drag and power, on height times diameter."""
    return polyval(spin_ratio, _LIFT), polyval(spin_ratio, _DRAG), polyval(spin_ratio, _POWER)


def best_drive(
    rotor: Rotor,
    speed_m_s: Floats,
    wind_m_s: Floats,
    angle_deg: Floats,
    most_thrust_n: Floats = math.inf,
) -> Drive:
    """At the rpm that saves most in this true wind, or stopped. The arguments broadcast."""
    speed_m_s, wind_m_s, angle, most_thrust_n = (
        np.asarray(each, float)[..., None]
        for each in (speed_m_s, wind_m_s, np.radians(angle_deg), most_thrust_n)
    )
    ahead_m_s, abeam_m_s = speed_m_s + wind_m_s * np.cos(angle), np.abs(wind_m_s * np.sin(angle))
    apparent_m_s = np.maximum(np.hypot(ahead_m_s, abeam_m_s), 1e-9)
    highest = math.pi * rotor.diameter_m * rotor.max_rpm / 60 / apparent_m_s
    may_spin = (highest >= _SPIN_RATIOS[0]) & (apparent_m_s <= rotor.max_wind_m_s)
    lift, drag, power = coefficients(np.minimum(np.append(0, _SPIN_RATIOS), highest) * may_spin)
    flow_kg_s = 0.5 * _AIR_KG_M3 * rotor.height_m * rotor.diameter_m * apparent_m_s
    thrust_n = flow_kg_s * (lift * abeam_m_s - drag * ahead_m_s)
    thrust_n = np.minimum(np.minimum(thrust_n, rotor.kept_share * thrust_n), most_thrust_n)
    tried = Drive(*np.broadcast_arrays(thrust_n, flow_kg_s * apparent_m_s**2 * power / 1000))
    best = np.argmax(tried.net_kw(speed_m_s), axis=-1, keepdims=True)
    return Drive(*(np.take_along_axis(np.asarray(each), best, -1)[..., 0] for each in tried))


def wind_at_height_m_s(wind_m_s: Floats, height_m: float) -> Floats:
    """From the wind at 10 m above the sea."""
    return wind_m_s * (height_m / 10) ** _HEIGHT_EXPONENT


def general_chances(wind_m_s: Array, angle_deg: Array, mean_m_s: float = GENERAL_WIND_M_S) -> Array:
    """By wind and angle, each of which stands for those nearest to it. The angles run from 0 to 180."""
    scale_m_s = mean_m_s / math.gamma(1 + 1 / _WEIBULL_SHAPE)
    above = np.exp(-((_edges(wind_m_s, 0, math.inf) / scale_m_s) ** _WEIBULL_SHAPE))
    angle = np.radians(_edges(angle_deg, 0, 180))
    within = (angle + _ALONG_THE_SHIP / 2 * np.sin(2 * angle)) / math.pi
    return np.outer(-np.diff(above), np.diff(within))


def _edges(middles: Array, first: float, last: float) -> Array:
    return np.concatenate([[first], (middles[1:] + middles[:-1]) / 2, [last]])
