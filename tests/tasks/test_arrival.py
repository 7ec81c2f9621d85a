"""Files that arrive by the command or the route, and the answers to those that are held."""

import io
import json
import subprocess
import sys

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app import PAGES, server
from callbacks.actions import run
from shipmodel.errors import InputError
from shipmodel.files import store
from shipmodel.loader import ship_text
from shipmodel.reports.readers.mapping import Reading
from shipmodel.runtime.jobs import no_progress
from shipmodel.saved import arrivals, fleet
from shipmodel.saved.logbook import changes, logbook_of
from shipmodel.tasks import arrival, arriving_files, held_files, logbook, watcher
from shipmodel.tasks.review import LogFile
from tests.arriving import HEAD, fuel_t, noon, saved
from tests.components import text_of
from tests.noon_reports import SHIP, noon_reports, read

LIST = "Vessel,Type,DWT,LBP,Breadth,Draft,MCR (kW),Service speed,Delivery date\n"
ROW = "{},Bulk carrier,{},279,45,17.7,16860,14.5,2012-03-01\n"


@pytest.fixture
def imported(command, tmp_path):
    """The command's rows as (ship, added, corrected, held)."""

    def run_on(files, *flags):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content)
        code, out, error = command(
            "import", *map(tmp_path.joinpath, files), *flags, "--format=json"
        )
        assert (code, error) == (0, "")
        return [(r["ship"], r["added"], r["corrected"], r["held"]) for r in json.loads(out)]

    return run_on


def answer(reading=None, **told):
    held_files.answer(arrivals.held()[0].id, reading or Reading(), **told)


def test_a_file_is_taken_once_under_any_name(imported):
    cape, file = saved("Cape"), noon([1, 2], "M/V CAPE")
    assert arrivals.last_import_utc() == ""
    assert imported({"a.csv": file}) == [("Cape", 2, 0, 0)]
    assert imported({"b.csv": noon([2, 3], "Cape", 31)}) == [("Cape", 1, 1, 0)]
    assert imported({"a.csv": file, "cape.csv": file}) == [("Cape", 0, 0, 0)] * 2
    assert (fuel_t(cape), len(changes(cape))) == ([30.1, 31.2, 31.3], 2)
    assert arrivals.last_import_utc() >= changes(cape)[0].saved_utc[:19]


def test_two_ships_can_send_the_same_bytes(imported):
    ships = saved("Cape"), saved("Horn")
    rows = imported({"cape.csv": noon([1]), "horn.csv": noon([1])})
    assert rows == [("Cape", 1, 0, 0), ("Horn", 1, 0, 0)]
    assert [*map(fuel_t, ships)] == [[30.1], [30.1]]


def test_a_list_settles_the_reports_that_came_before_it(imported):
    listed = (LIST + ROW.format("Cape", 170000) + ROW.format("Horn", "many")).encode()
    rows = imported({"noon.csv": noon([1], "Cape"), "fleet.csv": listed})
    assert rows == [("Cape", 1, 0, 0), ("Cape", 1, 0, 0), ("Horn", 0, 0, 1)]
    assert fuel_t(fleet.first_saved_id()) == [30.1]
    assert [each.question[:6] for each in arrivals.held()] == ["Row 3:"]


def test_a_list_that_changes_most_ships_is_held(imported):
    def listed(deadweight_t):
        return (LIST + "".join(ROW.format(f"Cape {n}", deadweight_t) for n in "ABCD")).encode()

    imported({"fleet.csv": listed(170000)})
    assert [row[1:] for row in imported({"fleet.csv": listed(171000)})] == [(0, 0, 1)] * 4
    assert [each.question for each in arrivals.held()] == ["It would change 4 of your 4 ships."]
    answer()
    assert [d["deadweight_t"] for d in fleet.saved_documents()[0].values()] == [171000] * 4


def test_a_ship_file_adds_her_and_then_changes_her(imported):
    assert imported({"a.toml": ship_text(SHIP).encode()}) == [("Cape", 1, 0, 0)]
    changed = ship_text(SHIP | {"deadweight_t": 171_000}).encode()
    assert imported({"a.toml": changed}) == [("Cape", 0, 1, 0)]
    assert [d["deadweight_t"] for d in fleet.saved_documents()[0].values()] == [171000]


