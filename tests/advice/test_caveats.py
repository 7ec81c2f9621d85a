"""What the cost of a mode does not show must reach the bridge, on every page that advises it."""

import re
from pathlib import Path

import numpy as np
import pytest

from app import PAGES
from callbacks import best_mode as advice
from callbacks import business
from callbacks.updates import as_json
from layouts.charts.mode_map import mode_map
from layouts.papers.blocks import for_paper
from shipmodel import evaluate, load_ship
from shipmodel.advice.advise import Question
from shipmodel.advice.at_speed import at_speed, best_mode_map
from shipmodel.advice.tested_range import outside_data
from shipmodel.files.export import csv_bytes
from shipmodel.files.legs import read_legs
from shipmodel.files.profile import read_profile
from shipmodel.ledger.prices import prices_for
from shipmodel.operation.legs import LegDefaults, completed
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.solve import solve
from shipmodel.plant.status import Remark
from shipmodel.policy import BARE_OPTIMUM, PRUDENT
from shipmodel.saved import fleet
from shipmodel.studies.bridge_card import bridge_card
from shipmodel.studies.compare.best_speed import most_profitable
from shipmodel.studies.invest.case_caveats import Focus
from shipmodel.studies.invest.recommend import Status, recommend
from shipmodel.studies.invest.recommend import shown as recommend_shown
from shipmodel.studies.voyage.planner import Planner
from shipmodel.studies.voyage.sailing import sail
from tests.years import keys, light_year, starting_in_january

pytestmark = pytest.mark.usefixtures("shared_cache")

SHIP = load_ship(Path(__file__).parents[1] / "ships/ro-pax-three-gensets.toml")
DEAR = {"price_VLSFO": 2000, "price_MGO": 2200}
CUBIC_LIMIT = {"e1": {"exponent": 3}}


def view_of(page, engine=None, baseline=None, **view):
    document = SHIP.document | {"main_engine": SHIP.document["main_engine"] | (engine or {})}
    if "e1" in (engine or {}):
        del document["sources"]
    document["baseline"] = document["baseline"] | (baseline or {})
    return PAGES[page].checked_view({"ship": fleet.save_ship(document), **view})


def shown(page, part="headline", engine=None, **view):
    checked = view_of(page, engine, **view)
    return as_json(getattr(PAGES[page], part)(checked)).decode()


def noted(page, **view):
    if page == "card":
        return keys(bridge_card(advice._question(view_of("best-mode", **view))).notes)
    return set(re.findall(r'"data-note": ?"([\w-]+)"', shown(page, **view)))


def planned(text, limit_h, policy=PRUDENT, **entered):
    defaults = LegDefaults(
        SHIP, SHIP.baseline_mode, prices=prices_for(SHIP, entered), policy=policy
    )
    return Planner(defaults, read_legs(text.encode(), "legs", SHIP).frame).plan(limit_h)


@pytest.mark.parametrize("page", ["compare", "best-mode", "card"])
@pytest.mark.parametrize(
    ("key", "view", "view_without"),
    [
        ("no-standby", {"speed": 8, "electric_load": 3000}, {"speed": 8}),
        ("assumed-envelope", {"speed": 16}, {"speed": 16, "engine": CUBIC_LIMIT}),
        (
            "more-engines",
            {"speed": 17, "sea_margin": 17, **DEAR},
            {"speed": 17, "sea_margin": 17, "price_VLSFO": 100},
        ),
        ("assumed-mode", {}, {"baseline": {"control": "constant-revolution"}}),
    ],
)
def test_a_caveat_reaches_each_page_and_the_card(page, key, view, view_without):
    assert key in noted(page, **view) - noted(page, **view_without)


def test_the_card_says_where_the_engine_idles():
    assert re.search(
        r"runs below 25 % load at \S+ to \S+ kn", shown("best-mode", "detail", tab="card")
    )


