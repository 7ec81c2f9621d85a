"""The Best mode page."""

from dash import html

from callbacks.inputs import conditions_of, mode_of
from callbacks.page import Page, View
from layouts import advice as layout
from layouts import widgets
from layouts.charts.mode_map import mode_map
from layouts.widgets import Children, Component
from shipmodel.studies import advise


def _question(view: View) -> advise.Question:
    return advise.Question(view.ship, view["retrofits"], mode_of(view), conditions_of(view))


def _headline(view: View) -> Children:
    question = _question(view)
    return layout.headline(question, advise.at_speed(question))


def _detail(view: View) -> Children:
    question, tabs = _question(view), widgets.tabs("tab", layout.TABS, view["tab"])
    if view["tab"] == "map":
        hint = "The colour is the mode with the least fuel. The figures are its saving against today's mode. Hover for rpm and fuel."
        figure = mode_map(*advise.best_mode_map(question), question.conditions)
        return [tabs, widgets.chart("map", "Best mode by speed and sea margin", hint, figure)]
    actions: list[Component] = [
        html.Button("Print the card", className="primary", **widgets.attributes(data_do="print"))
    ]
    if "optimal" in view.ship.controls:
        actions += [
            html.Span("The optimal rpm and pitch on gensets, as a combinator table:"),
            widgets.export_buttons("combinator"),
        ]
    return [
        tabs,
        html.Div(actions, className="actions"),
        layout.bridge_card(question, advise.bridge_card(question)),
    ]


PAGE = Page(
    "best-mode",
    "Best mode",
    layout.controls,
    _headline,
    _detail,
    tables={
        "bridge-card": lambda view: advise.bridge_card(_question(view)),
        "combinator": lambda view: advise.combinator_table(_question(view)),
    },
)
