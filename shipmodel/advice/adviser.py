"""How solved modes are weighed against each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar, cast

import numpy as np

from shipmodel.advice.doubt import savings
from shipmodel.advice.doubt.savings import Likely
from shipmodel.ledger.accounts import OBJECTIVES, Account, Ledger
from shipmodel.ledger.usage import Burn, Usage
from shipmodel.modes import Mode
from shipmodel.physics.constants import Array, Flags
from shipmodel.plant import engines
from shipmodel.plant.case import LEAST_FUEL, Aim, Conditions
from shipmodel.plant.solve import Points, solve
from shipmodel.plant.status import Remark
from shipmodel.policy import BARE_OPTIMUM, Policy
from shipmodel.rules.common import Scope
from shipmodel.ships.evidence import is_known, lacks_for_orders
from shipmodel.ships.ship import Ship

Solved = TypeVar("Solved", bound=Points)
_SAME = 1e-7
_TIE_BREAK = 1e-6  # of a tonne: where fuel costs nothing, the lighter burn still wins


class Candidate(NamedTuple):
    """A solved mode, with its figure under the objective: inf where it cannot be advised."""

    points: Points
    score: Array

    @property
    def envelope_use(self) -> Array:
        return np.where(np.isfinite(self.score), self.points["envelope_use"], np.inf)

    def without(self, is_ruled_out: Flags) -> "Candidate":
        return self._replace(score=np.where(is_ruled_out, np.inf, self.score))


@dataclass(frozen=True)
class Adviser:
    ledger: Ledger
    policy: Policy = BARE_OPTIMUM

    def with_objective(self, objective: str) -> "Adviser":
        return Adviser(self.ledger, self.policy._replace(objective=objective))

    def within(self, scope: Scope | None) -> "Adviser":
        return Adviser(self.ledger.within(scope), self.policy)

    def objective_for(self, mode: Mode) -> str:
        """Fuel takes the place of cost where a fuel has no price."""
        lacks_price = self.ledger.prices.unpriced(mode.fuels)
        return "fuel" if self.policy.objective == "cost" and lacks_price else self.policy.objective

    def aim(self, ship: Ship, mode: Mode) -> Aim:
        """`ship` is the ledger's, or the same with a retrofit."""
        reserve = self.policy.reserve_pct / 100
        if not (mode.control == "optimal" or ship.gensets.others or ship.battery.fitted):
            # The fewest gensets run, so a new price solves nothing anew.
            return Aim(reserve=reserve)
        weights = _weights(
            self.ledger,
            self.objective_for(mode),
            mode.main_fuel,
            mode.aux_fuel,
            mode.boiler_fuel or mode.aux_fuel,
        )
        return weights._replace(reserve=reserve)

    def solve(self, ship: Ship, mode: Mode, conditions: Conditions) -> Points:
        return self.shown(solve(ship, mode, conditions, aim=self.aim(ship, mode)))

    def likely(self, points: Solved) -> Solved:
        ship = self.ledger.ship
        likely = points.latest("likely", ship, lambda: savings.likely_points(ship, points))
        return cast(Solved, likely)

    def shown(self, points: Solved) -> Solved:
        return self.likely(points) if self.policy.shows_likely else points

    @cached_property
    def gives_orders(self) -> bool:
        """In rpm and pitch. Otherwise the advice is in words."""
        return not (self.policy.allows_for_doubt and lacks_for_orders(self.ledger.ship))

    def settings(self, points: Points) -> dict[str, Array]:
        """The rpm and the pitch that may be ordered; NaN where they would rest on a guess."""
        has_rated_rpm = points.mode.control == "constant-revolution" and is_known(
            self.ledger.ship, "propeller.speed_rpm"
        )
        may_order = {
            "shaft_rpm": self.gives_orders or has_rated_rpm,
            "pitch_ratio": self.gives_orders,
        }
        return {name: points[name] * (1 if may else np.nan) for name, may in may_order.items()}

    def names_engines(self, control: str) -> bool:
        """At reduced rpm, it takes her envelope to say how many main engines will do."""
        return (
            self.gives_orders
            or control == "constant-revolution"
            or len(self.ledger.ship.controls) == 1
        )

    def excess(self, points: Points, objective: str = "cost") -> Array:
        """What the mode takes above its likely figure on each plausible ship, as a share of that."""
        mode = points.mode
        objective = self.with_objective(objective).objective_for(mode)
        fuels = (mode.main_fuel, mode.aux_fuel, mode.boiler_fuel or mode.aux_fuel)
        weights = _weights(self.ledger, objective, *fuels)
        return savings.excess_shares(self.ledger.ship, points, weights)

    def saved_per_day(self, points: Points, against: Points, objective: str = "cost") -> Likely:
        """In the objective's unit."""
        after, before = (
            getattr(self.per_day(self.likely(each)), OBJECTIVES[objective])
            for each in (points, against)
        )
        excess = self.excess(points, objective) - self.excess(against, objective)
        excess = excess + savings.gain_excess_shares(self.ledger.ship, points, against)
        levels = savings.fuel_levels(self.ledger.ship).reshape(-1, *[1] * np.ndim(before))
        return Likely.around(before - after, (before - after - excess * before) * levels)

    def fuel_saved_pct(self, points: Points, against: Points) -> Likely:
        share = 1 - self.likely(points)["fuel_kg_h"] / self.likely(against)["fuel_kg_h"]
        excess = self.excess(points, "fuel") - self.excess(against, "fuel")
        excess = excess + savings.gain_excess_shares(self.ledger.ship, points, against)
        return Likely.around(100 * share, 100 * (share - excess))

    def per_day(self, points: Points) -> Account:
        return points.per_day(self.ledger)

    def candidate(self, points: Points, as_sailed: bool = False) -> Candidate:
        """With its shaft generator dropped out a mode is really another, unless she sails it today."""
        score = points.latest("score", (self, as_sailed), lambda: self._score(points, as_sailed))
        return Candidate(self.shown(points), score)

    def _score(self, points: Points, as_sailed: bool) -> Array:
        account = self.per_day(self.likely(points) if self.policy.allows_for_doubt else points)
        score = getattr(account, OBJECTIVES[self.objective_for(points.mode)])
        usable = points.feasible
        if not as_sailed:
            usable = usable & ~points.has(Remark.DROPOUT | Remark.NEEDS_CONVERTER)
            usable = usable & self.is_clear_of_barred(points.ship, points["shaft_rpm"])
        return np.where(usable, score + _TIE_BREAK * account.fuel_t, np.inf)

    def is_clear_of_barred(self, ship: Ship, shaft_rpm: Array) -> Flags:
        if not (self.policy.reserve_pct and (barred := ship.main_engine.barred_ratios)):
            return True
        use = engines.barred_use(barred, shaft_rpm / ship.propeller.speed_rpm)
        return use + engines.CLEAR_OF_BARRED <= 1 + _SAME

    def keeps_reserve(self, points: Points, within: float = _SAME) -> Array:
        return self.reserve_spent(points["envelope_use"]) <= within

    def reserve_spent(self, envelope_use: Array) -> Array:
        """As a share of the envelope; negative where more than the reserve is in hand."""
        return envelope_use - (1 - self.policy.reserve_pct / 100)

    def states(self, points: Points) -> list[Array]:
        """All that `choose` sees of a mode, and that changes by jumps."""
        counts = ("main_engines_running", "gensets_running", "generation_used")
        return [
            *(points[name] for name in counts),
            self.keeps_reserve(points),
            _is_well_named(points),
        ]

    def choose(self, today: Candidate, others: Sequence[Candidate]) -> Array:
        """The place in [today, *others] for each point, or -1 where nothing can be sailed.

        Another mode must keep the reserve, and save more than a trifle. Where today's cannot be
        sailed and none keeps the reserve, the one with most in hand is taken.
        """
        if not others:
            return np.where(np.isfinite(today.score), 0, -1)
        scores = np.stack([other.score for other in others])
        uses = np.stack([other.envelope_use for other in others])
        wanted = 1 - self.policy.reserve_pct / 100
        highest_use = np.where(
            np.isfinite(today.score), wanted, np.maximum(wanted, uses.min(axis=0))
        )
        scores = np.where(uses <= highest_use + _SAME, scores, np.inf)
        # The optimal rpm is never worse than a mode whose name would mislead.
        is_optimal = [other.points.mode.control == "optimal" for other in others]
        has_optimal = np.isfinite(scores[is_optimal]).any(axis=0)
        well_named = np.stack([_is_well_named(other.points) for other in others])
        scores = np.where(well_named | ~has_optimal, scores, np.inf)
        least = scores.min(axis=0)
        best = np.argmax(scores <= least + _SAME * np.abs(least), axis=0)
        trifle = np.abs(np.where(np.isfinite(today.score), today.score, 0)) * (
            self.policy.trifle_pct / 100 + _SAME
        )
        stay = np.where(np.isfinite(today.score), 0, -1)
        return np.where(least < today.score - trifle, best + 1, stay)


