"""The Inbox page: what has arrived, what is held, and the form that answers a question."""

import math
from collections.abc import Collection, Mapping, Sequence

from dash import html

from layouts.common import widgets
from layouts.common.controls import Choice, Control, Group, Number, Text, flatten
from layouts.common.widgets import Children, Component
from layouts.performance import log_mapping
from shipmodel.quantities import Quantity
from shipmodel.saved.arrivals import Arrival, Held, Line
from shipmodel.tables import Row, Table
from shipmodel.tasks.arriving_files import is_undone
from shipmodel.tasks.held_files import Look
from shipmodel.words import counted, listed

ANSWER_KEYS = ("held", "whose", "dates", "density", "sheet", "columns", "cancelled")
MOST_ROWS = 250
_MOST_CHANGES = 60
_DATES = {"auto": "As the file shows", "day-first": "Day first", "month-first": "Month first"}
_WAYS_IN = "Files come from the watched folder, from the command shipmodel import, or by a POST to /api/v1/reports."


def _form(ships: Mapping[str, str]) -> Group:
    return Group(
        [
            Choice("whose", "Ship", {"none": "Please choose", **ships}, "none"),
            Choice("dates", "Order in dates", _DATES, "auto"),
            Number("density", "Fuel density", "t/m³", math.nan, 0.3, 1.1, optional=True),
            Text("sheet", "Sheet, if not the one found", box=True),
        ],
        on_workbench=True,
    )


def controls(ships: Mapping[str, str]) -> list[Control | Group]:
    return [_form(ships), *(Text(key, key) for key in ("held", "columns", "cancelled"))]


def form(ships: Mapping[str, str], asks_ship: bool) -> Component:
    boxes = [
        each.widget() for each in flatten(_form(ships).members) if asks_ship or each.key != "whose"
    ]
    hint = "The answer is kept for later files with these headings."
    return widgets.card("Your answer", hint, html.Div(boxes, className="form in-line"), wide=True)


def headline(held: Sequence[Held], last_utc: str, folder: str, problems: Sequence[str]) -> Children:
    lead = f"Watching {folder}" if folder else "No folder is watched"
    last = f"The last import ran on {last_utc[:10]} at {last_utc[11:16]} UTC."
    sentence: Children = [f"Nothing is held. {last}" if last_utc else "No file has arrived yet."]
    if count := len({each.arrival_id for each in held}):
        waits = f"{counted(count, 'file')} {'waits' if count == 1 else 'wait'} for an answer"
        sentence = [html.Em(waits, className="bad"), f". {last}"]
    more = [f"And {len(problems) - 5:,} more."] if len(problems) > 5 else []
    return [
        widgets.answer(*sentence, lead=lead),
        widgets.messages([*problems[:5], *more], "warning"),
        None if last_utc else widgets.message(_WAYS_IN),
    ]


def _whose(lines: Sequence[Line]) -> str:
    return (lines[0].ship or "Not known") if len(lines) == 1 else counted(len(lines), "ship")


def held_card(held: Sequence[Held]) -> Component | None:
    def buttons(row: Row) -> Component:
        return html.Div(
            [
                widgets.action("Answer", "open", row["id"], "primary"),
                widgets.action("Discard", "discard", row["id"]),
            ],
            className="inbox-buttons",
        )

    rows = [
        each._asdict() | {"arrived_utc": each.arrived_utc[:16], "ship": _whose(each.lines)}
        for each in held[:MOST_ROWS]
    ]
    columns = [
        Quantity("arrived_utc", "Arrived", "UTC"),
        Quantity("file_name", "File"),
        Quantity("ship", "Ship"),
        Quantity("question", "Question"),
        Quantity("id", "Action"),
    ]
    table = widgets.data_table(Table("Held", columns, rows), cells={"id": buttons}, stacks=True)
    hint = "These rows are not counted anywhere yet."
    return widgets.card("Held", hint, table, wide=True) if held else None


def _outcome(arrival: Arrival, line: Line, undone_ids: Collection[str]) -> str:
    if is_undone(arrival, line, undone_ids):
        return "Undone"
    if line.is_discarded:
        return "Discarded"
    if arrival.kind == "ships":
        return "Ship added" if line.added else "Ship changed" if line.corrected else "Nothing new"
    done = _reports_in_words(line.added, line.corrected, "added", "corrected") or "Nothing new"
    return f"{done}. {line.note}" if line.note else done


def _reports_in_words(added: int, corrected: int, adds: str, corrects: str) -> str:
    counts = ((added, adds), (corrected, corrects))
    return ", ".join(f"{counted(count, 'report')} {verb}" for count, verb in counts if count)


def arrived_card(latest: Sequence[Arrival], undone_ids: Collection[str]) -> Component | None:
    def ship(row: Row) -> Component | str:
        link = html.A(row["ship"], href=f"performance?ship={row['ship_id']}")
        return link if row["ship_id"] else row["ship"]

    rows = [
        {
            "arrived": arrival.arrived_utc[:16],
            "file": arrival.file_name,
            "ship": line.ship,
            "ship_id": line.ship_id,
            "outcome": _outcome(arrival, line, undone_ids),
        }
        for arrival in latest
        for line in arrival.lines
        if not line.is_held
    ]
    columns = [
        Quantity("arrived", "Arrived", "UTC"),
        Quantity("file", "File"),
        Quantity("ship", "Ship"),
        Quantity("outcome", "Outcome"),
    ]
    table = widgets.data_table(
        Table("What came in", columns, rows[:MOST_ROWS]), cells={"ship": ship}, stacks=True
    )
    hint = "The latest first. To undo a file, open the ship's logbook under Performance."
    return widgets.card("What came in", hint, table, wide=True) if rows else None


def question(held: Held, look: Look, noun: str, is_answered: bool, pattern: str) -> Children:
    """`pattern` is that of the file's name, if later files like it can go to the same ship."""
    counts = (("add", look.added), ("change", look.corrected))
    effects = listed([f"{verb} {counted(count, noun)}" for verb, count in counts if count])
    sentence = ["This file would ", html.Em(effects or "change nothing"), "."]
    words = "Take it with this answer" if is_answered else "Take it as it is"
    buttons = [widgets.action(words, "take", kind="primary")]
    if pattern:
        buttons.append(widgets.action(f"Take it, and all files named {pattern}", "take", "always"))
    whose = [_whose(held.lines)] if held.lines[0].ship else []
    if look.question:
        sentence, buttons = ["This file cannot be taken yet."], []
    buttons += [
        widgets.action("Download it", "download", held.id),
        widgets.action("Discard it", "discard", held.id),
        widgets.action("Back to the inbox", "open"),
    ]
    return [
        widgets.answer(*sentence, lead=" · ".join([held.file_name, *whose])),
        widgets.messages([look.question] if look.question else look.doubts, "warning"),
        html.Div(buttons, className="actions"),
    ]


def review(look: Look) -> Children:
    parts = [widgets.messages(look.words)]
    if changes := look.changes:
        first = Table(changes.title, changes.columns, changes.rows[:_MOST_CHANGES])
        hint = (
            f"The first {_MOST_CHANGES} of {len(changes.rows):,}."
            if len(changes.rows) > _MOST_CHANGES
            else ""
        )
        parts.append(widgets.card(changes.title, hint, widgets.data_table(first), wide=True))
    if look.mapping:
        editor = log_mapping.editor(look.mapping, look.samples)
        hint = "Click a cell under Read as or Fuel to correct it."
        parts.append(widgets.card("Columns", hint, editor, wide=True))
    return parts
