"""A long log is held and modelled in a way that takes less memory, and gives the same figures."""

import pandas as pd
import pytest

from shipmodel.loader import ship_from_document
from shipmodel.reports import screen
from shipmodel.studies.logs import predict
from tests.noon_reports import SHIP, noon_reports, read

REPORTS = noon_reports(days=120)


def test_its_rows_are_those_of_a_short_one_and_its_empty_columns_stay_apart(monkeypatch):
    short = read(REPORTS)
    usable = short.usable
    monkeypatch.setattr(screen, "_MOST_ROWS_IN_ONE_BLOCK", 10)
    long = read(REPORTS)
    pd.testing.assert_frame_equal(long.rows, short.rows)
    pd.testing.assert_frame_equal(long.usable, usable)
    for rows in (long.usable, long.rows):
        rows.loc[rows.index[0], "pitch"] = 0.7
        assert (rows.pitch.count(), rows.shore_kwh.count()) == (1, 0)
    assert long.usable.pitch.count() == 0


def test_it_is_modelled_in_slices_as_at_once(monkeypatch):
    ship = ship_from_document(SHIP)
    rows = predict.observations(ship, mode := ship.baseline_mode, read(REPORTS), [])
    fuel_kg_h = predict.main_fuel_kg_h(ship, mode, rows)
    margin_pct = predict.sea_margin_pct(ship, rows)
    monkeypatch.setattr(predict, "_MOST_ROWS_AT_ONCE", 37)
    assert predict.main_fuel_kg_h(ship, mode, rows) == pytest.approx(fuel_kg_h)
    assert predict.sea_margin_pct(ship, rows) == pytest.approx(margin_pct)
