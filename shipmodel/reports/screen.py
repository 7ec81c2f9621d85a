"""The one step that decides what each report was doing, what is wrong with it, and what it counts as.

The fit, the totals and the emission rules all read its rows, and only select among them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shipmodel.physics.aertssen import HIGHEST_BEAUFORT
from shipmodel.reports import cells as report_cells
from shipmodel.reports import mending
from shipmodel.reports.cells import FIGURES, UNREADABLE, is_marked, numbers, words
from shipmodel.reports.doubts import FAULT_WORDS, IMPOSSIBLE, Doubts, Fault, has_fault
from shipmodel.reports.fuel_sums import fuel_sums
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
        return self.rows[self.rows.is_usable]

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
        filled = int(self.usable.filled_in.sum())
        return counts | ({FILLED_IN: filled} if filled else {})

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
    clock_h = numbers(cells, "time").dropna().diff().reindex(cells.index) / 3600
    is_sampled = is_marked(cells, "is_sampled")
    parts = [
        _screened(cells[is_sampled == kind], clock_h, bool(kind), notices)
        for kind in set(is_sampled.unique()) or {False}
    ]
    rows, doubts = parts[0]
    if len(parts) > 1:
        rows, doubts = (pd.concat(tables) for tables in zip(*parts, strict=True))
        rows = rows.loc[cells.index]
    notices += _on_mended(rows, doubts)
    return Reports(file_name, cells, rows, doubts, list(dict.fromkeys(notices)))


def _screened(
    cells: pd.DataFrame, clock_h: pd.Series, is_sampled: bool, notices: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    doubts = Doubts(cells)
    doubts.add(is_marked(cells, "is_shifted"), Fault.SHIFTED, "", "The row is out of its columns")
    doubts.add(is_marked(cells, "is_frozen"), Fault.FROZEN, "", "The logger repeats itself")
    rows = _possible_figures(cells, doubts).assign(time=report_cells.times(cells), clock_h=clock_h)
    fuel = cells[[name for name in cells if "_fuel_t:" in name or name.endswith("_fuel_kg_h")]]
    fuel = fuel.where(np.isfinite(fuel))
    _add_hours(rows)
    if not is_sampled:
        mending.mend_hours(rows, doubts)
        mending.mend_run(rows, fuel, doubts)
    _add_run(rows, notices)
    _add_activity(rows, cells, report_cells.tonnes(fuel, "main_fuel"), is_sampled)
    _add_draught(rows)
    _doubt_figures(rows, cells, is_sampled, doubts)
    if not is_sampled:
        mending.mend_fuel(rows, fuel, doubts)
    rows = rows.assign(**fuel_sums(fuel, rows, is_marked(cells, "total_is_told"), notices))
    _doubt_fuel(rows, cells, is_sampled, doubts)
    _doubt_assumptions(cells, doubts)
    is_sound = (doubts.faults & ~int(Fault.MENDED)) == 0
    is_whole = rows[["speed_kn", *_needed(rows)]].notna().all(axis=1)
    in_fair_weather = ~(rows.beaufort > HIGHEST_BEAUFORT + 0.5)
    rows = rows.assign(
        **{name: words(cells, name) for name in ("condition", "control", "generation")},
        **{name: report_cells.ports(cells, name) for name in report_cells.PORTS},
        marked_eu_share=_marked_eu_share(cells, rows.at_rest),
        faults=doubts.faults,
        is_usable=(rows.activity == "sea") & is_sound & is_whole & in_fair_weather,
    )
    return rows.drop(columns=["idle_hours", "distance_water_nm"]), doubts.table()


def _possible_figures(cells: pd.DataFrame, doubts: Doubts) -> pd.DataFrame:
    figures = {name: numbers(cells, name) for name in FIGURES}
    for name, (low, high) in _POSSIBLE.items():
        is_wrong = (figures[name] < low) | (figures[name] > high)
        doubts.add(is_wrong, Fault.MISTYPED, name, IMPOSSIBLE)
        figures[name] = figures[name].mask(is_wrong)
    for name in _ZERO_IS_BLANK:
        figures[name] = figures[name].where(figures[name] > 0)
    return pd.DataFrame(figures)


def _add_hours(rows: pd.DataFrame) -> None:
    """What a report does not say of its time comes from its other figures, or from the clock."""
    by_clock_h = rows.clock_h.where(rows.clock_h > 0).mask(rows.time.duplicated(keep=False))
    by_clock_h = by_clock_h.mask(by_clock_h > 2.5 * rows.clock_h.median())
    if rows.hours.isna().all():
        rows["period_hours"] = rows.period_hours.fillna(by_clock_h)
    ground_kn = rows.speed_ground_kn.where(rows.speed_ground_kn > 0)
    rows["hours"] = (
        rows.hours.fillna((rows.period_hours - rows.idle_hours.fillna(0)).clip(lower=0))
        .fillna(rows.distance_nm / ground_kn)
        .fillna(by_clock_h.where(rows.distance_nm > 0))
    )


def _add_run(rows: pd.DataFrame, notices: list[str]) -> None:
    water_kn, ground_kn = rows.speed_water_kn, rows.speed_ground_kn
    speed_kn, hours = ground_kn.fillna(water_kn), rows.hours.where(rows.hours > 0)
    rows["distance_nm"] = rows.distance_nm.fillna(speed_kn.where(speed_kn >= 0) * rows.hours)
    logged_kn = rows.distance_water_nm / hours
    through_water_kn = water_kn.where(water_kn > 0).fillna(logged_kn.where(logged_kn > 0))
    rows["speed_kn"] = through_water_kn.fillna(ground_kn.where(ground_kn > 0)).fillna(
        rows.distance_nm / hours
    )
    rows["filled_in"] = (water_kn == 0) & (rows.speed_kn > 0)
    if rows.speed_kn.fillna(rows.distance_nm).fillna(speed_kn).isna().all():
        notices.append("The log has no speed, so it gives totals but cannot be fitted.")
    elif water_kn.fillna(rows.distance_water_nm).isna().all():
        notices.append(
            "There is no speed through the water, so speed over the ground stands in, and currents count as scatter."
        )


def _add_activity(
    rows: pd.DataFrame, cells: pd.DataFrame, main_t: pd.Series, is_sampled: bool
) -> None:
    """At sea, manoeuvring, or one of the states at rest; empty in a log that tells of no motion."""
    speeds = rows[["speed_water_kn", "speed_ground_kn"]].max(axis=1).fillna(rows.speed_kn)
    is_told = speeds.notna() | rows.distance_nm.notna()
    moves = (speeds >= _AT_REST_KN) | (rows.distance_nm > _AT_REST_KN * rows.hours)
    main_t_h = main_t / rows.hours.where(rows.hours > 0)
    moves |= ~is_told & (main_t_h > 0.3 * main_t_h[moves].median())
    rows["at_rest"] = (~moves | (rows.hours == 0)) & is_told.any()
    event = words(cells, "event")
    anchor_h = numbers(cells, "anchor_hours")
    lay_at_anchor = anchor_h > rows.period_hours.fillna(rows.idle_hours) / 2
    event = event.mask((event == "") & lay_at_anchor, "anchor")
    rows["activity"] = pd.Series("sea" if is_told.any() else "", rows.index, object).case_when(
        [
            (rows.at_rest, event.where(event != "", "berth")),
            (_is_manoeuvring(rows, is_sampled), "manoeuvring"),
        ]
    )
    # In a log that reports every day in port, a long silence after a day at sea is a gap.
    stay_h = rows.clock_h.clip(upper=LONGEST_STAY_H)
    if rows.clock_h[rows.at_rest].median() <= 24:
        follows_sea = ~rows.at_rest.shift(fill_value=True)
        stay_h = stay_h.mask((stay_h > _LONGEST_ARRIVAL_H) & follows_sea, 24)
    at_sea_h = rows.clock_h.where(rows.clock_h <= LONGEST_SEA_REPORT_H)
    rows["period_h"] = rows.period_hours.fillna(stay_h.where(rows.at_rest, at_sea_h))


def _is_manoeuvring(rows: pd.DataFrame, is_sampled: bool) -> pd.Series:
    slow = rows.speed_kn < 0.5 * rows.speed_kn[rows.speed_kn > 3].median()
    if not is_sampled:
        shortest_h = min(_SHORTEST_PASSAGE_H, rows.hours[rows.speed_kn > 3].median() / 2)
        return slow | (rows.hours < shortest_h) | (rows.hours < 0.6 * rows.period_hours)
    if rows.hours.median() > 0.25:
        return slow
    steady = rows.rpm if rows.rpm.notna().any() else rows.speed_kn
    smooth = steady.rolling(3, center=True, min_periods=1).median()
    window = smooth.rolling(11, center=True, min_periods=2)
    spread = window.std() / window.mean()
    return slow | (spread > max(0.04, 4 * spread.median()))


def _add_draught(rows: pd.DataFrame) -> None:
    """It changes little at sea, so neighbours that agree stand in for a missing one."""
    before, after = rows.draught_m.ffill(limit=10), rows.draught_m.bfill(limit=10)
    between_m = ((before + after) / 2).where((before - after).abs() < 0.6)
    rows["filled_in"] |= rows.draught_m.isna() & between_m.notna()
    rows["draught_m"] = rows.draught_m.fillna(between_m)


def _doubt_figures(
    rows: pd.DataFrame, cells: pd.DataFrame, is_sampled: bool, doubts: Doubts
) -> None:
    """Values that contradict each other or the rest of the log by far more than weather could."""
    under_way = ~rows.at_rest & ~is_marked(cells, "is_frozen")
    for name in cells.columns[(cells == UNREADABLE).any()]:
        matters = under_way | ("_fuel_" in name and not name.startswith("main"))
        doubts.add(matters & (cells[name] == UNREADABLE), Fault.MISTYPED, name, "Not a number")
    usual = rows.loc[under_way, ["rpm", "draught_m"]].median()
    draught, ground_kn = rows.draught_m / usual.draught_m, rows.speed_ground_kn
    run = (rows.distance_nm / rows.hours / ground_kn).where(
        (ground_kn > 0) & (rows.distance_nm > 0) & (rows.hours >= 1) & (not is_sampled)
    )
    current_kn = (rows.speed_water_kn - ground_kn).abs().where(rows.speed_water_kn > 0)
    # With a controllable pitch, another mode may hold twice her usual rpm for days.
    rpm = rows.rpm / usual.rpm
    is_held = ((rpm / rpm.shift() - 1).abs() < 0.05) | ((rpm / rpm.shift(-1) - 1).abs() < 0.05)
    for is_wrong, name, reason in (
        (rpm > np.where(is_held, 2.5, 1.7), "rpm", "Far above her usual rpm"),
        ((draught > 2.6) | (draught < 0.3), "draught_m", "Far from her usual draught"),
        (current_kn > 5, "speed_water_kn", "Over 5 kn from the speed over the ground"),
        ((run - 1).abs() > 0.25, "speed_ground_kn", "It does not fit the distance and the hours"),
        (rows.speed_kn > _POSSIBLE["speed_water_kn"][1], "distance_nm", "Too far for the hours"),
    ):
        doubts.add(under_way & is_wrong, Fault.MISTYPED, name, reason)


def _needed(rows: pd.DataFrame) -> list[str]:
    """What a fit needs of each row, where the log has it at all."""
    return [name for name in ("time", "main_fuel_kg_h", "draught_m") if rows[name].notna().any()]


def _doubt_fuel(rows: pd.DataFrame, cells: pd.DataFrame, is_sampled: bool, doubts: Doubts) -> None:
    """And what else a report from sea lacks."""
    main = cells[report_cells.fuel_cells(cells, "main_fuel")]
    cell = str(main.where(np.isfinite(main)).sum().idxmax()) if len(main.columns) else ""
    at_sea, flow_kg_h = rows.activity == "sea", rows.main_fuel_kg_h
    rows["unreported_t"] = mending.unreported_t(rows, doubts, cell)
    if is_sampled and (
        band := mending.at_her_speed(flow_kg_h, rows, at_sea & (doubts.faults == 0))
    ):
        is_far = (flow_kg_h > 3 * band.high) | ((flow_kg_h > 0) & (flow_kg_h < band.low / 3))
        doubts.add(at_sea & is_far, Fault.MISTYPED, cell, "Far from what her speed takes")
    doubts.add(at_sea & (flow_kg_h == 0), Fault.ZERO, cell, "No fuel, though she was at sea")
    doubts.add(flow_kg_h < 0, Fault.MISTYPED, cell, "Below zero, so it corrects an earlier report")
    lacks_draught = at_sea & rows.draught_m.isna() & (numbers(cells, "draught_m") == 0)
    doubts.add(lacks_draught, Fault.ZERO, "draught_m", "A draught cannot be zero")
    cell_of = {"speed_kn": "distance_nm", "main_fuel_kg_h": cell}
    for name in ("speed_kn", *_needed(rows)):
        is_missing = at_sea & rows[name].isna() & (doubts.faults == 0)
        doubts.add(is_missing, Fault.MISSING, cell_of.get(name, name), "Missing on a day at sea")


def _doubt_assumptions(cells: pd.DataFrame, doubts: Doubts) -> None:
    """What a later file may have added twice, for as long as both count."""
    shares_date = (numbers(cells, "time") // report_cells.DAY_S).duplicated(keep=False)
    reason = "Taken as a second report of this date. If it is a correction, delete the other one"
    doubts.add(is_marked(cells, "may_be_correction") & shares_date, Fault.NONE, "", reason)
    for role, consumer in report_cells.CONSUMERS.items():
        has_two = (cells[report_cells.fuel_cells(cells, role)] > 0).sum(axis=1) > 1
        reason = f"{consumer}: two files give about the same amount as different fuels, and both count. If it is one fuel, set the other to 0"
        is_added = is_marked(cells, report_cells.renamed_mark(role))
        doubts.add(is_added & has_two, Fault.NONE, "", reason)


def _marked_eu_share(cells: pd.DataFrame, at_rest: pd.Series) -> pd.Series:
    """Older logbooks hold no ports, but marks: 1 within the EU, 0.5 to or from it, 0 outside."""
    start, end = numbers(cells, "from_europe"), numbers(cells, "to_europe")
    alongside = end.where(~at_rest).ffill().fillna(start.where(~at_rest).bfill())
    return numbers(cells, "eu_share").fillna(((start + end) / 2).mask(at_rest, alongside))


def _on_mended(rows: pd.DataFrame, doubts: pd.DataFrame) -> list[str]:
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
