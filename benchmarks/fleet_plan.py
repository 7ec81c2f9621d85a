"""Fleet plan with 50 ships, each with three quotes: working it out, and a new limit on capital."""

import os
import tempfile
import time
from collections.abc import Iterator
from unittest.mock import patch

import numpy as np

from benchmarks.fleet import fleet_list
from benchmarks.timing import Result
from callbacks.fleet_plan import PAGE
from callbacks.updates import as_json
from shipmodel.runtime import jobs
from shipmodel.saved import prices
from shipmodel.tasks import fleet, fleet_import, fleet_plan

_SHIPS = 50
_ENTERED = {
    "price_VLSFO": 560,
    "price_MGO": 800,
    "coating_pct": 4,
    "coating_years": 5,
    "fins_pct": 2,
}
_QUOTES_USD = {"invest_coating": 150e3, "invest_fins": 90e3, "invest_whr": 900e3}


def _save_fleet() -> None:
    fleet_import.save(fleet_import.preview(fleet_list(_SHIPS), "fleet.csv", jobs.no_progress))
    random = np.random.default_rng(0)
    for ship in fleet.members({}):
        quotes = {
            key: round(usd * random.uniform(0.7, 1.3), -3) for key, usd in _QUOTES_USD.items()
        }
        versions = {owner: prices.sheet(owner).version for owner in (prices.COMPANY, ship.ship_id)}
        prices.save(ship.ship_id, _ENTERED | quotes, versions)


def _answer_s(**raw: object) -> float:
    start = time.perf_counter()
    view = PAGE.checked_view({"tab": "invest", **raw})
    as_json([PAGE.headline(view), PAGE.detail(view)])
    return time.perf_counter() - start


def run() -> Iterator[Result]:
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        patch.dict(os.environ, SHIPMODEL_DATA=folder),
    ):
        _save_fleet()
        ships = fleet.members(prices.sheet(prices.COMPANY).entries)
        fleet.survey_all(ships, jobs.no_progress)
        start = time.perf_counter()
        fleet_plan.work_out(fleet_plan.for_year(ships, PAGE.view({})["year"]), jobs.no_progress)
        year_s, plan_s = time.perf_counter() - start, _answer_s(capital=4e6)
        yield Result(
            "A plan for 50 ships that Fleet has worked out", year_s + plan_s, "s", at_most=10
        )
        yield Result(
            "The same once they are worked out for the plan's year", plan_s, "s", at_most=10
        )
        slowest_s = max(_answer_s(capital=usd) for usd in (1e6, 2.5e6, 6e6, 9e6))
        yield Result("A new limit on capital, the slowest of four", slowest_s, "s", at_most=1)
