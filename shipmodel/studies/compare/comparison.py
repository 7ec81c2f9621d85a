"""What does each mode cost and burn at this speed?"""

import math
from typing import NamedTuple

import numpy as np

from shipmodel.advice import advise
from shipmodel.advice.adviser import Adviser
from shipmodel.advice.at_speed import at_speed
from shipmodel.advice.caveats import Note
from shipmodel.advice.doubt.savings import Likely
from shipmodel.ledger.accounts import OBJECTIVES, Account
from shipmodel.modes import Mode
from shipmodel.plant import status, sweeps
from shipmodel.plant.case import Conditions
from shipmodel.plant.solve import Point, Points
from shipmodel.quantities import CHAIN, QUANTITIES, Quantity
from shipmodel.ships.ship import Ship
from shipmodel.tables import Row, Table

POINT_COLUMNS = (
    "speed_kn", "shaft_rpm", "pitch_ratio", "main_engines_running", "gensets_running",
    "effective_power_kw", "delivered_power_kw", "main_power_kw", "aux_power_kw",
    "fuel_t_day", "fuel_kg_h", "sfc_g_kwh", "ssfc_kg_nm", "fuel_index_g_tnm", "fuel_cargo_g_tnm",
    "co2_t_day", "co2_kg_h", "nox_kg_h", "hc_kg_h", "so2_kg_h", *CHAIN, "eps_ec",
)  # fmt: skip
_STATE_COLUMNS = ("feasible", "fitted", "extrapolated", "generation_used", "note")
_MONEY_COLUMNS: tuple[str | Quantity, ...] = (
    "cost_usd_day",
    "saving_usd_day",
    "advised",
    "fuel_usd_day",
    "carbon_usd_day",
    "genset_usd_day",
    "co2e_t_day",
    "reserve_pct",
    "engine_usd_day",
    "allowances_usd_day",
    "fueleu_usd_day",
    QUANTITIES["likely_saving_pct"]._replace(label="Fuel likely saved"),
    "low_saving_pct",
    "high_saving_pct",
    *(f"{end}_saving_usd_day" for end in Likely._fields),
)


class Comparison(NamedTuple):
    """A mode and a baseline under the same conditions, which are plain numbers."""

    ship: Ship
    mode: Mode
    baseline_mode: Mode
    conditions: Conditions
    adviser: Adviser

    @property
    def at_any_speed(self) -> "Comparison":
        """A key for what the chosen speed does not bear on."""
        return self._replace(conditions=self.conditions._replace(speed_kn=0.0))

    @property
    def chosen(self) -> Point:
        return self.point(self.mode)

    @property
    def baseline(self) -> Point:
        return self.point(self.baseline_mode)

    @property
    def without_battery(self) -> Point:
        """The chosen mode, on the ship as described."""
        return self._as_described(self.ship.changed("battery", fitted=False))

    @property
    def battery_saves_t_day(self) -> float:
        fuel_t_day = self._as_described(self.ship).value("fuel_t_day")
        return self.without_battery.value("fuel_t_day") - fuel_t_day

    def _as_described(self, ship: Ship) -> Point:
        return sweeps.point(ship, self.mode, self.conditions, self.adviser.aim(ship, self.mode))

    @property
    def accounts(self) -> tuple[Account, Account]:
        """A day in the chosen mode, and a day in the baseline."""
        return self.adviser.per_day(self.chosen), self.adviser.per_day(self.baseline)

    @property
    def saved_usd_day(self) -> Likely:
        return self.adviser.saved_per_day(self.chosen, self.baseline)

    def fuel_saved_pct(self, mode: Mode) -> Likely:
        """At every speed."""
        return self.adviser.fuel_saved_pct(self.sweep(mode), self.sweep(self.baseline_mode))

    @property
    def notes(self) -> list[Note]:
        return advise.notes_at(self.adviser, self.chosen, self.baseline)

    def point(self, mode: Mode) -> Point:
        return self.adviser.shown(
            sweeps.point(self.ship, mode, self.conditions, self.adviser.aim(self.ship, mode))
        )

    def sweep(self, mode: Mode) -> Points:
        return self.adviser.shown(
            sweeps.sweep(self.ship, mode, self.conditions, self.adviser.aim(self.ship, mode))
        )

    @property
    def question(self) -> advise.Question:
        """On the chosen fuels and envelope, with the baseline as today's mode."""
        today = self.mode._replace(
            control=self.baseline_mode.control, generation=self.baseline_mode.generation
        )
        return advise.Question(self.ship, today, self.conditions, self.adviser)

    def as_advised(self, question: advise.Question) -> "Comparison":
        """In the mode that answers the question, or where none can be sailed, in the one that it names."""
        today, best = question.today, at_speed(question).best
        named = today._replace(
            control=question.control or today.control,
            generation=question.generation or today.generation,
        )
        return self._replace(mode=best.mode if best else named)

    def as_fitted(self) -> advise.Question:
        """Inside the engine's own envelope, whichever is chosen."""
        return self._replace(mode=self.mode._replace(envelope="E1")).question

    def ranking(self) -> list[Point]:
        """Every mode on the chosen fuels and envelope, the best first."""
        measure = OBJECTIVES[self.adviser.objective_for(self.mode)]

        # Of equals, the one that needs no retrofit and no search for the rpm goes first.
        def order(solved: Point) -> tuple[float, bool]:
            figure = float(getattr(self.adviser.per_day(solved), measure))
            return float(f"{figure:.9g}") if solved.feasible else math.inf, not solved.fitted

        # All are ranked as they are read, so that equals stay equal. The two on the card are solved.
        ranked = sorted(map(self._read, sweeps.all_modes(self.ship, self.mode)), key=order)
        on_card = (self.mode, self.baseline_mode)
        return [self.point(each.mode) if each.mode in on_card else each for each in ranked]

    def _read(self, mode: Mode) -> Point:
        aim = self.adviser.aim(self.ship, mode)
        return self.adviser.shown(sweeps.near_point(self.ship, mode, self.conditions, aim))


