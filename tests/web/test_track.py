from datetime import date

import numpy as np
import pandas as pd
import pytest

from layouts.charts.track import track
from shipmodel.physics.geodesy import northing_deg


def drawn(ends, on=date(2027, 6, 1), names=None):
    leg = dict(zip(["from_lat", "from_lon", "to_lat", "to_lon"], ends, strict=True))
    legs = pd.DataFrame([leg | {"leg": "A to <B>", "speed_kn": 10, "eca": False, "sailing": ""}])
    return {trace["name"]: trace for trace in track(legs, on, names)["data"]}


def covers(trace, lat, lon):
    x, y = np.array([trace["x"], trace["y"]], float) - [[lon], [northing_deg(lat)]]
    is_crossed = y[:-1] * y[1:] < 0
    return bool((is_crossed & ((x[:-1] * y[1:] - x[1:] * y[:-1]) * np.diff(y) > 0)).sum() % 2)


@pytest.mark.parametrize(
    ("ends", "ashore", "afloat"),
    [
        ((51.12, 1.33, 50.97, 1.85), [(51.2, 0.9), (50.7, 2.2)], [(51.03, 1.6)]),
        ((29, -94, 51, 3), [(40, -100), (47, 2), (25, 0)], [(40, -40), (47.6, -87.5)]),
        ((35, 140, 33, -119), [(50, 130), (40, 360 - 110)], [(40, 180)]),
        ((33, -119, 35, 140), [(50, 130 - 360), (40, -110)], [(40, -180)]),
    ],
)
def test_the_land_lies_where_it_should_also_over_the_date_line(ends, ashore, afloat):
    traces = drawn(ends)
    assert all(covers(traces["Land"], *place) for place in ashore)
    assert not any(covers(traces["Land"], *place) for place in afloat)
    assert np.nanmax(np.abs(np.diff(np.array(traces["Track"]["x"], float)))) < 10  # no jump


def test_only_areas_in_force_are_shown():
    days = date(2027, 2, 28), date(2027, 3, 1)
    shown = [covers(drawn((60, 3, 68, 12), on)["Control area (ECA)"], 66, 8) for on in days]
    assert shown == [False, True]


def test_the_ends_are_named_in_plain_text():
    assert {"A", "&lt;B&gt;"} <= drawn((50, 0, 51, 2)).keys()
    assert {"Dover", "Calais"} <= drawn((50, 0, 51, 2), names=("Dover", "Calais")).keys()
