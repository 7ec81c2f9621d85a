"""Between two speeds of a sweep, what is read equals what is solved."""

import numpy as np
import pytest

from shipmodel.advice.advise import Question, advise
from shipmodel.advice.at_speed import at_speed, over_speed
from shipmodel.loader import builtin_names, builtin_ship
from shipmodel.plant import sweeps
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.solve import solve
from shipmodel.policy import PRUDENT


def random_speeds_kn(ship, random, count):
    return random.uniform(0.25, 1.1, count) * ship.service_speed_kn


@pytest.mark.parametrize("name", builtin_names())
def test_a_point_that_is_read_is_within_a_thousandth_of_the_solved_one(name):
    ship, random, read = builtin_ship(name), np.random.default_rng(len(name)), 0
    modes = sweeps.all_modes(ship, ship.baseline_mode)
    for place in random.permutation(len(modes))[:4]:
        speeds_kn, mode = random_speeds_kn(ship, random, 40), modes[place]
        conditions = usual_conditions(ship, speeds_kn, random.uniform(0, 50))
        exact = solve(ship, mode, conditions)
        line = sweeps.sweep(ship, mode, conditions)
        for index, speed_kn in enumerate(speeds_kn):
            if point := sweeps._between(line, 10 * (speed_kn - line["speed_kn"][0])):
                read += 1
                own = [values[index] for values in exact.columns.values()]
                np.testing.assert_allclose([*point.columns.values()], own, rtol=1e-3, atol=1e-9)
    assert read > 5


@pytest.mark.parametrize(
    "name", ["tanker-13k", "tanker-47k", "ferry", "diesel-electric", "supply-vessel"]
)
def test_no_advice_changes_by_reading_it(name, adviser_for):
    ship, random = builtin_ship(name), np.random.default_rng(len(name))
    for objective in ("cost", "fuel"):
        adviser = adviser_for(
            ship, PRUDENT._replace(objective=objective), price_VLSFO=random.uniform(400, 800)
        )
        speeds_kn = random_speeds_kn(ship, random, 400)
        conditions = usual_conditions(ship, speeds_kn, random.uniform(0, 40))
        question = Question(ship, ship.baseline_mode, conditions, adviser)
        exact, line = advise(question), over_speed(question)
        places = (
            (10 * (speeds_kn - line.today["speed_kn"][0])).astype(int).clip(0, line.choice.size - 2)
        )
        is_read = line.holds_to_next[places] & (speeds_kn > line.today["speed_kn"][0])
        assert is_read.mean() > 0.4
        assert (line.choice[places] == exact.choice)[is_read].all()
        for index in np.flatnonzero(is_read)[:10]:
            found, solved = at_speed(question.at(float(speeds_kn[index]))), exact.at(index)
            assert found.best.mode == solved.best.mode
            assert found.accounts[0].total_usd == pytest.approx(
                solved.accounts[0].total_usd, rel=1e-3
            )
