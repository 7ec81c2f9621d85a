"""Every term of the money against a calculation by hand."""

import math

import numpy as np
import pytest

from shipmodel import evaluate, load_ship
from shipmodel.errors import InputError
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import fuel_prices_only, prices_for
from shipmodel.ledger.usage import Burn, Usage, combined
from shipmodel.loader import ship_from_document
from tests.years import notes_in_mode

SHIP = load_ship("tanker-mr")
DAY = Usage([Burn("main", "VLSFO", 20.0), Burn("gensets", "MGO", 3.0)], genset_hours=48)
ENTERED = {
    "price_VLSFO": 600,
    "price_MGO": 900,
    "allowance_eur_t": 70,
    "usd_per_eur": 1.2,
    "uk_allowance_gbp_t": 40,
    "usd_per_gbp": 1.25,
    "pool_eur_t": 150,
    "genset_usd_h": 7,
    "within_eu_pct": 60,
    "uk_pct": 10,
    "penalty": "rising",
}
CO2E_T = 20 * 3.1631 + 3 * 3.2551
OIL_TJ, GAS_OIL_TJ = 20 * 0.0405, 3 * 0.0427
INTENSITY = (91.7442 * OIL_TJ + 90.76745 * GAS_OIL_TJ) / (OIL_TJ + GAS_OIL_TJ)
DEFICIT_T = 0.6 * (INTENSITY - 89.3368) * (OIL_TJ + GAS_OIL_TJ)
PENALTY_USD = 1.2 * 2400 * DEFICIT_T * 1e6 / (INTENSITY * 41_000)


def ledger(ship=SHIP, year=2026, **changes):
    return Ledger(ship, prices_for(ship, ENTERED | changes, year=year))


def close(value):
    return pytest.approx(value, rel=1e-5)


def test_a_day_by_hand():
    day = ledger().account(DAY)
    assert (day.fuel_t, day.co2e_t) == close((23, CO2E_T))
    assert (day.co2_t, day.so2_t) == close((20 * 3.114 + 3 * 3.206, 20 * 0.01 + 3 * 0.002))
    assert (day.fuel_usd, day.genset_usd) == close((20 * 600 + 3 * 900, 48 * 7))
    assert (day.ets_usd, day.uk_ets_usd) == close((0.6 * CO2E_T * 84, 0.1 * CO2E_T * 50))
    assert (day.fueleu_balance_t, day.fueleu_usd) == close((-DEFICIT_T, 1.1 * PENALTY_USD))
    assert day.total_usd == close(14_700 + 336 + 55.4 * CO2E_T + 1.1 * PENALTY_USD)


@pytest.mark.parametrize(
    ("changes", "usd"),
    [
        ({"penalty": "rising"}, [1.1 * PENALTY_USD, 1.2 * PENALTY_USD]),
        ({"penalty": "rising", "deficit_years": 0}, [PENALTY_USD, 1.1 * PENALTY_USD]),
        ({"penalty": "flat"}, [PENALTY_USD] * 2),
        ({"penalty": "pool"}, [180 * DEFICIT_T] * 2),
        ({"penalty": "none"}, [0, 0]),
    ],
)
def test_each_way_to_settle_fueleu(changes, usd):
    years = ledger(**changes).year_by_year(DAY, 2)
    assert [year.fueleu_usd for year in years] == close(usd)
    assert years[1].fueleu_balance_t == close(-DEFICIT_T)


def test_the_deficit_years_count_from_2025_on_todays_fuel():
    assert [ledger(year=year).deficit_years for year in (2025, 2026, 2028)] == [0, 1, 3]
    assert ledger(SHIP.changed("baseline", main_fuel="B30"), 2028).deficit_years == 0


def test_the_rules_begin_in_their_own_years():
    years = ledger(year=2024).year_by_year(DAY, 3)
    co2_usd = 0.6 * (20 * 3.114 + 3 * 3.206) * 84
    assert [year.ets_usd for year in years[:2]] == close([0.4 * co2_usd, 0.7 * co2_usd])
    assert [year.fueleu_usd for year in years] == close([0, PENALTY_USD, 1.1 * PENALTY_USD])
    assert [year.uk_ets_usd > 0 for year in years] == [False, False, True]


def test_a_surplus_is_worth_money_in_a_pool_but_not_under_the_penalty():
    day = Usage([Burn("main", "B30", 1.0)])
    assert ledger().account(day).fueleu_usd == 0
    assert ledger(penalty="pool").account(day).fueleu_usd == pytest.approx(
        -0.6 * 0.7415 * 180, rel=1e-4
    )
    poorer = ledger(certified_g_mj=24.9).account(day).fueleu_balance_t
    assert poorer == pytest.approx(0.6 * (0.7415 - 10 * 0.3 * 0.037), rel=1e-4)


