"""What signing in adds to a slider's update, and the list of changes after three years."""

import json
import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from unittest.mock import patch

import pandas as pd

from app import server
from benchmarks import calls
from benchmarks.timing import Result, best_s
from shipmodel.files import store, users
from shipmodel.saved import logbook

_ROUNDS, _USERS = 100, 50
_SHIPS, _DAYS = 200, 1095
_MARGINS_PCT = count(10, 0.05)
_SIGNED_IN = ("viewer 0", "a password")


def _answer(page: str, view: dict[str, float]) -> None:
    response = server.test_client().post(calls.PATH, json=calls.asked(page, view), auth=_SIGNED_IN)
    if response.status_code != 200 or "message error" in response.text:
        raise RuntimeError(f"{page} failed: {response.text[:300]}")


def _update_s(folder: Path) -> float:
    os.environ["SHIPMODEL_DATA"] = str(folder)
    start_s = time.process_time()
    _answer("compare", {"speed": 10.3, "sea_margin": next(_MARGINS_PCT)})
    return time.process_time() - start_s


def _list_daily_uploads() -> None:
    change = logbook.Change("", logbook.UPLOAD, report_count=1)
    records = [logbook.record_of(f"ship-{n:08x}", change, pd.DataFrame()) for n in range(_SHIPS)]
    with store.transaction():
        for number in range(_SHIPS * _DAYS):
            store.save(logbook.KIND, "noon.csv", records[number % _SHIPS], f"{number:016x}")


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as name, patch.dict(os.environ):
        folders = Path(name, "without users"), Path(name, "with users")
        for folder in folders:
            os.environ["SHIPMODEL_DATA"] = str(folder)
            store.save("prices", "company", json.dumps({}), "company")
        for number in range(_USERS):
            users.add(f"viewer {number}", users.VIEWER, _SIGNED_IN[1])
        # The two take turns, so that a busy spell of the machine hits both.
        rounds = [[*map(_update_s, folders)] for _ in range(_ROUNDS)]
        ratio = statistics.median(with_s / without_s for without_s, with_s in rounds)
        yield Result(
            "Compare update's CPU time, signed in over no users", ratio, "times", at_most=1.1
        )
        _list_daily_uploads()
        taken_s = best_s(lambda: _answer("changes", {}), 3)
        yield Result(f"Changes, with {_SHIPS * _DAYS:,} uploads", taken_s, "s", at_most=1)
