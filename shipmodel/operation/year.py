"""An operating profile, repeated to fill a year, and the one way to sail it."""

import hashlib
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from shipmodel.advice.advise import Advice, Question, advise, fitted_generation
from shipmodel.advice.adviser import Adviser
from shipmodel.advice.caveats import Caveat, Note, Severity, notes_on, ranked
from shipmodel.advice.plant_caveats import PLANT_CAVEATS
from shipmodel.errors import InputError
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.usage import Usage, combined
from shipmodel.modes import Mode
from shipmodel.operation.leg_caveats import LEG_CAVEATS, Legs
from shipmodel.operation.legs import LegDefaults, completed, entered_legs, leg_conditions, modes_of
from shipmodel.operation.profile import OperatingProfile
from shipmodel.physics.constants import Array, Floats
from shipmodel.plant.case import Aim, Conditions, take
from shipmodel.plant.solve import Points, solve
from shipmodel.plant.sweeps import speed_scale_kn
from shipmodel.policy import PRUDENT
from shipmodel.runtime.cache import cached
from shipmodel.ships.ship import Ship

YEAR_H = 365 * 24
MAX_LEGS = 1000
_SPEED_STEP_KN = 0.05
_MOST_REMEMBERED_LEGS, _FEWEST_REMEMBERED = 5000, 150
Result = TypeVar("Result")


class Pace(NamedTuple):
    """Variants of the year. Arrays have a row for each variant, and a column for each leg."""

    speed_kn: Array
    sea_margin_pct: Array  # without the leg's own weather
    hours: Array
    distance_nm: Array  # of the whole year, for each variant

    @property
    def sea_hours(self) -> Array:
        return (self.hours * (self.speed_kn > 0)).sum(axis=1)

    def variant(self, row: int) -> "Pace":
        return Pace(*(values[row : row + 1] for values in self))

    def conditions(self, ship: Ship, legs: pd.DataFrame) -> Conditions:
        return _conditions(ship, legs, self.speed_kn, self.sea_margin_pct)


