from pathlib import Path

from playwright.sync_api import expect

TWELVE = Path(__file__).parents[1] / "studies/fleet/twelve.csv"


def test_a_sheet_of_twelve_ships_is_ranked_in_three_actions_as_the_pages_behind_it_say(
    visit, start_server
):
    server = start_server()
    dashboard, behind = visit(server), visit(server)
    dashboard.open("fleet").upload("Import a fleet list", TWELVE).says("adds 12 ships")
    dashboard.click("Save 12 ships").says("Your 12 ships can likely save")

    dashboard.says("Ship by ship")  # the preview has twelve rows too
    rows = dashboard.page.locator("#detail tbody").first.locator("tr")
    expect(rows).to_have_count(12)
    for place, row in enumerate(rows.all()):
        _, _, saving, _, free, retrofit, _, _, _, balance = row.locator("td").all()
        # Opening a page takes seconds, so the side figures are followed for every fourth ship.
        for cell in (saving, free) if place % 4 else (saving, free, retrofit, balance):
            if not (link := cell.locator("a").first).count() or link.inner_text() == "0":
                continue
            if (address := link.get_attribute("href")) not in behind.page.url:
                behind.move_to(address)
            behind.says(link.inner_text().removesuffix(" USD").split()[-1])

    before = dashboard.page.locator("[data-figure=fleet_usd_year] b").inner_text()
    dashboard.type("VLSFO price", 900)
    expect(dashboard.page.locator("[data-figure=fleet_usd_year] b")).not_to_have_text(before)


def test_a_typed_hire_outlasts_a_click_on_the_fleet(visit, start_server):
    dashboard = visit(start_server())  # with no saved ship, it shows the examples
    dashboard.open("?ship=medium-bulker").type("Hire", 25000).go("Fleet")
    dashboard.page.get_by_role("link", name="Medium bulk carrier").click()
    dashboard.says("At a hire of 25,000")
