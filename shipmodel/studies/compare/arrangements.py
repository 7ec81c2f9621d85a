"""What do variable rpm, a broader envelope and waste heat gain, speed by speed?"""

from typing import NamedTuple

import numpy as np

from shipmodel.modes import GENERATION_LABELS
from shipmodel.physics.constants import Array
from shipmodel.plant import propeller, weather
from shipmodel.plant.hull import hull_state
from shipmodel.plant.solve import Points
from shipmodel.plant.status import Remark
from shipmodel.quantities import Quantity
from shipmodel.runtime.cache import cached
from shipmodel.studies.compare.comparison import Comparison
from shipmodel.tables import Table


class Saving(NamedTuple):
    words: str
    sweep: Points
    saving_pct: Array
    low_pct: Array
    high_pct: Array


class RpmCurves(NamedTuple):
    speed_kn: Array
    shaft_rpm: Array
    delivered_kw: Array  # by speed and rpm; NaN above the highest pitch
    best: dict[str, Points]  # by envelope, one point for each speed


class WasteHeatCover(NamedTuple):
    whole_load: Points  # run as if waste heat could carry everything
    realistic: Points
    covered_from_kn: float | None


def savings(comparison: Comparison) -> list[Saving]:
    """Each way to make electricity at the best rpm, in both envelopes, at the speeds where it runs."""
    return _savings(comparison.at_any_speed)


@cached(32)
def _savings(comparison: Comparison) -> list[Saving]:
    best_rpm = comparison.mode._replace(control=comparison.ship.controls[-1])
    result = []
    for envelope in ("E1", "E2"):
        for generation in ("aux", "sg-fc", "whr"):
            sweep = comparison.sweep(best_rpm._replace(generation=generation, envelope=envelope))
            words = f"{GENERATION_LABELS[generation]}, {envelope}"
            ends = np.where(
                sweep.has(Remark.DROPOUT), np.nan, np.array(comparison.fuel_saved_pct(sweep.mode))
            )
            result.append(Saving(words, sweep, *ends))
    return result


def savings_table(comparison: Comparison) -> Table:
    lines = savings(comparison)
    columns = [
        Quantity(f"{s.sweep.mode.generation}_{s.sweep.mode.envelope}_saving_pct", s.words, "%", 1)
        for s in lines
    ]
    speed_kn = lines[0].sweep["speed_kn"]
    known = np.isfinite([line.saving_pct for line in lines]).any(axis=0)
    rows = [
        {"speed_kn": speed_kn[index].item()}
        | {
            column.name: line.saving_pct[index].item()
            for column, line in zip(columns, lines, strict=True)
        }
        for index in np.flatnonzero(known & (speed_kn % 0.5 == 0) & (speed_kn >= speed_kn[-1] / 2))
    ]
    return Table.of("Saving against the baseline", ["speed_kn", *columns], rows)


def rpm_curves(comparison: Comparison) -> RpmCurves:
    return _rpm_curves(comparison.at_any_speed)


@cached(32)
def _rpm_curves(comparison: Comparison) -> RpmCurves:
    ship, mode, _, conditions, adviser = comparison
    speed_kn = np.unique(np.round(ship.service_speed_kn * np.linspace(0.55, 0.95, 7)))
    rpm_ratio = np.linspace(0.35, ship.main_engine.max_speed_pct / 100, 131)
    column_kn = speed_kn[:, None]
    hull = hull_state(ship, column_kn, conditions.loading_pct)
    resistance_n = weather.resistance_n(ship, hull, conditions._replace(speed_kn=column_kn))
    with np.errstate(all="ignore"):
        shaft = propeller.match(
            ship, propeller.duty(ship, hull, column_kn, resistance_n), rpm_ratio
        )
    at_speeds = conditions._replace(speed_kn=speed_kn)
    return RpmCurves(
        speed_kn,
        rpm_ratio * ship.propeller.speed_rpm,
        np.where(shaft.pitch_ratio <= ship.propeller.max_pitch_ratio, shaft.delivered_kw, np.nan),
        {
            name: adviser.solve(ship, mode._replace(control="optimal", envelope=name), at_speeds)
            for name in ("E1", "E2")
        },
    )


def waste_heat_cover(comparison: Comparison) -> WasteHeatCover:
    mode = comparison.mode._replace(generation="whr")
    ideal = comparison._replace(
        conditions=comparison.conditions._replace(whr_exergy_efficiency=1.0)
    )
    realistic = comparison.sweep(mode)
    speed_kn, gensets = (
        realistic[name][realistic.feasible] for name in ("speed_kn", "gensets_running")
    )
    covered_kn = speed_kn[speed_kn > speed_kn[gensets > 0].max(initial=0)]
    return WasteHeatCover(
        ideal.sweep(mode), realistic, float(covered_kn[0]) if covered_kn.size else None
    )
