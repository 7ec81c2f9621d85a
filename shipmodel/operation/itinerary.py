"""From ports of call to a table of legs."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.errors import InputError
from shipmodel.operation.legs import entered_legs
from shipmodel.operation.ports import Port
from shipmodel.operation.sea_route import CANALS, SeaRoute, sea_route
from shipmodel.words import listed

LOADINGS_PCT = {"laden": 100.0, "ballast": 0.0}
# An entered distance cannot be that of the same way if it is this many times off.
_MOST_STRETCH = 3


class Call(NamedTuple):
    port: Port
    days: float = 0.0
    works_cargo: bool = True  # a stop for bunkers alone ends no voyage under the carbon rules


class Itinerary(NamedTuple):
    calls: tuple[Call, ...]
    loading_pct: float = 100.0
    avoid: tuple[str, ...] = ()
    entered_nm: float | None = None  # in place of the route's own distance

    @property
    def title(self) -> str:
        return " to ".join(call.port.name for call in self.calls)

    @property
    def with_countries(self) -> str:
        return " to ".join(f"{call.port.name}, {call.port.country}" for call in self.calls)

    @property
    def routes(self) -> list[SeaRoute]:
        return [sea_route(a.port, b.port, self.avoid) for a, b in pairwise(self.calls)]

    @property
    def canals(self) -> list[str]:
        """By their names, once for each transit."""
        return [CANALS[key] for route in self.routes for key in route.canals]

    @property
    def distance_nm(self) -> float:
        return self.entered_nm or sum(route.distance_nm for route in self.routes)

    @property
    def range_nm(self) -> tuple[float, float]:
        """P10 and P90. An entered distance is taken as sure."""
        if self.entered_nm:
            return self.entered_nm, self.entered_nm
        routes = self.routes
        return sum(route.low_nm for route in routes), sum(route.high_nm for route in routes)

    @property
    def stay_h(self) -> float:
        return 24 * sum(call.days for call in self.calls)

    def legs(self) -> pd.DataFrame:
        """As entered legs, without speeds at sea."""
        routes = self.routes
        found_nm = sum(route.distance_nm for route in routes)
        if not 1 / _MOST_STRETCH < (stretch := self.distance_nm / found_nm) < _MOST_STRETCH:
            raise InputError(
                f"The distance entered is {self.distance_nm:,.0f} nm, where the route has {found_nm:,.0f}. Check it, or the ports."
            )
        parts = [_stay(self.calls[0], self._codes(0, 0))]
        for place, (route, end) in enumerate(zip(routes, self.calls[1:], strict=True)):
            passage = _passage(end.port, route, stretch).assign(**self._codes(place, place + 1))
            parts += [passage, _stay(end, self._codes(place + 1, place + 1))]
        legs = pd.concat([part for part in parts if part is not None], ignore_index=True)
        return entered_legs(legs.assign(loading_pct=self.loading_pct))

    def _codes(self, first: int, last: int) -> dict[str, str]:
        """Of the voyage, from cargo to cargo, that holds the way between those calls."""
        before = [call for call in self.calls[: first + 1] if call.works_cargo]
        after = [call for call in self.calls[last:] if call.works_cargo]
        return {"from_port": before[-1].port.code, "to_port": after[0].port.code}


def _stay(call: Call, codes: dict[str, str]) -> pd.DataFrame | None:
    port, state = call.port, "berth" if call.works_cargo else "anchor"
    place = {"from_lat": port.lat, "from_lon": port.lon, "to_lat": port.lat, "to_lon": port.lon}
    stay = {"leg": f"In {port.name}", "speed_kn": 0.0, "hours": 24 * call.days, "state": state}
    return pd.DataFrame([stay | codes | place]) if call.days else None


def _passage(end: Port, route: SeaRoute, stretch: float) -> pd.DataFrame:
    (lat, lon), count = np.round(route.points, 3).T, len(route.legs_nm)
    through = f" through {listed([CANALS[key] for key in route.canals])}" if route.canals else ""
    numbers = range(1, count + 1)
    return pd.DataFrame(
        {
            "leg": [f"To {end.name}{through}, {number} of {count}" for number in numbers],
            "outline_part": numbers,  # the orders show them as one leg
            "speed_kn": math.nan,
            "distance_nm": np.round(stretch * route.legs_nm, 2),
            "from_lat": lat[:-1],
            "from_lon": lon[:-1],
            "to_lat": lat[1:],
            "to_lon": lon[1:],
            "sailing": "great-circle",
        }
    )
