"""The optimal rpm with a motor that helps, on plausible ships whose envelope ends steeply.

There the fuel has two minima: where the motor does all that it can, and where it stops.
"""

import numpy as np
import pytest

from shipmodel import load_ship
from shipmodel.advice.doubt.draws import SHIPS
from shipmodel.advice.doubt.plausible import plausible
from shipmodel.modes import Mode
from shipmodel.plant import engines, propeller
from shipmodel.plant.case import Aim, take, usual_conditions
from shipmodel.plant.dispatch import dispatch
from shipmodel.plant.hull import hull_state
from shipmodel.plant.operating_point import operating_points

BOOST = Mode("optimal", "boost", "ISO", "ISO")


def least_on_a_fine_grid_kg_h(ship, conditions, variant, aim):
    hull = hull_state(ship, conditions.speed_kn)
    needed = propeller.duty(ship, hull, conditions.speed_kn, hull.calm_resistance_n, variant)
    rpm_ratio = np.linspace(*propeller.rpm_range(ship, BOOST), 401)[:, None]
    shaft, least = propeller.match(ship, needed, rpm_ratio), np.inf
    for count in engines.engine_counts(ship):
        _, flow = dispatch(ship, BOOST, conditions, shaft, aim, count)
        inside = propeller.pitch_use(ship, shaft) <= 1
        for use in [*flow.uses.values(), flow.envelope_use / (1 - aim.reserve)]:
            inside &= use <= 1 + 1e-12
        fuel_kg_h = flow.main.iso_fuel_kg_h + flow.aux_iso_fuel_kg_h
        least = np.minimum(least, np.where(inside, fuel_kg_h, np.inf).min(axis=0))
    return least


@pytest.mark.parametrize("reserve", [0.0, 0.1])
@pytest.mark.parametrize("name", ["ferry", "coastal-feeder"])
def test_no_rpm_on_a_fine_grid_burns_less(name, reserve):
    ship, aim = load_ship(name), Aim(reserve=reserve)
    share, row = np.meshgrid(np.linspace(0.3, 1, 30), np.arange(SHIPS))
    conditions = usual_conditions(ship, share.ravel() * ship.service_speed_kn, 0.0)
    variant = take(plausible(ship).ships.variant, row.ravel())
    with np.errstate(all="ignore"):
        ours = operating_points(ship, BOOST, conditions, False, aim, variant)
        reference_kg_h = least_on_a_fine_grid_kg_h(ship, conditions, variant, aim)
    found = np.isfinite(reference_kg_h)
    assert found.sum() > 1000
    assert not np.any(ours["limit"] * found)
    assert np.max(ours["fuel_kg_h"][found] / reference_kg_h[found]) < 1.002
