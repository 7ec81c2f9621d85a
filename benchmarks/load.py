"""Many users on loopback, on this checkout and on the last release."""

import http.client
import math
import random
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import shipmodel
from benchmarks.clients import View
from benchmarks.serving import BOTH, CHECKOUT, Version, dashboard
from benchmarks.timing import Result
from shipmodel.studies.logs.generate import generated_log

_USERS, _WARMING_S, _MEASURED_S = 100, 30, 40
_THINKING_S = (0.5, 2.5)
_ALL_PAGES = (
    *["compare"] * 8,
    *("best-mode", "voyage", "loading", "business", "fleet", "performance", "prices", "ships"),
)
_BY_PRICE = ("voyage", "business", "prices")
_GOOD_MS, _MORE_USERS, _STEP_S = 300, 20, 12


class _Update(NamedTuple):
    page: str
    began_at: float
    ms: float  # NaN for an error


class _Run(NamedTuple):
    updates: pd.DataFrame  # after warming up
    errors: int  # in the whole run
    calibrations: int
    memory_mb: list[float]  # in the middle of the measured time, and at its end

    @property
    def slow_ms(self) -> float:
        return float(self.updates.ms.quantile(0.95))


def _user(version: Version, url: str, page: str, seed: str, end: float) -> list[_Update]:
    """Each user keeps to one page and moves a control."""
    chance, updates = random.Random(seed), []
    view: View = {"ship": chance.choice(["tanker-13k", "tanker-47k"])}
    with closing(version.client(url)) as client:
        while time.monotonic() + (pause_s := chance.uniform(*_THINKING_S)) < end:
            time.sleep(pause_s)
            if page == "compare":
                view["tab"] = chance.choice(client.compare_tabs)
            if page in _BY_PRICE:
                view["price_HFO"] = chance.randrange(400, 700)
            else:
                view["speed"] = round(chance.uniform(8, 13), 2)  # finer than the slider
            start = time.monotonic()
            try:
                client.update(page, view)
                updates.append(_Update(page, start, 1000 * (time.monotonic() - start)))
            except (OSError, http.client.HTTPException):
                updates.append(_Update(page, start, math.nan))
                client.close()
    return updates


def _calibrations(version: Version, url: str, log: bytes, end: float) -> int:
    """How many finish. Each upload is a new job."""
    finished = 0
    with closing(version.client(url)) as client:
        while log and time.monotonic() < end:
            client.wait_for("performance", {"log": client.upload(log)}, end)
            finished += time.monotonic() < end
    return finished


def _workers_mb(master: int) -> float:
    """Their resident memory, without that of jobs."""
    total_kb = 0
    for status in Path("/proc").glob("[0-9]*/status"):
        try:
            fields = dict(line.split(":", 1) for line in status.read_text().splitlines())
        except OSError:
            continue
        total_kb += int(fields["VmRSS"].split()[0]) if int(fields["PPid"]) == master else 0
    return total_kb / 1000


def _load(
    version: Version,
    server: tuple[str, int],
    pages: Sequence[str],
    users: int = _USERS,
    seconds: tuple[float, float] = (_WARMING_S, _MEASURED_S),
    log: bytes = b"",
) -> _Run:
    url, master = server
    warm_at = time.monotonic() + seconds[0]
    end = warm_at + seconds[1]
    with ThreadPoolExecutor(users + 1) as pool:
        each = [
            pool.submit(_user, version, url, pages[number % len(pages)], f"{users} {number}", end)
            for number in range(users)
        ]
        calibrations, memory_mb = pool.submit(_calibrations, version, url, log, end), []
        for at in ((warm_at + end) / 2, end):
            time.sleep(max(at - time.monotonic(), 0))
            memory_mb.append(_workers_mb(master))
        updates = pd.DataFrame([update for user in each for update in user.result()])
    errors = int(updates.ms.isna().sum())
    return _Run(updates[updates.began_at >= warm_at], errors, calibrations.result(), memory_mb)


def _against_release(name: str, runs: Sequence[_Run]) -> Iterator[Result]:
    for version, own in zip(BOTH, runs, strict=True):
        yield Result(
            f"{name}, {version.name}: updates a second", len(own.updates) / _MEASURED_S, ""
        )
        yield Result(f"{name}, {version.name}: 95th percentile", own.slow_ms, "ms")
    before, now = runs
    yield Result(f"{name}: that over the release's", now.slow_ms / before.slow_ms, "", at_most=0.25)
    yield Result(f"{name}: errors", now.errors, "", at_most=0)


def _on_compare() -> Iterator[Result]:
    runs, held = [], 0
    for version in BOTH:
        with dashboard(version) as server:
            runs.append(_load(version, server, ["compare"]))
            while version == CHECKOUT:
                more = _load(version, server, ["compare"], held + _MORE_USERS, (3, _STEP_S))
                if not more.slow_ms <= _GOOD_MS:
                    break
                held += _MORE_USERS
    yield from _against_release(f"{_USERS} users on Compare", runs)
    yield Result(f"Users on Compare with a 95th percentile within {_GOOD_MS} ms", held, "")


def _on_all_pages() -> Iterator[Result]:
    log = generated_log(shipmodel.load_ship("tanker-13k"), 1500).to_csv(index=False).encode()
    runs, name = [], f"{_USERS} users on all pages"
    for version in BOTH:
        with dashboard(version) as server, closing(version.client(server[0])) as client:
            for page in dict.fromkeys(_ALL_PAGES):  # so that the examples' jobs are done
                client.wait_for(page, {})
            runs.append(_load(version, server, _ALL_PAGES, log=log))
    yield from _against_release(name, runs)
    now = runs[-1]
    for page, slow_ms in now.updates.groupby("page").ms.quantile(0.95).items():
        yield Result(f"{name}: 95th percentile on {page}", slow_ms, "ms")
    yield Result(f"{name}: calibrations finished meanwhile", now.calibrations, "", at_least=1)
    yield Result(f"{name}: memory of the workers", now.memory_mb[1], "MB")
    growth_pct = 100 * (now.memory_mb[1] / now.memory_mb[0] - 1)
    yield Result(f"{name}: its growth in the last 20 s", growth_pct, "%", at_most=5)


def run() -> Iterator[Result]:
    yield from _on_compare()
    yield from _on_all_pages()
