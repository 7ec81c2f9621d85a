"""What is typed is kept, and is saved once and to the right ship."""

import pytest
from playwright.sync_api import expect

from shipmodel.files import store
from shipmodel.saved import fleet, prices
from shipmodel.ships.editing import edited
from tests.pitch_trials import LISTED


@pytest.fixture(scope="module")
def own_server(new_server):
    yield (server := new_server())
    server.kill()


@pytest.fixture
def dashboard(visit, own_server, monkeypatch):
    monkeypatch.setenv("SHIPMODEL_DATA", str(own_server.folder / "data"))
    return visit(own_server)


def saved_ship(name):
    return fleet.save_ship(edited(LISTED, {"name": name}))


def box(dashboard, label):
    return dashboard.page.get_by_label(label, exact=True)


def test_a_hire_is_read_in_the_pages_own_format_and_a_strange_one_is_questioned(dashboard):
    dashboard.open("business?ship=medium-bulker").type("Hire", "18.000").says("mean 18,000 or 18?")
    dashboard.type("Hire", "18").says("Is that meant?")
    dashboard.type("Hire", "18,000").click("Save these prices").says("Saved this ship's terms")
    assert prices.sheet("medium-bulker").entries["earnings_usd_day"] == 18_000


def test_a_double_click_saves_once(dashboard):
    before = len(store.items(fleet.KIND))
    dashboard.open("ships?ship=tanker-47k")
    dashboard.page.get_by_role("button", name="Save as a copy").dblclick(delay=150)
    dashboard.settled().says("Saved as")
    assert len(store.items(fleet.KIND)) == before + 1


def test_a_draft_outlasts_other_pages_but_replaces_no_later_save(dashboard):
    ship_id = saved_ship("Drafted")
    dashboard.open(f"ships?ship={ship_id}&tab=particulars").type("Beam", 24).go("Prices")
    dashboard.open(f"ships?ship={ship_id}&tab=particulars").says("Your unsaved entries are back")
    expect(box(dashboard, "Beam")).to_have_value("24")
    dashboard.go("Prices")
    fleet.save_ship(edited(LISTED, {"name": "Drafted", "hull.beam_m": 22}), ship_id, 1)
    dashboard.go("Ships").says("Newer figures were saved after you typed yours")
    expect(box(dashboard, "Beam")).to_have_value("22")
    dashboard.click("Use mine")
    expect(box(dashboard, "Beam")).to_have_value("24")


def test_back_causes_no_false_conflict(dashboard):
    ship_id = saved_ship("Twice")
    dashboard.open(f"ships?ship={ship_id}&tab=particulars").go("Prices").go("Ships")
    dashboard.type("Beam", 24).click("Save").says("Saved.")
    for title in ("Prices", "Ships"):
        dashboard.page.go_back()
        expect(dashboard.page.locator("nav a.current")).to_have_text(title)
    dashboard.settled().type("Beam", 23.5).click("Save").says("Saved.")
    assert fleet.ship_by_id(ship_id).hull.beam_m == 23.5


def test_a_hire_is_not_saved_to_the_next_ship_while_the_page_changes(dashboard):
    first, second = saved_ship("First"), saved_ship("Second")
    page, held = dashboard.open(f"prices?ship={first}").type("Hire", 7777).page, []
    page.route("**/_dash-update-component*", lambda route: held.append(route))
    page.locator("[data-control=ship] .dash-dropdown").click()
    page.locator(".dash-dropdown-content").get_by_text("Second", exact=True).click()
    page.get_by_role("button", name="Save these prices").click()
    page.wait_for_timeout(400)
    for route in held:
        route.continue_()
    page.unroute("**/_dash-update-component*")
    expect(box(dashboard.settled(), "Hire")).to_have_value("")
    assert prices.sheet(second).entries == {}
    expect(box(dashboard.choose("ship", "First"), "Hire")).to_have_value("7777")


def test_another_ship_keeps_the_voyage_and_a_typed_speed(visit, server):
    dashboard = visit(server)
    dashboard.open().type("Speed", 11).choose("ship", "Product tanker, 47,000 dwt")
    dashboard.choose("ship", "Chemical tanker, 13,000 dwt").says("At 11 kn")
    dashboard.go("Voyage").edit(3, "distance_nm", "500").says("730")
    dashboard.choose("ship", "Product tanker, 47,000 dwt").says("730")


def test_the_presentation_view_has_large_type_on_every_page(dashboard):
    def type_px():
        return dashboard.page.evaluate(
            "parseFloat(getComputedStyle(document.querySelector('h1')).fontSize)"
        )

    dashboard.open()
    usual_px = type_px()
    dashboard.click("Present").go("Best mode")
    assert type_px() > 1.25 * usual_px
    dashboard.click("Leave the presentation")
    assert type_px() == usual_px
