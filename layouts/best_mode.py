"""The Best mode page: an instruction, a map and a card for the bridge."""

import numpy as np
from dash import html

from layouts import prices, sent_advice
from layouts.common import advice_words as words
from layouts.common import ship_controls, widgets
from layouts.common.controls import Choice, Control, Group
from layouts.common.widgets import Children, Component
from layouts.papers import bridge_card as card_words
from shipmodel.advice.advise import Question, Verdict
from shipmodel.advice.adviser import Adviser
from shipmodel.advice.at_speed import by_other_objectives
from shipmodel.advice.caveats import Severity
from shipmodel.physics.constants import Floats
from shipmodel.plant.solve import Point
from shipmodel.plant.status import Remark
from shipmodel.quantities import QUANTITIES
from shipmodel.ships.ship import Ship
from shipmodel.studies.bridge_card import BridgeCard, pitch_pct
from shipmodel.tables import Row

TABS = {"map": "Map", "card": "Bridge card", "sent": "Sent and followed"}
_IN_WORDS = {
    "constant-revolution": "at constant rpm",
    "combinator": "on the combinator",
    "constant-pitch": "at constant pitch",
    "optimal": "at the rpm that her crew finds best",
}
_ELECTRICITY = {
    "pto": "from the shaft generator",
    "aux": "from gensets",
    "sg-fc": "from the shaft generator and its converter",
    "whr": "from waste heat",
}


def controls(ship: Ship) -> list[Control | Group]:
    return [
        ship_controls.speed(ship),
        ship_controls.sea_margin(ship),
        ship_controls.loading(ship),
        ship_controls.retrofits(ship, "With these retrofits", lambda measure: not measure.legs),
        Group(ship_controls.fuel_choices(ship), side_by_side=True),
        ship_controls.OBJECTIVE,
        Group([*ship_controls.loads(ship), ship_controls.RESERVE], "Electric load and margins"),
        Choice("tab", "Tab", TABS, "map", "none"),
        sent_advice.CONTROLS,
    ]


def _circumstances(question: Question) -> str:
    ship, today, conditions = question.ship, question.today, question.conditions
    fitted = " + ".join(card_words.assumed(question)) or "As fitted"
    return f"{ship_controls.describe(ship, today, conditions)} · {fitted} · Today: {today.phrase}"


def headline(question: Question, verdict: Verdict, ship_id: str) -> Children:
    speed_kn, best, adviser = question.conditions.speed_kn, verdict.best, question.adviser
    lead = " · ".join([question.ship.name, *card_words.assumed(question)])
    if best is None:
        return [
            widgets.answer(f"At {speed_kn:g} kn no mode can be sailed.", lead=lead),
            widgets.message(verdict.reason, "warning"),
        ]
    day, today = verdict.accounts
    sentence: Children = [f"At {speed_kn:g} kn, ", *_orders(best, adviser), "."]
    if not speed_kn:
        sentence = ["At berth she ", *words.day_in_words(day), "."]
    elif verdict.keeps_today:
        sentence = [
            f"At {speed_kn:g} kn, ",
            html.Em("keep today's mode"),
            ", with the shaft generator off: " if best.has(Remark.DROPOUT) else ": ",
            *_orders(best, adviser),
            ".",
        ]

    def card(name: str, label: str, value: Floats, usual: Floats) -> Component:
        remark = "" if verdict.keeps_today else f"today {QUANTITIES[name].text(float(usual))}"
        return widgets.figure_card(QUANTITIES[name], float(value), remark, label=label)

    return [
        widgets.answer(*sentence, *words.data_mark(best, verdict.today), lead=lead),
        widgets.figures(
            words.saving_card(verdict.saved_usd_day, ship_id),
            card("cost_usd_day", "Cost", day.total_usd, today.total_usd),
            card("fuel_t_day", "Fuel", day.fuel_t, today.fuel_t),
            words.load_card(best),
        ),
        prices.to_confirm(
            adviser.ledger,
            best.mode.fuels,
            verdict.notes,
            words.data_remark({"The advised mode": best, "Today's mode": verdict.today}),
            html.P(f"Calculated for: {_circumstances(question)}."),
            words.day_by_item(adviser, best),
            ship_id=ship_id,
        ),
    ]


def _orders(best: Point, adviser: Adviser) -> Children:
    engines, gensets = int(best["main_engines_running"]), int(best["gensets_running"])
    motor = "the shaft motor" if best.ship.has_main_engines else "the motors"
    drive = f"{engines} main engines" if engines > 1 else "one main engine"
    if best.ship.main_engine.count == 1:
        drive = "the main engine"
    drive = drive if engines else motor
    if engines and best.ship.can_stop_engines and not adviser.names_engines(best.mode.control):
        drive = "the main engines"
    settings = adviser.settings(best)
    if np.isfinite(rpm := settings["shaft_rpm"]):
        drive += f" at {rpm:.0f} shaft rpm"
    elif len(best.ship.controls) > 1:
        drive += f" {_IN_WORDS[best.mode.control]}"
    if best.ship.propeller.pitch == "controllable" and adviser.gives_orders:
        drive += f" and {pitch_pct(best):.0f} % pitch"
    electricity = _ELECTRICITY.get(best.generation_used, _ELECTRICITY["aux"])
    if best.generation.generates and best["recovered_power_kw"] > 0:
        electricity = _ELECTRICITY["whr"] + (
            f" and {electricity}" if best["shaft_machine_kw"] > 0 else ""
        )
    if electricity != _ELECTRICITY["aux"] and gensets:
        electricity += " and gensets"
    if gensets and (best.ship.gensets.others or not best.ship.has_main_engines):
        electricity += f" ({best.gensets_in_words})"
    if engines and best["shaft_machine_kw"] < 0:
        motor_kw = -best.value("shaft_machine_kw") * best.ship.motor.efficiency_pct / 100
        drive += f", with {motor_kw:,.0f} kW from the shaft motor"
    return ["run ", html.Em(drive), ", with electricity ", html.Em(electricity)]


def other_objectives(question: Question, verdict: Verdict) -> Children:
    others = words.disagreements(verdict, by_other_objectives(question))
    parts = [*words.to_find_out(question), *words.for_the_reserve(question), *others]
    return [widgets.message(parts, "advice")] if parts else []


def bridge_card(question: Question, found: BridgeCard) -> Component:
    if not found.table.rows:
        return widgets.message(card_words.NO_SPEED, "warning")

    def mode(row: Row) -> Children:
        name = card_words.marked_mode(row)
        swatch = html.Span(className=f"swatch {row['generation']}")
        return [swatch, html.B(name) if card_words.is_change(row) else name]

    crew = [html.Li(sentence) for sentence in card_words.for_the_crew(question, found)]
    card = widgets.card(
        f"Bridge card: {question.ship.name}",
        card_words.conditions(question),
        widgets.export_buttons("bridge-card"),
        widgets.notes([note for note in found.notes if note.severity == Severity.DANGER]),
        widgets.data_table(
            found.table.only(*found.printed),
            cells={
                "mode": mode,
                "genset_set": card_words.gensets,
                "likely_saving_usd_day": widgets.likely_cell("saving_usd_day"),
            },
        ),
        html.Ul(crew, className="for-the-crew"),
        html.P(card_words.how_to_read(question, found), className="hint footnote"),
    )
    return html.Div(card, className="bridge-card")
