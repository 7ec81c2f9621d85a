"""From files in the watched folder to the days and dollars of advice, through a restart."""

import datetime

from playwright.sync_api import expect

from shipmodel.loader import ship_text
from shipmodel.saved import arrivals, fleet
from shipmodel.saved.logbook import changes
from shipmodel.words import usd_in_round_figures
from tests.advised_reports import SHIP, card_usd_day, reports
from tests.browser.server import until

TODAY = datetime.date.today()
# F follows the card and M misses it. W is a day of heavy weather, and P one in port.
BEFORE, AFTER = "MMMMPP", "FFFFFFFWPMMMMMM"


def test_advice_is_followed_up_from_files_in_the_folder(tmp_path, data_folder, start_server, visit):
    sent_on = TODAY - datetime.timedelta(len(AFTER))
    (inbox := tmp_path / "inbox").mkdir()
    # Its cache lies beside its data, as it does by default.
    server = start_server(
        SHIPMODEL_DATA=str(data_folder),
        SHIPMODEL_CACHE="",
        SHIPMODEL_INBOX=str(inbox),
        workers=2,
        is_watched=True,
    )
    (inbox / "nord-star.toml").write_text(ship_text(SHIP))
    until(fleet.first_saved_id)
    ship_id, first_day = fleet.first_saved_id(), sent_on - datetime.timedelta(len(BEFORE) - 1)
    reports(first_day, BEFORE).to_csv(inbox / "before.csv", index=False)
    until(lambda: changes(ship_id) and not fleet.ids_to_refit())

    tab = visit(server).open(f"best-mode?ship={ship_id}")
    usd_day = card_usd_day(ship_id, 9)[0]
    tab.click("Bridge card").type("Sent by", "The office").type("Date sent, if earlier", sent_on)
    tab.download(tab.page.get_by_role("button", name="Send to ship"))
    reports(sent_on + datetime.timedelta(1), AFTER).to_csv(inbox / "after.csv", index=False)
    (inbox / "stranger.csv").write_text((inbox / "after.csv").read_text().replace("Nord", "Sud"))
    until(lambda: len(changes(ship_id)) == 2 and arrivals.held())

    tab.page.goto("about:blank")
    server.kill()
    server.start()
    tab = visit(server).open()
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
