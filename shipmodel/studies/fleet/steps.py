"""Steps of a ship's business case, kept so that new prices need no new solution of her plant."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shipmodel.ledger.accounts import Account, Ledger
from shipmodel.ledger.prices import Prices
from shipmodel.ledger.usage import Usage, combined, iso_fuel_mass
from shipmodel.physics.constants import Array, Floats
from shipmodel.rules.wind_reward import wind_reward
from shipmodel.ships.measures import SPEED
from shipmodel.ships.ship import Ship
from shipmodel.studies.invest.appraisal import (
    Appraisal,
    Books,
    appraise,
    over_life,
    quote_usd,
    running_usd_year,
)
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.options import TODAY, Option
from shipmodel.studies.invest.terms import Terms

_MORE_GENSET_HOURS = 1.05


class Step(NamedTuple):
    label: str
    before: Option
    after: Option
    is_retrofit: bool

    @property
    def measures(self) -> Option:
        """Those that it adds; none for the best mode."""
        return tuple(name for name in self.after if name not in self.before)


class Steps(NamedTuple):
    """They begin at the same time. Arrays run over `options`, of which the first is today's practice."""

    ship: Ship
    terms: Terms
    delay_months: int
    steps: list[Step]
    options: list[Option]
    usage: Usage
    distance_nm: Array
    wind_reward: Array
    life: list[Array] | None = None  # for a retrofit, whose stages are the steps: their shares

    def appraised(self, prices: Prices) -> tuple[Appraisal, Account]:
        """Each step against the one before it, or a retrofit over its life; and today's first year."""
        after_months = self.terms.first_month - 1 + self.delay_months
        ledger = Ledger(self.ship, prices, wind_reward=self.wind_reward)
        books = Books(
            self.usage,
            ledger.twelve_months_each(self.usage, self.terms.years, after_months),
            iso_fuel_mass(self.usage.burns, self.ship.all_fuels),
            self.distance_nm,
            np.array([quote_usd(option, prices) for option in self.options]),
            np.array([running_usd_year(option, prices) for option in self.options]),
            self.delay_months,
        )
        today = _of(books, [0])

        def of(steps: Sequence[Step]) -> Appraisal:
            after = _of(books, [self.options.index(step.after) for step in steps])
            before = _of(books, [self.options.index(step.before) for step in steps])
            return appraise(after, before, today, prices.earnings_usd_day, self.terms)

        if self.life is None:
            return of(self.steps), today.years[0]
        return over_life([of([step]) for step in self.steps], self.life), today.years[0]


def _of(books: Books, places: Sequence[int]) -> Books:
    index = np.array(places)

    def taken(values: Floats) -> Floats:
        return values[index] if isinstance(values, np.ndarray) and values.ndim else values

    return books._replace(
        years=[Account(*map(taken, year)) for year in books.years],
        iso_fuel_t=taken(books.iso_fuel_t),
        distance_nm=books.distance_nm[index],
        investment_usd=books.investment_usd[index],
        running_usd_year=taken(books.running_usd_year),
    )


def step_label(case: Case, before: Option, after: Option) -> str:
    added = case.options.without(after, *before)
    if added == (SPEED,):
        return f"Sail {case.options.speed_change_in_words}"
    if not added:
        return f"Use {case.options.mode_in_words()}"
    label = case.options.label(added)
    # Cheaper fuel for gensets that stand idle today is no order by itself.
    hours, today = (case.books(each).usage.genset_hours for each in (after, TODAY))
    needs_best_mode = not case.equipment(after) and hours > _MORE_GENSET_HOURS * today
    return (
        f"{label}, once she uses {case.options.mode_in_words(after)}" if needs_best_mode else label
    )


def steps_of(case: Case, pairs: Sequence[tuple[Option, Option]]) -> Steps:
    steps = [Step(step_label(case, *pair), *pair, bool(case.equipment(pair[1]))) for pair in pairs]
    options = list(dict.fromkeys([TODAY, *(option for pair in pairs for option in pair)]))
    usage = combined(
        case.books(option).usage.times(place)
        for option, place in zip(options, np.eye(len(options)), strict=True)
    )
    distance_nm = np.concatenate([case.books(option).distance_nm for option in options])
    rewards = np.array([wind_reward(case.options.refitted(option)) for option in options])
    return Steps(case.ship, case.terms, 0, steps, options, usage, distance_nm, rewards)


def retrofit_of(case: Case, option: Option) -> Steps:
    months = case.months_to_fit(option)
    stages = case.stages(option, case.free, months)
    steps = steps_of(case, [(stage.against, stage.option) for stage in stages])
    return steps._replace(delay_months=months, life=[stage.shares for stage in stages])
