"""The Voyage page."""

import math
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta, timezone

import numpy as np
import pandas as pd
from dash import html

from layouts import prices
from layouts.charts import bars
from layouts.charts.track import track_card
from layouts.common import fold, widgets
from layouts.common.widgets import Children, Component
from layouts.voyage.orders import times_in_words
from shipmodel.advice.caveats import Note
from shipmodel.operation.schedule import Schedule, in_words, to_the_minute
from shipmodel.physics.constants import Array
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.ships.evidence import can_compare_nox
from shipmodel.studies.voyage.plan import Plan
from shipmodel.studies.voyage.sailing import INDICES, Voyage, named_legs
from shipmodel.tables import Row, Table
from shipmodel.words import range_in_words

_MEASURE_WORDS = {"fuel_t": "fuel", "total_cost_usd": "cost", "co2e_t": "CO₂-equivalent"}
_MOST_ROWS = 100
_NOTICED_H = 0.5
_TOTALS = (
    "hours",
    "distance_nm",
    "sea_margin_pct",
    "fuel_t",
    "cost_usd",
    "ets_share_pct",
    "allowances_t",
    "uk_allowances_t",
    "ets_cost_usd",
    "fueleu_share_pct",
    "fueleu_cost_usd",
    "genset_cost_usd",
    "engine_cost_usd",
    "shore_kwh",
    "shore_cost_usd",
    "total_cost_usd",
    "co2_t",
    "co2e_t",
    "nox_t",
    "hc_t",
    "so2_t",
    "eps_ec",
    *INDICES,
    "eeoi_g_tnm",
)


def _card(voyage: Voyage, name: str) -> Component:
    totals, quantity = voyage.totals, QUANTITIES[name]
    half_range = totals.get(f"{name}_range", 0)
    remarks = [f"± {quantity.text(half_range)}"] if half_range > 0 else []
    if name == "fuel_t":
        by_type_t = totals["fuel_by_type_t"].items()
        remarks += [f"{fuel} {quantity.text(tonnes)}" for fuel, tonnes in by_type_t]
    if name == "total_cost_usd" and math.isfinite(totals[name]):
        remarks.append(f"fuel {totals['cost_usd']:,.0f}")
    return widgets.figure_card(quantity, totals[name], " · ".join(remarks))


def _eta_card(voyage: Voyage, schedule: Schedule) -> Component | None:
    if not (etas := schedule.etas(voyage.legs.hours)):
        return None
    eta = to_the_minute(etas[-1])
    is_late = bool(schedule.lateness(voyage.totals["hours"]))
    remark = f"{eta:%a %d %b}, {timezone(eta.utcoffset() or timedelta())}"
    return widgets.figure_card(
        Quantity("eta", "ETA"), f"{eta:%H:%M}", remark, "bad" if is_late else ""
    )


def _total(voyage: Voyage, name: str) -> str:
    return QUANTITIES[name].with_unit(voyage.totals[name])


def _to_confirm(voyage: Voyage, schedule: Schedule, notes: Sequence[Note]) -> Component:
    ledger = voyage.ledger
    own_trade = "The EU share is her yearly average. For this voyage's own share, fill in From port and To port in the legs."
    is_average = not any(voyage.scopes) and max(ledger.prices.trade) < 100
    trade = fold.as_notes("yearly-trade", [own_trade] if is_average else [])
    defaults = voyage.defaults
    assumed = f"Where a leg is blank she is fully loaded, and sails today at {defaults.mode.phrase}, on {defaults.mode.fuels_phrase}."
    folded = prices.to_confirm(
        ledger,
        voyage.totals["fuel_by_type_t"],
        [*fold.folded(notes), *trade],
        html.P(f"{assumed} {times_in_words(voyage, schedule)}", className="hint"),
        None if voyage.problems else widgets.cost_lines(voyage.lines, "How the cost adds up"),
        takes_shore_power=bool(voyage.usage.shore_kwh > 0),
    )
    return fold.line(folded, notes)


def empty_headline(lead: str) -> Children:
    sentence = "Enter the first leg below, or upload the bridge's route as RTZ, GPX or a list of waypoints."
    return [widgets.answer(sentence, lead=lead)]


