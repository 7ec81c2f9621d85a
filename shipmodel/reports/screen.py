"""The one step that decides what each report was doing, what is wrong with it, and what it counts as.

The fit, the totals and the emission rules all read its rows, and only select among them.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shipmodel.physics.aertssen import HIGHEST_BEAUFORT
from shipmodel.physics.constants import Array
from shipmodel.reports import cells as report_cells
from shipmodel.reports import mending
from shipmodel.reports.cells import FIGURES, UNREADABLE, Cells, is_marked
from shipmodel.reports.doubts import FAULT_WORDS, IMPOSSIBLE, Doubts, Fault, has_fault
from shipmodel.reports.fuel_sums import fuel_sums
from shipmodel.reports.gaps import (
    carried_back,
    carried_on,
    filled,
    following,
    is_given,
    median,
    only,
    positive,
    previous,
)
from shipmodel.reports.mending import Rows
from shipmodel.reports.readers.roles import ColumnReading

FILLED_IN = "zero for missing, filled in and used"
_FUEL_WORDS = {
    "main_fuel": "Main engine fuel",
    "aux_fuel": "Genset fuel",
    "boiler_fuel": "Boilers and other consumers",
    "total_fuel": "Reported total",
}
_POSSIBLE = {
    "speed_water_kn": (-3, 45),
    "speed_ground_kn": (0, 45),
    "rpm": (-300, 2500),
    "power_kw": (-500, 120_000),
    "engine_power_kw": (-500, 120_000),
    "shore_kwh": (0, 5e6),
    "draught_m": (0, 30),
    "beaufort": (0, 12.5),
    "hours": (0, 750),
    "period_hours": (0, 2400),
}
_ZERO_IS_BLANK = (
    "rpm",
    "power_kw",
    "engine_power_kw",
    "aux_power_kw",
    "shaft_generator_kw",
    "draught_m",
    "displacement_t",
    "wave_height_m",
)
_AT_REST_KN, _SHORTEST_PASSAGE_H = 1.0, 4
LONGEST_STAY_H, _LONGEST_ARRIVAL_H, LONGEST_SEA_REPORT_H = 30 * 24, 5 * 24, 48
_MOST_NAMED = 3
_MOST_ROWS_IN_ONE_BLOCK = 20_000
_WORDS = ("condition", "control", "generation")
_NEEDED = ("speed_kn", "time", "main_fuel_kg_h", "draught_m")


class Origin(NamedTuple):
    """How one file was read."""

    mapping: Mapping[str, ColumnReading] = {}
    fuel_columns: Mapping[str, list[str]] = {}  # the headings behind each total, by role
    fuel_left_out: Sequence[str] = ()
    left_out: pd.Series = pd.Series(dtype=object)  # why each of these rows is no report
    vessels: tuple[str, ...] = ()  # the names and numbers that its reports carry
    notices: Sequence[str] = ()  # on how it was read; a later file cannot outdate these

    @property
    def fuel_in_words(self) -> list[str]:
        told = [
            f"{_FUEL_WORDS[role]}: {' + '.join(headings)}."
            for role, headings in self.fuel_columns.items()
        ]
        if self.fuel_left_out:
            told.append(f"Not counted as fuel: {', '.join(self.fuel_left_out)}.")
        return told


@dataclass(frozen=True)
class Reports:
    """The tables share their index: the row in a file, or the report's number in a logbook."""

    file_name: str
    cells: pd.DataFrame  # as they were given
    rows: pd.DataFrame  # in order of time, with the amounts as they count
    doubts: pd.DataFrame  # cell, value, reason, and what is counted or suggested in its place
    notices: list[str]
    origin: Origin = field(default_factory=Origin)

    @property
    def usable(self) -> pd.DataFrame:
        """For a fit."""
        return self._usable.copy(deep=False)

    @cached_property
    def _usable(self) -> pd.DataFrame:
        rows, kept = self.rows, self.rows.is_usable.to_numpy()
        if len(rows) <= _MOST_ROWS_IN_ONE_BLOCK:
            return rows[kept]
        return _frame(((name, rows[name].to_numpy()[kept]) for name in rows), rows.index[kept])

    @property
    def why_unused(self) -> pd.Series:
        """The first reason, for each row that a fit leaves out."""
        rows = self.rows[~self.rows.is_usable]
        faults = [(has_fault(rows, fault), words) for fault, words in FAULT_WORDS.items()]
        states = {"": "no speed", "manoeuvring": "manoeuvring"}
        reasons = pd.Series("wind above Beaufort 8", rows.index, dtype=object).case_when(
            [
                *faults[:3],
                (rows.at_rest, "in port"),
                *((rows.activity == name, words) for name, words in states.items()),
                *faults[3:],
            ]
        )
        return pd.concat([reasons, self.origin.left_out]).sort_index()

    @property
    def flagged(self) -> dict[str, int]:
        counts = self.why_unused.value_counts().to_dict()
        filled_in = int((self.rows.is_usable & self.rows.filled_in).sum())
        return counts | ({FILLED_IN: filled_in} if filled_in else {})

    @property
    def totals(self) -> dict[str, Any]:
        """Flagged rows count too: fuel burnt in port is still burnt."""
        names = ["fuel_t", "main_fuel_t", "aux_fuel_t", "boiler_fuel_t", "distance_nm", "co2_t"]
        return {
            "rows_read": len(self.rows) + len(self.origin.left_out),
            "rows_usable": int(self.rows.is_usable.sum()),
            **self.rows[names].sum(min_count=1).to_dict(),
        }


