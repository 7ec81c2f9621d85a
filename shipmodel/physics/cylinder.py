"""The closed part of a diesel cycle, over crank angle, with Wiebe's burn law and Woschni's heat loss.

Units are SI, with angles in degrees from top dead centre. Masses and work are for one cylinder and
one cycle. Every argument may be an array, and they broadcast together.
"""

from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import Array, Floats

GAS_CONSTANT = 287.0
HEATING_VALUE_J_KG = 42.7e6
REFERENCE_K = 298.15
GAS_PER_FUEL = 15.5  # burnt gas, by mass
STEPS = 80
_WIEBE = 6.9  # burns 99.9 % within the duration


def heat_capacity(temperature_k: Floats, burnt_share: Floats) -> Floats:
    """At constant pressure, in J/(kg K)."""
    t = temperature_k
    return 925 + t * (0.26 - 0.0000485 * t) + burnt_share * (35 + 0.065 * t)


def enthalpy(temperature_k: Floats, burnt_share: Floats) -> Floats:
    """Above that at REFERENCE_K, in J/kg."""

    def integral(t: Floats) -> Floats:
        return t * (925 + 35 * burnt_share + t * (0.13 + 0.0325 * burnt_share - 0.0000485 / 3 * t))

    return integral(temperature_k) - integral(REFERENCE_K)


def temperature_at(enthalpy_j_kg: Floats, burnt_share: Floats) -> Floats:
    temperature_k = REFERENCE_K + enthalpy_j_kg / 1080
    for _ in range(4):
        excess = enthalpy(temperature_k, burnt_share) - enthalpy_j_kg
        temperature_k = temperature_k - excess / heat_capacity(temperature_k, burnt_share)
    return temperature_k


class Cylinder(NamedTuple):
    bore_m: float
    stroke_m: float
    crank_over_rod: float
    opens_deg: float
    wall_k: float
    closes_deg: Floats
    compression_ratio: Floats
    heat_loss_factor: Floats

    @property
    def swept_m3(self) -> float:
        return np.pi * self.bore_m**2 * self.stroke_m / 4

    def volume_m3(self, angle_deg: Floats) -> Floats:
        angle, rod = np.radians(angle_deg), self.crank_over_rod
        travel = 1 - np.cos(angle) + (1 - np.sqrt(1 - (rod * np.sin(angle)) ** 2)) / rod
        return self.swept_m3 * (1 / (self.compression_ratio - 1) + travel / 2)


class Charge(NamedTuple):
    """What the cylinder holds as it closes, and how the fuel then burns."""

    pressure_pa: Array
    air_kg: Array
    fuel_kg: Array
    burn_from_deg: Floats
    burn_deg: Array


class ClosedCycle(NamedTuple):
    angle_deg: Array  # the first axis runs over the nodes
    pressure_pa: Array
    work_j: Array
    heat_loss_j: Array
    unaccounted_share: Array  # of the fuel's energy, by the first law

    @property
    def peak_pressure_pa(self) -> Array:
        """The top of the parabola through the three highest nodes."""
        top = np.clip(np.argmax(self.pressure_pa, axis=0), 1, len(self.angle_deg) - 2)
        around = np.stack([top - 1, top, top + 1])
        (x0, x1, x2), (y0, y1, y2) = (
            np.take_along_axis(values, around, axis=0)
            for values in (self.angle_deg, self.pressure_pa)
        )
        rise, fall = (y1 - y0) / (x1 - x0), (y2 - y1) / (x2 - x1)
        curvature = (fall - rise) / (x2 - x0)
        slope = rise + curvature * (x1 - x0)
        return y1 - slope**2 / (4 * curvature)


