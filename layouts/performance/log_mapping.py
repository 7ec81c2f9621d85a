"""The editor that says what each column of a log means."""

import csv
import io
from collections.abc import Mapping

from layouts.common.grid import editable_table
from layouts.common.widgets import Component
from shipmodel.errors import InputError, require_choice
from shipmodel.quantities import Quantity
from shipmodel.reports.readers.columns import guess
from shipmodel.reports.readers.roles import LOG_FUELS, ROLES, ColumnReading

_WORDS = {
    "time": "Date and time", "period_hours": "Time since the last report", "steaming_hours": "Time under way",
    "steaming_minutes": "Minutes under way", "distance": "Distance over ground", "distance_water": "Distance through water",
    "speed_ground": "Speed over ground", "speed_water": "Speed through water", "rpm": "Shaft speed", "power": "Shaft power",
    "engine_power": "Main engine power", "aux_power": "Genset power", "shore_power": "Shore power", "main_fuel": "Main engine fuel", "aux_fuel": "Genset fuel", "draught": "Mean draught",
    "mode": "Operating mode", "condition": "Laden or ballast", "port_from": "From port", "port_to": "To port",
    "elapsed_time": "Time since the start", "fuel_name": "Name of the fuel",
    "idle_hours": "Time not under way", "stock": "Fuel on board", "undecided": "Please choose", "ignore": "Not used", "personal": "Personal data, dropped",
}  # fmt: skip
_LABELS = {
    (role, unit): ", ".join(
        filter(
            None,
            [
                _WORDS.get(role, role.replace("_", " ").capitalize()),
                unit.replace(" total", " running total"),
            ],
        )
    )
    for role, units in ROLES.items()
    for unit in units or [""]
}
_BY_LABEL = {label: choice for choice, label in _LABELS.items()}
# Fuel has too many units for a menu. It offers these, and any other that a column of the log names.
_USUAL_FUEL_UNITS = {
    quantity + form for quantity in ("t", "kg", "m3", "l") for form in ("", "/day", "/h", " total")
} | {"kg/min", "kg/s", "l/min"}
_COLUMNS = [
    Quantity("heading", "Column"),
    Quantity("meaning", "Read as"),
    Quantity("fuel", "Fuel"),
    Quantity("sample", "First values"),
]


def menu(mapping: Mapping[str, ColumnReading]) -> list[str]:
    """The choices under Read as."""
    named = [each for found in map(guess, mapping) for each in (found.meaning, *found.answers)]
    units = _USUAL_FUEL_UNITS | {meaning.unit for meaning in (*mapping.values(), *named)}
    return sorted(
        label
        for (role, unit), label in _LABELS.items()
        if unit in units or not ColumnReading(role).is_fuel
    )


def editor(
    mapping: Mapping[str, ColumnReading], samples: Mapping[str, str], *buttons: Component | None
) -> Component:
    text = io.StringIO()
    csv.writer(text).writerows(
        [
            [column.name for column in _COLUMNS],
            *(
                [heading, _LABELS[meaning[:2]], meaning.fuel, samples[heading]]
                for heading, meaning in mapping.items()
            ),
        ]
    )
    choices = {"meaning": menu(mapping), "fuel": list(LOG_FUELS)}
    return editable_table(
        "columns",
        text.getvalue(),
        _COLUMNS,
        choices,
        "",
        *buttons,
        shown_only=["sample"],
        fixed=["heading"],
    )


def corrections(text: str) -> tuple[tuple[str, str], ...]:
    """From what the editor has put into the view."""
    try:
        rows = list(csv.DictReader(io.StringIO(text, newline=""), restval=""))
    except csv.Error:
        raise InputError(
            "The meanings of the columns cannot be read. Upload the log again."
        ) from None
    return tuple(
        (
            row.get("heading", ""),
            ":".join(
                [
                    *_BY_LABEL[
                        require_choice("Read as", row.get("meaning") or "Not used", _BY_LABEL)
                    ],
                    row.get("fuel", ""),
                ]
            ),
        )
        for row in rows
    )
