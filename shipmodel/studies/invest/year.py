"""An operating profile, repeated to fill a year: as today, and at a lower speed."""

from collections.abc import Hashable
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.errors import InputError
from shipmodel.physics.constants import Array
from shipmodel.plant.case import Conditions, take
from shipmodel.plant.solve import Points, solve
from shipmodel.ships.ship import Ship
from shipmodel.studies.advise import fitted_generation
from shipmodel.studies.legs import (
    LegDefaults,
    completed,
    leg_conditions,
    modes_of,
    sulphurous_fuels,
)
from shipmodel.studies.sweeps import speed_scale_kn

YEAR_H = 365 * 24
MAX_LEGS = 1000
USUAL_SLOWER_PCT = 10
# The plant is solved at these changes of the sea margin, and samples fall between them. The usual
# P10 and P90 are among them, because fuel jumps where an engine starts.
MARGIN_CHANGES_PCT = np.array([-20.0, -14, -8, -4, 0, 4, 8, 14, 20])
AS_ENTERED = 4
_SPEED_STEP_KN = 0.05
SlowerPct = float | tuple[float, ...]  # for every leg of the year, or for each


class Pace(NamedTuple):
    """The year at one set of speeds. Arrays have a row for each of MARGIN_CHANGES_PCT, and a column for each leg."""

    conditions: Conditions
    hours: Array
    distance_nm: Array  # of the whole year, for each row

    @property
    def entered_speed_kn(self) -> Array:
        """By leg, at the sea margin as entered."""
        return np.asarray(self.conditions.speed_kn)[AS_ENTERED]

    @property
    def entered_hours(self) -> Array:
        return self.hours[AS_ENTERED]


class Year(NamedTuple):
    ship: Ship
    legs: pd.DataFrame
    today: Pace
    slower: Pace
    slower_pct: Array  # by leg
    notices: list[str]
    solved: dict[Hashable, Points]  # what no price bears on, for the next case on this year

    @property
    def legs_held_up(self) -> int:
        """How many cannot slow down by that much."""
        wanted_kn = self.today.entered_speed_kn * (1 - self.slower_pct / 100)
        return int((self.slower.entered_speed_kn > wanted_kn + 1e-9).sum())

    @property
    def slower_in_words(self) -> str:
        """Such as "up to 10 % slower (from 12.1 to 11.2 kn, in 40 % of her time at sea)"."""
        today_kn, slower_kn = self.today.entered_speed_kn, self.slower.entered_speed_kn
        hours, eases = self.today.entered_hours * (today_kn > 0), slower_kn < today_kn
        if not hours @ eases:
            return f"{self.slower_pct.max():g} % slower"
        shares_pct = self.slower_pct[eases]
        before_kn, after_kn = (
            np.average(kn, weights=hours * eases) for kn in (today_kn, slower_kn)
        )
        time_pct = 100 * (hours @ eases) / hours.sum()
        when = f", in {time_pct:.0f} % of her time at sea" if time_pct < 99.5 else ""
        most = f"{'up to ' * (len({*shares_pct}) > 1)}{shares_pct.max():g} % slower"
        return f"{most} (from {before_kn:.1f} to {after_kn:.1f} kn{when})"

    @property
    def port_days(self) -> float:
        return float(self.today.entered_hours @ (self.legs.speed_kn == 0)) / 24


def example_year(ship: Ship) -> str:
    """Around her usual speed where that is known, or else four fifths of her service speed."""
    usual_kn = ship.usual_speed_kn
    slow, easy, usual, fast = (round(share * usual_kn, 1) for share in (0.75, 0.9, 1, 1.1))
    coastal_pct, bad_pct = (
        round((100 + ship.usual_sea_margin_pct) * share / 115 - 100) for share in (110, 140)
    )
    return (
        "leg,speed_kn,hours,sea_margin_pct,loading_pct,state\n"
        "At anchor,0,1000,,,anchor\n"
        "At berth,0,1060,,,berth\n"
        "Working cargo,0,700,,,cargo\n"
        f"Coastal,{slow},600,{coastal_pct},100,\n"
        f"Laden and slow,{easy},1500,,100,\n"
        f"Laden,{usual},1500,,100,\n"
        f"Laden in a hurry,{fast},400,,100,\n"
        f"Bad weather,{easy},500,{bad_pct},100,\n"
        f"Part loaded,{usual},1500,,40,\n"
    )


