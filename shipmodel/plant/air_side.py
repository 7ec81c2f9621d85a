"""A main engine's air side from the cycle model: calibrated once, and then read from maps.

Her fuel stays with the surface and the shop test, which the cycle predicts no better.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import RectBivariateSpline

from shipmodel.physics import cycle_fit, engine_cycle
from shipmodel.physics.constants import Array, Flags, Floats
from shipmodel.physics.cycle_fit import ANCHOR_LOADS, MEASURED_SPREADS, Evidence, MisfitError
from shipmodel.physics.engine_cycle import (
    FOUR_STROKE,
    TWO_STROKE,
    Duty,
    Engine,
    Parameters,
    Running,
)
from shipmodel.physics.two_lines import TwoLines, through
from shipmodel.physics.waste_heat import ACID_DEW_POINT_C
from shipmodel.plant import engines
from shipmodel.ships import tested
from shipmodel.ships.propulsion import MainEngine
from shipmodel.ships.ship import Ship
from shipmodel.ships.tested import Reading

LEAST_AIR_EXCESS = 1.5  # assumed: below it she smokes and runs hot
HOTTEST_COUNTED_C = 420.0  # assumed, unless her test shows more
MAPPED = ("exhaust_kg_kwh", "exhaust_c", "charge_pressure_bar", "peak_pressure_bar", "air_excess")
_SOLVED_RPM, _SOLVED_TORQUE = np.linspace(0.2, 1.1, 19), np.linspace(0.05, 1.15, 23)
_NODES = 111  # of a map, at every per cent of rpm and load from 0
_USUAL_TEST_LOADS = (0.25, 0.5, 0.75, 1.0)
_UNCERTAIN_BELOW_LOAD, _REDUCED_BELOW_RPM = 0.6, 0.97


class _Place(NamedTuple):
    """In a map: the node below a point, and how far it is to the next in rpm and in load."""

    node: Array
    to_next_rpm: Floats
    to_next_load: Floats

    def read(self, values: Array) -> Floats:
        flat, node = values.ravel(), self.node
        slower, faster = flat[node], flat[node + _NODES]
        slower = slower + self.to_next_load * (flat[node + 1] - slower)
        faster = faster + self.to_next_load * (flat[node + (_NODES + 1)] - faster)
        return slower + self.to_next_rpm * (faster - slower)


def _per_cent(ratio: Floats) -> Array:
    """Inside the map, also where it is not a number."""
    return np.asarray(np.fmin(np.fmax(100 * ratio, 0), _NODES - 1.001))


def _place(rpm_ratio: Floats, load: Floats) -> _Place:
    rpm_pct, load_pct = _per_cent(rpm_ratio), _per_cent(load)
    row, column = rpm_pct.astype(np.intp), load_pct.astype(np.intp)
    return _Place(row * _NODES + column, rpm_pct - row, load_pct - column)


@dataclass(frozen=True)
class Cycle:
    engine: Engine
    parameters: Parameters
    corrections: dict[str, TwoLines]  # as `cycle_fit.miss` gives them
    misses: dict[str, Array]  # of the test points, before those corrections
    hottest_counted_c: (
        float  # no waste heat is counted on an exhaust that no real engine would be run with
    )

    def at(self, rpm_ratio: Floats, load: Floats) -> Running:
        """Solved anew, and corrected so that it passes through the shop test."""
        running = engine_cycle.run(self.engine, self.parameters, Duty(rpm_ratio, load))
        figures: dict[str, Any] = {
            name: self._corrected(name, getattr(running, name), rpm_ratio, load)
            for name in MEASURED_SPREADS
        }
        return running._replace(**figures)

    def _corrected(self, name: str, values: Array, rpm_ratio: Floats, load: Floats) -> Array:
        if name not in self.corrections:
            return values
        miss = self.corrections[name].at(rpm_ratio, load)
        return values + miss if name.endswith("_c") else values * np.exp(miss)

    @cached_property
    def maps(self) -> dict[str, Array]:
        """Each of MAPPED, by per cent of rpm and of load. Beyond what was solved, the edge holds."""
        duty = Duty(_SOLVED_RPM[:, None], np.outer(_SOLVED_RPM, _SOLVED_TORQUE))
        running = engine_cycle.run(self.engine, self.parameters, duty)
        if not running.valid.any(axis=1).all():
            raise MisfitError("The cycle has no solution in part of the engine's range.")
        # Where there is none, the next lower torque that has one stands in.
        solved = np.where(
            running.valid, np.arange(_SOLVED_TORQUE.size), running.valid.argmax(axis=1)[:, None]
        )
        stand_in = np.maximum.accumulate(solved, axis=1)
        rpm_ratio, load = np.indices((_NODES, _NODES)) / 100
        within_rpm = rpm_ratio.clip(_SOLVED_RPM[0])
        torque = (load / within_rpm).clip(_SOLVED_TORQUE[0], _SOLVED_TORQUE[-1])
        maps = {}
        for name in MAPPED:
            values = np.take_along_axis(getattr(running, name), stand_in, axis=1)
            if name == "air_excess":
                values = np.where(running.converged, running.air_excess, values)
            spline = RectBivariateSpline(_SOLVED_RPM, _SOLVED_TORQUE, np.log(values), kx=2, ky=2)
            maps[name] = self._corrected(
                name, np.exp(spline.ev(within_rpm, torque)), rpm_ratio, load
            )
        return maps | {"exhaust_c": np.maximum(maps["exhaust_c"], ACID_DEW_POINT_C + 1)}

    def read(self, rpm_ratio: Floats, load: Floats, *names: str) -> list[Floats]:
        place = _place(rpm_ratio, load)
        return [place.read(self.maps[name]) for name in names]

    def is_short_of_air(self, rpm_ratio: Floats, load: Floats) -> Flags:
        """At the nearest node, which is quick and enough for a warning."""
        row, column = (_per_cent(ratio + 0.005).astype(np.intp) for ratio in (rpm_ratio, load))
        return self.maps["air_excess"].ravel()[row * _NODES + column] < LEAST_AIR_EXCESS

    def is_exhaust_uncertain(self, rpm_ratio: Floats, load: Floats) -> Flags:
        """There a four-stroke often opens a bypass, which the model lacks."""
        is_eased = (load < _UNCERTAIN_BELOW_LOAD) & (rpm_ratio < _REDUCED_BELOW_RPM)
        return not self.engine.is_two_stroke and is_eased


def calibrated(engine: Engine, found: tuple[Reading, ...], rpm_effect: tuple[float, ...]) -> Cycle:
    """Raises MisfitError."""
    duties = list(dict.fromkeys(reading.duty for reading in found))
    measured = {name: np.full(len(duties), np.nan) for name in MEASURED_SPREADS}
    for name, values in measured.items():
        for place, point in enumerate(duties):
            if repeats := [r.value for r in found if (r.name, r.duty) == (name, point)]:
                values[place] = np.mean(repeats)
    duty = Duty(*np.array(duties, float).T)
    parameters = cycle_fit.calibrate(engine, Evidence(duty, measured, np.array(rpm_effect)))
    modelled, misses, corrections = engine_cycle.run(engine, parameters, duty), {}, {}
    for name, values in measured.items():
        if (known := np.isfinite(values)).any():
            misses[name] = np.asarray(cycle_fit.miss(name, values, getattr(modelled, name)))[known]
            corrections[name] = through(
                np.asarray(duty.rpm_ratio)[known], np.asarray(duty.load)[known], misses[name]
            )
    hottest_c = float(np.nanmax([*measured["exhaust_c"], HOTTEST_COUNTED_C]))
    return Cycle(engine, parameters, corrections, misses, hottest_c)


@lru_cache(maxsize=64)
def _mapped(
    engine: Engine, found: tuple[Reading, ...], rpm_effect: tuple[float, ...]
) -> Cycle | str:
    """Variants of an engine, such as one with another envelope, share this."""
    try:
        cycle = calibrated(engine, found, rpm_effect)
        _ = cycle.maps  # they may fail too
    except MisfitError as reason:
        return str(reason)
    return cycle


def cycle_inputs(
    main: MainEngine, with_exhaust_table: bool
) -> tuple[Engine, tuple[Reading, ...], tuple[float, ...]]:
    """Without a tested consumption, that of the surface stands in."""
    assert main.bore_m is not None
    assert main.stroke_m is not None
    assert main.cylinders is not None
    kind = TWO_STROKE if main.is_two_stroke else FOUR_STROKE
    engine = Engine(
        kind,
        main.bore_m,
        main.stroke_m,
        main.cylinders,
        main.power_kw,
        main.speed_rpm,
        main.waste_gate,
    )
    found = tested.readings(main, with_exhaust_table)
    if not any(reading.name == "sfc_g_kwh" for reading in found):
        duties = [tested.at_iso(main.rpm_ratio_at(100 * load), load) for load in _USUAL_TEST_LOADS]
        found += tuple(
            Reading("sfc_g_kwh", float(engines.sfc_g_kwh(main, *duty[:2])), duty) for duty in duties
        )
    # A second line's few points would bend the turbocharger, so the anchor is always the bare surface.
    bare = main.model_copy(update={"shop_test": (), "test_points": ()})
    on_law, at_rated_rpm = (
        engines.sfc_g_kwh(bare, rpm, ANCHOR_LOADS) for rpm in (np.cbrt(ANCHOR_LOADS), 1.0)
    )
    return engine, found, tuple(np.divide(on_law, at_rated_rpm).tolist())


@lru_cache(maxsize=256)
def _outcome(main: MainEngine, with_exhaust_table: bool) -> Cycle | str:
    engine, found, rpm_effect = cycle_inputs(main, with_exhaust_table)
    return _mapped(engine, found, rpm_effect)


def has_measured_exhaust(ship: Ship) -> bool:
    """Whether her plain exhaust table is a measurement."""
    sources = ship.sources
    return "main_engine.exhaust" not in (*sources.estimated, *sources.assumed, *sources.calibrated)


def cycle_or_reason(ship: Ship) -> Cycle | str:
    """Why it does not fit; or "" where it is not chosen."""
    main = ship.main_engine
    return _outcome(main, has_measured_exhaust(ship)) if main.bore_m and main.cycle_model else ""


def cycle_of(ship: Ship) -> Cycle | None:
    found = cycle_or_reason(ship)
    return found if isinstance(found, Cycle) else None


def exhaust(ship: Ship, rpm_ratio: Floats, load: Floats) -> list[Floats]:
    """Flow in kg/kWh and temperature in °C, after the turbine. Without the cycle they follow the load alone."""
    if cycle := cycle_of(ship):
        kg_kwh, celsius = cycle.read(rpm_ratio, load, "exhaust_kg_kwh", "exhaust_c")
        return [kg_kwh, np.minimum(celsius, cycle.hottest_counted_c)]
    loads, *columns = _exhaust_columns(ship.main_engine.exhaust)
    return [np.interp(load, loads, values) for values in columns]


@lru_cache(maxsize=256)
def _exhaust_columns(rows: tuple[tuple[float, ...], ...]) -> tuple[Array, ...]:
    load_pct, *columns = np.array(rows).T.copy()
    return load_pct / 100, *columns
