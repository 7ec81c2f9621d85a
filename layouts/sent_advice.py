"""The form that sends advice to a ship, the list of what was sent, and what came of it."""

import json
from collections.abc import Sequence

from dash import html

from layouts.charts.sent_advice import by_day
from layouts.common import widgets
from layouts.common.controls import Group, Text
from layouts.common.widgets import Children, Component
from shipmodel.advice.sent import CARD, Sent
from shipmodel.quantities import Quantity
from shipmodel.studies.sent_advice.follow_up import FollowUp
from shipmodel.tables import Row, Table
from shipmodel.words import counted, date_in_words, listed

SENDER, DATE, NOTE = "sent_by", "sent_on", "sent_note"
_BOXES = (
    Text(SENDER, "Sent by", box=True),
    Text(DATE, "Date sent, if earlier", box=True, kind="date"),
    Text(NOTE, "Note to the master", box=True),
)
CONTROLS = Group(_BOXES, on_workbench=True)
_COLUMNS = (
    Quantity("date", "Sent on"),
    Quantity("title", "Advice"),
    Quantity("asks", "It asks for"),
    Quantity("holds", "It holds"),
    Quantity("sender", "Sent by"),
    Quantity("note", "Note"),
    Quantity("id", "Paper"),
)
_BASES = {
    "modelled": "A day counts with the saving that the advice gave for its speed, at the prices of that advice.",
    "measured": "A day counts with the saving that her reports show in fuel, at the prices of the advice.",
    "partly measured": "A day counts with the saving that her reports show, or else with that of the advice, at its prices.",
}


def form(tab: str, asks_sender: bool) -> Component:
    """It shows on that tab of the page."""
    boxes = [box.widget() for box in _BOXES if asks_sender or box.key != SENDER]
    return html.Div(
        html.Div(
            [*boxes, widgets.action("Send to ship", "send", kind="primary")], className="send"
        ),
        **widgets.attributes(data_when=json.dumps({"tab": tab})),
    )


def headline(found: FollowUp | None, sent: Sequence[Sent], ship_name: str) -> Children:
    if not found:
        words = "No advice has been sent to her yet."
        return [widgets.answer("She has no reports yet." if sent else words, lead=ship_name)]
    first, *others = found.sentences
    if found.neglected_since:
        since = date_in_words(found.neglected_since)
        others.append(
            f"Since {since} she has mostly not followed the advice, which costs {found.missed_usd_day:,.0f} USD a day at sea."
        )
    kind = "warning" if found.is_neglected or found.missing_column else "note"
    return [
        widgets.answer(first, lead=f"{ship_name} · advice since {date_in_words(sent[0].date)}"),
        widgets.message(" ".join(others), kind) if others else None,
    ]


def chart(found: FollowUp | None) -> Component | None:
    if not found or found.days.empty:
        return None
    hint = _BASES[found.basis]
    if unasked := round(found.unasked_days):
        hint += f" On {counted(unasked, 'other day')} at sea, the advice asked for no change at her speed or in her weather."
    return widgets.chart("followed", "Day by day", hint, by_day(found), wide=True)


def papers(sent: Sequence[Sent]) -> Component:
    """The latest first."""
    if not sent:
        return widgets.message(
            "Open the tab Bridge card, or Orders on Voyage, and choose Send to ship."
        )

    def buttons(row: Row) -> Component:
        actions = {"Download": "sent-pdf", "Withdraw": "withdraw"}
        return html.Div([widgets.action(*each, row["id"]) for each in actions.items()])

    rows = [_row(each, sent[place + 1 :]) for place, each in enumerate(sent)]
    table = widgets.data_table(Table("What was sent", _COLUMNS, rows[::-1]), cells={"id": buttons})
    return html.Div(widgets.card("What was sent", "", table, wide=True), className="sent-list")


def _row(sent: Sent, later: Sequence[Sent]) -> Row:
    modes = [*dict.fromkeys(each.advised.phrase for each in sent.settings if each.is_change)]
    end = sent.end or next((each.date for each in later if each.kind == CARD), None)
    return {
        "date": date_in_words(sent.date),
        "title": sent.title,
        "asks": listed(modes).capitalize() or "No change of mode",
        "holds": f"Until {date_in_words(end)}" if end else "Until the next card",
        "sender": sent.sender,
        "note": sent.note,
        "id": sent.id,
    }
