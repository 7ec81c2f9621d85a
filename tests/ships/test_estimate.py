import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shipmodel import evaluate, load_ship
from shipmodel.loader import builtin_names, ship_from_document
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.hull import draught_m
from shipmodel.plant.solve import solve_point
from shipmodel.ships.editing import edited
from shipmodel.ships.estimate import at_resistance_level, estimate
from shipmodel.ships.parameters import parameters
from shipmodel.ships.plausibility import doubts
from shipmodel.ships.ship import Ship


@pytest.fixture(scope="module")
def bulker(bulker_document):
    return lambda **changes: ship_from_document(
        edited(bulker_document, {key.replace("__", "."): v for key, v in changes.items()})
    )


def test_the_smallest_file_gives_a_whole_ship_with_its_estimates_marked(bulker):
    ship = bulker()
    origins = {parameter.path: parameter.origin for parameter in parameters(ship)}
    assert (
        origins["hull.beam_m"],
        origins["propeller.design_pitch_ratio"],
        origins["loads.crew"],
    ) == ("entered", "estimated", "assumed")
    assert all(parameter.value == parameter.value for parameter in parameters(ship))
    table = evaluate(ship, np.arange(13, 16, 0.01), sea_margin_pct=0).dropna()
    assert (table.shaft_rpm.max(), table.main_power_kw.max()) == pytest.approx(
        (1.05 * 118, 8203), rel=0.02
    )
    with pytest.raises(ValueError, match="control must be constant-pitch"):
        evaluate(ship, 10, control="optimal")
    assert "lowest rpm" in evaluate(ship, 1).note[0]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"hull__length_pp_m": 32.26, "hull__beam_m": 182}, "hull.beam_m"),
        ({"hull__length_pp_m": 16, "hull__beam_m": 75}, "hull.length_pp_m .* beam_m"),
        ({"main_engine__power_kw": 8.203}, "main_engine.power_kw"),
        ({"main_engine__power_kw": 120}, "main_engine.power_kw"),
        ({"gensets__power_kw": 0.49}, "gensets.power_kw"),
        ({"deadweight_t": 90_000}, "deadweight_t"),
        (
            {
                "propeller__open_water": [
                    [0.1, 0.1, 0.03],
                    [0.2, 0.2, 0.03],
                    [0.3, 0.3, 0.03],
                    [0.4, 0.4, 0.03],
                ]
            },
            "propeller.open_water",
        ),
    ],
)
def test_an_impossible_ship_is_refused_with_the_fields_name(bulker, changes, field):
    with pytest.raises(ValueError, match=field):
        bulker(**changes)


def test_a_ship_outside_a_methods_range_is_told_so(bulker):
    assert doubts(bulker()) == []
    full = bulker(hull__block_coefficient=0.9)
    assert "prismatic coefficient" in doubts(full)[0]
    assert evaluate(full, 10).extrapolated[0]
    assert "Hollenbach" in doubts(bulker(hull__length_pp_m=220, resistance__method="hollenbach"))[0]


def test_a_users_tables_replace_the_estimates(bulker):
    ship = bulker(
        resistance__table=[[10, 280], [12, 410], [14, 600]],
        main_engine__shop_test=[[25, 180], [50, 170], [100, 172]],
        gensets__shop_test=[[25, 240], [100, 240]],
        propeller__open_water=[
            [0, 0.25, 0.024],
            [0.2, 0.195, 0.02],
            [0.4, 0.12, 0.0145],
            [0.6, 0.035, 0.007],
        ],
        propeller__pitch="fixed",
    )
    point = solve_point(
        ship,
        ship.baseline_mode._replace(main_fuel="ISO", aux_fuel="ISO"),
        usual_conditions(ship, 12.0, 0),
    )
    assert point["effective_power_kw"] == pytest.approx(410 * 12 * 1852 / 3600)
    assert 1000 * point["aux_fuel_kg_h"] / point["aux_power_kw"] == pytest.approx(240, rel=0.02)
    assert 1000 * point["main_fuel_kg_h"] / point["main_power_kw"] == pytest.approx(171, rel=0.015)
    j = 12 * 1852 / 3600 * (1 - ship.interaction.wake) / (point["shaft_rpm"] / 60 * 6.35)
    kt = (
        410e3
        / (1 - ship.interaction.thrust_deduction)
        / (1025 * (point["shaft_rpm"] / 60) ** 2 * 6.35**4)
    )
    assert kt == pytest.approx(np.interp(j, [0.2, 0.4], [0.195, 0.12]), rel=0.02)
    assert evaluate(ship, [12, 9]).extrapolated.tolist() == [False, True]


def test_an_edit_is_marked_as_entered(tanker):
    ship = ship_from_document(
        edited(
            tanker.document,
            {"hull.beam_m": 22.5, "propeller.max_pitch_pct": 125, "loads.electric_kw": None},
        )
    )
    origins = {parameter.path: parameter.origin for parameter in parameters(ship)}
    assert [
        origins[path]
        for path in (
            "hull.beam_m",
            "propeller.max_pitch_pct",
            "loads.electric_kw",
            "hull.draught_m",
        )
    ] == ["entered", "entered", "estimated", "published"]


