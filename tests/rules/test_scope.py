import math
import random
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import prices_for
from shipmodel.ledger.usage import Burn, Usage, combined
from shipmodel.rules import ets, fueleu
from shipmodel.rules.common import Bunker, Trade, Vessel, from_shore
from shipmodel.rules.scope import DATA, Scope, is_port_code, scopes
from shipmodel.ships.fuels import KINDS

WITHIN, HALF, OUTSIDE, UK = Scope(1, 1, 0), Scope(0.5, 0.5, 0), Scope(0, 0, 0), Scope(0, 0, 1)
VESSEL = Vessel("tanker", 50_000, 30_000)
HFO_CO2E = 3.114 + 28 * 0.00005 + 265 * 0.00018
HFO_G_MJ = 13.5 + (3.114 + 25 * 0.00005 + 298 * 0.00018) / 0.0405


def shares(text, year=2027, ship_type="tanker"):
    """A>B is a passage, and A=B is at berth."""
    rows = [(*word.replace("=", ">").split(">"), "=" in word) for word in text.split()]
    frame = pd.DataFrame(rows)
    found = scopes(frame[0], frame[1], frame[2], year, ship_type).to_numpy().tolist()
    return [None if math.isnan(row[0]) else Scope(*row) for row in found]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("NLRTM> NLRTM= SEGOT>USHOU", [WITHIN, WITHIN, HALF]),
        ("USHOU> USHOU>NLRTM USHOU=NLRTM NLRTM=GBFXT", [HALF, HALF, WITHIN, WITHIN]),
        ("NLRTM>GBFXT = GBFXT>", [HALF, UK, None]),
        ("NLRTM> > SEGOT>FIHEL", [None, None, WITHIN]),
        ("USHOU>ES ES>ES", [HALF, WITHIN]),
        ("USHOU>NLRTM NLRTM>NLRTM NLRTM=NLRTM", [HALF, HALF, WITHIN]),
        ("Rotterdam>SEGOT", [None]),
    ],
)
def test_blanks_are_filled_only_from_what_is_next_to_them(text, expected):
    assert shares(text) == expected


def test_two_transhipment_ports_running_are_both_passed_over():
    text = "SGSIN>EGPSE EGPSE=EGPSE EGPSE>MAPTM MAPTM=MAPTM MAPTM>NLRTM"
    assert shares(text, ship_type="container-ship") == [HALF] * 5
    assert shares("GBFXT>MAPTM MAPTM>GBSOU", ship_type="container-ship") == [OUTSIDE] * 2


def test_each_stretch_follows_the_rules_of_its_own_time():
    times = pd.Series(pd.to_datetime(["2026-06-30 23:00", "2026-07-01 00:00"], utc=True))
    assert shares("GBFXT>GBSOU GBFXT>GBSOU", times) == [OUTSIDE, UK]
    years = pd.Series([2030, 2031])
    assert [scope.ets for scope in shares("ESALG>ESLPA ESALG>ESLPA", years)] == [0, 1]


def test_the_tables_hold_port_codes():
    lists = [DATA[key] for key in ("eu", "eea", "outside", "transhipment")]
    lists += [*DATA["outermost"].values(), DATA["uk"]["northern_ireland"]]
    assert all(is_port_code(code) for codes in lists for code in codes)
    assert len(set(DATA["eu"]) - {"AX"}) == 27


@pytest.mark.parametrize("ship_type", ["tanker", "container-ship"])
def test_a_round_of_calls_counts_the_same_backwards_and_cut_finer(ship_type):
    draw = random.Random(1)
    ports = ["NLRTM", "ESALG", "ESLPA", "NOBGO", "GBBEL", "GBFXT", "MAPTM", "SGSIN", "MQFDF"]
    for _ in range(40):
        calls = draw.sample(ports, 5)
        words = [f"{a}={a} {a}>{b}" for a, b in pairwise(calls)]
        words = [*" ".join(words).split(), f"{calls[-1]}={calls[-1]}"]
        found = shares(" ".join(words), ship_type=ship_type)
        assert {share for scope in found for share in scope} <= {0, 0.5, 1}
        back = [word[6:] + word[5] + word[:5] for word in reversed(words)]
        assert shares(" ".join(back), ship_type=ship_type) == found[::-1]
        twice = " ".join(f"{word} {word}" for word in words)
        assert shares(twice, ship_type=ship_type)[::2] == found


