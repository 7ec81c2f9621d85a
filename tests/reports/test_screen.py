import datetime

import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from shipmodel.loader import ship_from_document
from shipmodel.reports.doubts import Fault, has_fault
from shipmodel.studies.performance.assess import fitted_document
from shipmodel.studies.performance.years import year_totals
from tests import advised_reports
from tests.noon_reports import SHIP, noon_reports, read

REPORTS = noon_reports(days=150)
ME, AE, BOILER = FUELS = ["ME HFO (mt)", "AE HFO (mt)", "Boiler HFO (mt)"]
CELLS = dict(zip(FUELS, ["main_fuel_t:HFO", "aux_fuel_t:HFO", "boiler_fuel_t:HFO"], strict=True))
CLEAN = read(REPORTS)


def changed(frame, day, column, factor):
    frame = frame.astype({column: float})
    frame.loc[day, column] *= factor
    return frame


@pytest.mark.parametrize("seed", range(4))
def test_sound_reports_raise_no_doubt(seed):
    frame = noon_reports(seed)
    found = read(frame)
    assert found.doubts.empty
    assert found.totals["fuel_t"] == pytest.approx(frame[FUELS].sum().sum())


def with_figures(frame, day, **figures):
    frame = frame.astype(dict.fromkeys(set(figures) & set(frame), float))
    frame.loc[day, list(figures)] = list(figures.values())
    return frame


def fuel_t(frame):
    return pytest.approx(frame.filter(regex="^(ME|AE|Boiler) ").sum().sum())


@settings(max_examples=40, phases=[Phase.generate])
@given(
    st.integers(0, 149),
    st.sampled_from(FUELS),
    st.sampled_from([0.1, 10, 100]),
    st.sampled_from(["none", "added up", "right"]),
)
def test_a_slipped_decimal_is_caught_in_any_fuel_column(day, column, factor, total):
    frame = changed(REPORTS, day, column, factor)
    if total != "none":
        frame["Total HFO (mt)"] = (REPORTS if total == "right" else frame)[FUELS].sum(axis=1)
    found = read(frame)
    assert found.doubts.cell.tolist() == [CELLS[column]] * bool(REPORTS[column][day])
    # Low figures of gensets and boiler can be true, and so can a boiler at ten times its usual.
    can_be_true = (column != ME and factor < 1) or (column, factor) == (BOILER, 10)
    is_mended = total == "right" or not can_be_true
    assert found.totals["fuel_t"] == fuel_t(REPORTS if is_mended else frame)
    assert year_totals(found.rows)[0].reported_t == pytest.approx(found.totals["fuel_t"])
    offered = found.doubts.counted if is_mended else found.doubts.suggested
    assert offered.tolist() in ([], [pytest.approx(REPORTS[column][day])])


TWO_FUELS = REPORTS.assign(**{"ME MGO (mt)": 0.2 * (REPORTS[ME] > 0), "AE MGO (mt)": 0.3})
SHORT_RUN = {"Steaming hours": 3, "Distance (nm)": 14, ME: 2.6}


@pytest.mark.parametrize(
    ("sound", "days", "column", "factor"),
    [
        (REPORTS, [3, 4], AE, 10),
        (REPORTS, [3, 4], ME, 10),
        (REPORTS, [3, 28, 53, 78, 103, 128], AE, 10),
        (with_figures(REPORTS, 8, **{BOILER: 1.5}), [8], BOILER, 100),
        (with_figures(REPORTS, 20, **{ME: 0.9}), [20], ME, 100),
        (with_figures(REPORTS, 8, **SHORT_RUN), [8], ME, 10),
        (with_figures(TWO_FUELS, 8, **{"Wind (Bft)": 4}), [8], "ME MGO (mt)", 100),
        (TWO_FUELS, [8], "AE MGO (mt)", 100),
        (with_figures(TWO_FUELS, 8, **{ME: 20, "ME MGO (mt)": 14}), [8], "ME MGO (mt)", 10),
    ],
)
def test_a_slip_that_cannot_be_true_is_put_right_wherever_it_stands(sound, days, column, factor):
    found = read(changed(sound, days, column, factor))
    assert found.totals["fuel_t"] == fuel_t(sound)
    assert found.doubts.counted.tolist() == pytest.approx(sound[column][days].tolist())
    assert read(sound).doubts.empty


