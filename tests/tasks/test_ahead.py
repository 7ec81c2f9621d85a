"""What the watcher works out before anybody asks."""

import pytest

from app import PAGES
from shipmodel.runtime import jobs, kept
from shipmodel.saved import fleet as saved_fleet
from shipmodel.saved import prices
from shipmodel.tasks import fleet, logbook, watcher, week
from tests.components import text_of
from tests.noon_reports import SHIP, noon_reports, read


@pytest.fixture
def cape():
    reports = noon_reports(days=120)
    reports.loc[reports.index[-10:], "ME HFO (mt)"] *= 1.4
    ship_id = saved_fleet.save_ship(SHIP | {"name": "Cape"})
    logbook.add_reports(ship_id, read(reports))
    return ship_id


def rounds_until_idle(work):
    return next(done for done in range(20) if not any(step() for step in work))


def test_fleet_and_this_week_open_without_a_job_and_search_once_for_a_step(cape, monkeypatch):
    entries = {"price_VLSFO": 610, "allowance_eur_t": 82.5, "penalty": "flat", "within_eu_pct": 5}
    prices.save(cape, entries, {prices.COMPANY: 0, cape: 0})
    searches, search = [], fleet.step_in_reports
    monkeypatch.setattr(fleet, "step_in_reports", lambda *args: searches.append(1) or search(*args))
    rounds_until_idle(watcher.steps())
    monkeypatch.setattr(jobs, "outcome", lambda *args, **options: pytest.fail("a job was needed"))
    for name in ("fleet", "week"):
        view = PAGES[name].checked_view({})
        assert "Cape" in text_of([PAGES[name].headline(view), PAGES[name].detail(view)])
    (line,) = fleet.kept_lines(week.watched())
    assert line.step.pct == pytest.approx(40, abs=10)
    assert searches == [1]


def test_the_watcher_comes_to_rest_where_nothing_can_be_kept(cape, monkeypatch):
    monkeypatch.setattr(kept, "put", lambda *args: None)
    assert rounds_until_idle(watcher.steps()) <= 4


def test_ships_that_met_a_passing_fault_are_tried_again(cape, monkeypatch):
    def fail(*args):
        raise OSError("the disk is busy")

    work = watcher.steps()
    with monkeypatch.context() as faulty:
        faulty.setattr(week, "worked_out", fail)
        with pytest.raises(OSError, match="the disk is busy"):
            rounds_until_idle(work)
    rounds_until_idle(work)
    ((_, is_current),) = week.last_news(week.watched())
    assert is_current
