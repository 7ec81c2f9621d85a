"""A log's columns as numbers in the units of the model, in order of time."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial, reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.errors import InputError, excerpt
from shipmodel.files import cells
from shipmodel.files.positions import angle_deg
from shipmodel.files.table import RawTable, UnknownHeadingsError, read_table
from shipmodel.physics.constants import Array
from shipmodel.reports.gaps import blank, filled
from shipmodel.reports.readers import evidence as log_evidence
from shipmodel.reports.readers import fuel_headings, long_log, ovd
from shipmodel.reports.readers import times as log_times
from shipmodel.reports.readers import titles as log_titles
from shipmodel.reports.readers.columns import LogVocabulary, is_known
from shipmodel.reports.readers.mapping import Reading, mapping_of, remembered
from shipmodel.reports.readers.roles import (
    DENSITIES,
    HOURS_ROLES,
    IGNORED,
    ROLES,
    TEXT_ROLES,
    UNDECIDED,
    USUAL_FUEL,
    ColumnReading,
    Guess,
    Precedence,
    Source,
    guessed,
)

MAX_LOG_BYTES = 150_000_000
MAX_LOG_ROWS = 1_200_000
_FEWEST_DATES_TO_JUDGE = 10
_MOST_TYPING_ERRORS = 2
_ONLY_FOR_CHECKS = ("latitude", "longitude", "stock", "pitch")
_STAND_FOR_MISSING = (-99, -99.9, -99.99, -999, -9999)
_SIDES = {"latitude": ("NS", 90, "northsouth"), "longitude": ("EW", 360, "eastwest")}
_BY_NOTE = "by note"  # as the name of a fuel, so that it adds to the fuels that are named
_SAME_AMOUNT = 0.05
_VESSEL = ColumnReading("vessel")


class LogColumn(NamedTuple):
    heading: str
    meaning: ColumnReading
    precedence: Precedence
    values: pd.Series  # numbers in the model's units, or text
    source: Source = Source()
    is_text: pd.Series | None = None  # where a cell of a column of numbers holds something else
    may_be_negative: bool = False  # in OVD, such an amount corrects an earlier report


@dataclass(frozen=True)
class RawLog:
    file_name: str
    mapping: dict[str, ColumnReading]
    columns: list[LogColumn]
    time: pd.Series  # indexed, like all series here, by the row's number in the file
    unreadable_cells: pd.Series
    notices: list[str]
    questions: list[str]  # no total may be given until they are answered
    fuel_left_out: list[str]

    def all_of(self, role: str) -> list[LogColumn]:
        return sorted(
            (column for column in self.columns if column.meaning.role == role),
            key=lambda column: column.precedence,
        )

    def first(self, role: str) -> pd.Series:
        """The best column's values, with its blanks filled from the next; all NaN without one."""
        columns = [column.values for column in self.all_of(role)]
        if ROLES[role]:
            values = filled(blank(len(self.time)), *(each.to_numpy(float) for each in columns))
            return pd.Series(values, self.time.index, copy=not columns)
        texts = pd.Series(np.nan, self.time.index, dtype=object)
        return reduce(pd.Series.fillna, columns, texts)


def open_log(content: bytes, file_name: str, reading: Reading) -> RawTable:
    named = {cells.key(heading) for heading, _ in reading.corrections}
    read = partial(
        read_table,
        content,
        file_name,
        max_rows=MAX_LOG_ROWS,
        max_bytes=MAX_LOG_BYTES,
        sheet=reading.sheet,
        reshape=long_log.widened,
        vocabulary=LogVocabulary,
    )
    try:
        return read(lambda heading: is_known(heading) or cells.key(heading) in named)
    except UnknownHeadingsError:  # the user can still say what they mean
        return read(lambda heading: heading.strip()[:1].isalpha())


