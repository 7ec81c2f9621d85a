"""Every page gives the same mode, tonnes, dollars, CII and caveats for the same day."""

import re

import numpy as np
import pytest

from app import PAGES
from callbacks import best_mode as advice
from callbacks import business, compare, loading, voyage
from callbacks.updates import as_json
from shipmodel import evaluate, load_ship
from shipmodel.advice.at_speed import at_speed
from shipmodel.advice.caveats import Caveat, Severity
from shipmodel.advice.plant_caveats import PLANT_CAVEATS
from shipmodel.files.legs import legs_text, read_legs
from shipmodel.loader import ship_from_document
from shipmodel.operation.profile import OperatingProfile
from shipmodel.operation.year import as_she_sails
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.sweeps import top_speed_kn
from shipmodel.saved import fleet as saved
from shipmodel.saved import prices
from shipmodel.ships.measures import MEASURES, Equipment, Measure
from shipmodel.studies.compare.card import has_one_mode
from shipmodel.studies.invest.options import BEST_MODE, TODAY
from shipmodel.studies.invest.recommend import Status, notes_of
from shipmodel.studies.performance.years import YearTotals, outlooks
from shipmodel.tasks import fleet
from tests.papers import download, words_in
from tests.years import keys

OF_THE_PLANT = {caveat.key for caveat in PLANT_CAVEATS}
SHIPS = ["tanker-13k", "tanker-47k", "ferry", "medium-bulker", "diesel-electric", "coastal-feeder"]
# With no trade in the EU a day costs the same in every year, and so on the business case too.
TERMS = {"within_eu_pct": 0.0, "price_VLSFO": 560.0, "price_MGO": 790.0}


def drawn(seed):
    """A saved ship whose reports show one speed and loading, and that view of her."""
    random, ship = np.random.default_rng(seed), load_ship(SHIPS[seed % len(SHIPS)])
    document = ship.document
    if ship.has_main_engines and random.random() < 0.5:
        limit_kw = round(random.uniform(0.65, 0.9) * ship.main_engine.power_kw)
        document["main_engine"]["power_limit_kw"] = limit_kw
    if len(ship.controls) > 1 and random.random() < 0.5:
        sources = document.setdefault("sources", {})
        sources["estimated"] = [*sources.get("estimated", []), "baseline.control"]
    ship = ship_from_document(document)
    loading_pct = float(random.choice([0, 100]))
    margin_pct = ship.usual_sea_margin_pct + 7 * (loading_pct == 0)
    conditions = usual_conditions(ship, 0.0, margin_pct)._replace(loading_pct=loading_pct)
    top_kn = float(top_speed_kn(ship, ship.baseline_mode, conditions))
    speed_kn = np.floor(10 * top_kn * random.choice([0.8, 0.9, 0.97, 1])) / 10
    profile = [[1, speed_kn, loading_pct, margin_pct, 5000]]
    ship_id = saved.save_ship(document | {"service": {"speed_kn": speed_kn, "profile": profile}})
    prices.save(ship_id, TERMS, {prices.COMPANY: 0, ship_id: 0})
    return {"ship": ship_id, "speed": speed_kn, "loading": loading_pct}


def view_of(page, view, **more):
    return PAGES[page].checked_view(view | more)


def noted_on(page, view, part="headline", **more):
    shown = as_json(getattr(PAGES[page], part)(view_of(page, view, **more)))
    return set(re.findall(r'"data-note": ?"([\w-]+)"', shown.decode()))


def one_leg(view):
    return {
        "legs": f"speed_kn,hours,loading_pct\n{view['speed']},24,{view['loading']}",
        "tab": "plan",
    }


def line_of(view):
    company = prices.sheet(prices.COMPANY).entries
    return fleet.survey(next(m for m in fleet.members(company) if m.ship_id == view["ship"])).line


