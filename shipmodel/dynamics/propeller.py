"""Thrust and torque at any shaft speed, ship speed and pitch ahead."""

import math

from shipmodel.physics import four_quadrant, off_design_pitch
from shipmodel.physics.constants import SEA_WATER_KG_M3
from shipmodel.physics.off_design_pitch import ADVANCE_PER_PITCH
from shipmodel.plant.propeller import curves_of
from shipmodel.ships.ship import Ship


class Propellers:
    """All of the ship's propellers as one. Pitch is P/D less its design value."""

    def __init__(self, ship: Ship) -> None:
        propeller = ship.propeller
        self._curves = curves_of(ship)
        self._overpitch_loss, self._area_ratio = propeller.overpitch_loss, propeller.area_ratio
        self._design_pitch = propeller.design_pitch_ratio
        self.zero_thrust_j = float(self._curves.advance_at_thrust(0.0))
        self._zero_thrust_kq = float(self._curves.torque(self.zero_thrust_j))
        self.flat_pitch = -self.zero_thrust_j / ADVANCE_PER_PITCH
        rev_s, diameter_m = propeller.speed_rpm / 60, propeller.diameter_m
        self.m_s_per_j = rev_s * diameter_m
        self._newtons = propeller.count * SEA_WATER_KG_M3 * rev_s**2 * diameter_m**4
        self._kw = 2e-3 * math.pi * self._newtons * self.m_s_per_j

    def slipless_m_s(self, rpm_ratio: float, pitch: float) -> float:
        """The speed of advance at which the thrust is nil."""
        return rpm_ratio * (self.zero_thrust_j + ADVANCE_PER_PITCH * pitch) * self.m_s_per_j

    def forces(self, advance_m_s: float, rpm_ratio: float, pitch: float) -> tuple[float, float]:
        """Thrust in N, and open-water torque as the kW that it would be at nominal rpm."""
        advance, shift = advance_m_s / self.m_s_per_j, ADVANCE_PER_PITCH * pitch
        zero_thrust_j, rpm_squared = max(self.zero_thrust_j + shift, 0.0), rpm_ratio * rpm_ratio
        if advance < zero_thrust_j * rpm_ratio:
            curves, j = self._curves, advance / rpm_ratio
            j_equal = j - shift
            past_bollard = j_equal < 0 and len(curves.kt) == 4  # as in advance_at_thrust
            kt = curves.kt[0] + curves.kt[1] * j_equal if past_bollard else curves.thrust(j_equal)
            kq = off_design_pitch.torque(
                curves, j, j_equal, shift, max(kt, 0.0), self._overpitch_loss
            )
            return float(kt * rpm_squared * self._newtons), float(kq * rpm_squared * self._kw)
        blade = 0.7 * math.pi * rpm_ratio
        thrust, torque = four_quadrant.windmilling(
            math.atan2(advance, blade), zero_thrust_j, self._design_pitch + pitch, self._area_ratio
        )
        pressure = math.pi / 8 * (advance * advance + blade * blade)
        return (
            thrust * pressure * self._newtons,
            (torque * pressure + self._zero_thrust_kq * rpm_squared) * self._kw,
        )
