"""The Fleet page."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

from dash import html

from layouts.charts import fleet as charts
from layouts.common import fold, widgets
from layouts.common.controls import Choice, Control, Group, Text
from layouts.common.widgets import Children, Component
from layouts.ships import like_yours
from shipmodel.advice.caveats import Note, Severity
from shipmodel.files.table import MAX_TABLE_BYTES
from shipmodel.ledger.prices import placeholder_words
from shipmodel.policy import NOTHING_USD
from shipmodel.quantities import Quantity
from shipmodel.reports.readers.log import MAX_LOG_BYTES
from shipmodel.rules.cii import Rated
from shipmodel.studies.fleet.ranking import (
    pool_of,
    questions_table,
    total_saved_usd,
    total_usd_year,
)
from shipmodel.studies.fleet.ship_line import ShipLine
from shipmodel.studies.invest.recommend import Status
from shipmodel.tables import Row, Table
from shipmodel.words import counted, listed, range_in_words, rounded

TABS = {"own": "Your ships", "examples": "Examples"}
_MOST_BARS, _MOST_QUESTIONS = 20, 8
_STALE_AFTER_DAYS = 30
_TOTAL = "The total counts the best action on each ship. A retrofit counts once its quote is saved, and net of its price."
_SHOWN = (
    "name",
    "action",
    "saving_usd_year",
    "rests_on",
    "saved_usd",
    "free_usd_year",
    "retrofit",
    "excess_power_pct",
    "cii_letters",
    "report_age_days",
    "fueleu_balance_t",
)


def controls(has_ships: bool) -> list[Control | Group]:
    return [
        Choice("whose", "Ships", TABS, "own" if has_ships else "examples", "none"),
        Text("list", "Fleet list"),
        Text("reports", "Reports"),
        Text("cancelled", "Cancelled job"),
    ]


def workbench(whose: str, has_ships: bool, can_store: bool) -> Children:
    buttons: list[Component] = [] if has_ships else [like_yours.link(look="as-button")]
    if can_store:
        buttons.append(widgets.action("Import a fleet list", "list", max_bytes=MAX_TABLE_BYTES))
    if has_ships:
        buttons.append(widgets.action("Add reports", "reports", max_bytes=MAX_LOG_BYTES))
    buttons.append(widgets.action("List template", "template"))
    if not can_store:
        buttons.append(html.Span("Demo: nothing is stored."))
    tabs = widgets.tabs("whose", TABS, whose) if has_ships else None
    return [
        html.Div(
            [tabs, html.Div(buttons, className="actions")],
            className="tabs-and-actions" if tabs else None,
        )
    ]


def _usd(usd: float) -> str:
    return "–" if math.isnan(usd) else f"{rounded(usd):,.0f}"


def headline(ships: Sequence[ShipLine], are_examples: bool) -> Children:
    """`ships` are ranked."""
    worked_out = [ship for ship in ships if not ship.problem]
    total_usd, low_usd, high_usd = map(float, total_usd_year(ships))
    whose = f"These {len(ships)} ships" if are_examples else f"Your {len(ships):,} ships"
    sentence: Children = ["No change of mode, fuel or speed pays on any ship."]
    if first := next((ship for ship in worked_out if ship.worth.action), None):
        sentence = [
            f"{whose if len(ships) > 1 else 'Your ship'} can likely save ",
            html.Em(f"{_usd(total_usd)} USD a year"),
            ". Start with ",
            html.Em(first.name),
            f": {_first_step(first)}.",
        ]
    ends = range_in_words(low_usd, high_usd) if high_usd > low_usd else ""
    to_confirm = widgets.notes(_notes(ships, are_examples), html.P(_TOTAL, className="basis"))
    lead = "Example fleet, with generated reports" if are_examples else "Your fleet"
    return [
        widgets.answer(*sentence, lead=lead),
        widgets.figures(*_cards(worked_out, total_usd, ends, are_examples)),
        fold.line(to_confirm, (), _risen(ships)),
    ]


def _risen(ships: Sequence[ShipLine]) -> Component | None:
    names = [ship.name for ship in ships if ship.step and ship.step.pct > 0]
    who = names[0] if len(names) == 1 else counted(len(names), "ship")
    return html.A(f"Fuel has risen: {who}", href="week", className="caution") if names else None


def _first_step(ship: ShipLine) -> str:
    """Without the details in brackets, which the table gives."""
    assert ship.worth.action is not None
    label = ship.worth.action.label.partition(" (")[0]
    words = label[0].lower() + label[1:]
    has_free_steps = ship.worth.action.is_retrofit and ship.worth.free_usd_year >= NOTHING_USD
    return f"first her free steps, then {words}" if has_free_steps else words


def _poorly_rated(ratings: Sequence[Rated]) -> str:
    """From those that surely have a D or an E to those that may."""
    sure = sum(rated.best in "DE" for rated in ratings)
    most = sum(rated.worst in "DE" for rated in ratings)
    return f"{sure:,}" if sure == most else f"{sure:,} to {most:,}"


def _saved_card(ships: Sequence[ShipLine]) -> Component:
    quantity = Quantity(
        "saved_usd", "Saved this year", "USD", 0, "By following the advice that was sent."
    )
    if not (saved := total_saved_usd(ships)):
        remark = (
            "no report shows it" if any(ship.followed for ship in ships) else "no advice sent yet"
        )
        return widgets.figure_card(quantity, math.nan, remark)
    usd, low_usd, high_usd = map(float, saved)
    ends = range_in_words(low_usd, high_usd) if high_usd > low_usd else ""
    last_year_usd = sum(ship.saved_last_year_usd for ship in ships)
    remarks = [ends, f"last year {_usd(last_year_usd)}" if last_year_usd else ""]
    return widgets.figure_card(quantity, rounded(usd), " · ".join(filter(None, remarks)))


def _cards(
    ships: Sequence[ShipLine], total_usd: float, ends: str, are_examples: bool
) -> list[Component]:
    def card(name: str, label: str, unit: str, value: float | str, remark: str) -> Component:
        return widgets.figure_card(Quantity(name, label, unit, 0), value, remark)

    pool = pool_of(ships)
    free_usd = sum(ship.worth.free_usd_year for ship in ships)
    poor = _poorly_rated([ship.cii for ship in ships if ship.cii])
    next_years = [ship.next_cii for ship in ships if ship.next_cii]
    soon = _poorly_rated([rated for _, rated in next_years])
    balance_t = pool.balance_t if pool.ships else math.nan
    return [
        card("fleet_usd_year", "Best actions", "USD/year", rounded(total_usd), ends),
        *([] if are_examples else [_saved_card(ships)]),
        card("free_usd_year", "All free steps", "USD/year", rounded(free_usd), "no investment"),
        card(
            "poor_ratings",
            "CII of D or E",
            f"of {counted(len(ships), 'ship')}",
            poor,
            f"{soon} in {next_years[0][0]}" if next_years else "",
        ),
        card(
            "pool_balance_t", "FuelEU balance", "t", balance_t, "a deficit" if balance_t < 0 else ""
        ),
    ]


def _notes(ships: Sequence[ShipLine], are_examples: bool) -> list[Note]:
    told = {}
    if stuck := [ship.name for ship in ships if ship.problem]:
        told["no-figure"] = f"There is no figure for {listed(stuck[:10])}. The table says why."
    if lacking := sorted({key for ship in ships for key in ship.placeholders}, reverse=True):
        told["placeholders"] = f"These are still placeholders: {placeholder_words(lacking)}."
    if guessed := sum(not ship.knows_trade and not ship.problem for ship in ships):
        remedy = "" if are_examples else " Give it in the fleet list."
        told["trade"] = (
            f"The share of EU trade is a placeholder for {counted(guessed, 'ship')}. It sets the cost of carbon and the FuelEU balance.{remedy}"
        )
    if generated := sum(ship.has_generated_reports for ship in ships):
        told["generated"] = (
            f"The reports of {generated} ships are generated, not measured. They give the column Hull. Savings and CII come from the model alone."
        )
    elif unreported := sum(not ship.last_report for ship in ships):
        told["no-reports"] = (
            f"There are no reports for {counted(unreported, 'ship')}. Reports make the range narrower."
        )
    return [Note(key, Severity.MONEY, words, words) for key, words in told.items()]


def detail(table: Table, typed_prices: Mapping[str, Any]) -> Children:
    ships: list[ShipLine] = [row["line"] for row in table.rows]
    gaining, chart = [ship for ship in ships if ship.worth.action], None
    if gaining:
        hint = (
            "Each bar is her best action. The thin line is its likely range: eight chances in ten."
        )
        hint += f" These are the first {_MOST_BARS}." if len(gaining) > _MOST_BARS else ""
        figure = charts.ranking(gaining[:_MOST_BARS])
        chart = widgets.chart("ranking", "Where the money is", hint, figure, wide=True)
    hint = "Click a figure to see how it is worked out. A retrofit counts as an action once its quote is saved, and then net of its price."
    has_advice = any(ship.followed for ship in ships)
    shown = table.only(*(name for name in _SHOWN if has_advice or name != "saved_usd"))
    columns = [
        c._replace(label="Likely range", unit="USD/year") if c.name == "rests_on" else c
        for c in shown.columns
    ]
    card = widgets.table_card(
        "fleet", Table(shown.title, columns, shown.rows), hint, cells=_cells(typed_prices)
    )
    to_plan = html.A("Compare the routes on Fleet plan.", href="fleet-plan?tab=fueleu&~")
    return [
        chart,
        html.Div(card, className="fleet-table"),
        _questions(ships),
        widgets.card(
            "FuelEU as a pool", "", html.P([pool_of(ships).in_words, " ", to_plan]), wide=True
        ),
    ]


def _questions(ships: Sequence[ShipLine]) -> Component | None:
    def question(row: Row) -> Component:
        query = urlencode({"ship": row["ship_id"], "ask": row["key"]})
        return html.Div(html.A(row["question"], href=f"questions?{query}"), className="remark")

    table = questions_table(ships)
    cells = {
        "question": question,
        "worth_usd_year": lambda row: _usd(row["worth_usd_year"]),
        "ships": lambda row: html.Div(row["ships"], className="remark"),
        "where": lambda row: html.Div(row["where"], className="remark"),
    }
    first = Table(table.title, table.columns, table.rows[:_MOST_QUESTIONS])
    hint = "Worth is how much narrower the answer makes the range of the yearly saving. Click a question to answer it."
    return widgets.table_card("questions", first, hint, cells=cells) if table.rows else None


def _cells(typed_prices: Mapping[str, Any]) -> dict[str, Callable[[Row], Any]]:
    carried = {f"~{key}": value for key, value in typed_prices.items()}

    def link(row: Row, words: Any, page: str, **view: str) -> Component:
        query = urlencode({"ship": row["line"].ship_id, **view, **carried})
        return html.A(words, href=f"{page}?{query}")

    def name(row: Row) -> Any:
        if not (step := row["line"].step):
            return link(row, row["name"], "compare")
        flag = widgets.badge(f"burns {step.amount}", "bad" if step.pct > 0 else "warning")
        return [link(row, row["name"], "compare"), html.Div(link(row, flag, "performance"))]

    def saving(row: Row) -> Any:
        if not (step := row["line"].worth.action):
            return "–"
        measure = ",".join(step.measures) if step.is_retrofit else "mode"
        return link(row, html.B(_usd(row["saving_usd_year"])), "business", measures=measure)

    def rests_on(row: Row) -> Any:
        ship: ShipLine = row["line"]
        if ship.problem:
            return ship.problem
        likely = range_in_words(ship.low_usd_year, ship.high_usd_year)
        parts = [
            None if math.isnan(ship.low_usd_year) else html.Div(likely),
            widgets.badge("her reports", "good") if ship.rests_on_reports else None,
            widgets.notes(ship.notes, is_short=True),
        ]
        return html.Div(parts, className="doubts")

    def saved(row: Row) -> Any:
        ship: ShipLine = row["line"]
        if not ship.saved_usd:
            return link(row, "not known", "best-mode", tab="sent") if ship.followed else "–"
        usd, low_usd, high_usd = map(float, ship.saved_usd)
        ends = (
            html.Div(html.Small(range_in_words(low_usd, high_usd))) if high_usd > low_usd else None
        )
        return html.Div([link(row, _usd(usd), "best-mode", tab="sent"), ends], title=ship.followed)

    def free(row: Row) -> Any:
        usd = row.get("free_usd_year", math.nan)
        return "–" if math.isnan(usd) else link(row, _usd(usd), "business", measures="mode")

    def retrofit(row: Row) -> Any:
        if not (step := row["line"].worth.retrofit):
            return "–"
        pays = "may pay" if row["line"].status == Status.HELD_BACK else "pays"
        words = f"{step.label}. {row['retrofit_verdict']}; it {pays} below a price of {_usd(row['retrofit_break_even_usd'])} USD"
        if (pooled_usd := row["pooled_break_even_usd"]) >= 0:
            pooled = f"only {_usd(pooled_usd)}" if pooled_usd >= NOTHING_USD else "no gain"
            words += f"; {pooled} if she pools for FuelEU"
        return html.Div(
            link(row, words, "business", measures=",".join(step.measures)), className="remark"
        )

    def hull(row: Row) -> Any:
        excess = row["line"].excess
        return link(row, f"{excess.power_pct:z.0f}", "performance", tab="hull") if excess else "–"

    def rating(row: Row) -> Any:
        ship: ShipLine = row["line"]
        if not ship.cii:
            return "–"
        words = [
            widgets.rating(ship.cii.letters),
            html.Small(ship.cii_year if ship.cii_is_reported else "model"),
        ]
        now = link(row, words, "performance" if ship.cii_is_reported else "business", tab="rules")
        year, later = ship.next_cii or (0, ship.cii)
        if later.best <= ship.cii.best and later.worst <= ship.cii.worst:
            return now
        return [
            now,
            html.Div(link(row, html.Small(f"{later.letters} in {year}"), "business", tab="rules")),
        ]

    def age(row: Row) -> Any:
        if (days := row.get("report_age_days")) is None:
            return link(row, "none", "performance")
        if row["line"].has_generated_reports:
            return link(row, [days, html.Small("generated")], "performance")
        return link(
            row,
            widgets.badge(f"{days:,}", "warning") if days > _STALE_AFTER_DAYS else days,
            "performance",
        )

    def balance(row: Row) -> Any:
        tonnes = row.get("fueleu_balance_t", math.nan)
        return "–" if math.isnan(tonnes) else link(row, f"{tonnes:z,.0f}", "business", tab="rules")

    return {
        "name": name,
        "action": lambda row: html.Div(row["action"], className="remark"),
        "saving_usd_year": saving,
        "rests_on": rests_on,
        "saved_usd": saved,
        "free_usd_year": free,
        "retrofit": retrofit,
        "excess_power_pct": hull,
        "cii_letters": rating,
        "report_age_days": age,
        "fueleu_balance_t": balance,
    }
