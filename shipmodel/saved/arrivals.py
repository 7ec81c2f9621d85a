"""The files that have arrived by themselves: what became of each, and what people have answered."""

import hashlib
import json
import os
import secrets
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from shipmodel import settings
from shipmodel.errors import InputError
from shipmodel.files import store

_ARRIVAL, _HELD, _SENDER = "arrival", "held file", "sender"


class Line(NamedTuple):
    """What became of one ship's part of a file."""

    ship: str = ""
    ship_id: str = ""
    labels: tuple[str, ...] = ()  # they find the part again in its file
    row_count: int = 1
    added: int = 0
    corrected: int = 0
    question: str = ""
    is_discarded: bool = False
    was_discarded: bool = False  # and then sent again
    change_id: str = ""  # in her logbook
    note: str = ""  # on what was left out

    @property
    def is_held(self) -> bool:
        return bool(self.question) and not self.is_discarded


class Held(NamedTuple):
    """One question on a file. It may be the same for several of the file's ships."""

    id: str
    file_name: str
    ship_id: str  # empty unless it is about one known ship
    question: str
    arrived_utc: str
    lines: tuple[Line, ...] = ()

    @property
    def arrival_id(self) -> str:
        return self.id.rpartition(".")[0]


class Arrival(NamedTuple):
    digest: str  # of its content
    file_name: str
    folder: str  # within the watched one
    ship_id: str  # whose rows those are that name no vessel
    arrived_utc: str  # to the microsecond, since the later of two files wins
    kind: str = "reports"  # or ships, or unreadable
    layout: str = ""  # of its headings
    lines: tuple[Line, ...] = ()
    version: int = 0

    @property
    def id(self) -> str:
        """Two ships in port can send the very same file, which only its name tells apart."""
        return f"{self.digest}-{self.ship_id}".rstrip("-")

    @property
    def path(self) -> Path:
        """Where its content is while it is held."""
        return settings.data_folder() / "held" / self.id

    @property
    def held(self) -> list[Held]:
        by_question: dict[str, list[Line]] = {}
        for line in self.lines:
            if line.is_held:
                by_question.setdefault(line.question, []).append(line)
        return [
            Held(
                f"{self.id}.{hashlib.sha256(question.encode()).hexdigest()[:8]}",
                self.file_name,
                lines[0].ship_id if len(lines) == 1 else "",
                question,
                self.arrived_utc[:19],
                tuple(lines),
            )
            for question, lines in by_question.items()
        ]


class Sender(NamedTuple):
    """What people have said of files with one set of headings, beside how to read the columns."""

    ships: dict[str, str]  # by the name that the rows give, or by the pattern of the file's name
    accepted: list[str]  # the doubts that are no reason to hold a file
    sheet: str = ""  # the one that counts, where several are about one ship
    date_orders: Mapping[str, str] = {}  # by ship


def held() -> list[Held]:
    """The oldest first."""
    return [each for arrival in waiting() for each in arrival.held]


def last_import_utc() -> str:
    """When a file last came in, also if it was held."""
    query = (
        "SELECT saved_utc FROM versions WHERE +kind = ? AND version = 1 ORDER BY rowid DESC LIMIT 1"
    )
    return next((row[0] for row in store.read(query, _ARRIVAL)), "")


def waiting(file_name: str | None = None) -> list[Arrival]:
    """Those of which something is held, the oldest first."""
    marks = "SELECT id, deleted, max(version) FROM versions WHERE kind = ? AND name = coalesce(?, name) GROUP BY id"
    query = f"SELECT body, max(version) FROM versions WHERE kind = ? AND id IN (SELECT id FROM ({marks}) WHERE NOT deleted) GROUP BY id"
    found = [_parsed(*row) for row in store.read(query, _ARRIVAL, _HELD, file_name)]
    return sorted(found, key=lambda arrival: (arrival.arrived_utc, arrival.file_name))


def latest(most: int) -> list[Arrival]:
    """The one that was dealt with last comes first."""
    # The + has SQLite go back from the newest row, where the index would have it sort them all.
    query = "SELECT id, body, version FROM versions WHERE +kind = ? ORDER BY rowid DESC LIMIT ?"
    found: dict[str, Arrival] = {}
    for arrival_id, text, version in store.read(query, _ARRIVAL, most):
        found.setdefault(arrival_id, _parsed(text, version))
    return list(found.values())


def by_id(arrival_id: str) -> Arrival | None:
    found = store.latest(_ARRIVAL, arrival_id)
    return _parsed(found[1], found[0].version) if found else None


def still_held(held_id: str) -> tuple[Arrival, Held]:
    arrival = by_id(held_id.rpartition(".")[0])
    for each in arrival.held if arrival else []:
        if arrival and each.id == held_id:
            return arrival, each
    raise InputError("This question is no longer open. Someone may have answered it just now.")


def _parsed(text: str, version: int) -> Arrival:
    fields = json.loads(text)
    lines = tuple(Line(**line | {"labels": tuple(line["labels"])}) for line in fields["lines"])
    return Arrival(**fields | {"lines": lines, "version": version})


def save(arrival: Arrival) -> Arrival:
    """Raises a ConflictError if someone else has dealt with it since it was read."""
    fields = arrival._asdict() | {"lines": [line._asdict() for line in arrival.lines]}
    del fields["version"]
    with store.transaction():
        store.save(_ARRIVAL, arrival.file_name, json.dumps(fields), arrival.id, arrival.version)
        # A kind of its own keeps the few that wait quick to find among years of others.
        mark = store.latest(_HELD, arrival.id)
        if bool(arrival.held) != bool(mark and not mark[0].deleted):
            store.save(_HELD, arrival.file_name, "", arrival.id, None, not arrival.held)
    return arrival._replace(version=arrival.version + 1)


def keep_content(arrival: Arrival, content: bytes) -> None:
    """It is on disk before the store says that it is held."""
    if arrival.path.exists():
        return
    draft = arrival.path.with_name(f".{secrets.token_hex(8)}")
    try:
        draft.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(arrival.path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise InputError(
            f"Nothing was saved: the data folder cannot be written ({error.strerror}). Tell whoever runs the server."
        ) from error


def content_of(arrival: Arrival) -> bytes:
    try:
        return arrival.path.read_bytes()
    except OSError:
        raise InputError(
            f"The data folder no longer has {arrival.file_name}. Send it again, or discard it."
        ) from None


def sender(layout: str) -> Sender:
    found = store.latest(_SENDER, layout)
    return Sender(**json.loads(found[1])) if found else Sender({}, [])


def save_sender(layout: str, file_name: str, said: Sender) -> None:
    if said != sender(layout):
        store.save(_SENDER, file_name, json.dumps(said._asdict()), layout, None)