def test_the_map_calls_a_shaft_generator_that_has_dropped_out_off(adviser_for):
    question = Question(
        SHIP, SHIP.baseline_mode, usual_conditions(SHIP, 0.0, 0.0), adviser_for(SHIP, PRUDENT)
    )
    *grid, advice = best_mode_map(question)
    dropped = (advice.choice == 0) & advice.today.has(Remark.DROPOUT)
    texts = np.array(mode_map(*grid, advice)["data"][0]["text"])[dropped]
    assert {text.split("<br>")[0] for text in texts} == {"Constant rpm with gensets"}


def test_a_retrofit_that_works_beside_todays_mode_is_named():
    assert "waste heat recovery, beside constant rpm" in shown(
        "compare", "advice", speed=22.5, electric_load=2300, tab="ranking"
    )
    assert "beside" not in shown("compare", "advice", speed=12, tab="ranking")


def test_the_barred_range_is_printed_in_shaft_rpm():
    engine = {"barred_from_rpm": 350, "barred_to_rpm": 385}
    for page, tab in (("best-mode", "card"), ("voyage", "orders")):
        assert "105.0 to 115.5 shaft rpm" in shown(page, "detail", engine, tab=tab)


def test_a_converter_that_lives_on_the_mix_of_fuels_warns_of_control_areas():
    view = {"ship": "tanker-13k", "heavy_fuel_gensets": "no", "measures": "converter"}
    assert "no-time-in-control-area" in noted("business", legs=light_year(10.6), **view)


def test_a_scrubber_on_the_papers_fuel_and_a_made_up_year_are_told():
    view = {"ship": "tanker-13k", "measures": "scrubber"}
    assert {"heavier-hsfo", "made-up-year"} <= noted("business", **view)
    assert "heavier-hsfo" not in noted("business", **view, main_fuel="VLSFO")
    assert "made-up-year" not in noted("business", legs="speed_kn,hours\n17,10")


def test_a_saving_that_comes_from_stopping_an_engine_says_so():
    assert "fewer-engines" in noted("best-mode", ship="tanker-47k", speed=10.5)


@pytest.mark.parametrize(("policy", "keeps_one"), [(PRUDENT, True), (BARE_OPTIMUM, False)])
def test_the_plan_keeps_a_genset_standing_by_while_she_manoeuvres(policy, keeps_one):
    plan = planned("speed_kn,distance_nm,state,electric_load_kw\n8,4,manoeuvring,3000", 0.5, policy)
    assert (plan.voyage.legs.gensets_running[0] < 3) == keeps_one


@pytest.mark.parametrize(("prices", "engines"), [({}, 2), (DEAR, 4)])
def test_more_engines_start_only_where_they_earn_their_hours(prices, engines):
    plan = planned("speed_kn,distance_nm,sea_margin_pct\n17,170,15", 10, **prices)
    assert plan.saved("total_cost_usd") > 0
    assert plan.voyage.totals["engine_cost_usd"] == pytest.approx((engines - 2) * 10 * 34, rel=0.01)
    assert plan.voyage.legs.main_engines_running[0] == engines
    assert ("more-engines" in keys(plan.notes)) == (engines == 4)


def test_the_orders_say_that_the_engines_limit_is_assumed():
    plan = planned("speed_kn,distance_nm\n15,150", 10)
    assert {"assumed-envelope", "assumed-mode"} <= keys(plan.notes)


def test_the_business_case_says_what_its_modes_ask_of_her_machinery():
    legs = "speed_kn,distance_nm,electric_load_kw\n17,170,\n15,15,\n8,8,3000"
    told = noted("business", legs=legs, sea_margin=17, **DEAR, measures="mode")
    assert {"no-standby", "assumed-mode", "assumed-envelope"} <= told


def case_of(legs, **view):
    view |= {"ship": fleet.save_ship(SHIP.document), "legs": legs, "heavy_fuel_gensets": "no"}
    return business._report_of(business.PAGE.checked_view(view))


