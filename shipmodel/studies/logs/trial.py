"""Correct a ship's resistance and propeller to her power: on a sea trial, or in service."""

from typing import Any

import numpy as np
import pandas as pd

from shipmodel.errors import InputError
from shipmodel.loader import ship_from_document
from shipmodel.modes import Mode
from shipmodel.plant.rotors import without_rotors
from shipmodel.reports.screen import Reports
from shipmodel.ships.editing import edited
from shipmodel.ships.ship import USUAL_FOULING_PCT, Ship
from shipmodel.studies.logs import habits
from shipmodel.studies.logs.calibrate import Calibrated
from shipmodel.studies.logs.fit import Factor
from shipmodel.studies.logs.predict import (
    as_sailed,
    condensed,
    draughts_m,
    errors_pct,
    has_her_draught,
    modelled,
    power_channel,
    predict,
)

_CALM_BEAUFORT = 2
_MOST_POINTS_OF_A_CURVE = 40
_LIKELY_POWER_RATIOS = (0.7, 1.4)
_POSSIBLE_POWER_RATIOS = (0.55, 1.8)  # one shaft of two lies outside
_POSSIBLE_RPM_RATIOS = (0.5, 2.0)  # the engine's rpm before a gear lies outside
_MOST_TRIAL_DAYS, _MOST_TRIAL_HOURS = 4, 48
_LEAST_SPEED_RANGE = 1.15  # highest over lowest
_FEWEST_SERVICE_ROWS = 5
_ROUNDS = 5
_POWER_METER_ERROR_PCT = 2.0  # assumed


def has_only_power(log: Reports) -> bool:
    column, _ = power_channel(log.rows)
    return bool(log.rows.fuel_t.isna().all() and log.rows[column].notna().any())


def is_sea_trial(log: Reports) -> bool:
    """A few runs within a few days. A watch of readings at one speed is service, too."""
    rows = log.rows
    is_one_speed = rows.speed_kn.max() < _LEAST_SPEED_RANGE * rows.speed_kn.min()
    is_logged = len(rows) > _FEWEST_SERVICE_ROWS and rows.time.diff().nunique() == 1
    return bool(
        has_only_power(log)
        and len(rows) <= _MOST_POINTS_OF_A_CURVE
        and _days(log) <= _MOST_TRIAL_DAYS
        and (rows.hours.sum() <= _MOST_TRIAL_HOURS or (_days(log) and not is_one_speed))
        and not (is_logged and is_one_speed)
    )


def _days(log: Reports) -> int:
    return int(log.rows.time.dt.normalize().nunique())


