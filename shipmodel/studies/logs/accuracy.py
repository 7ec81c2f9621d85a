"""How well a fit predicts reports that it has not seen, beside a plain regression."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.modes import Mode
from shipmodel.physics.constants import Array
from shipmodel.quantities import Quantity
from shipmodel.reports.gaps import carried_on, filled, only
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.events import Event
from shipmodel.studies.logs.expect import expectations
from shipmodel.studies.logs.fit import fitted_ship
from shipmodel.studies.logs.predict import with_dockings
from shipmodel.studies.logs.scatter import Timeline
from shipmodel.tables import Row, Table

FEWEST_ROWS = 12
METHODS = {
    "at_reported_speed": "The model, from the reported speed",
    "regression": "A plain regression on speed, draught and wind",
    "expected": "The model, with speed steadied by rpm",
    "from_rpm": "The model, from rpm alone",
}
_HALF_YEAR_DAYS, _MOST_PERIODS = 182.6, 4
_STAY_DAYS, _NEW_CARGO_SHARE, _LONGEST_PASSAGE_DAYS, _SHORTEST_PASSAGE_H = 2.5, 0.1, 30, 60


class Accuracy(NamedTuple):
    """Mean absolute errors of main-engine fuel."""

    methods: Table
    periods: Table

    def of(self, method: str, span: str) -> float:
        return next((row[span] for row in self.methods.rows if row["key"] == method), np.nan)

    @property
    def beats_regression(self) -> bool:
        """With the same inputs, on totals."""
        return self.of("at_reported_speed", "total_pct") < self.of("regression", "total_pct")


def passage_numbers(rows: pd.DataFrame) -> Array:
    """A passage ends with a stay or another cargo."""
    days, log_draught = Timeline.of(rows).days, np.log(rows.draught_m.to_numpy())
    starts = np.abs(np.diff(log_draught, prepend=np.nan)) > _NEW_CARGO_SHARE
    starts |= np.diff(days, prepend=-np.inf) > _STAY_DAYS
    month = (days - carried_on(only(days, starts))) // _LONGEST_PASSAGE_DAYS
    return (starts | (np.diff(month, prepend=0) != 0)).cumsum() - 1


def unseen(
    ship: Ship,
    mode: Mode,
    earlier: pd.DataFrame,
    later: pd.DataFrame,
    events: Sequence[Event],
    hold_hull: bool = False,
) -> tuple[Ship, pd.DataFrame]:
    """The ship as fitted to the earlier rows, and the later ones with what each of METHODS expects."""
    known = [event for event in events if event.time <= later.time.iloc[0]]
    fitted = fitted_ship(ship, mode, earlier, known)
    if hold_hull:
        fitted = fitted.changed("calibration", long_run=1.0)
    return fitted, later.join(
        expectations(fitted, mode, with_dockings(later, events), events)
    ).assign(regression=_regression(earlier, later))


def _regression(earlier: pd.DataFrame, later: pd.DataFrame) -> Array:
    def terms(rows: pd.DataFrame) -> Array:
        wind = filled(rows.beaufort.to_numpy(), 0) ** 2
        return np.column_stack([np.log(rows.speed_kn), np.log(rows.draught_m), wind])

    usual, fuel = terms(earlier).mean(axis=0), np.log(earlier.main_fuel_kg_h.to_numpy())
    slopes = np.linalg.lstsq(terms(earlier) - usual, fuel - fuel.mean(), rcond=1e-6)[0]
    return np.exp(np.clip(fuel.mean() + (terms(later) - usual) @ slopes, -20, 20))


def later_periods(rows: pd.DataFrame) -> list[slice]:
    """Half years, counted back from the last report; in a log of under two years, quarters of it."""
    days = Timeline.of(rows).days
    length = min(_HALF_YEAR_DAYS, np.ptp(days) / 4)
    starts = np.searchsorted(days, days[-1] - length * np.arange(_MOST_PERIODS, 0, -1), "right")
    return [
        slice(start, end)
        for start, end in pairwise([*starts.tolist(), len(rows)])
        if start >= 2 * FEWEST_ROWS and days[start] - days[0] > 1.5 * length and end - start >= 5
    ]


def accuracy(periods: Sequence[pd.DataFrame]) -> Accuracy:
    """Each period comes from `unseen`."""
    methods = [name for name in METHODS if any(rows[name].notna().any() for rows in periods)]
    if all(rows.expected.equals(rows.at_reported_speed) for rows in periods):
        methods.remove("expected")
    rows = pd.concat(
        [
            part.assign(period=number, passage=passage_numbers(part))
            for number, part in enumerate(periods)
        ],
        ignore_index=True,
    )
    rows["hours"] = rows.hours.fillna(24)
    rows["day"] = (
        (rows.hours.cumsum() - rows.hours / 2) // 24 if rows.hours.median() < 6 else rows.index
    )

    rows["passage"] += rows.period * len(rows)  # each period numbers its own
    hours, measured_kg_h = rows.hours.to_numpy(), rows.main_fuel_kg_h.to_numpy()

    def errors_pct(method: str, by: str, least_h: float = 0) -> pd.Series:
        expected_kg_h = rows[method].to_numpy()
        told = ~np.isnan(expected_kg_h)
        spans, places = np.unique(rows[by].to_numpy()[told], return_inverse=True)
        expected, measured, span_h = (
            np.bincount(places, (hours * rate)[told]) for rate in (expected_kg_h, measured_kg_h, 1)
        )
        kept = span_h >= min(least_h, span_h.max(initial=0))
        return 100 * (pd.Series(expected[kept], spans[kept]) / measured[kept] - 1)

    summary: list[Row] = [
        {
            "key": name,
            "method": METHODS[name],
            "day_pct": float(errors_pct(name, "day").abs().mean()),
            "passage_pct": float(errors_pct(name, "passage", _SHORTEST_PASSAGE_H).abs().mean()),
            "total_pct": float(errors_pct(name, "period").abs().mean()),
        }
        for name in methods
    ]
    totals = {name: errors_pct(name, "period") for name in ("at_reported_speed", "regression")}
    each: list[Row] = [
        {
            "period": span_in_words(part),
            "rows": len(part),
            **{name: float(pct.get(number, np.nan)) for name, pct in totals.items()},
        }
        for number, part in enumerate(periods)
    ]
    spans = {"day_pct": "A day", "passage_pct": "A passage", "total_pct": "A period's total"}
    return Accuracy(
        Table(
            "Mean error on reports that the fit had not seen",
            [
                Quantity("method", "Method"),
                *(Quantity(name, label, "%", 1) for name, label in spans.items()),
            ],
            summary,
        ),
        Table(
            "Error of each period's total",
            [
                Quantity("period", "Period"),
                Quantity("rows", "Reports", "", 0),
                Quantity("at_reported_speed", "The model", "%", 1, signed=True),
                Quantity("regression", "A plain regression", "%", 1, signed=True),
            ],
            each,
        ),
    )


def span_in_words(rows: pd.DataFrame) -> str:
    if rows.time.isna().any():
        return f"{len(rows)} rows"
    return f"{rows.time.iloc[0]:%Y-%m-%d} to {rows.time.iloc[-1]:%Y-%m-%d}"
