"""Printing results as a readable table, CSV or JSON."""

import argparse
import json
from typing import Any

from shipmodel.files.export import csv_text
from shipmodel.tables import Table


def add_format(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table")


def print_result(
    form: str, table: Table, readable: list[Table | str], document: Any = None
) -> None:
    """CSV is `table`; JSON is `document`, or else the table's rows."""
    if form == "json":
        print(
            json.dumps(table.records() if document is None else document, indent=2, allow_nan=False)
        )
    elif form == "csv":
        print(csv_text(table), end="")
    else:
        print(
            "\n\n".join(
                part if isinstance(part, str) else _aligned(part) for part in readable if part
            )
        )


def _aligned(table: Table) -> str:
    columns = []
    for column in table.columns:
        values = [row.get(column.name) for row in table.rows]
        cells = [
            column.label,
            column.unit,
            *(" ".join(column.text(value).split()) for value in values),
        ]
        width = max(map(len, cells))
        is_text = any(isinstance(value, str) for value in values)
        columns.append([cell.ljust(width) if is_text else cell.rjust(width) for cell in cells])
    lines = ("  ".join(cells).rstrip() for cells in zip(*columns, strict=True))
    return "\n".join(line for line in lines if line)
