from playwright.sync_api import expect

from tests import papers

LIST = "Vessel,Type,DWT,LBP,Breadth,Draft,MCR,FPP or CPP,Hire,Within EU\nCedar,Bulk carrier,58000,185.6,32.26,12.8,8400,FPP,30000,0\n"


def test_a_quote_enters_the_plan_and_a_limit_takes_it_out(visit, start_server, tmp_path):
    (sheet := tmp_path / "fleet.csv").write_text(LIST)
    dashboard = visit(start_server())
    dashboard.open("fleet").upload("Import a fleet list", sheet).says("adds 1 ship")
    dashboard.page.get_by_role("button", name="Save 1 ship").click()
    dashboard.settled().go("Fleet plan").says("no quotes yet")

    dashboard.click("Invest").page.get_by_role("link", name="Duct").click()
    dashboard.says("Duct would pay at a price under")
    typed = {"VLSFO price": 600, "MGO price": 800, "Quote: Duct": 300_000, "Duct's gain": 5}
    for label, value in typed.items():
        dashboard.type(label, value)
    dashboard.click("Save these prices").says("Recommended: Duct")

    dashboard.go("Fleet plan").shows("investment_usd", 300_000, 0)
    paper = dashboard.download(dashboard.page.get_by_role("button", name="Board paper"))
    assert "Cedar Duct" in papers.words_in(paper.read_bytes())
    dashboard.type("Limit on capital", "250,000").says("the limit is too low")
    expect(dashboard.page.locator("[data-figure=investment_usd] b")).to_have_text("0")
