"""Measures with a gain in per cent, their lives, and the ship's own."""

import numpy as np
import pytest

import shipmodel
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import prices_for
from shipmodel.ledger.usage import Burn, Usage
from shipmodel.loader import builtin_ship
from shipmodel.ships.measures import missing_retrofits, with_retrofits
from shipmodel.studies.fleet.ship_line import Choices
from shipmodel.studies.invest import search, timing
from shipmodel.studies.invest.recommend import Status, recommend, shown, verdict
from tests.years import case_for, keys, year_of

SHIP = builtin_ship("medium-bulker")
LEGS = "speed_kn,distance_nm\n11,500"
PRICES = {"price_VLSFO": 600, "price_MGO": 800, "within_eu_pct": 0, "earnings_usd_day": 40_000}


def case_of(ship=SHIP, **entered):
    return case_for(year_of(ship, LEGS, 65), **PRICES | entered)


def ratio(column, **offer):
    refitted = with_retrofits(SHIP, ["own"], tuple(offer.items()))
    return shipmodel.evaluate(refitted, 11)[column][0] / shipmodel.evaluate(SHIP, 11)[column][0]


def test_each_cut_acts_where_it_says():
    assert ratio("effective_power_kw", own_resistance_pct=5) == pytest.approx(0.95)
    assert (
        ratio("delivered_power_kw", own_resistance_pct=5) < 0.95
    )  # a lighter propeller wastes less
    assert ratio("effective_power_kw", own_power_pct=5) == 1
    assert ratio("delivered_power_kw", own_power_pct=5) == pytest.approx(0.95)
    assert ratio("aux_power_kw", own_electric_pct=10) == pytest.approx(0.9)


def test_a_ship_can_have_them_already_and_two_on_one_loss_do_not_add(altered):
    fitted = altered(devices={"duct_pct": 4.0, "less_power_pct": 10.0})
    assert "duct" not in missing_retrofits(fitted)
    assert with_retrofits(fitted, ["fins"]).devices.power_ratio == pytest.approx(0.96 * 0.9)
    again = with_retrofits(fitted, ["own"], (("own_power_pct", 10),))
    assert again.devices.power_ratio == pytest.approx(0.96 * 0.81)


def test_a_measure_earns_for_its_life():
    case = case_of(invest_own=100e3, own_power_pct=4, own_years=3)
    own = case.appraisal(case.with_free("own"))
    yearly_usd = own.gross_saving_usd.item() - 2000
    assert own.npv_usd.item() == pytest.approx(
        yearly_usd * (1 / 1.08 + 1 / 1.08**2 + 1 / 1.08**3) - 100e3
    )
    at_break_even = case_of(invest_own=own.break_even_usd.item(), own_power_pct=4, own_years=3)
    assert at_break_even.npv_usd(case.with_free("own")) == pytest.approx(0, abs=1)
    assert recommend(case)[:2] == (case.with_free("own"), Status.RECOMMENDED)


def test_a_set_goes_on_without_what_has_worn_out_and_fleet_says_the_same():
    case = case_of(invest_own=50e3, own_power_pct=4, own_years=3, invest_duct=200e3, duct_pct=5)
    both, duct = (case.appraisal(case.with_free(*names)) for names in (("own", "duct"), ("duct",)))
    assert (both.savings_usd[:3] > 1.5 * duct.savings_usd[:3]).all()
    assert both.savings_usd[3:] == pytest.approx(duct.savings_usd[3:])
    assert Choices.of(case).worth(case.prices).saving_usd_year == pytest.approx(
        both.worth_usd_year.item()
    )


def test_her_age_limits_her_years():
    old = case_of(SHIP.model_copy(update={"built": 2004}), invest_duct=200e3, duct_pct=5)
    own = old.appraisal(old.with_free("duct"))
    assert own.years_served == 4  # to the end of 2029
    assert not own.savings_usd[4:].any()
    older = SHIP.model_copy(update={"built": 1998})
    assert timing.years_left(older, (2026, 7), 25, is_assumed=True) == 2.5
    assert timing.years_left(older, (2026, 7), 25, is_assumed=False) < 0


def test_a_docking_must_leave_time_to_prepare():
    ship = SHIP.model_copy(update={"built": 2015, "next_docking": "2026-04-10"})
    assert timing.dockings(ship, (2026, 1), 0) == (3, 63)
    assert timing.dockings(ship, (2026, 1), 6) == (63, 93)  # she is then 16
    assert timing.dockings(SHIP, (2026, 1), 6) == ()


def test_a_guessed_gain_never_leads_and_is_never_recommended():
    case = case_of()
    assert not case.is_guessed(recommend(case).option)
    assert case.with_free("own") not in shown(case, case.free)
    quoted = case_of(invest_duct=100e3)
    found = verdict(quoted, quoted.with_free("duct"))
    assert (found.status, keys(found.reasons)) == (Status.HELD_BACK, {"placeholders-decide"})


def test_the_doubt_of_a_promised_gain_widens_its_range():
    case = case_of(duct_pct=5)
    swings = {name: high - low for name, low, high in case.tornado(case.with_free("duct"))}
    own = case.appraisal(case.with_free("duct"))
    assert swings["The equipment's gain"] == pytest.approx(
        0.8 * own.gross_saving_usd.item() * own.annuity, rel=0.02
    )


@pytest.mark.parametrize(
    ("entered", "usd_t"),
    [
        (
            {},
            (1300 - 500 * 37 / 40.5 - 92 * (3.1631 * 37 / 40.5 - 0.0491))
            / (0.037 * (91.7442 - 16.3835)),
        ),
        ({"pool_eur_t": 100}, 115),
        (
            {"pool_eur_t": 2000, "price_B100": 9000, "price_B30": 9000},
            1.15 * 2400 / 0.041 / 91.7442,
        ),
        ({"price_B100": 400}, 0),
    ],
)
def test_a_tonne_of_balance_costs_what_the_cheapest_route_does(entered, usd_t):
    prices = prices_for(SHIP, {"within_eu_pct": 100, "deficit_years": 0} | entered, year=2026)
    account = Ledger(SHIP, prices).account(Usage([Burn("main", "VLSFO", np.array(1000.0))]))
    assert account.fueleu_usd / -account.fueleu_balance_t == pytest.approx(usd_t, rel=1e-4)


def test_a_battery_earns_where_the_spare_genset_may_not_stop_without_it():
    ship = builtin_ship("diesel-electric")
    free, bound = (case_of(each) for each in (ship, ship.changed("gensets", always_spare=True)))
    assert bound.figures(bound.free)["saving_usd"] < 0.1 * free.figures(free.free)["saving_usd"]
    free_t, battery_t = (
        free.figures(free.free)["fuel_t_year"],
        bound.figures(bound.with_free("battery"))["fuel_t_year"],
    )
    assert battery_t == pytest.approx(free_t, rel=0.01)


def test_what_pays_is_never_left_out_for_what_does_not():
    case = case_of()
    paying = {option for option in search.singles(case) if case.npv_usd(option) > 0}
    assert case.with_free("coating") in paying <= {*shown(case, case.free)}
