"""The callbacks that serve every page. assets/view.js is their other half.

The browser holds the view. It asks for the headline and then for the detail, one request at a
time and always with the latest values, so the server keeps no state.
"""

import logging
from collections.abc import Sequence
from typing import Any
from urllib.parse import parse_qsl

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, no_update, set_props
from dash.dcc.express import send_bytes

from callbacks.page import Page
from layouts import shell, widgets
from layouts.controls import control_id, flatten
from layouts.shell import Ids
from layouts.widgets import Children
from shipmodel.errors import InputError, excerpt
from shipmodel.files.export import csv_bytes, workbook_bytes

_log = logging.getLogger(__name__)


def register(app: Dash, pages: Sequence[Page]) -> None:
    by_name = {page.name: page for page in pages}
    titles = {page.name: page.title for page in pages}

    @app.callback(
        Output(Ids.NAVIGATION, "children"),
        Output(Ids.CONTROLS, "children"),
        Output(Ids.NOTICES, "children"),
        Output(Ids.START, "data"),
        Input(Ids.URL, "pathname"),
        Input(Ids.ROUTE, "data"),
        State(Ids.URL, "search"),
    )
    def open_page(
        path: str | None, route: dict[str, Any] | None, search: str | None
    ) -> tuple[Any, ...]:
        name = app.strip_relative_path(path or "") or pages[0].name
        page = by_name.get(name, pages[0])
        chosen_ship = route and route["view"]  # empty when a failed first request is sent again
        raw = chosen_ship or dict(parse_qsl((search or "").lstrip("?"), keep_blank_values=True))
        view = page.view(raw)
        defaults = {control.key: control.default for control in flatten(view.controls.members)}
        notices = (
            [] if name in by_name else [f"There is no page {excerpt(name)}; this is {page.title}."]
        )
        if not chosen_ship:
            notices += [
                f"The link held a bad value, so the default is used. {problem}"
                for problem in view.problems
            ]
            if unknown := sorted(raw.keys() - defaults.keys()):
                notices.append(
                    f"This page has no setting {excerpt(', '.join(unknown))}; it is ignored."
                )
        return (
            shell.navigation(titles, page.name),
            view.controls.widget(view.values),
            [widgets.message(notice, "warning") for notice in notices],
            {
                "page": page.name,
                "title": page.title,
                "view": view.values,
                "defaults": defaults,
                "route": route,
            },
        )

    @app.callback(
        Output(Ids.HEADLINE, "children"),
        Output(Ids.DETAIL, "children"),
        Output(Ids.REPLY, "data"),
        Input(Ids.REQUEST, "data"),
        prevent_initial_call=True,
    )
    def respond(request: dict[str, Any]) -> tuple[Any, ...]:
        page, reply = by_name[request["page"]], {"number": request["number"]}
        try:
            view = page.checked_view(request["view"])
            if request["stage"] == "headline":
                return page.headline(view), no_update, reply
            return no_update, page.detail(view), reply
        except Exception as error:  # old figures must never stay up as if they were the answer
            explanation = _explain(error)
            if request["stage"] == "headline":
                return (
                    [widgets.answer("There is no answer for this input."), *explanation],
                    [],
                    {**reply, "final": True},
                )
            return no_update, explanation, reply

    @app.callback(
        Output(Ids.DOWNLOAD, "data"), Input(Ids.EXPORT, "data"), prevent_initial_call=True
    )
    def export(request: dict[str, Any]) -> Any:
        page = by_name[request["page"]]
        try:
            table = page.tables[request["table"]](page.checked_view(request["view"]))
        except Exception as error:
            set_props(Ids.NOTICES, {"children": _explain(error)})
            return no_update
        if request["format"] == "csv":
            return send_bytes(csv_bytes(table), f"{request['table']}.csv")
        return send_bytes(workbook_bytes([table]), f"{request['table']}.xlsx")

    app.clientside_callback(ClientsideFunction("view", "start"), Input(Ids.START, "data"))
    app.clientside_callback(ClientsideFunction("view", "replied"), Input(Ids.REPLY, "data"))
    app.clientside_callback(
        ClientsideFunction("view", "changed"), Input(control_id(ALL, ALL), "value")
    )


def _explain(error: Exception) -> Children:
    if isinstance(error, InputError):
        return [widgets.message(str(error), "error")]
    _log.error("A page failed", exc_info=error)
    return [
        widgets.message(
            "shipmodel met an error of its own here. The server's log has the details.", "error"
        )
    ]
