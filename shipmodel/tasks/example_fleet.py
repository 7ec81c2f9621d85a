"""Generated reports for the example fleet. They give a ship's hull and last report, and no money."""

import datetime
from collections.abc import Iterable

from shipmodel.loader import builtin_ship
from shipmodel.reports.readers.mapping import Reading
from shipmodel.runtime import kept
from shipmodel.runtime.jobs import Progress
from shipmodel.saved.logbook import Logbook
from shipmodel.ships.measured import Excess
from shipmodel.studies.fleet.ship_line import ShipLine
from shipmodel.studies.performance.example import example_reports
from shipmodel.tasks.logbook import learnt_from
from shipmodel.tasks.review import LogFile

Hulls = dict[str, Excess | None]
# A fit takes seconds, so not every example gets reports.
_WITH_REPORTS = (
    "tanker-13k",
    "container-feeder",
    "large-container",
    "medium-bulker",
    "large-bulker",
)


def kept_hulls(last_day: datetime.date) -> Hulls:
    """Empty until they are fitted."""
    return kept.get("generated", last_day) or {}


def keep_hulls(hulls: Hulls, last_day: datetime.date) -> None:
    kept.put(hulls, "generated", last_day)


def fit_hulls(last_day: datetime.date, progress: Progress) -> Hulls:
    """To the same reports that the Performance page shows for these ships."""
    hulls = {}
    for done, name in enumerate(_WITH_REPORTS):
        progress(done / len(_WITH_REPORTS), "Reading the generated reports")
        ship = builtin_ship(name)
        text = example_reports(ship, last_day).to_csv(index=False, float_format="%.6g")
        reports = LogFile("generated.csv", text.encode(), Reading()).log()
        hulls[name] = learnt_from(ship, reports, Logbook()).ship(ship).hull_excess
    return hulls


def with_reports(
    lines: Iterable[ShipLine], hulls: Hulls, last_day: datetime.date
) -> list[ShipLine]:
    return [
        line._replace(
            excess=hulls.get(line.ship_id), last_report=f"{last_day}", has_generated_reports=True
        )
        if line.ship_id in _WITH_REPORTS
        else line
        for line in lines
    ]
