"""What an arriving file is, whose it is, and what it would do. Nothing is saved here."""

import contextlib
import hashlib
import re
import sqlite3
from collections.abc import Collection, Mapping, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from shipmodel import policy
from shipmodel.errors import InputError, excerpt
from shipmodel.files import cells, store
from shipmodel.files.fleet_sheet import SheetRow, read_fleet_sheet
from shipmodel.files.table import RawTable
from shipmodel.loader import MAX_SHIP_FILE_BYTES, parse_ship
from shipmodel.reports.readers.mapping import Reading, headings_of, layout_id, mapping_of
from shipmodel.saved import arrivals, fleet
from shipmodel.saved.arrivals import Arrival, Line, Sender
from shipmodel.ships.editing import leaves
from shipmodel.studies.logs import trial
from shipmodel.tasks import fleet_import, fleet_reports
from shipmodel.tasks.review import LogFile
from shipmodel.text import require_size
from shipmodel.words import counted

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
_SISTERS = ("ii", "iii", "iv", "v", "vi")
_LONGEST_NAME_WORDS = 8
# A reader's notice that asks for something names the flag that gives it.
_ASKS_FOR = re.compile(r" \(--(density|sheet|bunkers)\)")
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
    closed = {label for line in arrival.lines if not line.is_held for label in line.labels}
    name, reading = arrival.file_name, answer.reading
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
        if sheet := reading.sheet or sender.sheet:
            table = LogFile(name, content, reading._replace(sheet=sheet)).table()
        parts = fleet_reports.parts_of(
            table, reading, lambda label: _ship_told(label, arrival, sender, answer), closed
        )
    except InputError as error:
        return Plans("reports", [Plan(Line(question=_as_question(error)))], layout)
    plans = [_part_plan(part, arrival, reading, sender.accepted) for part in parts]
    return Plans("reports", plans, layout, table)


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


def _part_plan(
    part: fleet_reports.Part, arrival: Arrival, reading: Reading, accepted: Collection[str]
) -> Plan:
    line = Line(part.name, part.ship_id, tuple(part.labels), len(part.table.cells))
    if not part.ship_id:
        cause = f"No one ship of your fleet is called {excerpt(part.name)}."
        question = f"{cause if part.name else 'The rows name no vessel.'} Which ship is it?"
        return Plan(line._replace(question=question))
    # The same rows make the same change, by whichever way and under whichever name they come.
    change_id = hashlib.sha256(repr((arrival.digest, part.ship_id, part.labels)).encode())
    try:
        share = fleet_reports.share_of(part, reading, change_id.hexdigest()[:24], with_fit=False)
    except InputError as error:
        return Plan(line._replace(question=_as_question(error)))
    assert share.reports
    asked = {
        found[1]: _ASKS_FOR.sub("", notice)
        for notice in share.reports.origin.notices
        if (found := _ASKS_FOR.search(notice)) and found[1] not in accepted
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
    return Plan(plan.line._replace(added=found.added, corrected=found.changed), doubts, share)


def _ship_told(label: str, arrival: Arrival, sender: Sender, answer: Answer) -> str:
    if answer.ship_id and label in answer.labels:
        return answer.ship_id
    if label:
        return sender.ships.get(label, "")
    earlier = next((line.ship_id for line in arrival.lines if label in line.labels), "")
    by_name = arrival.ship_id or earlier or ship_in_name(arrival.folder, arrival.file_name)
    return by_name or sender.ships.get(name_pattern(arrival), "")


def name_pattern(arrival: Arrival) -> str:
    """The same for the files that a sender numbers or dates."""
    return f"{arrival.folder}/{re.sub(r'[0-9]+', '#', arrival.file_name.casefold())}"


def ship_in_name(folder: str, file_name: str) -> str:
    """The id of the one ship whose name or IMO number stands in these; else empty."""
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
            if not is_within and "".join(words[end : end + 1]) not in _SISTERS:
                meant.update(ship_ids)
    return meant.pop() if len(meant) == 1 else ""
