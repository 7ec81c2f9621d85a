"""Tables as CSV and Excel files. No text ever becomes a formula."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from shipmodel.tables import Table

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_text(table: Table) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(csv_cell(column.name) for column in table.columns)
    writer.writerows(map(csv_cell, record.values()) for record in table.records())
    return text.getvalue()


def csv_bytes(table: Table) -> bytes:
    # Excel reads UTF-8 only behind a byte-order mark.
    return csv_text(table).encode("utf-8-sig", errors="replace")


def csv_cell(value: Any) -> Any:
    if isinstance(value, str) and value.lstrip(" '").startswith(_FORMULA_STARTS):
        return "'" + value
    return f"{value:.10g}" if isinstance(value, float) else value


def workbook_bytes(tables: Sequence[Table]) -> bytes:
    """One sheet for each table."""
    content = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, options) as book:
        heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
        for table in tables:
            sheet = book.add_worksheet(re.sub(r"[\[\]:*?/\\']", " ", table.title)[:31].strip())
            records = table.records()
            for index, column in enumerate(table.columns):
                values = [record[column.name] for record in records]
                digits = (
                    "" if column.decimals is None else f"#,##0.{'0' * column.decimals}".rstrip(".")
                )
                widest = max((len(value) for value in values if isinstance(value, str)), default=0)
                sheet.set_column(index, index, min(max(widest + 2, 15), 70))
                sheet.write_string(0, index, column.heading, heading)
                number_format = book.add_format({"num_format": digits or "General"})
                for row, value in enumerate(values, 1):
                    if isinstance(value, str):  # `write` would take "{=...}" for a formula
                        sheet.write_string(row, index, value)
                    elif value is not None:
                        sheet.write(row, index, value, number_format)
            sheet.freeze_panes(1, 0)
    return content.getvalue()
