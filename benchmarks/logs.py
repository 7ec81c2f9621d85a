"""Reading and fitting a year of one-minute rows, through the command line."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import shipmodel
from benchmarks.timing import Result, peak_memory_bytes
from shipmodel.cli.main import main
from shipmodel.studies.logs.generate import generated_log

_YEAR_ROWS = 525_600
_SHIP = "medium-bulker"


def year_of_minutes(rows: int = _YEAR_ROWS) -> bytes:
    log = generated_log(shipmodel.load_ship(_SHIP), rows, 1 / 60)
    return log.to_csv(index=False, float_format="%.6g").encode()


def run() -> Iterator[Result]:
    seconds = {}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "log.csv"
        for rows in (_YEAR_ROWS // 4, _YEAR_ROWS):
            file.write_bytes(year_of_minutes(rows))
            start = time.perf_counter()
            output = subprocess.check_output([sys.executable, "-m", __name__, file])
            seconds[rows] = time.perf_counter() - start
    yield Result("A year of one-minute rows, read and fitted", seconds[_YEAR_ROWS], "s", at_most=20)
    yield Result("Its peak memory", int(output.split()[-1]) / 1e9, "GB", at_most=1.5)
    yield Result(
        "A year over a quarter",
        seconds[_YEAR_ROWS] / seconds[_YEAR_ROWS // 4],
        "times",
        at_most=4.8,
    )


if __name__ == "__main__":
    code = main(["calibrate", _SHIP, sys.argv[1]])
    print(peak_memory_bytes())
    sys.exit(code)
