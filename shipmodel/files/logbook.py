"""Each ship's uploads of reports, in the store. They hold the cleaned rows, never the file's own text."""

import io
import secrets
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.errors import InputError
from shipmodel.files import store

_SCHEMA = 2


class Upload(NamedTuple):
    id: str
    ship_version: int  # before the upload
    file_name: str
    saved_utc: str
    undone: bool
    row_count: int
    first_date: str
    last_date: str


def uploads(ship_id: str) -> list[Upload]:
    """The oldest first."""
    query = f"SELECT {', '.join(Upload._fields)} FROM uploads WHERE ship_id = ? ORDER BY number"
    return [Upload(*row) for row in store.read(query, ship_id, from_schema=_SCHEMA)]


def upload_ids_by_ship() -> dict[str, tuple[str, ...]]:
    """Those that count, the oldest first."""
    found: dict[str, tuple[str, ...]] = {}
    query = "SELECT ship_id, id FROM uploads WHERE NOT undone ORDER BY number"
    for ship_id, upload_id in store.read(query, from_schema=_SCHEMA):
        found[ship_id] = (*found.get(ship_id, ()), upload_id)
    return found


def reports(upload_id: str) -> pd.DataFrame:
    found = store.read("SELECT reports FROM uploads WHERE id = ?", upload_id, from_schema=_SCHEMA)
    if not found:
        raise InputError("There is no such upload.")
    with np.load(io.BytesIO(found[0][0]), allow_pickle=False) as arrays:
        columns = {name: arrays[name] for name in arrays}
    texts = {name: columns.pop(name) for name in list(columns) if name.startswith("words of ")}
    for name, words in texts.items():
        column = name.removeprefix("words of ")
        columns[column] = words.astype(object)[columns[column]]
    return pd.DataFrame(columns)


def add(ship_id: str, ship_version: int, file_name: str, rows: pd.DataFrame) -> str:
    """Returns the upload's id."""
    upload_id, dates = (
        secrets.token_hex(8),
        (f"{time:%Y-%m-%d}" for time in (rows.time.min(), rows.time.max())),
    )
    values = (
        ship_id,
        ship_id,
        upload_id,
        ship_version,
        file_name[:200],
        len(rows),
        *dates,
        _packed(rows),
    )
    with store.transaction() as connection:
        connection.execute(
            "INSERT INTO uploads (ship_id, number, id, ship_version, file_name, row_count, first_date, last_date, reports)"
            " VALUES (?, (SELECT count(*) FROM uploads WHERE ship_id = ?), ?, ?, ?, ?, ?, ?, ?)",
            values,
        )
    return upload_id


def set_undone(upload_id: str, undone: bool) -> None:
    with store.transaction() as connection:
        connection.execute("UPDATE uploads SET undone = ? WHERE id = ?", (undone, upload_id))


def _packed(rows: pd.DataFrame) -> bytes:
    """NumPy's own format, with an array for each column. One of text is its words and their places."""
    arrays = {}
    for name, values in rows.items():
        arrays[name] = values.to_numpy()
        if arrays[name].dtype == object:
            arrays[name], words = pd.factorize(values.fillna(""))
            arrays[f"words of {name}"] = np.array(words, dtype=str)
    np.savez_compressed(packed := io.BytesIO(), allow_pickle=False, **arrays)
    return packed.getvalue()
