"""How much of each report the carbon rules count, and the trade that her reports add up to."""

import numpy as np
import pandas as pd

from shipmodel.rules import scope
from shipmodel.rules.common import Scope, Trade

UK_ETS_STARTS = pd.Timestamp(scope.DATA["uk"]["starts"])
_PORTS_KNOWN_FOR = 0.8  # of the fuel
_PORTS = ["port_from", "port_to"]


def report_scopes(rows: pd.DataFrame, ship_type: str, year: int | None = None) -> pd.DataFrame:
    """The columns of `Scope`, NaN where unknown. The rules are those of its date, or of `year`."""
    marked = dict.fromkeys(("ets", "fueleu"), rows.marked_eu_share)
    if not any((rows[name].to_numpy() != "").any() for name in _PORTS):
        return pd.DataFrame(dict.fromkeys(Scope._fields, np.nan) | marked)
    ports, at_berth = _stretches(rows)
    found = scope.scopes(ports.port_from, ports.port_to, at_berth, year or rows.time, ship_type)
    return found.fillna(marked)


def _stretches(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """At anchor she is on her voyage, unless she came from a berth and names no new one."""
    ports, at_anchor = rows[_PORTS], rows.activity == "anchor"
    before = ports.mask(at_anchor, axis=0).ffill().fillna(ports)
    ports = ports.mask(at_anchor & (ports == "").all(axis=1), before, axis=0)
    was_berthed = rows.at_rest.astype(float).mask(at_anchor).ffill() == 1
    stays_on = was_berthed & (ports == before).all(axis=1)
    return ports, rows.at_rest & (~at_anchor | stays_on)


def mean_share(shares: pd.Series, fuel_t: pd.Series) -> float:
    """Of the fuel. NaN unless the share is known for enough of it."""
    known, burnt_t = shares.to_numpy(float), fuel_t.to_numpy(float)
    known_t = np.nansum(burnt_t[~np.isnan(known)])
    if not known_t >= _PORTS_KNOWN_FOR * np.nansum(burnt_t) > 0:
        return np.nan
    return float(np.nansum(known * burnt_t) / known_t)


def with_the_rest(shares: pd.Series, fuel_t: pd.Series) -> pd.Series:
    """Unknown shares follow the others. Where too few are known, none is."""
    mean = mean_share(shares, fuel_t)
    return shares * np.nan if np.isnan(mean) else shares.fillna(mean)


def uk_shares(rows: pd.DataFrame, scopes: pd.DataFrame) -> pd.Series:
    """For one year's reports. An unknown share is NaN only since the UK ETS began."""
    since = rows.time >= UK_ETS_STARTS
    return with_the_rest(scopes.uk[since], rows.fuel_t[since]).reindex(rows.index, fill_value=0.0)


def her_trade(rows: pd.DataFrame, scopes: pd.DataFrame) -> Trade | None:
    """As FuelEU counts it, if her reports name enough ports."""
    if np.isnan(mean_share(scopes.fueleu, rows.fuel_t)):
        return None
    by_share = rows.fuel_t.groupby(scopes.fueleu).sum()
    return Trade(*(100 * float(by_share.get(share, 0) / by_share.sum()) for share in (1.0, 0.5)))


def shares_ahead(rows: pd.DataFrame, ship_type: str) -> dict[str, int]:
    """The keys of `service` for a year like these reports, under the rules of the years to come."""
    last_exempt_year = scope.DATA["outermost_exempt_until"]
    soon, later = (report_scopes(rows, ship_type, last_exempt_year + more) for more in (0, 1))
    if not (trade := her_trade(rows, soon)):
        return {}
    shares = {name: int(pct + 1e-6) for name, pct in trade._asdict().items()}
    ets_pct, later_pct, uk_pct = (
        round(100 * np.nan_to_num(mean_share(each, rows.fuel_t)))
        for each in (soon.ets, later.ets, soon.uk)
    )
    if not ets_pct == later_pct == round(100 * mean_share(soon.fueleu, rows.fuel_t)):
        shares |= {"ets_pct": ets_pct, "ets_exempt_pct": later_pct - ets_pct}
    return shares | ({"uk_pct": uk_pct} if uk_pct else {})
