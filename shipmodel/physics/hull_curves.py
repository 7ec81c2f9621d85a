"""Hull curves fitted to tank tests and a sea trial.

Sui, Stapersma, Visser, de Vos and Ding (2019), Ocean Engineering 190, 106473.
"""

import math

import numpy as np

from shipmodel.physics.constants import SEA_WATER_KG_M3, Floats
from shipmodel.physics.horner import horner


def specific_resistance_ratio(
    speed_ratio: Floats, a: float, b: float, c: float, d: float, k: float
) -> Floats:
    """The specific resistance CE over its nominal value: a viscous and a wave-making part."""
    viscous = np.exp(d * speed_ratio) * c + k * speed_ratio + (1 - a - k - c * math.exp(d))
    return np.exp((speed_ratio - 1) * b) * a + viscous


def resistance_n(speed_m_s: Floats, specific_resistance: Floats, volume_m3: float) -> Floats:
    """Calm-water resistance from PE = CE rho Vol^(2/3) v^3."""
    return SEA_WATER_KG_M3 * volume_m3 ** (2 / 3) * specific_resistance * speed_m_s * speed_m_s


def interaction_factor(speed_deficit: Floats, nominal: float, c: float, d: float) -> Floats:
    """Wake, thrust deduction or rotative efficiency; the deficit is 1 - v / v_nominal."""
    return horner((nominal, -nominal * c, nominal * d), speed_deficit)


def sea_margin_pct(
    fouling_pct: float, sea_state_pct: float, displacement_pct: float, shallow_water_pct: float
) -> float:
    """The sea margin as a product of its causes; `displacement_pct` is 100 at design draught.

    >>> round(sea_margin_pct(4.5, 10, 100, 0), 2)
    14.95
    """
    allowances = (1 + fouling_pct / 100) * (1 + sea_state_pct / 100) * (1 + shallow_water_pct / 100)
    return 100 * (allowances * (displacement_pct / 100) ** (2 / 3) - 1)
