import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shipmodel.physics import losses, waste_heat
from shipmodel.physics.engine_surface import Surface
from shipmodel.physics.off_design_pitch import thrust_at_pitch, torque_and_pitch_change
from shipmodel.physics.open_water import OpenWater

TANKER = OpenWater.around_nominal(0.4072, 0.1597, 0.01942, -1.0551, -0.8018, -0.1227, -0.1346)
CUBIC = OpenWater((0.293, -0.245, -0.215, 0.066), (0.0315, -0.022, -0.016, -0.002))
MAIN = Surface(-0.0099, -0.2046, 0.9342, -0.1056, 0.0179)


def test_open_water_curves_pass_through_the_nominal_point():
    assert TANKER.thrust(0.4072) == pytest.approx(0.1597)
    assert TANKER.torque(0.4072) == pytest.approx(0.01942)


@given(st.sampled_from([TANKER, CUBIC]), st.floats(0.02, 0.7))
def test_advance_ratio_is_recovered_from_thrust_and_from_loading(curves, j):
    kt = curves.thrust(j)
    assert curves.advance_at_thrust(kt) == pytest.approx(j, abs=1e-9)
    assert curves.advance_at_loading(kt / j**2) == pytest.approx(j, abs=1e-9)


@given(st.floats(0.05, 0.7))
def test_off_design_form_is_the_design_curve_at_design_pitch(j):
    kq, pitch_change = torque_and_pitch_change(TANKER, j, TANKER.thrust(j), 0.01)
    assert (kq, pitch_change) == pytest.approx((TANKER.torque(j), 0), abs=1e-12)


@given(st.floats(0.05, 0.7), st.floats(0.005, 0.25))
def test_no_pitch_beats_the_ideal_actuator_disc(j, kt):
    kq, pitch_change = torque_and_pitch_change(TANKER, j, kt, 0.01)
    assert j * kt / (2 * np.pi * kq) < 2 / (1 + np.sqrt(1 + 8 * kt / (np.pi * j**2)))
    assert thrust_at_pitch(TANKER, j, pitch_change) == pytest.approx(kt)


@given(st.floats(0.3, 1.05), st.floats(0.1, 1.1))
def test_engine_surface_inverts(speed, fuel):
    assert MAIN.invert(speed, MAIN.value(speed, fuel)) == pytest.approx(fuel)


def test_no_fuel_gives_no_torque():
    assert MAIN.value(1, 0) < 0  # with the coefficients in their printed order it would be 0.81


def test_losses_meet_their_stated_efficiencies():
    assert losses.transmission_input(0.98, 1, 0.98) == pytest.approx(1)
    assert 0.2 / losses.transmission_input(0.2, 1, 0.98) < 0.98
    assert 1 / losses.generator_input(1, 0.95, 0.11, 0.89) == pytest.approx(0.95)
    assert 0.11 / losses.generator_input(0.11, 0.95, 0.11, 0.89) == pytest.approx(0.89)


def test_exhaust_exergy_matches_a_calculation_by_hand():
    by_hand_kw = 10 * 1.08 * (200 - 298.15 * np.log(623.15 / 423.15))
    assert waste_heat.heat_kw(36_000, 350) * waste_heat.exergy_share(350) == pytest.approx(
        by_hand_kw
    )
