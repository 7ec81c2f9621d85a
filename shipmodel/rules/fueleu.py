"""FuelEU Maritime for one ship on fossil fuels. The EU's share of each fuel counts pro rata."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import Floats
from shipmodel.rules.common import Fuels, OutsideRuleError, Vessel, constants, step_in, tank_to_wake

DATA = constants("fueleu")
_NAME = "FuelEU Maritime"


class Balance(NamedTuple):
    intensity_g_mj: Floats
    limit_g_mj: float
    balance_t: Floats  # of CO2-equivalent; negative is a deficit

    @property
    def penalty_eur(self) -> Floats:
        """For a first deficit."""
        deficit_mj = 1e6 * np.maximum(-self.balance_t, 0) / self.intensity_g_mj
        return deficit_mj / DATA["vlsfo_mj_t"] * DATA["penalty_eur_t"]


def balance(vessel: Vessel, year: int, fuels: Fuels, eu_share: float) -> Balance:
    above = DATA["above_gross_tonnage"]
    if vessel.gross_tonnage is not None and vessel.gross_tonnage <= above:
        raise OutsideRuleError(f"{_NAME} does not cover ships of {above:,} GT or less.")
    if vessel.type == "offshore":
        raise OutsideRuleError(f"{_NAME} covers cargo and passenger ships, not offshore ships.")
    limit_g_mj = DATA["reference_g_mj"] * (1 - step_in(DATA["cut_pct"], year, _NAME) / 100)
    emitted_t: Floats = 0.0
    energy_tj: Floats = 0.0  # a tonne at 1 MJ/g is a TJ, and g/MJ is t/TJ
    for burnt in fuels:
        on_board, fuel = tank_to_wake(DATA, burnt, _NAME), DATA["fuels"][burnt.fuel]
        emitted_t = emitted_t + burnt.tonnes * (fuel["mj_g"] * fuel["upstream_g_mj"] + on_board)
        energy_tj = energy_tj + burnt.tonnes * fuel["mj_g"]
    if not np.all(energy_tj > 0):
        raise OutsideRuleError(f"{_NAME} has no intensity for a year without fuel.")
    intensity = emitted_t / energy_tj
    return Balance(intensity, limit_g_mj, (limit_g_mj - intensity) * energy_tj * eu_share)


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
        extra = surcharge * np.maximum(years_running - 1, 0) * DATA["repeat_surcharge_pct"] / 100
        penalties.append(year._replace(balance_t=left_t).penalty_eur * (1 + extra))
    return penalties
