"""The callbacks that serve every page. assets/view.js is their other half.

The browser holds the view. It asks for the headline and then for the detail, one request at a
time and always with the latest values, so the server keeps no state.
"""

import logging
from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, html, no_update

from callbacks.page import Page
from layouts import shell, widgets
from layouts.controls import Choice, control_id, flatten
from layouts.grid import grid_id
from layouts.shell import Ids
from layouts.widgets import Children
from shipmodel.errors import InputError, excerpt
from shipmodel.jobs import CancelledError, PendingError

_log = logging.getLogger(__name__)


def register(app: Dash, pages: Mapping[str, Page]) -> None:
    home = next(iter(pages.values()))
    titles = {name: page.title for name, page in pages.items()}

    @app.callback(
        Output(Ids.NAVIGATION, "children"),
        Output(Ids.CONTROLS, "children"),
        Output(Ids.WORKBENCH, "children"),
        Output(Ids.NOTICES, "children"),
        Output(Ids.START, "data"),
        Input(Ids.URL, "pathname"),
        Input(Ids.ROUTE, "data"),
        State(Ids.URL, "search"),
    )
    def open_page(
        path: str | None, route: dict[str, Any] | None, search: str | None
    ) -> tuple[Any, ...]:
        name = (path or "").removeprefix(app.config.requests_pathname_prefix).strip(
            "/"
        ) or home.name
        page = pages.get(name, home)
        from_link = not (route and route["view"])
        raw = (
            dict(parse_qsl((search or "").lstrip("?"), keep_blank_values=True))
            if from_link
            else (route or {})["view"]
        )
        try:
            view = page.view(raw)
            view = page.view({**page.pins(view), **raw})
        except InputError as error:  # the saved data cannot be read
            return shell.navigation(titles, page.name), [], [], explain(error), {"failed": True}
        controls = list(flatten(view.controls.members))
        defaults = {control.key: control.default for control in controls}
        problems = (
            [] if name in pages else [f"There is no page {excerpt(name)}; this is {page.title}."]
        )
        problems += [f"{problem} The default is used." for problem in view.problems]
        if from_link and (unknown := sorted(raw.keys() - defaults.keys())):
            problems.append(
                f"This page has no setting {excerpt(', '.join(unknown))}; it is ignored."
            )
        try:
            workbench = page.workbench(view)
        except Exception as error:
            workbench = explain(error)
        start = {
            "page": page.name,
            "title": page.title,
            "view": view.values,
            "defaults": defaults,
            "route": route,
        }
        start["resets"] = {
            c.key: c.resets for c in controls if isinstance(c, Choice) and c.resets is not None
        }
        return (
            shell.navigation(titles, page.name),
            view.controls.widget(view.values),
            # A new key makes React build the editors afresh.
            html.Div(list(workbench), key=str((route or {}).get("number"))),
            [
                *(route or {}).get("notices", []),
                *(widgets.message(problem, "warning") for problem in problems),
            ],
            start,
        )

    @app.callback(
        Output(Ids.HEADLINE, "children"),
        Output(Ids.DETAIL, "children"),
        Output(Ids.REPLY, "data"),
        Input(Ids.REQUEST, "data"),
        prevent_initial_call=True,
    )
    def respond(request: dict[str, Any]) -> tuple[Any, ...]:
        page, reply = pages[request["page"]], {"number": request["number"]}
        try:
            view = page.checked_view(request["view"])
            if request["stage"] == "headline":
                return page.headline(view), no_update, reply
            return no_update, page.detail(view), reply
        except PendingError as pending:
            return (
                widgets.progress(pending.job, pending.share, pending.words),
                no_update,
                {**reply, "pending": True},
            )
        except CancelledError:
            again = html.Button("Run it again", className="primary", **widgets.sets(cancelled=""))
            return (
                [
                    widgets.answer("The calculation is cancelled."),
                    html.Div(again, className="actions"),
                ],
                [],
                {**reply, "final": True},
            )
        except Exception as error:  # old figures must never stay up as if they were the answer
            explanation = explain(error)
            if request["stage"] == "headline":
                return (
                    [widgets.answer("There is no answer for this input."), *explanation],
                    [],
                    {**reply, "final": True},
                )
            return no_update, explanation, reply

    app.clientside_callback(ClientsideFunction("view", "start"), Input(Ids.START, "data"))
    app.clientside_callback(ClientsideFunction("view", "replied"), Input(Ids.REPLY, "data"))
    app.clientside_callback(
        ClientsideFunction("view", "changed"), Input(control_id(ALL, ALL), "value")
    )
    app.clientside_callback(
        ClientsideFunction("grid", "edited"), Input(grid_id(ALL), "cellValueChanged")
    )


def explain(error: Exception) -> Children:
    if isinstance(error, PendingError | CancelledError):
        return [
            widgets.message(
                "The calculation has not finished, so there is nothing to use yet.", "warning"
            )
        ]
    if isinstance(error, InputError):
        return [widgets.message(str(error), "error")]
    _log.error("A page failed", exc_info=error)
    return [
        widgets.message(
            "shipmodel met an error of its own here. The server's log has the details.", "error"
        )
    ]
