"""Time on the server for a page's update, with nothing cached."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from app import server
from benchmarks.timing import Result, best_s
from layouts.compare import TABS
from shipmodel.studies.cache import forget_answers


def _update(page: str, view: dict[str, Any]) -> None:
    for stage in ("headline", "detail", "advice"):
        response = server.test_client().post(
            "/answer", json={"page": page, "stage": stage, "view": view}
        )
        if response.status_code != 200 or "message error" in response.text:
            raise RuntimeError(f"{page} failed: {response.text[:300]}")


def run() -> Iterator[Result]:
    for tab in TABS:
        taken_s = best_s(
            partial(_update, "compare", {"speed": 10.3, "tab": tab}), 9, forget_answers
        )
        yield Result(f"Uncached Compare update, tab {tab}", 1000 * taken_s, "ms", at_most=50)
