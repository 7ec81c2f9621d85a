"""The list of changes."""

import csv
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app import PAGES
from callbacks import actions
from shipmodel.files import store, users
from shipmodel.reports.readers.mapping import Reading
from shipmodel.saved import arrivals, changes, fleet, letterhead, prices, voyages
from shipmodel.ships.editing import edited
from shipmodel.studies.logs.events import checked_event
from shipmodel.tasks import arrival, held_files, logbook
from tests.arriving import noon, saved
from tests.components import text_of
from tests.noon_reports import SHIP, noon_reports, read

PAGE = PAGES["changes"]


@pytest.fixture(autouse=True)
def _as_an_editor():
    with store.acting_as("desk"):
        yield


def exported(**view):
    content = actions.run(PAGE, "csv", view, "changes").content
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def latest(count=1, **view):
    return [(r["what"], r["field"], r["old"], r["new"]) for r in exported(**view)[:count]]


def test_a_ships_change_has_who_when_and_both_values():
    ship_id = fleet.save_ship(SHIP)
    with store.acting_as("night desk"):
        fleet.save_ship(edited(SHIP, {"gensets.count": 4}), ship_id, 1)
    row, item = exported()[0], store.history("ship", ship_id)[0]
    assert (row["who"], row["saved_utc"]) == ("night desk", item.saved_utc)
    assert (row["ship"], row["old"], row["new"]) == (SHIP["name"], "3", "4")
    ships = PAGES["ships"]
    assert "night desk" in text_of(ships.detail(ships.view({"ship": ship_id, "tab": "fleet"})))
    store.delete("ship", ship_id, 2)
    assert latest(of=ship_id) == [("Ship deleted: Cape", "State", "in use", "deleted")]


def test_prices_voyages_and_the_letterhead():
    for version, price in enumerate((600, 650)):
        prices.save("ferry", {"price_VLSFO": price}, {"company": version})
    assert latest() == [("Prices changed", "VLSFO price", "600 USD/t", "650 USD/t")]
    legs = "distance_nm,speed_kn\n100,11\n200,12\n"
    voyage_id = voyages.save("Out", voyages.SavedVoyage(legs, {}))
    voyages.save("Out", voyages.SavedVoyage(legs.replace("12", "13"), {}), voyage_id, 1)
    assert latest() == [("Voyage changed: Out", "Legs, row 2, Speed, kn", "12", "13")]
    letterhead.save_logo(b"one"), letterhead.save_logo(b"two")
    assert latest() == [("Letterhead changed", "Logo", "a picture", "a new picture")]


def test_a_logbooks_uploads_corrections_undos_events_and_choices():
    ship_id, frame = fleet.save_ship(SHIP), noon_reports(days=8).assign(**{"ME HFO (mt)": 20.0})
    logbook.add_reports(ship_id, read(frame, "first.csv"))
    assert latest()[0][::3] == (
        "Logbook, reports added: first.csv",
        "8 reports of 2022-01-01 to 2022-01-08",
    )
    logbook.add_reports(ship_id, read(frame[2:3].assign(**{"ME HFO (mt)": 21.0})))
    what, cell, *values = latest()[0]
    assert what.startswith("Logbook, reports corrected")
    assert (cell[:10], "Main engine" in cell, values) == ("2022-01-03", True, ["20", "21"])
    change_id = logbook.change_report(ship_id, 3, "correct", {"main_fuel_t:HFO": 22.5})
    assert latest() == [("Logbook, report corrected", cell, "21", "22.5")]
    with store.acting_as("night desk"):
        logbook.set_undone(ship_id, change_id, True)
    logbook.set_undone(ship_id, change_id, False)
    assert [(row["who"], row["old"], row["new"]) for row in exported(of=ship_id)[:3]] == [
        ("desk", "21", "22.5"),
        ("night desk", "22.5", "21"),
        ("desk", "21", "22.5"),
    ]
    logbook.set_event(ship_id, checked_event("2022-01-05", "cleaning"), True)
    assert latest(of=ship_id)[0][3].startswith("2022-01-05, cleaning")
    logbook.choose(ship_id, ["loads.electric_kw"], reports=True)
    logbook.choose(ship_id, ["loads.electric_kw"], reports=False)
    assert [line[2:] for line in latest(2)] == [
        ("her reports", "the entry"),
        ("the entry", "her reports"),
    ]


