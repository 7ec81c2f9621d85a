"""A turbocharged diesel engine at any rpm and power, from the cycle of one cylinder.

The approach is that of Baldi, Larsen, Gabrielii and Andersson, who publish no equations. These are
the project's own, and their constants are assumed; docs/engine.md gives them. Units are SI.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from shipmodel.physics.constants import Array, Floats
from shipmodel.physics.cylinder import (
    GAS_CONSTANT,
    GAS_PER_FUEL,
    HEATING_VALUE_J_KG,
    REFERENCE_K,
    STEPS,
    Charge,
    ClosedCycle,
    Cylinder,
    closed_cycle,
    enthalpy,
    heat_capacity,
    temperature_at,
)

BAR_PA = 1e5
KELVIN = 273.15
_AIR_PER_FUEL = 14.5
_PORT_LOSS_FACTOR = 1.25
_NUDGE, _LONGEST_STEP, _TOLERANCE, _MOST_ITERATIONS = 1e-5, 0.5, 1e-8, 30
# For each unknown: the point itself, and then the point with each of the three nudged.
_NUDGES = _NUDGE * np.eye(3, 4, 1)[..., None]
_MOST_UNACCOUNTED = 5e-4


class Kind(NamedTuple):
    revolutions: int  # for each cycle
    crank_over_rod: float
    opens_deg: float
    charge_k: float
    wall_k: float
    charge_over_mean_pressure: float  # typical, at the rating
    exhaust_kg_kwh: float  # likewise


FOUR_STROKE = Kind(2, 0.22, 180, 316, 480, 0.17, 7.3)
TWO_STROKE = Kind(1, 0.45, 120, 308, 500, 0.22, 7.7)


class Engine(NamedTuple):
    kind: Kind
    bore_m: float
    stroke_m: float
    cylinders: int
    power_kw: float
    speed_rpm: float
    has_waste_gate: bool = False

    @property
    def is_two_stroke(self) -> bool:
        return self.kind.revolutions == 1

    @property
    def mean_pressure_pa(self) -> float:
        """Effective, at the rating."""
        swept_m3 = self.cylinders * np.pi * self.bore_m**2 * self.stroke_m / 4
        return 60_000 * self.kind.revolutions * self.power_kw / (swept_m3 * self.speed_rpm)

    @property
    def typical_charge_pa(self) -> float:
        return self.kind.charge_over_mean_pressure * self.mean_pressure_pa


class Parameters(NamedTuple):
    """What a calibration sets. Areas are for one cylinder."""

    burn_deg: Floats
    burn_rpm_exponent: Floats
    burn_from_deg: Floats
    closes_deg: Floats
    compression_ratio: Floats
    heat_loss_factor: Floats
    friction_factor: Floats
    declared_over_true_fuel: Floats
    turbine_m2: Floats
    scavenging_m2: Floats
    turbo_efficiency: Floats
    turbo_best_ratio: Floats
    waste_gate_pa: Floats


class Duty(NamedTuple):
    """Rpm and power as fractions of the rating. The defaults are ISO conditions."""

    rpm_ratio: Floats
    load: Floats
    air_k: Floats = REFERENCE_K
    air_pa: Floats = BAR_PA
    charge_above_usual_k: Floats = 0.0


class Running(NamedTuple):
    """Pressures are absolute."""

    sfc_g_kwh: Array
    exhaust_kg_kwh: Array
    exhaust_c: Array  # after the turbine
    turbine_inlet_c: Array
    charge_pressure_bar: Array
    exhaust_pressure_bar: Array
    peak_pressure_bar: Array
    air_excess: Array  # of the trapped air
    cycle: ClosedCycle
    unknowns: Array  # to start a nearby solution from
    imbalances: Array  # of work, turbine flow and turbocharger power

    @property
    def converged(self) -> Array:
        return np.abs(self.imbalances).max(axis=0) < 100 * _TOLERANCE

    @property
    def valid(self) -> Array:
        """The equations still converge with too little air to burn the fuel."""
        is_closed = np.abs(self.cycle.unaccounted_share) < _MOST_UNACCOUNTED
        return (
            self.converged
            & is_closed
            & (self.air_excess >= 1)
            & np.isfinite(self.peak_pressure_bar)
        )


def typical_parameters(engine: Engine) -> Parameters:
    kind, charge_pa, two = engine.kind, engine.typical_charge_pa, engine.is_two_stroke
    flow_m2_k = (
        kind.exhaust_kg_kwh
        * engine.power_kw
        / 3600
        / engine.cylinders
        * GAS_CONSTANT**0.5
        / charge_pa
    )
    return Parameters(
        burn_deg=55 if two else 70,
        burn_rpm_exponent=0.5,
        burn_from_deg=0 if two else -5,
        closes_deg=-100 if two else -135,
        compression_ratio=19 if two else 15,
        heat_loss_factor=0.7 if two else 1,
        friction_factor=0.55 if two else 1,
        declared_over_true_fuel=1,
        turbine_m2=flow_m2_k * (700**0.5 / 0.93 if two else 790**0.5 / 0.78),
        scavenging_m2=flow_m2_k * kind.charge_k**0.5 * (0.14**-0.5 if two else 0.1 * 0.44**-0.5),
        turbo_efficiency=0.70 if two else 0.65,
        turbo_best_ratio=0.7 * charge_pa / BAR_PA,
        waste_gate_pa=0.95 * charge_pa,
    )


def _softly_positive(value: Floats, width: float) -> Floats:
    return (value + np.sqrt(value**2 + width**2)) / 2


class _Breathing(NamedTuple):
    trapped_kg: Array
    air_kg: Array
    work_j: Array


def _breathing(
    engine: Engine,
    cylinder: Cylinder,
    scavenging_m2: Floats,
    duty: Duty,
    charge_pa: Array,
    exhaust_pa: Array,
) -> _Breathing:
    rpm, charge_k = (
        duty.rpm_ratio * engine.speed_rpm,
        engine.kind.charge_k + duty.charge_above_usual_k,
    )
    closed_m3, drop = cylinder.volume_m3(cylinder.closes_deg), 1 - exhaust_pa / charge_pa
    capacity_kg = (
        charge_pa * closed_m3 / (GAS_CONSTANT * (charge_k + (cylinder.wall_k - charge_k) / 6))
    )
    drop = drop if engine.is_two_stroke else np.asarray(_softly_positive(drop, 0.02))
    scavenging_kg_s = scavenging_m2 * charge_pa * np.sqrt(2 * drop / (GAS_CONSTANT * charge_k))
    scavenging_kg = scavenging_kg_s * 60 * engine.kind.revolutions / rpm
    if engine.is_two_stroke:
        work_j = charge_pa * (closed_m3 - cylinder.volume_m3(cylinder.opens_deg))
        return _Breathing((capacity_kg**-4 + scavenging_kg**-4) ** -0.25, scavenging_kg, work_j)
    valve_loss_pa = 25 * (engine.stroke_m * rpm / 30) ** 2 * charge_pa / (GAS_CONSTANT * charge_k)
    work_j = (
        charge_pa * (closed_m3 - cylinder.volume_m3(0.0))
        - (exhaust_pa + valve_loss_pa) * cylinder.swept_m3
    )
    return _Breathing(capacity_kg, capacity_kg + scavenging_kg, work_j)


def _cycles_per_s(engine: Engine, duty: Duty) -> Floats:
    return duty.rpm_ratio * engine.speed_rpm / (60 * engine.kind.revolutions)


def _brake_work_j(engine: Engine, duty: Duty) -> Floats:
    return 1000 * duty.load * engine.power_kw / (engine.cylinders * _cycles_per_s(engine, duty))


def _at(engine: Engine, fitted: Parameters, duty: Duty, unknowns: Array, steps: int) -> Running:
    """The unknowns stand for the fuel, the compressor's ratio and the exhaust pressure, and can take any value."""
    kind, rpm = engine.kind, np.asarray(duty.rpm_ratio * engine.speed_rpm)
    fuel_kg, ratio = np.exp(unknowns[0]), 1 + np.exp(unknowns[1])
    back_pa, charge_pa = duty.air_pa * (1 + 0.03 * duty.load**2), duty.air_pa * ratio
    if engine.is_two_stroke:
        charge_pa = charge_pa * (1 + 0.06 / (1 + (ratio / 1.6) ** 12))  # the auxiliary blower
        exhaust_pa = back_pa + expit(unknowns[2]) * (charge_pa - back_pa)
    else:
        exhaust_pa = back_pa * (1 + np.exp(unknowns[2]))
    cylinder = Cylinder(
        engine.bore_m,
        engine.stroke_m,
        kind.crank_over_rod,
        kind.opens_deg,
        kind.wall_k,
        fitted.closes_deg,
        fitted.compression_ratio,
        fitted.heat_loss_factor,
    )
    breathing = _breathing(engine, cylinder, fitted.scavenging_m2, duty, charge_pa, exhaust_pa)

    fuel_j = fuel_kg * HEATING_VALUE_J_KG
    fuelling = 0.46 * fuel_j / (engine.mean_pressure_pa * cylinder.swept_m3)
    burn_deg = fitted.burn_deg * duty.rpm_ratio**fitted.burn_rpm_exponent * fuelling**0.3
    burn_deg = np.minimum(burn_deg, kind.opens_deg - fitted.burn_from_deg)
    cycle = closed_cycle(
        cylinder,
        Charge(charge_pa, breathing.trapped_kg, fuel_kg, fitted.burn_from_deg, burn_deg),
        rpm,
        steps,
    )
    work_j, peak_bar = cycle.work_j + breathing.work_j, cycle.peak_pressure_pa / BAR_PA
    friction_bar = fitted.friction_factor * (
        0.4 + 0.005 * peak_bar + 0.09 * engine.stroke_m * rpm / 30
    )

    gas_kg = breathing.air_kg + fuel_kg
    burnt_share = GAS_PER_FUEL * fuel_kg / gas_kg
    charge_j = breathing.air_kg * enthalpy(kind.charge_k + duty.charge_above_usual_k, 0.0)
    inlet_j_kg = (charge_j + fuel_j - work_j - _PORT_LOSS_FACTOR * cycle.heat_loss_j) / gas_kg
    inlet_k = temperature_at(inlet_j_kg, burnt_share)
    opening: Floats = 1.0
    if engine.has_waste_gate:
        opening = 1 + 0.5 * _softly_positive((charge_pa - fitted.waste_gate_pa) / BAR_PA, 0.05)
    efficiency = fitted.turbo_efficiency * np.exp(
        -0.3 * np.log(ratio / fitted.turbo_best_ratio) ** 2
    )
    compressor_j = 1010 * breathing.air_kg * duty.air_k * (ratio**0.2857 - 1)
    capacity, expansion = heat_capacity(inlet_k, burnt_share), back_pa / exhaust_pa
    turbine_j = (
        efficiency
        * gas_kg
        * capacity
        * inlet_k
        * (1 - expansion ** (GAS_CONSTANT / capacity))
        / opening
    )
    turbine_kg_s = (
        fitted.turbine_m2
        * opening
        * exhaust_pa
        * np.sqrt((1 - expansion**4) / (GAS_CONSTANT * inlet_k))
    )

    brake_j = _brake_work_j(engine, duty)
    imbalances = [
        (work_j - friction_bar * BAR_PA * cylinder.swept_m3 - brake_j) / (0.45 * fuel_j),
        np.log(gas_kg * _cycles_per_s(engine, duty) / turbine_kg_s),
        np.log(compressor_j / turbine_j),
    ]
    outlet_k = temperature_at(
        inlet_j_kg - compressor_j / (gas_kg * np.sqrt(efficiency)), burnt_share
    )
    return Running(
        sfc_g_kwh=3.6e9 * fitted.declared_over_true_fuel * fuel_kg / brake_j,
        exhaust_kg_kwh=3.6e6 * gas_kg / brake_j,
        exhaust_c=np.asarray(outlet_k - KELVIN),
        turbine_inlet_c=np.asarray(inlet_k - KELVIN),
        charge_pressure_bar=charge_pa / BAR_PA,
        exhaust_pressure_bar=exhaust_pa / BAR_PA,
        peak_pressure_bar=peak_bar,
        air_excess=breathing.trapped_kg / (_AIR_PER_FUEL * fuel_kg),
        cycle=cycle,
        unknowns=unknowns,
        imbalances=np.stack(imbalances),
    )


