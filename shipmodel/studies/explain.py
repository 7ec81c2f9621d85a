"""Why does one mode burn less than another? The energy's path, and the engine's match."""

import math
from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import Array
from shipmodel.plant import engines
from shipmodel.plant.solve import Point
from shipmodel.quantities import CHAIN
from shipmodel.ships.ship import Ship


class Flow(NamedTuple):
    source: str
    target: str
    power_kw: float


class EngineChart(NamedTuple):
    """For all main engines together."""

    engine_rpm: Array
    limit_kw: dict[str, Array]  # by envelope
    power_kw: Array
    sfc_g_kwh: Array  # by power and rpm, on ISO fuel


def factor_shares(chosen: Point, baseline: Point) -> dict[str, float]:
    """What each of the five factors adds to eps_EC. They sum to the whole difference.

    The logarithmic mean Divisia index (Ang 2005) makes the shares independent of their order.
    """
    after, before = chosen.value("eps_ec"), baseline.value("eps_ec")
    log_mean = (
        before if math.isclose(after, before) else (after - before) / math.log(after / before)
    )
    return {name: log_mean * math.log(chosen.value(name) / baseline.value(name)) for name in CHAIN}


def energy_flows(point: Point, electric_load_kw: float) -> list[Flow]:
    """From fuel to towing power, electricity, heat and losses. The point must be feasible."""
    ship, value = point.ship, point.value
    fuels = ship.all_fuels
    aux_kw_per_kg_h = fuels[point.mode.aux_fuel].heating_value_kj_kg / 3600
    main_fuel_kw = value("main_fuel_kg_h") * fuels[point.mode.main_fuel].heating_value_kj_kg / 3600
    boiler_fuel_kw = value("boiler_fuel_kg_h") * aux_kw_per_kg_h
    genset_fuel_kw = value("aux_fuel_kg_h") * aux_kw_per_kg_h - boiler_fuel_kw
    boiler_heat_kw = boiler_fuel_kw * ship.loads.boiler_efficiency_pct / 100
    exhaust_heat_kw, recovered_kw = ship.loads.heat_kw - boiler_heat_kw, value("recovered_power_kw")
    main_kw, genset_kw = value("main_power_kw"), value("aux_power_kw")
    propulsion_kw, delivered_kw = value("propulsion_power_kw"), value("delivered_power_kw")
    main_drive_kw = propulsion_kw if main_kw else 0.0
    genset_drive_kw = propulsion_kw - main_drive_kw
    generators_kw = main_kw + genset_kw - propulsion_kw
    flows = (
        Flow("Fuel", "Main engine", main_fuel_kw),
        Flow("Fuel", "Gensets", genset_fuel_kw),
        Flow("Fuel", "Boiler", boiler_fuel_kw),
        Flow("Main engine", "Drive line", main_drive_kw),
        Flow("Main engine", "Generators", main_kw - main_drive_kw),
        Flow("Main engine", "Electric load", recovered_kw),
        Flow("Main engine", "Heating", exhaust_heat_kw),
        Flow("Main engine", "Engine heat", main_fuel_kw - main_kw - recovered_kw - exhaust_heat_kw),
        Flow("Gensets", "Drive line", genset_drive_kw),
        Flow("Gensets", "Generators", genset_kw - genset_drive_kw),
        Flow("Gensets", "Engine heat", genset_fuel_kw - genset_kw),
        Flow("Boiler", "Heating", boiler_heat_kw),
        Flow("Boiler", "Other losses", boiler_fuel_kw - boiler_heat_kw),
        Flow("Generators", "Electric load", electric_load_kw - recovered_kw),
        Flow("Generators", "Other losses", generators_kw - electric_load_kw + recovered_kw),
        Flow("Drive line", "Propeller", delivered_kw),
        Flow("Drive line", "Other losses", propulsion_kw - delivered_kw),
        Flow("Propeller", "Towing power", value("effective_power_kw")),
        Flow("Propeller", "Propeller losses", delivered_kw - value("effective_power_kw")),
    )
    return [flow for flow in flows if abs(flow.power_kw) > 1e-6]


def e2_is_narrower(ship: Ship) -> bool:
    """Anywhere, by more than a point of the rating."""
    engine = ship.main_engine
    rpm_ratio = np.linspace(engine.min_speed_pct / 100, 1, 50)
    own, other = (engines.highest_load(limit, rpm_ratio) for limit in (engine.e1, engine.e2))
    return bool(np.any(other < own - 0.01))


def engine_chart(ship: Ship) -> EngineChart:
    engine = ship.main_engine
    rpm_ratio = np.arange(engine.min_speed_pct, engine.max_speed_pct + 0.01, 0.5) / 100
    limits = {
        name: engines.highest_load(engines.envelope_of(ship, name), rpm_ratio)
        for name in ("E1", "E2")
    }
    load = np.linspace(0.08, 1, 47)[:, None]
    power_kw = load * ship.installed_power_kw
    with np.errstate(invalid="ignore"):
        sfc = (
            engines.run_main(ship, power_kw, engine.count, rpm_ratio).iso_fuel_kg_h
            * 1000
            / power_kw
        )
    return EngineChart(
        rpm_ratio * engine.speed_rpm,
        {name: np.asarray(limit) * ship.installed_power_kw for name, limit in limits.items()},
        power_kw[:, 0],
        np.where(load <= np.maximum(limits["E1"], limits["E2"]) + 0.02, sfc, np.nan),
    )


def envelope_margin_kw(point: Point) -> float:
    """How much more the running main engines could give at this rpm."""
    ship = point.ship
    rpm_ratio = point.value("shaft_rpm") / ship.propeller.speed_rpm
    limit = engines.highest_load(engines.envelope_of(ship, point.mode.envelope), rpm_ratio)
    rating_kw = point.value("main_engines_running") * ship.main_engine.power_kw
    return float(limit * rating_kw) - point.value("main_power_kw")
