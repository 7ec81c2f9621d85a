"""From files in the watched folder to the days and dollars of advice, through a restart."""

import datetime

from playwright.sync_api import expect

from shipmodel.loader import ship_text
from shipmodel.saved import arrivals, fleet
from shipmodel.saved.logbook import changes
from shipmodel.words import usd_in_round_figures
from tests.advised_reports import SHIP, card_usd_day, reports
from tests.browser.conftest import Dashboard, Server, until

TODAY = datetime.date.today()
# F follows the card and M misses it. W is a day of heavy weather, and P one in port.
BEFORE, AFTER = "MMMMPP", "FFFFFFFWPMMMMMM"


def test_advice_is_followed_up_from_files_in_the_folder(tmp_path, browser):
    sent_on = TODAY - datetime.timedelta(len(AFTER))
    (inbox := tmp_path / "inbox").mkdir()
    server = Server(tmp_path, SHIPMODEL_INBOX=str(inbox))
    try:
        (inbox / "nord-star.toml").write_text(ship_text(SHIP))
        until(fleet.first_saved_id)
        ship_id, first_day = fleet.first_saved_id(), sent_on - datetime.timedelta(len(BEFORE) - 1)
        reports(first_day, BEFORE).to_csv(inbox / "before.csv", index=False)
        until(lambda: changes(ship_id) and not fleet.ids_to_refit())

        tab = Dashboard(browser.new_page(), server.url).open(f"best-mode?ship={ship_id}")
        usd_day = card_usd_day(ship_id, 9)[0]
        tab.click("Bridge card").type("Sent by", "The office").type(
            "Date sent, if earlier", sent_on
        )
        tab.download(tab.page.get_by_role("button", name="Send to ship"))
        reports(sent_on + datetime.timedelta(1), AFTER).to_csv(inbox / "after.csv", index=False)
        (inbox / "stranger.csv").write_text(
            (inbox / "after.csv").read_text().replace("Nord", "Sud")
        )
        until(lambda: len(changes(ship_id)) == 2 and arrivals.held())

        server.kill()
        server.start()
        tab = Dashboard(browser.new_page(), server.url).open()
        expect(tab.page.locator("nav a.current")).to_have_text("This week")
        line = tab.page.locator("[data-line=advice]")
        saved, missed = usd_in_round_figures(7 * usd_day), usd_in_round_figures(6 * usd_day)
        for words in ("Followed on 7 of 13 days at sea", f"saved {saved}", f"missed {missed}"):
            expect(line).to_contain_text(words)
        expect(line).to_contain_text(f"Since {TODAY - datetime.timedelta(5)}")
        expect(line.locator(".cost b")).to_have_text(f"{usd_day:,}")
        expect(line.locator(".js-plotly-plot .point")).to_have_count(13)
        assert len(changes(ship_id)) == 2

        line.get_by_role("button", name="Acknowledge").click()
        expect(line).to_have_count(0)
        tab.open("inbox").says("stranger.csv")
        tab.open().says("1 acknowledged")
        tab.says("stranger.csv is held")
        assert not tab.faults
    finally:
        server.kill()
