"""The power balance of two nodes, the same for every plant and every way of running it.

shaft        main engines + shaft machine as a motor = propeller + shaft machine as a generator
switchboard  gensets + shaft machine + waste heat + shore = hotel load + shaft machine as a motor
             + the loss in a battery, which ends as full as it began
"""

from typing import NamedTuple

import numpy as np

from shipmodel.physics import losses, waste_heat
from shipmodel.physics.constants import (
    ISO_HEATING_VALUE_KJ_KG,
    Array,
    Flags,
    Floats,
    anywhere,
    either,
    everywhere,
    plus,
    varies,
)
from shipmodel.plant import air_side, engines, gensets
from shipmodel.plant.battery import BatteryUse
from shipmodel.plant.engines import Bank
from shipmodel.plant.status import Limit
from shipmodel.ships.ship import Ship


class Demand(NamedTuple):
    """What the plant must supply."""

    hotel_kw: Floats
    heat_kw: Floats
    shaft_kw: Floats = 0.0  # into the shaft lines
    rpm_ratio: Floats = 1.0
    envelope_load: Floats = 1.0  # the highest load of a main engine at this rpm


class Lineup(NamedTuple):
    """The machines that run. Gensets and boiler supply what the others leave."""

    main_engines: Floats = 0
    shaft_machine_kw: Floats = 0.0  # at the switchboard: a generator above 0, a motor below
    shaft_machine_on: Flags = True
    through_converter: bool = False
    exergy_efficiency: Floats | None = None  # of the waste heat plant, where it runs
    shore_kw: Floats = 0.0
    genset_set: Array | None = None  # one of `gensets.Sets`; None is the cheapest
    genset_hour_kg: float = 0.0  # what a running hour weighs in that choice
    spare_genset: Flags = False
    boiler_weight: float = 1.0  # of its fuel, over that of the gensets


class PowerFlow(NamedTuple):
    lineup: Lineup
    main: Bank
    gensets: gensets.Running
    boiler_iso_fuel_kg_h: Floats
    exergy_kw: Floats
    recovered_kw: Floats
    uses: dict[Limit, Floats]  # each limit's demand over its capacity
    propulsion_kw: Floats = 0.0  # the part of all engine power that goes to the propeller
    envelope_use: Floats = 0.0  # of the most loaded main engine
    heaviest_load: Floats = 0.0  # that engine's

    @property
    def aux_iso_fuel_kg_h(self) -> Floats:
        return plus(self.gensets.bank.iso_fuel_kg_h, self.boiler_iso_fuel_kg_h)


def balance(ship: Ship, demand: Demand, lineup: Lineup) -> PowerFlow:
    uses: dict[Limit, Floats] = {}
    machine_kw, shaft_kw, on = lineup.shaft_machine_kw, demand.shaft_kw, lineup.shaft_machine_on
    motor_share_kw: Floats = 0.0
    # Also where it is not a number, as it would be in an array.
    if not everywhere(machine_kw >= 0):
        drawn_kw = np.maximum(-machine_kw, 0) * on
        shaft_kw = shaft_kw - drawn_kw * ship.motor_line_efficiency
        uses[Limit.MOTOR] = drawn_kw * (ship.motor.efficiency_pct / 100 / ship.motor.power_kw)
        motor_share_kw = drawn_kw * (100 / ship.gensets.generator_efficiency_pct)
    if not anywhere(lineup.main_engines):
        flow = switchboard(ship, demand, lineup, Bank())
        return flow._replace(uses=uses | flow.uses, propulsion_kw=motor_share_kw)

    drive_kw = engine_drive_kw(ship, shaft_kw, demand.rpm_ratio)
    main_kw = drive_kw
    taken_kw: Floats = 0.0
    if anywhere(machine_kw > 0):
        generated_kw = np.maximum(machine_kw, 0)
        taken_kw, uses[Limit.GENERATOR] = take_off(ship, generated_kw, lineup.through_converter)
        taken_kw = taken_kw * on
        main_kw = drive_kw + taken_kw
    main = engines.run_main(ship, main_kw, lineup.main_engines, demand.rpm_ratio)
    load = main.load
    if ship.has_one_sided_generator:
        heaviest_kw = engines.heaviest_kw(ship, drive_kw, taken_kw, lineup.main_engines)
        load = heaviest_kw / ship.main_engine.power_kw
    envelope_use = load / demand.envelope_load
    uses |= engines.uses_of_limits(ship, load, envelope_use, lineup.main_engines, demand.rpm_ratio)
    flow = switchboard(ship, demand, lineup, main)
    return flow._replace(
        uses=uses | flow.uses,
        propulsion_kw=plus(drive_kw, motor_share_kw),
        envelope_use=envelope_use,
        heaviest_load=load,
    )


