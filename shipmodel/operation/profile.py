"""How a ship spends her year: as her reports show it, as the user entered it, or made up."""

import math
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from shipmodel.operation.legs import entered_legs
from shipmodel.ships.evidence import is_bare_estimate
from shipmodel.ships.measured import LADEN_FROM_PCT, Service, YearShape
from shipmodel.ships.ship import Ship

# A calibration to the EU MRV reports of 16 classes, which `validate/mrv.py` repeats. The factor
# stands for all that a year adds to a day at a steady speed: weather, fouling, engines in service,
# and slow hours that hide in a mean speed. The data cannot tell these apart.
_SERVICE_FACTOR = 1.55  # on her resistance with its usual margin, at the length below
_SERVICE_LENGTH_M = 200
_LENGTH_EXPONENT = -0.35  # the same sea holds a short ship back more
_CALIBRATED_LENGTHS_M = (125, 375)
_FAST_EXPONENT = -0.25  # fast ships sail further below their service speed
_FAST_FROM_KN = 15
# An entered speed hides no slow hours. In MRV's fastest years this much of the gap is left.
_SHARE_WITHOUT_SLOW_HOURS = 0.6

# How far P90 lies above the centre, in %. The widest of each table together give what MRV leaves
# unexplained, between the classes and among sisters. The others are assumed.
_HULL_SPREAD_PCT = {"estimated": 15, "measured": 10}
_YEAR_SPREAD_PCT = {"made up": 20, "entered": 10, "reports": 0}
# The calibration holds three classes or more of these types. Any other gets the wider spread.
_CALIBRATED_TYPES = ("bulk-carrier", "container-ship", "ro-ro-passenger")
_OTHER_TYPES_SPREAD_PCT = 31
_LAST_YEAR_SPREAD_PCT = 8
_PASSAGE_WEATHER_SPREAD_PCT = 10
_WIDEST_SPREAD_PCT = 50


class OperatingProfile(NamedTuple):
    """Only the shares of its legs matter, as they are repeated to fill a year."""

    legs: pd.DataFrame  # as `read_legs` gives them
    origin: Literal["reports", "entered", "made up"] = "entered"
    port_days: float | None = None  # without it, the stays keep their share of the time

    @classmethod
    def of(cls, ship: Ship) -> "OperatingProfile":
        if ship.service and has_profile(ship):
            return cls(entered_legs(_reported(ship, ship.service)), "reports")
        return cls.made_up(ship.year_shape or usual_shape(ship))

    @classmethod
    def made_up(cls, shape: YearShape) -> "OperatingProfile":
        return cls(entered_legs(_made_up(shape)), "made up")


def has_profile(ship: Ship) -> bool:
    return bool(ship.service and sum(row[-1] for row in ship.service.profile) > 0)


def year_level_spread_pct(ship: Ship, profile: OperatingProfile) -> float:
    """The doubt of a year's fuel, by her evidence: how far P90 lies above the centre, lognormal."""
    year_pct = _YEAR_SPREAD_PCT[profile.origin]
    if profile.origin == "made up" and ship.type not in _CALIBRATED_TYPES:
        year_pct = _OTHER_TYPES_SPREAD_PCT
    if ship.calibration and (error_pct := ship.calibration.error_pct):
        # Her error was found on real passages, so it holds for any year but a made-up one.
        spread_pct = math.hypot(error_pct, year_pct if profile.origin == "made up" else 0)
    elif ship.year_shape and profile.origin == "made up":
        spread_pct = _LAST_YEAR_SPREAD_PCT
    else:
        hull_pct = _HULL_SPREAD_PCT["estimated" if is_bare_estimate(ship) else "measured"]
        spread_pct = math.hypot(hull_pct, year_pct)
    return min(round(spread_pct), _WIDEST_SPREAD_PCT)


