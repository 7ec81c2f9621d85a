"""Many golden-section searches at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import Array

_GOLDEN_SHARE = (3 - 5**0.5) / 2
# Up to about this many values, a call of the cost takes hardly longer than for one.
_VALUES_IN_A_CALL = 1200
_MOST_STEPS_AHEAD = 9


class Bracket(NamedTuple):
    """The best place so far, and the signed distances from it to the bracket's two ends."""

    best: Array
    near: Array
    far: Array

    def next_probe(self) -> tuple[Array, "Bracket", "Bracket"]:
        """With the bracket that is left if the probe is no better, and that if it is."""
        swap = np.abs(self.near) > np.abs(self.far)
        near, far = np.where(swap, self.far, self.near), np.where(swap, self.near, self.far)
        step = _GOLDEN_SHARE * far
        probe = self.best + step
        return probe, Bracket(self.best, near, step), Bracket(probe, -step, far - step)


def minimise(
    cost: Callable[[Array], Array], bracket: Bracket, least: Array, steps: int
) -> tuple[Array, Array]:
    """The best place of each search, and its cost. `least` is the cost at the start.

    A small problem is slow by its calls, not by its size. So it tries every probe that the next few
    steps could need in one call, and then takes those steps. The result is the same.
    """
    ahead = min(int(np.log2(_VALUES_IN_A_CALL / least.size + 1)), _MOST_STEPS_AHEAD)
    for done in range(0, steps, max(ahead, 1)):
        if ahead > 1:
            bracket, least = _several_steps(cost, bracket, least, min(ahead, steps - done))
        else:
            bracket, least = _one_step(cost, bracket, least)
    return bracket.best, least


def _one_step(
    cost: Callable[[Array], Array], bracket: Bracket, least: Array
) -> tuple[Bracket, Array]:
    probe, if_worse, if_better = bracket.next_probe()
    probe_cost = cost(probe)
    is_better = probe_cost < least
    ends = (np.where(is_better, *pair) for pair in zip(if_better, if_worse, strict=True))
    return Bracket(*ends), np.minimum(probe_cost, least)


def _several_steps(
    cost: Callable[[Array], Array], bracket: Bracket, least: Array, steps: int
) -> tuple[Bracket, Array]:
    """Each step doubles the possible brackets, which are rows: first those after a worse probe, then after a better."""
    possible, probes = Bracket(*(values[None] for values in bracket)), []
    for _ in range(steps):
        probe, if_worse, if_better = possible.next_probe()
        possible = Bracket(*map(np.concatenate, zip(if_worse, if_better, strict=True)))
        probes.append(probe)
    costs = cost(np.concatenate(probes))
    search, row = np.arange(least.size), np.zeros(least.size, np.intp)
    for step in range(steps):
        probe_cost = costs[row + (2**step - 1), search]
        row = row + (probe_cost < least) * 2**step
        least = np.minimum(probe_cost, least)
    return Bracket(*(values[row, search] for values in possible)), least
