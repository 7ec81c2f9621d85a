"""FuelEU's reward for wind propulsion, by Annex I of Regulation (EU) 2023/1805.

Both powers are those of her EEXI file. How the IMO's MEPC.1/Circ.896 finds them is from memory.
"""

from functools import lru_cache

import numpy as np

from shipmodel.physics.constants import KNOT_M_S
from shipmodel.physics.rotor import general_chances
from shipmodel.ships.ship import Ship

_FACTORS = ((0.15, 0.95), (0.10, 0.97), (0.05, 0.99))  # from this ratio of the powers on
_OF_THE_RATING, _OF_A_POWER_LIMIT = 0.75, 0.83
_WINDS_M_S, _ANGLES_DEG = np.arange(0.5, 26), np.arange(0, 181, 5)
_BETTER_SHARE = 0.5  # of the winds; the circular counts no others


def wind_reward(ship: Ship) -> float:
    """The factor on her whole intensity; 1 without a reward."""
    if not ship.rotors.fitted:
        return 1.0
    ratio = wind_power_kw(ship) / propulsion_power_kw(ship)
    return next((factor for least, factor in _FACTORS if ratio >= least), 1.0)


def propulsion_power_kw(ship: Ship) -> float:
    return ship.rotors.propulsion_power_kw or _reference_load(ship) * ship.installed_power_kw


@lru_cache(maxsize=256)
def wind_power_kw(ship: Ship) -> float:
    """The estimate takes the world's wind, whatever her own is. It is a credit, and no year's mean."""
    if ship.rotors.wind_power_kw is not None:
        return ship.rotors.wind_power_kw
    # Three quarters of her rating in calm water give about her service speed.
    speed_m_s = (
        ship.service_speed_kn * KNOT_M_S * (_reference_load(ship) / _OF_THE_RATING) ** (1 / 3)
    )
    drive = ship.rotors.drive(speed_m_s, _WINDS_M_S[:, None], _ANGLES_DEG)
    best_first = np.argsort(-drive.thrust_n, axis=None)
    so_far = np.cumsum(general_chances(_WINDS_M_S, _ANGLES_DEG).ravel()[best_first])
    counted = np.diff(np.minimum(so_far, _BETTER_SHARE), prepend=0)
    return float(np.average(np.ravel(drive.net_kw(speed_m_s))[best_first], weights=counted))


def _reference_load(ship: Ship) -> float:
    return min(_OF_THE_RATING, _OF_A_POWER_LIMIT * ship.main_engine.limited_load)
