import numpy as np
import pytest

from shipmodel.physics.line_search import COST, minimise, samples_of

GRID = np.linspace(0, 1, 9)
FREE = (0.0, 0.0, 0.0)
# The value, the uses and any kink, over the distance from the place to be found.
SHAPES = {
    "smooth": lambda away: (np.exp(3 * away) - 3 * away, FREE),
    "corner": lambda away: (1 + np.abs(away) + 0.5 * away, FREE),
    "known corner": lambda away: (1 + np.abs(away) + 0.5 * away, FREE, np.exp(away)),
    "firm limit": lambda away: (2 + away, (np.exp(-4 * away), 0.0, 0.0)),
    "limit without a slope": lambda away: (2 + away, (0.0, np.where(away < 0, 1 - away, 0), 0.0)),
    "soft limit": lambda away: (2 + away, (np.exp(-4 * away - 0.2), 0.0, np.exp(-4 * away))),
    "firm before soft": lambda away: (2 + away, (np.exp(away), 0.0, np.exp(0.01 - away))),
    "narrow window": lambda away: (2 + away, (1 + np.maximum(-away, away - 0.002), 0.0, 0.0)),
    "window between steep limits": lambda away: (
        2 + away,
        (np.exp(-60 * away), 1.6 - 0.8 * np.exp(-60 * away), 0.0),
    ),
    "never inside": lambda away: (2 + away, (1.1 + np.abs(away), 0.0, 0.0)),
}


def search(shape, places, candidate=0.0):
    def sample(searches, tried):
        return samples_of(tried, *shape(tried - places[searches]))

    every = np.arange(places.size)
    on_grid = sample(every, GRID[:, None])
    rows = np.clip(on_grid[COST].argmin(axis=0) + np.array([[0], [-1], [1]]), 0, GRID.size - 1)
    with np.errstate(all="ignore"):
        candidates = np.full((1, places.size), candidate)
        return minimise(sample, on_grid[:, rows, every], every, candidates)[0]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("count", [1, 40, 300])
def test_a_search_ends_at_the_same_place_whatever_goes_with_it(shape, count):
    lowest_at = np.random.default_rng(0).uniform(0.02, 0.98, 2000)
    found = search(SHAPES[shape], lowest_at[:count])
    assert found.tolist() == search(SHAPES[shape], lowest_at)[:count].tolist()
    assert found == pytest.approx(lowest_at[:count], abs=1e-3 if shape == "smooth" else 5e-5)


def test_a_minimum_beyond_the_range_is_found_at_its_end():
    assert search(SHAPES["smooth"], np.array([-0.3, 1.3]), candidate=0.5).tolist() == [0, 1]


def test_a_better_candidate_wins_from_outside_the_bracket():
    def with_a_pit(away):
        return np.where(np.abs(away - 0.51) < 1e-3, 0.5, 1 + away**2), FREE

    assert search(with_a_pit, np.array([0.2]), candidate=0.71).tolist() == [0.71]


def test_a_value_that_is_no_number_never_wins():
    def with_a_gap(away):
        return np.where(away < 0, np.nan, 1 + away), FREE

    assert search(with_a_gap, np.array([0.3])) == pytest.approx(0.3, abs=5e-5)
