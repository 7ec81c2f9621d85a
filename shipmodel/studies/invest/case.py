"""What is free, what each retrofit adds to that, and whether the figures bear a recommendation."""

import math
from functools import cached_property
from itertools import combinations, pairwise, takewhile
from typing import Any

import numpy as np

from shipmodel.adviser import Adviser
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import FUEL_KEY, QUOTE_KEY, Prices, hour_keys
from shipmodel.rules import cii
from shipmodel.rules.common import OutsideRuleError
from shipmodel.studies.cautions import may_need_heat
from shipmodel.studies.invest import draws
from shipmodel.studies.invest.appraisal import Appraisal, Books, appraise, books_of
from shipmodel.studies.invest.draws import Draws
from shipmodel.studies.invest.options import BEST_MODE, TODAY, Option, OptionSolver
from shipmodel.studies.invest.terms import Terms

MOST_CHANCE_OF_LOSS = 1 / 3
_COMBINATIONS_SHOWN = 2
_MUCH_EXTRAPOLATED = 0.25
_ENERGY_SOURCES, _NEARLY_PAYS = ("gas", "scrubber", "shore"), 0.5
_MUCH_LOWER = 0.8
_MUCH_OF_A_SAVING = 0.25
_NEAR_ZERO = 0.15  # of her FuelEU deficit
_NOTICED = 5e-4  # of today's cost: a smaller change is none


