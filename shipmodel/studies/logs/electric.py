"""The electric load that a log's gensets show."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from shipmodel.modes import Mode
from shipmodel.plant.dispatch import genset_iso_fuel_kg_h
from shipmodel.plant.policies import POLICIES
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.fit import Factor
from shipmodel.studies.logs.predict import condensed


def electric_load(ship: Ship, mode: Mode, rows: pd.DataFrame) -> Factor:
    """From the shaft generator's power, or the gensets' power or fuel. They show the load only when they carry it."""
    usual_kw, blocks = ship.loads.electric_kw, condensed(rows[rows.generation == mode.generation])
    on_gensets = mode.generation == "aux"
    for column in ("aux_power_kw", "aux_fuel_kg_h") if on_gensets else ("shaft_generator_kw",):
        values = np.sort(blocks[column][blocks[column] > 0].to_numpy())
        if values.size < 5 or not (on_gensets or POLICIES[mode.generation].generates):
            continue
        # The median, with the order statistics that bound it
        shares = np.clip(0.5 + np.array([0, -1, 1]) / values.size**0.5, 0, 1)
        found = np.quantile(values, shares).tolist()
        if column == "aux_fuel_kg_h":
            found = [_load_for_fuel_kw(ship, kg_h) for kg_h in found]
        shaft_kw = 1000 * blocks.main_fuel_kg_h.median() / ship.main_engine.sfc_g_kwh
        scrubbed_kw = shaft_kw if ship.scrubs(mode.main_fuel) else 0.0
        found = [_without_scrubber_kw(ship, kw, scrubbed_kw) for kw in found]
        if can_carry(ship, found[0]):
            return Factor(found[0], found[1], found[2], True)
    return Factor(usual_kw, 0.5 * usual_kw, 2 * usual_kw, False)


def can_carry(ship: Ship, load_kw: float) -> bool:
    return 0 < load_kw < ship.gensets.electric_capacity_kw


def load_at_rest_kw(ship: Ship, genset_iso_kg_h: float, heat_kw: float) -> float:
    mode = ship.baseline_mode
    scrubbed_kw = heat_kw if ship.scrubs(mode.boiler_fuel or mode.aux_fuel) else 0.0
    return _without_scrubber_kw(ship, _load_for_fuel_kw(ship, genset_iso_kg_h), scrubbed_kw)


def _without_scrubber_kw(ship: Ship, reported_kw: float, scrubbed_kw: float) -> float:
    """A reported load holds the scrubber's, which the plant adds again. `scrubbed_kw` is what it serves besides the gensets."""
    share = ship.scrubber.power_pct / 100
    return (reported_kw - share * scrubbed_kw) / (1 + share * ship.scrubs(ship.baseline.aux_fuel))


def _load_for_fuel_kw(ship: Ship, iso_kg_h: float) -> float:
    def excess_kg_h(load_kw: float) -> float:
        return float(genset_iso_fuel_kg_h(ship, load_kw)) - iso_kg_h

    top_kw = ship.gensets.installed_kw
    return (
        0.0
        if excess_kg_h(1) > 0
        else top_kw
        if excess_kg_h(top_kw) < 0
        else brentq(excess_kg_h, 1, top_kw)
    )