@dataclass(frozen=True, eq=False)
class Year:
    """A year ahead, so her hull is at its long-run level."""

    ship: Ship
    profile: OperatingProfile
    legs: pd.DataFrame  # completed, in modes that she is fitted for
    is_unfitted: Array  # by leg: as entered it took equipment that she lacks
    _remembered: dict[Hashable, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, defaults: LegDefaults, profile: OperatingProfile) -> "Year":
        ship, legs = defaults.ship, _with_stay(defaults, profile.legs)
        # Were today to use equipment that the ship lacks, buying that equipment would save nothing.
        generation = legs.control.combine(legs.generation, cache(partial(fitted_generation, ship)))
        unconnected = (legs.shore_power == "yes") & (not ship.shore_power.fitted)
        is_unfitted = ((generation != legs.generation) & (legs.speed_kn > 0)) | unconnected
        legs = legs.assign(
            generation=generation, shore_power=legs.shore_power.mask(unconnected, "")
        )
        return cls(ship, profile, legs, is_unfitted.to_numpy())

    def remembered(self, key: Hashable, work: Callable[[], Result]) -> Result:
        """So that the next study of this year, such as one at another price, finds it done."""
        known = self._remembered
        result: Result | None = known.pop(key, None)
        known[key] = result = work() if result is None else result  # the newest stands last
        if len(known) > max(_MOST_REMEMBERED_LEGS / len(self.legs), _FEWEST_REMEMBERED):
            known.pop(next(iter(known.copy())), None)  # another thread may change it meanwhile
        return result

    @property
    def hull_ratio(self) -> float:
        """Her resistance, over that of today."""
        return self.ship.calibration.long_run if self.ship.calibration else 1.0

    @cached_property
    def as_today(self) -> Pace:
        return self.pace()

    @cached_property
    def port_days(self) -> float:
        if self.profile.port_days is not None:
            return self.profile.port_days
        stay_h = self.legs.hours[self.legs.speed_kn == 0].sum()
        today_kn = self._sailable_kn(self.legs.speed_kn.to_numpy(), self._margins_pct(0, None))
        return 365 * stay_h / (stay_h + self._passage_hours(today_kn).sum())

    def pace(
        self,
        speed_ratio: Floats = 1.0,
        margin_change_pct: Floats = 0.0,
        hull_ratio: Floats | None = None,
    ) -> Pace:
        """The arguments broadcast to variants and legs. Each speed is the nearest that today's mode can sail.

        Today's voyages fill the days at sea. At other speeds she calls at the same ports, so fewer
        or more of them fit into the year.
        """
        given = (speed_ratio, margin_change_pct, hull_ratio)
        return self.remembered(("pace", *map(_content_of, given)), lambda: self._pace(*given))

    def _pace(
        self, speed_ratio: Floats, margin_change_pct: Floats, hull_ratio: Floats | None
    ) -> Pace:
        legs, margin_pct = self.legs, self._margins_pct(margin_change_pct, hull_ratio)
        speed_kn = today_kn = self._sailable_kn(legs.speed_kn.to_numpy(), margin_pct)
        if np.any(speed_ratio != 1):
            lowest_kn = np.fmin(legs.min_speed_kn.fillna(0).to_numpy(), today_kn)
            highest_kn = np.fmax(legs.max_speed_kn.fillna(np.inf).to_numpy(), today_kn)
            wanted_kn = np.clip(today_kn * speed_ratio, lowest_kn, highest_kn)
            speed_kn = self._sailable_kn(wanted_kn, margin_pct)
        is_stay = (legs.speed_kn == 0).to_numpy()
        stay_h = legs.hours.where(is_stay, 0).to_numpy()
        shares = stay_h / stay_h.sum() if stay_h.any() else is_stay / is_stay.sum()
        port_h = 24 * self.port_days
        repeats = (YEAR_H - port_h) / self._passage_hours(today_kn).sum(axis=1, keepdims=True)
        hours = repeats * self._passage_hours(speed_kn) + port_h * shares
        hours *= YEAR_H / hours.sum(axis=1, keepdims=True)
        distance_nm = (hours * (speed_kn + legs.current_kn.to_numpy())).sum(axis=1)
        return Pace(speed_kn, np.broadcast_to(margin_pct, hours.shape), hours, distance_nm)

    def with_resistance(self, pace: Pace, ratio: Floats) -> Pace:
        """At the same speeds. Where that would take today's mode out of its limits, a leg stays as it is."""
        key = ("with resistance", *map(_content_of, (*pace, ratio)))
        return self.remembered(key, lambda: self._with_resistance(pace, ratio))

    def _with_resistance(self, pace: Pace, ratio: Floats) -> Pace:
        margin_pct = (100 + pace.sea_margin_pct) * ratio - 100
        can = self._can_sail(_conditions(self.ship, self.legs, pace.speed_kn, margin_pct))
        margin_pct = np.where(can, margin_pct, pace.sea_margin_pct)
        speed_kn, hours = np.broadcast_arrays(pace.speed_kn, pace.hours, margin_pct)[:2]
        return Pace(speed_kn, margin_pct, hours, np.broadcast_to(pace.distance_nm, len(hours)))

    @cached_property
    def notes(self) -> list[Note]:
        """Those that hold however she sails it."""
        hours = self.as_today.hours[0]
        every_leg, place = _sailed_legs(hours), in_hours(hours)
        return [
            *notes_on(YEAR_CAVEATS, [(self, every_leg)], place),
            *notes_on(LEG_CAVEATS, [(Legs(self.ship, self.legs), every_leg)], place),
        ]

    def _margins_pct(self, change_pct: Floats, hull_ratio: Floats | None) -> Array:
        ratio = self.hull_ratio if hull_ratio is None else hull_ratio
        margin_pct = (100 + self.legs.base_margin_pct.to_numpy()) * ratio - 100
        return np.atleast_2d(np.maximum(margin_pct + change_pct, -50))

    def _passage_hours(self, speed_kn: Array) -> Array:
        over_ground_kn = np.where(speed_kn == 0, 1, speed_kn + self.legs.current_kn.to_numpy())
        return self.legs.distance_nm.to_numpy() / over_ground_kn

    def _can_sail(self, conditions: Conditions) -> Array:
        speed_kn = np.asarray(conditions.speed_kn)
        can = (speed_kn == 0) | (speed_kn + self.legs.current_kn.to_numpy() > 0)
        for mode, places in modes_of(self.legs).items():
            part = take(conditions, np.s_[:, places])
            can[:, places] &= solve(self.ship, mode, part, detail=False).feasible
        return can

    def _sailable_kn(self, wanted_kn: Array, margin_pct: Array) -> Array:
        legs, conditions = self.legs, _conditions(self.ship, self.legs, wanted_kn, margin_pct)
        speed_kn, is_stuck = np.array(conditions.speed_kn), ~self._can_sail(conditions)
        tried_kn = np.arange(0.5, 1.3 * speed_scale_kn(self.ship), _SPEED_STEP_KN)
        for mode, places in modes_of(legs).items() if is_stuck.any() else ():
            row, place = np.nonzero(is_stuck[:, places])
            leg = places[place]
            # Variants that differ only in speed can sail the same speeds.
            alike = np.column_stack([leg, np.asarray(conditions.sea_margin_pct)[row, leg]])
            _, first, kind = np.unique(alike, axis=0, return_index=True, return_inverse=True)
            stuck = take(conditions, (row[first, None], leg[first, None]))
            can = solve(self.ship, mode, stuck._replace(speed_kn=tried_kn), detail=False).feasible
            wanted = speed_kn[row, leg, None]
            makes_way = tried_kn + legs.current_kn.to_numpy()[leg, None] > 0.1
            can = can[kind.ravel()] & makes_way & (wanted > 0)
            if (hopeless := ~can.any(axis=1)).any():
                raise InputError(
                    f"Leg {legs.leg[leg[hopeless][0]]} cannot be sailed in today's mode at any speed. Check its electric load and mode."
                )
            speed_kn[row, leg] = tried_kn[
                np.where(can, abs(tried_kn - wanted), np.inf).argmin(axis=1)
            ]
        return speed_kn


