"""Where each row of a profile would settle. That decides which machines run during it."""

from typing import Any

import numpy as np
import pandas as pd

from shipmodel.dynamics.hull import temperature_drag
from shipmodel.errors import InputError
from shipmodel.modes import Mode
from shipmodel.physics.constants import FULL_USE, KNOT_M_S, Array, Floats
from shipmodel.physics.off_design_pitch import thrust_at_pitch
from shipmodel.plant import propeller, status
from shipmodel.plant.balance import engine_drive_kw
from shipmodel.plant.case import Conditions, usual_conditions
from shipmodel.plant.dispatch import at_rest, dispatch
from shipmodel.plant.hull import hull_state
from shipmodel.plant.policies import POLICIES
from shipmodel.plant.rotors import without_rotors
from shipmodel.plant.solve import solve
from shipmodel.plant.status import Limit, Remark
from shipmodel.plant.weather import whole_margin_pct
from shipmodel.ships.ship import Ship

MODE_COLUMNS = list(Mode._fields)
_HALVINGS = 24


def conditions_of(ship: Ship, rows: pd.DataFrame, speed_kn: Floats) -> Conditions:
    """With the weather and the water's temperature inside the sea margin, which so holds at this speed alone."""
    loading_pct = rows.loading_pct.to_numpy()
    at_kn = np.clip(speed_kn, 0.1, 2 * ship.service_speed_kn)
    drag = temperature_drag(
        ship, at_kn * KNOT_M_S, loading_pct, rows.water_temperature_c.to_numpy()
    )
    share = drag * (at_kn * KNOT_M_S) ** 2 / hull_state(ship, at_kn, loading_pct).calm_resistance_n
    weather = {
        name: rows[name].to_numpy() for name in ("wind_bft", "wave_bft", "weather_angle_deg")
    }
    usual = usual_conditions(ship, speed_kn, rows.base_margin_pct.to_numpy())
    conditions = usual.with_loads(
        rows.electric_load_kw.to_numpy(), rows.heat_load_kw.to_numpy()
    )._replace(
        loading_pct=loading_pct,
        shore_power=(rows.shore_power == "yes").to_numpy(float),
        keeps_spare=rows.keeps_spare.to_numpy(float),
        least_engines=rows.least_engines.to_numpy(),
    )
    margin_pct = whole_margin_pct(ship, conditions._replace(**weather))
    return conditions._replace(
        sea_margin_pct=margin_pct + (100 + conditions.sea_margin_pct) * share
    )


def _duty(ship: Ship, rows: pd.DataFrame, speed_kn: Array) -> tuple[Conditions, propeller.Duty]:
    conditions = conditions_of(ship, rows, speed_kn)
    hull = hull_state(ship, speed_kn, conditions.loading_pct)
    resistance_n = hull.calm_resistance_n * (1 + conditions.sea_margin_pct / 100)
    return conditions, propeller.duty(ship, hull, speed_kn, resistance_n)


def prepared(ship: Ship, rows: pd.DataFrame) -> pd.DataFrame:
    """Completed rows of a profile, with the columns that `Motion` needs. It knows no rotor sails."""
    ship, parts = without_rotors(ship), []
    for (*choices, by_speed), part in rows.groupby([*MODE_COLUMNS, rows.speed_kn.notna()]):
        mode = Mode(*choices)
        steady = part.assign(**(_at_speed if by_speed else _at_rpm)(ship, mode, part))
        parts.append(
            steady.assign(
                **_machines(ship, mode, steady), mode=pd.Series([mode] * len(part), part.index)
            )
        )
    rows = pd.concat(parts).sort_index()
    return rows.assign(
        sea_margin_pct=conditions_of(
            ship, rows.assign(water_temperature_c=15), rows.steady_kn.to_numpy()
        ).sea_margin_pct
    )


def _refuse(rows: pd.DataFrame, faulty: Any, words: str) -> None:
    if np.any(faulty):
        raise InputError(f"Leg {rows.leg.to_numpy()[np.argmax(faulty)]}: {words}")


def _at_speed(ship: Ship, mode: Mode, rows: pd.DataFrame) -> dict[str, Any]:
    speed_kn = rows.speed_kn.to_numpy()
    points = solve(ship, mode, conditions_of(ship, rows, speed_kn), limits=False)
    low, high = propeller.rpm_range(ship, mode)
    rpm_ratio = np.nan_to_num(points["shaft_rpm"] / ship.propeller.speed_rpm, nan=high)
    design_pitch = ship.propeller.design_pitch_ratio
    pitch_ratio = np.nan_to_num(points["pitch_ratio"], nan=design_pitch).clip(
        0, ship.propeller.max_pitch_ratio
    )
    stopped = speed_kn == 0
    return {
        "stopped": stopped,
        "steady_kn": np.minimum(speed_kn, 2 * ship.service_speed_kn),
        "steady_rpm": np.where(stopped, 0.0, rpm_ratio.clip(low, high)),
        "steady_pitch": np.where(stopped, 0.0, pitch_ratio - design_pitch),
        "running": points["main_engines_running"],
        "generator_on": ~points.has(Remark.DROPOUT) & ~stopped,
        "limit": points["limit"],
        "remarks": points["remarks"],
    }


