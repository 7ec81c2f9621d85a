"""Main and auxiliary fuel for one route against speed, and the speed that burns least.

Gensets make the electricity, so that the two can be told apart, and stays are left out. The curves
come from the steady plant; the profile and the least-fuel speed are also sailed in time.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.dynamics.steady import MODE_COLUMNS, conditions_of
from shipmodel.errors import InputError
from shipmodel.modes import Mode
from shipmodel.operation.legs import LegDefaults, highest_speeds_kn, leg_conditions
from shipmodel.physics.constants import Array
from shipmodel.plant.rotors import without_rotors
from shipmodel.plant.solve import solve
from shipmodel.plant.sweeps import top_speed_kn
from shipmodel.quantities import Quantity
from shipmodel.runtime.jobs import Progress, part_of
from shipmodel.ships.ship import Ship
from shipmodel.studies.simulation.run import Run, RunChoices, simulate
from shipmodel.studies.simulation.speed_or_rpm import as_route
from shipmodel.tables import Table

_LOAD_SHARES = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0)
_STEP_KN = 0.1


class Curve(NamedTuple):
    """NaN where a leg cannot be sailed that slowly."""

    electric_load_kw: float
    speed_kn: Array
    hours: Array
    main_fuel_t: Array
    aux_fuel_t: Array

    @property
    def fuel_t(self) -> Array:
        return self.main_fuel_t + self.aux_fuel_t

    @property
    def least_fuel_kn(self) -> float:
        return float(self.speed_kn[np.nanargmin(self.fuel_t)])

    @property
    def least_is_slowest(self) -> bool:
        return bool(np.nanargmin(self.fuel_t) == np.argmax(np.isfinite(self.fuel_t)))


class SlowSteaming(NamedTuple):
    curve: Curve
    by_load: list[Curve]
    today_kn: float
    today: Run
    least: Run

    def table(self) -> Table:
        names = ("speed_kn", "hours", "main_fuel_t", "aux_fuel_t", "fuel_t")
        frame = pd.DataFrame({name: getattr(self.curve, name) for name in names}).dropna()
        return Table.of("Fuel against speed", names, frame.to_dict("records"))

    def loads_table(self) -> Table:
        rows = [
            {"electric_load_kw": c.electric_load_kw, "speed_kn": c.least_fuel_kn, "fuel_t": float(np.nanmin(c.fuel_t))}
            for c in self.by_load
        ]  # fmt: skip
        speed = Quantity("speed_kn", "Least-fuel speed", "kn", 1)
        return Table.of("Least fuel by auxiliary load", ["electric_load_kw", speed, "fuel_t"], rows)


def slow_steaming(defaults: LegDefaults, rows: pd.DataFrame, progress: Progress) -> SlowSteaming:
    ship = without_rotors(defaults.ship)
    route = as_route(ship, rows.assign(generation="aux") if ship.has_main_engines else rows)
    route = route[route.speed_kn > 0].reset_index(drop=True)
    route = route.assign(shaft_rpm=np.nan, pitch_ratio=np.nan, top_kn=np.nan)
    for choices, part in route.groupby(MODE_COLUMNS):
        conditions = leg_conditions(ship, part)
        route.loc[part.index, "top_kn"] = top_speed_kn(ship, Mode(*choices), conditions)
    if route.top_kn.isna().any():
        raise InputError(
            f"Leg {route.leg[route.top_kn.isna()].iloc[0]} cannot be sailed at any speed."
        )
    allowed_kn = highest_speeds_kn(route, route.speed_kn.to_numpy())
    route["top_kn"] = np.fmin(route.top_kn, allowed_kn)
    speed_kn = _STEP_KN * np.arange(10, math.floor(route.top_kn.max() / _STEP_KN) + 1)
    curves = {share: _curve(ship, route, speed_kn, share) for share in _LOAD_SHARES}
    curves = {share: curve for share, curve in curves.items() if np.isfinite(curve.fuel_t).any()}
    if 1 not in curves:
        raise InputError("No one speed suits every leg of this profile.")
    slowed = route.assign(speed_kn=np.fmin(curves[1].least_fuel_kn, allowed_kn))
    today, least = (
        simulate(defaults, legs, RunChoices(), part_of(progress, number, 2))
        for number, legs in enumerate((route, slowed))
    )
    today_kn = (
        float(np.trapezoid(today.series.speed_kn, today.series.hours)) / today.totals["hours"]
    )
    return SlowSteaming(curves[1], list(curves.values()), today_kn, today, least)


def _curve(ship: Ship, route: pd.DataFrame, speed_kn: Array, load_share: float) -> Curve:
    """Where the weather or its own limit forbids a speed, the leg is sailed at its top speed."""
    route = route.assign(electric_load_kw=load_share * route.electric_load_kw)
    sums = np.zeros((3, len(speed_kn)))
    for choices, part in route.groupby(MODE_COLUMNS):
        leg_kn = np.minimum(speed_kn[:, None], part.top_kn.to_numpy())
        points = solve(ship, Mode(*choices), conditions_of(ship, part, leg_kn))
        over_ground_kn = leg_kn + part.current_kn.to_numpy()
        hours = part.distance_nm.to_numpy() / np.where(over_ground_kn > 0, over_ground_kn, np.nan)
        tonnes = [points[f"{name}_fuel_kg_h"] * hours / 1000 for name in ("main", "aux")]
        sums += np.where(points.feasible, [hours, *tonnes], np.nan).sum(axis=-1)
    mean_kw = float(np.average(route.electric_load_kw, weights=route.distance_nm))
    return Curve(mean_kw, speed_kn, *sums)
