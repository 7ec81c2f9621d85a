"""A control for every key of a ship file, made from the ship description itself."""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic.fields import FieldInfo

from layouts.common.controls import Choice, Control, Number, Text
from shipmodel.errors import InputError, excerpt
from shipmodel.files import cells
from shipmodel.files.columns import Checked, Column, read_columns
from shipmodel.files.ship_tables import read_ship_table, read_test_points, section_columns
from shipmodel.modes import CONTROL_LABELS, GENERATION_LABELS
from shipmodel.particulars import ESTIMATED_PATHS
from shipmodel.quantities import Quantity
from shipmodel.ships.editing import value_at
from shipmodel.ships.electric import GensetSize
from shipmodel.ships.fields import Section, TableOf
from shipmodel.ships.fuels import BUILTIN_FUELS, TRADE_NAMES, Fuel
from shipmodel.ships.parameters import field_at, limits_of, section_at, section_of, unit_of
from shipmodel.ships.ship import Ship
from shipmodel.ships.shop_test import ShopPoint

_NOT_TYPED = (
    "format",
    "sources",
    "service",
    "calibration.history",
    "calibration.excess",
    "calibration.from_rpm",
)
_AUTOMATIC = {"": "Automatic"}
# Tables whose rows are sections, and so may have blank cells.
_ROW_SECTIONS: dict[str, type[Section]] = {
    "gensets.others": GensetSize,
    "main_engine.test_points": ShopPoint,
}
_KEY = re.compile(r"\b[a-z][a-z0-9]*([._][a-z0-9]+)+")
_MODE_LABELS = CONTROL_LABELS | GENERATION_LABELS
_MODE = re.compile(rf"(?<= )'?({'|'.join(_MODE_LABELS)})'?(?![\w-])")
_FLAGS = (bool, bool | None)
_YES_NO = {"yes": "Yes", "no": "No"}
_MODE_OPTIONS = {"control": CONTROL_LABELS, "generation": GENERATION_LABELS}


class Entry(NamedTuple):
    """One key of the ship file."""

    path: str
    label: str
    field: FieldInfo

    @property
    def columns(self) -> list[Column]:
        """Of a key that is edited as a table."""
        if self.path == "fuels":
            spellings = {"sulphur_pct": ("sulfur", "sulfur_pct"), "price_usd_t": ("price",)}
            flags = {"yes": "yes", "true": "yes", "no": "", "false": ""}
            columns = [Column("name")]
            for key, field in Fuel.model_fields.items():
                kinds = {cells.key(name): name for name in _literals(field)}
                choices = flags if field.annotation is bool else kinds
                aliases = (field.title or "", *spellings.get(key, ()))
                columns.append(
                    Column(key, aliases, choices=choices)
                    if choices
                    else Column(key, aliases, limits=limits_of(field))
                )
            return columns
        if self.path in _ROW_SECTIONS:
            return section_columns(_ROW_SECTIONS[self.path])
        table = next((rule for rule in self.field.metadata if isinstance(rule, TableOf)), None)
        return (
            [
                Column(name, (), {cells.key(unit): 1}, (low, high))
                for name, unit, low, high in table.columns
            ]
            if table
            else []
        )

    @property
    def headings(self) -> list[Quantity]:
        if self.path == "fuels":
            return [
                Quantity("name", "Name"),
                *(
                    Quantity(key, f.title or "", unit_of(f), 0 if limits_of(f) else None)
                    for key, f in Fuel.model_fields.items()
                ),
            ]
        if self.path in _ROW_SECTIONS:
            fields = _ROW_SECTIONS[self.path].model_fields
            return [Quantity(key, f.title or "", unit_of(f), 0) for key, f in fields.items()]
        table = next(rule for rule in self.field.metadata if isinstance(rule, TableOf))
        return [
            Quantity(name, name[0].upper() + name[1:], unit, 0) for name, unit, *_ in table.columns
        ]

    @property
    def choices(self) -> dict[str, list[str]]:
        """For the cells that say yes or nothing."""
        return {c.name: ["yes"] for c in self.columns if c.choices and "yes" in c.choices}

    def control(self, document: Mapping[str, Any]) -> Control:
        path, label, field, given = self.path, self.label, self.field, value_at(document, self.path)
        if self.columns:
            rows = (
                [
                    [name, *(fuel.get(c.name, "") for c in self.columns[1:])]
                    for name, fuel in (given or {}).items()
                ]
                if path == "fuels"
                else given
            )
            if path in _ROW_SECTIONS:
                rows = [
                    [_cell(row.get(column.name)) for column in self.columns] for row in given or ()
                ]
            return Text(path, label, self.table_text(rows or []))
        if limits := limits_of(field):
            optional = (
                not field.is_required()
                or path.count(".") > 1
                or path.startswith(("calibration.", "main_engine.", "known_point.", "last_year."))
                or path in ESTIMATED_PATHS
            )
            return Number(
                path,
                label,
                unit_of(field),
                math.nan if given is None else given,
                *limits,
                optional=optional,
                whole=path == "built",
            )
        if field.annotation in _FLAGS:
            return Choice(
                path, label, _AUTOMATIC | _YES_NO, "" if given is None else "yes" if given else "no"
            )
        if options := self._options(document):
            return Choice(
                path, label, ({} if field.is_required() else _AUTOMATIC) | options, given or ""
            )
        return Text(
            path,
            label,
            given if isinstance(given, str) else "  ".join(map(repr, given or ())),
            box=True,
        )

    def value(self, shown: Any) -> Any:
        """From a control's value to the file's, or None for nothing."""
        if _is_blank(shown):
            return None
        if self.columns:
            return (
                self.table_value(self.read_table(shown.encode(), self.label), self.label)
                if shown.partition("\n")[2].strip(",\n ")
                else None
            )
        if self.field.annotation in _FLAGS:
            return shown == "yes"
        if not isinstance(shown, str):
            return int(shown) if shown == int(shown) else shown
        if get_origin(self.field.annotation) is not tuple:
            return shown
        try:
            return [float(part.rstrip(",;")) for part in shown.split()]
        except ValueError:
            raise InputError(
                f"{self.label} must be numbers with spaces between them; got {excerpt(shown)}"
            ) from None

    def table_text(self, rows: list[list[Any]]) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(
            [[column.name for column in self.columns], *rows]
        )
        return text.getvalue()

    def read_table(self, content: bytes, file_name: str, ship: Ship | None = None) -> Checked:
        for rule in self.field.metadata:
            if isinstance(rule, TableOf):
                return read_ship_table(content, file_name, self.path, rule, ship)
        if self.path == "main_engine.test_points":
            return read_test_points(content, file_name, ship)
        return read_columns(content, file_name, self.columns, 200)

    def table_value(self, table: Checked, file_name: str) -> Any:
        frame = table.frame
        if self.path == "fuels":
            fuels = {row.pop("name"): row for row in frame.to_dict("records")}
            if len(fuels) < len(frame):
                raise InputError(f"{file_name}: two fuels have the same name")
            return {
                name: {
                    key: True if value == "yes" else value
                    for key, value in fuel.items()
                    if not _is_blank(value)
                }
                for name, fuel in fuels.items()
            }
        if self.path in _ROW_SECTIONS:
            return [
                {key: _stored(value) for key, value in row.items() if not _is_blank(value)}
                for row in frame.to_dict("records")
            ]
        if (blank := frame.isna()).any(axis=None):
            row = blank.any(axis=1).idxmax()
            raise InputError(f"{file_name}, row {row}: {blank.loc[row].idxmax()} is missing")
        return sorted(frame.to_numpy().tolist())

    def _options(self, document: Mapping[str, Any]) -> dict[str, str]:
        if self.path == "ice_class":
            return {name: name or "None" for name in get_args(self.field.annotation)}
        if get_origin(self.field.annotation) is Literal:
            return {
                name: name.replace("-", " ")
                .capitalize()
                .replace("Lng", "LNG")
                .replace("Ro ro", "Ro-ro")
                for name in get_args(self.field.annotation)
            }
        if self.path.endswith("_fuel"):
            in_use = {
                value_at(document, "baseline.main_fuel")
                or ("HFO" if "main_engine" in document else ""),
                value_at(document, self.path),
            }
            offered = [name for name in BUILTIN_FUELS if name not in TRADE_NAMES or name in in_use]
            return {name: name for name in (*offered, *document.get("fuels", ()))}
        return _MODE_OPTIONS.get(self.path.rpartition(".")[2], {})


