"""What each column of a log is taken for: the guess, what was kept, and the user's word."""

import hashlib
import json
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from shipmodel.errors import InputError, excerpt
from shipmodel.files import cells, store
from shipmodel.files.table import RawTable
from shipmodel.physics.constants import Array
from shipmodel.reports.readers import times as log_times
from shipmodel.reports.readers.columns import guess
from shipmodel.reports.readers.roles import (
    GRADES,
    OWN_CONSUMER,
    UNDECIDED,
    ColumnReading,
    FuelForm,
    Guess,
    Source,
    told,
)

_MAPPING = "mapping"
_WHOLES = ("main_fuel", "total_fuel")


class Reading(NamedTuple):
    """What the user says of a log, where the guess is wrong."""

    corrections: tuple[tuple[str, str], ...] = ()  # heading, and role[:unit[:fuel]]
    date_order: str = ""
    vessel: str = ""
    kept_versions: int = 0  # `remembered_so_far`, so that a cached reading goes stale with them
    sheet: str = ""
    density_t_m3: float | None = None
    bunkers: tuple[tuple[str, str], ...] = ()  # each bunker note, and its fuel


def headings_of(table: RawTable) -> list[str]:
    names = [heading or f"column {index + 1}" for index, heading in enumerate(table.headings)]
    return [
        name if name not in names[:index] else f"{name} (column {index + 1})"
        for index, name in enumerate(names)
    ]


def mapping_of(table: RawTable, reading: Reading) -> dict[str, Guess]:
    """By heading: the guess, then what was kept for these headings, then the user's corrections."""
    headings = headings_of(table)
    guesses = {name: guess(heading) for name, heading in zip(headings, table.headings, strict=True)}
    for index, (left, heading) in enumerate(pairwise(headings), 1):
        is_beside_fuel = not table.headings[index] and guesses[left].meaning.is_fuel
        if is_beside_fuel and _are_numbers(table.cells[:, index]):
            guesses[heading] = Guess(
                guesses[left].meaning._replace(fuel=""),
                doubt="has no heading, and may be more of the fuel beside it",
                source=Source(consumer=heading),
                fuel_like=True,
                names_unit=guesses[left].names_unit,
            )
    # A lone VLSFO column is her heavy fuel, as logbooks hold it. Beside another grade it is not.
    if any(GRADES.get(found.meaning.fuel) == "HFO" for found in guesses.values()):
        for heading, found in guesses.items():
            if found.meaning.fuel == "HFO" and "vls" in found.source.fuel:
                guesses[heading] = found._replace(meaning=found.meaning._replace(fuel="VLSFO"))
    by_key = {cells.key(heading): heading for heading in headings}
    for heading, text in (*remembered(headings).corrections, *reading.corrections):
        if cells.key(heading) not in by_key:
            raise InputError(f"{table.file_name} has no column {excerpt(heading)}")
        heading, meaning = (
            heading if heading in guesses else by_key[cells.key(heading)],
            ColumnReading.parse(text),
        )
        if meaning != UNDECIDED:
            guesses[heading] = _as_told(heading, meaning, guesses)
    corrected = [g.meaning for g in guesses.values() if not g.precedence.is_guess]
    for heading, found in guesses.items():
        if found.source.split.startswith("told"):
            form = (found.meaning.role, found.meaning.is_rate, found.meaning.is_counter)
            beside = [g.meaning for g in guesses.values()] if found.strange_words else corrected
            if sum((m.role, m.is_rate, m.is_counter) == form for m in beside) > 1:
                guesses[heading] = found._replace(
                    source=found.source._replace(consumer=OWN_CONSUMER)
                )
    return log_times.settled(guesses, table.cells)


def _are_numbers(column: Array) -> bool:
    """Most of them, where a row that has spilt over would give a few."""
    sample = column[:200]
    return 2 * sum(cells.clean(cell)[:1].isdigit() for cell in sample) > len(sample)


def _as_told(heading: str, meaning: ColumnReading, guesses: Mapping[str, Guess]) -> Guess:
    """The user's word goes before every guess at the same thing."""
    found = guesses[heading]
    if meaning.fuel == GRADES.get(found.meaning.fuel) and not found.doubt:
        meaning = meaning._replace(fuel=found.meaning.fuel)  # a kept reading may know only the kind
    if meaning.role == found.meaning.role and not (meaning.is_fuel and found.strange_words):
        return found._replace(meaning=meaning, precedence=told(found.precedence.order), doubt="")
    if not meaning.is_fuel:
        return Guess(meaning, told(), fuel_like=found.fuel_like)
    of_that_kind = [
        g.source.fuel for g in guesses.values() if g.meaning[::2] == meaning[::2] and g.source.fuel
    ]
    fuel = found.source.fuel or (meaning.fuel and next(iter(of_that_kind), meaning.fuel))
    form = FuelForm.RATE if meaning.is_rate else FuelForm.BY_FUEL
    form = FuelForm.COUNTER if meaning.is_counter else form
    source = Source(meaning.role, fuel, f"told {form.name}", heading)
    # A column without a unit that the user calls her main or total fuel replaces the guess at that.
    replaces = found.might_be and not found.names_unit and meaning.role in _WHOLES
    strange_words = () if replaces else found.strange_words
    return Guess(meaning, told(form), source=source, fuel_like=True, strange_words=strange_words)


def layout_id(headings: list[str]) -> str:
    """The same for all files with these headings."""
    return hashlib.sha256("|".join(sorted(map(cells.key, headings))).encode()).hexdigest()[:24]


def remembered(headings: list[str]) -> Reading:
    if not (found := store.latest(_MAPPING, layout_id(headings))):
        return Reading()
    kept = json.loads(found[1])
    columns = tuple(kept["columns"].items())
    return Reading(columns, kept["date_order"], density_t_m3=kept.get("density_t_m3"))


def remembered_so_far() -> int:
    return sum(item.version for item in store.items(_MAPPING))


def remember(mapping: Mapping[str, ColumnReading], date_order: str) -> None:
    """Keep this reading for every later log with the same headings."""
    columns = tuple((heading, str(meaning)) for heading, meaning in mapping.items())
    remember_also(list(mapping), Reading(columns, date_order))


def remember_also(headings: list[str], reading: Reading) -> None:
    """What this reading does not say stays as it was kept."""
    with store.transaction():
        before = remembered(headings)
        kept = {
            "columns": dict((*before.corrections, *reading.corrections)),
            "date_order": reading.date_order or before.date_order,
            "density_t_m3": reading.density_t_m3 or before.density_t_m3,
        }
        store.save(_MAPPING, "", json.dumps(kept), layout_id(headings), None)
