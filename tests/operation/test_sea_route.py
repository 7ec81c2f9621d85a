import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from shipmodel.errors import InputError
from shipmodel.operation.ports import Port, listed_ports, port_meant
from shipmodel.operation.sea_route import SeaRoute, sea_route
from shipmodel.physics.geodesy import miles_between_positions


def route(start, end, *avoid):
    return sea_route(port_meant(start), port_meant(end), avoid)


@pytest.mark.parametrize(
    ("passage", "published_nm"),
    [
        (("Rotterdam", "Hamburg"), 307),
        (("Rotterdam", "Gothenburg"), 489),
        (("Singapore", "Shanghai"), 2207),
        (("New York", "Rotterdam"), 3391),
        (("Yokohama", "Los Angeles"), 4839),
        (("Houston", "Antwerp"), 5014),
        (("Singapore", "Rotterdam"), 8314),
        (("Singapore", "Rotterdam", "suez"), 11760),
    ],
)
def test_published_distances_are_met(passage, published_nm):
    found = route(*passage)
    assert found.distance_nm == pytest.approx(published_nm, rel=0.05)
    assert found.low_nm < published_nm < found.high_nm
    assert len(found.points) < 60


def test_a_short_route_has_its_ends_and_a_wide_range():
    assert route("Helsinki", "Tallinn").distance_nm == pytest.approx(45, rel=0.1)
    short, long = (SeaRoute(np.zeros((2, 2)), np.array([nm]), ()) for nm in (45, 8000))
    assert (short.low_nm, short.high_nm) == pytest.approx((45 / 1.96, 45 / 0.76))
    assert (long.low_nm, long.high_nm) == pytest.approx((8000 / 1.06, 8000 / 0.97))


@pytest.mark.parametrize(
    ("passage", "canals"),
    [
        (("Singapore", "Rotterdam"), ("suez",)),
        (("Port Said", "Jeddah"), ("suez",)),
        (("Los Angeles", "New York"), ("panama",)),
        (("Los Angeles", "New York", "panama"), ()),
        (("East Port Said", "Rotterdam"), ()),
        (("Suez", "Jeddah"), ()),
        (("Balboa", "Callao"), ()),
        (("Colon", "Houston"), ()),
    ],
)
def test_a_canal_counts_only_if_she_goes_through(passage, canals):
    assert route(*passage).canals == canals
    if not canals:
        assert route(*passage, "panama", "suez").distance_nm == route(*passage).distance_nm


def test_she_keeps_out_of_the_arctic_and_the_small_canals():
    assert route("Yokohama", "Rotterdam", "suez", "panama").points[:, 0].max() < 53
    assert route("Piraeus", "Trieste").points[:, 0].min() < 36.5  # round the Peloponnese
    assert route("Hamburg", "Kiel").points[:, 0].max() > 57.7  # round Skagen


def test_the_date_line_is_crossed_the_short_way():
    lon = route("Yokohama", "Los Angeles").points[:, 1]
    assert np.count_nonzero(np.abs(np.diff(lon)) > 180) == 1
    assert np.abs(lon).min() > 118


def test_any_track_joins_its_ports_and_is_as_long_as_its_legs():
    draw, ports = random.Random(2), listed_ports()
    for start, end in (draw.sample(ports, 2) for _ in range(100)):
        found = sea_route(start, end)
        assert found.points[[0, -1]].tolist() == [[start.lat, start.lon], [end.lat, end.lon]]
        assert (np.abs(found.points) <= (90, 180)).all()
        direct_nm = miles_between_positions(*found.points.T)[1:]
        assert (direct_nm > 0).all()
        assert (found.legs_nm >= direct_nm).all()
        assert found.distance_nm == pytest.approx(direct_nm.sum(), rel=0.02)
        assert sea_route(end, start).distance_nm == pytest.approx(found.distance_nm, rel=0.005)


def test_what_cannot_be_sailed_is_an_error():
    with pytest.raises(InputError, match="starts and ends at Rotterdam"):
        route("Rotterdam", "NLRTM")
    with pytest.raises(InputError, match="suez, panama; got 'kiel'"):
        route("Rotterdam", "Helsinki", "kiel")
    in_the_ice = Port("CAXXX", "Barrow Strait", "Canada", 74.3, -92.9)
    with pytest.raises(InputError, match="No sea route is known from Barrow Strait"):
        sea_route(in_the_ice, port_meant("Rotterdam"))


def test_threads_do_not_share_their_closed_canals():
    ports, avoids = (port_meant("Singapore"), port_meant("Genoa")), [(), ("suez",)] * 20
    with ThreadPoolExecutor(8) as pool:
        found = pool.map(lambda avoid: sea_route.__wrapped__(*ports, avoid).canals, avoids)
    assert [*found] == [("suez",), ()] * 20


def test_the_routing_is_loaded_only_when_first_used():
    script = """
import sys, app
from shipmodel.operation import climate, ports, sea_route
page = app.PAGES["compare"]
assert page.headline(page.checked_view({}))
assert not {"searoute", "networkx"} & {*sys.modules}
sea_route.sea_route(ports.port_meant("Dover"), ports.port_meant("Calais"))
assert "searoute" in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], check=True)


def test_a_route_round_skagen_to_the_baltic_may_take_the_kiel_canal():
    ends = [("Hamburg", "Gdansk"), ("Kiel", "Rotterdam"), ("Rotterdam", "Oslo"), ("Kiel", "Riga")]
    found = [sea_route(*map(port_meant, pair)).may_take_kiel for pair in ends]
    assert found == [True, True, False, False]
