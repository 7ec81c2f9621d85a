"""All that an engine's shop tests hold, from whichever of its tables."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import Array
from shipmodel.physics.engine_cycle import BAR_PA, FOUR_STROKE, KELVIN, TWO_STROKE, Duty
from shipmodel.physics.two_lines import lines_of
from shipmodel.ships.propulsion import EngineMap, MainEngine
from shipmodel.ships.shop_test import ISO_AIR_BAR, ISO_AIR_C, ShopPoint


class Reading(NamedTuple):
    """One measured figure. Consumption is at ISO conditions, and a pressure is absolute."""

    name: str
    value: float
    duty: tuple[float, ...]  # the fields of a Duty, as plain numbers that can key a cache


def at_iso(rpm_ratio: float, load: float) -> tuple[float, ...]:
    return tuple(map(float, Duty(rpm_ratio, load)))


# For each kelvin of the inlet air, from the tropical figures in MAN's 32/40 project guide.
_EXHAUST_K_PER_K, _FLOW_LOST_PER_K = 1.8, 0.0022
_AIR_SIDE = (
    "exhaust_kg_kwh",
    "exhaust_c",
    "turbine_inlet_c",
    "charge_pressure_bar",
    "exhaust_pressure_bar",
    "peak_pressure_bar",
)


@lru_cache(maxsize=256)
def readings(engine: EngineMap, with_exhaust_table: bool = False) -> tuple[Reading, ...]:
    """A test point goes before a row of the plain tables at the same rpm and load."""
    if not isinstance(engine, MainEngine):
        return tuple(
            Reading("sfc_g_kwh", sfc, at_iso(1.0, load_pct / 100))
            for load_pct, sfc in engine.shop_test
        )
    own = [reading for point in engine.test_points for reading in _of_point(engine, point)]
    plain = [("sfc_g_kwh", load_pct, sfc) for load_pct, sfc in engine.shop_test]
    for load_pct, kg_kwh, celsius in engine.exhaust if with_exhaust_table else ():
        if load_pct >= 10:
            plain += [("exhaust_kg_kwh", load_pct, kg_kwh), ("exhaust_c", load_pct, celsius)]
    from_tables = [
        Reading(name, value, at_iso(engine.rpm_ratio_at(load_pct), load_pct / 100))
        for name, load_pct, value in plain
    ]
    return (*own, *(row for row in from_tables if not any(_is_same(row, other) for other in own)))


def _is_same(one: Reading, other: Reading) -> bool:
    apart = math.dist(one.duty[:2], other.duty[:2])
    return one.name == other.name and apart < 0.012


def _of_point(engine: MainEngine, point: ShopPoint) -> list[Reading]:
    kind = TWO_STROKE if engine.is_two_stroke else FOUR_STROKE
    iso_charge_c = engine.iso_charge_air_c or kind.charge_k - KELVIN
    duty = at_iso(engine.rpm_ratio_at(point.load_pct, point.speed_rpm), point.load_pct / 100)
    figures = {"sfc_g_kwh": point.iso_sfc_g_kwh(iso_charge_c), "nox_g_kwh": point.nox_g_kwh}
    found = [Reading(name, value, duty) for name, value in figures.items() if value]
    if point.bypass_open:  # the model has no bypass
        return found
    air_bar = point.air_pressure_bar or ISO_AIR_BAR
    air_k = (point.air_c or ISO_AIR_C) + KELVIN
    as_run = (*duty[:2], air_k, air_bar * BAR_PA, point.charge_above_iso_k(iso_charge_c))
    for name in _AIR_SIDE:
        if value := getattr(point, name):
            is_gauge = engine.pressures_are_gauge and name.endswith("_bar")
            found.append(Reading(name, value + air_bar if is_gauge else value, as_run))
    return found


def series(found: tuple[Reading, ...], name: str) -> tuple[Array, Array, Array]:
    """Rpm ratio, load and value of the readings of one figure."""
    rows = [(*reading.duty[:2], reading.value) for reading in found if reading.name == name]
    rpm_ratio, load, values = np.array(rows, float).reshape(-1, 3).T
    return rpm_ratio, load, values


def exhaust_at_iso(found: tuple[Reading, ...]) -> tuple[Reading, ...]:
    """Roughly, for an engine without the cycle model."""

    def corrected(reading: Reading) -> Reading:
        warmer_k = Duty(*reading.duty).air_k - (ISO_AIR_C + KELVIN)
        if reading.name == "exhaust_c":
            return reading._replace(value=reading.value - _EXHAUST_K_PER_K * float(warmer_k))
        return reading._replace(value=reading.value / (1 - _FLOW_LOST_PER_K * float(warmer_k)))

    return tuple(
        corrected(reading) for reading in found if reading.name in ("exhaust_c", "exhaust_kg_kwh")
    )


def has_two_lines(engine: EngineMap, name: str) -> bool:
    return not lines_of(*series(readings(engine), name)[:2]).on_main.all()
