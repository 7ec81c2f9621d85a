"""From earlier store schemas. Schema 2 kept each upload's cleaned rows and wrote the fit into the ship."""

import io
import sqlite3
import tomllib
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from shipmodel.files import store
from shipmodel.loader import ship_text
from shipmodel.reports import cells, history
from shipmodel.saved import fleet, logbook
from shipmodel.saved.learnt import Learnt
from shipmodel.ships.editing import edited, value_at
from shipmodel.ships.parameters import ORIGINS

_TABLES = (
    """CREATE TABLE changes (
        ship_id TEXT NOT NULL,
        number INTEGER NOT NULL,
        id TEXT NOT NULL UNIQUE,
        kind TEXT NOT NULL,
        file_name TEXT NOT NULL,
        made_ship INTEGER NOT NULL,
        undone INTEGER NOT NULL,
        saved_utc TEXT NOT NULL,
        report_count INTEGER NOT NULL,
        first_date TEXT NOT NULL,
        last_date TEXT NOT NULL,
        entries BLOB NOT NULL,
        PRIMARY KEY (ship_id, number)
    )""",
    "CREATE TABLE learnt (ship_id TEXT PRIMARY KEY, body TEXT NOT NULL)",
)
_FROM_REPORTS = (
    "calibration",
    "service",
    "baseline.",
    "loads.",
    "hull.",
    "gensets.",
    "main_engine.",
)
_CONSUMERS = ("main_fuel", "aux_fuel", "boiler_fuel")
_SAME_HOURS_H = 1.5


def uploads_to_reports(connection: sqlite3.Connection) -> None:
    """It runs inside the store's transaction, so it is done wholly or not at all."""
    _add_saved_by(connection)  # it saves through today's code
    for table in _TABLES:
        connection.execute(table)
    query = "SELECT ship_id, ship_version, id, file_name, undone, saved_utc FROM uploads ORDER BY ship_id, number"
    for ship_id, hers in groupby(connection.execute(query).fetchall(), lambda upload: upload[0]):
        uploads, first = list(hers), store.history(fleet.KIND, ship_id)[-1]
        entries = undone_entries = history.NO_ENTRIES
        for _, version, upload_id, file_name, undone, saved_utc in uploads:
            packed = connection.execute("SELECT reports FROM uploads WHERE id = ?", (upload_id,))
            new = _cells(_rows(packed.fetchone()[0]))
            found, now = history.addition(entries, undone_entries, new), history.standing(entries)
            own = _without_renamed_fuel(_as_it_was_matched(found, new, now), now)
            made_ship = version == 1 and first.name.endswith(" (calibrated)")
            change = logbook.Change(
                upload_id, logbook.UPLOAD, file_name, made_ship, undone, saved_utc
            )
            logbook.add(ship_id, change, own, new.time)
            if undone:
                undone_entries = history.joined(undone_entries, own)
            else:
                entries = history.joined(entries, own)
        if len(entries):
            _take_fit_out_of_entries(ship_id, uploads[0][1])
    connection.execute("DROP TABLE uploads")


def _add_saved_by(connection: sqlite3.Connection) -> None:
    if "saved_by" not in (row[1] for row in connection.execute("PRAGMA table_info(versions)")):
        connection.execute("ALTER TABLE versions ADD COLUMN saved_by TEXT NOT NULL DEFAULT ''")


def name_who_saved(connection: sqlite3.Connection) -> None:
    """Older versions have no name. Each change to a logbook gets an item, with its own time."""
    _add_saved_by(connection)
    connection.execute("CREATE INDEX IF NOT EXISTS versions_by_time ON versions (saved_utc)")
    for (ship_id,) in connection.execute("SELECT DISTINCT ship_id FROM changes").fetchall():
        for change in logbook.changes(ship_id):
            record = logbook.record_of(ship_id, change, pd.DataFrame())
            connection.execute(
                "INSERT INTO versions (kind, id, version, name, deleted, saved_utc, body) VALUES (?, ?, 1, ?, 0, ?, ?)"
                " ON CONFLICT (kind, id, version) DO UPDATE SET saved_utc = excluded.saved_utc, saved_by = ''",
                (logbook.KIND, change.id, change.file_name, change.saved_utc, record),
            )


def _rows(packed: bytes) -> pd.DataFrame:
    with np.load(io.BytesIO(packed), allow_pickle=False) as arrays:
        columns = {name: arrays[name] for name in arrays}
    for name in [name for name in columns if name.startswith("words of ")]:
        words, column = columns.pop(name), name.removeprefix("words of ")
        columns[column] = words.astype(object)[columns[column]]
    return pd.DataFrame(columns).set_index("row").sort_values("time", kind="stable")


