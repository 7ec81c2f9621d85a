"""The callback that answers a view: first its headline and detail, and then any advice."""

import logging
import threading
from collections.abc import Mapping
from typing import Any

from dash import ALL, Dash, Input, Output, ctx, html, no_update

from callbacks import pricing
from callbacks.page import Page, ProvisionalError, View
from callbacks.updates import update_of
from layouts.common import widgets
from layouts.common.widgets import Children
from shipmodel.errors import InputError
from shipmodel.runtime.jobs import CancelledError, PendingError

_log = logging.getLogger(__name__)
# Side by side, answers come no sooner and take more memory.
# A slow page has its own lane, so that it crowds out no other.
_QUICK_LANE, _SLOW_LANE = threading.Semaphore(2), threading.Semaphore(1)
_PARTS = ("headline", "detail", "advice")
# A job goes on only while it is asked for.
_JOB_POLL_MS, _PROVISIONAL_POLL_MS = 300, 1000


def register(app: Dash, pages: Mapping[str, Page]) -> None:
    @app.callback(
        [Output(part, "children") for part in _PARTS],
        Output({"text": ALL}, "children"),
        Output({"figure": ALL}, "figure"),
        Output("answered", "data"),
        Input("asked", "data"),
    )
    def answer(asked: dict[str, Any]) -> tuple[Any, ...]:
        page, shown = pages[asked["page"]], asked["shown"]
        with _SLOW_LANE if page.is_slow else _QUICK_LANE:
            found = reply(page, asked["view"], asked["stage"])
            updates = {
                part: update_of(part, found.pop(part), shown) for part in _PARTS if part in found
            }
        whole = {part: new.children for part, new in updates.items() if new.children is not None}
        slots = {name: content for new in updates.values() for name, content in new.slots.items()}
        texts, figures = (
            [slots.get(output["id"][kind], no_update) for output in outputs]
            for kind, outputs in zip(
                ("text", "figure"), ctx.outputs_list[len(_PARTS) :], strict=False
            )
        )
        kept = {name: mark for name, mark in shown.items() if name.partition(".")[0] not in updates}
        shown = kept | {name: mark for new in updates.values() for name, mark in new.shown.items()}
        answered = found | {"number": asked["number"], "shown": shown}
        return *(whole.get(part, no_update) for part in _PARTS), texts, figures, answered


def reply(page: Page, raw_view: Mapping[str, Any], stage: str = "answer") -> dict[str, Any]:
    """Children by part, and what the browser is to do next."""
    try:
        view = page.checked_view(raw_view)
        if stage == "advice" and page.advice:
            return {"advice": page.advice(view)}
        return _answer(page, view)
    except ProvisionalError as answer:
        return {
            "headline": answer.headline,
            "detail": answer.detail,
            "againMs": _PROVISIONAL_POLL_MS,
        }
    except PendingError as pending:
        progress = widgets.progress(pending.job, pending.share, pending.words)
        return {"headline": progress, "againMs": _JOB_POLL_MS, "isStale": True}
    except CancelledError:
        again = html.Button("Run it again", className="primary", **widgets.sets(cancelled=""))
        headline = [
            widgets.answer("The calculation is cancelled."),
            html.Div(again, className="actions"),
        ]
    except Exception as error:  # old figures must never stay up as if they were the answer
        if stage == "advice":
            return {stage: explain(error)}
        headline = [widgets.answer("There is no answer for this input."), *explain(error)]
    return {"headline": headline, "detail": [], "advice": []}


def _answer(page: Page, view: View) -> dict[str, Any]:
    doubts = [widgets.message(words, "warning") for words in view.doubts]
    found: dict[str, Any] = {"headline": [*page.headline(view), *doubts]}
    if page.advice:
        found["next"] = "advice"
    else:
        found["advice"] = []
    found |= {"standIns": pricing.stand_ins(view.prices)} if view.price_controls else {}
    try:
        return found | {"detail": page.detail(view)}
    except (ProvisionalError, PendingError, CancelledError):
        raise
    except Exception as error:  # the headline stands without it
        return found | {"detail": explain(error)}


def explain(error: Exception) -> Children:
    if isinstance(error, PendingError | CancelledError):
        words = "The calculation has not finished, so there is nothing to use yet."
        return [widgets.message(words, "warning")]
    if isinstance(error, InputError):
        return [widgets.message(str(error), "error")]
    _log.error("A page failed", exc_info=error)
    words = "shipmodel met an error of its own here. The server's log has the details."
    return [widgets.message(words, "error")]
