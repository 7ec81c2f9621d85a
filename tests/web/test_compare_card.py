"""Compare's card, its evidence, and the things to confirm."""

import re

import numpy as np
import pytest

from app import PAGES
from callbacks import compare
from layouts.common import widgets
from shipmodel.advice.caveats import Note, Severity
from shipmodel.advice.plant_caveats import PLANT_CAVEATS
from shipmodel.loader import builtin_names
from shipmodel.saved import fleet
from shipmodel.studies.compare.card import card_of
from shipmodel.tasks import logbook
from shipmodel.tasks.answers import ANSWERS
from tests.components import of_kind, text_of
from tests.noon_reports import SHIP, noon_reports, read

pytestmark = pytest.mark.usefixtures("shared_cache")

PAGE = PAGES["compare"]


def card(**raw):
    return card_of(*compare._asked(PAGE.checked_view(raw)))


def cells(**raw):
    table = of_kind(PAGE.headline(PAGE.checked_view(raw)), "Table")[0]
    return [[text_of(cell) for cell in row.children[1:]] for row in of_kind(table, "Tr")]


def numbers(text):
    found = re.findall(r"−?[\d,.]+", text)
    return [float(each.replace(",", "").replace("−", "-")) for each in found]


def charts(**raw):
    graphs = of_kind(PAGE.detail(PAGE.checked_view(raw)), "Graph")
    return {graph.config["toImageButtonOptions"]["filename"]: graph.figure for graph in graphs}


def test_the_card_adds_up_from_a_day_to_a_year():
    head, running, day, year = cells()
    assert head[0] == "Today constant 167 rpm, 63 % pitch"
    assert running[:2] == ["1 engine + shaft generator", "1 engine + 1 genset"]
    today, advised, (*saved, low, high) = map(numbers, day)
    assert np.subtract(today, advised) == pytest.approx(saved, rel=0.01)
    assert low < saved[1] < high
    for daily, yearly in zip(day, year, strict=True):
        assert numbers(yearly)[:2] == pytest.approx(250 * np.array(numbers(daily)[:2]), rel=0.01)


def test_the_year_has_her_own_days_at_sea(tanker):
    service = {"speed_kn": 10, "profile": [[1, 10, 100, 15, 2400]], "port_hours": 6360}
    assert card(ship=fleet.save_ship(tanker.document | {"service": service})).sea_days == 100


def test_no_rpm_pitch_or_number_of_engines_is_given_on_a_guess():
    head, running, *_ = cells(ship="ferry", control="optimal")
    assert not re.search(r"\d", "".join(head))
    assert running[1].startswith("main engines")


def test_either_column_takes_any_mode():
    head, _, day, _ = cells(
        baseline_control="optimal",
        baseline_generation="aux",
        control="constant-revolution",
        generation="pto",
    )
    assert [title.split()[0] for title in head] == ["Baseline", "Chosen", "Saving"]
    assert day[:2] == cells()[2][1::-1]
    assert numbers(day[2])[1] < 0


def test_a_ship_with_one_mode_gets_her_best_speed_and_no_saving_for_fewer_miles():
    head, running, *_ = cells(ship="medium-bulker", earnings_usd_day=5000)
    assert (head[1].split()[:2], head[2]) == (["Best", "speed"], "Change")
    assert re.fullmatch(r"−\d+ % speed", running[2])


def test_the_caveats_of_her_best_speed_are_told():
    notes = card(ship="medium-bulker", earnings_usd_day=3000).notes
    assert next(note for note in notes if note.key == "low-load").sentence.startswith("At ")


@pytest.mark.parametrize("tab", ["fuel", "why", "rpm", "proof"])
def test_the_sliders_keep_the_same_charts(tab):
    views = ({}, {"speed": 0}, {"speed": 12}, {"speed": 15}, {"sea_margin": 300})
    assert len({tuple(charts(tab=tab, **view)) for view in views}) == 1


def test_an_earlier_tab_opens_under_details():
    buttons = of_kind(PAGE.detail(PAGE.checked_view({"tab": "heat"})), "Button")
    pressed = [each.children for each in buttons if getattr(each, "aria-pressed", "") == "true"]
    assert pressed == ["Details", "Waste heat"]


def test_her_range_is_the_one_on_the_card():
    low, high, likely, dot = charts(tab="proof")["range"]["data"]
    at_speed = [trace["y"][trace["x"].index(10)] for trace in (likely, low, high)]
    assert at_speed == pytest.approx([*map(float, card().saved_usd_day)], abs=0.01)
    assert dot["y"] == pytest.approx(at_speed[:1])


def test_her_own_reports_come_first_and_are_called_a_calibration():
    ship_id = fleet.save_ship(SHIP)
    assert "reports" not in charts(ship=ship_id, tab="proof")
    logbook.add_reports(ship_id, read(noon_reports(days=200)))
    name, figure = next(iter(charts(ship=ship_id, tab="proof").items()))
    dots = figure["data"][0]
    assert (name, sum(dots["x"])) == ("reports", pytest.approx(sum(dots["y"]), rel=0.05))
    view = PAGE.checked_view({"ship": ship_id, "tab": "proof"})
    assert "Her reports: calibration" in text_of(PAGE.detail(view))


def test_the_most_money_comes_first_and_a_danger_before_it():
    notes = [
        Note("crew", Severity.CREW, "", "crew"),
        Note("unknown", Severity.MONEY, "", "unknown"),
        Note("little", Severity.MONEY, "", "little", stake=0.01),
        Note("much", Severity.MONEY, "", "much", stake=0.2),
        Note("danger", Severity.DANGER, "", "danger"),
    ]
    order = [*map(text_of, of_kind(widgets.notes(notes), "Li"))]
    assert order == ["danger", "much", "little", "unknown", "crew"]


def test_a_saving_that_depends_on_an_assumption_is_its_stake():
    found = card(ship="tanker-47k", speed=10.5)
    (note,) = [note for note in found.notes if note.key == "fewer-engines"]
    share = 1 - found.other.cost_usd_day / found.today.cost_usd_day
    assert note.stake == pytest.approx(share, abs=0.001)


@pytest.mark.parametrize("ship", builtin_names())
@pytest.mark.parametrize("page", ["compare", "best-mode", "loading"])
def test_each_link_leads_to_a_question_of_this_ship_or_to_her_page(page, ship):
    from_page = PAGES[page].headline(PAGES[page].checked_view({"ship": ship}))
    links = [link.href for link in of_kind(from_page, "A")]
    assert f"prices?ship={ship}" in links
    for name, query in (link.split("?") for link in links):
        view = PAGES[name].checked_view(dict(pair.split("=") for pair in query.split("&")))
        assert view["ship"] == ship
        assert "ask=" not in query or PAGES[name].workbench(view)


def test_every_remedy_names_a_question_that_exists():
    remedies = [caveat.remedy for caveat in PLANT_CAVEATS if isinstance(caveat.remedy, tuple)]
    assert {remedy.question for remedy in remedies} <= {"", *ANSWERS}


def test_a_year_at_the_best_speed_saves_what_the_same_miles_do():
    found = card(ship="large-bulker", speed=13)
    hire_usd = found.comparison.adviser.ledger.prices.earnings_usd_day
    today, best = (
        (column.cost_usd_day + hire_usd) / (24 * column.point.value("speed_kn"))
        for column in (found.today, found.other)
    )
    saved_usd = found.year(found.today)[1] - found.year(found.other)[1]
    assert saved_usd == pytest.approx((today - best) * 24 * 13 * found.sea_days)
    assert saved_usd > 0
