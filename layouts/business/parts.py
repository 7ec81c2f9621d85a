"""The words, charts and cells that the Business case page and the owner's report share."""

import math
from collections.abc import Callable
from typing import NamedTuple

from layouts.charts import business as charts
from layouts.common.widgets import Figure
from shipmodel.advice.caveats import Note
from shipmodel.advice.doubt.savings import Likely
from shipmodel.policy import NOTHING_USD
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.rules.common import OutsideRuleError
from shipmodel.ships.measures import SPEED
from shipmodel.studies.invest import search, tables
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.options import TODAY, Option
from shipmodel.studies.invest.recommend import (
    STATUS_WORDS,
    Status,
    notes_of,
    recommend,
    shown,
    verdict,
)
from shipmodel.tables import Row, Table
from shipmodel.words import listed, range_in_words, rounded, usd_in_round_figures

HINTS = {
    "worth": "Each is compared with the best that she can do without it. A figure with * uses a placeholder for the quote. “None” means no payback in the years counted.",
    "sources": "In the first year, each step on top of those above it. A minus is a cost.",
    "costs": "Every retrofit includes the steps that need no investment. A dash means that the rule does not apply.",
    "ratings": f"{QUANTITIES['cii_rating'].help} A retrofit counts from its first whole year.",
    "range": "There is one chance in ten of a result below P10, and one in ten above P90.",
    "profile": "As sailed today, with the speeds that she would take after a change of speed.",
}
_WORTH_NAMING = 0.1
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


