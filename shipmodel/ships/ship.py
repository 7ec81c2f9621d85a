"""The whole ship description: what a ship file of format 1 may hold."""

import copy
import datetime
import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, PrivateAttr, StringConstraints, model_validator

from shipmodel.errors import excerpt, require_choice
from shipmodel.modes import CONTROL_LABELS, GENERATION_LABELS, STATE_LABELS, STATES_ALONGSIDE, Mode
from shipmodel.physics.constants import Floats
from shipmodel.ships.battery import Battery
from shipmodel.ships.devices import Devices
from shipmodel.ships.electric import (
    Converter,
    Gensets,
    Loads,
    Motor,
    Scrubber,
    ShaftGenerator,
    ShorePower,
    WasteHeat,
)
from shipmodel.ships.fields import Section, number
from shipmodel.ships.fuels import (
    BUILTIN_FUELS,
    ECA_SULPHUR_PCT,
    TRADE_NAMES,
    WORLD_SULPHUR_PCT,
    Fuel,
)
from shipmodel.ships.hull import Cargo, Hull, Interaction, Resistance
from shipmodel.ships.measured import (
    LADEN_FROM_PCT,
    Calibration,
    Excess,
    KnownPoint,
    LastYear,
    PitchTrial,
    SeaTrial,
    Service,
    YearShape,
)
from shipmodel.ships.propulsion import (
    NO_MAIN_ENGINES,
    EngineMap,
    MainEngine,
    Propeller,
    Transmission,
)
from shipmodel.ships.rotors import Rotors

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
_SHORTEST_DEEP_SEA_M = 110
# The Fourth IMO GHG Study's allowance for a hull in service. Weather makes up the usual 15 %.
USUAL_FOULING_PCT = 9.0
_USUAL_WEATHER_FACTOR = 1.15 / (1 + USUAL_FOULING_PCT / 100)
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)]


def _date_as_text(given: object) -> str:
    try:
        return datetime.date.fromisoformat(str(given)).isoformat() if given != "" else ""
    except ValueError:
        raise ValueError(f"must be a date, such as 2028-03-31; got {excerpt(given)}") from None


class Baseline(Section):
    """How the ship is sailed today."""

    control: str = Field(default="", title="Propeller control")
    generation: str = Field(default="", title="Power generation")
    main_fuel: str = Field(default="", title="Main engine fuel")
    aux_fuel: str = Field(default="", title="Genset fuel")
    boiler_fuel: str = Field(default="", title="Boiler fuel, if not that of the gensets")


class Sources(Section):
    """Where the values in the file come from. An entry is a key's dotted path, or a section's."""

    reference: str = Field(default="", max_length=1000)
    default: Literal["entered", "published"] = "entered"
    published: tuple[str, ...] = ()
    entered: tuple[str, ...] = ()
    estimated: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    calibrated: tuple[str, ...] = ()
    at_bound: tuple[str, ...] = ()  # calibrated, and ended on a bound of the fit


