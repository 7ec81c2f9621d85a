"""What is typed on Voyage is kept, and meant."""

import re

import pytest
from playwright.sync_api import expect

from shipmodel.loader import builtin_ship

NAME = "Name to save it under"


def answer(dashboard):
    return dashboard.page.get_by_role("heading", level=1).inner_text()


def test_a_saved_voyage_opens_as_it_was_saved_and_has_earlier_versions(start_server, visit):
    dashboard = visit(start_server()).open("voyage?ship=tanker-47k")
    dashboard.type("Sea margin", 40).choose("main_fuel", "MDF").type(
        "Departure", "2027-03-01T10:00"
    )
    dashboard.choose("depart_zone", "Oslo (Europe)").choose("arrive_zone", "UTC+08:00")
    dashboard.type(NAME, "Weekly run")
    as_saved = answer(dashboard)
    dashboard.click("Save as a new voyage").says("Saved Weekly run")
    dashboard.click("Save as a new voyage").says("Saved Weekly run")
    expect(dashboard.page.locator("body")).not_to_contain_text("Weekly run (2)")

    dashboard.open("voyage?ship=ferry&sea_margin=5").choose("voyage", "Weekly run").says(as_saved)
    dashboard.says(builtin_ship("tanker-47k").name)
    dashboard.says(
        "Departure Mon 01 Mar 2027 10:00 (UTC+01:00). ETA Thu 04 Mar 2027 16:55 (UTC+08:00)"
    )

    dashboard.type("Sea margin", 15).says("Weekly run · changed")
    changed = answer(dashboard)
    assert changed != as_saved
    dashboard.page.wait_for_url(lambda url: "sea_margin=40" not in url)
    dashboard.page.reload()
    dashboard.settled().says(changed)
    dashboard.click("Save").says("It differs in: sea margin")
    dashboard.click("Restore").says(as_saved)


@pytest.mark.parametrize("is_dated", [False, True])
def test_the_earliest_arrival_is_accepted_when_typed_back(dashboard, is_dated):
    dashboard.open("voyage?tab=plan")
    if is_dated:
        dashboard.type("Departure", "2027-03-01T10:00").type("Arrive by", "2027-03-02T10:00")
        dashboard.says("cannot be met")
        day, time = re.search(r"(\d\d) Mar 2027 (\d\d:\d\d)", answer(dashboard)).groups()
        dashboard.type("Arrive by", f"2027-03-{day}T{time}")
    else:
        dashboard.type("Arrive within", 20).says("cannot be met")
        dashboard.type("Arrive within", re.search(r"after ([\d.]+)", answer(dashboard))[1])
    dashboard.says("Arriving in")


def test_a_stay_needs_no_speed(dashboard):
    dashboard.open("voyage").edit(0, "speed_kn", "").says("These 650 nm take 78.1 h")
    dashboard.move_to("voyage?leg_speed=10&legs=leg,distance_nm,hours%0ASea,100,%0APort,,5")
    dashboard.says("These 100 nm take 15.0 h")


def test_a_moved_waypoint_changes_the_legs_on_both_its_sides(dashboard, tmp_path):
    (tmp_path / "route.csv").write_text("Name,Lat,Lon\nA,50,0\nB,51,0\nC,52,0\n")
    dashboard.open("voyage").upload("Upload legs or a route", tmp_path / "route.csv")
    dashboard.says("These 120 nm")
    dashboard.edit(0, "to_lat", "53").says("These 240 nm")


def test_the_tabs_outlast_a_refusal(dashboard):
    dashboard.open("voyage?legs=leg,distance_nm%0ASea,100").says("no answer")
    dashboard.click("Plan the arrival").type("Arrive within", 10).says("Arriving in 10.0")
    dashboard.click("Orders").says("Voyage orders")


def test_ports_that_are_typed_set_the_carbon_cost(dashboard):
    dashboard.open("voyage?legs=speed_kn,hours,from_port,to_port%0A11,100,USHOU,SGSIN")
    cost = dashboard.page.locator("[data-figure=total_cost_usd] b")
    outside = cost.inner_text()
    dashboard.page.locator(".ag-body-horizontal-scroll-viewport").evaluate(
        "bar => { bar.scrollLeft = bar.scrollWidth - 1.6 * bar.clientWidth }"
    )
    dashboard.edit(0, "to_port", "BEANR")
    assert float(cost.inner_text().replace(",", "")) > float(outside.replace(",", ""))
