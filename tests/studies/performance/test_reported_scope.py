"""Each scope through a saved logbook, against a sum that is written out."""

import json
import random

import numpy as np
import pandas as pd
import pytest

from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import fuel_prices_only, prices_for
from shipmodel.ledger.usage import Burn, Usage
from shipmodel.loader import ship_from_document, ship_text
from shipmodel.reports import cells, history
from shipmodel.saved import fleet
from shipmodel.saved.logbook import logbook_of
from shipmodel.studies.performance import years
from shipmodel.studies.performance.by_report import by_report
from shipmodel.tasks import fleet_import, logbook
from tests.noon_reports import SHIP, noon_reports, read
from tests.years import notes_in_mode

# For a tonne of HFO
CO2E = 3.114 + 28 * 0.00005 + 265 * 0.00018
TJ = 0.0405
G_MJ = 13.5 + (3.114 + 25 * 0.00005 + 298 * 0.00018) / TJ
LIMIT_G_MJ = 0.98 * 91.16
BALANCE_T = (LIMIT_G_MJ - G_MJ) * TJ


def sea(start, end, **more):
    sailed = {"Time_Elapsed_Sailing": 24, "Distance": 280, "ME_Consumption_HFO": 28}
    return berth(start, end) | sailed | {"AE_Consumption_HFO": 2} | more


def berth(start, end, **more):
    """4 t, where a day at sea takes 30."""
    return {
        "Voyage_From": start,
        "Voyage_To": end,
        "Event": "Noon",
        "Time_Since_Previous_Report": 24,
        "Time_Elapsed_Sailing": 0,
        "Distance": 0,
        "ME_Consumption_HFO": 0,
        "AE_Consumption_HFO": 4,
    } | more


def abstract(days, start="2026-08-01"):
    dates = pd.date_range(start, periods=len(days)).strftime("%Y-%m-%d")
    return pd.DataFrame(days).assign(Date_UTC=dates, Time_UTC="12:00")


def counted(days, start="2026-08-01", entered=None, **entries):
    """Her year and her reports, which must add up to it."""
    ship = ship_from_document(SHIP | entries)
    ship_id = fleet.save_ship(ship.document)
    logbook.add_reports(ship_id, read(abstract(days, start)))
    ledger, log = Ledger(ship, prices_for(ship, entered or {})), logbook_of(ship_id).reports()
    totals = years.year_totals(log.rows, ship.type)
    (year,) = years.years_table(ledger, totals).records()
    reports = by_report(ledger, log, totals)
    for name in ("ets_allowances_t", "fueleu_balance_t", "uk_ets_allowances_t", "uk_ets_usd"):
        assert reports[name].sum() == pytest.approx(year[name] or 0, abs=1e-9)
    return year | {"notices": years.year_notices(ledger, totals)}, reports


def assert_counts(year, ets_t, fueleu_t):
    assert year["ets_allowances_t"] == pytest.approx(ets_t * CO2E)
    assert year["fueleu_balance_t"] == pytest.approx(fueleu_t * BALANCE_T)


def test_algeciras_to_las_palmas_is_exempt_and_half_under_fueleu():
    there, back = ("ESALG", "ESLPA"), ("ESLPA", "ESALG")
    year, reports = counted([sea(*there), sea(*there), berth(*there), sea(*back)])
    assert_counts(year, 0, 90 / 2 + 4)
    assert list(reports.fueleu_share_pct) == [50, 50, 100, 50]
    assert list(reports.eu_share_pct) == [0, 0, 0, 0]


def test_between_norwegian_ports_in_2025_no_penalty_is_due():
    year, _ = counted([sea("NOBGO", "NOTRD"), berth("NOBGO", "NOTRD")], "2025-03-01")
    assert year["ets_allowances_t"] == pytest.approx(0.7 * 34 * 3.114)
    assert (year["fueleu_balance_t"], year["fueleu_penalty_eur"]) == (0, 0)


@pytest.mark.parametrize(("kind", "tonnes"), [("container-ship", 94 / 2), ("bulk-carrier", 30 / 2)])
def test_tanger_med_is_no_port_of_call_for_a_container_ship(kind, tonnes):
    first = ("SGSIN", "MAPTM")
    year, _ = counted([sea(*first), sea(*first), berth(*first), sea("MAPTM", "NLRTM")], type=kind)
    assert_counts(year, tonnes, tonnes)


