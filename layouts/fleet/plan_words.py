"""The words and figures that the Fleet plan page and its paper share."""

import math
from collections.abc import Callable

from layouts.business.parts import Card
from shipmodel.advice.doubt.savings import Likely
from shipmodel.policy import NOTHING_USD
from shipmodel.quantities import Quantity
from shipmodel.studies.fleet_plan import tables
from shipmodel.studies.fleet_plan.plan import Plan
from shipmodel.studies.invest.recommend import Status
from shipmodel.tables import Row, Table
from shipmodel.words import counted, listed, range_in_words, rounded, usd_in_round_figures


def whose(plan: Plan, are_examples: bool) -> str:
    return (
        f"{'Example fleet' if are_examples else 'Your fleet'} · {counted(len(plan.ships), 'ship')}"
    )


def sentence(plan: Plan) -> list[str]:
    """Every second part is stressed."""
    cost = usd_in_round_figures(float(plan.today("total_usd").likely))
    start = [f"As today, {plan.year} likely costs ", cost]
    if (saving_usd := float(plan.planned("saving_usd").likely)) < NOTHING_USD:
        return [*start, ". No step saves money in that year."]
    return [*start, ". The plan saves ", usd_in_round_figures(saving_usd), "."]


def capital(plan: Plan) -> str:
    limit = (
        "no limit" if math.isinf(plan.capital_usd) else f"a limit of {plan.capital_usd:,.0f} USD"
    )
    years = [f"{usd:,.0f} USD in {year}" for year, usd in plan.investment_usd_by_year.items()]
    return f"With {limit} on capital, the plan invests {listed(years) or 'nothing'}."


def source_of_saving(plan: Plan) -> str:
    free_usd = sum(float(ship.free.figures["saving_usd"].likely) for ship in plan.ships)
    return (
        f"The steps that need no investment save {usd_in_round_figures(free_usd)} in {plan.year}."
    )


def _short_range(low: float, high: float) -> str:
    if max(-low, high) < 2e6:
        return range_in_words(low, high)
    return f"{range_in_words(low / 1e6, high / 1e6)} million"


def _in_millions(usd: Likely) -> str:
    return _short_range(float(usd.low), float(usd.high))


def cards(plan: Plan) -> list[Card]:
    def card(name: str, label: str, usd: float, remark: str) -> Card:
        return Card(Quantity(name, label, "USD", 0), rounded(usd), remark)

    cost, saving = plan.today("total_usd"), plan.planned("saving_usd")
    found = [
        card("total_usd", "Budget", float(cost.likely), _in_millions(cost)),
        card("saving_usd", "Saving, net", float(saving.likely), _in_millions(saving)),
    ]
    if routes := plan.routes_planned:
        penalty = f"penalty: {rounded(routes['penalty'].cost_usd):,.0f}"
        found.append(card("fueleu_usd", "FuelEU, cheapest", routes["cheapest"].cost_usd, penalty))
    earns = f"gains {_in_millions(plan.npv_usd)}"
    nothing = "the limit is too low" if plan.bids else "none is recommended"
    if all(each.status == Status.NEEDS_QUOTE for ship in plan.ships for each in ship.apart):
        nothing = nothing if plan.bids else "no quotes yet"
    remark = earns if plan.retrofits else nothing
    return [*found, card("investment_usd", "Investment", plan.investment_usd, remark)]


def amount(value: float | None) -> str:
    return (
        "–" if value is None or math.isnan(value) else f"{rounded(value):z,.0f}".replace("-", "−")
    )


def ends(row: Row, name: str) -> str:
    """Empty where the figure has no range."""
    low, high = row.get(f"low_{name}", math.nan), row.get(f"high_{name}", math.nan)
    return _short_range(low, high) if high - low >= 1 else ""


def rounded_cells(table: Table) -> dict[str, Callable[[Row], str]]:
    """Estimates bear three figures. A quote stays as it was entered."""

    def cell(name: str) -> Callable[[Row], str]:
        return lambda row: amount(row.get(name))

    return {
        column.name: cell(column.name)
        for column in tables.centres(table).columns
        if column.decimals == 0 and column.name != "investment_usd"
    }
