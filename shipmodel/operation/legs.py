"""From legs as they were entered to the modes and conditions that the plant is solved in."""

import math
from collections.abc import Iterable
from datetime import UTC, datetime, time
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.advice.adviser import Adviser
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import Prices, fuel_prices_only
from shipmodel.modes import STATES_ALONGSIDE, Mode
from shipmodel.operation.control_areas import has_positions, rough_hours, split_at_control_areas
from shipmodel.operation.schedule import Schedule
from shipmodel.physics.constants import Array
from shipmodel.plant.case import Conditions, usual_conditions
from shipmodel.plant.weather import as_beaufort
from shipmodel.policy import HARBOUR_KN, SPARE_GENSET_FROM_BEAUFORT, Policy
from shipmodel.rules.scope import Scope, scopes
from shipmodel.ships.fuels import ECA_SULPHUR_PCT
from shipmodel.ships.measures import retrofits, with_retrofits
from shipmodel.ships.ship import Ship

MODE_COLUMNS = ["control", "generation", "main_fuel", "aux_fuel", "boiler_fuel"]
PORT_COLUMNS = ["from_port", "to_port"]
_TEXT_COLUMNS = [
    "leg",
    "eca",
    "state",
    "shore_power",
    *MODE_COLUMNS,
    *PORT_COLUMNS,
    "sailing",
    "retrofits",
]
_NUMBER_COLUMNS = [
    "speed_kn",
    "distance_nm",
    "hours",
    "sea_margin_pct",
    "beaufort",
    "wave_height_m",
    "weather_angle_deg",
    "current_kn",
    "loading_pct",
    "electric_load_kw",
    "heat_load_kw",
    "min_speed_kn",
    "max_speed_kn",
    "fewest_engines",
    "from_lat",
    "from_lon",
    "to_lat",
    "to_lon",
    "outline_part",
]


class LegDefaults(NamedTuple):
    """What holds for a leg that does not say otherwise."""

    ship: Ship
    mode: Mode
    sea_margin_pct: float | None = None  # None is the ship's usual one
    prices: Prices | None = None  # None counts the fuel, and carbon by any ports, at placeholders
    policy: Policy = Policy()
    depart: datetime | None = None  # with one, a blank `eca` follows the control areas' outlines

    @property
    def adviser(self) -> Adviser:
        return Adviser(Ledger(self.ship, self.prices or fuel_prices_only(self.ship)), self.policy)

    def refitted(self, names: Iterable[str]) -> "LegDefaults":
        offers = self.prices.offers if self.prices else ()
        return self._replace(ship=with_retrofits(self.ship, names, offers))

    def dated(self, entered: pd.DataFrame, schedule: Schedule) -> "LegDefaults":
        """For a voyage over these legs. Without dates she leaves today."""
        if not has_positions(entered):
            return self
        depart = schedule.departure(rough_hours(entered, self.ship.usual_speed_kn).sum())
        return self._replace(depart=depart or datetime.combine(datetime.now(UTC), time(), UTC))


def entered_legs(given: pd.DataFrame) -> pd.DataFrame:
    """With every other column of a table of legs left blank."""
    numbers = given.reindex(columns=_NUMBER_COLUMNS).astype(float)
    texts = given.reindex(columns=_TEXT_COLUMNS).astype(object).fillna("")
    return pd.concat([texts, numbers], axis=1).reset_index(drop=True)


def assumed_retrofits(legs: pd.DataFrame) -> list[str]:
    named = " ".join(legs.retrofits.unique()).split()
    return [name for name in retrofits() if name in named]


def sulphurous_fuels(ship: Ship) -> list[str]:
    """Those above the limit of an emission control area."""
    return [
        name for name, fuel in ship.fuels_as_emitted.items() if fuel.sulphur_pct > ECA_SULPHUR_PCT
    ]


def compliant_fuel(ship: Ship, fuel: str) -> str:
    """What is burnt instead of `fuel` in an emission control area."""
    return ship.distillate if fuel in sulphurous_fuels(ship) else fuel


def with_control_areas(defaults: LegDefaults, entered: pd.DataFrame) -> pd.DataFrame:
    """Still as entered legs, which a second call leaves as they are."""
    if defaults.depart is None:
        return entered
    return split_at_control_areas(entered, defaults.depart, defaults.ship.usual_speed_kn)


def completed(defaults: LegDefaults, entered: pd.DataFrame) -> pd.DataFrame:
    """Legs from `read_legs` with every blank filled. `base_margin_pct` is without the leg's weather."""
    ship, legs = defaults.ship, with_control_areas(defaults, entered).copy()
    legs["eca"] = legs.eca == "yes"
    if not ship.has_main_engines:  # her gensets burn the one fuel, in whichever column it is named
        legs["main_fuel"] = legs["aux_fuel"] = legs.aux_fuel.where(
            legs.aux_fuel != "", legs.main_fuel
        )
    for name in MODE_COLUMNS:
        usual = getattr(defaults.mode, name)
        in_eca = compliant_fuel(ship, usual) if name.endswith("fuel") else usual
        legs[name] = legs[name].where(legs[name] != "", np.where(legs.eca, in_eca, usual))
    legs["wind_bft"], legs["wave_bft"] = as_beaufort(
        legs.beaufort.to_numpy(), legs.wave_height_m.to_numpy()
    )
    legs["is_angle_assumed"] = legs.weather_angle_deg.isna()
    legs["weather_angle_deg"] = legs.weather_angle_deg.fillna(0)
    usual_pct = (
        ship.usual_sea_margin_pct if defaults.sea_margin_pct is None else defaults.sea_margin_pct
    )
    has_weather = legs.beaufort.notna() | legs.wave_height_m.notna()
    legs["is_calm"] = has_weather & (legs.wind_bft == 0)
    legs["loading_pct"] = legs.loading_pct.fillna(100)
    by_loading_pct = ship.sea_margin_at(legs.loading_pct.to_numpy(), usual_pct)
    blank_pct = pd.Series(
        np.where(has_weather, ship.hull_margin_pct(usual_pct), by_loading_pct), legs.index
    )
    legs["base_margin_pct"] = legs.sea_margin_pct.fillna(blank_pct)
    legs = with_loads(ship, legs)
    legs["current_kn"] = legs.current_kn.fillna(0).where(legs.speed_kn != 0, 0.0)
    legs["distance_nm"] = legs.distance_nm.fillna((legs.speed_kn + legs.current_kn) * legs.hours)
    legs["cargo_t"] = ship.cargo.payload_t * legs.loading_pct / 100
    return legs


