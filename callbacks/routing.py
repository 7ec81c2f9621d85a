"""Opening a page: its controls and editors. assets/view.js then holds the view and asks for answers."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, html

from callbacks.answers import explain
from callbacks.page import Page
from layouts import shell, widgets
from layouts.controls import Choice, flatten
from layouts.grid import grid_id
from layouts.shell import Ids
from shipmodel.errors import InputError, excerpt


def register(app: Dash, pages: Mapping[str, Page]) -> None:
    home = next(iter(pages.values()))
    titles = {name: page.title for name, page in pages.items()}
    pages = {name: page for page in pages.values() for name in (page.name, *page.earlier_names)}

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
        # A value after ~ comes from another page, and this one may have no use for it.
        offered = {key[1:]: raw.pop(key) for key in list(raw) if key.startswith("~")}
        named, raw = set(raw), offered | raw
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
        if from_link and (unknown := sorted(named - defaults.keys())):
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

    app.clientside_callback(ClientsideFunction("view", "start"), Input(Ids.START, "data"))
    app.clientside_callback(
        ClientsideFunction("grid", "edited"), Input(grid_id(ALL), "cellValueChanged")
    )
