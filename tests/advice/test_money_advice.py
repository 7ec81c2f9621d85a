"""Advice by cost: never dearer than today, prudent, and the same on every page."""

import json
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app import PAGES
from shipmodel import evaluate, load_ship
from shipmodel.advice import advise
from shipmodel.advice.at_speed import (
    at_speed,
)
from shipmodel.loader import builtin_names
from shipmodel.plant.case import usual_conditions
from shipmodel.policy import PRUDENT
from shipmodel.studies.bridge_card import bridge_card, card_speeds_kn
from shipmodel.studies.compare import best_speed
from tests.components import figure_in
from tests.years import starting_in_january

pytestmark = pytest.mark.usefixtures("shared_cache")

TWIN = load_ship("tanker-47k")
# Tonnes of CO2-equivalent under the ETS, MJ/g and g/MJ under FuelEU
HEAVY, LIGHT = (3.1631, 0.0405, 91.7442), (3.2551, 0.0427, 90.76745)
RULED = {"HFO": HEAVY, "VLSFO": HEAVY, "MDF": LIGHT, "MGO": LIGHT}


def asked(adviser, speed_kn, margin_pct=15.0):
    ship = adviser.ledger.ship
    return advise.Question(
        ship, ship.baseline_mode, usual_conditions(ship, speed_kn, margin_pct), adviser
    )


def usd_day(point, entered):
    """The day's cost written out, for trade within the EU and a flat penalty."""
    burnt = [
        (point.mode.main_fuel, point.value("main_fuel_kg_h") * 0.024),
        (point.mode.aux_fuel, point.value("aux_fuel_kg_h") * 0.024),
    ]
    share = entered["within_eu_pct"] / 100
    fuel_usd = sum(tonnes * entered[f"price_{name}"] for name, tonnes in burnt)
    allowances = share * sum(tonnes * RULED[name][0] for name, tonnes in burnt)
    energy_tj = sum(tonnes * RULED[name][1] for name, tonnes in burnt)
    intensity = sum(tonnes * RULED[name][1] * RULED[name][2] for name, tonnes in burnt) / energy_tj
    penalty_eur = share * (intensity - 89.3368) * energy_tj * 1e6 / (intensity * 41_000) * 2400
    if point.ship.type == "offshore":
        penalty_eur = allowances = 0
    hours_usd = 24 * point.value("gensets_running") * entered["genset_usd_h"]
    further_engines = max(point.value("main_engines_running") - point.ship.propeller.count, 0)
    hours_usd += 24 * further_engines * entered["engine_usd_h"] * point.ship.main_engine.clutches
    return fuel_usd + 1.15 * (allowances * entered["allowance_eur_t"] + penalty_eur) + hours_usd


@st.composite
def entered_prices(draw):
    heavy, light = draw(st.integers(200, 900)), draw(st.integers(400, 1500))
    return {
        **dict.fromkeys(("price_HFO", "price_VLSFO"), heavy),
        **dict.fromkeys(("price_MDF", "price_MGO"), light),
        "allowance_eur_t": draw(st.integers(0, 200)),
        "within_eu_pct": draw(st.integers(0, 100)),
        "genset_usd_h": draw(st.integers(0, 30)),
        "engine_usd_h": draw(st.integers(0, 60)),
        "gross_tonnage": 20_000,
        "penalty": "flat",
    }


SHIPS = st.sampled_from(["tanker-13k", "tanker-47k"]) | st.sampled_from(builtin_names())


@given(SHIPS, st.floats(0.3, 1.05), st.integers(0, 50), entered_prices())
def test_the_advised_mode_never_costs_more_than_todays(
    adviser_for, name, share, margin_pct, entered
):
    ship = load_ship(name)
    question = asked(
        adviser_for(ship, PRUDENT, **entered), share * ship.service_speed_kn, margin_pct
    )
    verdict = at_speed(question)
    if not verdict.today.feasible:
        return
    advised_usd, today_usd = usd_day(verdict.best, entered), usd_day(verdict.today, entered)
    assert verdict.accounts[0].total_usd == pytest.approx(advised_usd, rel=1e-5)
    if verdict.keeps_today:
        assert advised_usd == today_usd
    else:
        assert advised_usd < 0.99001 * today_usd
        assert verdict.best["envelope_use"] < 0.9001
        assert verdict.best.fitted


