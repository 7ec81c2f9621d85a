"""One block of operating points, from ship speed to fuel, emissions and indicators."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from shipmodel.ledger import usage
from shipmodel.modes import Mode, generation_code
from shipmodel.physics.constants import (
    FULL_USE,
    GRAVITY_M_S2,
    ISO_HEATING_VALUE_KJ_KG,
    KNOT_M_S,
    Array,
    Flags,
    Floats,
    anywhere,
    either,
    everywhere,
    plus,
    varies,
)
from shipmodel.physics.off_design_pitch import LOWEST_CHECKED_PITCH_SHARE
from shipmodel.plant import air_side, dispatch, engines, propeller, weather
from shipmodel.plant.balance import Demand, PowerFlow, engine_drive_kw
from shipmodel.plant.battery import BatteryUse
from shipmodel.plant.case import Aim, Conditions
from shipmodel.plant.hull import hull_state
from shipmodel.plant.optimal import best_rpm_and_engines
from shipmodel.plant.policies import POLICIES
from shipmodel.plant.propeller import Match
from shipmodel.plant.status import Limit, Remark, remark_bits
from shipmodel.plant.variant import Variant
from shipmodel.ships.fuels import WORLD_SULPHUR_PCT
from shipmodel.ships.ship import Ship

Columns = dict[str, Floats]
# Only a ship with a battery has them.
BATTERY_COLUMNS = tuple(f"battery_{name}" for name in BatteryUse._fields)


class _Solved(NamedTuple):
    effective_kw: Floats
    shaft: Match
    demand: Demand
    flow: PowerFlow
    remarks: dict[Remark, Flags]


def operating_points(
    ship: Ship,
    mode: Mode,
    conditions: Conditions,
    detail: bool,
    aim: Aim,
    variant: Variant | None = None,
    into: Mapping[str, Array] = {},
) -> Columns:
    """Columns by name. `detail` adds those that only the studies need.

    A column may be worked out straight `into` its place in a larger result, which saves a copy.
    """
    solved = _under_way(ship, mode, conditions, aim, variant)
    limit = _passed_limit({**solved.flow.uses, **_shaft_uses(ship, mode, solved.shaft)})
    columns = _columns(ship, mode, conditions, solved, detail, into)
    columns["limit"] = limit
    resting = conditions.speed_kn == 0
    if anywhere(resting):
        in_port = _resting_columns(ship, mode, conditions, detail, aim)
        columns = {name: np.where(resting, in_port[name], columns[name]) for name in columns}
    return columns


def _under_way(
    ship: Ship, mode: Mode, conditions: Conditions, aim: Aim, variant: Variant | None
) -> _Solved:
    speed_kn = conditions.speed_kn
    hull = hull_state(ship, speed_kn, conditions.loading_pct)
    resistance_n = weather.resistance_n(ship, hull, conditions)
    needed = propeller.duty(ship, hull, speed_kn, resistance_n, variant)
    rpm_ratio, main_engines = _control(ship, mode, conditions, needed, aim)
    shaft = propeller.match(ship, needed, rpm_ratio)
    demand, flow = dispatch.dispatch(ship, mode, conditions, shaft, aim, main_engines)
    remarks = {
        Remark.HULL_EXTRAPOLATED: hull.outside_range,
        Remark.PROPELLER_EMERGES: hull.propeller_emerges,
        **_missing_equipment(ship, mode, flow, rpm_ratio != 1),
    }
    if ship.propeller.pitch != "fixed":
        lowest = LOWEST_CHECKED_PITCH_SHARE * ship.propeller.design_pitch_ratio
        remarks[Remark.LOW_PITCH] = shaft.pitch_ratio < lowest
    if cycle := air_side.cycle_of(ship):
        is_short = cycle.is_short_of_air(flow.main.rpm_ratio, flow.heaviest_load)
        remarks[Remark.SHORT_OF_AIR] = is_short & (flow.main.running > 0)
    if POLICIES[mode.generation].generates:
        remarks[Remark.DROPOUT] = np.logical_not(flow.lineup.shaft_machine_on)
    effective_kw = resistance_n * speed_kn * (KNOT_M_S / 1000)
    return _Solved(effective_kw, shaft, demand, flow, remarks)


def _control(
    ship: Ship, mode: Mode, conditions: Conditions, needed: propeller.Duty, aim: Aim
) -> tuple[Floats, Floats | None]:
    """The rpm, and the main engines where the control mode chooses them."""
    if mode.control != "optimal":
        return propeller.rpm_by_rule(ship, needed, mode), None
    rpm_ratio, main_engines = best_rpm_and_engines(ship, mode, conditions, needed, aim)
    return (
        (rpm_ratio, main_engines)
        if varies(conditions.speed_kn)
        else (rpm_ratio[0], main_engines[0])
    )


def _resting_columns(
    ship: Ship, mode: Mode, conditions: Conditions, detail: bool, aim: Aim
) -> Columns:
    demand, flow = dispatch.at_rest(ship, mode, conditions, aim)
    pitch_ratio = ship.propeller.design_pitch_ratio if ship.propeller.pitch == "fixed" else 0.0
    remarks = _missing_equipment(ship, mode, flow, off_nominal_rpm=False)
    if not ship.shore_power.fitted:
        remarks[Remark.NEEDS_SHORE_POWER] = np.greater(conditions.shore_power, 0)
    solved = _Solved(0.0, Match(0.0, pitch_ratio, 0.0), demand, flow, remarks)
    # A speed of NaN leaves the figures per mile undefined.
    columns = _columns(ship, mode, conditions._replace(speed_kn=np.nan), solved, detail, {})
    undefined = {name: np.nan for name in columns if name.startswith(("eta_", "eps_", "whr_eff"))}
    state = {
        "speed_kn": 0.0,
        "generation_used": generation_code("aux"),
        "limit": _passed_limit(flow.uses),
    }
    return columns | undefined | state


def _shaft_uses(ship: Ship, mode: Mode, shaft: Match) -> dict[Limit, Floats]:
    low, high = propeller.rpm_range(ship, mode)
    uses = {Limit.PITCH: propeller.pitch_use(ship, shaft)}
    if mode.control == "constant-pitch":  # the other modes stay inside the range by their rule
        uses[Limit.MAX_RPM] = shaft.rpm_ratio * (1 / high)
        if ship.propeller.pitch == "fixed" and POLICIES[mode.generation].uses_main_engines:
            uses[Limit.MIN_RPM] = low / shaft.rpm_ratio
    return uses


def _passed_limit(uses: dict[Limit, Floats]) -> Floats:
    limit: Any = np.uint8(0)
    for which, use in uses.items():
        # Written so that NaN, from a speed far beyond the model, counts as past the limit.
        if not everywhere(is_inside := use <= FULL_USE):
            limit = np.maximum(limit, np.logical_not(is_inside) * np.uint8(which))
    return limit


def _missing_equipment(
    ship: Ship, mode: Mode, flow: PowerFlow, off_nominal_rpm: Flags
) -> dict[Remark, Flags]:
    policy = POLICIES[mode.generation]
    lacking = [section for section in policy.needs if not getattr(ship, section).fitted]
    missing: dict[Remark, Flags] = {
        Remark.NEEDS_EQUIPMENT: any(section != "converter" for section in lacking),
        Remark.NEEDS_CONVERTER: off_nominal_rpm
        if policy.needs_rated_rpm
        else "converter" in lacking,
        Remark.NEEDS_GAS_ENGINES: False,
        Remark.NEEDS_SCRUBBER: False,
    }
    if mode.envelope != "E1":
        own_limit = engines.highest_load(ship.main_engine.e1, flow.main.rpm_ratio)
        missing[Remark.NEEDS_ENVELOPE] = flow.heaviest_load > own_limit * FULL_USE
    for fuel, machine, iso_kg_h in (
        (mode.main_fuel, ship.main_engine, flow.main.iso_fuel_kg_h),
        (mode.aux_fuel, ship.gensets, flow.gensets.bank.iso_fuel_kg_h),
        (
            mode.boiler_fuel or mode.aux_fuel,
            None if mode.boiler_fuel else ship.gensets,
            flow.boiler_iso_fuel_kg_h,
        ),
    ):
        if machine and not ship.can_burn(fuel, machine):
            missing[Remark.NEEDS_GAS_ENGINES] |= iso_kg_h > 0
        if ship.all_fuels[fuel].sulphur_pct > WORLD_SULPHUR_PCT and not ship.scrubber.fitted:
            missing[Remark.NEEDS_SCRUBBER] |= iso_kg_h > 0
    return missing


def _columns(
    ship: Ship,
    mode: Mode,
    conditions: Conditions,
    solved: _Solved,
    detail: bool,
    into: Mapping[str, Array],
) -> Columns:
    effective_kw, shaft, demand, flow, remarks = solved
    fuels, gensets = ship.fuels_as_emitted, flow.gensets.bank
    main_exhaust = engines.emissions(ship.main_engine, flow.main, fuels[mode.main_fuel])
    aux_exhaust = engines.emissions(ship.gensets, gensets, fuels[mode.aux_fuel])
    remarks = remarks | {
        Remark.ENGINE_EXTRAPOLATED: main_exhaust.extrapolated | aux_exhaust.extrapolated,
        Remark.NO_SPARE_GENSET: flow.gensets.lacks_spare,
    }
    if (reserve_kw := ship.gensets.spinning_reserve_kw - ship.battery.reserve_kw) > 0:
        highest_use = 1 - reserve_kw / ship.gensets.electric_capacity_kw
        remarks[Remark.SHORT_OF_SPINNING_RESERVE] = flow.gensets.use > highest_use * FULL_USE
    burns = dispatch.burns(ship, mode, flow)
    fuel_kg_h = usage.fuel_mass(burns)
    iso_kg_h = plus(flow.main.iso_fuel_kg_h, flow.aux_iso_fuel_kg_h)
    fuel_kw = iso_kg_h * (ISO_HEATING_VALUE_KJ_KG / 3600)
    brake_kw = plus(flow.main.power_kw, gensets.power_kw)
    transport_kw = conditions.speed_kn * (ship.deadweight_t * GRAVITY_M_S2 * KNOT_M_S)
    engines_g_h = plus(fuel_kg_h, -usage.mass_by(burns, "boiler")) * 1000
    out = into.get
    ssfc_kg_nm = np.divide(fuel_kg_h, conditions.speed_kn, out("ssfc_kg_nm"))
    per_cargo_t = np.divide(1e5 / ship.cargo.payload_t, conditions.loading_pct)
    chosen, aux = np.int8(generation_code(mode.generation)), np.int8(generation_code("aux"))
    columns: Columns = {
        "remarks": remark_bits(remarks),
        "generation_used": np.asarray(chosen + remarks.get(Remark.DROPOUT, False) * (aux - chosen)),
        "speed_kn": conditions.speed_kn,
        "shaft_rpm": np.multiply(shaft.rpm_ratio, ship.propeller.speed_rpm, out("shaft_rpm")),
        "pitch_ratio": shaft.pitch_ratio,
        "main_engines_running": flow.main.running,
        "gensets_running": flow.gensets.engines,
        "effective_power_kw": effective_kw,
        "delivered_power_kw": shaft.delivered_kw,
        "main_power_kw": flow.main.power_kw,
        "aux_power_kw": gensets.power_kw,
        "fuel_kg_h": fuel_kg_h,
        "sfc_g_kwh": np.divide(engines_g_h, brake_kw, out("sfc_g_kwh")),
        "ssfc_kg_nm": ssfc_kg_nm,
        "fuel_index_g_tnm": np.multiply(
            ssfc_kg_nm, 1000 / ship.deadweight_t, out("fuel_index_g_tnm")
        ),
        "fuel_cargo_g_tnm": np.multiply(ssfc_kg_nm, per_cargo_t, out("fuel_cargo_g_tnm")),
        "co2_kg_h": usage.co2_mass(burns, fuels),
        "nox_kg_h": np.add(main_exhaust.nox_kg_h, aux_exhaust.nox_kg_h, out("nox_kg_h")),
        "hc_kg_h": np.add(main_exhaust.hc_kg_h, aux_exhaust.hc_kg_h, out("hc_kg_h")),
        "so2_kg_h": usage.so2_mass(burns, fuels),
        "eta_engine": np.divide(brake_kw, fuel_kw, out("eta_engine")),
        "eps_hub": np.divide(flow.propulsion_kw, brake_kw, out("eps_hub")),
        "eta_transmission": np.divide(
            shaft.delivered_kw, flow.propulsion_kw, out("eta_transmission")
        ),
        "eta_propulsive": np.divide(effective_kw, shaft.delivered_kw, out("eta_propulsive")),
        "eps_effective_power": np.divide(transport_kw, effective_kw, out("eps_effective_power")),
        "eps_ec": np.divide(transport_kw, fuel_kw, out("eps_ec")),
    }
    if "waste_heat" in POLICIES[mode.generation].needs:
        columns["whr_efficiency_needed"] = np.divide(demand.hotel_kw, flow.exergy_kw)
    if not detail:
        return columns
    if ship.battery.fitted:
        columns |= dict(zip(BATTERY_COLUMNS, flow.gensets.battery, strict=True))
    engines_alone_kw = engine_drive_kw(ship, demand.shaft_kw, demand.rpm_ratio)
    return columns | {
        **{f"burn_{place}_kg_h": burn.mass for place, burn in enumerate(burns)},
        "main_fuel_kg_h": usage.mass_by(burns, "main"),
        "aux_fuel_kg_h": usage.mass_by(burns, "gensets", "boiler"),
        "boiler_fuel_kg_h": usage.mass_by(burns, "boiler"),
        "main_nox_kg_h": main_exhaust.nox_kg_h,
        "main_hc_kg_h": main_exhaust.hc_kg_h,
        "fuel_power_kw": fuel_kw,
        "propulsion_power_kw": flow.propulsion_kw,
        "hotel_power_kw": demand.hotel_kw,
        "heat_power_kw": demand.heat_kw,
        "recovered_power_kw": flow.recovered_kw,
        "shore_power_kw": flow.lineup.shore_kw,
        "shaft_machine_kw": flow.lineup.shaft_machine_kw * flow.lineup.shaft_machine_on,
        # What the shaft machine adds to the main engines' power, or takes off it as a motor.
        "take_off_kw": either(flow.main.running > 0, flow.main.power_kw - engines_alone_kw, 0.0),
        "main_load": flow.main.load,
        "heaviest_load": flow.heaviest_load,
        "genset_load": gensets.load,
        "genset_rating_kw": gensets.running * ship.gensets.power_kw,
        "envelope_use": flow.envelope_use
        if ship.has_main_engines
        else flow.uses.get(Limit.MOTOR, 0.0),
    }
