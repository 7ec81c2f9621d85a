"""What the hull asks of the propeller."""

from typing import NamedTuple

from shipmodel.physics import hull_curves
from shipmodel.physics.constants import KNOT_M_S, Flags, Floats
from shipmodel.ships.ship import Ship


class HullState(NamedTuple):
    calm_resistance_n: Floats
    wake: Floats
    thrust_deduction: Floats
    rotative_efficiency: Floats
    outside_range: Flags = False


def hull_state(ship: Ship, speed_kn: Floats) -> HullState:
    curve, factors = ship.resistance.curve, ship.interaction
    specific = curve.specific_resistance * hull_curves.specific_resistance_ratio(
        speed_kn * (1 / curve.speed_kn), curve.a, curve.b, curve.c, curve.d, curve.k
    )
    deficit = 1 - speed_kn * (1 / factors.speed_kn)
    factor = hull_curves.interaction_factor
    return HullState(
        hull_curves.resistance_n(speed_kn * KNOT_M_S, specific, ship.hull.volume_m3),
        factor(deficit, factors.wake, *factors.wake_trend),
        factor(deficit, factors.thrust_deduction, *factors.thrust_deduction_trend),
        factor(deficit, factors.rotative_efficiency, *factors.rotative_efficiency_trend),
    )