def refusal(lead: str, problem: str) -> Children:
    return [
        widgets.answer("There is no answer for this input.", lead=lead),
        widgets.message(problem, "error"),
    ]


def headline(voyage: Voyage, schedule: Schedule, lead: str, notices: Sequence[str]) -> Children:
    sentence = [
        f"These {_total(voyage, 'distance_nm')} take {_total(voyage, 'hours')} and burn ",
        html.Em(_total(voyage, "fuel_t")),
        " of fuel.",
    ]
    if voyage.problems:
        sentence = [
            "This voyage ",
            html.Em("cannot be sailed", className="bad"),
            " as entered, so it has no fuel total.",
        ]
    for words in schedule.lateness(voyage.totals["hours"]):
        sentence += [" ", html.Em(words, className="bad")]
    return [
        widgets.answer(*sentence, lead=lead),
        widgets.figures(
            *(_card(voyage, name) for name in ("total_cost_usd", "fuel_t", "co2e_t")),
            _card(voyage, "fuel_index_g_tnm"),
            *filter(None, [_eta_card(voyage, schedule)]),
        ),
        widgets.messages(voyage.problems, "error"),
        _to_confirm(voyage, schedule, [*voyage.notes, *fold.as_notes("legs", notices)]),
    ]


def _against_entered(plan: Plan) -> Children:
    saving_pct, what = plan.saving_vs_entered_pct, _MEASURE_WORDS[plan.measure]
    if abs(saving_pct) < 0.05:
        return [". The voyage as entered does as well."]
    change, tone = ("less", "good") if saving_pct > 0 else ("more", "bad")
    assert plan.entered is not None
    _, low, high = (
        float(pct) * np.sign(saving_pct) for pct in plan.likely_saving_pct(plan.entered)
    )
    ends = f" ({range_in_words(*sorted((low, high)))} %)" if abs(high - low) >= 0.1 else ""
    return [
        ": likely " if ends else ": ",
        html.Em(f"{abs(saving_pct):.1f} % {change} {what}", className=tone),
        f"{ends} than as entered.",
    ]


def _against_steady(plan: Plan) -> str:
    savings, what = plan.savings_pct, _MEASURE_WORDS[plan.measure]
    if plan.steady is None:
        return "Today's mode cannot keep this time at a steady speed."
    if savings["saving_pct"] <= -0.05:
        catch = ", but leave less margin to the engine's limit"
        return f"One steady speed in today's mode would take {-savings['saving_pct']:.1f} % less {what}{catch if plan.steady_spends_reserve else ''}."
    if savings["saving_pct"] < 0.05:
        return "Steady speed in today's mode does as well in this time."
    ends = range_in_words(*map(float, plan.likely_saving_pct(plan.steady)[1:]))
    return f"Against one steady speed in today's mode, in the same time, the plan takes {savings['saving_pct']:.1f} % less {what} ({ends} %): {savings['saving_mode_pct']:z.1f} from the modes and {savings['saving_speed_pct']:z.1f} from the speeds."


def _too_soon(plan: Plan, schedule: Schedule) -> Children:
    """It names the earliest arrival in the form that it was asked in, to be typed back."""
    asked, earliest = f"{round(plan.limit_h, 2):g} h", f"after {plan.soonest_h(10):.1f} h"
    if arrival := schedule.arrival_after(plan.soonest_h(60)):
        asked, earliest = "That arrival", in_words(arrival)
    return [
        f"{asked} ",
        html.Em("cannot be met", className="bad"),
        ". The earliest arrival is ",
        html.Em(earliest),
        ".",
    ]


def _plan_sentence(plan: Plan, schedule: Schedule) -> Children:
    voyage = plan.voyage
    sentence: Children = [
        f"Arriving in {_total(voyage, 'hours')} takes ",
        html.Em(_total(voyage, "fuel_t")),
        " of fuel",
        *(_against_entered(plan) if plan.entered else ["."]),
    ]
    if not plan.on_time:
        sentence = _too_soon(plan, schedule)
    if _outside_the_data(voyage).empty:
        return sentence
    return [*sentence, " ", html.Span("Partly outside the data.", className="caveat")]


def _outside_the_data(voyage: Voyage) -> pd.Series:
    return voyage.legs.leg[voyage.legs.outside_data & (voyage.legs.speed_kn > 0)]


