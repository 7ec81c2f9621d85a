import json

from playwright.sync_api import expect

from shipmodel import load_ship
from shipmodel.studies.logs.generate import generated_log


def test_a_log_is_corrected_fitted_saved_and_shown_as_a_band(dashboard, command, tmp_path):
    log, page = tmp_path / "noon.csv", dashboard.page
    frame = generated_log(load_ship("medium-bulker"), 200)
    frame.rename(columns={"ME HFO consumption (t)": "<b>Verbrauch</b>"}).to_csv(log, index=False)
    dashboard.open("ships?ship=medium-bulker").click("Save as a copy").says("Saved as")
    page.get_by_role("link", name="Calibrate").click()
    dashboard.settled().says("generated, not measured")
    dashboard.charts(2)

    dashboard.upload("Upload a log", log).says("no row at sea with speed and main-engine fuel")
    page.locator(".ag-row", has_text="<b>Verbrauch</b>").locator("[col-id=meaning]").click()
    page.locator(".ag-cell-inline-editing .ag-picker-field-wrapper").click()
    page.get_by_role("option", name="Main engine fuel, t", exact=True).click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    result = command(
        "calibrate", "medium-bulker", log, "--map", "<b>Verbrauch</b>=main_fuel", "--format", "json"
    )
    dashboard.shows("mape_pct", json.loads(result[1])["mape_pct"], 1)
    dashboard.says("does not verify the saving of another")
    dashboard.click("What is left").charts(4)
    dashboard.click("Operating profile").click("Save as a voyage").says("Saved as the voyage")

    dashboard.click("Save as a new version").says("Ships keeps the old one")
    dashboard.says("already fitted to this log")
    page.get_by_role("link", name="Compare its modes").click()
    dashboard.settled().says("Calibrated to its log")
    expect(page.locator(".js-plotly-plot .js-fill").first).to_be_attached()
    page.get_by_role("link", name="Voyage").click()
    dashboard.settled().choose("voyage", "Profile of noon.csv").says("Legs")
    expect(page.locator(".message.error")).to_have_count(0)
