"""Fit a ship to its log, and say how well that predicts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from shipmodel.errors import InputError
from shipmodel.loader import ship_from_document
from shipmodel.modes import Mode
from shipmodel.physics.constants import Array
from shipmodel.quantities import Quantity
from shipmodel.reports.screen import Reports
from shipmodel.runtime.jobs import Progress, no_progress
from shipmodel.ships.editing import edited, known_point_kept
from shipmodel.ships.measured import Calibration
from shipmodel.ships.rated_rpm import as_measured
from shipmodel.ships.ship import USUAL_FOULING_PCT, Ship
from shipmodel.studies.logs import habits
from shipmodel.studies.logs.accuracy import FEWEST_ROWS, Accuracy, accuracy, later_periods, unseen
from shipmodel.studies.logs.electric import electric_load
from shipmodel.studies.logs.events import Event, all_events
from shipmodel.studies.logs.fit import Factor, Fit, fit
from shipmodel.studies.logs.fuel_step import fuel_step
from shipmodel.studies.logs.modes import holds_rated_rpm, modes_in, names_mostly
from shipmodel.studies.logs.predict import (
    condensed,
    errors_pct,
    main_fuel_kg_h,
    modelled,
    observations,
    power_channel,
    predict,
    shaft_rpm_in,
)
from shipmodel.studies.logs.profile import unreported_stay_hours
from shipmodel.studies.logs.propeller import logged_rated_rpm, propeller_points
from shipmodel.tables import Table

_MOST_SFC_RATIO = 1.6  # no engine is this far off its model
_MOST_OVER_DESIGN_DRAUGHT = 1.2
_MOST_POINTS_SHOWN = 1500
_MUCH_UNKNOWN = 0.2
_CLEARLY_WORSE = 1.2
_JUST_CLEANED_DAYS = 120  # assumed: what is left until then would not come off in another cleaning
_SHORTEST_HISTORY_DAYS = 30
ONE_MODE_ONLY = "A log from one mode does not verify the saving of another: it checks the ship as it was sailed, and no more."


@dataclass(frozen=True)
class Calibrated:
    document: dict[str, Any]  # the new ship file, fitted to every row
    factors: dict[str, Factor]
    figures: dict[str, Any]
    points: pd.DataFrame  # measured and modelled, condensed for charts
    notices: list[str]
    fit: Fit | None = None  # a sea trial has neither
    accuracy: Accuracy | None = None
    alarms: Sequence[str] = ()  # those of the notices that bear on every figure

    @property
    def undetermined(self) -> list[str]:
        return [_label(name) for name, factor in self.factors.items() if not factor.determined]

    def table(self) -> Table:
        words = {
            "label": "Factor",
            "value": "Fitted",
            "low": "95 % from",
            "high": "95 % to",
            "determined": "Set by the data",
        }
        columns = [
            Quantity(name, label, decimals=None if name in ("label", "determined") else 3)
            for name, label in words.items()
        ]
        return Table(
            "Fitted factors",
            columns,
            [{"label": _label(name), **factor._asdict()} for name, factor in self.factors.items()],
        )


def _label(name: str) -> str:
    extra = {
        "electric_load_kw": "Electric load, kW",
        "power_ratio": "Power on trial over predicted",
        "rpm_ratio": "Rpm on trial over predicted",
        "fouling_pct_year": "Growth of resistance in the last year, %",
    }
    return extra.get(name) or Calibration.model_fields[name].title or name


def calibrate(
    ship: Ship,
    mode: Mode,
    log: Reports,
    progress: Progress = no_progress,
    entered: Sequence[Event] = (),
) -> Calibrated:
    """`mode` holds for the rows that show no other."""
    notices: list[str] = []
    start, mode, rows, electric = prepared(ship, mode, log, notices)
    blocks, final, scores, document = _fitted(ship, start, mode, log, rows, entered, progress)
    alarms = [*document["calibration"].get("doubts", ()), *_port_alarms(log), *final.notices]
    if not scores.beats_regression:
        alarms.append(
            f"On later reports the fit is no better than a plain regression: it misses a period's total by {scores.of('at_reported_speed', 'total_pct'):.1f} %, and the regression by {scores.of('regression', 'total_pct'):.1f} %."
        )

    saved = ship_from_document(document)
    points = blocks.iloc[:: len(blocks) // _MOST_POINTS_SHOWN + 1]
    points = points.assign(
        before=modelled(start if ship.calibration else ship, mode, points)["main_fuel_kg_h"],
        after=modelled(saved, mode, points)["main_fuel_kg_h"],
    )
    split = len(blocks) - len(blocks) // 4
    events = all_events(log.rows, entered)
    reported = unseen(start, mode, blocks.iloc[:split], blocks.iloc[split:], events)[0]
    figures = _held_back_figures(ship, reported, mode, rows) | {
        "passage_error_pct": scores.of("at_reported_speed", "passage_pct"),
        "total_error_pct": scores.of("at_reported_speed", "total_pct"),
        "regression_passage_error_pct": scores.of("regression", "passage_pct"),
        "regression_total_error_pct": scores.of("regression", "total_pct"),
        "power_exponent": _power_exponent(saved, mode, blocks),
    }
    factors = final.factors | {
        "fouling_pct_year": _growth(final.hull),
        "electric_load_kw": electric,
    }
    return Calibrated(
        document, factors, figures, points, [*alarms, *notices], final, scores, alarms
    )


def fit_and_document(
    ship: Ship, log: Reports, entered: Sequence[Event] = ()
) -> tuple[Fit, dict[str, Any]]:
    """What `calibrate` finds, without the figures that only its readers need."""
    start, mode, rows, _ = prepared(ship, ship.baseline_mode, log, [])
    _, final, _, document = _fitted(ship, start, mode, log, rows, entered, no_progress)
    return final, document


def _fitted(
    ship: Ship,
    start: Ship,
    mode: Mode,
    log: Reports,
    rows: pd.DataFrame,
    entered: Sequence[Event],
    progress: Progress,
) -> tuple[pd.DataFrame, Fit, Accuracy, dict[str, Any]]:
    events, blocks = all_events(log.rows, entered), condensed(rows)
    if len(blocks) < FEWEST_ROWS:  # a few hours of minutes
        blocks = rows.drop(columns="is_usable").iloc[:: len(rows) // (4 * FEWEST_ROWS) + 1]
    progress(0.1, "Fitting")
    final = fit(start, mode, blocks, events)
    last_quarter = slice(len(blocks) - len(blocks) // 4, None)
    periods, tried = later_periods(blocks) or [last_quarter], []
    for number, period in enumerate(periods):
        progress(0.3 + 0.6 * number / len(periods), "Trying the fit on later reports")
        earlier = blocks.iloc[: period.start]
        tried.append(unseen(start, mode, earlier, blocks.iloc[period], events)[1])
    scores = accuracy(tried)
    document = _document(start, mode, log, rows, final, scores)
    fitted = ship_from_document(document)
    after = modelled(fitted, mode, blocks)
    _require_better_than_none(ship, after["main_fuel_kg_h"], mode, blocks, log.file_name)
    if doubts := _draught_alarms(ship, rows) + _loading_alarms(log) + _limit_alarms(after["limit"]):
        document["calibration"]["doubts"] = doubts
    return blocks, final, scores, document


def _require_better_than_none(
    ship: Ship, fitted_kg_h: Array, mode: Mode, blocks: pd.DataFrame, file_name: str
) -> None:
    """Single rows reward a flat curve, so only a clear loss on the fit's own rows counts."""
    unfitted = ship.model_copy(update={"calibration": None})
    measured = blocks.main_fuel_kg_h.to_numpy()
    before, after = (
        errors_pct(measured, kg_h)["mape_pct"]
        for kg_h in (modelled(unfitted, mode, blocks)["main_fuel_kg_h"], fitted_kg_h)
    )
    if after > _CLEARLY_WORSE * before + 1:
        raise InputError(
            f"{file_name} gives no fit: the fitted ship would miss its fuel by {after:.0f} %, and she misses it by {before:.0f} % as she is. Check the units of speed and fuel, and that the reports are hers."
        )


