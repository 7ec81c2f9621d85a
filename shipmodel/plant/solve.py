"""Solve the plant for whole arrays. Every page, command and study gets its numbers here."""

import math
import os
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeVar

import numpy as np

from shipmodel.ledger.accounts import Account, Ledger
from shipmodel.ledger.usage import Burn, Usage
from shipmodel.modes import GENERATION_LABELS, Mode
from shipmodel.physics.constants import KG_H_TO_T_DAY, Array, Floats
from shipmodel.plant import gensets, status
from shipmodel.plant.case import LEAST_FUEL, Aim, Conditions, take
from shipmodel.plant.dispatch import burners
from shipmodel.plant.operating_point import BATTERY_COLUMNS, Columns, operating_points
from shipmodel.plant.policies import POLICIES, Generation
from shipmodel.ships.ship import Ship

Result = TypeVar("Result")

# Small enough to bound the working memory, large enough that threads seldom wait for each other.
_BLOCK_POINTS = 100_000
_SEARCH_BLOCK_POINTS = 5_000
_WORKING_MEMORY_BYTES = 32_000_000
_WHOLE_NUMBERS = {
    "limit": np.uint8,
    "remarks": np.uint16,
    "generation_used": np.int8,
    "main_engines_running": np.int16,
    "gensets_running": np.int16,
}
# What a point would ask of the machinery is kept, to show how far outside it is.
_KNOWN_OUTSIDE_LIMITS = {
    *_WHOLE_NUMBERS, "speed_kn", "shaft_rpm", "pitch_ratio", "main_load", "envelope_use", "genset_load",
    "genset_rating_kw", "heaviest_load", "shaft_machine_kw", "take_off_kw",
    "effective_power_kw", "delivered_power_kw", "main_power_kw", "aux_power_kw",
}  # fmt: skip
_PER_TONNE_MILE = {f"{gas}_index_g_tnm": f"{gas}_kg_h" for gas in ("co2", "nox", "hc", "so2")}