def read_log(table: RawTable, reading: Reading) -> RawLog:
    guesses, rows = mapping_of(table, reading), pd.Index(table.row_numbers)
    kept = remembered(list(guesses))
    reading = reading._replace(
        date_order=reading.date_order or kept.date_order,
        density_t_m3=reading.density_t_m3 or kept.density_t_m3,
    )
    notices = [*table.notices]
    if personal := [
        heading for heading, found in guesses.items() if found.meaning.role == "personal"
    ]:
        notices.append(f"Dropped as personal data: {', '.join(personal)}.")
    time = _without_stray_dates(
        _times(table, guesses, reading).set_axis(rows), table.file_name, notices
    )
    # A log with the newest row first is turned round, so that rows of one date keep their order.
    newest_first = (time.diff() < pd.Timedelta(0)).sum() > (time.diff() > pd.Timedelta(0)).sum()
    order = time.ffill().bfill().iloc[:: -1 if newest_first else 1].sort_values(kind="stable").index
    places = rows.get_indexer(order)

    values: dict[str, Array] = {}
    is_text: dict[str, Array] = {}
    mistyped: dict[str, str] = {}
    unreadable = np.zeros(len(rows), dtype=int)
    # Among a logger's many sensors, only a unit makes one a suspect.
    is_logger = time[order].diff().mean() <= pd.Timedelta(hours=log_evidence.SAMPLED_UP_TO_H)
    for index, (heading, found) in enumerate(guesses.items()):
        raw = table.cells[:, index]
        if found.meaning.role in TEXT_ROLES:
            codes, distinct = pd.factorize(raw)
            values[heading] = np.array([cells.clean(c) or np.nan for c in distinct], dtype=object)[
                codes
            ][places]
        elif ROLES[found.meaning.role] and found.meaning.role != "elapsed_time":
            numbers, is_text[heading] = _numbers(table, index, found.meaning)
            if is_text[heading].mean() <= 0.5:
                values[heading] = numbers[places]
            else:
                guesses[heading] = _of_text(found, raw[is_text[heading]])
                if not guesses[heading].answers:
                    mistyped[heading] = _typing_error(table, index, is_text[heading])
        elif (
            not any(table.headings[index:]) and found.meaning == IGNORED
        ):  # cells that have spilt past the last heading
            unreadable += 2 * (raw != "")
        elif found.might_be and (found.names_unit or not is_logger) and _has_numbers(raw):
            numbers, has_text = _numbers(table, index, found.might_be)
            if has_text.mean() <= 0.5:
                values[heading] = numbers[places]

    guesses = log_evidence.weighed(guesses, values, time[order], notices)
    columns = []
    for index, (heading, found) in enumerate(guesses.items()):
        if heading not in values or found.meaning in (IGNORED, UNDECIDED):
            continue
        if heading in is_text and found.meaning.role not in _ONLY_FOR_CHECKS:
            unreadable += is_text[heading]
            if found.meaning.is_fuel and not (found.meaning.is_rate or found.meaning.is_counter):
                _name_unreadable(table, index, is_text[heading], notices)
        in_units = (
            values[heading] * ROLES[found.meaning.role][found.meaning.unit]
            if heading in is_text
            else values[heading]
        )
        texts = pd.Series(is_text[heading][places], order) if heading in is_text else None
        in_order = pd.Series(in_units, order)
        columns.append(
            LogColumn(heading, found.meaning, found.precedence, in_order, found.source, texts)
        )
    if not any(c.meaning == _VESSEL and c.values.notna().any() for c in columns):
        columns += [
            LogColumn("title", _VESSEL, guessed(), pd.Series(name, order, dtype=object))
            for name in log_titles.vessels(table)
        ]
    notices += [
        f"Column {heading} {found.doubt}; it is left out until you say what it is."
        for heading, found in guesses.items()
        if found.doubt and found.meaning == IGNORED
    ]
    questions = [
        mistyped.get(heading) or log_evidence.question(heading, found, values.get(heading))
        for heading, found in guesses.items()
        if found.meaning == UNDECIDED
    ]
    if ovd.is_abstract(guesses):
        columns = [c._replace(may_be_negative=c.meaning.is_fuel) for c in columns]
    columns = _with_schemes_added(columns, ovd.is_abstract(guesses))
    if not reading.bunkers and any(c.meaning.role == "bunker_note" for c in columns):
        notices.append(
            "The log names bunker notes. Give the bunker file (--bunkers) for their fuels."
        )
    columns = _by_named_fuel(columns, dict(reading.bunkers), notices, questions)
    return RawLog(
        table.file_name,
        {heading: found.meaning for heading, found in guesses.items()},
        _in_tonnes(columns, reading, notices),
        time[order],
        pd.Series(unreadable, rows)[order],
        notices,
        questions,
        [
            heading
            for heading, found in guesses.items()
            if found.fuel_like and not found.meaning.is_fuel
        ],
    )


