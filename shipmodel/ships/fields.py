"""Building blocks of the ship description."""

import math
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, Strict

# The default of a field that `shipmodel.ships.estimate` fills in. No file can hold this value.
ESTIMATED = math.nan

Number = Annotated[float, Strict()]
Coefficients = Annotated[tuple[Number, ...], Field(min_length=5, max_length=5)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
    # A slot is no part of a copy, a comparison or a pickle, so an edited copy hashes anew.
    __slots__ = ("_known_hash",)

    def __hash__(self) -> int:
        """Of the whole content, since caches are keyed on it and comparing two ships is slow."""
        known: int | None = getattr(self, "_known_hash", None)
        if known is None:
            values = map(self.__dict__.get, type(self).model_fields)
            known = hash(tuple(frozenset(v.items()) if isinstance(v, dict) else v for v in values))
            object.__setattr__(self, "_known_hash", known)
        return known


def number(title: str, unit: str, low: float, high: float, default: Any = ...) -> Any:
    """A numeric field with the words, unit and range that messages and pages show."""
    return Field(
        default, title=title, ge=low, le=high, strict=True, json_schema_extra={"unit": unit}
    )


@dataclass(frozen=True)
class TableOf:
    """Marks a field as a table of `columns` (name, unit, lowest, highest) that is sorted by its first."""

    columns: tuple[tuple[str, str, float, float], ...]
    min_rows: int

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return AfterValidator(self._check).__get_pydantic_core_schema__(source, handler)

    def _check(self, rows: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
        if rows and not self.min_rows <= len(rows) <= 200:
            raise ValueError(f"needs {self.min_rows} to 200 rows, has {len(rows)}")
        for index, row in enumerate(rows, 1):
            if len(row) != len(self.columns):
                raise ValueError(f"row {index} must hold {', '.join(c[0] for c in self.columns)}")
            for value, (name, unit, low, high) in zip(row, self.columns, strict=True):
                if not low <= value <= high:
                    raise ValueError(
                        f"row {index}: {name} must be {low:g} to {high:g} {unit}".strip()
                        + f"; got {value:g}"
                    )
        firsts = [row[0] for row in rows]
        for index, first in enumerate(firsts):
            if first in firsts[:index]:
                raise ValueError(f"row {index + 1}: {self.columns[0][0]} {first:g} stands twice")
        return tuple(sorted(rows))


def table_of(*columns: tuple[str, str, float, float], min_rows: int = 2) -> TableOf:
    return TableOf(columns, min_rows)


Rows = tuple[tuple[Number, ...], ...]
