"""What must hold in every mode, on seeded random points."""

from collections import Counter
from itertools import product

import numpy as np
import pandas as pd
import pytest

from shipmodel import evaluate, load_ship
from shipmodel.library import checked_conditions, checked_mode
from shipmodel.loader import builtin_names
from shipmodel.plant.solve import solve
from shipmodel.studies.compare.explain import energy_flows

GENERATIONS = ("pto", "aux", "sg-fc", "whr", "pti", "boost")
FACTORS = ["eta_engine", "eps_hub", "eta_transmission", "eta_propulsive", "eps_effective_power"]
MODES = [
    (name, control, generation)
    for name in builtin_names()
    for control in load_ship(name).controls
    for generation in load_ship(name).generations
]


def random_points(ship, count, seed=1):
    random = np.random.default_rng(seed)
    return {
        "speed_kn": ship.service_speed_kn * random.uniform(0.02, 1.1, count),
        "sea_margin_pct": random.uniform(0, 70, count),
        "electric_load_kw": ship.loads.electric_kw * random.uniform(0.2, 2.8, count),
        "whr_exergy_efficiency": random.uniform(0.1, 1, count),
    }


@pytest.mark.parametrize(("name", "control", "generation"), MODES)
def test_feasible_points_are_physical(name, control, generation):
    ship = load_ship(name)
    table = evaluate(ship, **random_points(ship, 400), control=control, generation=generation)
    assert table.fuel_kg_h.isna().equals(~table.feasible)
    assert (table.note[~table.feasible] != "").all()
    table = table[table.feasible]
    assert len(table) or generation == "pti"
    assert table.notna().all(axis=None)
    assert (table[["fuel_kg_h", "nox_kg_h", "hc_kg_h", "delivered_power_kw"]] > 0).all(axis=None)
    assert table[FACTORS].prod(axis=1).to_numpy() == pytest.approx(
        table.eps_ec.to_numpy(), rel=1e-9
    )
    assert (table.eta_engine < 0.56).all()
    assert (table[["eps_hub", "eta_transmission", "eta_propulsive"]] <= 1 + 1e-12).all(axis=None)
    assert (
        table.main_power_kw <= table.main_engines_running * ship.main_engine.power_kw * 1.000001
    ).all()


@pytest.mark.parametrize(("name", "control", "generation"), MODES)
def test_energy_balances_at_every_machine(name, control, generation):
    ship = load_ship(name)
    conditions = checked_conditions(ship, **random_points(ship, 25))
    points = solve(ship, checked_mode(ship, control, generation, "LNG", "MDF"), conditions)
    for index in np.flatnonzero(points.feasible):
        point, electric_kw = points.at(index), conditions.electric_load_kw[index]
        into, out_of = Counter(), Counter()
        for flow in energy_flows(point):
            assert flow.power_kw > 0
            into[flow.target] += flow.power_kw
            out_of[flow.source] += flow.power_kw
        assert max(abs(into[name] - out_of[name]) for name in into.keys() & out_of.keys()) < 1e-5
        assert out_of["Fuel"] == pytest.approx(point["fuel_power_kw"])
        assert into["Electric load"] == pytest.approx(electric_kw)


@pytest.mark.parametrize(("name", "control", "generation"), MODES)
def test_an_array_gives_the_same_as_its_points(name, control, generation):
    ship = load_ship(name)
    points = random_points(ship, 5, seed=2)
    points["speed_kn"][0] = 0
    mode = {"control": control, "generation": generation}
    singles = [
        evaluate(ship, **{key: values[i] for key, values in points.items()}, **mode)
        for i in range(5)
    ]
    pd.testing.assert_frame_equal(
        evaluate(ship, **points, **mode), pd.concat(singles, ignore_index=True), rtol=1e-9
    )


@pytest.mark.parametrize(
    ("name", "generation", "envelope"),
    list(
        product(
            [n for n in builtin_names() if "optimal" in load_ship(n).controls],
            GENERATIONS,
            ("E1", "E2"),
        )
    ),
)
def test_optimal_is_never_worse_than_another_control_mode(name, generation, envelope):
    ship = load_ship(name)
    points = random_points(ship, 1500, seed=3)
    fuel = {
        control: evaluate(
            ship, **points, control=control, generation=generation, envelope=envelope
        ).fuel_kg_h.fillna(np.inf)
        for control in ship.controls
    }
    assert (fuel.pop("optimal") <= np.min(list(fuel.values()), axis=0) * (1 + 1e-9)).all()