@pytest.mark.parametrize(
    "told",
    [
        {"Event": "At anchor"},
        {"Time_Elapsed_Anchoring": 24},
        {"Event": "At anchor", "Voyage_From": "", "Voyage_To": ""},
        {"Event": "At anchor", "Voyage_From": "NLRTM"},
    ],
)
def test_time_at_anchor_before_arrival_takes_the_voyages_share(told):
    ports = ("USHOU", "NLRTM")
    days = [sea(*ports), berth(*ports, **told), berth(*ports), berth(*ports, Event="At anchor")]
    year, reports = counted(days)
    assert_counts(year, 34 / 2 + 8, 34 / 2 + 8)
    assert list(reports.eu_share_pct) == [50, 50, 100, 100]


@pytest.mark.parametrize("blank", ["", "TBN", "For orders"])
def test_a_blank_destination_is_the_next_port(blank):
    days = [sea("NLRTM", blank), sea("NLRTM", blank), berth("DEHAM", blank), sea("DEHAM", "USHOU")]
    assert_counts(counted(days)[0], 64 + 30 / 2, 64 + 30 / 2)


def test_a_country_code_counts():
    days = [sea("BRSSZ", "NL"), berth("BRSSZ", "NL"), sea("NL", "DE")]
    assert_counts(counted(days)[0], 30 / 2 + 34, 30 / 2 + 34)


def test_unknown_ports_follow_the_rest_of_the_year_or_her_entered_trade():
    known = [*[sea("NLRTM", "DEHAM")] * 3, sea("DEHAM", "USHOU"), sea("USHOU", "BRSSZ")]
    assert_counts(counted([*known, sea("", "")])[0], 180 * 3.5 / 5, 180 * 3.5 / 5)
    year, _ = counted([known[0], sea("", "")], entered={"within_eu_pct": 40}, name="Other")
    assert_counts(year, 24, 24)


@pytest.mark.parametrize(
    "shore",
    [
        {"Shore_Side_Electricity_Reception": 20_000},
        {"Shore power (kWh)": 20_000},
        {"Shore power consumption MWh": 20},
    ],
)
def test_shore_power_counts_under_fueleu(shore):
    ports = ("NLRTM", "DEHAM")
    year, reports = counted([sea(*ports), berth(*ports, **shore), sea("DEHAM", "NLRTM")])
    shore_tj = 20_000 * 3.6e-6
    balance_t = 64 * BALANCE_T + shore_tj * LIMIT_G_MJ
    assert (year["shore_kwh"], year["fuel_t"]) == (20_000, 64)
    assert year["fueleu_balance_t"] == pytest.approx(balance_t)
    assert reports.fueleu_balance_t.iloc[1] == pytest.approx(4 * BALANCE_T + shore_tj * LIMIT_G_MJ)
    assert year["ets_allowances_t"] == pytest.approx(64 * CO2E)


def test_uk_allowances_follow_her_ports_from_july_2026():
    days = [
        sea("GBSOU", "GBLIV"),
        sea("GBSOU", "GBLIV"),
        berth("GBSOU", "GBLIV"),
        sea("GBLIV", "GBBEL"),
        sea("GBBEL", "USHOU"),
    ]
    year, reports = counted(days, "2026-06-30", {"uk_allowance_gbp_t": 40})
    assert list(reports.uk_ets_allowances_t / CO2E) == pytest.approx([0, 30, 4, 15, 0])
    assert year["uk_ets_usd"] == pytest.approx(49 * CO2E * 40 * 1.3)
    assert_counts(year, 0, 0)


def test_the_command_takes_an_entered_uk_share(command, tmp_path):
    frame = abstract([sea("", "")] * 4, "2026-06-30").drop(columns=["Voyage_From", "Voyage_To"])
    frame.to_csv(file := tmp_path / "log.csv", index=False)
    (ship := tmp_path / "ship.toml").write_text(ship_text(SHIP))
    asked = ("performance", str(ship), str(file))
    (year,) = json.loads(command(*asked, "--uk", "50", "--format", "json")[1])["years"]
    assert year["uk_ets_allowances_t"] == pytest.approx(90 / 2 * CO2E)
    assert year["ets_allowances_t"] is None
    assert "UK ETS allowances" in command(*asked, "--uk", "50")[1]
    assert "UK ETS allowances" not in command(*asked)[1]