class Ship(Section):
    format: Literal[1]
    name: Name = Field(title="Name")
    type: ShipType = Field(title="Ship type")
    deadweight_t: float = number("Deadweight", "t", 20, 600_000)
    service_speed_kn: float = number("Service speed", "kn", 4, 40)
    gross_tonnage: float | None = number("Gross tonnage", "", 20, 400_000, None)
    ice_class: Literal["", "IC", "IB", "IA", "IA Super"] = Field(default="", title="Ice class")
    imo: str = Field(default="", title="IMO number", pattern=r"^(\d{7})?$")
    built: int | None = number("Year built", "", 1900, 2100, None)
    next_docking: Annotated[str, BeforeValidator(_date_as_text)] = Field(
        default="", title="Next docking"
    )
    hull: Hull = Field(title="Hull")
    cargo: Cargo = Field(Cargo(), title="Cargo and ballast")
    resistance: Resistance = Field(Resistance(), title="Resistance")
    interaction: Interaction = Field(Interaction(), title="Hull and propeller")
    propeller: Propeller = Field(title="Propeller")
    transmission: Transmission = Field(Transmission(), title="Transmission")
    main_engine: MainEngine = Field(NO_MAIN_ENGINES, title="Main engines")
    gensets: Gensets = Field(title="Gensets")
    shaft_generator: ShaftGenerator = Field(ShaftGenerator(), title="Shaft generator")
    converter: Converter = Field(Converter(), title="Frequency converter")
    motor: Motor = Field(Motor(), title="Shaft motor")
    waste_heat: WasteHeat = Field(WasteHeat(), title="Waste heat recovery")
    scrubber: Scrubber = Field(Scrubber(), title="Scrubber")
    shore_power: ShorePower = Field(ShorePower(), title="Shore power")
    battery: Battery = Field(Battery(), title="Battery")
    rotors: Rotors = Field(Rotors(), title="Rotor sails")
    devices: Devices = Field(Devices(), title="Coating and devices")
    loads: Loads = Field(Loads(), title="Electricity and heat")
    baseline: Baseline = Field(Baseline(), title="Today's mode")
    known_point: KnownPoint | None = Field(default=None, title="Known point")
    last_year: LastYear | None = Field(default=None, title="Last year")
    sea_trial: SeaTrial | None = Field(default=None, title="Sea trial")
    pitch_trial: PitchTrial | None = Field(default=None, title="Pitch trial")
    calibration: Calibration | None = Field(default=None, title="Fit to service data")
    service: Service | None = Field(default=None, title="As she sails")
    fuels: dict[Name, Fuel] = Field(default={}, title="Own fuels", max_length=20)
    sources: Sources = Sources()
    _document: dict[str, Any] = PrivateAttr(default_factory=dict)
    _year_shape: YearShape | None = PrivateAttr(default=None)

    @model_validator(mode="after")
    def _parts_fit_together(self) -> Self:
        require_choice("baseline.control", self.baseline.control or self.controls[0], self.controls)
        if not self.has_main_engines and not (self.motor.fitted and self.motor.power_kw > 0):
            raise ValueError(
                "main_engine.power_kw is missing; a diesel-electric ship needs motor.fitted and motor.power_kw instead"
            )
        require_choice(
            "baseline.generation",
            self.baseline.generation or self.plain_generation,
            self.generations,
        )
        require_choice("baseline.boiler_fuel", self.baseline.boiler_fuel or "MDF", self.all_fuels)
        require_choice("baseline.main_fuel", self.baseline.main_fuel or "HFO", self.all_fuels)
        require_choice("baseline.aux_fuel", self.baseline.aux_fuel or "MDF", self.all_fuels)
        if known := self.known_point:
            require_choice("known_point.control", known.control or self.controls[0], self.controls)
            require_choice(
                "known_point.generation",
                known.generation or self.plain_generation,
                self.generations,
            )
            require_choice("known_point.main_fuel", known.main_fuel or "HFO", self.all_fuels)
        displacement_t = self.hull.laden_displacement_t
        known_draught_m = self.known_point and self.known_point.draught_m
        faults = {
            "main_engine.count must be a multiple of propeller.count": self.main_engine.count
            % self.propeller.count,
            f"deadweight_t must be 2 to 100 % of the {displacement_t:,.0f} t that the hull displaces": not 0.02
            <= self.deadweight_t / displacement_t
            <= 1,
            "known_point.draught_m must be 0.25 to 1.3 times hull.draught_m": known_draught_m
            and not 0.25 * self.hull.draught_m
            <= known_draught_m
            <= max(1.3 * self.hull.draught_m, self.hull.laden_draught_m),
            "hull.twin_skeg needs propeller.count to be 2": self.hull.twin_skeg
            and self.propeller.count == 1,
            "cargo.payload_t must not be above deadweight_t": self.cargo.payload_t
            > self.deadweight_t,
            "propeller.diameter_m must be 0.2 to 1.5 times hull.draught_m": not 0.2
            <= self.propeller.diameter_m / self.hull.draught_m
            <= 1.5,
            "propeller.speed_rpm must not be above main_engine.speed_rpm": self.propeller.speed_rpm
            > 1.02 * self.main_engine.speed_rpm,
            "baseline.generation pto needs shaft_generator.fitted on a fixed-pitch ship": not self.allows(
                self.controls[0], self.baseline.generation
            ),
        }
        for words, is_fault in (faults | self._plant_faults()).items():
            if is_fault:
                raise ValueError(words)
        return self

    def _plant_faults(self) -> dict[str, bool]:
        engine, capacity_kw = self.main_engine, self.gensets.electric_capacity_kw
        faults = {
            "main_engine.power_limit_kw must not be above main_engine.power_kw": engine.limited_load
            > 1,
            "main_engine.power_limit_kw must be at least a fifth of main_engine.power_kw": engine.limited_load
            < 0.2,
            "shaft_generator.count must not be above propeller.count": (
                self.shaft_generator.count or 1
            )
            > self.propeller.count,
            f"gensets.spinning_reserve_kw must be below the {capacity_kw:,.0f} kW that the gensets give": self.gensets.spinning_reserve_kw
            >= capacity_kw,
            "baseline.generation boost needs motor.fitted": self.baseline.generation == "boost"
            and not self.motor.fitted,
        }
        for state in list(STATE_LABELS)[1:]:
            supply_kw = capacity_kw
            if state == "manoeuvring" and self.shaft_generator.fitted:
                supply_kw += self.shaft_generator.electric_power_kw
            elif state in STATES_ALONGSIDE and self.shore_power.fitted:
                supply_kw += self.shore_power.power_kw or math.inf
            words = f"loads.{state}.electric_kw must not be above the {supply_kw:,.0f} kW that she can supply there"
            faults[words] = self.loads.in_state(state)[0] > supply_kw
        if not self.has_main_engines:
            named = {self.baseline.main_fuel, self.baseline.aux_fuel} - {""}
            faults |= {
                "baseline.main_fuel must be left out, as she has no main engine; her fuel is baseline.aux_fuel": len(
                    named
                )
                > 1,
                "shaft_generator.fitted needs a main engine to drive it": self.shaft_generator.fitted,
                "waste_heat.fitted needs a main engine; the gensets' exhaust makes only steam": self.waste_heat.fitted,
                f"loads.electric_kw leaves nothing for the motor of the {capacity_kw:,.0f} kW that the gensets give": self.loads.electric_kw
                >= capacity_kw,
            }
        return faults

    def changed(self, section: str, **values: Any) -> Self:
        """A copy with other values in one section. They are not checked."""
        return self.model_copy(update={section: getattr(self, section).model_copy(update=values)})

    @property
    def document(self) -> dict[str, Any]:
        """A copy of what the ship's file holds, without the estimates but those of her main particulars."""
        return copy.deepcopy(self._document)

    def with_empty_file(self, name: str) -> Self:
        """To stand in for a ship of which nothing is entered yet."""
        ship = self.model_copy(update={"name": name})
        ship._document = {"format": 1}
        return ship

    @property
    def year_shape(self) -> YearShape | None:
        """That which gives last year's fuel and distance, where those are in use."""
        return self._year_shape

    def with_year_shape(self, shape: YearShape) -> Self:
        ship = self.model_copy()
        ship._year_shape = shape
        return ship

    @property
    def keeps_first_estimates(self) -> bool:
        return any(fit and fit.start_level is None for fit in (self.sea_trial, self.calibration))

    @property
    def usual_weather_factor(self) -> float:
        """On the resistance, where no weather is given."""
        fitted = self.calibration
        return (
            1 + fitted.sea_margin_pct / 100
            if fitted and fitted.has_weather
            else _USUAL_WEATHER_FACTOR
        )

    @property
    def usual_speed_kn(self) -> float:
        return self.service.speed_kn if self.service else 0.8 * self.service_speed_kn

    @property
    def usual_sea_margin_pct(self) -> float:
        """Her hull's condition and the usual weather."""
        return round((100 + self.hull.fouling_pct) * self.usual_weather_factor - 100, 1)

    def sea_margin_at(self, loading_pct: Floats, margin_pct: float | None = None) -> Floats:
        """Her usual margin follows her loading, as her reports show it. Any other is taken as given.

        The same weather adds more in per cent to the smaller resistance of a light ship.
        """
        service, usual_pct = self.service, self.usual_sea_margin_pct
        if margin_pct not in (None, usual_pct):
            return margin_pct or 0.0
        if not (
            service and service.loading_pct >= LADEN_FROM_PCT and (light := service.in_ballast)
        ):
            return usual_pct
        return np.interp(loading_pct, (light[0], service.loading_pct), (light[1], usual_pct))

    @property
    def hull_excess(self) -> Excess | None:
        return self.calibration.excess if self.calibration else None

    def hull_margin_pct(self, sea_margin_pct: float) -> float:
        """What stays of a sea margin where the weather is given."""
        if sea_margin_pct == self.usual_sea_margin_pct:
            return self.hull.fouling_pct
        return max((100 + sea_margin_pct) / self.usual_weather_factor - 100, min(sea_margin_pct, 0))

    @property
    def is_geared(self) -> bool:
        return self.main_engine.speed_rpm > 1.02 * self.propeller.speed_rpm

    @property
    def all_fuels(self) -> dict[str, Fuel]:
        return BUILTIN_FUELS | self.fuels if self.fuels else BUILTIN_FUELS

    @property
    def fuels_in_use(self) -> list[str]:
        return list(self.baseline_mode.fuels)

    @property
    def offered_fuels(self) -> list[str]:
        """Hers first. The papers' fuels are offered only where she burns them."""
        traded = [name for name in BUILTIN_FUELS if name not in TRADE_NAMES]
        return list(dict.fromkeys([*self.fuels_in_use, *traded, *self.fuels]))

    @property
    def distillate(self) -> str:
        """What she burns where her usual fuel will not do."""
        return "MDF" if TRADE_NAMES.keys() & self.fuels_in_use else "MGO"

    @property
    def is_deep_sea(self) -> bool:
        return self.hull.length_pp_m >= _SHORTEST_DEEP_SEA_M and self.type != "offshore"

    def can_burn(self, fuel: str, engines: EngineMap) -> bool:
        """Engines that are built for one special fuel are taken to be those that burn it today."""
        if engines is self.main_engine and not self.has_main_engines:
            return True
        if self.all_fuels[fuel].gas:
            return engines.gas_capable
        today = self.baseline.main_fuel if engines is self.main_engine else self.baseline.aux_fuel
        return not self.all_fuels[fuel].own_engines or fuel == today

    def gensets_take(self, fuel: str) -> bool:
        is_light = not self.all_fuels[fuel].is_residual
        return self.can_burn(fuel, self.gensets) and (
            is_light or bool(self.gensets.heavy_fuel_capable)
        )

    def scrubs(self, fuel: str) -> bool:
        return self.scrubber.fitted and self.all_fuels[fuel].sulphur_pct > WORLD_SULPHUR_PCT

    @property
    def fuels_as_emitted(self) -> dict[str, Fuel]:
        """A scrubber leaves as much sulphur in the exhaust as a control area allows."""
        if not self.scrubber.fitted:
            return self.all_fuels
        cleaned = {"sulphur_pct": ECA_SULPHUR_PCT}
        return {
            name: fuel.model_copy(update=cleaned) if self.scrubs(name) else fuel
            for name, fuel in self.all_fuels.items()
        }

    @property
    def has_main_engines(self) -> bool:
        return self.main_engine.count > 0

    @property
    def plain_generation(self) -> str:
        """The mode that needs nothing but what every such ship has."""
        return "aux" if self.has_main_engines else "pti"

    @property
    def generations(self) -> tuple[str, ...]:
        """Those that she has or could get."""
        if self.has_main_engines:
            return tuple(name for name in GENERATION_LABELS if name != "pti-spare")
        return "pti", "pti-spare"

    @property
    def motor_gear_efficiency(self) -> float:
        """A shaft motor has the shaft generator's gear; on a diesel-electric ship, the gearbox."""
        if self.has_main_engines:
            return self.shaft_generator.gear_efficiency_pct / 100
        return self.transmission.gearbox_efficiency_pct / 100

    @property
    def motor_line_efficiency(self) -> float:
        """From the switchboard to the shafts."""
        return self.motor.efficiency_pct / 100 * self.motor_gear_efficiency

    @property
    def can_stop_engines(self) -> bool:
        """Whether she can sail on fewer main engines than she has."""
        return self.main_engine.clutches and self.main_engine.count > self.propeller.count

    @property
    def has_one_sided_generator(self) -> bool:
        return (self.shaft_generator.count or self.propeller.count) < self.propeller.count

    @property
    def controls(self) -> tuple[str, ...]:
        """The control modes that this propeller allows."""
        return ("constant-pitch",) if self.propeller.pitch == "fixed" else tuple(CONTROL_LABELS)

    def allows(self, control: str, generation: str) -> bool:
        """Whether the mode makes sense on this ship, fitted or as a retrofit."""
        # Without pitch control the rpm follows the speed, and only a converter can use that.
        return (
            control in self.controls
            and generation in ("", *self.generations)
            and not (
                self.propeller.pitch == "fixed"
                and generation == "pto"
                and not self.shaft_generator.fitted
            )
        )

    @property
    def baseline_mode(self) -> Mode:
        today = self.baseline
        return Mode(
            today.control,
            today.generation,
            today.main_fuel,
            today.aux_fuel,
            boiler_fuel=today.boiler_fuel,
        )

    @property
    def installed_power_kw(self) -> float:
        """For propulsion."""
        return self.main_engine.count * self.main_engine.power_kw or self.motor.power_kw