@pytest.mark.usefixtures("shared_cache")
@pytest.mark.parametrize("seed", range(18))
def test_every_page_gives_the_same_day(seed):
    view = drawn(seed)
    advised = {"control": "advised", "generation": "advised"}
    verdict = at_speed(advice._question(view_of("best-mode", view)))
    (day, today), mode, told = verdict.accounts, verdict.best.mode, keys(verdict.notes)
    expected = pytest.approx((day.fuel_t, day.total_usd), rel=1e-4)

    on_loading = loading._comparison(view_of("loading", view, **advised), view["loading"])
    for comparison in (compare._comparison(view_of("compare", view)), on_loading):
        assert (comparison.mode, keys(comparison.notes)) == (mode, told)
        assert (comparison.accounts[0].fuel_t, comparison.accounts[0].total_usd) == expected
    for page in ("compare", "best-mode", "loading"):
        noted = noted_on(page, view, **(advised if page == "loading" else {})) & OF_THE_PLANT
        # Her card adds those of her best speed.
        assert (
            noted >= told
            if page == "compare" and has_one_mode(verdict.today.ship)
            else noted == told
        )

    plan = voyage._plan(view_of("voyage", view, **one_leg(view)))[1]
    totals, (leg,) = plan.voyage.totals, plan.voyage.legs.itertuples()
    assert (leg.control, leg.generation, keys(plan.notes)) == (*mode[:2], told)
    assert (totals["fuel_t"], totals["total_cost_usd"]) == expected
    assert plan.entered.totals["fuel_t"] == pytest.approx(today.fuel_t)
    assert sum(line.usd for line in plan.voyage.lines) == pytest.approx(totals["total_cost_usd"])

    case = business._report_of(view_of("business", view, measures="mode")).case
    first_year = case.books(BEST_MODE).years[0]
    assert (first_year.fuel_t.item() / 365, first_year.total_usd.item() / 365) == expected
    assert keys(notes_of(case, BEST_MODE)) & OF_THE_PLANT == told

    line = line_of(view)
    assert line.worth.free_usd_year == pytest.approx(
        case.figures(case.free)["saving_usd"], abs=0.01
    )
    action = line.worth.action.after if line.worth.action else case.free
    assert line.notes == tuple(notes_of(case, action))

    reported = as_she_sails(case.ledger)
    assert case.ledger.account(reported.usage).total_usd == pytest.approx([365 * today.total_usd])
    assert reported.notes() == case.options.notes(TODAY)
    for outlook in outlooks(case.ledger, YearTotals(2026, (), 1.0, 0, 0, None))[1:]:
        rated = case.cii_path(TODAY, [2027])[2027]
        assert outlook.rated.attained == pytest.approx(rated.attained)
        assert (
            line.next_cii is None
            or line.next_cii[1] == case.cii_path(TODAY, line.next_cii[:1])[line.next_cii[0]]
        )


def test_a_plan_keeps_todays_mode_where_best_mode_does():
    view = {"ship": "tanker-13k", "speed": 13.5, "loading": 100}
    verdict = at_speed(advice._question(view_of("best-mode", view)))
    plan = voyage._plan(view_of("voyage", view, **one_leg(view)))[1]
    assert verdict.keeps_today
    assert plan.voyage.totals["total_cost_usd"] == pytest.approx(verdict.accounts[0].total_usd)
    assert "low-reserve" in keys(plan.notes) & keys(verdict.notes)


def test_the_years_ahead_take_her_hull_at_its_long_run_level(bulker_document):
    fit = {
        "low_speed_kn": 9,
        "high_speed_kn": 13,
        "draught_m": 11,
        "start_level": 1,
        "long_run": 0.8,
    }
    service = {"speed_kn": 11, "profile": [[1, 11, 100, 20, 5000]]}
    view = {"ship": saved.save_ship(bulker_document | {"calibration": fit, "service": service})}
    case = business._report_of(view_of("business", view, measures="mode")).case
    today_t, ahead_t = 8.76 * evaluate(case.ship, 11, sea_margin_pct=[20, -4]).fuel_kg_h
    assert case.figures(TODAY)["fuel_t_year"] == pytest.approx(ahead_t)
    rest_of_year, next_year = outlooks(case.ledger, YearTotals(2026, (), 0.0, 0, 60, None))
    faded = 1 - np.exp(-1)  # the mean share of today's level over those 60 days
    assert rest_of_year.rated.attained / next_year.rated.attained == pytest.approx(
        1 + faded * (today_t / ahead_t - 1), rel=0.01
    )


