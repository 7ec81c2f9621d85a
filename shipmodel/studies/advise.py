"""At this speed, how should the plant be run?"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shipmodel.adviser import Adviser, Candidate
from shipmodel.ledger.accounts import Account
from shipmodel.ledger.usage import Usage
from shipmodel.modes import Mode
from shipmodel.physics.constants import Array, Floats
from shipmodel.plant.case import Aim, Conditions
from shipmodel.plant.policies import POLICIES
from shipmodel.plant.solve import Point, Points, solve
from shipmodel.plant.status import Remark
from shipmodel.ships.retrofits import RETROFIT_FOR, missing_retrofits, with_retrofits
from shipmodel.ships.ship import Ship
from shipmodel.studies.cache import cached
from shipmodel.studies.explain import is_outside_data
from shipmodel.studies.sweeps import LazySweep, all_modes, point, speed_scale_kn, sweep

MAP_SPEEDS, MAP_MARGINS = 100, 40


class Question(NamedTuple):
    ship: Ship
    today: Mode  # whose fuels the advice keeps
    conditions: Conditions
    adviser: Adviser
    retrofits: tuple[str, ...] = ()
    control: str = ""  # where given, only modes with it are advised
    generation: str = ""  # likewise

    def at(self, speed_kn: Floats) -> "Question":
        return self._replace(conditions=self.conditions._replace(speed_kn=speed_kn))


@dataclass(frozen=True)
class Advice:
    """For each point, the best of several solved modes. The first of them is today's."""

    adviser: Adviser
    candidates: Sequence[Points]
    choice: Array  # index into the candidates; -1 where none can be sailed

    def __getitem__(self, name: str) -> Array:
        return self._chosen([points[name] for points in self.candidates])

    @property
    def today(self) -> Points:
        return self.candidates[0]

    @property
    def is_outside_data(self) -> Array:
        return self._chosen([is_outside_data(points) for points in self.candidates]) == 1

    def has(self, remarks: Remark) -> Array:
        return self._chosen([points.has(remarks) for points in self.candidates]) == 1

    def per_day(self, name: str) -> Array:
        """A figure of the day's account, in the advised mode."""
        return getattr(self._day, name)

    @cached_property
    def _day(self) -> Account:
        return self.adviser.ledger.account(self.usage(24))

    def usage(self, hours: Floats) -> Usage:
        """All candidates burn the same fuels."""
        usages = [points.usage(hours) for points in self.candidates]
        burns = [
            alike[0]._replace(mass=self._chosen([burn.mass for burn in alike]))
            for alike in zip(*(usage.burns for usage in usages), strict=True)
        ]
        return Usage(
            burns,
            self._chosen([usage.genset_hours for usage in usages]),
            self._chosen([usage.shore_kwh for usage in usages]),
            self._chosen([usage.engine_hours for usage in usages]),
        )

    def saved_per_day(self, name: str) -> Array:
        return getattr(self.adviser.per_day(self.today), name) - self.per_day(name)

    def at(self, index: int | tuple[int, ...] = ()) -> "Verdict":
        choice = int(self.choice[index])
        best = None if choice < 0 else self.candidates[choice].at(index)
        reason = self.candidates[-1].at(index).note if best is None else ""
        return Verdict(self.adviser, best, self.today.at(index), reason)

    def _chosen(self, values: Sequence[Floats]) -> Array:
        chosen = np.take_along_axis(np.stack(values), np.maximum(self.choice, 0)[None], axis=0)[0]
        return np.where(self.choice < 0, np.nan, chosen)