def highest_speeds_kn(legs: pd.DataFrame, entered_kn: Array) -> pd.Series:
    """Of completed legs; NaN where there is none. No time is made up while she manoeuvres."""
    harbour_kn = np.fmax(np.nan_to_num(entered_kn, nan=HARBOUR_KN), legs.min_speed_kn)
    is_manoeuvring = (legs.state == "manoeuvring") & (legs.speed_kn != 0)
    return legs.max_speed_kn.fillna(harbour_kn.where(is_manoeuvring))


def with_loads(ship: Ship, legs: pd.DataFrame) -> pd.DataFrame:
    """Each leg's state, and the loads and the shore power that it leaves blank."""
    state = legs.state.where(legs.state != "", np.where(legs.speed_kn == 0, "berth", "sea"))
    usual = pd.DataFrame([*map(ship.loads.in_state, state)], legs.index, ["electric", "heat"])
    connected = np.where(state.isin(STATES_ALONGSIDE) & ship.shore_power.fitted, "yes", "")
    is_delicate = (state == "manoeuvring") | (
        np.maximum(legs.wind_bft, legs.wave_bft) >= SPARE_GENSET_FROM_BEAUFORT
    )
    return legs.assign(
        state=state,
        least_engines=legs.fewest_engines.fillna(0).clip(upper=ship.main_engine.count),
        keeps_spare=is_delicate & (ship.baseline.generation == "pti-spare"),
        electric_load_kw=legs.electric_load_kw.fillna(usual.electric),
        heat_load_kw=legs.heat_load_kw.fillna(usual.heat),
        shore_power=legs.shore_power.where(legs.shore_power != "", connected),
    )


def leg_scopes(ship: Ship, legs: pd.DataFrame, year: int) -> list[Scope | None]:
    """Of legs as entered or completed. None where the ports are not known."""
    if not any(name in legs and any(legs[name].tolist()) for name in PORT_COLUMNS):
        return [None] * len(legs)
    ports = legs.reindex(columns=PORT_COLUMNS).astype(object).fillna("")
    at_berth = (legs.speed_kn == 0) & legs.state.isin(["", *STATES_ALONGSIDE])
    # A wait that names no passage of its own belongs to the one that she is on.
    waits = (legs.speed_kn == 0) & ~at_berth
    waits &= (ports.from_port == ports.to_port) | (ports == "").any(axis=1)
    if waits.any():
        passages = ports[~waits & ~at_berth].reindex(ports.index).groupby(at_berth.cumsum())
        for nearest in (passages.bfill(), passages.ffill()):
            ports.update(nearest[waits])
    shares = scopes(ports.from_port, ports.to_port, at_berth, year, ship.type)
    return [None if math.isnan(row[0]) else Scope(*row) for row in shares.to_numpy().tolist()]


def leg_conditions(ship: Ship, legs: pd.DataFrame) -> Conditions:
    usual = usual_conditions(ship, legs.speed_kn.to_numpy(), legs.base_margin_pct.to_numpy())
    return usual.with_loads(
        legs.electric_load_kw.to_numpy(), legs.heat_load_kw.to_numpy()
    )._replace(
        loading_pct=legs.loading_pct.to_numpy(),
        shore_power=(legs.shore_power == "yes").to_numpy(float),
        keeps_spare=legs.keeps_spare.to_numpy(float),
        wind_bft=legs.wind_bft.to_numpy(),
        wave_bft=legs.wave_bft.to_numpy(),
        weather_angle_deg=legs.weather_angle_deg.to_numpy(),
        least_engines=legs.least_engines.to_numpy(),
        is_manoeuvring=(legs.state == "manoeuvring").to_numpy(float),
        is_calm=np.asarray(legs.get("is_calm", 0), float),
        is_angle_assumed=np.asarray(legs.get("is_angle_assumed", 0), float),
    )


def modes_of(legs: pd.DataFrame, envelope: str = "E1") -> dict[Mode, Array]:
    """The modes of completed legs, each with the places of its legs."""
    groups: dict[tuple[str, ...], list[int]] = {}
    for place, choices in enumerate(
        zip(*(legs[name].tolist() for name in MODE_COLUMNS), strict=True)
    ):
        groups.setdefault(choices, []).append(place)
    return {
        Mode._make([*choices[:4], envelope, choices[4]]): np.array(places)
        for choices, places in sorted(groups.items())
    }
