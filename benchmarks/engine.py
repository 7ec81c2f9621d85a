"""The cycle model: its calibration, its maps, and the plant that reads them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

import shipmodel
from benchmarks.timing import Result, best_s
from shipmodel.loader import ship_from_document
from shipmodel.plant import air_side
from shipmodel.ships.editing import edited
from shipmodel.validate.engine_cycle import calibrated_engine, published_engines

_CYLINDERS = {"tanker-13k": (0.35, 1.55, 6), "tanker-47k": (0.32, 0.48, 8)}
_KEYS = ("main_engine.bore_m", "main_engine.stroke_m", "main_engine.cylinders")


def _maps(cycle: air_side.Cycle) -> object:
    return replace(cycle).maps


def run() -> Iterator[Result]:
    fits_s, maps_s = [], []
    for name in published_engines():
        main, cycle = calibrated_engine(name)
        fits_s.append(best_s(partial(air_side.calibrated, *air_side.cycle_inputs(main, False)), 2))
        maps_s.append(best_s(partial(_maps, cycle), 2))
    yield Result(
        "Calibrating the cycle, slowest of the published engines", max(fits_s), "s", at_most=3
    )
    yield Result("Its maps, slowest", max(maps_s), "s", at_most=1)

    speed_kn = np.random.default_rng(0).uniform(5, 14, 400_000)
    for name, sizes in _CYLINDERS.items():
        plain = shipmodel.load_ship(name)
        with_cycle = ship_from_document(
            edited(plain.document, dict(zip(_KEYS, sizes, strict=True)))
        )
        assert air_side.cycle_of(with_cycle), air_side.cycle_or_reason(with_cycle)
        for generation in ("pto", "whr"):
            with_s, without_s = (
                best_s(partial(shipmodel.evaluate, ship, speed_kn, generation=generation), 9)
                for ship in (with_cycle, plain)
            )
            yield Result(
                f"With the cycle's maps over without, {name}, {generation}",
                with_s / without_s,
                "times",
                at_most=1.5,
            )
