import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shipmodel.physics.engine_cycle import (
    FOUR_STROKE,
    TWO_STROKE,
    Duty,
    Engine,
    run,
    typical_parameters,
)
from shipmodel.validate.engine_cycle import calibrated_engine, published_engines

FOUR, TWO = (
    Engine(FOUR_STROKE, 0.32, 0.4, 8, 4000, 750),
    Engine(TWO_STROKE, 0.35, 1.55, 6, 4170, 167),
)
POINTS = Duty(np.array([1, 1, 0.8]), np.array([1, 0.5, 0.5]))
# Sfc, flow, charge pressure, peak pressure, air excess and exhaust temperature, from another implementation.
REFERENCE = {
    FOUR: [
        (182.98, 5.718, 3.499, 161.1, 1.846, 396.6),
        (192.94, 5.474, 1.709, 91.7, 1.710, 493.1),
        (196.36, 4.171, 1.563, 101.2, 1.230, 643.0),
    ],
    TWO: [
        (187.89, 8.167, 3.852, 141.5, 2.161, 249.1),
        (187.70, 10.058, 2.272, 88.0, 2.586, 224.1),
        (185.64, 9.712, 2.199, 96.1, 2.109, 226.3),
    ],
}


@pytest.mark.parametrize("engine", REFERENCE, ids=["four-stroke", "two-stroke"])
def test_the_reference_values_at_any_fine_step(engine):
    *expected, exhaust_c = np.transpose(REFERENCE[engine])
    usual, fine = (
        run(engine, typical_parameters(engine), POINTS, steps=steps) for steps in (80, 320)
    )
    names = (
        "sfc_g_kwh",
        "exhaust_kg_kwh",
        "charge_pressure_bar",
        "peak_pressure_bar",
        "air_excess",
    )
    for name, values in zip(names, expected, strict=True):
        assert getattr(usual, name) == pytest.approx(values, rel=0.002)
        assert getattr(usual, name) == pytest.approx(getattr(fine, name), rel=0.002)
    assert usual.exhaust_c == pytest.approx(exhaust_c, abs=1)


@pytest.mark.parametrize("name", published_engines())
def test_a_calibrated_engine_converges_over_its_whole_range(name):
    _, cycle = calibrated_engine(name)
    rpm_ratio = np.linspace(0.3, 1.05, 16)[:, None]
    running = run(
        cycle.engine, cycle.parameters, Duty(rpm_ratio, rpm_ratio * np.linspace(0.05, 1.1, 22))
    )
    assert running.converged.all()
    assert np.abs(running.cycle.unaccounted_share).max() < 5e-4


@st.composite
def plausible_engines(draw):
    is_two = draw(st.booleans())
    bore_m = draw(st.floats(0.3, 0.96) if is_two else st.floats(0.16, 0.6))
    stroke_m = bore_m * draw(st.floats(2.5, 4.7) if is_two else st.floats(1.1, 1.55))
    rpm = 30 * draw(st.floats(7, 11)) / stroke_m
    engine = Engine(
        TWO_STROKE if is_two else FOUR_STROKE,
        bore_m,
        stroke_m,
        draw(st.integers(5, 12)),
        1,
        rpm,
        draw(st.booleans()),
    )
    return engine._replace(power_kw=draw(st.floats(11e5, 27e5)) / engine.mean_pressure_pa)


@settings(max_examples=25)
@given(plausible_engines())
def test_a_valid_point_is_a_number_and_keeps_the_energy_balance(engine):
    rpm_ratio = np.linspace(0.3, 1.05, 5)[:, None]
    running = run(
        engine, typical_parameters(engine), Duty(rpm_ratio, rpm_ratio * np.linspace(0.05, 1.1, 6))
    )
    valid = running.valid
    assert valid.mean() > 0.5
    assert np.isfinite(np.array(running[:8])[:, valid]).all()
    assert (running.exhaust_c < running.turbine_inlet_c)[valid].all()
    # Brake work and the exhaust's heat leave some of the fuel for the coolers, but not most of it.
    fuel_kj_kwh = 42.7 * running.sfc_g_kwh
    left = 1 - (3600 + running.exhaust_kg_kwh * 1.05 * (running.exhaust_c - 25)) / fuel_kj_kwh
    assert ((left > 0.05) & (left < 0.65))[valid].all()
