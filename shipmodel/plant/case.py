"""The conditions under which the plant is solved."""

from typing import Any, NamedTuple, TypeVar

from shipmodel.physics.constants import Floats, varies
from shipmodel.plant.variant import Variant
from shipmodel.ships.ship import Ship

DEFAULT_SEA_MARGIN_PCT = 15.0
Record = TypeVar("Record", bound=tuple[Any, ...])


class Conditions(NamedTuple):
    """Numbers, or arrays that broadcast together."""

    speed_kn: Floats
    sea_margin_pct: Floats
    electric_load_kw: Floats
    whr_exergy_efficiency: Floats
    loading_pct: Floats
    heat_load_kw: Floats
    # Where the speed is 0, these take the place of the two loads.
    rest_electric_kw: Floats
    rest_heat_kw: Floats
    shore_power: Floats  # 1 where she is connected
    keeps_spare: Floats = 0.0  # 1 where a spare genset runs, whatever the mode
    wind_bft: Floats = 0.0
    wave_bft: Floats = 0.0  # the Beaufort number that raises such waves
    weather_angle_deg: Floats = 0.0  # off the bow
    least_engines: Floats = 0.0  # main engines that are to run, though fewer would do
    is_manoeuvring: Floats = 0.0  # 1 in confined waters, where the advice is more careful
    # For rotor sails, which otherwise take a wind of 0 as not given, and an angle as it stands.
    is_calm: Floats = 0.0
    is_angle_assumed: Floats = 0.0

    @property
    def weather(self) -> tuple[Floats, Floats, Floats]:
        return self.wind_bft, self.wave_bft, self.weather_angle_deg

    def with_loads(
        self, electric_kw: Floats | None = None, heat_kw: Floats | None = None
    ) -> "Conditions":
        """The same under way and at rest. None leaves a load as it is."""
        loads = {
            "electric_load_kw": electric_kw,
            "rest_electric_kw": electric_kw,
            "heat_load_kw": heat_kw,
            "rest_heat_kw": heat_kw,
        }
        return self._replace(**{name: kw for name, kw in loads.items() if kw is not None})


class Aim(NamedTuple):
    """What the optimal rpm makes least: a weight on each kilogram, and on a running hour."""

    main_per_kg: float = 1.0
    gensets_per_kg: float = 1.0
    boiler_per_kg: float = 1.0
    genset_per_h: float = 0.0
    reserve: float = 0.0  # the share of the envelope to keep in hand, where that can be done
    main_engine_per_h: float = 0.0
    # Gensets are chosen in ISO fuel. These are the kilograms of each fuel that hold as much energy as one of it.
    gensets_mass_factor: float = 1.0
    boiler_mass_factor: float = 1.0

    @property
    def genset_hour_kg(self) -> float:
        """The gensets' ISO fuel that weighs as much as a running hour."""
        return round(self.genset_per_h / self._gensets_per_iso_kg, 1)

    @property
    def boiler_weight(self) -> float:
        """Of its ISO fuel, over that of the gensets."""
        return self.boiler_per_kg * self.boiler_mass_factor / self._gensets_per_iso_kg

    @property
    def _gensets_per_iso_kg(self) -> float:
        return max(self.gensets_per_kg, 1e-3) * self.gensets_mass_factor


LEAST_FUEL = Aim()


def usual_conditions(
    ship: Ship, speed_kn: Floats, sea_margin_pct: Floats = DEFAULT_SEA_MARGIN_PCT
) -> Conditions:
    """The ship's own loads at sea, and at berth where the speed is 0."""
    loads, efficiency = ship.loads, ship.waste_heat.exergy_efficiency
    at_berth = (*loads.in_state("berth"), float(ship.shore_power.fitted))
    return Conditions(
        speed_kn, sea_margin_pct, loads.electric_kw, efficiency, 100.0, loads.heat_kw, *at_berth
    )


def take(record: Record, index: Any) -> Record:
    """A named tuple, such as Conditions, with each of its arrays indexed."""
    fields = [
        take(field, index)
        if isinstance(field, Variant)
        else field[index]
        if varies(field)
        else field
        for field in record
    ]
    return type(record)(*fields)
