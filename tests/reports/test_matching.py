"""Which report a row is, and what a later file does to its other cells."""

import numpy as np
import pandas as pd
import pytest

from shipmodel.reports import cells, history
from shipmodel.saved import upgrade
from tests.noon_reports import noon_reports, read

HOURS, MILES, TOTAL = "Steaming hours", "Distance (nm)", "Total fuel (t)"
ME, AE, BOILER = FUELS = ["ME HFO (mt)", "AE HFO (mt)", "Boiler HFO (mt)"]
DAYS = noon_reports(days=30).drop(columns="Operation").astype({HOURS: float})


def with_figures(frame, day, figures):
    frame = frame.copy()
    frame.loc[day, list(figures)] = list(figures.values())
    return frame


def logbook(*frames):
    return history.merged([read(frame) for frame in frames])[0]


def sums(found):
    return len(found.rows), *found.rows[["fuel_t", "distance_nm", "hours"]].sum().round(6)


def true_sums(frame):
    fuel_t = frame.filter(like="(mt)").sum().sum()
    return len(frame), round(fuel_t, 6), frame[MILES].sum(), frame[HOURS].sum()


def port_call(is_timed):
    """She arrives after noon, and sails on an evening three days later."""
    rows = [
        ("01 12:00", 24, 288, 33.1, 2.5, 0),
        ("02 12:00", 24, 281, 32.4, 2.4, 0),
        ("02 17:00", 5, 52, 5.2, 0.6, 0),
        ("03 12:00", 0, 0, 0, 2.3, 1.0),
        ("04 12:00", 0, 0, 0, 2.9, 1.3),
        ("05 12:00", 0, 0, 0, 2.8, 1.2),
        ("05 18:00", 0, 0, 0, 0.7, 0.3),
        ("06 12:00", 18, 209, 24.6, 1.9, 0),
        ("07 12:00", 24, 284, 33.6, 2.5, 0),
    ]
    frame = pd.DataFrame(rows, columns=["Date", HOURS, MILES, *FUELS])
    return frame.assign(Date="2025-03-" + (frame.Date if is_timed else frame.Date.str[:2]))


@pytest.mark.parametrize("is_timed", [False, True])
def test_a_log_cut_at_any_row_gives_what_one_file_gives_in_any_order(is_timed):
    whole = port_call(is_timed)
    singles = [read(whole[row : row + 1]) for row in whole.index]
    orders = [singles, singles[::-1], singles[::2] + singles[1::2]]
    for row in (2, 3, 6, 7):
        halves = [read(whole[:row]), read(whole[row:])]
        orders += [halves, halves[::-1]]
    for files in orders:
        assert sums(history.merged(files)[0]) == true_sums(whole)


@pytest.mark.parametrize(
    ("day", "old", "new"),
    [
        (8, {}, {HOURS: 0, MILES: 0, ME: 0, AE: 2.8, BOILER: 1.2}),
        (8, {}, {HOURS: 10, MILES: 120}),
        (8, {}, {HOURS: 10, MILES: 120, ME: 14}),
        (8, {HOURS: 8, MILES: 95, ME: 11.2}, {HOURS: 9, MILES: 107, ME: 12.6}),
        (20, {}, {HOURS: 6, MILES: 60, ME: 7}),
        (20, {}, {AE: 3.4, BOILER: 1.9}),
    ],
)
def test_a_corrected_report_counts_once_also_when_it_is_the_last(day, old, new):
    before, after = with_figures(DAYS, day, old) if old else DAYS, with_figures(DAYS, day, new)
    assert sums(logbook(before, after.loc[[day]])) == true_sums(after)
    assert sums(logbook(before.loc[:day], after.loc[[day]])) == true_sums(after.loc[:day])
    assert sums(logbook(after.loc[:day], before.loc[[day]])) == true_sums(before.loc[:day])


