import shutil

from playwright.sync_api import expect
from python_calamine import CalamineWorkbook


def test_a_new_price_reaches_the_report_and_the_workbook(dashboard, browser, tmp_path):
    page = dashboard.open("business?ship=tanker-47k").page
    dashboard.says("not a verified compliance statement")
    dashboard.charts(2)
    dashboard.click("Waste heat recovery").says("Your choice")
    present_value = page.locator("[data-figure=npv_usd] b")
    before = present_value.inner_text()
    dashboard.type("HFO price", 777)
    expect(present_value).not_to_have_text(before)

    download = dashboard.download(page.get_by_role("button", name="Download the owner's report"))
    report = browser.new_context(offline=True).new_page()
    report.goto(shutil.copy(download, tmp_path / "report.html").as_uri())
    expect(report.locator(".chart .svg-container")).to_have_count(4)
    expect(report.locator(".figures")).to_contain_text(present_value.inner_text())
    expect(report.get_by_role("row", name="HFO price")).to_contain_text(
        "777 USD/t entered", use_inner_text=True
    )
    report.context.close()

    download = dashboard.download(page.get_by_role("button", name="Download the workbook"))
    book = CalamineWorkbook.from_path(shutil.copy(download, tmp_path / "case.xlsx"))
    assert "still placeholders" in str(book.get_sheet_by_name("Notes and limits").to_python())
    worth = {row[0]: row[5] for row in book.get_sheet_by_index(0).to_python()}
    assert (
        f"{float(format(worth['Waste heat recovery'], '.3g')):,.0f}" == present_value.inner_text()
    )


def test_a_log_gives_the_profile(dashboard):
    dashboard.open("calibrate?tab=profile").click("Save as a voyage")
    dashboard.page.get_by_role("link", name="Open its business case").click()
    dashboard.says("Profile of generated-example-log.csv · Recommended")