def main_engines_added(points: Points, today: Points) -> Array:
    """Against today's mode, where both can be sailed and have a main engine running."""
    running, now = points["main_engines_running"], today["main_engines_running"]
    return np.where(points.feasible & today.feasible & (running * now > 0), running - now, 0)


def runs_every_genset(points: Points) -> Array:
    """Under way."""
    installed = sum(count for count, *_ in points.ship.gensets.sizes)
    return (points["speed_kn"] > 0) & (points["gensets_running"] >= installed)


def _is_well_named(points: Points) -> Array:
    """Where constant pitch has to take off pitch, its name would mislead the crew."""
    at_design_pitch = points["pitch_ratio"] >= 0.999 * points.ship.propeller.design_pitch_ratio
    return at_design_pitch | (points.mode.control != "constant-pitch")


@lru_cache(maxsize=256)
def _weights(
    ledger: Ledger,
    objective: str,
    main_fuel: str,
    aux_fuel: str,
    boiler_fuel: str,
) -> Aim:
    """Each entry's marginal weight at a usual mix of fuels, with the dearest fuel at 1."""
    if objective == "fuel":
        return LEAST_FUEL
    mix = Usage([Burn("main", main_fuel, 0.85), Burn("gensets", aux_fuel, 0.15)])
    consumers = (("main", main_fuel), ("gensets", aux_fuel), ("boiler", boiler_fuel))
    # A credit for clean fuel must not make waste look like a gain.
    per_tonne = [
        max(ledger.weight(objective, mix, Usage([Burn(consumer, fuel, 1.0)])), _TIE_BREAK)
        for consumer, fuel in consumers
    ]
    hours = (
        Usage([], genset_hours=1.0),
        Usage([], engine_hours=float(ledger.ship.can_stop_engines)),
    )
    per_hour = [1000 * ledger.weight(objective, mix, hour) for hour in hours]
    main, gensets, boiler, hour, engine_hour = (
        round(weight / max(per_tonne), 7) for weight in (*per_tonne, *per_hour)
    )
    return Aim(
        main,
        gensets,
        boiler,
        min(hour, 1e4),
        main_engine_per_h=min(engine_hour, 1e4),
        gensets_mass_factor=ledger.ship.all_fuels[aux_fuel].mass_factor,
        boiler_mass_factor=ledger.ship.all_fuels[boiler_fuel].mass_factor,
    )
