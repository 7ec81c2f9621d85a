"""The battery: its energy, the gensets that it stops, and what the advice says of it."""

from collections import Counter

import numpy as np
import pytest

from layouts.compare import answer
from shipmodel.advice import at_speed
from shipmodel.advice.advise import Question, notes_at
from shipmodel.loader import builtin_names, load_ship, ship_from_document
from shipmodel.plant import propeller, weather
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.dispatch import dispatch
from shipmodel.plant.hull import hull_state
from shipmodel.plant.solve import solve, solve_point
from shipmodel.plant.status import Remark
from shipmodel.policy import PRUDENT
from shipmodel.ships import battery_offer
from shipmodel.ships.measures import with_retrofits
from shipmodel.studies.compare import explain
from shipmodel.studies.compare.comparison import Comparison

CRUISE = "diesel-electric"


def changed(name, **sections):
    document = load_ship(name).document
    for section, values in sections.items():
        document.setdefault(section, {}).update(values)
    return ship_from_document(document)


def battery(energy_kwh, power_kw, **more):
    return {"fitted": True, "energy_kwh": energy_kwh, "power_kw": power_kw, **more}


def without_battery(ship):
    return ship.changed("battery", fitted=False)


def sailed(ship, speed_kn, generation="pti-spare"):
    mode = ship.baseline_mode._replace(generation=generation)
    return solve(ship, mode, usual_conditions(ship, speed_kn))


def random_case(seed):
    random = np.random.default_rng(seed)
    name = [CRUISE, "tanker-13k", CRUISE, "ferry"][seed % 4]
    each_kw = load_ship(name).gensets.power_kw
    rules = {
        "start_next_load_pct": random.uniform(65, 90),
        "spinning_reserve_kw": each_kw * random.uniform(0, 0.4),
    }
    if seed % 4 == 2:
        rules |= {"others": [], "count": 4}
    size = battery(
        each_kw * random.uniform(0.05, 0.6),
        each_kw * random.uniform(0.1, 1.3),
        round_trip_loss_pct=random.uniform(5, 30),
        genset_load_pct=random.uniform(90, 100),
    )
    ship = changed(name, gensets=rules, battery=size)
    conditions = usual_conditions(ship, ship.service_speed_kn * random.uniform(0.1, 1, 300))
    return ship, conditions.with_loads(each_kw * random.uniform(0.2, 1.9, 300))


@pytest.mark.parametrize("seed", range(8))
def test_the_energy_balances_and_no_lineup_burns_more_than_without_it(seed):
    ship, conditions = random_case(seed)
    cycled = 0
    for generation in ship.generations:
        mode = ship.baseline_mode._replace(generation=generation)
        points, before = (solve(each, mode, conditions) for each in (ship, without_battery(ship)))
        assert (points.feasible == before.feasible).all()
        p, fuel_kg_h = (
            {name: values[points.feasible] for name, values in points.columns.items()},
            before["fuel_kg_h"][points.feasible],
        )
        load_kw = p["hotel_power_kw"] - p["shaft_machine_kw"] - p["recovered_power_kw"]
        made_kw, rated_kw = 0.95 * p["aux_power_kw"], 0.95 * p["genset_rating_kw"]
        assert made_kw == pytest.approx(load_kw + p["battery_loss_kw"], abs=1e-6)
        assert (made_kw <= rated_kw + 1e-6).all()

        # One swing, step by step: what the gensets made beyond the load refills what it gave.
        helps = p["battery_gives_headroom"] > 0
        swing = np.sin(np.linspace(0, 2 * np.pi, 2000, endpoint=False))[:, None]
        now_kw = load_kw * (1 + (100 / ship.gensets.start_next_load_pct - 1) * swing)
        given_kw = np.maximum(now_kw - rated_kw, 0) * helps
        charged_kw = made_kw - (now_kw - given_kw).mean(axis=0)
        kept_kw = charged_kw * (1 - ship.battery.round_trip_loss_pct / 100)
        assert kept_kw == pytest.approx(given_kw.mean(axis=0), abs=0.01)
        assert given_kw.max(initial=0) <= ship.battery.power_kw + 1e-6
        cycled += np.count_nonzero(kept_kw > 0.1)

        is_same = p["genset_rating_kw"] == before["genset_rating_kw"][points.feasible]
        assert (p["fuel_kg_h"][is_same] == fuel_kg_h[is_same]).all()
        assert (p["fuel_kg_h"] <= fuel_kg_h * (1 + 1e-4)).all()
    assert cycled > 5


