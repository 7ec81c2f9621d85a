"""One rotor sail."""

import numpy as np
import pytest

from shipmodel.physics.constants import KNOT_M_S
from shipmodel.physics.rotor import Rotor, best_drive, coefficients, general_chances

LARGE = Rotor(30, 5, 180)
WINDS_M_S, ANGLES_DEG = np.arange(0.25, 30, 0.5), np.arange(0, 181, 5)


def test_the_coefficients_at_whole_spin_ratios():
    lift, drag, power = coefficients(np.arange(1, 6))
    assert lift == pytest.approx([2.16, 6.15, 9.52, 11.45, 12.23], abs=0.006)
    assert drag == pytest.approx([0.32, 1.40, 2.63, 3.49, 3.93], abs=0.006)
    assert power == pytest.approx([0.021, 0.091, 0.297, 0.740, 1.547], abs=0.0006)


@pytest.mark.parametrize(
    ("rotor", "net_kw"), [(Rotor(24, 4, 225), [116, 140, 179]), (LARGE, [182, 220, 279])]
)
def test_the_net_power_is_that_over_the_imos_matrix_of_winds(rotor, net_kw):
    """The figures were computed apart from this code, with the wind at 10 m and without losses."""
    speed_m_s = KNOT_M_S * np.array([11, 14, 20])[:, None, None]
    drive = best_drive(rotor, speed_m_s, WINDS_M_S[:, None], ANGLES_DEG)
    mean_kw = np.tensordot(drive.net_kw(speed_m_s), general_chances(WINDS_M_S, ANGLES_DEG))
    assert mean_kw == pytest.approx(net_kw, rel=0.05)


def test_the_general_wind_has_the_mean_that_is_asked_for():
    chances = general_chances(WINDS_M_S, ANGLES_DEG, 5.0)
    assert (chances.sum(), WINDS_M_S @ chances.sum(axis=1)) == pytest.approx((1, 5), rel=0.002)


def test_head_to_wind_it_drags_and_in_a_storm_it_stands():
    standing_n = -0.5 * 1.225 * 150 * 0.6375
    assert standing_n * 16**2 <= best_drive(LARGE, 6, 10, 0).thrust_n < 0
    in_a_storm = best_drive(LARGE._replace(max_wind_m_s=25, kept_share=0.5), 7, 25, 90)
    assert in_a_storm == pytest.approx((standing_n * np.hypot(7, 25) * 7, 0))


def test_no_limit_or_loss_makes_it_better():
    speed_m_s, wind_m_s, angle_deg = np.random.default_rng(0).uniform(0, (12, 30, 360), (2000, 3)).T
    free = best_drive(LARGE, speed_m_s, wind_m_s, angle_deg).net_kw(speed_m_s)
    for change in ({"max_rpm": 90}, {"max_wind_m_s": 15}, {"kept_share": 0.7}):
        held = best_drive(LARGE._replace(**change), speed_m_s, wind_m_s, angle_deg)
        assert (held.net_kw(speed_m_s) <= free + 5).all()  # the rpm is tried in steps
        assert held.net_kw(speed_m_s).mean() < 0.8 * free.mean()
