"""The route on a Mercator chart, with the land and the control areas. It is drawn as plain shapes."""

import re
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from layouts.charts import base
from layouts.charts.coastlines import land
from layouts.common import widgets
from layouts.common.widgets import Component, Figure
from shipmodel.files.route import POSITIONS
from shipmodel.operation.area_outlines import areas
from shipmodel.operation.control_areas import whole_name
from shipmodel.physics.constants import Array
from shipmodel.physics.geodesy import even_shares, northing_deg, positions_along

_LAND = "#dde4eb"
_STEPS_DEG = (1 / 60, 1 / 12, 1 / 6, 0.5, 1, 2, 5, 10, 20, 30, 60)
_LEAST_SPAN_DEG = 1.5  # the coast is too coarse for a closer look
_USUAL_WIDTH_PX, _MOST_WIDTH_PX, _LEAST_WIDTH_PX = 850, 2000, 300
_MOST_STAYS_NAMED = 12


def _in_words(degrees: float, sides: str) -> str:
    degrees = (degrees + 180) % 360 - 180
    whole, minutes = divmod(round(60 * abs(degrees)), 60)
    side = "" if whole in (0, 180) and not minutes else sides[int(degrees < 0)]
    return f"{whole}°{minutes:02d}'{side}" if minutes else f"{whole}°{side}"


def _ticks_deg(degrees: Array, span_deg: float, steps_each_way: int) -> Array:
    step = next((step for step in _STEPS_DEG if span_deg / step <= 7), _STEPS_DEG[-1])
    return step * (round(degrees.mean() / step) + np.arange(-steps_each_way, steps_each_way + 1))


def _points(legs: pd.DataFrame) -> pd.DataFrame:
    """With the longitude running on over the date line."""
    ends_deg = legs[POSITIONS].to_numpy()
    share, row = even_shares(ends_deg, 2.0)
    lat, lon = positions_along(
        ends_deg[row], (legs.sailing == "great-circle").to_numpy()[row], share
    )
    words = [
        f"{base.plain(name)}, {kn:.1f} kn" if kn > 0 else base.plain(name)
        for name, kn in zip(legs.leg, legs.speed_kn, strict=True)
    ]
    columns = {
        "leg": legs.index[row],
        "words": np.array(words)[row],
        "eca": legs.eca.to_numpy()[row],
    }
    return pd.DataFrame(
        {"x": np.unwrap(lon, period=360), "y": northing_deg(lat), "lat": lat, **columns}
    )


def _shapes(points: Array, name: str, fill: str, edge: str, **options: Any) -> base.Trace:
    x, y = points.round(3).T
    return base.line(
        x, y, name, edge, 0.6, fill="toself", fillcolor=fill, hoverinfo="skip", **options
    )


