"""What the plant reports: the fuel that each consumer burnt, and the machines that ran."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import Floats, plus
from shipmodel.rules.common import Scope
from shipmodel.ships.fuels import Fuel


class Burn(NamedTuple):
    consumer: str  # main, gensets or boiler
    fuel: str
    mass: Floats
    scope: Scope | None = None  # without one it follows her yearly trade


class Usage(NamedTuple):
    """Over some time, with the masses in tonnes."""

    burns: Sequence[Burn]
    genset_hours: Floats = 0.0
    shore_kwh: Floats = 0.0
    engine_hours: Floats = 0.0  # of the main engines beyond one a shaft, where she can stop them
    scoped_shore_kwh: Sequence[tuple[Scope, Floats]] = ()  # the parts of `shore_kwh` with a scope

    def mapped(self, change: Callable[[Floats], Floats]) -> "Usage":
        """With each of its amounts changed in the same way."""
        burns = [burn._replace(mass=change(burn.mass)) for burn in self.burns]
        return Usage(
            burns,
            change(self.genset_hours),
            change(self.shore_kwh),
            change(self.engine_hours),
            [(scope, change(kwh)) for scope, kwh in self.scoped_shore_kwh] or (),
        )

    def plain(self) -> "Usage":
        """With a number in place of each array of one."""
        return self.mapped(lambda amount: np.asarray(amount).item())

    def within(self, scope: Scope | None) -> "Usage":
        """All of it in that scope. With None it follows her yearly trade."""
        return self._replace(
            burns=[burn._replace(scope=scope) for burn in self.burns],
            scoped_shore_kwh=[(scope, self.shore_kwh)] if scope else (),
        )

    def times(self, factor: Floats) -> "Usage":
        return self.mapped(lambda amount: factor * amount)

    @property
    def by_fuel(self) -> dict[str, Floats]:
        tonnes: dict[str, Floats] = {}
        for burn in self.burns:
            tonnes[burn.fuel] = tonnes.get(burn.fuel, 0.0) + burn.mass
        return tonnes


def combined(usages: Iterable[Usage]) -> Usage:
    """Scopes are kept apart."""
    masses: dict[tuple[str, str, Scope | None], Floats] = {}
    shore_kwh: dict[Scope, Floats] = {}
    total = Usage([])
    for usage in usages:
        total = Usage([], *map(add, total[1:4], usage[1:4]))
        for consumer, fuel, mass, scope in usage.burns:
            masses[consumer, fuel, scope] = masses.get((consumer, fuel, scope), 0.0) + mass
        for scope, kwh in usage.scoped_shore_kwh:
            shore_kwh[scope] = shore_kwh.get(scope, 0.0) + kwh
    burns = [Burn(consumer, fuel, mass, scope) for (consumer, fuel, scope), mass in masses.items()]
    return total._replace(burns=burns, scoped_shore_kwh=tuple(shore_kwh.items()))


def fuel_mass(burns: Iterable[Burn]) -> Floats:
    """Like the sums below, in the unit of the burns."""
    return reduce(plus, (burn.mass for burn in burns))


def mass_by(burns: Iterable[Burn], *consumers: str) -> Floats:
    return fuel_mass(burn for burn in burns if burn.consumer in consumers)


def co2_mass(burns: Iterable[Burn], fuels: Mapping[str, Fuel]) -> Floats:
    return reduce(plus, (burn.mass * fuels[burn.fuel].co2_kg_kg for burn in burns))


def so2_mass(burns: Iterable[Burn], fuels: Mapping[str, Fuel]) -> Floats:
    return reduce(plus, (burn.mass * fuels[burn.fuel].so2_kg_kg for burn in burns))


def iso_fuel_mass(burns: Iterable[Burn], fuels: Mapping[str, Fuel]) -> Floats:
    """The mass of ISO fuel that holds the same energy."""
    return reduce(plus, (burn.mass / fuels[burn.fuel].mass_factor for burn in burns))