class SailedYear(NamedTuple):
    year: Year
    pace: Pace
    advices: Sequence[tuple[Advice, Array]]  # each with the places of its legs
    usage: Usage  # for each variant

    def by_leg(self, figure: Callable[[Advice], Array]) -> Array:
        values = np.empty(self.pace.hours.shape)
        for advice, places in self.advices:
            values[:, places] = figure(advice)
        return values

    def fuel_ratios(self, variant: int = 0) -> Array:
        """Of each plausible ship in these modes, over the likely year."""
        excess, whole = np.zeros(1), 0.0
        for advice, places in self.advices:
            fuel = np.nan_to_num(advice["fuel_kg_h"][variant]) * self.pace.hours[variant, places]
            today = (
                np.nan_to_num(advice.today["fuel_kg_h"][variant]) * self.pace.hours[variant, places]
            )
            excess, whole = excess + advice.excess()[:, variant] @ today, whole + fuel.sum()
        return 1 + excess / whole

    def notes(self, variant: int = 0) -> list[Note]:
        hours = self.pace.hours[variant]
        items = np.full(self.pace.hours.shape, -1)
        items[variant] = _sailed_legs(hours)
        situations = (
            situation
            for advice, places in self.advices
            for situation in advice.situations(items[:, places])
        )
        return ranked([*self.year.notes, *notes_on(PLANT_CAVEATS, situations, in_hours(hours))])


def sail_year(
    year: Year,
    adviser: Adviser,
    pace: Pace,
    legs: pd.DataFrame | None = None,
    ship: Ship | None = None,
    **constraints: Any,
) -> SailedYear:
    """`legs` and `ship` are the year's, as some measures change them. The constraints are a Question's."""
    ship, advices, usages = ship or year.ship, [], []
    for today, places, conditions, key in _stretches(
        year, pace, year.legs if legs is None else legs
    ):
        question = Question(ship, today, conditions, adviser, **constraints)
        advices.append((advice := advise(question, partial(_solved, year, key)), places))
        usages.append(advice.usage(pace.hours[:, places]).mapped(partial(np.add.reduce, axis=-1)))
    return SailedYear(year, pace, advices, combined(usages))


class _Stretch(NamedTuple):
    """The legs that she sails in one mode today."""

    today: Mode
    places: Array
    conditions: Conditions
    key: bytes  # of the conditions


def _stretches(year: Year, pace: Pace, legs: pd.DataFrame) -> list[_Stretch]:
    def work_out() -> tuple[list[_Stretch], Pace, pd.DataFrame]:
        conditions, found = pace.conditions(year.ship, legs), []
        for today, places in modes_of(legs).items():
            values = np.array(part := take(conditions, np.s_[:, places]))
            key = hashlib.sha256(ascii(values.shape).encode() + values.tobytes()).digest()
            found.append(_Stretch(today, places, part, key))
        return found, pace, legs  # while they are held, no other object can get their ids

    return year.remembered(("stretches", id(pace), id(legs)), work_out)[0]


