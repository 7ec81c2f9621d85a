"""Where a voyage's legs lie in a sulphur control area."""

import re
from datetime import UTC, datetime, time
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.operation.area_outlines import Area, areas
from shipmodel.physics.constants import Array
from shipmodel.physics.geodesy import even_shares, positions_along, wrapped_deg

PART_SUFFIXES = {True: " (in ECA)", False: " (outside ECA)"}
_ENDS = ["from_lat", "from_lon", "to_lat", "to_lon"]
_STEP_DEG = 1.0  # so short a step is straight to within a fifth of a mile
_SHORTEST_PART_H = 0.01


class _Ways(NamedTuple):
    """The legs that are looked up. A stay starts and ends at its place."""

    ends_deg: Array
    is_great_circle: Array
    start_s: Array  # as a timestamp
    takes_s: Array

    def at(self, way: Array, share: Array) -> tuple[Array, Array]:
        return positions_along(self.ends_deg[way], self.is_great_circle[way], share)


def rough_hours(legs: pd.DataFrame, speed_kn: float) -> Array:
    """Of entered legs. `speed_kn` is for those without a speed."""
    own_kn, current_kn = legs.speed_kn.to_numpy(), np.nan_to_num(legs.current_kn.to_numpy())
    over_ground_kn = np.maximum(np.nan_to_num(own_kn, nan=speed_kn) + current_kn, 0.1)
    hours = legs.hours.to_numpy()
    return np.nan_to_num(np.where(np.isnan(hours), legs.distance_nm / over_ground_kn, hours))


def has_positions(legs: pd.DataFrame) -> bool:
    return bool(legs.to_lat.notna().any() or legs.from_lat.notna().any())


def split_at_control_areas(legs: pd.DataFrame, depart: datetime, speed_kn: float) -> pd.DataFrame:
    """Entered legs, with `eca` filled in where it is blank and their place is known.

    Such a leg is cut where she enters or leaves an area that is in force when she gets there, and
    the names of its parts end in PART_SUFFIXES. `outline_part` counts the parts from 1, and is NaN
    on a leg that was not looked up. `may_be_in` names an area without an outline.
    """
    places, hours = _places(legs), rough_hours(legs, speed_kn)
    rows = np.flatnonzero((legs.eca == "").to_numpy() & np.isfinite(places).all(axis=1))
    if not rows.size:
        return legs
    start_s = depart.replace(tzinfo=depart.tzinfo or UTC).timestamp()
    ways = _Ways(
        places[rows],
        (legs.sailing == "great-circle").to_numpy()[rows],
        start_s + 3600 * (hours.cumsum() - hours)[rows],
        3600 * hours[rows].clip(1e-9),
    )
    way, start = _cuts(ways)
    is_inside, may_be_in = _looked_up(ways, way, (start + _ends_of(way, start)) / 2)
    first = np.flatnonzero((start == 0) | (is_inside != np.roll(is_inside, 1)))
    return _in_parts(
        legs,
        rows,
        ways,
        way[first],
        start[first],
        is_inside[first],
        np.maximum.reduceat(may_be_in, first),
    )


def _places(legs: pd.DataFrame) -> Array:
    """A stay without a position lies where the leg before it ends, or else where the next starts."""
    ends = np.column_stack([legs[name].to_numpy(float) for name in _ENDS])
    is_stay = legs.speed_kn.to_numpy() == 0
    sailed = np.flatnonzero(~is_stay)
    stays = np.flatnonzero(is_stay)
    around = np.pad(ends[sailed], [(1, 1), (0, 0)], constant_values=np.nan)
    after = 1 + np.searchsorted(sailed, stays)
    place = ends[stays, 2:]
    for other in (ends[stays, :2], around[after - 1, 2:], around[after, :2]):
        place = np.where(np.isnan(place).any(axis=1, keepdims=True), other, place)
    ends[stays] = np.tile(place, 2)
    return ends


def _from_s(area: Area) -> float:
    return datetime.combine(area.applies_from, time(), UTC).timestamp()


def _ends_of(way: Array, start: Array) -> Array:
    return np.where(np.diff(way, append=-1) == 0, np.roll(start, -1), 1.0)


