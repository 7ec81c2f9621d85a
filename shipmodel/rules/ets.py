"""The EU Emissions Trading System for shipping, without the rebate for ice class."""

from shipmodel.physics.constants import Floats
from shipmodel.rules.common import (
    Fuels,
    OutsideRuleError,
    Vessel,
    constants,
    factors_of,
    step_in,
    tank_to_wake,
)

DATA = constants("ets")
_NAME = "The EU ETS"


def allowances_t(vessel: Vessel, year: int, fuels: Fuels, eu_share: float) -> Floats:
    least = DATA["least_gross_tonnage"]
    if (vessel.gross_tonnage or least) < least:
        raise OutsideRuleError(f"{_NAME} does not cover ships below {least:,} GT.")
    if vessel.type == "offshore" and year < DATA["offshore_from"]:
        raise OutsideRuleError(f"{_NAME} covers offshore ships from {DATA['offshore_from']}.")
    surrendered = step_in(DATA["surrendered_pct"], year, _NAME) / 100
    factors = [
        tank_to_wake(DATA, burnt, _NAME)
        if year >= DATA["all_gases_from"]
        else factors_of(DATA["fuels"], burnt.fuel, _NAME)["co2"]
        for burnt in fuels
    ]
    return surrendered * eu_share * sum(b.tonnes * f for b, f in zip(fuels, factors, strict=True))
