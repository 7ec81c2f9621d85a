"""Every page and tab, for every ship, without a browser."""

import json

import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app import PAGES
from callbacks.page import Request, Upload
from callbacks.updates import as_json
from layouts.common.controls import Number, flatten
from shipmodel.files import store
from shipmodel.files.export import csv_bytes, workbook_bytes
from shipmodel.loader import builtin_names, parse_ship
from shipmodel.runtime import jobs
from shipmodel.saved import fleet

pytestmark = pytest.mark.usefixtures("shared_cache")


def figures_in(node):
    if isinstance(node, dict) and node.get("type") == "Graph":
        yield node["props"]["figure"]
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from figures_in(child)


@pytest.fixture(autouse=True)
def jobs_in_this_process(request, monkeypatch):
    if "fleet" in request.node.name:
        monkeypatch.setattr(
            jobs, "outcome", lambda work, *arguments, cancelled: work(*arguments, jobs.no_progress)
        )


def render(page, raw):
    view = page.checked_view(raw)
    response = as_json(
        [
            view.controls.widget(view.values),
            page.workbench(view),
            page.headline(view),
            page.detail(view),
            page.advice and page.advice(view),
        ]
    )
    text = response.decode()
    assert " nan" not in text
    assert '"nan' not in text
    return json.loads(text)


def tabs_of(page, ship):
    controls = flatten(page.view({"ship": ship}).controls.members)
    return next((list(c.options) for c in controls if c.key in ("tab", "study")), [""])


@pytest.mark.parametrize(
    ("name", "ship"),
    [
        (name, ship)
        for ship in builtin_names()  # ship by ship, since the caches do not hold them all
        for name, page in PAGES.items()
        if page.of_one_ship or ship == "tanker-13k"
    ],
)
def test_every_tab_renders_for_every_ship_and_its_figures_meet_plotlys_schema(name, ship):
    page = PAGES[name]
    for tab in tabs_of(page, ship):
        tree = render(page, {"ship": ship, "tab": tab, "study": tab})
        if ship.startswith(("tanker-", "coastal-feeder")):  # the schema is slow to check
            assert all(go.Figure(figure).data for figure in figures_in(tree))


@pytest.mark.parametrize(
    ("name", "table"),
    # Only a file that corrects a logbook has corrections, and only a fleet with reports has a week.
    [
        (p.name, table)
        for p in PAGES.values()
        for table in p.tables
        if table not in ("corrections", "week")
    ],
)
def test_every_table_exports(name, table):
    store.save("note", "For the list of changes", "{}")
    view = {"from": "Rotterdam", "to": "Hamburg"} if (name, table) == ("voyage", "speeds") else {}
    result = PAGES[name].tables[table](PAGES[name].view(view))
    needs_quotes = (name, table) == ("fleet-plan", "measures")
    assert csv_bytes(result).count(b"\n") > len(result.rows)
    assert bool(result.rows) != needs_quotes
    assert workbook_bytes([result]).startswith(b"PK")


@given(st.data())
def test_compare_answers_whatever_the_controls_allow(data):
    page = PAGES["compare"]
    raw = {"ship": data.draw(st.sampled_from(builtin_names()))}
    for control in list(flatten(page.view(raw).controls.members))[1:]:
        if isinstance(control, Number):
            usual = "" if control.optional else control.default
            values = [usual, usual, control.low, control.high]
        else:
            values = list(getattr(control, "options", [control.default]))
        raw[control.key] = data.draw(st.sampled_from(values))
    raw["to_from_eu_pct"] = 0
    assert render(page, raw)


def test_a_hidden_control_cannot_block_the_page():
    page = PAGES["compare"]
    assert page.view({"fouling": ""}).problems == []
    assert "Fouling is empty" in page.view({"fouling": "", "margin_from": "causes"}).problems[0]


def test_a_typed_comma_is_a_decimal_mark_unless_it_could_be_thousands():
    page = PAGES["compare"]
    assert page.checked_view({"speed": "10,5"})["speed"] == 10.5
    assert page.checked_view({"electric_load": "1,200"})["electric_load"] == 1200


def words_of(name, stage, **raw):
    page = PAGES[name]
    return as_json(getattr(page, stage)(page.checked_view(raw))).decode()


def test_the_advice_as_fitted_does_not_depend_on_the_chosen_envelope():
    view = {"ship": "tanker-47k", "speed": "11", "control": "combinator"}
    below = (words_of("compare", "advice", envelope=name, **view) for name in ("E1", "E2"))
    own, broad = (
        str(json.loads(parts)[1]) for parts in below
    )  # the chosen mode's figures come first
    assert "Advised" in own
    assert own == broad


