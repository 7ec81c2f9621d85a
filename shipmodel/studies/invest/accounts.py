"""From an option's tonnes to its costs, year by year and for many samples at once."""

import contextlib
from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import Array, Floats
from shipmodel.rules import cii, ets, fueleu
from shipmodel.rules.common import Burnt, OutsideRuleError, Vessel, eu_share
from shipmodel.ships.ship import Ship
from shipmodel.studies.invest.draws import Draws, as_entered
from shipmodel.studies.invest.money import discount_factors
from shipmodel.studies.invest.options import Burn, Prices
from shipmodel.studies.invest.terms import Terms
from shipmodel.studies.invest.year import MARGIN_CHANGES_PCT
from shipmodel.studies.masses import METHANE_WARMING_POTENTIAL

_SAME_FUEL_CO2 = 0.1
_SMALL_SHIP_DISPLACEMENT_T = 10_000  # a cargo ship's gross tonnage is about half her displacement


class Accounts(NamedTuple):
    """Over samples; the rules' figures over years and samples, with NaN outside the rule."""

    burnt: list[Burnt]
    co2e_t: Array
    fuel_cost_usd: Array
    distance_nm: Array
    ets_cost_usd: Array
    fueleu_balance_t: Array
    fueleu_penalty_usd: Array
    outside: list[str]

    @property
    def fuel_t(self) -> Array:
        return np.array([burnt.tonnes for burnt in self.burnt]).sum(axis=0)

    def carbon_saved_usd(self, today: "Accounts") -> Array:
        """A rule that has no figure for one side counts for neither."""
        ets_usd = today.ets_cost_usd - self.ets_cost_usd
        penalty_usd = today.fueleu_penalty_usd - self.fueleu_penalty_usd
        return np.nan_to_num(ets_usd) + np.nan_to_num(penalty_usd)


def vessel_of(ship: Ship, terms: Terms) -> Vessel:
    """A gross tonnage is guessed only to put a small cargo ship outside the rules."""
    small = (
        ship.type not in cii.DATA["by_gross_tonnage"]
        and ship.hull.displacement_t < _SMALL_SHIP_DISPLACEMENT_T
    )
    guess = ship.hull.displacement_t / 2 if small else None
    return Vessel(ship.type, ship.deadweight_t, terms.gross_tonnage or guess)


def rule_fuel(ship: Ship, name: str) -> str:
    """A ship's own fuel counts as the kind with the nearest CO2 factor, if there is one."""
    fuel, factors = ship.all_fuels[name], cii.DATA["co2_t_t"]
    kinds = (
        ["LNG"]
        if fuel.gas
        else ["HFO"]
        if "HFO" in name.upper()
        else ["HFO", "LFO", "MDF", "methanol"]
    )
    nearest = min(kinds, key=lambda kind: abs(factors[kind] - fuel.co2_kg_kg))
    return (
        nearest if abs(factors[nearest] - fuel.co2_kg_kg) < _SAME_FUEL_CO2 else f"the fuel {name}"
    )


def _as_ruled(ship: Ship, terms: Terms, fuel: str, consumer: str, tonnes: Floats) -> Burnt:
    return Burnt(rule_fuel(ship, fuel), tonnes, *[terms.lng_engine] * (consumer == "main"))


def accounts_of(ship: Ship, burn: Burn, same_modes: Burn, terms: Terms, draws: Draws) -> Accounts:
    """`same_modes` has the option's speed and fuels in today's modes; the model's doubt lies between them."""

    def at_margin(values: Array) -> Array:
        return np.interp(draws.sea_margin, MARGIN_CHANGES_PCT, values)

    ratio = at_margin(
        np.sum([*same_modes.tonnes.values()], axis=0) / np.sum([*burn.tonnes.values()], axis=0)
    )
    level = draws.fuel_level * np.maximum(ratio + draws.mode_saving * (1 - ratio), 0.1)
    prices, lng = dict(terms.prices_usd_t), ship.all_fuels["LNG"]
    slip = 1 + draws.methane_slip * lng.hc_factor_range / (lng.hc_factor or 1)
    co2e_t = METHANE_WARMING_POTENTIAL * at_margin(burn.methane_t) * level * slip
    burnt, cost_usd = [], np.zeros_like(level)
    for (name, consumer), by_margin in burn.tonnes.items():
        fuel = ship.all_fuels[name]
        tonnes = (
            at_margin(by_margin)
            * level
            * (1 + draws.gas_mass * fuel.mass_factor_range / fuel.mass_factor)
        )
        co2e_t += tonnes * fuel.co2_kg_kg
        cost_usd += tonnes * prices[name] * (draws.gas_price if fuel.gas else draws.oil_price)
        burnt.append(_as_ruled(ship, terms, name, consumer, tonnes))
    return Accounts(
        burnt,
        co2e_t,
        cost_usd,
        at_margin(burn.distance_nm),
        *_under_rules(vessel_of(ship, terms), burnt, terms, draws),
    )


def deficits_before(ship: Ship, today: Accounts, terms: Terms) -> int:
    """The years running up to the first, had the ship always sailed as today."""
    count = 0
    with contextlib.suppress(OutsideRuleError):
        vessel = vessel_of(ship, terms)
        while np.all(
            fueleu.balance(vessel, terms.first_year - count - 1, today.burnt, 1).balance_t < 0
        ):
            count += 1
    return count


def prices_with_carbon(ship: Ship, burn: Burn, terms: Terms) -> Prices:
    """What one more tonne of each fuel costs, with the rules' discounted mean over the years."""
    weights = discount_factors(terms.years, terms.discount_pct)
    burnt = accounts_of(ship, burn, burn, terms, as_entered()).burnt

    def carbon_usd(*more: Burnt) -> float:
        ets_usd, _, penalty_usd, _ = _under_rules(
            vessel_of(ship, terms), [*burnt, *more], terms, as_entered()
        )
        return float(np.average(np.nansum([ets_usd, penalty_usd], axis=0)[:, 0], weights=weights))

    prices, usual_usd = dict(terms.prices_usd_t), carbon_usd()
    return {
        (fuel, consumer): max(
            prices[fuel] + carbon_usd(_as_ruled(ship, terms, fuel, consumer, 1.0)) - usual_usd, 0
        )
        for fuel, consumer in burn.tonnes
    }


def _under_rules(
    vessel: Vessel, burnt: list[Burnt], terms: Terms, draws: Draws
) -> tuple[Array, Array, Array, list[str]]:
    share = eu_share(terms.within_eu_pct, terms.to_from_eu_pct)
    allowances_t, balance_t, penalty_eur = np.full((3, terms.years, len(draws.oil_price)), np.nan)
    balances, outside = {}, []
    for index in range(terms.years):
        try:
            allowances_t[index] = ets.allowances_t(vessel, terms.first_year + index, burnt, share)
        except OutsideRuleError as reason:
            outside.append(str(reason))
        try:
            balances[index] = fueleu.balance(vessel, terms.first_year + index, burnt, share)
        except OutsideRuleError as reason:
            outside.append(str(reason))
    penalties = fueleu.penalties_eur(
        list(balances.values()), terms.penalty == "rising", terms.deficits_before
    )
    for (index, balance), penalty in zip(balances.items(), penalties, strict=True):
        balance_t[index], penalty_eur[index] = (
            balance.balance_t,
            penalty * (terms.penalty != "none"),
        )
    allowance_usd_t = terms.allowance_eur_t * terms.usd_per_eur * draws.allowance_price
    return allowances_t * allowance_usd_t, balance_t, penalty_eur * terms.usd_per_eur, outside
