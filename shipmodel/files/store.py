"""What users save: one SQLite file in the data folder.

No entry is ever overwritten. A save, a deletion and an undo each add a version of the item.
Each ship's reports, and what was learnt from them, have tables of their own.
"""

import pkgutil
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from contextvars import Context, ContextVar
from pathlib import Path
from typing import NamedTuple

from shipmodel import settings
from shipmodel.errors import InputError
from shipmodel.runtime.actor import acting_as as acting_as
from shipmodel.runtime.actor import actor as actor
from shipmodel.runtime.actor import may_save as may_save

UPGRADE = "upgrade"  # who saves what a migration saves

# Entry n takes a store from schema version n to n + 1. It is SQL, or the name of a function.
_MIGRATIONS = (
    """CREATE TABLE versions (
        kind TEXT NOT NULL,
        id TEXT NOT NULL,
        version INTEGER NOT NULL,
        name TEXT NOT NULL,
        deleted INTEGER NOT NULL,
        saved_utc TEXT NOT NULL DEFAULT (datetime('now')),
        body TEXT NOT NULL,
        PRIMARY KEY (kind, id, version)
    )""",
    """CREATE TABLE uploads (
        ship_id TEXT NOT NULL,
        number INTEGER NOT NULL,
        id TEXT NOT NULL UNIQUE,
        ship_version INTEGER NOT NULL,
        file_name TEXT NOT NULL,
        saved_utc TEXT NOT NULL DEFAULT (datetime('now')),
        undone INTEGER NOT NULL DEFAULT 0,
        row_count INTEGER NOT NULL,
        first_date TEXT NOT NULL,
        last_date TEXT NOT NULL,
        reports BLOB NOT NULL,
        PRIMARY KEY (ship_id, number)
    )""",
    "shipmodel.saved.upgrade:uploads_to_reports",
    "shipmodel.saved.upgrade:name_who_saved",
)
_OPEN: ContextVar[sqlite3.Connection | None] = ContextVar("transaction", default=None)
_FIELDS = "id, version, name, deleted, saved_utc, saved_by"


class Item(NamedTuple):
    id: str
    version: int
    name: str
    deleted: bool
    saved_utc: str
    saved_by: str = ""  # see `actor`


class ConflictError(InputError):
    """The item has changed since the caller read it."""


class NotAllowedError(InputError):
    """Whoever is acting may not save."""


def require_may_save() -> None:
    """Every transaction asks this. So does code that writes outside the store."""
    if not may_save():
        raise NotAllowedError("Nothing was saved: a viewer cannot save. Ask an editor.")


def store_file() -> Path:
    return settings.data_folder() / "shipmodel.sqlite"


def items(kind: str, deleted: bool = False) -> list[Item]:
    """The latest version of each item, by name."""
    rows = read(f"SELECT {_FIELDS}, max(version) FROM versions WHERE kind = ? GROUP BY id", kind)
    return sorted(
        (Item(*row[:-1]) for row in rows if row[3] == deleted),
        key=lambda item: item.name.casefold(),
    )


def latest_of_all(kind: str) -> list[tuple[Item, str]]:
    """Each item that is not deleted, with its body."""
    query = f"SELECT {_FIELDS}, body, max(version) FROM versions WHERE kind = ? GROUP BY id"
    return [(Item(*row[:-2]), row[-2]) for row in read(query, kind) if not row[3]]


def history(kind: str, item_id: str) -> list[Item]:
    """Newest first."""
    rows = read(
        f"SELECT {_FIELDS} FROM versions WHERE kind = ? AND id = ? ORDER BY version DESC",
        kind,
        item_id,
    )
    return [Item(*row) for row in rows]


def latest(kind: str, item_id: str) -> tuple[Item, str] | None:
    """The newest version with its body, read together."""
    query = f"SELECT {_FIELDS}, body FROM versions WHERE kind = ? AND id = ? ORDER BY version DESC LIMIT 1"
    return next(((Item(*row[:-1]), row[-1]) for row in read(query, kind, item_id)), None)


def body(kind: str, item_id: str, version: int | None = None) -> str:
    query = "SELECT body FROM versions WHERE kind = ? AND id = ? AND version = coalesce(?, version) ORDER BY version DESC LIMIT 1"
    if not (rows := read(query, kind, item_id, version)):
        raise InputError(f"There is no such saved {kind}.")
    return rows[0][0]


