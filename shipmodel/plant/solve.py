"""Solve the plant for whole arrays. Every page, command and study gets its numbers here."""

import math
from dataclasses import dataclass

import numpy as np

from shipmodel.modes import Mode
from shipmodel.physics.constants import KG_H_TO_T_DAY, Array
from shipmodel.plant import status
from shipmodel.plant.case import Conditions
from shipmodel.plant.operating_point import GENERATIONS, operating_points
from shipmodel.ships.ship import Ship

# Small enough for the intermediate arrays to stay in the processor's cache.
_BLOCK_POINTS = 12_000
_SEARCH_BLOCK_POINTS = 2_000
_WHOLE_NUMBERS = {
    "limit": np.uint8,
    "remarks": np.uint8,
    "generation_used": np.int8,
    "main_engines_running": np.int16,
    "gensets_running": np.int16,
}
_PER_TONNE_MILE = {f"{gas}_index_g_tnm": f"{gas}_kg_h" for gas in ("co2", "nox", "hc", "so2")}


@dataclass(frozen=True)
class Points:
    """Solved points of one mode. Index it by a quantity's name."""

    ship: Ship
    mode: Mode
    columns: dict[str, Array]

    def __getitem__(self, name: str) -> Array:
        if name == "fuel_t_day":
            return self["fuel_kg_h"] * KG_H_TO_T_DAY
        if name == "co2_t_day":
            return self["co2_kg_h"] * KG_H_TO_T_DAY
        if name in _PER_TONNE_MILE:
            speed_kn = np.where(self["speed_kn"] > 0, self["speed_kn"], np.nan)
            return self[_PER_TONNE_MILE[name]] * 1000 / (self.ship.deadweight_t * speed_kn)
        return self.columns[name]

    @property
    def feasible(self) -> Array:
        return self["limit"] == 0

    @property
    def fitted(self) -> Array:
        return ~self.has(status.RETROFIT)

    def has(self, remarks: status.Remark) -> Array:
        return self["remarks"] & np.uint8(remarks) != 0

    def at(self, index: int | tuple[int, ...] = ()) -> "Point":
        return Point(self.ship, self.mode, {name: values[index] for name, values in self.columns.items()})


class Point(Points):
    """One solved point."""

    def value(self, name: str) -> float:
        return float(self[name])

    @property
    def generation_used(self) -> str:
        return GENERATIONS[int(self["generation_used"])]

    @property
    def note(self) -> str:
        return status.note(int(self["limit"]), int(self["remarks"]), self.mode.generation)

    @property
    def retrofits(self) -> list[str]:
        return status.retrofits(int(self["remarks"]), self.mode.generation)


def solve(ship: Ship, mode: Mode, conditions: Conditions, detail: bool = True) -> Points:
    """The columns have the broadcast shape of the conditions, which the caller has checked."""
    shape = np.broadcast(*conditions).shape
    size = math.prod(shape)
    # Speed is always an array, which gives every intermediate result its last axis.
    flat = [
        np.broadcast_to(values, shape).astype(float, copy=False).reshape(-1)
        if np.ndim(values) or index == 0
        else np.float64(values)
        for index, values in enumerate(conditions)
    ]
    if not size:
        one = solve(ship, mode, Conditions(*[0.0] * len(conditions)), detail)
        return Points(ship, mode, {name: np.empty(shape, one[name].dtype) for name in one.columns})

    step = _SEARCH_BLOCK_POINTS if mode.control == "optimal" else _BLOCK_POINTS
    columns: dict[str, Array] = {}
    # Points far outside the limits overflow; they end as infeasible, with a reason.
    with np.errstate(all="ignore"):
        for start in range(0, size, step):
            rows = slice(start, start + step)
            block = Conditions(*(values[rows] if values.ndim else values for values in flat))
            for name, values in operating_points(ship, mode, block, detail).items():
                if not start:
                    columns[name] = np.empty(size, _WHOLE_NUMBERS.get(name, float))
                columns[name][rows] = values
    return Points(ship, mode, {name: values.reshape(shape) for name, values in columns.items()})


def solve_point(ship: Ship, mode: Mode, conditions: Conditions) -> Point:
    return solve(ship, mode, conditions).at()
