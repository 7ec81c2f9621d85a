"""A log is read without its ship, and knows only kinds of fuel. Here they become her own fuels."""

import pandas as pd

from shipmodel.modes import Mode
from shipmodel.physics.constants import ISO_HEATING_VALUE_KJ_KG
from shipmodel.reports.readers.roles import GRADES, LOG_FUELS, USUAL_FUEL, kind_of_grade
from shipmodel.rules.common import fossil_kind
from shipmodel.ships.ship import Ship

_OTHER_FUELS = {"LNG": "LNG", "ethane": "LPG", "propane": "LPG", "butane": "LPG", "methanol": "methanol", "ethanol": "methanol"}  # fmt: skip


def by_kind(rows: pd.DataFrame, role: str) -> pd.DataFrame:
    """Tonnes of a consumer, or with the role "fuel" of all. An unnamed fuel has its consumer's role."""
    start = f"{role}_t:"
    tonnes = rows[[name for name in rows if name.startswith(start)]]
    return tonnes.rename(columns=lambda name: name.removeprefix(start))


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
    tonnes = by_kind(rows, role)
    factors = [ship.all_fuels[her_fuel(ship, mode, role, kind)].mass_factor for kind in tonnes]
    return (tonnes / factors).sum(axis=1, min_count=1).astype(float)


def heating_value_ratio(ship: Ship, mode: Mode, rows: pd.DataFrame, role: str) -> pd.Series:
    """Of her fuels to those that the log was read with."""
    tonnes = by_kind(rows, role)
    as_read = [
        LOG_FUELS[USUAL_FUEL.get(kind, kind)][1] / ISO_HEATING_VALUE_KJ_KG for kind in tonnes
    ]
    read_t = (tonnes * as_read).sum(axis=1).astype(float)
    hers_t = iso_tonnes(ship, mode, rows, role)
    return (hers_t / read_t.where(read_t > 0)).fillna(hers_t.sum() / (read_t.sum() or 1) or 1)


def energy_by_fuel(ship: Ship, mode: Mode, rows: pd.DataFrame, role: str) -> pd.DataFrame:
    """A consumer's tonnes of ISO fuel, with a column for each of her fuels.

    A grade counts with her fuel of its kind: which grade she is to buy is entered, and not fitted.
    """
    energy = pd.DataFrame(index=rows.index)
    for kind, tonnes in by_kind(rows, role).items():
        name = her_fuel(ship, mode, role, kind_of_grade(kind))
        burnt = ship.all_fuels[her_fuel(ship, mode, role, kind)]
        energy[name] = energy.get(name, 0) + tonnes.fillna(0) / burnt.mass_factor
    return energy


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
