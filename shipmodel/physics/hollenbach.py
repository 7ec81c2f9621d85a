"""Mean resistance at design draught, from 433 models of the Vienna model basin.

Hollenbach (1998), Estimating resistance and propulsion for single-screw and twin-screw ships, with
the correlation allowance and air drag that its later restatements add. Units are SI.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import GRAVITY_M_S2, SEA_WATER_KG_M3, Floats
from shipmodel.physics.friction import friction_coefficient


class _Coefficients(NamedTuple):
    a: tuple[float, ...]  # exponents of T/B, B/L, Los/Lwl, Lwl/L and D/T
    b: tuple[tuple[float, float, float], ...]
    d: tuple[float, float, float]
    e: tuple[float, float]
    f: tuple[float, float, float]
    g: tuple[float, float, float]
    fittings: float


_BY_SCREWS = {
    1: _Coefficients(
        (-0.3382, 0.8086, -6.0258, -3.5632, 0.0146),
        ((-0.57424, 13.3893, 90.5960), (4.6614, -39.721, -351.483), (-1.14215, -12.3296, 459.254)),
        (0.854, -1.228, 0.497), (2.1701, -0.1602), (0.17, 0.20, 0.60), (0.642, -0.635, 0.150), 1.0,
    ),
    2: _Coefficients(
        (-0.2748, 0.5747, -6.7610, -4.3834, -0.1418),
        ((-5.34750, 55.6532, -114.905), (19.2714, -192.388, 388.333), (-14.3571, 142.738, -254.762)),
        (0.897, -1.457, 0.767), (1.8319, -0.1237), (0.16, 0.24, 0.60), (0.83, -0.66, 0),
        3 ** (-0.1258 + 0.0481 + 0.1699 + 0.0728),  # two each of rudders, brackets, bossings and thrusters
    ),
}  # fmt: skip
# Constant, Los/Lwl, Lwl/L, CB, L/B, B/T, L/T, D/T; for one screw, and for two with and without a bulb
_WETTED_SINGLE = (-0.6837, 0.2771, 0.6542, 0.6422, 0.0075, 0.0275, -0.0045, 0.0376)
_WETTED_TWIN_BULB = (
    -0.4319 + 2 * (0.0131 - 0.0030 + 0.0061),
    0.1685,
    0.5637,
    0.5891,
    0.0033,
    0.0134,
    -0.0005,
    0.0072,
)
_WETTED_TWIN = (
    -0.0887 + 2 * (0.0076 - 0.0036 + 0.0049),
    0,
    0.5192,
    0.5839,
    -0.0130,
    0.0050,
    -0.0007,
    0.0506,
)
# Of the single-screw data
RANGES = {
    "length": (42, 205),
    "block coefficient": (0.60, 0.83),
    "length over beam": (4.71, 7.11),
    "beam over draught": (1.99, 4.0),
}


@dataclass(frozen=True)
class Dimensions:
    length_pp_m: float
    length_wl_m: float
    length_wetted_m: float
    beam_m: float
    draught_m: float
    block: float
    diameter_m: float
    screws: int
    appendage_area_m2: float  # times its form factor
    frontal_area_m2: float

    @property
    def froude_length_m(self) -> float:
        excess_m = self.length_wetted_m - self.length_pp_m
        return self.length_pp_m + min(excess_m, 2 / 3 * excess_m, 0.0667 * self.length_pp_m)

    @property
    def wetted_m2(self) -> float:
        length, beam, draught = self.length_pp_m, self.beam_m, self.draught_m
        twin = _WETTED_TWIN_BULB if self.length_wetted_m > self.length_wl_m else _WETTED_TWIN
        ratios = (
            1,
            self.length_wetted_m / self.length_wl_m,
            self.length_wl_m / length,
            self.block,
            length / beam,
            beam / draught,
            length / draught,
            self.diameter_m / draught,
        )
        return (
            float(np.dot(_WETTED_SINGLE if self.screws == 1 else twin, ratios))
            * length
            * (beam + 2 * draught)
        )

    @property
    def speed_range_m_s(self) -> tuple[float, float]:
        (f1, f2, f3), g = _BY_SCREWS[self.screws].f, _BY_SCREWS[self.screws].g
        wave_speed = (GRAVITY_M_S2 * self.froude_length_m) ** 0.5
        return min(f1, f1 + f2 * (f3 - self.block)) * wave_speed, float(
            np.polyval(g[::-1], self.block)
        ) * wave_speed


def residuary_coefficient(ship: Dimensions, speed_m_s: Floats) -> Floats:
    """CR on the area B T / 10. Below its range the regression rises again, so it is held there."""
    k = _BY_SCREWS[ship.screws]
    froude = (
        np.maximum(speed_m_s, ship.speed_range_m_s[0])
        / (GRAVITY_M_S2 * ship.froude_length_m) ** 0.5
    )
    powers = ship.block ** np.arange(3)
    standard = np.polyval((powers @ np.array(k.b))[::-1], froude)
    over_critical = np.maximum(froude / (powers @ k.d), 1)
    ratios = (
        min(ship.draught_m / ship.beam_m, 1 / 1.99),
        max(ship.beam_m / ship.length_pp_m, 1 / 7.11),
        min(ship.length_wetted_m / ship.length_wl_m, 1.05),
        min(ship.length_wl_m / ship.length_pp_m, 1.06),
        min(max(ship.diameter_m / ship.draught_m, 0.43), 0.84),
    )
    shape = k.e[0] * ship.length_pp_m ** k.e[1] * np.prod(np.power(ratios, k.a)) * k.fittings
    return np.maximum(standard, 0) * over_critical**over_critical * shape


def resistance_n(ship: Dimensions, speed_m_s: Floats) -> Floats:
    friction = friction_coefficient(speed_m_s, ship.froude_length_m)
    allowance = max(0.35 - 0.002 * ship.length_pp_m, 0) * 1e-3
    area_m2 = friction * (ship.wetted_m2 + ship.appendage_area_m2) + allowance * ship.wetted_m2
    area_m2 = area_m2 + residuary_coefficient(ship, speed_m_s) * ship.beam_m * ship.draught_m / 10
    return 0.5 * speed_m_s**2 * (SEA_WATER_KG_M3 * area_m2 + 1.225 * 0.8 * ship.frontal_area_m2)
