"""Voyage from port to port: its controls and its answer."""

import math
from collections.abc import Sequence

from dash import html

from layouts import prices
from layouts.charts.estimate import cost_by_speed
from layouts.charts.track import track_card
from layouts.common import fold, widgets
from layouts.common.controls import Choice, Control, Group, Number, Text, Ticks
from layouts.common.widgets import Children, Component
from shipmodel.operation.ports import Port
from shipmodel.operation.sea_route import CANALS
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.studies.voyage.estimate import Estimate
from shipmodel.tables import Row, Table
from shipmodel.words import range_in_words, rounded, usd_in_round_figures

# With neither port the page works on a table of legs.
NO_PORTS = {"from": "", "to": ""}
PORT_LABELS = {
    "from": "From",
    **{f"via_{n}": f"Call {n} on the way" for n in range(1, 7)},
    "to": "To",
}
_PURPOSES = {"cargo": "Cargo", "bunkers": "Bunkers only"}
_CHART_PX = 330
_SPEEDS_EACH_WAY, _MOST_CHOICES = 5, 8


def days_key(port_key: str) -> str:
    return f"{port_key}_days"


def purpose_key(port_key: str) -> str:
    return f"{port_key}_for"


def _days(port_key: str, label: str) -> Number:
    return Number(days_key(port_key), label, "days", 0, 0, 365)


def _calls_on_the_way(keys: Sequence[str]) -> list[Control | Group]:
    """Each shows once the one before it is filled in."""
    if not keys:
        return []
    key, *later = keys
    purpose = Choice(purpose_key(key), f"Call {key[-1]} is for", _PURPOSES, "cargo", "row")
    more = [_days(key, f"Days at call {key[-1]}"), purpose, *_calls_on_the_way(later)]
    return [Text(key, PORT_LABELS[key], box=True), Group(more, unless={key: ""})]


def first_controls() -> list[Control | Group]:
    ends = [Text(key, PORT_LABELS[key], box=True, hint="Port or code") for key in NO_PORTS]
    loading = Choice(
        "cargo", "Loading", {"laden": "Laden", "ballast": "In ballast"}, "laden", "row"
    )
    return [Group(ends, side_by_side=True), Group([loading], unless=NO_PORTS)]


def more_controls() -> Group:
    calls = [
        _days("from", "Days in the first port"),
        *_calls_on_the_way([key for key in PORT_LABELS if key not in NO_PORTS]),
        _days("to", "Days in the last port"),
    ]
    route: list[Control] = [
        Ticks("avoid", "Avoid", CANALS),
        Number("dues", "Canal dues", "USD", math.nan, 0, 1e7, optional=True, stand_in=""),
        Number("distance", "Distance", "nm", math.nan, 1, 100_000, optional=True),
    ]
    folds = [Group(calls, "More ports, and days in port"), Group(route, "Canals and distance")]
    return Group(folds, unless=NO_PORTS)


def ask_for_port(lead: str, key: str, typed: str, choices: Sequence[Port]) -> Children:
    if not typed:
        return [widgets.answer(f"Enter the port under {PORT_LABELS[key]}.", lead=lead)]
    if not choices:
        words = f"No port is known as “{typed}”. Try its UN/LOCODE, or a port nearby."
        return [widgets.answer(words, lead=lead)]
    buttons = [
        html.Button(port.label, className="quiet", **widgets.sets(**{key: port.label}))
        for port in choices[:_MOST_CHOICES]
    ]
    question = widgets.answer(f"Which port is “{typed}”?", lead=lead)
    return [question, html.Div(buttons, className="actions")]


def _sentence(found: Estimate) -> Children:
    before, speed, after = found.answer_in_words.partition(f"{found.best['speed_kn']:g} kn")
    return [before, html.Em(speed, className="bad" if found.is_late else ""), after]


