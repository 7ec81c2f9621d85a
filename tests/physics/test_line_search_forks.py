import numpy as np
import pytest

from shipmodel.physics.line_search import minimise, samples_of


@pytest.mark.parametrize("side", [-1, 1])
def test_a_lower_minimum_on_a_limit_is_found_behind_a_hump(side):
    def sample(_, place):
        away = side * place
        value = 2 + np.minimum((away + 0.2) ** 2, 0.3 - 0.6 * away)
        return samples_of(place, value, (np.exp(40 * (away - 0.7)), 0.0, 0.0))

    with np.errstate(all="ignore"):
        bracket = sample(None, np.array([[0.0], [-1.0], [1.0]]))
        found, _ = minimise(sample, bracket, np.array([0]), np.zeros((1, 1)))
    assert found == pytest.approx(side * 0.7, abs=5e-5)
