"""Each file in tests/cases/logs stands for a kind of fault. All rows are made up."""

import io
import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from layouts.performance import log_mapping
from shipmodel import evaluate, load_ship
from shipmodel.errors import InputError
from shipmodel.reports.readers import log as log_file
from shipmodel.reports.readers.columns import guess
from shipmodel.reports.readers.ovd import read_bunkers
from shipmodel.reports.readers.roles import UNDECIDED
from shipmodel.studies.logs import trial
from tests.reports.readers.test_log_totals import HALVES, NOON, OVD, read

CASES = Path(__file__).parents[2] / "cases" / "logs"
MINUTES = pd.date_range("2026-03-13 23:30", periods=60, freq="min")
WAVE = 1 + 0.01 * np.sin(np.arange(60) * np.pi / 5)
FLOW = {"SOG": 12 * WAVE, "ME fuel (kg/h)": 600 * WAVE}


def answers(question):
    found = re.findall(r"--map ('.*?=[^=]*?')(?:[,.]| or)", question)
    return [tuple(shlex.split(each)[0].rsplit("=", 1)) for each in found]


@pytest.mark.parametrize(
    ("file", "right"),
    [
        ("merged_headings.xlsx", {"fuel_t": 227.4, "aux_fuel_t": 25}),
        ("utc_heading.csv", {"fuel_t": 2.42, "distance_nm": 48.4}),
        ("fuel_kg_s.csv", {"fuel_t": 3.61}),
        ("hemisphere_letters.csv", {"distance_nm": 5.8}),
        ("ovd_by_engine.csv", {"co2_t": 189.8}),
        ("ovd_boiler.csv", {"co2_t": 272.3}),
        ("ovd_both_schemes.csv", {"fuel_t": 60, "co2_t": 32 * 3.114 + 28 * 3.206}),
        ("ovd_negative.csv", {"fuel_t": 58}),
        ("ovd_positioning.csv", {"fuel_t": 70}),
        ("ovd_nitrogen.csv", {"fuel_t": 181, "co2_t": 497.8}),
    ],
)
def test_the_cases(command, file, right):
    arguments = ("--bunkers", CASES / "ovd_bunkers.csv", "--format", "json")
    totals = json.loads(command("log", CASES / file, *arguments)[1])
    assert {key: totals[key] for key in right} == pytest.approx(right, rel=0.002)


def test_a_gallon_is_asked_about_and_the_page_offers_both(command):
    code, _, error = command("log", CASES / "fuel_gal_h.csv")
    content = (CASES / "fuel_gal_h.csv").read_bytes()
    totals = [read(content, answer).totals["fuel_t"] for answer in answers(error)]
    assert (code, totals) == (2, pytest.approx([3.6, 4.26, 0.36], rel=0.01))
    menu = log_mapping.menu({"ME fuel rate (gal/h)": UNDECIDED})
    assert {"Main engine fuel, USgal/h", "Main engine fuel, impgal/h"} <= set(menu)
    assert not any("bbl" in label for label in menu)


@pytest.mark.parametrize(
    ("unit", "kg_h"),
    [
        ("(g/s)", 3.6), ("[kg/min]", 60), ("lbs/hr", 0.4536), ("(kg s-1)", 3600), ("kg_per_s", 3600),
        ("(L/min)", 60), ("(m³/day)", 41.67), ("(US gal/h)", 3.785), ("(imp. gallons per hour)", 4.546),
        ("(bbl/d)", 6.624), ("tph", 1000), ("per minute (kg)", 60), ("(t/24h)", 41.67), ("(kgs)", 60),
    ],
)  # fmt: skip
def test_a_unit_is_a_quantity_over_a_time(unit, kg_h):
    log = read({"Time": MINUTES, f"ME fuel {unit}": 2}, density_t_m3=1)
    assert log.totals["fuel_t"] == pytest.approx(2 * kg_h / 1000, rel=0.001)


