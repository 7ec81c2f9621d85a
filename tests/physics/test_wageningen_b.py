import numpy as np
import pytest

from shipmodel.physics.off_design_pitch import torque_and_pitch_change
from shipmodel.physics.wageningen_b import wageningen_b


# Kuiper (1992), The Wageningen Propeller Series, example 1, as reprinted by Helma (2020)
@pytest.mark.parametrize(
    ("pitch_ratio", "loading", "j", "kt", "kq", "efficiency"),
    [
        (1.004, 0.371310, 0.7007, 0.1823, 0.03124, 0.6509),
        (0.95, 0.3707, 0.674, 0.168, 0.0278, 0.650),
        (1.00, 0.3707, 0.699, 0.181, 0.0310, 0.651),
        (1.05, 0.3707, 0.723, 0.194, 0.0344, 0.650),
    ],
)
def test_published_check_values_of_the_b4_55(pitch_ratio, loading, j, kt, kq, efficiency):
    curves = wageningen_b(4, 0.55, pitch_ratio)
    ours = curves.advance_at_loading(loading)
    assert (ours, curves.thrust(ours)) == pytest.approx((j, kt), abs=6e-4)
    assert curves.torque(ours) == pytest.approx(kq, abs=6e-5)
    assert ours * curves.thrust(ours) / (2 * np.pi * curves.torque(ours)) == pytest.approx(
        efficiency, abs=6e-4
    )


@pytest.mark.parametrize("pitch_ratio", [0.5, 0.6, 0.8, 0.9])
def test_the_off_design_form_follows_the_series(pitch_ratio):
    actual = wageningen_b(4, 0.55, pitch_ratio)
    j = actual.advance_at_loading(0.95)
    kq, change = torque_and_pitch_change(wageningen_b(4, 0.55, 0.7), j, actual.thrust(j), 0.01)
    assert kq == pytest.approx(actual.torque(j), rel=0.03)
    assert 0.7 + change == pytest.approx(pitch_ratio, abs=0.02)
