"""Reading and fitting a year of one-minute rows, through the command line, here and in the last release."""

import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import shipmodel
from benchmarks.serving import BOTH, CHECKOUT, Version, environment_in
from benchmarks.timing import Result
from shipmodel.studies.logs.generate import generated_log

_YEAR_ROWS = 525_600
_SHIP = "medium-bulker"
_COMMAND_AND_ITS_MEMORY = """
import sys
from shipmodel.cli.main import main
code = main(sys.argv[1:])
print(*(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
sys.exit(code)
"""


def year_of_minutes(rows: int = _YEAR_ROWS) -> bytes:
    log = generated_log(shipmodel.load_ship(_SHIP), rows, 1 / 60)
    return log.to_csv(index=False, float_format="%.6g").encode()


def _seconds_and_gb(version: Version, file: Path) -> tuple[float, float]:
    command = [
        str(version.python),
        "-P",
        "-c",
        _COMMAND_AND_ITS_MEMORY,
        "calibrate",
        _SHIP,
        str(file),
    ]
    start = time.perf_counter()
    output = subprocess.check_output(command, env=environment_in(str(file.parent)))
    return time.perf_counter() - start, int(output.split()[-1]) * 1024 / 1e9


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder) / "log.csv").write_bytes(year_of_minutes(_YEAR_ROWS // 4))
        quarter_s, _ = _seconds_and_gb(CHECKOUT, file)
        file.write_bytes(year_of_minutes())
        rounds = [[_seconds_and_gb(version, file) for version in BOTH] for _ in range(2)]
    (before_s, _), (now_s, peak_gb) = map(min, zip(*rounds, strict=True))
    yield Result("A year of one-minute rows, read and fitted", now_s, "s", at_most=20)
    yield Result(f"That over the release's {before_s:.1f} s", now_s / before_s, "", at_most=1)
    yield Result("Its peak memory", peak_gb, "GB", at_most=0.8)
    yield Result("A year over a quarter", now_s / quarter_s, "times", at_most=4.8)