@pytest.mark.parametrize("seed", range(0, 16, 2))
def test_no_lineup_costs_more_than_without_it_though_the_boilers_fuel_is_dear(seed, adviser_for):
    ship, conditions = random_case(seed)
    adviser = adviser_for(without_battery(ship), PRUDENT._replace(shows_likely=False))
    mode = ship.baseline_mode._replace(generation="pti")
    after_usd, before_usd = (
        adviser.per_day(adviser.solve(each, mode, conditions)).total_usd
        for each in (ship, without_battery(ship))
    )
    assert np.nanmin(after_usd / before_usd) < 0.999
    assert np.nanmax(after_usd / before_usd) < 1.00001


@pytest.mark.parametrize("seed", range(0, 12, 2))
def test_a_spare_stops_only_where_she_survives_a_trip(seed):
    ship, conditions = random_case(seed)
    points, before = (
        solve(each, ship.baseline_mode, conditions) for each in (ship, without_battery(ship))
    )
    stops = points.feasible & (points["genset_rating_kw"] != before["genset_rating_kw"])
    assert stops.any()
    size = ship.battery
    lasting_kw = 0.8 * size.energy_kwh * (1 - size.round_trip_loss_pct / 100) ** 0.5 / 0.25
    rating_kw = points["genset_rating_kw"][stops]
    largest_kw = np.where(rating_kw == 5000 * points["gensets_running"][stops], 5000, 6700)
    load_kw = (points["hotel_power_kw"] - points["shaft_machine_kw"])[stops]
    left_kw = 0.95 * (rating_kw - largest_kw) + min(size.power_kw, lasting_kw)
    assert (load_kw * 100 / ship.gensets.start_next_load_pct <= left_kw + 1e-6).all()
    assert (load_kw <= 0.95 * (ship.gensets.installed_kw - largest_kw)).all()


def test_the_usual_offer_saves_what_stopping_the_spare_does_and_a_smaller_one_less():
    ship, speed_kn = load_ship(CRUISE), np.array([6.0, 10, 12])
    refitted = with_retrofits(ship, ["battery"])
    fuel_kg_h = sailed(refitted, speed_kn)["fuel_kg_h"]
    assert fuel_kg_h == pytest.approx(sailed(ship, speed_kn, "pti")["fuel_kg_h"])
    saved_pct = 100 * (1 - fuel_kg_h / sailed(ship, speed_kn)["fuel_kg_h"])
    assert saved_pct == pytest.approx([7.3, 5.8, 3.7], abs=0.05)

    speed_kn = np.arange(2, 15, 0.05)
    wanted = sailed(ship, speed_kn, "pti")["gensets_running"]
    assert (sailed(refitted, speed_kn)["gensets_running"] <= wanted).all()
    for key in ("energy_kwh", "power_kw"):
        smaller = refitted.changed("battery", **{key: 0.85 * getattr(refitted.battery, key)})
        assert (sailed(smaller, speed_kn)["gensets_running"] > wanted).any()


def test_it_is_offered_only_where_it_can_stop_a_genset():
    assert [name for name in builtin_names() if battery_offer.suits(load_ship(name))] == [CRUISE]
    # Her 750 kW would fit on one genset of 902 kW, but for her reserve.
    assert not battery_offer.suits(changed("tanker-mr", gensets={"spinning_reserve_kw": 10}))
    ship = changed("tanker-mr", gensets={"spinning_reserve_kw": 300})
    assert battery_offer.suits(ship)
    refitted = with_retrofits(ship, ["battery"])
    assert refitted.battery.power_kw == 170  # 765 kW at anchor, and 300 kW of reserve
    assert [sailed(each, 12.0, "aux")["gensets_running"] for each in (ship, refitted)] == [2, 1]


def test_the_optimal_rpm_finds_the_gensets_that_only_the_battery_allows():
    ship = changed(
        "tanker-13k",
        gensets={"spinning_reserve_kw": 800},
        battery=battery(300, 800),
        waste_heat={"fitted": True},
    )
    mode = ship.baseline_mode._replace(control="optimal", generation="whr")
    conditions = usual_conditions(ship, np.repeat(np.arange(6.0, 13), 60))
    conditions = conditions.with_loads(np.tile(np.linspace(680, 900, 60), 7))
    hull = hull_state(ship, conditions.speed_kn)
    resistance_n = weather.resistance_n(ship, hull, conditions)
    needed = propeller.duty(ship, hull, conditions.speed_kn, resistance_n)
    shaft = propeller.match(
        ship, needed, np.linspace(*propeller.rpm_range(ship, mode), 400)[:, None]
    )
    flow = dispatch(ship, mode, conditions, shaft)[1]
    use = np.maximum.reduce(
        np.broadcast_arrays(propeller.pitch_use(ship, shaft), *flow.uses.values())
    )
    least_kg_h = np.where(use <= 1, flow.main.iso_fuel_kg_h + flow.aux_iso_fuel_kg_h, np.inf).min(0)
    points = solve(ship, mode._replace(main_fuel="ISO", aux_fuel="ISO"), conditions)
    assert points.relies_on_battery.any()
    assert (points["fuel_kg_h"] <= least_kg_h * 1.0005).all()


