"""The Fleet plan page."""

import datetime
import math
from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import urlencode

from dash import html

from layouts.charts import fleet_plan as charts
from layouts.common import fold, widgets
from layouts.common.controls import Choice, Control, Group, Number, Text
from layouts.common.widgets import Children, Component
from layouts.fleet import plan_words as words
from layouts.fleet.page import TABS as WHOSE
from shipmodel.advice.caveats import Severity
from shipmodel.studies.fleet_plan import tables
from shipmodel.studies.fleet_plan.plan import Plan
from shipmodel.tables import Row, Table
from shipmodel.tasks.fleet_plan import LAST_YEAR

TABS = {
    "budget": "Budget",
    "fueleu": "FuelEU",
    "cii": "CII",
    "invest": "Invest",
    "basis": "Assumptions",
}
_MOST_BARS, _MOST_APART = 15, 20
Cells = dict[str, Callable[[Row], Any]]


def controls(has_ships: bool) -> list[Control | Group]:
    this_year = datetime.date.today().year
    return [
        Choice(
            "whose",
            "Ships",
            WHOSE,
            "own" if has_ships else "examples",
            "row" if has_ships else "none",
        ),
        Number("year", "Year", "", this_year + 1, this_year, LAST_YEAR, whole=True),
        Number(
            "capital",
            "Limit on capital",
            "USD",
            math.nan,
            0,
            1e12,
            help="The most that the plan may invest, on all ships together.",
            optional=True,
            stand_in="none",
        ),
        Choice("tab", "Tab", TABS, "budget", "none"),
        Text("cancelled", "Cancelled job"),
    ]


def workbench(tab: str) -> Children:
    downloads = [
        widgets.action("Workbook", "workbook"),
        widgets.action("Board paper", "report", kind="primary"),
    ]
    line = [widgets.tabs("tab", TABS, tab), html.Div(downloads, className="actions")]
    return [html.Div(line, className="tab-line")]


def headline(plan: Plan, are_examples: bool) -> Children:
    lead = words.whose(plan, are_examples)
    left_out = (
        html.Span(f"{len(plan.left_out)} left out", className="caution") if plan.left_out else None
    )
    is_dangerous = any(note.severity == Severity.DANGER for note in plan.notes)
    dangers = html.Span("Some steps need caution", className="caution") if is_dangerous else None
    return [
        widgets.answer(*widgets.stressed(words.sentence(plan)), lead=lead),
        widgets.figures(*(widgets.figure_card(*card) for card in words.cards(plan))),
        fold.line(widgets.notes(fold.folded(plan.notes)), (), dangers, left_out),
    ]


def detail(plan: Plan, tab: str, typed_prices: Mapping[str, Any]) -> Children:
    links = _Links(plan.year, typed_prices)
    parts = {"budget": _budget, "fueleu": _fueleu, "cii": _cii, "invest": _invest, "basis": _basis}
    return parts[tab](plan, links)


class _Links:
    """To a ship's business case, as the plan has it."""

    def __init__(self, year: int, typed_prices: Mapping[str, Any]) -> None:
        self._view = {"first_year": year} | {
            f"~{key}": value for key, value in typed_prices.items()
        }

    def to_case(self, column: str, **view: str) -> Callable[[Row], Any]:
        def cell(row: Row) -> Any:
            if "ship_id" not in row:
                return html.B(row.get(column))
            measures = ",".join(row["retrofit"].names) if row.get("retrofit") else "mode"
            query = urlencode({"ship": row["ship_id"], "measures": measures, **view, **self._view})
            return html.A(row[column], href=f"business?{query}")

        return cell


def _card(
    export: str, table: Table, hint: str, *ranged: str, **cells: Callable[[Row], Any]
) -> Component:
    """The range of each column in `ranged` stands under its figure."""

    def with_range(column: str) -> Callable[[Row], Any]:
        return lambda row: [
            words.amount(row.get(column)),
            html.Div(html.Small(words.ends(row, column))),
        ]

    own: Cells = {**words.rounded_cells(table), **{column: with_range(column) for column in ranged}}
    return widgets.table_card(export, tables.centres(table), hint, cells=own | cells)


def _remark(column: str) -> Callable[[Row], Component]:
    return lambda row: html.Div(row.get(column), className="remark")


