"""Building blocks of the ship description."""

import math
from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, Strict

# The default of a field that `shipmodel.ships.estimate` fills in. No file can hold this value.
ESTIMATED = math.nan

Number = Annotated[float, Strict()]
Coefficients = tuple[Number, Number, Number, Number, Number]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def number(title: str, unit: str, low: float, high: float, default: Any = ...) -> Any:
    """A numeric field with the words, unit and range that messages and pages show."""
    return Field(
        default, title=title, ge=low, le=high, strict=True, json_schema_extra={"unit": unit}
    )


def table_of(*columns: tuple[str, float, float], min_rows: int = 2) -> AfterValidator:
    """Check rows against `columns` (name, lowest, highest); the first column must rise."""

    def check(rows: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
        if rows and not min_rows <= len(rows) <= 200:
            raise ValueError(f"needs {min_rows} to 200 rows, has {len(rows)}")
        for index, row in enumerate(rows, 1):
            if len(row) != len(columns):
                raise ValueError(f"row {index} must hold {', '.join(c[0] for c in columns)}")
            for value, (name, low, high) in zip(row, columns, strict=True):
                if not low <= value <= high:
                    raise ValueError(
                        f"row {index}: {name} must be {low:g} to {high:g}; got {value:g}"
                    )
        for index, (before, after) in enumerate(pairwise(rows), 2):
            if after[0] <= before[0]:
                raise ValueError(f"row {index}: {columns[0][0]} must rise from row to row")
        return rows

    return AfterValidator(check)


Rows = tuple[tuple[Number, ...], ...]