def change_pct(chosen: Point, baseline: Point, name: str) -> float:
    """NaN where either has no figure."""
    before = baseline.value(name)
    return 100 * (chosen.value(name) / before - 1) if before else math.nan


def least_fuel_point(sweep: Points) -> Point | None:
    """The speed with the least fuel per mile, to a tenth of a knot."""
    return sweep.at(int(np.nanargmin(sweep["ssfc_kg_nm"]))) if sweep.feasible.any() else None


def point_row(solved: Point) -> Row:
    return {
        "mode": solved.mode.label,
        "control": solved.mode.control,
        "generation": solved.mode.generation,
        "feasible": bool(solved.feasible),
        "fitted": bool(solved.fitted),
        "extrapolated": bool(solved.has(status.EXTRAPOLATED)),
        "generation_used": solved.generation_used,
        "note": solved.note,
        **{name: solved[name].item() for name in POINT_COLUMNS},
    }


def ranking_table(comparison: Comparison, advised: Point | None) -> Table:
    baseline, (_, usual) = comparison.baseline, comparison.accounts

    def row(solved: Point) -> Row:
        day = comparison.adviser.per_day(solved)
        figures = {
            "cost_usd_day": day.total_usd,
            "saving_usd_day": usual.total_usd - day.total_usd,
            "fuel_usd_day": day.fuel_usd,
            "carbon_usd_day": day.carbon_usd,
            "allowances_usd_day": day.allowances_usd,
            "fueleu_usd_day": day.fueleu_usd,
            "genset_usd_day": day.genset_usd,
            "engine_usd_day": day.engine_usd,
            "co2e_t_day": day.co2e_t,
            "reserve_pct": 100 * (1 - solved["envelope_use"]),
        }
        for unit, saved in (
            ("pct", comparison.adviser.fuel_saved_pct(solved, baseline)),
            ("usd_day", comparison.adviser.saved_per_day(solved, baseline)),
        ):
            figures |= {f"{end}_saving_{unit}": value for end, value in saved._asdict().items()}
        settings = {
            name: float(value) for name, value in comparison.adviser.settings(solved).items()
        }
        return {
            "point": solved,
            **point_row(solved),
            **{
                name: float(value) if solved.feasible else math.nan
                for name, value in figures.items()
            },
            **(settings if comparison.adviser.policy.shows_likely else {}),
            "saving_pct": -change_pct(solved, baseline, "fuel_kg_h"),
            "advised": advised is not None and solved.mode[:2] == advised.mode[:2],
        }

    columns = (
        "mode",
        "control",
        "generation",
        QUANTITIES["saving_pct"]._replace(label="Fuel saved"),
        *POINT_COLUMNS,
        *_STATE_COLUMNS,
    )
    return Table.of("Modes ranked", (*columns, *_MONEY_COLUMNS), [*map(row, comparison.ranking())])
