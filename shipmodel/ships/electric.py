"""The equipment that makes electricity and heat, as a ship file describes it."""

from typing import Literal

from pydantic import Field

from shipmodel.modes import STATE_LABELS
from shipmodel.ships.fields import ESTIMATED, Section, number
from shipmodel.ships.propulsion import EngineMap


class GensetSize(Section):
    """Gensets of another size. They follow the curves of the first size."""

    count: int = number("Gensets", "", 1, 6)
    power_kw: float = number("Engine power of each", "kW", 20, 25_000)
    sfc_g_kwh: float | None = number("Consumption at full load", "g/kWh", 140, 320, None)


class Gensets(EngineMap):
    count: int = number("Gensets of the first size", "", 1, 10)
    power_kw: float = number("Engine power of each genset", "kW", 20, 25_000)
    generator_efficiency_pct: float = number("Generator efficiency", "%", 80, 100, 95.0)
    start_next_load_pct: float = number("Load at which another genset starts", "%", 50, 100, 95.0)
    spinning_reserve_kw: float = number("Spinning reserve", "kW", 0, 50_000, 0.0)
    always_spare: bool = Field(default=False, title="A spare genset must always run under way")
    others: tuple[GensetSize, ...] = Field(default=(), title="Gensets of other sizes", max_length=2)
    heavy_fuel_capable: bool | None = Field(default=None, title="Can burn heavy fuel")

    @property
    def electric_capacity_kw(self) -> float:
        return self.installed_kw * self.generator_efficiency_pct / 100

    @property
    def installed_kw(self) -> float:
        return sum(count * power_kw for count, power_kw, _ in self.sizes)

    @property
    def sizes(self) -> list[tuple[int, float, float]]:
        """The count, the power of each and the consumption at full load."""
        others = [
            (size.count, size.power_kw, size.sfc_g_kwh or self.sfc_g_kwh) for size in self.others
        ]
        return [(self.count, self.power_kw, self.sfc_g_kwh), *others]


class ShaftGenerator(Section):
    fitted: bool = Field(default=False, title="Shaft generator fitted")
    count: int | None = number("Shaft generators, if fewer than shafts", "", 1, 2, None)
    parallel: bool = Field(default=True, title="Can run in parallel with gensets or waste heat")
    electric_power_kw: float = number("Rated electric output, in all", "kW", 20, 30_000, ESTIMATED)
    efficiency_pct: float = number("Efficiency at rated output", "%", 80, 100, 95.0)
    low_load_pct: float = number("Low load", "% of rated", 1, 75, 25.0)
    low_load_efficiency_pct: float = number("Efficiency at that low load", "%", 50, 100, ESTIMATED)
    gear_efficiency_pct: float = number("Efficiency of its gear", "%", 80, 100, 98.0)


class Converter(Section):
    fitted: bool = Field(default=False, title="Frequency converter fitted")
    efficiency_pct: float = number("Converter efficiency", "%", 80, 100, 95.0)


class Motor(Section):
    fitted: bool = Field(default=False, title="Shaft motor (PTI) fitted")
    power_kw: float = number("Rated motor power, in all", "kW", 20, 100_000, ESTIMATED)
    efficiency_pct: float = number("Efficiency of motor and drive", "%", 70, 100, 95.0)


class WasteHeat(Section):
    fitted: bool = Field(default=False, title="Waste heat recovery fitted")
    exergy_efficiency: float = number("Exergy efficiency", "", 0, 1, 0.36)


class Scrubber(Section):
    fitted: bool = Field(default=False, title="Scrubber fitted")
    power_pct: float = number("Scrubber's own power", "% of the power that it serves", 0, 5, 1.5)


class ShorePower(Section):
    fitted: bool = Field(default=False, title="Shore power fitted")
    power_kw: float | None = number("Rating of the shore connection", "kW", 20, 30_000, None)


class StateLoads(Section):
    electric_kw: float = number("Electric load", "kW", 0, 100_000, ESTIMATED)
    heat_kw: float = number("Heat demand", "kW", 0, 100_000, ESTIMATED)


class Loads(Section):
    """The two loads that name no state are those at sea."""

    electric_kw: float = number("Electric load at sea", "kW", 0, 100_000, ESTIMATED)
    method: Literal["fleet-mean", "installed-power"] = Field(
        default="fleet-mean", title="Estimate the loads by"
    )
    crew: int = number("Crew", "", 0, 3000, 18)
    passengers: int = number("Passengers", "", 0, 10_000, 0)
    reefer_plugs: int = number("Reefer plugs", "", 0, 4000, 0)
    reefers: float = number("Reefers in use", "", 0, 4000, ESTIMATED)
    heat_kw: float = number("Heat demand at sea", "kW", 0, 50_000, ESTIMATED)
    boiler_efficiency_pct: float = number("Boiler efficiency", "%", 50, 100, 85.0)
    manoeuvring: StateLoads = Field(default=StateLoads(), title=STATE_LABELS["manoeuvring"])
    anchor: StateLoads = Field(default=StateLoads(), title=STATE_LABELS["anchor"])
    berth: StateLoads = Field(default=StateLoads(), title=STATE_LABELS["berth"])
    cargo: StateLoads = Field(default=StateLoads(), title=STATE_LABELS["cargo"])

    def in_state(self, state: str) -> tuple[float, float]:
        """The electric load and the heat demand, in kW."""
        loads = self if state == "sea" else getattr(self, state)
        return loads.electric_kw, loads.heat_kw
