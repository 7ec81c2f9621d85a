"""A mode over the ship's whole range of speed, solved once and read by every study."""

import math
from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

import numpy as np

from shipmodel.modes import Mode
from shipmodel.physics.constants import Array
from shipmodel.plant.case import LEAST_FUEL, Aim, Conditions
from shipmodel.plant.solve import Point, Points, solve
from shipmodel.runtime.cache import cached
from shipmodel.ships.ship import Ship

Result = TypeVar("Result")
# The second difference over the value. A straight line then errs by half of that at most.
_MOST_BEND = 1.8e-3


def speed_scale_kn(ship: Ship) -> int:
    """Where charts and sliders of speed end."""
    return math.ceil(ship.service_speed_kn * 1.12)


def sweep_speeds_kn(ship: Ship) -> Array:
    return np.arange(round(ship.service_speed_kn * 0.25) * 10, speed_scale_kn(ship) * 10 + 1) / 10


@cached(64)
def _first_and_last_tenths(ship: Ship) -> tuple[int, int]:
    first_kn, *_, last_kn = sweep_speeds_kn(ship)
    return round(10 * first_kn), round(10 * last_kn)


class LazySweep(Generic[Result]):
    """A result at every speed of a ship's sweep, worked out once that pays.

    It takes longer than one speed does, so it waits until it is asked for, or a second speed is.
    """

    def __init__(self, ship: Ship, work_out: Callable[[], Result]) -> None:
        self._ship, self._work_out = ship, work_out
        self._whole: Result | None = None
        self._first_kn: float | None = None

    def whole(self) -> Result:
        if self._whole is None:
            self._whole = self._work_out()
        return self._whole

    def place_of(self, speed_kn: float) -> float | None:
        """Where that speed lies in the whole, perhaps between two; None if it is better worked out alone."""
        first, last = _first_and_last_tenths(self._ship)
        if not first <= (tenths := round(10 * speed_kn, 9)) <= last:
            return None
        if self._whole is None and self._first_kn in (None, speed_kn):
            self._first_kn = speed_kn
            return None
        return tenths - first


def sweep(ship: Ship, mode: Mode, conditions: Conditions, aim: Aim = LEAST_FUEL) -> Points:
    return _line(ship, mode, conditions._replace(speed_kn=0.0), aim).whole()


@cached(1024)
def point(ship: Ship, mode: Mode, conditions: Conditions, aim: Aim = LEAST_FUEL) -> Point:
    line = _line(ship, mode, conditions._replace(speed_kn=0.0), aim)
    if (place := line.place_of(float(conditions.speed_kn))) is None or place % 1:
        return solve(ship, mode, conditions, aim=aim).at()
    return line.whole().at(int(place))


@cached(1024)
def near_point(ship: Ship, mode: Mode, conditions: Conditions, aim: Aim = LEAST_FUEL) -> Point:
    """Within 0.1 % of `point`. It is read between two speeds of the sweep, where that runs straight."""
    line = _line(ship, mode, conditions._replace(speed_kn=0.0), aim)
    place = line.place_of(float(conditions.speed_kn))
    found = _between(line.whole(), place) if place and place % 1 else None
    return found or point(ship, mode, conditions, aim)


def _between(points: Points, place: float) -> Point | None:
    """None beside a jump or a bend, which the two speeds on each side show."""
    before, share = int(place), place % 1
    if not 1 <= before < points["speed_kn"].size - 2:
        return None
    near = np.array([values[before - 1 : before + 3] for values in points.columns.values()])
    is_whole = np.array([values.dtype.kind != "f" for values in points.columns.values()])
    with np.errstate(invalid="ignore"):
        bends = np.abs(np.diff(near, 2)).max(axis=1)
        is_straight = bends <= _MOST_BEND * np.abs(near[:, 1:3]).min(axis=1)
        is_same = (near == near[:, :1]).all(axis=1) | np.isnan(near).all(axis=1)
        if not (is_same | (is_straight & ~is_whole)).all():
            return None
        read = np.where(is_same, near[:, 1], near[:, 1] + share * (near[:, 2] - near[:, 1]))
    pairs = zip(points.columns.items(), read, strict=True)
    columns = {name: values.dtype.type(value) for (name, values), value in pairs}
    return Point(points.ship, points.mode, columns)


@cached(256)
def _line(ship: Ship, mode: Mode, conditions: Conditions, aim: Aim) -> LazySweep[Points]:
    at_all_speeds = conditions._replace(speed_kn=sweep_speeds_kn(ship))
    return LazySweep(ship, lambda: solve(ship, mode, at_all_speeds, aim=aim))


def all_modes(ship: Ship, like: Mode, generations: Iterable[str] | None = None) -> list[Mode]:
    """The modes that apply to the ship, on the fuels and envelope of `like`."""
    return [
        like._replace(control=control, generation=generation)
        for generation in (ship.generations if generations is None else generations)
        for control in ship.controls
        if ship.allows(control, generation)
    ]


def top_speed_kn(ship: Ship, mode: Mode, conditions: Conditions) -> Array:
    """The highest speed inside every limit, to 0.001 kn and rounded down; NaN if there is none.

    The result has the shape of the other conditions.
    """
    spread = Conditions(*(np.asarray(values)[..., None] for values in conditions))
    best = np.zeros(np.broadcast(*conditions._replace(speed_kn=0.0)).shape)
    for step_kn, steps in ((0.5, 3 * speed_scale_kn(ship)), (0.05, 9), (0.01, 4), (0.001, 9)):
        speeds = best[..., None] + step_kn * np.arange(1, steps + 1)
        feasible = solve(ship, mode, spread._replace(speed_kn=speeds), detail=False).feasible
        best = np.maximum(best, (speeds * feasible).max(axis=-1))
    return np.where(best > 0, best, np.nan)