def test_one_ship_does_not_keep_out_the_others(imported):
    cape, horn, star = saved("Cape"), saved("Horn"), saved("Nord Star")
    rows = [noon([1], "Cape"), noon([1], "Nort Star"), noon([2], "Horn", date="0{}/03/2025")]
    file = rows[0] + b"".join(each.partition(b"\n")[2] for each in rows[1:])
    assert imported({"all.csv": file}) == [
        ("Cape", 1, 0, 0),
        ("Nort Star", 0, 0, 1),
        ("Horn", 0, 0, 1),
    ]
    assert [each.ship_id for each in arrivals.held()] == ["", horn]
    answer(ship_id=star)
    answer(Reading(date_order="day-first"))
    assert [*map(fuel_t, (cape, horn, star))] == [[30.1], [30.2], [30.1]]
    assert imported({"next.csv": noon([2], "NORT STAR")}) == [("Nord Star", 1, 0, 0)]
    assert not arrivals.held()
    assert not list((store.store_file().parent / "held").iterdir())


LITRES = HEAD.replace("(mt)", "(m3)")
QUESTIONS = {
    "dates": ({"date": "03/0{}/2025"}, "day first", Reading(date_order="month-first"), 1),
    "density": ({"head": LITRES}, "density", Reading(density_t_m3=0.9), 0.9),
    "columns": (
        {"head": HEAD.replace("ME HFO (mt)", "XYZ (mt)")},
        "XYZ",
        Reading((("XYZ (mt)", "main_fuel:t:HFO"),)),
        1,
    ),
}


@pytest.mark.parametrize(("form", "words", "reading", "factor"), QUESTIONS.values(), ids=QUESTIONS)
def test_an_answer_settles_held_and_later_files(imported, form, words, reading, factor):
    cape = saved("Cape")
    files = {f"{day}.csv": noon([day], "Cape", **form) for day in (4, 5)}
    assert imported(files) == [("Cape", 0, 0, 1)] * 2
    assert words in arrivals.held()[0].question
    assert "--" not in arrivals.held()[0].question
    answer(reading)
    assert imported({"6.csv": noon([6], "Cape", **form)}) == [("Cape", 1, 0, 0)]
    assert fuel_t(cape) == pytest.approx([factor * 30.4, factor * 30.5, factor * 30.6])
    assert logbook_of(cape).reports().rows.time.dt.day.tolist() == [4, 5, 6]
    on_the_page = LogFile("7.csv", noon([7], "Cape", **form), Reading()).log()
    assert on_the_page.rows.fuel_t.sum() == pytest.approx(factor * 30.7)


def test_an_assumed_density_can_be_accepted_for_good(imported):
    saved("Cape")
    imported({"1.csv": noon([1], "Cape", head=LITRES)})
    answer()
    assert imported({"2.csv": noon([2], "Cape", head=LITRES)}) == [("Cape", 1, 0, 0)]


def test_an_answer_that_settles_nothing_is_refused(imported):
    saved("Cape")
    imported({"1.csv": noon([4], "Cape", date="03/0{}/2025")})
    with pytest.raises(InputError, match="day first"):
        answer()
    assert len(arrivals.held()) == 1


def test_much_change_is_held_each_time(imported):
    cape, days = saved("Cape"), range(1, 13)
    imported({"a.csv": noon(days, "Cape")})
    assert imported({"b.csv": noon(days, "Cape", 33)}) == [("Cape", 0, 0, 12)]
    assert sum(fuel_t(cape)) == pytest.approx(12 * 30 + 7.8)
    look = held_files.look(arrivals.held()[0].id, Reading(), "", None, no_progress)
    assert (look.corrected, look.changes.rows[0]["new"]) == (12, "33.1")
    answer()
    assert imported({"c.csv": noon(days, "Cape", 36)}) == [("Cape", 0, 0, 12)]
    run(PAGES["inbox"], "discard", {}, arrivals.held()[0].id)
    assert imported({"c.csv": noon(days, "Cape", 36)}) == [("Cape", 0, 0, 12)]
    assert sum(fuel_t(cape)) == pytest.approx(12 * 33 + 7.8)


