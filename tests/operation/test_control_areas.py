import math
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

from shipmodel.operation.area_outlines import areas
from shipmodel.operation.control_areas import split_at_control_areas
from shipmodel.operation.legs import entered_legs
from shipmodel.physics.geodesy import Position, distance_nm, positions_along

ENDS = ["from_lat", "from_lon", "to_lat", "to_lon"]
INSIDE = {
    "Rotterdam": (51.95, 4.14),
    "Hamburg": (53.54, 9.95),
    "Luleå": (65.58, 22.16),
    "Southampton": (50.9, -1.42),
    "Bergen": (60.39, 5.32),
    "Algeciras": (36.13, -5.44),
    "Trieste": (45.65, 13.76),
    "Haifa": (32.82, 35.0),
    "Houston": (29.73, -95.27),
    "Montreal": (45.5, -73.55),
    "Los Angeles": (33.73, -118.26),
    "Vancouver": (49.29, -123.11),
    "Honolulu": (21.31, -157.87),
    "San Juan": (18.46, -66.1),
    "Brownsville": (25.95, -97.41),
    "Baton Rouge": (30.44, -91.19),
    "Duluth": (46.77, -92.1),
    "Toronto": (43.64, -79.36),
    "Anchorage": (61.24, -149.89),
    "Duisburg": (51.45, 6.72),
    "Par": (50.35, -4.7),
    "St Petersburg": (59.88, 30.2),
    "Akçay": (39.58, 26.92),
}
OUTSIDE = {
    "Liverpool": (53.44, -3.01),
    "Bristol": (51.5, -2.71),
    "Brest": (48.38, -4.48),
    "Dublin": (53.35, -6.2),
    "Cádiz": (36.53, -6.28),
    "Istanbul": (41.0, 28.97),
    "Port Said": (31.26, 32.31),
    "Freeport": (26.52, -78.77),
    "Havana": (23.14, -82.35),
    "Ensenada": (31.85, -116.63),
    "Murmansk": (68.98, 33.06),
    "Bridgwater": (51.15, -3.0),
    "Sharpness": (51.72, -2.48),
    "Glasgow": (55.87, -4.35),
    "Çanakkale": (40.15, 26.4),
    "Seville": (37.35, -6.0),
    "Churchill": (58.78, -94.2),
}
NARVIK = (68.43, 17.42)


def day(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def leg(*ends, **more):
    return {"leg": "A", "distance_nm": 120, **dict(zip(ENDS, ends, strict=False)), **more}


def split(*rows, on="2027-06-01", speed_kn=10):
    return split_at_control_areas(entered_legs(pd.DataFrame(rows)), day(on), speed_kn)


def stay(place, on="2027-06-01", hours=1):
    return split(leg(*place, distance_nm=None, speed_kn=0, hours=hours), on=on)


@pytest.mark.parametrize("port", [*INSIDE, *OUTSIDE])
def test_a_port_falls_on_its_side(port):
    assert stay((INSIDE | OUTSIDE)[port]).eca.tolist() == ["yes" if port in INSIDE else "no"]


@pytest.mark.parametrize(
    ("place", "eve", "first"),
    [(NARVIK, "2027-02-28", "2027-03-01"), (INSIDE["Trieste"], "2025-04-30", "2025-05-01")],
)
def test_an_area_counts_from_its_first_day(place, eve, first):
    assert [stay(place, on).eca.item() for on in (eve, first)] == ["no", "yes"]
    assert stay(place, eve, hours=30).hours.tolist() == pytest.approx([24, 6])


def test_the_date_is_that_on_which_she_gets_there():
    north = leg(64, 5, 66, 5)
    waiting = {"leg": "Wait", "speed_kn": 0, "hours": 15}
    parts = split(waiting, north, on="2027-02-28")
    assert parts.eca.tolist() == ["no", "no", "yes"]
    assert parts.distance_nm[1:].tolist() == pytest.approx([(24 - 15) * 10, 30])
    assert split(waiting, north | {"speed_kn": 20}, on="2027-02-28").eca.tolist() == ["no", "no"]


def test_a_leg_is_cut_in_proportion_and_keeps_the_rest():
    parts = split(leg(49.5, -8, 49.5, -4, distance_nm=160, hours=16, speed_kn=10, beaufort=5))
    assert parts.leg.tolist() == ["A (outside ECA)", "A (in ECA)"]
    assert parts.distance_nm.tolist() == pytest.approx([160 * 3 / 4, 160 / 4])
    assert parts.hours.tolist() == pytest.approx([12, 4])
    assert parts[["from_lon", "to_lon", "beaufort"]].to_numpy().tolist() == [
        [-8, -5, 5],
        [-5, -4, 5],
    ]
    assert split_at_control_areas(parts, day("2027-06-01"), 10).equals(parts)


def test_marks_and_legs_without_positions_are_left_alone():
    rows = leg(54, 3, 55, 3, eca="no"), leg(40, -30, 41, -30, eca="yes"), leg(), leg(55, 3, 56, 3)
    assert split(*rows).eca.tolist() == ["no", "yes", "", "yes"]


def test_a_stay_takes_the_area_of_its_place():
    waiting = {"leg": "Wait", "speed_kn": 0, "hours": 5}
    assert split(waiting, leg(49.5, -4, 49.5, -8), waiting).eca.tolist() == [
        "yes",
        "yes",
        "no",
        "no",
    ]


def test_over_the_date_line_a_great_circle_enters_further_north():
    ends = (35, 141, 48.4, -125)
    rhumb, circle = (split(leg(*ends, sailing=way)) for way in ("", "great-circle"))
    assert rhumb.eca.tolist() == circle.eca.tolist() == ["no", "yes"]
    assert rhumb.to_lat[0] < 48.4 < 50 < circle.to_lat[0]


def test_an_area_without_an_outline_is_named_from_its_first_day():
    biscay, baffin = leg(44, -9, 47, -6), leg(66, -61.5, 72, -72)
    assert split(biscay, on="2028-08-01").may_be_in.item() == ""
    assert split(biscay, on="2028-09-01").may_be_in.item() == "North-East Atlantic"
    assert split(baffin, on="2027-08-01").may_be_in.item() == "Canadian Arctic"


@pytest.mark.parametrize("sailing", ["", "great-circle"])
def test_any_leg_has_as_much_inside_as_close_samples_of_it(sailing):
    rng, share = np.random.default_rng(1), np.linspace(0, 1, 4001)
    for ends in rng.uniform([10, -180, 10, -180], [70, 180, 70, 40], (25, 4)):
        miles = distance_nm(Position(*ends[:2]), Position(*ends[2:]), bool(sailing))
        parts = split(leg(*ends, distance_nm=miles, sailing=sailing))
        points = positions_along(np.tile(ends, (share.size, 1)), np.array(bool(sailing)), share)
        inside = np.any([area.holds(*points) for area in areas() if area.is_outlined], axis=0)
        assert parts.distance_nm[parts.eca == "yes"].sum() / miles == pytest.approx(
            inside.mean(), abs=0.002
        )
        assert math.isclose(parts.distance_nm.sum(), miles)
        for part in parts.itertuples():
            start, end = Position(part.from_lat, part.from_lon), Position(part.to_lat, part.to_lon)
            assert distance_nm(start, end, bool(sailing)) == pytest.approx(part.distance_nm, 0.01)
