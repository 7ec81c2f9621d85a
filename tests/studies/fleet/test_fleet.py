import json
import re
from pathlib import Path

import pytest

from app import PAGES
from shipmodel.errors import InputError
from shipmodel.files.export import workbook_bytes
from shipmodel.files.fleet_sheet import template
from shipmodel.reports.readers.mapping import Reading
from shipmodel.runtime.jobs import no_progress
from shipmodel.saved import fleet as saved
from shipmodel.saved import fleet as saved_ships
from shipmodel.saved.logbook import change_ids_by_ship
from shipmodel.studies.fleet.ranking import pool_of
from shipmodel.studies.fleet.ship_line import ShipLine, Worth
from shipmodel.studies.invest.recommend import Status
from shipmodel.studies.logs.generate import generated_log
from shipmodel.tasks import fleet, fleet_import, fleet_reports
from shipmodel.tasks.review import LogFile
from tests.years import keys

TWELVE = Path(__file__).parent / "twelve.csv"
HEADINGS = "Vessel,DWT,LBP,Breadth,Draft,MCR,FPP or CPP,Hire\n"
BULKER = "MV Cedar,58000,185.6,32.26,12.8,8400,FPP,4000\n"
TANKER = "MT Fir,13000,120.4,20.4,8.7,4440,CPP,\n"


def preview(*rows):
    return fleet_import.preview((HEADINGS + "".join(rows)).encode(), "fleet.csv", no_progress)


def imported(*rows):
    fleet_import.save(preview(*rows))
    return {member.name: member for member in fleet.members({})}


def test_bad_rows_are_named_and_the_good_ones_are_kept():
    found = preview(
        BULKER, "MV Ash,58000,long,32,12,8400,FPP,\n", "MV Oak,58000,185,32,12,,,\n", BULKER, TANKER
    )
    assert [(row.row, row.words[0]) for row in found.having("refused")] == [
        (3, "LBP: 'long' is not a number"),
        (4, "MCR is missing"),
        (5, "Row 2 has the same ship"),
    ]
    fleet_import.save(found)
    assert {member.name for member in fleet.members({})} == {"MV Cedar", "MT Fir"}


def test_a_second_list_changes_what_differs_and_a_blank_keeps_what_is_saved():
    imported(BULKER, TANKER)
    same, changed = preview("MV Cedar,,,,,,,\n", TANKER.replace("4440", "5000")).outcomes
    assert (same.verdict, changed.verdict) == ("unchanged", "changed")
    assert any("4,440 → 5,000" in words for words in changed.words)


def test_the_template_imports():
    found = fleet_import.preview(workbook_bytes([template()]), "fleet.xlsx", no_progress)
    assert [row.verdict for row in found.outcomes] == ["added", "added"]
    assert found.notices == []


def test_a_saving_is_the_step_of_her_business_case():
    for member in imported(BULKER, TANKER).values():
        worth = fleet.survey(member).line.worth
        page = PAGES["business"]
        steps = page.tables["sources"](
            page.checked_view({"ship": member.ship_id, "measures": "mode"})
        )
        assert worth.saving_usd_year > 10_000
        figures = [
            value for row in steps.rows for value in row.values() if isinstance(value, float)
        ]
        assert pytest.approx(worth.saving_usd_year, rel=1e-6) in figures


def test_the_quick_ranking_at_a_new_price_is_near_the_full_one():
    fleet.survey_all(list(imported(BULKER, TANKER).values()), no_progress)
    for member in fleet.members({"price_VLSFO": 650.0}):
        quick, full = fleet.repriced(member).worth, fleet.survey(member).line.worth
        assert quick.action.after == full.action.after
        assert quick.saving_usd_year == pytest.approx(full.saving_usd_year, rel=0.02)


def test_balances_add_up_as_a_pool():
    ships = [
        ShipLine("", "", Worth(fueleu_balance_t=t)) for t in (300.0, -100.0, -250.0, float("nan"))
    ]
    pool = pool_of(ships)
    assert (pool.ships, pool.balance_t) == (3, -50)
    assert "50 t short" in pool.in_words


def test_a_file_of_several_ships_goes_to_each_logbook():
    ships = imported(BULKER, TANKER)
    parts = [
        generated_log(ships[name].ship, 60)
        .assign(Vessel=written)
        .to_csv(index=False, header=not place)
        for place, (name, written) in enumerate([("MV Cedar", "CEDAR"), ("MV Cedar", "Stranger")])
    ]
    shares = fleet_reports.shares_of(
        LogFile("noon.csv", "".join(parts).encode(), Reading()), "upload", no_progress
    )
    cedar = ships["MV Cedar"]
    saved.save_ship(cedar.ship.document | {"gross_tonnage": 30_000}, cedar.ship_id, 1)  # meanwhile
    fleet_reports.save(shares), fleet_reports.save(shares)
    assert len(change_ids_by_ship()[cedar.ship_id]) == 1
    assert saved.ship_by_id(cedar.ship_id).gross_tonnage == 30_000
    assert [(share.name, bool(share.draft)) for share in shares] == [
        ("MV Cedar", True),
        ("Stranger", False),
    ]
    assert list(change_ids_by_ship()) == [ships["MV Cedar"].ship_id]
    assert saved.ship_by_id(ships["MV Cedar"].ship_id).calibration