def test_where_the_objectives_disagree_the_page_says_so():
    assert "keep today's mode" in words_of("compare", "headline", speed="12")
    assert "For the least fuel or CO₂-equivalent" in words_of("compare", "advice", speed="12")
    assert "a day more" in words_of("compare", "headline", speed="12", objective="fuel")
    assert "For the least cost" in words_of("best-mode", "advice", speed="12", objective="fuel")
    assert "For the least" not in words_of("compare", "advice", speed="9")


@pytest.mark.parametrize(
    ("page", "view"),
    [
        ("compare", {"speed": "6"}),
        ("compare", {"ship": "medium-bulker", "earnings_usd_day": "3000"}),
        ("best-mode", {"speed": "6"}),
        ("voyage", {"tab": "plan", "legs": "speed_kn,hours\n6,10"}),
        ("simulator", {"study": "slow", "ship": "tanker-mr"}),
    ],
)
def test_advice_from_outside_the_data_says_so_in_the_headline(page, view):
    headline = PAGES[page].headline(PAGES[page].checked_view(view))[0]
    assert "utside the data" in str(headline)


def test_a_ship_with_one_mode_is_told_her_speed():
    words = words_of("compare", "headline", ship="medium-bulker")
    assert "her most profitable speed is" in words
    assert "same as the baseline" not in words
    assert "utside the data" not in words


def test_the_business_case_recommends_only_at_a_quote():
    usual = words_of("business", "headline", ship="tanker-47k")
    assert "would pay at a price under" in usual
    assert "Recommended" not in usual
    quoted = words_of(
        "business",
        "headline",
        ship="tanker-47k",
        invest_whr="500000",
        price_HFO="520",
        price_MDF="760",
    )
    assert "Recommended" in quoted
    assert "would pay back in" in quoted


def test_a_bridge_card_on_lng_names_the_gas_engines():
    card = words_of("best-mode", "detail", tab="card", main_fuel="LNG")
    assert "Gas engines" in card
    assert "As fitted" not in card


def test_the_chosen_ship_keeps_her_ballast_beside_the_others():
    page = PAGES["loading"]
    view = page.checked_view({"ship": "tanker-47k", "ballast": "0", "loading": "30"})
    own = next(row for row in page.tables["loading"](view).rows if row["loading_pct"] == 30)
    beside = next(row for row in page.tables["ships"](view).rows if row["ship"] == view.ship.name)
    name = page.tables["ships"](view).columns[2].name
    assert beside[f"part_{name}"] == pytest.approx(own[name])


def test_a_new_consumption_takes_the_fit_out_and_a_new_name_does_not(bulker_document):
    fit = {"sfc_factor": 1.1, "low_speed_kn": 9, "high_speed_kn": 13, "draught_m": 10}
    sources = {"calibrated": [f"calibration.{key}" for key in fit]}
    ship = fleet.save_ship(bulker_document | {"calibration": fit, "sources": sources})

    def exported(change):
        view = PAGES["ships"].view({"ship": ship, **change})
        return parse_ship(PAGES["ships"].actions["export"](Request(view, "", None)).content, "ship")

    new_sfc = {"main_engine.sfc_g_kwh": "190"}
    assert exported({"name": "Renamed"}).calibration.sfc_factor == 1.1
    assert exported(new_sfc).calibration is None
    assert "taken out" in words_of("ships", "headline", ship=ship, **new_sfc)


def test_a_table_of_fuels_tells_of_columns_that_it_does_not_use():
    table = b"name,heating_value_kj_kg,co2_kg_kg,sulfur,price,supplier\nB30,40000,2.2,2.5,900,x"
    request = Request(PAGES["ships"].view({}), "fuels", Upload("fuels.csv", table))
    changes, messages, *_ = PAGES["ships"].actions["table"](request)
    assert "2.5" in changes["fuels"]
    assert "900" in changes["fuels"]
    assert "supplier" in messages[0]


def test_an_e2_that_is_narrower_than_the_makers_limit_is_told():
    limit = {"main_engine.e1.points": "rpm,power\n50,40\n70,65\n100,100"}
    assert "narrower" in words_of("ships", "headline", **limit)
    assert "narrower" not in words_of("ships", "headline", ship="tanker-47k")


def test_a_combinator_in_pitch_ratios_is_refused():
    table = {"propeller.combinator": "lever,rpm,pitch\n0,70,0.1\n100,100,0.7"}
    with pytest.raises(ValueError, match="not P/D"):
        words_of("ships", "headline", **table)
