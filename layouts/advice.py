"""The Best mode page: an instruction, a map and a card for the bridge."""

import datetime
import math

from dash import html

from layouts import ship_controls, widgets
from layouts.controls import Choice, Control, Group
from layouts.widgets import Children, Component
from shipmodel.quantities import QUANTITIES
from shipmodel.ships.retrofits import missing_retrofits
from shipmodel.ships.ship import Ship
from shipmodel.studies.advise import Outcome, Question, as_fitted
from shipmodel.tables import Row, Table

TABS = {"map": "Map", "card": "Bridge card"}
_ELECTRICITY = {
    "pto": "on the shaft generator",
    "aux": "on the gensets",
    "sg-fc": "on the shaft generator and its converter",
    "whr": "from waste heat",
    "pti": "on the gensets",
}


def controls(ship: Ship) -> list[Control | Group]:
    return [
        ship_controls.speed(ship),
        ship_controls.SEA_MARGIN,
        ship_controls.LOADING,
        ship_controls.retrofits(ship, "With these retrofits", without=("gas",)),
        Group(ship_controls.fuel_choices(ship), "Fuel"),
        Group(ship_controls.loads(ship), "Electric load and waste heat"),
        Choice("tab", "Tab", TABS, "map", "none"),
    ]


def _circumstances(question: Question) -> str:
    ship, retrofits, today, conditions = question
    own = as_fitted(ship, today)
    needs_gas = (own.main_fuel, own.aux_fuel) != (today.main_fuel, today.aux_fuel)
    assumed = [*retrofits, *["gas"] * needs_gas]
    fitted = " + ".join(missing_retrofits(ship)[name] for name in assumed) or "As fitted"
    return f"{ship_controls.describe(ship, today, conditions)} · {fitted} · Today: {today.phrase}"


def headline(question: Question, outcome: Outcome) -> Children:
    speed_kn, best, lead = (
        question.conditions.speed_kn,
        outcome.advice.at(),
        _circumstances(question),
    )
    if best is None:
        reason = outcome.advice.candidates[-1].at().note
        return [
            widgets.answer(f"At {speed_kn:g} kn no mode can be sailed.", lead=lead),
            widgets.message(reason, "warning"),
        ]
    engines, gensets = int(best["main_engines_running"]), int(best["gensets_running"])
    drive = (
        "the main engine"
        if question.ship.main_engine.count == 1
        else f"{engines} main engine{'s' * (engines > 1)}"
    )
    drive = f"{drive if engines else 'the shaft motor'} at {best.value('shaft_rpm'):.0f} shaft rpm"
    if question.ship.propeller.pitch == "controllable":
        drive += f" and pitch {best.value('pitch_ratio'):.2f}"
    electricity = _ELECTRICITY[best.generation_used] + (
        " and gensets" if best.generation_used == "whr" and gensets else ""
    )
    sentence = [
        f"At {speed_kn:g} kn, run ",
        html.Em(drive),
        ", and make electricity ",
        html.Em(electricity),
        ".",
    ]
    saving_pct = float(outcome.saving_pct)
    cards = [
        widgets.compared_card(
            QUANTITIES["fuel_t_day"], best.value("fuel_t_day"), float(outcome.today["fuel_t_day"])
        ),
        widgets.figure_card(
            QUANTITIES["saving_pct"],
            saving_pct,
            "today's mode cannot be sailed" if math.isnan(saving_pct) else "against today's mode",
        ),
        *(
            widgets.figure_card(QUANTITIES[name], best.value(name))
            for name in ("shaft_rpm", "pitch_ratio", "gensets_running")
        ),
    ]
    return [
        widgets.answer(
            *(sentence if speed_kn else ["At rest, the gensets carry the ship."]), lead=lead
        ),
        widgets.figures(*cards),
        widgets.message(best.note) if best.note else None,
        widgets.message(outcome.doubt, "warning") if outcome.doubt else None,
    ]


def bridge_card(question: Question, table: Table) -> Component:
    def mode(row: Row) -> Children:
        return [
            html.Span(className=f"swatch {row.get('generation', '')}"),
            row["mode"],
            " *" if row.get("extrapolated") else "",
        ]

    footnote = (
        "Speed is through the water. The saving is against today's mode at the same speed. * marks a point outside the "
        "tested range of the engine map or the hull method. These are model results: the makers' limits and barred "
        f"speed ranges come first. The model is {'' if question.ship.calibration else 'not '}fitted to this ship's log. "
        f"Printed from shipmodel on {datetime.date.today()}."
    )
    card = widgets.card(
        f"Bridge card: {question.ship.name}",
        _circumstances(question).removeprefix(f"{question.ship.name} · "),
        widgets.export_buttons("bridge-card"),
        widgets.data_table(
            table.only(*(column.name for column in table.columns[:-1])),
            row_attributes=lambda row: {} if "shaft_rpm" in row else {"className": "impossible"},
            cells={"mode": mode},
        ),
        html.P(footnote, className="hint footnote"),
    )
    return html.Div(card, className="print-alone")
