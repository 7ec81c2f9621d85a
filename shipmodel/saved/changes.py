"""Every change to the store: who made it, when, and what it replaced.

A change is a version of an item, compared with the version before. So a new kind of item is
listed without a word here.
"""

import contextlib
import csv
import io
import json
import re
import tomllib
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any, NamedTuple

from shipmodel.files import store, users
from shipmodel.saved import fleet, letterhead, logbook, voyages
from shipmodel.words import counted, listed

_SHIP_ID = re.compile(rf"\b{fleet.KIND}-[0-9a-f]{{8}}\b")
_ENCODED_FILE = re.compile("[A-Za-z0-9+/]{200,}=*")
# By kind and key, what stands in the place of a value that is never shown.
_HIDDEN = {(users.KIND, "password"): "a password", (letterhead.KIND, "base64"): "a picture"}
_LOGBOOK_DEEDS = {
    logbook.UPLOAD: "reports added",
    "correct": "report corrected",
    "accept": "report accepted",
    "delete": "report deleted",
}
# A version that repeats the one before, as a restored backup makes them, is no change.
# Nor is what is only kept beside one: the PDF of advice, and the record of a file that came in.
# What is taken from a file is a change to a ship or a logbook, so only its discards are listed.
_CHANGES = """FROM versions AS new LEFT JOIN versions AS old
    ON new.version > 1 AND (old.kind, old.id) = (new.kind, new.id) AND old.version = (
        SELECT max(version) FROM versions WHERE (kind, id) = (new.kind, new.id) AND version < new.version)
    WHERE (old.name, old.deleted, old.body) IS NOT (new.name, new.deleted, new.body)
    AND new.kind NOT IN ('held file', 'advice-pdf') AND CASE WHEN new.kind != 'arrival'
        THEN ? = '' OR instr(new.id, ?) OR instr(new.body, ?)
        ELSE new.version > 1 AND EXISTS (SELECT 1 FROM json_each(new.body, '$.lines')
            WHERE json_extract(value, '$.is_discarded') AND ? IN ('', json_extract(value, '$.ship_id'))
            AND value NOT IN (SELECT value FROM json_each(old.body, '$.lines'))) END"""


class Difference(NamedTuple):
    path: tuple[str, ...]
    old: Any  # None where there was none
    new: Any


class SavedChange(NamedTuple):
    saved_utc: str
    saved_by: str
    kind: str
    item_id: str
    name: str
    deed: str  # such as added, changed or deleted; for a file or its sender, a whole sentence
    ship_ids: list[str]  # the saved ships that it names
    differences: list[Difference]


def count(ship_id: str = "") -> int:
    rows = store.read(f"SELECT count(*) {_CHANGES}", *[ship_id] * 4)
    return rows[0][0] if rows else 0


def newest(most: int, skipped: int = 0, ship_id: str = "") -> list[SavedChange]:
    """With `ship_id`, those whose item names her in its id or its body."""
    query = (
        "SELECT new.saved_utc, new.saved_by, new.kind, new.id, new.name, new.deleted, new.body,"
        f" old.name, old.deleted, old.body {_CHANGES}"
        " ORDER BY new.saved_utc DESC, new.rowid DESC LIMIT ? OFFSET ?"
    )
    return [_change(*row) for row in store.read(query, *[ship_id] * 4, most, skipped)]


def _change(
    saved_utc: str,
    saved_by: str,
    kind: str,
    item_id: str,
    name: str,
    deleted: bool,
    body: str,
    old_name: str | None,
    was_deleted: bool | None,
    old_body: str | None,
) -> SavedChange:
    new = _content(kind, body)
    old: Any = None if old_body is None else _content(kind, old_body)
    about = f"{item_id} {body}"
    if kind == logbook.KIND:
        deed, found = _of_logbook(old, new)
    elif kind == "arrival":
        lines = [line for line in new["lines"] if line["is_discarded"] and line not in old["lines"]]
        deed, found = _discard_in_words(new["kind"], lines, name), []
        about = " ".join(line["ship_id"] for line in lines)
    elif kind == "sender":
        deed, found = f"kept an answer for files like {name}", _answers(old or {}, new)
        about = str(found)
    elif deleted:
        deed, found = "deleted", [Difference(("state",), "in use", "deleted")]
    else:
        deed = "added" if old is None else "restored" if was_deleted else "changed"
        found = [_hidden(kind, each) for each in differences(old, new)]
        if was_deleted:
            found.insert(0, Difference(("state",), "deleted", "in use"))
        if old_name not in (None, name) and ("name",) not in (each.path for each in found):
            found.insert(0, Difference(("name",), old_name, name))
    ship_ids = list(dict.fromkeys(_SHIP_ID.findall(about)))
    return SavedChange(saved_utc, saved_by, kind, item_id, name, deed, ship_ids, found)