@pytest.mark.parametrize(
    "heading", ["ME T/C rpm", "Rudder LH", "ME cons (g/kWh)", "Air flow (kg/s)"]
)
def test_what_only_looks_like_a_unit_of_fuel(heading):
    assert guess(heading).meaning.role == "ignore"


@pytest.mark.parametrize(
    ("columns", "answer"),
    [
        (NOON | {"ME consumption": HALVES}, "ignore"),
        (NOON | {"ME HFO": 20, "ME": 24, "Boiler": 1.5}, "boiler_fuel:t"),
        (NOON | {"ME HFO (mt)": 20, "AE MGO sludged": 1, "AE cons corrected": 2.5}, "aux_fuel:t"),
        (NOON | {"AE MGO (mt)": 2, "ME FO": 18_000}, "main_fuel:kg"),
        (NOON | {"ME HFO (mt)": 20, "Cargo pump cons (mt)": 2}, "boiler_fuel:t"),
        (NOON | {"AE MGO (mt)": 2, "ME fuel, temp corrected (t)": 20}, "main_fuel:t"),
        (NOON | {"AE MGO (mt)": 2, "ME cons": "800 kg/h"}, "main_fuel:kg/h"),
        (NOON | {"ME HFO (mt)": 20, "Ship's genset fuel": 2.5}, "aux_fuel:t"),
        ({"Time": MINUTES, **FLOW, "AE fuel rate": 60 * WAVE}, "aux_fuel:kg/h"),
        ({"Time": MINUTES, "SOG": 12, "Verbrauch (l/h)": 600 * WAVE}, "total_fuel:l/h"),
        ({"Time": MINUTES, "SOG": 12, "ME supply (kg/h)": 600 * WAVE}, "main_fuel:kg/h"),
        ({"Time": MINUTES, "Speed": 120}, "speed_ground:0.1 kn"),
        ({"Zeit": MINUTES, **FLOW}, "time"),
        ({"ts": 1_773_000_000 + 60 * np.arange(60), **FLOW}, "time"),
        ({"Time": 60 * np.arange(60), **FLOW}, "elapsed_time:s"),
        ({"Time": MINUTES.time, **FLOW}, "elapsed_time:h"),
        ({"Date": MINUTES.date, "Klokke": MINUTES.time, **FLOW}, "time_of_day"),
        ({"Date": "the ides of March", **FLOW}, "ignore"),
        ({"Hours (watches)": 24, "ME cons": [20, 21]}, "steaming_hours:h"),
    ],
)
def test_the_suggested_answer_fits_and_is_accepted(columns, answer):
    with pytest.raises(InputError) as question:
        read(columns)
    suggested = answers(str(question.value))
    assert suggested[0][1] == answer
    for each in suggested[:-1] or suggested:
        totals = read(columns, each).totals
    if answer in ("time", "time_of_day", "elapsed_time:h"):
        assert totals["fuel_t"] == pytest.approx(0.6)


@pytest.mark.parametrize(
    "time",
    [
        {"GMT": MINUTES},
        {"Local time": MINUTES},
        {"UTC": MINUTES.strftime("%m/%d/%Y %H:%M")},
        {"Sample time": MINUTES},
        {"Time (s)": 60 * np.arange(60)},
        {"Date": MINUTES.date, "UTC": MINUTES.time},
        {"Date": MINUTES.date, "Timestamp": MINUTES},
        {"Date": MINUTES.date, "Time": MINUTES},
        {"ETA": "2026-04-01 12:00", "Time": MINUTES.time, "UTC date": MINUTES.date},
    ],
)
def test_the_time_is_found(time):
    assert read(time | FLOW).totals["fuel_t"] == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("vague", "exact", "name"),
    [
        ("Speed", "SOG", "speed_ground_kn"),
        ("Distance", "Distance over ground", "distance_nm"),
        ("Hours", "Steaming hours", "hours"),
        ("Power", "Shaft power", "power_kw"),
        ("RPM", "Shaft rpm", "rpm"),
        ("Speed (rpm)", "Propeller speed", "rpm"),
        ("Draft", "Mean draft", "draught_m"),
        ("Wind", "Beaufort", "beaufort"),
    ],
)
def test_the_more_exact_heading_wins(vague, exact, name):
    for columns in ({vague: 5, exact: 7}, {exact: 7, vague: 5}):
        assert set(read({"Date": NOON["Date"], "ME cons": 20} | columns).rows[name]) == {7}


