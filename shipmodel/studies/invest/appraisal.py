"""From an option's usage to its cash, year by year and for many samples at once."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from shipmodel.ledger.accounts import Account, Ledger
from shipmodel.ledger.prices import Prices, heavy_fuel_of
from shipmodel.ledger.usage import Usage, fuel_mass, iso_fuel_mass
from shipmodel.physics.constants import Array, Floats
from shipmodel.rules.wind_reward import wind_reward
from shipmodel.runtime.cache import cached
from shipmodel.ships.measures import MEASURES, retrofits
from shipmodel.ships.ship import Ship
from shipmodel.studies.invest import money
from shipmodel.studies.invest.draws import Draws
from shipmodel.studies.invest.options import MARGIN_CHANGES_PCT, Option, OptionSolver
from shipmodel.studies.invest.terms import Terms

_NOTICED = 1e-3  # of her CO₂-equivalent


class Books(NamedTuple):
    """An option's years. Every figure runs over the samples."""

    usage: Usage
    years: list[Account]
    iso_fuel_t: Floats
    distance_nm: Array
    investment_usd: Array
    running_usd_year: Floats  # what its free measures cost
    delay_months: int  # from the start of the case to that of these years

    def each_year(self, name: str) -> Array:
        """A figure of the account, over years and samples."""
        if self.distance_nm.size == 1 and not np.ndim(self.years[0].fuel_t):
            return np.array([getattr(year, name) for year in self.years])[:, None]
        values = np.empty((len(self.years), *self.distance_nm.shape))
        for place, year in enumerate(self.years):
            values[place] = getattr(year, name)
        return values


class Appraisal(NamedTuple):
    """What an option adds to its reference. Figures run over the samples."""

    terms: Terms
    books: Books
    reference: Books
    sources_usd: dict[str, Array]  # of the saving, each over years and samples; a cost is negative
    savings_usd: Array  # their sum
    work_lost: Array  # of today's transport work
    serves: Floats = 1.0  # the share of each year in which she trades with any of the equipment

    @property
    def investment_usd(self) -> Array:
        return self.books.investment_usd - self.reference.investment_usd

    @property
    def gross_saving_usd(self) -> Array:
        """In the first year, before upkeep."""
        return self.savings_usd[0] - self.sources_usd["upkeep"][0]

    @property
    def _npv_when_fitted_usd(self) -> Array:
        return money.present_value(self.investment_usd, self.savings_usd, self.terms.discount_pct)

    @property
    def npv_usd(self) -> Array:
        """At the start of the case."""
        delay_years = self.books.delay_months / 12
        return self._npv_when_fitted_usd * (1 + self.terms.discount_pct / 100) ** -delay_years

    @property
    def worth_usd_year(self) -> Array:
        """The present value, spread over its years."""
        return self._npv_when_fitted_usd / self.annuity

    @property
    def payback_years(self) -> Array:
        return money.payback_years(self.investment_usd, self.savings_usd)

    @property
    def years_served(self) -> float:
        return float(np.sum(self.serves * np.ones(self.terms.years)))

    @property
    def annuity(self) -> float:
        """The present value of one dollar in each year that it serves."""
        factors = money.discount_factors(self.terms.years, self.terms.discount_pct)
        return max(float((factors * self.serves).sum()), 1e-9)

    @property
    def break_even_usd(self) -> Array:
        """The investment, with its upkeep, at which the present value is nothing."""
        usd_per_usd = 1 + self.annuity * self.terms.upkeep_pct / 100
        return self.investment_usd + self._npv_when_fitted_usd / usd_per_usd

    @property
    def co2e_avoided_t(self) -> Array:
        return np.asarray(self.reference.years[0].co2e_t - self.books.years[0].co2e_t)

    @property
    def abatement_usd_t(self) -> Array:
        """Before allowances and FuelEU, so that it can be held against their price."""
        rules_usd = self.sources_usd["allowances"][0] + self.sources_usd["fueleu"][0]
        yearly_usd = self.investment_usd / self.annuity - (self.savings_usd[0] - rules_usd)
        is_noticed = self.co2e_avoided_t > _NOTICED * self.reference.years[0].co2e_t
        return yearly_usd / np.where(is_noticed, self.co2e_avoided_t, np.nan)


