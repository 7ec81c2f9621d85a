"""The owner's report: the answer on its first page, and then what it rests on."""

from collections.abc import Iterator

import numpy as np

from layouts.business.parts import CELLS, CaseReport
from layouts.papers import blocks, drawings
from layouts.papers.blocks import Block, Blocks, KeyFigure, Paper, Sheet
from layouts.papers.drawings import Band, Line, ends
from shipmodel.advice.doubt.savings import Likely
from shipmodel.policy import NOTHING_USD
from shipmodel.ships.measures import MEASURES
from shipmodel.studies.invest import money, tables
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.options import TODAY, Option
from shipmodel.studies.invest.recommend import Status, notes_of, recommend, shown, verdict
from shipmodel.tables import Table
from shipmodel.words import listed, rounded, usd_in_round_figures

_BEST_MODE_MEANS = "The crew sets rpm, pitch and the source of electricity as the bridge card says, at today's speeds."
_MOST_LEGS = 30
_PERCENTILES = "One time in ten the figure is below P10, and one time in ten above P90."


def _first_year_usd(case: Case, option: Option, against: Option) -> Likely:
    """After upkeep."""
    own, sampled = (case.appraisal(option, against=against, sampled=each) for each in (False, True))
    return Likely.around(own.savings_usd[0].item(), sampled.savings_usd[0])


def _in_brackets(usd: Likely) -> str:
    return f" ({ends(usd)})" if ends(usd) else ""


def _break_even_usd(case: Case, focus: Option) -> Likely:
    sampled = np.maximum(case.appraisal(focus, sampled=True).break_even_usd, 0)
    return Likely.around(case.figures(focus)["break_even_usd"], sampled)


def _free_answer(case: Case, focus: Option) -> list[str]:
    saved = _first_year_usd(case, case.free_part(focus), TODAY)
    amount = usd_in_round_figures(abs(float(saved.likely)))
    year = f"in the year from {tables.month_in_words(case.start())}"
    if abs(float(saved.likely)) < NOTHING_USD:
        return ["No change of mode or fuel saves money."]
    if saved.likely < 0:
        return ["These steps need no investment, but cost ", amount, f" {year}."]
    return ["With no investment she likely saves ", amount, f"{_in_brackets(saved)} {year}."]


def _retrofit_answer(case: Case, focus: Option) -> list[str]:
    if not case.equipment(focus):
        is_best = recommend(case).status == Status.NO_RETROFIT
        return ["No retrofit would add to that."] if is_best else []
    own, name, (_, status, reasons) = case.figures(focus), case.label(focus), verdict(case, focus)
    if own["break_even_usd"] < NOTHING_USD:
        return [f"{name} ", "would save nothing", " at any price."]
    quote = f"the quote of {own['investment_usd']:,.0f} USD"
    if status == Status.RECOMMENDED:
        payback = f"{own['payback_years']:.1f} years"
        return ["", "Recommended", f": {name}. At {quote} the likely payback is {payback}."]
    if status == Status.DOES_NOT_PAY:
        return [f"{name} ", "would not pay", f" at {quote}."]
    limit = _break_even_usd(case, focus)
    amount, spread = usd_in_round_figures(float(limit.likely)), _in_brackets(limit)
    if status == Status.HELD_BACK:
        why = listed([note.label for note in reasons])
        return [
            f"{name} may pay at a price under {amount}{spread}. At {quote}, fitting is ",
            "not recommended yet",
            f", as {why}.",
        ]
    return [f"{name} would pay at a price under ", amount, f"{spread}. Ask for a quote."]


def _figures(case: Case, focus: Option) -> Iterator[KeyFigure]:
    def amount(label: str, usd: Likely, unit: str = "USD") -> KeyFigure:
        return KeyFigure(label, f"{rounded(float(usd.likely)):,.0f}", unit, ends(usd))

    own, has_retrofit = case.figures(focus), bool(case.equipment(focus))
    free = _first_year_usd(case, case.free_part(focus), TODAY)
    yield amount("Saving with no investment", free, "USD/year")
    if has_retrofit:
        yield amount("Highest price that pays", _break_even_usd(case, focus))
    if has_retrofit and own["quoted"]:
        npv = Likely.around(own["npv_usd"], case.appraisal(focus, sampled=True).npv_usd)
        yield amount(f"Present value, {case.terms.years} years", npv)
    today = f"today {case.figures(TODAY)['fuel_t_year']:,.0f}"
    yield KeyFigure("Fuel, with all steps", f"{own['fuel_t_year']:,.0f}", "t/year", today)
    rated = tables.ratings(case, [TODAY, focus])
    if len(rated.rows) == 2 and not (has_retrofit and own["quoted"]):
        year = rated.columns[-1].name
        before, after = (row[year] for row in rated.rows)
        yield KeyFigure(f"CII rating in {year}", after, "", f"as she sails today: {before}")


