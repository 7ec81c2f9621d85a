import json

import pytest

import shipmodel
from shipmodel.errors import InputError
from shipmodel.files.legs import read_legs
from shipmodel.operation.legs import LegDefaults, completed
from shipmodel.operation.schedule import UNDATED, schedule_of
from shipmodel.policy import PRUDENT
from shipmodel.studies.voyage.orders import bunkers_table, changeovers, orders_table
from shipmodel.studies.voyage.planner import Planner
from shipmodel.studies.voyage.sailing import sail
from tests.years import keys


def legs_of(ship, text):
    return LegDefaults(ship, ship.baseline_mode, policy=PRUDENT), read_legs(
        text.encode(), "legs", ship
    ).frame


def sailed(ship, text):
    defaults, legs = legs_of(ship, text)
    return sail(defaults, completed(defaults, legs))


def test_hours_are_elapsed_hours_over_a_change_of_clocks():
    spring = schedule_of("2027-03-27T22:00", "Europe/Oslo", "2027-03-28T09:00", "", None)
    assert spring.allowed_h == 10
    assert [eta.isoformat() for eta in spring.etas([2, 8])] == [
        "2027-03-28T00:00:00+01:00",
        "2027-03-28T09:00:00+02:00",
    ]
    assert (
        schedule_of("2027-10-30T22:00", "Europe/Oslo", "2027-10-31T09:00", "", None).allowed_h == 12
    )


def test_eastward_over_the_date_line_she_may_arrive_before_she_left():
    assert (
        schedule_of(
            "2027-06-02T08:00", "Pacific/Apia", "2027-06-01T16:00", "Pacific/Pago_Pago", None
        ).allowed_h
        == 8
    )


@pytest.mark.parametrize(
    ("time", "words"), [("2027-03-28T02:30", "does not exist"), ("2027-10-31T02:30", "comes twice")]
)
def test_a_time_that_the_clocks_skip_or_repeat_is_refused(time, words):
    with pytest.raises(InputError, match=words):
        schedule_of(time, "Europe/Oslo", "", "", None)


def test_a_plan_that_burns_more_than_the_entered_voyage_says_so_and_names_the_limit():
    ship = shipmodel.load_ship("medium-bulker")
    plan = Planner(
        *legs_of(ship, "leg,speed_kn,distance_nm,max_speed_kn\nStrait,11,110,8\nSea,11,440,")
    ).plan(50)
    assert plan.saved("fuel_t") < 0 > plan.saving_vs_entered_pct
    assert plan.limits == ["The plan is limited by the speed limit of 8 kn on leg Strait."]
    assert [
        "on leg Strait" in n.sentence for n in plan.notes if n.key == "entered-breaks-limit"
    ] == [True]


def test_a_plan_keeps_the_fuel_that_a_leg_names(tanker):
    plan = Planner(*legs_of(tanker, "speed_kn,distance_nm,main_fuel\n11,110,MDF\n11,110,")).plan(20)
    assert plan.voyage.legs.main_fuel.tolist() == ["MDF", "HFO"]


@pytest.mark.parametrize("retrofit", ["envelope", "converter", "whr", "scrubber", "gas"])
def test_a_plan_with_a_retrofit_reads_back_the_same(command, tmp_path, retrofit):
    (tmp_path / "legs.csv").write_text("distance_nm,beaufort\n200,2\n300,5")
    flags = ["--objective", "cost", "--depart", "2027-01-01T00:00Z", "--format"]
    asked = [
        "plan",
        "tanker-47k",
        tmp_path / "legs.csv",
        "--arrive",
        "2027-01-02T22:00+01:00",
        "--retrofit",
        retrofit,
        *flags,
    ]
    (tmp_path / "plan.csv").write_text(command(*asked, "csv")[1], "utf-8")
    planned = json.loads(command(*asked, "json")[1])
    again = json.loads(command("voyage", "tanker-47k", tmp_path / "plan.csv", *flags, "json")[1])
    assert planned["legs"][-1]["eta"].startswith(("2027-01-02T22:00", "2027-01-02T21:5"))
    for total in ("fuel_t", "total_cost_usd", "so2_t", "hours"):
        assert again[total] == pytest.approx(planned[total], rel=1e-5)


def test_little_headway_is_queried(tanker):
    assert "little-headway" in keys(
        sailed(tanker, "speed_kn,distance_nm,current_kn\n6,30,-5.5").notes
    )


def test_orders_show_one_engine_in_pilotage_the_changeover_and_the_bunkers():
    ship = shipmodel.load_ship("tanker-47k")
    voyage = sailed(
        ship, "leg,speed_kn,distance_nm,eca,state\nSea,13,260,,\nPilot,7,14,yes,manoeuvring"
    )
    assert [row["engines"] for row in orders_table(voyage, UNDATED).rows] == ["2 of 2", "1 of 2"]
    assert "engine-stopped-in-harbour" in keys(voyage.notes)
    assert "finished before entering the ECA" in changeovers(voyage, UNDATED)[-1]
    needed_t = sum(row["needed_t"] for row in bunkers_table(voyage, 10).rows)
    assert needed_t == pytest.approx(1.1 * voyage.totals["fuel_t"])


def test_a_route_without_a_control_area_and_a_plan_at_full_power_are_told(tanker):
    defaults, legs = legs_of(tanker, "lat,lon,speed\n38,-30,\n40,-30,10")
    late = Planner(defaults, legs).plan(5)
    assert {"no-control-area", "low-reserve"} <= keys(late.notes)


def test_an_idle_boiler_changes_over_with_the_rest_before_the_control_area():
    ship = shipmodel.load_ship("medium-bulker")
    text = "speed_kn,distance_nm,hours,eca,heat_load_kw,boiler_fuel\n0,,10,,900,VLSFO\n12,500,,,0,\n12,200,,yes,0,\n0,,10,yes,900,"
    voyage = sailed(ship, text)
    assert (voyage.legs.boiler_fuel_kg_h > 0).tolist() == [True, False, False, True]
    (told,) = [words for words in changeovers(voyage, UNDATED) if "boiler" in words]
    assert told.startswith("Start of no. 3")
    assert "boiler from VLSFO to MGO, finished before entering" in told


def test_a_steady_speed_is_not_ordered_where_it_takes_the_reserve_for_nothing():
    ship = shipmodel.load_ship("medium-bulker")
    text = "speed_kn,distance_nm,beaufort\n12,5000,3\n10,100,7"
    planner = Planner(*legs_of(ship, text))
    uses = [planner.plan(hours).voyage.legs.envelope_use[1] for hours in (400, 410)]
    assert max(uses) <= 0.901


def test_a_plan_keeps_the_reserve_in_a_gale_unless_the_time_presses():
    text = "speed_kn,distance_nm,beaufort\n12,4300,4\n10,900,7"
    planner = Planner(*legs_of(shipmodel.load_ship("medium-bulker"), text))
    easy, late = (planner.plan(hours).voyage.legs.envelope_use for hours in (430, 300))
    assert easy.max() <= 0.901 < late.min()
    pressed = planner.plan(planner.earliest_h + 12).voyage.legs.envelope_use
    assert 0.901 < pressed.max() < 0.99
