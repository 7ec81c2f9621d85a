import datetime
from functools import cache

import numpy as np
import pandas as pd
import pytest

from layouts.performance.page import headline
from shipmodel import load_ship
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import prices_for
from shipmodel.loader import ship_from_document
from shipmodel.studies.logs.events import Event
from shipmodel.studies.logs.fuel_step import Cause, step_in_reports
from shipmodel.studies.logs.generate import generated_log
from shipmodel.studies.performance.assess import assess, fitted_document
from shipmodel.studies.performance.cleaning import hull_cost
from tests import advised_reports
from tests.components import text_of
from tests.noon_reports import SHIP, noon_reports, read

CAPE, FUEL, DAYS = ship_from_document(SHIP), "ME HFO (mt)", 392  # ends with 17 days at sea
START = datetime.date(2026, 1, 1)
GENERATED_FUEL = "ME HFO consumption (t)"


def scaled(reports, column, factor, first, last=None):
    reports = reports.astype({column: float})
    reports.loc[reports.index[first:last], column] *= factor
    return reports


def step_of(reports, ship=CAPE, events=()):
    return step_in_reports(ship, read(reports), events)


@cache
def steady(seed=1):
    return noon_reports(seed, days=DAYS)


def test_a_rise_of_15_per_cent_shows_within_six_reports_in_nine_cases_of_ten():
    found = [step_of(scaled(steady(seed), FUEL, 1.15, -6)) for seed in range(40)]
    flagged = [step for step in found if step and step.pct > 0]
    assert len(flagged) >= 36
    assert np.mean([step.low_pct < 15 < step.high_pct for step in flagged]) > 0.65
    first_day = datetime.date.fromisoformat(steady().Date.iloc[-6])
    assert np.mean([step.since == first_day for step in flagged]) > 0.75
    assert np.mean([step.cause == Cause.HULL for step in flagged]) < 0.1


def test_an_unchanged_ship_is_seldom_flagged():
    """A flag may stand for weeks, so on any one day a few ships in a hundred have one."""
    assert sum(bool(step_of(steady(seed))) for seed in range(40)) <= 4


@pytest.mark.parametrize("odd_days", [[-1], [-2, -1], [-5], [-9, -8]])
def test_one_or_two_odd_reports_are_no_step(odd_days):
    reports = steady().copy()
    reports.loc[reports.index[odd_days], FUEL] *= 1.5
    assert step_of(reports) is None


def test_a_rise_that_has_ended_is_no_longer_told():
    assert step_of(scaled(steady(), FUEL, 1.25, -16, -7)) is None


def test_an_old_rise_is_no_news():
    assert step_of(scaled(steady(), FUEL, 1.25, -35))
    assert step_of(scaled(steady(), FUEL, 1.25, -85)) is None


def test_a_second_rise_has_its_own_date_and_adds_to_the_first():
    step = step_of(scaled(scaled(steady(), FUEL, 1.25, -38), FUEL, 1.25, -7))
    assert step.since.isoformat() == steady().Date.iloc[-7]
    assert step.low_pct < 100 * (1.25**2 - 1) < step.high_pct


def test_lost_speed_at_her_usual_fuel_looks_like_the_hull():
    found = [step_of(scaled(steady(seed), "Distance (nm)", 0.8, -17)) for seed in range(8)]
    assert {(step.cause, step.at_equal) for step in found} == {(Cause.HULL, "speed")}
    # She is not fitted, and her estimated curve is flatter than the generator's.
    assert np.mean([step.pct for step in found]) == pytest.approx(100 * (0.8**-2.9 - 1), rel=0.25)


def test_more_fuel_at_her_usual_speed_and_rpm_is_not_the_hull():
    assert step_of(scaled(steady(), FUEL, 1.3, -40)).cause == Cause.ENGINE


def test_a_fall_at_equal_rpm_looks_like_reporting_and_saves_nothing():
    step = step_of(fallen := scaled(steady(), FUEL, 0.75, -10))
    assert step.cause == Cause.REPORTING
    assert np.isnan(step.usd_day(Ledger(CAPE, prices_for(CAPE, {}))).likely)
    assert step_of(fallen, events=[Event(fallen.Date.iloc[-10], "retrofit")]) is None