def test_each_machine_slips_its_own_methane_and_the_allowances_count_the_same():
    day = Usage(
        [Burn("main", "LNG", 10.0), Burn("gensets", "LNG", 2.0), Burn("boiler", "LNG", 1.0)]
    )
    account = ledger(within_eu_pct=100).account(day)
    assert account.co2e_t == close(10 * 3.20790 + 2 * 3.56100 + 2.75 + 265 * 0.00011)
    assert account.ets_usd == close(84 * account.co2e_t)
    diesel_cycle = ledger(lng_engine="diesel-slow-speed").account(day)
    assert account.co2e_t - diesel_cycle.co2e_t == close(10 * (3.20790 - 2.82959))
    assert ledger(load_ship("ferry")).prices.lng_engine == "otto-medium-speed"


def test_a_weight_is_the_cost_of_one_more_tonne_or_hour():
    flat, oil = ledger(penalty="flat", uk_pct=0), Usage([Burn("main", "VLSFO", 1.0)])
    assert flat.weight("cost", oil, oil) == close(600 + 0.6 * 3.1631 * 84 + 0.6 * 62.209 * 1.2)
    assert flat.weight("cost", oil, Usage([], 1.0)) == close(7)
    assert (flat.weight("fuel", DAY, oil), flat.weight("co2", DAY, oil)) == close((1, 3.1631))


def test_usages_add_up():
    total = combined(
        [DAY, DAY.mapped(lambda amount: amount / 2), Usage([Burn("boiler", "MGO", 1)])]
    )
    assert (total.by_fuel, total.genset_hours) == ({"VLSFO": 30, "MGO": 5.5}, 72)


def test_a_ship_outside_the_rules_pays_nothing_and_is_told_why():
    small = ledger(load_ship("coastal-feeder"))
    assert small.account(DAY).carbon_usd == 0
    assert "taken to be below 5,000 GT" in small.outside_rules()[-1]
    assert len(small.outside_rules()) == 4
    assert not ledger(load_ship("coastal-feeder"), gross_tonnage=5001).outside_rules()
    assert [ledger(load_ship(name)).vessel.gross_tonnage for name in ("ferry", "tanker-13k")] == [
        None,
        None,
    ]
    assert not ledger(load_ship("coastal-feeder"), within_eu_pct=0, uk_pct=0).outside_rules()


@pytest.fixture(scope="module")
def own_fuel_ship(bulker_document):
    fuels = {"ester": {"heating_value_kj_kg": 37_200, "co2_kg_kg": 2.834}}
    return ship_from_document(bulker_document | {"fuels": fuels})


def test_a_fuel_without_a_price_is_marked_and_never_priced(own_fuel_ship):
    books = ledger(own_fuel_ship)
    assert math.isnan(books.account(Usage([Burn("main", "ester", 1.0)])).total_usd)
    assert "ester" in notes_in_mode(own_fuel_ship, 10, main_fuel="ester")["unpriced-fuel"]
    idle = Usage([Burn("main", "MGO", 1.0), Burn("gensets", "ester", 0.0)])
    assert books.account(idle).fuel_usd == 900
    with pytest.raises(ValueError, match=r"fuels\.ester\.price_usd_t"):
        evaluate(own_fuel_ship, 10, main_fuel="ester", objective="cost")


def test_a_fuel_that_the_rules_do_not_know_earns_no_credit(own_fuel_ship):
    books = ledger(own_fuel_ship, price_ester=1000)
    account = books.account(Usage([Burn("main", "ester", 1.0)]))
    assert account.fueleu_balance_t == close(0.6 * 0.0372 * (89.3368 - 91.7442))
    assert account.co2e_t == pytest.approx(2.834 + 0.045, abs=1e-3)
    assert "ester" in notes_in_mode(own_fuel_ship, 10, main_fuel="ester")["unknown-fuel"]


def test_placeholders_are_named_until_they_are_entered():
    usual = Ledger(SHIP, prices_for(SHIP, {}, year=2026))
    assert usual.placeholders(["VLSFO", "B30"]) == [
        "price_VLSFO", "price_B30", "allowance_eur_t", "within_eu_pct", "price_B100", "certified_g_mj", "genset_usd_h",
    ]  # fmt: skip
    assert ledger().placeholders(["VLSFO", "MGO"]) == []
    assert Ledger(SHIP, fuel_prices_only(SHIP)).placeholders(["VLSFO"]) == ["price_VLSFO"]
    pooled = Ledger(SHIP, fuel_prices_only(SHIP, {"uk_pct": 5, "penalty": "pool"}))
    assert pooled.placeholders([]) == ["uk_allowance_gbp_t", "pool_eur_t"]