def _times(table: RawTable, guesses: dict[str, Guess], reading: Reading) -> pd.Series:
    for index, found in enumerate(guesses.values()):
        if found.meaning.role == "elapsed_time":
            elapsed, _ = _numbers(table, index, found.meaning)
            return log_times.from_elapsed(elapsed * ROLES["elapsed_time"][found.meaning.unit])
    return log_times.times(guesses, table.cells, table.file_name, reading.date_order)


def _has_numbers(column: Array) -> bool:
    return any(cells.clean(cell)[:1].isdigit() for cell in column[:2000])


def _of_text(found: Guess, texts: Array) -> Guess:
    """A column of numbers that holds mostly something else. Under Fuel, that may be the fuel's name."""
    example = cells.clean(texts[0])
    is_fuel = found.meaning.is_fuel and (
        found.is_firm or example[:1].isdigit() or not found.precedence.is_guess
    )
    if not (is_fuel or found.meaning.role in HOURS_ROLES):
        return found._replace(meaning=IGNORED, doubt="holds mostly text")
    unit = fuel_headings.unit_of(example.lstrip("0123456789., "))
    answers = [found.meaning._replace(unit=unit)] if unit in ROLES[found.meaning.role] else []
    return found.asked(f"holds mostly text, such as {excerpt(example)}", *answers)


def _typing_error(table: RawTable, index: int, is_text: Array) -> str:
    """In a short file one such cell is most of its column, and says nothing of the column's meaning."""
    text = str(table.cells[row := int(is_text.argmax()), index])
    if is_text.sum() > _MOST_TYPING_ERRORS or not any(map(str.isdigit, text)):
        return ""
    return f"Row {table.row_numbers[row]}, column {table.headings[index]}: {excerpt(text)} is no number. Correct that cell and send the file again."


