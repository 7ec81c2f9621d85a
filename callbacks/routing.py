"""Dash's pages, and the callbacks that all of them share."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from dash import MATCH, ClientsideFunction, Dash, Input, Output, State, register_page

from callbacks.memory import Memory
from callbacks.opening import opened
from callbacks.page import Page
from layouts.common import shell, widgets
from layouts.common.controls import control_id
from layouts.common.grid import grid_id
from layouts.common.widgets import Component
from shipmodel.errors import InputError
from shipmodel.saved.fleet import first_saved_id

# Dash hands these to a page's layout, beside the keys of its address.
LAYOUT_INPUTS: dict[str, Any] = {"tab_memory": State("memory", "data")}


def register(app: Dash, pages: Mapping[str, Page]) -> None:
    home, titles = next(iter(pages.values())), {name: page.title for name, page in pages.items()}

    def layout(
        page: Page, told: Sequence[Any], /, tab_memory: Any = None, **query: Any
    ) -> Component:
        last = {
            key: value[-1] if isinstance(value, list) else value for key, value in query.items()
        }
        parts = opened(page, last, _checked(tab_memory), is_link=True)
        return shell.frame(page.name, titles, parts._replace(notices=[*told, *parts.notices]))

    def add(module: str, path: str, page: Page, *told: Component) -> None:
        title = f"{page.title} · shipmodel"
        register_page(module, path=path, title=title, layout=partial(layout, page, told))

    for page in pages.values():
        for name in (page.name, *page.earlier_names):
            add(name, f"/{name}", page)

    def landing(tab_memory: Any = None, **query: Any) -> Component:
        """An address with a view in it was made for the first page."""
        page = pages["week"] if not query and _has_ships() else home
        return layout(page, (), tab_memory=tab_memory, **query)

    register_page("home", path="/", title="shipmodel", layout=landing)
    lost = widgets.message(f"There is no page at that address; this is {home.title}.", "warning")
    add("not_found_404", "/not-found", home, lost)

    @app.callback(
        [Output(part, "children") for part in ("navigation", "controls", "workbench", "notices")],
        Output("opened", "data"),
        Input("reopening", "data"),
    )
    def open_again(asked: dict[str, Any]) -> tuple[Any, ...]:
        parts = opened(page := pages[asked["page"]], asked["view"], _checked(asked["memory"]))
        notices = [*asked["notices"], *parts.notices]
        links = shell.navigation(titles, page.name, parts.ship_id)
        return links, parts.controls, parts.workbench, notices, parts.facts

    upload = widgets.upload_id(MATCH, MATCH)
    for script, name, *wiring in (
        ("view", "typed", Input(control_id(MATCH, MATCH), "value")),
        ("view", "answered", Input("answered", "data")),
        ("view", "acted", Input("acted", "data")),
        ("view", "uploaded", Input(upload, "contents"), State(upload, "filename")),
        ("grid", "edited", Input(grid_id(MATCH), "cellValueChanged")),
    ):
        app.clientside_callback(ClientsideFunction(script, name), *wiring)
    app.clientside_callback(
        ClientsideFunction("view", "opened"),
        Output("memory", "data"),
        Input("opened", "data"),
        prevent_initial_call=False,
    )


def _has_ships() -> bool:
    try:
        return bool(first_saved_id())
    except InputError:  # any page says why the saved data cannot be read
        return False


def _checked(memory: Any) -> Memory:
    """An older release may have left something else in the tab."""
    scopes = memory.items() if isinstance(memory, dict) else ()
    return {scope: typed for scope, typed in scopes if isinstance(typed, dict)}
