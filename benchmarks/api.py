"""The figures of 200 ships with three years of reports each, as other programs fetch them."""

import os
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from unittest.mock import patch

import pandas as pd

import app
import shipmodel
from benchmarks.timing import Result
from shipmodel.files import store
from shipmodel.reports.readers.mapping import Reading
from shipmodel.saved import fleet
from shipmodel.saved import logbook as stored
from shipmodel.studies.logs.generate import generated_log
from shipmodel.tasks import logbook
from shipmodel.tasks.review import LogFile

_SHIPS, _FEW_SHIPS, _DAYS = 200, 50, 3 * 365


def _saved_fleet() -> list[str]:
    """One ship is fitted. The others get her reports and her fit, but share no cache with her."""
    ship = shipmodel.load_ship("medium-bulker")
    rows = generated_log(ship, _DAYS)
    days = pd.to_datetime(rows[rows.columns[0]])
    rows[rows.columns[0]] = days - (days.max().normalize() - pd.Timestamp("2026-06-30"))
    ids = [fleet.save_ship(ship.document | {"name": f"Ship {n}"}) for n in range(_SHIPS)]
    file = LogFile("noon.csv", rows.to_csv(index=False).encode(), Reading()).log()
    draft = logbook.upload_draft(logbook.Seen.of(ids[0]), file)
    with store.transaction():
        for ship_id in ids:
            stored.add(ship_id, stored.Change(ship_id, stored.UPLOAD), draft.entries, draft.times)
            fleet.save_learnt(ship_id, draft.learnt)
    return ids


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
        ids = _saved_fleet()
        yield Result("The months of 200 ships, each with new reports", _cpu_s("months.csv"), "s")
        for address in ("ships.csv", "months.csv", "reports.csv", "reports"):
            yield Result(f"Then /api/v1/{address}", _cpu_s(address), "s")
        growth = _peak_bytes(ids) / _peak_bytes(ids[:_FEW_SHIPS])
        yield Result(
            "Peak memory for the reports of 200 ships over 50", growth, "times", at_most=1.5
        )
