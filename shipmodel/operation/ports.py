"""Ports by name or UN/LOCODE: the list of the searoute package, mended by `ports.csv`.

A row of that table takes the place of the listed ports that have its code, or one of its names in
its country. Without a position it keeps the listed one, and without a name it strikes the code out.
Where ports share a name, those of the table are meant.
"""

import csv
import difflib
import json
import re
import unicodedata
from collections import defaultdict
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from shipmodel.errors import InputError, excerpt
from shipmodel.words import listed

_MOST_GUESSES = 6
_LONGEST_TEXT = 120
_PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "ð": "d", "đ": "d", "\u0131": "i"})
_SMALL_WORDS = ("And", "Of", "The")
# Where the list lacks a country or misnames it, and other names that are typed
_COUNTRIES = {
    "AE": ("United Arab Emirates", "UAE"),
    "BL": ("Saint Barthélemy",),
    "BQ": ("Caribbean Netherlands",),
    "GB": ("United Kingdom", "UK"),
    "KR": ("South Korea", "Korea"),
    "MF": ("Saint-Martin",),
    "MO": ("Macao",),
    "SO": ("Somalia",),
    "SX": ("Sint Maarten",),
    "TR": ("Türkiye", "Turkey"),
    "US": ("United States", "USA"),
    "VI": ("US Virgin Islands",),
}


class Port(NamedTuple):
    code: str  # UN/LOCODE, without the space
    name: str
    country: str  # its name
    lat: float
    lon: float

    @property
    def label(self) -> str:
        """It finds this port and no other."""
        return f"{self.name}, {self.country} ({self.code})"


class _Entry(NamedTuple):
    port: Port
    names: list[str]
    is_main: bool


def ports_matching(text: str) -> list[Port]:
    """The best first. One port may also be a guess at the spelling, which `port_meant` refuses."""
    return _named(text) or _guesses(text)


def port_meant(text: str) -> Port:
    if not text.strip():
        raise InputError("Enter a port, by its name or its UN/LOCODE.")
    if len(ports := _named(text)) == 1:
        return ports[0]
    if ports:
        raise InputError(f"More than one port is called {excerpt(text)}. Choose {_choice(ports)}.")
    guesses = _guesses(text)
    hint = (
        f"Did you mean {_choice(guesses)}?" if guesses else "Try its UN/LOCODE, or a port nearby."
    )
    raise InputError(f"No sea port is known as {excerpt(text)}. {hint}")


def _choice(ports: list[Port]) -> str:
    return listed([port.label for port in ports], "or")


def _key(text: str) -> str:
    """
    >>> _key("Port of St. John's"), _key("Tromsø")
    ('stjohns', 'tromso')
    """
    plain = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN_LETTERS)
    plain = re.sub(r"\bsaint\b", "st", plain.strip().removeprefix("port of "))
    return "".join(filter(str.isalnum, plain))


def _named(text: str) -> list[Port]:
    entries = _index().get(_key(text), [])
    return [entry.port for entry in [entry for entry in entries if entry.is_main] or entries]


def _guesses(text: str) -> list[Port]:
    """Names that start with the text, then near spellings, then names that hold it."""
    key, names = _key(re.split(r"[,(]", text[:_LONGEST_TEXT])[0]), _names()
    if len(key) < 3:
        return []
    near = [
        *(name for name in names if name.startswith(key)),
        *difflib.get_close_matches(key, names, _MOST_GUESSES, cutoff=0.8),
        *(name for name in names if key in name),
    ]
    entries = [entry for name in near for entry in _index()[name]]
    entries.sort(key=lambda entry: not entry.is_main)
    return [*dict.fromkeys(entry.port for entry in entries)][:_MOST_GUESSES]


@cache
def _names() -> list[str]:
    return sorted({_key(name) for entry in _entries() for name in entry.names})


@cache
def _index() -> dict[str, list[_Entry]]:
    index = defaultdict(list)
    for entry in _entries():
        port, state = entry.port, entry.port.code[:2]
        countries = ["", state, port.country, *_COUNTRIES.get(state, ())]
        spellings = [f"{name} {country}" for name in entry.names for country in countries]
        for key in {*map(_key, [*spellings, port.code, port.label, f"{port.name} {port.code}"])}:
            index[key].append(entry)
    return dict(index)


@cache
def _entries() -> list[_Entry]:
    folder = files("shipmodel.operation")
    rows = [*csv.DictReader((folder / "ports.csv").read_text("utf-8").splitlines())]
    given = listed_ports()
    countries = {port.code[:2]: port.country for port in reversed(given)}
    countries |= {state: names[0] for state, names in _COUNTRIES.items()}
    positions = {port.code: (port.lat, port.lon) for port in given}
    entries, replaced = {}, set()
    for row in (row for row in rows if row["names"]):
        code, names = row["code"], row["names"].split("|")
        position = (float(row["lat"]), float(row["lon"])) if row["lat"] else positions[code]
        entries[code] = _Entry(Port(code, names[0], countries[code[:2]], *position), names, True)
        replaced |= {(code[:2], _key(name)) for name in names}
    inland = re.sub("#.*", "", (folder / "inland_places.txt").read_text("utf-8")).split()
    struck_out = {
        *inland,
        *(text for row in rows for text in [row["code"], *row["names"].split("|")]),
    }
    for port in given:
        names = [*dict.fromkeys([port.name, re.split(r"[,(/]", port.name)[0].strip()])]
        if port.code in struck_out or (port.code[:2], _key(names[-1])) in replaced:
            continue
        own = _Entry(port._replace(country=countries[port.code[:2]]), [], False)
        entries.setdefault(port.code, own).names.extend(names)
    return [*entries.values()]


def listed_ports() -> list[Port]:
    """As the searoute package has them, with their faults."""
    ports = []
    for feature in json.loads((files("searoute") / "data/ports.geojson").read_bytes())["features"]:
        about, (lon, lat) = feature["properties"], feature["geometry"]["coordinates"]
        words = about["cty"].replace("_", " ").title().split()
        country = " ".join(word.lower() if word in _SMALL_WORDS else word for word in words)
        ports.append(Port(about["port"], about["name"], country, lat, lon))
    return ports
