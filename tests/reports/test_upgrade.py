"""Stores that the releases wrote. store-2.json holds what the second release itself found in its store."""

import json
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from app import server
from benchmarks import calls
from shipmodel import evaluate
from shipmodel.files import store
from shipmodel.saved import fleet, prices
from shipmodel.saved.logbook import changes, logbook_of
from shipmodel.tasks import logbook
from tests.noon_reports import SHIP, noon_reports, read

RELEASED = Path(__file__).parents[1] / "released"
AS_RELEASED = json.loads((RELEASED / "store-2.json").read_text())
IDS = {found["name"]: ship_id for ship_id, found in AS_RELEASED.items()}


def write_store(name):
    store.store_file().parent.mkdir()
    with closing(sqlite3.connect(store.store_file())) as connection:
        connection.executescript((RELEASED / name).read_text())
        return connection.execute("SELECT kind, id, version, body FROM versions").fetchall()


def test_a_store_of_schema_1_gets_a_logbook_and_keeps_its_ships():
    versions = write_store("store.sql")
    logbook.add_reports(ship_id := fleet.save_ship(SHIP), read(noon_reports(days=5)))
    assert len(changes(ship_id)) == 1
    assert all(store.body(*key) == body for *key, body in versions)


def test_a_store_of_schema_2_opens_whole():
    versions = write_store("store-2.sql")
    assert all(store.body(*key) == body for *key, body in versions)
    assert [item.name for item in store.items("ship", deleted=True)] == ["Sold"]
    for ship_id, was in AS_RELEASED.items():
        assert evaluate(fleet.ship_by_id(ship_id), 11).fuel_kg_h[0] == pytest.approx(
            was["fuel_kg_h"]
        )
        totals = logbook_of(ship_id).reports().totals
        for name in (
            ("rows_read", "fuel_t", "distance_nm", "co2_t") if was["name"] != "Damaged" else ()
        ):
            assert totals[name] == pytest.approx(was[name])
    cape = IDS["Cape"]
    assert logbook_of(cape).events == (("2022-03-15", "cleaning", "entered"),)
    assert prices.saved_prices(fleet.ship_by_id(cape), cape).earnings_usd_day == 21_000
    (voyage,) = store.items("voyage")
    asked = calls.asked("voyage", {"ship": cape, "voyage": voyage.id})
    assert "2,400" in server.test_client().post(calls.PATH, json=asked).text


def test_what_a_form_and_a_short_file_erased_comes_back():
    write_store("store-2.sql")
    whole_t = read(noon_reports(days=140)[:60]).totals["fuel_t"]
    assert AS_RELEASED[IDS["Damaged"]]["fuel_t"] < whole_t - 100
    assert logbook_of(IDS["Damaged"]).reports().totals["fuel_t"] == pytest.approx(whole_t)


def test_old_uploads_are_undone_and_put_back_and_an_overwritten_entry_returns():
    write_store("store-2.sql")
    cape = IDS["Cape"]
    uploads = {change.file_name: change for change in changes(cape)}
    assert [name for name, change in uploads.items() if change.undone] == ["wrong.csv"]
    logbook.set_undone(cape, uploads["second.csv"].id, True)
    logbook.set_undone(cape, uploads["wrong.csv"].id, False)
    assert len(logbook_of(cape).reports().rows) == 90 + 2
    for change in uploads.values():
        logbook.set_undone(cape, change.id, True)
    ship = fleet.ship_by_id(cape)
    assert (ship.loads.electric_kw, ship.gross_tonnage, ship.calibration) == (600, 88_000, None)
    assert ship.baseline.aux_fuel == "MGO"
    (copy_id,) = (ship_id for name, ship_id in IDS.items() if name.endswith("(calibrated)"))
    assert not logbook.set_undone(copy_id, changes(copy_id)[0].id, True)


KILLED = """
import os
from shipmodel.files import store
from shipmodel.saved import fleet
written = fleet.save_learnt
fleet.save_learnt = lambda *arguments: (written(*arguments), os.kill(os.getpid(), 9))
store.items("ship")
"""


def test_a_kill_during_the_upgrade_leaves_the_store_as_it_was():
    def content():
        with closing(sqlite3.connect(store.store_file())) as connection:
            return store.schema_version(connection), list(connection.iterdump())

    write_store("store-2.sql")
    before = content()
    assert subprocess.run([sys.executable, "-c", KILLED]).returncode == -signal.SIGKILL
    assert content() == before
    assert len(changes(IDS["Cape"])) == 5
    assert (before[0], content()[0]) == (2, 4)
