"""The uncertain inputs, as factors on what was entered."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from shipmodel.advice.doubt.draws import SHIPS
from shipmodel.physics.constants import Array
from shipmodel.studies.invest.terms import Spreads

SAMPLES = 2000
_SEED = 0
_P90 = float(ndtri(0.9))


class Draws(NamedTuple):
    """One value for each sample. All oil fuels share a price factor; the draws are independent."""

    oil_price: Array
    gas_price: Array
    allowance_price: Array
    investment: Array
    sea_margin: Array  # added, in points
    fuel_level: Array
    plausible_ship: Array  # her place among them; −1 is the likely figure
    gas_mass: Array  # from −1 to 1 of the published range
    sulphur_gap: Array  # between the prices of VLSFO and HSFO
    fouling: Array  # off her excess power, in standard deviations of its fit
    hour_cost: Array  # of gensets and main engines
    claimed_gain: Array  # off the fuel that equipment saves, in units of its spread

    def __hash__(self) -> int:
        """So that the same draws find what was made from them."""
        return id(self)


LABELS = dict(zip(Draws._fields, (
    "Oil price", "LNG price", "Allowance price", "Investment", "Sea margin", "Model: fuel level",
    "Her propeller and engines", "LNG: mass burnt", "HSFO's discount", "Her fouling",
    "Cost of running hours", "The equipment's gain",
), strict=True))  # fmt: skip


def _from_scores(scores: Array, spreads: Spreads) -> Draws:
    """Prices and levels are lognormal, the margin normal, and LNG's mass uniform."""
    oil, gas, allowance, investment, margin, level = scores[:6] / _P90
    return Draws(
        (1 + spreads.fuel_price / 100) ** oil,
        (1 + spreads.fuel_price / 100) ** gas,
        (1 + spreads.allowance_price / 100) ** allowance,
        (1 + spreads.investment / 100) ** investment,
        spreads.sea_margin * margin,
        (1 + spreads.fuel_level / 100) ** level,
        np.full(oil.size, -1),
        2 * ndtr(scores[7]) - 1,
        (1 + spreads.sulphur_gap / 100) ** (scores[8] / _P90),
        scores[9],
        (1 + spreads.running_hours / 100) ** (scores[10] / _P90),
        scores[11] / _P90,
    )


@cache
def as_entered() -> Draws:
    return _from_scores(np.zeros((len(LABELS), 1)), Spreads())


@lru_cache(maxsize=16)
def sampled(spreads: Spreads) -> Draws:
    scores = np.random.default_rng(_SEED).normal(size=(len(LABELS), SAMPLES))
    return _from_scores(scores, spreads)._replace(plausible_ship=np.arange(SAMPLES) % SHIPS)


@cache
def each_ship() -> Draws:
    as_entered = _from_scores(np.zeros((len(LABELS), SHIPS)), Spreads())
    return as_entered._replace(plausible_ship=np.arange(SHIPS))


def at_fuel_levels(spreads: Spreads, scores: Array) -> Draws:
    return _from_scores(np.outer(np.array(Draws._fields) == "fuel_level", scores), spreads)


@lru_cache(maxsize=16)
def one_at_a_time(spreads: Spreads) -> Draws:
    """Each input in turn at its P10, and then each at its P90."""
    return _from_scores(_P90 * np.hstack([-np.eye(len(LABELS)), np.eye(len(LABELS))]), spreads)
