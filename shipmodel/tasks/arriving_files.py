"""What an arriving file is, whose it is, and what it would do. Nothing is saved here."""

import calendar
import contextlib
import hashlib
import itertools
import re
import sqlite3
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from pathlib import PurePosixPath
from typing import NamedTuple

from shipmodel import policy
from shipmodel.errors import InputError
from shipmodel.files import cells, store
from shipmodel.files.fleet_sheet import SheetRow, read_fleet_sheet
from shipmodel.files.table import NoRowsError, RawTable
from shipmodel.loader import MAX_SHIP_FILE_BYTES, parse_ship
from shipmodel.reports.readers.mapping import (
    Reading,
    headings_of,
    layout_id,
    mapping_of,
    remembered,
)
from shipmodel.saved import arrivals, fleet, logbook
from shipmodel.saved.arrivals import Arrival, Line, Sender
from shipmodel.ships.editing import leaves
from shipmodel.studies.logs import trial
from shipmodel.tasks import arriving_dates, fleet_import, fleet_reports
from shipmodel.tasks.review import LogFile
from shipmodel.text import require_size
from shipmodel.words import counted, listed

# No report has a use for these, and a fleet list has little to say without one.
_ONLY_IN_LISTS = {
    "deadweight",
    "gross_tonnage",
    "length_pp",
    "length_overall",
    "breadth",
    "earnings_usd_day",
    "within_eu_pct",
    "to_from_eu_pct",
    "built",
    "next_docking",
    "last_fuel",
}
_DATE = re.compile(r"\d{4}[-_.]\d\d[-_.]\d\d|\d\d[-_.]\d\d[-_.]\d{4}")
# Any other word beside a ship's name may be part of another ship's name.
_PLAIN_WORD = re.compile(
    r"\d*|m[vt]|imo|vessel|ship|(noon|daily|weekly|monthly)?(reports?|logs?)?|logbook|abstract|data|ovd"
    r"|export|voy(age)?|week|arrival|departure|corr(ected|ection)?|rev(ised)?|final|copy|of|for|from|"
    + "|".join((*calendar.month_name, *calendar.month_abbr)).lower()
)
_LONGEST_NAME_WORDS = 8
# A reader's notice that asks for something names the flag that gives it.
_ASKS_FOR = re.compile(r" \(--(density|bunkers)\)")
_OTHER_COMMANDS_FLAGS = re.compile(r" \(--[^)]*\)| and flags or with --map .*?=ignore'")


class UnreadableError(InputError):
    """The file is no table and no ship file, so no answer can help."""


class Answer(NamedTuple):
    """What a person says of a held file."""

    labels: tuple[str, ...] = ()  # of the parts that it is about
    reading: Reading = Reading()
    ship_id: str = ""


class Plan(NamedTuple):
    """What one part of a file would do."""

    line: Line  # a question in it keeps the part out
    doubts: Mapping[str, str] = {}  # by key; a person may take the part in spite of them
    share: fleet_reports.Share | None = None
    outcome: fleet_import.Outcome | None = None


class Plans(NamedTuple):
    kind: str
    plans: list[Plan]
    layout: str = ""
    table: RawTable | None = None  # of reports
    ships_seen: Sequence[store.Item] = ()  # what a list or a ship file was checked against


def plans_for(arrival: Arrival, content: bytes, answer: Answer) -> Plans:
    """For the parts that are neither taken nor discarded yet."""
    found = _plans(arrival, content, answer)
    again = [set(line.labels) for line in arrival.lines if line.is_held and line.was_discarded]

    def marked(plan: Plan) -> Plan:
        if not any(not labels or labels & set(plan.line.labels) for labels in again):
            return plan
        doubts = {**plan.doubts, "again": "It was discarded before, and has been sent again."}
        return plan._replace(line=plan.line._replace(was_discarded=True), doubts=doubts)

    return found._replace(plans=[*map(marked, found.plans)])


