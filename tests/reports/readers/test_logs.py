"""Logs in the layouts that ships really send. All rows here are made up."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shipmodel.errors import InputError
from shipmodel.files import workbook
from shipmodel.reports.amounts import increments
from shipmodel.reports.readers.columns import guess
from shipmodel.reports.readers.log import MAX_LOG_BYTES, open_log, read_log
from shipmodel.reports.readers.mapping import Reading
from shipmodel.reports.reading import read_reports
from shipmodel.reports.screen import FILLED_IN

NOON = """\ufeffVESSEL,VOYAGE,DATED,TO,STEAM,RPM,SPEED,STW,M/E HFO CONS,M/E LSMGO CONS,D/G HFO CONS,BOIL SHFO CONS,WIND,SLIP,DRAFT FOR,DRAFT AFT,OBS DIST
A,2L,16/03/2024,PORT,0,0,0,0,0,0,2.5,1,3,0,10,10.4,0
A,2L,15/03/2024,PORT,6,90,12,12.1,0,5.5,0.5,0,4,-99.99,10,10.4,72
A,2L,15/03/2024,PORT,25,693.9,12,12.2,25,0,2,0,4,5,10,10.4,300
A,2L,14/03/2024,PORT,23,91,12,0.00,23,0,2,0,5,6,0.00,0.00,276
A,2L,13/03/2024,PORT,24,90,88.72,12,24,0,2,0,3,4,10,10.4,288
A,2L,12/03/2024,PORT,24,90,12.5,12.4,24,0,2,0,2,3,10,10.4,300
"""
OVD = """IMO,Date_UTC,Time_UTC,Event,Time_Since_Previous_Report,Distance,Distance_To_Go,ME_Consumption_HFO,ME_Consumption,ME_1_Consumption,AE_Consumption_MGO,Cargo_heating_Consumption_HFO,ME_Projected_Consumption,HFO_ROB,Draft_Ballast_Actual,Entry_Made_By_1
1,2024-03-01,12:00,Noon,24,288,900,20,20,20,2,1,25,500,9000,someone
1,2024-03-02,00:00,Noon,12,150,700,99,99,99,1,1,25,490,9000,someone
1,2024-03-02,00:00,Noon,12,150,700,11,11,11,1,1,25,490,9000,someone
1,2024-03-02,18:00,Arrival,18,216,500,,15,15,1.5,1,25,470,9000,someone
"""


def read(text, **options):
    reading, content = Reading(**options), text if isinstance(text, bytes) else text.encode()
    return read_reports(read_log(open_log(content, "log.csv", reading), reading), reading.vessel)


def logger(rows=300):
    random = np.random.default_rng(0)
    rate = random.normal(900, 10, rows).round(1)
    return pd.DataFrame(
        {
            "Dateime": pd.date_range("2024-01-01", periods=rows, freq="min"),
            "Consump1 Rate  (kg/h)": rate,
            "Eng1 Tot1 Mass (kg)": (1_500_000 + np.cumsum(rate / 60)).round(),
            "Speed 1 (rpm)": 74.0,
            "SpeedlogSpeed (kn)": random.normal(12, 0.1, rows).round(1),
        }
    ).astype(object)


def test_ovd_corrections_hold_in_any_case_and_a_ruled_row_is_no_report():
    headings, rows = OVD.split("\n", 1)
    log = read(f"{headings.upper()}\n-,,-,-\n{rows}")
    assert (log.totals["rows_read"], log.totals["fuel_t"]) == (4, 50.5)


def test_noon_reports_count_port_fuel_and_flag_what_is_unfit():
    log = read(NOON)
    assert log.totals["fuel_t"] == pytest.approx(101.5 + 11 + 1)
    assert log.totals["co2_t"] == pytest.approx(108 * 3.114 + 5.5 * 3.206)
    assert log.totals["distance_nm"] == 1236
    assert log.flagged == {"typing error": 2, "in port": 1, FILLED_IN: 1}
    assert list(log.rows.index) == [7, 6, 5, 4, 3, 2]
    assert log.rows.loc[5, ["speed_kn", "draught_m"]].tolist() == pytest.approx([12, 10.2])
    assert log.rows.main_fuel_kg_h[5] == pytest.approx(log.rows.main_fuel_kg_h[7])  # 23 h and 24 h


def test_ovd_fuel_counts_once_and_a_later_row_corrects_an_earlier():
    log = read(OVD)
    assert (log.totals["fuel_t"], log.totals["distance_nm"]) == (50.5, 654)
    assert log.flagged == {"replaced by a later row": 1}
    assert "Dropped as personal data: Entry_Made_By_1." in log.notices
    assert "someone" not in log.rows.to_csv()


def test_a_logger_with_a_shifted_row_a_dropout_and_a_frozen_end():
    frame = logger()
    counted_t = (frame.iloc[249, 2] - frame.iloc[0, 2]) / 1000
    frame.iloc[100, 1:] = ["E", 901.0, 1_501_500, "HFO"]
    frame.iloc[150:153, 2] = 0
    frame.iloc[250:, 1:] = frame.iloc[249, 1:].to_numpy()
    log = read(frame.to_csv(index=False))
    assert log.totals["fuel_t"] == pytest.approx(counted_t)
    assert log.flagged == {"frozen logger": 50, "shifted columns": 1}
    assert log.why_unused[102] == "shifted columns"
    assert str(log.origin.mapping["Speed 1 (rpm)"]) == "rpm:rpm"


def test_a_workbook_gives_what_the_text_gives():
    content = io.BytesIO()
    logger().infer_objects().to_excel(content, index=False, startrow=2, engine="xlsxwriter")
    assert read(content.getvalue()).totals == pytest.approx(
        read(logger().to_csv(index=False)).totals, nan_ok=True
    )


@pytest.mark.parametrize(
    ("readings", "gained"),
    [
        ([10, 20, 30, 0, 0, 60, 70], 60),
        ([10, 20, 9e6, 9e6, 50, 60, 70, 80], 70),
        ([9_999_970, 9_999_980, 9_999_990, 0, 10], 40),
        ([5000, 5010, 5020, 0, 10, 20], 40),
    ],
)
def test_a_counter_survives_dropouts_spikes_rollovers_and_resets(readings, gained):
    total = pd.Series(readings, dtype=float)
    assert increments(total, total.notna()).sum() == gained


@pytest.mark.parametrize(
    ("heading", "meaning"),
    [
        ("Main Engine Fuel Consumption (MT/day)", "main_fuel:t/day"),
        ("Main Engine Using HFO (bool)", "ignore"),
        ("Draft Forward (meters)", "draught_fore:m"),
        ("AFTER_DRAFT", "draught_aft:m"),
        ("Fart över grund (kts)", "speed_ground:kn"),
        ("Vindhastighet (m/s)", "wind_speed:m/s"),
        ("Tidpunkt [UTC]", "time"),
        ("Boiler HSFO consumtion", "boiler_fuel:t:HSFO"),
        ("ME VLSFO Cons. (mt)", "main_fuel:t:HFO"),
        ("ME_1_SFOC", "ignore"),
        ("ME_1_Average_load", "engine_power:kW"),
        ("ME power (kW)", "engine_power:kW"),
        ("Shaft power 2 (kW)", "power:kW"),
        ("Stbd shaft power", "power:kW"),
        ("Buefort scale", "beaufort:Bft"),
        ("AverageSpeedLog", "speed_water:kn"),
        ("Contact_Email", "personal"),
        ("ROB HSFO", "stock:t"),
        *(
            (heading, "ignore")
            for heading in (
                "Fresh water consumed",
                "Allowed CP speed",
                "Engine distance",
                "Distance to next port",
                "HORSE_POWER",
                "ME_1_Load_percentage",
                "Cyl oil consumption",
            )
        ),
    ],
)
def test_headings(heading, meaning):
    assert str(guess(heading).meaning) == meaning


def test_ambiguous_dates_are_asked_about():
    text = "Date,Speed,Steam,ME cons\n01/02/2024,12,24,20\n02/02/2024,12,24,21\n"
    with pytest.raises(InputError, match=r"01/02/2024.*day first or month first"):
        read(text)
    assert read(text, date_order="month-first").rows.time.dt.month.tolist() == [1, 2]
    assert read(text, date_order="day-first").rows.time.dt.day.tolist() == [1, 2]


def test_a_correction_is_used_and_kept_for_next_time(command, tmp_path):
    file = tmp_path / "log.csv"
    file.write_text("Tag,Fahrt,Verbrauch\n2024-01-01,12,1000\n2024-01-02,12,1100\n")
    code, _, error = command("log", file)
    assert (code, "Say what its columns are" in error) == (2, True)
    maps = [
        "--map",
        "Tag=time",
        "--map",
        "Fahrt=speed_water",
        "--map",
        "Verbrauch=main_fuel:kg/h:LNG",
    ]
    assert command("log", file, *maps, "--remember")[0] == 0
    totals = json.loads(command("log", file, "--format", "json")[1])
    assert (totals["fuel_t"], totals["co2_t"]) == pytest.approx((50.4, 50.4 * 2.75))


def test_what_is_too_large_is_refused_unread(command, tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(MAX_LOG_BYTES + 1)
    assert "larger than the limit of 150 MB" in command("log", tmp_path / "big.csv")[2]
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.filelist[0].file_size = workbook.MAX_UNPACKED_BYTES + 1
    assert "unpacks to more than" in command("log", tmp_path / "bomb.xlsx")[2]


@given(st.sampled_from([NOON, OVD]), st.data())
def test_spoilt_cells_give_totals_or_a_message(text, data):
    rows = [line.split(",") for line in text.splitlines()]
    junk = st.sampled_from(
        ["", "N/A", "-5", "0", "1e308", "inf", "x", "12:30", "31/31/2024", "NIL", "1,5"]
    )
    for _ in range(data.draw(st.integers(1, 12))):
        row = data.draw(st.sampled_from(rows))
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(junk)
    try:
        log = read("\n".join(map(",".join, rows)))
    except InputError:
        return
    assert not log.totals["fuel_t"] < 0
    assert (log.usable.speed_kn.between(0, 45) & ~(log.usable.main_fuel_kg_h <= 0)).all()
