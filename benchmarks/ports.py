"""Voyage for a pair of ports that was not asked for before."""

import sys
from collections.abc import Iterator
from functools import partial

from benchmarks.pages import update
from benchmarks.timing import Result, best_s

_PAIRS = (
    ("Rotterdam", "Gothenburg"),
    ("Houston", "Antwerp"),
    ("Singapore", "Rotterdam"),
    ("Yokohama", "Los Angeles"),
    ("Santos", "Shanghai"),
)


def run() -> Iterator[Result]:
    update("voyage", {})
    is_loaded = "searoute" in sys.modules
    yield Result("The routing is loaded before a port is entered", is_loaded, "", at_most=0)
    first_s, *others_s = (
        best_s(partial(update, "voyage", {"from": start, "to": end}), 1)
        for start, end in (("Oslo", "Hamburg"), *_PAIRS)
    )
    yield Result("The first pair of ports, with the routing to load", first_s, "s")
    yield Result(
        f"The slowest of {len(_PAIRS)} new pairs after it", max(others_s), "s", at_most=0.5
    )