def _draught_alarms(ship: Ship, rows: pd.DataFrame) -> list[str]:
    deepest_m = rows.draught_m.quantile(0.95)
    if not deepest_m > _MOST_OVER_DESIGN_DRAUGHT * ship.hull.draught_m:
        return []
    return [
        f"The reports have draughts of {deepest_m:.1f} m, where her design draught is {ship.hull.draught_m:g} m. Check that they are hers."
    ]


def _limit_alarms(limit: Array) -> list[str]:
    if (outside := (limit > 0).mean()) <= 0.1:
        return []
    return [
        f"The fitted ship is outside its limits on {100 * outside:.0f} % of what it really sailed. Check its power, rpm and mode."
    ]


def _port_alarms(log: Reports) -> list[str]:
    if not (days := round(unreported_stay_hours(habits.latest_year(log).rows) / 24)):
        return []
    return [
        f"Her reports are from sea only. The {days:,} days between her latest passages are taken as time in port, at estimated loads. Her reported CII lacks that fuel, so add her port reports."
    ]


def _loading_alarms(log: Reports) -> list[str]:
    rows = log.usable
    is_unknown = rows[["draught_m", "displacement_t", "cargo_t"]].isna().all(axis=1)
    if (share := (is_unknown & (rows.condition == "")).mean()) < _MUCH_UNKNOWN:
        return []
    return [
        f"{100 * share:.0f} % of her reports at sea give no draught, cargo or condition, and are taken as fully laden. If some were in ballast, her figures are too low at every loading: add a column Draught, or Condition with Laden or Ballast."
    ]