def test_a_file_without_a_vessel(imported):
    cape, horn = saved("Cape"), saved("Horn")
    assert imported({"noon 1.csv": noon([1])}) == [("", 0, 0, 1)]
    assert imported({"noon 1.csv": noon([1])}, "--ship", "horn") == [("Horn", 1, 0, 0)]
    imported({f"noon {day}.csv": noon([day]) for day in (2, 3, 4)})
    run(PAGES["inbox"], "take", {"held": arrivals.held()[0].id, "whose": horn})
    assert len(arrivals.held()) == 2  # another ship may use the same form
    answer(ship_id=cape, always=True)
    assert imported({"noon 15.csv": noon([5]), "other.csv": noon([6])})[1] == ("", 0, 0, 1)
    assert (fuel_t(horn), fuel_t(cape)) == ([30.1, 30.2], [30.3, 30.4, 30.5])
    titled = b"Vessel: Cape\n" + noon([7])
    assert imported({"horn.csv": titled}, "--ship", "Horn") == [("Cape", 1, 0, 0)]


def test_the_ship_that_was_given_outlasts_the_next_question(imported):
    cape, files = saved("Cape"), {"noon.csv": noon([4], date="03/0{}/2025")}
    assert imported(files) + imported(files, "--ship", "Cape") == [("", 0, 0, 1), ("Cape", 0, 0, 1)]
    answer(Reading(date_order="month-first"))
    assert (fuel_t(cape), arrivals.held()) == ([30.4], [])


def test_a_second_sheet_is_asked_about(imported):
    def workbook(day):
        with pd.ExcelWriter(content := io.BytesIO(), engine="xlsxwriter") as book:
            for sheet, burnt_t in (("Draft", 20), ("Final", 30)):
                rows = pd.read_csv(io.BytesIO(noon([day], "Cape", burnt_t)))
                rows.to_excel(book, sheet_name=sheet, index=False)
        return content.getvalue()

    cape = saved("Cape")
    assert imported({"1.xlsx": workbook(1)}) == [("Cape", 0, 0, 1)] * 2
    answer(Reading(sheet="Final"))
    imported({"2.xlsx": workbook(2)})
    assert fuel_t(cape) == [30.1, 30.2]


def test_names_of_files_and_folders():
    ships = {name: saved(name) for name in ("Star", "Nord Star", "Cape 1", "Cape")}
    ships["Horn"] = saved("Horn", "9074729")
    for folder, name, meant in [
        ("", "noon_NordStar_2025-03-01.csv", "Nord Star"),
        ("", "nord-star.csv", "Nord Star"),
        ("", "cape 01.03.2025.csv", "Cape"),
        ("", "Cape1.csv", "Cape 1"),
        ("IMO9074729/2025", "noon.csv", "Horn"),
        ("Horn", "star.csv", ""),
        ("", "Nord Star II.csv", ""),
        ("", "starboard.csv", ""),
        ("", "Horn Bay noon.csv", ""),
        ("", "Pacific Horn.csv", ""),
        ("", "MV Horn noon report March.csv", "Horn"),
    ]:
        assert arriving_files.ship_in_name(folder, name) == ships.get(meant, ""), name


@given(st.text(max_size=30), st.binary(max_size=60))
def test_whatever_is_dropped_is_held_with_a_cause(name, content):
    found = arrivals.by_id(arrival.take(name, content, holds_all=True).arrival_id)
    assert all(line.question for line in found.lines)
    assert not found.held or arrivals.content_of(found) == content


def test_an_unreadable_file_keeps_no_other_out(command, tmp_path):
    cape = saved("Cape")
    (tmp_path / "good.csv").write_bytes(noon([1], "Cape"))
    (tmp_path / "bad.csv").write_bytes(b"")
    code, _, error = command("import", tmp_path / "bad.csv", tmp_path / "good.csv")
    assert (code, error, fuel_t(cape)) == (2, "shipmodel: bad.csv is empty\n", [30.1])