def _plans(arrival: Arrival, content: bytes, answer: Answer) -> Plans:
    closed = {label for line in arrival.lines if not line.is_held for label in line.labels}
    name = arrival.file_name
    try:
        if name.lower().endswith(".toml"):
            require_size(name, len(content), MAX_SHIP_FILE_BYTES)
            seen = store.items(fleet.KIND)
            return Plans("ships", [_ship_file_plan(content, name)], ships_seen=seen)
        table = LogFile(name, content, Reading()).table()
    except InputError as error:
        raise UnreadableError(_as_question(error)) from None
    if rows := _fleet_list(table, content):
        seen = store.items(fleet.KIND)
        return Plans("ships", _list_plans(rows, closed), ships_seen=seen)
    sender = arrivals.sender(layout := layout_id(headings_of(table)))
    try:
        tables = _sheets_of_reports(table, content, answer.reading.sheet)
    except InputError as error:
        return Plans("reports", [Plan(Line(question=_as_question(error)))], layout)
    asked = next((t for p, t in tables.items() for a in answer.labels if a.startswith(p)), table)
    plans, parts = [], []
    for prefix, each in tables.items():
        reading = answer.reading if each.headings == asked.headings else Reading()
        told = partial(_ship_told, each.sheet, arrival, sender, answer)
        try:
            parts += [
                (p, reading) for p in fleet_reports.parts_of(each, reading, told, closed, prefix)
            ]
        except InputError as error:
            plans.append(Plan(Line(labels=(prefix,), question=_as_question(error))))
    for part, reading in parts:
        hers = [p.table.sheet for p, _ in parts if part.ship_id and p.ship_id == part.ship_id]
        chosen = answer.reading.sheet or sender.sheet
        if chosen in hers and chosen != part.table.sheet:
            note = f"The sheet {part.table.sheet!r} is left out, since the answer was to read {chosen!r}."
            plans.append(Plan(Line(part.name, part.ship_id, tuple(part.labels), note=note)))
            continue
        plan = _part_plan(part, arrival, reading, sender)
        if len(hers) > 1 and chosen not in hers and "sheet" not in sender.accepted:
            doubt = f"The sheets {listed([*map(repr, hers)])} are about one ship. Take them all, or name the one to read."
            plan = plan._replace(doubts={"sheet": doubt, **plan.doubts})
        plans.append(plan)
    return Plans("reports", plans, layout, asked)


def _sheets_of_reports(best: RawTable, content: bytes, named: str) -> dict[str, RawTable]:
    """By what the labels of their parts start with, which is nothing if there is only one."""
    tables = {}
    for sheet in filter(None, dict.fromkeys((*best.sheets, best.sheet, named))):
        try:
            table = (
                best
                if sheet == best.sheet
                else LogFile(best.file_name, content, Reading(sheet=sheet)).table()
            )
        except NoRowsError:  # a form that nobody has filled in
            continue
        roles = {guess.meaning.role for guess in mapping_of(table, Reading()).values()}
        if sheet in (best.sheet, named) or "time" in roles or table.headings == best.headings:
            tables[f"{sheet}/"] = table
    return tables if len(tables) > 1 else {"": best}


def _as_question(error: InputError) -> str:
    """A store that fails is no fault of the file, which must be tried again as it is."""
    if isinstance(error.__cause__, sqlite3.Error | OSError):
        raise error
    return _OTHER_COMMANDS_FLAGS.sub("", str(error))


def _fleet_list(table: RawTable, content: bytes) -> list[SheetRow]:
    """Empty if it holds reports. Those may repeat some particulars, and a list may hold a date."""
    roles = {guess.meaning.role for guess in mapping_of(table, Reading()).values()}
    if "time" in roles and roles & {"steaming_hours", "period_hours"}:
        return []
    with contextlib.suppress(InputError):
        rows, _ = read_fleet_sheet(content, table.file_name)
        particulars = _ONLY_IN_LISTS & {name for row in rows for name in row.given}
        return rows if len(particulars) >= (3 if "time" in roles else 1) else []
    return []


