"""The fields of the OVD log abstract (interface version 3.5) that its names alone would not explain."""

import re
from collections.abc import Iterable

from shipmodel.errors import InputError, excerpt
from shipmodel.files import cells
from shipmodel.files.table import read_table
from shipmodel.reports.readers.fuel_headings import fuel_kind, is_other_biofuel
from shipmodel.reports.readers.roles import IGNORED, ColumnReading, FuelForm, Guess, Source, guessed

_ROLES = {"me": "main_fuel", "ae": "aux_fuel", "boiler": "boiler_fuel"}
_OTHER_CONSUMERS = {
    "inert_gas": "inert gas",
    "igg": "igg",
    "gcu": "gas combustion unit",
    "dpp": "pumps",
    "incinerator": "incinerator",
}
_FUELS = {"hfo": "HFO", "lfo": "LFO", "mgo": "MDF", "mdo": "MDF", "lng": "LNG", "lpgp": "propane", "lpgb": "butane", "m": "methanol", "e": "ethanol", "o": ""}  # fmt: skip
_CONSUMER = "|".join([*_ROLES, *_OTHER_CONSUMERS])
_CONSUMPTION = re.compile(
    rf"({_CONSUMER})_(?:(\d)_)?(current_)?consumption(?:_({'|'.join(_FUELS)})|_bdn(?:_([2-4]))?)?"
)
_NOTE = re.compile(rf"({_CONSUMER})_fuel_bdn(?:_([2-4]))?")
_OTHER_FUELS_NAME = re.compile(rf"({_CONSUMER})_consumption_o_type")
_IDLE = re.compile("time_elapsed_(anchoring|waiting|drifting|dp|loading_unloading)")
# Already inside the consumers' figures, or nitrogen
_CONTAINED = re.compile(
    r"(cargo_(heating|cooling)|dpp_cargo_pump|discharge_pump|reefer|dp)_\w*consumption\w*|\w+_consumption_lngn2"
)
_AFTER_ANY_PATTERN = 99
_MOST_NOTES = 100_000
_CODES_WITHOUT_A_FACTOR = ("other", "o", "blend", "bioh2")
NITROGEN = "nitrogen"  # it leaves with the boil-off gas, and is no fuel


def is_abstract(headings: Iterable[str]) -> bool:
    return {"dateutc", "timeutc"} <= set(map(cells.key, headings))


def field(heading: str) -> Guess | None:
    name = heading.strip().casefold()
    if found := _CONSUMPTION.fullmatch(name):
        consumer, engine, current, fuel, note = found.groups("")
        split, part = (
            ("number", f"{engine} {note}".strip())
            if engine
            else ("", "")
            if fuel
            else ("note", note or "1")
        )
        source = Source(_consumer(consumer), fuel, split, part)
        meaning = ColumnReading(
            _ROLES.get(consumer, "boiler_fuel"), "t/h" if current else "t", _FUELS.get(fuel, "")
        )
        forms = {FuelForm.RATE: current, FuelForm.BY_FUEL: fuel, FuelForm.BY_PART: engine}
        form = next((form for form, holds in forms.items() if holds), FuelForm.IN_ALL)
        return Guess(
            meaning,
            guessed(form),
            source=source,
            fuel_like=True,
            names_unit=bool(current),
            says_burnt=True,
        )
    if found := _NOTE.fullmatch(name):
        return Guess(
            ColumnReading("bunker_note"),
            source=Source(_consumer(found[1]), "", "note", found[2] or "1"),
        )
    if found := _OTHER_FUELS_NAME.fullmatch(name):
        return Guess(ColumnReading("fuel_name"), source=Source(_consumer(found[1]), "o"))
    if found := _IDLE.fullmatch(name):
        return Guess(ColumnReading("idle_hours", "h"), source=Source(part=found[1]))
    if name == "shore_side_electricity_reception":
        return Guess(ColumnReading("shore_power", "kWh"), names_unit=True)
    if name == "prop_1_pitch":
        return Guess(ColumnReading("pitch", "m"), guessed(_AFTER_ANY_PATTERN))
    if _CONTAINED.fullmatch(name):
        return Guess(IGNORED, fuel_like=True)
    return None


def _consumer(name: str) -> str:
    return _ROLES.get(name) or _OTHER_CONSUMERS[name]


def notes_of(heading: str) -> list[Source]:
    """For a column of the bunker-note scheme, the columns that may name its note, the best first."""
    found = _CONSUMPTION.fullmatch(heading.strip().casefold())
    if not found or found[3] or found[4]:
        return []
    consumers = [found[1], "ae"] if found[1] == "boiler" else [found[1]]
    return [Source(_consumer(name), "", "note", found[5] or "1") for name in consumers]


def kind_of(code: object) -> str:
    """The one of LOG_FUELS that a fuel code names, or NITROGEN, or ""."""
    if (key := cells.key(code)) in ("lngn2", "n2", NITROGEN):
        return NITROGEN
    if key in _CODES_WITHOUT_A_FACTOR:
        return ""
    return _FUELS.get(key) or fuel_kind(cells.clean(code).removesuffix("2020"))


def note_key(note: object) -> str:
    return cells.clean(note).upper()


def read_bunkers(content: bytes, file_name: str) -> tuple[tuple[str, str], ...]:
    """Each bunker note's number, with the kind of its fuel; "" where its code gives none."""
    wanted = ("bdnnumber", "fueltype")
    table = read_table(
        content, file_name, lambda heading: cells.key(heading) in wanted, _MOST_NOTES
    )
    keys = [cells.key(heading) for heading in table.headings]
    if not set(wanted) <= set(keys):
        raise InputError(f"{file_name} needs the columns BDN_Number and Fuel_Type")
    number_at, type_at = map(keys.index, wanted)
    notes = []
    for row, (number, words) in enumerate(table.cells[:, [number_at, type_at]]):
        is_known = cells.key(words) in _CODES_WITHOUT_A_FACTOR or is_other_biofuel(
            cells.clean(words)
        )
        if not (kind := kind_of(words)) and not is_known:
            raise InputError(
                f"{table.place(row, type_at)}: {excerpt(cells.clean(words))} is no known fuel"
            )
        notes.append((note_key(number), kind))
    return tuple(notes)