def test_the_rebate_for_ice_class_is_marked():
    year, reports = counted([sea("FIHEL", "DEHAM")] * 2, ice_class="IA")
    assert_counts(year, 0.95 * 60, 60)
    assert reports.ice_rebate_is_unconfirmed.all()
    assert any("unconfirmed" in words for words in year["notices"])
    for ice_class, is_marked in (("IA Super", True), ("IB", False)):
        ship = ship_from_document(SHIP | {"ice_class": ice_class})
        assert ("ice-rebate" in notes_in_mode(ship, 11)) == is_marked


@pytest.mark.parametrize(
    ("cell", "meant"),
    [("1A", "IA"), ("1AS", "IA Super"), ("1A Super", "IA Super"), ("ICE-1A*", "IA Super"), ("ic", "IC"), ("E2", "IB"), ("No", "")],
)  # fmt: skip
def test_a_fleet_list_gives_the_ice_class(cell, meant):
    ship_id = fleet.save_ship(SHIP | {"ice_class": "IB" if meant == "" else ""})
    sheet = f"Vessel,DWT,Ice class\n{SHIP['name']},170000,{cell}\n".encode()
    fleet_import.save(fleet_import.preview(sheet, "fleet.csv", lambda *_: None))
    assert fleet.entered_ship(ship_id).ice_class == meant


def test_any_port_code_comes_back_from_its_cell():
    draw, letters = random.Random(1), "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    codes = [
        "".join(draw.choices(letters, k=2) + draw.choices(letters + "23456789", k=3 * (n % 2)))
        for n in range(500)
    ]
    packed = pd.DataFrame({"port_to": [*map(cells.packed_port, codes), np.nan]})
    assert list(cells.Cells.of(packed).ports("port_to")) == [*codes, ""]


def test_an_older_logbook_counts_by_its_marks_until_the_file_comes_again():
    ports, shore = ("ESALG", "ESLPA"), {"Shore_Side_Electricity_Reception": 0}
    new = history.cells_to_keep(read(abstract([sea(*ports, **shore)] * 4)))
    old = new.drop(columns=list(cells.COMPLETING)).assign(from_europe=1.0, to_europe=1.0)
    none = history.NO_ENTRIES
    entries = history.joined(none, history.addition(none, none, old).entries)
    entries = history.joined(entries, pd.DataFrame({"report": [4.0], "is_deleted": [1.0]}), True)
    ship = ship_from_document(SHIP)

    def year(entries):
        totals = years.year_totals(history.screened(entries).rows, ship.type)
        return years.year_figures(Ledger(ship, prices_for(ship, {})), totals[0])

    assert_counts(year(entries), 90, 90)
    again = history.addition(entries, none, new)
    assert (again.added, again.changed, again.completed) == (0, 0, 3)
    assert_counts(year(history.joined(entries, again.entries)), 0, 90 / 2)


@pytest.mark.parametrize(
    ("ports", "shares", "ets_in_2031"),
    [(("ESALG", "ESLPA"), (0, 0.5, 0), 1), (("NOBGO", "NOTRD"), (1, 0, 0), 1), (("GBSOU", "GBLIV"), (0, 0, 1), 0)],
)  # fmt: skip
def test_her_modelled_year_follows_her_ports(ports, shares, ets_in_2031):
    ship_id = fleet.save_ship(SHIP)
    frame = noon_reports(1, days=150).assign(Voyage_From=ports[0], Voyage_To=ports[1])
    logbook.add_reports(ship_id, read(frame))
    ship = fleet.ship_of(ship_text(SHIP), fleet.learnt_text(ship_id))
    ledger = Ledger(ship, prices_for(ship, {}, year=2030))
    assert ledger.usual_scope == pytest.approx(shares, abs=0.04)
    accounts = ledger.year_by_year(Usage([Burn("main", "HFO", 1.0)]), 2)
    usd = [share * CO2E * 80 * 1.15 for share in (shares[0], ets_in_2031)]
    assert [account.ets_usd for account in accounts] == pytest.approx(usd)
    assert Ledger(ship, prices_for(ship, {"within_eu_pct": 60})).usual_scope[:2] == (0.6, 0.6)
    assert not any(Ledger(ship, fuel_prices_only(ship)).usual_scope)
