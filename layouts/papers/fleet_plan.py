"""The fleet plan for a board: the budget and FuelEU on one page, the CII and the investments on another."""

from collections.abc import Callable
from functools import partial

import numpy as np

from layouts.fleet import plan_words as words
from layouts.papers import blocks, drawings
from layouts.papers.blocks import Blocks, KeyFigure, Paper, Sheet
from shipmodel.studies.fleet_plan import tables
from shipmodel.studies.fleet_plan.plan import Plan
from shipmodel.tables import Row, Table
from shipmodel.words import counted

# The workbook has every row.
_MOST_SHIPS, _MOST_RATINGS, _MOST_MEASURES, _MOST_OTHERS = 10, 8, 7, 4
_LONGEST_NAME = 28


def fleet_plan_paper(plan: Plan, are_examples: bool) -> Paper:
    fleet = "Example fleet" if are_examples else "Fleet"
    title = blocks.title(f"Fleet plan {plan.year}", words.whose(plan, are_examples))
    sheets = [
        Sheet([title, *_budget(plan), *_fueleu(plan)]),
        Sheet([*_cii(plan), *_invest(plan), *_basis(plan)]),
    ]
    return Paper(f"Plan {plan.year}", fleet, sheets)


def _table(table: Table, most: int, *ranged: str, **cells: Callable[[Row], str]) -> Blocks:
    def with_range(name: str) -> Callable[[Row], str]:
        def cell(row: Row) -> str:
            ends = words.ends(row, name)
            return words.amount(row.get(name)) + (f" ({ends})" if ends else "")

        return cell

    if not table.rows:
        return []
    own = words.rounded_cells(table) | {name: with_range(name) for name in ranged}
    own["name"] = lambda row: row["name"][:_LONGEST_NAME]
    first = Table(table.title, tables.centres(table).columns, table.rows[:most])
    more = len(table.rows) - most
    return [
        blocks.heading(table.title),
        blocks.table(first, own | cells, is_marked=lambda row: row.get("route") == "cheapest"),
        blocks.small(f"The workbook has {counted(more, 'more row')}." if more > 0 else ""),
    ]


def _budget(plan: Plan) -> Blocks:
    by_ship = tables.budget(plan, is_planned=True)
    names = ("name", "steps", "fuel_t", "fuel_usd", "allowances_usd", "fueleu_usd", "saving_usd")
    rows = sorted(tables.ship_rows(by_ship), key=lambda row: -row["saving_usd"])
    by_ship = Table("What each ship does", by_ship.only(*names).columns, rows)
    cards, totals = words.cards(plan), tables.totals(plan)
    return [
        blocks.answer(*words.sentence(plan)),
        blocks.figures(KeyFigure(q.label, q.text(usd), q.unit, remark) for q, usd, remark in cards),
        blocks.paragraph(f"{words.source_of_saving(plan)} {words.capital(plan)}"),
        *_table(totals, len(totals.rows), "today", "planned"),
        *_table(by_ship, _MOST_SHIPS),
    ]


def _fueleu(plan: Plan) -> Blocks:
    routes, cheapest = tables.routes(plan), plan.routes_planned.get("cheapest")
    return [*_table(routes, len(routes.rows)), *_table(tables.biofuel(cheapest), _MOST_OTHERS)]


def _cii(plan: Plan) -> Blocks:
    table = tables.ratings(plan)
    years = {c.name: partial(_letters, c.name) for c in table.columns if c.name.isdigit()}
    titled = Table("CII with the plan, and its likely range", table.columns, table.rows)
    return _table(titled, _MOST_RATINGS, **years)


def _letters(year: str, row: Row) -> str:
    letters: str = row[year]
    return (
        f"{row[f'likely_{year}']} ({letters})".replace(" ", "\N{NO-BREAK SPACE}")
        if len(letters) > 1
        else letters
    )


def _invest(plan: Plan) -> Blocks:
    corners = np.repeat(plan.earnings_by_capital, 2, axis=0)
    capital_usd, npv_usd = corners[1:, 0], corners[:-1, 1]  # it rises in steps
    own = (plan.investment_usd, float(plan.npv_usd.likely))
    curve = drawings.lines(
        "Capital, USD",
        capital_usd,
        [drawings.Line("Present value, USD", npv_usd)],
        dots=[own],
        height_mm=32,
    )
    return [
        *_table(tables.measures(plan), _MOST_MEASURES, "npv_usd"),
        curve,
        *_table(tables.apart(plan), _MOST_OTHERS, "break_even_usd"),
    ]


def _basis(plan: Plan) -> Blocks:
    by_origin: dict[bool, list[str]] = {}
    for row in tables.prices(plan).rows:
        by_origin.setdefault(row["origin"] == "entered", []).append(f"{row['what']} {row['value']}")
    names = {True: "Entered", False: "Placeholders, to be confirmed"}
    notes = [note for note in plan.notes if note.key != "placeholders"]
    return [
        blocks.heading("To confirm"),
        blocks.small(" ".join(note.sentence for note in notes)),
        *(
            blocks.small(f"{names[key]}: {' · '.join(prices)}.")
            for key, prices in by_origin.items()
        ),
        blocks.small(" ".join(tables.LIMITS[:5])),
    ]
