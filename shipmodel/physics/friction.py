"""The ITTC 1957 friction line."""

import numpy as np

from shipmodel.physics.constants import Floats

_VISCOSITY_M2_S = 1.1883e-6  # sea water at 15 °C
_LOWEST_REYNOLDS = 1e6  # the line is for turbulent flow, and has a pole at 100


def friction_coefficient(speed_m_s: Floats, length_m: float) -> Floats:
    reynolds = np.maximum(speed_m_s * (length_m / _VISCOSITY_M2_S), _LOWEST_REYNOLDS)
    return 0.075 / (np.log10(reynolds) - 2) ** 2
