"""A business case in two lines and four figures, each with its range."""

from layouts.business.parts import Card, CaseReport
from shipmodel.physics.constants import Array
from shipmodel.policy import NOTHING_USD
from shipmodel.quantities import QUANTITIES
from shipmodel.ships.measures import SPEED
from shipmodel.studies.invest import tables
from shipmodel.studies.invest.recommend import Status, recommend
from shipmodel.words import range_in_words, rounded, usd_in_round_figures


def sentence(report: CaseReport) -> list[str]:
    """Every second part is stressed."""
    *free, end = _without_investment(report)
    start, *retrofit = _retrofit(report)
    return [*free, f"{end} {start}", *retrofit]


def _without_investment(report: CaseReport) -> list[str]:
    free = report.case.free_part(report.focus)
    figures = report.case.figures(free)
    saving_usd = figures["saving_usd"]
    amount = usd_in_round_figures(abs(saving_usd))
    if abs(saving_usd) < NOTHING_USD:
        return ["No change of mode or fuel saves money."]
    if saving_usd < 0:
        return ["These steps need no investment, but cost ", amount, " a year."]
    pace = "slower" if figures["work_lost_pct"] > 0 else "faster"
    at_speed = f", sailing {pace}" if SPEED in free else ""
    return ["With no investment she likely saves ", amount, f" a year{at_speed}."]


def _retrofit(report: CaseReport) -> list[str]:
    case, status = report.case, report.status
    if not case.equipment(report.focus):
        is_none = recommend(case).status == Status.NO_RETROFIT
        return ["No retrofit would add to that." if is_none else ""]
    name, own = case.label(report.focus), case.figures(report.focus)
    if own["break_even_usd"] < NOTHING_USD and case.is_guessed(report.focus):
        return ["Enter the gain of ", name, " under Prices, Quotes for retrofits."]
    if own["break_even_usd"] < NOTHING_USD:
        return ["", name, " would save nothing."]
    if status == Status.DOES_NOT_PAY:
        return ["", name, " would not pay at the quote."]
    if status == Status.RECOMMENDED:
        return [
            "Recommended: ",
            name,
            " would pay back in ",
            f"{own['payback_years']:.1f} years",
            ".",
        ]
    if status == Status.HELD_BACK:
        return ["", "Not recommended yet", ": ", name, ", which may pay."]
    return [
        "",
        name,
        " would pay at a price under ",
        usd_in_round_figures(own["break_even_usd"]),
        ".",
    ]


def _range(samples_usd: Array) -> str:
    low, _, high = tables.percentiles(samples_usd)
    return range_in_words(low, high)


def cards(report: CaseReport) -> list[Card]:
    case, focus = report.case, report.focus
    own, sampled = case.figures(focus), case.appraisal(focus, sampled=True)
    full = {card.quantity.name: card for card in report.cards}
    shown = [full["free_saving_usd"]._replace(remark=report.free_range)]
    if not case.equipment(focus):
        shown += [full["fuel_t_year"], full["co2e_avoided_t"]._replace(remark="")]
    else:
        price = full["break_even_usd"]._replace(remark=_range(sampled.break_even_usd.clip(min=0)))
        adds = QUANTITIES["saving_usd"]._replace(
            name="gross_saving_usd", label="Retrofit adds", unit="USD/year", help="Before upkeep."
        )
        worth = Card(adds, rounded(own["gross_saving_usd"]), _range(sampled.gross_saving_usd))
        if own["quoted"]:
            worth = full["npv_usd"]._replace(remark=_range(sampled.npv_usd))
        shown += [worth, price]
    if rating := full.get("cii_rating"):
        shown.append(rating)
    return shown
