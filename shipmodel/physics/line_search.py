"""Many searches along a line at once, each for the least value inside two firm limits and a soft one.

A call of the function costs about as much for a thousand places as for one. So each round guesses
where the minimum lies, and tries several places around that guess in one call. A poor guess costs
time but not accuracy, as a search ends only when its bracket leaves no room for a gain, and forks
where it has seen a sign of two minima. The result for one problem does not depend on the problems
that go with it.
"""

from collections.abc import Callable

import numpy as np

from shipmodel.physics.constants import FULL_USE, Array, Floats

# Samples are shaped (figure, sample, search). A bracket is three of them: the best, and the nearest
# below and above it. At the end of a range, the best stands in for its missing neighbour.
PLACE, COST, VALUE, FIRM_USE, OTHER_FIRM_USE, SOFT_USE, KINK = range(7)

# Far above any value. Outside a limit the cost is this times its use, which leads the search into
# a window that the samples have stepped over.
_FIRM_PENALTY, _SOFT_PENALTY = 1e12, 1e7
_PLACE_TOLERANCE = 3e-5
_COST_TOLERANCE = 1e-5  # as a share of the cost
_BESIDE = 0.9 * _PLACE_TOLERANCE * np.array([[-1.0], [1.0]])
_CLEAR_OF_LIMIT = 0.1 * _BESIDE
# For each round, the shares of the way from the guess to either end of the bracket. Few searches
# outlast two guesses, so those can afford to be thorough.
_GUESSING_ROUNDS = ([0.15], [0.1])
_THOROUGH_ROUNDS = (np.arange(1, 6) / 6, *[np.arange(1, 20) / 20] * 4)
_ROUNDS = [np.reshape(shares, (-1, 1, 1)) for shares in _GUESSING_ROUNDS + _THOROUGH_ROUNDS]


def samples_of(
    place: Array, value: Floats, uses: tuple[Floats, Floats, Floats], kink: Floats | None = None
) -> Array:
    """A limit is met where its use passes 1, and the value goes on smoothly beyond it.

    Two firm uses that close in from either side are given apart, or their maximum would hide the
    window between them. `kink` is any smooth figure that passes 1 where the value is not smooth.
    """
    cost = _cost(value, *uses)
    figures = [place, cost, value, *uses, *([] if kink is None else [kink])]
    samples = np.empty((len(figures), *cost.shape))
    for row, figure in enumerate(figures):
        samples[row] = figure
    return samples


def _cost(value: Floats, one_use: Floats, other_use: Floats, soft_use: Floats) -> Array:
    firm_use = np.maximum(one_use, other_use)
    inside = value + (soft_use > FULL_USE) * soft_use * _SOFT_PENALTY
    inside = np.fmin(inside, _FIRM_PENALTY)  # so that a value that is no number never wins
    return np.where(firm_use <= FULL_USE, inside, np.fmin(firm_use, 1e6) * _FIRM_PENALTY)


def minimise(
    sample: Callable[[Array, Array], Array],
    bracket: Array,
    problem: Array,
    candidates: Array,
    may_jump: bool = False,
) -> tuple[Array, Array]:
    """For each problem the best place, and the search that found it.

    Each search starts from a `bracket` and serves a `problem`; these are numbered from 0.
    `sample` takes the searches that are still open, and places by sample and search.
    No result is worse than the `candidates` of its searches, which may lie outside the brackets.
    `may_jump` says that the value may jump at its kink.
    """
    searches = np.arange(problem.size)
    least = np.full(problem.max() + 1, np.inf)
    seen: list[tuple[Array, ...]] = []  # searches, with a place and its cost for each
    for done, shares in enumerate(_ROUNDS):
        # A jump may part two minima, so the guess at the kink cannot stand for the other.
        guesses = _guesses(bracket)[0 if may_jump else -1 :]
        probes = _probes(bracket, guesses, shares, is_thorough=done >= len(_GUESSING_ROUNDS))
        tried = sample(searches, probes if done else np.concatenate([probes, candidates]))
        if not done:
            tried, of_candidates = tried[:, : len(probes)], tried[:VALUE, len(probes) :].copy()
        wide, bracket = bracket, _narrowed(np.concatenate([bracket, tried], axis=1))
        del tried  # a large search is slow by the memory that it must ask for anew
        cost, served = bracket[COST, 0], problem[searches]
        seen.append((searches, *bracket[:VALUE, 0].copy()))
        np.minimum.at(least, served, cost)
        to_beat = np.minimum(least[served], cost * (1 - _COST_TOLERANCE))
        (still_open,) = _may_beat(bracket, to_beat).nonzero()
        forked, forks = _past_humps(wide, bracket, to_beat)
        searches = searches[np.concatenate([still_open, forked])]
        if not searches.size:
            break
        bracket = np.concatenate([bracket.take(still_open, axis=2), forks], axis=2)

    seen += [(np.arange(problem.size), *candidate) for candidate in of_candidates.swapaxes(0, 1)]
    searches, place, cost = map(np.concatenate, zip(*seen, strict=True))
    served = problem[searches]
    np.minimum.at(least, served, cost)
    (winners,) = (cost == least[served]).nonzero()
    first = np.full(least.size, cost.size)
    np.minimum.at(first, served[winners], winners)
    return place[first], searches[first]


