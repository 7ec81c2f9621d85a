"""What a mode likely burns, and the range of what it saves.

The plausible ships are solved once for each mode, over speed and resistance. The table holds only how
they differ from the ship as described, so her own loads, fuels and loading still count in full.
Rotor sails and devices do too, so a ship that is refitted with them needs no table of her own.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shipmodel.advice.doubt.draws import SHIPS, Ships, as_described, gain_ratios
from shipmodel.advice.doubt.plausible import plausible
from shipmodel.advice.doubt.solving import Use, on_iso_fuel, solve_ships
from shipmodel.modes import Mode
from shipmodel.physics.constants import KNOT_M_S, Array, Floats
from shipmodel.plant.case import Aim, usual_conditions
from shipmodel.plant.hull import hull_state
from shipmodel.plant.rotors import without_rotors
from shipmodel.plant.solve import Points
from shipmodel.plant.sweeps import speed_scale_kn
from shipmodel.plant.variant import Variant
from shipmodel.runtime import kept
from shipmodel.runtime.cache import cached
from shipmodel.ships.evidence import lacks_for_orders
from shipmodel.ships.ship import Ship

# Over that of the laden ship in calm water
_RESISTANCES = 1.15 ** np.array([-5, -2, 0, 1, 2, 4, 7])
_MOST_SPEEDS = 28
_SCALED = ("_kg_h", "fuel_power_kw", "sfc_g_kwh", "ssfc_kg_nm", "_g_tnm")


class Likely(NamedTuple):
    """The median, P10 and P90."""

    likely: Floats
    low: Floats
    high: Floats

    @classmethod
    def around(cls, likely: Floats, samples: Array) -> "Likely":
        """The samples run along the first axis. A range always holds its likely figure."""
        in_order = np.sort(samples, axis=0)  # on few samples, far quicker than `np.quantile`
        low, high = (_between(in_order, share * (len(in_order) - 1)) for share in (0.1, 0.9))
        return cls(likely, np.minimum(low, likely), np.maximum(high, likely))


def _between(in_order: Array, place: float) -> Array:
    """NaN, which sorts last, spoils the whole."""
    below, above = in_order[math.floor(place)], in_order[math.ceil(place)]
    return np.where(np.isnan(in_order[-1]), np.nan, below + (above - below) * (place % 1))[()]


class _Likely(NamedTuple):
    """Over resistance and speed."""

    fuel_factor: Array  # the likely fuel over that of the ship as described
    engines_added: Array  # likewise


class _Spread(NamedTuple):
    """Over the plausible ships, resistance and speed."""

    use: Use
    today: Use
    counts: Array  # towards the median


def likely_points(ship: Ship, points: Points) -> Points:
    """With the fuel that makes the saving against today's mode the median one. `ship` is without retrofits."""
    if "likely_factor" in points.columns or _is_as_today(ship, points):
        return points
    table = _likely(ship, _as_tabled(ship, points.ship), on_iso_fuel(points.mode))
    at = _reader(ship, points)
    factor = np.where(points["speed_kn"] > 0, at(table.fuel_factor), 1.0)
    columns = {
        name: values * factor if name.endswith(_SCALED) else values
        for name, values in points.columns.items()
    }
    columns |= {"eps_ec": points["eps_ec"] / factor, "likely_factor": factor}
    if table.engines_added.any():
        running, most = points["main_engines_running"], ship.main_engine.count
        likely = np.clip(np.rint(running + at(table.engines_added)), ship.propeller.count, most)
        likely = np.where(running > 0, likely, 0).astype(running.dtype)
        share = (running + (running == 0)) / (likely + (running == 0))
        loads = ("main_load", "heaviest_load", "envelope_use")
        columns |= {name: points[name] * np.minimum(share, 1) for name in loads}
        columns["main_engines_running"] = likely
    return type(points)(points.ship, points.mode, columns)


def excess_shares(ship: Ship, points: Points, weights: Aim) -> Array:
    """For each plausible ship, what the mode costs her above the median, as a share of a day in today's."""
    if _is_as_today(ship, points):
        return np.zeros((SHIPS, *np.shape(points["speed_kn"])))
    table = _excess(ship, _as_tabled(ship, points.ship), on_iso_fuel(points.mode), weights)
    return np.where(points["speed_kn"] > 0, _reader(ship, points)(table), 0.0)


