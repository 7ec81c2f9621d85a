"""From what the plant used to tonnes, gases and money. Every page and command counts here."""

import contextlib
import datetime
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shipmodel.errors import InputError
from shipmodel.ledger import biofuel
from shipmodel.ledger.prices import FUEL_KEY, Prices, hour_keys, price_key
from shipmodel.ledger.usage import Burn, Usage, co2_mass, combined, fuel_mass, so2_mass
from shipmodel.physics.constants import Floats, anywhere
from shipmodel.rules import cii, ets, fueleu
from shipmodel.rules.changes import last_change_until
from shipmodel.rules.common import (
    Bunker,
    OutsideRuleError,
    Scope,
    Vessel,
    any_scoped,
    bunkers_of,
    from_shore,
)
from shipmodel.rules.wind_reward import wind_reward
from shipmodel.ships.fuels import KINDS, Fuel
from shipmodel.ships.ship import Ship

# What each objective makes least.
OBJECTIVES = {"cost": "total_usd", "fuel": "fuel_t", "co2": "co2e_t"}
OBJECTIVE_WORDS = {"cost": "cost", "fuel": "fuel", "co2": "CO₂-equivalent"}
_SMALL_SHIP_DISPLACEMENT_T = 10_000  # a cargo ship's gross tonnage is about half her displacement


class Account(NamedTuple):
    """A rule that does not cover the ship costs nothing. A fuel without a price costs NaN."""

    fuel_t: Floats
    co2_t: Floats  # from combustion, a biofuel's included
    co2e_t: Floats  # as the EU ETS counts it
    so2_t: Floats
    fuel_usd: Floats
    genset_usd: Floats
    engine_usd: Floats
    shore_usd: Floats
    ets_usd: Floats
    uk_ets_usd: Floats
    fueleu_usd: Floats
    fueleu_balance_t: Floats

    @property
    def allowances_usd(self) -> Floats:
        return self.ets_usd + self.uk_ets_usd

    @property
    def carbon_usd(self) -> Floats:
        return self.allowances_usd + self.fueleu_usd

    @property
    def total_usd(self) -> Floats:
        return self.fuel_usd + self.carbon_usd + self.genset_usd + self.engine_usd + self.shore_usd


class Line(NamedTuple):
    item: str
    amount: float
    unit: str
    usd_each: float
    usd: float