class CaseReport(NamedTuple):
    """A case, told from one option."""

    case: Case
    focus: Option
    status: Status
    reasons: tuple[Note, ...]
    assumed: Table

    @property
    def _free(self) -> Option:
        return self.case.free_part(self.focus)

    @property
    def free_range(self) -> str:
        sampled_usd = self.case.appraisal(self._free, sampled=True).savings_usd[0]
        saved = Likely.around(self.case.figures(self._free)["saving_usd"], sampled_usd)
        return range_in_words(float(saved.low), float(saved.high))

    @property
    def notes(self) -> list[Note]:
        return notes_of(self.case, self.focus)

    @property
    def shown(self) -> list[Option]:
        return shown(self.case, self.focus)

    @property
    def sentence(self) -> list[str]:
        """Every second part is stressed."""
        free_usd = self.case.figures(self._free)["saving_usd"]
        amount = f"{abs(rounded(free_usd)):,.0f} USD"
        end = f" in the year from {tables.month_in_words(self.case.start())}{self._means}. "
        if abs(free_usd) < NOTHING_USD:
            parts = ["No change of mode or fuel saves money. "]
        elif free_usd > 0:
            parts = ["With no investment she likely saves ", amount, f" ({self.free_range}){end}"]
        else:
            parts = ["These steps need no investment, but cost ", amount, end]
        if self.case.equipment(self.focus):
            return [*parts, self.case.label(self.focus), *self._worth]
        if recommend(self.case).status == Status.NO_RETROFIT:
            parts[-1] += "No retrofit would add to that."
        return parts

    @property
    def _means(self) -> str:
        """The steps that make the free saving, without the trifles."""
        case = self.case
        worth_usd = {
            next((name for name in after if name not in before), ""): abs(
                case.appraisal(after, against=before).savings_usd[0].item()
            )
            for before, after in case.steps(self._free)
        }
        words = {
            name: label[0].lower() + label[1:] for name, label in case.options.measures.items()
        }
        words |= {
            "": f"using {case.options.mode_in_words(self._free)}",
            SPEED: f"sailing {case.options.speed_change_in_words}",
        }
        least_usd = _WORTH_NAMING * sum(worth_usd.values())
        named = [words[name] for name, usd in worth_usd.items() if usd > least_usd]
        is_all = len(named) == sum(usd >= NOTHING_USD for usd in worth_usd.values())
        return f", {'by' if is_all else 'mostly by'} {listed(named)}" if named else ""

    @property
    def _worth(self) -> list[str]:
        """It follows the equipment's name."""
        own = self.case.figures(self.focus)
        if own["break_even_usd"] < NOTHING_USD:
            return [" would save nothing ", "at any price", "."]
        fitted = f", fitted by {tables.month_in_words(self.case.start(self.focus))}, would "
        amount = usd_in_round_figures(abs(own["gross_saving_usd"]))
        start = [f"{fitted}add ", amount, " a year before upkeep"]
        if own["gross_saving_usd"] < 0:
            start = [f"{fitted}cost ", amount, " in its first year, but save later"]
        if self.status == Status.DOES_NOT_PAY:
            return [*start[:2], f"{start[2]}, and ", "would not pay", " at the quote."]
        if self.status == Status.RECOMMENDED:
            return [
                *start[:2],
                f"{start[2]}, and pay back in ",
                f"{own['payback_years']:.1f} years",
                ".",
            ]
        pays = "may pay" if self.status == Status.HELD_BACK else "would pay"
        break_even = usd_in_round_figures(own["break_even_usd"])
        return [*start[:2], f"{start[2]}, and {pays} at a price under ", break_even, "."]

    @property
    def verdict(self) -> str:
        words, best = STATUS_WORDS[self.status], recommend(self.case)
        if self.reasons:
            words += f": {listed([note.label for note in self.reasons])}"
        if best.status == Status.RECOMMENDED and best.option != self.focus:
            words += f". Recommended: {self.case.label(best.option)}"
        return words

    @property
    def cards(self) -> list[Card]:
        case, own = self.case, self.case.figures(self.focus)
        free = QUANTITIES["saving_usd"]._replace(
            name="free_saving_usd", label="Free saving", unit="USD/year"
        )
        free_usd = rounded(case.figures(self._free)["saving_usd"])
        cards = [Card(free, free_usd, f"likely {self.free_range}")]
        sampled = case.appraisal(self.focus, sampled=True)
        if case.equipment(self.focus):
            quote = f"{'quote' if own['quoted'] else 'placeholder'} {own['investment_usd']:,.0f}"
            low, _, high = (max(usd, 0) for usd in tables.percentiles(sampled.break_even_usd))
            likely = f"likely {_short(low)} to {_short(high)}; {quote}"
            cards.append(Card(QUANTITIES["break_even_usd"], rounded(own["break_even_usd"]), likely))
        if own["quoted"]:
            low, _, high = tables.percentiles(sampled.npv_usd)
            years = case.appraisal(self.focus).years_served
            npv = QUANTITIES["npv_usd"]._replace(label=f"Present value, {years:.2g} years")
            cards.append(
                Card(npv, rounded(own["npv_usd"]), f"likely {_short(low)} to {_short(high)}")
            )
        against = "by the retrofit" if case.equipment(self.focus) else "against today's practice"
        cards += [
            Card(
                QUANTITIES["fuel_t_year"],
                own["fuel_t_year"],
                ("with the free steps and the retrofit; " if case.equipment(self.focus) else "")
                + f"today {case.figures(TODAY)['fuel_t_year']:,.0f}",
            ),
            Card(QUANTITIES["co2e_avoided_t"], own["co2e_avoided_t"], against),
        ]
        rated = tables.ratings(case, [TODAY, self.focus])
        if len(rated.rows) == 2:
            year = rated.columns[-1].name
            quantity = QUANTITIES["cii_rating"]._replace(label=f"CII {year}")
            cards.append(
                Card(quantity, rated.rows[1][year], f"without changes: {rated.rows[0][year]}")
            )
        return cards

    @property
    def remarks(self) -> list[str]:
        """On her speed, and on the retrofits that are not in focus."""
        case, others = self.case, dict[str, list[str]]()
        for name, label in case.options.retrofits.items():
            option = case.with_free(name)
            if name not in self.focus and case.is_quoted(option):
                _, status, reasons = verdict(case, option)
                why = f", as {listed([note.label for note in reasons])}" if reasons else ""
                words = (
                    "It pays by itself" if status == Status.RECOMMENDED else STATUS_WORDS[status]
                )
                others.setdefault(words + why, []).append(label)
            elif not (name in self.focus or case.is_guessed(option) or search.saves(case, option)):
                others.setdefault("No saving at these prices", []).append(label)
        return [
            *self._on_speed,
            *(
                f"{listed(labels)}: {words[0].lower()}{words[1:]}."
                for words, labels in others.items()
            ),
        ]

    @property
    def _on_speed(self) -> list[str]:
        case = self.case
        if case.keeps_timetable and SPEED not in self.focus:
            return [
                "A passenger ship is assumed to keep her timetable. Tick Change of speed under Look at to see what another would save."
            ]
        if not (hire_usd := case.break_even_hire_usd_day) > 0:
            return []
        steady = case.options.without(self._free, SPEED)
        lost_pct = case.figures(case.options.of(*steady, SPEED))["work_lost_pct"]
        words = f"Sailing {case.options.speed_change_in_words} pays at a hire {'below' if lost_pct > 0 else 'above'} {usd_in_round_figures(hire_usd)} a day; hers is set at {case.prices.earnings_usd_day:,.0f}."
        if SPEED in self.focus:
            words += f" She then does {abs(lost_pct):.1f} % {'less' if lost_pct > 0 else 'more'} transport work, and that freight is counted. If she must keep her timetable, the free saving is {usd_in_round_figures(case.figures(steady)['saving_usd'])}."
        return [words]

    @property
    def reference_words(self) -> str:
        if self.case.equipment(self.focus):
            return "against the best that she can do without it"
        return "against today's practice"

    def main_charts(self) -> list[Chart]:
        hint = f"{self.case.label(self.focus)}, {self.reference_words}. Added up, and not discounted. Eight in ten results fall within the band."
        if not self.case.figures(self.focus)["quoted"]:
            hint += " The investment is a placeholder."
        shown = [Chart("cash", "Cash flow", hint, charts.cash_flow(self.case, self.focus))]
        try:
            paths = {option: self.case.cii_path(option) for option in (TODAY, self.focus)}
        except OutsideRuleError:
            return shown
        hint = "Lower is better. The limits tighten each year, so the same ship gets a worse rating. The bars show the likely range."
        return [
            *shown,
            Chart("cii", "CII by year", hint, charts.cii_path(paths, self.focus)),
        ]

    def risk_charts(self) -> list[Chart]:
        case = self.case
        swings = charts.tornado(tables.tornado(case, self.focus), case.npv_usd(self.focus))
        ranges = charts.ranges(tables.ranges(case, self.shown))
        one_at_a_time = "This option, with one input at a time at the ends of its likely range."
        on_the_line = "Eight in ten results fall on the line."
        return [
            Chart("tornado", "What matters most", one_at_a_time, swings, wide=True),
            Chart("ranges", "The range of each option", on_the_line, ranges, wide=True),
        ]

    def short_profile(self) -> Table:
        table = tables.profile(self.case)
        if len(table.rows) <= _LONGEST_PROFILE_SHOWN:
            return table
        longest = sorted(table.rows, key=lambda row: -row["hours"])[:_LONGEST_PROFILE_SHOWN]
        title = f"{table.title}: the {len(longest)} longest of {len(table.rows):,} legs"
        return Table(title, table.columns, longest)