def gain_excess_shares(ship: Ship, points: Points, against: Points) -> Floats:
    """For each plausible ship, by how much new rotors or devices fall short, as a share of `against`.

    Both are solved in the same conditions. The doubt is that of the wind, or of the maker's word.
    """
    if _has_same_aids(points.ship, against.ship):
        return 0.0
    today_kg = _solved(ship, ship, on_iso_fuel(ship.baseline_mode)).fuel_kg[0]
    with np.errstate(all="ignore"):
        by_thrust = 1 - _reader(ship, points)(today_kg) / _reader(ship, against)(today_kg)
        less_kw = against["hotel_power_kw"] - points["hotel_power_kw"]
        power_ratio = against.ship.devices.power_ratio / points.ship.devices.power_ratio
        less_kw = less_kw + points["propulsion_power_kw"] * (power_ratio - 1)
        by_load = less_kw * against["sfc_g_kwh"] / (1000 * against["fuel_kg_h"])
    return np.multiply.outer(
        1 - gain_ratios(), np.nan_to_num(by_thrust + by_load, posinf=0, neginf=0)
    )


@cached(64)
def fuel_levels(ship: Ship) -> Array:
    """Of each plausible ship, over the median. Fuel rises somewhat less than resistance does."""
    resistance = plausible(ship).ships.resistance_ratio
    return (resistance / np.median(resistance)) ** 0.8


def _is_as_today(ship: Ship, points: Points) -> bool:
    """Today's mode saves nothing on any ship."""
    mode, today = on_iso_fuel(points.mode), on_iso_fuel(ship.baseline_mode)
    is_same_plant = (
        points.ship.main_engine.e1 == ship.main_engine.e1
        and points.ship.waste_heat.fitted == ship.waste_heat.fitted
        and points.ship.battery.fitted == ship.battery.fitted
    )
    return mode == today and is_same_plant


def _as_tabled(ship: Ship, refitted: Ship) -> Ship:
    """With her own rotors and devices in place of any others."""
    return refitted if _has_same_aids(ship, refitted) else _with_aids_of(ship, refitted)


def _has_same_aids(ship: Ship, other: Ship) -> bool:
    return ship is other or (ship.rotors == other.rotors and ship.devices == other.devices)


@cached(256)
def _with_aids_of(ship: Ship, refitted: Ship) -> Ship:
    tabled = refitted.model_copy(update={"rotors": ship.rotors, "devices": ship.devices})
    return ship if tabled == ship else tabled


@cached(1024)
def _likely(ship: Ship, refitted: Ship, mode: Mode) -> _Likely:
    made_from = (_content_of(ship), _content_of(refitted), mode)
    return kept.or_made(lambda: _tables(ship, refitted, mode)[0], "likely", *made_from)


@cached(128)
def _spread(ship: Ship, refitted: Ship, mode: Mode) -> _Spread:
    """It is large, and only the modes that are shown need it."""
    made_from = (_content_of(ship), _content_of(refitted), mode)
    return kept.or_made(lambda: _tables(ship, refitted, mode)[1], "spread", *made_from)


@cached(256)
def _content_of(ship: Ship) -> str:
    """What is entered narrows her range, so it counts apart from the same value as an estimate."""
    return kept.key_of(ship, ship.model_dump_json(exclude_unset=True))


def _tables(ship: Ship, refitted: Ship, mode: Mode) -> tuple[_Likely, _Spread]:
    other, today = (
        _solved(ship, refitted, mode),
        _solved(ship, ship, on_iso_fuel(ship.baseline_mode)),
    )
    errors = np.append(0, plausible(ship).ships.plant_error)[:, None, None]
    other = other._replace(main_kg=other.main_kg + errors * today.fuel_kg)
    # A ship that cannot sail the mode keeps today's control, and the better way to make electricity.
    held = _solved(ship, refitted, mode._replace(control=ship.baseline.control))
    held = _either(held.can_sail & (held.fuel_kg < today.fuel_kg), held, today)
    measured = ship.service.verified if ship.service else None
    is_untried = not (measured and measured.mode == mode.phrase)
    is_barred = other.can_sail[0] & ~other.can_sail & today.can_sail & is_untried
    other = _either(is_barred | ~np.isfinite(other.fuel_kg), held, other)
    with np.errstate(all="ignore"):
        ratio = np.nan_to_num(other.fuel_kg / today.fuel_kg, nan=1, posinf=1)
    added = other.main_engines.astype(float) - today.main_engines
    # An order names the main engines, so its likely figure is that of the ships that can follow it.
    engines = np.median(added[1:], axis=0) - added[0]
    counts = np.ones(added[1:].shape, bool)
    if not lacks_for_orders(ship):
        follows = added[1:] == added[0]
        engines, counts = 0 * engines, follows | ~follows.any(axis=0)
    others, todays = (Use(*(part[1:].astype(np.float32) for part in use)) for use in (other, today))
    return _Likely(_median(ratio[1:], counts) / ratio[0], engines), _Spread(others, todays, counts)