def test_the_business_case_pays_for_the_main_engines_that_it_starts():
    case = case_of("speed_kn,hours\n17,10", sea_margin=17, port_days=65, **DEAR).case
    assert case.appraisal(()).sources_usd["engine_hours"][0] == pytest.approx(-2 * 300 * 24 * 34)


def test_the_business_case_keeps_a_genset_standing_by_in_harbour():
    legs = "speed_kn,hours,electric_load_kw,state\n8,10,3000,"
    at_sea, in_harbour = (case_of(legs + state).case for state in ("sea", "manoeuvring"))
    assert "no-standby" in keys(at_sea.options.notes(()))
    assert "no-standby" not in keys(in_harbour.options.notes(()))


@pytest.mark.parametrize(("heat_kw", "is_open"), [("", True), (1200, False)])
def test_waste_heat_is_not_recommended_while_her_steam_is_unknown(heat_kw, is_open):
    known = {"price_VLSFO": 500, "price_MGO": 750, "allowance_eur_t": 80, "within_eu_pct": 100}
    report = case_of(
        f"speed_kn,hours,heat_load_kw\n19,10,{heat_kw}", measures="whr", invest_whr=1e5, **known
    )
    assert (report.status, keys(report.reasons)) == (
        (Status.HELD_BACK, {"no-heat-load"}) if is_open else (Status.RECOMMENDED, set())
    )
    assert recommend(report.case) == report[1:4]
    assert ("heat load" in report.verdict) == is_open


def test_the_most_profitable_speed_starts_no_engines_for_a_trifle(adviser_for):
    def engines(hour_usd, hire_usd_day):
        adviser = adviser_for(SHIP, PRUDENT, earnings_usd_day=hire_usd_day, engine_usd_h=hour_usd)
        question = Question(SHIP, SHIP.baseline_mode, usual_conditions(SHIP, 16.0, 15.0), adviser)
        return most_profitable(question).point["main_engines_running"]

    hires = range(20_000, 70_000, 2_000)
    prudent, bare = ([engines(hour_usd, hire) for hire in hires] for hour_usd in (34, 0))
    assert (prudent[0], prudent[-1]) == (2, 4)
    assert prudent.index(4) > bare.index(4)


def test_a_retrofit_on_a_ship_that_heads_for_an_e_says_so():
    view = business.PAGE.checked_view({"ship": "large-container", "measures": "scrubber"})
    assert "corrective-plan" in keys(business._report_of(view).notes)


def test_a_ferry_keeps_her_timetable_unless_asked():
    assert "slower" not in shown("business", earnings_usd_day=5000).split("A passenger ship")[0]
    assert "sailing slower" in shown("business", earnings_usd_day=5000, slower_pct=10)


def test_the_best_rpm_on_the_engines_that_run_is_not_lost_to_a_lineup_that_does_not_pay(
    adviser_for,
):
    adviser = adviser_for(SHIP, PRUDENT)
    question = Question(SHIP, SHIP.baseline_mode, usual_conditions(SHIP, 16.5, 15.0), adviser)
    best = at_speed(question).best
    by_fuel = evaluate(
        SHIP, 16.5, sea_margin_pct=15, control="optimal", generation="aux", reserve_pct=10
    )
    assert (best.mode.control, best["main_engines_running"]) == ("optimal", 2)
    assert by_fuel.main_engines_running[0] == 4


@pytest.mark.parametrize("speed_kn", [16.2, 16.6, 17])
def test_no_leg_is_hurried_to_start_engines_that_do_not_earn_their_hours(speed_kn):
    plan = planned(f"speed_kn,distance_nm\n{speed_kn},90\n{speed_kn},90", 180 / speed_kn)
    assert plan.voyage.legs.main_engines_running.tolist() == [2, 2]
    assert plan.saved("total_cost_usd") > 0


def test_a_time_limit_that_holds_her_last_stay_says_so():
    plan = planned("speed_kn,distance_nm,hours\n0,,3\n15,150,\n0,,5", 18)
    assert ("final-stay" in keys(plan.notes), plan.final_stay_h) == (True, 5)