def usual_year(ship: Ship) -> str:
    """As her reports show it, or else made up."""
    if not ship.service or not ship.service.profile:
        return example_year(ship)
    service = ship.service
    sea = [
        (f"{'Laden' if loading >= 50 else 'Ballast'} {kn:.0f} kn", kn, hours, margin, loading, "")
        for _, kn, loading, margin, hours in service.profile
    ]
    stay = [
        ("In port", 0, service.stay_hours["berth"], None, None, ""),
        ("At anchor", 0, service.stay_hours["anchor"], None, None, "anchor"),
    ]
    columns = ["leg", "speed_kn", "hours", "sea_margin_pct", "loading_pct", "state"]
    legs = pd.DataFrame([*stay, *sea], columns=columns)
    share = (
        np.where(legs.speed_kn > 0, service.distillate_at_sea_pct, service.distillate_in_port_pct)
        / 100
    )
    if share.any():
        # A ship with a scrubber could burn her heavy fuel in a control area, so she has another reason.
        fuels = dict.fromkeys(("main_fuel", "aux_fuel", "boiler_fuel"), ship.distillate)
        on_distillate = legs.assign(
            leg=legs.leg + f" on {ship.distillate}",
            hours=(legs.hours * share).round(2),
            **(fuels if ship.scrubs(ship.baseline.main_fuel) else {"eca": "yes"}),
        )
        legs = pd.concat([legs.assign(hours=(legs.hours * (1 - share)).round(2)), on_distillate])
    return legs[legs.hours > 0].to_csv(index=False, float_format="%.10g", lineterminator="\n")


def fill_year(
    defaults: LegDefaults, entered: pd.DataFrame, port_days: float | None, slower_pct: SlowerPct
) -> Year:
    """Without `port_days`, the stays keep their share of the profile's time."""
    ship, legs = defaults.ship, _with_stay(defaults, entered)
    stay = (legs.speed_kn == 0).to_numpy()
    # Were today to use equipment that the ship lacks, buying that equipment would save nothing.
    generation = legs.control.combine(legs.generation, cache(partial(fitted_generation, ship)))
    unfitted = (generation != legs.generation) & ~stay
    unconnected = (legs.shore_power == "yes") & (not ship.shore_power.fitted)
    legs = legs.assign(generation=generation, shore_power=legs.shore_power.mask(unconnected, ""))
    usual = leg_conditions(ship, legs)
    margin_pct = np.maximum(usual.sea_margin_pct + MARGIN_CHANGES_PCT[:, None], -50)
    wanted = usual._replace(sea_margin_pct=margin_pct)
    today_kn = _sailable_kn(ship, legs, wanted)
    lowest_kn = np.minimum(legs.min_speed_kn.fillna(0).to_numpy(), today_kn)
    shares_pct = np.broadcast_to(slower_pct, len(legs))
    eased_kn = np.maximum(today_kn * (1 - shares_pct / 100), lowest_kn)
    slower_kn = _sailable_kn(ship, legs, wanted._replace(speed_kn=eased_kn))
    today, slower = _paces(legs, wanted, today_kn, slower_kn, port_days)

    moved = today_kn[AS_ENTERED] != legs.speed_kn.to_numpy()
    instead = " or ".join(dict.fromkeys(mode.phrase for mode in modes_of(legs[unfitted])))
    sulphurous = sulphurous_fuels(ship)
    too_much_sulphur = legs.eca & (
        legs.aux_fuel.isin(sulphurous) | (legs.main_fuel.isin(sulphurous) & ~stay)
    )
    notices = {
        f"The ship lacks the equipment for today's way of making electricity on {unfitted.sum():,} of the legs. There today's practice is taken as {instead}.": unfitted.any(),
        f"A fuel above the sulphur limit is entered for {too_much_sulphur.sum():,} of the legs in a control area. Every option may burn it there, as if the ship had a scrubber.": too_much_sulphur.any(),
        f"Today's mode cannot sail {moved.sum():,} of the legs as entered, {100 * today.entered_hours @ moved / YEAR_H:.0f} % of the year. They are taken at the nearest speed that it can.": moved.any(),
        "The ship has no shore connection, so today's practice is taken to be on gensets alongside.": unconnected.any(),
        "The year has no time in port. Enter the days in port.": not today.entered_hours[
            stay
        ].any(),
    }
    told = [words for words, holds in notices.items() if holds]
    return Year(ship, legs, today, slower, shares_pct, told, {})