def fit_to_service_power(ship: Ship, mode: Mode, log: Reports) -> Calibrated:
    """For a log without fuel. Its power holds the weather and her hull's condition, as a trial's does not."""
    column, figure = power_channel(log.usable)
    rows = log.usable[has_her_draught(ship, log.usable)].dropna(subset=[column])
    if len(rows) < _FEWEST_SERVICE_ROWS:
        raise InputError(
            f"{log.file_name} has {len(rows)} usable rows with speed and power, and no fuel. A fit needs {_FEWEST_SERVICE_ROWS}. If they are trial runs, say so (--sea-trial)"
        )
    if ship.calibration and ship.calibration.sfc_factor != 1:
        raise InputError(
            f"{log.file_name} has no fuel, and {ship.name} is already fitted to hers. Add the log's fuel, or delete [calibration] from the ship file"
        )
    rows = condensed(as_sailed(ship, mode, rows))
    has_weather = rows.beaufort.notna().any()
    levels = {
        "resistance_factor": 1.0,
        "rpm_factor": 1.0,
        "low_speed_kn": rows.speed_kn.min(),
        "high_speed_kn": rows.speed_kn.max(),
        "draught_m": rows.draught_m.median(),
    }

    def document() -> dict[str, Any]:
        calibration = {name: round(float(value), 4) for name, value in levels.items()}
        bare = edited(ship.document, dict.fromkeys(("calibration", "hull.fouling_pct")))
        return edited(bare, {"calibration": calibration}, "calibrated")

    # The level takes in the hull's condition, as in a fit to fuel.
    fouling_pct = 0.0 if has_weather else USUAL_FOULING_PCT
    for _ in range(_ROUNDS):
        fitted = ship_from_document(document()).changed("hull", fouling_pct=fouling_pct)
        points = modelled(fitted, mode, rows)
        ratios = {"resistance_factor": rows[column] / points[figure]}
        if (rows.control == "constant-pitch").all() and rows.rpm.notna().any():
            ratios["rpm_factor"] = rows.rpm / points["shaft_rpm"]
        for name, ratio in ratios.items():
            levels[name] *= np.nan_to_num(ratio.median(), nan=1.0)
        _require_possible(levels["resistance_factor"], levels["rpm_factor"], log.file_name)
    if has_weather:
        levels["sea_margin_pct"] = habits.usual_margin_pct(fitted, rows)
    errors = {name: 1.96 * float(ratio.sem()) for name, ratio in ratios.items()}
    factors = {
        name: Factor(levels[name], levels[name] * (1 - error), levels[name] * (1 + error), True)
        for name, error in errors.items()
    }
    notices = [
        "The log has no fuel, so her resistance is fitted to her power in service, and her engine's consumption stays an estimate. The errors are in power, on the rows that were fitted. If the rows are trial runs in calm water, say so (--sea-trial)."
    ]
    if not has_weather:
        notices.append(
            "The log has no weather, so its rows are taken to have the usual 15 % sea margin."
        )
    rows = rows.assign(
        power_kw=rows[column], before=modelled(ship, mode, rows)[figure], after=points[figure]
    )
    figures = _figures(rows)
    is_within_meter = figures["before_mape_pct"] < _POWER_METER_ERROR_PCT and (
        abs(levels["rpm_factor"] - 1) < 0.01
    )
    if is_within_meter or figures["mape_pct"] >= figures["before_mape_pct"]:
        notices.append(
            "The ship as she is matches the log as well as a fit or a power meter can tell, so she is kept."
        )
        return Calibrated(
            ship.document, {}, _figures(rows.assign(after=rows.before)), rows, notices
        )
    return Calibrated(document(), factors, figures, rows, notices)


def _figures(rows: pd.DataFrame) -> dict[str, Any]:
    after, before = (
        errors_pct(rows.power_kw.to_numpy(), rows[name]) for name in ("after", "before")
    )
    return {
        "rows_used": len(rows),
        "rows_held_back": 0,
        **after,
        "before_mape_pct": before["mape_pct"],
    }


def _require_possible(power_ratio: float, rpm_ratio: float, file_name: str) -> None:
    for name, ratio, (low, high), advice in (
        ("power", power_ratio, _POSSIBLE_POWER_RATIOS, "its unit, and that it holds every shaft"),
        ("rpm", rpm_ratio, _POSSIBLE_RPM_RATIOS, "that it is the propeller's"),
    ):
        if not low < ratio < high:
            raise InputError(
                f"{file_name}: the {name} is {ratio:.2g} times that predicted, so no correction is made. Check the ship, and {advice} (--map)"
            )


