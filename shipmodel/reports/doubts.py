"""What is wrong with a report: a flag on its row, and a line that names the cell."""

from enum import IntFlag, auto

import numpy as np
import pandas as pd

from shipmodel.physics.constants import Array, Floats
from shipmodel.reports.cells import Cells


class Fault(IntFlag):
    NONE = 0  # the report is only unusual, and is used as it was sent
    SHIFTED = auto()
    FROZEN = auto()
    MISTYPED = auto()
    ZERO = auto()
    MISSING = auto()
    MENDED = auto()  # a slipped decimal is put right, and the report is used like any other


FAULT_WORDS = {
    Fault.SHIFTED: "shifted columns",
    Fault.FROZEN: "frozen logger",
    Fault.MISTYPED: "typing error",
    Fault.ZERO: "zero for missing",
    Fault.MISSING: "missing value",
}
IMPOSSIBLE = "No ship has such a figure"  # it is left out even if the report is accepted
_COLUMNS = ["cell", "value", "reason", "counted", "suggested"]


def has_fault(rows: pd.DataFrame, faults: Fault) -> pd.Series:
    return (rows.faults & int(faults)) != 0


class Doubts:
    """Collects them while the reports are screened. A report that the user has accepted gets none."""

    def __init__(self, cells: Cells) -> None:
        self._cells, self._is_open = cells, ~cells.is_marked("is_accepted")
        self._places: list[Array] = []
        self._lines: list[dict[str, Array]] = []
        self._is_named: dict[str, Array] = {}  # by cell, the reports that have a line on it
        self.faults = np.zeros(cells.count, dtype=np.int64)

    def add(
        self,
        where: Array,
        fault: Fault,
        cell: str,
        reason: str,
        counted: Floats = np.nan,
        suggested: Floats = np.nan,
    ) -> Array:
        """`counted` stands in for the cell; `suggested` does only if the user says so.

        Returns the reports that it applies to.
        """
        where = where & self._is_open
        if where.any():
            self.faults[where] |= int(fault)
            is_named = self._is_named.get(cell, np.zeros_like(where))
            self._is_named[cell] = is_named | where
            self._places.append(places := np.flatnonzero(where & ~is_named))
            line = {
                "cell": np.array(cell, dtype=object),
                "value": self._cells.get(cell, np.nan),
                "reason": np.array(reason, dtype=object),
                "counted": counted,
                "suggested": suggested,
            }
            self._lines.append(
                {name: np.broadcast_to(each, where.shape)[places] for name, each in line.items()}
            )
        return where

    def table(self, reports: pd.Index) -> pd.DataFrame:
        """By report, with the first reason for each cell."""
        if not self._lines:
            return pd.DataFrame(np.empty((0, len(_COLUMNS))), columns=_COLUMNS)
        columns = {name: np.concatenate([each[name] for each in self._lines]) for name in _COLUMNS}
        return pd.DataFrame(columns, reports[np.concatenate(self._places)])
