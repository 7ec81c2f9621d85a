"""A propeller's thrust and torque coefficients at design pitch, as polynomials in J."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from shipmodel.physics.constants import Floats
from shipmodel.physics.horner import horner

_NEWTON_STEPS = 3


@dataclass(frozen=True)
class OpenWater:
    """Quadratics or cubics, lowest power first. Valid from J = 0 to zero thrust."""

    kt: tuple[float, ...]
    kq: tuple[float, ...]

    @classmethod
    def around_nominal(
        cls, j: float, kt: float, kq: float, a: float, b: float, c: float, d: float
    ) -> "OpenWater":
        """From the normalised form of Sui et al. (2019), Ocean Engineering 190, 106473."""
        excess = Polynomial([-1, 1 / j])
        thrust = kt * (1 + a * excess + c * excess**2)
        torque = kq * (1 + b * excess + d * excess**2)
        # A polynomial drops a leading zero.
        return cls(*((*map(float, curve.coef), 0.0)[:3] for curve in (thrust, torque)))

    def corrected(self, power_ratio: float, rpm_ratio: float) -> "OpenWater":
        """The curves that take `power_ratio` times the thrust and power at `rpm_ratio` times the rpm.

        J goes with 1/n, KT with P/n^2 and KQ with P/n^3: Sui et al. (2019).
        """
        return OpenWater(
            tuple(k * power_ratio * rpm_ratio ** (power - 2) for power, k in enumerate(self.kt)),
            tuple(k * power_ratio * rpm_ratio ** (power - 3) for power, k in enumerate(self.kq)),
        )

    def thrust(self, j: Floats) -> Floats:
        return horner(self.kt, j)

    def torque(self, j: Floats) -> Floats:
        return horner(self.kq, j)

    def advance_at_thrust(self, kt: Floats) -> Floats:
        """The J at which the thrust coefficient is `kt`."""
        surplus = self.kt[0] - kt
        if len(self.kt) == 3:
            return self._root(surplus, self.kt[2])
        # A cubic turns over below J = 0, so past the bollard pull follow its tangent.
        return self._root(np.maximum(surplus, 0), self.kt[2]) - np.minimum(surplus, 0) / self.kt[1]

    def advance_at_loading(self, kt_over_j2: Floats) -> Floats:
        """The J at which KT / J^2, which does not depend on shaft speed, has the given value."""
        return self._root(self.kt[0], self.kt[2] - kt_over_j2)

    def _root(self, c0: Floats, c2: Floats) -> Floats:
        c1 = self.kt[1]
        half = c1 / 2
        j = c0 / (np.maximum(half * half - c2 * c0, 0) ** 0.5 - half)
        if len(self.kt) == 4:
            c3 = self.kt[3]
            for _ in range(_NEWTON_STEPS):
                cubic_term = c3 * j
                inner = c2 + cubic_term
                outer = c1 + j * inner
                j = j - (c0 + j * outer) / (outer + j * (inner + cubic_term))
        return j
