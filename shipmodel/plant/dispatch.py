"""From a propeller match to the power flow and the fuel: the mode's policy, and then the balance."""

from functools import lru_cache

import numpy as np

from shipmodel.ledger.usage import Burn
from shipmodel.modes import Mode
from shipmodel.physics.constants import Array, Flags, Floats, anywhere
from shipmodel.plant import engines, rotors
from shipmodel.plant.balance import Demand, Lineup, PowerFlow, balance, shaft_line_kw
from shipmodel.plant.case import LEAST_FUEL, Aim, Conditions
from shipmodel.plant.engines import Bank
from shipmodel.plant.policies import POLICIES, Orders
from shipmodel.plant.propeller import Match, envelope_load
from shipmodel.ships.electric import Gensets
from shipmodel.ships.propulsion import MainEngine
from shipmodel.ships.ship import Ship


def demand_under_way(ship: Ship, mode: Mode, conditions: Conditions, shaft: Match) -> Demand:
    shaft_kw = shaft_line_kw(ship, shaft.delivered_kw, shaft.rpm_ratio)
    hotel_kw = own_kw = conditions.electric_load_kw * ship.devices.electric_ratio
    if ship.rotors.fitted:
        hotel_kw = own_kw = own_kw + rotors.spin_power_kw(ship, conditions)
    by_engines = POLICIES[mode.generation].uses_main_engines
    if ship.scrubs(mode.main_fuel if by_engines else mode.aux_fuel):
        hotel_kw = hotel_kw + np.maximum(shaft_kw, 0) * (ship.scrubber.power_pct / 100)
    if ship.scrubs(mode.aux_fuel):
        hotel_kw = hotel_kw + own_kw * (ship.scrubber.power_pct / 100)
    highest_load = envelope_load(ship, mode, shaft) if by_engines else 1.0
    return Demand(hotel_kw, conditions.heat_load_kw, shaft_kw, shaft.rpm_ratio, highest_load)


def dispatch(
    ship: Ship,
    mode: Mode,
    conditions: Conditions,
    shaft: Match,
    aim: Aim = LEAST_FUEL,
    main_engines: Floats | None = None,
    generator_on: Flags | None = None,
    genset_set: Array | None = None,
    motor_may_help: Flags = True,
) -> tuple[Demand, PowerFlow]:
    """Under way. The machines that are not named follow the policy."""
    demand = demand_under_way(ship, mode, conditions, shaft)
    orders = Orders(
        conditions.whr_exergy_efficiency,
        aim.reserve,
        main_engines,
        generator_on,
        conditions.least_engines,
        motor_may_help,
    )
    lineup = POLICIES[mode.generation].propose(ship, demand, orders)
    lineup = _weighed(lineup, aim, genset_set)
    if ship.gensets.always_spare:
        lineup = lineup._replace(spare_genset=True)
    elif anywhere(conditions.keeps_spare):
        lineup = lineup._replace(spare_genset=lineup.spare_genset | (conditions.keeps_spare > 0))
    return demand, balance(ship, demand, lineup)


def at_rest(
    ship: Ship, mode: Mode, conditions: Conditions, aim: Aim = LEAST_FUEL
) -> tuple[Demand, PowerFlow]:
    """The propellers stand. Shore power, where she is connected, goes before the gensets."""
    hotel_kw = conditions.rest_electric_kw * ship.devices.electric_ratio
    shore_kw = np.minimum(hotel_kw, ship.shore_power.power_kw or np.inf) * conditions.shore_power
    if ship.scrubs(mode.aux_fuel):
        hotel_kw = hotel_kw + (hotel_kw - shore_kw) * (ship.scrubber.power_pct / 100)
    if ship.scrubs(mode.boiler_fuel or mode.aux_fuel):
        hotel_kw = hotel_kw + conditions.rest_heat_kw * (ship.scrubber.power_pct / 100)
    demand = Demand(hotel_kw, conditions.rest_heat_kw)
    return demand, balance(ship, demand, _weighed(Lineup(shore_kw=shore_kw), aim))


def _weighed(lineup: Lineup, aim: Aim, genset_set: Array | None = None) -> Lineup:
    return lineup._replace(
        genset_set=genset_set, genset_hour_kg=aim.genset_hour_kg, boiler_weight=aim.boiler_weight
    )


def genset_iso_fuel_kg_h(ship: Ship, electric_kw: Floats) -> Floats:
    """Where the gensets alone carry a load."""
    return balance(ship, Demand(electric_kw, 0.0), Lineup()).gensets.bank.iso_fuel_kg_h


@lru_cache(maxsize=1024)
def burners(ship: Ship, mode: Mode) -> tuple[tuple[str, str], ...]:
    """The consumer and the fuel of each of `burns`."""
    return tuple(burn[:2] for burn in _burns(ship, mode, Bank(), Bank(), 0.0))


def burns(ship: Ship, mode: Mode, flow: PowerFlow) -> list[Burn]:
    """In kg/h: main engines, gensets and boiler, and then any pilot fuel."""
    return _burns(ship, mode, flow.main, flow.gensets.bank, flow.boiler_iso_fuel_kg_h)


def _burns(
    ship: Ship, mode: Mode, main: Bank, gensets: Bank, boiler_iso_kg_h: Floats
) -> list[Burn]:
    fuels, own, pilots = ship.all_fuels, [], []
    machines: tuple[tuple[str, str, MainEngine | Gensets, Bank], ...] = (
        ("main", mode.main_fuel, ship.main_engine, main),
        ("gensets", mode.aux_fuel, ship.gensets, gensets),
    )
    for consumer, name, engine, bank in machines:
        iso_kg_h = bank.iso_fuel_kg_h
        if engine.pilot_fuel_pct and (fuels[name].gas or fuels[name].own_engines):
            pilot_kg_h = engines.pilot_iso_fuel_kg_h(engine, bank)
            pilots.append(
                Burn(consumer, ship.distillate, pilot_kg_h * fuels[ship.distillate].mass_factor)
            )
            iso_kg_h = iso_kg_h - pilot_kg_h
        own.append(Burn(consumer, name, iso_kg_h * fuels[name].mass_factor))
    boiler_fuel = mode.boiler_fuel or mode.aux_fuel
    return [
        *own,
        Burn("boiler", boiler_fuel, boiler_iso_kg_h * fuels[boiler_fuel].mass_factor),
        *pilots,
    ]
