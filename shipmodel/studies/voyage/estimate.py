"""What does a voyage from port to port cost, and at which speed?

She sails it in today's mode at one steady speed. With the freight fixed, the speed at which fuel,
carbon and hire together cost least is the one that earns most.
"""

import contextlib
import math
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shipmodel.advice.caveats import Note, Severity
from shipmodel.errors import InputError
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.usage import Usage, combined
from shipmodel.operation.climate import usual_margin_pct
from shipmodel.operation.control_areas import split_at_control_areas
from shipmodel.operation.itinerary import Itinerary
from shipmodel.operation.legs import (
    LegDefaults,
    completed,
    compliant_fuel,
    leg_conditions,
    leg_scopes,
    modes_of,
)
from shipmodel.operation.profile import passage_spread_pct
from shipmodel.operation.year import YEAR_H, as_she_sails
from shipmodel.physics.constants import Array, Floats
from shipmodel.physics.geodesy import middle_and_course
from shipmodel.plant.case import take
from shipmodel.plant.sweeps import speed_scale_kn
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.rules import cii
from shipmodel.rules.common import OutsideRuleError
from shipmodel.runtime.cache import cached
from shipmodel.ships.ship import Ship
from shipmodel.studies.voyage.sailing import Voyage, sail
from shipmodel.tables import Row, Table
from shipmodel.words import listed, usd_in_round_figures

_STEP_KN = 0.5
_SLOWEST_SHARE = 0.45  # of her service speed
_SHORT_NM = 300


class Terms(NamedTuple):
    depart: datetime
    allowed_h: float | None = None  # until she is to be done, with her stays
    dues_usd: float | None = None  # for all canals


