"""Advice as it was sent to a ship. Nothing that is later learnt of her changes it."""

import datetime
from typing import NamedTuple

from shipmodel.modes import Mode

CARD, ORDERS = "card", "orders"
TITLES = {CARD: "Bridge card", ORDERS: "Voyage orders"}


class Running(NamedTuple):
    """How the plant is run, and what her reports would show of that."""

    control: str
    generation: str
    shaft_rpm: float | None  # None where it would rest on a guess
    gensets: int
    genset_fuel_kg_h: float

    @property
    def phrase(self) -> str:
        return Mode(self.control, self.generation, "", "").phrase


class Setting(NamedTuple):
    """A row of the card, or a leg of the orders. Money is at the prices on the paper."""

    slowest_kn: float
    fastest_kn: float
    before: Running
    advised: Running
    saving_usd_day: float
    low_usd_day: float  # P10
    high_usd_day: float  # P90
    fuel_saving_pct: float
    fuel_usd_day: float  # what her fuel and its carbon cost before
    highest_beaufort: float
    from_h: float = 0.0  # after the departure
    until_h: float | None = None

    @property
    def is_change(self) -> bool:
        return self.advised.phrase != self.before.phrase


class Sent(NamedTuple):
    id: str
    ship_id: str
    kind: str  # CARD or ORDERS
    date: datetime.date
    sender: str
    note: str
    settings: tuple[Setting, ...]
    voyage: str = ""  # its name
    departure_utc: datetime.datetime | None = None  # without a zone, as the times of reports are
    voyage_h: float = 0.0

    @property
    def title(self) -> str:
        return ": ".join(filter(None, [TITLES[self.kind], self.voyage]))

    @property
    def start(self) -> datetime.datetime:
        """A voyage without dates starts at noon on the day of its orders."""
        return self.departure_utc or datetime.datetime.combine(self.date, datetime.time(12))

    @property
    def end(self) -> datetime.datetime | None:
        """A card holds until the next one."""
        hours = datetime.timedelta(hours=self.voyage_h)
        return self.start + hours if self.kind == ORDERS else None