def _is_much(changed: int, stored: int) -> bool:
    is_large_share = changed > max(policy.FEW_CHANGED, policy.MOST_SHARE_CHANGED_UNSEEN * stored)
    return is_large_share or changed > policy.MOST_CHANGED_UNSEEN


def _ship_plan(outcome: fleet_import.Outcome, doubt: str) -> Plan:
    line = Line(outcome.name, outcome.ship_id, (str(outcome.row),))
    if outcome.verdict == "refused":
        place = f"Row {outcome.row}: " if outcome.row else ""
        return Plan(line._replace(question=f"{place}{outcome.words[0]}."))
    is_changed = outcome.verdict == "changed"
    line = line._replace(added=int(outcome.verdict == "added"), corrected=int(is_changed))
    return Plan(line, {"much": doubt} if doubt and is_changed else {}, outcome=outcome)


def _list_plans(rows: list[SheetRow], closed: Collection[str]) -> list[Plan]:
    outcomes = [each for each in fleet_import.checked(rows) if str(each.row) not in closed]
    stored = len(fleet.saved_names())
    changed = sum(outcome.verdict == "changed" for outcome in outcomes)
    doubt = f"It would change {changed:,} of your {counted(stored, 'ship')}."
    return [_ship_plan(outcome, doubt if _is_much(changed, stored) else "") for outcome in outcomes]


def _ship_file_plan(content: bytes, file_name: str) -> Plan:
    outcome = fleet_import.ship_file_outcome(ship := parse_ship(content, file_name))
    changed = len(outcome.words)
    is_much = _is_much(changed, len(list(leaves(ship.document))))
    return _ship_plan(outcome, f"It would change {changed:,} of her entries." if is_much else "")


def _change_id(digest: str, line: Line, undone_before: int = 0) -> str:
    """The same rows make the same change, by whichever way and under whichever name they come."""
    text = repr((digest, line.ship_id, list(line.labels))) + "+" * undone_before
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def is_undone(arrival: Arrival, line: Line, undone_ids: Collection[str]) -> bool:
    return not line.question and (line.change_id or _change_id(arrival.digest, line)) in undone_ids


def _part_plan(
    part: fleet_reports.Part, arrival: Arrival, reading: Reading, sender: Sender
) -> Plan:
    line = Line(part.name, part.ship_id, tuple(part.labels), len(part.table.cells))
    sheet = part.labels[0].rpartition("/")[0]
    place = f"Sheet {sheet!r}: " if sheet else ""
    if not part.ship_id:
        cause = fleet_reports.why_nobodys(part)
        if not part.name and (
            like := ship_in_name(arrival.folder, arrival.file_name, loosely=True)
        ):
            cause += f" The name of the file or folder has other words beside {fleet.saved_names()[like]['name']}."
        return Plan(line._replace(question=f"{place}{cause} Which ship is it?"))
    undone, doubts = logbook.undone_ids(), {}
    ids = (_change_id(arrival.digest, line, count) for count in itertools.count())
    line = line._replace(change_id=next(each for each in ids if each not in undone))
    if line.change_id != _change_id(arrival.digest, line):
        doubts["again"] = "It was undone in her logbook, and has been sent again."
    order = reading.date_order or sender.date_orders.get(part.ship_id, "")
    try:
        if not order and (kept := remembered(headings_of(part.table)).date_order):
            order, doubts["order"] = arriving_dates.order_for(part, reading, kept)
        reading = reading._replace(date_order=order)
        share = fleet_reports.share_of(part, reading, line.change_id, False, arrival.arrived_utc)
    except InputError as error:
        return Plan(line._replace(question=place + (doubts.get("order") or _as_question(error))))
    assert share.reports
    doubts["misdated"] = share.misdated
    doubts["stray"] = arriving_dates.stray_in_words(part.ship_id, share.reports.rows.time)
    asked = {key: place + words for key, words in doubts.items() if words} | {
        found[1]: _ASKS_FOR.sub("", notice)
        for notice in share.reports.origin.notices
        if (found := _ASKS_FOR.search(notice)) and found[1] not in sender.accepted
    }
    if trial.has_only_power(share.reports):
        asked["trial"] = "It has power but no fuel. If it is a sea trial, add it under Performance."
    return _with_share(Plan(line, asked), share)