@dataclass(frozen=True)
class Estimate:
    defaults: LegDefaults
    itinerary: Itinerary
    terms: Terms
    rows: list[dict[str, Any]]  # one for each speed that she can keep

    @property
    def best(self) -> Row:
        return next(row for row in self.rows if row["best"])

    @property
    def is_late(self) -> bool:
        return self.best["hours"] > (self.terms.allowed_h or math.inf)

    @property
    def is_at_her_limit(self) -> bool:
        """No higher speed keeps the margin to her engine's limit."""
        return not any(
            r["keeps_reserve"] and r["speed_kn"] > self.best["speed_kn"] for r in self.rows
        )

    @property
    def way_in_words(self) -> str:
        through = f" through {listed(canals)}" if (canals := self.itinerary.canals) else ""
        figures = self.figures
        return f"{self.itinerary.with_countries}: {figures['distance_nm']:,.0f} nm{through}, with {figures['eca_nm']:,.0f} in control areas."

    @property
    def answer_in_words(self) -> str:
        best = self.best
        speed, hire_usd_day = f"{best['speed_kn']:g} kn", 24 * best["hire_usd"] / best["hours"]
        time = f"{best['days']:.1f} days" if best["days"] >= 2 else f"{best['hours']:.1f} hours"
        dues = ", without canal dues" if self.lacks_dues else ""
        outcome = f"It takes {time} and costs {usd_in_round_figures(best['total_usd'])}{dues}."
        if self.is_late:
            return f"She cannot arrive by then, even at {speed}. {outcome}"
        if best is not _best(self.rows, None):
            return f"To arrive in time she sails {speed}. {outcome}"
        limit = ", her highest safe speed," if self.is_at_her_limit else ""
        return f"At a hire of {hire_usd_day:,.0f} USD a day, {speed}{limit} earns most. {outcome}"

    @property
    def lacks_dues(self) -> bool:
        return bool(self.itinerary.canals) and self.terms.dues_usd is None

    @cached_property
    def legs(self) -> pd.DataFrame:
        """As entered legs at the best speed, for a plan to start from."""
        return self._at_best_speed(_legs(self.defaults, self.itinerary))

    @cached_property
    def voyage(self) -> Voyage:
        legs = self._at_best_speed(_split(self.defaults, self.itinerary, self.terms))
        return sail(self.defaults, completed(self.defaults, legs))

    def _at_best_speed(self, legs: pd.DataFrame) -> pd.DataFrame:
        speeds_kn = np.array([self.best["speed_kn"]])
        return _at_speeds(self.defaults.ship, legs, self.terms.depart, speeds_kn)

    @property
    def figures(self) -> dict[str, float]:
        legs, totals = self.voyage.legs, self.voyage.totals
        return {
            "distance_nm": self.itinerary.distance_nm,
            "low_distance_nm": self.itinerary.range_nm[0],
            "high_distance_nm": self.itinerary.range_nm[1],
            "eca_nm": float(legs.distance_nm[legs.eca].sum()),
            **{name: totals[name] for name in ("ets_share_pct", "fueleu_share_pct")},
            "sea_margin_pct": totals["sea_margin_pct"],
        }

    @property
    def notes(self) -> list[Note]:
        told, itinerary = {}, self.itinerary
        if self.lacks_dues:
            told["canal-dues"] = (
                f"No dues and no waiting are counted for {listed(itinerary.canals)}. Enter the dues, or avoid it."
            )
        if not itinerary.entered_nm and itinerary.distance_nm < _SHORT_NM:
            low_nm, high_nm = itinerary.range_nm
            told["short-route"] = (
                f"So short a route is unsure: it may be {low_nm:,.0f} to {high_nm:,.0f} nm. Enter the distance if you know it."
            )
        if not itinerary.entered_nm and any(route.may_take_kiel for route in itinerary.routes):
            told["kiel-canal"] = (
                "The route goes round Skagen. If she takes the Kiel Canal, enter that distance and its dues."
            )
        between = [call.port.name for call in itinerary.calls[1:-1] if call.works_cargo]
        if between and any(self.best[name] for name in ("allowances_t", "uk_allowances_t")):
            told["calls-for-cargo"] = (
                f"The carbon rules end a voyage at {listed(between)} only if she works cargo there. Mark a stop that is for bunkers alone."
            )
        own = [Note(key, Severity.MONEY, words, words, stake=1) for key, words in told.items()]
        return [*own, *self.voyage.notes]

    @property
    def table(self) -> Table:
        fuels = dict.fromkeys(name for row in self.rows for name in row["fuel_by_type_t"])
        columns = [
            QUANTITIES["speed_kn"],
            Quantity("days", "Time", "days", 1, "With her stays in port."),
            Quantity("total_usd", "In all", "USD", 0),
            Quantity("low_usd", "Likely from", "USD", 0),
            Quantity("high_usd", "Likely to", "USD", 0),
            *(Quantity(f"{name}_t", name, "t", 1) for name in fuels),
            Quantity("fuel_usd", "Fuel", "USD", 0),
            Quantity("allowances_t", "Allowances", "number", 0, "Of the EU ETS."),
            Quantity("uk_allowances_t", "UK allowances", "number", 0),
            Quantity("allowances_usd", "Their cost", "USD", 0),
            Quantity("fueleu_usd", "FuelEU", "USD", 0),
            Quantity("other_usd", "Other", "USD", 0, "Running hours, shore power and canal dues."),
            Quantity("hire_usd", "Hire", "USD", 0),
            Quantity("cii_rating", "CII", "this voyage", help="Were her whole year like it."),
            Quantity(
                "cii_change_pct",
                "Her year's CII",
                "%",
                1,
                "By how much this voyage moves it, in place of as many of her usual days.",
                signed=True,
            ),
        ]
        rows = [
            row | {f"{name}_t": t for name, t in row["fuel_by_type_t"].items()} for row in self.rows
        ]
        return Table(f"{self.itinerary.title}, by speed", columns, rows)


@cached(16)
def estimate(defaults: LegDefaults, itinerary: Itinerary, terms: Terms) -> Estimate:
    """At the prices of `defaults`, under the rules of the year in which she leaves."""
    prices = defaults.adviser.ledger.prices._replace(year=terms.depart.year)
    defaults = defaults._replace(prices=prices)
    if lacking := prices.unpriced(defaults.mode.fuels):
        raise InputError(f"Enter a price for {listed(lacking)}.")
    speeds_kn = _speeds_kn(defaults, itinerary, terms)
    legs = _at_speeds(defaults.ship, _split(defaults, itinerary, terms), terms.depart, speeds_kn)
    sailed = _sailed(defaults, legs, speeds_kn.size)
    if not sailed.can_sail.any():
        raise InputError(
            "She cannot sail this voyage at one steady speed in her mode of today. Check her loads and her mode."
        )
    rows = _rows(defaults.adviser.ledger, itinerary, terms, speeds_kn, sailed)
    best = _best(rows, terms.allowed_h)
    return Estimate(defaults, itinerary, terms, [row | {"best": row is best} for row in rows])