def test_a_discard_is_one_line_under_its_own_ship():
    cape, delta = saved("Cape"), saved("Delta")
    arrival.take("first.csv", noon(range(1, 21), "Delta"))
    others = [noon([1, 2, 3], "Zephyr"), noon(range(1, 21), "Delta", fuel_t=33)]
    arrival.take("multi.csv", noon([1], "Cape") + b"".join(o.partition(b"\n")[2] for o in others))
    before = changes.count(), changes.count(cape), changes.count(delta)
    for held in sorted(arrivals.held(), key=lambda held: held.lines[0].ship):
        held_files.discard(held.id)
    assert [(row["ship"], row["what"], row["field"]) for row in exported()[:2]] == [
        ("", "Discarded 3 reports of Zephyr in multi.csv", ""),
        ("Delta", "Discarded 20 reports of Delta in multi.csv", ""),
    ]
    after = changes.count(), changes.count(cape), changes.count(delta)
    assert after == (before[0] + 2, before[1], before[2] + 1)


def test_an_answer_is_listed_as_what_was_said_and_what_it_added():
    cape = saved("Cape")
    arrival.take("z.csv", noon([1, 2], "Zephyr"))
    held_files.answer(arrivals.held()[0].id, Reading(), cape)
    assert [line for line in latest(99, of=cape) if "z.csv" in line[0]] == [
        ("Logbook, reports added: z.csv", "Reports", "", "2 reports of 2025-03-01 to 2025-03-02"),
        ("Kept an answer for files like z.csv", "Ship meant by zephyr", "", "Cape"),
    ]


def test_users_are_listed_and_their_hashes_are_not():
    users.add("guest", "viewer", "one"), users.add("guest", "editor", "two")
    assert latest(2) == [
        ("User changed: guest", "Role", "viewer", "editor"),
        ("User changed: guest", "Password", "a password", "a new password"),
    ]
    users.remove("guest")
    assert "scrypt" not in str(exported()) + text_of(PAGE.detail(PAGE.view({})))


def test_a_kind_that_is_not_known_is_listed_under_its_ship():
    ship_id, other_id = fleet.save_ship(SHIP), fleet.save_ship(SHIP | {"name": "Other"})
    for note in ("a", "=1+1"):
        store.save("memo", "", json.dumps({"ship": ship_id, "to": {"note": note}}), "one", None)
    assert latest(of=ship_id) == [("Memo changed", "To, Note", "a", "'=1+1")]
    assert exported()[0]["ship"] == SHIP["name"]
    assert {row["what"] for row in exported(of=other_id)} == {"Ship added"}
    store.save("memo", "", "plain text")
    assert latest() == [("Memo added", "Row 1", "", "plain text")]
    store.save("memo", "", "QUJD" * 100)
    assert latest() == [("Memo added", "File", "", "300 bytes")]


def test_pages_hold_each_change_once_and_a_repeat_is_none():
    for number in (*range(100, 160), 159):
        store.save("memo", "", json.dumps({"n": f"<{number}>"}), "one", None)
    assert "60 changes" in text_of(PAGE.headline(PAGE.view({})))
    first, second, last = (text_of(PAGE.detail(PAGE.view({"page": p}))) for p in ("x", "2", "99"))
    assert ("<158><159>" in first, "<134><135>" in first, "<133><134>" in first) == (
        True,
        True,
        False,
    )
    assert ("Changes 26 to 50" in second, "<133><134>" in second) == (True, True)
    assert ("Changes 51 to 60" in last, "Older" in last, len(exported())) == (True, False, 60)


JSON = st.recursive(
    st.integers(0, 3) | st.text("ab", max_size=2),
    lambda inner: (
        st.lists(inner, min_size=1, max_size=3)
        | st.dictionaries(st.sampled_from("xyz"), inner, min_size=1)
    ),
)


@given(JSON, JSON)
def test_any_two_bodies_differ_just_when_they_are_unequal(old, new):
    found = list(changes.differences(old, new))
    assert bool(found) == (old != new)
    assert all(each.old != each.new for each in found)