def _budget(plan: Plan, links: _Links) -> Children:
    today, planned = (tables.budget(plan, each) for each in (False, True))
    hint = "With the plan. The thin line is the likely range of her total: eight chances in ten."
    hint += f" These are the {_MOST_BARS} dearest ships." if len(plan.ships) > _MOST_BARS else ""
    figure = charts.costs(tables.ship_rows(planned)[:_MOST_BARS])
    name = links.to_case("name", tab="rules")
    on_saving = "A slower ship costs less, but earns less freight. The export has every column."
    names = ("name", "steps", "fuel_t", "total_usd", "offset_usd", "saving_usd")
    planned = planned.only(*names)
    return [
        widgets.chart("costs", "Cost by ship", hint, figure, wide=True),
        _card(
            "totals",
            tables.totals(plan),
            "The total includes running hours and shore power.",
            "today",
            "planned",
        ),
        _card(
            "today",
            today,
            "Click a ship to see her business case.",
            "fuel_t",
            "total_usd",
            name=name,
        ),
        _card(
            "planned",
            planned,
            on_saving,
            "total_usd",
            "saving_usd",
            name=name,
            steps=_remark("steps"),
        ),
    ]


def _fueleu(plan: Plan, links: _Links) -> Children:
    if not plan.routes_planned:
        return [widgets.message("FuelEU covers none of these ships.")]
    routes, biofuel = tables.routes(plan), tables.planned_biofuel(plan)
    hint = "A pool and biofuel meet only what the fleet's own surplus leaves open. Biofuel counts after the allowances that it saves."
    is_chosen = bool(plan.routes_planned["cheapest"].bunkerings)
    on_biofuel = (
        "It is part of the cheapest mix." if is_chosen else "It is not part of the cheapest mix."
    )
    on_biofuel += " Where it costs the same on several ships, any of them can burn it."
    return [
        widgets.chart(
            "routes",
            "What each route costs, with the plan",
            hint,
            charts.routes(routes.rows),
            wide=True,
        ),
        _card("routes", routes, "", how=_remark("how")),
        _card("biofuel", biofuel, on_biofuel) if biofuel.rows else None,
    ]


def _cii(plan: Plan, links: _Links) -> Children:
    def letters(year: str) -> Callable[[Row], Any]:
        def cell(row: Row) -> Any:
            remarks = [f"likely {row[f'likely_{year}']}"] if len(row[year]) > 1 else []
            remarks += [f"today {today}"] if (today := row[f"today_{year}"]) != row[year] else []
            unbroken = (remark.replace(" ", "\N{NO-BREAK SPACE}") for remark in remarks)
            return [widgets.rating(row[year]), *(html.Div(html.Small(each)) for each in unbroken)]

        return cell

    if not (table := tables.ratings(plan)).rows:
        return [widgets.message(f"The CII has no limits for these ships in {plan.year}.")]
    years = {column.name: letters(column.name) for column in table.columns if column.name.isdigit()}
    hint = "With the plan. Several letters show her likely range. The way to hold a C is the cheapest mix of sailing slower and biofuel, for the centre of that range."
    return [
        _card(
            "ratings",
            table,
            hint,
            name=links.to_case("name", tab="rules"),
            hold=_remark("hold"),
            **years,
        )
    ]


def _invest(plan: Plan, links: _Links) -> Children:
    measures, apart = tables.measures(plan), tables.apart(plan)
    cells = {"measure": links.to_case("measure")}
    shown: list[Component] = []
    if plan.bids:
        hint = "Each point is the best choice for that much capital. The large one is this plan."
        figure = charts.earnings(
            plan.earnings_by_capital, plan.investment_usd, float(plan.npv_usd.likely)
        )
        shown.append(widgets.chart("capital", "What capital earns", hint, figure, wide=True))
    if measures.rows:
        hint = f"{words.capital(plan)} The measures on one ship are fitted in one stay, and worked out together."
        shown.append(_card("measures", measures, hint, "npv_usd", **cells))
    hint = "A measure enters the plan once its quote is saved and its business case recommends it. Click one to enter its quote under Prices."
    hint += (
        f" These are the first {_MOST_APART}; the export has all."
        if len(apart.rows) > _MOST_APART
        else ""
    )
    first = Table(apart.title, apart.columns, apart.rows[:_MOST_APART])
    if apart.rows:
        shown.append(
            _card("apart", first, hint, "break_even_usd", status=_remark("status"), **cells)
        )
    return shown or [widgets.message("No measure comes near its usual price on any ship.")]


def _basis(plan: Plan, links: _Links) -> Children:
    return [
        _card("prices", tables.prices(plan), "", origin=widgets.price_origin_cell),
        widgets.card("Limits", "", html.Ul([html.Li(limit) for limit in tables.LIMITS])),
    ]
