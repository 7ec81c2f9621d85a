"""What the rules are told about a ship and her year."""

import tomllib
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any, NamedTuple

from shipmodel.physics.constants import Floats
from shipmodel.ships.fuels import KINDS, SLIP_PCT, Fuel, Kind

LNG_ENGINES = {
    "otto-medium-speed": "Otto, medium speed",
    "otto-slow-speed": "Otto, slow speed",
    "diesel-slow-speed": "Diesel, slow speed",
    "spark-ignition": "Spark ignition",
}
DISCLAIMER = "These are estimates, not a verified compliance statement."
# FAME from waste cooking oil: the default of Directive (EU) 2018/2001.
USUAL_CERTIFIED_G_MJ = 14.9
_SAME_KIND_CO2 = 0.1


class OutsideRuleError(Exception):
    """The rule gives no figure for this ship, year or fuel. The message says why."""


class Vessel(NamedTuple):
    type: str
    deadweight_t: float | None
    gross_tonnage: float | None  # where unknown, the ship is taken to be large enough
    ice_class: str = ""  # Finnish-Swedish, or its equivalent
    wind_reward: Floats = 1.0  # FuelEU's factor on her intensity


class Scope(NamedTuple):
    """The share of some fuel that each rule counts, from 0 to 1."""

    ets: float
    fueleu: float
    uk: float


class Trade(NamedTuple):
    """Shares of the year's fuel. Every fuel is taken to be burnt in these shares."""

    within_eu_pct: float
    to_from_eu_pct: float = 0.0

    @property
    def counted(self) -> float:
        """Voyages to or from the EU count by half."""
        return (self.within_eu_pct + self.to_from_eu_pct / 2) / 100

    @property
    def touching_eu(self) -> float:
        return (self.within_eu_pct + self.to_from_eu_pct) / 100


class Bunker(NamedTuple):
    """Tonnes of one kind of fuel, burnt in one kind of machine."""

    kind: Kind
    tonnes: Floats
    machine: str = "otto-medium-speed"  # sets the slip of a gas; this one slips most
    certified_g_mj: float = USUAL_CERTIFIED_G_MJ  # of a biofuel, from well to wake
    scope: Scope | None = None  # without one it follows her yearly trade

    @property
    def slip(self) -> float:
        return SLIP_PCT[self.machine] / 100 if self.kind.slips else 0.0

    def tank_to_wake(self, warming: Mapping[str, float], co2: float) -> float:
        """CO2-equivalent per mass of fuel. What slips through is methane, and is not burnt."""
        burning = co2 + warming["ch4"] * self.kind.ch4 + warming["n2o"] * self.kind.n2o
        return (1 - self.slip) * burning + self.slip * warming["ch4"]


Bunkers = Sequence[Bunker]


# It counts as energy without any emission.
SHORE_POWER = Kind("shore power", 0, 0, eu_mj_g=0.0036, ch4=0, n2o=0)


def from_shore(megawatt_hours: Floats, scope: Scope | None = None) -> Bunker:
    return Bunker(SHORE_POWER, megawatt_hours, scope=scope)


def any_scoped(bunkers: Bunkers) -> bool:
    return any(bunker.scope for bunker in bunkers)


def fossil_kind(name: str, fuel: Fuel) -> Kind | None:
    """A fuel that does not say counts as the kind with the nearest CO2 factor, if one is near."""
    if fuel.counts_as:
        return KINDS[fuel.counts_as]
    if fuel.gas:
        names = ["LNG"]
    elif "HFO" in name.upper():
        names = ["HFO"]
    else:
        names = ["HFO", "LFO", "MDF", "methanol"]
    bio_share = fuel.bio_pct / 100

    def gap(kind: Kind) -> float:
        return abs(kind.co2 + bio_share * (_bio_kind(fuel, kind).co2 - kind.co2) - fuel.co2_kg_kg)

    nearest = min((KINDS[kind] for kind in names), key=gap)
    return nearest if gap(nearest) < _SAME_KIND_CO2 or fuel.bio_pct else None


def _bio_kind(fuel: Fuel, fossil: Kind) -> Kind:
    usual = {"LNG": "bio-LNG", "methanol": "bio-methanol"}.get(fossil.name, "FAME")
    return KINDS[fuel.bio_kind or usual]


def _unknown_kind(name: str, fuel: Fuel) -> Kind:
    """Its own CO2 on board, and from well to wake as much per unit of energy as heavy oil."""
    heavy, mj_g = KINDS["HFO"], fuel.heating_value_kj_kg / 1e6
    upstream_g_mj = heavy.upstream_g_mj + heavy.co2 / heavy.eu_mj_g - fuel.co2_kg_kg / mj_g
    scale = mj_g / heavy.eu_mj_g
    gases = (heavy.ch4 * scale, heavy.n2o * scale)
    return Kind(name, fuel.heating_value_kj_kg, fuel.co2_kg_kg, mj_g, upstream_g_mj, *gases)


def bunkers_of(
    name: str, fuel: Fuel, tonnes: Floats, machine: str, certified_g_mj: float
) -> list[Bunker]:
    """A blend is its fossil part and its bio part. A certificate of its own goes before the one given."""
    fossil = fossil_kind(name, fuel) or _unknown_kind(name, fuel)
    if fuel.certified_g_mj is not None:
        certified_g_mj = fuel.certified_g_mj
    shares = ((fossil, 1 - fuel.bio_pct / 100), (_bio_kind(fuel, fossil), fuel.bio_pct / 100))
    return [
        Bunker(kind, tonnes * share, machine, certified_g_mj) for kind, share in shares if share
    ]


def constants(rule: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / f"{rule}.toml").read_text("utf-8"))


def step_in(steps: Mapping[str, float], year: int, rule: str) -> float:
    if not (passed := [value for start, value in steps.items() if int(start) <= year]):
        raise OutsideRuleError(f"{rule} covers ships from {next(iter(steps))}, not in {year}.")
    return passed[-1]


def require_eu_factors(bunkers: Bunkers, rule: str) -> None:
    for bunker in bunkers:
        if not bunker.kind.eu_mj_g:
            raise OutsideRuleError(
                f"{rule}: shipmodel has no default factors for {bunker.kind.name}."
            )
