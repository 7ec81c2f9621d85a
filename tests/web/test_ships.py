"""A ship like the visitor's, a new ship, and the examples beside the user's own."""

import csv
import datetime
from importlib.resources import files

import numpy as np
import pytest

from app import PAGES
from callbacks.page import Request
from callbacks.performance import _review_example
from shipmodel.loader import builtin_ship
from shipmodel.runtime import jobs
from shipmodel.saved import fleet
from shipmodel.ships.editing import leaves
from shipmodel.ships.parameters import parameters, parameters_in_use
from shipmodel.tasks import example_fleet
from shipmodel.typical import KINDS, Entries, typical_ship
from tests.web.test_pages import render, tabs_of

RO_RO = "like-ro-ro-cargo-10000-20"
SHIPS = PAGES["ships"]
NEW = {
    "name": "Nova",
    "type": "tanker",
    "deadweight_t": 17000,
    "hull.length_pp_m": 136,
    "hull.beam_m": 23,
    "hull.draught_m": 8.9,
    "main_engine.power_kw": 6000,
}


def act(action, raw):
    return SHIPS.actions[action](Request(SHIPS.view(raw), "", None))


def entered(ship):
    return {each.path for each in parameters(ship) if each.origin == "entered"}


def test_typical_ships_are_as_near_to_real_classes_as_the_docs_say():
    types = {"Bulk carrier": "bulk-carrier", "Container": "container-ship", "Tanker": "tanker"}
    types["Ro-ro"] = "ro-ro-cargo"
    text = (files("shipmodel.validate") / "mrv_classes.csv").read_text()
    errors_pct = []
    for row in csv.DictReader(text.splitlines()):
        if row["Type"] in types:
            ship = typical_ship(
                Entries(types[row["Type"]], int(row["DWT"]), float(row["Service speed"]))
            )
            hull = ship.hull
            ours = [hull.length_pp_m, hull.beam_m, hull.laden_draught_m, ship.installed_power_kw]
            real = [float(row[name]) for name in ("LBP", "Breadth", "Draft", "MCR")]
            errors_pct.append(100 * abs(np.divide(ours, real) - 1))
    assert np.median(errors_pct, axis=0) == pytest.approx([2, 2, 2, 10], abs=0.6)
    assert np.max(errors_pct, axis=0) == pytest.approx([11, 15, 15, 43], abs=0.6)


@pytest.mark.parametrize("ship_type", KINDS)
def test_every_size_gives_a_ship_and_only_the_three_entries_count_as_entered(ship_type):
    kind = KINDS[ship_type]
    for deadweight_t in np.geomspace(*kind.deadweights_t, 12).round():
        ship = typical_ship(Entries(ship_type, int(deadweight_t), kind.speeds_kn[0] + 1))
        assert entered(ship) == {"name", "type", "deadweight_t", "service_speed_kn"}


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if page.of_one_ship])
def test_every_page_takes_a_typical_ship_in_a_demo(name, monkeypatch, data_folder):
    monkeypatch.setenv("SHIPMODEL_DEMO", "1")
    monkeypatch.setattr(
        jobs, "outcome", lambda work, *given, cancelled: work(*given, jobs.no_progress)
    )
    for tab in tabs_of(PAGES[name], RO_RO):
        render(PAGES[name], {"ship": RO_RO, "tab": tab, "study": tab})
    assert not data_folder.exists()


@pytest.mark.parametrize(
    ("ship_id", "words"),
    [
        ("like-tanker-500-12", "deadweight of 2,000"),
        ("like-tanker-3000-17", "service speed of 10 to"),
        ("like-yacht-3000-12", "Ship type"),
        ("like-tanker", "Ship must be"),
    ],
)
def test_an_address_that_names_no_such_ship_says_why(ship_id, words):
    (problem,) = SHIPS.view({"ship": ship_id}).problems
    assert words in problem


def test_a_saved_copy_of_a_typical_ship_keeps_her_marks():
    saved = fleet.ship_by_id(act("copy", {"ship": RO_RO, "hull.beam_m": 26}).view["ship"])
    assert entered(saved) == {"name", "type", "deadweight_t", "service_speed_kn", "hull.beam_m"}


@pytest.mark.parametrize("more", [{}, {"gensets.count": 2, "propeller.pitch": "controllable"}])
def test_nothing_but_what_was_typed_is_saved_as_entered(more):
    saved = fleet.ship_by_id(act("save", {"ship": "new", **NEW, **more}).view["ship"])
    assert entered(saved) == {*NEW, *more}
    assert saved.baseline.main_fuel == "VLSFO"


def test_a_ship_that_becomes_diesel_electric_loses_her_main_engine():
    form = {"ship": "tanker-13k", "plant_kind": "diesel-electric", "motor.power_kw": 3500}
    saved = fleet.ship_by_id(act("copy", form | {"gensets.power_kw": 1800}).view["ship"])
    assert not [path for path in leaves(saved.document) if path.startswith("main_engine")]


def test_values_in_use_leave_out_what_she_does_not_have():
    paths = {each.path for each in parameters_in_use(builtin_ship("medium-bulker"))}
    assert {"motor.fitted", "main_engine.power_kw"} <= paths
    assert paths.isdisjoint({"motor.power_kw", "propeller.max_pitch_pct", "gensets.pilot_fuel_pct"})


def test_her_own_ship_comes_first_and_a_link_to_an_example_still_opens_it(bulker_document):
    assert SHIPS.view({})["ship"] == "tanker-13k"
    own = fleet.save_ship(bulker_document)
    assert SHIPS.view({})["ship"] == next(iter(fleet.ship_titles())) == own
    assert PAGES["compare"].checked_view({"control": "combinator"})["ship"] == "tanker-13k"
    assert fleet.ship_titles()["ferry"] == "Example: Ferry"
    view = SHIPS.checked_view({"ship": "tanker-13k"})
    assert (
        view["ship"] == "tanker-13k" != view.controls.members[0].default
    )  # so the address keeps it


def test_the_example_fleet_has_the_hull_that_performance_shows(monkeypatch):
    monkeypatch.setattr(example_fleet, "_WITH_REPORTS", ("medium-bulker",))
    today = datetime.date.today()
    example_fleet.keep_hulls(example_fleet.fit_hulls(today, jobs.no_progress), today)
    shown = _review_example(builtin_ship("medium-bulker"), today).performance.ship.hull_excess
    assert example_fleet.kept_hulls(today) == {"medium-bulker": shown}
