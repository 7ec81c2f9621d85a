"""One ship's line on the Fleet page. Its money and its verdict are those of her business case."""

import contextlib
import datetime
import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from shipmodel.advice.caveats import Note, Severity
from shipmodel.advice.doubt.savings import Likely
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import Prices, is_company_key
from shipmodel.policy import DAYS_FOR_A_RATING, NOTHING_USD
from shipmodel.rules.cii import Rated
from shipmodel.rules.common import OutsideRuleError
from shipmodel.ships.measured import Excess
from shipmodel.studies.fleet.steps import Step, Steps, retrofit_of, steps_of
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.case_caveats import Focus
from shipmodel.studies.invest.options import TODAY
from shipmodel.studies.invest.recommend import Status, notes_of, recommend
from shipmodel.studies.invest.tables import percentiles
from shipmodel.studies.logs.fuel_step import FuelStep
from shipmodel.studies.performance.years import YearTotals, reported_cii
from shipmodel.studies.questions import Ask, inquiry_of, sister_key

NO_ACTION = "Nothing pays"


class Worth(NamedTuple):
    """What the prices decide."""

    action: Step | None = None
    saving_usd_year: float = 0.0
    free_usd_year: float = 0.0  # all the steps that need no investment
    retrofit: Step | None = None  # one with a quote, or else one that would pay at a placeholder
    retrofit_break_even_usd: float = math.nan
    fueleu_balance_t: float = math.nan
    fueleu_usd: float = 0.0


class Choices(NamedTuple):
    """What her business case chose. New prices can be tried on it at once."""

    free: Steps
    retrofit: Steps | None
    status: Status

    @classmethod
    def of(cls, case: Case) -> "Choices":
        option, status, _ = recommend(case)
        retrofit = retrofit_of(case, option) if case.equipment(option) else None
        return cls(steps_of(case, case.steps(case.free)), retrofit, status)

    def worth(self, prices: Prices) -> Worth:
        """A retrofit is an action only if it is recommended, and then counts by its present value."""
        own, today = self.free.appraised(prices)
        actions = dict(
            zip(self.free.steps, np.nan_to_num(own.savings_usd[0]).tolist(), strict=True)
        )
        worth = Worth(
            free_usd_year=sum(actions.values()),
            fueleu_balance_t=np.asarray(today.fueleu_balance_t).item(),
            fueleu_usd=np.asarray(today.fueleu_usd).item(),
        )
        if self.retrofit:
            step, (own, _) = self.retrofit.steps[0], self.retrofit.appraised(prices)
            if self.status == Status.RECOMMENDED:
                actions[step] = own.worth_usd_year.item()
            if self.status != Status.NEEDS_QUOTE or own.npv_usd > 0:
                break_even_usd = max(own.break_even_usd.item(), 0)
                worth = worth._replace(retrofit=step, retrofit_break_even_usd=break_even_usd)
        best = max(actions, key=actions.__getitem__)
        is_worth_it = actions[best] >= NOTHING_USD
        return worth._replace(action=best, saving_usd_year=actions[best]) if is_worth_it else worth


class ShipLine(NamedTuple):
    ship_id: str
    name: str
    worth: Worth = Worth()
    status: Status = Status.NO_RETROFIT
    low_usd_year: float = math.nan  # P10
    high_usd_year: float = math.nan  # P90
    notes: tuple[Note, ...] = ()  # on her action
    excess: Excess | None = None
    cii: Rated | None = None
    cii_year: int = 0
    cii_is_reported: bool = False
    next_cii: tuple[int, Rated] | None = None  # the year after this one, sailed as today
    last_report: str = ""
    knows_trade: bool = False
    placeholders: tuple[str, ...] = ()  # among the company's prices behind her figures
    pooled_break_even_usd: float = math.nan  # of the retrofit, where much lower
    sisters: Hashable = None  # the same for sisters
    asks: tuple[Ask, ...] = ()
    problem: str = ""  # why she has no figures
    imo: str = ""
    step: FuelStep | None = None  # in her latest reports
    has_generated_reports: bool = False  # they give her hull, and no money
    saved_usd: Likely | None = None  # this year, by following the advice that was sent
    saved_last_year_usd: float = 0.0
    followed: str = ""  # her line on that advice; empty if none was sent

    @property
    def rests_on_reports(self) -> bool:
        return bool(self.last_report) and not self.has_generated_reports

    @property
    def to_confirm(self) -> list[str]:
        return list(
            dict.fromkeys(note.label for note in self.notes if note.severity != Severity.CREW)
        )


def line_of(
    ship_id: str, case: Case, choices: Choices, years: Sequence[YearTotals], last_report: str
) -> ShipLine:
    ship, worth = case.ship, choices.worth(case.prices)
    furthest = Focus(case, worth.retrofit.after if worth.retrofit else case.free)
    pooled = furthest.in_a_pool
    line = ShipLine(
        ship_id,
        ship.name,
        worth,
        choices.status,
        notes=tuple(notes_of(case, worth.action.after if worth.action else case.free)),
        excess=ship.hull_excess,
        sisters=sister_key(ship),
        asks=tuple(inquiry_of(case).asks),
        last_report=last_report,
        imo=ship.imo,
        knows_trade="within_eu_pct" in case.prices.entered,
        placeholders=tuple(filter(is_company_key, furthest.placeholders)),
        pooled_break_even_usd=max(pooled.break_even_usd.item(), 0) if pooled else math.nan,
    )
    if step := worth.action:
        sampled = case.appraisal(step.after, against=step.before, sampled=True)
        usd_year = sampled.worth_usd_year if step.is_retrofit else sampled.savings_usd[0]
        # A little more or less weather may change the machines that run, and so leave it outside.
        ends = [*percentiles(usd_year), worth.saving_usd_year]
        line = line._replace(low_usd_year=min(ends), high_usd_year=max(ends))
    this_year = datetime.date.today().year
    for year in (this_year, this_year + 1):
        with contextlib.suppress(OutsideRuleError):
            rated = case.cii_path(TODAY, [year])[year]
            is_now = year == this_year
            line = (
                line._replace(cii_year=year, cii=rated)
                if is_now
                else line._replace(next_cii=(year, rated))
            )
    if reported := _reported_rating(case.ledger, years):
        return line._replace(cii_year=reported[0], cii=reported[1], cii_is_reported=True)
    return line


def _reported_rating(ledger: Ledger, years: Sequence[YearTotals]) -> tuple[int, Rated] | None:
    """Of the latest year with enough reports."""
    for totals in reversed(years):
        if totals.days_reported >= DAYS_FOR_A_RATING:
            try:
                return totals.year, reported_cii(ledger, totals)
            except OutsideRuleError:
                return None
    return None
