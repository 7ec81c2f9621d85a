"""Taking a file once, or holding it for a person. The command, the folder and the route all end here."""

import contextlib
import datetime
import hashlib
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from shipmodel import settings
from shipmodel.errors import InputError, excerpt
from shipmodel.files import store
from shipmodel.quantities import Quantity
from shipmodel.saved import arrivals, fleet
from shipmodel.saved.arrivals import Arrival, Line
from shipmodel.saved.logbook import undone_ids
from shipmodel.tables import Table
from shipmodel.tasks import arriving_files, fleet_import, logbook
from shipmodel.tasks.arriving_files import Answer, Plan, Plans, UnreadableError

_ATTEMPTS = 5
_COLUMNS = [
    Quantity("file", "File"),
    Quantity("ship", "Ship"),
    Quantity("added", "Added", "", 0),
    Quantity("corrected", "Corrected", "", 0),
    Quantity("held", "Held", "", 0),
    Quantity("note", "Note"),
]
_NO_ANSWER = Answer()


class Receipt(NamedTuple):
    """For one sending of a file."""

    file_name: str
    arrival_id: str
    earlier: Sequence[Line] = ()  # what was dealt with before it was sent this time


def take(
    file_name: str, content: bytes, ship_id: str = "", folder: str = "", holds_all: bool = False
) -> Receipt:
    """`ship_id` is for rows that name no vessel.

    A file that cannot be read raises an UnreadableError, unless nobody is there to be told: `holds_all`.
    Then it is no new sending either, since a file may lie in the folder for good.
    """
    if settings.is_demo():
        raise InputError("This is a demo, so nothing is stored.")
    file_name, folder = _printable(file_name)[-200:], _printable(folder)
    new = Arrival(
        hashlib.sha256(content).hexdigest()[:32],
        file_name,
        folder,
        ship_id or arriving_files.ship_in_name(folder, file_name),
        f"{datetime.datetime.now(datetime.UTC):%Y-%m-%d %H:%M:%S.%f}",
    )
    # Where it waits for want of a ship, this sending may be the answer.
    now_utc = new.arrived_utc
    if (unnamed := arrivals.by_id(new.digest)) and unnamed.held and ship_id:
        new = unnamed
    for _ in range(_ATTEMPTS):
        arrival = arrivals.by_id(new.id) or new
        if not holds_all:
            arrival = _reopened(arrival, now_utc)
        receipt = Receipt(file_name, new.id, [line for line in arrival.lines if not line.is_held])
        if arrival.version and not arrival.held:
            return receipt
        try:
            found = arriving_files.plans_for(
                arrival._replace(ship_id=ship_id or new.ship_id), content, _NO_ANSWER
            )
        except UnreadableError as error:
            if not holds_all:
                raise
            found = Plans("unreadable", [Plan(Line(question=str(error)))])
        with contextlib.suppress(store.ConflictError):
            saved = carry_out(arrival, content, found)
            _drop_beginnings(saved, content)
            if saved.kind == "ships":
                try_again(lambda other: any(not each.ship_id for each in other.held))
            return receipt
    raise store.ConflictError(f"Others keep changing what {file_name} is about. Send it again.")


def _reopened(arrival: Arrival, now_utc: str) -> Arrival:
    """What was discarded or undone is asked about again."""
    undone = undone_ids()
    lines = tuple(
        line._replace(question="Sent again", is_discarded=False, was_discarded=line.is_discarded)
        if line.is_discarded or arriving_files.is_undone(arrival, line, undone)
        else line
        for line in arrival.lines
    )
    return arrival if lines == arrival.lines else arrival._replace(lines=lines, arrived_utc=now_utc)


def _printable(name: str) -> str:
    """A name on disk need not be Unicode."""
    return "".join(c if c.isprintable() else "?" for c in name)


