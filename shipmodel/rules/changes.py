"""The years in which a rule that costs money changes."""

from functools import cache

from shipmodel.rules import ets, fueleu, scope

_YEARS = {
    *map(int, fueleu.DATA["cut_pct"]),
    *(int(year) for scheme in ("eu", "uk") for year in ets.DATA[scheme]["surrendered_pct"]),
    ets.DATA["all_gases_from"],
    ets.DATA["offshore_from"],
    ets.DATA["eu"]["ice_rebate"]["until"] + 1,
    scope.DATA["outermost_exempt_until"] + 1,
}


@cache
def last_change_until(year: int) -> int:
    """0 before the first."""
    return max((each for each in _YEARS if each <= year), default=0)