def _without_stray_dates(time: pd.Series, file_name: str, notices: list[str]) -> pd.Series:
    """A mistyped year would pass for her latest report, or her first."""
    if time.count() < _FEWEST_DATES_TO_JUDGE:
        return time
    ordered, few = time.dropna().sort_values(), max(time.count() // 50, 1)
    first, last = ordered.iloc[few], max(ordered.iloc[-few - 1], pd.Timestamp.now())
    stray = (time < first - pd.Timedelta(days=5 * 365)) | (time > last + pd.Timedelta(days=100))
    if stray.any():
        notices.append(
            f"{file_name}, row {stray.idxmax()}: the date {time[stray].iloc[0]:%Y-%m-%d} cannot be right, so it is not used."
        )
    return time.mask(stray)


def _name_unreadable(table: RawTable, index: int, is_text: Array, notices: list[str]) -> None:
    if count := int(is_text.sum()):
        row = int(is_text.argmax())
        more = f", and so are {count - 1:,} more cells of that column" * (count > 1)
        notices.append(
            f"{table.place(row, index)}: {excerpt(str(table.cells[row, index]))} is no number and is missing from the fuel{more}."
        )


def _notes(column: LogColumn, columns: list[LogColumn]) -> pd.Series:
    """The bunker note that each row names for the column, if any."""
    notes = pd.Series(np.nan, column.values.index, dtype=object)
    for source in ovd.notes_of(column.heading):
        for other in columns:
            if other.meaning.role == "bunker_note" and other.source == source:
                notes = notes.fillna(other.values.map(ovd.note_key, na_action="ignore"))
    return notes


def _with_schemes_added(columns: list[LogColumn], is_ovd: bool) -> list[LogColumn]:
    """OVD's amounts by bunker note add to those by fuel, unless they name no note and only repeat them."""
    by_note = [c for c in columns if c.meaning.is_fuel and ovd.notes_of(c.heading)]
    if not is_ovd and all(_notes(column, columns).isna().all() for column in by_note):
        return columns  # elsewhere ME_Consumption is the engine's total

    def sum_of(chosen: list[LogColumn]) -> pd.Series:
        return sum(column.values.fillna(0) for column in chosen)

    added = {}
    for column in by_note:
        source = column.source
        by_fuel = [
            c
            for c in columns
            if c.meaning.unit == "t" and c.source.consumer == source.consumer and c.source.fuel
        ]
        alike = [c for c in by_note if c.source._replace(part=source.part) == source]
        repeats = np.isclose(sum_of(alike), sum_of(by_fuel), rtol=_SAME_AMOUNT) & bool(by_fuel)
        added[column.heading] = column._replace(
            values=column.values.mask(repeats & _notes(column, columns).isna()),
            source=source._replace(fuel=_BY_NOTE),
        )
    return [added.get(column.heading, column) for column in columns]


def _by_named_fuel(
    columns: list[LogColumn], bunkers: Mapping[str, str], notices: list[str], questions: list[str]
) -> list[LogColumn]:
    """A column whose rows name their fuel, or its bunker note, becomes one for each fuel."""
    names = {c.source: c.values for c in columns if c.meaning.role == "fuel_name"}
    result: list[LogColumn] = []
    for column in columns:
        if not column.meaning.is_fuel or column.meaning.fuel:
            result.append(column)
            continue
        is_burnt = column.values.fillna(0) != 0
        if (named := names.get(Source(*column.source[:2]))) is not None:
            kinds = named.map({name: ovd.kind_of(name) for name in named.dropna().unique()})
            way_out = "Write the kind of fuel in its place, such as MGO"
        else:
            named = _notes(column, columns)
            kinds = named.map(bunkers)
            way_out = (
                "Give that note a kind of fuel, such as MGO, under Fuel_Type in the bunker file"
            )
            if bunkers and (lacking := named[is_burnt & kinds.isna()].dropna()).size:
                notices.append(
                    f"The bunker file lacks the note {excerpt(lacking.iloc[0])} of {column.heading}."
                )
        if (unknown := named[is_burnt & (kinds == "")]).size:
            questions.append(
                f"Column {column.heading} holds {excerpt(unknown.iloc[0])}, a fuel whose CO2 is not known. {way_out}."
            )
        kinds = kinds.astype(object).fillna("")
        result += [
            column._replace(
                meaning=column.meaning._replace(fuel=kind),
                values=column.values * (kinds == kind),
                source=column.source._replace(part=column.source.part + kind),
            )
            for kind in kinds[is_burnt].unique()
            if kind != ovd.NITROGEN
        ] or [column._replace(values=column.values * 0)]
    return result


def _in_tonnes(columns: list[LogColumn], reading: Reading, notices: list[str]) -> list[LogColumn]:
    result = []
    for column in columns:
        if column.meaning.is_volume:
            density = (
                reading.density_t_m3
                or DENSITIES[column.meaning.fuel or USUAL_FUEL[column.meaning.role]]
            )
            assumed = (
                "" if reading.density_t_m3 else ", which is assumed; enter the density (--density)"
            )
            notices.append(
                f"Column {column.heading} is a volume, taken at a density of {density:g} t/m³{assumed}."
            )
        result.append(
            column._replace(values=column.values * density) if column.meaning.is_volume else column
        )
    return result


def _numbers(table: RawTable, index: int, meaning: ColumnReading) -> tuple[Array, Array]:
    """The values in the column's own unit, and where a cell holds something else."""
    if meaning.role in _SIDES:
        return _angles_deg(table, index, meaning.role)
    codes, distinct = pd.factorize(table.cells[:, index], use_na_sentinel=False)
    values, is_text = np.full(len(distinct), np.nan), np.zeros(len(distinct), dtype=bool)
    if table.decimal_mark == ".":
        values = pd.to_numeric(np.array([*map(str, distinct)], dtype=object), "coerce").astype(
            float
        )
    units = _units_in_cells(meaning)
    # Loggers write three decimals far more often than thousands.
    mark = table.decimal_mark or (
        "," if any(isinstance(cell, str) and "," in cell for cell in distinct[:50]) else "."
    )
    for slot in np.flatnonzero(~np.isfinite(values)):
        try:
            word = cells.key(distinct[slot])
            values[slot] = (
                np.nan
                if word == "nan"
                else 0
                if word == "nil"
                else cells.number(distinct[slot], mark, units)
            )
        except InputError:
            values[slot], is_text[slot] = np.nan, True
    is_text |= np.abs(values) > 1e12
    return np.where(np.isin(values, _STAND_FOR_MISSING) | is_text, np.nan, values)[codes], is_text[
        codes
    ]


def _units_in_cells(meaning: ColumnReading) -> dict[str, float]:
    """Their factors. A cell cannot turn an amount of fuel into a rate, or a mass into a volume."""
    own = ROLES[meaning.role]
    factors = {unit: factor / own[meaning.unit] for unit, factor in own.items()}
    if meaning.is_fuel:
        form = meaning.unit.removeprefix(meaning.quantity)
        alike = [meaning._replace(unit=unit) for unit in own]
        alike = [each for each in alike if each.is_volume == meaning.is_volume]
        factors = {
            each.unit: factors[each.unit] for each in alike if each.is_rate and meaning.is_rate
        } | {each.quantity: factors[each.quantity + form] for each in alike}
    units = {cells.key(unit): factor for unit, factor in factors.items()}
    aliases = {"mt": "t", "mtday": "tday", "kts": "kn", "knots": "kn", "hrs": "h"}
    return units | {alias: units[unit] for alias, unit in aliases.items() if unit in units}


def _angles_deg(table: RawTable, index: int, role: str) -> tuple[Array, Array]:
    """Latitudes or longitudes, and where a cell holds something else."""
    sides, most_deg, side_heading = _SIDES[role]
    codes, distinct = pd.factorize(table.cells[:, index], use_na_sentinel=False)
    degrees, is_text = _plain_numbers(distinct), np.zeros(len(distinct), dtype=bool)
    for slot in np.flatnonzero(~(np.abs(degrees) <= most_deg)):
        degrees[slot] = np.nan
        with contextlib.suppress(InputError):
            degrees[slot] = angle_deg(sides, most_deg, distinct[slot], table.decimal_mark, 1.0)
        is_text[slot] = np.isnan(degrees[slot]) and bool(cells.clean(distinct[slot]))
    degrees = degrees[codes]
    # OVD gives the minutes and the side in columns of their own.
    beside = dict(zip(map(cells.key, table.headings), table.cells.T, strict=True))
    if cells.key(table.headings[index]) == f"{role}degree":
        if (minutes := beside.get(f"{role}minutes")) is not None:
            degrees += np.copysign(np.nan_to_num(_plain_numbers(minutes)), degrees) / 60
        if (side := beside.get(role + side_heading)) is not None:
            is_negative = [cells.clean(cell).upper().startswith(sides[1]) for cell in side]
            degrees = np.where(is_negative, -np.abs(degrees), degrees)
    return degrees, is_text[codes]


def _plain_numbers(column: Array) -> Array:
    text = pd.Series(column).astype(str).str.replace(",", ".")
    return pd.to_numeric(text, errors="coerce").to_numpy(dtype=float, copy=True)
