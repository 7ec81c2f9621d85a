"""The plan of a small fleet, from its list to its page, paper and workbook."""

import datetime
import io
import json
import os
import shutil
import zipfile
from pathlib import Path

import pytest

from app import PAGES
from callbacks import business, fleet_plan
from callbacks.page import Request
from layouts.papers.fleet_plan import fleet_plan_paper
from layouts.papers.typeset import pdf
from shipmodel.cli.main import main
from shipmodel.errors import InputError
from shipmodel.ledger.usage import Burn, Usage
from shipmodel.runtime import jobs
from shipmodel.saved import prices
from shipmodel.saved.letterhead import saved_letterhead
from shipmodel.studies.fleet_plan import routes, tables
from shipmodel.studies.fleet_plan.hold_a_c import levers_of
from shipmodel.studies.fleet_plan.plan import Plan
from shipmodel.studies.fleet_plan.position import main_oil
from shipmodel.studies.invest.options import TODAY
from shipmodel.studies.invest.recommend import Status
from shipmodel.tasks import fleet, fleet_import
from tests import papers

pytestmark = pytest.mark.usefixtures("shared_cache")

YEAR = datetime.date.today().year + 1
LIMIT_G_MJ = 89.3368 if YEAR < 2030 else 85.6904
LIST = f"""Vessel,Type,DWT,LBP,Breadth,Draft,MCR,FPP or CPP,Hire,Within EU,To or from EU,Built,Next docking
=Cedar #1 <b>,Bulk carrier,58000,185.6,32.26,12.8,8400,FPP,60000,100,0,{YEAR - 8},{YEAR}-09-15
Fir,Bulk carrier,58000,185.6,32.26,12.8,9400,FPP,60000,20,60,,
"""
COMPANY = {
    "price_VLSFO": 600,
    "price_MGO": 800,
    "price_B100": 1250,
    "price_B30": 900,
    "allowance_eur_t": 80,
    "usd_per_eur": 1.2,
}
QUOTES = {
    "invest_duct": 400e3,
    "duct_pct": 5,
    "invest_coating": 150e3,
    "coating_pct": 4,
    "coating_years": 5,
    "invest_fins": 5e6,
    "fins_pct": 1,
}


@pytest.fixture(scope="module")
def first_data(tmp_path_factory):
    """Each test gets a copy. The ships keep their ids, so the cache knows them."""
    folder = tmp_path_factory.mktemp("two-ships")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SHIPMODEL_DATA", str(folder))
        patch.delenv("SHIPMODEL_DEMO", raising=False)
        fleet_import.save(fleet_import.preview(LIST.encode(), "fleet.csv", jobs.no_progress))
        for ship in fleet.members({}):
            versions = {each: prices.sheet(each).version for each in (prices.COMPANY, ship.ship_id)}
            prices.save(ship.ship_id, COMPANY | QUOTES, versions)
    return folder


@pytest.fixture(autouse=True)
def two_ships(monkeypatch, first_data, data_folder):
    monkeypatch.setattr(
        jobs, "outcome", lambda work, *arguments, cancelled: work(*arguments, jobs.no_progress)
    )
    shutil.copytree(first_data, data_folder)


def plan_at(**view):
    return fleet_plan._plan(fleet_plan.PAGE.checked_view(view))


def case_of(ship, **view):
    view = {"ship": ship.ship_id, "first_year": YEAR} | view
    return business._report_of(business.PAGE.checked_view(view))


def test_each_line_is_her_business_case_and_the_totals_are_their_sum():
    plan = plan_at()
    *rows, total = (table := tables.budget(plan, is_planned=False)).rows
    by_id = {row["ship_id"]: row for row in tables.ship_rows(table)}
    names = {
        "fuel_t": "fuel_t_year",
        "fuel_usd": "fuel_cost_usd",
        "allowances_usd": "ets_cost_usd",
        "fueleu_balance_t": "fueleu_balance_t",
        "fueleu_usd": "fueleu_cost_usd",
        "total_usd": "total_cost_usd",
    }
    for ship, retrofit in plan.retrofits:
        report = case_of(ship, measures=",".join(retrofit.names))
        today, own = report.case.figures(TODAY), report.case.figures(report.focus)
        assert [by_id[ship.ship_id][name] for name in names] == pytest.approx(
            [today[name] for name in names.values()]
        )
        assert report.status == Status.RECOMMENDED
        assert retrofit.npv_usd.likely == pytest.approx(own["npv_usd"])
        assert (retrofit.names, retrofit.investment_usd) == (("coating", "duct"), 550e3)
    assert len(plan.retrofits) == 2
    for name in names:
        assert total[name] == pytest.approx(sum(row.get(name, 0) for row in rows))
        assert total[f"low_{name}"] < total[name] < total[f"high_{name}"]
    fall_usd = plan.today("total_usd").likely - plan.planned("total_usd").likely
    assert plan.planned("saving_usd").likely == pytest.approx(
        fall_usd - plan.planned("offset_usd").likely
    )


