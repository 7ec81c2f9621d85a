"""What is the cheapest way to arrive on time?"""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shipmodel.advice.advise import as_fitted
from shipmodel.errors import InputError
from shipmodel.operation.legs import (
    LegDefaults,
    assumed_retrofits,
    completed,
    highest_speeds_kn,
    leg_conditions,
    with_control_areas,
)
from shipmodel.physics.constants import Array
from shipmodel.plant.case import take
from shipmodel.plant.sweeps import speed_scale_kn, top_speed_kn
from shipmodel.policy import STEADY_WITHIN_TRIFLES
from shipmodel.ships.measures import missing_retrofits, with_retrofits
from shipmodel.studies.voyage.allocate import allocate
from shipmodel.studies.voyage.leg_costs import FUEL_COLUMNS, TOTAL_FOR, LegCosts, Samples
from shipmodel.studies.voyage.plan import Plan, spends_more_reserve
from shipmodel.studies.voyage.sailing import Voyage, sail
from shipmodel.studies.voyage.short_stops import engines_to_keep

_LOWEST_SHARE_OF_SERVICE_SPEED = 0.25
_INTERPOLATED_SPEEDS = 3000  # over all legs
_FINAL_NUDGES = np.array([-4e-3, -2e-3, -8e-4, -3e-4, -1e-4, 0, 1e-4, 3e-4, 8e-4, 2e-3, 4e-3])
_MODE_CHOICES = ("control", "generation", *FUEL_COLUMNS)
_AT_THE_LIMIT = 1e-3
_MOST_REPLANS = 4


class _Options(NamedTuple):
    """What a plan chooses among, for legs that may keep more main engines running than entered."""

    legs: pd.DataFrame
    costs: LegCosts
    samples: Samples


