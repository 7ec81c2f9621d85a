"""Twenty users on loopback for a minute, while one more calibrates a log again and again."""

import http.client
import json
import random
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import shipmodel
from benchmarks.serving import served
from benchmarks.timing import Result
from layouts.compare import TABS
from shipmodel.studies.logs.generate import generated_log

_USERS, _SECONDS = 20, 60
_THINKING_S = (0.5, 2.5)
_BOUNDARY = "shipmodel-benchmark"


def _post(url: str, path: str, body: bytes, kind: str) -> str:
    connection = http.client.HTTPConnection(url.removeprefix("http://"), timeout=30)
    try:
        connection.request("POST", path, body, {"Content-Type": kind, "X-Shipmodel": "1"})
        response = connection.getresponse()
        text = response.read().decode()
    finally:
        connection.close()
    if response.status != 200 or "There is no answer" in text or "error of its own" in text:
        raise OSError(f"status {response.status}: {text[:200]}")
    return text


def _ask(url: str, page: str, stage: str, view: dict[str, Any]) -> str:
    body = json.dumps({"page": page, "stage": stage, "view": view}).encode()
    return _post(url, "/answer", body, "application/json")


def _user(url: str, number: int, end: float) -> list[float]:
    """Seconds for each request; NaN for an error. Each user keeps to one page and moves a control."""
    chance, taken_s = random.Random(number), []
    page = ("compare", "compare", "compare", "compare", "compare", "compare", "best-mode", "voyage", "loading", "business")[number % 10]  # fmt: skip
    view: dict[str, Any] = {"ship": chance.choice(["tanker-13k", "tanker-47k"])}
    while time.monotonic() < end:
        time.sleep(chance.uniform(*_THINKING_S))
        if page == "compare":
            view["tab"] = chance.choice(list(TABS))
        if page in ("voyage", "business"):
            view["price_HFO"] = chance.randrange(400, 700)
        else:
            view["speed"] = round(chance.uniform(8, 13), 2)
        for stage in ("headline", "detail", "advice")[: 2 + (page == "compare")]:
            start = time.perf_counter()
            try:
                _ask(url, page, stage, view)
                taken_s.append(time.perf_counter() - start)
            except (OSError, http.client.HTTPException):
                taken_s.append(np.nan)
    return taken_s


def _calibrations(url: str, log: bytes, end: float) -> int:
    """How many finish. Each upload is a new job."""
    asked = json.dumps({"page": "performance", "action": "upload", "view": {}})
    part = f'--{_BOUNDARY}\r\nContent-Disposition: form-data; name="{{}}\r\n\r\n'
    head = part.format('request"') + asked + "\r\n" + part.format('file"; filename="log.csv"')
    form = head.encode() + log + f"\r\n--{_BOUNDARY}--\r\n".encode()
    finished = 0
    while time.monotonic() < end:
        reply = _post(url, "/action", form, f"multipart/form-data; boundary={_BOUNDARY}")
        view = {"log": json.loads(reply)["view"]["log"]}
        while time.monotonic() < end and '"pending":"job"' in _ask(
            url, "performance", "headline", view
        ):
            time.sleep(0.3)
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


def run() -> Iterator[Result]:
    log = generated_log(shipmodel.load_ship("tanker-13k"), 1500).to_csv(index=False).encode()
    with served("app:server") as (url, master), ThreadPoolExecutor(_USERS + 1) as pool:
        end = time.monotonic() + _SECONDS
        users = [pool.submit(_user, url, number, end) for number in range(_USERS)]
        calibrations = pool.submit(_calibrations, url, log, end)
        memory_mb = []
        for _ in range(3):
            time.sleep(_SECONDS / 3)
            memory_mb.append(_workers_mb(master))
        taken_s = np.concatenate([user.result() for user in users])
        yield Result("Calibrations finished meanwhile", calibrations.result(), "", at_least=1)
    yield Result("Requests by 20 users in a minute", taken_s.size, "")
    yield Result("Errors", int(np.isnan(taken_s).sum()), "", at_most=0)
    yield Result("Median", 1000 * float(np.nanmedian(taken_s)), "ms")
    yield Result("95th percentile", 1000 * float(np.nanpercentile(taken_s, 95)), "ms", at_most=300)
    yield Result("Memory of the workers at the end", memory_mb[2], "MB")
    yield Result(
        "Its growth in the last 20 s", 100 * (memory_mb[2] / memory_mb[1] - 1), "%", at_most=5
    )