def _areas(on: date, low: Array, high: Array) -> list[base.Trace]:
    """The land is drawn over them, and hides where their rings close."""
    rings = [
        np.column_stack(
            [np.append(area.lon + turn, np.nan), np.append(northing_deg(area.lat), np.nan)]
        )
        for area in areas()
        for turn in range(360 * int(low[0] // 360), int(high[0]) + 360, 360)
        if area.is_outlined and area.applies_from <= on
    ]
    fill, edge = (base.translucent(base.GREEN, alpha) for alpha in (0.18, 0.0))
    return [_shapes(np.vstack(rings), "Control area (ECA)", fill, edge, legendrank=2000)]


def _lines(points: pd.DataFrame) -> list[base.Trace]:
    traces = []
    for eca, own in points.groupby("eca"):
        # An empty row after each leg lifts the pen.
        gaps = pd.DataFrame({"leg": own.leg.unique(), "words": ""})
        line = pd.concat([own, gaps]).sort_values("leg", kind="stable")
        name, colour = ("Track in an ECA", base.VERMILION) if eca else ("Track", base.BLUE)
        traces.append(
            base.line(line.x, line.y, name, colour, 3, text=line.words.tolist(), hoverinfo="text")
        )
    return traces


def _end_names(legs: pd.DataFrame) -> tuple[str, str]:
    """A route's legs are named by their two waypoints."""
    start = re.match(r"(.+?) to ", legs.leg.iloc[0])
    end = re.match(r"(?:.* to|To) (.+)", whole_name(legs.leg.iloc[-1]))
    return start[1] if start else "Departure", end[1] if end else "Arrival"


def _places(legs: pd.DataFrame, points: pd.DataFrame, names: tuple[str, str]) -> list[base.Trace]:
    """The two ends, and the stays between them."""
    stays = legs.leg[legs.speed_kn == 0].loc[points.leg.iloc[0] : points.leg.iloc[-1]]
    named = [(names[0], 0), (names[1], len(points) - 1)]
    named += [
        (re.sub("^(Stay at|In) ", "", whole_name(name)), int(points.leg.searchsorted(row)))
        for row, name in stays.head(_MOST_STAYS_NAMED).items()
    ]
    dots: dict[tuple[float, float], base.Trace] = {}
    for name, place in named:
        x, y, words = points.x.iloc[place], points.y.iloc[place], base.plain(name[:40])
        side = "top center" if y >= points.y.mean() else "bottom center"
        label = base.labelled(f"<b>{words}</b>", side)
        dots.setdefault((round(x, 3), round(y, 3)), base.dot(x, y, words, **label))
    return list(dots.values())


def track(
    legs: pd.DataFrame, on: date, names: tuple[str, str] | None = None, height: int = 420
) -> Figure | None:
    """Of completed legs, with the areas that are in force on that day. None without positions."""
    legs = legs.reset_index(drop=True)
    if (charted := legs[legs.speed_kn != 0].dropna(subset=POSITIONS)).empty:
        return None
    points = _points(charted)
    first, last = points[["x", "y"]].agg(["min", "max"]).to_numpy()
    middle, span = (first + last) / 2, 1.25 * np.maximum(last - first, _LEAST_SPAN_DEG)
    # The frame widens or grows taller with the window, so the land reaches further than the track.
    reach = np.maximum(span, span[::-1] * [_MOST_WIDTH_PX / height, height / _LEAST_WIDTH_PX]) * 0.6
    low, high = middle - reach, middle + reach
    pixel_deg = float(max(span / [_USUAL_WIDTH_PX, height]))
    parallels = _ticks_deg(points.lat.to_numpy(), pixel_deg * height, 12)
    parallels = parallels[np.abs(parallels) < 89]
    meridians = _ticks_deg(points.x.to_numpy(), pixel_deg * _USUAL_WIDTH_PX, 24)
    x_range, y_range = np.column_stack([middle - span / 2, middle + span / 2]).tolist()
    return base.figure(
        [
            *_areas(on, low, high),
            _shapes(land(low, high, 0.7 * pixel_deg), "Land", _LAND, base.MUTED, showlegend=False),
            *_lines(points),
            *_places(legs, points, names or _end_names(charted)),
        ],
        base.axis(
            range=x_range,
            tickvals=base.numbers(meridians),
            ticktext=[_in_words(x, "EW") for x in meridians],
        ),
        base.axis(
            range=y_range,
            tickvals=base.numbers(northing_deg(parallels)),
            ticktext=[_in_words(lat, "NS") for lat in parallels],
            scaleanchor="x",
        ),
        height=height,
        hovermode="closest",
        margin={"l": 44, "r": 14, "t": 30, "b": 24},
    )


def track_card(
    legs: pd.DataFrame,
    on: date,
    names: tuple[str, str] | None = None,
    height: int = 420,
    wide: bool = True,
) -> Component | None:
    """`on` is the day of departure. An area that comes into force before she arrives is shown too."""
    hours = legs.hours.fillna(legs.distance_nm / legs.speed_kn).sum()
    figure = track(legs, on + timedelta(hours=min(hours, 24 * 366)), names, height)
    hint = "Not for navigation. The control areas can be some tens of miles off."
    return widgets.chart("track", "The track", hint, figure, wide=wide) if figure else None