def test_the_fit_follows_and_ends_as_on_the_page(imported):
    by_page, by_file = saved("Page"), saved("File")
    reports = noon_reports(days=205)
    for part in (reports[:200], reports[200:]):
        logbook.add_reports(by_page, read(part))
        imported({"file.csv": part.to_csv(index=False).encode()})
        assert fleet.learnt_of(by_file).values
    assert (fleet.ids_to_refit(), fleet.learnt_of(by_file).unfitted) == ([by_file], 5)
    assert fleet.learnt_of(by_file).values != fleet.learnt_of(by_page).values
    work = watcher.steps()
    while any(step() for step in work):
        pass
    assert fleet.learnt_text(by_file) == fleet.learnt_text(by_page)
    pd.testing.assert_frame_equal(*(logbook_of(s).entries()[0] for s in (by_file, by_page)))


def test_a_fit_does_not_hide_reports_that_came_meanwhile(monkeypatch):
    cape, fitted = saved("Cape"), []
    arrival.take("1.csv", noon([1], "Cape"))

    def fit(ship, reports, events):
        fitted.append(len(reports.rows))
        arrival.take("2.csv", noon([2], "Cape"))
        return ship.document

    monkeypatch.setattr(logbook, "fitted_document", fit)
    logbook.refit(cape)
    assert (fitted, fleet.ids_to_refit()) == ([1, 2], [])


KILLED = """
import os, sys
from shipmodel.cli.main import main
from shipmodel.saved import arrivals
done = getattr(arrivals, sys.argv[1])
setattr(arrivals, sys.argv[1], lambda *arguments: (done(*arguments), os.kill(os.getpid(), 9)))
main(["import", sys.argv[2]])
"""


def test_kills_and_rivals_take_a_file_once(tmp_path):
    cape, path = saved("Cape"), tmp_path / "all.csv"
    path.write_bytes(noon([1, 2], "Cape") + b"Horn,2025-03-01,24,280,20\n")
    for point in ("keep_content", "save"):
        assert subprocess.run([sys.executable, "-c", KILLED, point, path]).returncode == -9
        assert (fuel_t(cape), arrivals.held(), arrivals.last_import_utc()) == ([], [], "")
    line = [sys.executable, "-m", "shipmodel", "import", path, "--format", "json"]
    rivals = [subprocess.Popen(line, stdout=subprocess.PIPE) for _ in range(3)]
    assert sorted(json.loads(each.communicate()[0])[0]["added"] for each in rivals) == [0, 0, 2]
    assert (fuel_t(cape), len(changes(cape)), len(arrivals.held())) == ([30.1, 30.2], 1, 1)


def post(content, headers=None, **form):
    form |= {} if content is None else {"file": (io.BytesIO(content), "noon.csv")}
    return server.test_client().post("/api/v1/reports", data=form, headers=headers)


def test_the_route(monkeypatch):
    cape = saved("Cape")
    first, again = post(noon([1], "Cape")), post(noon([1], "Cape"))
    row = {"file": "noon.csv", "ship": "Cape", "added": 1, "corrected": 0, "held": 0, "note": ""}
    assert (first.status_code, first.json, again.json[0]["added"]) == (200, [row], 0)
    assert post(noon([2])).status_code == 202
    assert post(noon([3]), ship="Cape").status_code == 200
    refused = {
        (400, "form field file"): post(None),
        (400, "'Horn'"): post(noon([4]), ship="Horn"),
        (422, "noon.csv is empty"): post(b""),
        (403, "another site"): post(noon([4], "Cape"), {"Origin": "https://other.example"}),
    }
    assert fuel_t(cape) == [30.1, 30.3]
    assert "1 file waits" in text_of(PAGES["inbox"].headline(PAGES["inbox"].view({})))
    monkeypatch.setenv("SHIPMODEL_DEMO", "1")
    refused[403, "demo"] = post(noon([4], "Cape"))
    for (status, words), reply in refused.items():
        assert (reply.status_code, words in reply.json["error"]) == (status, True)
