"""The orders for the master: their words, and how the screen shows them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from dash import html

from layouts.common import widgets
from layouts.common.widgets import Children
from shipmodel.advice.caveats import Note, Severity
from shipmodel.operation.schedule import Schedule, in_words
from shipmodel.quantities import QUANTITIES
from shipmodel.studies.bridge_card import barred_range
from shipmodel.studies.voyage.orders import bunkers_table, changeovers, orders_table
from shipmodel.studies.voyage.sailing import Voyage, named_legs

NO_ORDERS = "There are no orders for a voyage that cannot be sailed."
FOOTNOTE = "Speeds are through the water. Each ETA is at the end of its leg, and local time is that of the arrival. The settings hold for the weather assumed: keep the ETA, within the engine's limits. Safety and the standing orders for pilotage go before these settings. Fuel for flushing at a changeover comes out of the reserve."
_COSTS = {
    "fuel": "cost_usd",
    "allowances": "ets_cost_usd",
    "FuelEU": "fueleu_cost_usd",
    "genset hours": "genset_cost_usd",
    "extra main engine hours": "engine_cost_usd",
    "shore power": "shore_cost_usd",
}


def cost_parts(voyage: Voyage) -> list[str]:
    totals = voyage.totals
    return [f"{words} {totals[part]:,.0f}" for words, part in _COSTS.items() if totals[part]]


def times_in_words(voyage: Voyage, schedule: Schedule) -> str:
    if not (departure := schedule.departure(voyage.totals["hours"])):
        return ""
    return f"Departure {in_words(departure)}. ETA {in_words(schedule.etas(voyage.legs.hours)[-1])}."


def _conditions(voyage: Voyage) -> str:
    """What the settings hold for, so that the master can tell when they do not."""
    cargo_pct = voyage.legs.loading_pct[voyage.legs.speed_kn > 0].round()
    if cargo_pct.empty:
        return ""
    shares = " to ".join(dict.fromkeys(f"{pct:.0f}" for pct in (cargo_pct.min(), cargo_pct.max())))
    return f"The settings assume {shares} % of her payload, and a mean sea margin of {voyage.totals['sea_margin_pct']:.0f} %."


def _speed_limits(voyage: Voyage) -> str:
    legs = voyage.legs[voyage.legs.speed_kn > 0]
    limits = [f"{kn:g} kn on {named_legs(names)}" for kn, names in legs.groupby("max_speed_kn").leg]
    return f" Do not exceed {'; '.join(limits)}." if limits else ""


def _machinery(voyage: Voyage) -> str:
    ship, legs, words = voyage.defaults.ship, voyage.legs, ""
    if limit_kw := ship.main_engine.power_limit_kw:
        words += f" Her power is limited to {limit_kw:,.0f} kW an engine, which is {100 * ship.main_engine.limited_load:.0f} % load."
    if any(map(ship.scrubs, voyage.totals["fuel_by_type_t"])):
        is_approximate = legs.outline_part[legs.eca].notna().any()
        where = "inside each ECA" if is_approximate else f"on {named_legs(legs.leg[legs.eca])}"
        inside = f", with the control area's limit {where}"
        words += f" The scrubber must run{inside if legs.eca.any() else ''}. Where its wash water is banned, change over."
    return words


class Orders(NamedTuple):
    """What the screen and the paper both say."""

    voyage: Voyage
    title: str
    schedule: Schedule
    reserve_pct: float
    notes: Sequence[Note]

    @property
    def summary(self) -> str:
        voyage, totals = self.voyage, self.voyage.totals
        distance, hours = (
            QUANTITIES[name].with_unit(totals[name]) for name in ("distance_nm", "hours")
        )
        words = f"{distance} in {hours}. {times_in_words(voyage, self.schedule)}".strip()
        if math.isfinite(totals["total_cost_usd"]):
            words += f" Cost {totals['total_cost_usd']:,.0f} USD: {', '.join(cost_parts(voyage))}."
        words += f" {_conditions(voyage)}{_speed_limits(voyage)}{_machinery(voyage)}"
        if barred := barred_range(voyage.defaults.ship):
            words += f" Pass quickly through the {barred}."
        return words

    @property
    def warnings(self) -> list[str]:
        dangers = [note.sentence for note in self.notes if note.severity == Severity.DANGER]
        return [*self.schedule.lateness(self.voyage.totals["hours"]), *dangers]

    @property
    def for_the_crew(self) -> list[str]:
        return [note.sentence for note in self.notes if note.severity == Severity.CREW]


def orders(words: Orders, can_send: bool = False) -> Children:
    voyage, title, schedule, reserve_pct, _ = words
    if voyage.problems:
        return [widgets.message(NO_ORDERS, "error")]
    changes = [html.Li(change) for change in changeovers(voyage, schedule)]
    card = widgets.card(
        f"Voyage orders: {voyage.defaults.ship.name}, {title}",
        "",
        widgets.export_buttons("orders"),
        html.P(words.summary),
        widgets.messages(words.warnings, "warning"),
        widgets.data_table(orders_table(voyage, schedule)),
        html.Ul([html.Li(each) for each in words.for_the_crew], className="for-the-crew"),
        html.Div(
            [
                html.Div([html.H3("Changeovers"), html.Ul(changes or html.Li("None."))]),
                widgets.data_table(bunkers_table(voyage, reserve_pct)),
            ],
            className="orders-foot",
        ),
        html.P(FOOTNOTE, className="hint footnote"),
    )
    button = widgets.action(
        "Download the orders (PDF)", "orders-pdf", kind="quiet" if can_send else "primary"
    )
    return [html.Div(button, className="actions"), html.Div(card, className="orders")]
