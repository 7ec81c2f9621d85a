import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from shipmodel.files import logbook as stored
from shipmodel.files import store
from shipmodel.saved import fleet
from shipmodel.studies.logs.merge import merged, own_reports
from shipmodel.tasks import logbook
from tests.noon_reports import SHIP, noon_reports, read

REPORTS = noon_reports(days=100)


def add(ship_id, frame):
    return logbook.add_reports(ship_id, "noon.csv", own_reports(read(frame)))[0]


def fuel_t(*frames):
    return merged([own_reports(read(frame)) for frame in frames])[0].totals["fuel_t"]


def reports(times, hours, fuel):
    return pd.DataFrame({"Date": times, "Hours": hours, "Speed": 12, "ME HFO (mt)": fuel})


@settings(max_examples=15, phases=[Phase.generate])
@given(
    st.integers(3, 60),
    st.integers(0, 30),
    st.sampled_from(["", " 12:00"]),
    st.sampled_from(["", " 12:00", " 13:00"]),
)
def test_a_report_counts_once_however_the_files_overlap(cut, overlap, first_clock, second_clock):
    first, second = REPORTS[: cut + overlap], REPORTS[cut:]
    parts = (
        first.assign(Date=first.Date + first_clock),
        second.assign(Date=second.Date + second_clock),
    )
    assert fuel_t(*parts) == fuel_t(*parts[::-1], parts[0]) == pytest.approx(fuel_t(REPORTS))


def test_a_correction_wins_and_a_second_report_of_the_day_stays():
    first = reports(
        ["2025-01-01", "2025-01-02", "2025-01-02", "2025-01-03"], [24, 24, 9, 24], [30, 30, 11, 30]
    )
    assert fuel_t(first, reports(["2025-01-02"], [23], [40])) == 111
    assert fuel_t(first, reports(["2025-01-03", "2025-01-04"], [6, 24], [7, 30])) == 138
    assert fuel_t(first, reports(["2025-01-01"], [14], [20])) == 91


def test_a_logger_replaces_the_noon_reports_that_it_covers():
    noon = reports(pd.date_range("2025-01-01 12:00", periods=4), 24, 30)
    hourly = pd.DataFrame(
        {
            "Date": pd.date_range("2025-01-01 13:00", periods=48, freq="h"),
            "Speed": 12,
            "ME fuel (kg/h)": 1000,
        }
    )
    assert fuel_t(noon, hourly) == 60 + 48
    assert fuel_t(hourly, noon) == 120


def test_uploads_add_up_and_can_be_undone():
    ship_id = fleet.save_ship(SHIP)
    first, _ = add(ship_id, REPORTS[:70]), (after_first := fleet.ship_by_id(ship_id))
    second = add(ship_id, REPORTS[60:])
    assert len(logbook.logbook_of(ship_id).log()[0].rows) == 100
    assert fleet.ship_by_id(ship_id).calibration.date > after_first.calibration.date
    logbook.set_undone(ship_id, second, True)
    assert fleet.ship_by_id(ship_id).calibration == after_first.calibration
    logbook.set_undone(ship_id, first, True)
    assert {
        key: value for key, value in fleet.ship_by_id(ship_id).document.items() if key != "sources"
    } == SHIP
    logbook.set_undone(ship_id, second, False)
    assert len(logbook.logbook_of(ship_id).log()[0].rows) == 40


def test_no_name_and_no_free_text_is_kept():
    told = REPORTS.assign(
        Master="Xyzzy",
        Remarks="Xyzzy",
        Operation=REPORTS.Operation + " by Xyzzy",
        To="XYZZY",
        Mode="Xyzzy",
        Vessel="Xyzzy",
    )
    rows = stored.reports(add(fleet.save_ship(SHIP), told))
    assert "xyzzy" not in rows.to_csv().casefold()
    assert set(rows.activity) == {"", "cargo"}


def test_a_store_of_schema_1_gets_a_logbook_and_keeps_its_ships(data_folder):
    data_folder.mkdir()
    with closing(sqlite3.connect(store.store_file())) as connection:
        connection.executescript((Path(__file__).parents[1] / "released/store.sql").read_text())
        assert store.schema_version(connection) == 1
    before = {item.id: store.body("ship", item.id) for item in store.items("ship")}
    assert before
    assert all(logbook.logbook_of(ship_id) == logbook.Logbook() for ship_id in before)
    ship_id = fleet.save_ship(SHIP)
    add(ship_id, REPORTS[:5])
    assert len(stored.uploads(ship_id)) == 1
    assert {key: store.body("ship", key) for key in before} == before


KILLED_BEFORE_COMMIT = """
import os, sys
from shipmodel.files import logbook as stored
from tests.files.test_logbook import REPORTS, add
written = stored.add
stored.add = lambda *arguments: (written(*arguments), os.kill(os.getpid(), 9))
add(sys.argv[1], REPORTS[50:])
"""


def test_a_killed_upload_leaves_the_logbook_and_the_ship_as_they_were():
    add(ship_id := fleet.save_ship(SHIP), REPORTS[:60])
    before = logbook.logbook_of(ship_id), store.history("ship", ship_id)
    killed = subprocess.run(
        [sys.executable, "-c", KILLED_BEFORE_COMMIT, ship_id], cwd=Path(__file__).parents[2]
    )
    assert killed.returncode == -signal.SIGKILL
    assert (logbook.logbook_of(ship_id), store.history("ship", ship_id)) == before
    assert len(before[0].log()[0].rows) == 60
