"""The mode in which each row of a log was sailed: as the log says, or as its rpm and generators show."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from shipmodel.modes import Mode
from shipmodel.physics.constants import Array
from shipmodel.plant.policies import POLICIES
from shipmodel.reports.labels import OTHER
from shipmodel.ships.ship import Ship

_FEWEST_IN_A_MODE = 4
_AT_RATED, _WELL_BELOW_RATED = 0.025, 0.93
_LEAST_SLOW_SHARE = 0.1  # a few slow days may be bad weather, or a wrong distance


def sailed_modes(
    ship: Ship,
    usual: Mode,
    rows: pd.DataFrame,
    shaft_rpm_in: Callable[[str], Array],
    on_shaft_generator: pd.Series,
) -> dict[str, pd.Series]:
    """`control` and `generation`. Sensors count only where they show two modes."""
    named, rpm = rows.control.to_numpy(), rows.rpm.to_numpy()
    is_named = rows.control.isin(ship.controls).to_numpy()
    control = np.where(is_named, named, np.array(usual.control, dtype=object))
    if not is_named.any() and len(ship.controls) > 1:
        control = (
            _control_by_rpm(ship, usual, rows.rpm, shaft_rpm_in).fillna(usual.control).to_numpy()
        )
    is_told = rows.generation.isin(ship.generations).to_numpy()
    generation = np.where(
        is_told, rows.generation.to_numpy(), np.array(usual.generation, dtype=object)
    )
    is_on, is_off = on_shaft_generator.to_numpy() == 1, on_shaft_generator.to_numpy() == 0
    if not is_told.any() and _shows_both(is_on, is_off):
        generation[is_on] = usual.generation if POLICIES[usual.generation].generates else "pto"
        generation[is_off], is_told = "aux", is_on | is_off
    off_rated = (
        (generation == "pto") & (control != "constant-revolution") & (control != usual.control)
    )
    generation[off_rated] = "aux"
    generation[off_rated & is_told] = "sg-fc"
    is_other = (control != usual.control) | (generation != usual.generation)
    # Without either, it is only taken to be her usual one.
    shows_control = is_named | ~np.isnan(rpm) | (len(ship.controls) == 1)
    return {
        "control": pd.Series(control, rows.index, dtype=object),
        "generation": pd.Series(generation, rows.index, dtype=object),
        "shows_control": pd.Series(shows_control, rows.index, dtype=float),
        "on_trial": pd.Series(is_other | (named == OTHER), rows.index),
    }


def _shows_both(one: pd.Series | Array, other: pd.Series | Array) -> bool:
    return bool(min(one.sum(), other.sum()) >= max(_FEWEST_IN_A_MODE, 0.02 * len(one)))


def _control_by_rpm(
    ship: Ship, usual: Mode, rpm: pd.Series, shaft_rpm_in: Callable[[str], Array]
) -> pd.Series:
    control = pd.Series(np.nan, rpm.index, dtype=object)
    for rated_rpm in {ship.propeller.speed_rpm, ship.main_engine.speed_rpm}:
        share = rpm / rated_rpm
        at_rated, below = (share - 1).abs() < _AT_RATED, share < _WELL_BELOW_RATED
        if not _shows_both(at_rated, below):
            continue
        others = [name for name in ship.controls if name != "constant-revolution"]
        shares = {name: shaft_rpm_in(name) / ship.propeller.speed_rpm for name in others}
        if usual.control == "constant-revolution":
            misses = {name: (share - shares[name]).abs()[below].median() for name in others}
            return control.mask(share < 1 - _AT_RATED, min(misses, key=misses.__getitem__))
        held_up = at_rated & (shares[usual.control] < 0.97 * _WELL_BELOW_RATED)
        if _shows_both(held_up, below) and held_up.sum() > at_rated.sum() / 2:
            return control.mask(at_rated, "constant-revolution")
    return control


def names_mostly(labels: pd.Series, name: str) -> bool:
    """Whether half of the reports give that name, counted from the first that gives any."""
    is_named = (labels[(labels != "").cummax()] == name).to_numpy()
    return bool(is_named.sum() >= max(_FEWEST_IN_A_MODE, is_named.size / 2))


def holds_rated_rpm(ship: Ship, rpm: pd.Series, shaft_rpm_in: Callable[[str], Array]) -> bool:
    """Whether she mostly keeps it at speeds where any other control would be well below it.

    A lower rpm proves less: an estimated hull cannot tell a combinator from constant pitch.
    """
    rated_rpm = ship.propeller.speed_rpm, ship.main_engine.speed_rpm
    others = [shaft_rpm_in(name) for name in ship.controls if name != "constant-revolution"]
    slow = rpm[np.max(others, axis=0) < 0.97 * _WELL_BELOW_RATED * rated_rpm[0]].dropna()
    held = max(((slow / rated - 1).abs() < _AT_RATED).sum() for rated in rated_rpm)
    return bool(held >= max(_FEWEST_IN_A_MODE, len(slow) / 2, _LEAST_SLOW_SHARE * rpm.count()))


def modes_in(rows: pd.DataFrame, like: Mode) -> dict[Mode, Array]:
    """Each with the places of its rows, the most sailed first."""
    if "control" not in rows:
        return {like: np.arange(len(rows))}
    controls, generations = rows.control.to_numpy(), rows.generation.to_numpy()
    groups = {
        like._replace(control=control, generation=generation): np.flatnonzero(
            (controls == control) & (generations == generation)
        )
        for control, generation in sorted(set(zip(controls, generations, strict=True)))
    }
    return dict(sorted(groups.items(), key=lambda group: -group[1].size))
