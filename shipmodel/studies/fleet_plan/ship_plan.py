"""One ship's part of the plan. Every figure and verdict is that of her business case."""

import contextlib
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shipmodel.advice.caveats import Note
from shipmodel.advice.doubt.savings import Likely
from shipmodel.ledger.usage import combined
from shipmodel.physics.constants import Array
from shipmodel.policy import NOTHING_USD
from shipmodel.rules import cii
from shipmodel.rules.common import OutsideRuleError
from shipmodel.rules.wind_reward import wind_reward
from shipmodel.studies.fleet.steps import step_label
from shipmodel.studies.fleet_plan.hold_a_c import Levers, levers_of
from shipmodel.studies.fleet_plan.position import position_of
from shipmodel.studies.fleet_plan.routes import Position
from shipmodel.studies.invest import draws, search
from shipmodel.studies.invest.appraisal import Books, appraise, books_of
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.case_caveats import Focus
from shipmodel.studies.invest.options import TODAY, Option
from shipmodel.studies.invest.recommend import Status, notes_of, verdict
from shipmodel.studies.invest.timing import Month

ACCOUNT_FIGURES = (
    "fuel_t",
    "fuel_usd",
    "allowances_usd",
    "fueleu_balance_t",
    "fueleu_usd",
    "total_usd",
)
_OUTSIDE_THE_ACCOUNT = ("freight", "services", "upkeep")


class Retrofit(NamedTuple):
    """One measure, or a set that is fitted in one stay."""

    names: Option
    label: str
    fitted: Month
    is_at_docking: bool
    years: float  # in which it earns
    investment_usd: float
    npv_usd: Likely
    break_even_usd: Likely
    payback_years: float
    status: Status
    reasons: tuple[Note, ...]
    is_guessed: bool  # its gain is a placeholder


class Course(NamedTuple):
    """One way to run her through the plan's year."""

    figures: dict[str, Likely]  # by the names of the budget's columns
    position: Position | None
    ratings: dict[int, cii.Rated]
    retrofit: Retrofit | None = None


class ShipPlan(NamedTuple):
    ship_id: str
    name: str
    imo: str
    today: Course
    free: Course
    refitted: tuple[Course, ...]  # each of them is recommended
    apart: tuple[Retrofit, ...]  # worth considering, but without a quote or not recommended
    free_steps: tuple[str, ...]
    levers: Levers | None  # where her CII may need them
    pool_usd_t: float
    takes_cheapest_route: bool  # or else the user has chosen how her FuelEU is priced
    prices: dict[str, float]  # that her figures rest on, by key
    placeholders: tuple[str, ...]  # among those
    notes: tuple[Note, ...]


def ship_plan(ship_id: str, case: Case) -> ShipPlan:
    """For the calendar year in which the case starts."""
    year = _PlanYear(case)
    today, free = year.course(TODAY), year.course(case.free)
    quoted = [name for name in case.options.retrofits if case.is_quoted((name,))]
    singles = [case.with_free(name) for name in quoted]
    sets = search.sets(case, quoted, most_grown=None)  # little capital may call for a lesser set
    tried = {each: _retrofit(case, each) for each in [*singles, *sets]}
    refitted = [
        year.course(option)._replace(retrofit=retrofit)
        for option, retrofit in tried.items()
        if retrofit.status == Status.RECOMMENDED
    ]
    apart = [
        *(tried[each] for each in singles if tried[each].status != Status.RECOMMENDED),
        *(_retrofit(case, each) for each in search.singles(case) if _is_worth_a_quote(case, each)),
    ]
    is_poor = any(r.rating > "C" for each in (free, *refitted) for r in each.ratings.values())
    keys = _price_keys(case, today)
    return ShipPlan(
        ship_id,
        case.ship.name,
        case.ship.imo,
        today,
        free,
        tuple(refitted),
        tuple(apart),
        tuple(
            step_label(case, before, after).partition(" (")[0].partition(", once")[0]
            for before, after in case.steps(case.free)
            if case.appraisal(after, before).savings_usd[0] >= NOTHING_USD
        ),
        levers_of(case) if is_poor else None,
        case.prices.pool_eur_t * case.prices.usd_per_eur,
        case.prices.penalty == "cheapest",
        {key: float(case.prices.value(key)) for key in keys},
        tuple(key for key in keys if key not in case.prices.entered),
        tuple(notes_of(case, case.free)),
    )