def test_compare_gives_the_fuels_own_part_and_the_power_of_a_missing_scrubber():
    assert "the change of fuel by itself costs" in shown("compare", speed=12, main_fuel="B30")
    told = re.search(r"own power .*? cost ([\d,]+)", shown("compare", speed=20, main_fuel="HSFO"))
    assert 300 < float(told[1].replace(",", "")) < 1000


def test_a_point_of_low_pitch_gives_that_as_its_reason():
    points = solve(SHIP, SHIP.baseline_mode, usual_conditions(SHIP, np.arange(3.0, 16), 15.0))
    low = np.flatnonzero(points.has(Remark.LOW_PITCH) & (points["main_load"] > 0.25))
    assert {outside_data(points.at(int(index))).split(" is ")[0] for index in low} == {"the pitch"}


def test_a_doubtful_retrofit_is_not_recommended_in_a_set_with_a_good_one():
    view = {
        "price_HFO": 540, "price_MDF": 790, "allowance_eur_t": 75, "earnings_usd_day": 14_500,
        "genset_usd_h": 8, "within_eu_pct": 20, "to_from_eu_pct": 50, "invest_converter": 350_000,
        "shore_usd_kwh": 0.2, "shore_berths_pct": 50, "legs": light_year(10.6),
    }  # fmt: skip
    unquoted = business._report_of(business.PAGE.checked_view(view)).case
    break_even_usd = unquoted.appraisal(unquoted.with_free("shore")).break_even_usd.item()
    view |= {"invest_shore": round(0.97 * break_even_usd), "measures": "converter,shore"}
    report = business._report_of(business.PAGE.checked_view(view))
    case = report.case
    option, status, _ = recommend(case)
    assert case.npv_usd(report.focus) > case.npv_usd(option)
    assert (case.equipment(option), status) == (("converter",), Status.RECOMMENDED)
    assert keys(report.reasons) == {"may-lose"}
    assert Focus(case, report.focus).risky_parts == ["Shore power"]


@pytest.mark.parametrize(("angle", "is_told"), [("", True), (0, False)])
def test_weather_without_an_angle_is_said_to_be_from_ahead(angle, is_told):
    legs = f"speed_kn,hours,beaufort,weather_angle_deg\n15,10,5,{angle}"
    assert ("weather-from-ahead" in noted("voyage", legs=legs)) == is_told


def test_the_orders_give_each_speed_limit():
    legs = "speed_kn,hours,max_speed_kn\n15,10,\n9,1,10"
    assert "Do not exceed 10 kn on leg 2." in shown("voyage", "detail", legs=legs, tab="orders")


KNOWN = {"price_HFO": 560, "price_MDF": 790, "allowance_eur_t": 75, "within_eu_pct": 40}


def test_an_hours_cost_that_acts_through_the_modes_decides_a_quote():
    view = {"ship": "tanker-47k", "measures": "converter", "invest_converter": 200_000, **KNOWN}
    view["legs"] = light_year(12)
    as_is, free_hours = (
        business._report_of(business.PAGE.checked_view(view | more))
        for more in ({}, {"engine_usd_h": 0})
    )
    assert as_is.case.npv_usd(as_is.focus) < 0 < free_hours.case.npv_usd(free_hours.focus)
    assert "engine_usd_h" in Focus(as_is.case, as_is.focus).deciding_placeholders


def test_a_retrofit_that_lives_on_running_hours_says_so_and_bears_their_doubt():
    view = {"ship": "supply-vessel", "measures": "converter", "genset_usd_h": 8}
    report = business._report_of(business.PAGE.checked_view(view))
    assert "running-hours" in keys(report.notes)
    assert report.case.tornado(report.focus)[0][0] == "Cost of running hours"
    (made_up,) = [note for note in report.notes if note.key == "made-up-year"]
    assert for_paper(made_up.sentence) in str(business._paper(business.PAGE.checked_view(view)))


