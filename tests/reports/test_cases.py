"""Files as ships send them, through `shipmodel performance` and the merging behind it."""

import io
import json
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from shipmodel.cli.main import main
from shipmodel.errors import InputError
from shipmodel.reports.history import merged
from tests.noon_reports import noon_reports, read

CASES = Path(__file__).parents[1] / "cases"
REPORTS = noon_reports(days=100)
ME, AE = "ME HFO (mt)", "AE HFO (mt)"


@cache
def performance(*names):
    files = (str(CASES / "books" / name) for name in ("capesize.toml", *names))
    with redirect_stdout(io.StringIO()) as out:
        assert main(["performance", *files, "--format", "json"]) == 0
    return json.loads(out.getvalue())


@pytest.mark.parametrize(
    "names",
    [
        ["book_wrong_hours.csv", "book.csv"],
        ["book.csv", "book_dates_only.csv"],
        ["book.csv", "book_main_engine_only.csv"],
        ["book_stopped.csv"],
    ],
)
def test_these_files_give_what_the_whole_book_gives(names):
    found, whole = performance(*names), performance("book.csv")
    (year,) = whole["years"]
    assert (year["fuel_t"], year["distance_nm"]) == pytest.approx((1602.9, 12_730))
    for part in ("years", "outlook", "hull", "doubtful_reports"):
        assert found[part] == whole[part]


def test_a_report_that_is_sent_again_counts_once_and_is_named():
    found = performance("book_resubmitted.csv")
    assert found["years"][0]["fuel_t"] == pytest.approx(1603.0)
    assert found["duplicates"] == 1
    assert any("2022-02-23" in words for words in found["warnings"])


def test_an_empty_event_at_the_same_time_replaces_nothing(command):
    found = json.loads(command("log", CASES / "logs/ovd_same_time.csv", "--format", "json")[1])
    assert (found["fuel_t"], found["distance_nm"]) == (69, 895)


def test_a_file_of_another_ship_is_refused(command, tmp_path):
    for name, vessel in (("a", "Aurora"), ("b", "MV Borealis")):
        REPORTS[:20].assign(Vessel=vessel).to_csv(tmp_path / f"{name}.csv", index=False)
    ship = CASES / "books/capesize.toml"
    code, _, err = command("performance", ship, tmp_path / "a.csv", tmp_path / "b.csv")
    assert code == 2
    assert "MV Borealis" in err


def fuel_t(*frames):
    return merged([read(frame) for frame in frames])[0].totals["fuel_t"]


@cache
def whole_t():
    return fuel_t(REPORTS)


def reports(times, hours, fuel):
    return pd.DataFrame({"Date": times, "Hours": hours, "Speed": 12, ME: fuel})


@settings(max_examples=15, phases=[Phase.generate])
@given(
    st.integers(3, 60),
    st.integers(0, 30),
    st.sampled_from(["", " 12:00"]),
    st.sampled_from(["", " 12:00", " 13:00"]),
)
def test_a_report_counts_once_however_the_files_overlap(cut, overlap, first_clock, second_clock):
    first, second = REPORTS[: cut + overlap], REPORTS[cut:]
    early = read(first.assign(Date=first.Date + first_clock))
    late = read(second.assign(Date=second.Date + second_clock))
    for files in ([early, late], [late, early, early]):
        assert merged(files)[0].totals["fuel_t"] == pytest.approx(whole_t())


def test_the_clock_tells_a_correction_from_a_second_report_of_the_day():
    first = reports(
        ["2025-01-01", "2025-01-02", "2025-01-02", "2025-01-03"], [24, 24, 9, 24], [30, 30, 11, 30]
    )
    assert fuel_t(first, reports(["2025-01-02"], [23], [40])) == 111
    assert fuel_t(first, reports(["2025-01-01"], [14], [20])) == 91
    # After noon, a report takes its hours from the next day's.
    assert fuel_t(first, reports(["2025-01-03", "2025-01-04"], [6, 18], [7, 23])) == 131
    assert fuel_t(first, reports(["2025-01-03", "2025-01-04"], [6, 24], [7, 30])) == 108
    morning = reports(["2025-01-05"], [10], [12])
    assert fuel_t(morning, reports(["2025-01-05"], [14], [17])) == 29
    assert fuel_t(morning, reports(["2025-01-05"], [10], [13])) == 13
    assert (
        fuel_t(morning, reports(["2025-01-05"], [14], [17]), reports(["2025-01-05"], [24], [31]))
        == 31
    )


def test_reports_from_port_and_from_sea_may_come_in_separate_files():
    arrival = pd.DataFrame({"Date": ["2025-01-02"], "Hours": 10, "Distance": 120, ME: 12, AE: 1})
    days = ["2025-01-01", "2025-01-02", "2025-01-03"]
    port = pd.DataFrame({"Date": days, "Hours": 0, "Distance": 0, ME: 0, AE: [3, 2, 3]})
    assert fuel_t(arrival, port) == fuel_t(port, arrival, port) == 21


def test_a_fuel_without_a_name_corrects_the_named_one_and_does_not_add_to_it():
    unnamed = REPORTS[:5].rename(columns={ME: "ME fuel (mt)"})
    assert fuel_t(REPORTS, unnamed) == pytest.approx(fuel_t(unnamed, REPORTS))
    assert fuel_t(REPORTS, unnamed) == pytest.approx(fuel_t(REPORTS))


def test_a_blank_beside_another_fuel_and_text_for_a_number_erase_nothing():
    both = REPORTS[:5].assign(**{"ME MGO (mt)": 2.0})
    later = both.assign(**{"ME MGO (mt)": [np.nan, 2, 2, 2, 2], AE: ["tba", 2.5, 2.5, 2.5, 2.5]})
    assert fuel_t(both, later) == pytest.approx(fuel_t(both))


def test_a_logger_replaces_the_noon_reports_that_it_covers_unless_fuel_would_be_lost():
    noon = reports(pd.date_range("2025-01-01 12:00", periods=4), 24, 30)
    times = pd.date_range("2025-01-01 13:00", periods=48, freq="h")
    hourly = pd.DataFrame({"Date": times, "Speed": 12, "ME fuel (kg/h)": 1000})
    assert fuel_t(noon, hourly) == 60 + 48
    assert fuel_t(hourly, noon) == fuel_t(noon, hourly, noon) == 120
    with pytest.raises(InputError, match=r"For gensets they hold 5\.0 t"):
        fuel_t(noon.assign(**{AE: 2.5}), hourly)


def test_mistyped_hours_do_not_swallow_the_reports_before():
    noon = reports(pd.date_range("2025-01-01 12:00", periods=12), 24, 30)
    with pytest.raises(InputError, match="Check its hours"):
        fuel_t(noon, reports(["2025-01-13 12:00"], [240], [30]))
