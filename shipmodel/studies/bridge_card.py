"""The advice at every speed, as a table for the bridge and as a combinator."""

import math
from typing import NamedTuple

import numpy as np

from shipmodel.advice.advise import Question, advise
from shipmodel.advice.adviser import Adviser
from shipmodel.advice.caveats import Note
from shipmodel.advice.tested_range import outside_data
from shipmodel.errors import InputError
from shipmodel.physics.constants import Array
from shipmodel.plant.solve import Point
from shipmodel.plant.status import LIMIT_NAMES, Limit, Remark
from shipmodel.plant.sweeps import speed_scale_kn
from shipmodel.quantities import Quantity
from shipmodel.ships.ship import Ship
from shipmodel.tables import Row, Table

_MOST_ROWS = 32  # that fit on one printed page
_SLOWEST_SHARE = 0.5
_GENSET_SET = Quantity("genset_set", "Gensets")
_PITCH_PCT = Quantity("pitch_pct", "Pitch", "% of design", 0)
_LEVER = Quantity(
    "lever_pct", "Combinator lever", "%", 0, "The position that gives this speed on her combinator."
)


def card_speeds_kn(ship: Ship) -> Array:
    """Half knots; whole ones at the slow end where the page would overflow."""
    speed_kn = np.arange(round(0.35 * ship.service_speed_kn), speed_scale_kn(ship) + 0.1, 0.5)
    halves = np.flatnonzero(speed_kn % 1)[: max(speed_kn.size - _MOST_ROWS, 0)]
    return np.delete(speed_kn, halves)[-_MOST_ROWS:]


def sailed_speeds_kn(ship: Ship) -> Array:
    """From a knot below the slowest that her reports show, or else from half her service speed.

    The fast end stays, since she may be ordered to hurry.
    """
    speed_kn, slowest_kn = card_speeds_kn(ship), _SLOWEST_SHARE * ship.service_speed_kn
    profile = ship.service.profile if ship.service else ()
    if reported_kn := [kn for _, kn, _, _, hours in profile if kn > 0 and hours > 0]:
        slowest_kn = min(*reported_kn, ship.service_speed_kn) - 1
    return speed_kn[speed_kn >= slowest_kn]


class BridgeCard(NamedTuple):
    table: Table
    printed: list[str]  # the other columns are for the export
    notes: list[Note]
    left_out: list[str]  # a sentence for each limit that rules out some speeds


def bridge_card(question: Question) -> BridgeCard:
    ship, speed_kn = question.ship, sailed_speeds_kn(question.ship)
    advice = advise(question.at(speed_kn))
    figures = {
        "speed_kn": speed_kn,
        "cost_usd_day": advice.per_day("total_usd"),
        "saving_usd_day": advice.saved_per_day("total_usd"),
        "saving_pct": 100 * (1 - advice["fuel_kg_h"] / advice.today["fuel_kg_h"]),
        "lever_pct": _levers_pct(question, speed_kn),
    }
    for end, usd in advice.likely_saved_per_day()._asdict().items():
        figures[f"{end}_saving_usd_day"] = usd
    rows, ruled_out = [], dict[str, list[int]]()
    for index in range(speed_kn.size):
        verdict, row = (
            advice.at(index),
            {name: float(values[index]) for name, values in figures.items()},
        )
        if verdict.best is None:
            limit = LIMIT_NAMES.get(Limit(int(verdict.today["limit"])), "no mode")
            ruled_out.setdefault(limit, []).append(index)
        else:
            has_reserve = bool(question.adviser.keeps_reserve(verdict.best))
            marks = {
                "keeps_today": verdict.keeps_today,
                "has_reserve": has_reserve,
            }
            rows.append(row | _orders(verdict.best, question.adviser) | marks)
    has_pitch = ship.propeller.pitch != "fixed"
    columns: list[str | Quantity] = ["speed_kn", "mode"]
    columns += ["main_engines_running"] if ship.has_main_engines else []
    columns += [_GENSET_SET if ship.gensets.others else "gensets_running"]
    columns += ["shaft_rpm", *([_PITCH_PCT] if has_pitch else [])]
    columns += [_LEVER] if knows_combinator(ship) else []
    columns += [
        "main_load_pct" if ship.has_main_engines else "genset_load_pct",
        "fuel_t_day",
        "cost_usd_day",
        "likely_saving_usd_day",
    ]
    exported = [
        "low_saving_usd_day",
        "high_saving_usd_day",
        "saving_usd_day",
        "saving_pct",
        "pitch_ratio",
    ]
    table = Table.of("Bridge card", [*columns, *exported, "extrapolated"], rows)
    printed = [
        column.name for column in table.columns[: len(columns)] if table.has_any(column.name)
    ]
    left_out = [
        f"She cannot sail{_at_speeds(speed_kn, np.array(places))} (limit: {limit})."
        for limit, places in ruled_out.items()
    ]
    notes = advice.notes(lambda places: _at_speeds(speed_kn, places))
    return BridgeCard(table, printed, notes, left_out)


