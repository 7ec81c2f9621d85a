"""What a report can say. A table of cells has a row for each report, and holds only numbers.

Beside the figures, words, ports and fuels below, a report has its `time` in seconds, and marks that are
1 or 0, such as `is_sampled` for a logger's reading. NaN is a cell that was not given. The names and the order of the words are a stored format:
add to them, and change nothing.
"""

import math
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from shipmodel.physics.constants import Array
from shipmodel.quantities import Quantity
from shipmodel.reports.gaps import added, blank, filled, only

UNREADABLE = math.inf  # the file had something there that is no number
CLEARED = -math.inf  # a change takes out what an earlier one gave

CONSUMERS = {
    "main_fuel": "Main engine",
    "aux_fuel": "Gensets",
    "boiler_fuel": "Boilers",
    "total_fuel": "Total",
}
FIGURES = {
    figure.name: figure
    for figure in (
        Quantity("hours", "Time under way", "h", 1),
        Quantity("period_hours", "Time since the last report", "h", 1),
        Quantity("idle_hours", "Time not under way", "h", 1),
        Quantity("distance_nm", "Distance", "nm", 0),
        Quantity("distance_water_nm", "Distance through water", "nm", 0),
        Quantity("speed_water_kn", "Speed through water", "kn", 1),
        Quantity("speed_ground_kn", "Speed over ground", "kn", 1),
        Quantity("rpm", "Shaft speed", "rpm", 1),
        Quantity("pitch", "Pitch", "", 2),
        Quantity("power_kw", "Shaft power", "kW", 0),
        Quantity("engine_power_kw", "Main engine power", "kW", 0),
        Quantity("aux_power_kw", "Genset power", "kW", 0),
        Quantity("shaft_generator_kw", "Shaft generator power", "kW", 0),
        Quantity("shore_kwh", "Shore power", "kWh", 0),
        Quantity("draught_m", "Draught", "m", 1),
        Quantity("displacement_t", "Displacement", "t", 0),
        Quantity("cargo_t", "Cargo", "t", 0),
        Quantity("beaufort", "Wind", "Bft", 0),
        Quantity("wave_height_m", "Waves", "m", 1),
        Quantity("weather_angle_deg", "Weather angle", "°", 0),
    )
}
WORDS = {
    "event": ("docking", "cleaning", "anchor", "cargo"),
    "condition": ("ballast", "laden"),
    "control": ("constant-revolution", "constant-pitch", "combinator", "optimal", "other"),
    "generation": ("sg-fc", "whr", "boost", "pti", "aux", "pto", "pti-spare"),
}
PORTS = ("port_from", "port_to")
# Older logbooks lack these. A file that brings them completes a report, and does not correct it.
COMPLETING = (*PORTS, "shore_kwh")
DAY_S = 86_400
_PORT_BASE = 36


def fuel_cell(role: str, kind: str) -> str:
    """Tonnes. Where the log names no fuel, the kind is the role."""
    return f"{role}_t:{kind}"


def rate_cell(role: str) -> str:
    """ISO fuel as a flow meter gave it."""
    return f"{role}_kg_h"


def renamed_mark(role: str) -> str:
    """A later file added a fuel to this consumer that may be the old one under another name."""
    return f"{role}_may_be_renamed"


def fuel_cells(cells: Iterable[str], role: str) -> list[str]:
    start = fuel_cell(role, "")
    return [name for name in cells if name.startswith(start)]


class Cells(dict[str, Array]):
    """The columns of a table of cells as plain arrays, for work of many steps."""

    def __init__(self, columns: Mapping[str, Array], count: int) -> None:
        super().__init__(columns)
        self.count = count

    @classmethod
    def of(cls, table: pd.DataFrame, names: Iterable[str] | None = None) -> "Cells":
        names = table if names is None else [name for name in names if name in table]
        return cls({name: table[name].to_numpy(float) for name in names}, len(table))

    def numbers(self, name: str) -> Array:
        """NaN where the cell holds no number, and where no report has it."""
        return only(self[name], np.isfinite(self[name])) if name in self else blank(self.count)

    def is_marked(self, name: str) -> Array:
        return self.get(name, blank(self.count)) == 1

    def tonnes(self, *roles: str) -> Array:
        """Of all kinds of fuel together."""
        names = (name for role in roles for name in fuel_cells(self, role))
        return added(map(self.numbers, names), self.count)

    def all_fuel_t(self) -> Array:
        consumers_t = self.tonnes("main_fuel", "aux_fuel", "boiler_fuel")
        return np.fmax(consumers_t, self.tonnes("total_fuel"))

    def times(self) -> Array:
        return np.floor(self.numbers("time")).astype("datetime64[s]")

    def words(self, name: str) -> Array:
        """A report that does not say has an empty text."""
        codes = filled(self.numbers(name), -1).astype(int)
        return np.array([*WORDS[name], ""], dtype=object)[codes]

    def ports(self, name: str) -> Array:
        """A report that does not say has an empty text."""
        places, packed = pd.factorize(self.numbers(name))
        codes = [np.base_repr(int(number), _PORT_BASE) for number in packed]
        return np.array([*codes, ""], dtype=object)[places]


def numbers(cells: pd.DataFrame, name: str) -> pd.Series:
    return pd.Series(Cells.of(cells, [name]).numbers(name), cells.index, name=name, copy=True)


def is_marked(cells: pd.DataFrame, name: str) -> pd.Series:
    return pd.Series(Cells.of(cells, [name]).is_marked(name), cells.index)


def tonnes(cells: pd.DataFrame, *roles: str) -> pd.Series:
    return pd.Series(_fuels(cells).tonnes(*roles), cells.index, copy=True)


def all_fuel_t(cells: pd.DataFrame) -> pd.Series:
    return pd.Series(_fuels(cells).all_fuel_t(), cells.index)


def _fuels(cells: pd.DataFrame) -> Cells:
    return Cells.of(cells, [name for name in cells if ":" in name])


def times(cells: pd.DataFrame) -> pd.Series:
    return pd.Series(Cells.of(cells, ["time"]).times(), cells.index)


def seconds(time: pd.Series) -> pd.Series:
    return (time - pd.Timestamp(0)) / pd.Timedelta(seconds=1)


def coded(texts: pd.Series, name: str) -> pd.Series:
    return texts.map({word: float(code) for code, word in enumerate(WORDS[name])}).astype(float)


def packed_port(code: str) -> float:
    """A UN/LOCODE or a country code, read as the digits of a number."""
    return float(int(code, _PORT_BASE))


def is_shown(name: str) -> bool:
    """Whether a user would know the cell from the file."""
    return name == "time" or name in FIGURES or name in WORDS or ":" in name


def unit(name: str) -> str:
    return "t" if ":" in name else FIGURES[name].unit if name in FIGURES else ""


def heading(name: str) -> str:
    role, _, kind = name.partition("_t:")
    if kind:
        return f"{CONSUMERS[role]}, {'fuel' if kind == role else kind.replace('MDF', 'MGO')} (t)"
    return FIGURES[name].heading if name in FIGURES else name.capitalize()


def text(name: str, value: float) -> str:
    if value == UNREADABLE:
        return "not a number"
    if not math.isfinite(value):
        return "empty"
    if name == "time":
        return f"{pd.Timestamp(value, unit='s'):%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    return WORDS[name][int(value)] if name in WORDS else f"{round(value, 3):.10g}"