@settings(max_examples=20)
@given(SHIPS, st.integers(3, 14), entered_prices(), st.integers(0, 100))
def test_every_page_gives_the_same_dollars(name, place, entered, to_from_share):
    ship = load_ship(name)
    speed_kn = card_speeds_kn(ship)[min(place, card_speeds_kn(ship).size - 7)]
    to_from_pct = (100 - entered["within_eu_pct"]) * to_from_share / 100
    prices = entered | {"ship": name, "penalty": "rising", "to_from_eu_pct": to_from_pct}

    def rows(page, table, **view):
        return PAGES[page].tables[table](PAGES[page].checked_view(prices | view)).rows

    def shown(page, **view):
        cards = PAGES[page].headline(PAGES[page].checked_view(prices | view))[1].children
        return cards[0].children[1].children[0].children

    def day_cost(page, part):
        view = PAGES[page].checked_view(prices | {"speed": speed_kn})
        return figure_in(getattr(PAGES[page], part)(view), "cost_usd_day")

    (advised,) = [row for row in rows("compare", "ranking", speed=speed_kn) if row["advised"]]
    usd = f"{advised['cost_usd_day']:,.0f}"
    assert day_cost("compare", "advice") == day_cost("best-mode", "headline") == usd
    card = {row["speed_kn"]: row for row in rows("best-mode", "bridge-card")}
    if on_card := card.get(speed_kn):
        assert on_card["cost_usd_day"] == pytest.approx(advised["cost_usd_day"])
        assert on_card["saving_usd_day"] == pytest.approx(advised["saving_usd_day"], abs=1e-6)
    else:  # the card leaves out speeds that she does not sail
        assert speed_kn < min(card)
    told = f"speed_kn,hours,control,generation\n{speed_kn},24,{advised['control']},{advised['generation']}"
    assert shown("voyage", legs=told) == usd
    year = {"legs": f"speed_kn,hours\n{speed_kn},24", "port_days": 0}
    # A day is priced under this year's rules, so the case must start in it.
    with starting_in_january(date.today().year):
        today = rows("business", "costs", **year)[0]["total_cost_usd"]
        best_mode = rows("business", "sources", **year)[0]["saving_usd"]
    assert (today - best_mode) / 365 == pytest.approx(advised["cost_usd_day"])


def compared(command, line):
    return json.loads(command("compare", *line.split(), "--format", "json")[1])


@pytest.mark.parametrize("speed_kn", [11, 12, 13])
def test_the_demo_tanker_keeps_her_shaft_generator_where_gensets_cost_more(command, speed_kn):
    (row,) = [
        row
        for row in compared(command, f"tanker-13k --speed {speed_kn} --objective cost")
        if row["advised"]
    ]
    assert (row["control"], row["generation"], row["saving_usd_day"]) == (
        "constant-revolution",
        "pto",
        0,
    )


def test_the_command_chooses_by_fuel_unless_told_and_says_what_that_costs(command):
    (row,) = [row for row in compared(command, "tanker-13k --speed 12") if row["advised"]]
    assert (row["generation"], round(row["saving_pct"], 1), round(row["saving_usd_day"])) == (
        "aux",
        4.3,
        -244,
    )
    assert "costs 244 USD a day more" in command("compare", "tanker-13k", "--speed", 12)[1]


def test_the_commands_flags_reach_the_cost(command):
    flags = "--price HFO=600 --price MDF=900 --allowance-price 100 --within-eu 20 --to-from-eu 40 --genset-hour-cost 9 --pool-price 0"
    rows = compared(command, f"tanker-13k --speed 0 {flags}")
    tonnes = rows[0]["fuel_t_day"]
    assert rows[0]["cost_usd_day"] == pytest.approx(
        tonnes * (900 + 0.4 * 3.2551 * 115) + 24 * 9, rel=1e-5
    )


def test_advice_keeps_a_reserve_where_the_bare_optimum_has_none(adviser_for):
    speed_kn = np.arange(8, 12.6, 0.1)
    bare, prudent = (
        advise.advise(asked(adviser_for(TWIN, policy, price_MDF=500), 0).at(speed_kn))
        for policy in (PRUDENT._replace(reserve_pct=0), PRUDENT)
    )
    assert bare["envelope_use"].max() > 0.999
    assert prudent["envelope_use"].max() == pytest.approx(0.9, abs=1e-3)
    assert (prudent.choice > 0).mean() > 0.7


def test_the_library_gives_the_pages_point(adviser_for):
    as_described = PRUDENT._replace(allows_for_doubt=False, shows_likely=False)
    adviser = adviser_for(TWIN, as_described, within_eu_pct=0, genset_usd_h=0)
    best = at_speed(asked(adviser, 10.6)).best
    row = evaluate(
        TWIN, 10.6, control="optimal", generation="aux", objective="cost", reserve_pct=10
    )
    assert best.value("fuel_kg_h") == pytest.approx(row.fuel_kg_h[0])


