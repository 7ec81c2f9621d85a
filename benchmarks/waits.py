"""One user's longest waits, on this checkout and on the last release."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from unittest.mock import patch

from benchmarks import release
from benchmarks.clients import Client, View
from benchmarks.serving import BOTH, CHECKOUT, RELEASE, Version, dashboard, environment_in
from benchmarks.stored_fleet import SHIP, noon_reports, stored_fleet
from benchmarks.timing import Result

_SHIPS = 200


def _wait_s(client: Client, page: str, view: View) -> float:
    start = time.perf_counter()
    client.wait_for(page, view)
    return time.perf_counter() - start


def _business_case() -> Iterator[Result]:
    with ExitStack() as stack:
        urls = [stack.enter_context(dashboard(version))[0] for version in BOTH]
        clients = [
            stack.enter_context(closing(v.client(u))) for v, u in zip(BOTH, urls, strict=True)
        ]
        for ship in ("tanker-13k", "tanker-47k", "medium-bulker"):
            # The two take turns, and the first price, which also works out the ship, is left out.
            times_s = [
                [
                    _wait_s(
                        client, "business", {"ship": ship, "price_HFO": usd, "price_VLSFO": usd}
                    )
                    for client in clients
                ]
                for usd in range(480, 680, 25)
            ]
            before_s, now_s = map(statistics.median, zip(*times_s[1:], strict=True))
            yield Result(f"Business case at a new price, {ship}", now_s, "s")
            yield Result(
                f"That over the release's {before_s:.2f} s", now_s / before_s, "", at_most=0.2
            )


def _fleet_opened_s(version: Version, folder: str) -> float:
    with dashboard(version, folder) as (url, _), closing(version.client(url)) as client:
        return _wait_s(client, "fleet", {})


def _fleet() -> Iterator[Result]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        noon_reports(3 * 365).to_csv(file := Path(folder, "noon.csv"), index=False)
        script = Path(release.__file__).with_name("stored_fleet.py")
        command = [str(part) for part in (release.PYTHON, "-P", script, SHIP, file, _SHIPS)]
        subprocess.run(command, env=environment_in(folder), check=True)
        before_s = _fleet_opened_s(RELEASE, folder)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        with patch.dict(os.environ, SHIPMODEL_DATA=folder):
            stored_fleet(_SHIPS)
        first_s, again_s = (_fleet_opened_s(CHECKOUT, folder) for _ in range(2))
    yield Result(f"Fleet of {_SHIPS} ships with three years each, first opened", first_s, "s")
    yield Result(f"That over the release's {before_s:.0f} s", first_s / before_s, "", at_most=1 / 3)
    yield Result("The same after a restart", again_s, "s", at_most=2)


def run() -> Iterator[Result]:
    yield from _business_case()
    yield from _fleet()
