import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shipmodel import load_ship
from shipmodel.errors import InputError
from shipmodel.operation.climate import usual_margin_pct, usual_wind_m_s
from shipmodel.operation.ports import Port, port_meant, ports_matching
from shipmodel.operation.sea_route import sea_route

MAIN = [
    "Rotterdam",
    "Santos",
    "Durban",
    "Singapore",
    "Sydney",
    "Busan",
    "Houston",
    "Genoa",
    "Mumbai",
    "Vancouver",
    "Luleå",
]


def route(start, end, *avoid):
    return sea_route(port_meant(start), port_meant(end), avoid)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("nl rtm", "NLRTM"),
        ("GÖTEBORG", "SEGOT"),
        ("Antwerpen", "BEANR"),
        ("Hamburg", "DEHAM"),
        ("Naples", "ITNAP"),
        ("Dover", "GBDVR"),
        ("BREST", "FRBES"),
        ("Portland, AU", "AUPTJ"),
        ("Vancouver, United States", "USVAN"),
        ("Tanger Med", "MAPTM"),
        ("Seattle", "USSEA"),
        ("Houston, USA", "USHOU"),
        ("Hong Kong", "HKHKG"),
    ],
)
def test_a_port_is_found_by_any_of_its_names(text, code):
    assert (port := port_meant(text)).code == code
    assert port_meant(port.label) == port


def test_an_ambiguous_or_misspelt_name_gives_a_choice():
    assert {"USPDX", "USPWM", "GBPTL"} <= {port.code for port in ports_matching("Portland")}
    with pytest.raises(InputError, match=r"Several ports.*USPDX"):
        port_meant("Portland")
    assert {"GBPME", "DMPOR"} <= {port.code for port in ports_matching("Portsmouth")}
    with pytest.raises(InputError, match=r"No port.*NLRTM"):
        port_meant("Roterdam")


@given(st.text(max_size=30))
def test_any_text_gives_ports_or_none(text):
    assert all(isinstance(port, Port) for port in ports_matching(text))


# From the NGA's Distances Between Ports, Pub. 151, and LINERLIB, which derives from it
@pytest.mark.parametrize(
    ("start", "end", "avoid", "published_nm"),
    [
        ("Rotterdam", "Hamburg", (), 307),
        ("Rotterdam", "Gothenburg", (), 489),
        ("Singapore", "Shanghai", (), 2207),
        ("New York", "Rotterdam", (), 3391),
        ("Yokohama", "Los Angeles", (), 4839),
        ("Houston", "Antwerp", (), 5014),
        ("Singapore", "Rotterdam", (), 8314),
        ("Singapore", "Rotterdam", ("suez",), 11_760),
    ],
)
def test_published_distances_are_met(start, end, avoid, published_nm):
    found = route(start, end, *avoid)
    assert found.distance_nm == pytest.approx(published_nm, rel=0.05)
    assert found.low_nm < published_nm < found.high_nm


@given(st.permutations(MAIN))
def test_a_route_runs_from_port_to_port_and_is_as_long_both_ways(names):
    there, back = route(*names[:2]), route(*names[1::-1])
    assert there.points[[0, -1]] == pytest.approx(np.array([port_meant(n)[3:] for n in names[:2]]))
    assert there.legs_nm.min() > 0
    assert np.abs(there.points[:, 1]).max() <= 180
    assert there.distance_nm == pytest.approx(back.distance_nm, rel=1e-3)


def test_canals_are_named_and_can_be_avoided():
    assert route("New York", "Los Angeles").canals == ("panama",)
    assert route("New York", "Los Angeles", "panama").distance_nm > 12_000


def test_the_corinth_canal_is_closed_and_the_kiel_canal_is_pointed_out():
    assert route("Piraeus", "Venice").points[:, 0].min() < 36.5
    ends = [("Hamburg", "Gdansk"), ("Kiel", "Rotterdam"), ("Rotterdam", "Oslo"), ("Kiel", "Riga")]
    assert [route(*pair).may_take_kiel for pair in ends] == [True, True, False, False]


def test_no_route_is_an_error():
    with pytest.raises(InputError, match="two different ports"):
        route("Oslo", "NOOSL")
    with pytest.raises(InputError, match="sea lane"):
        route("Wendover", "Oslo")
    with pytest.raises(InputError, match="No route"):
        route("Genoa", "Oslo", "suez", "gibraltar")


@pytest.mark.parametrize(
    ("lat", "lon", "january", "july"),
    [(49, -31, 12.6, 7.1), (13, 61, 5.8, 14.6), (57, 3, 10.2, 6.1)],
)
def test_the_wind_is_that_of_the_climatology(lat, lon, january, july):
    assert usual_wind_m_s(lat, lon, np.array([1, 7]))[0] == pytest.approx([january, july], abs=0.15)


def test_the_westerlies_cost_most_in_winter_and_westbound():
    places = np.full(3, 49.0), np.full(3, -31.0), np.array([270.0, 90, 270])
    ((west, east, summer),) = usual_margin_pct(
        load_ship("tanker-mr"), places, np.array([1, 1, 7]), np.array([13.0]), 100
    )
    assert west > 1.3 * max(east, summer)
    assert 10 < summer < 30