def test_the_warnings_of_a_blackout_follow_what_the_battery_covers(adviser_for):
    def keys(size, speed_kn, generation):
        ship = changed(CRUISE, battery=size)
        point, today = (sailed(ship, speed_kn, name).at() for name in (generation, "pti-spare"))
        return {note.key for note in notes_at(adviser_for(ship, PRUDENT), point, today)}

    large, small = battery(2200, 6400), battery(100, 6400)
    assert keys(large, 6.0, "pti") & {"no-spare", "on-battery"} == {"on-battery"}
    assert "no-spare" in keys(small, 6.0, "pti")
    assert "no-standby" in keys(small, 16.0, "pti-spare")
    assert "no-standby" not in keys(large, 16.0, "pti-spare")
    assert "no-standby" in keys(large, 18.0, "pti-spare")


def test_it_counts_towards_the_spinning_reserve_of_all_her_gensets():
    def is_short(**size):
        ship = changed("tanker-13k", gensets={"spinning_reserve_kw": 2000}, **size)
        return sailed(ship, 10.0, "aux").has(Remark.SHORT_OF_SPINNING_RESERVE)

    assert is_short()
    assert is_short(battery=battery(500, 200))
    assert not is_short(battery=battery(500, 220))


@pytest.mark.parametrize("key", ["energy_kwh", "power_kw"])
def test_a_fitted_battery_needs_its_size(key):
    size = battery(500, 1000)
    del size[key]
    with pytest.raises(ValueError, match=f"battery.{key} is missing"):
        changed(CRUISE, battery=size)


@pytest.mark.parametrize(
    ("name", "generation"), [(CRUISE, "pti"), ("tanker-13k", "aux"), ("tanker-13k", "sg-fc")]
)
def test_the_energy_chart_adds_up_with_a_battery_and_devices(name, generation, adviser_for):
    ship = changed(
        name,
        gensets={"start_next_load_pct": 70},
        battery=battery(2000, 3000),
        devices={"coating_pct": 3, "duct_pct": 5, "less_electric_pct": 10},
    )
    conditions = usual_conditions(ship, 9.0).with_loads(4000.0 if name == CRUISE else 700.0)
    point, today = (
        solve_point(ship, mode, conditions)
        for mode in (ship.baseline_mode._replace(generation=generation), ship.baseline_mode)
    )
    into, out_of = Counter(), Counter()
    for source, target, power_kw in explain.energy_flows(point):
        assert power_kw > 0
        out_of[source] += power_kw
        into[target] += power_kw
    for node in into.keys() & out_of.keys():
        assert into[node] == pytest.approx(out_of[node])
    assert into["Electric load"] == pytest.approx(0.9 * conditions.electric_load_kw)
    assert (into["Battery losses"] > 0) == (generation != "sg-fc")

    adviser = adviser_for(ship, PRUDENT)
    steps = explain.steps_from_baseline(point, today, *map(adviser.per_day, (point, today)))
    assert abs(steps[-1].fuel_t) < 0.005 * today.value("fuel_t_day")


def test_compare_offers_it_in_place_of_the_spare_and_shows_it_once_fitted(adviser_for):
    def comparison(ship):
        mode, conditions = ship.baseline_mode, usual_conditions(ship, 6.0)
        return Comparison(ship, mode, mode, conditions, adviser_for(ship, PRUDENT))

    assert "a battery of 2,200 kWh" in str(answer.advice(comparison(load_ship(CRUISE)), True))
    fitted = comparison(changed(CRUISE, battery=battery(2200, 6400)))
    assert fitted.chosen.gensets_in_words == "1 × 6,700 kW + battery"
    assert fitted.without_battery["gensets_running"] == 2
    assert fitted.battery_saves_t_day > 1


def test_it_is_the_best_retrofit_where_it_stops_a_genset_that_the_advice_cannot(adviser_for):
    ship = changed(CRUISE, gensets={"spinning_reserve_kw": 2500}, baseline={"generation": "pti"})
    conditions = usual_conditions(ship, 6.0)
    question = Question(ship, ship.baseline_mode, conditions, adviser_for(ship, PRUDENT))
    assert at_speed.best_retrofit(question).retrofits == ("battery",)
    assert at_speed.battery_for_spare(question) is None
