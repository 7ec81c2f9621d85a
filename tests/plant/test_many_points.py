"""What makes many points quick changes no figure: blocks, threads, and the hulls that are kept."""

import os

import numpy as np
import pytest

from shipmodel import load_ship
from shipmodel.library import checked_mode
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.hull import hull_state
from shipmodel.plant.solve import solve


@pytest.mark.parametrize("cores", [{0}, {0, 1}])
@pytest.mark.parametrize(("control", "repeats"), [("combinator", 2500), ("optimal", 125)])
def test_a_point_in_any_block_is_as_it_is_among_a_few(control, repeats, cores, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: cores, raising=False)
    ship, speed_kn = load_ship("tanker-13k"), np.linspace(0, 17, 101)
    mode = checked_mode(ship, control)
    few = solve(ship, mode, usual_conditions(ship, speed_kn))
    many = solve(ship, mode, usual_conditions(ship, np.tile(speed_kn, (repeats, 1))))
    assert 0 < few.feasible.sum() < speed_kn.size
    for name, values in few.columns.items():
        np.testing.assert_allclose(many[name], np.tile(values, (repeats, 1)), 1e-9, err_msg=name)


@pytest.mark.parametrize(
    ("section", "values"),
    [
        ("hull", {"beam_m": 29.0}),
        ("resistance", {"level": 1.1}),
        ("interaction", {"wake": 0.2}),
        ("propeller", {"diameter_m": 4.5}),
        ("cargo", {"ballast_t": 1000.0}),
    ],
)
def test_a_hull_that_was_kept_is_not_taken_for_an_edited_one(section, values):
    ship, speed_kn = load_ship("ferry"), np.linspace(5, 22, 20_001)
    edited, few_kn = ship.changed(section, **values), speed_kn[::1000]
    before = np.array(hull_state(ship, few_kn, 40.0)[:2])
    after = np.array(hull_state(edited, few_kn, 40.0)[:2])
    too_many_to_keep = np.array(hull_state(edited, speed_kn, 40.0)[:2])
    assert not np.allclose(after, before)
    np.testing.assert_allclose(after, too_many_to_keep[:, ::1000], 1e-12)


def test_the_same_speeds_in_another_shape_give_that_shape():
    ship, speed_kn = load_ship("ferry"), np.array([10.0, 15.0])
    assert hull_state(ship, speed_kn, 40.0).wake.shape == (2,)
    assert hull_state(ship, speed_kn[:, None], 40.0).wake.shape == (2, 1)
