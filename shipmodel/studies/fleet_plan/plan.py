"""The fleet's plan under a limit on capital."""

import math
from collections import defaultdict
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
        return self._total([ship.today for ship in self.ships], False, figure)

    def planned(self, figure: str) -> Likely:
        return self._total(self.courses, True, figure)

    def _total(self, courses: Sequence[Course], is_planned: bool, figure: str) -> Likely:
        usd = self.pooling(is_planned).get(figure, 0.0)
        return summed([*(course.figures[figure] for course in courses), Likely(usd, usd, usd)])

    def pooling(self, is_planned: bool) -> dict[str, float]:
        """What the cheapest mix adds to the ships' own lines, by figure. Empty where that is nothing."""
        today_usd = self._pooling_usd([ship.today for ship in self.ships], self.routes_today)
        usd = self._pooling_usd(self.courses, self.routes_planned) if is_planned else today_usd
        if max(abs(usd), abs(today_usd)) < 1:
            return {}
        return {"fueleu_usd": usd, "total_usd": usd, "saving_usd": today_usd - usd}

    def _pooling_usd(self, courses: Sequence[Course], found: dict[str, Route]) -> float:
        if not (found and all(ship.takes_cheapest_route for ship in self.ships)):
            return 0.0
        own_usd = summed(course.figures["fueleu_usd"] for course in courses).likely
        return found["cheapest"].cost_usd - float(own_usd)

    @property
    def passed_over(self) -> list[tuple[ShipPlan, Retrofit]]:
        """Recommended by themselves, but not chosen."""
        return [
            (ship, other.retrofit)
            for ship, course in zip(self.ships, self.courses, strict=True)
            for other in ship.refitted
            if other.retrofit
            and len(other.retrofit.names) == 1
            and not (course.retrofit and other.retrofit.names[0] in course.retrofit.names)
        ]

    @property
    def investment_usd_by_year(self) -> dict[int, float]:
        """Paid when it is fitted."""
        sums: dict[int, float] = defaultdict(float)
        for _, retrofit in self.retrofits:
            sums[retrofit.fitted[0]] += retrofit.investment_usd
        return dict(sorted(sums.items()))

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
