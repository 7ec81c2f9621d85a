"""Adding a month of noon reports to a logbook in the store, with the new fit."""

import os
import tempfile
from collections.abc import Iterator
from unittest.mock import patch

import shipmodel
from benchmarks.timing import Result, best_s
from shipmodel.files.log_mapping import Reading
from shipmodel.saved import fleet
from shipmodel.studies.logs.generate import generated_log
from shipmodel.studies.logs.merge import own_reports
from shipmodel.tasks import logbook
from shipmodel.tasks.review import LogFile

_MONTH_DAYS = 30


def _add_a_month_s(years: float) -> float:
    ship = shipmodel.load_ship("medium-bulker")
    reports = generated_log(ship, round(365 * years) + _MONTH_DAYS)
    ship_id = fleet.save_ship(ship.document)

    def add(days: slice) -> None:
        file = LogFile("noon.csv", reports[days].to_csv(index=False).encode(), Reading())
        logbook.add_reports(ship_id, file.name, own_reports(file.log()))

    add(slice(-_MONTH_DAYS))
    return best_s(lambda: add(slice(-_MONTH_DAYS, None)), 2)


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, SHIPMODEL_DATA=folder):
        ten_s, quarter_s = _add_a_month_s(10), _add_a_month_s(2.5)
    yield Result("A month added to ten years of noon reports, and fitted", ten_s, "s", at_most=5)
    yield Result("Ten years over two and a half", ten_s / quarter_s, "times", at_most=4.8)
