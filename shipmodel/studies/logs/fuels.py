"""A log is read without its ship, and knows only kinds of fuel. Here they become her own fuels."""

import numpy as np
import pandas as pd

from shipmodel.modes import Mode
from shipmodel.physics.constants import ISO_HEATING_VALUE_KJ_KG, Array
from shipmodel.reports.gaps import added, filled, positive
from shipmodel.reports.readers.roles import GRADES, LOG_FUELS, USUAL_FUEL, kind_of_grade
from shipmodel.rules.common import fossil_kind
from shipmodel.ships.ship import Ship

_OTHER_FUELS = {"LNG": "LNG", "ethane": "LPG", "propane": "LPG", "butane": "LPG", "methanol": "methanol", "ethanol": "methanol"}  # fmt: skip


def by_kind(rows: pd.DataFrame, role: str) -> dict[str, Array]:
    """Tonnes of a consumer, or with the role "fuel" of all. An unnamed fuel has its consumer's role."""
    start = f"{role}_t:"
    names = [name for name in rows.columns.tolist() if name.startswith(start)]
    return {name.removeprefix(start): rows[name].to_numpy(float) for name in names}


def tonnes_alone(rows: pd.DataFrame) -> pd.DataFrame:
    """The columns that `by_kind` reads. Selecting from these copies little of a long log."""
    return rows[[name for name in rows.columns.tolist() if "_t:" in name]]


def her_fuel(ship: Ship, mode: Mode, role: str, kind: str) -> str:
    """What the consumer burns today, unless the log names a grade or another kind."""
    if kind in GRADES:
        return kind
    usual = {"aux_fuel": mode.aux_fuel, "boiler_fuel": mode.boiler_fuel or mode.aux_fuel}
    if kind not in LOG_FUELS:
        return usual.get(kind, mode.main_fuel)
    alike = ("HFO", "LFO") if kind in ("HFO", "LFO") else (kind,)
    for name in (usual.get(role, mode.main_fuel), *mode.fuels):
        if (hers := fossil_kind(name, ship.all_fuels[name])) and hers.name in alike:
            return name
    return ship.distillate if kind == "MDF" else _OTHER_FUELS.get(kind, "VLSFO")


def iso_tonnes(ship: Ship, mode: Mode, rows: pd.DataFrame, role: str) -> pd.Series:
    """The ISO fuel that holds the same energy. NaN where a row reports none."""
    parts = (
        tonnes / ship.all_fuels[her_fuel(ship, mode, role, kind)].mass_factor
        for kind, tonnes in by_kind(rows, role).items()
    )
    return pd.Series(added(parts, len(rows)), rows.index)


def heating_value_ratio(ship: Ship, mode: Mode, rows: pd.DataFrame, role: str) -> Array:
    """Of her fuels to those that the log was read with."""
    parts = (
        tonnes * (LOG_FUELS[USUAL_FUEL.get(kind, kind)][1] / ISO_HEATING_VALUE_KJ_KG)
        for kind, tonnes in by_kind(rows, role).items()
    )
    read_t, hers_t = added(parts, len(rows)), iso_tonnes(ship, mode, rows, role).to_numpy()
    return filled(hers_t / positive(read_t), np.nansum(hers_t) / (np.nansum(read_t) or 1) or 1)


def energy_by_fuel(ship: Ship, mode: Mode, rows: pd.DataFrame, role: str) -> pd.DataFrame:
    """A consumer's tonnes of ISO fuel, with a column for each of her fuels.

    A grade counts with her fuel of its kind: which grade she is to buy is entered, and not fitted.
    """
    energy: dict[str, Array] = {}
    for kind, tonnes in by_kind(rows, role).items():
        name = her_fuel(ship, mode, role, kind_of_grade(kind))
        burnt = ship.all_fuels[her_fuel(ship, mode, role, kind)]
        energy[name] = energy.get(name, 0) + filled(tonnes, 0) / burnt.mass_factor
    return pd.DataFrame(energy, rows.index)


def most_burnt(ship: Ship, mode: Mode, rows: pd.DataFrame, role: str) -> str:
    """The fuel that gave the consumer most of its energy; "" if it burnt none."""
    energy = energy_by_fuel(ship, mode, rows, role).sum()
    return str(energy.idxmax()) if energy.any() else ""


def is_mostly(ship: Ship, mode: Mode, rows: pd.DataFrame, role: str, fuel: str) -> pd.Series:
    energy = energy_by_fuel(ship, mode, rows, role)
    return energy.get(fuel, 0) > 0.9 * energy.sum(axis=1)


def distillate_pct(ship: Ship, rows: pd.DataFrame, role: str) -> float:
    """Of the energy of a consumer that otherwise burns heavy fuel; 0 for any other."""
    mode = ship.baseline_mode
    energy = energy_by_fuel(ship, mode, rows, role).sum()
    if not (ship.all_fuels[getattr(mode, role)].is_residual and energy.any()):
        return 0.0
    return float(100 * energy.get(ship.distillate, 0) / energy.sum())
