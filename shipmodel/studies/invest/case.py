"""What is free, and what each option adds to it."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from shipmodel.advice.adviser import Adviser
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import QUOTE_KEY, Prices
from shipmodel.operation.year import Year
from shipmodel.physics.constants import Array
from shipmodel.rules import cii
from shipmodel.ships.measures import SPEED, retrofits
from shipmodel.studies.invest import draws, timing
from shipmodel.studies.invest.appraisal import Appraisal, Books, appraise, books_of, over_life
from shipmodel.studies.invest.best_speeds import best_slower_pct, has_timetable
from shipmodel.studies.invest.draws import Draws
from shipmodel.studies.invest.options import BEST_MODE, TODAY, Option, OptionSolver
from shipmodel.studies.invest.terms import Terms, earliest_start


def build_case(
    year: Year, adviser: Adviser, terms: Terms, slower_pct: float | None = None
) -> "Case":
    """It starts in the year of the prices. Without `slower_pct`, each leg takes the speed that pays best."""
    if slower_pct is not None:
        return Case(OptionSolver(year, adviser, slower_pct), terms)
    options = OptionSolver(year, adviser, best_slower_pct(year, adviser))
    return Case(options, terms, has_timetable(year.ship))


class Stage(NamedTuple):
    """A stretch of an option's years, between the ends of its equipment's lives."""

    option: Option
    against: Option
    shares: Array  # of each year


class Case:
    def __init__(self, options: OptionSolver, terms: Terms, keeps_timetable: bool = False) -> None:
        self.options, self.terms, self.keeps_timetable = options, terms, keeps_timetable
        self.ship, self.ledger = options.year.ship, options.adviser.ledger
        self.prices = self.ledger.prices
        self._appraisals: dict[tuple[Option, Option], Appraisal] = {}
        self._at_prices: dict[Prices, Case] = {}
        self._repriced: dict[tuple[Prices, Option, int], Books] = {}
        self._months: dict[Option, int] = {}
        self._books: dict[tuple[Option, int, bool], Books] = {}

    def at_prices(self, prices: Prices) -> "Case":
        """With the modes chosen anew."""
        if prices not in self._at_prices:
            adviser = Adviser(Ledger(self.ship, prices), self.options.adviser.policy)
            options = OptionSolver(self.options.year, adviser, self.options.slower_pct)
            self._at_prices[prices] = Case(options, self.terms, self.keeps_timetable)
        return self._at_prices[prices]

    def equipment(self, option: Option) -> Option:
        return tuple(name for name in option if name in self.options.retrofits)

    def free_part(self, option: Option) -> Option:
        return self.options.without(option, *self.options.retrofits)

    def reference(self, option: Option) -> Option:
        """Equipment is held against what is free, and what is free against today's practice."""
        return self.free_part(option) if self.equipment(option) else TODAY

    def is_quoted(self, option: Option) -> bool:
        return all(QUOTE_KEY + name in self.prices.entered for name in self.equipment(option))

    def label(self, option: Option) -> str:
        if equipment := self.equipment(option):
            return self.options.label(equipment)
        label = self.options.label(option)
        return label if option in (TODAY, BEST_MODE) else f"Best mode + {label}"

    def is_guessed(self, option: Option) -> bool:
        """Whether its gain is only a placeholder."""
        equipment = (retrofits()[name] for name in self.equipment(option))
        return any(
            each.is_gain_given
            and not self.prices.entered & (each.usual_offer(self.ship).keys() - {each.life_key})
            for each in equipment
        )

    def _months_to_prepare(self, option: Option) -> int:
        """Those that are left at the start of the case, if it is ordered next month."""
        usual = max(retrofits()[name].months_to_fit for name in self.equipment(option))
        return max(usual - max(timing.months_between(earliest_start(), self.start()), 0), 0)

    def dockings(self, option: Option) -> tuple[int, ...]:
        """The months to those at which it could be fitted; none where it waits for no docking."""
        equipment = [retrofits()[name] for name in self.equipment(option)]
        if not (math.isnan(self.prices.months_to_fit) and any(e.needs_dock for e in equipment)):
            return ()
        return timing.dockings(self.ship, self.start(), self._months_to_prepare(option))

    def months_to_fit(self, option: Option) -> int:
        """A set is fitted in one stay. It waits for a later docking if it then pays, and pays more."""
        if not (equipment := self.equipment(option)):
            return 0
        if not math.isnan(self.prices.months_to_fit):
            return round(self.prices.months_to_fit)
        if not (dockings := self.dockings(option)):
            return self._months_to_prepare(option)

        def gain_usd(months: int) -> float:
            found = self._appraised(option, self.reference(option), months, self.books)
            return max(found.npv_usd.item(), 0)

        if equipment not in self._months:
            quoted = self.is_quoted(option)
            self._months[equipment] = max(dockings, key=gain_usd) if quoted else dockings[0]
        return self._months[equipment]

    def start(self, option: Option = TODAY) -> timing.Month:
        """The year and the month from which the option's years are counted."""
        first = (self.prices.year, self.terms.first_month)
        return timing.month_after(first, self.months_to_fit(option))

    @cached_property
    def years_left(self) -> float:
        """In which she trades, from the start of the case."""
        is_assumed = "final_age_years" not in self.prices.entered
        return timing.years_left(self.ship, self.start(), self.prices.final_age_years, is_assumed)

    def life_years(self, name: str) -> float:
        key = retrofits()[name].life_key
        return float(self.prices.value(key)) if key else math.inf

    def stages(self, option: Option, against: Option, delay_months: int) -> list[Stage]:
        """Equipment earns until its own life or hers ends."""
        lives = {name: self.life_years(name) for name in self.equipment(option)}
        last = self.years_left - delay_months / 12 if lives else math.inf
        ends = sorted({min(end, last, self.terms.years) for end in lives.values() or [last]})
        years, found = np.arange(self.terms.years), []
        for begin, end in pairwise([0.0, *ends]):
            gone = [name for name, life_years in lives.items() if life_years <= begin]
            shares = np.maximum(np.minimum(years + 1, end) - np.maximum(years, begin), 0)
            own, other = (self.options.without(each, *gone) for each in (option, against))
            found.append(Stage(own, other, shares))
        return found

    def books(self, option: Option, delay_months: int = 0, sampled: bool = False) -> Books:
        """As entered, or over the samples, which are the same for every option."""
        if (key := (option, delay_months, sampled)) not in self._books:
            samples = draws.sampled(self.terms.spreads) if sampled else draws.as_entered()
            self._books[key] = books_of(
                self.options, option, self.prices, self.terms, samples, delay_months
            )
        return self._books[key]

    def appraisal(
        self, option: Option, against: Option | None = None, sampled: bool = False
    ) -> Appraisal:
        pair = (option, self.reference(option) if against is None else against)
        if not sampled and (known := self._appraisals.get(pair)):
            return known
        books = partial(self.books, sampled=sampled)
        found = self._appraised(*pair, self.months_to_fit(option), books)
        return found if sampled else self._appraisals.setdefault(pair, found)  # samples are large

    def repriced(self, option: Option, prices: Prices, samples: Draws | None = None) -> Appraisal:
        """At other prices, with the modes that were chosen at the entered ones."""

        def books(each: Option, months: int) -> Books:
            if samples:
                return books_of(self.options, each, prices, self.terms, samples, months)
            if (key := (prices, each, months)) not in self._repriced:
                self._repriced[key] = books_of(
                    self.options, each, prices, self.terms, draws.as_entered(), months
                )
            return self._repriced[key]

        return self._appraised(option, self.reference(option), self.months_to_fit(option), books)

    def _appraised(
        self, option: Option, against: Option, months: int, books: Callable[[Option, int], Books]
    ) -> Appraisal:
        stages, today = self.stages(option, against, months), books(TODAY, months)
        hire_usd_day = self.prices.earnings_usd_day
        each = [
            appraise(books(own, months), books(other, months), today, hire_usd_day, self.terms)
            for own, other, _ in stages
        ]
        return over_life(each, [stage.shares for stage in stages])

    def npv_usd(self, option: Option) -> float:
        return self.appraisal(option).npv_usd.item()

    def chance_of_loss(self, option: Option, against: Option | None = None) -> float:
        return float((self.appraisal(option, against, sampled=True).npv_usd < -1).mean())

    @cached_property
    def free(self) -> Option:
        """All that pays without an investment, from the first year on."""
        option = BEST_MODE
        for name in self.free_part(tuple(self.options.measures)):
            if not (name == SPEED and self.keeps_timetable):
                step = self.appraisal(more := self.options.of(*option, name), against=option)
                if min(step.npv_usd.item(), step.savings_usd[0].item()) > 1:
                    option = more
        return option

    def with_free(self, *names: str) -> Option:
        return self.options.of(*self.free, *names)

    def steps(self, option: Option) -> list[tuple[Option, Option]]:
        """The way from today's practice to the option, as pairs of before and after."""
        free = self.free_part(option)
        stops = [TODAY, *(free[:count] for count in range(len(free) + 1)), option]
        return list(pairwise(dict.fromkeys(stops)))

    @cached_property
    def break_even_hire_usd_day(self) -> float:
        """At which the change of speed gains nothing; NaN where she cannot make it."""
        others = self.options.without(self.free, SPEED)
        step = self.appraisal(self.options.of(*others, SPEED), against=others)
        if not abs(step.work_lost.item()) > 1e-6:
            return math.nan
        yearly_usd = min(step.worth_usd_year.item(), step.savings_usd[0].item())
        return self.prices.earnings_usd_day + yearly_usd / (365 * step.work_lost.item())

    def fuels_of(self, *options: Option) -> list[str]:
        tonnes = (each for option in options for each in self.books(option).usage.by_fuel.items())
        return list(dict.fromkeys(name for name, burnt_t in tonnes if np.any(burnt_t)))

    @property
    def cii_years(self) -> list[int]:
        """The whole calendar years that lie ahead."""
        first = self.prices.year + (self.terms.first_month > 1)
        return [year for year in cii.YEARS if year >= first] or [self.prices.year]

    def cii_path(self, option: Option, years: Sequence[int] = ()) -> dict[int, cii.Rated]:
        """Equipment counts from its first whole year. Raises OutsideRuleError."""
        first_year, first_month = self.start(option)

        def rated(year: int) -> cii.Rated:
            age_years = year - first_year - (first_month - 1) / 12
            unfitted = (
                name
                for name in self.equipment(option)
                if not 0 <= age_years < self.life_years(name)
            )
            books = self.books(self.options.without(option, *unfitted))
            bunkers = self.ledger.bunkers(books.usage.plain())
            centre = cii.rated(self.ledger.vessel, year, bunkers, books.distance_nm.item())
            return centre._replace(spread_pct=self.terms.spreads.fuel_level)

        return {year: rated(year) for year in years or self.cii_years}

    def figures(self, option: Option) -> dict[str, Any]:
        """Costs are those of the case's first year. Savings are against the option's reference."""
        own, first = self.appraisal(option), self.books(option).years[0]
        arrays = {
            "fuel_t_year": first.fuel_t,
            "co2e_t_year": first.co2e_t,
            "fuel_cost_usd": first.fuel_usd,
            "ets_cost_usd": first.allowances_usd,
            "fueleu_balance_t": first.fueleu_balance_t,
            "fueleu_cost_usd": first.fueleu_usd,
            "genset_cost_usd": first.genset_usd,
            "engine_cost_usd": first.engine_usd,
            "shore_cost_usd": first.shore_usd,
            "total_cost_usd": first.total_usd,
            "work_lost_pct": 100 * self.appraisal(option, against=TODAY).work_lost,
            "saving_usd": own.savings_usd[0],
            "gross_saving_usd": own.gross_saving_usd,
            "investment_usd": own.investment_usd,
            "break_even_usd": (
                np.maximum(own.break_even_usd, 0) if self.equipment(option) else math.nan
            ),
            "payback_years": own.payback_years,
            "npv_usd": own.npv_usd,
            "worth_usd_year": own.worth_usd_year,
            "co2e_avoided_t": own.co2e_avoided_t,
            "abatement_usd_t": own.abatement_usd_t,
        }
        figures = {name: _plain(values) for name, values in arrays.items()}
        return figures | {
            "key": option,
            "option": self.label(option),
            "quoted": self.is_quoted(option),
        }

    def tornado(self, option: Option) -> list[tuple[str, float, float]]:
        """The present value with each input at its P10 and at its P90, the widest swing first."""
        npv = self.repriced(option, self.prices, draws.one_at_a_time(self.terms.spreads)).npv_usd
        ends = npv.reshape(2, -1)
        by_ship = self.repriced(option, self.prices, draws.each_ship()).npv_usd
        ends[:, Draws._fields.index("plausible_ship")] = np.quantile(by_ship, [0.1, 0.9])
        swings = zip(draws.LABELS.values(), *ends.tolist(), strict=True)
        return sorted(
            (swing for swing in swings if abs(swing[2] - swing[1]) > 1),
            key=lambda swing: -abs(swing[2] - swing[1]),
        )


def _plain(values: Array | float) -> float:
    return np.asarray(values).item()
