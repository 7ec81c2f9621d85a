"""Changes to a ship that has a logbook. Each is saved together with her new fit, or not at all.

What she learns depends only on her entries and her logbook, so an undo gives back the same ship.
Only reports that arrive by themselves are saved ahead of their fit, which is then marked as behind.
"""

import secrets
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from shipmodel import policy
from shipmodel.errors import InputError, excerpt
from shipmodel.files import store
from shipmodel.loader import ship_from_document
from shipmodel.reports import history
from shipmodel.reports.fuel_sums import replacing_other_grades
from shipmodel.reports.screen import Reports
from shipmodel.saved import fleet, logbook
from shipmodel.saved.learnt import Learnt
from shipmodel.saved.logbook import Change, Logbook, logbook_of
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.events import Event
from shipmodel.studies.performance.assess import fitted_document

_ATTEMPTS = 5


class Seen(NamedTuple):
    """What a fit was made from."""

    version: int
    book: Logbook
    change_count: int

    @classmethod
    def of(cls, ship_id: str) -> "Seen":
        if not (found := store.latest(fleet.KIND, ship_id)):
            raise InputError("There is no such saved ship.")
        return cls(found[0].version, logbook_of(ship_id), len(logbook.changes(ship_id)))

    @property
    def ship(self) -> Ship:
        return fleet.entered_ship(self.book.ship_id, self.version)


class Draft(NamedTuple):
    """A change with its fit. The fit takes seconds, so it is made before the store is locked."""

    seen: Seen
    learnt: Learnt | None  # None leaves her fit as it is, to follow later
    change: Change | None = None
    entries: pd.DataFrame = history.NO_ENTRIES
    times: pd.Series = history.NO_ENTRIES.time
    addition: history.Addition | None = None  # of an upload

    @property
    def is_current(self) -> bool:
        return Seen.of(self.seen.book.ship_id) == self.seen

    def save(self) -> None:
        ship_id = self.seen.book.ship_id
        with store.transaction():
            if self.change and len(self.entries):
                logbook.add(ship_id, self.change, self.entries, self.times)
            saved = fleet.learnt_of(ship_id)
            if self.learnt is not None:
                fleet.save_learnt(ship_id, self.learnt._replace(preferred=saved.preferred))
            elif self.addition:
                news = max(self.addition.added + self.addition.changed, 1)
                fleet.save_learnt(ship_id, saved._replace(unfitted=saved.unfitted + news))


def events_of(book: Logbook) -> tuple[Event, ...]:
    return tuple(Event(*event) for event in book.events)


def learnt_from(ship: Ship, reports: Reports | None, book: Logbook) -> Learnt:
    if reports is None:
        return Learnt()
    return Learnt().from_fit(ship.document, fitted_document(ship, reports, events_of(book)))


def _save(
    ship_id: str, draft_of: Callable[[Seen], Draft], also: Callable[[], object] = str
) -> None:
    """If a colleague has saved her meanwhile, the change is made again on top of that."""
    store.require_may_save()  # before the wait for a fit
    for _ in range(_ATTEMPTS):
        draft = draft_of(Seen.of(ship_id))
        with store.transaction():
            if draft.is_current:
                also()
                draft.save()
                return
    raise InputError("Others keep changing this ship, so nothing was saved. Try again in a minute.")


def upload_draft(
    seen: Seen,
    file: Reports,
    change_id: str = "",
    ship: Ship | None = None,
    with_fit: bool = True,
    arrived_utc: str = "",
) -> Draft:
    """An upload with a known `change_id` was saved already, as by a double click.

    A file that came by itself has an `arrived_utc`. It counts from then, however long it was held.
    """
    ship_id, new = seen.book.ship_id, history.cells_to_keep(file)
    changes = logbook.changes(ship_id)
    if any(change.id == change_id for change in changes):
        return Draft(seen, None)
    entries, undone = seen.book.entries()
    new = replacing_other_grades(new, entries)
    found = history.addition(entries, undone, new).checked(file.file_name)
    change = Change(
        change_id or secrets.token_hex(8), logbook.UPLOAD, file.file_name, saved_utc=arrived_utc
    )
    if arrived_utc:
        later = [place for place, other in enumerate(changes) if other.saved_utc > arrived_utc]
        found = history.without_outdated(found, entries, later)
    learnt = None
    if with_fit:
        reports = history.screened(history.joined(entries, found.entries))
        learnt = learnt_from(ship or seen.ship, reports, seen.book)
    return Draft(seen, learnt, change, found.entries, new.time, found)


def add_reports(ship_id: str, file: Reports, change_id: str = "") -> str:
    """Returns the change's id."""
    change_id = change_id or secrets.token_hex(8)
    _save(ship_id, lambda seen: upload_draft(seen, file, change_id))
    return change_id


def add_to_copy(original_id: str, document: Mapping[str, Any], file: Reports) -> tuple[str, str]:
    """Save a new ship with these reports. Returns her id and the change's."""
    draft = upload_draft(Seen(0, Logbook(), 0), file, ship=ship_from_document(document))
    assert draft.change is not None
    with store.transaction():
        ship_id = fleet.save_copy(original_id, document)
        draft._replace(seen=Seen.of(ship_id), change=draft.change._replace(made_ship=True)).save()
    return ship_id, draft.change.id


