"""A real server with a watched folder."""

import os
import re
from pathlib import Path

from playwright.sync_api import expect

from shipmodel.saved import arrivals, fleet
from shipmodel.saved.logbook import changes
from shipmodel.tasks import arrival
from tests.arriving import HEAD, fuel_t, noon, saved
from tests.browser.server import until


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def watchers(server):
    started = re.findall(r"watcher has started with pid: (\d+)", server.log.read_text())
    return [int(pid) for pid in started if is_running(pid)]


def test_files_arrive_through_kills_and_a_person_answers(
    tmp_path, data_folder, start_server, visit
):
    cape, inbox = saved("Cape"), tmp_path / "inbox"
    inbox.mkdir()
    server = start_server(
        SHIPMODEL_DATA=str(data_folder), SHIPMODEL_INBOX=str(inbox), workers=3, is_watched=True
    )
    for day in range(1, 21):
        (inbox / f"{day}.csv").write_bytes(noon([day], "Cape"))
    until(lambda: changes(cape))
    (first,) = watchers(server)
    os.kill(first, 9)
    until(lambda: watchers(server) not in ([], [first]))
    (second,) = watchers(server)
    worker = int(Path(f"/proc/{second}/stat").read_text().rpartition(")")[2].split()[1])
    assert worker in server.workers()
    os.kill(worker, 9)
    for day in (4, 5):
        (inbox / f"april {day}.csv").write_bytes(noon([4], "Cape", date=f"0{day + 1}/04/2025"))
    until(lambda: len(arrivals.held()) == 2 and not fleet.ids_to_refit())
    assert (len(changes(cape)), len(fuel_t(cape)), len(watchers(server))) == (20, 20, 1)
    assert server.terminate() == 0
    until(lambda: not watchers(server))

    server.start()
    tab = visit(server).open("inbox")
    expect(tab.page.locator("h1")).to_contain_text("2 files wait for an answer")
    tab.page.get_by_role("button", name="Answer", exact=True).first.click()
    expect(tab.page.locator("#headline")).to_contain_text("day first or month first")
    tab.choose("dates", "Day first")
    expect(tab.page.locator("h1")).to_have_text("This file would add 1 report.")
    tab.click("Take it with this answer")
    expect(tab.page.locator("h1")).to_contain_text("Nothing is held")
    assert [change.last_date for change in changes(cape)[20:]] == ["2025-04-05", "2025-04-06"]

    (inbox / "odd.csv").write_bytes(noon([25], "Cape", head=HEAD.replace("ME HFO", "XYZ")))
    until(arrivals.held)
    tab.open(f"inbox?held={arrivals.held()[0].id}").says("XYZ (mt)")
    tab.settled().page.locator(".ag-row[row-index='4'] [col-id=meaning]").click()
    tab.page.locator(".ag-cell-inline-editing .ag-picker-field-wrapper").click()
    tab.page.get_by_role("option", name="Main engine fuel, t", exact=True).click()
    tab.says("This file would add 1 report.")
    tab.click("Take it with this answer").says("Nothing is held")
    assert 32.5 in fuel_t(cape)
    assert tab.faults == []


def test_a_phone_shows_the_question_its_buttons_and_the_changed_values(
    data_folder, start_server, visit
):
    saved("Cape")
    arrival.take("first.csv", noon([1, 2], "Cape"))
    arrival.take("again.csv", noon([2], "Cape", fuel_t=31))
    arrival.take("other.csv", noon([1, 2, 3], "Zephyr"))
    server = start_server(SHIPMODEL_DATA=str(data_folder))
    tab = visit(server, viewport={"width": 390, "height": 844})
    for page, label in (("inbox", "Question"), ("inbox", "Action"), ("changes", "New value")):
        cell = tab.move_to(page).page.locator(f"td[data-label='{label}']").first
        box = cell.bounding_box()
        assert 300 < box["width"] < 390 - box["x"]
