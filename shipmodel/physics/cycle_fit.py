"""The cycle model, calibrated to whatever a shop test holds."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from shipmodel.physics.constants import Array, Floats
from shipmodel.physics.engine_cycle import (
    BAR_PA,
    Duty,
    Engine,
    Parameters,
    Running,
    run,
    typical_parameters,
)

# The spread of each measurement: of its logarithm, or for a temperature in K.
MEASURED_SPREADS = {
    "sfc_g_kwh": 0.03,
    "exhaust_kg_kwh": 0.03,
    "charge_pressure_bar": 0.03,
    "peak_pressure_bar": 0.03,
    "exhaust_pressure_bar": 0.04,
    "exhaust_c": 12.0,
    "turbine_inlet_c": 15.0,
}
ANCHOR_LOADS = np.array([0.5, 0.25])
_ANCHOR_SPREAD, _TYPICAL_SPREAD = 0.005, 0.08
_MEAN_PRESSURES_BAR = (10, 28)
_BOUND, _NUDGE = 3.0, 0.001  # in spreads
_NO_SOLUTION = 1e3


class _Prior(NamedTuple):
    words: str
    spread: float
    is_logarithmic: bool = True


_PRIORS = {
    "burn_deg": _Prior("the duration of combustion", 0.3),
    "burn_rpm_exponent": _Prior("the effect of rpm on combustion", 0.4, False),
    "burn_from_deg": _Prior("the start of combustion", 4, False),
    "closes_deg": _Prior("the valve timing", 12, False),
    "compression_ratio": _Prior("the compression ratio", 0.08),
    "heat_loss_factor": _Prior("the heat loss", 0.3),
    "friction_factor": _Prior("the friction", 0.2),
    "declared_over_true_fuel": _Prior("the level of the fuel", 0.02),
    "turbine_m2": _Prior("the turbine's size", 0.25),
    "scavenging_m2": _Prior("the scavenging", 0.7),
    "turbo_efficiency": _Prior("the turbocharger's efficiency", 0.07),
    "turbo_best_ratio": _Prior("the turbocharger's best pressure", 0.3),
    "waste_gate_pa": _Prior("the waste gate's pressure", 0.1),
}
_TWO_STROKE_SCAVENGING = _Prior("the scavenging", 0.2)


class MisfitError(Exception):
    """The model cannot describe this engine. The message says why."""


class Evidence(NamedTuple):
    duty: Duty  # of the test points
    measured: Mapping[
        str, Array
    ]  # by the names of MEASURED_SPREADS, with NaN where a point lacks one
    # At ANCHOR_LOADS, sfc on the propeller law over sfc at rated rpm. One line cannot tell it.
    rpm_effect: Array


def miss(name: str, measured: Floats, modelled: Floats) -> Floats:
    """A difference for temperatures, and else the logarithm of a ratio."""
    return measured - modelled if name.endswith("_c") else np.log(measured / modelled)


def _parameters(engine: Engine, spreads_off: Array) -> Parameters:
    """The last axis of `spreads_off` runs over the parameters."""
    priors = _PRIORS | ({"scavenging_m2": _TWO_STROKE_SCAVENGING} if engine.is_two_stroke else {})
    values = {}
    for place, (name, typical) in enumerate(typical_parameters(engine)._asdict().items()):
        change = priors[name].spread * spreads_off[..., place]
        values[name] = typical * np.exp(change) if priors[name].is_logarithmic else typical + change
    return Parameters(**values)


def _with_anchor_points(duty: Duty) -> Duty:
    """The test points; the anchor's on the propeller law, and at rated rpm; and last the rating."""
    more = Duty(np.r_[np.cbrt(ANCHOR_LOADS), 1, 1, 1], np.r_[ANCHOR_LOADS, ANCHOR_LOADS, 1])
    pairs = zip(np.broadcast_arrays(*duty), np.broadcast_arrays(*more), strict=True)
    return Duty(*map(np.concatenate, pairs))


def _residuals(engine: Engine, evidence: Evidence, running: Running) -> Array:
    """By set of parameters, and then by residual."""
    count, parts = np.size(evidence.duty.load), []
    typical = {
        "charge_pressure_bar": engine.typical_charge_pa / BAR_PA,
        "exhaust_kg_kwh": engine.kind.exhaust_kg_kwh,
        "peak_pressure_bar": 8 * engine.mean_pressure_pa / BAR_PA,
    }
    for name, spread in MEASURED_SPREADS.items():
        modelled, measured = (
            getattr(running, name),
            evidence.measured.get(name, np.full(count, np.nan)),
        )
        if (known := np.flatnonzero(np.isfinite(measured))).size:
            parts.append(miss(name, measured[known], modelled[:, known]) / spread)
        elif name in typical:
            parts.append(miss(name, typical[name], modelled[:, -1:]) / _TYPICAL_SPREAD)
    on_law, at_rated_rpm = np.split(running.sfc_g_kwh[:, count:-1], 2, axis=1)
    parts.append(np.log(evidence.rpm_effect * at_rated_rpm / on_law) / _ANCHOR_SPREAD)
    return np.concatenate(parts, axis=1)


def calibrate(engine: Engine, evidence: Evidence) -> Parameters:
    """Least squares, with each parameter held near its typical value. Raises MisfitError."""
    low_bar, high_bar = _MEAN_PRESSURES_BAR
    if not low_bar <= (mean_bar := engine.mean_pressure_pa / BAR_PA) <= high_bar:
        raise MisfitError(
            f"Bore, stroke and cylinders give a mean effective pressure of {mean_bar:.1f} bar as a {'two' if engine.is_two_stroke else 'four'}-stroke, where the model holds from {low_bar} to {high_bar}. If that is not her figure, check them, and that the power is that of one engine."
        )
    duty, count = _with_anchor_points(evidence.duty), len(_PRIORS)
    nudges = _NUDGE * np.eye(count + 1, count, -1)
    start: Array | None = None
    tried: dict[bytes, Array] = {}

    def with_nudges(spreads_off: Array) -> Array:
        """One run gives the residuals and their slopes."""
        nonlocal start
        if spreads_off.tobytes() not in tried:
            sets = spreads_off + nudges
            running = run(engine, _parameters(engine, sets[:, None]), duty, start)
            with np.errstate(all="ignore"):
                residuals = np.hstack([sets, _residuals(engine, evidence, running)])
            if running.converged.all() and np.isfinite(residuals).all():
                start = running.unknowns
            else:
                residuals = np.full_like(residuals, _NO_SOLUTION)
            tried[spreads_off.tobytes()] = residuals
        return tried[spreads_off.tobytes()]

    with_nudges(np.zeros(count))
    if start is None:
        raise MisfitError(
            "The cycle has no solution at one of the test points. Check their rpm and load."
        )
    best = least_squares(
        lambda spreads_off: with_nudges(spreads_off)[0],
        np.zeros(count),
        lambda spreads_off: (
            np.subtract(with_nudges(spreads_off)[1:], with_nudges(spreads_off)[0]).T / _NUDGE
        ),
        bounds=(-_BOUND, _BOUND),
        ftol=1e-4,
        max_nfev=30,
    ).x
    for prior, spreads_off in zip(_PRIORS.values(), best, strict=True):
        if abs(spreads_off) > 0.99 * _BOUND:
            raise MisfitError(
                f"To meet the shop test, {prior.words} would have to be far from that of any usual engine. Check the test's figures, its line and its units."
            )
    return _parameters(engine, best)