def _nodes_deg(cylinder: Cylinder, charge: Charge, steps: int) -> Array:
    """They crowd around the start of combustion, with a quarter of the steps before it."""
    start = charge.burn_from_deg + np.zeros_like(charge.fuel_kg)
    before = np.multiply.outer(
        np.linspace(1, 0, steps // 4 + 1) ** 1.5, cylinder.closes_deg - start
    )
    after = np.multiply.outer(
        np.linspace(0, 1, steps - steps // 4 + 1) ** 1.5, cylinder.opens_deg - start
    )
    return start + np.concatenate([before, after[1:]])


def closed_cycle(cylinder: Cylinder, charge: Charge, rpm: Array, steps: int = STEPS) -> ClosedCycle:
    """By Heun's method, with exact increments of burnt fuel and of the logarithm of the volume."""
    angle_deg = _nodes_deg(cylinder, charge, steps)
    volume_m3 = np.asarray(cylinder.volume_m3(angle_deg))
    burnt = -np.expm1(
        -_WIEBE * (np.maximum(angle_deg - charge.burn_from_deg, 0) / charge.burn_deg) ** 2
    )
    burnt_kg = charge.fuel_kg * burnt / burnt[-1]
    mass_kg = charge.air_kg + burnt_kg
    burnt_share, gas_j_k = GAS_PER_FUEL * burnt_kg / mass_kg, mass_kg * GAS_CONSTANT
    step_kg, step_log_volume = np.diff(burnt_kg, axis=0), np.diff(np.log(volume_m3), axis=0)
    step_s = np.diff(angle_deg, axis=0) / (6 * rpm)

    motored_pa = charge.pressure_pa * (volume_m3[0] / volume_m3) ** 1.36
    swirl_m_s = 2.28 * cylinder.stroke_m * rpm / 30
    stirring = 0.00324 * cylinder.swept_m3 / gas_j_k[0]
    wall_m2 = np.pi * cylinder.bore_m**2 / 2 + 4 * volume_m3 / cylinder.bore_m
    transfer = 130 * cylinder.heat_loss_factor * cylinder.bore_m**-0.2 * wall_m2

    def changes(step: int, node: int, temperature_k: Array) -> tuple[Array, Array, Array]:
        """Of temperature, work and heat loss over a step, at the rates of one of its ends."""
        pressure_volume_j = gas_j_k[node] * temperature_k
        pressure_pa, gas_m_s = pressure_volume_j / volume_m3[node], swirl_m_s
        if step >= steps // 4:
            gas_m_s = swirl_m_s + stirring * np.maximum(pressure_pa - motored_pa[node], 0)
        flux = (gas_m_s * pressure_pa / 1e5) ** 0.8 * temperature_k**-0.53
        lost_j = transfer[node] * flux * (temperature_k - cylinder.wall_k) * step_s[step]
        work_j = pressure_volume_j * step_log_volume[step]
        heating_j_kg = (
            HEATING_VALUE_J_KG
            - enthalpy(temperature_k, GAS_PER_FUEL)
            + GAS_CONSTANT * (temperature_k - REFERENCE_K)
        )
        capacity_j_k = (
            mass_kg[node] * heat_capacity(temperature_k, burnt_share[node]) - gas_j_k[node]
        )
        return (heating_j_kg * step_kg[step] - work_j - lost_j) / capacity_j_k, work_j, lost_j

    temperature_k = np.empty_like(volume_m3)
    temperature_k[0] = charge.pressure_pa * volume_m3[0] / gas_j_k[0]
    work_j, heat_loss_j = np.zeros((2, *temperature_k.shape[1:]))
    for step in range(steps):
        first_k, first_work_j, first_lost_j = changes(step, step, temperature_k[step])
        second_k, second_work_j, second_lost_j = changes(
            step, step + 1, temperature_k[step] + first_k
        )
        temperature_k[step + 1] = temperature_k[step] + (first_k + second_k) / 2
        work_j = work_j + (first_work_j + second_work_j) / 2
        heat_loss_j = heat_loss_j + (first_lost_j + second_lost_j) / 2

    start_j, end_j = (
        mass_kg[node] * enthalpy(temperature_k[node], burnt_share[node])
        - gas_j_k[node] * temperature_k[node]
        for node in (0, -1)
    )
    supplied_j = charge.fuel_kg * (HEATING_VALUE_J_KG - GAS_CONSTANT * REFERENCE_K)
    unaccounted = 1 - (end_j - start_j + work_j + heat_loss_j) / supplied_j
    return ClosedCycle(
        angle_deg, gas_j_k * temperature_k / volume_m3, work_j, heat_loss_j, unaccounted
    )
