"""The generation modes. Each is a small policy that proposes a lineup for the balance."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import FULL_USE, Flags, Floats, everywhere
from shipmodel.plant import balance, engines
from shipmodel.plant.balance import Demand, Lineup
from shipmodel.ships.ship import Ship

_WASTE_HEAT_STEPS = 4
_WASTE_HEAT_MARGIN = 0.002  # of the hotel load, so that a ripple in the exhaust starts no genset


class Orders(NamedTuple):
    """What a policy is told besides the demand. What is None it decides itself."""

    exergy_efficiency: Floats
    reserve: float = 0.0  # the share of the envelope that a motor keeps free
    main_engines: Floats | None = None
    generator_on: Flags | None = None
    least_engines: Floats = 0
    motor_may_help: Flags = True


class Generation(NamedTuple):
    propose: Callable[[Ship, Demand, Orders], Lineup]
    needs: tuple[str, ...] = ()  # the sections of the ship file that must be fitted
    uses_main_engines: bool = True

    @property
    def generates(self) -> bool:
        return "shaft_generator" in self.needs

    @property
    def boosts(self) -> bool:
        return "motor" in self.needs and self.uses_main_engines

    @property
    def needs_rated_rpm(self) -> bool:
        return self.generates and "converter" not in self.needs

    def recovers_heat(self, ship: Ship) -> bool:
        return "waste_heat" in self.needs or (self.generates and _recovers_beside_generator(ship))

    def is_fitted(self, ship: Ship) -> bool:
        return all(getattr(ship, section).fitted for section in self.needs)


def _recovers_beside_generator(ship: Ship) -> bool:
    return ship.waste_heat.fitted and ship.shaft_generator.parallel


def _main_engines(
    ship: Ship, demand: Demand, orders: Orders, drive_kw: Floats, taken_kw: Floats = 0.0
) -> Floats:
    if orders.main_engines is not None:
        return orders.main_engines
    return engines.fewest_engines(
        ship, drive_kw, demand.envelope_load, taken_kw, orders.least_engines
    )


def _drive_kw(ship: Ship, demand: Demand) -> Floats:
    return balance.engine_drive_kw(ship, demand.shaft_kw, demand.rpm_ratio)


def on_gensets(ship: Ship, demand: Demand, orders: Orders) -> Lineup:
    return Lineup(_main_engines(ship, demand, orders, _drive_kw(ship, demand)))


def on_waste_heat(ship: Ship, demand: Demand, orders: Orders) -> Lineup:
    return on_gensets(ship, demand, orders)._replace(exergy_efficiency=orders.exergy_efficiency)


def on_shaft_generator(
    ship: Ship, demand: Demand, orders: Orders, through_converter: bool
) -> Lineup:
    """Waste heat goes before it and gensets after it, if it can run in parallel with them.

    It stops where it would take all main engines out of their envelope, or cannot share a load
    that is above its rating.
    """
    generator, drive_kw = ship.shaft_generator, _drive_kw(ship, demand)
    highest_kw = balance.highest_generated_kw(ship, through_converter)
    generated_kw, recovers = (
        np.minimum(demand.hotel_kw, highest_kw),
        _recovers_beside_generator(ship),
    )

    def taken_kw(generated_kw: Floats) -> Floats:
        return balance.take_off(ship, generated_kw, through_converter)[0]

    def engines_for(generated_kw: Floats, on: Flags) -> Floats:
        if not ship.can_stop_engines:
            return ship.main_engine.count
        if orders.main_engines is not None:
            return orders.main_engines
        return _main_engines(ship, demand, orders, drive_kw, taken_kw(generated_kw) * on)

    running = None
    if recovers:
        # More load on the engines gives more waste heat, and that less load: the steps close in
        # from both sides. The engines are those that could carry the load without the waste heat.
        running, before_kw = engines_for(generated_kw, True), generated_kw
        for _ in range(_WASTE_HEAT_STEPS):
            main = engines.loaded(ship.main_engine, drive_kw + taken_kw(generated_kw), running)
            _, exergy_kw = balance.exhaust(ship, main, demand.heat_kw, recovering=True)
            open_kw = demand.hotel_kw - orders.exergy_efficiency * exergy_kw
            open_kw = np.where(open_kw > 0, open_kw + _WASTE_HEAT_MARGIN * demand.hotel_kw, 0.0)
            before_kw, generated_kw = (
                generated_kw,
                np.minimum(open_kw, np.minimum(demand.hotel_kw, highest_kw)),
            )
        generated_kw = np.maximum(before_kw, generated_kw)
    lineup = Lineup(
        0, generated_kw, True, through_converter, orders.exergy_efficiency if recovers else None
    )
    on = orders.generator_on
    if on is None:
        on = shaft_generator_use(ship, demand, lineup) <= FULL_USE
    if not generator.parallel:
        on = on & (demand.hotel_kw <= highest_kw * FULL_USE)
    if everywhere(on):  # so that the gensets need not be worked out point by point
        on = True
    running = engines_for(generated_kw, on) if running is None else running
    return lineup._replace(main_engines=running, shaft_machine_on=on)


def shaft_generator_use(ship: Ship, demand: Demand, lineup: Lineup) -> Floats:
    """Of the envelope, were every main engine to run and the generator to be on."""
    taken_kw = balance.take_off(ship, lineup.shaft_machine_kw, lineup.through_converter)[0]
    engine = ship.main_engine
    heaviest_kw = engines.heaviest_kw(ship, _drive_kw(ship, demand), taken_kw, engine.count)
    return heaviest_kw / (demand.envelope_load * engine.power_kw)


def on_motor(ship: Ship, demand: Demand, orders: Orders, spare_genset: bool = False) -> Lineup:
    # A propeller that would drive the shaft feeds nothing back.
    drawn_kw = np.maximum(demand.shaft_kw, 0) * (1 / ship.motor_line_efficiency)
    return Lineup(0, -drawn_kw, spare_genset=spare_genset)


def with_motor_helping(ship: Ship, demand: Demand, orders: Orders) -> Lineup:
    """The motor gives what the main engines lack inside their reserve, as far as it and the gensets can."""
    drive_kw = _drive_kw(ship, demand)
    running = _main_engines(ship, demand, orders, drive_kw)
    lacking_kw = drive_kw - _unhelped_kw(ship, demand, running, orders.reserve)
    # The gearbox's input is linear in its output, so this is what a kW at the shaft relieves.
    relief = balance.engine_drive_kw(ship, demand.shaft_kw + 1, demand.rpm_ratio) - drive_kw
    most_kw = np.minimum(
        ship.motor.power_kw * 100 / ship.motor.efficiency_pct,
        ship.gensets.electric_capacity_kw - ship.gensets.spinning_reserve_kw - demand.hotel_kw,
    )
    wanted_kw = np.minimum(lacking_kw / relief, demand.shaft_kw) / ship.motor_line_efficiency
    return Lineup(running, -np.maximum(np.minimum(wanted_kw, most_kw), 0), orders.motor_may_help)


def need_of_motor(ship: Ship, demand: Demand, running: Floats, reserve: float) -> Floats:
    """Above 1 where it is to help."""
    return _drive_kw(ship, demand) / _unhelped_kw(ship, demand, running, reserve)


def _unhelped_kw(ship: Ship, demand: Demand, running: Floats, reserve: float) -> Floats:
    """The most that the main engines give before the motor helps."""
    share = np.minimum(engines.allowed_share(ship, running), 1 - reserve)
    return demand.envelope_load * (share * running * ship.main_engine.power_kw)


# A new mode is one entry here, and its label in `shipmodel.modes`.
POLICIES = {
    "pto": Generation(partial(on_shaft_generator, through_converter=False), ("shaft_generator",)),
    "aux": Generation(on_gensets),
    "sg-fc": Generation(
        partial(on_shaft_generator, through_converter=True), ("shaft_generator", "converter")
    ),
    "whr": Generation(on_waste_heat, ("waste_heat",)),
    "pti": Generation(on_motor, ("motor",), uses_main_engines=False),
    "boost": Generation(with_motor_helping, ("motor",)),
    "pti-spare": Generation(
        partial(on_motor, spare_genset=True), ("motor",), uses_main_engines=False
    ),
}
