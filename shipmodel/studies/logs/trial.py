"""Correct a ship's resistance and propeller to her sea trial."""

from typing import Any

import pandas as pd

from shipmodel.errors import InputError
from shipmodel.loader import ship_from_document
from shipmodel.ships.editing import edited
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.calibrate import Calibrated
from shipmodel.studies.logs.clean import Log
from shipmodel.studies.logs.fit import Factor
from shipmodel.studies.logs.predict import draughts_m, errors_pct, power_channel, predict

_CALM_BEAUFORT = 2
_MOST_POINTS_OF_A_CURVE = 40
_LIKELY_POWER_RATIOS = (0.7, 1.4)


def is_sea_trial(log: Log) -> bool:
    rows = log.rows
    column, _ = power_channel(rows)
    is_like_runs = rows.rpm.notna().any() or len(rows) <= _MOST_POINTS_OF_A_CURVE
    return bool(rows.fuel_t.isna().all() and rows[column].notna().any() and is_like_runs)


def correct_to_trial(ship: Ship, log: Log) -> Calibrated:
    """Runs in calm water at design pitch, with the shaft generator off."""
    column, _ = power_channel(log.usable)
    rows = log.usable.assign(power_kw=log.usable[column]).dropna(subset=["power_kw"])
    if rows.empty:
        raise InputError(f"{log.file_name} has no run with speed and power")
    _require_design_pitch(ship, rows, log.file_name)
    wind = rows.beaufort.max()
    rows = rows.assign(draught_m=draughts_m(ship, rows), beaufort=0.0, wave_height_m=0.0)
    corrections = dict.fromkeys(("sea_trial", "calibration", "known_point"))
    bare = ship_from_document(edited(ship.document, corrections)).changed("hull", fouling_pct=0.0)
    predicted = predict(
        bare,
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
    after = shaft_kw * factors["power_ratio"].value
    figures = {
        "rows_used": len(rows),
        "rows_held_back": 0,
        **errors_pct(rows.power_kw.to_numpy(), after),
    }
    figures["before_mape_pct"] = errors_pct(rows.power_kw.to_numpy(), shaft_kw)["mape_pct"]
    changes: dict[str, Any] = {
        f"sea_trial.{name}": round(factor.value, 4) for name, factor in factors.items()
    }
    changes = {
        "sea_trial.rpm_ratio": None,
        **changes,
        "sea_trial.start_level": bare.resistance.level,
    }
    ratio, (low, high) = factors["power_ratio"].value, _LIKELY_POWER_RATIOS
    doubts = {
        f"The runs had wind up to Beaufort {wind:.0f}, which is not taken out. Give figures corrected to calm water, or the hull is taken to be heavier than she is.": wind > _CALM_BEAUFORT,
        f"The power is {ratio:.2f} times that predicted, which is unlikely. Check its unit, and that it holds every shaft.": not low < ratio < high,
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
        figures,
        rows.assign(before=shaft_kw, after=after),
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