def _median(values: Array, counts: Array) -> Array:
    in_order = np.sort(np.where(counts, values, np.inf), axis=0)
    return np.take_along_axis(in_order, counts.sum(axis=0, keepdims=True) // 2, axis=0)[0]


def _either(is_first: Array, first: Use, second: Use) -> Use:
    return Use(*(np.where(is_first, *pair) for pair in zip(first, second, strict=True)))


@cached(128)
def _excess(ship: Ship, refitted: Ship, mode: Mode, weights: Aim) -> Array:
    def cost(use: Use) -> Array:
        further = np.maximum(use.main_engines - ship.propeller.count, 0)
        return (
            weights.main_per_kg * use.main_kg
            + weights.gensets_per_kg * use.gensets_kg
            + weights.boiler_per_kg * use.boiler_kg
            + weights.genset_per_h * use.gensets
            + weights.main_engine_per_h * further
        )

    table = _spread(ship, refitted, mode)
    with np.errstate(all="ignore"):
        share = np.nan_to_num(cost(table.use) / cost(table.today), nan=1, posinf=1).astype(float)
    return share - _median(share, table.counts)


@cached(48)
def _solved(ship: Ship, refitted: Ship, mode: Mode) -> Use:
    """The first row is the ship as described."""
    ships, own = plausible(ship).ships, as_described(ship)
    if own.variant.envelope_exponent is not None:
        exponent = np.array([refitted.main_engine.e1.exponent])
        own = own._replace(variant=own.variant._replace(envelope_exponent=exponent))
    parts = zip(own.variant, ships.variant, strict=True)
    variant = Variant._make(
        None if first is None else np.concatenate([first, rest]) for first, rest in parts
    )
    both = Ships(variant, *map(np.concatenate, zip(own[1:], ships[1:], strict=True)))
    conditions = usual_conditions(ship, _speeds_kn(ship), 100 * (_RESISTANCES[:, None] - 1))
    # The table is read at the resistance that rotors leave, so their thrust must not come off twice.
    return solve_ships(without_rotors(refitted), mode, both, conditions)


def _speeds_kn(ship: Ship) -> Array:
    slowest_kn, fastest_kn = round(0.3 * ship.service_speed_kn), speed_scale_kn(ship)
    step_kn = 0.5 * np.ceil(2 * (fastest_kn - slowest_kn) / _MOST_SPEEDS)
    return np.arange(slowest_kn, fastest_kn + step_kn, step_kn)


@cached(64)
def _calm_power_kw(ship: Ship) -> tuple[Array, Array]:
    """The logarithms of speeds, and of the laden ship's towing power there."""
    speed_kn = np.union1d(_speeds_kn(ship), np.geomspace(0.1, 2 * speed_scale_kn(ship), 60))
    with np.errstate(all="ignore"):
        power_kw = hull_state(ship, speed_kn).calm_resistance_n * speed_kn * KNOT_M_S / 1000
        return np.log(speed_kn), np.log(power_kw)


def _reader(ship: Ship, points: Points) -> Callable[[Array], Array]:
    """It reads a table at these points. Margin, weather, loading, rotors and coating act through the resistance."""
    speed_kn = np.fmax(points["speed_kn"], 0.1)
    calm = np.interp(np.log(speed_kn), *_calm_power_kw(ship))
    resistance = np.nan_to_num(np.log(np.fmax(points["effective_power_kw"], 1e-9)) - calm)

    def place(values: Array, nodes: Array) -> tuple[Array, Array]:
        at = np.interp(values, nodes, np.arange(nodes.size))
        before = np.minimum(np.asarray(at, int), nodes.size - 2)
        return before, at - before

    (row, down), (column, across) = (
        place(resistance, np.log(_RESISTANCES)),
        place(speed_kn, _speeds_kn(ship)),
    )

    def read(table: Array) -> Array:
        upper, lower = (
            table[..., each, column] * (1 - across) + table[..., each, column + 1] * across
            for each in (row, row + 1)
        )
        return upper * (1 - down) + lower * down

    return read
