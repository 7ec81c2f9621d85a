"""Everything that the Performance page shows of a logbook and of a file, small enough to keep."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from shipmodel.errors import InputError, excerpt
from shipmodel.files import cells
from shipmodel.files.log import RawLog, open_log, read_log
from shipmodel.files.log_mapping import Reading, mapping_of
from shipmodel.files.log_roles import ColumnReading
from shipmodel.files.table import RawTable
from shipmodel.jobs import Progress
from shipmodel.modes import Mode
from shipmodel.quantities import Quantity
from shipmodel.saved.fleet import name_key
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs import trial
from shipmodel.studies.logs.calibrate import Calibrated
from shipmodel.studies.logs.clean import Log, clean
from shipmodel.studies.logs.habits import latest_year
from shipmodel.studies.logs.merge import own_reports, undated_notices
from shipmodel.studies.logs.profile import fuel_mismatch, operating_profile
from shipmodel.studies.performance.assess import Performance, assess
from shipmodel.tables import Table
from shipmodel.tasks.logbook import Logbook

_MOST_STRETCHES = 20_000


class LogFile(NamedTuple):
    name: str
    content: Path | bytes
    reading: Reading
    names: tuple[str, ...] = ()  # of the ship that it is meant for, should it hold several

    def table(self) -> RawTable:
        content = self.content if isinstance(self.content, bytes) else self.content.read_bytes()
        return open_log(content, self.name, self.reading)

    def log(self) -> Log:
        return self.cleaned(read_log(self.table(), self.reading))

    def cleaned(self, raw: RawLog) -> Log:
        keys = {name_key(name) for name in self.names}
        hers = (name for name in raw.first("vessel").dropna().unique() if name_key(name) in keys)
        return clean(raw, self.reading.vessel or next(hers, ""))


class ReviewTask(NamedTuple):
    ship: Ship
    mode: Mode
    file: LogFile | None
    logbook: Logbook = Logbook()
    sea_trial: bool = False


@dataclass
class Review:
    """It is filled as far as the reports allow; `problem` says what stopped it."""

    mapping: dict[str, ColumnReading] = field(default_factory=dict)
    samples: dict[str, str] = field(default_factory=dict)
    totals: dict[str, Any] = field(default_factory=dict)
    flagged: dict[str, int] = field(default_factory=dict)
    stretches: Table | None = None
    notices: list[str] = field(default_factory=list)
    reports_in_file: int = 0  # that can join the logbook
    replaced: int = 0  # of the logbook's, by the file's
    performance: Performance | None = None  # of the logbook with the file
    trial: Calibrated | None = None
    profile: Table | None = None
    profile_doubt: str = ""
    problem: str = ""

    @property
    def calibrated(self) -> Calibrated | None:
        return self.performance.calibrated if self.performance else self.trial


def review(task: ReviewTask, progress: Progress) -> Review:
    result = Review()
    try:
        log = _read(task.file, result, progress) if task.file else None
        if log and (task.sea_trial or trial.is_sea_trial(log)):
            result.trial = trial.correct_to_trial(task.ship, log)
            return result
        if not log:
            log, _ = task.logbook.log()
        elif task.logbook.upload_ids or log.rows.time.notna().any():
            own, name = own_reports(log), log.file_name
            before = len(task.logbook.log()[0].rows) if task.logbook.upload_ids else 0
            log = replace(task.logbook.log(own)[0], fuel_columns=log.fuel_columns)
            log = log if before else replace(log, file_name=name)
            result.reports_in_file, result.replaced = len(own), before + len(own) - len(log.rows)
        found = assess(
            task.ship,
            task.mode,
            log,
            task.logbook.events,
            lambda share, words: progress(0.4 + 0.6 * share, words),
        )
        result.performance, result.problem = found, found.problem
        year = latest_year(log)
        result.profile = operating_profile(found.ship, year)
        result.profile_doubt = (
            fuel_mismatch(found.ship, result.profile, year) if found.calibrated else ""
        )
    except InputError as error:
        result.problem = str(error)
    return result


def _read(file: LogFile, result: Review, progress: Progress) -> Log:
    progress(0.05, "Reading the file")
    table = file.table()
    result.mapping = {
        heading: guess.meaning for heading, guess in mapping_of(table, file.reading).items()
    }
    result.samples = {
        heading: ""
        if meaning.role == "personal"
        else excerpt(
            " · ".join([text for cell in column if (text := cells.clean(cell))][:3]), 70
        ).strip("'")
        for (heading, meaning), column in zip(
            result.mapping.items(), table.cells[:50].T, strict=True
        )
    }
    progress(0.2, "Reading the columns")
    raw = read_log(table, file.reading)
    result.mapping, result.notices = raw.mapping, raw.notices
    del table
    progress(0.3, "Checking the rows")
    log = file.cleaned(raw)
    result.totals, result.flagged, result.stretches = (
        log.totals,
        log.flagged,
        flagged_stretches(log),
    )
    result.notices = [*log.fuel_in_words, *log.notices, *undated_notices(log)]
    return log


def flagged_stretches(log: Log) -> Table:
    """Neighbouring rows with the same fault make one line."""
    rows = pd.DataFrame({"fault": log.rows.fault, "row": log.rows.index}).sort_index()
    stretch = (rows.fault != rows.fault.shift()).cumsum()
    found = (
        rows[rows.fault != ""]
        .groupby(stretch)
        .agg(
            reason=("fault", "first"),
            first=("row", "min"),
            last=("row", "max"),
            rows=("row", "size"),
        )
    )
    columns = [
        Quantity("reason", "Reason"),
        Quantity("first", "From row", "", 0),
        Quantity("last", "To row", "", 0),
        Quantity("rows", "Rows", "", 0),
    ]
    title = "Flagged rows" + f", first {_MOST_STRETCHES:,}" * (len(found) > _MOST_STRETCHES)
    return Table(title, columns, found.head(_MOST_STRETCHES).to_dict("records"))
