"""The model against FEEMS, and its memory."""

import json
import os
import resource
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import shipmodel
from benchmarks.timing import Result, best_s, peak_memory_bytes

_POINTS = 1_000_000
_ROUNDS = 5
_HERE = Path(__file__).parent
_CONTROLS = ("constant-revolution", "constant-pitch", "combinator")


def _speeds_kn(points: int) -> np.ndarray:
    return np.random.default_rng(0).uniform(5, 13.6, points)


def _feems_s(points: int, repeats: int) -> float:
    python = _HERE.parent / ".venv-feems/bin/python"
    output = subprocess.check_output(
        [python, _HERE / "feems_reference.py", str(points), str(repeats)]
    )
    return json.loads(output)["seconds"]


def _against_feems(cores: str, target: float) -> Iterator[Result]:
    ship, speed_kn = shipmodel.load_ship("tanker-13k"), _speeds_kn(_POINTS)
    # The two take turns, so that a busy spell of the machine hits both.
    rounds = [
        {"FEEMS": _feems_s(_POINTS, 2)}
        | {c: best_s(partial(shipmodel.evaluate, ship, speed_kn, control=c), 3) for c in _CONTROLS}
        for _ in range(_ROUNDS)
    ]
    seconds = {name: min(times[name] for times in rounds) for name in rounds[0]}
    for name, taken_s in seconds.items():
        yield Result(f"A million points on {cores}, {name}", _POINTS / taken_s / 1e6, "M/s")
    for control in _CONTROLS:
        lead = seconds["FEEMS"] / seconds[control]
        yield Result(f"Against FEEMS on {cores}, {control}", lead, "times", at_least=target)


def run() -> Iterator[Result]:
    yield from _against_feems("all cores", target=6)
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield from _against_feems("one core", target=4)
    finally:
        os.sched_setaffinity(0, cores)
    yield from _single_point()
    ratio = float(subprocess.check_output([sys.executable, "-m", __name__]))
    yield Result("Peak memory above idle, over the result's size", ratio, "times", at_most=2)


def _single_point() -> Iterator[Result]:
    ship = shipmodel.load_ship("tanker-13k")
    feems_s = min(_feems_s(1, 100) for _ in range(3))
    for control in _CONTROLS:
        ours_s = best_s(partial(shipmodel.evaluate, ship, 10, control=control), 1000)
        yield Result(
            f"FEEMS's time for one point over ours, {control}",
            feems_s / ours_s,
            "times",
            at_least=15,
        )


def _memory_ratio() -> float:
    ship, speed_kn = shipmodel.load_ship("tanker-13k"), _speeds_kn(_POINTS)
    shipmodel.evaluate(ship, 10)
    idle_bytes = int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()
    table = shipmodel.evaluate(ship, speed_kn, control="constant-pitch")
    return (peak_memory_bytes() - idle_bytes) / table.memory_usage().sum()


if __name__ == "__main__":
    print(_memory_ratio())