def test_fuel_that_is_booked_under_another_consumer_costs_nothing():
    reports = steady().assign(**{"AE HFO (mt)": 9.0})
    reports.loc[reports.index[-9:], [FUEL, "AE HFO (mt)"]] += [8, -8]
    step = step_of(reports)
    assert (step.cause, step.iso_t_day) == (Cause.REPORTING, 0)


def test_its_cost_is_the_added_tonnes_at_her_price():
    reports = scaled(steady(), FUEL, 1.2, -10)
    step = step_of(reports)
    prices = prices_for(CAPE, {"price_VLSFO": 600, "within_eu_pct": 0, "to_from_eu_pct": 0})
    added_t = reports[FUEL].iloc[-10:].mean() * step.pct / (100 + step.pct)
    assert step.usd_day(Ledger(CAPE, prices)).likely == pytest.approx(600 * added_t, rel=1e-3)


def test_a_diesel_electric_ship_is_followed_by_her_gensets():
    ship = load_ship("diesel-electric")
    reports = generated_log(ship, 300, seed=2, truth=ship).drop(columns=GENERATED_FUEL)
    assert step_of(reports, ship) is None
    step = step_of(scaled(reports, "AE MGO consumption (t)", 1.15, -7), ship)
    assert step.low_pct < 15 < step.high_pct


def page_on(ship, reports):
    found = assess(ship, ship.baseline_mode, read(reports))
    ledger = Ledger(found.ship, prices_for(found.ship, {}))
    return found, ledger, text_of(headline(found, ledger, "", [], 0)[0])


def test_her_page_tells_eight_bad_days_as_one_step_and_advises_no_cleaning():
    reports = scaled(steady(), FUEL, 1.3, -8)
    found, ledger, sentence = page_on(CAPE, reports)
    assert f"Since {reports.Date.iloc[-8]} she burns {found.step.pct:.0f} % more" in sentence
    assert found.step.low_pct < 30 < found.step.high_pct
    assert not found.doubts.index.isin(read(reports).rows.index[-8:]).any()
    assert hull_cost(ledger).advice.startswith("Check engine")


def test_a_mode_trial_is_no_step_and_hides_none(tanker):
    other = tanker.changed("baseline", control="combinator", generation="aux")
    usual, tried = (generated_log(ship, 400, seed=3, truth=ship) for ship in (tanker, other))
    on_trial = pd.Series(usual.index.isin(range(280, 330)) & (usual.index // 4 % 2 == 0))
    reports = usual.mask(on_trial, tried, axis=0)
    reports["Propeller mode"] = np.where(on_trial, "combinator", "constant rpm")
    assert step_of(reports.iloc[:328], tanker) is None
    found, _, sentence = page_on(tanker, scaled(reports, GENERATED_FUEL, 1.128, -50))
    assert found.step.pct == pytest.approx(12.8, abs=2)
    assert "check the engine" in sentence


def in_a_gale(reports):
    reports = scaled(reports, "Distance (nm)", 0.8, -6)
    reports.loc[reports.index[-6:], "Wind (Bft)"] = 7
    return reports


def test_a_gale_is_not_put_down_to_the_hull():
    found = [step_of(in_a_gale(steady(seed))) for seed in range(5)]
    assert Cause.HULL not in [step.cause for step in found if step]
    blind = in_a_gale(steady()).drop(columns=["Wind (Bft)", "RPM"])
    assert step_of(blind).cause_in_words.startswith("It may be weather")


def test_a_docking_does_not_hide_a_rise():
    risen = scaled(steady(), FUEL, 1.25, -17)
    assert step_of(risen, events=[Event(risen.Date.iloc[-18], "docking")]).pct > 15


def test_a_mode_that_her_reports_hide_is_named_and_not_priced(tanker):
    reports = advised_reports.reports(START, "F" * 50 + "M" * 8, shows=(), scatter=0.02)
    step = step_of(reports, tanker)
    assert step.cause == Cause.NO_MODE
    assert np.isnan(step.usd_day(Ledger(tanker, prices_for(tanker, {}))).likely)


@pytest.mark.parametrize("shows", [("AE MGO (mt)",), ("AE MGO (mt)", "RPM")])
def test_a_saving_is_learnt_only_of_a_mode_that_her_reports_show(tanker, shows):
    reports = advised_reports.reports(START, "M" * 60 + "F" * 12, shows=shows, scatter=0.02)
    service = fitted_document(tanker, read(reports))["service"]
    assert ("verified" in service) == ("RPM" in shows)
