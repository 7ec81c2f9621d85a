import itertools
import re

import numpy as np
import pandas as pd
import pytest

import shipmodel
from shipmodel import evaluate, load_ship
from shipmodel.loader import builtin_names
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.solve import solve


def point(ship, speed_kn, **options):
    return evaluate(ship, speed_kn, **options).iloc[0]


def test_match_at_12_knots_agrees_with_an_independent_calculation(tanker):
    row = point(tanker, 12, control="constant-pitch")
    assert (row.shaft_rpm, row.delivered_power_kw) == pytest.approx((141.8, 2321), rel=5e-4)
    assert row.pitch_ratio == pytest.approx(0.70)


def test_the_shaft_generator_loads_the_main_engine_and_not_the_gensets(tanker):
    pto, aux = (point(tanker, 10, generation=generation) for generation in ("pto", "aux"))
    assert pto.main_power_kw - aux.main_power_kw == pytest.approx(350 / 0.95 / 0.98)
    assert (pto.aux_power_kw, pto.gensets_running) == (0, 0)
    assert (aux.aux_power_kw, aux.gensets_running) == (pytest.approx(350 / 0.95), 1)


def test_indicators_keep_their_units(tanker):
    row = point(tanker, 10)
    assert row.ssfc_kg_nm == pytest.approx(row.fuel_kg_h / 10)
    assert row.fuel_index_g_tnm == pytest.approx(row.fuel_kg_h * 1000 / 13_000 / 10)
    assert row.eps_ec == pytest.approx(13e6 * 9.81 * 18_520 / (row.fuel_kg_h * 41.5e6))
    assert (row.co2_kg_h, row.so2_kg_h) == pytest.approx(
        (3.114 * row.fuel_kg_h, 0.01 * row.fuel_kg_h)
    )


@pytest.mark.parametrize("generation", ["pto", "aux", "sg-fc", "whr", "pti"])
@pytest.mark.parametrize(
    "control", ["constant-revolution", "constant-pitch", "combinator", "optimal"]
)
def test_at_rest_the_gensets_carry_the_ship(tanker, control, generation):
    row = point(tanker, 0, control=control, generation=generation)
    assert (row.feasible, row.generation_used, row.main_power_kw, row.shaft_rpm) == (
        True,
        "aux",
        0,
        0,
    )
    assert row.fuel_kg_h == pytest.approx(86.13, abs=0.01)
    assert row[["ssfc_kg_nm", "fuel_index_g_tnm", "eps_ec", "eta_engine"]].isna().all()


@pytest.mark.parametrize(
    ("speed_kn", "options", "reason"),
    [
        (14.5, {}, "rated power"),
        (900, {"control": "optimal"}, "rated power"),
        (14.1, {"control": "constant-pitch", "sea_margin_pct": 0}, "highest rpm"),
        (8, {"control": "constant-pitch", "sea_margin_pct": 300}, "outside its envelope"),
        (10, {"electric_load_kw": 3300}, "gensets cannot"),
        (10, {"generation": "pti"}, "shaft motor"),
        (10, {"generation": "aux", "electric_load_kw": 2200}, "gensets cannot"),
        (0, {"electric_load_kw": 2200}, "gensets cannot"),
    ],
)
def test_a_point_outside_a_limit_has_a_reason_and_no_fuel(tanker, speed_kn, options, reason):
    row = point(tanker, speed_kn, **options)
    assert not row.feasible
    assert reason in row.note
    assert (
        row[["fuel_kg_h", "sfc_g_kwh", "co2_kg_h", "nox_kg_h", "eps_ec", "eta_propulsive"]]
        .isna()
        .all()
    )


def test_the_pitch_limit_holds(altered):
    ship = altered(propeller={"max_pitch_pct": 100}, main_engine={"power_kw": 6000})
    assert "highest pitch" in point(ship, 14).note


def test_the_shaft_generator_drops_out_at_the_envelope(tanker):
    dropped, on_gensets = (
        point(tanker, 13.6, generation=generation) for generation in ("pto", "aux")
    )
    assert (dropped.generation_used, dropped.fuel_kg_h) == ("aux", on_gensets.fuel_kg_h)
    assert "shaft generator is off" in dropped.note


def test_the_broader_envelope_keeps_the_generator_on_and_is_a_retrofit(tanker):
    narrow, broad = (
        point(
            tanker,
            9,
            control="constant-pitch",
            generation="sg-fc",
            electric_load_kw=800,
            envelope=name,
        )
        for name in ("E1", "E2")
    )
    assert (narrow.generation_used, broad.generation_used) == ("aux", "sg-fc")
    assert "broader envelope" in broad.note


@pytest.mark.parametrize(
    ("options", "fitted"),
    [
        ({}, True),
        ({"control": "optimal", "generation": "aux"}, True),
        ({"envelope": "E2"}, True),
        ({"control": "constant-pitch"}, False),
        ({"generation": "sg-fc"}, False),
        ({"generation": "whr"}, False),
        ({"generation": "pti"}, False),
        ({"main_fuel": "LNG"}, False),
    ],
)
def test_what_needs_a_retrofit_says_so(tanker, options, fitted):
    row = point(tanker, 5, **options)
    assert (row.feasible, row.fitted, "retrofit" not in row.note) == (True, fitted, fitted)


