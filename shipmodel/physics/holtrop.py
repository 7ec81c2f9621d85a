"""Resistance and hull-propeller factors of a displacement ship from its main dimensions.

Holtrop and Mennen (1982), International Shipbuilding Progress 29(335), 166-170, and Holtrop (1984),
31(363), 272-276. The names c1, m1 and so on are the papers'. Units are SI.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import GRAVITY_M_S2, SEA_WATER_KG_M3, Floats
from shipmodel.physics.friction import friction_coefficient


@dataclass(frozen=True)
class HullForm:
    """On an even keel. What changes with draught may be an array."""

    length_m: float  # on the waterline, as are the coefficients
    beam_m: float
    draught_m: Floats
    block: Floats
    midship: Floats
    waterplane: float
    lcb_pct: float  # forward of half the length
    bulb_area_m2: Floats = 0.0
    bulb_height_m: Floats = 0.0
    transom_area_m2: Floats = 0.0
    appendage_area_m2: float = 0.0
    appendage_factor: float = 1.5
    stern: float = 0.0
    entrance_deg: float | None = None

    @cached_property
    def prismatic(self) -> Floats:
        return self.block / self.midship

    @cached_property
    def volume_m3(self) -> Floats:
        return self.block * self.length_m * self.beam_m * self.draught_m

    @cached_property
    def run_m(self) -> Floats:
        cp = self.prismatic
        return self.length_m * (1 - cp + 0.06 * cp * self.lcb_pct / (4 * cp - 1))

    @cached_property
    def wetted_m2(self) -> Floats:
        shape = 0.453 + 0.4425 * self.block - 0.2862 * self.midship + 0.3696 * self.waterplane
        shape = shape - 0.003467 * self.beam_m / self.draught_m
        girth_m = (2 * self.draught_m + self.beam_m) * np.sqrt(self.midship)
        return self.length_m * girth_m * shape + 2.38 * self.bulb_area_m2 / self.block

    @cached_property
    def c2(self) -> Floats:
        """The bulb's effect on wave making."""
        root = np.sqrt(self.bulb_area_m2)
        c3 = (
            0.56
            * root**3
            / (self.beam_m * self.draught_m * (0.31 * root + self.draught_m - self.bulb_height_m))
        )
        return np.exp(-1.89 * np.sqrt(c3))

    @cached_property
    def correlation_allowance(self) -> Floats:
        shallow = 0.04 - np.minimum(self.draught_m / self.length_m, 0.04)
        ballast = 0.003 * (self.length_m / 7.5) ** 0.5 * self.block**4 * self.c2 * shallow
        return 0.006 * (self.length_m + 100) ** -0.16 - 0.00205 + ballast


class Parts(NamedTuple):
    """In newtons."""

    viscous: Floats
    appendages: Floats
    wave: Floats
    bulb: Floats
    transom: Floats
    correlation: Floats


def form_factor(hull: HullForm, year: int = 1984) -> Floats:
    """1 + k1"""
    length, cp, t_l = hull.length_m, hull.prismatic, hull.draught_m / hull.length_m
    if year == 1984:
        shape = (hull.beam_m / length) ** 1.06806 * t_l**0.46106 * (length / hull.run_m) ** 0.121563
        shape = shape * (length**3 / hull.volume_m3) ** 0.36486 * (1 - cp) ** -0.604247
        return 0.93 + 0.487118 * (1 + 0.011 * hull.stern) * shape
    c12 = np.where(
        t_l > 0.05, t_l**0.2228446, 48.20 * np.maximum(t_l - 0.02, 0) ** 2.078 + 0.479948
    )
    shape = (
        (hull.beam_m / hull.run_m) ** 0.92497
        * (0.95 - cp) ** -0.521448
        * (1 - cp + 0.0225 * hull.lcb_pct) ** 0.6906
    )
    return (1 + 0.003 * hull.stern) * (0.93 + c12 * shape)


def half_entrance_deg(hull: HullForm) -> Floats:
    length, beam = hull.length_m, hull.beam_m
    fineness = (length / beam) ** 0.80856 * (1 - hull.waterplane) ** 0.30484
    fineness = (
        fineness
        * (1 - hull.prismatic - 0.0225 * hull.lcb_pct) ** 0.6367
        * (hull.run_m / beam) ** 0.34574
    )
    return hull.entrance_deg or 1 + 89 * np.exp(
        -fineness * (100 * hull.volume_m3 / length**3) ** 0.16302
    )


