"""The emissions trading systems of the EU and the UK."""

from shipmodel.physics.constants import Floats
from shipmodel.rules.common import (
    Bunker,
    Bunkers,
    OutsideRuleError,
    Vessel,
    any_scoped,
    constants,
    require_eu_factors,
    step_in,
)

DATA = constants("ets")
_ICE = DATA["eu"]["ice_rebate"]
ICE_REBATE_UNCONFIRMED = f"Her ice class takes {_ICE['pct']} % off her EU allowances until the end of {_ICE['until']}. This rebate is unconfirmed: ask her verifier."


def co2e_t(bunkers: Bunkers) -> Floats:
    """CO2, methane and nitrous oxide from tank to wake."""
    return sum(b.tonnes * b.tank_to_wake(DATA["warming"], _fossil_co2(b)) for b in bunkers)


def allowances_t(
    vessel: Vessel, year: int, bunkers: Bunkers, share: float, scheme: str = "eu"
) -> Floats:
    """`share` is the part that the scheme, "eu" or "uk", counts of the fuel without a scope."""
    rules, least = DATA[scheme], DATA["least_gross_tonnage"]
    name = rules["name"]
    if (vessel.gross_tonnage or least) < least:
        raise OutsideRuleError(f"{name} does not cover ships below {least:,} GT.")
    if vessel.type == "offshore" and year < DATA["offshore_from"]:
        raise OutsideRuleError(f"{name} covers offshore ships from {DATA['offshore_from']}.")
    if any_scoped(bunkers):
        bunkers, share = [_counted(bunker, share, scheme) for bunker in bunkers], 1.0
    owed = share * step_in(rules["surrendered_pct"], year, name) / 100
    if scheme == "eu" and has_ice_rebate(vessel, year):
        owed *= 1 - _ICE["pct"] / 100
    require_eu_factors(bunkers, name)
    if year >= DATA["all_gases_from"]:
        return owed * co2e_t(bunkers)
    return owed * sum(bunker.tonnes * _fossil_co2(bunker) for bunker in bunkers)


def has_ice_rebate(vessel: Vessel, year: int) -> bool:
    """Where it holds, a figure is shown with ICE_REBATE_UNCONFIRMED."""
    return vessel.ice_class in _ICE["classes"] and year <= _ICE["until"]


def _counted(bunker: Bunker, share: float, scheme: str) -> Bunker:
    if bunker.scope:
        share = bunker.scope.ets if scheme == "eu" else bunker.scope.uk
    return bunker._replace(tonnes=share * bunker.tonnes)


def _fossil_co2(bunker: Bunker) -> float:
    """The CO2 of a certified biofuel counts as nothing."""
    return 0.0 if bunker.kind.replaces else bunker.kind.co2