def passage_spread_pct(ship: Ship) -> float:
    """The same for one passage whose weather is not yet known."""
    error_pct = ship.calibration and ship.calibration.error_pct
    hull_pct = error_pct or _HULL_SPREAD_PCT["estimated" if is_bare_estimate(ship) else "measured"]
    return min(math.hypot(hull_pct, _PASSAGE_WEATHER_SPREAD_PCT), _WIDEST_SPREAD_PCT)


def usual_shape(ship: Ship) -> YearShape:
    """That of ships like her in service. A fit to her reports holds her own margin already."""
    speed_kn = ship.usual_speed_kn
    if ship.calibration:
        return YearShape(speed_kn, ship.usual_sea_margin_pct)
    length_m = float(np.clip(ship.hull.length_pp_m, *_CALIBRATED_LENGTHS_M))
    factor = _SERVICE_FACTOR * (length_m / _SERVICE_LENGTH_M) ** _LENGTH_EXPONENT
    if ship.service:
        factor **= _SHARE_WITHOUT_SLOW_HOURS
    else:
        speed_kn *= max(ship.service_speed_kn / _FAST_FROM_KN, 1) ** _FAST_EXPONENT
    return YearShape(speed_kn, (100 + ship.usual_sea_margin_pct) * factor - 100)


def _made_up(shape: YearShape) -> pd.DataFrame:
    slow, easy, usual, fast = (round(share * shape.speed_kn, 1) for share in (0.75, 0.9, 1, 1.1))
    usual_pct = round(shape.sea_margin_pct, 1)
    coastal_pct, bad_pct = (round((100 + usual_pct) * share / 115 - 100) for share in (110, 140))
    anchor_h, berth_h, cargo_h = (round(shape.stay_ratio * hours) for hours in (1000, 1060, 700))
    return _table(
        ("At anchor", 0, anchor_h, None, None, "anchor"),
        ("At berth", 0, berth_h, None, None, "berth"),
        ("Working cargo", 0, cargo_h, None, None, "cargo"),
        ("Coastal", slow, 600, coastal_pct, 100, ""),
        ("Laden and slow", easy, 1500, usual_pct, 100, ""),
        ("Laden", usual, 1500, usual_pct, 100, ""),
        ("Laden in a hurry", fast, 400, usual_pct, 100, ""),
        ("Bad weather", easy, 500, bad_pct, 100, ""),
        ("Part loaded", usual, 1500, usual_pct, 40, ""),
    )


def _reported(ship: Ship, service: Service) -> pd.DataFrame:
    def name(speed_kn: float, loading_pct: float) -> str:
        return f"{'Laden' if loading_pct >= LADEN_FROM_PCT else 'Ballast'} {speed_kn:.0f} kn"

    legs = _table(
        ("In port", 0, service.stay_hours["berth"], None, None, ""),
        ("At anchor", 0, service.stay_hours["anchor"], None, None, "anchor"),
        *(
            (name(speed_kn, loading_pct), speed_kn, hours, margin_pct, loading_pct, "")
            for _, speed_kn, loading_pct, margin_pct, hours in service.profile
        ),
    )
    distillate_pct = np.where(
        legs.speed_kn > 0, service.distillate_at_sea_pct, service.distillate_in_port_pct
    )
    # A ship with a scrubber could burn her heavy fuel in a control area, so she has another reason.
    fuels = dict.fromkeys(("main_fuel", "aux_fuel", "boiler_fuel"), ship.distillate)
    on_distillate = legs.assign(
        leg=legs.leg + f" on {ship.distillate}",
        hours=(legs.hours * distillate_pct / 100).round(2),
        **(fuels if ship.scrubs(ship.baseline.main_fuel) else {"eca": "yes"}),
    )
    as_usual = legs.assign(hours=(legs.hours * (1 - distillate_pct / 100)).round(2))
    both = pd.concat([as_usual, on_distillate])
    return both[both.hours > 0]


def _table(*rows: tuple[object, ...]) -> pd.DataFrame:
    columns = ["leg", "speed_kn", "hours", "sea_margin_pct", "loading_pct", "state"]
    return pd.DataFrame(rows, columns=columns)