def _saving_cards(plan: Plan) -> list[Component]:
    if not plan.entered:
        if not plan.steady:
            return []
        ends = range_in_words(*map(float, plan.likely_saving_pct(plan.steady)[1:]))
        saving_pct, label = plan.savings_pct["saving_pct"], "Saving against steady speed"
        return [widgets.figure_card(QUANTITIES["saving_pct"], saving_pct, f"{ends} %", label=label)]
    cards = []
    for name, words, objective in (("total_cost_usd", "Cost", "cost"), ("hours", "Time", "")):
        change = QUANTITIES[name]._replace(
            name=f"{name}_change", label=f"{words} change", signed=True
        )
        remark = f"from {_total(plan.entered, name)}"
        if objective:
            _, low, high = map(float, plan.voyage.saved(plan.entered, objective)[0])
            remark = range_in_words(-high, -low) if high - low > 0.05 else remark
        cards.append(widgets.figure_card(change, -plan.saved(name), remark))
    return cards


def _time_notes(plan: Plan) -> list[Note]:
    voyage, words = plan.voyage, []
    if (early_h := plan.limit_h - voyage.totals["hours"]) > max(0.1, 0.005 * plan.limit_h):
        words.append(
            f"She arrives {early_h:,.1f} h early: going slower would cost more, or break a limit. Waiting is not counted."
        )
    if abs(later_h := -plan.saved("hours")) >= _NOTICED_H:
        hire_usd_day = voyage.defaults.adviser.ledger.prices.earnings_usd_day
        words.append(
            f"Hire is not in these costs: at {hire_usd_day:,.0f} USD a day, {abs(later_h):,.1f} h {'more cost' if later_h > 0 else 'less are worth'} {abs(later_h) / 24 * hire_usd_day:,.0f} USD."
        )
    return fold.as_notes("time", words)


def plan_headline(plan: Plan, schedule: Schedule, lead: str, notices: Sequence[str]) -> Children:
    voyage, notes = plan.voyage, [*plan.notes, *_time_notes(plan), *fold.as_notes("legs", notices)]
    if not (doubtful := _outside_the_data(voyage)).empty:
        words = f"The model has no measurements for how she runs on {named_legs(doubtful)}."
        notes += fold.as_notes("legs-outside-data", [words])
    return [
        widgets.answer(*_plan_sentence(plan, schedule), lead=lead),
        widgets.figures(
            _card(voyage, "total_cost_usd"),
            _card(voyage, "fuel_t"),
            *_saving_cards(plan),
            *filter(None, [_eta_card(voyage, schedule) if plan.on_time else None]),
        ),
        _to_confirm(voyage, schedule, notes),
    ]


def _shows_nox(voyages: Mapping[str, Voyage]) -> bool:
    return len(voyages) == 1 or all(
        can_compare_nox(each.defaults.ship) for each in voyages.values()
    )


def totals_table(voyages: Mapping[str, Voyage]) -> Table:
    def figure(name: str) -> dict[str, object]:
        values = {title: voyage.totals[name] for title, voyage in voyages.items()}
        return {" figure": QUANTITIES[name].heading, " name": name, **values}

    shows_nox = _shows_nox(voyages)
    names = [name for name in _TOTALS if shows_nox or not name.startswith("nox")]
    if not any(voyage.defaults.ship.can_stop_engines for voyage in voyages.values()):
        names.remove("engine_cost_usd")
    if not any(voyage.scope.uk for voyage in voyages.values()):
        names.remove("uk_allowances_t")
    return Table(
        "Totals",
        [Quantity(" figure", "Figure"), *(Quantity(title, title) for title in voyages)],
        [*map(figure, names)],
    )


def totals_card(voyages: Mapping[str, Voyage]) -> Component:
    def cell(title: str, name: str) -> str:
        quantity, totals = QUANTITIES[name], voyages[title].totals
        half_range = totals.get(f"{name}_range", 0)
        return quantity.text(totals[name]) + (
            f" ± {quantity.text(half_range)}" if half_range > 0 else ""
        )

    cells = {title: lambda row, title=title: cell(title, row[" name"]) for title in voyages}
    hint = "Each index is for the whole voyage, stays included. ± is the published range of LNG's factors."
    return widgets.table_card("totals", totals_table(voyages), hint, cells=cells)


