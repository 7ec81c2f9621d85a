"""What the cost of a mode does not show must reach the bridge, on every page that advises it."""

from pathlib import Path

import pytest

from app import PAGES
from callbacks.answers import json_response
from shipmodel import load_ship
from shipmodel.adviser import BARE_OPTIMUM, PRUDENT
from shipmodel.files.legs import read_legs
from shipmodel.saved import fleet
from shipmodel.studies.plan import Planner
from shipmodel.studies.voyage import LegDefaults

SHIP = load_ship(Path(__file__).parents[1] / "ships/ro-pax-three-gensets.toml")
CUBIC_LIMIT = {"e1": {"exponent": 3}}


def shown(page, part="headline", engine=None, **view):
    document = SHIP.document | {"main_engine": SHIP.document["main_engine"] | (engine or {})}
    checked = PAGES[page].checked_view({"ship": fleet.save_ship(document), **view})
    return json_response(getattr(PAGES[page], part)(checked)).get_data(as_text=True)


def planned(text, limit_h, policy=PRUDENT):
    defaults = LegDefaults(SHIP, SHIP.baseline_mode, policy=policy)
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
            "running hours are not priced",
            {"speed": 17},
            {"speed": 17, "engine": {"clutches": False}},
        ),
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


def test_a_plan_that_starts_more_engines_says_what_it_leaves_out():
    plan = planned("speed_kn,distance_nm\n17,170", 10)
    assert plan.voyage.legs.main_engines_running[0] > plan.entered.legs.main_engines_running[0]
    assert any("would cost 820 USD a day" in words for words in plan.warnings)


def test_a_ferry_keeps_her_timetable_unless_asked():
    assert "slower" not in shown("business", earnings_usd_day=5000).split("A passenger ship")[0]
    assert "sailing 10 % slower" in shown("business", earnings_usd_day=5000, slower_pct=10)
