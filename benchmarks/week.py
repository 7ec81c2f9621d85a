"""This week for a fleet with three years of reports in each logbook."""

import os
import tempfile
from collections.abc import Iterator
from unittest.mock import patch

from benchmarks.pages import update
from benchmarks.stored_fleet import stored_fleet
from benchmarks.timing import Result, best_s
from shipmodel.tasks import week

_MANY, _FEW = 200, 50


def _times_s(ships: int) -> tuple[float, float]:
    """Working it out, and opening it. Every ship is overdue, so that the page is full."""
    with tempfile.TemporaryDirectory() as data, patch.dict(os.environ, SHIPMODEL_DATA=data):
        stored_fleet(ships, later_days=10)
        worked_out_s = best_s(lambda: week.work_out_all(week.watched()), 1)
        return worked_out_s, best_s(lambda: update("week", {}), 3)


def run() -> Iterator[Result]:
    few_s, many_s = _times_s(_FEW), _times_s(_MANY)
    yield Result(f"This week worked out for {_MANY} ships, in the background", many_s[0], "s")
    yield Result(f"The same, over {_FEW} ships", many_s[0] / few_s[0], "times", at_most=4.8)
    yield Result(f"This week opened for {_MANY} ships", many_s[1], "s", at_most=1)
    yield Result(f"The same, over {_FEW} ships", many_s[1] / few_s[1], "times", at_most=4.8)
