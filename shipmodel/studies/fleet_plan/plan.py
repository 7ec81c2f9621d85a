"""The fleet's plan under a limit on capital."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shipmodel.advice.caveats import Note, Severity
from shipmodel.advice.doubt.savings import Likely
from shipmodel.errors import InputError
from shipmodel.ledger.prices import placeholder_words
from shipmodel.studies.fleet_plan import capital, routes
from shipmodel.studies.fleet_plan.capital import Bid
from shipmodel.studies.fleet_plan.routes import Route
from shipmodel.studies.fleet_plan.ship_plan import Course, Retrofit, ShipPlan
from shipmodel.words import counted, listed

_MOST_NAMED = 5


@dataclass(frozen=True)
class Plan:
    year: int
    ships: Sequence[ShipPlan]
    capital_usd: float = math.inf
    left_out: Sequence[tuple[str, str]] = ()  # each ship without figures, and why

    def __post_init__(self) -> None:
        if not self.ships:
            raise InputError(
                " ".join(f"{name}: {why}" for name, why in self.left_out[:_MOST_NAMED])
            )

    @cached_property
    def _offered(self) -> list[tuple[Bid, Course]]:
        return [
            (Bid(at, course.retrofit.investment_usd, float(course.retrofit.npv_usd.likely)), course)
            for at, ship in enumerate(self.ships)
            for course in ship.refitted
            if course.retrofit
        ]

    @property
    def bids(self) -> tuple[Bid, ...]:
        return tuple(bid for bid, _ in self._offered)

    @cached_property
    def courses(self) -> list[Course]:
        """Of each ship, with the plan."""
        taken = (self._offered[at] for at in capital.best_bids(self.bids, self.capital_usd))
        refitted = {bid.ship: course for bid, course in taken}
        return [refitted.get(at, ship.free) for at, ship in enumerate(self.ships)]

    @property
    def retrofits(self) -> list[tuple[ShipPlan, Retrofit]]:
        pairs = zip(self.ships, self.courses, strict=True)
        taken = [(ship, course.retrofit) for ship, course in pairs if course.retrofit]
        return sorted(taken, key=lambda pair: -float(pair[1].npv_usd.likely))

    @property
    def investment_usd(self) -> float:
        return sum(retrofit.investment_usd for _, retrofit in self.retrofits)

    @property
    def npv_usd(self) -> Likely:
        return summed(retrofit.npv_usd for _, retrofit in self.retrofits)

    @property
    def earnings_by_capital(self) -> list[tuple[float, float]]:
        """It passes through the plan's own point."""
        own = (self.investment_usd, float(self.npv_usd.likely))
        points = sorted({*capital.earnings_by_capital(self.bids), own})
        best_usd = np.maximum.accumulate([npv_usd for _, npv_usd in points])
        return [point for point, usd in zip(points, best_usd, strict=True) if point[1] >= usd]

    def today(self, figure: str) -> Likely:
        return summed(ship.today.figures[figure] for ship in self.ships)

    def planned(self, figure: str) -> Likely:
        return summed(course.figures[figure] for course in self.courses)

    @cached_property
    def routes_today(self) -> dict[str, Route]:
        """Empty where FuelEU covers no ship."""
        return self._routes(ship.today for ship in self.ships)

    @cached_property
    def routes_planned(self) -> dict[str, Route]:
        return self._routes(self.courses)

    def _routes(self, courses: Iterable[Course]) -> dict[str, Route]:
        positions = tuple(course.position for course in courses if course.position)
        return routes.routes(positions, self.ships[0].pool_usd_t) if positions else {}

    @cached_property
    def notes(self) -> list[Note]:
        told = {}
        if self.left_out:
            named = " ".join(f"{name}: {why}" for name, why in self.left_out[:_MOST_NAMED])
            told["left-out"] = (
                f"The totals leave out {counted(len(self.left_out), 'ship')}. {named}"
            )
        if self.bids and not self.retrofits:
            least_usd = min(bid.investment_usd for bid in self.bids)
            told["capital"] = (
                f"A limit of {self.capital_usd:,.0f} USD buys no measure. The cheapest that is recommended costs {least_usd:,.0f} USD."
            )
        if keys := dict.fromkeys(key for ship in self.ships for key in ship.placeholders):
            told["placeholders"] = f"These are still placeholders: {placeholder_words(keys)}."
        own = [Note(key, Severity.MONEY, words, words) for key, words in told.items()]
        return [*own, *self._notes_of_ships]

    @property
    def _notes_of_ships(self) -> list[Note]:
        """One for each doubt that ships share. The placeholders and the CII have their own places."""
        names: dict[tuple[str, Severity, str], list[str]] = {}
        for ship in self.ships:
            for key, severity, label in dict.fromkeys(note[:3] for note in ship.notes):
                if severity != Severity.CREW and key not in ("placeholders", "corrective-plan"):
                    names.setdefault((key, severity, label), []).append(ship.name)
        return [
            Note(key, severity, label, f"{_some(whose)}: {label}.")
            for (key, severity, label), whose in sorted(
                names.items(), key=lambda item: -len(item[1])
            )
        ]


def summed(figures: Iterable[Likely]) -> Likely:
    """Ships share their prices and the model, so they are taken to err alike. NaN counts as nothing."""
    return Likely(*np.nansum(np.reshape([*figures], (-1, 3)), axis=0).tolist())


def _some(names: Sequence[str]) -> str:
    return listed(names) if len(names) <= _MOST_NAMED // 2 else counted(len(names), "ship")
