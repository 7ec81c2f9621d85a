"""All that one ship's reports say of her, apart from money."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from shipmodel.errors import InputError
from shipmodel.ledger.prices import USUAL_CLEANING_GAIN_PCT
from shipmodel.loader import ship_from_document
from shipmodel.modes import Mode
from shipmodel.reports.cells import is_marked
from shipmodel.reports.screen import Reports
from shipmodel.runtime.jobs import Progress, no_progress
from shipmodel.ships.editing import edited
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.calibrate import Calibrated, calibrate, fit_and_document
from shipmodel.studies.logs.events import Event, all_events
from shipmodel.studies.logs.fit import Fit
from shipmodel.studies.logs.fuel_step import FuelStep, fuel_step
from shipmodel.studies.logs.scatter import Scatter
from shipmodel.studies.performance import saving
from shipmodel.studies.performance.latest import Latest, far_from_fit, latest
from shipmodel.studies.performance.years import YearTotals, year_totals

_MOST_EVENTS_MEASURED, _SCATTER_ROWS = 4, 400


@dataclass
class Performance:
    """It is filled as far as the reports allow; `problem` says why there is no fit."""

    ship: Ship  # as fitted
    reports: int
    last_report: str = ""
    years: list[YearTotals] = field(default_factory=list)
    events: tuple[Event, ...] = ()
    problem: str = ""
    calibrated: Calibrated | None = None
    hull: pd.DataFrame | None = None  # weekly: date, excess_power_pct, low, high
    latest: Latest | None = None
    step: FuelStep | None = None
    # Those of the screening, and what lies far from the fit
    doubts: pd.DataFrame = field(default_factory=pd.DataFrame)
    savings: list[saving.Saving] = field(default_factory=list)
    scatter: Scatter | None = None
    row_hours: float = 24.0

    @property
    def unproven(self) -> Event | None:
        return self.calibrated.fit.unproven if self.calibrated and self.calibrated.fit else None

    @property
    def hull_doubts(self) -> list[str]:
        if not (event := self.unproven):
            return []
        return [
            f"The gain from the {event.kind} of {event.date} is mostly assumed: too few reports at sea follow it. A cleaning is assumed to remove {USUAL_CLEANING_GAIN_PCT:g} %, whatever is entered for pricing one. Her hull, her outlook and the other pages use this figure; the charter table does not."
        ]

    @property
    def as_measured(self) -> Ship:
        """With her hull as before an unproven gain, for what she is to warrant."""
        if not (event := self.unproven) or not self.calibrated or not self.calibrated.fit:
            return self.ship
        assert self.ship.calibration is not None
        hull = self.calibrated.fit.hull
        before = hull[hull.time < event.time].iloc[-1]
        factor = self.ship.calibration.resistance_factor * np.exp(
            max(before.level - hull.level.iloc[-1], 0)
        )
        return self.ship.changed(
            "calibration", resistance_factor=float(factor), date=f"{before.time:%Y-%m-%d}"
        )


def fitted_to(
    ship: Ship,
    mode: Mode,
    log: Reports,
    entered: Sequence[Event] = (),
    progress: Progress = no_progress,
) -> Performance:
    """With her fit and the saving of another mode, which are what the saved ship takes."""
    dated = log.rows[log.rows.time.notna()]
    result = Performance(
        ship, len(log.rows), events=all_events(log.rows, entered), doubts=log.doubts
    )
    if len(dated):
        result.last_report = f"{dated.time.max():%Y-%m-%d}"
        result.years = year_totals(dated, ship.type)
    try:
        found = calibrate(ship, mode, log, progress, entered)
    except InputError as error:
        return replace(result, problem=str(error))
    assert found.fit is not None
    result.events, result.savings = found.fit.events, _saving_of_mode(found.fit)
    document = _with_verified(found.document, found.fit, result.savings)
    result.ship, result.calibrated = ship_from_document(document), replace(found, document=document)
    if len(dated):
        result.hull = _weekly(found.fit.excess_power())
    return result


def fitted_document(ship: Ship, log: Reports, entered: Sequence[Event] = ()) -> dict[str, Any]:
    """The file of `fitted_to`'s ship, with less work. It is her own where the reports give no fit."""
    try:
        fit, document = fit_and_document(ship, log, entered)
    except InputError:
        return ship.document
    return _with_verified(document, fit, _saving_of_mode(fit))


def _saving_of_mode(fit: Fit) -> list[saving.Saving]:
    try:
        return [saving.of_mode(fit.ship, fit.ship.baseline_mode, fit.rows, fit.events)]
    except InputError:  # she was sailed in one mode
        return []


def assess(
    ship: Ship,
    mode: Mode,
    log: Reports,
    entered: Sequence[Event] = (),
    progress: Progress = no_progress,
) -> Performance:
    result = fitted_to(ship, mode, log, entered, lambda share, words: progress(0.8 * share, words))
    if not result.calibrated or not (fit := result.calibrated.fit):
        return result
    progress(0.8, "Looking at the latest reports")
    fitted, mode, rows = result.ship, result.ship.baseline_mode, fit.rows
    recorded = [event for event in result.events if event.origin != "suspected"]
    result.latest = latest(fit.ship.model_copy(update={"calibration": None}), mode, rows, recorded)
    result.step = fuel_step(fitted, mode, rows, recorded)
    if "is_usable" in rows:  # medians of a logger are no reports
        is_open = ~is_marked(log.cells, "is_accepted") & (log.rows.faults == 0)
        far = far_from_fit(fitted, mode, rows)
        result.doubts = pd.concat([log.doubts, far[is_open[far.index]]])
    separate = {saving.inseparable(rows, event, result.events)[-1] for event in recorded}
    for event in sorted(separate, reverse=True)[:_MOST_EVENTS_MEASURED]:
        with contextlib.suppress(InputError):  # too few reports on one side
            result.savings.append(saving.of_event(fitted, mode, rows, event, result.events))
    result.scatter = saving.usual_scatter(fitted, mode, rows.iloc[-_SCATTER_ROWS:], result.events)
    result.row_hours = float(rows.hours.fillna(24).median())
    return result


def _with_verified(
    document: dict[str, Any], fit: Fit, savings: list[saving.Saving]
) -> dict[str, Any]:
    if not savings or not (found := savings[0]).tells:
        return document
    # A lower rpm that the reports do not show would be credited to the gensets, and advised once more.
    if fit.rows.shows_control[fit.rows.on_trial].mean() < 0.5:
        return document
    figures = {"saving_pct": found.saving_pct, "low_pct": found.low, "high_pct": found.high}
    verified = {
        "mode": found.what[0].lower() + found.what[1:],
        **{name: round(max(pct, -1000), 2) for name, pct in figures.items()},
    }
    return edited(document, {"service.verified": verified}, "calibrated")


def _weekly(hull: pd.DataFrame) -> pd.DataFrame:
    first, last = hull.time.iloc[0].normalize(), hull.time.iloc[-1].normalize()
    dates = pd.date_range(first, last, freq="7D" if (last - first).days > 60 else "D").union([last])
    days = (hull.time.dt.normalize() - first).dt.days
    last_of_day = hull.groupby(days).last()
    columns = {
        name: np.interp((dates - first).days, last_of_day.index, last_of_day[name])
        for name in ("excess_power_pct", "low", "high")
    }
    return pd.DataFrame({"date": dates.strftime("%Y-%m-%d"), **columns})
