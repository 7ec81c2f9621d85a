"""The tabs of the Performance page."""

import math
from collections.abc import Sequence

from dash import html

from layouts.charts import logs as charts
from layouts.common import widgets
from layouts.common.advice_words import change_in_words, usd
from layouts.common.widgets import Children, Component
from shipmodel.advice.adviser import Adviser
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import placeholder_words
from shipmodel.quantities import Quantity
from shipmodel.rules.common import DISCLAIMER
from shipmodel.ships.measures import CLEANING_TERMS, is_fouled
from shipmodel.studies.logs.calibrate import ONE_MODE_ONLY
from shipmodel.studies.logs.events import EVENT_LABELS, Event
from shipmodel.studies.performance import years
from shipmodel.studies.performance.assess import Performance
from shipmodel.studies.performance.charter import charter_basis, charter_cautions, charter_table
from shipmodel.studies.performance.cleaning import HullCost, hull_cost
from shipmodel.studies.performance.saving import savings_table
from shipmodel.studies.performance.trial_plan import at_her_usual_speed, trial_plan, worth_a_trial
from shipmodel.tables import Row, Table

_ORIGINS = {
    "entered": "Entered",
    "reported": "From the reports",
    "suspected": "Not recorded; her fuel suggests it. Confirm it only from her records",
}


def latest(found: Performance) -> Children:
    assert found.latest is not None
    assert found.calibrated is not None
    totals = found.latest.rows[["measured_t", "expected_t"]].sum()
    hint = (
        f"{found.latest.span}: her main engine burnt {totals.measured_t:,.0f} t, and {totals.expected_t:,.0f} t were expected. "
        "Expected is what she burnt before at the same speed, draught and weather. "
        f"On one passage it is off by {found.calibrated.figures['passage_error_pct']:.1f} % on average."
    )
    figure = charts.latest(found.latest.rows, found.step.since if found.step else None)
    return [
        widgets.chart("latest", "Burnt and expected", hint, figure, wide=True),
        widgets.table_card(
            "passages",
            found.latest.passages(found.step),
            "If she burns more than expected from rpm, check the engine, the fuel and the figures. If she burns more only for her speed, check the hull.",
        ),
    ]


def totals_alone(found: Performance, ledger: Ledger) -> Children:
    """For reports that give no fit, and so no expected fuel."""
    figure = charts.fuel_by_year([years.year_figures(ledger, totals) for totals in found.years])
    hint = "As reported. The first and the last year may be incomplete."
    return [
        widgets.chart("fuel-by-year", "Fuel by year", hint, figure, wide=True),
        widgets.message(found.problem) if found.problem else None,
    ]


def hull(found: Performance, ledger: Ledger, ship_id: str) -> Children:
    """`ship_id` is that of the saved ship whose fit this is, or empty."""
    cost = hull_cost(ledger)
    if found.hull is None or cost is None or not found.calibrated or not found.calibrated.fit:
        return [widgets.message("The hull's trend needs a month of reports with dates.")]
    clean_at = found.calibrated.fit.clean_at
    against = (
        f"Against her hull after the docking of {clean_at.date}."
        if clean_at and clean_at.kind == "docking"
        else "The reports hold no docking, so it is against her best hull in them; it may have been fouled then too."
    )
    hint = f"{against} It is found from fuel, so a worn engine or propeller counts too."
    return [
        widgets.chart(
            "hull",
            "Excess power over time",
            hint,
            charts.hull(found.hull, found.events, cost.pays_from_pct),
            wide=True,
        ),
        widgets.grid(_cleaning(cost, ledger, ship_id), events_card(found.events, bool(ship_id))),
    ]


def _cleaning(cost: HullCost, ledger: Ledger, ship_id: str) -> Component:
    if cost.excess.unproven_since:
        return widgets.card("Does a cleaning pay?", "", html.P(cost.verdict))
    if cost.excess.low_pct <= 0 or cost.excess.cleaned_on or cost.excess.points_to_engine:
        words: Children = [html.B(cost.verdict), f" {cost.in_words}"]
        return widgets.card("Does a cleaning pay?", "", html.P(words))
    terms = ledger.prices
    back = (
        "It would not earn its price back."
        if math.isnan(cost.payback_days)
        else f"It earns its price back in {cost.payback_days:.0f} days."
    )
    threshold = (
        f" It is advised from {cost.pays_from_pct:.0f} % of excess power on."
        if math.isfinite(cost.pays_from_pct)
        else ""
    )
    assumed = [key for key in CLEANING_TERMS if key not in terms.entered]
    return widgets.card(
        "Does a cleaning pay?",
        "",
        html.P([html.B(cost.verdict), f" {cost.in_words}"]),
        html.P(
            f"A cleaning for {usd(cost.cleaning_usd)} that removes {terms.cleaning_gain_pct:g} % of it saves about {usd(round(cost.gain_usd, -3))} "
            f"over the {terms.cleaning_months:g} months until she is fouled again. {back}{threshold} A docking before then cuts the gain short. "
            "This is in today's mode; the business case counts it on top of her other free steps."
        ),
        html.P(
            [
                widgets.badge("Placeholders", "warning"),
                f" {placeholder_words(assumed)}. Enter yours under Hull cleaning on the left.",
            ],
            className="basis",
        )
        if assumed
        else None,
        html.P(html.A("Open her business case", href=f"business?ship={ship_id}"))
        if ship_id and is_fouled(ledger.ship)
        else None,
    )


