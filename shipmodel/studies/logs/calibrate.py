"""Fit a ship to its log or its sea trial, and say how well that predicts."""

from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from shipmodel.errors import InputError
from shipmodel.jobs import Progress, no_progress
from shipmodel.modes import Mode
from shipmodel.plant.dispatch import at_rest
from shipmodel.quantities import Quantity
from shipmodel.ships.editing import edited
from shipmodel.ships.measured import Calibration
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.clean import Log
from shipmodel.studies.logs.fit import Factor, condensed, fit
from shipmodel.studies.logs.predict import draughts_m, errors_pct, observations, predict
from shipmodel.tables import Table

FEWEST_ROWS = 12
ONE_MODE_ONLY = "A log from one mode does not verify the saving of another: it checks the ship as it was sailed, and no more."


@dataclass(frozen=True)
class Calibrated:
    document: dict[str, Any]  # the new ship file, fitted to every row
    factors: dict[str, Factor]  # from the rows that were not held back
    figures: dict[str, Any]
    points: pd.DataFrame  # measured and modelled, condensed for charts
    notices: list[str]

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
        "fouling_pct_year": "Growth of resistance, %/year",
    }
    return extra.get(name) or Calibration.model_fields[name].title or name


def is_sea_trial(log: Log) -> bool:
    rows = log.rows
    return bool(rows.fuel_t.isna().all() and rows.power_kw.notna().any() and rows.rpm.notna().any())


def check(ship: Ship, mode: Mode, log: Log) -> tuple[dict[str, Any], list[str]]:
    notices: list[str] = []
    rows = observations(ship, mode, log, notices)
    modelled = predict(ship, mode, rows)["main_fuel_kg_h"]
    return {"rows_used": len(rows), **errors_pct(rows.main_fuel_kg_h.to_numpy(), modelled)}, notices


