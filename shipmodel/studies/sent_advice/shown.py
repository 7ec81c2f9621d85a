"""Which of two modes a report shows: the advised one, or the one that she sailed before.

Each column is a witness that says 1 for the advised mode, 0 for the old one, or NaN.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.advice.sent import Running, Setting
from shipmodel.physics.constants import Array
from shipmodel.plant.policies import POLICIES
from shipmodel.ships.evidence import is_known
from shipmodel.ships.ship import Ship

_HELD = "constant-revolution"
# Shares of her rated rpm
_LIKELY_RPM, _CLEARLY_SLOWER, _UNORDERED_RPM = (0.25, 1.1), 0.93, 0.9
# Shares of the fuel that the gensets take in the mode in which they run
_STOPPED, _RUNNING = 0.25, 0.5


class Witnesses(NamedTuple):
    """By report."""

    control: Array
    generation: Array
    rpm: Array  # of the shaft
    genset_fuel_kg_h: Array
    shaft_generator_kw: Array

    @classmethod
    def of(cls, ship: Ship, rows: pd.DataFrame) -> "Witnesses":
        rpm, shaft_rpm = rows.rpm.to_numpy(float), ship.propeller.speed_rpm
        gear = ship.main_engine.speed_rpm / shaft_rpm if ship.has_main_engines else 1
        if rows.rpm.count() and rows.rpm.quantile(0.9) > _LIKELY_RPM[1] * shaft_rpm:
            rpm = rpm / gear  # she reports her engines' rpm
        return cls(
            rows.control.to_numpy(object),
            rows.generation.to_numpy(object),
            rpm,
            rows.aux_fuel_kg_h.to_numpy(float),
            rows.shaft_generator_kw.to_numpy(float),
        )

    def at(self, places: Array) -> "Witnesses":
        return Witnesses(*(column[places] for column in self))


def parts_shown(ship: Ship, setting: Setting, seen: Witnesses) -> Array:
    """A row for each part of the mode that is to change: its control, its generation, or both."""
    before, advised, parts = setting.before, setting.advised, []
    if before.control != advised.control:
        named = _either(seen.control == advised.control, seen.control == before.control)
        parts.append(_agreed(named, _by_rpm(ship, setting, seen.rpm)))
    if _source(before.generation) != _source(advised.generation):
        generation = _by_generation(before, advised, seen)
        if parts and _leaves_only_gensets(ship, setting):
            generation = np.where(np.isnan(generation) & (parts[0] == 1), 1, generation)
        parts.append(generation)
    return np.array(parts or [np.full(seen.rpm.size, np.nan)])


def followed(parts: Array) -> Array:
    """Every part must be as advised."""
    return _either((parts == 1).all(axis=0), (parts == 0).any(axis=0))


def column_that_would_tell(ship: Ship, setting: Setting, seen: Witnesses) -> str:
    """A figure that she does not report yet, if one will do; or else the mode by name."""
    before, advised = setting.before, setting.advised
    if before.control == advised.control:
        stops_gensets = (before.gensets == 0) != (advised.gensets == 0)
        return "Genset fuel" if stops_gensets and np.isnan(seen.genset_fuel_kg_h).all() else "Mode"
    is_enough = before.generation == advised.generation or _leaves_only_gensets(ship, setting)
    tells = is_enough and np.isfinite(_other_rpm_share(ship, setting))
    return "RPM" if tells and np.isnan(seen.rpm).all() else "Mode"


def _either(is_advised: Array, is_before: Array) -> Array:
    return np.where(is_advised, 1.0, np.where(is_before, 0.0, np.nan))


def _agreed(*witnesses: Array) -> Array:
    """Those that contradict each other tell nothing."""
    least, most = np.fmin.reduce(witnesses), np.fmax.reduce(witnesses)
    return np.where(least == most, least, np.nan)


def _source(generation: str) -> str:
    """Crews write "shaft generator", with a converter or without."""
    return "pto" if generation == "sg-fc" else generation


def _leaves_only_gensets(ship: Ship, setting: Setting) -> bool:
    """Away from rated rpm, her shaft generator cannot run."""
    before, advised = setting.before, setting.advised
    is_tied = POLICIES[before.generation].needs_rated_rpm and not ship.converter.fitted
    return is_tied and before.control == _HELD != advised.control and advised.generation == "aux"


def _other_rpm_share(ship: Ship, setting: Setting) -> float:
    """That of the mode which does not hold rated rpm; NaN where the rpm cannot tell the two apart.

    Between two modes whose rpm follows the speed it never can, as a day's speed is too unsure.
    """
    others = [each for each in (setting.before, setting.advised) if each.control != _HELD]
    if len(others) != 1 or not is_known(ship, "propeller.speed_rpm"):
        return np.nan
    rpm = others[0].shaft_rpm
    share = _UNORDERED_RPM if rpm is None else rpm / ship.propeller.speed_rpm
    return share if share < _CLEARLY_SLOWER else np.nan


def _by_rpm(ship: Ship, setting: Setting, rpm: Array) -> Array:
    """The middle third between the two is a day in both modes, or in a third one."""
    share = rpm / ship.propeller.speed_rpm
    share = np.where((share > _LIKELY_RPM[0]) & (share < _LIKELY_RPM[1]), share, np.nan)
    way_down = (1 - share) / (1 - _other_rpm_share(ship, setting))
    is_slowed = _either(way_down > 2 / 3, way_down < 1 / 3)
    return is_slowed if setting.before.control == _HELD else 1 - is_slowed


def _by_generation(before: Running, advised: Running, seen: Witnesses) -> Array:
    named = np.where(seen.generation == "sg-fc", "pto", seen.generation)
    witnesses = [_either(named == _source(advised.generation), named == _source(before.generation))]
    if (before.gensets == 0) != (advised.gensets == 0):
        share = seen.genset_fuel_kg_h / max(before.genset_fuel_kg_h, advised.genset_fuel_kg_h, 1)
        are_running = _either(share > _RUNNING, share < _STOPPED)
        witnesses.append(are_running if advised.gensets else 1 - are_running)
    generates = [POLICIES[each.generation].generates for each in (before, advised)]
    if any(generates):  # a blank is no zero, so only its power tells
        witnesses.append(np.where(seen.shaft_generator_kw > 0, float(generates[1]), np.nan))
    return _agreed(*witnesses)
