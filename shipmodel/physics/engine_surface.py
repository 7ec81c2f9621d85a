"""The quadratic surface that describes an engine's torque and emissions.

Sui et al. (2019), Ocean Engineering 190, 106473. All values are fractions of their nominal value.
The printed torque equation swaps the roles of (a, b) and (c, d); here a and b go with speed, as
the tabulated coefficients require.
"""

from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import Floats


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
        level, slope = self._at_speed(speed)
        z = 1 - y
        return level + z * (self.d * z - slope)

    def invert(self, speed: Floats, value: Floats) -> Floats:
        """The y at which the surface has `value`; NaN where it never gets there."""
        level, slope = self._at_speed(speed)
        gap = level - value
        return 1 - 2 * gap / (slope + np.sqrt(slope * slope - 4 * self.d * gap))

    def _at_speed(self, speed: Floats) -> tuple[Floats, Floats]:
        x = 1 - speed
        return 1 + x * (self.b * x - self.a), self.c - 2 * self.e * x
