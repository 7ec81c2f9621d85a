"""Which gensets run for a load, and what they burn. Those that run are equally loaded."""

from collections.abc import Callable
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import FULL_USE, Array, Flags, Floats, anywhere, varies
from shipmodel.plant import battery as batteries
from shipmodel.plant import engines
from shipmodel.plant.battery import BatteryUse, Reach
from shipmodel.plant.engines import Bank
from shipmodel.ships.battery import Battery
from shipmodel.ships.electric import Gensets

NO_LOAD_KW = 1e-6
_LOADS_TRIED = 500


class Sets(NamedTuple):
    """Every way to run the gensets, by rising rating. The first has none running, the last all."""

    counts: Array  # by set and size
    running: Array
    rating_kw: Array
    sfc_factor: Array  # against the first size
    highest_kw: Array  # the electric load up to which a set keeps its reserve
    one_more: Array  # the set that has the largest idle genset running too
    turning_kw: Array  # the loads at which the cheapest set changes
    cheapest: Array  # up to each of those loads, and past the last


class Running(NamedTuple):
    bank: Bank = Bank()  # counted in engines of the first size
    engines: Floats = 0
    use: Floats = 0.0  # of the capacity
    lacks_spare: Flags = False  # one is wanted, but all are needed
    battery: BatteryUse = BatteryUse()


@lru_cache(maxsize=256)
def sets_of(gensets: Gensets, hour_kg: float = 0.0) -> Sets:
    """`hour_kg` is the fuel that weighs as much as a running hour."""
    available, each_kw, sfc_g_kwh = np.array(gensets.sizes).T
    counts = np.array(list(product(*(range(int(count) + 1) for count in available))))
    counts = counts[np.lexsort((counts.sum(axis=1), counts @ each_kw))]
    running, rating_kw = counts.sum(axis=1), counts @ each_kw
    sfc_factor = counts @ (each_kw * sfc_g_kwh) / np.maximum(rating_kw, 1e-9) / gensets.sfc_g_kwh
    electric_kw = rating_kw * gensets.generator_efficiency_pct / 100
    highest_kw = np.minimum(
        electric_kw * gensets.start_next_load_pct / 100, electric_kw - gensets.spinning_reserve_kw
    )
    highest_kw[[0, -1]] = NO_LOAD_KW, electric_kw[-1]
    grown = (
        counts + np.eye(len(each_kw), dtype=int)[((counts < available) * each_kw).argmax(axis=1)]
    )
    one_more = (np.minimum(grown, available)[:, None] == counts).all(axis=2).argmax(axis=1)
    sets = Sets(counts, running, rating_kw, sfc_factor, highest_kw, one_more, highest_kw, running)

    loads_kw = np.union1d(highest_kw[highest_kw > 0], np.linspace(0, highest_kw[-1], _LOADS_TRIED))
    every_set = np.arange(len(counts))[:, None]
    with np.errstate(all="ignore"):
        weight = (
            _bank(gensets, sets, loads_kw, every_set).iso_fuel_kg_h + hour_kg * running[:, None]
        )
    if len(each_kw) == 1:  # as few as will do, whatever the curve says of a few grams
        weight = running[:, None]
    cheapest = np.where(loads_kw <= highest_kw[:, None], weight, np.inf).argmin(axis=0)
    ends = np.flatnonzero(np.diff(cheapest))
    return sets._replace(
        turning_kw=loads_kw[ends], cheapest=np.append(cheapest[ends], cheapest[-1])
    )


@lru_cache(maxsize=256)
def reach_of(gensets: Gensets, battery: Battery) -> Reach:
    sets = sets_of(gensets)
    return batteries.reach(gensets, battery, sets.counts, sets.highest_kw)


def cheapest_set(sets: Sets, electric_kw: Floats) -> Array:
    return sets.cheapest[sets.turning_kw.searchsorted(electric_kw)]


def run(
    gensets: Gensets,
    battery: Battery,
    electric_kw: Floats,
    hour_kg: float,
    told: Array | None,
    keeps_spare: Flags,
    boiler_kg_h: Callable[[Bank], Floats] | None = None,
    boiler_weight: float = 1.0,
) -> Running:
    """The cheapest set runs, unless one is `told` to. That counts as overloaded past its reserve.

    `boiler_kg_h` gives the boiler's fuel beside a set, where their exhaust raises the steam.
    `boiler_weight` is that of its fuel over theirs, so that a battery never shifts cost to the boiler.
    """
    if told is None and boiler_kg_h is None and not (varies(electric_kw) or varies(keeps_spare)):
        return _run_steady(gensets, battery, float(electric_kw), hour_kg, bool(keeps_spare))
    return _run(
        gensets, battery, electric_kw, hour_kg, told, keeps_spare, boiler_kg_h, boiler_weight
    )


