"""The latest lasting step in a daily series whose neighbouring days err alike.

Each day is tried as the step's first by generalised least squares, as in the likelihood ratio test
of Willsky and Jones (1976). A step that is found joins the model, and the search goes on.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shipmodel.physics.constants import Array
from shipmodel.policy import DAYS_THAT_MAKE_A_RUN, STEP_DEVIATIONS, STEP_IS_NEWS_DAYS
from shipmodel.studies.logs.scatter import (
    Errors,
    Scatter,
    Timeline,
    likeliest_scatter,
    scatter_prior,
    spread_of,
)

FEWEST_DAYS_BEFORE = 15
_MOST_STEPS = 4
_STEP_SPREAD = 1.0  # as good as no prior
_LONE_DEVIATIONS = 3.5
_LATELY_DAYS, _LEFT_OF_A_STEP = 5, 0.4


class Jump(NamedTuple):
    """In the series' unit."""

    size: float
    error: float

    @property
    def deviations(self) -> float:
        return self.size / self.error


def neighbours(values: Array) -> Array:
    """The median around each value. It follows a run of odd values, but not one or two."""
    if values.size < DAYS_THAT_MAKE_A_RUN:
        return values
    padded = np.pad(values, DAYS_THAT_MAKE_A_RUN - 1, "reflect")
    return np.median(sliding_window_view(padded, 2 * DAYS_THAT_MAKE_A_RUN - 1), axis=1)


class Series:
    """`terms` are what else may move it, each held near zero by its spread."""

    def __init__(self, days: Array, outcome: Array, terms: Array, spreads: Array) -> None:
        self.days, self._outcome, self._terms, self._spreads = days, outcome, terms, spreads
        weights = np.vstack([terms / spread_of(outcome), np.diag(1 / spreads)])
        scaled = np.r_[outcome / spread_of(outcome), np.zeros(spreads.size)]
        misses = outcome - terms @ np.linalg.lstsq(weights, scaled)[0]
        day_to_day = spread_of(np.diff(misses))
        self._is_alone = np.abs(misses - neighbours(misses)) > _LONE_DEVIATIONS * day_to_day
        timeline = Timeline(days, {0: 1e-3}, 100.0 * self._is_alone)
        self._tried = np.arange(days.size)[FEWEST_DAYS_BEFORE : 1 - DAYS_THAT_MAKE_A_RUN]
        # The largest step must not count as scatter, or it would hide itself.
        self._assume(Errors(timeline, Scatter(*np.exp(scatter_prior(misses)[0]))))
        largest = float(days[self._tried[np.abs(self._deviations([])).argmax()]])
        self._assume(Errors(timeline, likeliest_scatter(timeline, outcome, *self._with([largest]))))

    def _assume(self, errors: Errors) -> None:
        self._errors, self._step_precisions = errors, errors.step_precisions(self._tried)

    def _steps(self, first_days: Array | list[float]) -> Array:
        return (self.days[:, None] >= np.asarray(first_days)).astype(float)

    def _with(self, first_days: list[float]) -> tuple[Array, Array]:
        terms = np.column_stack([self._terms, self._steps(first_days)])
        return terms, np.r_[self._spreads, [_STEP_SPREAD] * len(first_days)]

    def jump(self, first_days: list[float], beside: Sequence[float] = ()) -> Jump:
        """Of these steps together, where there are others beside them."""
        found = self._errors.regress(self._outcome, *self._with([*beside, *first_days]))
        own = slice(-len(first_days), None)
        return Jump(float(found.values[own].sum()), float(found.covariance[own, own].sum() ** 0.5))

    def misses_beside(self, first_day: float) -> Array:
        """What the terms leave, counted from the level just before that step."""
        values = self._errors.regress(self._outcome, *self._with([first_day])).values
        misses = self._outcome - self._terms @ values[:-1]
        return misses - np.median(misses[self.days < first_day][-2 * FEWEST_DAYS_BEFORE :])

    def _deviations(self, known: list[float]) -> Array:
        """Of one more step, on each of the days that are tried."""
        terms, spreads = self._with(known)
        divided = self._errors.divide(np.column_stack([terms, self._outcome]))
        # The product of a step with a column is the column's sum from that day on.
        with_steps = divided[::-1].cumsum(axis=0)[::-1][self._tried]
        cross, with_terms = with_steps[:, :-1], terms.T @ divided
        explained = cross @ np.linalg.inv(with_terms[:, :-1] + np.diag(spreads**-2.0))
        pull = with_steps[:, -1] - explained @ with_terms[:, -1]
        precision = self._step_precisions - (explained * cross).sum(axis=1)
        return pull / np.sqrt(precision + _STEP_SPREAD**-2)

    def _lasts(self, first_day: float, size: float) -> bool:
        """Several days bear it out, and so do the latest."""
        shares = self.misses_beside(first_day)[(self.days >= first_day) & ~self._is_alone] / size
        is_run = (shares > _LEFT_OF_A_STEP / 2).sum() >= DAYS_THAT_MAKE_A_RUN
        return bool(
            is_run and shares[-max(_LATELY_DAYS, shares.size // 2) :].mean() > _LEFT_OF_A_STEP
        )

    def _first_days(self) -> list[float]:
        found: list[float] = []
        while len(found) < _MOST_STEPS:
            deviations = np.abs(self._deviations(found))
            if deviations.max() < STEP_DEVIATIONS:
                break
            found.append(float(self.days[self._tried[deviations.argmax()]]))
        return sorted(found)

    def latest_step(self) -> tuple[float, Jump] | None:
        """Its first day and its size.

        A fall that only takes back a rise, or part of it, is none. Two recent rises add up.
        """
        if not (first_days := self._first_days()):
            return None
        *earlier, day = first_days
        jump = self.jump([day], earlier)
        if earlier and self.jump(earlier[-1:], [*earlier[:-1], day]).size > 0:
            both = self.jump([earlier[-1], day], earlier[:-1])
            if jump.size < 0 and both.deviations > -STEP_DEVIATIONS:
                day, jump = earlier[-1], both
            elif jump.size > 0 and self.days[-1] - earlier[-1] <= STEP_IS_NEWS_DAYS:
                return (day, both) if self._lasts(day, jump.size) else None
        is_sure = abs(jump.deviations) >= STEP_DEVIATIONS
        return (day, jump) if is_sure and self._lasts(day, jump.size) else None
