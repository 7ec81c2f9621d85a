"""One ship's line on the Fleet page. Its money is that of her business case."""

import contextlib
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import CLEANING_TERMS, QUOTE_KEY, Prices, is_company_key
from shipmodel.rules.common import OutsideRuleError
from shipmodel.ships.footing import hull_doubts, is_bare_estimate
from shipmodel.ships.measured import Excess
from shipmodel.ships.ship import Ship
from shipmodel.studies.cleaning import excess_of
from shipmodel.studies.fleet.steps import Step, Steps
from shipmodel.studies.her_year import has_profile
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.options import BEST_MODE, TODAY
from shipmodel.studies.invest.tables import percentiles
from shipmodel.studies.performance.years import YearTotals, year_figures

NOTHING_USD = 500
NO_ACTION = "Nothing pays"
_FEWEST_DAYS_FOR_A_RATING = 60


class Worth(NamedTuple):
    """What the prices decide."""

    action: Step | None = None
    saving_usd_year: float = 0.0
    free_usd_year: float = 0.0  # all the steps that need no investment
    lead: Step | None = None  # the next retrofit to look at
    lead_is_advised: bool = False
    lead_break_even_usd: float = math.nan
    fueleu_balance_t: float = math.nan
    fueleu_usd: float = 0.0


class Standing(NamedTuple):
    ship_id: str
    name: str
    worth: Worth = Worth()
    low_usd_year: float = math.nan  # P10
    high_usd_year: float = math.nan  # P90
    basis: str = ""
    doubts: tuple[str, ...] = ()
    excess: Excess | None = None
    cii_rating: str | None = None
    cii_year: int = 0
    cii_is_reported: bool = False
    next_cii: tuple[int, str] | None = None  # the year after this one, sailed as today
    last_report: str = ""
    knows_trade: bool = False
    placeholders: tuple[str, ...] = ()  # among the prices behind her figures
    pooled_break_even_usd: float = math.nan  # of the lead, where much lower
    problem: str = ""  # why she has no figures


def worth_of(steps: Steps, prices: Prices, advised: Sequence[str]) -> Worth:
    """A retrofit is an action only if it is among the `advised`, and then counts by its present value."""
    own, today = steps.appraised(prices)
    is_retrofit = np.array([step.is_retrofit for step in steps.steps])
    usd_year = np.nan_to_num(np.where(is_retrofit, own.npv_usd / own.annuity, own.savings_usd[0]))
    is_firm = ~is_retrofit | [step.measure in advised for step in steps.steps]
    worth = Worth(
        free_usd_year=float(usd_year[~is_retrofit].sum()),
        fueleu_balance_t=np.asarray(today.fueleu_balance_t).item(),
        fueleu_usd=np.asarray(today.fueleu_usd).item(),
    )
    best = int(np.where(is_firm, usd_year, -np.inf).argmax())
    if usd_year[best] >= NOTHING_USD:
        worth = worth._replace(action=steps.steps[best], saving_usd_year=float(usd_year[best]))
    has_quote = np.array([QUOTE_KEY + step.measure in prices.entered for step in steps.steps])
    # One that pays at its quote goes before any that would pay at a placeholder.
    pays = is_retrofit & (usd_year >= NOTHING_USD) & (np.arange(usd_year.size) != best)
    if pays.any():
        lead = max(np.flatnonzero(pays), key=lambda place: (has_quote[place], usd_year[place]))
        worth = worth._replace(
            lead=steps.steps[lead],
            lead_is_advised=bool(is_firm[lead]),
            lead_break_even_usd=float(own.break_even_usd[lead]),
        )
    return worth


def advised_retrofits(case: Case) -> list[str]:
    return [
        name
        for name in case.retrofits
        if QUOTE_KEY + name in case.prices.entered and case.is_advisable(case.with_free(name))
    ]