def test_the_plan_stops_no_engine_for_minutes():
    legs = "speed_kn,distance_nm,min_speed_kn,max_speed_kn\n19,40,19,19\n12,{},12,12\n19,40,19,19"
    short, long = (planned(legs.format(nm), 20) for nm in (6, 60))
    assert short.voyage.legs.main_engines_running.tolist() == [4, 4, 4]
    assert ["on leg 2" in note.sentence for note in short.notes if note.key == "engines-kept"] == [
        True
    ]
    assert long.voyage.legs.main_engines_running.tolist() == [4, 2, 4]
    exported = read_legs(csv_bytes(short.voyage.table()), "plan.csv", SHIP).frame
    again = sail(short.voyage.defaults, completed(short.voyage.defaults, exported))
    assert again.totals["total_cost_usd"] == pytest.approx(short.voyage.totals["total_cost_usd"])
    assert len(read_profile(csv_bytes(short.voyage.table()), "plan.csv", SHIP).frame) == 3


def test_a_leg_may_ask_for_all_engines():
    plan = planned("speed_kn,distance_nm,fewest_engines\n10,30,3\n10,30,", 6)
    for voyage in (plan.entered, plan.voyage):
        assert voyage.legs.main_engines_running.tolist() == [4, 2]


def test_a_safe_set_is_recommended_though_two_risky_ones_are_worth_more():
    quotes_musd = {"converter": 1.2, "whr": 2.95, "envelope": 0.3, "scrubber": 4, "shore": 1.2}
    view = {
        "ship": "ferry", "price_VLSFO": 580, "price_MGO": 790, "price_HSFO": 470, "allowance_eur_t": 75,
        "shore_usd_kwh": 0.22, "earnings_usd_day": 40_000, "within_eu_pct": 100, "shore_berths_pct": 80,
        **{f"invest_{name}": 1e6 * musd for name, musd in quotes_musd.items()},
        "penalty": "pool", "pool_eur_t": 200, "months_to_fit": 0, "legs": light_year(17.2),
        "spread_fuel_level": 12,
    }  # fmt: skip
    with starting_in_january(2026):
        case = business._report_of(business.PAGE.checked_view(view)).case
    option, status, _ = recommend(case)
    assert (case.equipment(option), status) == (("scrubber", "shore"), Status.RECOMMENDED)
    assert (
        sum(
            case.npv_usd(other) > case.npv_usd(option)
            for other in recommend_shown(case, option)[2:]
        )
        == 2
    )


def test_a_saving_that_is_made_outside_the_data_is_told_however_short_the_time():
    legs = "speed_kn,hours,state,fewest_engines\n19,16,sea,\n8,4,manoeuvring,4"
    report = case_of(legs, measures="mode")
    assert "outside-data" in keys(report.notes)


def test_a_plan_that_moves_a_call_says_so():
    legs = "leg,speed_kn,distance_nm,hours\nDay,20,120,\nCall,0,,3\nNight,15,120,"
    assert "moved-calls" in keys(planned(legs, 17).notes)


@pytest.mark.parametrize(("speed_kn", "is_told"), [(13.7, True), (12, False)])
def test_a_baseline_whose_shaft_generator_has_dropped_out_says_so(speed_kn, is_told):
    view = {"speed": speed_kn, "control": "combinator", "generation": "aux"}
    assert ("today-generator-off" in noted("compare", ship="tanker-13k", **view)) == is_told


def test_the_steady_baseline_is_not_charged_for_engines_that_the_plan_keeps():
    legs = (
        "speed_kn,distance_nm,state,fewest_engines\n10,2,manoeuvring,4\n15,27,,\n10,2,manoeuvring,4"
    )
    plan = planned(legs, 2.2)
    assert plan.voyage.legs.main_engines_running.tolist() == [4, 4, 4]
    assert plan.savings_pct["saving_pct"] == pytest.approx(plan.saving_vs_entered_pct, abs=0.05)


def test_the_card_says_where_it_drops_the_spare_genset():
    assert '"no-spare"' in shown("best-mode", "detail", ship="diesel-electric", tab="card")
