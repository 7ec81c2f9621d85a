"""The whole ship description: what a ship file of format 1 may hold."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from shipmodel.errors import require_choice
from shipmodel.modes import CONTROL_LABELS, GENERATION_LABELS, Mode
from shipmodel.ships.electric import Converter, Gensets, Loads, Motor, ShaftGenerator, WasteHeat
from shipmodel.ships.fields import Section, number
from shipmodel.ships.fuels import BUILTIN_FUELS, Fuel
from shipmodel.ships.hull import Hull, Interaction, Resistance
from shipmodel.ships.propulsion import MainEngine, Propeller, Transmission

ShipType = Literal[
    "bulk-carrier",
    "tanker",
    "container-ship",
    "general-cargo",
    "gas-carrier",
    "lng-carrier",
    "refrigerated-cargo",
    "combination-carrier",
    "vehicle-carrier",
    "ro-ro-cargo",
    "ro-ro-passenger",
    "cruise-passenger",
    "offshore",
]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)]


class Baseline(Section):
    """How the ship is sailed today."""

    control: str = Field(title="Propeller control")
    generation: str = Field(title="Power generation")
    main_fuel: str = Field(default="HFO", title="Main engine fuel")
    aux_fuel: str = Field(default="MDF", title="Genset fuel")


class Sources(Section):
    """Where the values in the file come from. An entry is a key's dotted path, or a section's."""

    reference: str = Field(default="", max_length=1000)
    default: Literal["entered", "published"] = "entered"
    published: tuple[str, ...] = ()
    entered: tuple[str, ...] = ()
    estimated: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    calibrated: tuple[str, ...] = ()


class Ship(Section):
    format: Literal[1]
    name: Name = Field(title="Name")
    type: ShipType = Field(title="Ship type")
    deadweight_t: float = number("Deadweight", "t", 20, 600_000)
    service_speed_kn: float = number("Service speed", "kn", 4, 40)
    hull: Hull = Field(title="Hull")
    resistance: Resistance = Field(title="Resistance")
    interaction: Interaction = Field(title="Hull and propeller")
    propeller: Propeller = Field(title="Propeller")
    transmission: Transmission = Field(title="Transmission")
    main_engine: MainEngine = Field(title="Main engines")
    gensets: Gensets = Field(title="Gensets")
    shaft_generator: ShaftGenerator = Field(title="Shaft generator")
    converter: Converter = Field(Converter(), title="Frequency converter")
    motor: Motor = Field(title="Shaft motor")
    waste_heat: WasteHeat = Field(WasteHeat(), title="Waste heat recovery")
    loads: Loads = Field(title="Electricity and heat")
    baseline: Baseline = Field(title="Today's mode")
    fuels: dict[Name, Fuel] = Field(default={}, title="Own fuels", max_length=20)
    sources: Sources = Sources()

    @model_validator(mode="after")
    def _parts_fit_together(self) -> Self:
        require_choice("baseline.control", self.baseline.control, self.controls)
        require_choice("baseline.generation", self.baseline.generation, GENERATION_LABELS)
        require_choice("baseline.main_fuel", self.baseline.main_fuel, self.all_fuels)
        require_choice("baseline.aux_fuel", self.baseline.aux_fuel, self.all_fuels)
        if self.main_engine.count % self.propeller.count:
            raise ValueError("main_engine.count must be a multiple of propeller.count")
        return self

    def __hash__(self) -> int:
        # Caches are keyed on content, so an edited ship is never answered from an old entry.
        return hash((self.name, self.hull, self.main_engine.power_kw, self.propeller.diameter_m))

    @property
    def all_fuels(self) -> dict[str, Fuel]:
        return BUILTIN_FUELS | self.fuels

    @property
    def controls(self) -> tuple[str, ...]:
        """The control modes that this propeller allows."""
        return ("constant-pitch",) if self.propeller.pitch == "fixed" else tuple(CONTROL_LABELS)

    def allows(self, control: str, generation: str) -> bool:
        """Whether the mode makes sense on this ship, fitted or as a retrofit."""
        # Without pitch control the rpm follows the speed, and only a converter can use that.
        return control in self.controls and not (
            self.propeller.pitch == "fixed"
            and generation == "pto"
            and not self.shaft_generator.fitted
        )

    @property
    def baseline_mode(self) -> Mode:
        today = self.baseline
        return Mode(today.control, today.generation, today.main_fuel, today.aux_fuel)

    @property
    def installed_power_kw(self) -> float:
        return self.main_engine.count * self.main_engine.power_kw