def _paces(
    legs: pd.DataFrame,
    wanted: Conditions,
    today_kn: Array,
    slower_kn: Array,
    port_days: float | None,
) -> tuple[Pace, Pace]:
    """Today's voyages fill the days at sea. Slower ones call at the same ports, so fewer of them fit into the year."""
    stay, current_kn = (legs.speed_kn == 0).to_numpy(), legs.current_kn.to_numpy()

    def sea_hours(speed_kn: Array) -> Array:
        return legs.distance_nm.to_numpy() / np.where(stay, 1, speed_kn + current_kn)

    stay_h, today_sea_h = (
        legs.hours.where(stay, 0).to_numpy(),
        sea_hours(today_kn).sum(axis=1, keepdims=True),
    )
    if port_days is None:
        port_days = 365 * stay_h.sum() / (stay_h.sum() + today_sea_h[AS_ENTERED].item())
    port_h = 24 * port_days * (stay_h / stay_h.sum() if stay_h.any() else stay / stay.sum())
    repeats = (YEAR_H - 24 * port_days) / today_sea_h

    def pace(speed_kn: Array) -> Pace:
        hours = repeats * sea_hours(speed_kn) + port_h
        hours *= YEAR_H / hours.sum(axis=1, keepdims=True)
        conditions = Conditions(*np.broadcast_arrays(*wanted._replace(speed_kn=speed_kn)))
        return Pace(conditions, hours, (hours * (speed_kn + current_kn)).sum(axis=1))

    return pace(today_kn), pace(slower_kn)


def _with_stay(defaults: LegDefaults, entered: pd.DataFrame) -> pd.DataFrame:
    if len(entered) > MAX_LEGS:
        raise InputError(
            f"The profile has {len(entered):,} legs; a business case takes up to {MAX_LEGS:,}."
        )
    if not (entered.speed_kn == 0).any():
        blank = {
            name: "" if isinstance(cell, str) else np.nan for name, cell in entered.iloc[0].items()
        }
        stay = pd.DataFrame([blank | {"leg": "In port", "speed_kn": 0.0, "hours": 0.0}])
        entered = pd.concat([entered, stay], ignore_index=True)
    legs = completed(defaults, entered)
    if not legs.distance_nm.sum() > 0:
        raise InputError("The profile needs a leg on which the ship is under way.")
    return legs


def _sailable_kn(ship: Ship, legs: pd.DataFrame, wanted: Conditions) -> Array:
    """The speeds nearest to those wanted that today's modes can sail."""
    conditions = Conditions(*np.broadcast_arrays(*wanted))
    speed_kn, current_kn = np.array(conditions.speed_kn), legs.current_kn.to_numpy()
    tried_kn = np.arange(0.5, 1.3 * speed_scale_kn(ship), _SPEED_STEP_KN)
    for mode, places in modes_of(legs).items():
        part = take(conditions, np.s_[:, places])
        makes_way = (part.speed_kn == 0) | (part.speed_kn + current_kn[places] > 0)
        change, place = np.nonzero(~(solve(ship, mode, part, detail=False).feasible & makes_way))
        stuck = take(conditions, (change[:, None], (leg := places[place])[:, None]))
        can = solve(ship, mode, stuck._replace(speed_kn=tried_kn), detail=False).feasible
        can &= (tried_kn + current_kn[leg, None] > 0.1) & (stuck.speed_kn > 0)
        if (hopeless := ~can.any(axis=1)).any():
            raise InputError(
                f"Leg {legs.leg[leg[hopeless][0]]} cannot be sailed in today's mode at any speed. Check its electric load and mode."
            )
        speed_kn[change, leg] = tried_kn[
            np.where(can, np.abs(tried_kn - stuck.speed_kn), np.inf).argmin(axis=1)
        ]
    return speed_kn
