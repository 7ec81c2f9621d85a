"""What a chief engineer would ask of a mode before he sails it, and its cost does not show."""

from shipmodel.ledger.placeholders import running_hour_usd
from shipmodel.physics.constants import Array
from shipmodel.plant.solve import Point, Points
from shipmodel.ships.ship import Ship

_HEAVY_RUNNING = 1.1  # of the propeller curve's load: any engine takes that much
NO_STANDBY = "Every genset runs {}, and none stands by. Losing one could black her out."
ASSUMED_ENVELOPE = (
    "The engine's limit at reduced rpm is assumed: check the load against its maker's diagram."
)


def lacks_standby(ship: Ship, speed_kn: Array, gensets_running: Array) -> Array:
    return (speed_kn > 0) & (gensets_running >= sum(count for count, *_ in ship.gensets.sizes))


def runs_every_genset(points: Points) -> Array:
    return lacks_standby(points.ship, points["speed_kn"], points["gensets_running"])


def leans_on_assumed_envelope(point: Point) -> bool:
    """Whether the pitch loads the engine well above its propeller curve, under a limit that nobody gave."""
    ship = point.ship
    is_given = "e1" in ship.document.get("main_engine", {})
    if ship.propeller.pitch == "fixed" or not point["main_engines_running"]:
        return False
    if is_given and "main_engine.e1" not in (*ship.sources.estimated, *ship.sources.assumed):
        return False
    rpm_ratio = point.value("shaft_rpm") / ship.propeller.speed_rpm
    return point.value("heaviest_load") > _HEAVY_RUNNING * rpm_ratio**3


def main_engines_added(point: Point, today: Point) -> int:
    """Against today's mode, where both have a main engine running."""
    running, now = (int(each["main_engines_running"]) for each in (point, today))
    return running - now if running and now and point.feasible and today.feasible else 0


def unpriced_hours(ship: Ship) -> str:
    usd_day = round(24 * running_hour_usd(ship.main_engine.power_kw), -1)
    return f"A main engine's running hours are not priced; at a genset's rate they would cost {usd_day:,.0f} USD a day."


def engine_count_doubt(point: Point, today: Point) -> str:
    running, now = (int(each["main_engines_running"]) for each in (point, today))
    added = main_engines_added(point, today)
    if added > 0:
        return f"This runs {running} main engines where today's mode runs {now}. {unpriced_hours(point.ship)} She may save nearly as much without starting another, so try that first."
    if added < 0:
        return f"Today's mode is taken to need {now} main engines here. If her crew already manages on {running}, the saving is smaller or none."
    return ""
