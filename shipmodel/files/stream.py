"""A long table as CSV or JSON, written part by part, so that it is never in memory as a whole."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from shipmodel.files.export import csv_cell

_MOST_ROWS = 5000  # at a time
_DECIMALS = 6


def csv_chunks(columns: Sequence[str], parts: Iterable[pd.DataFrame]) -> Iterator[bytes]:
    """As `export.csv_bytes` writes for Excel. What is not known is an empty cell."""
    yield f"{','.join(columns)}\r\n".encode("utf-8-sig")
    for rows in _slices(columns, parts):
        for name in rows.select_dtypes(["object", "str"]):
            texts = rows[name].dropna().unique()
            rows[name] = rows[name].map({text: csv_cell(text) for text in texts})
        yield rows.to_csv(header=False, index=False, lineterminator="\r\n").encode()


def json_chunks(columns: Sequence[str], parts: Iterable[pd.DataFrame]) -> Iterator[bytes]:
    """A list with an object for each row. What is not known is null."""
    yield b"["
    for number, rows in enumerate(_slices(columns, parts)):
        objects = rows.to_json(orient="records", double_precision=_DECIMALS)[1:-1]
        yield (f",{objects}" if number else objects).encode()
    yield b"]\n"


def _slices(columns: Sequence[str], parts: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    """Each has all of the columns, and at least one row."""
    for part in parts:
        for start in range(0, len(part), _MOST_ROWS):
            rows = part.iloc[start : start + _MOST_ROWS].reindex(columns=columns)
            numbers = rows.select_dtypes(float)
            # Adding zero takes the sign off a -0.0.
            rows[numbers.columns] = numbers.where(np.isfinite(numbers)).round(_DECIMALS) + 0.0
            yield rows
