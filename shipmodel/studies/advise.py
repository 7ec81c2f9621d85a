"""At this speed, how should the plant be run?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shipmodel.modes import Mode
from shipmodel.physics.constants import Array
from shipmodel.plant.case import Conditions
from shipmodel.plant.solve import Point, Points, solve
from shipmodel.plant.status import EXTRAPOLATED, Remark
from shipmodel.quantities import Quantity
from shipmodel.ships.retrofits import with_retrofits
from shipmodel.ships.ship import Ship
from shipmodel.studies.cache import cached
from shipmodel.studies.compare import all_modes, speed_scale_kn
from shipmodel.tables import Table

MAP_SPEEDS, MAP_MARGINS = 100, 40
_PITCH_PCT = Quantity("pitch_pct", "Pitch", "% of design", 0)


class Question(NamedTuple):
    ship: Ship
    retrofits: tuple[str, ...]
    today: Mode  # the baseline, whose fuels the advice keeps
    conditions: Conditions


@dataclass(frozen=True)
class Advice:
    """For each point, the best of several solved modes."""

    candidates: Sequence[Points]
    choice: Array  # index into the candidates; -1 where none can be sailed

    def __getitem__(self, name: str) -> Array:
        stacked = np.stack([candidate[name] for candidate in self.candidates])
        chosen = np.take_along_axis(stacked, np.maximum(self.choice, 0)[None], axis=0)[0]
        return np.where(self.choice < 0, np.nan, chosen)

    def at(self, index: int | tuple[int, ...] = ()) -> Point | None:
        choice = int(self.choice[index])
        return None if choice < 0 else self.candidates[choice].at(index)


class Outcome(NamedTuple):
    advice: Advice
    today: Points

    @property
    def doubt(self) -> str:
        """Why the saving may even be negative."""
        lacks = self.today.has(Remark.NEEDS_EQUIPMENT | Remark.NEEDS_CONVERTER)
        words = "Today's mode needs equipment that the ship lacks, so the saving is too low. Check her baseline."
        return words if np.any(lacks & self.today.feasible) else ""

    @property
    def saving_pct(self) -> Array:
        with np.errstate(invalid="ignore", divide="ignore"):
            return 100 * (1 - self.advice["fuel_kg_h"] / self.today["fuel_kg_h"])


def fitted_modes(ship: Ship, like: Mode) -> list[Mode]:
    """The modes that the ship has the equipment for, the simplest first."""
    has = {
        "aux": True,
        "pto": ship.shaft_generator.fitted,
        "sg-fc": ship.shaft_generator.fitted and ship.converter.fitted,
        "whr": ship.waste_heat.fitted,
        "pti": ship.motor.fitted,
    }
    modes = all_modes(ship, like, [generation for generation, fitted in has.items() if fitted])
    modes = [m for m in modes if m.generation != "pto" or m.control == "constant-revolution"]
    return sorted(modes, key=lambda mode: mode.control == "optimal")


def fitted_generation(ship: Ship, control: str, generation: str) -> str:
    """`generation`, or what takes its place where the ship lacks the equipment."""
    fitted = {mode[:2] for mode in fitted_modes(ship, ship.baseline_mode)}
    tried = [generation, *["sg-fc"] * (generation == "pto")]
    return next((name for name in tried if (control, name) in fitted), "aux")


def as_fitted(ship: Ship, mode: Mode) -> Mode:
    """The nearest mode that needs no retrofit."""

    def burnt(fuel: str, burns_gas: bool) -> str:
        return fuel if burns_gas or not ship.all_fuels[fuel].gas else "MDF"

    return mode._replace(
        generation=fitted_generation(ship, mode.control, mode.generation),
        main_fuel=burnt(mode.main_fuel, ship.main_engine.gas_capable),
        aux_fuel=burnt(mode.aux_fuel, ship.gensets.gas_capable),
        envelope="E1",
    )


def usable(points: Points) -> Array:
    """Where a mode can be advised. With its shaft generator dropped out it is really another mode."""
    return points.feasible & ~points.has(Remark.DROPOUT | Remark.NEEDS_CONVERTER)


def least_fuel(ship: Ship, modes: Sequence[Mode], conditions: Conditions) -> Advice:
    candidates = [solve(ship, mode, conditions) for mode in modes]
    fuel = np.stack(
        [np.where(usable(points), points["fuel_kg_h"], np.inf) for points in candidates]
    )
    least = fuel.min(axis=0)
    # Where constant pitch has to take off pitch, its name would mislead the crew.
    misnamed = [
        (points.mode.control == "constant-pitch")
        & (points["pitch_ratio"] < 0.999 * ship.propeller.design_pitch_ratio)
        for points in candidates
    ]
    first_as_good = ((fuel <= least * (1 + 1e-7)) * np.where(misnamed, 1, 2)).argmax(axis=0)
    return Advice(candidates, np.where(np.isfinite(least), first_as_good, -1))


def _outcome(question: Question, conditions: Conditions) -> Outcome:
    ship = with_retrofits(question.ship, question.retrofits)
    advice = least_fuel(ship, fitted_modes(ship, question.today), conditions)
    return Outcome(advice, solve(question.ship, question.today, conditions))


@cached(256)
def at_speed(question: Question) -> Outcome:
    return _outcome(question, question.conditions)


def best_mode_map(question: Question) -> tuple[Array, Array, Outcome]:
    """Speeds, sea margins, and the outcome by margin and speed."""
    return _map(
        question._replace(conditions=question.conditions._replace(speed_kn=0.0, sea_margin_pct=0.0))
    )


@cached(8)
def _map(question: Question) -> tuple[Array, Array, Outcome]:
    top_kn = speed_scale_kn(question.ship)
    speed_kn = np.linspace(round(0.3 * top_kn), top_kn, MAP_SPEEDS)
    margin_pct = 1.5 * np.arange(MAP_MARGINS)
    grid = question.conditions._replace(speed_kn=speed_kn, sea_margin_pct=margin_pct[:, None])
    return speed_kn, margin_pct, _outcome(question, grid)


def half_knots(ship: Ship) -> Array:
    """No more than fit on one printed page."""
    return np.arange(round(0.35 * ship.service_speed_kn), speed_scale_kn(ship) + 0.1, 0.5)[-40:]


def bridge_card(question: Question) -> Table:
    speed_kn = half_knots(question.ship)
    outcome = _outcome(question, question.conditions._replace(speed_kn=speed_kn))
    settings = ("main_engines_running", "gensets_running", "shaft_rpm", "pitch_ratio")
    rows = []
    for index, saving_pct in enumerate(outcome.saving_pct.tolist()):
        row = {"speed_kn": speed_kn[index].item(), "mode": "Cannot be sailed"}
        if (best := outcome.advice.at(index)) is not None:
            row |= {name: best[name].item() for name in (*settings, "fuel_t_day")}
            row |= {
                "mode": best.mode.label,
                "generation": best.mode.generation,
                "saving_pct": saving_pct,
            }
            row |= {"pitch_pct": _pitch_pct(best), "extrapolated": bool(best.has(EXTRAPOLATED))}
        rows.append(row)
    while len(rows) > 1 and "shaft_rpm" not in rows[-1] and "shaft_rpm" not in rows[-2]:
        rows.pop()
    columns = (
        "speed_kn",
        "mode",
        *settings,
        _PITCH_PCT,
        "fuel_t_day",
        "saving_pct",
        "extrapolated",
    )
    return Table.of("Bridge card", columns, rows)


def combinator_table(question: Question) -> Table:
    """The optimal rpm and pitch with the shaft generator off, against a lever linear in speed."""
    ship = with_retrofits(question.ship, question.retrofits)
    mode = question.today._replace(control=ship.controls[-1], generation="aux")
    points = solve(ship, mode, question.conditions._replace(speed_kn=half_knots(ship)))
    curve = [points.at(int(index)) for index in np.flatnonzero(points.feasible)]
    shown = ("speed_kn", "main_engines_running", "shaft_rpm", "pitch_ratio")
    rows = [
        {
            "lever_pct": 100 * point.value("speed_kn") / curve[-1].value("speed_kn"),
            "rpm_pct": 100 * point.value("shaft_rpm") / ship.propeller.speed_rpm,
            "pitch_pct": _pitch_pct(point),
            **{name: point[name].item() for name in shown},
        }
        for point in curve
    ]
    lever, rpm = (
        Quantity("lever_pct", "Lever", "%", 1),
        Quantity("rpm_pct", "Rpm", "% of nominal", 1),
    )
    return Table.of("Optimal combinator", (lever, rpm, _PITCH_PCT, *shown), rows)


def _pitch_pct(point: Point) -> float:
    return 100 * point.value("pitch_ratio") / point.ship.propeller.design_pitch_ratio