@pytest.mark.parametrize("name", ["medium-bulker", "medium-container", "ferry"])
def test_both_identities_per_tonne_mile(name):
    ship, cargo, speed_kn = load_ship(name), 0.6, 11
    mode = ship.baseline_mode._replace(main_fuel="HFO", aux_fuel="HFO")
    point = solve_point(
        ship, mode, usual_conditions(ship, speed_kn)._replace(loading_pct=100 * cargo)
    )
    dwt, lhv = ship.deadweight_t, 41_500
    y, z = ship.cargo.payload_t / dwt, dwt / ship.hull.displacement_t
    x = cargo + (1 - cargo) * ship.cargo.ballast_t / ship.cargo.payload_t
    share = 1 - y * z + x * y * z
    specific_resistance = (
        1000
        * point["effective_power_kw"]
        / (1025 * (share * dwt / z / 1.025) ** (2 / 3) * (speed_kn * 1852 / 3600) ** 3)
    )
    eta_main, eta_aux = (
        3600 * point[f"{e}_power_kw"] / (point[f"{e}_fuel_kg_h"] * lhv) for e in ("main", "aux")
    )
    eta_drive = point["eta_propulsive"] * point["eta_transmission"]
    hull = specific_resistance * 1025 ** (1 / 3) / (eta_drive * dwt ** (1 / 3))
    propulsion = (
        49013.75
        / lhv
        / eta_main
        * hull
        * share ** (2 / 3)
        * speed_kn**2
        / (cargo * y * z ** (2 / 3))
    )
    auxiliary = 3.6e6 * point["aux_power_kw"] / (lhv * eta_aux * cargo * y * dwt * speed_kn)
    main_share = point["main_fuel_kg_h"] / point["fuel_kg_h"]
    assert (propulsion, auxiliary) == pytest.approx(
        point["fuel_cargo_g_tnm"] * np.array([main_share, 1 - main_share]), rel=1e-4
    )
    assert (
        ship.hull.draught_m - draught_m(ship, 100 * cargo)
    ) * ship.hull.tonnes_per_metre == pytest.approx((1 - share) * dwt / z)


def test_a_light_ship_burns_less_and_is_warned_of_its_propeller():
    table = evaluate(load_ship("medium-bulker"), 11, loading_pct=[0, 50, 100])
    assert table.fuel_kg_h.is_monotonic_increasing
    assert table.note.str.contains("immersed").tolist() == [True, False, False]


@given(st.data())
def test_any_plausible_ship_gives_sound_numbers(data):
    def draw(low, high):
        return data.draw(st.floats(low, high))

    length, block, screws = draw(40, 380), draw(0.52, 0.88), data.draw(st.integers(1, 2))
    beam = min(length / draw(4.2, 8), 65)
    draught = beam / draw(2.2, 4.8)
    speed_kn = min(draw(0.95, 1.15) * (1.08 - block) / 1.68 * (9.81 * length) ** 0.5 / 0.5144, 28)
    tonnes = 1.025 * length * beam * draught * block
    diameter = min(max(draw(0.45, 0.8) * draught, 0.8), 11)
    rpm = min(max(60 * draw(28, 42) / np.pi / diameter, 45), 800)
    ship = ship_from_document(
        {
            "format": 1, "name": "Random", "type": "general-cargo", "deadweight_t": draw(0.3, 0.86) * tonnes, "service_speed_kn": speed_kn,
            "hull": {"length_pp_m": length, "beam_m": beam, "draught_m": draught, "block_coefficient": block},
            "resistance": {"method": data.draw(st.sampled_from(["holtrop", "hollenbach"]))},
            "propeller": {"pitch": data.draw(st.sampled_from(["fixed", "controllable"])), "count": screws, "diameter_m": diameter, "speed_rpm": rpm},
            "main_engine": {
                "count": screws, "speed_rpm": max(rpm, data.draw(st.sampled_from([0, 750, 1800]))),
                "power_kw": min(max(tonnes ** (2 / 3) * speed_kn**3 / draw(300, 500) / screws, 120), 99_000),
            },
            "gensets": {"count": 3, "power_kw": draw(300, 2000)},
        }
    )  # fmt: skip
    mode = {
        "control": data.draw(st.sampled_from(ship.controls)),
        "generation": data.draw(st.sampled_from(["aux", "sg-fc", "whr", "pti"])),
    }
    table = evaluate(
        ship, np.linspace(0.1, 1.3 * speed_kn, 25), loading_pct=[[0], [50], [100]], **mode
    )
    assert (table.note[~table.feasible] != "").all()
    table = table[table.feasible]
    assert table.notna().all(axis=None)
    assert (table.fuel_kg_h > 0).all()
    assert table.eta_propulsive.between(0, 1).all()


@pytest.mark.parametrize("name", builtin_names())
def test_only_the_estimates_that_are_made_anew_follow_the_level_of_resistance(name):
    given = Ship.model_validate(load_ship(name).document)
    usual, heavy = (estimate(given.changed("resistance", level=level)) for level in (1.0, 1.4))
    assert repr(at_resistance_level(given, usual, 1.4)) == repr(heavy)
