"""The bridge's own route, as legs: RTZ, GPX or a list of waypoints."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from shipmodel.errors import InputError
from shipmodel.files import cells
from shipmodel.files.columns import KNOTS, Checked, Column, read_columns
from shipmodel.files.positions import SAILINGS, latitude, longitude
from shipmodel.files.route_xml import is_route_xml, xml_waypoints
from shipmodel.files.table import UnknownHeadingsError, read_table
from shipmodel.physics.constants import Array
from shipmodel.physics.geodesy import Position, distance_nm

MAX_WAYPOINTS = 2000
POSITIONS = ["from_lat", "from_lon", "to_lat", "to_lon"]
SAILING = Column(
    "sailing", ("sail", "sail rl gc", "rl gc", "leg type", "geometry"), choices=SAILINGS
)
_LATITUDE = latitude("lat", "latitude")
_LONGITUDE = longitude("lon", "long", "lng", "longitude")
_NAME_WORDS = ("waypoint name", "wp name", "wpt name")
_NUMBER = Column(
    "number", ("waypoint", "wp", "wpt", "no", "wp no", "wpt no", "waypoint no"), may_repeat=True
)
_SPEEDS = ["speed_kn", "min_speed_kn", "max_speed_kn"]
_WORKED_OUT = ("distance_nm", "hours")


def _names(column: Column, heading: object) -> bool:
    return cells.key(heading).removesuffix("deg") in map(cells.key, (column.name, *column.aliases))


def lists_waypoints(content: bytes, file_name: str, sheet: str) -> bool:
    """Whether the table has columns of latitude and longitude."""

    def is_position(heading: str) -> bool:
        return _names(_LATITUDE, heading) or _names(_LONGITUDE, heading)

    try:
        table = read_table(content, file_name, is_position, 100_000, sheet=sheet)
    except UnknownHeadingsError:
        return False
    return sum(map(is_position, table.headings)) > 1


def read_route(
    content: bytes, file_name: str, leg_columns: Sequence[Column], sheet: str
) -> Checked:
    """A leg for each waypoint after the first, with what that waypoint's row says of it."""
    columns = [_NUMBER, _LATITUDE, _LONGITUDE, SAILING, *map(_in_a_list, leg_columns)]
    columns = [column for column in columns if column.name not in _WORKED_OUT]
    if is_xml := is_route_xml(content):
        points, notices = _from_xml(content, file_name, columns)
    else:
        points, notices = read_columns(
            content, file_name, columns, MAX_WAYPOINTS, sheet, reshape=_joined_angles
        )
        _require_positions(points, f"{file_name}, row")
    points[_SPEEDS] = points[_SPEEDS].where(points[_SPEEDS] > 0)  # a chart system writes 0 for none
    places = pd.Series(range(1, len(points) + 1), points.index).astype(str)
    numbers = points.number.where(points.number != "", places)
    names = points.leg.where(points.leg != "", numbers.str.replace(r"^(?=\d)", "WP ", regex=True))
    starts, ends = points.iloc[:-1], points.iloc[1:]
    legs = ends
    if is_xml and np.isnan(points.speed_kn.iloc[-1]) and points.speed_kn.iloc[:-1].notna().all():
        legs = ends.assign(speed_kn=starts.speed_kn.to_numpy())
        notices.append(
            "The last waypoint has no speed, so each speed is taken from its waypoint on."
        )
    elif not is_xml and _rows_look_ahead(points, notices):
        legs = starts
    legs = legs.drop(columns=["number", "lat", "lon"]).assign(
        leg=[
            f"{start} to {end}" for start, end in zip(names.iloc[:-1], names.iloc[1:], strict=True)
        ],
        from_lat=starts.lat.to_numpy(),
        from_lon=starts.lon.to_numpy(),
        to_lat=ends.lat.to_numpy(),
        to_lon=ends.lon.to_numpy(),
        hours=np.nan,
    )
    legs = legs.assign(distance_nm=charted_distances_nm(legs))
    if not (legs.distance_nm > 0).any():
        raise InputError(f"{file_name} needs at least two waypoints in different places")
    return Checked(legs[legs.distance_nm > 0], notices)