def standing_of(
    ship_id: str, case: Case, worth: Worth, years: Sequence[YearTotals], last_report: str
) -> Standing:
    ship = case.ship
    standing = Standing(
        ship_id,
        ship.name,
        worth,
        basis=_basis(ship),
        excess=excess_of(ship),
        last_report=last_report,
        knows_trade="within_eu_pct" in case.prices.entered,
        placeholders=_placeholders(case, worth),
        pooled_break_even_usd=case.pooled_break_even_usd(worth.lead.after)
        if worth.lead
        else math.nan,
    )
    if step := worth.action:
        sampled = case.appraisal(step.after, against=step.before, sampled=True)
        usd_year = sampled.npv_usd / sampled.annuity if step.is_retrofit else sampled.savings_usd[0]
        low, _, high = percentiles(usd_year)
        doubts = _doubts(case, step)
        if not low <= worth.saving_usd_year <= high:
            doubts += ("a little more or less weather changes the machines that run",)
        standing = standing._replace(low_usd_year=low, high_usd_year=high, doubts=doubts)
    with contextlib.suppress(OutsideRuleError):
        (year, rating), *later = ((y, rated.rating) for y, rated in case.cii_path(TODAY).items())
        standing = standing._replace(
            cii_year=year, cii_rating=rating, next_cii=next(iter(later), None)
        )
    if reported := _reported_rating(case.ledger, years):
        return standing._replace(cii_year=reported[0], cii_rating=reported[1], cii_is_reported=True)
    return standing


def _reported_rating(ledger: Ledger, years: Sequence[YearTotals]) -> tuple[int, str] | None:
    """Of the latest year with enough reports."""
    for totals in reversed(years):
        if totals.days_reported >= _FEWEST_DAYS_FOR_A_RATING:
            rating = year_figures(ledger, totals).get("cii_rating")
            return (totals.year, rating) if rating else None
    return None


def _placeholders(case: Case, worth: Worth) -> tuple[str, ...]:
    options = [TODAY, case.free, *(step.after for step in (worth.action, worth.lead) if step)]
    keys = case.ledger.placeholders(
        [fuel for option in options for fuel in case.fuels_of(option)],
        takes_shore_power=any("shore" in option for option in options),
    )
    return tuple(key for key in keys if is_company_key(key))


def _basis(ship: Ship) -> str:
    if has_profile(ship):
        return "her reports"
    year = "a made-up year at her usual speed" if ship.service else "a made-up year"
    return f"an estimated hull, {year}" if is_bare_estimate(ship) else year


def _doubts(case: Case, step: Step) -> tuple[str, ...]:
    """What the action rests on and nobody has confirmed."""
    ship, entered, measure = case.ship, case.prices.entered, step.measure
    estimated, excess = ship.sources.estimated, excess_of(ship)
    doubts = {
        "no hire is saved for her": measure == "slower" and not case.knows_hire,
        "lately she has slowed already": measure == "slower"
        and bool(ship.service and ship.service.lately_kn < 0),
        "check her engine: she burns more at equal rpm": bool(excess and excess.points_to_engine),
        "the terms of a cleaning are placeholders": measure == "cleaning"
        and not entered.issuperset(CLEANING_TERMS),
        "her mode today is assumed": measure == "mode" and "baseline.control" in estimated,
        "her gensets are assumed to take heavy fuel": measure == "genset-fuel"
        and "gensets.heavy_fuel_capable" in estimated,
        "she sails without the spare genset": measure == "mode"
        and ship.baseline.generation == "pti-spare",
        "a running hour's cost is a placeholder": case.unsure_hours_usd(step.after, step.before)
        > 0,
        "much of it is a FuelEU penalty, and a pool is cheaper": case.pooled_break_even_usd(
            step.after
        )
        >= 0,
        "it hangs on her FuelEU deficit just ending": case.is_near_fueleu_zero(step.after),
        "the gain of her last cleaning is assumed": bool(hull_doubts(ship)),
        "it comes on top of her free steps": step.is_retrofit and case.free != BEST_MODE,
        "outside the model's data: try it first": measure != "cleaning"
        and case.is_much_extrapolated(step.after),
        "her engine may run short of air": measure in ("mode", "genset-fuel")
        and case.options.usage(step.after).hours_short_of_air > 0,
        "her engine's limit is assumed": measure in ("mode", "genset-fuel")
        and case.options.usage(step.after).hours_on_assumed_envelope > 0,
    }
    return tuple(words for words, holds in doubts.items() if holds)