def _solved(
    year: Year, key: bytes, ship: Ship, mode: Mode, conditions: Conditions, aim: Aim
) -> Points:
    return year.remembered((key, ship, mode, aim), lambda: solve(ship, mode, conditions, aim=aim))


@cached(16)
def her_year(ship: Ship) -> Year:
    return Year.of(LegDefaults(ship, ship.baseline_mode), OperatingProfile.of(ship))


def as_she_sails(ledger: Ledger, pace: Pace | None = None) -> SailedYear:
    """Her own profile in today's mode."""
    year = her_year(ledger.ship)
    return sail_year(year, Adviser(ledger, PRUDENT), pace or year.as_today, keeps_today=True)


def _content_of(values: Floats | None) -> Hashable:
    return values is not None and (np.shape(values), np.asarray(values, float).tobytes())


def _sailed_legs(hours: Array) -> Array:
    return np.where(hours > 0, np.arange(hours.size), -1)


def in_hours(hours: Array) -> Callable[[Array], str]:
    return lambda legs: f" for {hours[legs].sum():,.0f} h a year"


def _conditions(ship: Ship, legs: pd.DataFrame, speed_kn: Array, margin_pct: Array) -> Conditions:
    wanted = leg_conditions(ship, legs)._replace(speed_kn=speed_kn, sea_margin_pct=margin_pct)
    return Conditions(*np.broadcast_arrays(*wanted))


def _with_stay(defaults: LegDefaults, entered: pd.DataFrame) -> pd.DataFrame:
    if len(entered) > MAX_LEGS:
        raise InputError(
            f"The profile has {len(entered):,} legs; a business case takes up to {MAX_LEGS:,}."
        )
    if not (entered.speed_kn == 0).any():
        stay = entered_legs(pd.DataFrame([{"leg": "In port", "speed_kn": 0, "hours": 0}]))
        entered = pd.concat([entered, stay], ignore_index=True)
    legs = completed(defaults, entered)
    if not legs.distance_nm.sum() > 0:
        raise InputError("The profile needs a leg on which the ship is under way.")
    return legs


def _made_up_speeds(year: Year) -> str:
    speeds_kn = year.as_today.speed_kn[0, (year.legs.state == "sea").to_numpy()]
    level = (
        "her fuel and distance of last year"
        if year.ship.year_shape
        else "what ships like her burn in service"
    )
    calibrated = "" if year.ship.calibration else f", and calibrated to {level}"
    return f"This year is made up, at {speeds_kn.min():.1f} to {speeds_kn.max():.1f} kn{calibrated}. What a mode saves depends on the speed, so give her own profile before you decide."


def _latest_speed(year: Year) -> str:
    assert year.ship.service is not None
    change_kn = year.ship.service.lately_kn
    return f"In her last 60 days of reports she sailed {abs(change_kn):.1f} kn {'slower' if change_kn < 0 else 'faster'} than in her year, which these figures take as today. That much of such a change is made already."


YEAR_CAVEATS: list[Caveat[Year]] = [
    Caveat(
        "made-up-year",
        Severity.MONEY,
        "her year is made up",
        _made_up_speeds,
        lambda year: year.profile.origin == "made up",
    ),
    Caveat(
        "speed-has-changed",
        Severity.MONEY,
        "lately she has changed her speed",
        _latest_speed,
        lambda year: (
            year.profile.origin == "reports"
            and bool(year.ship.service and year.ship.service.lately_kn)
        ),
    ),
    Caveat(
        "unfitted-today",
        Severity.MONEY,
        "her profile takes equipment that she lacks",
        "The ship lacks the equipment for the way of making electricity that is entered{place}. There today's practice is taken as the nearest that she has.",
        lambda year: year.is_unfitted,
    ),
    Caveat(
        "unsailable-speed",
        Severity.MONEY,
        "she cannot sail some speeds of her year",
        "Today's mode cannot sail the speed of her profile{place}. That time is taken at the nearest speed that it can.",
        # Nobody asked for a made-up speed, so there she takes what she can make without a word.
        lambda year: (
            (year.profile.origin != "made up")
            & (year.as_today.speed_kn[0] != year.legs.speed_kn.to_numpy())
        ),
    ),
    Caveat(
        "no-port-time",
        Severity.MONEY,
        "her year has no time in port",
        "The year has no time in port. Enter the days in port.",
        lambda year: not year.port_days,
    ),
]
