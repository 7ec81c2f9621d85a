"""An arriving row must reach the right ship and day, and must not replace a newer figure."""

import io

import pandas as pd
import pytest
import xlsxwriter

from app import PAGES
from shipmodel.reports.readers.mapping import Reading
from shipmodel.saved import arrivals
from shipmodel.saved.logbook import changes, logbook_of
from shipmodel.tasks import arrival, held_files, logbook
from tests.arriving import HEAD, fuel_t, noon, saved
from tests.components import text_of


def send(content, name="noon.csv", **how):
    return arrival.receipts_table([arrival.take(name, content, **how)]).records()


def answer(place=0, reading=None, **told):
    held_files.answer(arrivals.held()[place].id, reading or Reading(), **told)


def questions():
    return " ".join(each.question for each in arrivals.held())


def last_day(ship_id):
    return f"{logbook_of(ship_id).reports().rows.time.max():%Y-%m-%d}"


def workbook(**sheets):
    with pd.ExcelWriter(content := io.BytesIO(), engine="xlsxwriter") as book:
        for sheet, rows in sheets.items():
            pd.read_csv(io.BytesIO(rows)).to_excel(book, sheet_name=sheet, index=False)
    return content.getvalue()


@pytest.mark.parametrize("written", ["2025-02-31", "2025-1105", "n/a"])
def test_a_row_with_an_unreadable_date_counts_once(written):
    cape = saved("Cape")
    send(noon([1, 2, 3], "Cape").replace(b"2025-03-02", written.encode()))
    assert (fuel_t(cape), f"Row 3: the date '{written}'" in questions()) == ([], True)
    answer()
    assert fuel_t(cape) == [30.1, 30.3]
    send(noon([2], "Cape"))
    assert fuel_t(cape) == [30.1, 30.2, 30.3]


def test_a_merged_date_is_that_of_both_rows():
    cape = saved("Cape")
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEAD.split(","))
        sheet.merge_range(1, 0, 2, 0, "2025-03-01")
        sheet.write_row(1, 1, [10, 120, 12])
        sheet.write_row(2, 1, [14, 168, 17])
    send(content.getvalue(), "cape.xlsx")
    assert fuel_t(cape) == [12, 17]


@pytest.mark.parametrize("has_column", [True, False])
def test_every_sheet_is_taken_or_held(has_column):
    cape, horn, star = saved("Cape"), saved("Horn"), saved("Star")

    def book(day, *names):
        return workbook(**{name: noon([day], name * has_column) for name in names})

    send(book(1, "Cape", "Horn", "Stra"), "fleet 1.xlsx")
    assert "Sheet 'Stra'" in questions()
    answer(ship_id=star, always=True)
    send(book(2, "Cape", "Horn", "Stra"), "fleet 2.xlsx")
    send(book(3, "Horn"), "fleet 3.xlsx")
    assert [*map(fuel_t, (cape, horn, star))] == [[30.1, 30.2], [30.1, 30.2, 30.3], [30.1, 30.2]]
    assert not questions()


def test_several_sheets_of_one_ship():
    cape = saved("Cape")
    send(workbook(A=noon([1], "Cape"), B=noon([2], "Cape")), "1.xlsx")
    answer()
    send(workbook(C=noon([3], "Cape"), D=noon([4], "Cape")), "2.xlsx")
    assert fuel_t(cape) == [30.1, 30.2, 30.3, 30.4]


@pytest.mark.parametrize("answered", [0, 1])
def test_of_two_held_files_the_later_wins(answered):
    cape = saved("Cape")
    for burnt_t in (39, 33):
        send(noon([1], "Kape", burnt_t))
    answer(answered, ship_id=cape)
    assert (fuel_t(cape), questions()) == ([33.1], "")


def test_a_held_file_gives_way_to_a_later_correction_but_not_to_a_repeat():
    cape = saved("Cape")
    send(noon([1, 2], "Cape"))
    send(noon([1, 2], "Kape", 39))
    send(noon([1], "Cape", 33))
    send(noon([2, 3], "Cape"))
    answer(ship_id=cape)
    assert fuel_t(cape) == [33.1, 39.2, 30.3]


def test_a_cumulative_file_does_not_undo_a_correction():
    cape = saved("Cape")
    send(noon([1, 2], "Cape"))
    send(noon([2], "Cape", 26))
    (row,) = send(noon([1, 2, 3], "Cape"))
    assert (row["added"], row["corrected"], "2025-03-02" in row["note"]) == (1, 0, True)
    assert fuel_t(cape) == [30.1, 26.2, 30.3]


def test_each_ship_has_her_own_order_of_day_and_month():
    cape, horn, star = saved("Cape"), saved("Horn"), saved("Star")
    send(noon([11], "Cape", date="{}/10/2025"))
    answer(reading=Reading(date_order="day-first"))
    send(noon([29], "Horn", date="2025-11-{}"))
    send(noon([1], "Horn", date="12/0{}/2025"))
    send(noon([30], "Star", date="11/{}/2025"))
    assert "earlier answer for these headings says day first" in questions()
    answer(reading=Reading(date_order="month-first"))
    send(noon([12], "Cape", date="{}/10/2025"))
    assert [*map(last_day, (cape, horn, star))] == ["2025-10-12", "2025-12-01", "2025-11-30"]


def test_a_report_far_from_her_others_is_held():
    cape = saved("Cape")
    send(noon([1], "Cape"))
    send(noon([2], "Cape", date="2015-03-0{}"))
    assert (fuel_t(cape), "Row 2: 2015-03-02" in questions()) == ([30.1], True)


def test_a_name_and_a_number_of_two_ships():
    ships = saved("Cape"), saved("Horn", "9074729")
    send(noon([1], "9074729,Cape").replace(b"Vessel", b"IMO,Vessel"))
    assert ([*map(fuel_t, ships)], "different ships" in questions()) == ([[], []], True)


def test_unknown_words_beside_her_name_are_asked_about_once():
    cape = saved("Cape")
    send(noon([1]), "Cape Star 1.csv")
    assert (fuel_t(cape), "other words beside Cape" in questions()) == ([], True)
    answer(ship_id=cape)
    send(noon([2]), "Cape Star 2.csv")
    assert fuel_t(cape) == [30.1, 30.2]


def test_an_undone_or_discarded_file_can_come_again():
    cape, file = saved("Cape"), noon([1], "Cape")
    send(file)
    logbook.set_undone(cape, changes(cape)[0].id, True)
    assert "Undone" in text_of(PAGES["inbox"].detail(PAGES["inbox"].view({})))
    for cause in ("undone", "discarded"):
        assert send(file, holds_all=True)[0]["held"] == 0
        assert cause in send(file)[0]["note"]
        arrival.try_again(lambda held: True)
        assert fuel_t(cape) == []
        held_files.discard(arrivals.held()[0].id)
    send(file)
    answer()
    assert (fuel_t(cape), send(file)[0]["note"]) == ([30.1], "It was taken before.")


def test_questions_name_the_cause():
    saved("Cape")
    assert "No ship in your fleet is called 'Kape'" in send(noon([1], "Kape"))[0]["note"]
    note = send(noon([1], "Cape").replace(b"30.1", b"3O.5"))[0]["note"]
    assert "Row 2, column ME HFO (mt): '3O.5' is no number" in note
    assert "Say what" not in note
