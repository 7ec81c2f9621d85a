"""How close does the model come to published figures? Every figure is computed when asked for."""

from collections.abc import Iterable
from functools import cache

from shipmodel.quantities import Quantity
from shipmodel.tables import Table
from shipmodel.validate import (
    engine_cycle,
    measurements,
    mrv,
    particulars,
    savings,
    simulator,
    tanker_13k,
    tanker_47k,
)
from shipmodel.validate.check import Check

_COLUMNS = (
    Quantity("group", "Group"),
    Quantity("figure", "Figure"),
    Quantity("unit", "Unit"),
    Quantity("published", "Published"),
    Quantity("ours", "Ours"),
    Quantity("difference", "Difference", decimals=2, signed=True),
    Quantity("difference_unit", "In"),
    Quantity("tolerance", "Tolerance"),
    Quantity("met", "Met"),
    Quantity("kind", "Kind"),
    Quantity("note", "Note"),
)


@cache
def all_checks() -> tuple[Check, ...]:
    return (
        *tanker_13k.checks(),
        *particulars.checks(),
        *measurements.checks(),
        *tanker_47k.checks(),
        *savings.checks(),
        *mrv.checks(),
        *simulator.checks(),
        *engine_cycle.checks(),
    )


def columns_of(kind: str) -> list[Quantity]:
    """For a table of that kind of check alone."""
    labels = {"published": "Described in full"} if kind == "comparison" else {}
    return [c._replace(label=labels.get(c.name, c.label)) for c in _COLUMNS if c.name != "kind"]


def validation_table(checks: Iterable[Check]) -> Table:
    rows = [{column.name: getattr(check, column.name) for column in _COLUMNS} for check in checks]
    return Table("Validation", _COLUMNS, rows)
