"""The one reader of users' tables: CSV, TSV and Excel, as people really save them."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from shipmodel.errors import InputError
from shipmodel.files import cells, workbook
from shipmodel.files.headings import Recogniser, Vocabulary, read_headings
from shipmodel.physics.constants import Array
from shipmodel.text import NOT_UNICODE, decode, is_unicode, require_size

MAX_TABLE_BYTES = 50_000_000
_HEAD_ROWS = 60
_MAX_COLUMNS = 2000
_SEPARATORS = ",;\t|"
# "Total" before any other word may be a ship or a terminal.
_TOTALS = re.compile(
    r"sum|average|(sub|grand)total.*|totals?(for.*|(voyage|week|month)?\d*|(jan|feb|apr|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\d*|(mar|march|may)\d*)"
)

Reshape = Callable[[Array, list[str]], Array]  # all the cells; it may add notices


class UnknownHeadingsError(InputError):
    """The file is a table, but none of its headings is recognised."""


class NoRowsError(InputError):
    """The table is only its headings."""


@dataclass(frozen=True)
class RawTable:
    """The cells under the heading row, untouched."""

    file_name: str
    headings: list[str]
    cells: Array  # objects, by row and column
    row_numbers: Array  # as in the user's spreadsheet
    decimal_mark: str
    notices: list[str]
    titles: Array  # the cells above the headings
    sheet: str = ""
    sheets: tuple[str, ...] = ()  # all that have known headings

    def place(self, row: int, column: int | None = None) -> str:
        where = f"{self.file_name}, row {self.row_numbers[row]}"
        return where if column is None else f"{where}, column {self.headings[column] or column + 1}"


def as_it_is(grid: Array, notices: list[str]) -> Array:
    return grid


def read_table(
    content: bytes,
    file_name: str,
    recognises: Recogniser,
    max_rows: int,
    max_bytes: int = MAX_TABLE_BYTES,
    sheet: str = "",
    reshape: Reshape = as_it_is,
    vocabulary: type[Vocabulary] = Vocabulary,
) -> RawTable:
    """The heading row, the separator and the sheet are those with the most recognised headings."""
    require_size(file_name, len(content), max_bytes)
    notices: list[str] = []
    usual_mark, sheets = "", list[str]()
    if workbook.is_workbook(content):
        sheet, grid, sheets = _best_sheet(content, file_name, recognises, sheet, max_rows, notices)
    else:
        grid, usual_mark = _text_grid(decode(content), file_name, recognises, max_rows)
        if not is_unicode(content):
            notices.append(NOT_UNICODE)
    grid = reshape(grid, notices)
    score, top = _heading_row(grid[:_HEAD_ROWS], recognises)
    if _heading_row(grid[:_HEAD_ROWS, :5].T, recognises)[0] > max(score, 2):
        grid = grid.T  # labels down a column, and one report in each column
        score, top = _heading_row(grid[:_HEAD_ROWS], recognises)
        notices.append("The table was read on its side: row numbers count its columns.")
    if not score:
        raise UnknownHeadingsError(
            f"{file_name} has no row of known column headings in its first {_HEAD_ROWS} rows"
        )
    headings, block = read_headings(grid, top, vocabulary(recognises))
    rows = block.stop + np.flatnonzero(_data_rows(grid[block.stop :], grid[block], notices))
    if not rows.size:
        raise NoRowsError(f"{file_name} has headings but no rows under them")
    _require_rows(file_name, rows.size, max_rows)
    sample = grid[rows[:: max(1, rows.size // 2000)]].ravel()
    return RawTable(
        file_name,
        headings,
        grid[rows],
        rows + 1,
        cells.decimal_mark(set(sample)) or usual_mark,
        notices,
        grid[: block.start],
        sheet,
        tuple(sheets),
    )


def _require_rows(file_name: str, count: int, max_rows: int) -> None:
    if count > max_rows:
        raise InputError(f"{file_name} has more than the limit of {max_rows:,} rows")


def _heading_row(rows: Sequence[Sequence[Any]] | Array, recognises: Recogniser) -> tuple[int, int]:
    """The number of known headings in the best row, and its index."""
    best, top = 0, 0
    for index, row in enumerate(rows):
        texts = {c for c in row[:_MAX_COLUMNS] if isinstance(c, str) and 0 < len(c) < 200}
        if len(texts) > best and (score := sum(map(recognises, texts))) > best:
            best, top = score, index
    return best, top


def _best_sheet(
    content: bytes,
    file_name: str,
    recognises: Recogniser,
    sheet: str,
    max_rows: int,
    notices: list[str],
) -> tuple[str, Array, list[str]]:
    best, best_score, names = None, -1, []
    for name, rows in workbook.sheets(content, file_name, sheet, max_rows):
        if not rows:
            continue
        grid = np.array(rows, dtype=object, ndmin=2)
        score = max(
            _heading_row(part, recognises)[0]
            for part in (grid[:_HEAD_ROWS], grid[:_HEAD_ROWS, :5].T)
        )
        names += [name] * (score > 1)
        if score > best_score:
            best, best_score = (name, grid), score
    if best is None:
        raise InputError(f"{file_name} is empty")
    if len(names) > 1:
        notices.append(
            f"Only the sheet {best[0]!r} was read, of {', '.join(map(repr, names))}. Name another to read it (--sheet)."
        )
    return *best, names


def _text_grid(
    text: str, file_name: str, recognises: Recogniser, max_rows: int
) -> tuple[Array, str]:
    """The cells, and the decimal mark that goes with the separator, if one does."""
    if not text.strip():
        raise InputError(f"{file_name} is empty")
    if "\0" in text[:10_000].rstrip("\0"):
        raise InputError(f"{file_name} is neither a text table nor a workbook")
    lines = text.rstrip("\0").split("\n")
    _require_rows(
        file_name, sum(bool(line.strip(',;\t "')) for line in lines) - 2 * _HEAD_ROWS, max_rows
    )
    _require_rows(
        file_name, len(lines) - 1_100_000, max_rows
    )  # Excel can pad a sheet to a million rows
    separator = _separator([line[:50_000] for line in lines[:_HEAD_ROWS]], recognises)
    while not lines[-1].strip(separator + " "):
        lines.pop()
        if not lines:
            raise InputError(f"{file_name} is empty")
    width = max(line.count(separator) for line in lines) + 1
    if width > _MAX_COLUMNS or width * len(lines) > 2 * workbook.MAX_CELLS:
        raise InputError(f"{file_name} is too wide: {width:,} columns in {len(lines):,} rows")
    try:
        frame = pd.read_csv(
            io.BytesIO("\n".join(lines).encode("utf-8", "replace")), sep=separator, names=range(width), dtype=object,
            na_filter=False, skip_blank_lines=False, skipinitialspace=separator != "\t",
        )  # fmt: skip
    except ValueError as error:
        raise InputError(
            f"{file_name} cannot be read; look for a quotation mark that is not closed ({error})"
        ) from None
    return frame.to_numpy(), "." if separator == "," else ""


def _separator(head: list[str], recognises: Recogniser) -> str:
    """The one that gives the most known headings, and then the most rows of several cells."""
    scores: dict[str, tuple[int, int]] = {}
    for separator in sorted(_SEPARATORS, key="".join(head).count, reverse=True):
        rows = [
            next(
                csv.reader([line.replace("\0", "")], delimiter=separator, skipinitialspace=True), []
            )
            for line in head
        ]
        # A wrong separator leaves whole lines, which are slow to judge and too few to win.
        to_beat, _ = max(scores.values(), default=(0, 0))
        wide = [row for row in rows if len(row) >= to_beat]
        scores[separator] = _heading_row(wide, recognises)[0], sum(len(row) > 1 for row in rows)
    return max(_SEPARATORS, key=scores.__getitem__)


def _data_rows(body: Array, heading_rows: Array, notices: list[str]) -> Array:
    """False for rows that are empty, ruled, comments, totals or the headings again."""
    first = np.full(len(body), "", dtype=object)
    for column in body.T:
        if not (open_rows := np.flatnonzero(first == "")).size:
            break
        first[open_rows] = [
            cell.strip() if isinstance(cell, str) else "0" for cell in column[open_rows].tolist()
        ]
    keep = first != ""
    totals = 0
    for row in np.flatnonzero(
        keep
        & np.array(
            [text[:1].isalpha() or text[:1] in "#\ufeff-`" for text in first.tolist()], dtype=bool
        )
    ):
        is_total = bool(_TOTALS.fullmatch(cells.key(first[row])))
        is_comment = (
            first[row].startswith("#")
            and not workbook.is_error(first[row])
            and sum(cell != "" for cell in body[row]) == 1
        )
        is_rule = first[row][:1] in "-`" and not "".join(map(str, body[row])).strip("-` ")
        keep[row] = not (
            is_total
            or is_comment
            or is_rule
            or ((body[row, 1:] == heading_rows[:, 1:]).all(axis=1).any() and body.shape[1] > 1)
        )
        totals += is_total
    if totals:
        notices.append(f"{totals} row{'s' * (totals > 1)} of totals left out.")
    return keep
