"""The words, charts and cells that the Business case page and the owner's report share."""

import math
from collections.abc import Callable
from typing import NamedTuple

from layouts.charts import business as charts
from layouts.widgets import Figure
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.rules.common import OutsideRuleError
from shipmodel.studies.invest import tables
from shipmodel.studies.invest.case import Case, free_part
from shipmodel.studies.invest.options import TODAY, Option
from shipmodel.tables import Row, Table

HINTS = {
    "worth": "Against today's practice. Every option also sails the best mode. The equipment's own payback leaves out what mode and speed alone save or cost. A payback in brackets comes from that free saving alone; “none” is none in the years counted.",
    "costs": "A dash means that the rule does not apply.",
    "ratings": QUANTITIES["cii_rating"].help,
    "range": "One sample in ten falls below P10, and one above P90.",
    "profile": "As sailed today.",
}
_MUCH_EXTRAPOLATED = 0.25
_LONGEST_PROFILE_SHOWN = 30


class Chart(NamedTuple):
    name: str
    title: str
    hint: str
    figure: Figure
    wide: bool = False


class Card(NamedTuple):
    quantity: Quantity
    value: float | str
    remark: str


class Story(NamedTuple):
    """A case, told from one option."""

    case: Case
    focus: Option
    assumed: Table

    @property
    def sentence(self) -> list[str]:
        """Every second part is stressed."""
        own = self.case.figures(self.focus)
        if self.focus == self.case.ranked[0] == TODAY:
            return ["At these prices ", "no option beats today's practice", "."]
        saving = f"{abs(rounded(own['saving_usd'])):,.0f} USD"
        start = ["", own["option"], " saves " if own["saving_usd"] >= 0 else " costs ", saving]
        if not own["investment_usd"]:
            return [*start, " in the first year, with no investment."]
        if math.isinf(own["payback_years"]):
            within = f" in {self.case.terms.years} years."
            return [*start, " in the first year, and ", "does not pay back", within]
        payback = f"{own['payback_years']:.1f} years"
        return [*start, " in the first year, and pays back in ", payback, "."]

    @property
    def standing(self) -> str:
        best = self.case.ranked[0]
        if self.focus == best:
            return f"Recommended: the highest present value of {len(self.case.ranked) - 1} options"
        return f"Your choice; the highest present value has: {self.case.options.label(best)}"

    @property
    def cards(self) -> list[Card]:
        own, today = self.case.figures(self.focus), self.case.figures(TODAY)
        low, _, high = tables.percentiles(self.case.sampled([self.focus])[self.focus].npv_usd)
        npv = QUANTITIES["npv_usd"]._replace(label=f"Present value, {self.case.terms.years} years")
        per_tonne = own["abatement_usd_t"]
        rated = tables.ratings(self.case, [TODAY, self.focus])
        cards = [
            Card(npv, rounded(own["npv_usd"]), f"P10 {_short(low)} · P90 {_short(high)}"),
            Card(QUANTITIES["investment_usd"], own["investment_usd"], f"and {rounded(own['upkeep_usd']):,.0f} a year in upkeep" * bool(own["upkeep_usd"])),
            Card(QUANTITIES["fuel_t_year"], own["fuel_t_year"], f"today {today['fuel_t_year']:,.0f}"),
            Card(QUANTITIES["co2e_avoided_t"], own["co2e_avoided_t"], "" if math.isnan(per_tonne) else f"at a {'cost' if per_tonne > 0 else 'gain'} of {abs(per_tonne):,.0f} USD/t"),
        ]  # fmt: skip
        if len(rated.rows) == 2:
            year = rated.columns[-1].name
            quantity = QUANTITIES["cii_rating"]._replace(label=f"CII rating in {year}")
            cards.append(
                Card(quantity, rated.rows[1][year], f"today's practice: {rated.rows[0][year]}")
            )
        return cards

    @property
    def remarks(self) -> list[str]:
        case, own = self.case, self.case.figures(self.focus)
        free = case.figures(free_part(self.focus))
        free_usd = free["saving_usd"]
        alone = own["own_payback_years"]
        equipment = (
            f"does not pay back in {case.terms.years} years"
            if math.isinf(alone)
            else f"pays back in {alone:.1f} years"
        )
        remarks = {
            f"{'Slowing down' if free['key'] else 'The best mode'} {'saves' if free_usd > 0 else 'costs'} {abs(rounded(free_usd)):,.0f} USD a year with no investment. On what it adds to that, the equipment {equipment}.": own["investment_usd"] > 0 and abs(free_usd) >= 500,
            f"The ship does {own['work_lost_pct']:.1f} % less transport work. The {rounded(own['income_lost_usd']):,.0f} USD of income that this loses are counted.": own["work_lost_pct"] > 0.05,
        }  # fmt: skip
        return [words for words, holds in remarks.items() if holds]

    @property
    def warnings(self) -> list[str]:
        count = sum(
            row["origin"] == "placeholder"
            and any(money in row["value"] for money in ("USD", "EUR"))
            for row in self.assumed.rows
        )
        share = self.case.figures(self.focus)["extrapolated_share"]
        warnings = {
            f"{count} prices and investments are still placeholders. Enter your own before you decide.": count,
            f"For {100 * share:.0f} % of the year this option runs outside the tested range of the engine or hull model.": share > _MUCH_EXTRAPOLATED,
            "Today's fuel needs gas engines, which the ship lacks. The figures take her to have them.": self.case.options.lacks_gas_engines_today,
        }  # fmt: skip
        told = [words for words, holds in warnings.items() if holds]
        return [
            *told,
            *self.case.options.year.notices,
            *[" ".join(self.case.outside)] * bool(self.case.outside),
        ]

    def main_charts(self) -> list[Chart]:
        hint = "Against today's practice, not discounted."
        shown = [
            Chart("cash", "Cumulative cash flow", hint, charts.cash_flow(self.case, self.focus))
        ]
        try:
            paths = {option: self.case.cii_path(option) for option in (TODAY, self.focus)}
        except OutsideRuleError:
            return shown
        hint = "Lower is better. The bands tighten each year, so the same ship slips."
        return [
            *shown,
            Chart("cii", "CII over its rating bands", hint, charts.cii_path(paths, self.focus)),
        ]

    def risk_charts(self) -> list[Chart]:
        case = self.case
        swings = charts.tornado(
            tables.tornado(case, self.focus), case.worth[self.focus].npv_usd.item()
        )
        ranges = charts.ranges(tables.ranges(case, case.shown(self.focus)))
        return [
            Chart("tornado", "What matters most", "This option, with one input at a time at the ends of its likely range.", swings, True),
            Chart("ranges", "The range of each option", "Eight in ten samples fall on the line, from P10 to P90.", ranges, True),
        ]  # fmt: skip

    def short_profile(self) -> Table:
        table = tables.profile(self.case)
        if len(table.rows) <= _LONGEST_PROFILE_SHOWN:
            return table
        longest = sorted(table.rows, key=lambda row: -row["hours"])[:_LONGEST_PROFILE_SHOWN]
        return Table(
            f"{table.title}: the {len(longest)} longest of {len(table.rows):,} legs",
            table.columns,
            longest,
        )