def _legs_card(name: str, table: Table) -> Component:
    def given(*names: str) -> list[str]:
        return [column.name for column in table.columns if column.name in names]

    def eta(row: Row) -> Component:
        time = to_the_minute(datetime.fromisoformat(row["eta"]))
        return html.Span(f"{time:%d %b %H:%M}", className="one-line", title=in_words(time))

    shown = table.only(
        "leg",
        "speed_kn",
        "distance_nm",
        "hours",
        *given("eta", "held_by"),
        "sea_margin_pct",
        "control",
        "main_engines_running",
        "generation_used",
        "gensets_running",
        "main_fuel" if any(row["main_engines_running"] for row in table.rows) else "aux_fuel",
        *filter(table.has_any, ("shaft_rpm", "pitch_ratio")),
        "fuel_t",
        "note",
    )
    hint = (
        f"The first {_MOST_ROWS} legs. The exports hold all."
        if len(table.rows) > _MOST_ROWS
        else "The exports hold every column, and can be uploaded again."
    )
    return widgets.table_card(
        name,
        Table(shown.title, shown.columns, shown.rows[:_MOST_ROWS]),
        hint,
        row_attributes=lambda row: {} if row["feasible"] else {"className": "impossible"},
        cells=widgets.MODE_CELLS
        | {"eta": eta, "leg": lambda row: html.Div(row["leg"], className="name")},
    )


def _track(voyage: Voyage) -> Component | None:
    depart = voyage.defaults.depart
    return track_card(voyage.legs, depart.date()) if depart else None


def result_charts(voyage: Voyage) -> Component:
    return widgets.grid(
        widgets.chart(
            "leg-fuel",
            "Fuel by leg",
            "The colour shows what makes the electricity.",
            bars.by_leg(voyage, "fuel_t"),
        ),
        widgets.chart(
            "leg-co2",
            "CO₂-equivalent by leg",
            "On LNG it includes methane slip, with its range.",
            bars.by_leg(voyage, "co2e_t"),
        ),
    )


def result(voyage: Voyage, schedule: Schedule) -> Children:
    return [
        _track(voyage),
        _legs_card("result", voyage.table("Leg by leg", schedule)),
        totals_card({"As entered": voyage}),
    ]


def plan_charts(planned: Plan, limits_h: Array, costs: Array) -> Component:
    voyage, what = planned.voyage, _MEASURE_WORDS[planned.measure]
    return widgets.grid(
        widgets.chart(
            "speeds",
            "Speed along the way",
            "The plan slows down where a mile costs most.",
            bars.speeds(voyage, planned.entered, planned.steady),
        ),
        widgets.chart(
            "arrival",
            "Earlier or later",
            f"The least {what} for each time allowed.",
            bars.arrival_costs(limits_h, costs, voyage, planned.measure),
        ),
    )


def plan(planned: Plan, schedule: Schedule) -> Children:
    remarks = [*([_against_steady(planned)] if planned.on_time else []), *planned.limits]
    return [
        widgets.messages(remarks),
        _legs_card("plan", planned.voyage.table("The plan", schedule)),
        _track(planned.voyage),
    ]


def side_by_side(voyages: Mapping[str, Voyage]) -> Children:
    hints = {
        "fuel_index_g_tnm": "Per tonne-mile, so that voyages of any length compare.",
        "co2e_index_g_tnm": "Methane slip can cancel the CO₂ that LNG saves.",
        "nox_index_g_tnm": "Error bars are the published range for LNG.",
        "hc_index_g_tnm": QUANTITIES["hc_index_g_tnm"].help,
    }
    charts = [
        widgets.chart(name, QUANTITIES[name].label, hint, bars.by_plan(voyages, name))
        for name, hint in hints.items()
        if _shows_nox(voyages) or not name.startswith("nox")
    ]
    fuels = [fuel for voyage in voyages.values() for fuel in voyage.totals["fuel_by_type_t"]]
    ledgers = [voyage.ledger for voyage in voyages.values()]
    ledger = max(ledgers, key=lambda each: (each.pays_for_carbon, not each.scope))
    return [widgets.grid(*charts), totals_card(voyages), prices.basis(ledger, fuels)]
