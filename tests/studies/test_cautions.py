"""What the cost of a mode does not show must reach the bridge, on every page that advises it."""

from pathlib import Path

import pytest

from app import PAGES
from callbacks.answers import json_response
from shipmodel import load_ship
from shipmodel.adviser import BARE_OPTIMUM, PRUDENT
from shipmodel.files.legs import read_legs
from shipmodel.ledger.prices import prices_for
from shipmodel.saved import fleet
from shipmodel.studies.plan import Planner
from shipmodel.studies.voyage import LegDefaults

SHIP = load_ship(Path(__file__).parents[1] / "ships/ro-pax-three-gensets.toml")
CUBIC_LIMIT = {"e1": {"exponent": 3}}


def shown(page, part="headline", engine=None, baseline=None, **view):
    document = SHIP.document | {"main_engine": SHIP.document["main_engine"] | (engine or {})}
    document["baseline"] = document["baseline"] | (baseline or {})
    checked = PAGES[page].checked_view({"ship": fleet.save_ship(document), **view})
    return json_response(getattr(PAGES[page], part)(checked)).get_data(as_text=True)


def planned(text, limit_h, policy=PRUDENT, **entered):
    defaults = LegDefaults(
        SHIP, SHIP.baseline_mode, prices=prices_for(SHIP, entered), policy=policy
    )
    return Planner(defaults, read_legs(text.encode(), "legs", SHIP).frame).plan(limit_h)


@pytest.mark.parametrize(
    ("page", "part"), [("compare", "headline"), ("best-mode", "headline"), ("best-mode", "detail")]
)
@pytest.mark.parametrize(
    ("words", "view", "view_without"),
    [
        ("none stands by", {"speed": 8, "electric_load": 3000}, {"speed": 8}),
        ("limit at reduced rpm is assumed", {"speed": 16}, {"speed": 16, "engine": CUBIC_LIMIT}),
        (
            "would cost 1,600 USD a day",
            {"speed": 17, "price_VLSFO": 2000},
            {"speed": 17},
        ),
        ("today is only assumed", {}, {"baseline": {"control": "constant-revolution"}}),
    ],
)
def test_a_caution_reaches_each_page_and_the_card(page, part, words, view, view_without):
    tab = {"tab": "card"} if part == "detail" else {}
    assert words in shown(page, part, **view, **tab)
    assert words not in shown(page, part, **view_without, **tab)


def test_a_saving_that_comes_from_stopping_an_engine_says_so():
    view = PAGES["best-mode"].checked_view({"ship": "tanker-47k", "speed": 10.5})
    assert "already manages on 1" in str(PAGES["best-mode"].headline(view))


@pytest.mark.parametrize(("policy", "keeps_one"), [(PRUDENT, True), (BARE_OPTIMUM, False)])
def test_the_plan_keeps_a_genset_standing_by_while_she_manoeuvres(policy, keeps_one):
    plan = planned("speed_kn,distance_nm,state,electric_load_kw\n8,4,manoeuvring,3000", 0.5, policy)
    assert (plan.voyage.legs.gensets_running[0] < 3) == keeps_one


@pytest.mark.parametrize(("usd_t", "engines"), [(500, 2), (2000, 4)])
def test_more_engines_start_only_where_they_earn_their_hours(usd_t, engines):
    plan = planned("speed_kn,distance_nm\n17,170", 10, price_VLSFO=usd_t, price_MGO=usd_t + 200)
    assert plan.saved("total_cost_usd") > 500
    assert plan.voyage.legs.main_engines_running[0] == engines
    assert any("would cost 680 USD" in words for words in plan.warnings) == (engines == 4)


def test_the_orders_say_that_the_engines_limit_is_assumed():
    warnings = planned("speed_kn,distance_nm\n15,150", 10).warnings
    assert any("limit at reduced rpm is assumed" in words for words in warnings)


def test_the_business_case_says_what_its_modes_ask_of_her_machinery():
    legs = "speed_kn,distance_nm,electric_load_kw\n17,170,\n8,8,3000"
    told = shown("business", legs=legs, price_VLSFO=2000, measures="mode")
    for words in ("engine hours a year", "none stands by", "today is only assumed"):
        assert words in told


def test_a_ferry_keeps_her_timetable_unless_asked():
    assert "slower" not in shown("business", earnings_usd_day=5000).split("A passenger ship")[0]
    assert "sailing 10 % slower" in shown("business", earnings_usd_day=5000, slower_pct=10)
