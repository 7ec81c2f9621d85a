import numpy as np
import pytest

from shipmodel.physics.golden_section import Bracket, minimise


@pytest.mark.parametrize("count", [1, 40, 300])
def test_a_search_ends_at_the_same_place_whatever_goes_with_it(count):
    lowest_at = np.random.default_rng(0).uniform(-0.4, 0.4, 2000)

    def search(places):
        start = np.zeros(places.size)
        return minimise(
            lambda x: np.abs(x - places), Bracket(start, start - 1, start + 1), np.abs(places), 17
        )[0]

    assert search(lowest_at[:count]).tolist() == search(lowest_at)[:count].tolist()
    assert search(lowest_at[:count]) == pytest.approx(lowest_at[:count], abs=1e-3)