def wave_resistance_n(hull: HullForm, froude: Floats, year: int = 1984) -> Floats:
    length, beam, draught, cp, volume = (
        hull.length_m,
        hull.beam_m,
        hull.draught_m,
        hull.prismatic,
        hull.volume_m3,
    )
    b_l, slenderness = beam / length, length / volume ** (1 / 3)
    c7 = 0.229577 * b_l**0.33333 if b_l < 0.11 else b_l if b_l <= 0.25 else 0.5 - 0.0625 / b_l
    c1 = (
        2223105
        * c7**3.78613
        * (draught / beam) ** 1.07961
        * (90 - half_entrance_deg(hull)) ** -1.37565
    )
    c5 = 1 - 0.8 * hull.transom_area_m2 / (beam * draught * hull.midship)
    c15 = -1.69385 + np.clip((slenderness - 8) / 2.36, 0, 1.69385)
    c16 = np.where(
        cp < 0.8, 8.07981 * cp - 13.8673 * cp**2 + 6.984388 * cp**3, 1.73014 - 0.7067 * cp
    )
    m1 = 0.0140407 * length / draught - 1.75254 / slenderness - 4.79323 * b_l - c16
    wavelength = 1.446 * cp - 0.03 * min(1 / b_l, 12)
    weight_n = hull.c2 * c5 * volume * SEA_WATER_KG_M3 * GRAVITY_M_S2

    def waves_n(level: Floats, decay: Floats, fn: Floats) -> Floats:
        humps = c15 * (
            0.4 * np.exp(-0.034 * fn**-3.29) if year == 1984 else cp**2 * np.exp(-0.1 / fn**2)
        )
        return level * weight_n * np.exp(decay * fn**-0.9 + humps * np.cos(wavelength / fn**2))

    if year == 1982 or not np.any(froude > 0.4):
        return waves_n(c1, m1, froude)
    c17 = 6919.3 * hull.midship**-1.3346 * slenderness ** (-3 * 2.00977) * (1 / b_l - 2) ** 1.40692
    m3 = -7.2035 * b_l**0.326869 * (draught / beam) ** 0.605375
    slow_n, fast_n = (
        waves_n(c1, m1, np.minimum(froude, 0.4)),
        waves_n(c17, m3, np.maximum(froude, 0.55)),
    )
    return slow_n + np.clip((froude - 0.4) / 0.15, 0, 1) * (fast_n - slow_n)


def resistance(hull: HullForm, speed_m_s: Floats, year: int = 1984) -> Parts:
    pressure = 0.5 * SEA_WATER_KG_M3 * speed_m_s**2
    friction = pressure * friction_coefficient(speed_m_s, hull.length_m)
    froude = np.maximum(speed_m_s / (GRAVITY_M_S2 * hull.length_m) ** 0.5, 0.01)
    root = np.sqrt(hull.bulb_area_m2)
    emergence = np.maximum(0.56 * root / (hull.draught_m - 1.5 * hull.bulb_height_m), 0.01)
    bulb_fn = speed_m_s / np.sqrt(
        GRAVITY_M_S2 * (hull.draught_m - hull.bulb_height_m - 0.25 * root) + 0.15 * speed_m_s**2
    )
    transom_depth_m = np.maximum(hull.transom_area_m2, 1e-9) / (hull.beam_m * (1 + hull.waterplane))
    c6 = 0.2 * np.maximum(1 - 0.2 * speed_m_s / np.sqrt(2 * GRAVITY_M_S2 * transom_depth_m), 0)
    return Parts(
        friction * hull.wetted_m2 * form_factor(hull, year),
        friction * hull.appendage_area_m2 * hull.appendage_factor,
        wave_resistance_n(hull, froude, year) * (speed_m_s > 0),
        0.11
        * np.exp(-3 / emergence**2)
        * root**3
        * SEA_WATER_KG_M3
        * GRAVITY_M_S2
        * bulb_fn**3
        / (1 + bulb_fn**2),
        pressure * hull.transom_area_m2 * c6,
        # The worked examples count the appendages here.
        pressure * (hull.wetted_m2 + hull.appendage_area_m2) * hull.correlation_allowance,
    )


