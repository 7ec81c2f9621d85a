"""Regression where neighbouring reports err alike, and the level wanders and jumps.

A row's error has four parts: its own, one that lasts a day or two, one that lasts weeks, and a
random walk that starts afresh at each event. Their precision matrix is banded, so the cost grows
linearly with the rows (Rue and Held 2005, Gaussian Markov Random Fields, chapter 2).
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg.blas import dtbsv
from scipy.linalg.lapack import dpbtrf, dpbtrs, dtbtrs
from scipy.optimize import minimize

from shipmodel.physics.constants import Array

LEAST_SCATTER = 0.003
_PARTS = 3
_QUICK_ROWS, _QUICK_DAYS, _SLOW_DAYS = 1.7, 0.25, 12.0
_OUTLIER_DEVIATIONS = 2.5
# The hull of a real Capesize moved by about this much in a year.
_USUAL_WANDER = 0.05
_MOST_SCORE, _STEP = 3, 1e-4  # in standard deviations of the prior


class Scatter(NamedTuple):
    """Standard deviations, as shares. That of the wander is reached in a year."""

    own: float
    quick: float
    slow: float
    wander: float


class Regression(NamedTuple):
    values: Array
    covariance: Array
    log_evidence: float


class Timeline(NamedTuple):
    days: Array
    restarts: Mapping[int, float]  # the rows at which the level starts afresh, with its spread
    outlier_variance: Array | float = 0.0

    @classmethod
    def of(cls, rows: pd.DataFrame) -> "Timeline":
        """Rows without dates follow each other without a break."""
        if not np.isnat(time := rows.time.to_numpy()).any():
            days = (time - time[0]) / np.timedelta64(1, "D")
        else:
            days = (rows.hours.fillna(24).cumsum() / 24).to_numpy(float)
        return cls(days, {0: LEAST_SCATTER})

    def doubting(self, misses: Array) -> "Timeline":
        """A row that lies far out counts for little."""
        usual = spread_of(misses)
        beyond = ((misses - np.median(misses)) / (_OUTLIER_DEVIATIONS * usual)) ** 6
        return self._replace(outlier_variance=usual**2 * np.clip(beyond - 1, 0, 1e6))


class _Chains(NamedTuple):
    """By row, for the wander, the quick and the slow part. They do not depend on the scatter."""

    memory: Array  # the share that is kept from the row before
    fresh: Array  # the variance that is new, at a scatter of 1

    @classmethod
    def of(cls, timeline: Timeline) -> "_Chains":
        gaps = np.diff(timeline.days)
        step = float(np.median(gaps[gaps > 0])) if (gaps > 0).any() else 1.0
        gaps = np.concatenate([[np.inf], np.maximum(gaps, 0.3 * step)])
        quick_days = max(_QUICK_ROWS * step, _QUICK_DAYS)
        slow_days = max(min(np.ptp(timeline.days) / 5, _SLOW_DAYS), 3 * quick_days)
        memory = np.exp(-gaps / np.array([[1], [quick_days], [slow_days]]))
        fresh = 1 - memory**2
        memory[0], fresh[0] = 1, gaps / 365.25
        memory[0, list(timeline.restarts)] = 0
        return cls(memory, fresh)


class Errors:
    """The covariance of the rows' errors."""

    def __init__(self, timeline: Timeline, scatter: Scatter, chains: _Chains | None = None) -> None:
        memory, fresh = chains or _Chains.of(timeline)
        fresh = fresh * np.array([[scatter.wander**2], [scatter.quick**2], [scatter.slow**2]])
        for row, spread in timeline.restarts.items():
            fresh[0, row] = spread**2
        self._weight = np.ones(timeline.days.size) / (scatter.own**2 + timeline.outlier_variance)
        # By band, part and row, in the order that LAPACK takes without a copy
        bands = np.zeros((_PARTS + 1, *fresh.shape), order="F")
        pull = (memory / fresh)[:, 1:]
        bands[0] = 1 / fresh + self._weight
        bands[0, :, :-1] += memory[:, 1:] * pull
        bands[1, :2] = bands[2, :1] = self._weight
        bands[3, :, :-1] = -pull
        bands = bands.reshape(_PARTS + 1, -1, order="F")
        self._factor, failed = dpbtrf(bands, lower=True, overwrite_ab=True)
        self._log_determinant = (
            2 * np.log(self._factor[0]).sum() + np.log(fresh).sum() - np.log(self._weight).sum()
        )
        if failed or not np.isfinite(self._log_determinant):
            raise np.linalg.LinAlgError("The covariance of the errors is not positive definite.")

    def _on_parts(self, columns: Array) -> Array:
        """Each row, weighed, once for each of its parts."""
        return np.repeat(columns.T * self._weight, _PARTS, axis=1).T

    def _parts(self, columns: Array) -> Array:
        solved, _ = dpbtrs(self._factor, self._on_parts(columns), lower=True, overwrite_b=True)
        return solved.reshape(-1, _PARTS, columns.shape[1])

    def _half_solved(self, on_parts: Array) -> Array:
        """Where only their products with each other are needed, half of the solution gives those."""
        return dtbtrs(self._factor, on_parts, uplo="L", overwrite_b=True)[0]

    def step_precisions(self, rows: Array) -> Array:
        """For a step of 1 that starts at each of the rows: step @ divide(step)."""
        on_parts = np.repeat(self._weight, _PARTS)
        halves = (
            dtbsv(_PARTS, self._factor[:, start:], on_parts[start:], lower=True)
            for start in (_PARTS * rows).tolist()
        )
        return self._weight[::-1].cumsum()[::-1][rows] - [half @ half for half in halves]

    def divide(self, columns: Array) -> Array:
        """The inverse of the covariance, times the columns."""
        return (columns - self._parts(columns).sum(axis=1)) * self._weight[:, None]

    def level(self, columns: Array) -> Array:
        """The part of each column that is the wandering level."""
        return self._parts(columns)[:, 0]

    def level_variance(self, rows: Array, against: int | None = None) -> Array:
        """Of the level at each of the rows, less that at one row if it is given."""
        contrast = np.zeros((_PARTS * self._weight.size, rows.size), order="F")
        contrast[_PARTS * rows, np.arange(rows.size)] += 1
        if against is not None:
            contrast[_PARTS * against] -= 1
        return (self._half_solved(contrast) ** 2).sum(axis=0)

    def regress(self, outcome: Array, terms: Array, spreads: Array) -> Regression:
        """Generalised least squares. Each coefficient is held near zero by a prior of its spread."""
        both = np.column_stack([terms, outcome])
        half = self._half_solved(self._on_parts(both))
        products = (both.T * self._weight) @ both - half.T @ half
        precision, pull = products[:-1, :-1] + np.diag(spreads**-2.0), products[:-1, -1]
        covariance = np.linalg.inv(precision)
        values = covariance @ pull
        log_evidence = -0.5 * (
            products[-1, -1]
            - values @ pull
            + self._log_determinant
            + np.linalg.slogdet(precision)[1]
        )
        return Regression(values, covariance, float(log_evidence))

    def explained(self, columns: Array, by: Array) -> Array:
        """The part of the columns that the others account for."""
        divided = self.divide(by)
        return by @ np.linalg.lstsq(divided.T @ by, divided.T @ columns, rcond=1e-10)[0]


