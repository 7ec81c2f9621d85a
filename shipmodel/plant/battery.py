"""What a battery lets the running gensets carry, and what passes through it.

The load swings as a sine about its mean. Its peak is what her own rule leaves room for: a set that
is at the load at which another starts just reaches its rating. The battery gives what lies above the
rating, and takes that back with its loss in the troughs. The method is this product's own.
"""

from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import Array, Flags, Floats
from shipmodel.ships.battery import Battery
from shipmodel.ships.electric import Gensets


class BatteryUse(NamedTuple):
    """Its powers are means over time, at the switchboard."""

    given_kw: Floats = 0.0
    loss_kw: Floats = 0.0  # the gensets make this on top of the load
    gives_headroom: Floats = 0.0  # 1 where these gensets would be too few without it
    covers_a_trip: Floats = 0.0  # 1 where she can lose the largest that runs, but only with it


class Reach(NamedTuple):
    """Mean electric loads, for each set of gensets."""

    rated_kw: Array
    alone_kw: Array  # up to which it runs without a battery
    helped_kw: Array  # and with one
    trip_alone_kw: Array  # up to which it can lose its largest genset without a battery
    trip_helped_kw: Array  # and with one

    def gives_headroom(self, load_kw: Floats, which: Array | int) -> Flags:
        return (self.alone_kw[which] < load_kw) & (load_kw <= self.helped_kw[which])

    def covers_a_trip(self, load_kw: Floats, which: Array | int) -> Flags:
        return (self.trip_alone_kw[which] < load_kw) & (load_kw <= self.trip_helped_kw[which])


def reach(gensets: Gensets, battery: Battery, counts: Array, alone_kw: Array) -> Reach:
    """`counts` are by set and size. The first set has no genset running, and the last has all."""
    each_kw = np.array(gensets.sizes)[:, 1] * (gensets.generator_efficiency_pct / 100)
    rated_kw, largest_kw = counts @ each_kw, ((counts > 0) * each_kw).max(axis=1)
    mean_share, reserve_kw = gensets.start_next_load_pct / 100, battery.reserve_kw

    # The gensets must also make good its loss, so that it stays charged.
    steady_kw = rated_kw * (battery.genset_load_pct / 100)
    steady_kw = steady_kw - _loss_kw(battery, above_rating_kw(gensets, steady_kw, rated_kw))
    together_kw = rated_kw + reserve_kw
    helped_kw = np.minimum(together_kw * mean_share, together_kw - gensets.spinning_reserve_kw)
    helped_kw = np.maximum(np.minimum(helped_kw, steady_kw), alone_kw)
    helped_kw[0] = alone_kw[0]

    # It only bridges a trip. Gensets that stand by must then take over from it.
    trip_alone_kw = (rated_kw - largest_kw) * mean_share
    trip_helped_kw = np.minimum(trip_alone_kw + reserve_kw * mean_share, rated_kw[-1] - largest_kw)
    trip_helped_kw = np.minimum(trip_helped_kw, helped_kw)
    trip_helped_kw[[0, -1]] = 0
    return Reach(rated_kw, alone_kw, helped_kw, trip_alone_kw, trip_helped_kw)


def use(
    gensets: Gensets, battery: Battery, sets: Reach, load_kw: Floats, which: Array | int
) -> BatteryUse:
    """It rests where the gensets would run so without it."""
    is_needed = sets.gives_headroom(load_kw, which)
    given_kw = np.where(is_needed, above_rating_kw(gensets, load_kw, sets.rated_kw[which]), 0.0)[()]
    covers = sets.covers_a_trip(load_kw, which)
    return BatteryUse(given_kw, _loss_kw(battery, given_kw), 1.0 * is_needed, 1.0 * covers)


def above_rating_kw(gensets: Gensets, load_kw: Floats, rated_kw: Floats) -> Floats:
    """The mean, over a whole swing, of the load that lies above the rating."""
    swing_kw = load_kw * (100 / gensets.start_next_load_pct - 1)
    room = np.clip((rated_kw - load_kw) / np.maximum(swing_kw, 1e-9), -1, 1)
    return swing_kw / np.pi * (np.sqrt(1 - room**2) - room * np.arccos(room))


def _loss_kw(battery: Battery, given_kw: Floats) -> Floats:
    return given_kw * (1 / battery.round_trip_efficiency - 1)
