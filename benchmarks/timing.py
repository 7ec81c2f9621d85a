"""What all benchmarks share."""

import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Result(NamedTuple):
    name: str
    value: float
    unit: str
    at_least: float = -math.inf
    at_most: float = math.inf

    @property
    def met(self) -> bool:
        return self.at_least <= self.value <= self.at_most

    def __str__(self) -> str:
        target = (
            f"at least {self.at_least:g}"
            if math.isfinite(self.at_least)
            else f"at most {self.at_most:g}"
        )
        verdict = "" if target.endswith("inf") else f"{target}: {'met' if self.met else 'MISSED'}"
        return f"{self.name:<68}{self.value:>9.4g} {self.unit:<8}{verdict}"


def best_s(
    work: Callable[[], object], repeats: int = 5, before: Callable[[], object] = lambda: None
) -> float:
    """The shortest of several runs, which is the least disturbed by other processes."""
    times = []
    for _ in range(repeats):
        before()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_memory_bytes() -> int:
    status = dict(line.split(":") for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) * 1024
