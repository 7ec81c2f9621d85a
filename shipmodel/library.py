"""`evaluate`, and the checks on what callers hand to the plant."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from shipmodel.advice.adviser import Adviser
from shipmodel.errors import InputError, excerpt, require_choice
from shipmodel.ledger.accounts import OBJECTIVES, Ledger
from shipmodel.ledger.prices import fuel_prices_only
from shipmodel.modes import CONTROL_LABELS, ENVELOPE_LABELS, STATE_LABELS, STATES_ALONGSIDE, Mode
from shipmodel.physics.constants import Floats
from shipmodel.plant.case import DEFAULT_SEA_MARGIN_PCT, Aim, Conditions, usual_conditions
from shipmodel.plant.frame import to_frame
from shipmodel.plant.solve import solve
from shipmodel.policy import Policy
from shipmodel.ships.ship import Ship

RANGES = {
    "speed_kn": (0.0, 1000.0),
    "sea_margin_pct": (-50.0, 1000.0),
    "electric_load_kw": (0.0, 1e6),
    "loading_pct": (0.0, 100.0),
    "whr_exergy_efficiency": (0.0, 1.0),
    "reserve_pct": (0.0, 50.0),
}


def evaluate(
    ship: Ship,
    speed_kn: ArrayLike,
    *,
    sea_margin_pct: ArrayLike | None = None,
    control: str | None = None,
    generation: str | None = None,
    main_fuel: str | None = None,
    aux_fuel: str | None = None,
    envelope: str = "E1",
    electric_load_kw: ArrayLike | None = None,
    loading_pct: ArrayLike | None = None,
    whr_exergy_efficiency: ArrayLike | None = None,
    objective: str = "fuel",
    reserve_pct: float = 0.0,
    state: str | None = None,
) -> pd.DataFrame:
    """Solve the ship's plant, one row per point.

    Numbers and arrays broadcast together, and the rows follow in C order. Speed is through the
    water. What is left out takes the ship's own value. A point outside a limit has `feasible`
    false, the reason in `note`, and NaN for fuel, emissions and efficiencies.

    `objective` and `reserve_pct` guide the control mode `optimal`: it makes fuel, cost or CO2
    least, and keeps that share of the envelope in hand where it can.

    `state` picks the electric and heat loads. Without it they are those at sea, and at zero
    speed those at berth.

    Raises a ValueError that names the argument and what it accepts.
    """
    if not isinstance(ship, Ship):
        raise InputError(f"ship must come from shipmodel.load_ship; got {excerpt(ship)}")
    mode = checked_mode(ship, control, generation, main_fuel, aux_fuel, envelope)
    follows_loading = sea_margin_pct is None and not ship.keeps_first_estimates
    if sea_margin_pct is None:  # a program that was written for such a ship counts on the 15 %
        sea_margin_pct = (
            DEFAULT_SEA_MARGIN_PCT if ship.keeps_first_estimates else ship.usual_sea_margin_pct
        )
    conditions = checked_conditions(
        ship,
        speed_kn,
        sea_margin_pct,
        state,
        electric_load_kw=electric_load_kw,
        loading_pct=loading_pct,
        whr_exergy_efficiency=whr_exergy_efficiency,
    )
    if follows_loading:
        conditions = conditions._replace(sea_margin_pct=ship.sea_margin_at(conditions.loading_pct))
    aim = _checked_aim(ship, mode, objective, reserve_pct)
    return to_frame(solve(ship, mode, conditions, detail=False, aim=aim))


def _checked_aim(ship: Ship, mode: Mode, objective: str, reserve_pct: float) -> Aim:
    require_choice("objective", objective, OBJECTIVES)
    low, high = RANGES["reserve_pct"]
    if not (isinstance(reserve_pct, int | float | np.number) and low <= reserve_pct <= high):
        raise InputError(
            f"reserve_pct must be one number from {low:g} to {high:g}; got {excerpt(reserve_pct)}"
        )
    if objective == "fuel":
        return Aim(reserve=reserve_pct / 100)
    ledger = Ledger(ship, fuel_prices_only(ship))
    if objective == "cost" and (unpriced := ledger.prices.unpriced(mode.fuels)):
        raise InputError(
            f"objective cost needs a price: give fuels.{unpriced[0]}.price_usd_t in the ship file"
        )
    return Adviser(ledger, Policy(objective, reserve_pct)).aim(ship, mode)


def checked_mode(
    ship: Ship,
    control: str | None = None,
    generation: str | None = None,
    main_fuel: str | None = None,
    aux_fuel: str | None = None,
    envelope: str = "E1",
) -> Mode:
    today, fuels = ship.baseline, ship.all_fuels
    control = require_choice(
        "control", today.control if control is None else control, CONTROL_LABELS
    )
    if control not in ship.controls:
        raise InputError(f"control must be constant-pitch on a fixed-pitch ship; got {control!r}")
    if not ship.has_main_engines:  # her gensets burn the one fuel, by whichever name it is given
        main_fuel = aux_fuel = aux_fuel or main_fuel
    return Mode(
        control,
        require_choice(
            "generation", today.generation if generation is None else generation, ship.generations
        ),
        require_choice("main_fuel", today.main_fuel if main_fuel is None else main_fuel, fuels),
        require_choice("aux_fuel", today.aux_fuel if aux_fuel is None else aux_fuel, fuels),
        require_choice("envelope", envelope, ENVELOPE_LABELS),
        today.boiler_fuel,
    )


def checked_conditions(
    ship: Ship,
    speed_kn: ArrayLike,
    sea_margin_pct: ArrayLike,
    state: str | None = None,
    **optional: ArrayLike | None,
) -> Conditions:
    given = {"speed_kn": speed_kn, "sea_margin_pct": sea_margin_pct}
    given |= {name: value for name, value in optional.items() if value is not None}
    numbers = {name: _checked_numbers(name, value) for name, value in given.items()}
    try:
        np.broadcast(*numbers.values())
    except ValueError:
        shapes = ", ".join(
            f"{name} {np.shape(value)}" for name, value in numbers.items() if np.ndim(value)
        )
        raise InputError(f"these shapes do not broadcast together: {shapes}") from None
    conditions = usual_conditions(ship, 0.0)
    if state is not None:
        conditions = conditions.with_loads(
            *ship.loads.in_state(require_choice("state", state, STATE_LABELS))
        )
        conditions = conditions._replace(
            shore_power=conditions.shore_power * (state in STATES_ALONGSIDE)
        )
    return conditions._replace(**numbers).with_loads(numbers.get("electric_load_kw"))


def _checked_numbers(name: str, value: ArrayLike) -> Floats:
    low, high = RANGES[name]
    if isinstance(value, int | float) and not isinstance(value, bool) and low <= value <= high:
        return float(value)
    accepts = f"{name} must be a number from {low:g} to {high:,.0f}, or an array of them"
    try:
        numbers = np.asarray(value)
        if numbers.dtype.kind not in "iufO":
            raise TypeError
        numbers = numbers.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{accepts}; got {excerpt(value)}") from None
    if numbers.size and not (numbers.min() >= low and numbers.max() <= high):
        first_bad = numbers[~((numbers >= low) & (numbers <= high))][0]
        raise InputError(f"{accepts}; got {first_bad:g}")
    return numbers if numbers.ndim else float(numbers)
