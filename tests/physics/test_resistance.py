import numpy as np
import pytest

from shipmodel.physics import bsra, hollenbach, holtrop

KNOT = 1852 / 3600
EXAMPLE_1982 = holtrop.HullForm(
    205, 32, 10, 37_500 / (205 * 32 * 10), 0.98, 0.75, -0.75, 20, 4, 16, 50, 1.5, stern=10
)


def test_holtrop_and_mennens_worked_example():
    hull, speed = EXAMPLE_1982, 25 * KNOT
    parts = holtrop.resistance(hull, speed, 1982)
    ours = (
        hull.prismatic, hull.run_m, hull.wetted_m2, holtrop.form_factor(hull, 1982), holtrop.half_entrance_deg(hull),
        hull.c2, hull.correlation_allowance, parts.viscous / holtrop.form_factor(hull, 1982), parts.appendages, parts.wave,
        parts.correlation, sum(parts), *holtrop.wake_and_deduction(hull, speed, 8, 1, 1982),
        holtrop.rotative_efficiency(hull, 1, 0.7393, 1), holtrop.keller_area_ratio(2_172_750, 8, 4, 5.8, 1),
    )  # fmt: skip
    published = (
        0.5833,
        81.385,
        7381.45,
        1.156,
        12.08,
        0.7595,
        0.000352,
        869_630,
        8830,
        557_110,
        221_980,
        1_793_260,
        0.2584,
        0.1747,
        0.9931,
        0.7393,
    )
    assert ours == pytest.approx(published, rel=1.5e-3)
    assert (parts.bulb, parts.transom) == pytest.approx((49, 0), abs=0.5)


def test_the_1984_formulas_on_the_same_hull():
    hull, speed = EXAMPLE_1982, 25 * KNOT
    assert holtrop.resistance(hull, speed).wave == pytest.approx(553_790, rel=1e-3)
    assert holtrop.wake_and_deduction(hull, speed, 8, 1) == pytest.approx(
        (0.2749, 0.1984), abs=1e-3
    )
    assert holtrop.wake_and_deduction(hull, speed, 8, 2, 1982) == pytest.approx(
        (0.0853, 0.1015), abs=1e-4
    )


def test_the_published_fast_craft_of_1984():
    hull = holtrop.HullForm(
        50, 12, 3.2, 900 / (50 * 12 * 3.2), 0.78, 0.80, -4.5, 0, 0, 10, 50, 3, entrance_deg=25
    )
    parts = holtrop.resistance(hull, np.arange(25, 36, 2) * KNOT)
    assert holtrop.form_factor(hull) == pytest.approx(1.297, abs=5e-4)
    assert parts.wave / 1000 == pytest.approx([475, 512, 539, 564, 590, 618], abs=0.6)
    assert sum(parts) / 1000 == pytest.approx([662, 715, 756, 807, 864, 925], abs=1)


def test_hollenbachs_example():
    ship = hollenbach.Dimensions(145, 147.7, 151, 24, 8.2, 0.66134, 4.9, 1, 52 * 1.4, 383.76)
    speed = np.arange(15, 20) * 0.5144
    assert (ship.froude_length_m, ship.wetted_m2) == pytest.approx((149, 4448.45), rel=1e-5)
    assert hollenbach.residuary_coefficient(ship, speed) == pytest.approx(
        [0.19360, 0.21639, 0.24488, 0.27908, 0.31899], rel=3e-4
    )
    assert hollenbach.resistance_n(ship, speed) / 1000 == pytest.approx(
        [347.64, 409.18, 481.88, 567.70, 668.78], rel=3e-4
    )
    assert hollenbach.residuary_coefficient(ship, 0.5) == hollenbach.residuary_coefficient(
        ship, 3.0
    )


def test_hollenbachs_twin_screw_hull_and_the_bsra_factors():
    ship = hollenbach.Dimensions(150, 153, 157, 25, 6.2, 0.62, 4.5, 2, 0, 0)
    assert (ship.wetted_m2, hollenbach.resistance_n(ship, 18 * KNOT) / 1000) == pytest.approx(
        (4379, 484.3), rel=0.025
    )
    size = (0.7994, 32.2, 49_357, 6)
    assert (
        bsra.wake(*size, 12 * KNOT / (9.81 * 174) ** 0.5),
        bsra.thrust_deduction(*size, 2),
    ) == pytest.approx((0.4426, 0.2064), abs=2e-4)