def wake_and_deduction(
    hull: HullForm, speed_m_s: Floats, diameter_m: float, screws: int, year: int = 1984
) -> tuple[Floats, Floats]:
    length, beam, draught, cp, cb = (
        hull.length_m,
        hull.beam_m,
        hull.draught_m,
        hull.prismatic,
        hull.block,
    )
    cv = (
        form_factor(hull, year) * friction_coefficient(speed_m_s, length)
        + hull.correlation_allowance
    )
    disc = diameter_m / np.sqrt(beam * draught)
    if screws == 2:
        return 0.3095 * cb + 10 * cv * cb - 0.23 * disc, 0.325 * cb - 0.1885 * disc
    fineness = 1.315 - 1.45 * cp + 0.0225 * hull.lcb_pct  # 1 - CP1
    b_t = np.maximum(beam / draught, 5)
    breadth = np.where(beam / draught < 5, beam / draught, (7 * b_t - 25) / (b_t - 3))
    c8 = (hull.wetted_m2 + hull.appendage_area_m2) / (length * diameter_m) * breadth
    c9 = np.where(c8 < 28, c8, 32 - 16 / np.maximum(c8 - 24, 4))
    t_d = draught / diameter_m
    c11 = np.where(t_d < 2, t_d, 0.0833333 * t_d**3 + 1.33333)
    viscous, potential = c9 * cv * length / draught, np.sqrt(beam / (length * fineness))
    if year == 1982:
        wake = viscous * (0.0661875 + 1.21756 * c11 * cv / fineness) + 0.24558 * potential
        wake = (
            wake - 0.09726 / (0.95 - cp) + 0.11434 / (0.95 - cb) + hull.stern * (0.75 * cv + 0.002)
        )
        c10 = (
            beam / length
            if length / beam > 5.2
            else 0.25 - 0.003328402 / (beam / length - 0.134615385)
        )
        return wake, 0.001979 * length / (
            beam * fineness
        ) + 1.0585 * c10 - 0.00524 - 0.1418 * disc**2 + 0.0015 * hull.stern
    c19 = np.where(
        cp < 0.7,
        0.12997 / (0.95 - cb) - 0.11056 / (0.95 - cp),
        0.18567 / (1.3571 - hull.midship) - 0.71276 + 0.38648 * cp,
    )
    wake = (1 + 0.015 * hull.stern) * (
        viscous * (0.050776 + 0.93405 * c11 * cv / fineness) + 0.27915 * potential + c19
    )
    deduction = (
        0.25014
        * (beam / length) ** 0.28956
        * disc**-0.2624
        / (1 - cp + 0.0225 * hull.lcb_pct) ** 0.01762
    )
    return wake, deduction + 0.0015 * hull.stern


def rotative_efficiency(
    hull: HullForm, screws: int, area_ratio: float, pitch_ratio: float
) -> Floats:
    fullness = hull.prismatic - 0.0225 * hull.lcb_pct
    if screws == 2:
        return 0.9737 + 0.111 * fullness - 0.06325 * pitch_ratio
    return 0.9922 - 0.05908 * area_ratio + 0.07424 * fullness


def keller_area_ratio(
    thrust_n: float, diameter_m: float, blades: int, shaft_depth_m: float, screws: int
) -> float:
    """The blade area that keeps cavitation down."""
    pressure = 99_047 + SEA_WATER_KG_M3 * GRAVITY_M_S2 * shaft_depth_m
    return (0.2 if screws == 1 else 0.1) + (1.3 + 0.3 * blades) * thrust_n / (
        diameter_m**2 * pressure
    )


def highest_froude(prismatic: float) -> float:
    """Molland, Turnock and Hudson, Ship Resistance and Propulsion, table 10.2."""
    return 0.24 if prismatic > 0.72 else 0.30 if prismatic > 0.67 else 0.45


PRISMATIC_RANGE = (0.55, 0.85)
LENGTH_BEAM_RANGE = (3.9, 9.5)