def _at_speeds(speed_kn: Array, places: Array) -> str:
    """Such as " at 7 to 9, 12 kn"."""
    runs = np.split(speed_kn[places], np.flatnonzero(np.diff(places) > 1) + 1)
    ends = (" to ".join(dict.fromkeys(f"{kn:g}" for kn in run[[0, -1]])) for run in runs)
    return f" at {', '.join(ends)} kn"


def _orders(best: Point, adviser: Adviser) -> dict[str, object]:
    shown = ("main_engines_running", "gensets_running", "fuel_t_day")
    settings = {name: float(value) for name, value in adviser.settings(best).items()}
    if best.ship.can_stop_engines and not adviser.names_engines(best.mode.control):
        settings |= dict.fromkeys(("main_engines_running", "main_load_pct"), math.nan)
    in_use = best.mode._replace(generation=best.generation_used)
    return {name: best[name].item() for name in shown} | {
        "mode": in_use.label,
        "generation": in_use.generation,
        "pitch_pct": 100 * settings["pitch_ratio"] / best.ship.propeller.design_pitch_ratio,
        "main_load_pct": 100 * best.value("heaviest_load"),
        "genset_load_pct": 100 * best.value("genset_load"),
        "genset_set": best.gensets_in_words or "none",
        "is_short_of_air": bool(best.has(Remark.SHORT_OF_AIR)),
        "extrapolated": bool(outside_data(best)),
        **settings,
    }


def barred_range(ship: Ship) -> str:
    """In the shaft rpm that orders are given in; empty if she has none."""
    engine = ship.main_engine
    if not engine.barred_ratios:
        return ""
    low, high = (ratio * ship.propeller.speed_rpm for ratio in engine.barred_ratios)
    geared = f" ({engine.barred_from_rpm:g} to {engine.barred_to_rpm:g} at the engine)"
    return f"barred range of {low:.1f} to {high:.1f} shaft rpm{geared if ship.is_geared else ''}"


def knows_combinator(ship: Ship) -> bool:
    return ship.propeller.pitch != "fixed" and "propeller.combinator" not in ship.sources.estimated


def _levers_pct(question: Question, speed_kn: Array) -> Array:
    """The nearest place on her table to the rpm and pitch that each speed takes; NaN beyond it."""
    ship = question.ship
    if not knows_combinator(ship):
        return np.full(speed_kn.size, math.nan)
    mode = question.today._replace(control="combinator", generation=ship.plain_generation)
    points = question.adviser.solve(ship, mode, question.at(speed_kn).conditions)
    lever, rpm, pitch = np.array(ship.propeller.combinator).T
    places = np.linspace(lever[0], lever[-1], 401)[:, None]
    pitch_gap = (
        np.interp(places, lever, pitch)
        - 100 * points["pitch_ratio"] / ship.propeller.design_pitch_ratio
    )
    rpm_gap = np.interp(places, lever, rpm) - 100 * points["shaft_rpm"] / ship.propeller.speed_rpm
    gap = np.hypot(pitch_gap, rpm_gap)
    # Where the engine's lowest rpm overrides the table, the lever still sets the pitch.
    gap = np.where(gap.min(axis=0) < 1, gap, np.abs(pitch_gap))
    return np.where(points.feasible & (gap.min(axis=0) < 1), places[gap.argmin(axis=0), 0], np.nan)


def combinator_table(question: Question) -> Table:
    """The optimal rpm and pitch with the shaft generator off, against a lever linear in speed."""
    if not question.adviser.gives_orders:
        raise InputError(
            "A combinator table needs her load diagram, rated rpm and highest pitch. Enter them under To find out."
        )
    ship = question.refitted(question.retrofits)
    mode = question.today._replace(control=ship.controls[-1], generation=ship.plain_generation)
    points = question.adviser.solve(ship, mode, question.at(card_speeds_kn(ship)).conditions)
    curve = [points.at(int(index)) for index in np.flatnonzero(points.feasible)]
    shown = ("speed_kn", "main_engines_running", "shaft_rpm", "pitch_ratio")
    rows: list[Row] = [
        {
            "lever_pct": 100 * point.value("speed_kn") / curve[-1].value("speed_kn"),
            "rpm_pct": 100 * point.value("shaft_rpm") / ship.propeller.speed_rpm,
            "pitch_pct": pitch_pct(point),
            **{name: point[name].item() for name in shown},
        }
        for point in curve
    ]
    lever = Quantity("lever_pct", "Lever", "%", 1)
    rpm = Quantity("rpm_pct", "Rpm", "% of nominal", 1)
    return Table.of("Optimal combinator", (lever, rpm, _PITCH_PCT, *shown), rows)


def pitch_pct(point: Point) -> float:
    return 100 * point.value("pitch_ratio") / point.ship.propeller.design_pitch_ratio
