"""What the range of a saving costs: once for a new ship, and then in each update of Compare."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import nullcontext
from functools import partial
from itertools import count
from unittest import mock

from benchmarks.pages import update
from benchmarks.timing import Result, best_s
from shipmodel.advice.doubt import savings
from shipmodel.loader import ship_from_document
from shipmodel.runtime.cache import forget_answers
from shipmodel.saved import fleet
from shipmodel.validate.savings import BALDI_AS_LISTED

_ROUNDS = 30


def _update_s(ship_id: str, has_ranges: bool, margin_pct: float) -> float:
    """Without its tables every mode is taken as described, and no plausible ship is solved."""
    without = mock.patch.object(savings, "_is_as_today", return_value=True)
    view = {"ship": ship_id, "speed": 11, "sea_margin": margin_pct}
    with nullcontext() if has_ranges else without:
        return best_s(partial(update, "compare", view), 1)


def run() -> Iterator[Result]:
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.dict(os.environ, SHIPMODEL_DATA=folder),
    ):
        ship_id = fleet.save_ship(ship_from_document(BALDI_AS_LISTED).document)
        margins_pct = count(10, 0.25)  # a new one each time, so that no answer is cached
        _update_s(ship_id, False, next(margins_pct))
        first_s = []
        for has_ranges in (False, True):
            forget_answers()
            first_s.append(_update_s(ship_id, has_ranges, next(margins_pct)))
        yield Result(
            "A new ship's ranges, for all of Compare", first_s[1] - first_s[0], "s", at_most=1
        )
        rounds = [
            [_update_s(ship_id, has, next(margins_pct)) for has in (False, True)]
            for _ in range(_ROUNDS)
        ]
        without_s, with_s = map(min, zip(*rounds, strict=True))
        yield Result(
            "Time that the ranges add to an update of Compare",
            100 * (with_s / without_s - 1),
            "%",
            at_most=20,
        )
