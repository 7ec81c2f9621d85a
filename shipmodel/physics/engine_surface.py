"""The quadratic surface that describes an engine's torque and emissions.

Sui et al. (2019), Ocean Engineering 190, 106473. All values are fractions of their nominal value.
The printed torque equation swaps the roles of (a, b) and (c, d); here a and b go with speed, as
the tabulated coefficients require.
"""

from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import Floats
from shipmodel.physics.horner import horner


class Surface(NamedTuple):
    """S = 1 - a x + b x^2 - c z + d z^2 + 2 e x z, with x = 1 - speed and z = 1 - y.

    For torque, y is the fuel per cycle. For an emission flow, y is the torque.
    """

    a: float
    b: float
    c: float
    d: float
    e: float

    def value(self, speed: Floats, y: Floats) -> Floats:
        a, b, c, d, e = self
        # The same surface, in powers of speed and y.
        at_no_y = horner((1 - a + b - c + d + 2 * e, a - 2 * b - 2 * e, b), speed)
        return (speed * (2 * e) + (c - 2 * d - 2 * e) + y * d) * y + at_no_y

    def invert(self, speed: Floats, value: Floats) -> Floats:
        """The y at which the surface has `value`; NaN where it never gets there."""
        a, b, c, d, e = self
        gap = horner((1 - a + b, a - 2 * b, b), speed) - value
        half_slope = speed * e + (c / 2 - e)
        return 1 - gap / (np.sqrt(gap * -d + half_slope * half_slope) + half_slope)
