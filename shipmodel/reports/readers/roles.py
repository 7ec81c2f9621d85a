"""What a column of a log can hold, and in which units."""

from enum import IntEnum
from typing import NamedTuple

from shipmodel.errors import InputError, excerpt, require_choice
from shipmodel.files.columns import HOURS, KNOTS, MILES
from shipmodel.ships.fuels import BUILTIN_FUELS, KINDS

_SPEED = {"kn": 1.0, "km/h": KNOTS["kmh"], "m/s": KNOTS["ms"], "0.1 kn": 0.1}
_TIME = {"h": 1.0, "min": HOURS["min"], "d": 24.0, "s": HOURS["s"]}
_DISTANCE = {"nm": 1.0, "km": MILES["km"], "nm total": 1.0}
_POWER = {"kW": 1.0, "MW": 1000.0, "hp": 0.7355}
_DRAUGHT = {"m": 1.0, "cm": 0.01, "ft": 0.3048}
_MASSES_T = {"t": 1.0, "kg": 1e-3, "g": 1e-6, "lb": 0.45359237e-3}
_VOLUMES_M3 = {
    "m3": 1.0,
    "l": 1e-3,
    "ml": 1e-6,
    "USgal": 3.785411784e-3,
    "impgal": 4.54609e-3,
    "bbl": 0.158987294928,
}
_PER_HOUR = {"/day": 1 / 24, "/h": 1.0, "/min": 60.0, "/s": 3600.0}
# A quantity for the row's period, a rate, or a running total; in tonnes or m³, and hours
_FUEL = {
    quantity + form: factor * per_hour
    for quantity, factor in (_MASSES_T | _VOLUMES_M3).items()
    for form, per_hour in {"": 1.0, **_PER_HOUR, " total": 1.0}.items()
}
FUEL_UNITS_IN_WORDS = (
    f"one of {', '.join(_MASSES_T | _VOLUMES_M3)}, "
    f"alone or followed by {', '.join(_PER_HOUR)} or ' total'"
)
# Each role's units with their factors; the first is the usual one.
ROLES: dict[str, dict[str, float]] = {
    "time": {}, "time_of_day": {}, "vessel": {}, "voyage": {}, "event": {}, "bunker_note": {}, "fuel_name": {},
    "mode": {}, "condition": {}, "port_from": {}, "port_to": {},
    "elapsed_time": _TIME, "period_hours": _TIME, "steaming_hours": _TIME, "steaming_minutes": {"min": 1 / 60}, "idle_hours": _TIME,
    "latitude": {"deg": 1.0}, "longitude": {"deg": 1.0},
    "distance": _DISTANCE, "distance_water": _DISTANCE, "speed_ground": _SPEED, "speed_water": _SPEED,
    "rpm": {"rpm": 1.0}, "power": _POWER, "engine_power": _POWER, "torque": {"kNm": 1.0}, "aux_power": _POWER,
    "shaft_generator_power": _POWER, "shore_power": {"kWh": 1.0, "MWh": 1000.0}, "pitch": {"P/D": 1.0, "%": 1.0, "m": 1.0, "deg": 1.0},
    "main_fuel": _FUEL, "aux_fuel": _FUEL, "boiler_fuel": _FUEL, "total_fuel": _FUEL, "stock": {"t": 1.0},
    "draught_fore": _DRAUGHT, "draught_aft": _DRAUGHT, "draught": _DRAUGHT,
    "displacement": {"t": 1.0}, "cargo": {"t": 1.0},
    "beaufort": {"Bft": 1.0}, "wind_speed": _SPEED, "wave_height": {"m": 1.0}, "sea_state": {"Douglas": 1.0},
    "weather_angle": {"deg": 1.0},
    "ignore": {}, "undecided": {}, "personal": {},
}  # fmt: skip
TEXT_ROLES = (
    "vessel",
    "voyage",
    "event",
    "bunker_note",
    "fuel_name",
    "mode",
    "condition",
    "port_from",
    "port_to",
)
# Fuels that have a price of their own, each with the kind that it is a grade of
GRADES = {name: str(BUILTIN_FUELS[name].counts_as) for name in ("VLSFO", "HSFO", "B30", "B100")}
# Tonnes of CO2 per tonne, and kJ/kg
LOG_FUELS = {
    name: (
        KINDS[name].co2,
        BUILTIN_FUELS[name].heating_value_kj_kg if name in BUILTIN_FUELS else KINDS[name].imo_kj_kg,
    )
    for name in ("HFO", "LFO", "MDF", "LNG", "propane", "butane", "methanol", "ethanol", "ethane")
} | {
    name: (BUILTIN_FUELS[name].co2_kg_kg, BUILTIN_FUELS[name].heating_value_kj_kg)
    for name in GRADES
}
# Assumed, in t/m³ at 15 °C or as stored
DENSITIES = {"HFO": 0.95, "LFO": 0.92, "MDF": 0.86, "LNG": 0.45, "propane": 0.58, "butane": 0.6, "methanol": 0.79, "ethanol": 0.79, "ethane": 0.54}  # fmt: skip
DENSITIES |= {"VLSFO": 0.95, "HSFO": 0.95, "B30": 0.93, "B100": 0.88}
_TRADE_FUELS = {"MGO": "MDF", "MDO": "MDF"}
USUAL_FUEL = {"main_fuel": "HFO", "total_fuel": "HFO", "aux_fuel": "MDF", "boiler_fuel": "MDF"}


