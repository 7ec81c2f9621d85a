"""Payback and present value. The investment is paid at the start, savings come at each year's end.

Savings run over years and then samples.
"""

import numpy as np

from shipmodel.physics.constants import Array, Floats


def discount_factors(years: int, discount_pct: float) -> Array:
    return (1 + discount_pct / 100) ** -np.arange(1.0, years + 1)


def present_value(investment: Floats, savings: Array, discount_pct: float) -> Array:
    return discount_factors(len(savings), discount_pct) @ savings - investment


def cumulative(investment: Floats, savings: Array) -> Array:
    """From the start, and then after each year."""
    return np.vstack([np.zeros_like(savings[:1]), savings.cumsum(axis=0)]) - investment


def payback_years(investment: Floats, savings: Array) -> Array:
    """From when the sum stays at zero or above, with each year's saving spread over it; else inf."""
    sums = cumulative(investment, savings)
    owing = sums < -1e-6
    last = len(sums) - 1 - owing[::-1].argmax(axis=0)
    samples = np.arange(sums.shape[1])
    with np.errstate(all="ignore"):
        years = last - sums[last, samples] / savings[np.minimum(last, len(savings) - 1), samples]
    return np.where(owing[-1], np.inf, np.where(owing.any(axis=0), years, 0.0))