def prepared(
    ship: Ship, mode: Mode, log: Reports, notices: list[str]
) -> tuple[Ship, Mode, pd.DataFrame, Factor]:
    """The ship that a fit starts from, her mode, the observations, and her electric load at sea."""
    ship = _with_rated_rpm(ship, log, notices)
    rows = observations(ship, mode, log, notices)
    if len(rows) < FEWEST_ROWS:
        raise InputError(
            f"{log.file_name} has {len(rows)} usable rows at sea; a calibration needs {FEWEST_ROWS}"
        )
    if not (has_weather := rows.beaufort.notna().any()):
        notices.append(
            "The log has no weather, so its rows are taken to have the usual 15 % sea margin."
        )
    year = habits.latest_year(log)
    at_rated = _shows_constant_rpm(ship, mode, rows, year)
    if at_rated and mode == ship.baseline_mode and "constant-revolution" not in {*rows.control}:
        mode = mode._replace(control="constant-revolution")
        rows = observations(ship, mode, log, [])
    sailed = modes_in(rows, mode)
    mode = mode if mode in sailed else next(iter(sailed))
    pitch = rows.pitch.iloc[sailed[mode]]
    if mode.control == "constant-pitch" and pitch.quantile(0.25) < 0.9 * pitch.quantile(0.75):
        notices.append(
            "The log's pitch varies, yet it is fitted as sailed at constant pitch. Choose the propeller control that she used."
        )
    rows = _without_unlikely_power(ship, mode, rows, notices)

    changes = habits.her_fuels(ship, mode, year) | habits.her_draughts(ship, year)
    if told := [
        f"{consumer} {changes[path]}"
        for path, consumer in (
            ("baseline.main_fuel", "her main engine on"),
            ("baseline.aux_fuel", "her gensets on"),
        )
        if path in changes
    ]:
        notices.append(f"The reports show {' and '.join(told)}.")
    if mode[:2] != ship.baseline_mode[:2]:
        notices.append(f"The reports show her sailed with {mode.phrase}.")
    changes |= (learnt_mode := _learnt_mode(ship, mode, year, at_rated))
    electric = electric_load(ship, mode, rows[rows.index.isin(year.rows.index)])
    if electric.determined:
        changes["loads.electric_kw"] = round(electric.value, 1)
    # The fit finds the hull's condition itself.
    changes |= dict.fromkeys(("calibration", "service", "hull.fouling_pct"))
    changes = known_point_kept(ship, list(changes)) | changes
    # An edit to the same value would leave its origin as it was, so the mode is taken out first.
    document = edited(ship.document, dict.fromkeys(learnt_mode))
    start = ship_from_document(edited(document, changes, "calibrated"))
    start = start.changed("hull", fouling_pct=0.0 if has_weather else USUAL_FOULING_PCT)
    return start, start.baseline_mode, rows, electric