@pytest.mark.parametrize(
    ("day", "figures", "suggested"),
    [
        (8, {"Distance (nm)": 28, "Wind (Bft)": 10}, 280),
        (8, {"Distance (nm)": 28, "Wind (Bft)": None}, 280),
        (8, {AE: 0.3}, 3),
        (20, {BOILER: 14}, 1.4),
        (8, {"AE MGO (mt)": 3}, 0.3),
    ],
)
def test_what_is_only_unusual_is_doubtful_and_counts_as_reported(day, figures, suggested):
    frame = with_figures(TWO_FUELS if "AE MGO (mt)" in figures else REPORTS, day, **figures)
    found = read(frame)
    assert found.totals["fuel_t"] == fuel_t(frame)
    assert found.totals["distance_nm"] == frame["Distance (nm)"].sum()
    assert found.doubts.suggested.tolist() == [suggested]


def test_a_total_that_is_not_the_sum_of_its_consumers_is_mended_or_doubted():
    frame = REPORTS.assign(**{"Total HFO (mt)": REPORTS[FUELS].sum(axis=1)})
    assert read(changed(frame, 20, "Total HFO (mt)", 10)).totals["fuel_t"] == fuel_t(REPORTS)
    assert read(changed(frame, 8, ME, 0.8)).doubts.cell.tolist() == ["total_fuel_t:HFO"]


def test_the_fit_takes_the_mended_figure():
    slipped = read(changed(changed(REPORTS, 5, ME, 10), 20, AE, 10))
    ship = ship_from_document(SHIP)
    assert has_fault(slipped.rows, Fault.MENDED).sum() == 2
    assert fitted_document(ship, slipped) == fitted_document(ship, CLEAN)


def test_the_boiler_of_a_tanker_that_discharges_is_no_slip():
    frame = REPORTS.assign(Operation="")
    frame.loc[(frame.index % 50).isin([19, 20]), BOILER] = 12
    assert read(frame).totals["fuel_t"] == pytest.approx(frame[FUELS].sum().sum())


def test_a_report_that_makes_up_for_blank_ones_is_no_slip():
    frame = REPORTS.copy()
    frame.loc[9, AE], frame.loc[:8, AE] = 25, None
    assert read(frame).totals["fuel_t"] == pytest.approx(CLEAN.totals["fuel_t"])


@pytest.mark.parametrize(
    ("column", "factor", "cell"),
    [
        ("Distance (nm)", 10, "distance_nm"),
        ("Distance (nm)", 0.1, "distance_nm"),
        ("Steaming hours", 10, "hours"),
        ("Steaming hours", 0.1, "hours"),
    ],
)
def test_a_slip_in_distance_or_hours_is_not_blamed_on_the_fuel(column, factor, cell):
    found = read(changed(REPORTS, 8, column, factor))
    assert found.doubts.cell.tolist() == [cell]
    pd.testing.assert_frame_equal(
        *(r.rows[["hours", "distance_nm", "fuel_t"]] for r in (found, CLEAN))
    )


def test_words_in_port_change_neither_the_activity_nor_the_fuel():
    in_port = REPORTS["Steaming hours"] == 0
    words = {name: REPORTS[name].mask(in_port, "stopped") for name in ("RPM", "Wind (Bft)")}
    found = read(REPORTS.astype(object).assign(**words))
    assert found.rows.activity.equals(CLEAN.rows.activity)
    assert (found.totals, found.flagged) == (CLEAN.totals, CLEAN.flagged)


def test_a_day_at_sea_without_its_distance_is_no_day_in_port():
    found = read(changed(REPORTS, 8, "Distance (nm)", float("nan")))
    assert found.rows.activity.equals(CLEAN.rows.activity)
    assert found.doubts.cell.tolist() == ["distance_nm"]


def test_a_high_rpm_is_a_typing_error_only_if_she_does_not_hold_it():
    reports = advised_reports.reports(datetime.date(2026, 1, 1), "F" * 12 + "MMM" + "FFMFF")
    assert reports.RPM.max() > 1.7 * reports.RPM.median()
    assert read(reports).rows.is_usable.tolist() == [True] * 17 + [False, True, True]
