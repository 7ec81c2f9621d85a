"""A person's look at a held file, and their answer."""

import contextlib
from typing import NamedTuple

from shipmodel.errors import InputError
from shipmodel.files import store
from shipmodel.files.table import RawTable
from shipmodel.quantities import Quantity
from shipmodel.reports.readers.log import read_log
from shipmodel.reports.readers.mapping import Reading, headings_of, remember_also, remembered
from shipmodel.reports.readers.roles import ColumnReading
from shipmodel.runtime.jobs import Progress
from shipmodel.saved import arrivals
from shipmodel.saved.arrivals import Arrival, Held, Sender
from shipmodel.tables import Table
from shipmodel.tasks import arrival as taking
from shipmodel.tasks import arriving_files, review
from shipmodel.tasks.arriving_files import Answer, Plan, Plans

# These doubts are about how a sender writes. The others are about one file.
_OF_THE_SENDER = ("density", "sheet", "bunkers")


class Look(NamedTuple):
    """What a held file would do with the answer so far."""

    question: str  # that still keeps it out
    doubts: list[str]
    added: int
    corrected: int
    words: list[str]  # on how it is read
    changes: Table | None
    mapping: dict[str, ColumnReading]
    samples: dict[str, str]


def look(held_id: str, reading: Reading, ship_id: str, stamp: object, progress: Progress) -> Look:
    """`stamp` is there to tell a job from the same one on an earlier store."""
    progress(0.1, "Reading the file")
    arrival, held = arrivals.still_held(held_id)
    answer, found, plans = _tried(arrival, held, reading, ship_id)
    mapping, samples = _columns(found.table, answer.reading) if found.table else ({}, {})
    return Look(
        _question(plans),
        list(dict.fromkeys(words for plan in plans for words in plan.doubts.values())),
        sum(plan.line.added for plan in plans),
        sum(plan.line.corrected for plan in plans),
        [plan.share.words for plan in plans if plan.share and len(plans) == 1]
        + [plan.line.note for plan in plans if plan.line.note],
        _changes(plans),
        mapping,
        samples,
    )


def answer(held_id: str, reading: Reading, ship_id: str = "", always: bool = False) -> None:
    """Take it, as it is or with this answer, and then the other files that the answer settles.

    Many ships may share one form. So a file without a name is hers only this time, unless `always`.
    """
    arrival, held = arrivals.still_held(held_id)
    said, found, plans = _tried(arrival, held, reading, ship_id)
    if question := _question(plans):
        raise InputError(question)
    content = arrivals.content_of(arrival)
    if found.table:
        _remember(arrival, found, said, plans, always)
    taking.carry_out(arrival, content, found, [each for p in plans for each in p.line.labels])
    taking.try_again(lambda other: bool(found.layout) and other.layout == found.layout)
    taking.fit_at_once([arrival.id])


def discard(held_id: str) -> None:
    arrival, held = arrivals.still_held(held_id)
    taking.discard(arrival, held.lines)


def _tried(
    arrival: Arrival, held: Held, reading: Reading, ship_id: str
) -> tuple[Answer, Plans, list[Plan]]:
    """With the plans of the whole file, and those that the question is about."""
    content = arrivals.content_of(arrival)
    labels = tuple(label for line in held.lines for label in line.labels)
    said = Answer(labels, reading._replace(corrections=()), ship_id)
    found = arriving_files.plans_for(arrival, content, said)
    if found.table and reading.corrections:
        # The editor sends every column. A guess that one short file led to must not be kept for all.
        guessed = _columns(found.table, said.reading)[0]
        changed = [
            (h, m) for h, m in reading.corrections if guessed.get(h) != ColumnReading.parse(m)
        ]
        said = said._replace(reading=reading._replace(corrections=tuple(changed)))
        found = arriving_files.plans_for(arrival, content, said)
    own = [plan for plan in found.plans if set(plan.line.labels) & set(labels)]
    return said, found, own or found.plans


def _question(plans: list[Plan]) -> str:
    """One ship's own problem does not keep the answer from the others."""
    return plans[0].line.question if plans and all(plan.line.question for plan in plans) else ""


def _columns(table: RawTable, reading: Reading) -> tuple[dict[str, ColumnReading], dict[str, str]]:
    mapping, samples = review.columns_of(table, reading)
    with contextlib.suppress(InputError):  # the question says why
        mapping = read_log(table, reading).mapping
    return mapping, samples


def _changes(plans: list[Plan]) -> Table | None:
    rows = [
        {"ship": plan.line.ship, "words": " ".join(plan.outcome.words)}
        for plan in plans
        if plan.outcome and plan.outcome.verdict == "changed"
    ]
    if rows:
        return Table("Changes", [Quantity("ship", "Ship"), Quantity("words", "Change")], rows)
    drafts = [plan.share.draft for plan in plans if plan.share and plan.share.draft]
    tables = [review.corrections_table(draft.addition) for draft in drafts if draft.addition]
    rows = [dict(row) for table in tables for row in table.rows]
    return Table(tables[0].title, tables[0].columns, rows) if rows else None


def _remember(
    arrival: Arrival, found: Plans, said: Answer, plans: list[Plan], always: bool
) -> None:
    assert found.table
    # A name that is nearly hers tells this sender's files from those of other ships.
    is_nearly = arriving_files.ship_in_name(arrival.folder, arrival.file_name, loosely=True)
    names = [
        name or arriving_files.name_pattern(arrival) + label
        for label in said.labels
        if (name := label.rpartition("/")[2]) or always or is_nearly
    ]
    order, headings = said.reading.date_order, headings_of(found.table)
    hers = {plan.line.ship_id: order for plan in plans if order and plan.line.ship_id}
    doubts = {key for plan in plans for key in plan.doubts if key in _OF_THE_SENDER}
    with store.transaction():
        if said.reading._replace(sheet="") != Reading():
            # One ship that writes her dates the other way does not change them for the rest.
            for_all = remembered(headings).date_order or order
            remember_also(headings, said.reading._replace(date_order=for_all))
        before = arrivals.sender(found.layout)
        sender = Sender(
            before.ships | dict.fromkeys(names if said.ship_id else [], said.ship_id),
            sorted({*before.accepted, *doubts}),
            said.reading.sheet or before.sheet,
            {**before.date_orders, **hers},
        )
        arrivals.save_sender(found.layout, arrival.file_name, sender)
