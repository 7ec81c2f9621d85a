"""Her years' fuel, cost and emissions, shared out over her reports so that they add up again."""

import contextlib
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from shipmodel.errors import InputError
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import FUEL_KEY, price_key
from shipmodel.reports.doubts import Fault
from shipmodel.reports.screen import Reports
from shipmodel.rules import ets
from shipmodel.rules.common import SHORE_POWER, Scope, Trade
from shipmodel.ships.fuels import KINDS
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs import fuels, trade
from shipmodel.studies.logs.events import Event, all_events
from shipmodel.studies.logs.expect import expectations
from shipmodel.studies.logs.predict import observations, with_dockings
from shipmodel.studies.performance.report_list import Doubt
from shipmodel.studies.performance.years import InScope, YearTotals, year_bunkers, year_figures

_COLUMN_OF_KIND = {
    "HFO": "hfo_t",
    "LFO": "lfo_t",
    "MDF": "mgo_t",
    "LNG": "lng_t",
    "propane": "lpg_t",
    "butane": "lpg_t",
    "methanol": "methanol_t",
    "ethanol": "ethanol_t",
    "ethane": "ethane_t",
} | {name: "biofuel_t" for name, kind in KINDS.items() if kind.replaces}
FUEL_COLUMNS = (*dict.fromkeys(_COLUMN_OF_KIND.values()), "other_fuel_t")
_AS_SCREENED = (
    "time",
    "activity",
    "hours",
    "distance_nm",
    "speed_kn",
    "rpm",
    "draught_m",
    "beaufort",
    "fuel_t",
    "main_fuel_t",
    "aux_fuel_t",
    "boiler_fuel_t",
    "shore_kwh",
)
# Each figure, with the field of `Scope` that it follows
_UNDER_RULES = {
    "ets_allowances_t": "ets",
    "ets_usd": "ets",
    "fueleu_balance_t": "fueleu",
    "uk_ets_allowances_t": "uk",
    "uk_ets_usd": "uk",
}


def by_report(
    ledger: Ledger, log: Reports, years: Sequence[YearTotals], entered: Sequence[Event] = ()
) -> pd.DataFrame:
    """A row for each report, in order of time. NaN stands for what is not known.

    `cii_times_nm` is the attained CII times the distance, which can be added up.
    """
    rows = log.rows
    scopes, year = trade.report_scopes(rows, ledger.ship.type), rows.time.dt.year
    shared_out = [
        _of_year(ledger, rows[year == each.year], scopes[year == each.year], each) for each in years
    ]
    figures = rows[list(_AS_SCREENED)].join(
        [pd.concat(shared_out), _expected(ledger.ship, log, entered)]
    )
    is_mended = rows.faults == int(Fault.MENDED)
    # Only the fit needs a draught. The amounts are good without it.
    doubts = log.doubts
    on_amounts = doubts.index[doubts.cell != "draught_m"]
    is_whole = rows[["hours", "distance_nm", "fuel_t"]].notna().all(axis=1)
    is_sound = (rows.faults == 0) | (
        rows.faults.isin([int(Fault.MISSING), int(Fault.ZERO)])
        & is_whole
        & ~rows.index.isin(on_amounts)
    )
    return figures.assign(
        period_hours=rows.period_h,
        status=np.select([is_sound, is_mended], ["sound", "mended"], "faulty"),
        doubt=_doubts_in_words(doubts),
    )


def _of_year(
    ledger: Ledger, rows: pd.DataFrame, scopes: pd.DataFrame, totals: YearTotals
) -> pd.DataFrame:
    by_kind = pd.DataFrame(fuels.by_kind(rows, "fuel"), rows.index)
    by_kind = by_kind.fillna(0).where(rows.fuel_t.notna(), axis=0)
    per_tonne = _per_tonne(ledger, totals)
    reported = by_kind[per_tonne.index]
    # The rules also count an estimate for days at sea without fuel, of the year's mix of fuels.
    estimated_t = rows.unreported_t.fillna(0) if totals.unreported_t else pd.Series(0.0, rows.index)
    estimated = np.outer(estimated_t, reported.sum() / (totals.reported_t or 1))
    counted = reported.fillna(0) + estimated
    is_known = rows.fuel_t.notna() | (estimated_t > 0)

    def of(tonnes: pd.DataFrame, name: str) -> pd.Series:
        """A fuel that a report does not burn needs no price and no factor."""
        amounts = np.where(tonnes == 0, 0, tonnes.to_numpy() * per_tonne[name].to_numpy())
        return pd.Series(amounts.sum(axis=1), rows.index, float)

    figures = {
        name: of(reported, name).where(rows.fuel_t.notna()) for name in (*FUEL_COLUMNS, "fuel_usd")
    }
    figures["fuel_price_is_placeholder"] = _flag(
        of(reported.abs(), "at_placeholder") > 0, figures["fuel_usd"]
    )
    figures["estimated_fuel_t"] = estimated_t
    figures["co2_t"] = of(counted, "co2_t").where(is_known)

    year = year_figures(ledger, totals)
    has_cii = is_known & ("cii_attained" in year)
    figures["cii_times_nm"] = of(counted, "cii_attained").where(has_cii)
    shares = _shares(ledger, rows, scopes, totals, year)
    figures |= {"eu_share_pct": 100 * shares.ets, "fueleu_share_pct": 100 * shares.fueleu}
    for name, rule in _UNDER_RULES.items():
        own = (shares[rule] * of(counted, name)).where(is_known)
        if rule == "fueleu" and "fueleu" in year:
            shore_tj = rows.shore_kwh / 1000 * SHORE_POWER.eu_mj_g
            own = own.add(shares.fueleu * shore_tj * year["fueleu"].limit_g_mj, fill_value=0)
        # FuelEU counts the cleanest energy first, and the slip of a gas differs by machine.
        # What that changes falls on the reports by their fuel under the rule.
        fuel_t = shares[rule] * counted.sum(axis=1)
        rest = year.get(name, math.nan) - own.sum()
        figures[name] = own + rest * fuel_t / (fuel_t.sum() or 1)
    for scheme, key in (("ets", "allowance_eur_t"), ("uk_ets", "uk_allowance_gbp_t")):
        is_placeholder = pd.Series(key not in ledger.prices.entered, rows.index)
        figures[f"{scheme}_price_is_placeholder"] = _flag(is_placeholder, figures[f"{scheme}_usd"])
    is_rebated = (figures["ets_allowances_t"] > 0) & ets.has_ice_rebate(ledger.vessel, totals.year)
    figures["ice_rebate_is_unconfirmed"] = _flag(is_rebated, figures["ets_usd"])
    return pd.DataFrame(figures)


