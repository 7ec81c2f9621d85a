"""Which mode burns the least at this speed, and how does that change with speed?"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from shipmodel.modes import GENERATION_LABELS, Mode
from shipmodel.physics.constants import Array
from shipmodel.plant import status
from shipmodel.plant.case import Conditions
from shipmodel.plant.solve import Point, Points, solve, solve_point
from shipmodel.quantities import CHAIN
from shipmodel.ships.ship import Ship
from shipmodel.studies.cache import cached
from shipmodel.tables import Row, Table

POINT_COLUMNS = (
    "speed_kn", "shaft_rpm", "pitch_ratio", "main_engines_running", "gensets_running",
    "effective_power_kw", "delivered_power_kw", "main_power_kw", "aux_power_kw",
    "fuel_t_day", "fuel_kg_h", "sfc_g_kwh", "ssfc_kg_nm", "fuel_index_g_tnm", "fuel_cargo_g_tnm",
    "co2_t_day", "co2_kg_h", "nox_kg_h", "hc_kg_h", "so2_kg_h", *CHAIN, "eps_ec",
)  # fmt: skip
_STATE_COLUMNS = ("feasible", "fitted", "extrapolated", "generation_used", "note")


class Comparison(NamedTuple):
    """A mode and a baseline under the same conditions, which are plain numbers."""

    ship: Ship
    mode: Mode
    baseline_mode: Mode
    conditions: Conditions

    @property
    def chosen(self) -> Point:
        return point(self.ship, self.mode, self.conditions)

    @property
    def baseline(self) -> Point:
        return point(self.ship, self.baseline_mode, self.conditions)

    def sweep(self, mode: Mode) -> Points:
        return _sweep(self.ship, mode, self.conditions._replace(speed_kn=0.0))

    def best_as_fitted(self) -> Point | None:
        """Inside the engine's own envelope, whichever is chosen."""
        own = self._replace(mode=self.mode._replace(envelope="E1"))
        return best_of(own.ranking(), fitted_only=True)

    def ranking(self) -> list[Point]:
        """Every mode on the chosen fuels and envelope, least fuel first."""
        points = [
            point(self.ship, mode, self.conditions) for mode in all_modes(self.ship, self.mode)
        ]
        # Of equals, the one that needs no retrofit and no search for the rpm goes first.
        return sorted(
            points,
            key=lambda p: (
                round(p.value("fuel_kg_h"), 6) if p.feasible else math.inf,
                not p.fitted,
            ),
        )


@cached(512)
def point(ship: Ship, mode: Mode, conditions: Conditions) -> Point:
    """A speed on the sweep is read from it, so that the speed slider solves nothing anew."""
    if (index := _places_on_sweep(ship).get(float(conditions.speed_kn))) is None:
        return solve_point(ship, mode, conditions)
    return _sweep(ship, mode, conditions._replace(speed_kn=0.0)).at(index)


@cached(64)
def _places_on_sweep(ship: Ship) -> dict[float, int]:
    return {speed_kn: index for index, speed_kn in enumerate(sweep_speeds_kn(ship).tolist())}


@cached(256)
def _sweep(ship: Ship, mode: Mode, conditions: Conditions) -> Points:
    return solve(ship, mode, conditions._replace(speed_kn=sweep_speeds_kn(ship)))


def sweep_speeds_kn(ship: Ship) -> Array:
    return np.arange(round(ship.service_speed_kn * 0.25) * 10, speed_scale_kn(ship) * 10 + 1) / 10


def speed_scale_kn(ship: Ship) -> int:
    """Where charts and sliders of speed end."""
    return math.ceil(ship.service_speed_kn * 1.12)


def all_modes(ship: Ship, like: Mode, generations: Iterable[str] = GENERATION_LABELS) -> list[Mode]:
    """The modes that apply to the ship, on the fuels and envelope of `like`."""
    return [
        like._replace(control=control, generation=generation)
        for generation in generations
        for control in ship.controls
        if ship.allows(control, generation)
    ]


def best_of(ranking: Sequence[Point], fitted_only: bool) -> Point | None:
    """The first mode that can be advised. PTO off its rated rpm never is: it ignores the converter."""
    for solved in ranking:
        ideal = solved.mode.generation == "pto" and solved.has(status.Remark.NEEDS_CONVERTER)
        sailed_as_named = solved.feasible and not solved.has(status.Remark.DROPOUT)
        if sailed_as_named and (solved.fitted if fitted_only else not ideal):
            return solved
    return None


def change_pct(chosen: Point, baseline: Point, name: str) -> float:
    """NaN where either has no figure."""
    before = baseline.value(name)
    return 100 * (chosen.value(name) / before - 1) if before else math.nan


def least_fuel_point(sweep: Points) -> Point | None:
    """The speed with the least fuel per mile, to a tenth of a knot."""
    return sweep.at(int(np.nanargmin(sweep["ssfc_kg_nm"]))) if sweep.feasible.any() else None


def top_speed_kn(ship: Ship, mode: Mode, conditions: Conditions) -> Array:
    """The highest speed inside every limit, to 0.001 kn and rounded down; NaN if there is none.

    The result has the shape of the other conditions.
    """
    spread = Conditions(*(np.asarray(values)[..., None] for values in conditions))
    best = np.zeros(np.broadcast(*conditions._replace(speed_kn=0.0)).shape)
    for step_kn, steps in ((0.5, 3 * speed_scale_kn(ship)), (0.05, 9), (0.01, 4), (0.001, 9)):
        speeds = best[..., None] + step_kn * np.arange(1, steps + 1)
        feasible = solve(ship, mode, spread._replace(speed_kn=speeds), detail=False).feasible
        best = np.maximum(best, (speeds * feasible).max(axis=-1))
    return np.where(best > 0, best, np.nan)


def point_row(solved: Point) -> Row:
    return {
        "mode": solved.mode.label,
        "control": solved.mode.control,
        "generation": solved.mode.generation,
        "feasible": bool(solved.feasible),
        "fitted": bool(solved.fitted),
        "extrapolated": bool(solved.has(status.EXTRAPOLATED)),
        "generation_used": solved.generation_used,
        "note": solved.note,
        **{name: solved[name].item() for name in POINT_COLUMNS},
    }


def ranking_table(comparison: Comparison) -> Table:
    baseline = comparison.baseline
    rows = [
        {**point_row(solved), "saving_pct": -change_pct(solved, baseline, "fuel_kg_h")}
        for solved in comparison.ranking()
    ]
    columns = ("mode", "control", "generation", "saving_pct", *POINT_COLUMNS, *_STATE_COLUMNS)
    return Table.of("Modes ranked", columns, rows)
