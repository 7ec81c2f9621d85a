"""Did she burn what she should lately, and which reports look wrong?"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.modes import Mode
from shipmodel.quantities import Quantity
from shipmodel.reports.cells import fuel_cell
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs import fuels
from shipmodel.studies.logs.accuracy import FEWEST_ROWS, passage_numbers, span_in_words, unseen
from shipmodel.studies.logs.change_point import neighbours
from shipmodel.studies.logs.events import Event
from shipmodel.studies.logs.expect import expectations
from shipmodel.studies.logs.fuel_step import FuelStep
from shipmodel.studies.logs.scatter import spread_of
from shipmodel.tables import Row, Table

_LATEST = pd.Timedelta(days=60)
_FAR_OUT_DEVIATIONS, _LEAST_MISS = 3.5, 0.08
_DOUBT_OF_SPREAD = 2.3  # two standard errors of a median deviation, times the root of the count


class Latest(NamedTuple):
    """The latest reports, against a fit that had not seen them. Main-engine fuel, in tonnes of hers."""

    rows: (
        pd.DataFrame
    )  # time, hours, speed_kn, draught_m, beaufort, measured_t, expected_t, from_rpm_t

    @property
    def span(self) -> str:
        return span_in_words(self.rows)

    @property
    def excess_pct(self) -> float:
        return 100 * float(self.rows.measured_t.sum() / self.rows.expected_t.sum() - 1)

    @property
    def excess_at_rpm_pct(self) -> float:
        """NaN where rpm does not tell her fuel."""
        told = self.rows.dropna(subset="from_rpm_t")
        return 100 * float(told.measured_t.sum() / (told.from_rpm_t.sum() or np.nan) - 1)

    def passages(self, step: FuelStep | None = None) -> Table:
        """A passage in which her fuel has stepped is shown in two parts."""
        is_after = self.rows.time >= pd.Timestamp(step.since) if step else False
        rows: list[Row] = []
        for _, part in self.rows.groupby(passage_numbers(self.rows) + np.asarray(is_after)):
            means = (
                part[["speed_kn", "draught_m", "beaufort"]].mul(part.hours, axis=0).sum(min_count=1)
                / part.hours.sum()
            )
            sums = part[["measured_t", "expected_t", "from_rpm_t"]].sum(skipna=False)
            excess_pct = 100 * (sums.measured_t / sums.expected_t - 1)
            rows.append(
                {
                    "passage": span_in_words(part),
                    "days": part.hours.sum() / 24,
                    **means,
                    **sums,
                    "excess_pct": excess_pct,
                    "at_rpm_pct": 100 * (sums.measured_t / sums.from_rpm_t - 1),
                }
            )
        columns = [
            Quantity("passage", "Passage"),
            Quantity("days", "At sea", "days", 1),
            Quantity("speed_kn", "Speed", "kn", 1),
            Quantity("draught_m", "Draught", "m", 1),
            Quantity("beaufort", "Wind", "Bft", 1),
            Quantity("measured_t", "Burnt", "t", 1),
            Quantity("expected_t", "Expected", "t", 1, "At her speed, draught and weather."),
            Quantity("excess_pct", "Difference", "%", 1, signed=True),
            Quantity(
                "from_rpm_t",
                "Expected from rpm",
                "t",
                1,
                "If she burnt this, the engine and the fuel figures are in order.",
            ),
            Quantity("at_rpm_pct", "Difference at rpm", "%", 1, signed=True),
        ]
        return Table(
            "Her latest passages",
            columns if self.rows.from_rpm_t.notna().any() else columns[:-2],
            rows[::-1],
        )


def latest(start: Ship, mode: Mode, blocks: pd.DataFrame, events: Sequence[Event]) -> Latest:
    """The last two months; of a short log, the last quarter."""
    count = len(blocks) // 4
    if blocks.time.notna().all():
        count = min(
            int((blocks.time > blocks.time.iloc[-1] - _LATEST).sum()),
            max(count, len(blocks) - 4 * FEWEST_ROWS),
        )
    # This asks what has changed. Against a fading level, a hull that stays foul would seem to worsen.
    earlier, later = blocks.iloc[:-count], blocks.iloc[-count:]
    _, rows = unseen(start, mode, earlier, later, events, hold_hull=True)
    rows = rows.assign(hours=rows.hours.fillna(24))
    tonnes = rows.hours * start.all_fuels[mode.main_fuel].mass_factor / 1000
    return Latest(
        rows[["time", "hours", "speed_kn", "draught_m", "beaufort"]].assign(
            measured_t=rows.main_fuel_kg_h * tonnes,
            expected_t=rows.expected * tonnes,
            from_rpm_t=rows.from_rpm * tonnes,
        )
    )


def far_from_fit(ship: Ship, mode: Mode, rows: pd.DataFrame) -> pd.DataFrame:
    """Sound reports that the fitted ship does not explain, as lines of doubt. They count as they are."""
    expected = expectations(ship, mode, rows)
    to_t_day = 0.024 * ship.all_fuels[mode.main_fuel].mass_factor

    def far_out(ratio: pd.Series) -> pd.Series:
        miss = np.log(ratio)
        usual = spread_of(miss.dropna().to_numpy()) if miss.notna().any() else np.inf
        usual *= 1 + _DOUBT_OF_SPREAD / np.sqrt(max(miss.count(), 1))
        far = max(_FAR_OUT_DEVIATIONS * usual, _LEAST_MISS)
        # A run of odd reports is a change in her, so a report must also differ from its neighbours.
        from_neighbours = miss - pd.Series(
            neighbours(miss.dropna().to_numpy()), miss.dropna().index
        )
        return ((miss - miss.median()).abs() > far) & (from_neighbours.abs() > 0.7 * far)

    by_rpm, by_speed = (
        rows.main_fuel_kg_h / expected[name] for name in ("from_rpm", "at_reported_speed")
    )
    lines = {}
    for report in rows.index[far_out(by_rpm) | far_out(by_speed)]:
        row, own = rows.loc[report], to_t_day * expected.loc[report]
        burnt = pd.DataFrame(fuels.by_kind(rows, "main_fuel"), rows.index).loc[report].fillna(0)
        cell = fuel_cell("main_fuel", burnt.idxmax()) if len(burnt) else ""
        if np.isnan(own.from_rpm):
            why = f"At {row.speed_kn:.1f} kn she burns about {own.at_reported_speed:.1f} t a day"
        elif abs(np.log(by_rpm[report])) > abs(np.log(by_speed[report] / by_rpm[report])) / 2:
            why = f"At {row.rpm:.1f} rpm she burns about {own.from_rpm:.1f} t a day"
        else:
            cell = "distance_nm"
            why = f"The fuel fits the rpm, but {row.speed_kn:.1f} kn does not; it may be a current"
        lines[report] = {"cell": cell, "value": row.get(cell, np.nan), "reason": why}
    return pd.DataFrame.from_dict(lines, "index", columns=["cell", "value", "reason", "counted"])