def test_equipment_counts_from_her_docking_and_measures_do_not_simply_add():
    cedar = next(ship for ship in plan_at().ships if "Cedar" in ship.name)
    by_names = {course.retrofit.names: course for course in cedar.refitted}
    duct, coating, both = (
        by_names[n].retrofit for n in [("duct",), ("coating",), ("coating", "duct")]
    )
    assert (both.fitted, both.is_at_docking, coating.years) == ((YEAR, 9), True, 5)
    assert (
        duct.npv_usd.likely
        < both.npv_usd.likely
        < duct.npv_usd.likely + coating.npv_usd.likely - 1000
    )
    case = case_of(cedar).case
    whole_t = [
        case.figures(option)["fuel_t_year"] for option in (case.free, case.with_free("duct"))
    ]
    assert by_names["duct",].figures["fuel_t"].likely == pytest.approx(
        whole_t[0] * 8 / 12 + whole_t[1] * 4 / 12
    )
    assert [each.status for each in cedar.apart if each.names == ("fins",)] == [Status.DOES_NOT_PAY]


def test_a_limit_takes_the_best_that_it_can_buy_and_one_too_low_is_named():
    some, none = plan_at(capital=560_000), plan_at(capital=1000)
    assert 0 < some.investment_usd <= 560_000
    assert 0 < some.npv_usd.likely < plan_at().npv_usd.likely
    assert not none.retrofits
    assert sum(row["status"].startswith("It pays, but") for row in tables.apart(none).rows) == 4
    assert "The cheapest that is recommended costs 150,000 USD" in none.notes[0].sentence


def test_the_biofuel_brings_the_balance_to_zero():
    plan = plan_at()
    route = plan.routes_today["biofuel"]
    vlsfo_g_mj = 13.5 + (3.114 + 25 * 0.00005 + 298 * 0.00018) / 0.0405
    fame_g_mj = 14.9 + (25 * 0.00005 + 298 * 0.00018) / 0.037
    b100_t = sum(each.tonnes for each in route.bunkerings)
    vlsfo_t = b100_t * 0.037 / 0.0405
    assert {(each.fuel, each.replaces) for each in route.bunkerings} == {("B100", "VLSFO")}
    gained_t = b100_t * 0.037 * (LIMIT_G_MJ - fame_g_mj) - vlsfo_t * 0.0405 * (
        LIMIT_G_MJ - vlsfo_g_mj
    )
    assert plan.today("fueleu_balance_t").likely + gained_t == pytest.approx(0, abs=0.01)
    allowances_t = vlsfo_t * 3.1631 - b100_t * 0.0491
    assert route.cost_usd == pytest.approx(1250 * b100_t - 600 * vlsfo_t - 80 * 1.2 * allowances_t)
    # The pages value the balance at that cost, and at the penalty only on request.
    assert plan.today("fueleu_usd").likely == pytest.approx(route.cost_usd)
    at_penalty_usd = sum(
        case_of(ship, penalty="rising").case.figures(TODAY)["fueleu_cost_usd"]
        for ship in plan.ships
    )
    assert at_penalty_usd == pytest.approx(plan.routes_today["penalty"].cost_usd)


def test_what_is_banked_and_borrowed_moves_the_routes():
    before_t = plan_at().routes_today["pool"].bought_t
    owner = fleet.members({})[0].ship_id
    versions = {each: prices.sheet(each).version for each in (prices.COMPANY, owner)}
    prices.save(owner, {"banked_t": 100, "borrowed_t": 20}, versions)
    assert plan_at().routes_today["pool"].bought_t == pytest.approx(before_t - 100 + 22)
    plan = plan_at()
    assert plan.today("fueleu_usd").likely == pytest.approx(plan.routes_today["cheapest"].cost_usd)
    assert plan.pooling(is_planned=False)["total_usd"] < -10_000
    assert plan.planned("fueleu_usd").likely == pytest.approx(
        plan.routes_planned["cheapest"].cost_usd
    )


def test_the_way_to_hold_a_c_holds_it():
    ship = fleet.members({})[0]
    steady = case_of(ship, slower_pct=0).case
    levers, rated = levers_of(steady), steady.cii_path(steady.free)[2030]
    by_speed = levers._replace(fuel_cut=0).remedy(
        rated._replace(attained=1.1 * rated.boundaries[2])
    )
    pct = int(by_speed.words.split()[3])
    cuts = []
    for slower_pct in (pct - 2, pct):
        case = case_of(ship, slower_pct=slower_pct).case
        cuts.append(rated.attained / case.cii_path(case.with_free("slower"))[2030].attained)
    assert cuts[0] < 1.1 < cuts[1]
    assert by_speed.usd_year == pytest.approx(
        -case.appraisal(case.with_free("slower"), case.free).savings_usd[0].item(), rel=0.1
    )
    by_fuel = levers._replace(slower_usd=1e9 * levers.slower_pct).remedy(
        rated._replace(boundaries=(0, 0, rated.attained / 1.1, 99))
    )
    b100_t = int(by_fuel.words.split()[1].replace(",", ""))
    co2_t = rated.attained * 58_000 * case.books(case.free).distance_nm.item() / 1e6
    assert b100_t * (3.114 * 37 / 40.5 - 0.5513) / co2_t == pytest.approx(
        1 - 0.995 / 1.1, abs=0.002
    )
    assert by_fuel.usd_year > 300 * b100_t


