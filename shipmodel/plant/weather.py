"""The sea margin that weather adds for this ship."""

import numpy as np

from shipmodel.physics import aertssen
from shipmodel.physics.constants import Floats
from shipmodel.ships.ship import Ship


def weather_margin(ship: Ship, beaufort: Floats, angle_off_bow_deg: Floats) -> Floats:
    """As a fraction. Where the angle is NaN, every heading is taken as equally likely."""
    length_m, unknown = ship.hull.length_pp_m, np.isnan(angle_off_bow_deg)
    margin = aertssen.added_resistance(length_m, beaufort, np.nan_to_num(angle_off_bow_deg))
    if np.any(unknown):
        sectors = ((0, 1 / 6), (45, 1 / 6), (90, 1 / 2), (180, 1 / 6))
        mean = sum(
            share * aertssen.added_resistance(length_m, beaufort, angle) for angle, share in sectors
        )
        margin = np.where(unknown, mean, margin)
    if fitted := ship.calibration:
        return (
            margin
            * fitted.weather_factor
            * (np.maximum(beaufort, 0.1) / 5) ** fitted.weather_exponent
        )
    return margin