def books_of(
    options: OptionSolver,
    option: Option,
    prices: Prices,
    terms: Terms,
    draws: Draws,
    delay_months: int = 0,
) -> Books:
    ship, used = options.year.ship, options.usage(option)

    def at_margin(values: Floats) -> Array:
        return np.interp(draws.sea_margin, MARGIN_CHANGES_PCT, values)

    level = draws.fuel_level
    if (draws.plausible_ship >= 0).any():
        level = level * np.append(options.fuel_ratios(option), 1)[draws.plausible_ship]
    on_fouling = [name for name in options.of(*option) if MEASURES[name].works_on_fouling]
    if on_fouling and (excess := ship.hull_excess):
        foul = options.usage(options.without(option, *on_fouling), best_modes=False)
        clean = options.usage(option, best_modes=False)
        ratio = at_margin(fuel_mass(foul.burns) / fuel_mass(clean.burns))
        gain = np.maximum(1 + draws.fouling * excess.deviation_pct / excess.power_pct, 0)
        level = level * (ratio + gain * (1 - ratio))
    for name in options.of(*option) if draws.claimed_gain.any() else ():
        if spread_pct := name in options.retrofits and retrofits()[name].gain_spread_pct:
            without = options.usage(options.without(option, name))
            iso_t = [iso_fuel_mass(each.burns, ship.all_fuels) for each in (without, used)]
            ratio = at_margin(iso_t[0] / iso_t[1])
            gain = np.maximum(1 + draws.claimed_gain * spread_pct / 100, 0)
            level = level * (ratio + gain * (1 - ratio))
    usage, fuels = used.mapped(at_margin), ship.all_fuels
    spread = {name: fuel.mass_factor_range / fuel.mass_factor for name, fuel in fuels.items()}
    usage = usage._replace(
        burns=[
            burn._replace(mass=burn.mass * level * (1 + draws.gas_mass * spread[burn.fuel]))
            for burn in usage.burns
        ]
    )
    ledger = _ledger_at(ship, prices, draws, wind_reward(options.refitted(option)))
    after_months = terms.first_month - 1 + delay_months
    return Books(
        usage,
        ledger.twelve_months_each(usage.mapped(_plain_if_one), terms.years, after_months),
        iso_fuel_mass(usage.burns, fuels),
        at_margin(options.pace(option).distance_nm),
        draws.investment * quote_usd(option, prices),
        running_usd_year(option, prices),
        delay_months,
    )


@cached(32)
def _ledger_at(ship: Ship, prices: Prices, draws: Draws, reward: float) -> Ledger:
    """At the prices of each sample. The options share it, and so what it has worked out."""
    fuels, draws = ship.all_fuels, Draws._make(map(_plain_if_one, draws))
    usd_by_fuel = dict(prices.fuel_usd_t)
    heavy_usd_t = usd_by_fuel[heavy_fuel_of(ship)]
    discount_usd_t = draws.sulphur_gap * (heavy_usd_t - usd_by_fuel["HSFO"])
    usd_by_fuel["HSFO"] = np.maximum(heavy_usd_t - discount_usd_t, 0)
    drawn = prices._replace(
        fuel_usd_t=tuple(
            (name, usd_t * (draws.gas_price if fuels[name].gas else draws.oil_price))
            for name, usd_t in usd_by_fuel.items()
        ),
        allowance_eur_t=prices.allowance_eur_t * draws.allowance_price,
        uk_allowance_gbp_t=prices.uk_allowance_gbp_t * draws.allowance_price,
        genset_usd_h=prices.genset_usd_h * draws.hour_cost,
        engine_usd_h=prices.engine_usd_h * draws.hour_cost,
    )
    return Ledger(ship, drawn, wind_reward=reward)


def _plain_if_one(samples: Floats) -> Floats:
    """The ledger is several times quicker on a number than on an array of one."""
    return samples[0] if isinstance(samples, np.ndarray) and samples.size == 1 else samples


def quote_usd(option: Option, prices: Prices) -> float:
    return sum(usd for name, usd in prices.quotes_usd if name in option)


def running_usd_year(option: Option, prices: Prices) -> float:
    return sum(each.yearly_usd(prices.value) for name, each in MEASURES.items() if name in option)


def freight_usd(today: Books, hire_usd_day: float) -> Array:
    """Of each year. It pays for today's fuel and carbon as well as the hire."""
    costs_usd = (today.each_year(name) for name in ("fuel_usd", "shore_usd", "carbon_usd"))
    return np.asarray(365 * hire_usd_day + sum(costs_usd))


def appraise(
    own: Books, reference: Books, today: Books, hire_usd_day: float, terms: Terms
) -> Appraisal:
    def saved(name: str) -> Array:
        return reference.each_year(name) - own.each_year(name)

    work_lost = (reference.distance_nm - own.distance_nm) / today.distance_nm
    less_fuel_usd = reference.each_year("fuel_usd") * (1 - own.iso_fuel_t / reference.iso_fuel_t)
    upkeep_usd = (own.investment_usd - reference.investment_usd) * terms.upkeep_pct / 100
    running_usd = reference.running_usd_year - own.running_usd_year
    sources_usd = {
        "less_fuel": less_fuel_usd,
        "cheaper_fuel": saved("fuel_usd") - less_fuel_usd,
        "allowances": saved("allowances_usd"),
        "fueleu": saved("fueleu_usd"),
        "genset_hours": saved("genset_usd"),
        "engine_hours": saved("engine_usd"),
        "shore_power": saved("shore_usd"),
        "services": np.broadcast_to(running_usd, less_fuel_usd.shape),
        "upkeep": np.broadcast_to(-upkeep_usd, less_fuel_usd.shape),
        "freight": -work_lost * freight_usd(today, hire_usd_day),
    }
    return Appraisal(
        terms, own, reference, sources_usd, reduce(np.add, sources_usd.values()), work_lost
    )


def over_life(stages: Sequence[Appraisal], shares: Sequence[Array]) -> Appraisal:
    """The first stage has all the equipment. Each holds for its share of each year."""
    if len(stages) == 1 and (shares[0] == 1).all():
        return stages[0]
    pairs = list(zip(stages, shares, strict=True))
    sources_usd = {
        name: np.sum([stage.sources_usd[name] * share[:, None] for stage, share in pairs], axis=0)
        for name in stages[0].sources_usd
    }
    savings_usd, serves = reduce(np.add, sources_usd.values()), np.sum(shares, axis=0)
    return stages[0]._replace(sources_usd=sources_usd, savings_usd=savings_usd, serves=serves)
