"""What a chief engineer would ask of a mode before he sails it, and its cost does not show."""

import numpy as np
import pandas as pd

from shipmodel.adviser import Candidate, Policy, main_engines_added
from shipmodel.physics.constants import Array, Floats
from shipmodel.plant.solve import Point, Points
from shipmodel.ships.ship import Ship
from shipmodel.studies.cache import cached

_HEAVY_RUNNING = 1.1  # of the propeller curve's load: any engine takes that much
LOW_LOAD = 0.25  # assumed
LOW_LOAD_FOULS = "That fouls it: follow its maker's instructions for low load, and keep out of any barred speed range."
ODD_ENGINE = "The odd engine {} runs on the shaft that drives the generator. The load given is the highest, which may be that of the other shaft."
NO_STANDBY = "Every genset runs {}, and none stands by. Losing one could black her out."
NO_HEAT_AT_SEA = "She is taken to need no heat at sea, though she needs some at anchor. What an exhaust boiler takes for steam today cannot make electricity too."
ASSUMED_ENVELOPE = (
    "The engine's limit at reduced rpm is assumed: check the load {} against its maker's diagram."
)


def lacks_standby(ship: Ship, speed_kn: Array, gensets_running: Array) -> Array:
    return (speed_kn > 0) & (gensets_running >= sum(count for count, *_ in ship.gensets.sizes))


def runs_every_genset(points: Points) -> Array:
    return lacks_standby(points.ship, points["speed_kn"], points["gensets_running"])


def needs_standby(legs: pd.DataFrame, policy: Policy) -> Array:
    return (legs.state == "manoeuvring").to_numpy() & (policy.reserve_pct > 0)


def keeping_standby(candidates: list[Candidate], is_needed: Array) -> list[Candidate]:
    """No other mode takes the last standby genset from today's, which comes first."""
    today = candidates[0]
    is_kept = is_needed & np.isfinite(today.score) & ~runs_every_genset(today.points)
    return [
        Candidate(points, np.where(is_kept & runs_every_genset(points), np.inf, score))
        for points, score in candidates
    ]


def keeping_engines(candidate: Candidate, least_engines: Floats) -> Candidate:
    """No electric drive on a leg that asks for main engines."""
    points, score = candidate
    is_short = (points["main_engines_running"] < least_engines) & (points["speed_kn"] > 0)
    return Candidate(points, np.where(is_short, np.inf, score))


def leans_on_assumed_envelope(ship: Ship, shaft_rpm: Array, load: Array) -> Array:
    """Where the pitch loads the engine well above its propeller curve, under a limit that nobody gave."""
    is_heavy = load > _HEAVY_RUNNING * (shaft_rpm / ship.propeller.speed_rpm) ** 3
    return is_heavy & (ship.propeller.pitch != "fixed" and not _knows_envelope(ship))


@cached(64)
def _knows_envelope(ship: Ship) -> bool:
    is_given = "e1" in ship.document.get("main_engine", {})
    return is_given and "main_engine.e1" not in (*ship.sources.estimated, *ship.sources.assumed)


def barred_range(ship: Ship) -> str:
    """In the shaft rpm that orders are given in; empty if she has none."""
    engine = ship.main_engine
    if not engine.barred_ratios:
        return ""
    low, high = (ratio * ship.propeller.speed_rpm for ratio in engine.barred_ratios)
    geared = f" ({engine.barred_from_rpm:g} to {engine.barred_to_rpm:g} at the engine)"
    return f"barred range of {low:.1f} to {high:.1f} shaft rpm{geared * ship.is_geared}"


def runs_unevenly(ship: Ship, main_engines_running: Array) -> Array:
    return main_engines_running % ship.propeller.count > 0


def may_need_heat(ship: Ship) -> bool:
    """Her estimate is that of oil-fired boilers, which stand idle at sea while the exhaust makes the steam."""
    is_estimated = "loads.heat_kw" in ship.sources.estimated
    return is_estimated and not ship.loads.heat_kw and ship.loads.anchor.heat_kw > 0


def recovers_her_steam(point: Point) -> bool:
    """Whether waste heat makes electricity here from heat that she may need."""
    recovers_all = point.value("recovered_power_kw") > 0 and not point.value("heat_power_kw")
    return recovers_all and may_need_heat(point.ship)


def engine_count_doubt(point: Point, today: Point) -> str:
    running, now = (int(each["main_engines_running"]) for each in (point, today))
    added = int(main_engines_added(point, today))
    if added > 0:
        return f"This runs {running} main engines where today's mode runs {now}."
    if added < 0:
        return f"Today's mode is taken to need {now} main engines here. If her crew already manages on {running}, the saving may be smaller. Ships has the load at which another engine starts."
    return ""
