"""The lines of This week, and their order."""

import datetime
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from shipmodel.policy import COST_THAT_REOPENS
from shipmodel.quantities import Quantity
from shipmodel.tables import Table

# Among lines without a sum of money, in this order.
KINDS = {
    "fuel": "Fuel",
    "advice": "Advice",
    "cii": "CII",
    "reports": "Reports wait",
    "overdue": "Overdue",
}
_COLUMNS = (
    Quantity("name", "Ship"),
    Quantity("kind", "Kind"),
    Quantity("since", "Since"),
    Quantity("usd_day", "Costs", "USD/day", 0, "For each day at sea."),
    Quantity("text", "What has happened"),
)


class Trend(NamedTuple):
    """For a line's small chart."""

    label: str
    dates: Sequence[str]
    values: Sequence[float]
    marked: Sequence[bool]  # the values that the line is about
    level: float = math.nan  # a rule to hold the values against; without one they are bars


class Line(NamedTuple):
    ship_id: str
    name: str
    kind: str
    since: datetime.date
    until: datetime.date  # the latest day that bears on it
    text: str
    usd_day: float = math.nan
    usd_day_range: tuple[float, float] | None = None
    trend: Trend | None = None
    file_id: str = ""  # of a file that is held

    @property
    def cost_usd_day(self) -> float:
        """0 where none is known."""
        return self.usd_day if self.usd_day > 0 else 0.0

    def is_as_seen(self, until: datetime.date, usd_day: float) -> bool:
        return self.since <= until and self.cost_usd_day <= COST_THAT_REOPENS * usd_day

    @property
    def key(self) -> str:
        return f"{self.kind}-{self.file_id or self.ship_id}"


def ranked(lines: Iterable[Line]) -> list[Line]:
    def place(line: Line) -> tuple[float, int, datetime.date, str]:
        return -line.cost_usd_day, [*KINDS].index(line.kind), line.since, line.name.casefold()

    return sorted(lines, key=place)


def week_table(lines: Iterable[Line]) -> Table:
    rows = [line._asdict() | {"since": line.since.isoformat(), "line": line} for line in lines]
    return Table("This week", _COLUMNS, rows)