@dataclass(frozen=True)
class Points:
    """Solved points of one mode. Index it by a quantity's name."""

    ship: Ship
    mode: Mode
    columns: dict[str, Array]
    _latest: dict[str, tuple[object, Any]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    def latest(self, kind: str, asker: object, work: Callable[[], Result]) -> Result:
        """Of each kind of result, that for the last asker is kept. A page asks for it many times."""
        known = self._latest.get(kind)
        if not (known and (known[0] is asker or known[0] == asker)):
            known = self._latest[kind] = asker, work()
        result: Result = known[1]
        return result

    def __getitem__(self, name: str) -> Array:
        if name == "fuel_t_day":
            return self["fuel_kg_h"] * KG_H_TO_T_DAY
        if name == "co2_t_day":
            return self["co2_kg_h"] * KG_H_TO_T_DAY
        if name in _PER_TONNE_MILE:
            speed_kn = np.where(self["speed_kn"] > 0, self["speed_kn"], np.nan)
            return self[_PER_TONNE_MILE[name]] * 1000 / (self.ship.deadweight_t * speed_kn)
        if name in BATTERY_COLUMNS and not self.ship.battery.fitted:
            return np.zeros_like(self["speed_kn"])
        return self.columns[name]

    @property
    def feasible(self) -> Array:
        return self["limit"] == 0

    @property
    def fitted(self) -> Array:
        return ~self.has(status.RETROFIT)

    @property
    def relies_on_battery(self) -> Array:
        return (self["battery_gives_headroom"] > 0) | (self["battery_covers_a_trip"] > 0)

    @property
    def generation(self) -> Generation:
        return POLICIES[self.mode.generation]

    def usage(self, hours: Floats) -> Usage:
        """What the plant uses in that time at each point."""
        burns = [
            Burn(consumer, fuel, self[f"burn_{place}_kg_h"] * (hours / 1000))
            for place, (consumer, fuel) in enumerate(burners(self.ship, self.mode))
        ]
        further_engines = np.maximum(self["main_engines_running"] - self.ship.propeller.count, 0)
        return Usage(
            burns,
            self["gensets_running"] * np.asarray(hours, float),
            self["shore_power_kw"] * hours,
            further_engines * np.asarray(hours, float) * self.ship.can_stop_engines,
        )

    def per_day(self, ledger: Ledger) -> Account:
        return self.latest("day", ledger, lambda: ledger.account(self.usage(hours=24)))

    def has(self, remarks: status.Remark) -> Array:
        return self["remarks"] & np.uint16(remarks) != 0

    def at(self, index: int | tuple[int, ...] = ()) -> "Point":
        if isinstance(self, Point):
            return self
        return Point(
            self.ship, self.mode, {name: values[index] for name, values in self.columns.items()}
        )


class Point(Points):
    """One solved point."""

    def value(self, name: str) -> float:
        return float(self[name])

    @property
    def generation_used(self) -> str:
        return list(GENERATION_LABELS)[int(self["generation_used"])]

    @property
    def gensets_in_words(self) -> str:
        running, rating_kw = int(self["gensets_running"]), self.value("genset_rating_kw")
        words = gensets.in_words(self.ship.gensets, running, rating_kw)
        return f"{words} + battery" if self.relies_on_battery else words

    @property
    def note(self) -> str:
        return status.note(int(self["limit"]), int(self["remarks"]), self.generation.needs)

    @property
    def retrofits(self) -> list[str]:
        return status.retrofits(int(self["remarks"]), self.generation.needs)


def solve(
    ship: Ship,
    mode: Mode,
    conditions: Conditions,
    detail: bool = True,
    limits: bool = True,
    aim: Aim = LEAST_FUEL,
) -> Points:
    """The columns have the broadcast shape of the conditions, which the caller has checked.

    Without `limits`, a point outside one keeps its figures. That is for comparing with measurements.
    """
    shape = np.broadcast(*(part for part in conditions if not isinstance(part, float))).shape
    size = math.prod(shape)
    if size == 1:
        return Points(ship, mode, _one_point(ship, mode, conditions, detail, limits, aim, shape))
    # Speed is always an array, which gives every intermediate result its last axis.
    flat: list[Any] = [
        _flattened(values, shape)
        if index == 0 or (not isinstance(values, float) and np.ndim(values))
        else np.float64(values)
        for index, values in enumerate(conditions)
    ]
    if not size:
        one = solve(ship, mode, Conditions(*[0.0] * len(conditions)), detail)
        return Points(ship, mode, _allocate(one.columns, shape))

    def solve_block(rows: slice, into: dict[str, Array]) -> Columns:
        part = take(Conditions(*flat), rows)
        # Points far outside the limits overflow; they end as infeasible, with a reason.
        with np.errstate(all="ignore"):
            return operating_points(ship, mode, part, detail, aim, into=into)

    def fill(blocks: list[slice]) -> None:
        for rows in blocks:
            places = {name: values[rows] for name, values in columns.items()}
            _store(places, solve_block(rows, places), limits)

    step = _SEARCH_BLOCK_POINTS if mode.control == "optimal" else _BLOCK_POINTS
    if size <= step:
        block = solve_block(slice(0, size), {})
        columns = _allocate(block, (size,))
        _store(columns, block, limits)
    else:
        # Once it has freed an array this large, glibc keeps the blocks' working memory instead of
        # handing it back to the system and faulting it in again for every block.
        np.empty(_WORKING_MEMORY_BYTES, np.uint8)
        columns = _allocate(solve_block(slice(0, 1), {}), (size,))
        blocks = [slice(start, start + step) for start in range(0, size, step)]
        _share_among_cores(fill, blocks)
    if len(shape) > 1:
        columns = {name: values.reshape(shape) for name, values in columns.items()}
    return Points(ship, mode, columns)


def _share_among_cores(fill: Callable[[list[slice]], None], blocks: list[slice]) -> None:
    """NumPy lets go of the interpreter's lock, so two threads take half the rows each.

    On one core they would only push each other's arrays out of its cache.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    if cores == 1:
        fill(blocks)
        return
    with ThreadPoolExecutor(1) as helper:
        second_half = helper.submit(fill, blocks[len(blocks) // 2 :])
        fill(blocks[: len(blocks) // 2])
        second_half.result()


def _flattened(values: Floats, shape: tuple[int, ...]) -> Array:
    numbers = np.asarray(values, float)
    return (numbers if numbers.shape == shape else np.broadcast_to(numbers, shape)).reshape(-1)


def _one_point(
    ship: Ship,
    mode: Mode,
    conditions: Conditions,
    detail: bool,
    limits: bool,
    aim: Aim,
    shape: tuple[int, ...],
) -> dict[str, Array]:
    """The same code runs several times quicker on NumPy's scalars than on arrays of one."""
    scalars = Conditions._make(
        [np.float64(part if isinstance(part, float) else np.ravel(part)[0]) for part in conditions]
    )
    with np.errstate(all="ignore"):
        values = operating_points(ship, mode, scalars, detail, aim)
    if limits and values["limit"]:
        values |= dict.fromkeys(values.keys() - _KNOWN_OUTSIDE_LIMITS, np.nan)
    columns = _allocate(values, shape)
    for name, value in values.items():
        columns[name][()] = value
    return columns


def _store(columns: dict[str, Array], block: Columns, limits: bool) -> None:
    for name, values in block.items():
        columns[name][:] = values  # NumPy skips one that is in its place already
    if limits and (outside := np.flatnonzero(columns["limit"] != 0)).size:
        for name in columns.keys() - _KNOWN_OUTSIDE_LIMITS:
            columns[name][outside] = np.nan


def _allocate(names: Collection[str], shape: tuple[int, ...]) -> dict[str, Array]:
    """The real columns are the rows of one array, in their order.

    The system can map it in few large pages, and a DataFrame can take it whole.
    """
    reals = np.empty((len(names) - len(_WHOLE_NUMBERS), *shape))
    row = count()
    return {
        name: np.empty(shape, _WHOLE_NUMBERS[name])
        if name in _WHOLE_NUMBERS
        else reals[next(row), ...]
        for name in names
    }


def solve_point(ship: Ship, mode: Mode, conditions: Conditions) -> Point:
    return solve(ship, mode, conditions).at()
