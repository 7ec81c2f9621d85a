"""The steps of a ship's business case, kept so that new prices need no new solution of her plant."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shipmodel.ledger.accounts import Account, Ledger
from shipmodel.ledger.prices import Prices
from shipmodel.ledger.usage import Usage, combined, iso_fuel_mass
from shipmodel.physics.constants import Array, Floats
from shipmodel.ships.ship import Ship
from shipmodel.studies.invest.appraisal import Appraisal, Books, appraise
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.options import BEST_MODE, TODAY, Option
from shipmodel.studies.invest.terms import Terms

_ORDERS: dict[Option, str] = {
    BEST_MODE: "Run in her best mode",
    ("cleaning",): "Clean the hull",
}
_MORE_GENSET_HOURS = 1.05


class Step(NamedTuple):
    label: str
    before: Option
    after: Option
    is_retrofit: bool

    @property
    def measure(self) -> str:
        """Its name in the business case."""
        return next((name for name in self.after if name not in self.before), "mode")


class Steps(NamedTuple):
    """Arrays run over `options`, of which the first is today's practice."""

    ship: Ship
    terms: Terms
    steps: list[Step]
    options: list[Option]
    usage: Usage
    distance_nm: Array

    def appraised(self, prices: Prices) -> tuple[Appraisal, Account]:
        """Each step against the one before it, and today's first year."""
        cleaning_usd_year = prices.cleaning_usd * 12 / prices.cleaning_months
        quotes_usd = dict(prices.quotes_usd)
        books = Books(
            self.usage,
            Ledger(self.ship, prices).year_by_year(self.usage, self.terms.years),
            iso_fuel_mass(self.usage.burns, self.ship.all_fuels),
            self.distance_nm,
            np.array([sum(quotes_usd.get(name, 0.0) for name in each) for each in self.options]),
            np.array([cleaning_usd_year * ("cleaning" in each) for each in self.options]),
        )
        after = _of(books, [self.options.index(step.after) for step in self.steps])
        before = _of(books, [self.options.index(step.before) for step in self.steps])
        today = _of(books, [0])
        return appraise(after, before, today, prices.earnings_usd_day, self.terms), today.years[0]


def _of(books: Books, places: Sequence[int]) -> Books:
    index = np.array(places)

    def taken(values: Floats) -> Floats:
        return values[index] if isinstance(values, np.ndarray) and values.ndim else values

    return Books(
        books.usage,
        [Account(*map(taken, year)) for year in books.years],
        taken(books.iso_fuel_t),
        books.distance_nm[index],
        books.investment_usd[index],
        taken(books.cleaning_usd_year),
    )


def _runs_gensets_more(case: Case, option: Option) -> bool:
    hours, today = (case.books(each).usage.genset_hours for each in (option, TODAY))
    return bool(hours > _MORE_GENSET_HOURS * today)


def _label(case: Case, before: Option, after: Option) -> str:
    added = tuple(name for name in after if name not in before)
    # Cheaper fuel for gensets that stand idle today is no order by itself.
    if added == ("genset-fuel",) and _runs_gensets_more(case, after):
        return "Once she runs in her best mode, gensets on the main engine's fuel"
    if added == ("slower",):
        return f"Sail {case.options.year.slower_in_words}"
    return _ORDERS.get(added) or case.options.label(added)


def steps_of(case: Case) -> Steps:
    """What is free, each on top of the last; then each retrofit on top of all that."""
    pairs = [*case.steps(case.free), *((case.free, case.with_free(n)) for n in case.retrofits)]
    steps = [
        Step(
            _label(case, before, after),
            before,
            after,
            bool(case.equipment(after)),
        )
        for before, after in pairs
    ]
    options = [TODAY, *(step.after for step in steps)]
    usage = combined(
        case.books(option).usage.mapped(lambda amount, place=place: amount * place)  # type: ignore[misc]
        for option, place in zip(options, np.eye(len(options)), strict=True)
    )
    distance_nm = np.concatenate([case.books(option).distance_nm for option in options])
    return Steps(case.ship, case.terms, steps, options, usage, distance_nm)