class Verdict(NamedTuple):
    """The advice for one point."""

    adviser: Adviser
    best: Point | None
    today: Point
    reason: str  # why nothing can be sailed

    @property
    def keeps_today(self) -> bool:
        return self.best is not None and self.best.mode == self.today.mode

    @property
    def accounts(self) -> tuple[Account, Account]:
        """A day in the advised mode, and a day in today's."""
        return self.adviser.per_day(self.best or self.today), self.adviser.per_day(self.today)

    def saved(self, name: str) -> float:
        best, today = self.accounts
        return float(getattr(today, name) - getattr(best, name))

    @property
    def doubt(self) -> str:
        lacks = self.today.has(Remark.NEEDS_EQUIPMENT | Remark.NEEDS_CONVERTER)
        words = "Today's mode needs equipment that the ship lacks, so its cost is too low. Check her baseline."
        return words if lacks and self.today.feasible else ""


def fitted_modes(ship: Ship, like: Mode) -> list[Mode]:
    """The modes that the ship has the equipment for, the simplest first."""
    fitted = [name for name in ship.generations if POLICIES[name].is_fitted(ship)]
    return _real_modes(ship, like, fitted)


def _real_modes(ship: Ship, like: Mode, generations: Sequence[str]) -> list[Mode]:
    """A shaft generator without a converter needs its rated rpm."""
    modes = [
        mode
        for mode in all_modes(ship, like, generations)
        if mode.control == "constant-revolution" or not POLICIES[mode.generation].needs_rated_rpm
    ]
    return sorted(modes, key=lambda mode: mode.control == "optimal")


def retrofits_in_use(mode: Mode, retrofits: Iterable[str]) -> tuple[str, ...]:
    """Those that bear on the mode. With only these fitted, other questions find it solved."""
    policy = POLICIES[mode.generation]
    used = {"envelope", "scrubber", "shore", *(RETROFIT_FOR[section] for section in policy.needs)}
    return tuple(name for name in retrofits if name in used or (name == "whr" and policy.generates))


def fitted_generation(ship: Ship, control: str, generation: str) -> str:
    """`generation`, or what takes its place where the ship lacks the equipment."""
    fitted = {mode[:2] for mode in fitted_modes(ship, ship.baseline_mode)}
    tried = [generation, "sg-fc"] if POLICIES[generation].generates else [generation]
    return next((name for name in tried if (control, name) in fitted), ship.plain_generation)


def as_fitted(ship: Ship, mode: Mode) -> Mode:
    """The nearest mode that needs no retrofit."""
    main, aux = mode.main_fuel, mode.aux_fuel
    return mode._replace(
        generation=fitted_generation(ship, mode.control, mode.generation),
        main_fuel=main if ship.can_burn(main, ship.main_engine) else ship.distillate,
        aux_fuel=aux if ship.can_burn(aux, ship.gensets) else ship.distillate,
        envelope="E1",
    )


def _solve_anew(ship: Ship, mode: Mode, conditions: Conditions, aim: Aim) -> Points:
    return solve(ship, mode, conditions, aim=aim)


def _advice(
    question: Question, solver: Callable[[Ship, Mode, Conditions, Aim], Points] = _solve_anew
) -> Advice:
    adviser, today, conditions = question.adviser, question.today, question.conditions

    def solved(mode: Mode, retrofits: Sequence[str] = ()) -> Points:
        ship = with_retrofits(question.ship, retrofits_in_use(mode, retrofits))
        return solver(ship, mode, conditions, adviser.aim(mode))

    def is_wanted(mode: Mode) -> bool:
        return question.control in ("", mode.control) and question.generation in (
            "",
            mode.generation,
        )

    ship = with_retrofits(question.ship, question.retrofits)
    modes = fitted_modes(ship, today)
    if question.generation:  # asked for by name, it counts though she lacks it
        modes = all_modes(ship, today)
        real = [mode for mode in _real_modes(ship, today, [question.generation]) if is_wanted(mode)]
        modes = real or modes
    others = [
        adviser.candidate(solved(mode, question.retrofits), as_sailed=bool(question.generation))
        for mode in modes
        if is_wanted(mode)
    ]
    usual = adviser.candidate(solved(today), as_sailed=True)
    if not is_wanted(today):
        usual = Candidate(usual.points, np.full_like(usual.score, np.inf))
    return Advice(adviser, [c.points for c in (usual, *others)], adviser.choose(usual, others))