def up_to_date(plan: Plan) -> Plan:
    """Against her logbook as it is now."""
    try:
        return _with_share(plan, plan.share.current()) if plan.share else plan
    except InputError as error:
        return Plan(plan.line._replace(added=0, corrected=0, question=_as_question(error)))


def _with_share(plan: Plan, share: fleet_reports.Share) -> Plan:
    if not (found := share.draft and share.draft.addition):  # she has this very part already
        return Plan(plan.line._replace(added=0, corrected=0), share=share)
    doubts = {key: words for key, words in plan.doubts.items() if key not in ("much", "unsure")}
    if _is_much(found.changed, found.stored):
        doubts["much"] = f"It would change {found.changed:,} of her {found.stored:,} reports."
    elif found.assumed:
        doubts["unsure"] = found.assumed[0]
    note = ""
    if dates := found.outdated:
        which = listed([*dates[:3], *([f"{len(dates) - 3:,} more days"] if dates[3:] else [])])
        note = f"Left out, since she has newer figures: {which}."
    line = plan.line._replace(added=found.added, corrected=found.changed, note=note)
    return Plan(line, doubts, share)


def _ship_told(sheet: str, arrival: Arrival, sender: Sender, answer: Answer, label: str) -> str:
    if answer.ship_id and label in answer.labels:
        return answer.ship_id
    if names := label.rpartition("/")[2]:
        is_at_odds = fleet_reports.names_two_ships(label, fleet.ids_by_key(fleet.saved_names()))
        return "" if is_at_odds else sender.ships.get(names, "")
    earlier = next((line.ship_id for line in arrival.lines if label in line.labels), "")
    by_file = arrival.ship_id or earlier or ship_in_name(arrival.folder, arrival.file_name)
    by_sheet = ship_in_name(sheet, "")
    # The name of a single sheet may be left over from another ship's form.
    by_name = (by_sheet or by_file) if label else (by_file or by_sheet)
    return by_name or sender.ships.get(name_pattern(arrival) + label, "")


def name_pattern(arrival: Arrival) -> str:
    """The same for the files that a sender numbers or dates."""
    return f"{arrival.folder}/{re.sub(r'[0-9]+', '#', arrival.file_name.casefold())}"


def ship_in_name(folder: str, file_name: str, loosely: bool = False) -> str:
    """The id of the one ship whose name or IMO number stands in these; else empty.

    Only `loosely` may unknown words stand beside her name.
    """
    ids, meant = fleet.ids_by_key(fleet.saved_names()), set[str]()
    for text in (*folder.split("/"), PurePosixPath(file_name).stem):
        words = [cells.key(word) for word in re.findall(r"[^\W\d_]+|\d+", _DATE.sub(" ", text))]
        spans = {
            (start, end): ids[key]
            for start in range(len(words))
            for end in range(start + 1, min(start + _LONGEST_NAME_WORDS, len(words)) + 1)
            if (key := "".join(words[start:end])) in ids
        }
        for (start, end), ship_ids in spans.items():
            is_within = sum(first <= start and end <= last for first, last in spans) > 1
            beside = words[max(start - 1, 0) : start] + words[end : end + 1]
            is_plain = all(map(_PLAIN_WORD.fullmatch, beside))
            if not is_within and (loosely or is_plain or fleet.is_imo_number(words[start])):
                meant.update(ship_ids)
    return meant.pop() if len(meant) == 1 else ""