def calibrate(ship: Ship, mode: Mode, log: Log, progress: Progress = no_progress) -> Calibrated:
    notices: list[str] = []
    rows = observations(ship, mode, log, notices)
    if len(rows) < FEWEST_ROWS:
        raise InputError(
            f"{log.file_name} has {len(rows)} usable rows at sea; a calibration needs {FEWEST_ROWS}"
        )
    if rows.beaufort.isna().all():
        notices.append(
            "The log has no weather, so its rows are taken to have the usual 15 % sea margin."
        )
    split, steps = len(rows) - len(rows) // 4, count(1)
    earlier, held_back = rows.iloc[:split], rows.iloc[split:]

    def fitted(part: pd.DataFrame) -> tuple[Ship, dict[str, Factor]]:
        electric = _electric_load(ship, mode, part)
        result = fit(
            ship.changed("loads", electric_kw=electric.value),
            mode,
            part,
            lambda: progress(next(steps) / 7, "Fitting"),
        )
        return result.ship, result.factors | {"electric_load_kw": electric}

    (reported, factors), (final, final_factors) = fitted(earlier), fitted(rows)
    measured = held_back.main_fuel_kg_h.to_numpy()
    after, before = (
        errors_pct(measured, predict(s, mode, held_back)["main_fuel_kg_h"])
        for s in (reported, ship)
    )
    admiralty = _admiralty(ship, held_back) * float(
        (earlier.main_fuel_kg_h / _admiralty(ship, earlier)).median()
    )
    figures = {"rows_used": split, "rows_held_back": len(held_back), **after}
    figures |= {
        "before_mape_pct": before["mape_pct"],
        "admiralty_mape_pct": errors_pct(measured, admiralty.to_numpy())["mape_pct"],
    }

    assert final.calibration is not None
    values = final.calibration.model_dump() | {"error_pct": min(after["mape_pct"], 1000)}
    changes = {
        f"calibration.{key}": round(value, 4) if isinstance(value, float) else value
        for key, value in values.items()
    }
    if final_factors["electric_load_kw"].determined:
        changes["loads.electric_kw"] = round(final.loads.electric_kw, 1)
    points = pd.concat(
        [condensed(earlier).assign(held_back=False), condensed(held_back).assign(held_back=True)],
        ignore_index=True,
    )
    points = points.iloc[:: len(points) // 1500 + 1]
    solved = {
        "before": ship,
        "after": reported,
        "without_trend": reported.changed("calibration", fouling_pct_year=0.0),
    }
    points = points.assign(
        **{name: predict(s, mode, points)["main_fuel_kg_h"] for name, s in solved.items()}
    )
    if final.calibration.speed_exponent < -0.6:
        notices.append(
            "In this log fuel rises with speed much less than a hull's resistance does. Weather that slows the ship and is not recorded has that effect, and it understates the saving from slowing down."
        )
    if (outside := ~predict(final, mode, points).feasible).mean() > 0.1:
        notices.append(
            f"The fitted ship is outside its limits on {100 * outside.mean():.0f} % of what it really sailed. Check its power, rpm and mode."
        )
    return Calibrated(
        edited(ship.document, changes, "calibrated"), factors, figures, points, notices
    )


def _admiralty(ship: Ship, rows: pd.DataFrame) -> pd.Series:
    hull = ship.hull
    displacement_t = (
        hull.displacement_t + (rows.draught_m - hull.draught_m) * hull.tonnes_per_metre
    ).clip(lower=0.1 * hull.displacement_t)
    return displacement_t ** (2 / 3) * rows.speed_kn**3


def _electric_load(ship: Ship, mode: Mode, rows: pd.DataFrame) -> Factor:
    """From the gensets' power, or else from their fuel. They show the load only when they carry it."""
    usual_kw, blocks = ship.loads.electric_kw, condensed(rows)
    for column in ("aux_power_kw", "aux_fuel_kg_h"):
        values = np.sort(blocks[column][blocks[column] > 0].to_numpy())
        if mode.generation != "aux" or values.size < 5:
            continue
        # The median, with the order statistics that bound it
        shares = np.clip(0.5 + np.array([0, -1, 1]) / values.size**0.5, 0, 1)
        found = np.quantile(values, shares).tolist()
        if column == "aux_fuel_kg_h":
            found = [_load_for_fuel_kw(ship, kg_h) for kg_h in found]
        if (
            0
            < found[0]
            < ship.gensets.count
            * ship.gensets.power_kw
            * ship.gensets.generator_efficiency_pct
            / 100
        ):
            return Factor(found[0], found[1], found[2], True)
    return Factor(usual_kw, 0.5 * usual_kw, 2 * usual_kw, False)


def _load_for_fuel_kw(ship: Ship, iso_kg_h: float) -> float:
    def excess_kg_h(load_kw: float) -> float:
        return float(at_rest(ship, load_kw).gensets.iso_fuel_kg_h) - iso_kg_h

    top_kw = ship.gensets.count * ship.gensets.power_kw
    return (
        0.0
        if excess_kg_h(1) > 0
        else top_kw
        if excess_kg_h(top_kw) < 0
        else brentq(excess_kg_h, 1, top_kw)
    )


def correct_to_trial(ship: Ship, log: Log) -> Calibrated:
    """Runs in calm water at design pitch. Power is taken as measured on the shaft."""
    rows = log.usable.dropna(subset=["power_kw", "rpm"])
    if rows.empty:
        raise InputError(f"{log.file_name} has no run with speed, power and rpm")
    rows = rows.assign(draught_m=draughts_m(ship, rows), beaufort=0.0)
    bare = ship.model_copy(update={"sea_trial": None, "calibration": None})
    predicted = predict(
        bare, ship.baseline_mode._replace(control="constant-pitch", generation="aux"), rows
    )
    shaft_kw = predicted["delivered_power_kw"] * 100 / ship.transmission.shaft_efficiency_pct
    factors = {}
    for name, ratios in (
        ("power_ratio", rows.power_kw / shaft_kw),
        ("rpm_ratio", rows.rpm / predicted["shaft_rpm"]),
    ):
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
    notices = ["The errors are in shaft power, on the same runs that the correction was made from."]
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
