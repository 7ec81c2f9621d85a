"""Biofuel in place of an oil: what it costs, and what it gains under the rules."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shipmodel.ledger.prices import FUEL_KEY, Prices
from shipmodel.physics.constants import Floats
from shipmodel.rules import ets, fueleu
from shipmodel.rules.common import Bunker, Vessel, bunkers_of
from shipmodel.ships.ship import Ship


class Swap(NamedTuple):
    """For each tonne of the biofuel, burnt where FuelEU counts all of it."""

    fuel: str
    replaces: str
    replaced_t: float  # of the same energy
    balance_t: float
    fuel_usd: Floats  # above that of the oil
    allowances_usd: Floats  # saved, where the EU ETS counts all of it

    def usd_per_balance_t(self, ets_share: float) -> Floats:
        return (self.fuel_usd - ets_share * self.allowances_usd) / self.balance_t


def is_oil(ship: Ship, name: str) -> bool:
    fuel = ship.all_fuels[name]
    return not (fuel.gas or fuel.own_engines)


def swaps(ship: Ship, vessel: Vessel, prices: Prices, oil: str) -> Iterator[Swap]:
    """Each priced biofuel that can take the place of that oil. Raises OutsideRuleError."""

    def tonne(name: str) -> list[Bunker]:
        return bunkers_of(name, ship.all_fuels[name], 1.0, prices.lng_engine, prices.certified_g_mj)

    def energy_tj(name: str) -> float:
        return sum(float(part.tonnes) * part.kind.eu_mj_g for part in tonne(name))

    def emitted_t(name: str) -> float:
        return float(fueleu.in_scope(tonne(name), fueleu.WITHIN_EU).intensity_g_mj) * energy_tj(
            name
        )

    def allowances_usd(name: str) -> Floats:
        owed_t = ets.allowances_t(vessel, prices.year, tonne(name), 1.0)
        return owed_t * prices.allowance_eur_t * prices.usd_per_eur

    for name, fuel in ship.all_fuels.items():
        is_heavier = fuel.is_residual and not ship.all_fuels[oil].is_residual
        if not (fuel.bio_pct and is_oil(ship, name) and is_oil(ship, oil)) or is_heavier:
            continue
        replaced_t = energy_tj(name) / energy_tj(oil)
        gained_t = replaced_t * emitted_t(oil) - emitted_t(name)
        extra_usd = prices.value(FUEL_KEY + name) - replaced_t * prices.value(FUEL_KEY + oil)
        if gained_t > 0 and not np.isnan(extra_usd).any():
            yield Swap(
                name,
                oil,
                replaced_t,
                gained_t,
                extra_usd,
                replaced_t * allowances_usd(oil) - allowances_usd(name),
            )
