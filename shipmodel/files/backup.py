"""Copies of the store, by SQLite's own backup, which is safe while the server runs."""

import datetime
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from shipmodel.errors import InputError
from shipmodel.files import users
from shipmodel.files.store import require_may_save, schema_version, store_file

_PATIENCE_S = 20
_LATEST = "SELECT kind, id, max(version), body, deleted FROM versions GROUP BY kind, id"
# A damaged store cannot tell which version numbers it has used, so this many are left free.
_UNKNOWN_VERSIONS = 1000
# A ship or a voyage that the backup lacks never gets its id again, but these kinds do.
_EMPTY_BODIES = {"prices": "{}", "letterhead": "{}"}


class _DamagedError(InputError):
    """Unlike a lock, this will not pass."""


def back_up(target: Path) -> int:
    """Returns the number of saved versions. An earlier file stays until the copy is whole."""
    if not store_file().exists():
        raise InputError(
            f"there is no {store_file()} to back up; is SHIPMODEL_DATA set as on the server?"
        )
    if target.is_dir() or target.resolve() == store_file().resolve():
        raise InputError(f"{target} is a folder or the store itself; name a file for the backup")
    count = _checked_count(store_file())
    try:
        with _draft_of(target) as draft, closing(_open(store_file())) as live:
            _copy(live, draft)
            draft.replace(target)
    except (sqlite3.Error, OSError) as error:
        raise InputError(f"{target} cannot be written: {error}") from None
    return count


def restore(source: Path) -> tuple[int, Path | None]:
    """Returns the number of saved versions, and where the store that they replace is kept."""
    require_may_save()
    count, store = _checked_count(source), store_file()
    if source.resolve() == store.resolve():
        raise InputError(f"{source} is the store itself")
    kept = store.with_name(f"before-restore-{datetime.datetime.now():%Y%m%d-%H%M%S-%f}.sqlite")
    try:
        store.parent.mkdir(parents=True, exist_ok=True)
        with _draft_of(kept.with_suffix(".new")) as draft:
            with closing(_open(source)) as backup:
                _copy(backup, draft)
            _pass_earlier_stores(draft)
            if not store.exists() or not store.stat().st_size:
                draft.replace(store)
                return count, None
            try:
                _checked_count(store)
            except _DamagedError:  # a damaged store cannot be copied by SQLite, or written into
                _pass_unknown_versions(draft)
                store.replace(kept)
                draft.replace(store)
            else:
                _replace_live_store(draft, kept)
    except (sqlite3.Error, OSError) as error:
        raise InputError(
            f"nothing was restored: {store.parent} cannot be written ({error})"
        ) from None
    return count, kept


def _replace_live_store(draft: Path, kept: Path) -> None:
    with closing(_open(store_file())) as live, _draft_of(kept) as copy:
        # The lock lasts until the connection closes, so that no save falls between the steps.
        live.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
        _copy(live, copy)
        _keep_users(live, draft)
        _pass_versions_of(live, draft)
        copy.replace(kept)
        try:
            with closing(_open(draft)) as restored:
                restored.backup(live)
        except sqlite3.Error:  # SQLite has rolled the store back
            kept.unlink()
            raise


def _keep_users(live: sqlite3.Connection, draft: Path) -> None:
    """A backup without users must not open the server, so the present ones stay."""
    of_access, kinds = "FROM versions WHERE kind IN (?, ?)", (users.KIND, users.LOCK_KIND)
    with closing(_open(draft)) as restored, restored:
        if any(row[0] == users.KIND and not row[-1] for row in restored.execute(_LATEST)):
            return
        names = [name for name in _columns(restored) if name in _columns(live)]
        if rows := live.execute(f"SELECT {', '.join(names)} {of_access}", kinds).fetchall():
            restored.execute(f"DELETE {of_access}", kinds)
            places = ", ".join("?" * len(names))
            restored.executemany(
                f"INSERT INTO versions ({', '.join(names)}) VALUES ({places})", rows
            )


def _columns(connection: sqlite3.Connection) -> list[str]:
    return [row[1] for row in connection.execute("PRAGMA table_info(versions)")]


def _pass_versions_of(replaced: sqlite3.Connection, draft: Path) -> None:
    """A page that is still open holds a version number, which must never mean anything else."""
    used = replaced.execute(_LATEST).fetchall()
    with closing(_open(draft)) as restored, restored:
        latest = {row[:2]: row[2:] for row in restored.execute(_LATEST)}
        for kind, item_id, version, *content in used:
            own = latest.get((kind, item_id))
            if own and own[0] <= version and own != (version, *content):
                _repeat(restored, kind, item_id, own[0], version + 1)
            elif not own and kind in _EMPTY_BODIES:
                restored.execute(
                    "INSERT INTO versions (kind, id, version, name, deleted, body) VALUES (?, ?, ?, ?, 1, ?)",
                    (kind, item_id, version + 1, item_id, _EMPTY_BODIES[kind]),
                )


def _pass_earlier_stores(draft: Path) -> None:
    """They know the versions of what an earlier restore took away, and this one may bring back."""
    for path in sorted(draft.parent.glob("before-restore-*.sqlite")):
        with suppress(_DamagedError):
            _checked_count(path)
            with closing(_open(path)) as earlier:
                _pass_versions_of(earlier, draft)


def _pass_unknown_versions(draft: Path) -> None:
    with closing(_open(draft)) as restored, restored:
        for kind, item_id, version, *_ in restored.execute(_LATEST).fetchall():
            _repeat(restored, kind, item_id, version, version + _UNKNOWN_VERSIONS)


def _repeat(
    connection: sqlite3.Connection, kind: str, item_id: str, version: int, as_version: int
) -> None:
    """The old version stays, as other tables may refer to it. Any schema's columns are copied."""
    values = ", ".join("?" if name == "version" else f'"{name}"' for name in _columns(connection))
    connection.execute(
        f"INSERT INTO versions SELECT {values} FROM versions WHERE kind = ? AND id = ? AND version = ?",
        (as_version, kind, item_id, version),
    )


@contextmanager
def _draft_of(target: Path) -> Iterator[Path]:
    """A file beside `target`, which is gone afterwards unless it was given its final name."""
    draft = target.with_name(f"{target.name}.unfinished")
    try:
        yield draft
    finally:
        for path in (draft, draft.with_name(f"{draft.name}-journal")):
            with suppress(OSError):
                path.unlink()


def _open(path: Path) -> sqlite3.Connection:
    """Never makes a file."""
    return sqlite3.connect(f"{path.resolve().as_uri()}?mode=rw", uri=True, timeout=_PATIENCE_S)


def _copy(source: sqlite3.Connection, target: Path) -> None:
    with closing(sqlite3.connect(target, timeout=_PATIENCE_S)) as writing:
        source.backup(writing)


def _checked_count(path: Path) -> int:
    try:
        with closing(_open(path)) as connection:
            if connection.execute("PRAGMA integrity_check").fetchone()[0] != "ok":
                raise _DamagedError(f"{path} is damaged")
            try:
                schema_version(connection)
            except InputError as error:
                raise _DamagedError(str(error)) from None
            return connection.execute(
                "SELECT count(*), max(kind || id || body) FROM versions"
            ).fetchone()[0]
    except sqlite3.Error as error:
        if error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise InputError(
                f"{path} is locked by another program. Nothing was changed; try again"
            ) from None
        raise _DamagedError(f"{path} is not a whole copy of shipmodel's data: {error}") from None
