"""A propeller that the water drives, from zero thrust to a locked shaft.

The Fourier series is that of the Wageningen B4-70 at P/D 1.0, from Roddy, Hess and Faller (2006),
NSWCCD-50-TR-2006/004. Its use for other propellers is this project's own: the angles are stretched
to start at the propeller's own zero thrust, and torque follows from thrust as on a screw.
"""

import math
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from shipmodel.physics.constants import Floats

_SERIES = np.loadtxt(Path(__file__).with_suffix(".csv"), delimiter=",", skiprows=1).T
_SERIES_AREA_RATIO = 0.7
_STEPS = 200


def series(angle_rad: Floats) -> tuple[Floats, Floats]:
    """CT* and CQ* at the advance angle atan2(Va, 0.7 pi n D)."""
    phase = np.multiply.outer(angle_rad, _SERIES[0])
    cosines, sines = np.cos(phase), np.sin(phase)
    return cosines @ _SERIES[1] + sines @ _SERIES[2], cosines @ _SERIES[3] + sines @ _SERIES[4]


_ZERO_THRUST_RAD = brentq(lambda angle: series(angle)[0], 0.2, 0.8)
_THRUST = np.asarray(series(np.linspace(_ZERO_THRUST_RAD, math.pi / 2, _STEPS + 1))[0]).tolist()
_TORQUE_PER_THRUST = float(series(math.pi / 2)[1] / series(math.pi / 2)[0])


def windmilling(
    angle_rad: float, zero_thrust_j: float, pitch_ratio: float, area_ratio: float
) -> tuple[float, float]:
    """CT* and CQ*, without the torque that the blades take at zero thrust."""
    start_rad = math.atan(zero_thrust_j / (0.7 * math.pi))
    share = max(angle_rad - start_rad, 0.0) / (math.pi / 2 - start_rad)
    index = min(int(share * _STEPS), _STEPS - 1)
    thrust = _THRUST[index] + (_THRUST[index + 1] - _THRUST[index]) * (share * _STEPS - index)
    # Stalled blades drag in proportion to their area.
    thrust *= 1 + (area_ratio / _SERIES_AREA_RATIO - 1) * share
    # A screw no steeper than the zero-thrust advance cannot give back more than the water loses.
    return thrust, thrust * _TORQUE_PER_THRUST * min(pitch_ratio, zero_thrust_j)