def test_the_published_allocation_between_the_us_and_france():
    """ESSF, calculation methodologies under FuelEU, chapter 2, extra-EEA example 2."""
    lng, gas_oil, heavy = KINDS["LNG"], KINDS["MDF"], KINDS["HFO"]
    bunkers = [
        Bunker(lng, 3000, "diesel-slow-speed", scope=HALF),
        Bunker(lng, 1000, scope=HALF),
        Bunker(lng, 400, "boiler", scope=HALF),
        Bunker(gas_oil, 200, scope=HALF),
        *(Bunker(kind, 50, scope=WITHIN) for kind in (lng, heavy, gas_oil)),
        Bunker(lng, 9000, "boiler", scope=OUTSIDE),  # cleaner, but not in the pool
    ]
    found = fueleu.in_scope(bunkers, Trade(0))
    assert found.energy_tj == pytest.approx(118.905)
    assert found.intensity_g_mj == pytest.approx(75.93, abs=0.005)


def test_shore_power_counts_where_it_is_taken():
    fuel = Bunker(KINDS["HFO"], 1000, scope=HALF)
    inside, outside = (
        fueleu.in_scope([fuel, from_shore(500, scope)], Trade(0)) for scope in (WITHIN, OUTSIDE)
    )
    assert inside == pytest.approx((HFO_G_MJ * 20.25 / (20.25 + 1.8), 20.25 + 1.8))
    assert outside == pytest.approx((HFO_G_MJ, 20.25))


@pytest.mark.parametrize(
    ("ice_class", "year", "scheme", "owed"),
    [
        ("IA", 2030, "eu", 0.95),
        ("IA Super", 2027, "eu", 0.95),
        ("IA", 2031, "eu", 1),
        ("IB", 2027, "eu", 1),
        ("IA", 2027, "uk", 1),
    ],
)
def test_the_rebate_for_ice_class(ice_class, year, scheme, owed):
    vessel, bunkers = VESSEL._replace(ice_class=ice_class), [Bunker(KINDS["HFO"], 100)]
    assert ets.allowances_t(vessel, year, bunkers, 1, scheme) == pytest.approx(
        owed * 100 * HFO_CO2E
    )


def test_the_ledger_keeps_scopes_apart_and_gives_the_rest_her_trade(tanker):
    entered = {"within_eu_pct": 20, "to_from_eu_pct": 20, "uk_pct": 10}
    ledger = Ledger(tanker, prices_for(tanker, entered, year=2027))
    usage = Usage([Burn("main", "HFO", np.array([100.0, 0.0]))], shore_kwh=np.array([1e3, 0]))
    whole = combined([usage.within(scope) for scope in (WITHIN, HALF, UK, None, WITHIN)]).times(2)
    eu_t, uk_t = ledger.allowances_t(whole)
    assert eu_t == pytest.approx([200 * 2.8 * HFO_CO2E, 0])
    assert uk_t == pytest.approx([200 * 1.1 * HFO_CO2E, 0])
    # All the shore power of the passage that counts by half is in the pool.
    scope_tj, shore_tj = 2.8 * (200 * 0.0405 + 2 * 0.0036), 3.3 * 2 * 0.0036
    balance_t = 91.16 * 0.98 * scope_tj - HFO_G_MJ * (scope_tj - shore_tj)
    assert ledger.account(whole).fueleu_balance_t == pytest.approx([balance_t, 0])


def test_a_scope_costs_what_the_same_yearly_trade_does(tanker):
    usage = Usage([Burn("main", "LNG", 70.0), Burn("gensets", "HFO", 90.0)], 5.0)
    trading, elsewhere = (
        Ledger(tanker, prices_for(tanker, {"to_from_eu_pct": pct, "penalty": "rising"}, year=2027))
        for pct in (100, 0)
    )
    assert elsewhere.account(usage.within(HALF)) == pytest.approx(trading.account(usage))
    assert elsewhere.within(HALF).lines(usage) == elsewhere.lines(usage.within(HALF))
