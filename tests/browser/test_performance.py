import pytest
from playwright.sync_api import expect

from shipmodel.loader import ship_text
from tests.noon_reports import SHIP, noon_reports


def test_two_overlapping_files_outlast_a_restart_and_compare_burns_what_she_does(
    start_server, visit, tmp_path
):
    server, frame = start_server(workers=2, is_watched=True), noon_reports(days=700, fouling=0)
    (tmp_path / "cape.toml").write_text(ship_text(SHIP))
    frame[:650].to_csv(tmp_path / "old.csv", index=False)
    frame[620:].rename(columns={"ME HFO (mt)": "<b>Verbrauch</b>"}).to_csv(
        tmp_path / "new.csv", index=False
    )
    dashboard = visit(server).open("calibrate")
    dashboard.says("generated, not measured")
    page = dashboard.move_to("ships").upload("Import TOML", tmp_path / "cape.toml").page
    dashboard.says("Cape burns")
    page.goto(page.url.replace("/ships", "/performance").split("&")[0])
    dashboard.settled().says("She has no reports yet")

    dashboard.upload("Add reports", tmp_path / "old.csv").says("old.csv holds 650 new reports.")
    dashboard.click("Add them to her logbook").says("Saved 650 reports")
    dashboard.upload("Add reports", tmp_path / "new.csv").says("is not understood")
    page.locator(".ag-row", has_text="<b>Verbrauch</b>").locator("[col-id=meaning]").click()
    page.locator(".ag-cell-inline-editing .ag-picker-field-wrapper").click()
    with server.holding_jobs():
        page.get_by_role("option", name="Main engine fuel, t", exact=True).click()
        expect(page.get_by_role("progressbar")).to_be_visible()
    dashboard.says("30 reports that she has already")
    dashboard.click("Add them to her logbook").says("Saved 80 reports")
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


def test_a_doubtful_report_is_corrected_and_an_entry_is_held_against_the_reports(
    start_server, visit, tmp_path
):
    frame = noon_reports(seed=2, days=60)
    frame.loc[3, "AE HFO (mt)"] = 25
    frame.to_csv(tmp_path / "noon.csv", index=False)
    frame[5:6].assign(**{"AE HFO (mt)": 3.4}).to_csv(tmp_path / "again.csv", index=False)
    (tmp_path / "cape.toml").write_text(ship_text(SHIP | {"loads": {"electric_kw": 900}}))
    dashboard = visit(start_server(is_watched=True), viewport={"width": 1280, "height": 720})
    dashboard.open("ships").upload("Import TOML", tmp_path / "cape.toml")
    dashboard.says("Cape burns")
    page = dashboard.go("Performance").upload("Add reports", tmp_path / "noon.csv").page
    dashboard.click("Add them to her logbook").says("Saved 60 reports")

    def in_view(*buttons):
        for name in buttons:
            expect(page.get_by_role("button", name=name, exact=True)).to_be_in_viewport(ratio=1)

    doubt = "Gensets, HFO (t): 25. The decimal point"
    dashboard.click("Check 1 doubtful report").says(doubt)
    in_view("Correct", "Delete", "Use 2.5 t", "Keep 25 t")
    dashboard.click("Correct").says("noon.csv, row 5")
    dashboard.says(doubt)
    in_view("Save the correction")
    dashboard.edit(0, "new", "2,6").click("Save the correction").says("No report looks wrong.")
    dashboard.click("Undo").says(doubt)
    dashboard.click("Delete").says("No report looks wrong.")
    dashboard.click("Undo").says(doubt)
    dashboard.click("Use 2.5 t").says("No report looks wrong.")
    dashboard.click("Logbook").says("Undone: Corrected Gensets, HFO (t) from 25 to 2.6")
    expect(page.get_by_role("row").filter(has_text="Deleted")).to_contain_text("Delete again")

    dashboard.upload("Add reports", tmp_path / "again.csv").says("corrections to 1 report")
    corrected = page.get_by_role("region", name="Corrected cells")
    expect(corrected).to_contain_text("2.53.4")
    dashboard.says("CII after")
    in_view("Add them to her logbook")
    save = page.get_by_role("button", name="Add them to her logbook")
    assert corrected.bounding_box()["y"] < save.bounding_box()["y"]

    dashboard.click("Discard the file").go("Ships")
    disputed = page.get_by_role("row").filter(has_text="900\N{NO-BREAK SPACE}kW")
    disputed.get_by_role("button", name="Use her reports").click()
    expect(disputed).to_contain_text("Use my entry")
