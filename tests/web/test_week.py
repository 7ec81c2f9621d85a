import datetime
import json

import pandas as pd
import pytest

from app import PAGES
from callbacks.actions import run
from shipmodel.errors import InputError
from shipmodel.saved import fleet
from shipmodel.studies.week.lines import Line, ranked
from shipmodel.tasks import logbook, week
from shipmodel.words import usd_in_round_figures
from tests import advised_reports
from tests.components import of_kind, text_of
from tests.noon_reports import SHIP, noon_reports, read

PAGE, FUEL, TODAY = PAGES["week"], "ME HFO (mt)", datetime.date.today()


def reports_until(last_day, seed=1, rise=1.0, risen_days=8):
    reports = noon_reports(seed, days=392)
    reports.loc[reports.index[-risen_days:], FUEL] *= rise
    return reports.assign(Date=pd.date_range(end=last_day, periods=392).strftime("%Y-%m-%d"))


def saved(name, reports, **particulars):
    ship_id = fleet.save_ship(SHIP | {"name": name} | particulars)
    logbook.add_reports(ship_id, read(reports))
    return ship_id


def shown():
    week.work_out_all(week.watched())
    view = PAGE.checked_view({})
    return text_of(PAGE.headline(view)), PAGE.detail(view)


def rows_on(command, day):
    code, out, _ = command("week", "--as-of", day, "--format", "json")
    assert code == 0
    return json.loads(out)


def buttons(detail, action):
    return [each for each in of_kind(detail, "Button") if getattr(each, "data-action") == action]


@pytest.fixture
def cape_outside_the_cii():
    """Her CII would else change its letter on some days of the year, with the date of the test."""
    return {"type": "offshore"}


def test_the_command_ranks_by_money_and_knows_nothing_of_later_reports(command):
    saved("Steady", reports_until("2026-06-30"))
    saved("Little", reports_until("2026-06-30", rise=1.2))
    saved("Much", reports_until("2026-06-30", rise=1.4))
    rows = [row for row in rows_on(command, "2026-07-01") if row["kind"] != "cii"]
    assert [(row["name"], row["kind"], row["since"]) for row in rows] == [
        ("Much", "fuel", "2026-06-23"),
        ("Little", "fuel", "2026-06-23"),
    ]
    assert [*rows[0]] == ["name", "kind", "since", "usd_day", "text"]
    assert rows[0]["usd_day"] == pytest.approx(2 * rows[1]["usd_day"], rel=0.25)
    assert [row for row in rows_on(command, "2026-06-22") if row["kind"] != "cii"] == []
    assert {row["kind"] for row in rows_on(command, "2026-12-01")} == {"overdue"}


def test_reports_are_overdue_after_her_usual_silence(command):
    daily = reports_until("2026-06-30")
    saved("Daily", daily)
    saved("At sea only", daily[daily.RPM > 0])  # she is silent for eight days in port

    def overdue(day):
        return [(r["name"], r["since"]) for r in rows_on(command, day) if r["kind"] == "overdue"]

    assert overdue("2026-07-02") == []
    assert overdue("2026-07-03") == [("Daily", "2026-07-01")]
    assert overdue("2026-07-11") == [("Daily", "2026-07-01"), ("At sea only", "2026-07-09")]


def test_a_month_of_heavy_fuel_changes_the_letter_of_her_cii(command):
    saved("Cape", reports_until("2026-02-10", rise=2.2, risen_days=17))
    (row,) = [row for row in rows_on(command, "2026-02-10") if row["kind"] == "cii"]
    now, before = row["text"].split("heading for ")[1][0], row["text"][-2]
    assert now > before
    assert "2026-01-24" <= row["since"] <= "2026-02-10"


def test_a_doubtful_report_waits_until_it_is_answered(command):
    reports = reports_until("2026-06-30")
    reports.loc[389, FUEL] *= 10
    ship_id = saved("Cape", reports)
    (row,) = [row for row in rows_on(command, "2026-06-30") if row["kind"] == "reports"]
    assert row["since"] == "2026-06-28"
    (report,) = logbook.logbook_of(ship_id).reports().doubts.index
    logbook.change_report(ship_id, report, "delete", {"is_deleted": 1})
    assert "reports" not in [row["kind"] for row in rows_on(command, "2026-06-30")]