def _cards(found: Estimate) -> list[Component]:
    best, figures = found.best, found.figures
    by_type = " · ".join(f"{name} {t:,.0f}" for name, t in best["fuel_by_type_t"].items())
    low_nm, high_nm = found.itinerary.range_nm
    shown = {
        Quantity("total_usd", "With hire", "USD", 0): (
            rounded(best["total_usd"]),
            range_in_words(best["low_usd"], best["high_usd"]),
        ),
        QUANTITIES["fuel_t"]._replace(decimals=0): (best["fuel_t"], by_type),
        Quantity("carbon_usd", "Carbon", "USD", 0, "Allowances and FuelEU."): (
            rounded(best["allowances_usd"] + best["fueleu_usd"]),
            f"ETS {figures['ets_share_pct']:.0f} %, FuelEU {figures['fueleu_share_pct']:.0f} %",
        ),
        QUANTITIES["distance_nm"]._replace(decimals=0): (
            figures["distance_nm"],
            range_in_words(low_nm, high_nm) if high_nm > low_nm else "as entered",
        ),
    }
    return [widgets.figure_card(quantity, *rest) for quantity, rest in shown.items()]


def headline(found: Estimate, has_departure: bool) -> Children:
    voyage, ledger, notes = found.voyage, found.voyage.ledger, found.notes
    mode, depart = found.defaults.mode, found.terms.depart
    basis = (
        f"She leaves {'on' if has_departure else 'today,'} {depart.day} {depart:%B %Y}, and sails at {mode.phrase}. "
        f"The month's usual wind gives a sea margin of {found.figures['sea_margin_pct']:.0f} %. Port dues are not counted."
    )
    to_confirm = prices.to_confirm(
        ledger,
        found.best["fuel_by_type_t"],
        fold.folded(notes),
        html.P(basis, className="hint"),
        widgets.cost_lines(voyage.lines, "How the cost without hire and dues adds up"),
        with_hire=True,
    )
    plan = widgets.action("Make it a plan with orders", "make-plan", kind="primary")
    itinerary = found.itinerary
    lead = " · ".join([found.defaults.ship.name, itinerary.with_countries, *itinerary.canals])
    return [
        widgets.answer(*_sentence(found), lead=lead),
        widgets.figures(*_cards(found)),
        fold.line(to_confirm, notes, plan),
    ]


def _speeds_card(found: Estimate) -> Component:
    table = found.table
    place = next(place for place, row in enumerate(table.rows) if row["best"])
    rows = table.rows[max(place - _SPEEDS_EACH_WAY, 0) : place + _SPEEDS_EACH_WAY + 1]
    columns = [
        column._replace(label="Range", unit="%") if column.name == "low_usd" else column
        for column in table.columns
        if column.name != "high_usd" and any(row.get(column.name) for row in rows)
    ]

    def kind(row: Row) -> dict[str, str]:
        return {
            "className": "chosen" if row["best"] else "" if row["keeps_reserve"] else "impossible"
        }

    def spread(row: Row) -> str:
        low, high = (100 * abs(row[end] / row["total_usd"] - 1) for end in ("low_usd", "high_usd"))
        return f"−{low:.0f}\N{NO-BREAK SPACE}+{high:.0f}"

    def rating(row: Row) -> Component | str:
        return widgets.rating(row.get("cii_rating"))

    cells = {
        "low_usd": spread,
        "cii_rating": rating,
    }
    hint = "A grey speed leaves too little margin to the engine's limit somewhere on the way. The exports hold every speed."
    shown = Table(table.title, columns, rows)
    card = widgets.table_card("speeds", shown, hint, row_attributes=kind, cells=cells)
    return html.Div(card, className="by-speed")


def detail(found: Estimate) -> Children:
    calls, best = found.itinerary.calls, found.best
    dearer_usd = [
        row["total_usd"] - best["total_usd"]
        for row in found.rows
        if abs(row["speed_kn"] - best["speed_kn"] + 1) < 0.05
    ]
    hint = "The band is the likely range."
    if dearer_usd and dearer_usd[0] > 0:
        hint += f" A knot less would cost {usd_in_round_figures(dearer_usd[0])} more."
    names = (calls[0].port.name, calls[-1].port.name)
    return [
        widgets.grid(
            widgets.chart("cost", "Cost by speed", hint, cost_by_speed(found, _CHART_PX)),
            track_card(found.voyage.legs, found.terms.depart.date(), names, _CHART_PX, wide=False),
        ),
        _speeds_card(found),
    ]
