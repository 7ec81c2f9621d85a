import json
import re

import pandas as pd
import pytest

import shipmodel
from shipmodel.cli.main import main
from shipmodel.files.legs import legs_text, read_legs
from shipmodel.operation.legs import LegDefaults, completed
from shipmodel.operation.schedule import UNDATED, schedule_of
from shipmodel.studies.voyage.orders import changeovers, orders_table
from shipmodel.studies.voyage.planner import Planner
from shipmodel.studies.voyage.sailing import sail
from tests.years import keys

SHIP = shipmodel.load_ship("medium-bulker")
JUNE = schedule_of("2027-06-01T00:00", "UTC", "", "", None)
HEAD = "leg,speed_kn,distance_nm,from_lat,from_lon,to_lat,to_lon,eca,outline_part\n"
CHANNEL = f"{HEAD}In,10,160,49.5,-8,49.5,-4,,\nOn,10,50,,,50,-3,,"  # the limit is at 5° W


def dated(text, schedule=JUNE):
    legs = read_legs(text.encode(), "legs", SHIP).frame
    return LegDefaults(SHIP, SHIP.baseline_mode).dated(legs, schedule), legs


def sailed(text, schedule=JUNE):
    defaults, legs = dated(text, schedule)
    return sail(defaults, completed(defaults, legs))


def test_the_fuels_are_those_of_the_same_legs_marked_by_hand():
    marked = sailed("speed_kn,distance_nm,eca\n10,120,\n10,40,yes\n10,50,yes")
    voyage = sailed(CHANNEL, UNDATED)
    assert voyage.totals["fuel_by_type_t"] == pytest.approx(marked.totals["fuel_by_type_t"])
    assert "approximate-control-area" in keys(voyage.notes)


def test_a_no_is_kept_also_when_saved():
    text = legs_text(dated(f"{HEAD}A,10,60,54,3,55,3,no,\nB,10,60,,,56,3,,")[1])
    assert sailed(text).legs.main_fuel.tolist() == ["VLSFO", "MGO"]


def test_with_an_arrival_alone_the_departure_is_counted_back():
    arriving = schedule_of("", "UTC", "2027-03-01T02:00", "", None)
    legs = sailed(f"{HEAD}A,10,120,64,5,66,5,,", arriving).legs
    assert legs.distance_nm[legs.eca].tolist() == pytest.approx([2 * 10])


@pytest.mark.parametrize("command", ["voyage", "plan"])
def test_rotterdam_to_gothenburg_burns_no_heavy_fuel(command, tmp_path, capsys):
    (route := tmp_path / "route.csv").write_text("lat,lon\n52,4\n57,7.8\n57.9,10.7\n57.7,11.8")
    main([command, "medium-bulker", str(route), "--speed", "12", "--format", "json"])
    answer = json.loads(capsys.readouterr().out)
    assert list(answer["fuel_by_type_t"]) == ["MGO"]
    assert [leg["eca"] for leg in answer["legs"]] == [True] * 3


def test_the_orders_do_not_tell_where_a_leg_was_cut():
    planned = Planner(*dated(CHANNEL)).plan(21).voyage
    exported = pd.DataFrame(planned.table().records()).to_csv(index=False)
    for voyage in (planned, sailed(exported)):
        rows = orders_table(voyage, JUNE).rows
        assert [(row["number"], row["leg"], row.get("distance_nm")) for row in rows] == [
            (1, "In", pytest.approx(160)),
            (1, "Outside the ECA", None),
            (1, "Inside the ECA", None),
            (2, "On", 50),
        ]
        assert ["eta_utc" in row for row in rows] == [True, False, False, True]
        assert sum(row.get("fuel_t", 0) for row in rows) == pytest.approx(voyage.totals["fuel_t"])
        (told,) = changeovers(voyage, JUNE)
        assert told.startswith("On no. 1 she enters an ECA")
        assert re.findall(r"\d+", told) == ["1"]


def test_a_waypoint_on_the_outline_is_no_place_for_a_changeover():
    (told,) = changeovers(sailed(f"{HEAD}A,10,120,49.5,-8,49.5,-5,,\nB,10,40,,,49.5,-4,,"), JUNE)
    assert told.startswith("On no. 1 or 2 she enters")


def test_a_passage_in_parts_is_one_leg_of_the_orders():
    parts = [(10, 80, -10, -8), (12, 160, -8, -4), (12, 40, -4, -3)]
    rows = [
        f'"To Poole, {n} of 3",{kn},{nm},49.5,{start},49.5,{end},,{n}'
        for n, (kn, nm, start, end) in enumerate(parts, 1)
    ]
    whole, outside, inside = orders_table(sailed(HEAD + "\n".join(rows)), JUNE).rows
    assert (whole["leg"], whole["distance_nm"]) == ("To Poole", pytest.approx(280))
    assert outside["speed_kn"] == pytest.approx((80 + 120) / (80 / 10 + 120 / 12))
    assert (outside["fuels"], inside["fuels"]) == ("VLSFO", "MGO")


def test_biscay_is_warned_of_once_its_area_is_in_force():
    text, later = f"{HEAD}A,10,220,44,-9,47,-6,,", schedule_of("2028-09-01", "UTC", "", "", None)
    both = {"no-control-area", "control-area-without-outline"}
    assert keys(sailed(text).notes) & both == {"no-control-area"}
    assert keys(sailed(text, later).notes) & both == {"control-area-without-outline"}
