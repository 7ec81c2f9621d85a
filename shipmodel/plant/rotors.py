"""What her rotor sails give and take, as a mean over whatever is not known of the wind."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from shipmodel.physics import beaufort
from shipmodel.physics.constants import KNOT_M_S, Array, Floats, anywhere
from shipmodel.physics.rotor import Drive, general_chances
from shipmodel.plant.case import Conditions
from shipmodel.plant.hull import design_loading_pct, hull_state
from shipmodel.runtime.cache import cached
from shipmodel.ships.ship import Ship

# The propeller keeps this share of the resistance, so that the rudder has its wash (assumed).
_LEAST_PROPELLER_SHARE = 0.2
_SPEED_SHARES = np.linspace(0, 1.25, 16)  # of her service speed
_WINDS_BFT, _ANGLES_DEG = np.linspace(0, 12, 25), np.linspace(0, 180, 19)
_WINDS_M_S = np.asarray(beaufort.wind_m_s(_WINDS_BFT))
_EVERY_HEADING_DEG = 360  # stands for it in the table


class _Table(NamedTuple):
    given: RegularGridInterpolator  # over speed, Beaufort number and angle
    general: Array  # over speed


def without_rotors(ship: Ship) -> Ship:
    return _without_rotors(ship) if ship.rotors.fitted else ship


@cached(256)
def _without_rotors(ship: Ship) -> Ship:
    return ship.changed("rotors", fitted=False)


def thrust_n(ship: Ship, conditions: Conditions, resistance_n: Floats) -> Floats:
    """Against that resistance. It is negative where stopped rotors drag."""
    most_n = (1 - _LEAST_PROPELLER_SHARE) * resistance_n
    return np.minimum(_read(ship, _tables(ship)[0], conditions), most_n)


def spin_power_kw(ship: Ship, conditions: Conditions) -> Floats:
    """From the switchboard, under way."""
    return _read(ship, _tables(ship)[1], conditions) if ship.rotors.fitted else 0.0


def net_thrust_n(ship: Ship, conditions: Conditions, resistance_n: Floats) -> Floats:
    """Less the thrust that the propeller would give for their spin power."""
    drive = Drive(thrust_n(ship, conditions, resistance_n), spin_power_kw(ship, conditions))
    speed_m_s = np.maximum(conditions.speed_kn, 0.1) * KNOT_M_S
    return drive.net_kw(speed_m_s) / Drive(1.0, 0.0).net_kw(speed_m_s)


@cached(64)
def _tables(ship: Ship) -> tuple[_Table, _Table]:
    """Of thrust and of spin power. The thrust is limited in each wind, before any mean is taken."""
    speed_kn = np.maximum(ship.service_speed_kn * _SPEED_SHARES, 0.1)[:, None, None]
    calm_n = hull_state(ship, speed_kn, design_loading_pct(ship)).calm_resistance_n
    drive = ship.rotors.drive(
        speed_kn * KNOT_M_S, _WINDS_M_S[:, None], _ANGLES_DEG, (1 - _LEAST_PROPELLER_SHARE) * calm_n
    )
    chances = general_chances(_WINDS_M_S, _ANGLES_DEG, ship.rotors.mean_wind_m_s)
    axes = (_SPEED_SHARES, _WINDS_BFT, np.append(_ANGLES_DEG, _EVERY_HEADING_DEG))

    def table(values: Floats) -> _Table:
        given = np.dstack([values, np.trapezoid(values, _ANGLES_DEG) / 180])
        return _Table(
            RegularGridInterpolator(axes, given, bounds_error=False), np.tensordot(values, chances)
        )

    return table(drive.thrust_n), table(drive.spin_kw)


def _read(ship: Ship, table: _Table, conditions: Conditions) -> Floats:
    share = conditions.speed_kn / ship.service_speed_kn
    values = np.interp(share, _SPEED_SHARES, table.general)
    if anywhere(is_given := np.logical_or(conditions.wind_bft, conditions.is_calm)):
        angle_deg = np.abs((conditions.weather_angle_deg + 180) % 360 - 180)
        is_any_heading = np.logical_or(np.isnan(angle_deg), conditions.is_angle_assumed)
        place = (
            np.minimum(share, _SPEED_SHARES[-1]),
            np.minimum(conditions.wind_bft, _WINDS_BFT[-1]),
            np.where(is_any_heading, _EVERY_HEADING_DEG, angle_deg),
        )
        values = np.where(is_given, table.given(place), values)
    return values * np.logical_not(conditions.is_manoeuvring)
