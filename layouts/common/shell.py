"""The frame that every page fills: navigation, controls, the answer and its detail."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from dash import dcc, html, page_container

from layouts.common import viewer
from layouts.common.widgets import Children, Component, attributes, sets

_ASSETS = Path(__file__).parents[2] / "assets"
_GROUPS = {
    "Monitor": ("week", "fleet", "performance", "inbox"),
    "Operate": ("compare", "best-mode", "voyage", "loading"),
    "Invest": ("business", "fleet-plan"),
    "Set up": ("ships", "questions", "prices", "changes"),
    "Study": ("simulator", "method"),
}
# The first three each start a callback on the server, and the others take its reply.
_STORES = ("asked", "reopening", "action", "answered", "acted")
_OFFLINE = "The server does not answer, so the figures below are out of date. Trying again…"


class Parts(NamedTuple):
    """Of a page that has just opened."""

    facts: dict[str, Any] | None  # for assets/view.js; None if it could not open
    controls: Children
    workbench: Children
    notices: Children

    @property
    def ship_id(self) -> str:
        """Where it was chosen, and other pages know her too."""
        ship_id = self.facts["values"]["ship"] if self.facts else ""
        return (
            "" if not self.facts or ship_id in ("new", self.facts["defaults"]["ship"]) else ship_id
        )


def index(prefix: str) -> str:
    """Dash's index string. Browsers would fetch an icon's file again whenever the address changes."""
    icon = "data:image/svg+xml," + quote((_ASSETS / "icon.svg").read_text())
    page = Path(__file__).with_name("index.html").read_text("utf-8")
    return page.replace("{prefix}", prefix).replace("{icon}", icon)


def layout() -> Component:
    return html.Div(
        [
            dcc.Store(id="memory", storage_type="session"),
            *(dcc.Store(id=name) for name in _STORES),
            dcc.Download(id="download"),
            html.Div(_OFFLINE, id="offline", role="alert", hidden=True),
            page_container,
        ]
    )


def frame(name: str, titles: Mapping[str, str], parts: Parts) -> Component:
    def button(words: str, does: str, kind: str = "quiet") -> Component:
        return html.Button(words, id=does, className=kind, **attributes(data_do=does))

    header = [
        html.Span("shipmodel", className="brand"),
        html.Nav(
            navigation(titles, name, parts.ship_id),
            id="navigation",
            **attributes(aria_label="Pages"),
        ),
        viewer.signed_in(),
        html.Button("Present", className="quiet at-desk", **sets(present="yes")),
        html.Button(
            "Leave the presentation", className="quiet in-presentation", **sets(present="no")
        ),
        button("Light / dark", "theme"),
    ]
    main = [
        html.Div(parts.notices, id="notices", role="status"),
        html.Div(id="headline", **attributes(aria_live="polite")),
        html.Div(parts.workbench, id="workbench", className="workbench"),
        html.Div(id="detail"),
        html.Div(id="advice"),
    ]
    controls = html.Aside(parts.controls, id="controls", **attributes(aria_label="Controls"))
    return html.Div(
        [
            dcc.Store(id="opened", data=parts.facts),
            button("Skip to the answer", "skip", "primary"),
            html.Header(header),
            html.Div([controls, html.Main(main, tabIndex=-1)], className=f"page {name}-page"),
        ],
        key=parts.facts["token"] if parts.facts else name,
    )


def navigation(titles: Mapping[str, str], current: str, ship_id: str) -> list[Component]:
    """Relative links keep working under a path prefix. Their ~ takes along what was typed."""
    query = urlencode({"ship": ship_id} if ship_id else {}) + ("&~" if ship_id else "~")

    def link(words: str, name: str, kind: str) -> Component:
        return dcc.Link(words, href=f"{name}?{query}", className=kind)

    def links(names: tuple[str, ...]) -> Component:
        return html.Div(
            [link(titles[name], name, "current" if name == current else "") for name in names]
        )

    return [
        html.Div(
            [link(title, names[0], "group"), links(names)],
            className="open" if current in names else None,
        )
        for title, names in _GROUPS.items()
    ]