def _cell(stored: Any) -> Any:
    return "yes" if stored is True else stored or ""


def _stored(cell: Any) -> Any:
    if isinstance(cell, str):
        return cell == "yes"
    return int(cell) if cell == int(cell) else round(cell, 9)


def _is_blank(value: Any) -> bool:
    return value == "" or (isinstance(value, float) and math.isnan(value))


def _literals(field: FieldInfo) -> list[str]:
    """The words that an optional choice accepts."""
    return [word for kind in get_args(field.annotation) for word in get_args(kind)]


@cache
def entries() -> dict[str, Entry]:
    return {entry.path: entry for entry in _entries([], "")}


def _entries(keys: list[str], qualifier: str) -> Iterator[Entry]:
    for key, field in section_at(keys).model_fields.items():
        if ".".join([*keys, key]) in _NOT_TYPED:
            continue
        if section_of(field) and key not in ("fuels", "others", "test_points"):
            yield from _entries([*keys, key], f"{field.title}: " if keys and field.title else "")
        else:
            yield Entry(".".join([*keys, key]), f"{qualifier}{field.title}", field)


@contextmanager
def in_the_forms_words() -> Iterator[None]:
    """A fault names keys of the ship file. The form knows them by their labels."""
    try:
        yield
    except InputError as error:
        words = str(error)
        if words.startswith("baseline."):
            words = _MODE.sub(lambda name: f"“{_MODE_LABELS[name[1]]}”", words)
        raise InputError(_KEY.sub(_label_of, words)) from None


def _label_of(key: re.Match[str]) -> str:
    """A section's own check names its other keys without the section."""
    name = key[0]
    matches = [
        entry for path, entry in entries().items() if path == name or path.endswith(f".{name}")
    ]
    if (table := name.rpartition(".")[0]) in _ROW_SECTIONS:
        return f"“{entries()[table].label}: {field_at(name.split('.')).title}”"
    in_context = [entry for entry in matches if key.string.startswith(entry.path.split(".")[0])]
    return f"“{(in_context or matches)[0].label}”" if matches else name


def parts() -> dict[str, str]:
    """The titles of the ship file's sections, by key."""
    return {
        key: field.title or ""
        for key, field in Ship.model_fields.items()
        if section_of(field) and key not in ("sources", "last_year")
    }