PART_DAY = with_figures(DAYS.drop(columns=[AE, BOILER]), 8, {HOURS: 8, MILES: 95, ME: 11.2})
LONGER = with_figures(PART_DAY, 8, {HOURS: 9, MILES: 107, ME: 12.6})


def test_a_file_that_resends_the_neighbours_corrects_its_first_and_last_day():
    for resent in (LONGER[8:], LONGER[:9]):
        found = logbook(PART_DAY, resent)
        assert (sums(found), len(found.doubts)) == (true_sums(LONGER), 0)


def test_where_nothing_tells_both_count_and_the_user_is_told():
    found = logbook(PART_DAY, LONGER[8:9])
    assert len(found.rows) == len(PART_DAY) + 1
    assert "(9 h, 12.6 t) is taken as a second report beside" in found.notices[0]
    assert found.doubts.reason.str.startswith("Taken as a second report").tolist() == [True]


def test_where_nothing_tells_the_upgrade_keeps_what_the_earlier_release_chose():
    first = history.addition(*[history.NO_ENTRIES] * 2, history.dated_cells(read(PART_DAY[:9])))
    entries = history.joined(history.NO_ENTRIES, first.entries)
    new = history.dated_cells(read(LONGER[8:]))
    found = history.addition(entries, history.NO_ENTRIES, new)
    own = upgrade._as_it_was_matched(found, new, history.standing(entries))
    assert sums(history.screened(history.joined(entries, own))) == true_sums(LONGER)


@pytest.mark.parametrize("others_t", [0, 4])
@pytest.mark.parametrize("heading", [TOTAL, "Total HFO (mt)"])
@pytest.mark.parametrize("change_t", [-8, 2])
def test_a_total_follows_the_correction_of_a_consumer(others_t, heading, change_t):
    first = DAYS.assign(**{heading: DAYS[FUELS].sum(axis=1) + others_t})
    later = with_figures(DAYS, 8, {ME: DAYS[ME][8] + change_t})
    for resent in (later, later.loc[[8], ["Date", ME]]):
        assert logbook(first, resent).totals["fuel_t"] == pytest.approx(
            first[heading].sum() + change_t
        )


@pytest.mark.parametrize("factor", [0.1, 0.8, 10])
def test_a_total_that_was_right_stays_when_its_consumer_is_put_right(factor):
    right = DAYS.assign(**{TOTAL: DAYS[FUELS].sum(axis=1)})
    found = logbook(with_figures(right, 8, {ME: DAYS[ME][8] * factor}), DAYS[8:9])
    assert cells.tonnes(found.cells, "total_fuel").sum() == pytest.approx(right[TOTAL].sum())


def test_a_consumer_that_comes_later_was_in_the_total_already():
    first = DAYS.assign(**{TOTAL: DAYS[FUELS].sum(axis=1)}).drop(columns=[AE, BOILER])
    assert sums(logbook(first, DAYS.drop(columns=BOILER))) == true_sums(DAYS)


def test_the_same_amount_under_another_fuel_is_that_fuel_renamed():
    corrected = with_figures(DAYS, 12, {AE: 2.9})
    renamed = corrected[10:].rename(columns={AE: "AE MGO (mt)"})
    found = logbook(DAYS, renamed)
    assert sums(found) == true_sums(corrected)
    assert found.rows["aux_fuel_t:MDF"].sum() == pytest.approx(corrected[AE][10:].sum())
    assert sums(logbook(DAYS, renamed, DAYS)) == true_sums(DAYS)


@pytest.mark.parametrize(("added_t", "doubts"), [(0.3, 0), (2.7, 1)])
def test_another_amount_under_another_fuel_adds(added_t, doubts):
    found = logbook(DAYS, DAYS.loc[[8], ["Date"]].assign(**{"AE MGO (mt)": added_t}))
    assert found.totals["fuel_t"] == pytest.approx(np.sum(DAYS[FUELS].to_numpy()) + added_t)
    assert len(found.doubts) == doubts