def _is_worth_a_quote(case: Case, option: Option) -> bool:
    return not case.is_quoted(option) and search.comes_near_its_price(case, option)


def _price_keys(case: Case, today: Course) -> list[str]:
    keys = [*Focus(case, case.free).price_keys]
    if today.position:
        keys += ["to_from_eu_pct", "usd_per_eur", *case.ledger.balance_usd_t, "certified_g_mj"]
    return list(dict.fromkeys(keys))


def _retrofit(case: Case, option: Option) -> Retrofit:
    own, sampled = case.appraisal(option), case.appraisal(option, sampled=True)
    _, status, reasons = verdict(case, option)
    return Retrofit(
        case.equipment(option),
        case.label(option),
        case.start(option),
        bool(case.dockings(option)),
        own.years_served,
        own.investment_usd.item(),
        Likely.around(own.npv_usd.item(), sampled.npv_usd),
        Likely.around(max(own.break_even_usd.item(), 0), np.maximum(sampled.break_even_usd, 0)),
        own.payback_years.item(),
        status,
        reasons,
        case.is_guessed(option),
    )


class _PlanYear:
    """Free steps count from the start of the case, and equipment from the month in which it is fitted."""

    def __init__(self, case: Case) -> None:
        self._case, self._terms = case, case.terms._replace(years=1, first_month=1)
        self._books: dict[Option, tuple[Books, Books]] = {}

    def course(self, option: Option) -> Course:
        case, shares = self._case, self._shares(option)
        plain, sampled = (self._figures(shares, which) for which in (0, 1))
        usage = combined(self._of(each)[0].usage.times(share) for each, share in shares.items())
        usage = usage.plain()
        reward = sum(
            wind_reward(case.options.refitted(each)) * share for each, share in shares.items()
        )
        ratings: dict[int, cii.Rated] = {}
        with contextlib.suppress(OutsideRuleError):
            ratings = case.cii_path(option, [y for y in cii.YEARS if y >= case.prices.year])
        return Course(
            {name: Likely.around(plain[name].item(), sampled[name]) for name in plain},
            position_of(replace(case.ledger, wind_reward=reward), usage),
            ratings,
        )

    def _shares(self, option: Option) -> dict[Option, float]:
        """Of the year, for today's practice, the free steps, and the option."""
        case, shares = self._case, dict[Option, float]()
        fitted_year, fitted_month = case.start(option)
        months = [
            0,
            case.terms.first_month - 1,
            fitted_month - 1 if fitted_year == case.prices.year else 12,
            12,
        ]
        for each, count in zip(
            (TODAY, case.free_part(option), option), np.diff(months), strict=True
        ):
            shares[each] = shares.get(each, 0) + count / 12
        return {each: share for each, share in shares.items() if share}

    def _of(self, option: Option) -> tuple[Books, Books]:
        """As entered, and over the samples."""
        if option not in self._books:
            case = self._case
            plain, sampled = (
                books_of(case.options, option, case.prices, self._terms, each)
                for each in (draws.as_entered(), draws.sampled(self._terms.spreads))
            )
            self._books[option] = plain, sampled
        return self._books[option]

    def _figures(self, shares: dict[Option, float], which: int) -> dict[str, Array]:
        case, today = self._case, self._of(TODAY)[which]
        sums: dict[str, Array] = {}
        for option, share in shares.items():
            books = self._of(option)[which]
            saved = appraise(books, today, today, case.prices.earnings_usd_day, self._terms)
            figures = {name: books.each_year(name)[0] for name in ACCOUNT_FIGURES} | {
                "allowances_t": sum(case.ledger.allowances_t(books.usage)) + 0 * books.distance_nm,
                "saving_usd": saved.savings_usd[0],
                "offset_usd": -np.sum(
                    [saved.sources_usd[name][0] for name in _OUTSIDE_THE_ACCOUNT], 0
                ),
            }
            sums = {name: sums.get(name, 0) + share * values for name, values in figures.items()}
        return sums
