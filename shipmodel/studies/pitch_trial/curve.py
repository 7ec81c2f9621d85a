"""Her fuel and power against rpm at one speed, as a pitch trial measures them."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from shipmodel.advice.doubt.plausible import plausible
from shipmodel.advice.doubt.readings import Trial
from shipmodel.advice.doubt.savings import Likely
from shipmodel.physics.constants import Array, Floats
from shipmodel.plant import dispatch, propeller, weather
from shipmodel.plant.case import LEAST_FUEL, usual_conditions
from shipmodel.plant.hull import hull_state, loading_at
from shipmodel.plant.rotors import without_rotors
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.ships.ship import Ship
from shipmodel.tables import Table

_NEXT_SPEED = 0.045  # a wider gap between sorted speeds starts another speed of the trial
RUN_COLUMNS = (
    Quantity("run", "Run", "", 0),
    QUANTITIES["speed_kn"],
    QUANTITIES["shaft_rpm"],
    Quantity("pitch_pct", "Pitch", "%", 1),
    Quantity("fuel_kg_h", "Main engine fuel", "kg/h", 0),
    Quantity("power_kw", "Shaft power", "kW", 0),
)


class AtRpm(NamedTuple):
    fuel_kg_h: Array  # of the main engines, on today's fuel
    power_kw: Array  # on the shafts
    pitch_pct: Array  # of design


class SpeedCurve(NamedTuple):
    speed_kn: float
    shaft_rpm: Array
    modelled: Likely
    measured_rpm: Array
    measured: Array  # moved to `speed_kn` along her curve


def fuel_against_rpm(ship: Ship, speed_kn: Floats, rpm: Floats) -> AtRpm:
    """In calm water at her trial's draught, with gensets, whatever her limits. `rpm` is the shaft's."""
    speed_kn, rpm = np.broadcast_arrays(np.atleast_1d(speed_kn).astype(float), rpm)
    draught_m = (ship.pitch_trial and ship.pitch_trial.draught_m) or ship.hull.laden_draught_m
    conditions = usual_conditions(ship, speed_kn, ship.hull.fouling_pct)._replace(
        loading_pct=loading_at(ship, draught_m)
    )
    ship = without_rotors(ship).changed("cargo", ballast_t=0.0)
    mode = ship.baseline_mode._replace(control="optimal", generation=ship.plain_generation)
    with np.errstate(all="ignore"):
        hull = hull_state(ship, speed_kn, conditions.loading_pct)
        needed = propeller.duty(ship, hull, speed_kn, weather.resistance_n(ship, hull, conditions))
        shaft = propeller.match(ship, needed, rpm / ship.propeller.speed_rpm)
        _, flow = dispatch.dispatch(ship, mode, conditions, shaft, LEAST_FUEL, None)
    return AtRpm(
        np.asarray(flow.main.iso_fuel_kg_h * ship.all_fuels[mode.main_fuel].mass_factor),
        np.asarray(flow.propulsion_kw),
        np.asarray(100 * shaft.pitch_ratio / ship.propeller.design_pitch_ratio),
    )


def speed_groups(speed_kn: pd.Series) -> pd.Series:
    """A number for each reading, shared by those whose speeds are nearly equal."""
    ordered = speed_kn.sort_values()
    return (ordered.pct_change() > _NEXT_SPEED).cumsum().reindex(speed_kn.index)


def runs_of(ship: Ship) -> pd.DataFrame:
    """The readings in her file, with NaN for what was not read."""
    columns = [column.name for column in RUN_COLUMNS]
    readings = list(ship.pitch_trial.readings) if ship.pitch_trial else []
    return pd.DataFrame(readings, columns=columns, dtype=float).replace(0, np.nan)


def runs_table(ship: Ship) -> Table:
    return Table("Pitch trial", RUN_COLUMNS, runs_of(ship).to_dict("records"))


def trial_curves(ship: Ship) -> tuple[str, list[SpeedCurve]]:
    """The figure that her trial read most often, fuel_kg_h or power_kw, and a curve for each speed.

    The curves are those of the plausible ships, which were fitted to the trial.
    """
    runs = runs_of(ship)
    name = "fuel_kg_h" if runs.fuel_kg_h.count() >= runs.power_kw.count() else "power_kw"
    if runs.empty:
        return name, []
    trial, ships = Trial(ship), plausible(ship).ships
    resistance, at_runs = trial.resistance(ships), trial.runs(ships)
    read, fitted = getattr(trial, name), getattr(at_runs, name)

    def curve(places: NDArray[np.intp]) -> SpeedCurve:
        speed_kn, rpm = round(float(trial.speed_kn[places].mean()), 1), trial.shaft_rpm[places]

        def modelled(shaft_rpm: Array) -> Array:
            nearest = places[np.abs(shaft_rpm[:, None] - rpm).argmin(axis=1)]
            speeds_kn, engines = np.full(shaft_rpm.size, speed_kn), at_runs.main_engines[0, nearest]
            found = trial.at(ships, speeds_kn, shaft_rpm, resistance[:, nearest], engines)
            return getattr(found, name)

        # As in the fit, only the shape counts: a meter's scale may be off.
        scale = np.exp(np.log(read[places] / fitted[:, places]).mean(axis=1, keepdims=True))
        line_rpm = np.linspace(0.97 * rpm.min(), max(rpm.max(), ship.propeller.speed_rpm), 40)
        lines = scale * modelled(line_rpm)
        measured = read[places] * np.median(modelled(rpm) / fitted[:, places], axis=0)
        likely = Likely.around(np.median(lines, axis=0), lines)
        return SpeedCurve(speed_kn, line_rpm, likely, rpm, measured)

    is_read = np.isfinite(read)
    groups = np.asarray(trial.group)
    return name, [
        curve(np.flatnonzero(is_read & (groups == g))) for g in np.unique(groups[is_read])
    ]