def _steps(case: Case, focus: Option) -> Blocks:
    """What each saves, and what it means."""
    bars, meanings = [], []
    for before, after in case.steps(focus):
        added = tuple(name for name in after if name not in before)
        label = case.options.label(added)
        bars.append((label, _first_year_usd(case, after, before)))
        meaning = " ".join(MEASURES[name].meaning for name in added) or _BEST_MODE_MEANS
        meanings.append(("", f"{label}.", f" {meaning}"))
    return [
        blocks.heading("What each step saves in its first year, USD"),
        drawings.ranges(bars),
        blocks.small(
            "Each step comes on top of those above it, after upkeep and before any investment. Eight times in ten a figure lies in its range."
        ),
        blocks.points(meanings),
    ]


def _against(case: Case, focus: Option) -> str:
    what = "the best that she can do without it" if case.equipment(focus) else "today's practice"
    return f"{case.label(focus)}, against {what}."


def _cash_flow(case: Case, focus: Option) -> Block:
    own, sampled = case.appraisal(focus), case.appraisal(focus, sampled=True)
    sums_usd = Likely.around(
        money.cumulative(own.investment_usd, own.savings_usd)[:, 0],
        money.cumulative(sampled.investment_usd, sampled.savings_usd).T,
    )
    likely, low, high = map(np.asarray, sums_usd)
    placeholder = f" The investment of {own.investment_usd.item():,.0f} USD is a placeholder."
    return blocks.together(
        blocks.heading("Cumulative cash flow, USD"),
        drawings.lines(
            f"Years from {tables.month_in_words(case.start(focus))}",
            np.arange(case.terms.years + 1.0),
            [Line("Likely", likely)],
            [Band("Range", low, high)],
        ),
        blocks.small(
            f"{_against(case, focus)} Not discounted.{'' if case.is_quoted(focus) else placeholder}"
        ),
    )


def _longest_legs(case: Case) -> Table:
    table = tables.profile(case)
    if len(table.rows) <= _MOST_LEGS:
        return table
    longest = sorted(table.rows, key=lambda row: -row["hours"])[:_MOST_LEGS]
    title = f"{table.title}: the {_MOST_LEGS} longest of {len(table.rows):,} legs"
    return Table(title, table.columns, longest)


def _tables(case: Case, focus: Option) -> Iterator[Block | None]:
    options = shown(case, focus)
    explained = [
        (tables.sources(case, focus), "In the first year. A minus is a cost."),
        (
            tables.worth(case, options),
            "Each is compared with the best that she can do without it. A figure with * uses a placeholder for the quote; “none” is no payback in the years counted.",
        ),
        (tables.ranges_of(case, focus), f"{_against(case, focus)} {_PERCENTILES}"),
        (tables.tornado(case, focus), "One input at a time is set to the ends of its range."),
        (
            tables.costs(case, options),
            "Every retrofit also takes the steps that need no investment. A dash means that the rule does not apply.",
        ),
        (tables.ratings(case, options), "A is best. A retrofit counts from its first whole year."),
        (tables.by_year(case, focus), _against(case, focus)),
        (_longest_legs(case), "As she sails today, and her speeds after a change of speed."),
    ]
    cells = CELLS | {
        end: lambda row, end=end: f"{rounded(row[end]):,.0f}" for end in ("low", "high")
    }
    for table, hint in explained:
        if table.rows:
            content = blocks.table(table, cells, lambda row: row.get("key") == focus)
            yield blocks.together(blocks.heading(table.title), blocks.small(hint), content)


def owners_report(report: CaseReport, profile: str) -> Paper:
    case, focus, notes = report.case, report.focus, notes_of(report.case, report.focus)
    free, retrofit = _free_answer(case, focus), _retrofit_answer(case, focus)
    if retrofit:
        free[-1] += f" {retrofit.pop(0)}"
    first = [
        blocks.title(f"Business case: {case.ship.name}", profile),
        blocks.answer(*free, *retrofit),
        blocks.figures(_figures(case, focus)),
        *_steps(case, focus),
        _cash_flow(case, focus),
        blocks.warning(blocks.dangers(notes)),
        blocks.points(map(blocks.for_paper, report.remarks)),
        blocks.small(f"The things to confirm follow. {tables.LIMITS[0]}"),
    ]
    assumed = tables.assumptions(case)
    rest = [
        *blocks.to_confirm(notes),
        *_tables(case, focus),
        blocks.heading(assumed.title),
        blocks.table(assumed),
        blocks.together(blocks.heading("Limits of the method"), blocks.points(tables.LIMITS)),
    ]
    return Paper("Owner's report", case.ship.name, [Sheet(first), Sheet(rest, False, 9)])
