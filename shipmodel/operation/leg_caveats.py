"""What may be a slip in a table of legs, on a voyage or in a year."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.advice.caveats import Caveat, Severity
from shipmodel.operation.legs import assumed_retrofits, sulphurous_fuels
from shipmodel.ships.measures import MEASURES
from shipmodel.ships.ship import Ship

_LITTLE_HEADWAY = 0.4  # of the speed through the water
_NOTICED_BEAUFORT = 4
_ROUNDING = 1e-6


class Legs(NamedTuple):
    ship: Ship
    rows: pd.DataFrame  # completed

    @property
    def is_under_way(self) -> pd.Series:
        return self.rows.speed_kn > 0

    @property
    def is_by_outline(self) -> pd.Series:
        return self.rows.outline_part.notna()

    @property
    def may_be_in(self) -> pd.Series:
        """The name of a control area without an outline, or a blank."""
        return self.rows.get("may_be_in", pd.Series("", self.rows.index))

    def is_sulphurous(self, column: str) -> pd.Series:
        return self.rows[column].isin(sulphurous_fuels(self.ship))


def _burns_sulphur(legs: Legs) -> pd.Series:
    """A genset that stands by may start at any time."""
    in_main_engine = legs.is_sulphurous("main_fuel") & legs.is_under_way
    return in_main_engine | legs.is_sulphurous("aux_fuel") | legs.is_sulphurous("boiler_fuel")


def _keeps_heavy_fuel_in_port(legs: Legs) -> pd.Series | bool:
    ship = legs.ship
    if not (ship.service and ship.service.distillate_in_port_pct > 50):
        return False
    is_heavy = [ship.all_fuels[name].is_residual for name in legs.rows.aux_fuel]
    is_stay = ~legs.is_under_way
    return is_stay & is_heavy & (is_stay & is_heavy).equals(is_stay)


LEG_CAVEATS: list[Caveat[Legs]] = [
    Caveat(
        "sulphur-in-control-area",
        Severity.DANGER,
        "too much sulphur in a control area",
        "The fuel is above the sulphur limit of the control area{place}.",
        lambda legs: legs.rows.eca & _burns_sulphur(legs),
    ),
    Caveat(
        "no-control-area",
        Severity.CREW,
        "no leg is in a control area",
        lambda legs: (
            "By approximate outlines she enters no emission control area. If the chart shows that she does, she needs compliant fuel there."
            if legs.is_by_outline.any()
            else "No leg is marked as inside an emission control area. If she enters one, mark those legs under ECA: she needs compliant fuel there."
        ),
        lambda legs: (
            legs.rows.to_lat.notna().any()
            and not (legs.rows.eca | (legs.may_be_in != "")).any()
            and legs.is_sulphurous("main_fuel")
        ),
    ),
    Caveat(
        "approximate-control-area",
        Severity.CREW,
        "the control areas are approximate",
        "The outlines of the emission control areas can be some tens of miles off. Take each limit from the chart.",
        lambda legs: (legs.is_by_outline & legs.rows.eca).any(),
    ),
    Caveat(
        "control-area-without-outline",
        Severity.CREW,
        "a control area is not counted",
        lambda legs: (
            f"She may be in the control area of the {' or the '.join(filter(None, legs.may_be_in.unique()))}{{place}}. It has no outline here, so its compliant fuel is not counted. Check the chart, and mark the legs inside it under ECA."
        ),
        lambda legs: (legs.may_be_in != "") & _burns_sulphur(legs),
    ),
    Caveat(
        "little-headway",
        Severity.MONEY,
        "a current leaves little headway",
        "The current against her leaves little headway{place}. Is the current right?",
        lambda legs: legs.rows.current_kn < (_LITTLE_HEADWAY - 1) * legs.rows.speed_kn,
    ),
    Caveat(
        "above-speed-limit",
        Severity.CREW,
        "a leg is above its highest speed",
        "The speed entered is above its own highest speed{place}. A plan keeps to that limit, which may cost more.",
        lambda legs: legs.rows.speed_kn > legs.rows.max_speed_kn * (1 + _ROUNDING),
    ),
    Caveat(
        "below-speed-limit",
        Severity.CREW,
        "a leg is below its lowest speed",
        "The speed entered is below its own lowest speed{place}. A plan keeps to that limit, which may cost more.",
        lambda legs: (
            legs.is_under_way & (legs.rows.speed_kn < legs.rows.min_speed_kn * (1 - _ROUNDING))
        ),
    ),
    Caveat(
        "weather-from-ahead",
        Severity.MONEY,
        "the weather is taken from ahead",
        "The weather has no angle{place}, so it is taken from dead ahead, where it costs most.",
        lambda legs: (
            legs.is_under_way
            & legs.rows.is_angle_assumed
            & (np.maximum(legs.rows.wind_bft, legs.rows.wave_bft) >= _NOTICED_BEAUFORT)
        ),
    ),
    Caveat(
        "heavy-fuel-in-port",
        Severity.MONEY,
        "she usually changes fuel in port",
        lambda legs: (
            f"Her reports show {legs.ship.distillate} for most of her time in port, but she burns heavy fuel{{place}}. Name the fuel of those stays if she will change over."
        ),
        _keeps_heavy_fuel_in_port,
    ),
    Caveat(
        "assumed-retrofit",
        Severity.DANGER,
        "a retrofit is assumed",
        lambda legs: (
            f"These figures assume a retrofit: {', '.join(MEASURES[name].label for name in assumed_retrofits(legs.rows))}."
        ),
        lambda legs: bool(assumed_retrofits(legs.rows)),
    ),
]
