"""Each ship's logbook in the store: the changes to her reports. No name or free text of a file is kept."""

import json
import zlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.files import store
from shipmodel.reports import cells, history
from shipmodel.reports.screen import Reports

UPLOAD = "upload"
KIND = "logbook"  # an item for each change, with a version for each undo and redo
_EVENTS = "events"
_MOST_LISTED_CELLS = 2000
EventRow = tuple[str, str, str]  # date, kind and origin


class Change(NamedTuple):
    id: str
    kind: str  # upload, correct, accept or delete
    file_name: str = ""
    made_ship: bool = False  # she is a copy of a built-in ship, made to hold these reports
    undone: bool = False
    saved_utc: str = ""  # or when its file arrived, if that came by itself
    report_count: int = 0
    first_date: str = ""
    last_date: str = ""


class Logbook(NamedTuple):
    """Names what the store holds, so that it can key a cache."""

    ship_id: str = ""
    change_ids: tuple[str, ...] = ()  # those that count, the oldest first
    events: tuple[EventRow, ...] = ()

    def entries(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Those that count, and those that are undone."""
        query = "SELECT id, number, kind, entries FROM changes WHERE ship_id = ? ORDER BY number"
        stored, counts = store.read(query, self.ship_id), set(self.change_ids)
        return (
            _unpacked(change[1:] for change in stored if change[0] in counts),
            _unpacked(change[1:] for change in stored if change[0] not in counts),
        )

    def reports(self) -> Reports | None:
        return history.screened(self.entries()[0]) if self.change_ids else None


def logbook_of(ship_id: str) -> Logbook:
    found = store.latest(_EVENTS, ship_id)
    events = tuple(tuple(event) for event in json.loads(found[1])) if found else ()
    query = "SELECT id FROM changes WHERE ship_id = ? AND NOT undone ORDER BY number"
    return Logbook(ship_id, tuple(row[0] for row in store.read(query, ship_id)), events)


def events_by_ship() -> dict[str, tuple[EventRow, ...]]:
    saved = store.latest_of_all(_EVENTS)
    return {item.id: tuple(map(tuple, json.loads(text))) for item, text in saved}


def changes(ship_id: str) -> list[Change]:
    """The oldest first. An entry's `change` is a place in this list."""
    query = f"SELECT {', '.join(Change._fields)} FROM changes WHERE ship_id = ? ORDER BY number"
    return [Change(*row) for row in store.read(query, ship_id)]


def undone_ids() -> set[str]:
    return {row[0] for row in store.read("SELECT id FROM changes WHERE undone")}


def change_ids_by_ship() -> dict[str, tuple[str, ...]]:
    """Those that count, the oldest first."""
    found: dict[str, list[str]] = {}
    query = "SELECT ship_id, id FROM changes WHERE NOT undone ORDER BY number"
    for ship_id, change_id in store.read(query):
        found.setdefault(ship_id, []).append(change_id)
    return {ship_id: tuple(ids) for ship_id, ids in found.items()}


def add(ship_id: str, change: Change, entries: pd.DataFrame, times: pd.Series) -> None:
    """`times` are those of the reports that it touches."""
    change = change._replace(
        file_name=change.file_name[:200],
        saved_utc=change.saved_utc or f"{pd.Timestamp.now('UTC'):%Y-%m-%d %H:%M:%S}",
        report_count=len(times),
        first_date=cells.text("time", times.min())[:10],
        last_date=cells.text("time", times.max())[:10],
    )
    with store.transaction() as connection:
        earlier = logbook_of(ship_id).entries()[0]
        corrected = history.corrections_by(earlier, entries, change.kind != UPLOAD)
        only_corrects = len(corrected) > 0 and bool(entries.report.isin(earlier.report).all())
        record = record_of(ship_id, change, corrected, only_corrects)
        store.save(KIND, change.file_name, record, change.id, None)
        connection.execute(
            f"INSERT INTO changes (ship_id, number, entries, {', '.join(Change._fields)})"
            f" VALUES (?, (SELECT count(*) FROM changes WHERE ship_id = ?), ?{', ?' * len(change)})",
            (ship_id, ship_id, _packed(entries), *change),
        )


def set_undone(change_id: str, undone: bool) -> None:
    with store.transaction() as connection:
        connection.execute("UPDATE changes SET undone = ? WHERE id = ?", (undone, change_id))
        if found := store.latest(KIND, change_id):
            record = json.loads(found[1]) | {"undone": undone}
            store.save(KIND, found[0].name, json.dumps(record), change_id, None)


def record_of(
    ship_id: str, change: Change, corrected: pd.DataFrame, only_corrects: bool = False
) -> str:
    """For the list of changes. An old value depends on what was undone then, so it is kept now."""
    listed = [
        [
            f"{cells.text('time', c.time)}, {cells.heading(c.cell)}",
            *(cells.text(c.cell, value) for value in (c.old, c.new)),
        ]
        for c in corrected[:_MOST_LISTED_CELLS].itertuples()
    ]
    record = {
        "ship_id": ship_id,
        "kind": change.kind,
        "undone": bool(change.undone),
        "report_count": change.report_count,
        "dates": [change.first_date, change.last_date],
        "only_corrects": only_corrects,
        "cells": listed,
        "more_cells": len(corrected) - len(listed),
    }
    return json.dumps(record)


def save_events(ship_id: str, events: Sequence[EventRow]) -> None:
    store.save(_EVENTS, "", json.dumps(sorted(events)), ship_id, None)


def _packed(entries: pd.DataFrame) -> bytes:
    """A line of the cells' names, then their numbers column by column; compressed."""
    given = entries.dropna(axis=1, how="all")
    numbers = given.to_numpy("<f8").tobytes("F")
    return zlib.compress(",".join(given.columns).encode() + b"\n" + numbers, 1)


def _unpacked(stored: Iterable[tuple[int, str, bytes]]) -> pd.DataFrame:
    """Changes with the same cells become one table at once, so that many small ones cost little."""
    by_names: dict[bytes, list[np.ndarray]] = {}
    for number, kind, packed in stored:
        names, _, numbers = zlib.decompress(packed).partition(b"\n")
        columns = np.frombuffer(numbers, "<f8").reshape(names.count(b",") + 1, -1)
        place = np.repeat([[number], [kind != UPLOAD]], columns.shape[1], axis=1)
        by_names.setdefault(names, []).append(np.concatenate([columns, place]))
    tables = [
        pd.DataFrame(np.hstack(parts).T, columns=[*names.decode().split(","), "change", "by_hand"])
        for names, parts in by_names.items()
    ]
    entries = pd.concat([history.NO_ENTRIES, *tables], ignore_index=True)
    return entries.sort_values("change", kind="stable", ignore_index=True)