def _cuts(ways: _Ways) -> tuple[Array, Array]:
    """The way and share at which each piece starts: at a ring, or as an area comes into force."""
    share, way = even_shares(ways.ends_deg, _STEP_DEG)
    lat, lon = ways.at(way, share)
    steps = np.flatnonzero(np.diff(way) == 0)
    north, east = np.diff(lat)[steps], wrapped_deg(np.diff(lon))[steps]
    every = np.arange(ways.start_s.size)
    cuts = []
    for area in areas():
        met, of_step = area.crossings(lat[steps], lon[steps], north, east)
        step = steps[met]
        cuts.append((way[step], share[step] + of_step * (share[step + 1] - share[step])))
        cuts.append((every, (_from_s(area) - ways.start_s) / ways.takes_s))
    way, share = map(np.concatenate, zip(*cuts, strict=True))
    is_within = np.minimum(share, 1 - share) * ways.takes_s[way] > 3600 * _SHORTEST_PART_H
    way, share = np.append(every, way[is_within]), np.append(0 * every, share[is_within])
    order = np.lexsort((share, way))
    way, share = way[order], share[order]
    is_apart = np.diff(share, prepend=0) * ways.takes_s[way] > 3600 * _SHORTEST_PART_H
    return way[is_apart | (share == 0)], share[is_apart | (share == 0)]


def _looked_up(ways: _Ways, way: Array, share: Array) -> tuple[Array, Array]:
    """Whether each point is in an area, and else the number of one without an outline, or -1."""
    (lat, lon), time_s = ways.at(way, share), ways.start_s[way] + share * ways.takes_s[way]
    is_inside, may_be_in = np.zeros(way.size, bool), np.full(way.size, -1)
    for number, area in enumerate(areas()):
        is_held = area.holds(lat, lon) & (time_s >= _from_s(area))
        if area.is_outlined:
            is_inside |= is_held
        else:
            may_be_in[is_held] = number
    return is_inside, np.where(is_inside, -1, may_be_in)


def _in_parts(
    legs: pd.DataFrame,
    rows: Array,
    ways: _Ways,
    way: Array,
    start: Array,
    is_inside: Array,
    may_be_in: Array,
) -> pd.DataFrame:
    """`rows` are the places of the ways among the legs. The other arrays hold one entry for a part."""
    counts = np.ones(len(legs), int)
    counts[rows] = np.bincount(way)
    source = np.repeat(np.arange(len(legs)), counts)
    parts, own = legs.iloc[source].reset_index(drop=True), np.flatnonzero(np.isin(source, rows))
    end = _ends_of(way, start)

    def column(name: str, blank: object = np.nan) -> Array:
        kind = object if blank == "" else float
        return (
            parts[name].to_numpy(kind, copy=True)
            if name in parts
            else np.full(source.size, blank, kind)
        )

    numbers = {name: column(name) for name in ("distance_nm", "hours", "outline_part", *_ENDS)}
    texts = {name: column(name, "") for name in ("leg", "eca", "may_be_in")}
    for name in ("distance_nm", "hours"):
        numbers[name][own] *= end - start
    # What is a part already, as of a passage between two ports, stays in its leg.
    earlier = np.arange(way.size) - np.searchsorted(way, way)
    numbers["outline_part"][own] = np.nan_to_num(numbers["outline_part"][own], nan=1) + earlier
    cut = np.flatnonzero((start > 0) & (parts.speed_kn.to_numpy()[own] != 0))
    for name, degrees in zip(("lat", "lon"), ways.at(way[cut], start[cut]), strict=True):
        numbers[f"from_{name}"][own[cut]] = numbers[f"to_{name}"][own[cut] - 1] = degrees.round(5)
    texts["eca"][own] = np.where(is_inside, "yes", "no")
    texts["may_be_in"][own] = np.array([*(area.name for area in areas()), ""])[may_be_in]
    for part in np.flatnonzero(end - start < 1):
        texts["leg"][own[part]] = (
            _without_side(texts["leg"][own[part]]) + PART_SUFFIXES[is_inside[part]]
        )
    return parts.assign(**numbers, **texts)


def whole_name(part_name: str) -> str:
    """Of the leg that a part belongs to, such as "To Oslo" for "To Oslo, 3 of 9 (in ECA)"."""
    return re.sub(r", \d+ of \d+$", "", _without_side(part_name))


def _without_side(name: str) -> str:
    return name.removesuffix(PART_SUFFIXES[True]).removesuffix(PART_SUFFIXES[False])