def _first_guess(engine: Engine, duty: Duty) -> Array:
    losses_j = 1.5 * BAR_PA * np.pi * engine.bore_m**2 * engine.stroke_m / 4
    fuel = np.log((_brake_work_j(engine, duty) + losses_j) / (0.48 * HEATING_VALUE_J_KG))
    boost = np.log((engine.typical_charge_pa / BAR_PA - 1) * (duty.load + 0.03) ** 1.3)
    return np.stack(np.broadcast_arrays(fuel, boost, 2.2 if engine.is_two_stroke else boost - 0.3))


def run(
    engine: Engine, fitted: Parameters, duty: Duty, start: Array | None = None, steps: int = STEPS
) -> Running:
    """By Newton's method, for all points at once. Parameters and duty broadcast together."""
    shape = np.broadcast(*fitted, *duty).shape
    guess = _first_guess(engine, duty) if start is None else start
    unknowns = np.stack([np.broadcast_to(values, shape).ravel() for values in guess])

    def at_places(values: Floats, places: Array) -> Floats:
        return np.broadcast_to(values, shape).ravel()[places] if np.ndim(values) else values

    open_places = np.arange(unknowns.shape[1])
    with np.errstate(all="ignore"):  # a point without a solution ends as not converged
        for _ in range(_MOST_ITERATIONS):
            own_fitted = Parameters(*(at_places(values, open_places) for values in fitted))
            own_duty = Duty(*(at_places(values, open_places) for values in duty))
            tried = _at(
                engine, own_fitted, own_duty, unknowns[:, None, open_places] + _NUDGES, steps
            )
            is_open, step = _newton_step(tried.imbalances)
            if not (open_places := open_places[is_open]).size:
                break
            unknowns[:, open_places] += step
        return _at(engine, fitted, duty, unknowns.reshape(3, *shape), steps)


def _newton_step(imbalances: Array) -> tuple[Array, Array]:
    """Which points can still be bettered, and the step for those. `imbalances` run over balance, nudge and point."""
    misses = imbalances[:, 0].T
    slopes = np.moveaxis((imbalances[:, 1:] - imbalances[:, :1]) / _NUDGE, -1, 0)
    is_open = (np.abs(misses).max(axis=1) > _TOLERANCE) & (np.abs(np.linalg.det(slopes)) > 0)
    step = np.linalg.solve(slopes[is_open], -misses[is_open, :, None])[..., 0].T
    return is_open, step / np.maximum(np.abs(step).max(axis=0) / _LONGEST_STEP, 1)