def switchboard(ship: Ship, demand: Demand, lineup: Lineup, main: Bank) -> PowerFlow:
    """What gensets, waste heat and boiler do while the main engines run so."""
    spare_heat_kw, exergy_kw = exhaust(
        ship, main, demand.heat_kw, lineup.exergy_efficiency is not None
    )
    hotel_kw, on = demand.hotel_kw - lineup.shore_kw, lineup.shaft_machine_on

    def boiler_beside_kg_h(genset_bank: Bank) -> Floats:
        return _boiler_iso_kg_h(ship, exhaust(ship, genset_bank, demand.heat_kw, False)[0])

    # Without main engines her exhaust boilers sit on the gensets, which bears on their choice.
    gensets_give_steam = not ship.has_main_engines and anywhere(demand.heat_kw)

    def left_by(machine_kw: Floats) -> tuple[Floats, gensets.Running]:
        open_kw = np.maximum(hotel_kw - machine_kw, 0)
        recovered_kw: Floats = 0.0
        if lineup.exergy_efficiency is not None:
            recovered_kw = np.minimum(open_kw, lineup.exergy_efficiency * exergy_kw)
        return recovered_kw, gensets.run(
            ship.gensets,
            ship.battery,
            open_kw - recovered_kw,
            lineup.genset_hour_kg,
            lineup.genset_set,
            lineup.spare_genset,
            boiler_beside_kg_h if gensets_give_steam else None,
            lineup.boiler_weight,
        )

    load_terms = (hotel_kw, lineup.shaft_machine_kw, exergy_kw, lineup.spare_genset)
    is_steady = lineup.genset_set is None and not any(map(varies, load_terms))
    if varies(on) and is_steady:  # two sums for all points, in place of one for each
        (with_kw, with_machine), (without_kw, without) = (
            left_by(lineup.shaft_machine_kw),
            left_by(0.0),
        )
        recovered_kw, running = (
            _either(on, with_kw, without_kw),
            _either_set(on, with_machine, without),
        )
    else:
        recovered_kw, running = left_by(lineup.shaft_machine_kw * on)
    boiler_kg_h = (
        boiler_beside_kg_h(running.bank)
        if gensets_give_steam
        else _boiler_iso_kg_h(ship, spare_heat_kw)
    )
    uses = {Limit.GENSETS: running.use}
    return PowerFlow(lineup, main, running, boiler_kg_h, exergy_kw, recovered_kw, uses)


def _boiler_iso_kg_h(ship: Ship, spare_heat_kw: Floats) -> Floats:
    kg_kwh = 3600 * 100 / ship.loads.boiler_efficiency_pct / ISO_HEATING_VALUE_KJ_KG
    return np.maximum(-spare_heat_kw, 0) * kg_kwh


def _either(on: Flags, one: Floats, other: Floats) -> Floats:
    return one if one == other else np.where(on, one, other)


def _either_set(on: Flags, one: gensets.Running, other: gensets.Running) -> gensets.Running:
    if not one.engines:  # idle gensets have no load that matters, so it may stay one number
        one = one._replace(bank=one.bank._replace(load=other.bank.load))
    bank = Bank(*(_either(on, *pair) for pair in zip(one.bank, other.bank, strict=True)))
    count, use = _either(on, one.engines, other.engines), _either(on, one.use, other.use)
    stored = (_either(on, *pair) for pair in zip(one.battery, other.battery, strict=True))
    return gensets.Running(bank, count, use, battery=BatteryUse._make(stored))


def exhaust(ship: Ship, bank: Bank, heat_kw: Floats, recovering: bool) -> tuple[Floats, Floats]:
    """The heat that is left once the ship has her steam, or short if negative; and its exergy."""
    if not (recovering or anywhere(heat_kw)) or not anywhere(bank.running):
        return -heat_kw, 0.0
    kg_kwh, temperature_c = air_side.exhaust(ship, bank.rpm_ratio, bank.load)
    spare_kw = waste_heat.heat_kw(kg_kwh * bank.power_kw, temperature_c) - heat_kw
    if not recovering:
        return spare_kw, 0.0
    return spare_kw, np.maximum(spare_kw, 0) * waste_heat.exergy_share(temperature_c)


def take_off(ship: Ship, generated_kw: Floats, through_converter: bool) -> tuple[Floats, Floats]:
    """Engine power that the shaft generators take, and the use of their rating."""
    generator = ship.shaft_generator
    use = generated_kw / highest_generated_kw(ship, through_converter)
    input_ratio = losses.generator_input(
        use,
        generator.efficiency_pct / 100,
        generator.low_load_pct / 100,
        generator.low_load_efficiency_pct / 100,
    )
    taken_kw = input_ratio * (generator.electric_power_kw * 100 / generator.gear_efficiency_pct)
    return either(generated_kw > 0, taken_kw, 0.0), use


def highest_generated_kw(ship: Ship, through_converter: bool) -> float:
    efficiency = ship.converter.efficiency_pct / 100 if through_converter else 1.0
    return ship.shaft_generator.electric_power_kw * efficiency


def shaft_line_kw(ship: Ship, delivered_kw: Floats, rpm_ratio: Floats) -> Floats:
    return _input_kw(ship, delivered_kw, rpm_ratio, ship.transmission.shaft_efficiency_pct)


def engine_drive_kw(ship: Ship, shaft_kw: Floats, rpm_ratio: Floats) -> Floats:
    """What the main engines give for this much at the shafts."""
    return _input_kw(ship, shaft_kw, rpm_ratio, ship.transmission.gearbox_efficiency_pct)


def _input_kw(ship: Ship, output_kw: Floats, rpm_ratio: Floats, efficiency_pct: float) -> Floats:
    if efficiency_pct == 100:
        return output_kw
    if not ship.transmission.part_load_losses:
        return output_kw * (100 / efficiency_pct)
    rating_kw = ship.installed_power_kw
    return rating_kw * losses.transmission_input(
        output_kw / rating_kw, rpm_ratio, efficiency_pct / 100
    )