def _past_humps(wide: Array, narrow: Array, cost: Array) -> tuple[Array, Array]:
    """The searches that have just left out a stretch that may beat the cost, and its bracket.

    The value rises towards that stretch, but at its far end, outside a limit, it is below the cost.
    So a second minimum may lie on that limit.
    """
    is_inside = narrow[COST, 1:] == narrow[VALUE, 1:]
    side, which = (is_inside & (wide[VALUE, 1:] < cost)).nonzero()
    if not which.size:
        return which, narrow[:, :, :0]
    near, far = narrow[:, side + 1, which], wide[:, side + 1, which]
    return which, np.stack([near, np.where(side, near, far), np.where(side, far, near)], axis=1)


def _probes(bracket: Array, guesses: Array, shares: Array, is_thorough: bool) -> Array:
    """Those close beside a place show at once if it is the minimum, as at a limit or a corner."""
    ends = bracket[PLACE, 1:]
    around = [(guess + shares * (ends - guess)).reshape(-1, guess.size) for guess in guesses]
    probes = [guesses, *around, guesses[-1] + _BESIDE]
    if is_thorough:
        probes.append(bracket[PLACE, 0] + _BESIDE)
    return np.minimum(np.maximum(np.concatenate(probes), ends[0]), ends[1])


def _guesses(bracket: Array) -> Array:
    """From a parabola through each figure: the lowest cost, or a limit on the way; and any kink."""
    best = bracket[:, :1]
    change = bracket[:, 1:] - best
    reach = change[PLACE]
    slope = change / reach
    bend = (slope[:, 1] - slope[:, 0]) / (reach[1] - reach[0])
    vertex = (reach[0] - slope[:, 0] / np.maximum(bend, 1e-9)) / 2
    is_past = bracket > FULL_USE
    step = np.where(is_past[SOFT_USE, 0], vertex[SOFT_USE], vertex[VALUE])
    step = np.where(is_past[OTHER_FIRM_USE, 0], vertex[OTHER_FIRM_USE], step)
    step = np.where(is_past[FIRM_USE, 0], vertex[FIRM_USE], step)

    # Where a figure passes 1 towards either end: along its chord, and then corrected for its bend.
    room, slope = 1 - best[FIRM_USE:], slope[FIRM_USE:]
    bend = np.where(np.isnan(bend), 0, bend)[FIRM_USE:, None]
    to_one = room / (slope + bend * (room / slope - reach))
    passes = is_past[FIRM_USE:, 1:] != is_past[FIRM_USE:, :1]
    share = np.where(passes, to_one / reach, 1)
    low, high = reach * share[: KINK - FIRM_USE].min(axis=0) - _CLEAR_OF_LIMIT
    steps = np.minimum(np.maximum(step, low), high)[None]
    if len(bracket) > KINK:
        (below, above), (down, up) = passes[-1], reach * share.min(axis=0) - _CLEAR_OF_LIMIT
        to_kink = np.where(below, down, np.where(above, up, steps))
        steps = np.concatenate([steps, to_kink])
    return best[PLACE] + np.where((steps > reach[0]) & (steps < reach[1]), steps, 0)


def _narrowed(samples: Array) -> Array:
    """To a bracket. Of equal samples, the first is the best."""
    figures, _, searches = samples.shape
    column, place = np.arange(searches), samples[PLACE]
    best = samples[COST].argmin(axis=0)
    away = place - place[best, column]
    # This is 0 at the best's own place, which is so taken where one side has no sample.
    nearness = away / (away * away + 1e-30)
    rows = np.array([best, nearness.argmin(axis=0), nearness.argmax(axis=0)])
    return samples.reshape(figures, -1).take(rows * searches + column, axis=1)


def _may_beat(bracket: Array, cost: Array) -> Array:
    """Around a minimum, a figure falls on one side no faster than it rises on the other."""
    best, ends = bracket[VALUE:KINK, :1], bracket[VALUE:KINK, 1:]
    width = np.abs(bracket[PLACE, 1:] - bracket[PLACE, 0])
    fall = (ends - best)[:, ::-1] * (width / width[::-1])
    # Where that is not a number, the figure may be as low as 0.
    lowest = np.fmax(np.minimum(best - np.maximum(fall, 0), ends), 0)
    is_open = (width > _PLACE_TOLERANCE) & (_cost(*lowest) < cost)
    return is_open[0] | is_open[1]
