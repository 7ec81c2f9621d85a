import datetime
from pathlib import Path

from playwright.sync_api import expect

from shipmodel.tasks import logbook
from shipmodel.words import usd_in_round_figures
from tests.advised_reports import card_usd_day, reports, save_ship
from tests.noon_reports import read
from tests.papers import words_in

NOTE = "<b>Start</b> after the pilot"


def test_advice_is_sent_followed_up_and_withdrawn(visit, start_server, monkeypatch):
    server = start_server()
    monkeypatch.setenv("SHIPMODEL_DATA", server.environment["SHIPMODEL_DATA"])
    usd_day = card_usd_day(ship_id := save_ship(), 9)[0]
    dashboard = visit(server).open(f"best-mode?ship={ship_id}")
    page, send = dashboard.page, dashboard.page.get_by_role("button", name="Send to ship")
    expect(send).to_be_hidden()
    dashboard.click("Bridge card").click("Send to ship").says("Enter your name under Sent by")
    dashboard.type("Sent by", "The office").type("Note to the master", NOTE)
    dashboard.type("Date sent, if earlier", "2024-03-01")
    with page.expect_download() as download:
        send.dblclick()
    paper = Path(download.value.path()).read_bytes()
    assert f"Sent on 1 March 2024 by The office. {NOTE}" in words_in(paper)
    dashboard.settled().says("Filed.")
    expect(page.get_by_label("Note to the master")).to_have_value("")

    logbook.add_reports(ship_id, read(reports(datetime.date(2024, 3, 2), "FFFWPMM")))
    dashboard.click("Sent and followed").says("Followed on 3 of 5 days at sea")
    dashboard.says(f"saved {usd_in_round_figures(3 * usd_day)}")
    dashboard.says(f"missed {usd_in_round_figures(2 * usd_day)}")
    expect(page.locator(".sent-list tbody tr")).to_have_count(1)
    dashboard.says(NOTE)
    again = dashboard.download(page.get_by_role("button", name="Download", exact=True))
    assert Path(again).read_bytes() == paper
    dashboard.click("Withdraw").says("No advice has been sent to her yet")
    dashboard.click("Undo").says("Followed on 3 of 5 days at sea")

    dashboard.move_to(f"voyage?ship={ship_id}&tab=orders").type("Sent by", "The office")
    assert "Voyage orders: Nord Star" in words_in(Path(dashboard.download(send)).read_bytes())
    page.get_by_role("link", name="See what was sent").click()
    expect(page.locator(".sent-list tbody tr")).to_have_count(2)
