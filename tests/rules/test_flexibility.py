"""The worked examples of the European Sustainable Shipping Forum's guidance of May 2025."""

import pytest

from shipmodel.rules import fueleu
from shipmodel.rules.common import Bunker, Vessel
from shipmodel.rules.flexibility import adjusted_balance_t, may_borrow, most_borrowed_t
from shipmodel.ships.fuels import KINDS

TANKER = Vessel("tanker", 47_000, None)
EXAMPLE_1 = [Bunker(KINDS["HFO"], 12_000), Bunker(KINDS["MDF"], 1_400)]


def test_what_may_be_borrowed_and_what_it_costs():
    assert 1e6 * most_borrowed_t(fueleu.limit_g_mj(TANKER, 2029), 0.015) == pytest.approx(
        26_801, abs=0.1
    )
    assert adjusted_balance_t(0, 0, 0.02) == pytest.approx(-0.022)
    assert adjusted_balance_t(-100, 130, 20) == pytest.approx(8)


def test_the_first_example_cannot_borrow():
    year = fueleu.balance(TANKER, 2025, EXAMPLE_1, fueleu.WITHIN_EU)
    most_t = most_borrowed_t(year.limit_g_mj, 545.78)
    assert (year.balance_t, most_t) == pytest.approx((-1255.5, 975.2), abs=0.1)
    assert not may_borrow(year.balance_t, most_t, 0)
    assert may_borrow(-975, most_t, 0)
    assert not may_borrow(-975, most_t, borrowed_before_t=1)
    assert not may_borrow(10, most_t, 0)


@pytest.mark.parametrize(
    ("reward", "intensity_g_mj", "balance_t"),
    [(0.99, 90.721, -755.4), (0.97, 88.888, 244.9), (0.95, 87.055, 1245.2)],
)
def test_the_wind_reward_multiplies_the_whole_intensity(reward, intensity_g_mj, balance_t):
    year = fueleu.balance(TANKER._replace(wind_reward=reward), 2025, EXAMPLE_1, fueleu.WITHIN_EU)
    assert year.intensity_g_mj == pytest.approx(intensity_g_mj, abs=1e-3)
    assert year.balance_t == pytest.approx(balance_t, abs=0.1)