def _speeds_kn(defaults: LegDefaults, itinerary: Itinerary, terms: Terms) -> Array:
    ship = defaults.ship
    slowest_kn = math.ceil(_SLOWEST_SHARE * ship.service_speed_kn)
    speeds_kn = np.arange(slowest_kn, speed_scale_kn(ship) + _STEP_KN, _STEP_KN)
    if terms.allowed_h is None:
        return speeds_kn
    if (sea_h := terms.allowed_h - itinerary.stay_h) <= 0:
        raise InputError("The days in port leave no time at sea before that arrival.")
    on_time_kn = math.ceil(10 * itinerary.distance_nm / sea_h - 1e-9) / 10
    return np.union1d(speeds_kn, [np.clip(on_time_kn, speeds_kn[0], speeds_kn[-1])])


def _legs(defaults: LegDefaults, itinerary: Itinerary) -> pd.DataFrame:
    """At berth in the EU and the UK she burns what a control area asks for."""
    ship, mode, legs = defaults.ship, defaults.mode, itinerary.legs()
    scopes = leg_scopes(ship, legs, defaults.adviser.ledger.prices.year)
    is_strict = (legs.state == "berth") & np.array([bool(scope and any(scope)) for scope in scopes])
    for name in ("aux_fuel", "boiler_fuel"):
        if (usual := getattr(mode, name)) != (fuel := compliant_fuel(ship, usual)):
            legs[name] = legs[name].mask(is_strict, fuel)
    return legs


def _split(defaults: LegDefaults, itinerary: Itinerary, terms: Terms) -> pd.DataFrame:
    """Her usual speed sets the dates on which she meets each area and month."""
    legs = _legs(defaults, itinerary)
    return split_at_control_areas(legs, terms.depart, defaults.ship.usual_speed_kn)


def _at_speeds(ship: Ship, legs: pd.DataFrame, depart: datetime, speeds_kn: Array) -> pd.DataFrame:
    """All legs at the first speed, then all at the next, each in the usual wind of its month."""
    is_stay = (legs.speed_kn == 0).to_numpy()
    hours = legs.hours.where(is_stay, legs.distance_nm / ship.usual_speed_kn)
    months = (depart + pd.to_timedelta(hours.cumsum() - hours / 2, "h")).dt.month.to_numpy()
    place = middle_and_course(*legs[["from_lat", "from_lon", "to_lat", "to_lon"]].to_numpy().T)
    margins_pct = usual_margin_pct(
        ship, *place, months, speeds_kn[:, None], legs.loading_pct.iloc[0]
    )
    return (
        legs.iloc[np.tile(np.arange(len(legs)), speeds_kn.size)]
        .assign(
            speed_kn=np.where(is_stay, 0, speeds_kn[:, None]).ravel(),
            sea_margin_pct=np.where(is_stay, np.nan, margins_pct.round(1)).ravel(),
        )
        .reset_index(drop=True)
    )


class _Sailed(NamedTuple):
    """For each speed."""

    usage: Usage
    hours: Array
    can_sail: Array
    keeps_reserve: Array


def _sailed(defaults: LegDefaults, entered: pd.DataFrame, speeds: int) -> _Sailed:
    ship, adviser, legs = defaults.ship, defaults.adviser, completed(defaults, entered)
    count, conditions = len(legs) // speeds, leg_conditions(ship, legs)
    hours = (legs.distance_nm / legs.speed_kn).where(legs.speed_kn > 0, legs.hours).to_numpy()
    scopes = leg_scopes(ship, legs.iloc[:count], adviser.ledger.prices.year)
    can_sail, keeps_reserve, usages = np.ones(len(legs), bool), np.ones(len(legs), bool), []
    for mode, places in modes_of(legs, defaults.mode.envelope).items():
        points = adviser.solve(ship, mode, take(conditions, places))
        is_clear = adviser.is_clear_of_barred(ship, points["shaft_rpm"])
        can_sail[places] = points.feasible
        keeps_reserve[places] = (adviser.keeps_reserve(points) & is_clear) | (
            points["speed_kn"] == 0
        )
        speed, leg = np.divmod(places, count)
        for scope in dict.fromkeys(scopes):
            counted_h = hours[places] * np.array([own == scope for own in scopes])[leg]
            by_speed = points.usage(counted_h).mapped(partial(_summed, speed, speeds))
            usages.append(by_speed.within(scope))
    return _Sailed(
        combined(usages),
        hours.reshape(speeds, -1).sum(axis=1),
        np.asarray(can_sail.reshape(speeds, -1).all(axis=1)),
        np.asarray(keeps_reserve.reshape(speeds, -1).all(axis=1)),
    )


