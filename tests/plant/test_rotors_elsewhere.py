"""Where rotor sails must not count, or must count in another wind than the plant's."""

import json

import numpy as np
import pytest

from shipmodel import load_ship
from shipmodel.advice.advise import Question, advise
from shipmodel.loader import ship_from_document, ship_text
from shipmodel.plant.case import usual_conditions
from shipmodel.policy import PRUDENT
from shipmodel.studies.pitch_trial.curve import fuel_against_rpm
from shipmodel.studies.rotor_modes import rotor_modes

ROTORS = {"rotors": {"fitted": True, "count": 2, "height_m": 30, "diameter_m": 5}}


@pytest.fixture
def without_and_with(command, tmp_path, bulker_document):
    def run(name, legs):
        (tmp_path / "legs.csv").write_text(legs)
        for document in (bulker_document, bulker_document | ROTORS):
            (tmp_path / "ship.toml").write_text(ship_text(document))
            files = (tmp_path / "ship.toml", tmp_path / "legs.csv")
            yield json.loads(command(name, *files, "--format", "json")[1])

    return run


def test_a_calm_leg_gains_nothing_and_one_without_an_angle_takes_every_heading(without_and_with):
    answers = without_and_with("voyage", "speed_kn,distance_nm,beaufort\n11,100,0\n11,100,5\n")
    plain, fitted = (np.array([leg["fuel_t"] for leg in each["legs"]]) for each in answers)
    calm, windy = fitted / plain
    assert windy < 0.95 < 1 < calm


def test_the_simulator_ignores_them(without_and_with):
    plain, fitted = without_and_with("simulate", "speed_kn,hours\n11,2\n")
    assert fitted == plain


def test_a_known_point_and_a_pitch_trial_are_taken_without_them(bulker_document, tanker):
    known = bulker_document | {"known_point": {"speed_kn": 12, "main_fuel_t_day": 18}}
    plain, fitted = map(ship_from_document, (known, known | ROTORS))
    assert fitted.resistance.level == plain.resistance.level
    with_rotors = tanker.changed("rotors", **ROTORS["rotors"])
    assert fuel_against_rpm(with_rotors, 11, 160)[0] == fuel_against_rpm(tanker, 11, 160)[0]


def test_assumed_rotors_count_in_todays_mode_too_and_widen_the_range(adviser_for):
    ship = load_ship("ferry")
    conditions, adviser = usual_conditions(ship, 16), adviser_for(ship, PRUDENT)
    question = Question(ship, ship.baseline_mode, conditions, adviser, ("rotors",))
    found = rotor_modes(question)
    advised_usd = advise(question.at(found.speed_kn)).per_day("total_usd")
    assert advised_usd == pytest.approx(found.after.advised_usd_day, nan_ok=True)
    saved = advise(question).at().saved_usd_day
    assert saved.low * 1.3 < saved.likely < saved.high / 1.3