def test_the_optimal_rpm_weighs_each_fuel_by_its_price():
    speed_kn, mode = (
        np.arange(6, 13, 0.05),
        {"control": "optimal", "generation": "whr", "aux_fuel": "B100"},
    )
    by_fuel, by_cost = (
        evaluate(TWIN, speed_kn, objective=name, **mode) for name in ("fuel", "cost")
    )
    assert (by_cost.fuel_kg_h >= by_fuel.fuel_kg_h * (1 - 1e-4)).all()
    assert by_cost.aux_power_kw.sum() < 0.99 * by_fuel.aux_power_kw.sum()


def test_a_trifle_is_no_reason_to_change(adviser_for, tanker):
    speed_kn = np.arange(9, 12, 0.02)
    eager, prudent = (
        advise.advise(asked(adviser_for(tanker, policy), 0).at(speed_kn))
        for policy in (PRUDENT._replace(trifle_pct=0), PRUDENT)
    )
    saving = eager.saved_per_day("total_usd") / (
        eager.saved_per_day("total_usd") + eager.per_day("total_usd")
    )
    assert ((saving > 0) & (saving < 0.01)).any()
    assert ((prudent.choice > 0) == (saving > 0.01)).all()


def test_advice_stays_out_of_a_barred_range(adviser_for, altered):
    ship = altered(main_engine={"barred_from_rpm": 95, "barred_to_rpm": 112})
    advice = advise.advise(asked(adviser_for(ship, PRUDENT), 0).at(np.arange(6, 12, 0.05)))
    rpm = advice["shaft_rpm"]
    assert not ((rpm > 93.4) & (rpm < 113.6)).any()
    assert (rpm < 95).any()
    assert (np.abs(rpm - 113.67) < 0.05).any()
    assert "barred" in evaluate(ship, 9, control="constant-pitch", generation="aux").note[0]
    with pytest.raises(ValueError, match="must be given together"):
        altered(main_engine={"barred_from_rpm": 95})


def test_where_today_cannot_be_sailed_another_mode_is_advised(adviser_for, tanker):
    question = asked(adviser_for(tanker, PRUDENT), 10)
    verdict = at_speed(question._replace(today=question.today._replace(generation="pti")))
    assert not verdict.today.feasible
    assert verdict.best.mode[:2] == ("optimal", "aux")


@pytest.mark.parametrize("hire", [6000, 13_000, 25_000])
def test_the_most_profitable_speed_by_hand(adviser_for, hire):
    ship = load_ship("medium-bulker")
    adviser = adviser_for(ship, PRUDENT, earnings_usd_day=hire, within_eu_pct=0, genset_usd_h=0)
    speed_kn = np.arange(40, 135) / 10
    day_usd = evaluate(ship, speed_kn).fuel_kg_h.to_numpy() * 0.024 * 500
    now_usd_nm = (hire + day_usd[speed_kn == 12][0]) / (24 * 12)
    best = np.argmin((hire + day_usd) / speed_kn)
    found = best_speed.most_profitable(asked(adviser, 12))
    assert found.point.value("speed_kn") == speed_kn[best]
    assert found.saving_usd_nm == pytest.approx(
        now_usd_nm - (hire + day_usd[best]) / (24 * speed_kn[best])
    )
    knot = best_speed.next_knot(asked(adviser, 12))
    assert knot.cost_usd_day == pytest.approx(
        day_usd[speed_kn == 13][0] - day_usd[speed_kn == 12][0]
    )


def test_a_high_hire_does_not_push_the_engine_into_its_reserve(adviser_for):
    adviser = adviser_for(load_ship("medium-bulker"), PRUDENT, earnings_usd_day=200_000)
    found = best_speed.most_profitable(asked(adviser, 12))
    assert found.is_highest
    assert 0.87 < found.point["envelope_use"] <= 0.9


def test_the_cards_lever_gives_the_speed_on_the_combinator(adviser_for, tanker):
    (row,) = [
        row
        for row in bridge_card(asked(adviser_for(tanker, PRUDENT), 0)).table.rows
        if row["speed_kn"] == 11
    ]
    on_table = np.interp(row["lever_pct"], [30, 70, 100], [65, 88, 100]) * 1.67
    assert on_table == pytest.approx(
        evaluate(tanker, 11, control="combinator", generation="aux").shaft_rpm[0], abs=0.2
    )
    ferry = bridge_card(asked(adviser_for(load_ship("ferry"), PRUDENT), 0)).table
    assert "lever_pct" not in [column.name for column in ferry.columns]