def over_speed(question: Question) -> Advice:
    """At every speed of the ship's sweep."""
    return _over_speed(question.at(0.0)).whole()


@cached(128)
def _over_speed(question: Question) -> LazySweep[Advice]:
    return LazySweep(question.ship, lambda: _advice(question, sweep))


@cached(1024)
def at_speed(question: Question) -> Verdict:
    advice = _over_speed(question.at(0.0))
    index = advice.place_of(float(question.conditions.speed_kn))
    return _advice(question, point).at() if index is None else advice.whole().at(index)


def at_speeds(question: Question, speed_kn: Array) -> Advice:
    return _advice(question.at(speed_kn))


def best_mode_map(question: Question) -> tuple[Array, Array, Advice]:
    """Speeds, sea margins, and the advice by margin and speed."""
    top_kn = speed_scale_kn(question.ship)
    speed_kn = np.linspace(round(0.3 * top_kn), top_kn, MAP_SPEEDS)
    margin_pct = 1.5 * np.arange(MAP_MARGINS)
    grid = question.conditions._replace(speed_kn=speed_kn, sea_margin_pct=margin_pct[:, None])
    return speed_kn, margin_pct, _advice(question._replace(conditions=grid))


def by_other_objectives(question: Question) -> dict[str, Verdict]:
    """The advice under each other objective, where it is another way to run the plant."""
    own, adviser = at_speed(question), question.adviser
    verdicts = {
        objective: at_speed(question._replace(adviser=adviser.with_objective(objective)))
        for objective in ("cost", "fuel", "co2")
        if objective != adviser.policy.objective
    }
    return {
        objective: verdict
        for objective, verdict in verdicts.items()
        if own.best and verdict.best and _machinery(verdict.best) != _machinery(own.best)
    }


def keeping_reserve(question: Question) -> Point | None:
    """The best mode that keeps the reserve, where the advised one does not."""
    adviser, advised = question.adviser, at_speed(question).best
    if advised is None or adviser.keeps_reserve(advised):
        return None
    candidates = _advice(question._replace(control="", generation=""), point).candidates
    scores = [
        float(adviser.candidate(each).score) if adviser.keeps_reserve(each) else np.inf
        for each in candidates
    ]
    return candidates[int(np.argmin(scores))].at() if min(scores) < np.inf else None


def _machinery(solved: Point) -> tuple[Mode, int, int]:
    return solved.mode, int(solved["main_engines_running"]), int(solved["gensets_running"])


def on_cheaper_genset_fuel(question: Question) -> Question | None:
    """The same question with the gensets on the main engine's fuel, where that saves more than a trifle."""
    today = question.today
    if today.aux_fuel == today.main_fuel or not question.ship.gensets_take(today.main_fuel):
        return None
    other = question._replace(today=today._replace(aux_fuel=today.main_fuel))
    return other if saves_usd_day(question, other) else None


def best_retrofit(question: Question) -> Question | None:
    """The same question with the one new way of making electricity that saves most, if any does."""
    missing = [name for name in missing_retrofits(question.ship) if name in RETROFIT_FOR.values()]
    refitted = [question._replace(retrofits=(name,)) for name in missing]
    freest = question.ship.controls[-1]  # no other control mode is cheaper

    def cost_usd_day(other: Question) -> float:
        return float(at_speed(other._replace(control=freest)).accounts[0].total_usd)

    best = min(refitted, key=cost_usd_day, default=None)
    return best if best and saves_usd_day(question, best) else None


def saves_usd_day(question: Question, other: Question) -> float:
    """What the advice for `other` saves on that for `question`; 0 for a trifle or a loss."""
    usual, changed = (float(at_speed(each).accounts[0].total_usd) for each in (question, other))
    return (
        usual - changed
        if usual - changed > usual * question.adviser.policy.trifle_pct / 100
        else 0.0
    )
