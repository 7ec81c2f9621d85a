"""How rotor sails change her pitch, her fuel and the advised mode, speed by speed."""

from typing import NamedTuple

import numpy as np

from shipmodel.advice.advise import Advice, Question, advise
from shipmodel.physics.constants import Array
from shipmodel.plant.rotors import without_rotors
from shipmodel.runtime.cache import cached
from shipmodel.ships.measures import used_in
from shipmodel.ships.rotors import Rotors
from shipmodel.studies.bridge_card import sailed_speeds_kn


class Sailed(NamedTuple):
    """By speed. What she cannot sail has no figure, and no label."""

    today_pitch_pct: Array
    today_rpm: Array
    today_t_day: Array
    today_usd_day: Array
    advised_usd_day: Array
    advised_mode: Array


class RotorModes(NamedTuple):
    rotors: Rotors
    speed_kn: Array
    before: Sailed
    after: Sailed

    @property
    def saved_today_usd_day(self) -> Array:
        return self.before.today_usd_day - self.after.today_usd_day

    @property
    def saved_advised_usd_day(self) -> Array:
        """Each in the mode that is advised for it."""
        return self.before.advised_usd_day - self.after.advised_usd_day

    @property
    def changes_mode(self) -> Array:
        return self.before.advised_mode != self.after.advised_mode


def rotor_modes(question: Question) -> RotorModes | None:
    """None where she neither has rotors nor is assumed to get them. Other retrofits are on both sides."""
    has_rotors = question.refitted(question.retrofits).rotors.fitted
    return _rotor_modes(question.at(0.0)) if has_rotors else None


@cached(8)
def _rotor_modes(question: Question) -> RotorModes:
    speed_kn = sailed_speeds_kn(question.ship)
    others = tuple(
        name
        for name in question.retrofits
        if question.refitted([name]).rotors == question.ship.rotors
    )
    bare = question._replace(ship=without_rotors(question.ship), retrofits=others)
    rotors = question.refitted(question.retrofits).rotors
    return RotorModes(rotors, speed_kn, _sailed(bare.at(speed_kn)), _sailed(question.at(speed_kn)))


def _sailed(question: Question) -> Sailed:
    """What works in every mode goes onto the ship, so that today's mode has it too."""
    in_every_mode = used_in("", question.retrofits)
    ship = question.refitted(in_every_mode)
    others = tuple(name for name in question.retrofits if name not in in_every_mode)
    advice = advise(question._replace(ship=ship, retrofits=others))
    today, sailable = advice.today, np.where(advice.today.feasible, 1, np.nan)
    return Sailed(
        100 * today["pitch_ratio"] / ship.propeller.design_pitch_ratio * sailable,
        today["shaft_rpm"] * sailable,
        today["fuel_t_day"],
        question.adviser.per_day(today).total_usd * sailable,
        advice.per_day("total_usd"),
        _labels(advice),
    )


def _labels(advice: Advice) -> Array:
    """With the main engines, where she can stop some and the advice may name them."""
    adviser, labels = advice.question.adviser, []
    for index in range(advice.choice.size):
        if (best := advice.at(index).best) is None:
            labels.append("")
            continue
        label = best.mode._replace(generation=best.generation_used).label
        if best.ship.can_stop_engines and adviser.names_engines(best.mode.control):
            label += f", {best['main_engines_running']} of {best.ship.main_engine.count} engines"
        labels.append(label)
    return np.array(labels)