def _shares(
    ledger: Ledger,
    rows: pd.DataFrame,
    scopes: pd.DataFrame,
    totals: YearTotals,
    year: dict[str, Any],
) -> pd.DataFrame:
    """By each report's ports. Without them, those of her year."""
    own = scopes if totals.trade else scopes * math.nan
    return own.assign(uk=trade.uk_shares(rows, scopes)).fillna(
        {
            "ets": year.get("eu_share_pct", math.nan) / 100,
            "fueleu": year.get("fueleu_share_pct", math.nan) / 100,
            "uk": ledger.prices.uk_pct / 100,
        }
    )


def _flag(is_placeholder: pd.Series, usd: pd.Series) -> pd.Series:
    return is_placeholder.astype("boolean").where(usd.notna())


def _per_tonne(ledger: Ledger, totals: YearTotals) -> pd.DataFrame:
    """For each kind of fuel in her reports: the year of one tonne of it, over one mile, under every rule."""
    ship, prices, found = ledger.ship, ledger.prices, {}
    for kind in dict.fromkeys(kind for _, kind, _ in totals.tonnes):
        burnt = [(consumer, t) for consumer, its_kind, t in totals.tonnes if its_kind == kind]
        whole_t = sum(t for _, t in burnt)
        tonnes = tuple((consumer, kind, t / whole_t) for consumer, t in burnt)
        tonne = YearTotals(totals.year, tonnes, 1.0, 0, 0, Trade(100))._replace(
            by_scope=(InScope(Scope(1, 1, 0), tonnes, 0),), uk_tonnes=tonnes, uk_is_by_ports=True
        )
        name, bunkers = (
            fuels.her_fuel(ship, ship.baseline_mode, "", kind),
            year_bunkers(ledger, tonne),
        )
        found[kind] = figures = year_figures(ledger, tonne) | dict.fromkeys(FUEL_COLUMNS, 0.0)
        for bunker in bunkers:
            figures[_COLUMN_OF_KIND.get(bunker.kind.name, "other_fuel_t")] += bunker.tonnes
        figures["co2_t"] = sum(bunker.tonnes * bunker.kind.co2 for bunker in bunkers)
        figures["fuel_usd"] = prices.value(FUEL_KEY + name)
        figures["at_placeholder"] = price_key(name) not in prices.entered
    names = [*FUEL_COLUMNS, "co2_t", "fuel_usd", "at_placeholder", "cii_attained", *_UNDER_RULES]
    return pd.DataFrame(list(found.values()), list(found), names, dtype=float)


def _expected(ship: Ship, log: Reports, entered: Sequence[Event]) -> pd.DataFrame:
    """Main-engine fuel by her fit, and as reported, for the reports that a fit can use."""
    mode, tonnes = ship.baseline_mode, {}
    with contextlib.suppress(InputError):  # none of her reports can be used
        if ship.calibration:
            rows, events = observations(ship, mode, log, []), all_events(log.rows, entered)
            expected_kg_h = expectations(ship, mode, with_dockings(rows, events), events).expected
            # Flows are in ISO fuel. Both sides are given in the fuel that the report names.
            by_flow_t = (
                rows.main_fuel_kg_h * rows.hours * ship.all_fuels[mode.main_fuel].mass_factor / 1000
            )
            burnt_t = rows.main_fuel_t.fillna(by_flow_t)
            tonnes = {
                "expected_main_fuel_t": burnt_t * expected_kg_h / rows.main_fuel_kg_h,
                "compared_main_fuel_t": burnt_t,
            }
    names = ["expected_main_fuel_t", "compared_main_fuel_t"]
    return pd.DataFrame(tonnes, columns=names, dtype=float).dropna()


def _doubts_in_words(doubts: pd.DataFrame) -> pd.Series:
    lines = doubts[list(Doubt._fields)].astype({"counted": float, "suggested": float})
    words = [Doubt(*line).in_words for line in lines.itertuples(index=False)]
    return pd.Series(words, lines.index, object).groupby(level=0).agg(" ".join)