def _rows_look_ahead(points: pd.DataFrame, notices: list[str]) -> bool:
    """Whether a list's rows describe the leg that starts at them. Then its last row has nothing to say."""
    told = points.drop(columns=["number", "leg", "lat", "lon"]).replace("", np.nan).notna()
    in_first, in_last = told.iloc[0].any(), told.iloc[-1].any()
    if in_first and (not in_last or (told.speed_kn.iloc[0] and not told.speed_kn.iloc[-1])):
        notices.append(
            "The last waypoint has no leg of its own, so each row is read as the leg that starts there."
        )
        return True
    if in_first:
        notices.append(
            "Each row is read as the leg that ends there, so the first row's speed and marks are not used. If your rows describe the next leg, empty those cells in the last row."
        )
    return False


def charted_distances_nm(legs: pd.DataFrame) -> pd.Series:
    """Of the legs that have all their POSITIONS."""
    charted = legs.dropna(subset=POSITIONS)
    miles = [
        distance_nm(
            Position(leg.from_lat, leg.from_lon),
            Position(leg.to_lat, leg.to_lon),
            leg.sailing == "great-circle",
        )
        for leg in charted.itertuples()
    ]
    return pd.Series(miles, charted.index, float).round(2)


def _in_a_list(column: Column) -> Column:
    more = {
        "leg": _NAME_WORDS,
        "speed_kn": ("leg speed", "planned speed", "plan speed", "sog", "spd"),
    }
    if column.name not in more:
        return column
    units = KNOTS if column.limits else {}
    return replace(
        column, aliases=(*column.aliases, *more[column.name]), units=units, may_repeat=True
    )


def _from_xml(content: bytes, file_name: str, columns: Sequence[Column]) -> Checked:
    """Its values pass the same checks as a list's."""
    waypoints, notices = xml_waypoints(content, file_name)
    if not 2 <= len(waypoints) <= MAX_WAYPOINTS:
        raise InputError(
            f"{file_name} has {len(waypoints):,} waypoints; a route needs from 2 to {MAX_WAYPOINTS:,}"
        )
    text = io.StringIO()
    writer = csv.DictWriter(text, ["wp", *waypoints[0]])
    writer.writeheader()
    writer.writerows({"wp": str(place), **point} for place, point in enumerate(waypoints, 1))
    faults: dict[int, list[str]] = {}
    points = read_columns(
        text.getvalue().encode(), file_name, columns, MAX_WAYPOINTS, faults=faults
    ).frame
    for row, words in faults.items():
        raise InputError(f"{file_name}, waypoint {row - 1}: {words[0]}")
    points.index -= 1
    _require_positions(points, f"{file_name}, waypoint")
    return Checked(points, notices)


def _require_positions(points: pd.DataFrame, place: str) -> None:
    if (lacking := points.lat.isna() | points.lon.isna()).any():
        raise InputError(f"{place} {lacking.idxmax()}: the latitude or the longitude is missing")


def _joined_angles(grid: Array, notices: list[str]) -> Array:
    """Chart systems spread degrees, minutes and side over cells under one heading, and write *** for a blank."""
    grid = np.vectorize(
        lambda cell: "" if re.fullmatch(r"\s*\*+\s*", str(cell)) else cell, [object]
    )(grid)
    for top, left in np.ndindex(grid[:60].shape):
        if not (_names(_LATITUDE, grid[top, left]) or _names(_LONGITUDE, grid[top, left])):
            continue
        right = left + 1
        while right < min(left + 4, grid.shape[1]) and not cells.clean(grid[top, right]):
            right += 1
        if right - left > 1:
            parts = np.vectorize(cells.trimmed, [object])(grid[top + 1 :, left:right])
            parts = parts[:, (parts != "").any(axis=0)]
            # Without its degrees, a row's minutes would pass for them.
            joined = [" ".join(part or "?" for part in row) if any(row) else "" for row in parts]
            grid[top + 1 :, left:right] = ""
            grid[top + 1 :, left] = joined
    return grid
