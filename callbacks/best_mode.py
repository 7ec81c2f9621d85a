"""The Best mode page."""

from dash import html

from callbacks import papers, sending
from callbacks.inputs import adviser_of, conditions_of, mode_of, named_fuels
from callbacks.page import Page, View
from layouts import best_mode as layout
from layouts import rotor_modes as rotors_layout
from layouts import sent_advice
from layouts.charts.mode_map import mode_map, with_chosen
from layouts.common import widgets
from layouts.common.widgets import Children, Component, Figure
from layouts.papers.blocks import Paper
from layouts.papers.bridge_card import assumed, bridge_card_paper
from shipmodel.advice.advise import Question
from shipmodel.advice.at_speed import at_speed, best_mode_map
from shipmodel.advice.sent import CARD, Sent
from shipmodel.runtime.cache import cached
from shipmodel.studies.bridge_card import bridge_card, combinator_table
from shipmodel.studies.rotor_modes import rotor_modes
from shipmodel.studies.sent_advice.settings import of_card


def _question(view: View) -> Question:
    return Question(
        view.ship, mode_of(view), conditions_of(view), adviser_of(view), view["retrofits"]
    )


def _shows_sent(view: View) -> bool:
    return view["tab"] == "sent" and sending.can_send(view)


def _headline(view: View) -> Children:
    if _shows_sent(view):
        return sent_advice.headline(*sending.followed(view), view.ship.name)
    question = _question(view)
    return layout.headline(question, at_speed(question), view["ship"])


@cached(8)
def _map(question: Question) -> Figure:
    return mode_map(*best_mode_map(question))


def _workbench(view: View) -> Children:
    tabs = {
        key: name for key, name in layout.TABS.items() if key != "sent" or sending.can_send(view)
    }
    return [widgets.tabs("tab", tabs, view["tab"]), *sending.form(view, "card")]


def _detail(view: View) -> Children:
    if _shows_sent(view):
        found, sent = sending.followed(view)
        return [sent_advice.chart(found), sent_advice.papers(sent)]
    question = _question(view)
    if view["tab"] == "map":
        hint = "The colour is the advised mode. The figures are what it likely saves against today's mode, in USD a day. Hover for the range."
        anywhere = question.conditions._replace(speed_kn=0.0, sea_margin_pct=0.0)
        figure = with_chosen(_map(question._replace(conditions=anywhere)), question.conditions)
        chart = widgets.chart("map", "Best mode by speed and sea margin", hint, figure)
        if by_rotors := rotor_modes(question):
            return [chart, rotors_layout.card(by_rotors, view.ship.propeller.pitch != "fixed")]
        return [chart]
    kind = "quiet" if sending.can_send(view) else "primary"
    actions: list[Component] = [widgets.action("Download the card (PDF)", "card-pdf", kind=kind)]
    if "optimal" in view.ship.controls and question.adviser.gives_orders:
        label = "The optimal rpm and pitch on gensets, as a combinator table"
        if view.ship.can_stop_engines:
            label += ", which starts a new curve where more main engines run"
        actions += [html.Span(f"{label}:"), widgets.export_buttons("combinator")]
    return [
        html.Div(actions, className="actions"),
        layout.bridge_card(question, bridge_card(question)),
    ]


def _advice(view: View) -> Children:
    question = _question(view)
    return [] if _shows_sent(view) else layout.other_objectives(question, at_speed(question))


def _to_send(view: View) -> tuple[Sent, Paper]:
    paper = bridge_card_paper(question := _question(view))
    return sending.checked(view, CARD, assumed(question), settings=of_card(question)), paper


PAGE = Page(
    "best-mode",
    "Best mode",
    layout.controls,
    _headline,
    _detail,
    advice=_advice,
    workbench=_workbench,
    named_fuels=named_fuels,
    actions={
        "card-pdf": papers.action(lambda view: bridge_card_paper(_question(view))),
        **sending.actions(_to_send),
    },
    tables={
        "bridge-card": lambda view: bridge_card(_question(view)).table,
        "combinator": lambda view: combinator_table(_question(view)),
    },
)
