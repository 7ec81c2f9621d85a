"""Regression where neighbouring reports err alike, and the level wanders and jumps.

A row's error has four parts: its own, one that lasts a day or two, one that lasts weeks, and a
random walk that starts afresh at each event. Their precision matrix is banded, so the cost grows
linearly with the rows (Rue and Held 2005, Gaussian Markov Random Fields, chapter 2).
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.optimize import minimize

from shipmodel.physics.constants import Array

LEAST_SCATTER = 0.003
_PARTS = 3
_QUICK_ROWS, _QUICK_DAYS, _SLOW_DAYS = 1.7, 0.25, 12.0
_OUTLIER_DEVIATIONS = 2.5
# The hull of a real Capesize moved by about this much in a year.
_USUAL_WANDER = 0.05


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
        if rows.time.notna().all():
            days = (rows.time - rows.time.iloc[0]) / pd.Timedelta(days=1)
        else:
            days = rows.hours.fillna(24).cumsum() / 24
        return cls(days.to_numpy(float), {0: LEAST_SCATTER})

    def doubting(self, misses: Array) -> "Timeline":
        """A row that lies far out counts for little."""
        usual = spread_of(misses)
        beyond = ((misses - np.median(misses)) / (_OUTLIER_DEVIATIONS * usual)) ** 6
        return self._replace(outlier_variance=usual**2 * np.clip(beyond - 1, 0, 1e6))


class Errors:
    """The covariance of the rows' errors."""

    def __init__(self, timeline: Timeline, scatter: Scatter) -> None:
        gaps = np.diff(timeline.days)
        step = float(np.median(gaps[gaps > 0])) if (gaps > 0).any() else 1.0
        gaps = np.r_[np.inf, np.maximum(gaps, 0.3 * step)]
        quick_days = max(_QUICK_ROWS * step, _QUICK_DAYS)
        slow_days = max(min(np.ptp(timeline.days) / 5, _SLOW_DAYS), 3 * quick_days)
        memory = np.exp(-gaps[:, None] / [1, quick_days, slow_days])
        fresh = (1 - memory**2) * [0, scatter.quick**2, scatter.slow**2]
        memory[:, 0], fresh[:, 0] = 1, scatter.wander**2 * gaps / 365.25
        for row, spread in timeline.restarts.items():
            memory[row, 0], fresh[row, 0] = 0, spread**2
        self._weight = np.ones(gaps.size) / (scatter.own**2 + timeline.outlier_variance)
        bands = np.zeros((_PARTS + 1, gaps.size, _PARTS))
        bands[0] = 1 / fresh + self._weight[:, None]
        bands[0, :-1] += memory[1:] ** 2 / fresh[1:]
        bands[1, :, :2] = bands[2, :, :1] = self._weight[:, None]
        bands[3, :-1] = -memory[1:] / fresh[1:]
        self._factor = cholesky_banded(bands.reshape(_PARTS + 1, -1), lower=True)
        self._log_determinant = (
            2 * np.log(self._factor[0]).sum() + np.log(fresh).sum() - np.log(self._weight).sum()
        )

    def _solved(self, parts: Array) -> Array:
        flat = parts.reshape(-1, parts.shape[-1])
        return cho_solve_banded((self._factor, True), flat, check_finite=False).reshape(parts.shape)

    def _parts(self, columns: Array) -> Array:
        weighted = (columns * self._weight[:, None])[:, None]
        return self._solved(np.repeat(weighted, _PARTS, axis=1))

    def divide(self, columns: Array) -> Array:
        """The inverse of the covariance, times the columns."""
        return (columns - self._parts(columns).sum(axis=1)) * self._weight[:, None]

    def level(self, columns: Array) -> Array:
        """The part of each column that is the wandering level."""
        return self._parts(columns)[:, 0]

    def level_variance(self, rows: Array, against: int | None = None) -> Array:
        """Of the level at each of the rows, less that at one row if it is given."""
        contrast, each = np.zeros((self._weight.size, _PARTS, rows.size)), np.arange(rows.size)
        contrast[rows, 0, each] += 1
        if against is not None:
            contrast[against, 0] -= 1
        return (self._solved(contrast)[:, 0] * contrast[:, 0]).sum(axis=0)

    def regress(self, outcome: Array, terms: Array, spreads: Array) -> Regression:
        """Generalised least squares. Each coefficient is held near zero by a prior of its spread."""
        both = np.column_stack([terms, outcome])
        products = both.T @ self.divide(both)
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

    def scatter(scores: Array) -> Scatter:
        return Scatter(*np.exp(mean + deviation * scores).tolist())

    def surprise(scores: Array) -> float:
        evidence = Errors(timeline, scatter(scores)).regress(outcome, terms, spreads).log_evidence
        return float(scores @ scores / 2 - evidence)

    options = {"ftol": 0.05 / outcome.size, "eps": 1e-4, "maxiter": 12}
    found = minimize(
        surprise, np.zeros(4), method="L-BFGS-B", bounds=[(-3, 3)] * 4, options=options
    )
    return scatter(found.x)


def mean_and_error(values: Array) -> tuple[float, float]:
    """A robust mean, and its standard error where neighbours err alike."""
    usual = spread_of(values)
    tamed = np.clip(values - np.median(values), -2.5 * usual, 2.5 * usual)
    likeness = float(np.clip(tamed[1:] @ tamed[:-1] / max(tamed @ tamed, 1e-12), 0, 0.98))
    error = usual * ((1 + likeness) / (1 - likeness) / values.size) ** 0.5
    return float(np.median(values) + tamed.mean()), error