@pytest.mark.parametrize(
    "headings",
    [
        "Date,Distance,Main engine,,Gensets,\n,,HFO,MGO,HFO,MGO",
        "Date,Distance,Main engine,,Gensets,\n,-,,,,\n,,HFO,MGO,HFO,MGO",
        ",,Main engine,,Gensets,\nDate,Distance,HFO,MGO,HFO,MGO",
        "Date,Distance,Main engine,Main engine,Gensets,Gensets\nDate,Distance,HFO,MGO,HFO,MGO",
        "Report of March\nDate,Distance,Fuel consumption,,,\n,,M/E,,A/E,\n,,HFO,MGO,HFO,MGO\n,nm,mt,mt,mt,mt",
        "Navigation,,Consumption (mt),,,\n,,Main engine,,Gensets,\nDate,Distance,HFO,MGO,HFO,MGO",
        "Date,Distance,Main engine fuel (t),,Generator fuel (t),\n,,1,2,1,2",
        "Fuel type:,HFO,Density,0.98\nDate,Distance,ME HFO,ME MGO,AE HFO,AE MGO",
        "Voyage,,Engine room,,,\nDate,Distance,ME HFO,ME MGO,AE HFO,AE MGO",
    ],
)
def test_headings_that_span_columns_and_rows(headings):
    rows = "".join(f"\n2026-03-1{day},300,20,3,2,0.5" for day in range(4))
    totals = read((headings + rows).encode()).totals
    assert [totals[key] for key in ("main_fuel_t", "aux_fuel_t", "distance_nm")] == [92, 10, 1200]


def test_a_group_tells_burnt_fuel_from_the_rest():
    text = (
        ",Charter party,Consumed,,Received,,ROB,,,\n"
        "Date,Speed,HFO,MGO,HFO,MGO,HFO,MGO,Distance,Boiler cons\n"
        "2026-03-13,14,20,2,0,0,500,90,300,1\n2026-03-14,14,20,2,100,0,580,88,300,1\n"
    )
    log = read(text.encode())
    assert (log.totals["fuel_t"], log.totals["boiler_fuel_t"], log.totals["distance_nm"]) == (
        44,
        2,
        600,
    )
    assert log.rows.speed_ground_kn.isna().all()


def test_numbers_without_a_heading_beside_fuel_are_asked_about():
    content = b"Date,ME cons,,Distance\n2026-03-13,10,11,300\n2026-03-14,10,11,300\n"
    with pytest.raises(InputError, match="column 3=main_fuel:t"):
        read(content)
    assert read(content, ("column 3", "main_fuel:t")).totals["fuel_t"] == 42


def test_positions_under_a_title_are_no_tags():
    content = b"sep=,\n" + (CASES / "hemisphere_letters.csv").read_bytes()
    assert read(content).totals["distance_nm"] == pytest.approx(5.8, abs=0.01)


def test_a_workbook_says_where_a_span_ends():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.merge_range("B1:C1", "Gensets")
        sheet.write_row("A2", ["Date", "HFO (t)", "MGO (t)", "Total fuel (t)"])
        sheet.write_row("A3", ["2026-03-13", 2, 1, 23])
    totals = read(content.getvalue()).totals
    assert (totals["fuel_t"], totals["aux_fuel_t"]) == (23, 3)