def carry_out(
    arrival: Arrival, content: bytes, found: Plans, accepted: Sequence[str] = ()
) -> Arrival:
    """The record of the file is saved together with all that it adds.

    The parts with the `accepted` labels are taken in spite of doubts.
    """

    def is_free(plan: Plan) -> bool:
        is_accepted = any(label in accepted for label in plan.line.labels)
        return not plan.line.question and (is_accepted or not plan.doubts)

    plans = [
        plan._replace(outcome=fleet_import.with_refit(plan.outcome))
        if plan.outcome and is_free(plan)
        else arriving_files.up_to_date(plan)
        for plan in found.plans
    ]
    lines = [line for line in arrival.lines if not line.is_held]
    with store.transaction():
        if found.kind == "ships" and store.items(fleet.KIND) != found.ships_seen:
            raise store.ConflictError("Someone else saved a ship meanwhile. Try again.")
        for plan in map(arriving_files.up_to_date, plans):
            if is_free(plan):
                _save(plan)
                lines.append(plan.line)
            else:
                question = plan.line.question or " ".join(plan.doubts.values())
                lines.append(plan.line._replace(added=0, corrected=0, question=question))
        done = arrival._replace(kind=found.kind, layout=found.layout, lines=tuple(lines))
        if done.held:
            arrivals.keep_content(done, content)
        if done != arrival:
            done = arrivals.save(done)
    return _tidied(done)


def _save(plan: Plan) -> None:
    if plan.share and plan.share.draft:
        plan.share.draft.save()
    elif plan.outcome and plan.outcome.verdict != "unchanged":
        fleet_import.save_ship(plan.outcome)


def _tidied(arrival: Arrival) -> Arrival:
    """A file can hold names and free text, so it is kept no longer than it is needed."""
    if not arrival.held:
        with contextlib.suppress(OSError):
            arrival.path.unlink()
    return arrival


def discard(arrival: Arrival, lines: Sequence[Line]) -> None:
    marked = (line._replace(is_discarded=True) if line in lines else line for line in arrival.lines)
    _tidied(arrivals.save(arrival._replace(lines=tuple(marked))))


def _drop_beginnings(whole: Arrival, content: bytes) -> None:
    """What was held of this file while it was still being written asks nothing any more."""
    for other in arrivals.waiting(whole.file_name):
        if other.digest != whole.digest and other.folder == whole.folder:
            with contextlib.suppress(InputError):
                if content.startswith(arrivals.content_of(other)):
                    discard(other, [line for line in other.lines if line.is_held])


def try_again(is_chosen: Callable[[Arrival], bool]) -> None:
    """Held files, since an answer or a new ship may have settled them."""
    for arrival in filter(is_chosen, arrivals.waiting()):
        with contextlib.suppress(InputError):  # it stays held
            content = arrivals.content_of(arrival)
            carry_out(arrival, content, arriving_files.plans_for(arrival, content, _NO_ANSWER))


def fit_at_once(arrival_ids: Iterable[str]) -> None:
    """The ships of these files that cannot wait for the watcher."""
    found = filter(None, map(arrivals.by_id, arrival_ids))
    ship_ids = {line.ship_id for arrival in found for line in arrival.lines}
    for ship_id in filter(ship_ids.__contains__, fleet.ids_to_refit()):
        logbook.refit_if_far_behind(ship_id)


def ship_meant(text: str) -> str:
    """The id of the saved ship with this name, IMO number or id."""
    saved = fleet.saved_names()
    meant = [text] if text in saved else fleet.ids_by_key(saved).get(fleet.name_key(text), [])
    if len(meant) != 1:
        raise InputError(
            f"ship must be the name or IMO number of one saved ship; got {excerpt(text)}"
        )
    return meant[0]


def receipts_table(receipts: Sequence[Receipt]) -> Table:
    """A row for each ship of each file. It counts reports, or ships for a list or a ship file."""
    rows = []
    for receipt in receipts:
        arrival = arrivals.by_id(receipt.arrival_id)
        for line in arrival.lines if arrival else ():
            is_new = line not in receipt.earlier
            before = "It was discarded before." if line.is_discarded else "It was taken before."
            rows.append(
                {
                    "file": receipt.file_name,
                    "ship": line.ship,
                    "added": line.added if is_new else 0,
                    "corrected": line.corrected if is_new else 0,
                    "held": line.row_count if line.is_held else 0,
                    "note": (line.question or line.note) if is_new else before,
                }
            )
    return Table("Imported", _COLUMNS, rows)
