"""A morning's reports of a fleet with three years in each logbook, by command and by folder."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from unittest.mock import patch

import pandas as pd

from benchmarks.stored_fleet import stored_fleet
from benchmarks.timing import Result
from shipmodel.saved import arrivals

_MANY, _FEW = 200, 50
_GIVE_UP_S = 600
Files = dict[str, pd.DataFrame]


def _write(files: Files, folder: Path) -> list[Path]:
    for name, rows in files.items():
        rows.to_csv(folder / name, index=False)
    return [folder / name for name in files]


def _by_command_s(files: Files, folder: Path) -> float:
    command = [sys.executable, "-m", "shipmodel", "import", *map(str, _write(files, folder))]
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def _by_folder_s(files: Files, folder: Path) -> float:
    with subprocess.Popen(
        [sys.executable, "-m", "shipmodel.tasks.watcher"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"SHIPMODEL_INBOX": str(folder)},
    ) as watcher:
        assert watcher.stdout
        watcher.stdout.readline()
        start = time.perf_counter()
        _write(files, folder)
        while not _added(files) and time.perf_counter() - start < _GIVE_UP_S:
            time.sleep(0.25)
        return time.perf_counter() - start


def _added(files: Files) -> int:
    """Nothing until every file is in."""
    found = [each for each in arrivals.latest(len(files)) if each.file_name in files]
    return (
        sum(line.added for each in found for line in each.lines) if len(found) == len(files) else 0
    )


def _mornings_s(ships: int) -> dict[str, float]:
    ways: dict[str, Callable[[Files, Path], float]] = {
        "command": _by_command_s,
        "folder": _by_folder_s,
    }
    times_s: dict[str, float] = {}
    with tempfile.TemporaryDirectory() as data, patch.dict(os.environ, SHIPMODEL_DATA=data):
        names, later = stored_fleet(ships, later_days=4)
        days = (later[day : day + 1] for day in range(len(later)))
        for way, timed_s in ways.items():
            for form in ("a file each", "one file"):
                report, mark = next(days), len(times_s)
                files = {
                    f"{mark} {name}.csv": report.assign(Vessel=name) for name in names.values()
                }
                if form == "one file":
                    files = {f"{mark} fleet.csv": pd.concat(files.values())}
                with tempfile.TemporaryDirectory() as folder:
                    times_s[f"{form}, by {way}"] = timed_s(files, Path(folder))
                assert _added(files) == ships
    return times_s


def run() -> Iterator[Result]:
    few, many = _mornings_s(_FEW), _mornings_s(_MANY)
    for case, many_s in many.items():
        yield Result(f"A morning's reports of {_MANY} ships, {case}", many_s, "s", at_most=60)
        yield Result(f"The same, over {_FEW} ships", many_s / few[case], "times", at_most=4.8)