def _content(kind: str, body: str) -> Any:
    """A body is JSON, TOML, a voyage's legs or a file in base64. Any other is compared line by line."""
    if _ENCODED_FILE.fullmatch(body):
        return {"file": f"{len(body) * 3 // 4:,} bytes"}
    with contextlib.suppress(ValueError, csv.Error):
        if kind == voyages.KIND:
            legs, settings = voyages.SavedVoyage.from_body(body)
            rows = csv.DictReader(io.StringIO(legs, newline=""))
            return {**settings, "legs": [{str(k): v for k, v in row.items() if v} for row in rows]}
        return tomllib.loads(body) if kind == fleet.KIND else json.loads(body)
    return [[line] for line in body.splitlines()]


def differences(old: Any, new: Any, path: tuple[str, ...] = ()) -> Iterator[Difference]:
    """Between two values of JSON: key by key, and a table row by row.

    >>> [tuple(each) for each in differences({"a": {"b": 1}, "c": 2}, {"a": {"b": 3}, "c": 2})]
    [(('a', 'b'), 1, 3)]
    """
    given = [value for value in (old, new) if value is not None]
    if old == new:
        return
    if all(isinstance(value, dict) for value in given):
        old, new = old or {}, new or {}
        for key in old | new:
            yield from differences(old.get(key), new.get(key), (*path, key))
    elif all(map(_is_table, given)):
        yield from _of_rows(old or [], new or [], path)
    else:
        yield Difference(path, old, new)


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(row, list | dict) for row in value)


def _of_rows(old: list[Any], new: list[Any], path: tuple[str, ...]) -> Iterator[Difference]:
    """A row that is put in or taken out does not make those below it differ."""
    matcher = SequenceMatcher(None, [*map(repr, old)], [*map(repr, new)])
    for _, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        for before, after in zip_longest(range(old_start, old_end), range(new_start, new_end)):
            place = (*path, f"row {(before if after is None else after) + 1}")
            if before is None:
                yield Difference(place, None, new[after])
            elif after is None:
                yield Difference(place, old[before], None)
            else:
                yield from differences(old[before], new[after], place)


def _hidden(kind: str, found: Difference) -> Difference:
    if not (words := _HIDDEN.get((kind, "".join(found.path[:1])))):
        return found
    new = words.replace("a ", "a new ") if found.old else words
    return Difference(found.path, words if found.old else None, new if found.new else None)


def _discard_in_words(holds: str, lines: list[dict[str, Any]], file_name: str) -> str:
    rows = counted(sum(line["row_count"] for line in lines), "report")
    ships = listed([line["ship"] for line in lines if line["ship"]])
    if not ships:
        return f"discarded {file_name}"
    return f"discarded {f'{rows} of ' if holds == 'reports' else ''}{ships} in {file_name}"


def _answers(old: dict[str, Any], new: dict[str, Any]) -> list[Difference]:
    """See `arrivals.Sender`."""
    found = []
    old, new = ({key: value for key, value in said.items() if value} for said in (old, new))
    for (key, *label), was, now in differences(old, new):
        words = {
            "ships": f"ship meant by {''.join(label).lstrip('/')}",
            "accepted": "no longer asked",
        }
        found.append(Difference((words.get(key, key),), was, now))
    return found


def _of_logbook(old: Any, new: Any) -> tuple[str, list[Difference]]:
    """Its item holds the old and the new cells itself. See `logbook.record_of`."""
    deed, dates = (
        _LOGBOOK_DEEDS.get(new["kind"], new["kind"]),
        " to ".join(dict.fromkeys(new["dates"])),
    )
    reports = f"{counted(new['report_count'], 'report')} of {dates}"
    found = [Difference((cell,), before, after) for cell, before, after in new["cells"]]
    if new["kind"] == logbook.UPLOAD and new.get("only_corrects"):
        deed = "reports corrected"
    elif new["kind"] == logbook.UPLOAD:
        found.insert(0, Difference(("reports",), None, reports))
    elif not found:
        found = [Difference((f"report of {dates}",), "as sent", deed.split()[-1])]
    if new["more_cells"]:
        found.append(Difference(("further cells",), None, f"{new['more_cells']:,} corrected"))
    if old is None:
        return (f"{deed}, later undone" if new["undone"] else deed), found
    if new["undone"]:
        return f"undo of {deed}", [Difference(path, now, was) for path, was, now in found]
    return f"redo of {deed}", found
