"""The words, charts and cells that the Business case page and the owner's report share."""

import math
from collections.abc import Callable
from typing import NamedTuple

from layouts.business_warnings import made_up_year, warnings_of
from layouts.charts import business as charts
from layouts.prices import rounded
from layouts.widgets import Figure
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.rules.common import OutsideRuleError
from shipmodel.studies.fleet.standing import NOTHING_USD
from shipmodel.studies.invest import tables
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.options import TODAY, Option
from shipmodel.tables import Row, Table
from shipmodel.words import listed

HINTS = {
    "worth": "Each is held against the best that she can do without it. A figure with * rests on a placeholder for the quote; “none” is no payback in the years counted.",
    "sources": "In the first year, each step on top of those above it. A minus is a cost.",
    "costs": "Every retrofit also takes the free steps. A dash means that the rule does not apply.",
    "ratings": f"{QUANTITIES['cii_rating'].help} Each is of a whole year sailed that way, also where the year has begun.",
    "range": "One sample in ten falls below P10, and one above P90.",
    "profile": "As sailed today, with the speeds that she would take if she slowed down.",
}
_MEASURE_WORDS = {
    "": "The crew sets rpm, pitch and the source of electricity as the bridge card says, at today's speeds.",
    "genset-fuel": "At sea and outside control areas, the gensets burn the main engine's fuel. Ask their maker whether they can. That may change her best mode, so print the bridge card for that fuel.",
    "cleaning": "Divers clean her hull, and again whenever the gain has faded. Their price is counted.",
    "slower": "She sails more slowly, as her profile shows, and so makes fewer voyages.",
    "converter": "The main engine makes the electricity at any rpm, so the gensets can stop at sea.",
    "whr": "The heat in the exhaust makes electricity, so the gensets run less.",
    "pti": "At low speed a motor fed by the gensets turns the shaft, and the main engine stops.",
    "envelope": "The engine is modified to give more power at low rpm, where the propeller wastes less.",
    "scrubber": "Under way she burns the cheaper HSFO, and a scrubber washes the sulphur out of the exhaust.",
    "shore": "Alongside she takes her electricity from the shore, where the berth has it. The boiler still burns.",
    "gas": "Main engines and gensets burn LNG in place of oil.",
}
_MEANS = {
    "": "her best mode",
    "genset-fuel": "gensets on the main engine's fuel",
    "gas": "burning LNG",
    "scrubber": "burning HSFO",
    "cleaning": "a hull cleaning (net of its price)",
}
_WORTH_NAMING = 0.1
_MUST_CONNECT = ("container-ship", "ro-ro-passenger", "cruise-passenger")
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
    assumed: Table
    is_users_choice: bool = False
    is_made_up: bool = False  # her year

    @property
    def _free(self) -> Option:
        return self.case.reference(self.focus) if self.case.equipment(self.focus) else self.focus

    @property
    def sentence(self) -> list[str]:
        """Every second part is stressed."""
        free_usd = self.case.figures(self._free)["saving_usd"]
        amount = f"{abs(rounded(free_usd)):,.0f} USD"
        end = f" in the first year{self._means}. "
        if abs(free_usd) < NOTHING_USD:
            parts = ["No change of mode or fuel saves money. "]
        elif free_usd > 0:
            parts = ["With no investment she can save ", amount, end]
        else:
            parts = ["These steps need no investment, but cost ", amount, end]
        if not self.case.equipment(self.focus):
            return (
                parts
                if self.case.singles or self.case.contenders
                else [*parts[:-1], parts[-1] + "No retrofit would add to that."]
            )
        own = self.case.figures(self.focus)
        return [*parts, own["option"], *self._verdict(abs(free_usd) >= NOTHING_USD)]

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
        words = _MEANS | {"slower": f"sailing {case.options.year.slower_in_words}"}
        least_usd = _WORTH_NAMING * sum(worth_usd.values())
        named = [words[name] for name, usd in worth_usd.items() if usd > least_usd]
        is_all = len(named) == sum(usd >= NOTHING_USD for usd in worth_usd.values())
        return f", {'by' if is_all else 'mostly by'} {listed(named)}" if named else ""

    def _verdict(self, beyond_free: bool) -> list[str]:
        """It follows the equipment's name."""
        own = self.case.figures(self.focus)
        if own["break_even_usd"] < NOTHING_USD:
            return [" would save nothing, ", "whatever it costs", "."]
        gross_usd = own["gross_saving_usd"]
        amount = f"{abs(rounded(gross_usd)):,.0f} USD"
        verb = "add" if beyond_free else "save"
        start = [
            f" would {verb} ",
            amount,
            " before upkeep" if beyond_free else " in the first year before upkeep",
        ]
        if gross_usd < 0:
            start = [" would cost ", amount, " in the first year, but save later"]
        if self.case.deciding_placeholders(self.focus):
            return [
                *start[:2],
                f"{start[2]}, and pays if it costs under ",
                f"{rounded(own['break_even_usd']):,.0f} USD",
                ".",
            ]
        if own["npv_usd"] <= 0:
            return [*start[:2], f"{start[2]}, and ", "does not pay", " at its quote."]
        return [
            *start[:2],
            f"{start[2]}, and pays back in ",
            f"{own['payback_years']:.1f} years",
            ".",
        ]

    @property
    def standing(self) -> str:
        case = self.case
        if self.focus == case.recommended:
            others_open = case.has_open_contender
            if case.rests_on_penalty(self.focus):
                return "Recommended only if she would pay the FuelEU penalty"
            return "Recommended" + (
                " among the retrofits that no placeholder decides" if others_open else ""
            )
        if self.is_users_choice:
            return "Your choice" + (
                f"; recommended: {case.label(case.recommended)}" if case.recommended else ""
            )
        quoted = [option for option in case.quoted_contenders if not case.is_open(option)]
        if unsure := next((option for option in quoted if case.npv_usd(option) > 0), None):
            named = "" if unsure == self.focus else f": {case.label(unsure)}"
            return f"Too uncertain to recommend{named}"
        if case.equipment(self.focus) and not case.deciding_placeholders(self.focus):
            return "No retrofit with a quote pays"
        if case.has_open_contender:
            return "No recommendation while placeholders decide"
        return "No retrofit pays"

    @property
    def cards(self) -> list[Card]:
        case, own = self.case, self.case.figures(self.focus)
        free = QUANTITIES["saving_usd"]._replace(
            name="free_saving_usd", label="Free saving", unit="USD/year"
        )
        cards = [
            Card(free, rounded(case.figures(self._free)["saving_usd"]), "against today's practice")
        ]
        sampled = case.appraisal(self.focus, sampled=True)
        if case.equipment(self.focus):
            quote = f"{'quote' if own['quoted'] else 'placeholder'} {own['investment_usd']:,.0f}"
            low, _, high = (max(usd, 0) for usd in tables.percentiles(sampled.break_even_usd))
            likely = f"likely {_short(low)} to {_short(high)}; {quote}"
            cards.append(Card(QUANTITIES["break_even_usd"], rounded(own["break_even_usd"]), likely))
        if own["quoted"]:
            low, _, high = tables.percentiles(sampled.npv_usd)
            npv = QUANTITIES["npv_usd"]._replace(label=f"Present value, {case.terms.years} years")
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
            quantity = QUANTITIES["cii_rating"]._replace(label=f"CII rating in {year}")
            cards.append(
                Card(quantity, rated.rows[1][year], f"today's practice: {rated.rows[0][year]}")
            )
        return cards

    @property
    def measures(self) -> list[tuple[str, str, str]]:
        """Each step's name, what it means, and what it is worth."""
        told = []
        for (before, after), row in zip(
            self.case.steps(self.focus), tables.sources(self.case, self.focus).rows, strict=True
        ):
            names = [name for name in after if name not in before] or [""]
            usd = row["saving_usd"] - row["upkeep"]
            worth = f"{'Saves' if usd > 0 else 'Costs'} {abs(rounded(usd)):,.0f} USD in the first year{', before upkeep' if row['upkeep'] else ''}."
            if abs(usd) < NOTHING_USD:
                worth = "Here it saves nothing."
            told.append((row["option"], " ".join(_MEASURE_WORDS[name] for name in names), worth))
        return told

    @property
    def remarks(self) -> list[str]:
        case, remarks = self.case, []
        if "slower" in self.focus:
            lost_pct = case.figures(self.focus)["work_lost_pct"]
            remarks.append(
                f"Sailing slower, she does {lost_pct:.1f} % less transport work. The freight that this loses is counted."
            )
        if "slower" in self._free and not case.keeps_timetable:
            on_time = tuple(name for name in self._free if name != "slower")
            remarks.append(
                f"If she must keep her timetable, the free saving is {rounded(case.figures(on_time)['saving_usd']):,.0f} USD. Enter 0 under Slower by for that case."
            )
        if (
            "cleaning" in self.focus
            and (fitted := case.ship.calibration)
            and (excess := fitted.excess)
        ):
            remarks.append(f"{excess.in_words} Have it inspected before you order a cleaning.")
        hire = f"{case.prices.earnings_usd_day:,.0f} USD" + (
            "" if case.knows_hire else ", a placeholder"
        )
        if case.keeps_timetable and "slower" not in self.focus:
            remarks.append(
                "A passenger ship is taken to keep her timetable. Tick Slower speed under Look at to see what easing it would save."
            )
        elif (below := case.slowing_pays_below_usd_day) > 0:
            remarks.append(
                f"Sailing {case.options.year.slower_in_words} pays at a hire below {rounded(below):,.0f} USD a day. Hers is {hire}; enter another to see which speeds pay then. Her profile under Assumptions gives each leg's speed."
            )
        losing = [
            case.label(option)
            for option in case.singles
            if option != self.focus and case.is_quoted(option) and case.npv_usd(option) <= 0
        ]
        if losing:
            remarks.append(f"At the quotes entered, these do not pay: {listed(losing)}.")
        if self.focus == case.recommended and (passed := case.passed_over):
            remarks.append(
                f"{listed([*map(case.label, passed)])} may be worth more, but with too great a chance that it, or a part of it, loses money."
            )
        quoted_whr = case.with_free("whr") in case.singles and case.is_quoted(("whr",))
        if quoted_whr and "whr" not in self.focus and case.lacks_heat_load(("whr",)):
            remarks.append(
                "Waste heat recovery gets no verdict until her heat load at sea is entered."
            )
        if idle := [case.options.measures[name] for name in case.not_worth_considering]:
            remarks.append(
                f"At these prices, these would save nothing even as a gift: {listed(idle)}."
            )
        if (
            "shore" in case.retrofits
            and case.ship.type in _MUST_CONNECT
            and case.ledger.pays_for_carbon
        ):
            remarks.append(
                "From 2030 FuelEU makes shore power compulsory for such a ship in the main EU ports. The penalty for going without is not counted."
            )
        return remarks

    @property
    def warnings(self) -> list[str]:
        of_the_year = [made_up_year(self.case.options.year)] if self.is_made_up else []
        return [*of_the_year, *warnings_of(self.case, self.focus, self._free)]

    @property
    def reference_words(self) -> str:
        if self.case.equipment(self.focus):
            return "against the best that she can do without it"
        return "against today's practice"

    def main_charts(self) -> list[Chart]:
        hint = f"{self.case.label(self.focus)}, {self.reference_words}. Not discounted."
        if not self.case.figures(self.focus)["quoted"]:
            hint += " The investment is a placeholder."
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
        swings = charts.tornado(tables.tornado(case, self.focus), case.npv_usd(self.focus))
        ranges = charts.ranges(tables.ranges(case, case.shown(self.focus)))
        one_at_a_time = "This option, with one input at a time at the ends of its likely range."
        on_the_line = "Eight in ten samples fall on the line, from P10 to P90."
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
