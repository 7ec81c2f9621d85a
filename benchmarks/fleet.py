"""The Fleet page with 200 ships: opening it, and ranking it at a new price."""

import os
import tempfile
import time
from collections.abc import Iterator
from unittest.mock import patch

import numpy as np

from benchmarks.timing import Result, best_s
from callbacks.fleet import PAGE
from callbacks.page import ProvisionalError
from callbacks.updates import as_json
from shipmodel.runtime import jobs
from shipmodel.tasks import fleet, fleet_import

_SHIPS, _FEW_SHIPS = 200, 50
_HEADINGS = "Vessel,Type,DWT,LBP,Breadth,Draft,MCR,FPP or CPP"
_KINDS = (
    ("Bulk carrier", 58000, 185.6, 32.26, 12.8, 8400, "FPP"),
    ("Tanker", 13000, 120.4, 20.4, 8.7, 4440, "CPP"),
    ("Tanker", 50000, 174, 32.2, 13.3, 8900, "FPP"),
    ("Container ship", 13700, 142, 23.4, 8.6, 9000, "CPP"),
)


def fleet_list(count: int) -> bytes:
    """No two ships are the same, so none is served from another's cache."""
    rows = [_HEADINGS]
    for number, scale in enumerate(np.linspace(0.9, 1.1, count)):
        kind, deadweight_t, length_m, beam_m, draught_m, power_kw, pitch = _KINDS[number % 4]
        sizes = (
            deadweight_t * scale**3,
            length_m * scale,
            beam_m * scale,
            draught_m * scale,
            power_kw * scale**2,
        )
        rows.append(",".join([f"Ship {number}", kind, *(f"{size:.2f}" for size in sizes), pitch]))
    return "\n".join(rows).encode()


def _answer(**raw: str) -> None:
    view = PAGE.checked_view(raw)
    as_json([PAGE.headline(view), PAGE.detail(view)])


def _ranked_at_a_new_price() -> None:
    """Up to the first ranking at that price. The job that checks each ship's modes runs meanwhile."""
    try:
        _answer(price_VLSFO="640")
    except ProvisionalError as first:
        as_json([first.headline, first.detail])


def _times_s(count: int) -> tuple[float, float, float]:
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        patch.dict(os.environ, SHIPMODEL_DATA=folder),
    ):
        fleet_import.save(fleet_import.preview(fleet_list(count), "fleet.csv", jobs.no_progress))
        start = time.perf_counter()
        fleet.survey_all(fleet.members({}), jobs.no_progress)
        survey_s = time.perf_counter() - start
        return survey_s, best_s(_answer, 3), best_s(_ranked_at_a_new_price, 1)


def run() -> Iterator[Result]:
    few_survey_s, _, few_price_s = _times_s(_FEW_SHIPS)
    survey_s, open_s, price_s = _times_s(_SHIPS)
    yield Result("A fleet of 200 ships, worked out for the first time", survey_s, "s")
    yield Result("The same, opened once it is worked out", open_s, "s", at_most=1)
    yield Result("The same, ranked at a new fuel price", price_s, "s", at_most=5)
    yield Result("Working out 200 ships over 50", survey_s / few_survey_s, "times", at_most=4.8)
    yield Result("Ranking 200 ships over 50", price_s / few_price_s, "times", at_most=4.8)
