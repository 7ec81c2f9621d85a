import pytest

from callbacks import performance, voyage
from callbacks.page import Request, Upload
from shipmodel.files import store
from shipmodel.files.legs import by_waypoints, legs_text, read_legs
from shipmodel.loader import builtin_ship

SETTINGS = {
    "ship": "tanker-47k",
    "sea_margin": 40,
    "main_fuel": "MDF",
    "depart": "2027-03-01T10:00",
}


def view(**raw):
    return voyage.PAGE.checked_view(raw)


def fuel_t(**raw):
    return voyage._entered(view(**raw)).totals["fuel_t"]


def saved(**raw):
    request = Request(view(title="Run", **raw), "copy", Upload("", b""))
    return voyage.PAGE.actions["save"](request).view["voyage"]


def test_a_link_opens_a_voyage_as_saved_unless_it_says_otherwise():
    voyage_id = saved(**SETTINGS)
    assert fuel_t(voyage=voyage_id) == fuel_t(**SETTINGS)
    assert view(voyage=voyage_id, sea_margin=10)["sea_margin"] == 10
    on_ferry = view(voyage=voyage_id, ship="ferry")
    assert on_ferry["depart"] == SETTINGS["depart"]
    assert fuel_t(voyage=voyage_id, ship="ferry") == fuel_t(
        ship="ferry", legs=voyage._text(on_ferry)
    )


def test_a_voyage_saved_without_settings_takes_those_of_the_page():
    legs = "speed_kn,hours\n11,10\n"
    voyage_id = store.save("voyage", "Old", legs)
    assert fuel_t(voyage=voyage_id, settings_of="example", **SETTINGS) == fuel_t(
        legs=legs, **SETTINGS
    )


def test_only_a_different_voyage_is_saved_as_another():
    assert saved(**SETTINGS) == saved(**SETTINGS) != saved()
    assert len(store.items("voyage")) == 2


def test_side_by_side_sails_a_saved_voyage_as_it_was_saved():
    voyages = voyage._side_by_side(view(tab="beside", beside=saved(**SETTINGS)))
    assert [*voyages.values()][-1].totals["fuel_t"] == fuel_t(**SETTINGS)


@pytest.mark.parametrize("ship", ["medium-bulker", "diesel-electric"])
def test_any_ship_takes_a_voyage_that_names_what_she_lacks(ship):
    for voyage_id in ("voyage-3", saved(voyage="voyage-3")):
        shown = voyage.PAGE.headline(view(voyage=voyage_id, ship=ship))
        assert "what this ship lacks" in str(shown)
        assert fuel_t(voyage=voyage_id, ship=ship) > 0


def test_a_route_reads_the_same_with_each_waypoint_given_once():
    ship = builtin_ship("tanker-13k")
    route = b"Name,Lat,Lon,Speed\nA,50,0,\nB,51.3,1,10\nC,52,-3,11\nD,55,-4,12\n"
    legs = read_legs(route, "route.csv", ship).frame
    short = by_waypoints(legs)
    assert short.distance_nm.isna().all()
    assert legs_text(read_legs(legs_text(short).encode(), "Legs", ship).frame) == legs_text(legs)


def test_a_distance_that_the_waypoints_contradict_is_questioned():
    legs = "speed_kn,distance_nm,from_lat,from_lon,to_lat,to_lon\n10,60,50,0,53,0"
    assert "not that between the waypoints" in str(voyage.PAGE.headline(view(legs=legs)))


@pytest.mark.parametrize("tab", ["log", "fit", "profile"])
def test_an_earlier_tab_of_performance_leads_to_its_part_of_reports(tab):
    opened = performance.PAGE.checked_view({"tab": tab})
    assert (opened["tab"], opened["part"]) == ("reports", tab)


def test_a_saved_voyage_keeps_its_ports_and_needs_no_yearly_share():
    voyage_id = saved(legs="speed_kn,hours,from_port,to_port\n11,10,USHOU,BEANR\n")
    assert voyage._entered(view(voyage=voyage_id)).totals["ets_share_pct"] == 50
    assert "EU share" not in str(voyage.PAGE.headline(view(voyage=voyage_id)))
    assert "yearly average" in str(voyage.PAGE.headline(view(legs="speed_kn,hours\n11,10\n")))