def save(
    kind: str,
    name: str,
    text: str,
    item_id: str = "",
    based_on: int | None = 0,
    deleted: bool = False,
) -> str:
    """Add a version, and return the item's id once it is on disk.

    `based_on` is the version that the caller edited; None saves whatever came in between.
    """
    item_id = item_id or f"{kind}-{secrets.token_hex(4)}"
    with transaction() as connection:
        latest = connection.execute(
            "SELECT coalesce(max(version), 0) FROM versions WHERE kind = ? AND id = ?",
            (kind, item_id),
        ).fetchone()[0]
        if based_on not in (None, latest):
            raise ConflictError(
                f"Someone else changed this {kind} after you opened it, so nothing was saved. Your entries are still here: "
                f"save them as a copy, or reload the page to see the other version."
            )
        connection.execute(
            "INSERT INTO versions (kind, id, version, name, deleted, body, saved_by) VALUES (?, ?, ?, ?, ?, ?, ?)",
            (kind, item_id, latest + 1, name, deleted, text, actor()),
        )
    return item_id


@contextmanager
def transaction() -> Iterator[sqlite3.Connection]:
    """All that is saved inside it reaches the disk together, or not at all."""
    if settings.is_demo():
        raise InputError("This is a demo, so nothing is stored.")
    require_may_save()
    if outer := _OPEN.get():
        yield outer
        return
    with _connection(create=True) as connection:
        connection.execute("BEGIN IMMEDIATE")
        # In a context of its own, as an upgrade is not the doing of whoever sets it off.
        Context().run(_migrate, connection)
        token = _OPEN.set(connection)
        try:
            yield connection
        finally:
            _OPEN.reset(token)
        connection.execute("COMMIT")


def _migrate(connection: sqlite3.Connection) -> None:
    _OPEN.set(connection)
    for version in range(schema_version(connection), len(_MIGRATIONS)):
        if (step := _MIGRATIONS[version]).startswith("shipmodel."):
            with acting_as(UPGRADE):
                pkgutil.resolve_name(step)(connection)
        else:
            connection.execute(step)
        connection.execute(f"PRAGMA user_version = {version + 1}")


def _upgrade() -> None:
    with transaction():
        pass


def delete(kind: str, item_id: str, based_on: int) -> None:
    save(
        kind,
        _version(kind, item_id, based_on).name,
        body(kind, item_id, based_on),
        item_id,
        based_on,
        deleted=True,
    )


def restore(kind: str, item_id: str, version: int) -> None:
    """Make an earlier version, or a deleted item, the latest again."""
    save(kind, _version(kind, item_id, version).name, body(kind, item_id, version), item_id, None)


def _version(kind: str, item_id: str, version: int) -> Item:
    for item in history(kind, item_id):
        if item.version == version:
            return item
    raise InputError(f"There is no such saved {kind}.")


def read(query: str, *parameters: object) -> list[sqlite3.Row]:
    """A store of an earlier release is brought up to date first."""
    if writing := _OPEN.get():
        return writing.execute(query, parameters).fetchall()
    if settings.is_demo() or not store_file().exists():
        return []
    with _connection(create=False) as connection:
        connection.execute("PRAGMA query_only = ON")  # only a transaction saves
        if (version := schema_version(connection)) == len(_MIGRATIONS):
            return connection.execute(query, parameters).fetchall()
    if not version:
        return []
    Context().run(_upgrade)  # for a viewer too
    return read(query, *parameters)


def schema_version(connection: sqlite3.Connection) -> int:
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    if version > len(_MIGRATIONS):
        raise InputError(
            f"The saved data has schema version {version}, and needs a newer shipmodel."
        )
    return version


@contextmanager
def _connection(create: bool) -> Iterator[sqlite3.Connection]:
    """Closing it rolls back whatever was not committed."""
    try:
        if create:
            store_file().parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(store_file(), timeout=20, isolation_level=None)) as connection:
            connection.execute("PRAGMA synchronous = EXTRA")
            yield connection
    except (sqlite3.Error, OSError) as error:
        failed = (
            "Nothing was saved: the data folder cannot be written"
            if create
            else "The saved data cannot be read"
        )
        raise InputError(
            f"{failed} ({getattr(error, 'strerror', None) or error}). Tell whoever runs the server."
        ) from error
