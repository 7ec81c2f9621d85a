"""Fuel cells and a battery behind the switchboard. Every figure of the equipment is assumed.

The cells hold the one output that balances the mission, and the battery takes the difference. They
leave that output only where the battery is full, down to its reserve or at its power limit.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from shipmodel.physics.constants import Array, Floats

HYDROGEN_KWH_KG = 33.33  # lower heating value
# A PEM system with its converter: efficiency against load.
_CELL_LOAD = (0.0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0)
_CELL_EFFICIENCY = (0.2, 0.35, 0.47, 0.54, 0.55, 0.53, 0.49, 0.44)
_SIZED_CELL_LOAD = 0.8
EMPTY, RESERVE, FULL = 0.1, 0.2, 0.9
DISCHARGE_PER_H, CHARGE_PER_H = 2.0, 1.0
_CONVERTER_LOSS = 0.02
_LOSS_AT_1C = 0.03
_SIZING_ALLOWANCE = 1.02


class Sizes(NamedTuple):
    """What is None is sized for the mission."""

    cells_kw: float | None = None
    battery_kwh: float | None = None
    start_charge_pct: float | None = None

    @property
    def most_kw(self) -> float:
        return (self.cells_kw or math.inf) + DISCHARGE_PER_H * (self.battery_kwh or math.inf)


class Split(NamedTuple):
    """Powers hold from one time to the next. The arrays end where the supply fails."""

    cells_kw: float
    battery_kwh: float
    hours: Array
    charge: Array
    demand_kw: Array
    cell_power_kw: Array
    failure: str  # "", "empty" or "power"

    @property
    def hydrogen_kg_h(self) -> Array:
        load = self.cell_power_kw / self.cells_kw
        return self.cell_power_kw / (
            np.interp(load, _CELL_LOAD, _CELL_EFFICIENCY) * HYDROGEN_KWH_KG
        )


def drain_kw(output_kw: Floats, battery_kwh: float) -> Floats:
    """What the battery loses for an output at the switchboard; both are negative while it charges."""
    return (
        output_kw + _CONVERTER_LOSS * np.abs(output_kw) + _LOSS_AT_1C * output_kw**2 / battery_kwh
    )


def _output_kw(drain: float, battery_kwh: float) -> float:
    """The inverse of `drain_kw`, for drains that the power limits allow."""
    drain = max(drain, -2 * CHARGE_PER_H * battery_kwh)
    linear = 1 + math.copysign(_CONVERTER_LOSS, drain)
    return 2 * drain / (linear + math.sqrt(linear**2 + 4 * _LOSS_AT_1C * drain / battery_kwh))


def _plan(
    steps_h: Array, demand_kw: Array, cells_kw: float, battery_kwh: float
) -> tuple[float, Array]:
    """The cells' steady output, and the kWh that the battery is down at each time."""

    def drawn_kwh(level_kw: float) -> Array:
        output_kw = np.clip(demand_kw - level_kw, -CHARGE_PER_H * battery_kwh, 10 * battery_kwh)
        return np.concatenate([[0], np.cumsum(drain_kw(output_kw, battery_kwh) * steps_h)])

    level_kw = min(brentq(lambda kw: drawn_kwh(kw)[-1], -1, demand_kw.max() + 1), cells_kw)
    return level_kw, drawn_kwh(level_kw)


def _sized(steps_h: Array, demand_kw: Array, sizes: Sizes) -> tuple[float, float, float, float]:
    """Cells in kW, battery in kWh, the cells' steady output and the charge at the start."""
    most_kw, battery_kwh = (
        sizes.cells_kw or math.inf,
        sizes.battery_kwh or float(demand_kw.max()) + 1,
    )
    for _ in range(0 if sizes.battery_kwh else 6):  # the losses depend a little on the size
        level_kw, drawn = _plan(steps_h, demand_kw, most_kw, battery_kwh)
        battery_kwh = math.ceil(
            _SIZING_ALLOWANCE
            * max(
                np.ptp(drawn) / (FULL - RESERVE),
                (demand_kw.max() - level_kw) / DISCHARGE_PER_H,
                (level_kw - demand_kw.min()) / CHARGE_PER_H,
                0.5,
            )
        )
    level_kw, drawn = _plan(steps_h, demand_kw, most_kw, battery_kwh)
    start = max(FULL + drawn.min() / battery_kwh, min(RESERVE + drawn.max() / battery_kwh, FULL))
    if sizes.start_charge_pct is not None:
        start = sizes.start_charge_pct / 100
    return (
        sizes.cells_kw or max(math.ceil(level_kw / _SIZED_CELL_LOAD), 1),
        battery_kwh,
        level_kw,
        start,
    )


def share_load(hours: Array, demand_kw: Array, sizes: Sizes) -> Split:
    """`demand_kw` is the mean from each of the rising `hours` to the next."""
    cells_kw, *others = _sized(np.diff(hours), demand_kw, sizes)
    split = _manage(hours, demand_kw, cells_kw, *others)
    if sizes.cells_kw or not split.failure:
        return split
    # With the battery or the charge that was given, the cells must be larger.
    too_few_kw, enough_kw = cells_kw, math.ceil(max(demand_kw.max(), cells_kw)) + 1.0
    while enough_kw - too_few_kw > max(1, 0.005 * enough_kw):
        middle_kw = (too_few_kw + enough_kw) // 2
        if _manage(hours, demand_kw, middle_kw, *others).failure:
            too_few_kw = middle_kw
        else:
            enough_kw = middle_kw
    return _manage(hours, demand_kw, enough_kw, *others)


def _manage(
    hours: Array,
    demand_kw: Array,
    cells_kw: float,
    battery_kwh: float,
    level_kw: float,
    start: float,
) -> Split:
    steps_h = np.diff(hours)
    charge, cell_power, failure, hours = [start], [], "", hours.copy()
    most_out_kw, most_in_kw = DISCHARGE_PER_H * battery_kwh, CHARGE_PER_H * battery_kwh
    for step, (step_h, load_kw) in enumerate(
        zip(steps_h.tolist(), demand_kw.tolist(), strict=True)
    ):
        kw_per_charge = battery_kwh / step_h
        spare_kw = _output_kw((charge[-1] - RESERVE) * kw_per_charge, battery_kwh)
        room_kw = -_output_kw(min(charge[-1] - FULL, 0) * kw_per_charge, battery_kwh)
        wanted_kw = max(level_kw, load_kw - min(spare_kw, most_out_kw))
        cell_kw = min(wanted_kw, load_kw + min(room_kw, most_in_kw), cells_kw)
        if load_kw - cell_kw > most_out_kw * (1 + 1e-9):
            failure = "power"
            break
        fall = float(drain_kw(load_kw - cell_kw, battery_kwh)) / kw_per_charge
        cell_power.append(cell_kw)
        if charge[-1] - fall < EMPTY and fall > 0:
            hours[step + 1] = hours[step] + step_h * (charge[-1] - EMPTY) / fall
            charge.append(EMPTY)
            failure = "empty"
            break
        charge.append(charge[-1] - fall)
    steps = len(cell_power)
    return Split(
        cells_kw,
        battery_kwh,
        hours[: steps + 1],
        np.array(charge),
        demand_kw[:steps],
        np.array(cell_power),
        failure,
    )
