"""Every option against today's practice."""

import math
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from shipmodel.errors import InputError
from shipmodel.physics.constants import Array
from shipmodel.rules import cii
from shipmodel.rules.common import OutsideRuleError
from shipmodel.studies.invest import draws, money
from shipmodel.studies.invest.accounts import (
    Accounts,
    accounts_of,
    deficits_before,
    prices_with_carbon,
    vessel_of,
)
from shipmodel.studies.invest.draws import Draws
from shipmodel.studies.invest.options import BEST_MODE, TODAY, Option, Options
from shipmodel.studies.invest.terms import Terms

_COMBINATIONS_SHOWN = 3


class Worth(NamedTuple):
    """Over samples; `savings_usd` over years and samples."""

    accounts: Accounts
    investment_usd: Array
    upkeep_usd: Array
    work_lost: Array
    income_lost_usd: Array
    savings_usd: Array
    npv_usd: Array
    co2e_avoided_t: Array
    abatement_usd_t: Array

    @property
    def payback_years(self) -> Array:
        return money.payback_years(self.investment_usd, self.savings_usd)


class Case:
    def __init__(self, options: Options, terms: Terms) -> None:
        if terms.within_eu_pct + terms.to_from_eu_pct > 100:
            raise InputError(
                "The shares of trade within the EU and to or from it add up to more than 100 %."
            )
        self.options, self.ship = options, options.year.ship
        self._in_todays_modes = {kept: options.burn(kept) for kept in set(map(_kept, options.all))}
        burn = self._in_todays_modes[_kept(TODAY)]
        today = accounts_of(self.ship, burn, burn, terms, draws.as_entered())
        self.terms = terms._replace(deficits_before=deficits_before(self.ship, today, terms))
        prices = {
            kept: prices_with_carbon(self.ship, burn, self.terms)
            for kept, burn in self._in_todays_modes.items()
        }
        self._burns = {
            option: options.burn(option, prices[_kept(option)]) for option in options.all
        }
        self.worth = self.worth_for(options.all, draws.as_entered())
        self._sampled: dict[Option, Worth] = {}

    def worth_for(self, chosen: list[Option], samples: Draws) -> dict[Option, Worth]:
        today = self._accounts(TODAY, samples)
        return {option: self._worth(option, today, samples) for option in chosen}

    def sampled(self, chosen: list[Option]) -> dict[Option, Worth]:
        """All options meet the same samples."""
        if new := [option for option in chosen if option not in self._sampled]:
            self._sampled |= self.worth_for(new, draws.sampled(self.terms.spreads))
        return {option: self._sampled[option] for option in chosen}

    def _accounts(self, option: Option, samples: Draws) -> Accounts:
        same_modes = self._in_todays_modes[_kept(option)]
        return accounts_of(self.ship, self._burns[option], same_modes, self.terms, samples)

    def _worth(self, option: Option, today: Accounts, samples: Draws) -> Worth:
        terms, own = self.terms, self._accounts(option, samples)
        investment = samples.investment * sum(
            usd for name, usd in terms.investments_usd if name in option
        )
        upkeep = investment * terms.upkeep_pct / 100
        work_lost = 1 - own.distance_nm / today.distance_nm
        # The freight that is lost paid for today's fuel as well as the earnings.
        income_lost = work_lost * (365 * terms.earnings_usd_day + today.fuel_cost_usd)
        before_rules = today.fuel_cost_usd - own.fuel_cost_usd - upkeep - income_lost
        savings = before_rules + own.carbon_saved_usd(today)
        avoided_t = today.co2e_t - own.co2e_t
        yearly_usd = (
            investment / money.discount_factors(terms.years, terms.discount_pct).sum()
            - before_rules
        )
        npv = money.present_value(investment, savings, terms.discount_pct)
        abatement = yearly_usd / np.where(avoided_t > 0.5, avoided_t, np.nan)
        return Worth(
            own, investment, upkeep, work_lost, income_lost, savings, npv, avoided_t, abatement
        )

    @cached_property
    def ranked(self) -> list[Option]:
        """By present value. Of equals, the one with fewer measures comes first."""
        return sorted(
            self.worth,
            key=lambda option: -round(self.worth[option].npv_usd.item()),
        )

    def shown(self, focus: Option) -> list[Option]:
        """Each measure alone, the best combinations, and the option in focus."""
        alone = [option for option in self.worth if len(option) < 2]
        combined = [
            option for option in self.ranked if len(option) > 1 and self._all_matter(option)
        ]
        return list(dict.fromkeys([*alone, *combined[:_COMBINATIONS_SHOWN], focus]))

    def _all_matter(self, option: Option) -> bool:
        """Whether leaving out any one measure changes the fuel."""
        fuel_t = self.worth[option].accounts.fuel_t.item()
        return all(
            abs(self.worth[fewer].accounts.fuel_t.item() / fuel_t - 1) > 1e-3
            for fewer in combinations(option, len(option) - 1)
        )

    def cii_path(self, option: Option) -> dict[int, cii.Rated]:
        """From the first year on. Raises OutsideRuleError."""
        accounts, vessel = self.worth[option].accounts, vessel_of(self.ship, self.terms)
        burnt = [b._replace(tonnes=np.asarray(b.tonnes).item()) for b in accounts.burnt]
        years = [year for year in cii.YEARS if year >= self.terms.first_year] or [
            self.terms.first_year
        ]
        return {year: cii.rated(vessel, year, burnt, accounts.distance_nm.item()) for year in years}

    @cached_property
    def outside(self) -> list[str]:
        """Why a rule gives no figure."""
        reasons = [reason for worth in self.worth.values() for reason in worth.accounts.outside]
        try:
            self.cii_path(TODAY)
        except OutsideRuleError as reason:
            reasons.insert(0, str(reason))
        if self.worth[TODAY].accounts.outside and any(
            not worth.accounts.outside for worth in self.worth.values()
        ):
            reasons.append("A rule without a figure for today is left out of every saving.")
        if not self.terms.gross_tonnage and vessel_of(self.ship, self.terms).gross_tonnage:
            reasons.append(
                "From her displacement the ship is taken to be below 5,000 GT. Enter her gross tonnage if she is not."
            )
        return list(dict.fromkeys(reasons))

    def figures(self, option: Option) -> dict[str, Any]:
        """Costs are those of the first year."""
        worth, own = self.worth[option], self.worth[option].accounts
        free = self.worth[free_part(option)]
        invests = worth.investment_usd.item() > 0
        arrays = {
            "fuel_t_year": own.fuel_t,
            "co2e_t_year": own.co2e_t,
            "fuel_cost_usd": own.fuel_cost_usd,
            "work_lost_pct": 100 * worth.work_lost,
            "saving_usd": worth.savings_usd,
            "own_payback_years": money.payback_years(worth.investment_usd, worth.savings_usd - free.savings_usd) if invests else math.nan,
            **{name: getattr(own, name) for name in ("ets_cost_usd", "fueleu_balance_t", "fueleu_penalty_usd")},
            **{name: getattr(worth, name) for name in ("investment_usd", "upkeep_usd", "income_lost_usd", "payback_years", "npv_usd", "co2e_avoided_t", "abatement_usd_t")},
        }  # fmt: skip
        figures = {name: float(np.ravel(values)[0]) for name, values in arrays.items()}
        return figures | {
            "key": option,
            "option": self.options.label(option),
            "extrapolated_share": self._burns[option].extrapolated_share,
        }

    def tornado(self, option: Option) -> list[tuple[str, float, float]]:
        """The present value with each input at its P10 and at its P90, the widest swing first."""
        npv = self.worth_for([option], draws.one_at_a_time(self.terms.spreads))[option].npv_usd
        swings = zip(draws.LABELS.values(), *npv.reshape(2, -1).tolist(), strict=True)
        return sorted(
            (swing for swing in swings if abs(swing[2] - swing[1]) > 1),
            key=lambda s: -abs(s[2] - s[1]),
        )


def free_part(option: Option) -> Option:
    """What is left of it without the equipment."""
    return ("slower",) if "slower" in option else BEST_MODE


def _kept(option: Option) -> Option:
    """The measures that are not a matter of mode."""
    return tuple(name for name in option if name in ("slower", "gas"))