def test_gensets_start_one_by_one(tanker):
    table = evaluate(tanker, 0, electric_load_kw=[0, 676, 678, 1355, 2137])
    assert table.gensets_running.tolist() == [0, 1, 2, 3, 3]
    assert table.feasible.all()


def test_low_load_is_marked_and_nox_has_a_floor(tanker):
    table = evaluate(tanker, [4, 12], control="constant-pitch")
    assert table.extrapolated.tolist() == [True, False]
    heavy = point(tanker, 7, control="constant-pitch", electric_load_kw=500, main_fuel="ISO")
    assert heavy.nox_kg_h * 1000 / heavy.main_power_kw >= 0.6 * 11.5 - 1e-9


def test_combinator_points_lie_on_the_table(tanker):
    table = evaluate(tanker, np.linspace(2, 13.5, 40), control="combinator")
    on_table = np.interp(table.shaft_rpm / 1.67, [60, 65, 88, 100], [0, 70, 92, 100]) * 0.007
    assert table.pitch_ratio.to_numpy() == pytest.approx(on_table, abs=1e-3)


@pytest.mark.parametrize("rows", [2, 3, 60])
def test_a_coarse_or_a_fine_combinator_is_followed_at_every_speed(tanker, rows):
    lever = np.linspace(0, 100, rows)
    rpm, pitch = 60 + 0.4 * lever, 10 * np.sqrt(lever)
    ship = tanker.changed("propeller", combinator=tuple(zip(lever, rpm, pitch, strict=True)))
    table = evaluate(ship, np.linspace(2, 13, 50_000), control="combinator")
    on_table = np.interp(table.shaft_rpm / 1.67, rpm, pitch) * 0.007
    assert np.abs(table.pitch_ratio - on_table).max() < 1e-3


def test_arguments_broadcast_in_c_order(tanker):
    table = evaluate(tanker, [[10], [12]], sea_margin_pct=[0, 15, 30])
    assert table.speed_kn.tolist() == [10, 10, 10, 12, 12, 12]
    assert table.fuel_kg_h[4] == point(tanker, 12).fuel_kg_h
    assert list(evaluate(tanker, []).columns) == list(table.columns)


def test_blocks_of_a_long_array_join_up(tanker):
    speed_kn = np.linspace(0, 15, 200_001)
    whole, sample = evaluate(tanker, speed_kn), evaluate(tanker, speed_kn[::500])
    assert whole.iloc[::500].reset_index(drop=True).equals(sample)


@pytest.mark.parametrize(
    ("name", "value", "accepted"),
    [
        ("speed_kn", -1, "from 0"),
        ("speed_kn", [10, np.nan], "nan"),
        ("speed_kn", np.inf, "inf"),
        ("speed_kn", "fast", "number"),
        ("speed_kn", None, "number"),
        ("speed_kn", [[1], [1, 2]], "number"),
        ("sea_margin_pct", -100, "from -50"),
        ("sea_margin_pct", [1, 2, 3], "broadcast"),
        ("electric_load_kw", -5, "from 0"),
        ("whr_exergy_efficiency", 36, "0 to 1"),
        ("control", "cruise", "combinator"),
        ("generation", ["pto"], "sg-fc"),
        ("main_fuel", "coal", "LNG"),
        ("aux_fuel", "", "MDF"),
        ("envelope", "E3", "E1, E2"),
        ("ship", "tanker-13k", "load_ship"),
    ],
)
def test_bad_arguments_are_named(tanker, name, value, accepted):
    with pytest.raises(ValueError, match=re.escape(accepted)) as error:
        evaluate(**{"ship": tanker, "speed_kn": [10, 12], name: value})
    assert name in str(error.value)


@pytest.mark.parametrize("name", builtin_names())
def test_one_point_is_the_same_as_in_an_array(name):
    ship = load_ship(name)
    speeds_kn = [0, 0.5 * ship.service_speed_kn, 0.9 * ship.service_speed_kn, 1000]
    for control, generation in itertools.product(ship.controls[:3], ship.generations):
        mode = {
            "control": control,
            "generation": generation,
            "loading_pct": 0,
            "electric_load_kw": 0,
        }
        alone = [evaluate(ship, speed_kn, **mode) for speed_kn in speeds_kn]
        pd.testing.assert_frame_equal(
            pd.concat(alone, ignore_index=True),
            evaluate(ship, speeds_kn, **mode),
            rtol=1e-9,
        )


def test_changing_one_table_leaves_the_next_alone(tanker):
    table = evaluate(tanker, [10, 12])
    expected = table.copy()
    table.columns.name = "changed"
    table.insert(0, "mine", 1)
    table.loc[0, "fuel_kg_h"] = 0
    del table["note"]
    pd.testing.assert_frame_equal(evaluate(tanker, [10, 12]), expected)


@pytest.mark.parametrize("name", ["ferry", "medium-bulker"])
def test_the_tables_notes_are_those_of_its_points(name):
    ship, speeds_kn = shipmodel.load_ship(name), np.array([5.0, 10, 14, 40])
    for generation in ship.generations[1:]:
        mode = ship.baseline_mode._replace(generation=generation, main_fuel="LNG")
        points = solve(ship, mode, usual_conditions(ship, speeds_kn, 15))
        table = shipmodel.evaluate(
            ship, speeds_kn, sea_margin_pct=15, generation=generation, main_fuel="LNG"
        )
        assert table.note.tolist() == [points.at(place).note for place in range(4)]
