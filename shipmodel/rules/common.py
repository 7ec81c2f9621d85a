"""What the rules are told about a ship and its year."""

import tomllib
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any, NamedTuple

from shipmodel.physics.constants import Floats

LNG_ENGINES = {
    "otto-medium-speed": "Otto, medium speed",
    "otto-slow-speed": "Otto, slow speed",
    "diesel-slow-speed": "Diesel, slow speed",
    "spark-ignition": "Spark ignition",
}
DISCLAIMER = "These are estimates, not a verified compliance statement."


class OutsideRuleError(Exception):
    """The rule gives no figure for this ship, year or fuel. The message says why."""


class Vessel(NamedTuple):
    type: str
    deadweight_t: float | None
    gross_tonnage: float | None  # where unknown, the ship is taken to be large enough


class Burnt(NamedTuple):
    fuel: str
    tonnes: Floats
    lng_engine: str = "otto-medium-speed"  # which slips most


Fuels = Sequence[Burnt]


def constants(rule: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / f"{rule}.toml").read_text("utf-8"))


def eu_share(within_pct: float, to_from_pct: float) -> float:
    """Voyages to or from the EU count by half."""
    return (within_pct + to_from_pct / 2) / 100


def step_in(steps: Mapping[str, float], year: int, rule: str) -> float:
    if not (passed := [value for start, value in steps.items() if int(start) <= year]):
        raise OutsideRuleError(f"{rule} covers ships from {next(iter(steps))}, not in {year}.")
    return passed[-1]


def factors_of(table: Mapping[str, Any], fuel: str, rule: str) -> Any:
    if fuel not in table:
        raise OutsideRuleError(f"{rule}: shipmodel has no default factors for {fuel}.")
    return table[fuel]


def tank_to_wake(data: Mapping[str, Any], burnt: Burnt, rule: str) -> float:
    """CO2-equivalent per mass of fuel. What slips through the engine is methane, and is not burnt."""
    gases, warming = factors_of(data["fuels"], burnt.fuel, rule), data["warming"]
    slip = data["slip_pct"][burnt.lng_engine] / 100 if burnt.fuel == "LNG" else 0.0
    burning = gases["co2"] + warming["ch4"] * gases["ch4"] + warming["n2o"] * gases["n2o"]
    return (1 - slip) * burning + slip * warming["ch4"]
