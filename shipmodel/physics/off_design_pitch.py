"""A controllable-pitch propeller away from its design pitch. The method is this project's own.

The blades lose what they would lose at design pitch under the same thrust coefficient. Only the
ideal part of the torque, that of an actuator disc, follows the true advance ratio. Valid for
positive thrust, and from about half to 1.2 times design pitch. At rest and at reduced pitch it gives
8 to 17 % too much thrust, and 14 to 33 % too much torque.
"""

import numpy as np

from shipmodel.physics.constants import Floats
from shipmodel.physics.open_water import OpenWater

# Fitted to the Wageningen B4-55: the shift of J that one unit of P/D makes up for.
ADVANCE_PER_PITCH = 1.15
LOWEST_CHECKED_PITCH_SHARE = 0.45  # of design pitch; no test was found that goes near it


def torque_and_pitch_change(
    curves: OpenWater, j: Floats, kt: Floats, overpitch_loss: float
) -> tuple[Floats, Floats]:
    """KQ, and P/D less its design value, to give the thrust coefficient `kt` at advance ratio `j`."""
    j_equal = curves.advance_at_thrust(kt)
    shift = j - j_equal
    return torque(curves, j, j_equal, shift, kt, overpitch_loss), shift * (1 / ADVANCE_PER_PITCH)


def torque(
    curves: OpenWater, j: Floats, j_equal: Floats, shift: Floats, kt: Floats, overpitch_loss: float
) -> Floats:
    """KQ, where design pitch gives `kt` at `j_equal`, which is `j` less `shift`.

    Plain operators keep it quick for the simulator's plain numbers.
    """
    loading = kt * (8 / np.pi)
    slipstream_change = (j * j + loading) ** 0.5 - (j_equal * j_equal + loading) ** 0.5
    kq = (shift + slipstream_change) * kt * (1 / (4 * np.pi)) + curves.torque(j_equal)
    return shift * (shift > 0) * shift * overpitch_loss + kq if overpitch_loss else kq


def thrust_at_pitch(curves: OpenWater, j: Floats, pitch_change: Floats) -> Floats:
    """KT at advance ratio `j`, with P/D `pitch_change` above its design value."""
    return curves.thrust(j - ADVANCE_PER_PITCH * pitch_change)