class Planner:
    """Samples every leg once, and then plans for any arrival time."""

    def __init__(
        self,
        defaults: LegDefaults,
        entered: pd.DataFrame,
        retrofits: tuple[str, ...] = (),
    ) -> None:
        self._entered, entered = None, with_control_areas(defaults, entered)
        if entered.speed_kn.notna().all():
            self._entered = sail(defaults, completed(defaults, entered))
            self._entered = None if self._entered.problems else self._entered
        wanted = {*retrofits, *assumed_retrofits(entered)}
        retrofits = tuple(name for name in missing_retrofits(defaults.ship) if name in wanted)
        # Plan and baseline alike have only the ship's equipment, but both may burn gas if one may.
        today = as_fitted(with_retrofits(defaults.ship, {"gas"} & {*retrofits}), defaults.mode)
        self._retrofits, self._is_unfitted = retrofits, today != defaults.mode
        objective = defaults.adviser.objective_for(today)
        named_fuels = filter(None, entered[list(FUEL_COLUMNS)].to_numpy().ravel())
        if objective == "cost" and defaults.adviser.ledger.prices.unpriced(named_fuels):
            objective = "fuel"
        defaults = defaults._replace(
            mode=today, policy=defaults.policy._replace(objective=objective)
        )
        self._today, self._measure = defaults, TOTAL_FOR[objective]
        setting = defaults.refitted(retrofits)
        legs = completed(defaults, entered.assign(control="", generation="", retrofits=""))
        legs["max_speed_kn"] = highest_speeds_kn(legs, entered.speed_kn.to_numpy())
        self._legs = legs
        self._stay = (legs.speed_kn == 0).to_numpy()
        if not legs.distance_nm.sum() > 0:
            raise InputError("there is nothing to plan: the voyage has no distance")
        # Stays keep their hours and have the one speed 0.
        high = legs.max_speed_kn.fillna(1.3 * speed_scale_kn(defaults.ship))
        low = legs.min_speed_kn.fillna(
            high.clip(upper=_LOWEST_SHARE_OF_SERVICE_SPEED * defaults.ship.service_speed_kn)
        )
        low = np.maximum(low, 0.1 - legs.current_kn.clip(upper=0))
        self._low_kn, self._high_kn = (np.where(self._stay, 0.0, ends) for ends in (low, high))
        self._setting, self._as_entered = setting, entered
        self._options = self._sampled(legs)
        hours, cost, _ = self._by_leg(self._options.samples)
        self.earliest_h = float(np.where(np.isfinite(cost), hours, np.inf).min(axis=1).sum())

    def _sampled(self, legs: pd.DataFrame) -> _Options:
        costs = LegCosts(self._setting, legs, self._as_entered)
        samples = costs.between(np.minimum(self._low_kn, self._high_kn), self._high_kn)
        sailable = np.bincount(samples.leg, np.isfinite(samples.cost_per_h)) > 0
        if (stuck := np.flatnonzero(~sailable | (self._low_kn > self._high_kn))).size:
            raise InputError(self._why_stuck(int(stuck[0])))
        return _Options(legs, costs, samples)

    def plan(self, limit_h: float) -> Plan:
        """Arrive within `limit_h`, or else as early as can be."""
        legs, plan = self._legs, self._plan(self._options, limit_h)
        is_prudent = self._today.policy.trifle_pct and self._today.ship.can_stop_engines
        for _ in range(_MOST_REPLANS if is_prudent else 0):
            if not (kept := engines_to_keep(plan.voyage.legs)).any():
                break
            least = np.maximum(legs.least_engines, kept)
            legs = legs.assign(least_engines=least, fewest_engines=least.where(least > 0))
            plan = self._plan(self._sampled(legs), limit_h)
        return plan

    def _plan(self, options: _Options, limit_h: float) -> Plan:
        rough = self._choose(_interpolated(options.samples), limit_h)
        leg = np.repeat(rough.leg, _FINAL_NUDGES.size)
        nudged_kn = (rough.speed_kn[:, None] * (1 + _FINAL_NUDGES)).ravel()
        if (on_time_kn := self._steady_speeds(limit_h)) is not None:  # it fills the time exactly
            leg, nudged_kn = np.append(leg, rough.leg), np.append(nudged_kn, on_time_kn)
        near = options.costs.at(leg, np.clip(nudged_kn, self._low_kn[leg], self._high_kn[leg]))
        best = self._choose(options.samples.merged(near), limit_h)

        steady_kn = self._steady_speeds(float(self._hours(best.leg, best.speed_kn).sum()))
        planned, steady, steady_best_modes = self._sail(options, best), None, math.nan
        if steady_kn is not None:
            steady = sail(self._today, self._legs.assign(speed_kn=steady_kn))
            steady = None if steady.problems else steady  # it may be below today's lowest speed
            at_steady = options.costs.at(best.leg, steady_kn)
            if np.isfinite(at_steady.cost_per_h).all():
                even = self._sail(options, at_steady)
                steady_best_modes = even.totals[self._measure]
                # Where steady speed is the best there is, the search can only come near it.
                fewer_starts_usd = self._starts_usd(planned) - self._starts_usd(even)
                if self._total(at_steady) < self._total(best) + max(fewer_starts_usd, 0) or (
                    self._is_about_as_good(at_steady, best)
                    and not spends_more_reserve(even, planned)
                ):
                    planned = even
        return Plan(
            planned,
            steady,
            self._measure,
            limit_h,
            self.earliest_h,
            steady_best_modes,
            self._entered,
            self._is_unfitted,
            (options.legs.least_engines > self._legs.least_engines).to_numpy(),
        )

    def cost_of_arriving(self, planned: Voyage) -> tuple[Array, Array]:
        """Times allowed, and the least fuel, cost or CO2 for each."""
        around_h = planned.totals["hours"]
        limits_h = np.unique(
            np.maximum(around_h * np.linspace(0.85, 1.2, 8), self.earliest_h * (1 + 1e-9))
        )
        samples = _interpolated(self._options.samples)
        *totals, own = (
            self._shown(self._choose(samples, h)) for h in (*limits_h, around_h * (1 + 1e-9))
        )
        # FuelEU is settled on the voyage's whole mix of fuels, which the legs by themselves do not see.
        return limits_h, np.array(totals) + (planned.totals[self._measure] - own)

    def _starts_usd(self, voyage: Voyage) -> float:
        """For a prudent choice by cost, in which a start of a main engine weighs as an hour's running."""
        if not (self._today.policy.trifle_pct and self._measure == TOTAL_FOR["cost"]):
            return 0.0
        legs = voyage.legs[voyage.legs.speed_kn > 0]
        starts = legs.main_engines_running.diff().clip(lower=0).sum()
        return float(starts * self._today.adviser.ledger.prices.engine_usd_h)

    def _is_about_as_good(self, steady: Samples, best: Samples) -> bool:
        leeway = 1 + STEADY_WITHIN_TRIFLES * self._today.policy.trifle_pct / 100
        return any(total(steady) < leeway * total(best) for total in (self._total, self._shown))

    def _sail(self, options: _Options, chosen: Samples) -> Voyage:
        modes = pd.DataFrame(options.costs.modes).iloc[chosen.mode]
        choices = {name: modes[name].to_numpy() for name in _MODE_CHOICES}
        legs = options.legs.assign(
            speed_kn=chosen.speed_kn,
            held_by=self._limits_at(options.samples, chosen.speed_kn),
            retrofits=" ".join(self._retrofits),
            **choices,
        )
        return sail(self._today, legs, is_advised=True)

    def _limits_at(self, samples: Samples, speed_kn: Array) -> list[str]:
        """For each leg, the limit that this speed touches, if any."""
        sailable = take(samples, np.isfinite(samples.cost_per_h))
        ends_kn = pd.Series(sailable.speed_kn).groupby(sailable.leg).agg(["min", "max"]).to_numpy()

        def limit(leg: Any, planned_kn: float, slowest_kn: float, fastest_kn: float) -> str:
            limits = {
                f"the speed limit of {leg.max_speed_kn:g} kn": leg.max_speed_kn,
                f"the minimum of {leg.min_speed_kn:g} kn": leg.min_speed_kn,
                "her top speed": fastest_kn,
                "her slowest speed": slowest_kn,
            }
            touched = (
                words for words, kn in limits.items() if abs(planned_kn - kn) < _AT_THE_LIMIT * kn
            )
            return next(touched, "")

        rows = zip(self._legs.itertuples(), speed_kn, ends_kn, strict=True)
        return [limit(leg, planned_kn, *ends) for leg, planned_kn, ends in rows]

    def _hours(self, leg: Array, speed_kn: Array) -> Array:
        legs, stay = self._legs, self._stay[leg]
        over_ground_kn = np.where(stay, 1, speed_kn + legs.current_kn.to_numpy()[leg])
        return np.where(
            stay, legs.hours.to_numpy()[leg], legs.distance_nm.to_numpy()[leg] / over_ground_kn
        )

    def _total(self, chosen: Samples) -> float:
        return float(self._hours(chosen.leg, chosen.speed_kn) @ chosen.cost_per_h)

    def _shown(self, chosen: Samples) -> float:
        """The total as the ledger gives it."""
        return self._total(chosen._replace(cost_per_h=chosen.cost_per_h - chosen.allowance_per_h))

    def _by_leg(self, samples: Samples) -> tuple[Array, Array, Array]:
        """Hours and cost by leg and option, and where each leg's samples start."""
        first = np.searchsorted(samples.leg, np.arange(len(self._legs)))
        option = np.arange(samples.leg.size) - first[samples.leg]
        hours, cost = np.full((2, first.size, option.max() + 1), np.inf)
        hours[samples.leg, option] = taken_h = self._hours(samples.leg, samples.speed_kn)
        offered = np.isfinite(samples.cost_per_h)
        cost[samples.leg[offered], option[offered]] = taken_h[offered] * samples.cost_per_h[offered]
        return hours, cost, first

    def _choose(self, samples: Samples, limit_h: float) -> Samples:
        hours, cost, first = self._by_leg(samples)
        return take(samples, first + allocate(hours, cost, limit_h))

    @cached_property
    def _top_speeds_today_kn(self) -> Array:
        return top_speed_kn(
            self._today.ship, self._today.mode, leg_conditions(self._today.ship, self._legs)
        )

    def _steady_speeds(self, total_h: float) -> Array | None:
        """One speed that takes as long as the plan, within each leg's limits and today's top speed."""
        high_kn = np.where(self._stay, 0, np.minimum(self._high_kn, self._top_speeds_today_kn))
        every_leg = np.arange(high_kn.size)
        if not (high_kn >= self._low_kn).all() or self._hours(every_leg, high_kn).sum() > total_h:
            return None
        slow, fast = 0.0, float(high_kn.max())
        for _ in range(50):
            middle = (slow + fast) / 2
            late = self._hours(every_leg, np.clip(middle, self._low_kn, high_kn)).sum() > total_h
            slow, fast = (middle, fast) if late else (slow, middle)
        return np.clip(fast, self._low_kn, high_kn)

    def _why_stuck(self, leg: int) -> str:
        name, top_kn = self._legs.leg.iloc[leg], self._top_speeds_today_kn[leg]
        if self._stay[leg]:
            return f"leg {name}: the gensets cannot carry the load of this stay"
        top = (
            ""
            if math.isnan(top_kn)
            else f"; today's top speed there is {math.floor(100 * top_kn) / 100:g} kn"
        )
        return f"leg {name} cannot be sailed between {self._low_kn[leg]:g} and {self._high_kn[leg]:g} kn{top}"


def _interpolated(samples: Samples) -> Samples:
    """More speeds between the samples. Few legs need them to fill the time exactly."""
    between = _INTERPOLATED_SPEEDS // samples.leg.size
    smooth = (
        (np.diff(samples.machines) == 0)
        & (np.diff(samples.leg) == 0)
        & (np.diff(samples.speed_kn) > 0.02)
    )
    cell = np.repeat(np.flatnonzero(smooth & (samples.machines[1:] > 0)), between)
    share = (np.arange(cell.size) % max(between, 1) + 1) / (between + 1)
    left, right = take(samples, cell), take(samples, cell + 1)
    return samples.merged(
        left._replace(
            speed_kn=left.speed_kn + share * (right.speed_kn - left.speed_kn),
            cost_per_h=left.cost_per_h ** (1 - share) * right.cost_per_h**share,
        )
    )