@dataclass(frozen=True)
class Ledger:
    ship: Ship
    prices: Prices
    scope: Scope | None = None  # in place of her yearly trade
    wind_reward: Floats | None = None  # in place of her own, where a retrofit earns it

    def __post_init__(self) -> None:
        if self.prices.trade.touching_eu > 1 + 1e-9:
            raise InputError(
                "The shares of trade within the EU and to or from it add up to more than 100 %."
            )

    def within(self, scope: Scope | None) -> "Ledger":
        """For a leg or a voyage whose ports are known."""
        return self if scope == self.scope else replace(self, scope=scope)

    def account(self, usage: Usage) -> Account:
        """FuelEU is settled by the year, so a day or a voyage bears its share of a year like it."""
        return self.year_by_year(usage, 1)[0]

    def twelve_months_each(self, usage: Usage, years: int, after_months: int) -> list[Account]:
        """From that many months after the start of the prices' year."""
        later_years, months = divmod(after_months, 12)
        ledger = self._years_later(later_years) if later_years else self
        if not months:
            return ledger.year_by_year(usage, years)

        def blended(first: Floats, second: Floats) -> Floats:
            return first if first is second else first + (second - first) * months / 12

        calendar_years = pairwise(ledger.year_by_year(usage, years + 1))
        return [
            own if own is then else Account(*map(blended, own, then))
            for own, then in calendar_years
        ]

    def _years_later(self, years: int) -> "Ledger":
        if years not in self._later:
            prices = self.prices._replace(year=self.prices.year + years)
            self._later[years] = replace(self, prices=prices)
        return self._later[years]

    @cached_property
    def _later(self) -> dict[int, "Ledger"]:
        """Each is kept for the cost of a FuelEU balance, which it has worked out."""
        return {}

    def year_by_year(self, usage: Usage, years: int) -> list[Account]:
        """The same usage in each calendar year from that of the prices."""
        prices, fuels, bunkers = self.prices, self.ship.fuels_as_emitted, self.bunkers(usage)
        every_year = (
            fuel_mass(usage.burns),
            co2_mass(usage.burns, fuels),
            ets.co2e_t(bunkers),
            so2_mass(usage.burns, fuels),
            sum(self._fuel_usd(name, tonnes) for name, tonnes in usage.by_fuel.items()),
            usage.genset_hours * prices.genset_usd_h,
            usage.engine_hours * prices.engine_usd_h,
            usage.shore_kwh * prices.shore_usd_kwh,
        )
        eu_usd_t = prices.allowance_eur_t * prices.usd_per_eur
        uk_usd_t = prices.uk_allowance_gbp_t * prices.usd_per_gbp
        like = self._like_years(years)
        distinct = list(dict.fromkeys(like))
        under_fueleu = self._under_fueleu(bunkers, distinct)
        accounts = {
            year: Account(
                *every_year,
                eu_usd_t * self._allowances_t(bunkers, year, prices.ets_share(year), "eu"),
                uk_usd_t * self._allowances_t(bunkers, year, prices.uk_pct / 100, "uk"),
                *under_fueleu.get(year, (0.0, math.nan)),
            )
            for year in distinct
        }
        return [accounts[year] for year in like]

    def _like_years(self, years: int) -> Sequence[int]:
        """For each year, the first in which the same usage costs the same. Under the penalty, itself."""
        first, penalty = self.prices.year, self.prices.penalty
        span = range(first, first + years)
        if years == 1 or penalty in ("rising", "flat"):
            return span
        if penalty == "cheapest" and np.any(self.cheapest_eur_t(first) < self._routes[1]):
            return span
        return [max(first, last_change_until(year)) for year in span]

    def lines(self, usage: Usage) -> list[Line]:
        """The account of plain numbers, so that it can be checked by hand. They add up to its total."""
        account, (eu_t, uk_t) = self.account(usage), self.allowances_t(usage)
        is_surplus = account.fueleu_balance_t > 0
        lines: list[tuple[str, Floats, str, Floats]] = [
            *((name, t, "t", self._fuel_usd(name, t)) for name, t in usage.by_fuel.items()),
            ("EU allowances", eu_t, "t", account.ets_usd),
            ("UK allowances", uk_t, "t", account.uk_ets_usd),
            (
                "FuelEU surplus" if is_surplus else "FuelEU deficit",
                np.abs(account.fueleu_balance_t),
                "t",
                account.fueleu_usd,
            ),
            ("Genset hours", usage.genset_hours, "h", account.genset_usd),
            ("Extra main engine hours", usage.engine_hours, "h", account.engine_usd),
            ("Shore power", usage.shore_kwh, "kWh", account.shore_usd),
        ]
        return [
            Line(item, float(amount), unit, float(usd) / float(amount), float(usd))
            for item, amount, unit, usd in lines
            if amount > 0
        ]

    def allowances_t(self, usage: Usage) -> tuple[Floats, Floats]:
        """The number of EU allowances, and of UK allowances."""
        bunkers, year, usual = self.bunkers(usage), self.prices.year, self.usual_scope
        return (
            self._allowances_t(bunkers, year, usual.ets, "eu"),
            self._allowances_t(bunkers, year, usual.uk, "uk"),
        )

    @property
    def usual_scope(self) -> Scope:
        """The shares of her yearly trade, which hold for what has no scope."""
        if self.scope:
            return self.scope
        prices = self.prices
        return Scope(prices.ets_share(prices.year), prices.trade.counted, prices.uk_pct / 100)

    def bunkers(self, usage: Usage) -> list[Bunker]:
        """The fuel as the rules know it."""
        shore, unscoped_kwh = [], usage.shore_kwh
        for scope, kwh in usage.scoped_shore_kwh:
            shore += [from_shore(kwh / 1000, scope)] if anywhere(kwh) else []
            unscoped_kwh = unscoped_kwh - kwh
        shore += [from_shore(unscoped_kwh / 1000, self.scope)] if anywhere(unscoped_kwh) else []
        return shore + [
            Bunker(kind, tonnes * share, machine, certified_g_mj, scope or self.scope)
            for consumer, name, tonnes, scope in usage.burns
            for kind, share, machine, certified_g_mj, _ in self._tonne_of(consumer, name)
        ]

    def _tonne_of(self, consumer: str, name: str) -> list[Bunker]:
        prices = self.prices
        machines = {"main": prices.lng_engine, "gensets": "otto-medium-speed", "boiler": "boiler"}
        return _tonne(name, self.ship.all_fuels[name], machines[consumer], prices.certified_g_mj)

    def weight(self, objective: str, usage: Usage, more: Usage) -> float:
        """What `more` adds to the objective on top of `usage`."""
        step = 1e-4
        after = combined([usage, more.times(step)])
        before_sum, after_sum = (
            getattr(self.account(either), OBJECTIVES[objective]) for either in (usage, after)
        )
        return float(after_sum - before_sum) / step

    @cached_property
    def vessel(self) -> Vessel:
        """A gross tonnage is guessed only to put a small cargo ship outside the rules."""
        ship, gross_tonnage = self.ship, self.prices.gross_tonnage
        reward = wind_reward(ship) if self.wind_reward is None else self.wind_reward
        if not math.isnan(gross_tonnage):
            return Vessel(ship.type, ship.deadweight_t, gross_tonnage, ship.ice_class, reward)
        displacement_t = ship.hull.displacement_t
        is_cargo_ship = ship.type not in cii.DATA["by_gross_tonnage"]
        is_small = is_cargo_ship and displacement_t < _SMALL_SHIP_DISPLACEMENT_T
        guessed = displacement_t / 2 if is_small else None
        return Vessel(ship.type, ship.deadweight_t, guessed, ship.ice_class, reward)

    def swaps(self, oil: str) -> list[biofuel.Swap]:
        try:
            return [*biofuel.swaps(self.ship, self.vessel, self.prices, oil)]
        except OutsideRuleError:
            return []

    @cached_property
    def balance_usd_t(self) -> dict[str, Floats]:
        """What a tonne of FuelEU balance costs by each route but the penalty, under the key of its price.

        Biofuel takes the place of her main fuel, between EU ports if she ever sails there.
        The allowances that it saves are those of the prices' year, also for later ones.
        """
        prices = self.prices
        ets_share = 0.5 if prices.to_from_eu_pct and not prices.within_eu_pct else 1.0
        return {"pool_eur_t": prices.pool_eur_t * prices.usd_per_eur} | {
            FUEL_KEY + swap.fuel: np.maximum(swap.usd_per_balance_t(ets_share), 0)
            for swap in self.swaps(self.ship.baseline.main_fuel)
        }

    @property
    def takes_ice_rebate(self) -> bool:
        """Whether it lowers the cost of her yearly trade."""
        return ets.has_ice_rebate(self.vessel, self.prices.year) and self.pays_for_carbon

    @cached_property
    def deficit_years(self) -> int:
        """Running up to the prices' year, had she always burnt today's main fuel.

        An entered number stands for those before the present year.
        """
        entered, year = self.prices.deficit_years, self.prices.year
        known_until = -math.inf if math.isnan(entered) else datetime.date.today().year
        with contextlib.suppress(OutsideRuleError):
            while year > known_until and self._usual_balance(year - 1).balance_t < 0:
                year -= 1
        return self.prices.year - year + (round(entered) if year <= known_until else 0)

    @cached_property
    def pays_for_carbon(self) -> bool:
        """Whether the EU ETS covers the ship and some of her trade."""
        fossil = [Bunker(KINDS["HFO"], 1.0)]
        return bool(self._allowances_t(fossil, self.prices.year, self.usual_scope.ets, "eu"))

    def outside_rules(self) -> list[str]:
        """Why a rule that her trade falls under costs nothing this year."""
        prices, reasons = self.prices, []
        for scheme, share in (
            ("eu", self.usual_scope.ets),
            ("uk", self.usual_scope.uk),
            ("fueleu", self.usual_scope.fueleu),
        ):
            try:
                if share and scheme == "fueleu":
                    self._usual_balance(prices.year)
                elif share:
                    ets.allowances_t(self.vessel, prices.year, [], share, scheme)
            except OutsideRuleError as reason:
                reasons.append(str(reason))
        if reasons and self.vessel.gross_tonnage and math.isnan(prices.gross_tonnage):
            reasons.append(
                "From her displacement the ship is taken to be below 5,000 GT. Enter her gross tonnage if she is not."
            )
        return reasons

    def price_keys(self, fuels: Iterable[str], takes_shore_power: bool = False) -> list[str]:
        """Of all that the cost of burning these fuels rests on."""
        prices, fuels = self.prices, list(dict.fromkeys(fuels))
        keys = [price_key(name) for name in fuels if not prices.unpriced([name])]
        if self.pays_for_carbon:
            keys += ["allowance_eur_t"] if self.scope else ["allowance_eur_t", "within_eu_pct"]
        if takes_shore_power:
            keys.append("shore_usd_kwh")
        if self.usual_scope.uk:
            keys.append("uk_allowance_gbp_t")
        if prices.penalty == "pool":
            keys.append("pool_eur_t")
        if prices.penalty == "cheapest" and self.pays_for_carbon:
            keys.append(min(self.balance_usd_t, key=lambda key: float(self.balance_usd_t[key])))
        if any(self.ship.all_fuels[name].bio_pct for name in fuels):
            keys.append("certified_g_mj")
        return list(dict.fromkeys([*keys, *hour_keys(self.ship)]))

    def placeholders(self, fuels: Iterable[str], takes_shore_power: bool = False) -> list[str]:
        keys = self.price_keys(fuels, takes_shore_power)
        return [key for key in keys if key not in self.prices.entered]

    @property
    def _usual_tonne(self) -> Usage:
        return Usage([Burn("main", self.ship.baseline.main_fuel, 1.0)])

    def _usual_balance(self, year: int) -> fueleu.Balance:
        bunkers = self.within(None).bunkers(self._usual_tonne)
        vessel = self.vessel._replace(wind_reward=wind_reward(self.ship))
        return fueleu.balance(vessel, year, bunkers, fueleu.WITHIN_EU)

    def cheapest_eur_t(self, year: int) -> Floats:
        """For a tonne of FuelEU balance. A surplus is worth as much, for it spares another ship that cost."""
        penalty_eur_t, other_eur_t = self._routes
        deficits_before = self.deficit_years + year - self.prices.year
        return np.minimum(other_eur_t, penalty_eur_t * fueleu.surcharge_factor(deficits_before))

    @cached_property
    def _routes(self) -> tuple[Floats, Floats]:
        """In EUR a tonne: a first penalty, and the least that another route costs."""
        bunkers = self.within(None).bunkers(self._usual_tonne)
        least_usd_t = reduce(np.minimum, self.balance_usd_t.values())
        usual_g_mj = fueleu.in_scope(bunkers, fueleu.WITHIN_EU).intensity_g_mj
        return fueleu.penalty_eur_t(usual_g_mj, 0), least_usd_t / self.prices.usd_per_eur

    def _fuel_usd(self, name: str, tonnes: Floats) -> Floats:
        usd_t = self.prices.value(FUEL_KEY + name)
        if isinstance(usd_t, float) and not math.isnan(usd_t):
            return tonnes * usd_t
        return np.where(tonnes == 0, 0.0, tonnes * usd_t)[()]  # what is not burnt needs no price

    def _allowances_t(self, bunkers: list[Bunker], year: int, share: float, scheme: str) -> Floats:
        if not share and not any_scoped(bunkers):
            return 0.0
        try:
            return ets.allowances_t(self.vessel, year, bunkers, share, scheme)
        except OutsideRuleError:
            return 0.0

    def _under_fueleu(
        self, bunkers: list[Bunker], span: Sequence[int]
    ) -> dict[int, tuple[Floats, Floats]]:
        """The cost in USD and the balance, for each year that the rule covers."""
        prices, balances, in_scope = self.prices, {}, None
        is_counted = prices.trade.counted or any(b.scope and b.scope.fueleu for b in bunkers)
        for year in span if is_counted else ():
            with contextlib.suppress(OutsideRuleError):
                limit_g_mj = fueleu.limit_g_mj(self.vessel, year)
                in_scope = in_scope or fueleu.in_scope(
                    bunkers, prices.trade, shore_at_every_berth=True
                )
                balances[year] = in_scope.against(limit_g_mj, self.vessel.wind_reward)
        years = list(balances.values())
        costs_eur: list[Floats]
        if prices.penalty == "none":
            costs_eur = [0.0] * len(years)
        elif prices.penalty == "pool":
            costs_eur = [-balance.balance_t * prices.pool_eur_t for balance in years]
        elif prices.penalty == "cheapest":
            costs_eur = [-each.balance_t * self.cheapest_eur_t(y) for y, each in balances.items()]
        else:
            costs_eur = fueleu.penalties_eur(years, prices.penalty == "rising", self.deficit_years)
        return {
            year: (eur * prices.usd_per_eur, balance.balance_t)
            for (year, balance), eur in zip(balances.items(), costs_eur, strict=True)
        }


@lru_cache(maxsize=256)
def _tonne(name: str, fuel: Fuel, machine: str, certified_g_mj: float) -> list[Bunker]:
    return bunkers_of(name, fuel, 1.0, machine, certified_g_mj)
