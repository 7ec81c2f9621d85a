"""The frame that every page fills: navigation, controls, the answer and its detail."""

from collections.abc import Mapping
from enum import StrEnum
from pathlib import Path
from urllib.parse import quote

from dash import dcc, html
from plotly.offline import get_plotlyjs_version

from layouts.widgets import Component, attributes


class Ids(StrEnum):
    """assets/view.js and assets/style.css use these names too."""

    URL = "url"
    ROUTE = "route"
    START = "start"
    NAVIGATION = "navigation"
    CONTROLS = "controls"
    NOTICES = "notices"
    HEADLINE = "headline"
    ADVICE = "advice"
    WORKBENCH = "workbench"
    DETAIL = "detail"
    DRAWN = "drawn"
    DASH_DRAWN = "dash-drawn"


_GROUPS = {
    "Monitor": ("fleet", "performance"),
    "Operate": ("compare", "best-mode", "voyage", "loading"),
    "Invest": ("business",),
    "Set up": ("ships", "prices"),
    "Study": ("simulator", "method"),
}
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<base href="{prefix}">
<title>{%title%}</title>
<link rel="icon" href="{icon}">
{%css%}
</head>
<body data-plotly="plotly.js?{version}">
<noscript>shipmodel needs JavaScript.</noscript>
<div id="offline" role="alert" hidden>The server does not answer, so the figures below are out of date. Trying again…</div>
<input id="file" type="file" hidden>
<button id="skip" class="primary" data-do="skip">Skip to the answer</button>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""


def index(prefix: str) -> str:
    # Browsers fetch an icon's file again whenever the URL changes.
    icon = "data:image/svg+xml," + quote(
        (Path(__file__).parents[1] / "assets/icon.svg").read_text()
    )
    page = _INDEX.replace("{prefix}", prefix).replace("{icon}", icon)
    return page.replace("{version}", get_plotlyjs_version())


def layout() -> Component:
    stores = (Ids.ROUTE, Ids.START)
    header = [
        html.Span("shipmodel", className="brand"),
        html.Nav(id=Ids.NAVIGATION, **attributes(aria_label="Pages")),
        html.Button("Print", className="quiet", **attributes(data_do="print")),
        html.Button("Light / dark", className="quiet", **attributes(data_do="theme")),
    ]
    results = [
        html.Div(id=Ids.NOTICES, role="status"),
        html.Div(id=Ids.HEADLINE, **attributes(aria_live="polite")),
        html.Div(id=Ids.ADVICE),
        html.Div(id=Ids.WORKBENCH),
        html.Div([html.Div(id=Ids.DRAWN), html.Div(id=Ids.DASH_DRAWN)], id=Ids.DETAIL),
    ]
    return html.Div(
        [
            dcc.Location(id=Ids.URL, refresh=False),
            *(dcc.Store(id=name) for name in stores),
            html.Header(header),
            html.Div(
                [
                    html.Aside(id=Ids.CONTROLS, **attributes(aria_label="Controls")),
                    html.Main(results, tabIndex=-1),
                ],
                className="page",
            ),
        ]
    )


def navigation(titles: Mapping[str, str], current: str) -> list[Component]:
    """Relative links keep working under a path prefix."""

    def link(name: str) -> Component:
        mark = attributes(aria_current="page" if name == current else "false")
        return html.A(titles[name], href=name, **mark)

    return [
        html.Div(
            [html.A(title, href=names[0], className="group"), html.Div([*map(link, names)])],
            className="open" if current in names else None,
        )
        for title, names in _GROUPS.items()
    ]
