"""Sending advice to a ship, the same for the bridge card and for the orders."""

import datetime
from collections.abc import Callable
from typing import Any

from dash import html

from callbacks import papers, saving
from callbacks.page import Download, Effect, Request, View
from layouts import sent_advice as layout
from layouts.common import widgets
from layouts.common.widgets import Children
from layouts.papers.blocks import Paper
from layouts.papers.sent import as_sent
from layouts.papers.typeset import pdf
from shipmodel import settings
from shipmodel.advice.sent import TITLES, Sent
from shipmodel.errors import InputError, excerpt
from shipmodel.files import store
from shipmodel.runtime.cache import cached
from shipmodel.saved import advice, fleet
from shipmodel.saved.letterhead import saved_letterhead
from shipmodel.saved.logbook import logbook_of
from shipmodel.studies.sent_advice.follow_up import FollowUp
from shipmodel.tasks.follow_up import followed_up
from shipmodel.words import date_in_words, listed

_FIRST_DATE = datetime.date(1990, 1, 1)
_followed_up = cached(32)(followed_up)


def can_send(view: View) -> bool:
    return not settings.is_demo() and not fleet.is_example(view["ship"])


def form(view: View, tab: str) -> Children:
    return [layout.form(tab, asks_sender=not store.actor())] if can_send(view) else []


def followed(view: View) -> tuple[FollowUp | None, tuple[Sent, ...]]:
    """With all that was sent to her."""
    sent, today = advice.sent_to(view["ship"]), datetime.date.today()
    return _followed_up(view.ledger, logbook_of(view["ship"]), sent, today), sent


def checked(view: View, kind: str, lacking: list[str], **content: Any) -> Sent:
    """`lacking` is the equipment that the advice counts on, and that she has not."""
    if not can_send(view):
        raise InputError("Advice is filed only for a ship of your own. Download the PDF instead.")
    if lacking:
        raise InputError(
            f"She cannot follow this advice, as it assumes a retrofit: {listed(lacking)}. Take the retrofit out, or enter it under Ships if she has it."
        )
    if not (sender := store.actor() or view[layout.SENDER].strip()):
        raise InputError("Enter your name under Sent by.")
    date, note = _date(view[layout.DATE].strip()), " ".join(view[layout.NOTE].split())
    sent = Sent("", view["ship"], kind, date, sender, note, **content)
    if sent.end and sent.end.date() < date:
        raise InputError(
            f"This voyage ends on {date_in_words(sent.end)}, before its orders are sent. Change the departure, or the date sent."
        )
    return sent


def _date(text: str) -> datetime.date:
    today = datetime.date.today()
    try:
        date = datetime.date.fromisoformat(text) if text else today
    except ValueError:
        raise InputError(
            f"Date sent must be year-month-day, such as {today}; got {excerpt(text)}."
        ) from None
    if not _FIRST_DATE <= date <= today:
        raise InputError(f"Date sent must lie between {_FIRST_DATE.year} and today; got {date}.")
    return date


def actions(
    advice_in: Callable[[View], tuple[Sent, Paper]],
) -> dict[str, Callable[[Request], Effect | Download]]:
    def send(request: Request) -> Effect:
        view = request.view.checked()
        sent, paper = advice_in(view)
        content = pdf(as_sent(paper, sent), saved_letterhead(), sent.date)
        advice_id = advice.file(sent, view.ship.name, content)
        link = html.A("See what was sent", href=f"best-mode?ship={view['ship']}&tab=sent")
        told = widgets.message([f"Filed. Now send the PDF to {view.ship.name}. ", link])
        return Effect(dict.fromkeys((layout.NOTE, layout.DATE)), [told], _paper(view, advice_id))

    return {
        "send": send,
        "sent-pdf": lambda request: _paper(request.view, request.argument),
        "withdraw": _withdraw,
        "restore-sent": _restore,
    }


def _paper(view: View, advice_id: str) -> Download:
    sent, content = advice.paper(advice_id)
    return Download(papers.file_name(view.ship.name, f"{TITLES[sent.kind]} {sent.date}"), content)


def _withdraw(request: Request) -> Effect:
    advice.withdraw(request.argument)
    undo = widgets.action("Undo", "restore-sent", request.argument)
    words = "The advice is withdrawn, and counts as never sent. Tell the ship. "
    return Effect({}, [widgets.message([words, undo])])


def _restore(request: Request) -> Effect:
    saving.restore(advice.KIND, f"{request.argument}:1")
    return Effect({}, ["The advice counts again."])
