"""Why does one mode burn less than another? The energy's path, and the engine's match."""

import math
from typing import NamedTuple

import numpy as np

from shipmodel.ledger.accounts import Account
from shipmodel.physics.constants import Array, Floats
from shipmodel.plant import engines
from shipmodel.plant.solve import Point
from shipmodel.quantities import CHAIN
from shipmodel.runtime.cache import cached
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


class Step(NamedTuple):
    """One part of a day's fuel and cost."""

    name: str  # one of the five factors, "doubt" or "prices"
    fuel_t: float
    usd: float


def steps_from_baseline(
    chosen: Point, baseline: Point, after: Account, before: Account
) -> list[Step]:
    """What each factor of eps_EC adds to a day. With what the fuels add, they make the whole change.

    The logarithmic mean Divisia index (Ang 2005) makes the steps independent of their order.
    """
    fuel_t = _log_mean(float(after.fuel_t), float(before.fuel_t))
    usd = _log_mean(float(after.total_usd), float(before.total_usd))
    ratios = {name: math.log(baseline.value(name) / chosen.value(name)) for name in CHAIN}
    steps = [Step(name, fuel_t * ratio, usd * ratio) for name, ratio in ratios.items()]
    factor, usual = (point.columns.get("likely_factor", 1) for point in (chosen, baseline))
    if abs(ratio := math.log(factor / usual)) > 1e-6:
        steps.append(Step("doubt", fuel_t * ratio, usd * ratio))
    rest_t = float(after.fuel_t - before.fuel_t) - sum(step.fuel_t for step in steps)
    rest_usd = float(after.total_usd - before.total_usd) - sum(step.usd for step in steps)
    return [*steps, Step("prices", rest_t, rest_usd)]


def _log_mean(one: float, other: float) -> float:
    if math.isclose(one, other) or not one * other > 0:
        return (one + other) / 2
    return (one - other) / math.log(one / other)


def steps_to_the_hull(point: Point, day: Account) -> list[Step]:
    """What is lost at each factor of eps_EC. The last step is what is left to tow the hull."""
    steps, left = [], 1.0
    for name in CHAIN:
        share = left if name == CHAIN[-1] else left * (1 - point.value(name))
        steps.append(Step(name, share * float(day.fuel_t), share * float(day.total_usd)))
        left -= share
    return steps


def energy_flows(point: Point) -> list[Flow]:
    """From fuel to towing power, electricity, heat and losses. The point must be feasible."""
    ship, value = point.ship, point.value
    fuel_kw = dict.fromkeys(("main", "gensets", "boiler"), 0.0)
    for consumer, fuel, tonnes, _ in point.usage(hours=1).burns:
        fuel_kw[consumer] += float(tonnes) * ship.all_fuels[fuel].heating_value_kj_kg / 3.6
    boiler_heat_kw = fuel_kw["boiler"] * ship.loads.boiler_efficiency_pct / 100
    exhaust_heat_kw = value("heat_power_kw") - boiler_heat_kw
    main_heat_kw = exhaust_heat_kw if ship.has_main_engines else 0.0
    genset_heat_kw = exhaust_heat_kw - main_heat_kw
    main_kw, genset_kw = value("main_power_kw"), value("aux_power_kw")
    propulsion_kw, delivered_kw = value("propulsion_power_kw"), value("delivered_power_kw")
    recovered_kw, shore_kw = value("recovered_power_kw"), value("shore_power_kw")
    main_drive_kw = main_kw - max(value("take_off_kw"), 0)
    genset_drive_kw = propulsion_kw - main_drive_kw
    generated_kw = value("hotel_power_kw") - recovered_kw - shore_kw
    battery_loss_kw = value("battery_loss_kw")
    generator_loss_kw = main_kw + genset_kw - propulsion_kw - generated_kw - battery_loss_kw
    flows = (
        Flow("Fuel", "Main engine", fuel_kw["main"]),
        Flow("Fuel", "Gensets", fuel_kw["gensets"]),
        Flow("Fuel", "Boiler", fuel_kw["boiler"]),
        Flow("Shore", "Electric load", shore_kw),
        Flow("Main engine", "Drive line", main_drive_kw),
        Flow("Main engine", "Generators", main_kw - main_drive_kw),
        Flow("Main engine", "Electric load", recovered_kw),
        Flow("Main engine", "Heating", main_heat_kw),
        Flow("Main engine", "Engine heat", fuel_kw["main"] - main_kw - recovered_kw - main_heat_kw),
        Flow("Gensets", "Drive line", genset_drive_kw),
        Flow("Gensets", "Generators", genset_kw - genset_drive_kw),
        Flow("Gensets", "Heating", genset_heat_kw),
        Flow("Gensets", "Engine heat", fuel_kw["gensets"] - genset_kw - genset_heat_kw),
        Flow("Boiler", "Heating", boiler_heat_kw),
        Flow("Boiler", "Other losses", fuel_kw["boiler"] - boiler_heat_kw),
        Flow("Generators", "Electric load", generated_kw),
        Flow("Generators", "Battery losses", battery_loss_kw),
        Flow("Generators", "Other losses", generator_loss_kw),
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


@cached(16)
def engine_chart(ship: Ship) -> EngineChart:
    engine = ship.main_engine
    rpm_ratio = np.arange(engine.min_speed_pct, engine.max_speed_pct + 0.01, 0.5) / 100
    limits = {name: engines.highest_load_of(ship, name, rpm_ratio) for name in ("E1", "E2")}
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


class Shaft(NamedTuple):
    engines: int  # that run
    load: float  # of each


def unequal_shafts(point: Point) -> tuple[Shaft, Shaft] | None:
    """The one that drives the generator, and the other; None where the shafts are alike."""
    running, taken_kw = int(point["main_engines_running"]), point.value("take_off_kw")
    if not (point.ship.has_one_sided_generator and taken_kw > 1e-6):
        return None
    own, drive_kw = running - running // 2, point.value("main_power_kw") - taken_kw
    own_kw, other_kw = engines.kw_by_shaft(drive_kw, taken_kw, running)
    rating_kw = point.ship.main_engine.power_kw
    return Shaft(own, float(own_kw) / rating_kw), Shaft(running - own, float(other_kw) / rating_kw)


def most_power_kw(point: Point, highest_load: Floats) -> Floats:
    """Of the running main engines, when the first of them reaches that load. Both propellers take the same."""
    each_kw = highest_load * point.ship.main_engine.power_kw
    if not (shafts := unequal_shafts(point)):
        return each_kw * int(point["main_engines_running"])
    (own, _), (other, _), taken_kw = *shafts, point.value("take_off_kw")
    return taken_kw + 2 * np.minimum(own * each_kw - taken_kw, other * each_kw)


def envelope_margin_kw(point: Point) -> float:
    """How much more the running main engines could give at this rpm."""
    highest_load = point.value("heaviest_load") / (point.value("envelope_use") or math.nan)
    return float(most_power_kw(point, highest_load)) - point.value("main_power_kw")