def events_card(events: Sequence[Event], can_change: bool) -> Component:
    def button(row: Row) -> Component | None:
        argument = f"{row['key']}={row['date']}"
        if not can_change or row["source"] == "reported":
            return None
        return (
            widgets.action("Remove", "remove-event", argument)
            if row["source"] == "entered"
            else widgets.action("Confirm", "add-event", argument)
        )

    rows = [
        {
            "date": e.date,
            "key": e.kind,
            "event": EVENT_LABELS[e.kind],
            "source": e.origin,
            "origin": _ORIGINS[e.origin],
        }
        for e in reversed(events)
    ]
    columns = [Quantity("date", "Date"), Quantity("event", "Event"), Quantity("origin", "Source")]
    table = Table(
        "Events", [*columns, Quantity("change", "Change")] if can_change else columns, rows
    )
    body = (
        widgets.data_table(table, cells={"change": button})
        if rows
        else html.P("No docking, cleaning or retrofit is known.")
    )
    return widgets.card(table.title, "The hull's state starts again at each.", body)


def rules(found: Performance, ledger: Ledger) -> Children:
    if not found.years:
        return [widgets.message("The years need reports with dates.")]
    outlooks = years.outlooks(ledger, found.years[-1])
    ask = "The reports name no ports by UN/LOCODE. For EU ETS and FuelEU, enter her trade within the EU, and to or from it, under Carbon on the left."
    knows_trade = all(years.trade_of(ledger, totals) for totals in found.years)
    by_year, *carbon = years.to_read(years.years_table(ledger, found.years))
    hint = f"All her fuel and miles, without the CII's correction factors. {DISCLAIMER}"
    return [
        *(
            widgets.message(outlook.in_words, "warning" if outlook.rated.worst in "DE" else "note")
            for outlook in outlooks
            if outlook.days_left
        ),
        None if knows_trade else widgets.message(ask, "warning"),
        widgets.table_card(
            "years",
            by_year,
            hint,
            cells={"cii_rating": lambda row: widgets.rating(row.get("cii_rating"))},
        ),
        *(widgets.card(table.title, "", widgets.data_table(table)) for table in carbon),
        *(widgets.message(words) for words in years.year_notices(ledger, found.years)),
    ]


def charter(found: Performance, is_example: bool) -> Children:
    ship = found.as_measured
    basis = ("From generated reports. " if is_example else "") + charter_basis(ship)
    caution = " ".join(charter_cautions(found))
    table = charter_table(ship)
    card = widgets.card(
        table.title,
        basis,
        widgets.export_buttons("charter"),
        widgets.data_table(table),
        html.P(caution, className="hint footnote"),
        wide=True,
    )
    return [card]


def proof(found: Performance, adviser: Adviser) -> Children:
    parts: list[Component] = []
    if found.savings:
        hint = "At equal speed, draught and weather. An event is measured over up to half a year before and after it. If she fouls in that time, a cleaning or a retrofit shows less than its gain on the first day. The reports cannot separate two events in one stay."
        parts.append(widgets.table_card("savings", savings_table(found.savings), hint))
    tried = next(
        (each for each in found.savings if each.modelled_pct > 0 and each.rows_after), None
    )
    if tried and (verdict := at_her_usual_speed(adviser, tried.what)):
        speed = f"{verdict.today.value('speed_kn'):.1f} kn"
        in_money = change_in_words(*verdict.accounts)
        start = f"Less fuel is not always less money. By the model, at her usual {speed} and at today's prices, that mode "
        parts.append(widgets.message([start, *in_money, "."]))
    if tried and tried.tells:
        return parts
    if tried:
        what, saving_pct = tried.what, tried.modelled_pct
    elif advised := worth_a_trial(adviser):
        what, saving_pct = advised[0].label, advised[1]
    else:
        words = "At her usual speed no other mode saves fuel, so there is none to try."
        words += " What slowing down saves needs no trial: it is read from her curve."
        if event := found.unproven:
            words += f" Too few reports follow the {event.kind} of {event.date} to measure it yet."
        elif not found.savings:
            words += " Enter a cleaning or a retrofit above to measure its saving."
        return [*parts, widgets.message(words)]
    assert found.scatter is not None
    plan = trial_plan(found.scatter, found.row_hours, saving_pct)
    steps = [
        plan.in_words,
        "Add a column headed Mode to the reports, with the propeller control and the source of electricity.",
        "Report the fuel of main engine and gensets, the distance through the water, rpm, draught and wind.",
        "Do not choose the mode by the weather or the schedule. Leave out days with manoeuvring.",
    ]
    card = widgets.card(
        f"{found.ship.name}: plan for a trial",
        f"{what}, against {found.ship.baseline_mode.phrase}. With reports like hers, four trials in five would show the saving. A dash means more than a year.",
        html.Ul([html.Li(step) for step in steps]),
        widgets.data_table(plan.table()),
        wide=True,
    )
    return [*parts, None if tried else widgets.message(ONE_MODE_ONLY), card]