def rounded(usd: float) -> float:
    """To three figures, which is all that an estimate bears."""
    return float(f"{usd:.3g}") if abs(usd) >= 1 else 0.0


def _short(usd: float) -> str:
    return f"{usd / 1e6:,.2f} M" if abs(usd) >= 1e6 else f"{usd / 1e3:z,.0f} k"


def _years(value: float) -> str:
    return (
        "none"
        if value == math.inf
        else "at once"
        if value == 0
        else QUANTITIES["payback_years"].text(value)
    )


def _range_cell(column: str) -> Callable[[Row], str]:
    def cell(row: Row) -> str:
        value = row[column]
        return _years(value) if row["name"] == "payback_years" else f"{rounded(value):,.0f}"

    return cell


def _payback(row: Row) -> str:
    """Equipment that only lives on the best mode's saving has not paid for itself."""
    if not row["investment_usd"]:
        return "at once" if row["payback_years"] == 0 else "–"
    borrowed = math.isinf(row["own_payback_years"]) and math.isfinite(row["payback_years"])
    return f"({_years(row['payback_years'])})" if borrowed else _years(row["payback_years"])


def _rounded_cell(name: str) -> Callable[[Row], str]:
    return lambda row: f"{rounded(row[name]):,.0f}"


CELLS: dict[str, Callable[[Row], str]] = {
    "payback_years": _payback,
    **{
        name: _rounded_cell(name)
        for name in ("saving_usd", "npv_usd", *(f"npv_p{p}" for p in tables.PERCENTILES))
    },
    "own_payback_years": lambda row: _years(row["own_payback_years"]),
    **{f"p{p}": _range_cell(f"p{p}") for p in tables.PERCENTILES},
}
