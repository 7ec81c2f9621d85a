"""The shortest way by sea between two ports, on the network of the searoute package."""

import threading
import warnings
from functools import cache, lru_cache
from types import ModuleType
from typing import NamedTuple

import numpy as np

from shipmodel.errors import InputError
from shipmodel.operation.ports import Port
from shipmodel.physics.constants import Array
from shipmodel.physics.geodesy import miles_between_positions

CANALS = {"suez": "the Suez Canal", "panama": "the Panama Canal"}
_ALWAYS_CLOSED = ("northwest", "corinth")
_CORINTH_LON, _CORINTH_LATS = 22.99, (37.8, 38.1)
_SKAGEN, _NEAR_NM = (57.8, 10.6), 45
# By distance, the error that four routes in five stay within. It lies between the median and the
# P90 of 70 pairs in each band of the NGA's Distances Between Ports.
_BANDS_NM, _ERRORS = (50, 170, 550, 1700, 5000), (0.65, 0.24, 0.21, 0.08, 0.05)
_FARTHEST_FROM_A_LANE_NM = 250
_LONGEST_LEG_NM = 600  # the wind is looked up once on each leg
_MOST_CORNER_NM, _MOST_CORNER_SHARE = 1.5, 0.01
_NETWORK = threading.Lock()  # searoute keeps what is closed in its one network


class SeaRoute(NamedTuple):
    points: Array  # of latitude and longitude, with great circles between them
    legs_nm: Array
    canals: tuple[str, ...]

    @property
    def distance_nm(self) -> float:
        return float(self.legs_nm.sum())

    @property
    def low_nm(self) -> float:
        """P10. No way is shorter than the great circle."""
        straight_nm = float(miles_between_positions(*self.points[[0, -1]].T)[1])
        return min(max(self.distance_nm / (1 + self._error), straight_nm), self.distance_nm)

    @property
    def high_nm(self) -> float:
        return self.distance_nm * (1 + self._error)

    @property
    def may_take_kiel(self) -> bool:
        """It rounds Skagen, with one end in the Baltic proper."""
        is_baltic = [
            (lon > 9.8 and lat < 55.8) or lon > 14 for lat, lon in self.points[[0, -1]] if lat > 53
        ]
        return any(is_baltic) and self._detours_nm(_SKAGEN).min() < _NEAR_NM

    def _detours_nm(self, place: tuple[float, float]) -> Array:
        """What it would add to each leg to go by that place."""
        there_and_back = np.insert(self.points, range(1, len(self.points)), place, axis=0)
        return (
            miles_between_positions(*there_and_back.T)[1:].reshape(-1, 2).sum(axis=1) - self.legs_nm
        )

    @property
    def _error(self) -> float:
        return float(np.interp(np.log(self.distance_nm), np.log(_BANDS_NM), _ERRORS))


@cache
def _searoute() -> ModuleType:
    """It takes seconds and much memory, so only those who enter ports pay for it."""
    import searoute

    # The Corinth Canal is 21 m wide, and the network takes it for open sea.
    south, north = _CORINTH_LATS
    for one, other, edge in searoute.setup_M("networkx").edges(data=True):
        is_across = (one[0] - _CORINTH_LON) * (other[0] - _CORINTH_LON) <= 0
        if is_across and all(south < lat < north for _, lat in (one, other)):
            edge["passage"] = "corinth"
    return searoute


@lru_cache(maxsize=256)
def sea_route(start: Port, end: Port, avoid: tuple[str, ...] = ()) -> SeaRoute:
    if start[3:] == end[3:]:
        raise InputError(
            f"She would sail from {start.name} to {end.name}. Give two different ports."
        )
    with _NETWORK, warnings.catch_warnings(action="ignore"):
        found = _searoute().searoute(
            [start.lon, start.lat],
            [end.lon, end.lat],
            restrictions=[*_ALWAYS_CLOSED, *avoid],
            return_passages=True,
        )
    if not (lanes := [(lat, lon) for lon, lat in found.geometry["coordinates"]]):
        closed = " without the canals that she avoids" if avoid else ""
        raise InputError(f"No route is known from {start.name} to {end.name}{closed}.")
    points = np.array([start[3:], *lanes, end[3:]])
    steps_nm = miles_between_positions(*points.T)[1:]
    for port, gap_nm in ((start, steps_nm[0]), (end, steps_nm[-1])):
        if gap_nm > _FARTHEST_FROM_A_LANE_NM:
            raise InputError(f"{port.label} lies {gap_nm:,.0f} nm from any known sea lane.")
    if len(lanes) == 1:  # both lie nearest to one point of the network, which is out of their way
        points = points[[0, -1]]
    canals = tuple(key for key in CANALS if key in found.properties["traversed_passages"])
    return SeaRoute(*_thinned(points), canals)


def _thinned(points: Array) -> tuple[Array, Array]:
    """A point goes where the way is all but straight. The legs keep the whole distance."""
    run_nm = np.nan_to_num(miles_between_positions(*points.T)).cumsum()
    kept = [0]
    for place in range(2, len(points)):
        way_nm = run_nm[place] - run_nm[kept[-1]]
        corner_nm = way_nm - miles_between_positions(*points[[kept[-1], place]].T)[1]
        is_straight = corner_nm <= min(_MOST_CORNER_NM, _MOST_CORNER_SHARE * way_nm)
        has_moved = (
            run_nm[kept[-1]] + _MOST_CORNER_NM < run_nm[place - 1] < run_nm[-1] - _MOST_CORNER_NM
        )
        if has_moved and not (is_straight and way_nm < _LONGEST_LEG_NM):
            kept.append(place - 1)
    lat, lon = points[[*kept, -1]].T
    return np.column_stack([lat, (lon + 180) % 360 - 180]), np.diff(run_nm[[*kept, -1]])
