"""The shortest way between two ports, on the sea lanes of the searoute package.

SciPy finds the path. The package's own search keeps the closed passages in a graph that all threads
share, takes any ship through the Corinth Canal, and counts a call at a canal's mouth as a transit.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from shipmodel.errors import InputError, require_choice
from shipmodel.operation.ports import Port
from shipmodel.physics.constants import Array
from shipmodel.words import listed

CANALS = {"suez": "the Suez Canal", "panama": "the Panama Canal"}
# The middle of one lane in each canal. She passes the canal if she sails that lane.
_GATES = {"suez": (30.71, 32.35), "panama": (9.118, -79.772), "corinth": (37.935, 22.985)}
_TOO_NARROW = "corinth"
_ICEBOUND = "northwest"  # the package's name for the Arctic passages, also the one north of Siberia

_SKAGEN, _NEAR_NM = (57.8, 10.6), 30

_RADIUS_NM = 3440.065
# The median and the P90 of the error against published distances, in the middle of five bands
_ERROR_AT_NM = (45, 173, 548, 1732, 5500)
_MEDIAN_ERROR = (0.24, 0.12, 0.07, 0.04, 0.03)
_P90_ERROR = (0.96, 0.32, 0.31, 0.11, 0.06)
# Waypoints stand close where land is near, so the track may leave one by a share of its shorter lane.
_OFF_TRACK_SHARE = 0.15
_OFF_TRACK_NM = (2.0, 15.0)
_LONGEST_JOINED_NM = 500  # so that a leg has about one weather


class SeaRoute(NamedTuple):
    points: Array  # rows of latitude and longitude, with great circles between them
    legs_nm: Array  # along the lanes, so a little more than the great circles
    canals: tuple[str, ...]  # keys of `CANALS`

    @property
    def distance_nm(self) -> float:
        return float(self.legs_nm.sum())

    @property
    def low_nm(self) -> float:
        """P10. The large errors are routes that run long."""
        return self.distance_nm / (1 + self._error(_P90_ERROR))

    @property
    def high_nm(self) -> float:
        """P90, if one in five of the errors above the median runs short (assumed)."""
        return self.distance_nm / (1 - self._error(_MEDIAN_ERROR))

    @property
    def may_take_kiel(self) -> bool:
        """It rounds Skagen, with one end in the Baltic proper."""
        lat, lon = self.points[[0, -1]].T
        is_baltic = (lat > 53) & ((lon > 14) | ((lon > 9.8) & (lat < 55.8)))
        off_skagen_nm = _miles(_vectors(self.points), _vectors(np.array(_SKAGEN))).min()
        return bool(is_baltic.any() and off_skagen_nm < _NEAR_NM)

    def _error(self, errors: tuple[float, ...]) -> float:
        return float(np.interp(np.log(self.distance_nm), np.log(_ERROR_AT_NM), errors))


class _Network(NamedTuple):
    nodes: Array  # unit vectors
    lanes: Array  # pairs of nodes
    gates: dict[str, int]  # the place of each canal's lane


@lru_cache(maxsize=512)
def sea_route(start: Port, end: Port, avoid: tuple[str, ...] = ()) -> SeaRoute:
    """From port to port, without the canals in `avoid`."""
    names = [CANALS[require_choice("A canal to avoid", key, CANALS)] for key in avoid]
    first, last = _vectors(np.array([(start.lat, start.lon), (end.lat, end.lon)]))
    if start.code == end.code or _miles(first, last) < 0.1:
        raise InputError(
            f"The passage starts and ends at {start.name}. Choose two different ports."
        )
    network = _network()
    source, target = (int(np.argmax(network.nodes @ port)) for port in (first, last))
    path = _path(source, target, frozenset(avoid))
    if not path:
        without = f" without {listed(names)}" if names else ""
        raise InputError(f"No sea route is known from {start.label} to {end.label}{without}.")
    track = _joined(last, _joined(first, network.nodes[path])[::-1])[::-1]
    track = track[np.append(True, _miles(track[:-1], track[1:]) > 1e-3)]
    lanes_nm = _miles(track[:-1], track[1:])
    kept = _thinned(track, lanes_nm)
    points, legs_nm = _degrees(track[kept]), np.add.reduceat(lanes_nm, kept[:-1])
    points[[0, -1]] = (start.lat, start.lon), (end.lat, end.lon)
    points.flags.writeable = legs_nm.flags.writeable = False  # the cache hands them to all
    canals = [key for key in CANALS if {*network.lanes[network.gates[key]]} <= {*path}]
    return SeaRoute(points, legs_nm, tuple(canals))


def _path(source: int, target: int, avoid: frozenset[str]) -> list[int]:
    """Empty where there is none."""
    miles, toward = dijkstra(_graph(avoid), indices=target, return_predecessors=True)
    if np.isinf(miles[source]):
        return []
    path = [source]
    while path[-1] != target:
        path.append(toward[path[-1]])
    return path


def _joined(port: Array, track: Array) -> Array:
    """She joins the first lane where it is nearest, and does not sail back to its start."""
    if len(track) > 1:
        track = np.vstack([_nearest_on_arc(port, track[0], track[1]), track[1:]])
    return np.vstack([port, track])


def _thinned(track: Array, lanes_nm: Array) -> list[int]:
    """The places of the points to keep, by the method of Douglas and Peucker."""
    allowed_nm = np.clip(_OFF_TRACK_SHARE * np.minimum(lanes_nm[:-1], lanes_nm[1:]), *_OFF_TRACK_NM)

    def after(first: int, last: int) -> list[int]:
        if last == first + 1:
            return [last]
        between = track[first + 1 : last]
        off_nm = _miles(between, _nearest_on_arc(between, track[first], track[last]))
        excess = off_nm / allowed_nm[first : last - 1]
        if excess.max() > 1:
            split = first + 1 + int(excess.argmax())
        elif lanes_nm[first:last].sum() > _LONGEST_JOINED_NM:
            split = (first + last) // 2
        else:
            return [last]
        return after(first, split) + after(split, last)

    return [0, *after(0, len(track) - 1)]


def _nearest_on_arc(points: Array, start: Array, end: Array) -> Array:
    across = end - (start @ end) * start
    across = across / max(np.linalg.norm(across), 1e-12)
    angle = np.arctan2(points @ across, points @ start)
    angle = np.clip(angle, 0, _miles(start, end) / _RADIUS_NM)[..., None]
    return np.cos(angle) * start + np.sin(angle) * across


@cache
def _graph(avoid: frozenset[str]) -> csr_array:
    nodes, lanes, gates = _network()
    lanes = np.delete(lanes, [gates[key] for key in (*avoid, _TOO_NARROW)], axis=0)
    tails, heads = np.vstack([lanes, lanes[:, ::-1]]).astype(np.int32).T
    return csr_array((_miles(nodes[tails], nodes[heads]), (tails, heads)), (len(nodes),) * 2)


@cache
def _network() -> _Network:
    from searoute.data.marnet_dict import edge_list  # slow, so only when first needed

    edges = [(tail, head) for tail, heads in edge_list.items() for head in heads]
    is_open = [edge_list[tail][head].get("passage") != _ICEBOUND for tail, head in edges]
    ends = np.array(edges).reshape(-1, 2)[:, ::-1]
    ends[:, 1] = (ends[:, 1] + 180) % 360 - 180  # the two sides of the date line become one
    places, numbers = np.unique(ends.round(5) @ (1, 1j), return_inverse=True)
    nodes = _vectors(np.column_stack([places.real, places.imag]))
    lanes = np.unique(np.sort(numbers.reshape(-1, 2)[is_open]), axis=0)
    lanes = lanes[lanes[:, 0] != lanes[:, 1]]
    middles = nodes[lanes].mean(axis=1)
    gates = {
        key: int(_miles(middles, _vectors(np.array(at))).argmin()) for key, at in _GATES.items()
    }
    return _Network(nodes, lanes, gates)


def _vectors(degrees: Array) -> Array:
    lat, lon = np.radians(degrees).T
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def _degrees(vectors: Array) -> Array:
    x, y, z = vectors.T
    return np.degrees(np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]))


def _miles(start: Array, end: Array) -> Array:
    return 2 * _RADIUS_NM * np.arcsin(np.minimum(np.linalg.norm(end - start, axis=-1) / 2, 1))