def _with_rated_rpm(ship: Ship, log: Reports, notices: list[str]) -> Ship:
    """It comes before the fit, since her propeller's estimates and her mode follow from it."""
    if not (changes := logged_rated_rpm(ship, habits.latest_year(log))):
        return ship
    try:
        rated = ship_from_document(as_measured(ship.document, changes))
    except InputError:  # her entries rule it out
        return ship
    notices.append(
        f"Her rated rpm was only estimated. The reports hold {max(changes.values()):.4g} rpm, which is taken for it."
    )
    return rated


def _shows_constant_rpm(ship: Ship, mode: Mode, rows: pd.DataFrame, year: Reports) -> bool:
    """Her rpm is asked only where neither her file nor her reports name her control."""
    is_open = "baseline.control" in ship.sources.estimated and len(ship.controls) > 1
    if not is_open or year.usable.control.isin(ship.controls).any() or rows.rpm.isna().all():
        return False
    recent = condensed(rows[rows.index.isin(year.rows.index)])
    return holds_rated_rpm(ship, recent.rpm, partial(shaft_rpm_in, ship, mode, recent))


def _learnt_mode(ship: Ship, mode: Mode, year: Reports, at_rated: bool) -> dict[str, str]:
    """The parts of her mode that differ from her file, or that her reports show where it is estimated."""
    today, reports = ship.baseline_mode, year.usable
    if mode.control != today.control:  # the estimate of her generation would follow it
        return {"baseline.control": mode.control, "baseline.generation": mode.generation}
    learnt = {}
    for part, name in (("control", mode.control), ("generation", mode.generation)):
        is_shown = names_mostly(reports[part], name) or (at_rated and name == "constant-revolution")
        is_estimated = f"baseline.{part}" in ship.sources.estimated
        if name != getattr(today, part) or (is_shown and is_estimated):
            learnt[f"baseline.{part}"] = name
    return learnt


def _held_back_figures(
    ship: Ship, reported: Ship, mode: Mode, rows: pd.DataFrame
) -> dict[str, Any]:
    """On each row of the last quarter, from its reported speed."""
    split = len(rows) - len(rows) // 4
    earlier, held_back = rows.iloc[:split], rows.iloc[split:]
    measured = held_back.main_fuel_kg_h.to_numpy()
    after, before = (
        errors_pct(measured, main_fuel_kg_h(s, mode, held_back)) for s in (reported, ship)
    )
    admiralty = _admiralty(ship, held_back) * float(
        (earlier.main_fuel_kg_h / _admiralty(ship, earlier)).median()
    )
    return {
        "rows_used": split,
        "rows_held_back": len(held_back),
        **after,
        "before_mape_pct": before["mape_pct"],
        "admiralty_mape_pct": errors_pct(measured, admiralty.to_numpy())["mape_pct"],
    }