def spread_of(misses: Array) -> float:
    """A standard deviation that outliers do not move."""
    return max(1.4826 * float(np.median(np.abs(misses - np.median(misses)))), LEAST_SCATTER)


def scatter_prior(misses: Array) -> tuple[Array, Array]:
    """The mean and the standard deviation of the logarithm of each part of a Scatter."""
    usual = spread_of(misses)
    return np.log([0.5 * usual, 0.5 * usual, 0.3 * usual, _USUAL_WANDER]), np.array(
        [1, 1, 0.8, 0.35]
    )


def likeliest_scatter(timeline: Timeline, outcome: Array, terms: Array, spreads: Array) -> Scatter:
    mean, deviation = scatter_prior(outcome - terms @ np.linalg.lstsq(terms, outcome)[0])
    chains = _Chains.of(timeline)

    def scatter(scores: Array) -> Scatter:
        return Scatter(*np.exp(mean + deviation * scores).tolist())

    def surprise(scores: Array) -> float:
        found = Errors(timeline, scatter(scores), chains).regress(outcome, terms, spreads)
        return float(scores @ scores / 2 - found.log_evidence)

    def with_slopes(scores: Array) -> tuple[float, Array]:
        """SciPy's own differences take as long as the work itself."""
        here, steps = surprise(scores), np.where(scores + _STEP > _MOST_SCORE, -_STEP, _STEP)
        beside = np.array([surprise(scores + step) for step in np.diag(steps)])
        return here, (beside - here) / steps

    options = {"ftol": 0.05 / outcome.size, "maxiter": 12}
    bounds = [(-_MOST_SCORE, _MOST_SCORE)] * 4
    found = minimize(
        with_slopes, np.zeros(4), method="L-BFGS-B", jac=True, bounds=bounds, options=options
    )
    return scatter(found.x)


def mean_and_error(values: Array) -> tuple[float, float]:
    """A robust mean, and its standard error where neighbours err alike."""
    usual = spread_of(values)
    tamed = np.clip(values - np.median(values), -2.5 * usual, 2.5 * usual)
    likeness = float(np.clip(tamed[1:] @ tamed[:-1] / max(tamed @ tamed, 1e-12), 0, 0.98))
    error = usual * ((1 + likeness) / (1 - likeness) / values.size) ** 0.5
    return float(np.median(values) + tamed.mean()), error