def _short(usd: float) -> str:
    return f"{usd / 1e6:,.2f} M" if abs(usd) >= 1e6 else f"{usd / 1e3:z,.0f} k"


def _years(value: float) -> str:
    if math.isinf(value):
        return "none"
    return QUANTITIES["payback_years"].text(value) if value else "at once"


def _usd(value: float) -> str:
    return "–" if math.isnan(value) else f"{rounded(value):,.0f}"


def _cell(
    name: str, text: Callable[[float], str], rests_on_quote: bool = False
) -> Callable[[Row], str]:
    def cell(row: Row) -> str:
        words = (_years if row.get("name") == "payback_years" else text)(row[name])
        return f"{words}*" if rests_on_quote and not row["quoted"] and words != "–" else words

    return cell


CELLS: dict[str, Callable[[Row], str]] = {
    "payback_years": _cell("payback_years", _years, rests_on_quote=True),
    "investment_usd": _cell(
        "investment_usd", QUANTITIES["investment_usd"].text, rests_on_quote=True
    ),
    **{
        name: _cell(name, _usd, rests_on_quote=True)
        for name in ("npv_usd", "worth_usd_year", "abatement_usd_t")
    },
    **{
        name: _cell(name, _usd)
        for name in ("saving_usd", "gross_saving_usd", "break_even_usd", *tables.SOURCES)
    },
    **{name: _cell(name, _usd) for p in tables.PERCENTILES for name in (f"npv_p{p}", f"p{p}")},
}
