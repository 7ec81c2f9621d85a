import pytest
from playwright.sync_api import expect

from shipmodel.loader import ship_text
from tests.noon_reports import SHIP, noon_reports


def test_two_overlapping_files_outlast_a_restart_and_compare_burns_what_she_does(
    start_server, visit, tmp_path
):
    server, frame = start_server(), noon_reports(days=700, fouling=0)
    (tmp_path / "cape.toml").write_text(ship_text(SHIP))
    frame[:650].to_csv(tmp_path / "old.csv", index=False)
    frame[620:].rename(columns={"ME HFO (mt)": "<b>Verbrauch</b>"}).to_csv(
        tmp_path / "new.csv", index=False
    )
    dashboard = visit(server).open("calibrate")
    dashboard.says("generated, not measured")
    page = dashboard.open("ships").upload("Import TOML", tmp_path / "cape.toml").page
    dashboard.says("Cape burns")
    page.goto(page.url.replace("/ships", "/performance").split("&")[0])
    dashboard.settled().says("She has no reports yet")

    dashboard.upload("Add reports", tmp_path / "old.csv").says("old.csv holds 650 reports.")
    dashboard.click("Add them to her logbook").says("Added 650 reports")
    dashboard.upload("Add reports", tmp_path / "new.csv").says("new.csv holds 80 reports")
    page.locator(".ag-row", has_text="<b>Verbrauch</b>").locator("[col-id=meaning]").click()
    page.locator(".ag-cell-inline-editing .ag-picker-field-wrapper").click()
    page.get_by_role("option", name="Main engine fuel, t", exact=True).click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    dashboard.says("30 of the logbook's are repeated or corrected")
    dashboard.click("Add them to her logbook").says("Added 80 reports")
    dashboard.says("700 reports up to 2023-12-01")
    dashboard.charts(1)
    compare = page.get_by_role("link", name="Compare her modes").get_attribute("href")

    page.goto("about:blank")
    server.kill()
    server.start()
    dashboard.open(compare).says("Calibrated to her reports")
    year = frame[-365:]
    laden = year[(year.Draft > 10) & (year["Steaming hours"] > 0)]
    shown_t = float(page.locator("[data-figure=fuel_t_day] b").inner_text())
    assert shown_t == pytest.approx((laden["ME HFO (mt)"] + laden["AE HFO (mt)"]).mean(), rel=0.05)

    dashboard.open(compare.replace("compare", "performance") + "&tab=log").click("Undo")
    dashboard.says("650 reports up to")
    expect(page.get_by_role("button", name="Save this fit")).to_have_count(0)
