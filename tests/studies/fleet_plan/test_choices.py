"""The choice of measures and of FuelEU's routes, against brute force and sums by hand."""

import math
from itertools import product

import numpy as np
import pytest

from shipmodel.ledger.biofuel import Swap
from shipmodel.studies.fleet_plan.capital import Bid, best_bids, earnings_by_capital
from shipmodel.studies.fleet_plan.routes import Position, Supply, routes

B100 = Swap("B100", "VLSFO", 0.9, 2.5, 800, 250)


def random_bids(random):
    return [
        Bid(ship, 1e4 * random.integers(0, 300), random.uniform(-2e5, 2e6))
        for ship in range(random.integers(1, 6))
        for _ in range(random.integers(0, 4))
    ]


@pytest.mark.parametrize("seed", range(40))
def test_the_choice_under_a_limit_equals_brute_force(seed):
    random = np.random.default_rng(seed)
    bids, capital_usd = random_bids(random), 1e4 * random.integers(0, 600)
    by_ship = [[Bid(ship, 0, 0), *(b for b in bids if b.ship == ship)] for ship in range(5)]
    best_usd = max(
        sum(bid.npv_usd for bid in taken)
        for taken in product(*by_ship)
        if sum(bid.investment_usd for bid in taken) <= capital_usd
    )
    taken = [bids[at] for at in best_bids(bids, capital_usd)]
    assert sum(bid.npv_usd for bid in taken) == pytest.approx(best_usd)
    assert sum(bid.investment_usd for bid in taken) <= capital_usd
    assert len({bid.ship for bid in taken}) == len(taken)


def test_a_dollar_short_is_short():
    bids = [Bid(0, 9e6, 5e6), Bid(1, 7e6, 4e6)]
    assert [best_bids(bids, usd) for usd in (16e6, 16e6 - 1, 9e6 - 1, 0)] == [[0, 1], [0], [1], []]


def test_more_capital_never_earns_less():
    bids = tuple(random_bids(np.random.default_rng(7)))
    _, earned_usd = np.transpose(earnings_by_capital(bids))
    assert earned_usd[0] == 0
    assert (np.diff(earned_usd) > 0).all()
    assert earned_usd[-1] == pytest.approx(
        sum(bids[at].npv_usd for at in best_bids(bids, math.inf))
    )


def test_a_fleet_that_adds_up_pays_nothing_and_banks_the_rest():
    found = routes(tuple(Position("", t, 700) for t in (200, -30, -50, 10, -100)), 230)
    assert found["penalty"].cost_usd == pytest.approx(180 * 700)
    assert found["penalty"].banked_t == pytest.approx(210)
    for key in ("own-pool", "pool", "biofuel", "cheapest"):
        assert (found[key].cost_usd, found[key].banked_t) == pytest.approx((0, 30))


def test_a_ship_joins_the_own_pool_whole_or_not_at_all():
    found = routes(tuple(Position("", t, 700) for t in (100, -60, -70)), 230)
    assert found["own-pool"].cost_usd == pytest.approx(60 * 700)
    assert found["own-pool"].banked_t == pytest.approx(30)
    assert found["pool"].cost_usd == pytest.approx(30 * 230)


def test_the_cheapest_mix_burns_what_is_cheap_and_buys_the_rest():
    ships = (
        Position("Ash", -500, 700, supplies=(Supply(B100, 150, 300), Supply(B100, 260, 5000))),
        Position("Oak", -400, 700),
        Position("Elm", 100, 700),
    )
    found = routes(ships, 230)
    assert found["cheapest"].cost_usd == pytest.approx(300 * 150 + 500 * 230)
    assert found["biofuel"].cost_usd == pytest.approx(300 * 150 + 500 * 260)
    (bunkering,) = found["cheapest"].bunkerings
    assert (bunkering.name, bunkering.tonnes) == ("Ash", pytest.approx(300 / 2.5))


def test_borrowing_costs_a_tenth_more_and_only_those_that_may_borrow():
    ships = (Position("", -100, 700, True, 200), Position("", -50, 700, False, 200))
    found = routes(ships, 300)
    assert found["borrow"].cost_usd == pytest.approx(110 * 200 + 50 * 700)
    assert found["cheapest"].cost_usd == pytest.approx(110 * 200 + 50 * 300)


@pytest.mark.parametrize("seed", range(8))
def test_no_route_beats_the_mix_and_each_meets_the_whole_deficit(seed):
    random = np.random.default_rng(seed)
    ships = tuple(
        Position(
            "",
            random.uniform(-900, 400),
            random.uniform(600, 900),
            random.random() < 0.3,
            random.uniform(100, 400),
            (Supply(B100, random.uniform(100, 900), random.uniform(0, 700)),),
        )
        for _ in range(6)
    )
    found = routes(ships, random.uniform(100, 900))
    for route in found.values():
        assert found["cheapest"].cost_usd <= route.cost_usd * 1.0002
        met_t = route.biofuel_t + route.bought_t + route.borrowed_t + route.penalised_t
        assert met_t + route.own_surplus_t == pytest.approx(
            sum(max(-s.balance_t, 0) for s in ships)
        )