@pytest.mark.parametrize("size", ["A4", "Letter"])
def test_the_paper_has_two_pages_for_any_fleet(size):
    plan = plan_at()
    for count in (1, 40):
        large = Plan(YEAR, [*plan.ships] * count, 3e6)
        content = pdf(fleet_plan_paper(large, False), saved_letterhead()._replace(paper_size=size))
        assert len(papers.pages_of(content)) == 2
        assert "=Cedar #1 <b>" in papers.words_in(content)


def test_the_workbook_keeps_a_name_as_text():
    page = PAGES["fleet-plan"]
    name, content = page.actions["workbook"](Request(page.view({}), "", None))
    with zipfile.ZipFile(io.BytesIO(content)) as workbook:
        xml = "".join(workbook.read(part).decode() for part in workbook.namelist())
    assert name == f"fleet-plan-{YEAR}.xlsx"
    assert "=Cedar #1 &lt;b&gt;" in xml
    assert "<f>" not in xml


def test_the_command_gives_the_pages_figures(command):
    code, out, _ = command("budget", "--year", YEAR, "--capital", 560_000, "--format", "json")
    found, plan = json.loads(out), plan_at(capital=560_000)
    assert code == 0
    assert sum(row["total_usd"] for row in found["ships"]) == pytest.approx(
        plan.today("total_usd").likely
    )
    assert [row["route"] for row in found["fueleu_routes"]] == [
        "penalty",
        "pool",
        "biofuel",
        "cheapest",
    ]
    assert sum(row["npv_usd"] for row in found["measures"]) == pytest.approx(plan.npv_usd.likely)


def test_the_command_takes_a_list_and_names_what_is_wrong(command, tmp_path):
    (sheet := Path(tmp_path, "list.csv")).write_text(
        LIST.splitlines()[0] + "\nAsh,Tanker,50000,174,32.2,13.3,8900,FPP\nBad,Tanker"
    )
    code, out, error = command("budget", sheet)
    assert (code, "Ash" in out, "still placeholders" in out, "row 3" in error) == (
        0,
        True,
        True,
        True,
    )
    assert "--capital" in command("budget", "--capital", -5)[2]
    assert "The year must be from" in command("budget", "--year", 2020)[2]


def test_a_ship_past_her_years_is_left_out_and_named():
    owner = next(ship for ship in fleet.members({}) if "Cedar" in ship.name).ship_id
    versions = {each: prices.sheet(each).version for each in (prices.COMPANY, owner)}
    prices.save(owner, {"final_age_years": 7}, versions)
    plan = plan_at()
    assert [ship.name for ship in plan.ships] == ["Fir"]
    assert "only until the age of 7" in plan.notes[0].sentence
    with pytest.raises(InputError, match="Ash: X has no price"):
        Plan(YEAR, [], left_out=[("Ash", "X has no price.")])


def test_a_gas_engines_pilot_fuel_is_not_replaced():
    usage = Usage(
        [Burn("main", "LNG", 9000.0), Burn("main", "MGO", 100.0), Burn("boiler", "VLSFO", 20.0)]
    )
    assert main_oil(fleet.members({})[0].case().ledger, usage) == [Burn("boiler", "VLSFO", 20.0)]


def test_the_time_to_prepare_counts_from_now_and_her_life_does_not_move():
    cedar = next(ship for ship in fleet.members({}) if "Cedar" in ship.name)
    docking = f"{YEAR + 1}-02-15"
    early = cedar._replace(
        text=cedar.text.replace(f"{YEAR}-09-15", docking), start=(YEAR + 1, 1)
    ).case()
    assert early.start(early.with_free("duct")) == (YEAR + 1, 2)
    late = cedar._replace(start=(YEAR + 20, 1)).case()
    assert early.years_left - late.years_left == 19


def test_nothing_that_the_solver_prints_reaches_the_output(capfd, monkeypatch):
    def noisy(*arguments, solve=routes.milp, **options):
        os.write(1, b"HighsMipSolverData\n")
        return solve(*arguments, **options)

    monkeypatch.setattr(routes, "milp", noisy)
    assert main(["budget", "--pool-price", "123", "--format", "json"]) == 0
    assert json.loads(capfd.readouterr().out)["year"] == YEAR