def _cells(rows: pd.DataFrame) -> pd.DataFrame:
    names = [n for n in rows if n in cells.FIGURES or n.partition("_t:")[0] in _CONSUMERS]
    given = rows[[*names, "eu_share"]].astype(float)
    for name in cells.WORDS:
        given[name] = cells.coded(rows["activity" if name == "event" else name], name)
    # The rows hold the total as it counted, which differs from the consumers' only if one was reported.
    summed_t = cells.tonnes(given, *_CONSUMERS)
    has_total = rows.fuel_t.notna() & ~np.isclose(rows.fuel_t, summed_t)
    for name in cells.fuel_cells(rows, "fuel"):
        given[f"total_{name}"] = rows[name].where(has_total)
    given["total_is_told"] = (rows.fuel_t < summed_t).astype(float).where(has_total)
    is_sampled = rows.hours.equals(rows.period_hours) and 0 < rows.hours.median() <= 1.5
    if is_sampled:
        given[["main_fuel_kg_h", "aux_fuel_kg_h"]] = rows[["main_fuel_kg_h", "aux_fuel_kg_h"]]
    is_report = given.drop(columns=["hours", "period_hours"]).notna().any(axis=1)
    given = given.assign(
        time=cells.seconds(rows.time),
        is_timed=float((rows.time != rows.time.dt.normalize()).any()),
        is_sampled=float(is_sampled),
        is_shifted=(rows.fault == "shifted columns").astype(float),
        is_frozen=(rows.fault == "frozen logger").astype(float),
    )
    return given[is_report]


def _as_it_was_matched(
    found: history.Addition, new: pd.DataFrame, now: pd.DataFrame
) -> pd.DataFrame:
    """Where the clock cannot tell, schema 2's choice stands, so that her total stays.

    It took a file of one date, and a row with about the same hours, as a correction.
    """
    own, is_of_one_date = found.entries.copy(), (new.time // cells.DAY_S).nunique() == 1
    for row, report in found.beside.items():
        old_h, new_h = cells.numbers(now, "hours")[report], cells.numbers(new, "hours")[row]
        if is_of_one_date or (old_h > 0 and abs(new_h - old_h) <= _SAME_HOURS_H):
            own.loc[own.row == row, ["report", "may_be_correction"]] = report, np.nan
    return own


def _without_renamed_fuel(own: pd.DataFrame, now: pd.DataFrame) -> pd.DataFrame:
    """A correction replaced the whole report, so one that named another fuel did not add it."""
    old = now.reindex(own.report).set_axis(own.index)
    for role in _CONSUMERS:
        is_renamed = pd.Series(False, own.index)
        for name in cells.fuel_cells(own, role):
            is_renamed |= (own[name] > 0) & ~(cells.numbers(old, name) > 0)
        for name in cells.fuel_cells(old, role):
            given = cells.numbers(own, name)
            own[name] = given.mask(is_renamed & given.isna() & (old[name] > 0), cells.CLEARED)
    return own


def _take_fit_out_of_entries(ship_id: str, before_reports: int) -> None:
    """Her entries get back what a fit wrote over. She stays the same ship, by preferring the reports there."""
    latest, *earlier = store.history(fleet.KIND, ship_id)
    files = [
        tomllib.loads(store.body(fleet.KIND, ship_id, item.version))
        for item in (latest, *earlier)
        if item.version >= before_reports
    ]
    fitted = entries = files[0]
    paths = [p for p in _marked(fitted, "calibrated") if p.startswith(_FROM_REPORTS)]
    if "calibration" in paths and value_at(fitted, "hull.fouling_pct") is None:
        paths.append("hull.fouling_pct")
    for path in paths:
        own = next(
            (
                f
                for f in files
                if value_at(f, path) is not None and path not in _marked(f, "calibrated")
            ),
            files[-1],
        )
        origin = next((name for name in ORIGINS if path in _marked(own, name)), "")
        origin = origin or own.get("sources", {}).get("default", "entered")
        entries = edited(entries, {path: value_at(own, path)}, origin)
    if entries != fitted:
        store.save(fleet.KIND, latest.name, ship_text(entries), ship_id, None, bool(latest.deleted))
        learnt = Learnt().from_fit(entries, fitted)
        overwritten = [path for path in learnt.values if value_at(entries, path) is not None]
        fleet.save_learnt(ship_id, learnt.choosing(overwritten, reports=True))


def _marked(document: dict[str, Any], origin: str) -> list[str]:
    return document.get("sources", {}).get(origin, [])
