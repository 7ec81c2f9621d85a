"""How often a step in her fuel is found, and how often one is told that is not there."""

import datetime
from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.timing import Result
from shipmodel.loader import ship_from_document
from shipmodel.studies.logs.fuel_step import FuelStep, fuel_step
from shipmodel.studies.logs.predict import observations
from tests.noon_reports import SHIP, noon_reports, read

_SHIP = ship_from_document(SHIP)
_DAYS, _STEP, _WITHIN_REPORTS = 715, 1.15, 6
_SHIPS_WITH_STEPS, _STEPS_EACH, _UNCHANGED_SHIPS = 50, 4, 10
_SAME_STEP_DAYS = 5


def _rows(seed: int) -> pd.DataFrame:
    return observations(_SHIP, _SHIP.baseline_mode, read(noon_reports(seed, days=_DAYS)), [])


def _step(rows: pd.DataFrame) -> FuelStep | None:
    return fuel_step(_SHIP, _SHIP.baseline_mode, rows, [])


def _is_found(rows: pd.DataFrame, first: int) -> bool:
    factor = np.where(np.arange(len(rows)) >= first, _STEP, 1)
    risen = rows.assign(main_fuel_kg_h=factor * rows.main_fuel_kg_h)
    steps = (_step(risen.iloc[: first + count]) for count in range(_WITHIN_REPORTS, 2, -1))
    return any(step and step.pct > 0 for step in steps)


def _false_alarms(rows: pd.DataFrame) -> int:
    """In her last year, looked at after every report."""
    told: list[datetime.date] = []
    for count in np.flatnonzero(rows.time > rows.time.max() - pd.Timedelta(days=365)):
        step = _step(rows.iloc[: count + 1])
        if step and all(abs((step.since - day).days) > _SAME_STEP_DAYS for day in told):
            told.append(step.since)
    return len(told)


def run() -> Iterator[Result]:
    random, found = np.random.default_rng(0), []
    for rows in map(_rows, range(_SHIPS_WITH_STEPS)):
        firsts = random.integers(100, len(rows) - _WITHIN_REPORTS, _STEPS_EACH)
        found += [_is_found(rows, first) for first in firsts]
    words = f"Steps of 15 % that are found within {_WITHIN_REPORTS} reports at sea"
    yield Result(words, 100 * float(np.mean(found)), "%", at_least=90)
    alarms = [_false_alarms(_rows(seed)) for seed in range(_UNCHANGED_SHIPS)]
    yield Result("Steps told of an unchanged ship", float(np.mean(alarms)), "a year", at_most=2)
