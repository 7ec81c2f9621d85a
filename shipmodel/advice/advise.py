"""How should the plant be run? Every page and command gets its mode from `advise`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shipmodel.advice.adviser import Adviser, Candidate, runs_every_genset
from shipmodel.advice.caveats import NOWHERE, Note, Place, notes_on
from shipmodel.advice.doubt.savings import Likely
from shipmodel.advice.plant_caveats import PLANT_CAVEATS, Situation
from shipmodel.ledger.accounts import Account
from shipmodel.ledger.usage import Usage, combined
from shipmodel.modes import Mode
from shipmodel.physics.constants import Array, Floats, anywhere
from shipmodel.plant.case import Aim, Conditions
from shipmodel.plant.policies import POLICIES
from shipmodel.plant.solve import Point, Points, solve
from shipmodel.plant.sweeps import all_modes
from shipmodel.policy import CONTROLS_IN_WORDS
from shipmodel.ships.measures import used_in, with_retrofits
from shipmodel.ships.ship import Ship

Solver = Callable[[Ship, Mode, Conditions, Aim], Points]
_NEAR_PCT = 0.5  # more than a mode gains on another in a tenth of a knot


class Question(NamedTuple):
    ship: Ship
    today: Mode
    conditions: Conditions
    adviser: Adviser
    # The constraints
    retrofits: tuple[str, ...] = ()  # that the advice may assume
    control: str = ""  # where given, only modes with it are advised
    generation: str = ""  # likewise
    fuels: tuple[tuple[str, str], ...] = ()  # main and genset fuels that it may take beside today's
    keeps_today: bool = False  # no other mode is tried

    def at(self, speed_kn: Floats) -> "Question":
        return self._replace(conditions=self.conditions._replace(speed_kn=speed_kn))

    def refitted(self, retrofits: Sequence[str]) -> Ship:
        return with_retrofits(self.ship, retrofits, self.adviser.ledger.prices.offers)

    def allows(self, mode: Mode) -> bool:
        return self.control in ("", mode.control) and self.generation in ("", mode.generation)


@dataclass(frozen=True)
class Advice:
    """For each point, the best of several solved modes. The first of them is today's."""

    question: Question
    candidates: Sequence[Points]
    choice: Array  # index into the candidates; -1 where none can be sailed
    scores: Sequence[Array]  # of each, as the adviser weighed it

    def __getitem__(self, name: str) -> Array:
        return self.chosen(lambda points: points[name])

    @property
    def today(self) -> Points:
        return self.candidates[0]

    @cached_property
    def least_envelope_use(self) -> Array:
        """That any of the modes allows."""
        weighed = map(Candidate, self.candidates, self.scores)
        return np.min([candidate.envelope_use for candidate in weighed], axis=0)

    @cached_property
    def _taken(self) -> list[tuple[Points, Array]]:
        """Each mode that is advised somewhere, and where."""
        places = np.unique(self.choice[self.choice >= 0]).tolist()
        return [(self.candidates[place], self.choice == place) for place in places]

    def chosen(self, figure: Callable[[Points], Floats]) -> Array:
        """That figure of the advised mode; NaN where there is none."""
        values = np.full(self.choice.shape, np.nan)
        for points, is_taken in self._taken:
            values = np.where(is_taken, figure(points), values)
        return values

    def per_day(self, name: str) -> Array:
        """A figure of the day's account."""
        return self.chosen(lambda points: getattr(self.question.adviser.per_day(points), name))

    def saved_per_day(self, name: str) -> Array:
        return getattr(self.question.adviser.per_day(self.today), name) - self.per_day(name)

    def likely_saved_per_day(self, objective: str = "cost") -> Likely:
        ends = np.full((3, *self.choice.shape), np.nan)
        for points, is_taken in self._taken:
            saved = self.question.adviser.saved_per_day(points, self.today, objective)
            ends = np.where(is_taken, np.array(saved), ends)
        return Likely(*ends)

    def excess(self) -> Array:
        """The adviser's, of the advised mode."""
        adviser = self.question.adviser
        shares = adviser.excess(self.today)
        for points, is_taken in self._taken:
            if points is not self.today:
                shares = np.where(is_taken, adviser.excess(points), shares)
        return shares

    def usage(self, hours: Floats) -> Usage:
        elsewhere = np.where(self.choice < 0, np.nan, 0.0)

        def part(points: Points, is_taken: Array) -> Usage:
            return points.usage(hours).mapped(lambda used: np.where(is_taken, used, elsewhere))

        return combined(part(*taken) for taken in self._taken or [(self.today, self.choice > 0)])

    def situations(self, items: Array) -> Iterator[tuple[Situation, Array]]:
        """For `notes_on`. `items` number the points, with -1 for one that does not count."""
        for points, is_taken in self._taken:
            situation = Situation(
                self.question.adviser, points, self.today, self.question.conditions
            )
            yield situation, np.where(is_taken, items, -1)

    def notes(self, place: Place = NOWHERE) -> list[Note]:
        items = np.arange(self.choice.size).reshape(self.choice.shape)
        return notes_on(PLANT_CAVEATS, self.situations(items), place)

    @cached_property
    def holds_to_next(self) -> Array:
        """Along a row of points that lie close: whether the same mode is advised all the way to the next.

        It is where it wins at both, and nothing jumps between them in any mode that comes near it.
        """
        adviser, scores = self.question.adviser, np.array(self.scores)
        best = np.take_along_axis(scores, self.choice[None], axis=0)
        is_near = scores <= best + np.abs(best) * (adviser.policy.trifle_pct + _NEAR_PCT) / 100
        states = np.array([adviser.states(points) for points in self.candidates])
        jumps = np.diff(states).any(axis=1) | np.diff(np.isfinite(scores))
        is_upset = (jumps & (is_near[:, :-1] | is_near[:, 1:])).any(axis=0)
        return (np.diff(self.choice) == 0) & (self.choice[1:] >= 0) & ~is_upset

    def at(self, index: int | tuple[int, ...] = ()) -> "Verdict":
        choice = int(self.choice[index])
        best = None if choice < 0 else self.candidates[choice].at(index)
        reason = self.candidates[-1].at(index).note if best is None else ""
        return Verdict(self.question.adviser, best, self.today.at(index), reason)