def _at_rpm(ship: Ship, mode: Mode, rows: pd.DataFrame) -> dict[str, Any]:
    blades = ship.propeller
    rpm_ratio = rows.shaft_rpm.to_numpy() / blades.speed_rpm
    pitch = (
        rows.pitch_ratio.fillna(blades.design_pitch_ratio).to_numpy() - blades.design_pitch_ratio
    )
    stopped, turning = rpm_ratio == 0, np.maximum(rpm_ratio, 0.01)
    low, high = propeller.rpm_range(ship, mode)
    policy = POLICIES[mode.generation]
    low *= policy.uses_main_engines or blades.pitch != "fixed"
    _refuse(
        rows,
        ~stopped & ((rpm_ratio * FULL_USE < low) | (rpm_ratio > high * FULL_USE)),
        f"shaft_rpm must be 0, or {low * blades.speed_rpm:.4g} to {high * blades.speed_rpm:.4g} at the propeller.",
    )

    curves = propeller.curves_of(ship)
    speed_kn, step_kn = np.full(len(rows), ship.service_speed_kn), ship.service_speed_kn
    for _ in range(_HALVINGS):
        needed, step_kn = _duty(ship, rows, speed_kn)[1], step_kn / 2
        # Far past zero thrust a cubic turns up again.
        j = np.minimum(needed.j / turning, curves.advance_at_thrust(0.0) + 2 * np.abs(pitch) + 0.1)
        speed_kn += step_kn * np.sign(thrust_at_pitch(curves, j, pitch) * turning**2 - needed.kt)
    conditions, needed = _duty(ship, rows, speed_kn)
    # A generator that is meant for constant rpm gives way to the gensets at any other.
    on_fixed_grid = policy.needs_rated_rpm and mode.control == "constant-revolution"
    off_frequency = (np.abs(rpm_ratio - 1) > 0.005) & on_fixed_grid
    with np.errstate(all="ignore"):
        shaft = propeller.match(ship, needed, turning)
        generator_on = (
            dispatch(ship, mode, conditions, shaft)[1].lineup.shaft_machine_on & ~off_frequency
        )
        _, flow = dispatch(ship, mode, conditions, shaft, generator_on=generator_on)
    return {
        "stopped": stopped,
        "steady_kn": np.where(stopped, 0.0, speed_kn),
        "steady_rpm": rpm_ratio,
        "steady_pitch": pitch,
        "running": np.where(stopped, 0, rows.get("engines_ordered", flow.main.running)),
        "generator_on": generator_on & ~stopped,
        "limit": 0,
        "remarks": solve(ship, mode, conditions)["remarks"],
    }


def _machines(ship: Ship, mode: Mode, rows: pd.DataFrame) -> dict[str, Any]:
    """The lineup that the mode's policy gives for the steady point. It holds for the whole row."""
    stopped, policy = rows.stopped.to_numpy(), POLICIES[mode.generation]
    conditions, needed = _duty(ship, rows, np.maximum(rows.steady_kn.to_numpy(), 0.1))
    running = np.maximum(rows.running.to_numpy(), ship.propeller.count)
    with np.errstate(all="ignore"):
        shaft = propeller.match(ship, needed, np.where(stopped, 1.0, rows.steady_rpm))
        demand, flow = dispatch(
            ship,
            mode,
            conditions,
            shaft,
            main_engines=running,
            generator_on=rows.generator_on.to_numpy(),
        )
    resting, at_berth = at_rest(ship, mode, conditions)
    hotel_kw = np.where(stopped, resting.hotel_kw, np.nan_to_num(demand.hotel_kw))
    shore_kw = np.where(stopped, at_berth.lineup.shore_kw, 0.0)
    machine_kw = (
        np.nan_to_num(flow.lineup.shaft_machine_kw * flow.lineup.shaft_machine_on) * ~stopped
    )
    spare_kw = ship.gensets.electric_capacity_kw - hotel_kw + shore_kw
    _refuse(rows, spare_kw + np.maximum(machine_kw, 0) <= 0, status.LIMIT_WORDS[Limit.GENSETS])
    switchboard = {
        "hotel_kw": hotel_kw,
        "shore_kw": shore_kw,
        "shaft_machine_kw": machine_kw,
        "recovers": flow.lineup.exergy_efficiency is not None,
        "spare_genset": flow.lineup.spare_genset & ~stopped,
    }
    if not policy.uses_main_engines:
        drive_kw = np.minimum(ship.motor.power_kw, spare_kw * ship.motor.efficiency_pct / 100)
        return switchboard | {"drive_kw": drive_kw, "take_off_kw": 0.0}
    take_off_kw = flow.main.power_kw - engine_drive_kw(ship, demand.shaft_kw, demand.rpm_ratio)
    # Stopped engines stay on the shaft and brake it.
    coupled = np.where(stopped, ship.main_engine.count, rows.running)
    return switchboard | {
        "drive_kw": coupled * ship.main_engine.power_kw,
        "take_off_kw": np.where(machine_kw != 0, take_off_kw, 0.0),
    }