def test_one_price_serves_a_fuel_under_both_its_names():
    prices = prices_for(SHIP, {"price_HFO": 610, "price_MGO": 800, "price_MDF": 790})
    assert [prices.value(f"price_{name}") for name in ("VLSFO", "MGO", "MDF")] == [610, 800, 790]


def test_a_dearer_vlsfo_alone_does_not_widen_the_gap_that_a_scrubber_lives_on():
    def hsfo_usd_t(**entered):
        return prices_for(SHIP, entered).value("price_HSFO")

    assert [hsfo_usd_t(), hsfo_usd_t(price_VLSFO=700), hsfo_usd_t(price_HFO=700)] == [420, 620, 620]
    assert hsfo_usd_t(price_VLSFO=700, price_HSFO=450) == 450


def test_one_share_of_trade_leaves_no_placeholder_for_the_other():
    assert prices_for(SHIP, {}).trade.counted == 0.5
    assert prices_for(SHIP, {"within_eu_pct": 100}).trade == (100, 0)
    assert prices_for(SHIP, {"to_from_eu_pct": 80}).trade == (0, 80)
    with pytest.raises(InputError, match="more than 100"):
        ledger(within_eu_pct=70, to_from_eu_pct=40)


def test_the_placeholder_hire_follows_the_ships_type():
    names = ("medium-bulker", "tanker-mr", "medium-container", "ferry")
    assert [prices_for(load_ship(name), {}).earnings_usd_day for name in names] == [
        13_000,
        21_000,
        24_000,
        48_000,
    ]


@pytest.mark.parametrize(
    ("fuel", "kj_kg", "co2"),
    [
        ("HSFO", 40_200, 3.114),
        ("VLSFO", 40_200, 3.114),
        ("MGO", 42_700, 3.206),
        ("LPG", 46_300, 3.0),
        ("methanol", 19_900, 1.375),
        ("B30", 39_240, 3.03),
        ("HFO", 41_500, 3.114),
        ("MDF", 42_000, 3.206),
    ],
)
def test_the_fuels_have_their_heating_values(altered, fuel, kj_kg, co2):
    ship = altered(main_engine={"pilot_fuel_pct": 0}, gensets={"pilot_fuel_pct": 0})
    own, iso = (evaluate(ship, 12, main_fuel=name, aux_fuel=name).iloc[0] for name in (fuel, "ISO"))
    assert (own.fuel_kg_h, own.co2_kg_h) == close(
        (iso.fuel_kg_h * 42_700 / kj_kg, own.fuel_kg_h * co2)
    )
    assert own.fitted == (fuel not in ("HSFO", "LPG", "methanol"))


@pytest.mark.parametrize(
    ("baseline", "length_m", "aux_fuel"),
    [
        ({}, 182, "MDF"),
        ({"main_fuel": "HFO"}, 182, "MDF"),
        ({"main_fuel": "VLSFO"}, 182, "VLSFO"),
        ({"main_fuel": "VLSFO"}, 105, "MGO"),
    ],
)
def test_a_new_deep_sea_ships_gensets_burn_her_main_fuel(
    bulker_document, baseline, length_m, aux_fuel
):
    changes = {
        "baseline": baseline,
        "deadweight_t": 25_000,
        "hull": bulker_document["hull"] | {"length_pp_m": length_m},
    }
    assert ship_from_document(bulker_document | changes).baseline.aux_fuel == aux_fuel


def test_the_hsfo_placeholder_follows_the_heavy_fuel_that_she_burns():
    entered = {"price_HFO": 610, "price_VLSFO": 450}
    on_hfo = SHIP.changed("baseline", main_fuel="HFO")
    assert [prices_for(ship, entered).value("price_HSFO") for ship in (SHIP, on_hfo)] == [370, 530]


@pytest.mark.parametrize("penalty", ["cheapest", "pool", "none"])
@pytest.mark.parametrize(
    "changes", [{"pool_eur_t": 50}, {"pool_eur_t": 800, "price_B100": 9000, "price_B30": 9000}]
)
def test_each_of_many_years_costs_what_it_does_alone(penalty, changes):
    entered = changes | {"penalty": penalty, "ets_pct": 40, "ets_exempt_pct": 20}
    for values in ({"ice_class": "IA"}, {"type": "offshore"}):
        ship = SHIP.model_copy(update=values)
        alone = [ledger(ship, year, **entered).account(DAY) for year in range(2025, 2053)]
        together = ledger(ship, 2025, **entered).year_by_year(DAY, 28)
        assert np.array(together) == pytest.approx(np.array(alone), nan_ok=True)