def test_her_profile_reads_back_from_the_table_that_the_page_shows(tanker):
    legs = OperatingProfile.of(tanker).legs
    read = read_legs(legs_text(legs).encode(), "legs", tanker).frame
    assert read.astype(object).fillna(-1).to_dict() == legs.astype(object).fillna(-1).to_dict()


def test_a_made_up_measure_is_found_wherever_it_applies(monkeypatch, tanker):
    slick = Equipment(
        lambda ship, offer: {"resistance": {"level": 0.9}}, lambda ship, offer: 123_000, 3
    )
    monkeypatch.setitem(MEASURES, "slick", Measure("Slick hull", "The water slips past.", slick))
    view = {"ship": saved.save_ship(tanker.document | {"name": "Made up"}), "speed": 11}
    assert view_of("prices", view).prices.value("invest_slick") == 120_000
    with_it, without = (
        at_speed(advice._question(view_of("best-mode", view, retrofits=names))).accounts[0]
        for names in ("slick", "")
    )
    assert with_it.fuel_t < 0.96 * without.fuel_t
    plan = voyage._plan(
        view_of("voyage", view, **one_leg(view | {"loading": 100}), retrofits="slick")
    )[1]
    assert plan.voyage.totals["fuel_t"] == pytest.approx(with_it.fuel_t, rel=1e-4)

    terms = TERMS | {"invest_slick": 50_000.0, "earnings_usd_day": 12_000.0}
    prices.save(view["ship"], terms, {prices.COMPANY: 0, view["ship"]: 0})
    report = business._report_of(view_of("business", view))
    assert (report.case.equipment(report.focus), report.status) == (("slick",), Status.RECOMMENDED)
    assert "The water slips past." in words_in(download("business", **view).content)
    line = line_of(view)
    assert (line.worth.retrofit.label, line.status) == ("Slick hull", Status.RECOMMENDED)
    assert line.worth.retrofit_break_even_usd == pytest.approx(
        report.case.figures(report.focus)["break_even_usd"]
    )


@pytest.fixture
def made_up_caveat():
    def is_fast(case):
        return case.points["speed_kn"] > 10

    PLANT_CAVEATS.append(
        Caveat("wash", Severity.DANGER, "she makes a wash", "She makes a wash{place}.", is_fast)
    )
    yield "wash"
    PLANT_CAVEATS.pop()


@pytest.mark.parametrize("speed_kn", [8, 11])
def test_a_made_up_caveat_is_found_wherever_it_applies(made_up_caveat, tanker, speed_kn, command):
    service = {"speed_kn": speed_kn, "profile": [[1, speed_kn, 100, 15, 5000]]}
    ship_id = saved.save_ship(tanker.document | {"service": service})
    view = {"ship": ship_id, "speed": speed_kn, "loading": 100}
    found = [noted_on(page, view) for page in ("compare", "best-mode", "loading")]
    found += [noted_on("business", view, slower_pct=0), noted_on("voyage", view, **one_leg(view))]
    found += [keys(line_of(view).notes), keys(as_she_sails(view_of("prices", view).ledger).notes())]
    assert [made_up_caveat in told for told in found] == [speed_kn > 10] * 7
    card = as_json(PAGES["best-mode"].detail(view_of("best-mode", view, tab="card")))
    assert "She makes a wash at 10.5 to " in card.decode()
    printed = command("compare", "tanker-13k", "--speed", speed_kn)[1]
    assert ("She makes a wash" in printed) == (speed_kn > 10)