def test_a_list_without_names_is_refused():
    with pytest.raises(InputError, match="Vessel"):
        fleet_import.preview(b"DWT,LBP\n5,120", "fleet.csv", no_progress)


def test_the_command_ranks_a_sheet_and_saves_nothing(command):
    code, out, _ = command("fleet", TWELVE, "--format", "json")
    savings_usd = [row["saving_usd_year"] for row in json.loads(out)]
    assert (code, len(savings_usd)) == (0, 12)
    assert savings_usd == sorted(savings_usd, reverse=True)
    assert fleet.members({}) == []


def test_an_offices_words_for_type_and_fuel():
    rows = [
        "Vessel,Type,Fuel,Scrubber,DWT,LBP,Breadth,Draft,MCR",
        "A,LNG DF bulk carrier,LNG/VLSFO,,58000,185.6,32.26,12.8,8400",
        "B,LPG tanker,HSFO,Open loop,13000,120.4,20.4,8.7,4440",
        "C,Product tanker,HSFO,no,13000,120.4,20.4,8.7,4440",
    ]
    found = fleet_import.preview("\n".join(rows).encode(), "fleet.csv", no_progress).outcomes
    assert [row.words[0] for row in found] == [
        "Bulk carrier on LNG.",
        "Gas carrier on HSFO.",
        "Tanker on HSFO.",
    ]
    assert ["only with a scrubber" in " ".join(row.words) for row in found] == [False, False, True]


def line_of(ship_id, **entered):
    member = next(m for m in fleet.members(entered, examples=True) if m.ship_id == ship_id)
    return fleet.survey(member).line


def test_she_slows_only_on_the_legs_where_it_pays():
    bulker = line_of("medium-bulker", price_HFO=200.0)
    assert bulker.worth.action.label.startswith("Sail up to 10 % slower (from 1")
    assert "price_VLSFO" not in bulker.placeholders  # it is the same fuel
    assert "allowance_eur_t" in bulker.placeholders
    dearer = line_of("medium-bulker", price_HFO=1500.0)
    means_kn = [
        float(re.findall(r"to (\S+) kn", s.worth.action.label)[0]) for s in (dearer, bulker)
    ]
    assert means_kn[0] < means_kn[1]


def test_a_retrofit_that_lives_on_the_penalty_gives_its_price_in_a_pool():
    entered = {"within_eu_pct": 50.0, "price_HSFO": 490.0, "rotor_count": 1, "rotor_height_m": 10}
    assert line_of("ferry", **entered).worth.retrofit is None
    ferry = line_of("ferry", **entered, penalty="rising")
    assert ferry.worth.retrofit.measures == ("shore",)
    assert 0 <= ferry.pooled_break_even_usd < ferry.worth.retrofit_break_even_usd / 5


def test_a_saving_from_the_spare_genset_says_so():
    assert "no-spare" in keys(line_of("diesel-electric").notes)


def test_cheaper_fuel_for_gensets_that_stand_idle_is_no_order_by_itself():
    worth = line_of("tanker-13k", price_MDF=1100.0).worth
    assert (
        worth.action.label
        == "Gensets on the main engine's fuel, once she uses optimal rpm with gensets at some speeds"
    )


def test_a_retrofit_that_pays_at_its_quote_stays_in_sight():
    line = line_of("tanker-13k", invest_converter=300_000.0)
    assert (line.worth.retrofit.measures, line.status) == (("converter",), Status.HELD_BACK)
    assert not line.worth.action.is_retrofit


def test_the_list_may_give_a_power_limit():
    sheet = HEADINGS.replace("Hire", "EPL (kW)") + BULKER.replace("4000", "6300")
    fleet_import.save(fleet_import.preview(sheet.encode(), "fleet.csv", no_progress))
    (member,) = fleet.members({})
    assert saved_ships.ship_by_id(member.ship_id).main_engine.power_limit_kw == 6300


def test_gensets_may_be_given_with_their_power():
    rows = (BULKER.replace("4000", "3 x 600"), TANKER.replace("CPP,", "CPP,4"))
    sheet = HEADINGS.replace("Hire", "Gensets") + "".join(rows)
    fleet_import.save(fleet_import.preview(sheet.encode(), "fleet.csv", no_progress))
    gensets = {m.name: saved_ships.ship_by_id(m.ship_id).gensets for m in fleet.members({})}
    assert (gensets["MV Cedar"].count, gensets["MV Cedar"].power_kw) == (3, 600)
    assert gensets["MT Fir"].count == 4
