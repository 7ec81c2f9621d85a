"""The main-engine fuel to expect on each row, from her speed and from her rpm. Neither reads the row's fuel."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from pydantic import ValidationError

from shipmodel.modes import Mode
from shipmodel.physics.constants import Array
from shipmodel.reports.gaps import filled
from shipmodel.ships.measured import FuelFromRpm
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.events import Event
from shipmodel.studies.logs.hull_level import hull_level
from shipmodel.studies.logs.predict import modelled
from shipmodel.studies.logs.scatter import Errors, Timeline, likeliest_scatter, spread_of

_FEWEST_ROWS = 12
_FOLLOW_RPM = ("constant-pitch", "combinator")
# The propeller law, and spreads for the level, the exponents of rpm and draught, and the weather.
CUBE, RPM_SPREADS = 3.0, np.array([1, 0.7, 0.3, 0.1])
_MOST_SCATTER = 0.2
_STEADIED_OVER = pd.Timedelta(days=45)
_MOST_DISAGREEMENT = 0.5
_NO_LAW = (None, pd.Series(dtype=float))


def has_usual_rpm(mode: Mode, rows: pd.DataFrame) -> pd.Series:
    in_mode = (rows.control == mode.control) & (rows.generation == mode.generation)
    return rows.rpm.notna() & in_mode & (mode.control in _FOLLOW_RPM)


def rpm_terms(rows: pd.DataFrame, rpm: float, draught_m: float) -> Array:
    own_rpm, own_m = rows.rpm.to_numpy(), rows.draught_m.to_numpy()
    weather = (filled(rows.beaufort.to_numpy(), 4) / 5) ** 2 - 1
    return np.column_stack(
        [np.ones(len(rows)), np.log(own_rpm / rpm), np.log(own_m / draught_m), weather]
    )


def fit_from_rpm(
    mode: Mode, rows: pd.DataFrame, draught_m: float, events: Sequence[Event]
) -> tuple[FuelFromRpm | None, pd.Series]:
    """At its latest level, with the logarithm of that level by row. None where rpm does not tell her fuel."""
    rows = rows[has_usual_rpm(mode, rows)]
    if len(rows) < _FEWEST_ROWS:
        return _NO_LAW
    rpm, fuel_kg_h = float(rows.rpm.median()), float(rows.main_fuel_kg_h.median())
    terms = rpm_terms(rows, rpm, draught_m)
    outcome = np.log(rows.main_fuel_kg_h.to_numpy() / fuel_kg_h) - CUBE * terms[:, 1]
    timeline, misses = hull_level(Timeline.of(rows), rows.time, events).timeline, outcome
    scatter = likeliest_scatter(timeline.doubting(misses), outcome, terms, RPM_SPREADS)
    for _ in range(3):
        errors = Errors(timeline.doubting(misses), scatter)
        values = errors.regress(outcome, terms, RPM_SPREADS).values
        level = errors.level((outcome - terms @ values)[:, None])[:, 0]
        misses = outcome - terms @ values - level
    try:
        law = FuelFromRpm(
            rpm=round(rpm, 2),
            fuel_kg_h=round(fuel_kg_h * float(np.exp(values[0] + level[-1])), 2),
            exponent=round(CUBE + float(values[1]), 4),
            draught_exponent=round(float(values[2]), 4),
            weather=round(float(values[3]), 4),
        )
    except ValidationError:
        return _NO_LAW
    return (law, pd.Series(level, rows.index)) if spread_of(misses) < _MOST_SCATTER else _NO_LAW


def from_rpm_kg_h(ship: Ship, mode: Mode, rows: pd.DataFrame) -> Array:
    """ISO fuel, by her fit; without one, by the model's propeller. NaN where rpm does not tell."""
    is_told = has_usual_rpm(mode, rows).to_numpy()
    if (fitted := ship.calibration) and (law := fitted.from_rpm) and fitted.mode == mode.phrase:
        values = [np.log(law.fuel_kg_h), law.exponent, law.draught_exponent, law.weather]
        return np.where(
            is_told, np.exp(rpm_terms(rows, law.rpm, fitted.draught_m) @ values), np.nan
        )
    if not is_told.any():
        return np.full(len(rows), np.nan)
    is_engine_rpm = rows.rpm.median() > 1.15 * ship.propeller.speed_rpm
    gear_ratio = ship.main_engine.speed_rpm / ship.propeller.speed_rpm if is_engine_rpm else 1
    for _ in range(6):
        points = modelled(ship, mode, rows)
        ratio = np.nan_to_num(rows.rpm.to_numpy() / gear_ratio / points["shaft_rpm"], nan=1)
        rows = rows.assign(speed_kn=(rows.speed_kn * ratio).clip(0.5, 60))
    return np.where(is_told & (np.abs(ratio - 1) < 0.005), points["main_fuel_kg_h"], np.nan)


def expectations(
    ship: Ship, mode: Mode, rows: pd.DataFrame, events: Sequence[Event] = ()
) -> pd.DataFrame:
    """ISO fuel in kg/h: `at_reported_speed`, `from_rpm`, and `expected`, which is at her likeliest true speed.

    Currents and the speed log err for days, and a hull changes over months. So a fitted ship is
    taken to make the speed that her rpm gives, at the slip of the weeks around the row, up to
    the nearest events.
    """
    by_speed = pd.Series(modelled(ship, mode, rows)["main_fuel_kg_h"], rows.index)
    by_rpm = pd.Series(from_rpm_kg_h(ship, mode, rows), rows.index)
    expected = by_speed
    if (
        ship.calibration
        and ship.calibration.from_rpm
        and rows.time.notna().all()
        and by_rpm.notna().any()
    ):
        gap = np.log(by_speed / by_rpm)
        gap = gap.where((gap - gap.median()).abs() < _MOST_DISAGREEMENT)
        period = sum((rows.time >= event.time for event in events), pd.Series(0, rows.index))
        usual_gap = (
            gap.set_axis(rows.time)
            .groupby(period.to_numpy())
            .transform(lambda part: part.rolling(_STEADIED_OVER, center=True).mean())
        )
        expected = (by_rpm * np.exp(usual_gap.to_numpy())).fillna(by_speed)
    return pd.DataFrame({"at_reported_speed": by_speed, "from_rpm": by_rpm, "expected": expected})
