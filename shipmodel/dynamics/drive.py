"""What turns the shaft. Torque is given as the kW that it would be at nominal rpm."""

import math

from shipmodel.modes import Mode
from shipmodel.physics.engine_surface import Surface
from shipmodel.physics.losses import WITH_POWER, WITH_SPEED, WITH_TORQUE
from shipmodel.plant import engines
from shipmodel.plant.policies import POLICIES
from shipmodel.plant.propeller import rpm_range
from shipmodel.ships.generic_engines import is_two_stroke
from shipmodel.ships.ship import Ship

# Assumed, as no source gives them. They shape transients of seconds and leave the fuel alone.
_PROPELLER_KG_M2 = 8.0  # per area ratio and D^5, entrained water included
_ENGINE_INERTIA_S = 0.6  # twice the kinetic energy over the rated power
_STICKING_RPM = 0.01  # friction fades below this, so that a shaft can come to rest


def shaft_inertia_kj(ship: Ship) -> float:
    """I ω² at nominal rpm, which is twice the kinetic energy."""
    propeller = ship.propeller
    kg_m2 = propeller.count * _PROPELLER_KG_M2 * propeller.area_ratio * propeller.diameter_m**5
    rad_s = propeller.speed_rpm * math.pi / 30
    return kg_m2 * rad_s**2 / 1000 + _ENGINE_INERTIA_S * ship.installed_power_kw


class Drive:
    """Main engines, or motors where the mode is electric drive."""

    def __init__(self, ship: Ship, mode: Mode, rating_kw: float) -> None:
        engine, losses = ship.main_engine, ship.transmission
        self.rating_kw = rating_kw
        self._electric = not POLICIES[mode.generation].uses_main_engines
        self._two_stroke = is_two_stroke(ship) and not self._electric
        self.lag_s = 0.3 if self._electric else 0.5 if self._two_stroke else 1.0
        self._envelope = engines.envelope_of(ship, mode.envelope)
        self._lowest_rpm, self._highest_rpm = rpm_range(ship, mode)
        self._limited_load = engine.limited_load
        self._surface = Surface(*engine.torque_surface)
        self._installed_kw = ship.installed_power_kw
        self._gear = ship.motor_gear_efficiency if self._electric else 1.0
        stages_pct = [losses.gearbox_efficiency_pct] * (not self._electric) + [
            losses.shaft_efficiency_pct
        ]
        self._losses = [1 - pct / 100 for pct in stages_pct if pct < 100]
        self._part_load_losses = losses.part_load_losses

    def torque(self, index: float, rpm_ratio: float) -> float:
        """Over rated torque. The two-stroke's is Bondarenko's, with `index` the cube root of fuel rate."""
        if self._two_stroke:
            return index * (0.5 * abs(index) + 1.5 * rpm_ratio) - rpm_ratio * rpm_ratio
        return index

    def index_for(self, torque: float, rpm_ratio: float) -> float:
        """The inverse of `torque`."""
        if self._two_stroke:
            return math.sqrt(max(4.25 * rpm_ratio**2 + 2 * torque, 0.0)) - 1.5 * rpm_ratio
        return torque

    def limits(self, rpm_ratio: float, limit_rpm: float) -> tuple[float, float]:
        """The torque without fuel and the highest torque, over rated torque.

        Below the lowest rpm, starting air or a slipping clutch gives the torque of that rpm.
        """
        running_rpm = min(max(limit_rpm, self._lowest_rpm), self._highest_rpm)
        if self._electric:
            return 0.0, 1 / running_rpm
        friction = min(float(self._surface.value(rpm_ratio, 0.0)), -0.01)
        return (
            friction * math.tanh(rpm_ratio / _STICKING_RPM),
            min(engines.highest_load_at(self._envelope, running_rpm), self._limited_load)
            / running_rpm,
        )

    def at_propeller(self, torque_kw: float, rpm_ratio: float) -> float:
        """What gears and shaft leave of a torque: `losses.transmission_input`, read forwards."""
        torque_kw *= self._gear
        turning = math.tanh(rpm_ratio / _STICKING_RPM)
        for loss in self._losses:
            if self._part_load_losses:
                with_load = abs(torque_kw) * (WITH_POWER + WITH_TORQUE / max(rpm_ratio, 0.05))
                torque_kw -= loss * turning * (with_load + WITH_SPEED * self._installed_kw)
            else:
                torque_kw -= loss * turning * abs(torque_kw)
        return torque_kw