class Case:
    def __init__(self, options: OptionSolver, terms: Terms, keeps_timetable: bool = False) -> None:
        self.keeps_timetable = keeps_timetable
        self.options, self.terms, self.ship = options, terms, options.year.ship
        self.ledger = options.adviser.ledger
        self.prices = self.ledger.prices
        self.retrofits = options.of(*dict(self.prices.quotes_usd))
        self._appraisals: dict[tuple[Option, Option | None, bool], Appraisal] = {}
        self._deciding: dict[Option, list[str]] = {}
        self._books: dict[tuple[Option, bool], Books] = {}

    def books(self, option: Option, sampled: bool = False) -> Books:
        """As entered, or over the samples, which are the same for every option."""
        if (option, sampled) not in self._books:
            samples = draws.sampled(self.terms.spreads) if sampled else draws.as_entered()
            books = books_of(self.options, option, self.prices, self.terms.years, samples)
            self._books[option, sampled] = books
        return self._books[option, sampled]

    def equipment(self, option: Option) -> Option:
        return tuple(name for name in option if name in self.retrofits)

    def reference(self, option: Option) -> Option:
        """Equipment is held against what is free, and what is free against today's practice."""
        free = tuple(name for name in option if name not in self.retrofits)
        return free if self.equipment(option) else TODAY

    def label(self, option: Option) -> str:
        if equipment := self.equipment(option):
            return self.options.label(equipment)
        label = self.options.label(option)
        return label if option in (TODAY, BEST_MODE) else f"Best mode + {label}"

    def appraisal(
        self, option: Option, against: Option | None = None, sampled: bool = False
    ) -> Appraisal:
        if known := self._appraisals.get((option, against, sampled)):
            return known
        trio = (option, self.reference(option) if against is None else against, TODAY)
        own, reference, today = (self.books(each, sampled) for each in trio)
        found = appraise(own, reference, today, self.prices.earnings_usd_day, self.terms)
        if not sampled:  # samples are too large to keep
            self._appraisals[option, against, sampled] = found
        return found

    def npv_usd(self, option: Option) -> float:
        return self.appraisal(option).npv_usd.item()

    def _appraisal_at(self, option: Option, prices: Prices, samples: Draws) -> Appraisal:
        """At other prices, with the modes that were chosen at the entered ones."""
        own, reference, today = (
            books_of(self.options, each, prices, self.terms.years, samples)
            for each in (option, self.reference(option), TODAY)
        )
        return appraise(own, reference, today, prices.earnings_usd_day, self.terms)

    def _npv_at(self, option: Option, prices: Prices, samples: Draws) -> np.ndarray:
        return self._appraisal_at(option, prices, samples).npv_usd

    @cached_property
    def free(self) -> Option:
        """All that pays without an investment, from the first year on."""
        option = BEST_MODE
        for name in self.options.measures:
            if name not in self.retrofits and not (name == "slower" and self.keeps_timetable):
                step = self.appraisal(more := self.options.of(*option, name), against=option)
                if min(step.npv_usd.item(), step.savings_usd[0].item()) > 1:
                    option = more
        return option

    @property
    def knows_hire(self) -> bool:
        return "earnings_usd_day" in self.prices.entered

    def with_free(self, *names: str) -> Option:
        return self.options.of(*self.free, *names)

    def steps(self, option: Option) -> list[tuple[Option, Option]]:
        """The way from today's practice to the option, as pairs of before and after."""
        free = [name for name in option if name not in self.retrofits]
        stops = [TODAY, *(tuple(free[:count]) for count in range(len(free) + 1)), option]
        return list(pairwise(dict.fromkeys(stops)))

    @cached_property
    def slowing_pays_below_usd_day(self) -> float:
        """The hire at which the slower speed breaks even; NaN where she cannot slow down."""
        others = tuple(name for name in self.free if name != "slower")
        slower = self.appraisal(self.options.of(*others, "slower"), against=others)
        if not slower.work_lost.item() > 1e-6:
            return math.nan
        yearly_usd = min(slower.npv_usd.item() / slower.annuity, slower.savings_usd[0].item())
        return self.prices.earnings_usd_day + yearly_usd / (365 * slower.work_lost.item())

    def _saves(self, option: Option) -> bool:
        """Whether the equipment would be worth having, were it a gift."""
        noticed_usd = _NOTICED * np.asarray(self.books(TODAY).years[0].total_usd).item()
        return self.appraisal(option).break_even_usd.item() > noticed_usd

    @cached_property
    def singles(self) -> list[Option]:
        """Each retrofit that would save something by itself; the best first."""
        each = (self.with_free(name) for name in self.retrofits)
        return sorted(filter(self._saves, each), key=self._promise, reverse=True)

    @cached_property
    def _sets(self) -> list[Option]:
        """Those that beat all their parts, the best first. Finding them takes most of a case's time."""
        partners = [name for name in self.retrofits if self._could_join_a_set(name)]
        sets = [self.with_free(*pair) for pair in combinations(partners, 2)]
        winners: list[Option] = []
        while sets := sorted(filter(self._beats_its_parts, sets), key=self.npv_usd, reverse=True):
            winners += sets
            sets = [self.with_free(*sets[0], name) for name in partners if name not in sets[0]]
        return sorted(winners, key=self.npv_usd, reverse=True)

    @cached_property
    def contenders(self) -> list[Option]:
        """What the tables show: the singles, the best sets, and the recommended one."""
        recommended = [self.recommended] if self.recommended else []
        options = dict.fromkeys([*self.singles, *self._sets[:_COMBINATIONS_SHOWN], *recommended])
        return sorted(options, key=self._promise, reverse=True)

    @property
    def not_worth_considering(self) -> list[str]:
        return [name for name in self.retrofits if not self._saves(self.with_free(name))]

    def _could_join_a_set(self, name: str) -> bool:
        """What changes her source of energy gains little from other equipment, so it must nearly pay alone."""
        alone = self.appraisal(self.with_free(name))
        return name not in _ENERGY_SOURCES or (
            alone.break_even_usd.item() >= _NEARLY_PAYS * alone.investment_usd.item()
        )

    def _beats_its_parts(self, option: Option) -> bool:
        parts = self._without_each_part(option).values()
        return all(self.npv_usd(option) > self.npv_usd(part) + 1 for part in parts)

    def _promise(self, option: Option) -> tuple[float, float]:
        """Those that pay rank by present value, and the others by how near they come."""
        appraisal = self.appraisal(option)
        nearness = appraisal.break_even_usd.item() / max(appraisal.investment_usd.item(), 1)
        return max(appraisal.npv_usd.item(), 0), nearness

    def shown(self, focus: Option) -> list[Option]:
        return list(dict.fromkeys([TODAY, self.free, *self.contenders, focus]))

    def deciding_placeholders(self, option: Option) -> list[str]:
        """The keys of those that could turn the verdict on this equipment.

        A quote, a fuel's price and the terms of shore power always could. Another does if nothing, or twice as much, would.
        """
        if option not in self._deciding:
            self._deciding[option] = self._find_deciding(option)
        return self._deciding[option]

    def _find_deciding(self, option: Option) -> list[str]:
        fuels = [*self.fuels_of(self.reference(option)), *self.fuels_of(option)]
        keys = [QUOTE_KEY + name for name in self.equipment(option)] + self.ledger.placeholders(
            fuels, takes_shore_power="shore" in option
        )
        keys += (
            ["earnings_usd_day", "shore_berths_pct"] if "shore" in option else ["earnings_usd_day"]
        )
        return [
            key
            for key in keys
            if key not in self.prices.entered
            and (
                key.startswith((QUOTE_KEY, FUEL_KEY, "shore_")) or self._turns_verdict(option, key)
            )
        ]

    def _turns_verdict(self, option: Option, key: str) -> bool:
        if key == "earnings_usd_day":  # it acts through the speed at which she sails
            other_pace = self.options.of(*{"slower"} ^ {*option})
            may_change = self.slowing_pays_below_usd_day > 0 and (
                "slower" in option
                or self.slowing_pays_below_usd_day > self.prices.earnings_usd_day / 2
            )
            return may_change and (self.npv_usd(option) > 0) != (self.npv_usd(other_pace) > 0)
        ends: list[dict[str, Any]] = [{key: 0.0}, {key: 2 * self.prices.value(key)}]
        if key == "within_eu_pct":
            ends = [{key: pct, "to_from_eu_pct": 0.0} for pct in (0.0, 100.0)]
        tried = [self.prices._replace(**end) for end in ends]
        if key in hour_keys(self.ship) and self.is_quoted(
            option
        ):  # it acts through the machines that run
            npv_usd = [self._advised_at(prices).npv_usd(option) for prices in tried]
        else:
            npv_usd = [self._npv_at(option, prices, draws.as_entered()).item() for prices in tried]
        return len({usd > 0 for usd in (*npv_usd, self.npv_usd(option))}) > 1

    def _advised_at(self, prices: Prices) -> "Case":
        adviser = Adviser(Ledger(self.ship, prices), self.options.adviser.policy)
        return Case(OptionSolver(self.options.year, adviser), self.terms, self.keeps_timetable)

    def chance_of_loss(self, option: Option, against: Option | None = None) -> float:
        return float((self.appraisal(option, against, sampled=True).npv_usd < -1).mean())

    def _without_each_part(self, option: Option) -> dict[str, Option]:
        return {left: self.options.of(*{*option} - {left}) for left in self.equipment(option)}

    def risky_parts(self, option: Option) -> list[str]:
        """The equipment that is too likely to lose money on top of the rest of the option."""
        return [
            name
            for name, rest in self._without_each_part(option).items()
            if self.chance_of_loss(option, against=rest) > MOST_CHANCE_OF_LOSS
        ]

    def parts_on_penalty(self, option: Option) -> list[str]:
        """The equipment that adds to the rest of the option only because the FuelEU penalty is dearer than a pool."""
        if self.prices.penalty not in ("rising", "flat"):
            return []

        def pooled_usd(each: Option) -> float:
            return self.pooled_npv_usd(each) if self.equipment(each) else 0.0

        return [
            name
            for name, rest in self._without_each_part(option).items()
            if pooled_usd(option) - pooled_usd(rest) <= 0 < self.appraisal(option, rest).npv_usd
        ]

    def rests_on_penalty(self, option: Option) -> bool:
        """Whether it, or a part of it, pays only because the FuelEU penalty is dearer than a pool."""
        return bool(self.parts_on_penalty(option))

    def pooled_npv_usd(self, option: Option) -> float:
        return self._npv_at(option, self.prices._replace(penalty="pool"), draws.as_entered()).item()

    def pooled_break_even_usd(self, option: Option) -> float:
        """The break-even price with FuelEU settled in a pool, where that is much lower; else NaN."""
        if self.prices.penalty not in ("rising", "flat") or not self.equipment(option):
            return math.nan
        pooled = self._appraisal_at(
            option, self.prices._replace(penalty="pool"), draws.as_entered()
        )
        pooled_usd = max(pooled.break_even_usd.item(), 0)
        is_much_lower = pooled_usd < _MUCH_LOWER * self.appraisal(option).break_even_usd.item()
        return pooled_usd if is_much_lower else math.nan

    def worse_ratings(self, option: Option) -> dict[int, tuple[str, str]]:
        """The years in which the equipment costs her a CII letter, with the letters without and with it."""
        try:
            own, without = self.cii_path(option), self.cii_path(self.reference(option))
        except OutsideRuleError:
            return {}
        letters = {year: (without[year].rating, own[year].rating) for year in own}
        return {year: (old, new) for year, (old, new) in letters.items() if new > old}

    def corrective_plan_year(self, option: Option) -> int | None:
        """The first with a CII of E, or the third running with a D."""
        try:
            path = self.cii_path(option)
        except OutsideRuleError:
            return None
        letters = ""
        for year, rated in path.items():
            if (letters := letters + rated.rating).endswith(("E", "DDD")):
                return year
        return None

    def lacks_heat_load(self, option: Option) -> bool:
        """Whether waste heat recovery gets the heat that her steam may need."""
        legs = self.options.year.legs
        at_sea_kw = legs.heat_load_kw[(legs.speed_kn > 0) & (legs.state == "sea")]
        return "whr" in option and may_need_heat(self.ship) and not at_sea_kw.any()

    def is_near_fueleu_zero(self, option: Option) -> bool:
        """Whether the equipment all but ends her deficit in the first year, or only just does."""
        own_t, without_t = (
            np.asarray(self.books(each).years[0].fueleu_balance_t).item()
            for each in (option, self.reference(option))
        )
        is_near = abs(own_t) < -_NEAR_ZERO * without_t
        return is_near and bool(self.equipment(option)) and self.prices.penalty == "rising"

    def lives_on_hours(self, option: Option) -> bool:
        """Whether running hours make over half of what the equipment saves in the first year."""
        own = self.appraisal(option)
        first_usd = {name: usd[0].item() for name, usd in own.sources_usd.items()}
        gross_usd = sum(first_usd.values()) - first_usd["upkeep"]
        hours_usd = first_usd["genset_hours"] + first_usd["engine_hours"]
        return bool(self.equipment(option)) and 2 * hours_usd > gross_usd > 0

    def unsure_hours_usd(self, option: Option, against: Option) -> float:
        """What running hours save in the first year at placeholders, if that is much of the saving; else 0."""
        own = self.appraisal(option, against)
        sources = {"genset_usd_h": "genset_hours", "engine_usd_h": "engine_hours"}
        hours_usd = sum(
            own.sources_usd[source][0].item()
            for key, source in sources.items()
            if key not in self.prices.entered
        )
        is_much = hours_usd > _MUCH_OF_A_SAVING * own.savings_usd[0].item() > 0
        return hours_usd if is_much else 0.0

    def fuels_of(self, option: Option) -> list[str]:
        return [name for name, tonnes in self.books(option).usage.by_fuel.items() if np.any(tonnes)]

    @cached_property
    def recommended(self) -> Option | None:
        """The equipment with the highest present value among those that are likely to pay, whatever the placeholders."""
        return next(filter(self.is_advisable, self.quoted_contenders), None)

    @property
    def passed_over(self) -> list[Option]:
        """Those with a higher present value than the recommended one, but too much risk."""
        better = takewhile(lambda option: option != self.recommended, self.contenders)
        return [
            option for option in better if self.npv_usd(option) > 0 and not self.is_open(option)
        ]

    @property
    def quoted_contenders(self) -> list[Option]:
        has_quoted_set = sum(self.is_quoted((name,)) for name in self.retrofits) > 1
        options = [*self.singles, *(self._sets if has_quoted_set else ())]
        return sorted(filter(self.is_quoted, options), key=self._promise, reverse=True)

    @property
    def has_open_contender(self) -> bool:
        return any(map(self.is_open, self.singles)) or any(map(self.is_open, self.contenders))

    def is_quoted(self, option: Option) -> bool:
        return all(QUOTE_KEY + name in self.prices.entered for name in self.equipment(option))

    def is_open(self, option: Option) -> bool:
        """Whether a placeholder decides it."""
        if not self.is_quoted(option) or self.lacks_heat_load(option):
            return True
        return bool(self.deciding_placeholders(option))

    def is_advisable(self, option: Option) -> bool:
        return (
            self.npv_usd(option) > 0
            and not self.is_open(option)
            and self.chance_of_loss(option) <= MOST_CHANCE_OF_LOSS
            and not self.risky_parts(option)
        )

    def is_much_extrapolated(self, option: Option) -> bool:
        usage = self.options.usage(option)
        return max(usage.extrapolated_share, usage.extrapolated_saving_share) > _MUCH_EXTRAPOLATED

    @property
    def first_choice(self) -> Option:
        """What the page opens on."""
        quoted = (each for each in self.singles if self.is_quoted(each) and self.npv_usd(each) > 0)
        return self.recommended or next(quoted, None) or next(iter(self.singles), self.free)

    def cii_path(self, option: Option) -> dict[int, cii.Rated]:
        """From the first year on. Raises OutsideRuleError."""
        books, first = self.books(option), self.prices.year
        bunkers = self.ledger.bunkers(books.usage.mapped(lambda amount: np.asarray(amount).item()))
        years = [year for year in cii.YEARS if year >= first] or [first]
        distance_nm = books.distance_nm.item()
        return {year: cii.rated(self.ledger.vessel, year, bunkers, distance_nm) for year in years}

    @cached_property
    def outside(self) -> list[str]:
        """Why a rule gives no figure."""
        reasons = self.ledger.outside_rules()
        try:
            self.cii_path(TODAY)
        except OutsideRuleError as reason:
            reasons.insert(0, str(reason))
        return reasons

    def figures(self, option: Option) -> dict[str, Any]:
        """Costs are those of the first year. Savings are against the option's reference."""
        own, books = self.appraisal(option), self.books(option)
        first, has_equipment = books.years[0], bool(self.equipment(option))
        arrays = {
            "fuel_t_year": first.fuel_t,
            "co2e_t_year": first.co2e_t,
            "fuel_cost_usd": first.fuel_usd,
            "ets_cost_usd": first.ets_usd + first.uk_ets_usd,
            "fueleu_balance_t": first.fueleu_balance_t,
            "fueleu_cost_usd": first.fueleu_usd,
            "genset_cost_usd": first.genset_usd,
            "engine_cost_usd": first.engine_usd,
            "shore_cost_usd": first.shore_usd,
            "total_cost_usd": first.total_usd,
            "work_lost_pct": 100 * self.appraisal(option, against=TODAY).work_lost,
            "saving_usd": own.savings_usd[0],
            "gross_saving_usd": own.savings_usd[0] - own.sources_usd["upkeep"][0],
            "investment_usd": own.investment_usd,
            "break_even_usd": np.maximum(own.break_even_usd, 0) if has_equipment else math.nan,
            "payback_years": own.payback_years,
            "npv_usd": own.npv_usd,
            "worth_usd_year": own.npv_usd / own.annuity,
            "co2e_avoided_t": own.co2e_avoided_t,
            "abatement_usd_t": own.abatement_usd_t,
        }
        figures = {name: np.asarray(values).item() for name, values in arrays.items()}
        return figures | {
            "key": option,
            "option": self.label(option),
            "quoted": self.is_quoted(option),
        }

    def tornado(self, option: Option) -> list[tuple[str, float, float]]:
        """The present value with each input at its P10 and at its P90, the widest swing first."""
        npv = self._npv_at(option, self.prices, draws.one_at_a_time(self.terms.spreads))
        swings = zip(draws.LABELS.values(), *npv.reshape(2, -1).tolist(), strict=True)
        return sorted(
            (swing for swing in swings if abs(swing[2] - swing[1]) > 1),
            key=lambda swing: -abs(swing[2] - swing[1]),
        )
