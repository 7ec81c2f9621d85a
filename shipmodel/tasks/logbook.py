"""A ship's logbook in the store, and the changes to it. Each saves the ship, fitted again, along with it."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from shipmodel.errors import InputError
from shipmodel.files import logbook, store
from shipmodel.loader import ship_from_document
from shipmodel.modes import Mode
from shipmodel.saved import fleet
from shipmodel.ships.editing import edited, value_at
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.clean import Log
from shipmodel.studies.logs.events import Event
from shipmodel.studies.logs.merge import merged
from shipmodel.studies.performance.assess import Performance, fitted_to

_EVENTS = "events"
_FROM_REPORTS = (
    "calibration",
    "service",
    "baseline.",
    "loads.",
    "hull.",
    "gensets.",
    "main_engine.",
)


class Logbook(NamedTuple):
    """Names what the store holds, so that it can key a cache."""

    upload_ids: tuple[str, ...] = ()
    events: tuple[Event, ...] = ()

    def log(self, *more: pd.DataFrame) -> tuple[Log, int]:
        return merged([*map(logbook.reports, self.upload_ids), *more])


def logbook_of(ship_id: str) -> Logbook:
    found = store.latest(_EVENTS, ship_id)
    events = tuple(Event(*event) for event in json.loads(found[1])) if found else ()
    return Logbook(
        tuple(upload.id for upload in logbook.uploads(ship_id) if not upload.undone), events
    )


class Change:
    """It fails if someone else saves the ship meanwhile."""

    def __init__(self, ship_id: str) -> None:
        self.ship_id, self.version = ship_id, store.history(fleet.KIND, ship_id)[0].version
        self.ship, self.book = fleet.ship_by_id(ship_id, self.version), logbook_of(ship_id)

    def fitted(
        self, ship: Ship, book: Logbook, *more: pd.DataFrame, mode: Mode | None = None
    ) -> Performance:
        if not book.upload_ids and not more:
            return Performance(ship, 0)
        return fitted_to(ship, mode or ship.baseline_mode, book.log(*more)[0], book.events)

    def save(self, fitted: Performance) -> None:
        fleet.save_ship(fitted.ship.document, self.ship_id, self.version)


def add_reports(
    ship_id: str, file_name: str, rows: pd.DataFrame, mode: Mode | None = None
) -> tuple[str, Performance]:
    """`rows` come from `own_reports`. Returns the upload's id."""
    change = Change(ship_id)
    fitted = change.fitted(change.ship, change.book, rows, mode=mode)
    with store.transaction():
        change.save(fitted)
        return logbook.add(ship_id, change.version, file_name, rows), fitted


def add_to_copy(
    document: dict[str, Any], file_name: str, rows: pd.DataFrame, mode: Mode
) -> tuple[str, str]:
    """Save a new ship with these reports. Returns her id and the upload's."""
    fitted = fitted_to(ship_from_document(document), mode, merged([rows])[0])
    with store.transaction():
        ship_id = fleet.save_ship(fitted.ship.document, fleet.save_ship(document), 1)
        return ship_id, logbook.add(ship_id, 1, file_name, rows)


def set_undone(ship_id: str, upload_id: str, undone: bool) -> Performance:
    change, uploads = Change(ship_id), logbook.uploads(ship_id)
    if upload_id not in (upload.id for upload in uploads):
        raise InputError("Her logbook has no such upload.")
    kept = tuple(
        upload.id for upload in uploads if not (undone if upload.id == upload_id else upload.undone)
    )
    before = fleet.ship_by_id(ship_id, uploads[0].ship_version)
    fitted = change.fitted(
        _without_reports(change.ship, before.document), change.book._replace(upload_ids=kept)
    )
    with store.transaction():
        change.save(fitted)
        logbook.set_undone(upload_id, undone)
    return fitted


def set_events(ship_id: str, events: Sequence[Event], mode: Mode | None = None) -> Performance:
    change = Change(ship_id)
    fitted = change.fitted(
        change.ship, change.book._replace(events=tuple(sorted(events))), mode=mode
    )
    with store.transaction():
        change.save(fitted)
        store.save(_EVENTS, "", json.dumps(sorted(events)), ship_id, None)
    return fitted


def _without_reports(ship: Ship, before: dict[str, Any]) -> Ship:
    """What her reports have set goes back to what it was before the first of them."""
    paths = [path for path in ship.sources.calibrated if path.startswith(_FROM_REPORTS)]
    return ship_from_document(
        edited(ship.document, {path: value_at(before, path) for path in paths})
    )