class Verdict(NamedTuple):
    """The advice for one point at sea."""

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
    def saved_usd_day(self) -> Likely:
        return self.adviser.saved_per_day(self.best or self.today, self.today)

    @property
    def notes(self) -> list[Note]:
        return notes_at(self.adviser, self.best, self.today) if self.best else []


def notes_at(adviser: Adviser, point: Point, today: Point) -> list[Note]:
    """On sailing that point in place of today's."""
    situation = Situation(adviser, point, today)
    return notes_on(PLANT_CAVEATS, [(situation, np.where(point.feasible, 0, -1))])


def solve_anew(ship: Ship, mode: Mode, conditions: Conditions, aim: Aim) -> Points:
    return solve(ship, mode, conditions, aim=aim)


def advise(question: Question, solver: Solver = solve_anew) -> Advice:
    """`solver` lets the caller keep what was solved."""
    adviser, today, conditions = question.adviser, question.today, question.conditions

    def solved(mode: Mode, retrofits: Sequence[str] = ()) -> Points:
        # With only the equipment that the mode uses, other questions find it solved.
        ship = question.refitted(used_in(mode.generation, retrofits))
        return solver(ship, mode, conditions, adviser.aim(ship, mode))

    usual = adviser.candidate(solved(today), as_sailed=True)
    others = [
        adviser.candidate(solved(mode, question.retrofits), as_sailed=bool(question.generation))
        for mode in _modes_to_try(question)
    ]
    others = _within_standing_orders(others, usual, question)
    if not question.allows(today):
        usual = usual.without(True)
    candidates, choice = [usual, *others], adviser.choose(usual, others)
    if (in_every_mode := used_in("", question.retrofits)) and question.allows(today):
        # To keep today's mode is then to keep it with that equipment, which needs no reserve.
        kept = adviser.candidate(solved(today, in_every_mode), as_sailed=True)
        candidates, choice = [usual, kept, *others], adviser.choose(kept, others)
        choice = choice + ((choice > 0) | ((choice == 0) & (kept.score != usual.score)))
    return Advice(
        question,
        [candidate.points for candidate in candidates],
        choice,
        [candidate.score for candidate in candidates],
    )


def _modes_to_try(question: Question) -> list[Mode]:
    if question.keeps_today:
        return []
    ship, today = question.refitted(question.retrofits), question.today
    modes = fitted_modes(ship, today)
    if question.generation:  # asked for by name, it counts though she lacks it
        real = [*filter(question.allows, _real_modes(ship, today, [question.generation]))]
        modes = real or all_modes(ship, today)
    if not (question.control or question.adviser.gives_orders):
        modes = [mode for mode in modes if mode.control in (today.control, *CONTROLS_IN_WORDS)]
    fuels = dict.fromkeys([(today.main_fuel, today.aux_fuel), *question.fuels])
    return [
        mode._replace(main_fuel=main_fuel, aux_fuel=aux_fuel)
        for mode in filter(question.allows, modes)
        for main_fuel, aux_fuel in fuels
    ]


def _within_standing_orders(
    others: list[Candidate], today: Candidate, question: Question
) -> list[Candidate]:
    """They run the main engines that a leg asks for. While manoeuvring, they take no last standby genset."""
    conditions = question.conditions
    if anywhere(conditions.least_engines):
        least = conditions.least_engines * (today.points["speed_kn"] > 0)
        others = [each.without(each.points["main_engines_running"] < least) for each in others]
    if anywhere(conditions.is_manoeuvring) and question.adviser.policy.reserve_pct:
        has_standby = np.isfinite(today.score) & ~runs_every_genset(today.points)
        keeps_standby = has_standby & (conditions.is_manoeuvring > 0)
        others = [each.without(keeps_standby & runs_every_genset(each.points)) for each in others]
    return others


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