def test_a_bad_date_is_named(command):
    code, _, error = command("week", "--as-of", "Monday")
    assert (code, "--as-of" in error, "Monday" in error) == (2, True, True)


def test_with_nothing_to_report_it_says_so_in_one_line(command, cape_outside_the_cii):
    assert "none yet" in shown()[0]
    saved("Cape", reports_until(TODAY), **cape_outside_the_cii)
    sentence, detail = shown()
    assert sentence.endswith("Nothing new needs a look this week.")
    assert not text_of(detail)
    assert command("week")[1] == "Nothing new needs a look this week.\n"


def test_an_acknowledged_step_stays_away_but_a_new_one_comes(cape_outside_the_cii):
    reports = reports_until(TODAY, rise=1.25, risen_days=16)
    reports.loc[reports.index[-5:], FUEL] *= 1.3
    ship_id = saved("<b>Cape</b>", reports.iloc[:-7], **cape_outside_the_cii)
    sentence, detail = shown()
    assert "<b>Cape</b> is losing" in sentence
    assert len(of_kind(detail, "Graph")) == 2  # her fuel, and her overdue reports
    assert run(PAGE, "csv", {}, "week").content.count(b"<b>Cape</b>") == 2
    argument = getattr(buttons(detail, "acknowledge")[0], "data-argument")
    run(PAGE, "acknowledge", {}, argument)
    assert "losing" not in shown()[0]
    run(PAGE, "bring-back", {}, getattr(buttons(shown()[1], "bring-back")[0], "data-argument"))
    assert "losing" in shown()[0]

    run(PAGE, "acknowledge", {}, argument)
    logbook.add_reports(ship_id, read(reports.iloc[-7:-5]))
    assert "losing" not in shown()[0]
    logbook.add_reports(ship_id, read(reports.iloc[-5:]))
    assert "losing" in shown()[0]
    with pytest.raises(InputError, match="changed meanwhile"):
        run(PAGE, "acknowledge", {}, argument)


def test_lines_without_a_sum_follow_those_with_one():
    def line(kind, usd_day=float("nan")):
        return Line("", "", kind, TODAY, TODAY, "", usd_day)

    lines = [line("overdue"), line("cii"), line("fuel", 10), line("advice", 20)]
    assert [each.kind for each in ranked(lines)] == ["advice", "fuel", "cii", "overdue"]


def test_an_acknowledged_line_comes_back_when_it_costs_much_more():
    line = Line("", "", "fuel", TODAY, TODAY, "", 1600)
    assert (line.is_as_seen(TODAY, 1100), line.is_as_seen(TODAY, 1000)) == (True, False)


def advice_lines(command, day):
    return [row for row in rows_on(command, day) if row["kind"] == "advice"]


def test_a_new_card_ends_the_neglect_of_the_old_one(command):
    advised_reports.send(ship_id := advised_reports.save_ship(), "2026-03-01")
    logbook.add_reports(ship_id, read(advised_reports.reports(datetime.date(2026, 3, 2), "M" * 6)))
    advised_reports.send(ship_id, "2026-03-09")
    (row,) = advice_lines(command, "2026-03-08")
    assert row["usd_day"] == pytest.approx(advised_reports.card_usd_day(ship_id, 9)[0], rel=0.5)
    assert advice_lines(command, "2026-03-09") == []


def test_advice_that_is_followed_at_a_loss_is_to_be_withdrawn(command):
    advised_reports.send(ship_id := advised_reports.save_ship(), "2026-03-01")
    first_day, days = datetime.date(2026, 1, 31), "M" * 30 + "F" * 20
    reports = advised_reports.reports(first_day, days, scatter=0.01, more_fuel=0.4)
    logbook.add_reports(ship_id, read(reports))
    (row,) = advice_lines(command, "2026-03-22")
    assert "loses money" in row["text"]
    assert f"lost {usd_in_round_figures(20 * row['usd_day'])}" in row["text"]
