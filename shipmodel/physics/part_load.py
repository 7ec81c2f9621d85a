"""Weights, draught and auxiliary power of a ship that is partly loaded.

Shi, Stapersma and Grimmelius, Simulation of the influence of loading fraction on operational
shipping fuel consumption and emissions.
"""

from shipmodel.physics.constants import Floats

REEFER_KW = 3.0
CREW_KW = 3.0
FIRST_CLASS_KW, SECOND_CLASS_KW = 10.0, 6.0
PASSENGER_KW = 0.3 * FIRST_CLASS_KW + 0.7 * SECOND_CLASS_KW


def weight_shed_t(cargo_fraction: Floats, payload_t: float, ballast_t: float) -> Floats:
    """Below the full displacement. That ballast comes in as cargo goes out, in proportion, is assumed."""
    return (1 - cargo_fraction) * (payload_t - min(ballast_t, payload_t))


def block_coefficient(design_block: float, draught_ratio: Floats) -> Floats:
    """Watson's rule."""
    return design_block + (1 - design_block) * (draught_ratio - 1) / 3


def auxiliary_power_kw(
    installed_kw: float, crew: float, reefers: float, passengers: float
) -> float:
    """Brake power of the gensets at sea."""
    hotel_kw = CREW_KW * crew + PASSENGER_KW * passengers
    return 100 + 0.55 * installed_kw**0.6 + REEFER_KW * reefers + hotel_kw