def change_report(ship_id: str, report: int, kind: str, cells: Mapping[str, float]) -> str:
    """`kind` is correct, accept or delete. Returns the change's id."""
    change = Change(secrets.token_hex(8), kind)
    own = pd.DataFrame([{**cells, "report": report}], dtype=float)

    def draft_of(seen: Seen) -> Draft:
        entries = seen.book.entries()[0]
        if report not in (now := history.standing(entries)).index:
            raise InputError("Her logbook has no such report. Its upload may have been undone.")
        reports = history.screened(history.joined(entries, own, by_hand=True))
        return Draft(
            seen, learnt_from(seen.ship, reports, seen.book), change, own, now.time[[report]]
        )

    _save(ship_id, draft_of)
    return change.id


def set_undone(ship_id: str, change_id: str, undone: bool) -> bool:
    """Returns whether she is still there: a copy that an upload made goes with its last reports."""

    def draft_of(seen: Seen) -> Draft:
        changes = logbook.changes(ship_id)
        if change_id not in (change.id for change in changes):
            raise InputError("Her logbook has no such change.")
        kept = (c.id for c in changes if not (undone if c.id == change_id else c.undone))
        book = seen.book._replace(change_ids=tuple(kept))
        return Draft(seen, learnt_from(seen.ship, book.reports(), book))

    def mark() -> None:
        logbook.set_undone(change_id, undone)
        changes, latest = logbook.changes(ship_id), store.history(fleet.KIND, ship_id)[0]
        is_as_made = fleet.entered_ship(ship_id).document == fleet.entered_ship(ship_id, 1).document
        is_empty = all(change.undone for change in changes if change.kind == logbook.UPLOAD)
        if changes[0].made_ship and is_as_made and is_empty and not latest.deleted:
            store.delete(fleet.KIND, ship_id, latest.version)
        elif latest.deleted and not undone:
            store.restore(fleet.KIND, ship_id, latest.version)

    _save(ship_id, draft_of, mark)
    return not store.history(fleet.KIND, ship_id)[0].deleted


def set_event(ship_id: str, event: Event, keep: bool) -> None:
    def events() -> list[Event]:
        others = [other for other in events_of(logbook_of(ship_id)) if other != event]
        return sorted([*others, event] if keep else others)

    def draft_of(seen: Seen) -> Draft:
        book = seen.book._replace(events=tuple(events()))
        return Draft(seen, learnt_from(seen.ship, book.reports(), book))

    _save(ship_id, draft_of, lambda: logbook.save_events(ship_id, events()))


def refit_draft(seen: Seen, ship: Ship | None = None) -> Draft:
    return Draft(seen, learnt_from(ship or seen.ship, seen.book.reports(), seen.book))


def refit(ship_id: str) -> None:
    _save(ship_id, refit_draft)


def refit_if_far_behind(ship_id: str) -> None:
    """A first fit, or one after many reports, moves her figures too much to wait."""
    learnt = fleet.learnt_of(ship_id)
    if learnt.unfitted and (not learnt.values or learnt.unfitted > policy.MOST_UNFITTED_REPORTS):
        refit(ship_id)


def save_entries(
    ship_id: str, document: Mapping[str, Any], based_on: int, touched: Iterable[str] = ()
) -> None:
    """What the user has just `touched` goes before her reports."""
    ship = ship_from_document(document)

    def enter() -> None:
        fleet.save_ship(document, ship_id, based_on)
        choose(ship_id, touched, reports=False)

    _save(ship_id, lambda seen: refit_draft(seen, ship), enter)


def choose(ship_id: str, paths: Iterable[str], reports: bool) -> None:
    """Between an entry and what her reports gave."""
    with store.transaction():
        fleet.save_learnt(ship_id, fleet.learnt_of(ship_id).choosing(paths, reports))


def require_hers(ship_id: str, ship: Ship, file: Reports, confirmed: str = "") -> None:
    """`confirmed` is a name that the user has said is hers."""
    names = {fleet.name_key(name): name for name in file.origin.vessels}
    if ship.imo in names:
        return
    documents, _ = fleet.saved_documents()
    ids, is_named = fleet.ids_by_key(documents), fleet.name_key(ship.name) in names
    for key, name in names.items():
        is_imo = fleet.is_imo_number(key)
        if key in ids and ship_id not in ids[key]:
            other = documents[ids[key][0]]["name"]
            raise InputError(
                f"{file.file_name} names {excerpt(name)}, which is another of your ships. Choose {other} to add it."
            )
        if is_imo and ship.imo:
            raise InputError(f"{file.file_name} names IMO {key}, and {ship.name} has {ship.imo}.")
        if ship_id in documents and not (is_imo or is_named or confirmed):
            raise UnknownVesselError(
                f"{file.file_name} names the vessel {excerpt(name)}, not {ship.name}."
            )


class UnknownVesselError(InputError):
    """The name may be another spelling of hers."""