def correct_to_trial(ship: Ship, log: Reports) -> Calibrated:
    """Runs in calm water at design pitch, with the shaft generator off."""
    column, _ = power_channel(log.usable)
    rows = log.usable.assign(power_kw=log.usable[column]).dropna(subset=["power_kw"])
    if rows.empty:
        raise InputError(f"{log.file_name} has no run with speed and power")
    if _days(log) > 2 * _MOST_TRIAL_DAYS:
        raise InputError(
            f"{log.file_name} covers {_days(log)} days, so it is no sea trial: its power holds the weather and her hull's condition. Fit it as a log (calibrate without --sea-trial)"
        )
    _require_design_pitch(ship, rows, log.file_name)
    wind = rows.beaufort.max()
    rows = rows.assign(draught_m=draughts_m(ship, rows), beaufort=0.0, wave_height_m=0.0)
    corrections = dict.fromkeys(("sea_trial", "calibration", "known_point"))
    bare = ship_from_document(edited(ship.document, corrections)).changed("hull", fouling_pct=0.0)
    predicted = predict(
        without_rotors(bare),
        ship.baseline_mode._replace(control="constant-pitch", generation=ship.plain_generation),
        rows,
    )
    shaft_kw = predicted["delivered_power_kw"] * 100 / ship.transmission.shaft_efficiency_pct
    if column == "engine_power_kw":
        shaft_kw = predicted["main_power_kw"]
    factors = {}
    for name, ratios in (
        ("power_ratio", rows.power_kw / shaft_kw),
        ("rpm_ratio", rows.rpm / predicted["shaft_rpm"]),
    ):
        if ratios.isna().all():
            continue
        mean, half = float(ratios.mean()), 1.96 * float(ratios.sem())
        factors[name] = Factor(mean, mean - half, mean + half, True)
    ratio = factors["power_ratio"].value if "power_ratio" in factors else np.nan
    _require_possible(
        ratio, factors["rpm_ratio"].value if "rpm_ratio" in factors else 1, log.file_name
    )
    rows = rows.assign(before=shaft_kw, after=shaft_kw * ratio)
    if is_worse := _figures(rows)["mape_pct"] > _figures(rows)["before_mape_pct"]:
        factors["power_ratio"] = factors["power_ratio"]._replace(value=1.0, determined=False)
        rows = rows.assign(after=shaft_kw)
    changes: dict[str, Any] = {
        f"sea_trial.{name}": round(factor.value, 4) for name, factor in factors.items()
    }
    changes = {
        "sea_trial.rpm_ratio": None,
        **changes,
        "sea_trial.start_level": bare.resistance.level,
    }
    low, high = _LIKELY_POWER_RATIOS
    doubts = {
        f"The runs had wind up to Beaufort {wind:.0f}, which is not taken out. Give figures corrected to calm water, or the hull is taken to be heavier than she is.": wind > _CALM_BEAUFORT,
        f"The power is {ratio:.2f} times that predicted, which is unlikely. Check its unit, and that it holds every shaft.": not low < ratio < high,
        "A correction of the power would miss the runs by more than none does, so none is made. Look for a mistyped run.": is_worse,
        "The runs have no rpm, so only the power is corrected.": "rpm_ratio" not in factors,
    }  # fmt: skip
    notices = [
        *(words for words, holds in doubts.items() if holds),
        "The runs are taken to be at design pitch, with any shaft generator off. The errors are in shaft power, on the same runs that the correction was made from.",
    ]
    if ship.calibration:
        changes["calibration"] = None
        notices.append(
            "The earlier fit to service data rested on the old curves, so it is taken out."
        )
    return Calibrated(
        edited(ship.document, changes, "calibrated"),
        factors,
        _figures(rows),
        rows,
        notices,
    )


def _require_design_pitch(ship: Ship, runs: pd.DataFrame, file_name: str) -> None:
    """At one pitch, rpm goes nearly as speed."""
    speed_rise, rpm_rise = (runs[name].max() / runs[name].min() - 1 for name in ("speed_kn", "rpm"))
    if runs.pitch.min() < 0.95 * runs.pitch.max():
        raise InputError(
            f"{file_name}: the runs differ in pitch. The correction needs runs at design pitch"
        )
    if ship.propeller.pitch != "fixed" and speed_rise > 0.1 and rpm_rise < 0.3 * speed_rise:
        raise InputError(
            f"{file_name}: speed changes and rpm hardly does, so the runs differ in pitch. The correction needs runs at design pitch"
        )
