import shutil
from pathlib import Path

from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from tests.papers import words_in


def test_a_new_price_reaches_the_report_and_the_workbook(dashboard, tmp_path):
    page = dashboard.open("business?ship=tanker-47k").page
    dashboard.says("not a verified compliance statement")
    dashboard.charts(2)
    dashboard.click("Waste heat recovery").says("Waste heat recovery, fitted by")
    break_even = page.locator("[data-figure=break_even_usd] b")
    before = break_even.inner_text()
    dashboard.type("HFO (VLSFO) price", 777)
    expect(break_even).not_to_have_text(before)

    download = dashboard.download(page.get_by_role("button", name="Download the owner's report"))
    report = words_in(Path(download).read_bytes())
    assert f"would pay at a price under {break_even.inner_text()} USD" in report
    assert "777 USD/t entered" in report
    assert "The heat in the exhaust makes electricity" in report

    download = dashboard.download(page.get_by_role("button", name="Download the workbook"))
    book = CalamineWorkbook.from_path(shutil.copy(download, tmp_path / "case.xlsx"))
    assert "not a verified compliance statement" in str(
        book.get_sheet_by_name("Notes and limits").to_python()
    )
    worth = {row[0]: row[2] for row in book.get_sheet_by_index(0).to_python()}
    assert f"{float(format(worth['Waste heat recovery'], '.3g')):,.0f}" == break_even.inner_text()


def test_a_log_gives_the_profile(dashboard):
    dashboard.open("calibrate?tab=profile").click("Save as a voyage")
    dashboard.page.get_by_role("link", name="Open its business case").click()
    dashboard.says("· Profile of generated-example-reports.csv")
