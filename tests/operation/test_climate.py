import numpy as np
import pytest
from scipy.special import gamma

import shipmodel
from shipmodel.operation import climate
from shipmodel.operation.climate import usual_margin_pct, usual_wind_m_s
from shipmodel.physics.beaufort import from_wind_kn
from shipmodel.physics.constants import KNOT_M_S
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.weather import whole_margin_pct

SHIP = shipmodel.load_ship("tanker-mr")
WEST, EAST = 270, 90


def test_the_packed_wind_is_that_of_coads():
    lat, lon = np.array([49, 57, 35, 13, 13]), np.array([-31, 3, 19, 61, 113])
    assert usual_wind_m_s(lat, lon, 1)[0] == pytest.approx([12.6, 10.2, 7.7, 5.8, 9.1], abs=0.16)
    assert usual_wind_m_s(lat, lon, 7)[0] == pytest.approx([7.1, 6.1, 4.5, 14.6, 6.8], abs=0.16)
    assert (usual_wind_m_s(13, 61, 7)[1:] > 7).all()  # the south-west monsoon


def test_the_north_atlantic_is_worst_in_winter_and_westbound():
    january, july = usual_margin_pct(SHIP, 49, -31, np.array([WEST, EAST]), [[1], [7]], 13, 100)
    assert january[0] > 1.5 * july[0]
    assert january[0] > 1.3 * january[1]
    assert july[0] > july[1] > SHIP.hull.fouling_pct


def test_a_year_between_europe_and_asia_has_the_customary_margin():
    lat, lon = np.array([[45, 37, 34, 20, 11, 6], [-8, 5, 25, 39, 60, 88]])
    courses_deg, months = np.array([110, 290])[:, None], np.arange(1, 13)[:, None, None]
    assert 12 < usual_margin_pct(SHIP, lat, lon, courses_deg, months, 13, 100).mean() < 22


def test_the_margin_is_that_of_many_hours_at_one_power(monkeypatch):
    monkeypatch.setattr(climate, "usual_wind_m_s", lambda *_: np.array([9.0, 0, 0]))
    draw = np.random.default_rng(1)
    wind_m_s = 9 / gamma(1 + 1 / 2.3) * draw.weibull(2.3, 50_000)
    bft = from_wind_kn(wind_m_s / KNOT_M_S)
    hours = usual_conditions(SHIP, 12.0, SHIP.hull.fouling_pct)._replace(
        wind_bft=bft, wave_bft=bft, weather_angle_deg=draw.uniform(0, 180, len(bft))
    )
    pace = np.mean((1 + whole_margin_pct(SHIP, hours) / 100) ** (-1 / 3))
    assert usual_margin_pct(SHIP, 0, 0, 0, 1, 12, 100) == pytest.approx(
        100 / pace**3 - 100, abs=0.5
    )


def test_there_is_a_margin_everywhere_and_in_any_shape():
    draw = np.random.default_rng(2)
    lat, lon = np.append(draw.uniform(-90, 90, 2000), 90), draw.uniform(-180, 180, 2001)
    speeds_kn = np.array([[0], [8], [14]])
    margin_pct = usual_margin_pct(SHIP, lat, lon, 2 * lon, draw.integers(1, 13, 2001), speeds_kn, 0)
    assert margin_pct.shape == (3, 2001)
    assert margin_pct[0] == pytest.approx(SHIP.hull.fouling_pct)
    assert (margin_pct[1:] > SHIP.hull.fouling_pct).all()
    assert margin_pct.max() < 200
    west, east = usual_margin_pct(SHIP, 45, np.array([-180, 180]), WEST, 1, 12, 100)
    assert west == pytest.approx(east)
