import json

from playwright.sync_api import expect

from shipmodel.words import rounded


def test_from_an_empty_page_to_the_cost_of_houston_to_antwerp(dashboard, command):
    page = dashboard.open().page
    dashboard.go("Voyage").type("From", "Houston").type("To", "Antwerp")
    dashboard.says("earns most")
    _, out, _ = command(
        "estimate", "tanker-13k", "USHOU", "BEANR", "--saved-prices", "--format", "json"
    )
    (best,) = [row for row in json.loads(out)["speeds"] if row["best"]]
    dashboard.shows("total_usd", rounded(best["total_usd"]), 0)
    dashboard.charts(2)
    expect(page.locator(".editable")).to_be_hidden()

    page.reload()
    dashboard.settled().type("Call 1 on the way", "New York").says("to New York, United States to")
    dashboard.click("Make it a plan with orders").says("Arriving in")
    expect(page.get_by_label("From", exact=True)).to_have_value("")
    dashboard.click("Back to the estimate").says("to New York, United States to")
    dashboard.click("Make it a plan with orders").click("Orders").says("Voyage orders")
    page.reload()  # Playwright agrees to leave, if the page asks
    dashboard.settled().says("To Antwerp")
    assert not dashboard.faults