def kind_of_grade(fuel: str) -> str:
    """HFO for HSFO. Any other name stays as it is."""
    return GRADES.get(fuel, fuel)


class ColumnReading(NamedTuple):
    role: str
    unit: str = ""
    fuel: str = ""

    @classmethod
    def parse(cls, text: str) -> "ColumnReading":
        """From role[:unit[:fuel]]."""
        role, unit, fuel = [*(part.strip() for part in text.split(":")), "", ""][:3]
        units = ROLES[require_choice("a column's role", role, ROLES)]
        if role.endswith("_fuel") and unit and unit not in units:
            raise InputError(
                f"the unit of {role} must be {FUEL_UNITS_IN_WORDS}; got {excerpt(unit)}"
            )
        if units:
            unit = require_choice(f"the unit of {role}", unit or next(iter(units)), units)
        if fuel and role.endswith("_fuel"):
            fuel = require_choice("the fuel", _TRADE_FUELS.get(fuel, fuel), LOG_FUELS)
        return cls(role, unit if units else "", fuel if role.endswith("_fuel") else "")

    @property
    def is_fuel(self) -> bool:
        return self.role.endswith("_fuel")

    @property
    def is_rate(self) -> bool:
        return self.is_fuel and "/" in self.unit

    @property
    def is_counter(self) -> bool:
        return self.unit.endswith("total")

    @property
    def is_volume(self) -> bool:
        return self.is_fuel and self.quantity in _VOLUMES_M3

    @property
    def quantity(self) -> str:
        """The kg of kg/h."""
        return self.unit.removesuffix(" total").partition("/")[0]

    def __str__(self) -> str:
        return ":".join(self).rstrip(":")


class Source(NamedTuple):
    """What a fuel column measures. Columns that differ in consumer, fuel or part add up.

    Two ways to `split` the same whole, such as by engine and by bunker note, are alternatives.
    """

    consumer: str = ""
    fuel: str = ""
    split: str = ""
    part: str = ""


class FuelForm(IntEnum):
    """The ways in which a log gives the same fuel, the most trusted first."""

    COUNTER = 0
    BY_FUEL = 1
    IN_ALL = 2
    BY_PART = 3  # such as each engine
    AT_FULL_SPEED = 4
    RATE = 5


class Precedence(NamedTuple):
    """Of columns that tell the same thing, the one that sorts first is used. The user's word goes before a guess."""

    is_guess: bool
    order: int  # a FuelForm, or the place of the pattern that the heading matched


def guessed(order: int = 0) -> Precedence:
    return Precedence(True, order)


def told(order: int = 0) -> Precedence:
    return Precedence(False, order)


class Guess(NamedTuple):
    meaning: ColumnReading
    precedence: Precedence = Precedence(is_guess=True, order=0)
    doubt: str = ""
    source: Source = Source()
    fuel_like: bool = False
    names_unit: bool = False
    says_burnt: bool = False
    names_machine_and_fuel: bool = False
    is_only_consumer: bool = False  # such as Boiler, which may as well be its hours or its load
    strange_words: tuple[str, ...] = ()
    answers: tuple[ColumnReading, ...] = ()  # to the question about it, the likeliest first
    might_be: ColumnReading | None = None  # of a heading that is not understood; the values tell
    is_side_work: bool = False  # such as heating or pumping, which counts with the boilers

    def asked(self, doubt: str, *answers: ColumnReading) -> "Guess":
        return self._replace(meaning=UNDECIDED, doubt=doubt, answers=answers)

    @property
    def is_bare(self) -> bool:
        """Of a heading that only mentions a fuel."""
        return not (self.names_unit or self.says_burnt or self.names_machine_and_fuel)

    @property
    def is_firm(self) -> bool:
        return not (self.is_bare or self.strange_words)


MOST_T_H = 20.0  # above what the largest ships burn
HOURS_ROLES = ("period_hours", "steaming_hours", "steaming_minutes", "idle_hours")
FUEL_OIL = "fo"  # a fuel of its own beside a diesel oil, and else any fuel
OWN_CONSUMER = "own"  # a column that the user adds, unless it only repeats the others
IGNORED, UNDECIDED = ColumnReading("ignore"), ColumnReading("undecided")
