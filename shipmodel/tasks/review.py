"""Everything that the Performance page shows of a logbook and of a file, small enough to keep."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from shipmodel.errors import InputError, excerpt
from shipmodel.files.cells import clean
from shipmodel.files.table import RawTable
from shipmodel.modes import Mode
from shipmodel.quantities import Quantity
from shipmodel.reports import cells, history
from shipmodel.reports.fuel_sums import replacing_other_grades
from shipmodel.reports.pitch_trial import is_pitch_trial
from shipmodel.reports.readers.log import RawLog, open_log, read_log
from shipmodel.reports.readers.mapping import Reading, mapping_of
from shipmodel.reports.readers.roles import ColumnReading
from shipmodel.reports.reading import read_reports
from shipmodel.reports.screen import Origin, Reports
from shipmodel.runtime.jobs import Progress
from shipmodel.saved.fleet import name_key
from shipmodel.saved.learnt import Learnt
from shipmodel.saved.logbook import Logbook
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs import trial
from shipmodel.studies.logs.calibrate import Calibrated
from shipmodel.studies.logs.habits import latest_year
from shipmodel.studies.logs.profile import fuel_mismatch, operating_profile
from shipmodel.studies.performance.assess import Performance, assess
from shipmodel.studies.performance.report_list import report_list
from shipmodel.studies.performance.years import YearTotals, year_totals
from shipmodel.tables import Table
from shipmodel.tasks.logbook import UnknownVesselError, events_of, require_hers

_MOST_LINES = 20_000


class LogFile(NamedTuple):
    name: str
    content: Path | bytes
    reading: Reading
    names: tuple[str, ...] = ()  # of the ship that it is meant for, should it hold several

    def table(self) -> RawTable:
        content = self.content if isinstance(self.content, bytes) else self.content.read_bytes()
        if is_pitch_trial(content, self.name, self.reading.sheet):
            raise InputError(
                f"{self.name} is a pitch trial, not a log or a sea trial. Enter it on the Questions page (/questions), or give it to shipmodel calibrate."
            )
        return open_log(content, self.name, self.reading)

    def log(self) -> Reports:
        return self.reports_of(read_log(self.table(), self.reading))

    def reports_of(self, raw: RawLog) -> Reports:
        return read_reports(raw, self.reading.vessel or vessel_among(raw, self.names))


def vessel_among(raw: RawLog, names: Iterable[str]) -> str:
    """As the file writes one of these names or numbers; empty if it has none."""
    keys, chosen_by = {name_key(name) for name in names}, raw.first("vessel")
    for column in raw.all_of("vessel"):
        hers = [name for name in column.values.dropna().unique() if name_key(name) in keys]
        if hers:
            return str(chosen_by[column.values == hers[0]].iloc[0])
    return ""


class ReviewTask(NamedTuple):
    ship: Ship  # as entered
    file: LogFile | None
    logbook: Logbook = Logbook()
    preferred: tuple[str, ...] = ()  # where her reports go before her entries
    sea_trial: bool = False


class Preview(NamedTuple):
    """What saving a file would change."""

    summary: str
    corrections: Table
    years: dict[int, tuple[YearTotals | None, YearTotals | None]]  # before and after
    assumed: list[str]  # where hours and clock cannot tell which report a row is


@dataclass
class Review:
    """It is filled as far as the reports allow; `problem` says what stopped it."""

    mapping: dict[str, ColumnReading] = field(default_factory=dict)
    samples: dict[str, str] = field(default_factory=dict)
    totals: dict[str, Any] = field(default_factory=dict)
    flagged: dict[str, int] = field(default_factory=dict)
    stretches: Table | None = None
    notices: list[str] = field(default_factory=list)
    preview: Preview | None = None
    reports: pd.DataFrame | None = None  # the list of them
    performance: Performance | None = None  # of the logbook with the file
    trial: Calibrated | None = None
    profile: Table | None = None
    profile_doubt: str = ""
    problem: str = ""
    unknown_vessel: str = ""  # a name in the file that the user may confirm as hers

    @property
    def calibrated(self) -> Calibrated | None:
        return self.performance.calibrated if self.performance else self.trial


def review(task: ReviewTask, progress: Progress) -> Review:
    result = Review()
    try:
        log = _read(task.file, result, progress) if task.file else task.logbook.reports()
        if log is None:
            raise InputError("She has no reports yet.")
        if task.file:
            result.unknown_vessel = next(iter(log.origin.vessels), "")
            require_hers(task.logbook.ship_id, task.ship, log, task.file.reading.vessel)
            if found := from_power_alone(task.ship, task.ship.baseline_mode, log, task.sea_trial):
                result.trial = found
                return result
            if is_for_logbook(task.logbook, log):
                log, result.preview = _with_file(task.logbook, log)
        _assess(task, log, result, lambda share, words: progress(0.4 + 0.6 * share, words))
    except InputError as error:
        result.problem = str(error)
        if not isinstance(error, UnknownVesselError):
            result.unknown_vessel = ""
    return result


def from_power_alone(ship: Ship, mode: Mode, log: Reports, sea_trial: bool) -> Calibrated | None:
    if sea_trial or trial.is_sea_trial(log):
        return trial.correct_to_trial(ship, log)
    if trial.has_only_power(log):
        return trial.fit_to_service_power(ship, mode, log)
    return None


def is_for_logbook(book: Logbook, log: Reports) -> bool:
    """A file without dates gives a fit to a ship that has no reports."""
    return bool(book.change_ids) or log.rows.empty or history.has_calendar_dates(log)


def _assess(task: ReviewTask, log: Reports, result: Review, progress: Progress) -> None:
    found = assess(task.ship, task.ship.baseline_mode, log, events_of(task.logbook), progress)
    year = latest_year(log)
    result.profile = operating_profile(found.ship, year)
    if found.calibrated:
        result.profile_doubt = fuel_mismatch(found.ship, result.profile, year)
        learnt = Learnt(preferred=task.preferred).from_fit(task.ship.document, found.ship.document)
        found.ship = learnt.ship(task.ship)  # as every other page has her
        found.calibrated = replace(found.calibrated, document=found.ship.document)
    result.performance, result.problem = found, found.problem
    result.reports = report_list(log, found.doubts)


def _with_file(book: Logbook, file: Reports) -> tuple[Reports, Preview]:
    entries, undone = book.entries()
    new = replacing_other_grades(history.cells_to_keep(file), entries)
    found = history.addition(entries, undone, new).checked(file.file_name)
    before = history.screened(entries)
    after = history.screened(
        history.joined(entries, found.entries), "The logbook" if before else file.file_name
    )
    if after is None:
        raise InputError(f"{file.file_name} holds only reports that were deleted")
    old, new = (
        {totals.year: totals for totals in year_totals(reports.rows)} if reports else {}
        for reports in (before, after)
    )
    touched = sorted(set(cells.times(found.entries).dt.year))
    return replace(after, origin=Origin(fuel_columns=file.origin.fuel_columns)), Preview(
        found.in_words,
        corrections_table(found),
        {year: (old.get(year), new.get(year)) for year in touched},
        found.assumed,
    )


def corrections_table(found: history.Addition) -> Table:
    fuel_first = sorted(
        found.corrections.head(_MOST_LINES).itertuples(),
        key=lambda line: cells.unit(line.cell) != "t",
    )
    corrections = [
        {
            "date": cells.text("time", line.time),
            "figure": cells.heading(line.cell),
            "old": cells.text(line.cell, line.old),
            "new": cells.text(line.cell, line.new),
        }
        for line in fuel_first
    ]
    labels = {"date": "Report", "figure": "Figure", "old": "Old value", "new": "New value"}
    return Table("Corrected cells", [Quantity(*label) for label in labels.items()], corrections)


def columns_of(
    table: RawTable, reading: Reading
) -> tuple[dict[str, ColumnReading], dict[str, str]]:
    """By heading, its meaning as far as headings tell, and its first values."""
    mapping = {heading: guess.meaning for heading, guess in mapping_of(table, reading).items()}
    return mapping, {
        heading: ""
        if meaning.role == "personal"
        else excerpt(" · ".join([text for cell in column if (text := clean(cell))][:3]), 70).strip(
            "'"
        )
        for (heading, meaning), column in zip(mapping.items(), table.cells[:50].T, strict=True)
    }


def _read(file: LogFile, result: Review, progress: Progress) -> Reports:
    progress(0.05, "Reading the file")
    table = file.table()
    result.mapping, result.samples = columns_of(table, file.reading)
    progress(0.2, "Reading the columns")
    raw = read_log(table, file.reading)
    result.mapping, result.notices = raw.mapping, raw.notices
    del table
    progress(0.3, "Checking the rows")
    log = file.reports_of(raw)
    result.totals, result.flagged, result.stretches = (
        log.totals,
        log.flagged,
        flagged_stretches(log),
    )
    result.notices = [*log.origin.fuel_in_words, *log.notices, *history.undated_notices(log)]
    return log


def flagged_stretches(log: Reports) -> Table:
    """Neighbouring rows with the same fault make one line."""
    rows = pd.DataFrame({"fault": (why := log.why_unused), "row": why.index})
    stretch = ((rows.fault != rows.fault.shift()) | (rows.row.diff() > 1)).cumsum()
    found = rows.groupby(stretch).agg(
        reason=("fault", "first"),
        first=("row", "min"),
        last=("row", "max"),
        rows=("row", "size"),
    )
    columns = [
        Quantity("reason", "Reason"),
        Quantity("first", "From row", "", 0),
        Quantity("last", "To row", "", 0),
        Quantity("rows", "Rows", "", 0),
    ]
    title = "Flagged rows" + f", first {_MOST_LINES:,}" * (len(found) > _MOST_LINES)
    return Table(title, columns, found.head(_MOST_LINES).to_dict("records"))