def _document(
    start: Ship, mode: Mode, log: Reports, rows: pd.DataFrame, final: Fit, scores: Accuracy
) -> dict[str, Any]:
    assert final.ship.calibration is not None
    year = habits.latest_year(log)
    recent = condensed(rows[rows.index.isin(year.rows.index)])
    values = final.ship.calibration.model_dump(exclude_none=True, exclude={"history", "doubts"})
    values["error_pct"] = min(scores.of("at_reported_speed", "passage_pct"), 1000)
    if rows.beaufort.notna().any():
        values["sea_margin_pct"] = habits.usual_margin_pct(
            final.ship, habits.usual_rows(start, recent)
        )
    values = {
        key: round(value, 4) if isinstance(value, float) else value for key, value in values.items()
    }
    hull = final.hull
    if (
        hull.time.notna().all()
        and (hull.time.iloc[-1] - hull.time.iloc[0]).days >= _SHORTEST_HISTORY_DAYS
    ):
        ratios = np.exp(hull.level - hull.level.iloc[-1]).clip(0.1, 10).round(3)
        by_day = ratios.groupby((hull.time.iloc[-1] - hull.time).dt.days).last()
        values["history"] = [[days, ratio] for days, ratio in by_day.iloc[:200].items()]
        now = final.excess_power().iloc[-1]
        values["excess"] = {
            "power_pct": round(float(now.excess_power_pct), 2),
            "low_pct": round(float(now.low), 2),
            "high_pct": round(float(now.high), 2),
            "at_rpm_pct": round(min(final.excess_at_rpm_pct, 1000), 2),
            "resistance_pct": round(100 * float(np.expm1(hull.excess.iloc[-1])), 2),
        }
        step = fuel_step(final.ship, mode, final.rows, final.events)
        if step and step.pct > 0 and step.at_equal != "speed":
            values["excess"]["sudden_pct"] = round(min(step.pct, 1000), 2)
        if final.clean_at is None:
            values["excess"]["lacks_docking"] = True
        cleanings = [e for e in final.events if e.kind != "retrofit" and e.origin != "suspected"]
        if cleanings and (hull.time.iloc[-1] - cleanings[-1].time).days < _JUST_CLEANED_DAYS:
            values["excess"]["cleaned_on"] = cleanings[-1].date
        if event := final.unproven:
            values["excess"]["unproven_since"] = event.date
    document = edited(start.document, {"calibration": values}, "calibrated")
    fitted = ship_from_document(document)
    service = habits.her_service(fitted, year, recent)
    if points := propeller_points(fitted, habits.usual_rows(fitted, recent)):
        service["propeller_points"] = points
    changes = habits.her_loads(fitted, year, recent) | {"service": service}
    return edited(document, changes, "calibrated")


def _growth(hull: pd.DataFrame) -> Factor:
    """Of the resistance over the last year, for the reader. It is not carried forward."""
    if (
        hull.time.isna().any()
        or not (days := (hull.time - hull.time.iloc[-1]).dt.days).min() < -180
    ):
        return Factor(0.0, -10.0, 10.0, False)
    span_days = min(-days.min(), 365)
    rise = (hull.excess.iloc[-1] - np.interp(-span_days, days, hull.excess)) * 365 / span_days
    deviation = hull.deviation.max() * 365 / span_days
    value, low, high = (
        100 * float(np.expm1(rise + side * 1.96 * deviation)) for side in (0, -1, 1)
    )
    return Factor(value, low, high, bool(deviation < 0.025))


def _power_exponent(ship: Ship, mode: Mode, rows: pd.DataFrame) -> float:
    """Of the propeller's power on speed, in calm water at her middle speed."""
    ends = rows.iloc[[-1, -1]].assign(
        speed_kn=rows.speed_kn.median() * np.array([0.95, 1.05]),
        draught_m=rows.draught_m.median(),
        beaufort=0.0,
        wave_height_m=np.nan,
    )
    power_kw = predict(ship, mode, ends)["delivered_power_kw"]
    return float(np.log(power_kw[1] / power_kw[0]) / np.log(1.05 / 0.95))


def _without_unlikely_power(
    ship: Ship, mode: Mode, rows: pd.DataFrame, notices: list[str]
) -> pd.DataFrame:
    """Per cent read as kW, or one shaft of two, would be fitted as a light hull with a thirsty engine."""
    sample = condensed(rows)
    column, figure = power_channel(rows)
    points = modelled(ship, mode, sample)
    expected_kw = sample.main_fuel_kg_h * points[figure] / points["main_fuel_kg_h"]
    ratios = (sample[column] / expected_kw).dropna()
    if ratios.empty or 1 / _MOST_SFC_RATIO < ratios.median() < _MOST_SFC_RATIO:
        return rows
    notices.append(
        f"The log's power is {ratios.median():.2g} times what its fuel would give, so it is left out of the fit. Check both units, and that it holds every shaft."
    )
    return rows.assign(power_kw=np.nan, engine_power_kw=np.nan)


def _admiralty(ship: Ship, rows: pd.DataFrame) -> pd.Series:
    hull = ship.hull
    displacement_t = (
        hull.displacement_t + (rows.draught_m - hull.draught_m) * hull.tonnes_per_metre
    ).clip(lower=0.1 * hull.displacement_t)
    return displacement_t ** (2 / 3) * rows.speed_kn**3
