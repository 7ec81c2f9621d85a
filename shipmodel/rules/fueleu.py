"""FuelEU Maritime for one ship."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import Floats
from shipmodel.rules.common import (
    SHORE_POWER,
    Bunker,
    Bunkers,
    OutsideRuleError,
    Trade,
    Vessel,
    any_scoped,
    constants,
    require_eu_factors,
    step_in,
)

DATA = constants("fueleu")
_NAME = "FuelEU Maritime"
WITHIN_EU = Trade(100)


class Balance(NamedTuple):
    intensity_g_mj: Floats
    limit_g_mj: float
    balance_t: Floats  # of CO2-equivalent; negative is a deficit

    @property
    def penalty_eur(self) -> Floats:
        """For a first deficit."""
        deficit_mj = 1e6 * np.maximum(-self.balance_t, 0) / np.maximum(self.intensity_g_mj, 1)
        return deficit_mj / DATA["vlsfo_mj_t"] * DATA["penalty_eur_t"]


class EnergyInScope(NamedTuple):
    intensity_g_mj: Floats
    energy_tj: Floats

    def against(self, limit_g_mj: float, wind_reward: Floats) -> Balance:
        rewarded_g_mj = self.intensity_g_mj * wind_reward
        return Balance(rewarded_g_mj, limit_g_mj, (limit_g_mj - rewarded_g_mj) * self.energy_tj)


def intensity_g_mj(bunker: Bunker) -> float:
    """From well to wake. A biofuel is credited upstream with the CO2 that it gives off on board."""
    kind = bunker.kind
    upstream_g_mj = kind.upstream_g_mj
    if kind.replaces:
        upstream_g_mj = bunker.certified_g_mj - kind.co2 / kind.eu_mj_g
    return upstream_g_mj + bunker.tank_to_wake(DATA["warming"], kind.co2) / kind.eu_mj_g


def balance(vessel: Vessel, year: int, bunkers: Bunkers, trade: Trade) -> Balance:
    """The energy in scope is filled with the cleanest of the fuel on voyages that touch the EU.

    That is the allocation of the European Sustainable Shipping Forum's guidance of May 2025.
    `trade` holds for the fuel without a scope.
    """
    limit = limit_g_mj(vessel, year)
    return in_scope(bunkers, trade).against(limit, vessel.wind_reward)


def limit_g_mj(vessel: Vessel, year: int) -> float:
    above = DATA["above_gross_tonnage"]
    if vessel.gross_tonnage is not None and vessel.gross_tonnage <= above:
        raise OutsideRuleError(f"{_NAME} does not cover ships of {above:,} GT or less.")
    if vessel.type == "offshore":
        raise OutsideRuleError(f"{_NAME} covers cargo and passenger ships, not offshore ships.")
    return DATA["reference_g_mj"] * (1 - step_in(DATA["cut_pct"], year, _NAME) / 100)


def in_scope(bunkers: Bunkers, trade: Trade, shore_at_every_berth: bool = False) -> EnergyInScope:
    """Between the EU and elsewhere, half her berths lie outside it. Their power cannot fill the scope."""
    require_eu_factors(bunkers, _NAME)
    if any_scoped(bunkers):
        return _by_scope(bunkers, trade, shore_at_every_berth)
    energy_tj = sum(map(_energy_tj, bunkers))
    share = trade.counted / trade.touching_eu if trade.touching_eu else 1.0
    shore_share = share if shore_at_every_berth else 1.0
    pool = [(bunker, shore_share if bunker.kind == SHORE_POWER else 1.0) for bunker in bunkers]
    return EnergyInScope(_cleanest_g_mj(pool, energy_tj * share), energy_tj * trade.counted)


def _by_scope(bunkers: Bunkers, trade: Trade, shore_at_every_berth: bool) -> EnergyInScope:
    """All the fuel of a voyage that counts in part is in the pool, and none of one that is outside."""
    pool: list[tuple[Bunker, float]] = []
    energy_tj: Floats = 0.0
    for bunker in bunkers:
        if bunker.scope:
            counted, usable = bunker.scope.fueleu, float(bunker.scope.fueleu > 0)
        elif shore_at_every_berth and bunker.kind == SHORE_POWER:
            counted = usable = trade.counted
        else:
            counted, usable = trade.counted, trade.touching_eu
        pool.append((bunker, usable))
        energy_tj = energy_tj + counted * _energy_tj(bunker)
    return EnergyInScope(_cleanest_g_mj(pool, energy_tj), energy_tj)


def _cleanest_g_mj(pool: list[tuple[Bunker, float]], filled_tj: Floats) -> Floats:
    """The intensity of that much energy, from bunkers with the share of each that may be used."""
    open_tj = filled_tj
    emitted_t: Floats = 0.0
    for g_mj, place in sorted((intensity_g_mj(each[0]), at) for at, each in enumerate(pool)):
        bunker, usable = pool[place]
        taken_tj = np.minimum(usable * bunker.tonnes * bunker.kind.eu_mj_g, open_tj)
        open_tj, emitted_t = open_tj - taken_tj, emitted_t + taken_tj * g_mj
    return emitted_t / np.maximum(filled_tj, 1e-300)


def _energy_tj(bunker: Bunker) -> Floats:
    """A tonne at 1 MJ/g is a TJ, and g/MJ is t/TJ."""
    return bunker.tonnes * bunker.kind.eu_mj_g


def penalty_eur_t(intensity_g_mj: Floats, deficits_before: int) -> Floats:
    """For a tonne of deficit, after so many years running with one."""
    return Balance(intensity_g_mj, 0, -1.0).penalty_eur * surcharge_factor(deficits_before)


def surcharge_factor(deficits_before: Floats) -> Floats:
    step: float = DATA["repeat_surcharge_pct"] / 100
    return 1 + deficits_before * step


def penalties_eur(
    years: Sequence[Balance], surcharge: bool, deficits_before: int = 0
) -> list[Floats]:
    """For years that follow each other: a surplus is banked, and a repeated deficit costs more."""
    banked_t: Floats = 0.0
    years_running: Floats = deficits_before
    penalties = []
    for year in years:
        left_t = banked_t + year.balance_t
        banked_t, years_running = np.maximum(left_t, 0), (years_running + 1) * (left_t < 0)
        factor = surcharge_factor(surcharge * np.maximum(years_running - 1, 0))
        penalties.append(year._replace(balance_t=left_t).penalty_eur * factor)
    return penalties