def test_positions_in_minutes_and_in_ovds_columns(monkeypatch):
    north = np.arange(20)
    written = {"Lat": [f"57°{m:02d}.0'S" for m in north], "Lon": "004 30.0 W"}
    assert read({"Time": MINUTES[:20], **written}).totals["distance_nm"] == pytest.approx(19)
    monkeypatch.setattr(log_file, "angle_deg", None)  # plain numbers are read all at once
    parts = {"Latitude_Degree": 0, "Latitude_Minutes": abs(north - 10)}
    parts |= {"Latitude_North_South": np.where(north < 10, "S", "N"), "Longitude_Degree": 4}
    assert read(OVD | {"Distance": None} | parts).totals["distance_nm"] == pytest.approx(19)


def test_the_fuel_codes_of_a_bunker_file():
    assert read_bunkers((CASES / "ovd_bunkers_2020.csv").read_bytes(), "") == (("H1", "HFO"),)
    kinds = {
        "ULSFO2020": "HFO", "ULSLFO2020": "LFO", "ULSMDO2020": "MDF", "ULSMGO2020": "MDF", "VLSLFO2020": "LFO",
        "LSLFO": "LFO", "LNG": "LNG", "Ethane": "ethane", "LNGN2": "nitrogen", "Other": "", "Blend": "", "BioH2": "",
        "LBG": "", "B30": "B30", "B24": "",
    }  # fmt: skip
    text = "BDN_Number,Fuel_Type\n" + "".join(f"N{i},{code}\n" for i, code in enumerate(kinds))
    notes = read_bunkers(text.encode(), "")
    assert [kind for _, kind in notes] == list(kinds.values())
    second = {
        "AE_Fuel_BDN": "N6",
        "Boiler_1_Consumption": 1,
        "AE_Fuel_BDN_2": "N8",
        "Boiler_1_Consumption_BDN_2": 3,
    }
    assert read(OVD | second, bunkers=notes).totals["co2_t"] == pytest.approx(20 * 2.75)
    with pytest.raises(InputError, match=r"ME_Consumption holds 'N9'.*Fuel_Type"):
        read(OVD | {"ME_Fuel_BDN": "N9", "ME_Consumption": 20}, bunkers=notes)


def test_only_ovd_has_negative_amounts():
    amounts_t = {"ME_Consumption": np.where(np.arange(20) == 5, -4, 20)}
    assert [read(log | amounts_t).totals["fuel_t"] for log in (OVD, NOON)] == [376, 380]


@pytest.mark.parametrize("factor", [1, 1.2])
def test_a_service_log_without_fuel_is_no_sea_trial(command, tmp_path, factor):
    rows = pd.read_csv(CASES / "service_log_no_fuel.csv")
    rows["Shaft power (kW)"] *= factor
    rows.to_csv(tmp_path / "log.csv", index=False)
    arguments = ("calibrate", CASES / "plain_tanker.toml", tmp_path / "log.csv")
    assert command(*arguments, "--output", tmp_path / "new.toml")[0] == 0
    before, after = (
        evaluate(load_ship(file), speed_kn=12).iloc[0]
        for file in (CASES / "plain_tanker.toml", tmp_path / "new.toml")
    )
    assert after.delivered_power_kw == pytest.approx(factor * before.delivered_power_kw, rel=0.015)
    assert factor > 1 or after.fuel_kg_h == pytest.approx(786, rel=0.005)
    assert "is no sea trial" in command(*arguments, "--sea-trial")[2]
    assert not any(trial.is_sea_trial(read(rows.head(count))) for count in (8, 30))


def test_a_trial_correction_is_never_worse_than_none(tanker):
    calm = evaluate(
        tanker,
        speed_kn=[10, 11, 12, 13],
        sea_margin_pct=0,
        control="constant-pitch",
        generation="aux",
    )
    runs = {"Speed": calm.speed_kn, "Shaft power": calm.delivered_power_kw / 0.99 * [1, 1, 1, 2]}
    result = trial.correct_to_trial(tanker, read(runs))
    assert result.document["sea_trial"]["power_ratio"] == 1
    with pytest.raises(InputError, match="every shaft"):
        trial.correct_to_trial(
            tanker, read(runs | {"Shaft power": calm.delivered_power_kw / 0.99 / 2})
        )
