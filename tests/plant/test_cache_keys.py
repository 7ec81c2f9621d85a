"""The plant's caches are keyed on a ship's content, whose hash is worked out once."""

import copy
import pickle

import pytest

from shipmodel import evaluate, load_ship


@pytest.mark.parametrize(
    ("section", "values"),
    [("gensets", {"sfc_g_kwh": 250.0}), ("propeller", {"design_pitch_ratio": 0.7})],
)
def test_a_ship_edited_after_use_is_solved_anew(section, values):
    ship = load_ship("tanker-47k")
    before_kg_h = evaluate(ship, 10, generation="aux").fuel_kg_h[0]
    edited = ship.changed(section, **values)
    assert hash(edited) != hash(ship)
    assert evaluate(edited, 10, generation="aux").fuel_kg_h[0] != before_kg_h


def test_equal_ships_hash_alike_and_carry_no_hash_to_another_process():
    ship = copy.deepcopy(load_ship("tanker-13k"))
    stored = pickle.dumps(ship)
    assert hash(ship) == hash(pickle.loads(stored)) == hash(load_ship("tanker-13k"))
    assert pickle.dumps(ship) == stored