@lru_cache(maxsize=1024)
def _run_steady(
    gensets: Gensets, battery: Battery, electric_kw: float, hour_kg: float, keeps_spare: bool
) -> Running:
    """The hotel load is mostly the same at every speed, and in every round of a search."""
    return _run(gensets, battery, np.float64(electric_kw), hour_kg, None, keeps_spare, None, 1.0)


def _run(
    gensets: Gensets,
    battery: Battery,
    electric_kw: Floats,
    hour_kg: float,
    told: Array | None,
    keeps_spare: Flags,
    boiler_kg_h: Callable[[Bank], Floats] | None,
    boiler_weight: float,
) -> Running:
    sets = sets_of(gensets, hour_kg)
    if told is None:
        which, use = cheapest_set(sets, electric_kw), electric_kw * (1 / sets.highest_kw[-1])
    else:
        highest_kw = reach_of(gensets, battery).helped_kw if battery.fitted else sets.highest_kw
        excess = (electric_kw - highest_kw[told]) * (1 / gensets.power_kw)
        which, use = told, np.where(excess > 0, 2 * FULL_USE - 1 + excess, 0.0)

    def weight_kg_h(load_kw: Floats, tried: Array | int, per_kg: float = boiler_weight) -> Floats:
        with np.errstate(all="ignore"):
            bank = _bank(gensets, sets, load_kw, np.asarray(tried))
            boiler = per_kg * boiler_kg_h(bank) if boiler_kg_h else 0.0
            return bank.iso_fuel_kg_h + boiler + hour_kg * sets.running[tried]

    if boiler_kg_h and gensets.others and told is None:
        least_kg_h: Floats = np.inf
        for tried in range(len(sets.running)):
            kg_h = weight_kg_h(electric_kw, tried, per_kg=1.0)
            better = (electric_kw <= sets.highest_kw[tried]) & (kg_h < least_kg_h)
            which, least_kg_h = np.where(better, tried, which), np.where(better, kg_h, least_kg_h)
    lacks_spare: Flags = False
    if anywhere(keeps_spare):
        lacks_spare = keeps_spare & (sets.one_more[which] == which)
        which = np.where(keeps_spare & (which > 0), sets.one_more[which], which)
    if not battery.fitted:
        bank = _bank(gensets, sets, electric_kw, which)
        return Running(bank, sets.running[which], use, lacks_spare)
    if told is None:
        which = _beside_battery(gensets, battery, electric_kw, which, keeps_spare, weight_kg_h)
    stored = batteries.use(gensets, battery, reach_of(gensets, battery), electric_kw, which)
    bank = _bank(gensets, sets, electric_kw + stored.loss_kw, which)
    lacks_spare = lacks_spare & (stored.covers_a_trip == 0)
    return Running(bank, sets.running[which], use, lacks_spare, stored)


def _beside_battery(
    gensets: Gensets,
    battery: Battery,
    electric_kw: Floats,
    without: Array,
    keeps_spare: Flags,
    weight_kg_h: Callable[[Floats, Array | int], Floats],
) -> Array:
    """The set that runs `without` a battery, or a cheaper one that only the battery allows."""
    running, reach = sets_of(gensets).running, reach_of(gensets, battery)
    which, least_kg_h = without, weight_kg_h(electric_kw, without)
    for tried in range(1, len(running) - 1):
        replaces_spare = reach.covers_a_trip(electric_kw, tried) & (
            running[tried] < running[without]
        )
        is_allowed = np.where(keeps_spare, replaces_spare, reach.gives_headroom(electric_kw, tried))
        if anywhere(is_allowed):
            loss_kw = batteries.use(gensets, battery, reach, electric_kw, tried).loss_kw
            kg_h = weight_kg_h(electric_kw + loss_kw, tried)
            better = is_allowed & (kg_h < least_kg_h)
            which, least_kg_h = np.where(better, tried, which), np.where(better, kg_h, least_kg_h)
    return which


def _bank(gensets: Gensets, sets: Sets, electric_kw: Floats, which: Array) -> Bank:
    brake_kw = electric_kw * (100 / gensets.generator_efficiency_pct)
    bank = engines.run(gensets, brake_kw, (sets.rating_kw / gensets.power_kw)[which], 1.0)
    if not gensets.others:
        return bank
    return bank._replace(iso_fuel_kg_h=bank.iso_fuel_kg_h * sets.sfc_factor[which])


def in_words(gensets: Gensets, running: int, rating_kw: float) -> str:
    """Such as "2 × 3,600 kW + 1 × 1,800 kW"."""
    sets = sets_of(gensets)
    which = np.argmin(np.abs(sets.rating_kw - rating_kw) + np.abs(sets.running - running))
    sizes = zip(sets.counts[which], gensets.sizes, strict=True)
    return " + ".join(f"{count} × {size[1]:,.0f} kW" for count, size in sizes if count)