def screen(cells: pd.DataFrame, file_name: str) -> Reports:
    """`cells` are in order of time. Readings of a logger and reports by hand are judged apart."""
    notices: list[str] = []
    time_s = Cells.of(cells, ["time"]).numbers("time")
    clock_h = (time_s - previous(carried_on(time_s))) / 3600
    is_sampled = is_marked(cells, "is_sampled").to_numpy()
    if is_sampled.all() or not is_sampled.any():
        rows, doubts = _screened(cells, clock_h, bool(is_sampled.any()), notices)
    else:
        parts = [
            _screened(cells[is_sampled == kind], clock_h[is_sampled == kind], kind, notices)
            for kind in (False, True)
        ]
        rows, doubts = (pd.concat(tables) for tables in zip(*parts, strict=True))
        rows = rows.loc[cells.index]
    notices += _on_mended(rows, doubts)
    return Reports(file_name, cells, rows, doubts, list(dict.fromkeys(notices)))


def _screened(
    table: pd.DataFrame, clock_h: Array, is_sampled: bool, notices: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    cells = Cells.of(table)
    doubts = Doubts(cells)
    with np.errstate(all="ignore"):
        columns = vars(_rows(cells, clock_h, is_sampled, doubts, notices))
    del columns["idle_hours"], columns["distance_water_nm"]
    return _frame(columns.items(), table.index), doubts.table(table.index)


def _frame(columns: Iterable[tuple[str, Array]], index: pd.Index) -> pd.DataFrame:
    """Columns in one block are quicker to select from, but a long log has no room for the copy.

    Half of its columns are empty, and share their memory until one is written to.
    """
    is_long, empty = len(index) > _MOST_ROWS_IN_ONE_BLOCK, pd.Series(np.nan, index)

    def column(values: Array) -> pd.Series | Array:
        if values.dtype == object:  # or it would become pandas' own strings
            return pd.Series(values, index, object, copy=False)
        return empty if is_long and values.dtype == float and np.isnan(values).all() else values

    return pd.DataFrame({name: column(each) for name, each in columns}, index, copy=not is_long)


def _rows(
    cells: Cells, clock_h: Array, is_sampled: bool, doubts: Doubts, notices: list[str]
) -> Rows:
    doubts.add(cells.is_marked("is_shifted"), Fault.SHIFTED, "", "The row is out of its columns")
    doubts.add(cells.is_marked("is_frozen"), Fault.FROZEN, "", "The logger repeats itself")
    rows = Rows(**_possible_figures(cells, doubts), time=cells.times(), clock_h=clock_h)
    fuel_names = [name for name in cells if "_fuel_t:" in name or name.endswith("_fuel_kg_h")]
    fuel = Cells({name: cells.numbers(name) for name in fuel_names}, cells.count)
    _add_hours(rows)
    if not is_sampled:
        mending.mend_hours(rows, doubts)
        mending.mend_run(rows, fuel, doubts)
    _add_run(rows, notices)
    _add_activity(rows, cells, fuel.tonnes("main_fuel"), is_sampled)
    _add_draught(rows)
    _doubt_figures(rows, cells, is_sampled, doubts)
    if not is_sampled:
        mending.mend_fuel(rows, fuel, doubts)
    total_is_told = cells.is_marked("total_is_told")
    vars(rows).update(fuel_sums(fuel, rows.hours, rows.period_hours, total_is_told, notices))
    _doubt_fuel(rows, cells, is_sampled, doubts)
    _doubt_assumptions(cells, doubts)
    is_sound = (doubts.faults & ~int(Fault.MENDED)) == 0
    is_whole = ~np.any([*_gaps(rows).values()], axis=0)
    in_fair_weather = ~(rows.beaufort > HIGHEST_BEAUFORT + 0.5)
    return Rows(
        **vars(rows),
        **{name: cells.words(name) for name in _WORDS},
        **{name: cells.ports(name) for name in report_cells.PORTS},
        marked_eu_share=_marked_eu_share(cells, rows.at_rest),
        faults=doubts.faults,
        is_usable=(rows.activity == "sea") & is_sound & is_whole & in_fair_weather,
    )


def _possible_figures(cells: Cells, doubts: Doubts) -> dict[str, Array]:
    figures = {name: cells.numbers(name) for name in FIGURES}
    for name, (low, high) in _POSSIBLE.items():
        if (is_wrong := (figures[name] < low) | (figures[name] > high)).any():
            doubts.add(is_wrong, Fault.MISTYPED, name, IMPOSSIBLE)
            figures[name] = only(figures[name], ~is_wrong)
    return figures | {name: positive(figures[name]) for name in _ZERO_IS_BLANK if name in cells}


def _is_shared(values: Array) -> Array:
    return pd.Index(values).duplicated(keep=False)


def _add_hours(rows: Rows) -> None:
    """What a report does not say of its time comes from its other figures, or from the clock."""
    by_clock_h = only(positive(rows.clock_h), ~_is_shared(rows.time))
    by_clock_h = only(by_clock_h, ~(by_clock_h > 2.5 * median(rows.clock_h)))
    if np.isnan(rows.hours).all():
        rows.period_hours = filled(rows.period_hours, by_clock_h)
    rows.hours = filled(
        rows.hours,
        np.maximum(rows.period_hours - filled(rows.idle_hours, 0), 0),
        rows.distance_nm / positive(rows.speed_ground_kn),
        only(by_clock_h, rows.distance_nm > 0),
    )


def _add_run(rows: Rows, notices: list[str]) -> None:
    water_kn, ground_kn = rows.speed_water_kn, rows.speed_ground_kn
    speed_kn, hours = filled(ground_kn, water_kn), positive(rows.hours)
    rows.distance_nm = filled(rows.distance_nm, only(speed_kn, speed_kn >= 0) * rows.hours)
    through_water_kn = filled(positive(water_kn), positive(rows.distance_water_nm / hours))
    rows.speed_kn = filled(through_water_kn, positive(ground_kn), rows.distance_nm / hours)
    rows.filled_in = (water_kn == 0) & (rows.speed_kn > 0)
    if np.isnan(filled(rows.speed_kn, rows.distance_nm, speed_kn)).all():
        notices.append("The log has no speed, so it gives totals but cannot be fitted.")
    elif np.isnan(filled(water_kn, rows.distance_water_nm)).all():
        notices.append(
            "There is no speed through the water, so speed over the ground stands in, and currents count as scatter."
        )


def _add_activity(rows: Rows, cells: Cells, main_t: Array, is_sampled: bool) -> None:
    """At sea, manoeuvring, or one of the states at rest; empty in a log that tells of no motion."""
    speeds = filled(np.fmax(rows.speed_water_kn, rows.speed_ground_kn), rows.speed_kn)
    is_told = is_given(speeds) | is_given(rows.distance_nm)
    moves = (speeds >= _AT_REST_KN) | (rows.distance_nm > _AT_REST_KN * rows.hours)
    main_t_h = main_t / positive(rows.hours)
    moves |= ~is_told & (main_t_h > 0.3 * median(main_t_h[moves]))
    rows.at_rest = (~moves | (rows.hours == 0)) & is_told.any()
    event = cells.words("event")
    lay_at_anchor = cells.numbers("anchor_hours") > filled(rows.period_hours, rows.idle_hours) / 2
    event[(event == "") & lay_at_anchor] = "anchor"
    event[event == ""] = "berth"
    event[~rows.at_rest] = "sea" if is_told.any() else ""
    event[~rows.at_rest & _is_manoeuvring(rows, is_sampled)] = "manoeuvring"
    rows.activity = event
    # In a log that reports every day in port, a long silence after a day at sea is a gap.
    stay_h = np.minimum(rows.clock_h, LONGEST_STAY_H)
    if median(rows.clock_h[rows.at_rest]) <= 24:
        follows_sea = ~previous(rows.at_rest, True)
        stay_h[(stay_h > _LONGEST_ARRIVAL_H) & follows_sea] = 24
    at_sea_h = only(rows.clock_h, rows.clock_h <= LONGEST_SEA_REPORT_H)
    rows.period_h = filled(rows.period_hours, np.where(rows.at_rest, stay_h, at_sea_h))


def _is_manoeuvring(rows: Rows, is_sampled: bool) -> Array:
    slow = rows.speed_kn < 0.5 * median(rows.speed_kn[rows.speed_kn > 3])
    if not is_sampled:
        shortest_h = min(_SHORTEST_PASSAGE_H, median(rows.hours[rows.speed_kn > 3]) / 2)
        return slow | (rows.hours < shortest_h) | (rows.hours < 0.6 * rows.period_hours)
    if median(rows.hours) > 0.25:
        return slow
    steady = pd.Series(rows.rpm if is_given(rows.rpm).any() else rows.speed_kn)
    smooth = steady.rolling(3, center=True, min_periods=1).median()
    window = smooth.rolling(11, center=True, min_periods=2)
    spread = (window.std() / window.mean()).to_numpy()
    return slow | (spread > max(0.04, 4 * median(spread)))


def _add_draught(rows: Rows) -> None:
    """It changes little at sea, so neighbours that agree stand in for a missing one."""
    before, after = carried_on(rows.draught_m, 10), carried_back(rows.draught_m, 10)
    between_m = only((before + after) / 2, np.abs(before - after) < 0.6)
    rows.filled_in |= np.isnan(rows.draught_m) & is_given(between_m)
    rows.draught_m = filled(rows.draught_m, between_m)


def _doubt_figures(rows: Rows, cells: Cells, is_sampled: bool, doubts: Doubts) -> None:
    """Values that contradict each other or the rest of the log by far more than weather could."""
    under_way = ~rows.at_rest & ~cells.is_marked("is_frozen")
    for name, values in cells.items():
        matters = under_way | ("_fuel_" in name and not name.startswith("main"))
        doubts.add(matters & (values == UNREADABLE), Fault.MISTYPED, name, "Not a number")
    draught, ground_kn = rows.draught_m / median(rows.draught_m[under_way]), rows.speed_ground_kn
    run = only(
        rows.distance_nm / rows.hours / ground_kn,
        (ground_kn > 0) & (rows.distance_nm > 0) & (rows.hours >= 1) & (not is_sampled),
    )
    current_kn = np.abs(positive(rows.speed_water_kn) - ground_kn)
    # With a controllable pitch, another mode may hold twice her usual rpm for days.
    rpm = rows.rpm / median(rows.rpm[under_way])
    is_held = (np.abs(rpm / previous(rpm) - 1) < 0.05) | (np.abs(rpm / following(rpm) - 1) < 0.05)
    for is_wrong, name, reason in (
        (rpm > np.where(is_held, 2.5, 1.7), "rpm", "Far above her usual rpm"),
        ((draught > 2.6) | (draught < 0.3), "draught_m", "Far from her usual draught"),
        (current_kn > 5, "speed_water_kn", "Over 5 kn from the speed over the ground"),
        (np.abs(run - 1) > 0.25, "speed_ground_kn", "It does not fit the distance and the hours"),
        (rows.speed_kn > _POSSIBLE["speed_water_kn"][1], "distance_nm", "Too far for the hours"),
    ):
        doubts.add(under_way & is_wrong, Fault.MISTYPED, name, reason)


def _gaps(rows: Rows) -> dict[str, Array]:
    """The rows that lack what a fit needs: the speed, and the rest where the log has it at all."""
    gaps = {name: np.isnan(getattr(rows, name)) for name in _NEEDED}
    return {name: gap for name, gap in gaps.items() if name == "speed_kn" or not gap.all()}


def _doubt_fuel(rows: Rows, cells: Cells, is_sampled: bool, doubts: Doubts) -> None:
    """And what else a report from sea lacks."""
    main = report_cells.fuel_cells(cells, "main_fuel")
    cell = max(main, key=lambda name: np.nansum(cells.numbers(name)), default="")
    at_sea, flow_kg_h = rows.activity == "sea", rows.main_fuel_kg_h
    rows.unreported_t = mending.unreported_t(rows, doubts, cell)
    if is_sampled and (
        band := mending.at_her_speed(flow_kg_h, rows, at_sea & (doubts.faults == 0))
    ):
        is_far = (flow_kg_h > 3 * band.high) | ((flow_kg_h > 0) & (flow_kg_h < band.low / 3))
        doubts.add(at_sea & is_far, Fault.MISTYPED, cell, "Far from what her speed takes")
    doubts.add(at_sea & (flow_kg_h == 0), Fault.ZERO, cell, "No fuel, though she was at sea")
    doubts.add(flow_kg_h < 0, Fault.MISTYPED, cell, "Below zero, so it corrects an earlier report")
    lacks_draught = at_sea & np.isnan(rows.draught_m) & (cells.numbers("draught_m") == 0)
    doubts.add(lacks_draught, Fault.ZERO, "draught_m", "A draught cannot be zero")
    cell_of = {"speed_kn": "distance_nm", "main_fuel_kg_h": cell}
    for name, gap in _gaps(rows).items():
        is_missing = at_sea & gap & (doubts.faults == 0)
        doubts.add(is_missing, Fault.MISSING, cell_of.get(name, name), "Missing on a day at sea")


def _doubt_assumptions(cells: Cells, doubts: Doubts) -> None:
    """What a later file may have added twice, for as long as both count."""
    if (may_correct := cells.is_marked("may_be_correction")).any():
        shares_date = _is_shared(cells.numbers("time") // report_cells.DAY_S)
        reason = (
            "Taken as a second report of this date. If it is a correction, delete the other one"
        )
        doubts.add(may_correct & shares_date, Fault.NONE, "", reason)
    for role, consumer in report_cells.CONSUMERS.items():
        has_two = sum(cells[name] > 0 for name in report_cells.fuel_cells(cells, role)) > 1
        reason = f"{consumer}: two files give about the same amount as different fuels, and both count. If it is one fuel, set the other to 0"
        is_added = cells.is_marked(report_cells.renamed_mark(role))
        doubts.add(is_added & has_two, Fault.NONE, "", reason)


def _marked_eu_share(cells: Cells, at_rest: Array) -> Array:
    """Older logbooks hold no ports, but marks: 1 within the EU, 0.5 to or from it, 0 outside."""
    start, end = cells.numbers("from_europe"), cells.numbers("to_europe")
    alongside = filled(carried_on(only(end, ~at_rest)), carried_back(only(start, ~at_rest)))
    return filled(cells.numbers("eu_share"), np.where(at_rest, alongside, (start + end) / 2))


def _on_mended(rows: pd.DataFrame, doubts: pd.DataFrame) -> list[str]:
    if doubts.empty:
        return []
    is_estimate = has_fault(rows, Fault.MISSING).reindex(doubts.index)
    mended = doubts[doubts.counted.notna() & ~is_estimate]
    told = [
        f"{_place(rows, report)}, {report_cells.heading(line.cell)}: {report_cells.text(line.cell, line.value)} counts as {round(line.counted, 1):g}. {line.reason}."
        for report, line in mended.head(_MOST_NAMED).iterrows()
    ]
    if len(mended) > _MOST_NAMED:
        told.append(f"{len(mended) - _MOST_NAMED:,} more figures are mended likewise.")
    doubtful_t = rows.fuel_t[has_fault(rows, Fault.MISTYPED)].sum()
    if doubtful_t > 0.005 * rows.fuel_t.sum() > 0:
        told.append(f"{doubtful_t:,.1f} t of the fuel total stand in rows with a typing error.")
    return told


def _place(rows: pd.DataFrame, report: int) -> str:
    time = rows.time[report]
    return f"Row {report}" if pd.isna(time) else f"The report of {time:%Y-%m-%d}"
