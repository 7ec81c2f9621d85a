"""The figures of 200 ships with three years of reports each, as other programs fetch them."""

import os
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from unittest.mock import patch

import app
from benchmarks.stored_fleet import stored_fleet
from benchmarks.timing import Result

_SHIPS, _FEW_SHIPS = 200, 50


def _cpu_s(address: str) -> float:
    start = time.process_time()
    answer = app.server.test_client().get(f"/api/v1/{address}", headers={"Accept-Encoding": "gzip"})
    assert answer.status_code == 200
    assert sum(map(len, answer.iter_encoded()))
    return time.process_time() - start


def _peak_bytes(ids: list[str]) -> int:
    tracemalloc.start()
    _cpu_s(f"reports?ship_id={','.join(ids)}")
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak_bytes


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, SHIPMODEL_DATA=folder):
        ids = list(stored_fleet(_SHIPS).names)
        yield Result("The months of 200 ships, each with new reports", _cpu_s("months.csv"), "s")
        for address in ("ships.csv", "months.csv", "reports.csv", "reports"):
            yield Result(f"Then /api/v1/{address}", _cpu_s(address), "s")
        growth = _peak_bytes(ids) / _peak_bytes(ids[:_FEW_SHIPS])
        yield Result(
            "Peak memory for the reports of 200 ships over 50", growth, "times", at_most=1.5
        )
