"""The ITTC 1957 friction line."""

import numpy as np

from shipmodel.physics.constants import Floats

_VISCOSITY_M2_S = 1.1883e-6  # sea water at 15 °C
_LOWEST_REYNOLDS = 1e6  # the line is for turbulent flow, and has a pole at 100


def viscosity_ratio(temperature_c: Floats) -> Floats:
    """Of sea water, over that at 15 °C, by the ITTC's 1978 formula.

    >>> round(viscosity_ratio(25), 2)
    0.78
    """

    def viscosity(celsius: Floats) -> Floats:
        return (0.000659 * (celsius - 1) - 0.05076) * (celsius - 1) + 1.7688

    return viscosity(temperature_c) / viscosity(15)


def friction_coefficient(speed_m_s: Floats, length_m: float) -> Floats:
    reynolds = np.maximum(speed_m_s * (length_m / _VISCOSITY_M2_S), _LOWEST_REYNOLDS)
    return 0.075 / (np.log10(reynolds) - 2) ** 2