def _summed(speed: Array, speeds: int, amounts: Floats) -> Array:
    return np.bincount(speed, np.nan_to_num(np.broadcast_to(amounts, speed.shape)), speeds)


def _rows(
    ledger: Ledger, itinerary: Itinerary, terms: Terms, speeds_kn: Array, sailed: _Sailed
) -> list[dict[str, Any]]:
    account, hours = ledger.account(sailed.usage), sailed.hours
    eu_t, uk_t = ledger.allowances_t(sailed.usage)
    hire_usd = ledger.prices.earnings_usd_day * hours / 24
    # Dues may be for a canal that the network lacks, but not for one that she avoids.
    dues_usd = (terms.dues_usd or 0) * bool(itinerary.canals or not itinerary.avoid)
    total_usd = account.total_usd + hire_usd + dues_usd
    # Her hull and the weather move the fuel. The distance moves all that she spends at sea.
    burnt_usd, level = (
        account.fuel_usd + account.carbon_usd,
        1 + passage_spread_pct(ledger.ship) / 100,
    )
    at_sea_usd = (total_usd - dues_usd) * (1 - itinerary.stay_h / hours)
    shorter, longer = (nm / itinerary.distance_nm - 1 for nm in itinerary.range_nm)
    table = pd.DataFrame(
        {
            "speed_kn": speeds_kn,
            "hours": hours,
            "days": hours / 24,
            "fuel_t": account.fuel_t,
            "fuel_usd": account.fuel_usd,
            "allowances_t": eu_t,
            "uk_allowances_t": uk_t,
            "allowances_usd": account.allowances_usd,
            "fueleu_usd": account.fueleu_usd,
            "other_usd": account.genset_usd + account.engine_usd + account.shore_usd + dues_usd,
            "hire_usd": hire_usd,
            "total_usd": total_usd,
            "low_usd": total_usd - np.hypot(burnt_usd * (1 - 1 / level), at_sea_usd * shorter),
            "high_usd": total_usd + np.hypot(burnt_usd * (level - 1), at_sea_usd * longer),
            "keeps_reserve": sailed.keeps_reserve,
        }
    )
    rows = []
    for place, row in table[sailed.can_sail].to_dict("index").items():
        usage = sailed.usage.mapped(partial(_at, place))
        row["fuel_by_type_t"] = {name: float(t) for name, t in usage.by_fuel.items() if t}
        with contextlib.suppress(OutsideRuleError):
            row |= _on_her_cii(ledger, usage, itinerary.distance_nm, row["hours"])
        rows.append(row)
    return rows


def _at(place: int, amounts: Floats) -> float:
    return float(amounts if np.ndim(amounts) == 0 else np.ravel(amounts)[place])


@cached(16)
def _her_year(ledger: Ledger) -> tuple[float, float]:
    """Its attained CII and its miles, as she sails."""
    year = as_she_sails(ledger)
    distance_nm, bunkers = (
        year.pace.distance_nm.item(),
        ledger.bunkers(year.usage.mapped(partial(_at, 0))),
    )
    return cii.attained(ledger.vessel, bunkers, distance_nm), distance_nm


def _on_her_cii(ledger: Ledger, usage: Usage, distance_nm: float, hours: float) -> dict[str, Any]:
    """Raises OutsideRuleError."""
    own = cii.rated(ledger.vessel, ledger.prices.year, ledger.bunkers(usage), distance_nm)
    usual, year_nm = _her_year(ledger)
    rest_nm = year_nm * max(1 - hours / YEAR_H, 0)
    return {
        "cii_attained": own.attained,
        "cii_rating": own._replace(spread_pct=passage_spread_pct(ledger.ship)).letters,
        "cii_change_pct": 100 * (own.attained / usual - 1) * distance_nm / (distance_nm + rest_nm),
    }


def _best(rows: list[dict[str, Any]], allowed_h: float | None) -> dict[str, Any]:
    """Among those that are in time. Only the clock spends her engine's margin."""
    on_time = [row for row in rows if row["hours"] <= (allowed_h or math.inf)]
    if not on_time:
        return rows[-1]
    prudent = [row for row in on_time if row["keeps_reserve"]] or on_time[:1]
    return min(prudent, key=lambda row: row["total_usd"])
