"""Ports by name or UN/LOCODE: the list of the searoute package, with our corrections in ports.csv."""

import csv
import difflib
import json
import re
import unicodedata
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from shipmodel.errors import InputError, excerpt
from shipmodel.words import listed

_MOST_CHOICES = 8
_CODE = re.compile("[A-Z]{2}[A-Z2-9]{3}")
_ENDS_IN_CODE = re.compile(rf"\(({_CODE.pattern})\)\s*$")
_FRILLS = re.compile(r"^Port |( Terminal| Port| Pt)\s*$|\s*[(,].*")
_SHORT_COUNTRIES = {"usa": "us", "uk": "gb", "uae": "ae"}
_PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "ı": "i"})  # noqa: RUF001


class Port(NamedTuple):
    code: str
    name: str
    country: str
    lat: float
    lon: float

    @property
    def label(self) -> str:
        return f"{self.name}, {self.country} ({self.code})"


class _Entry(NamedTuple):
    port: Port
    keys: frozenset[str]  # of all its names
    is_main: bool


def _key(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN_LETTERS))
    return "".join(filter(str.isalnum, letters))


@cache
def _entries() -> dict[str, _Entry]:
    """By code. Of several with one code, a container terminal gives the place, or else the first."""
    listed_ports = json.loads((files("searoute") / "data/ports.geojson").read_text("utf-8"))
    found: dict[str, _Entry] = {}
    countries: dict[str, str] = {}
    for feature in sorted(listed_ports["features"], key=lambda f: not f["properties"]["t"]):
        given, (lon, lat) = feature["properties"], feature["geometry"]["coordinates"]
        if _CODE.fullmatch(code := given["port"]):
            country = countries.setdefault(code[:2], given["cty"].replace("_", " ").title())
            new = _Entry(
                Port(code, given["name"], country, lat, lon), frozenset(), bool(given["t"])
            )
            entry = found.get(code, new)
            found[code] = entry._replace(
                keys=entry.keys | {_key(given["name"]), _key(_FRILLS.sub("", given["name"]))}
            )
    for row in csv.DictReader((files(__package__) / "ports.csv").read_text("utf-8").splitlines()):
        code, name = row["code"], row["name"]
        lat, lon = (float(row["lat"]), float(row["lon"])) if row["lat"] else found[code].port[3:]
        keys = frozenset(map(_key, [name, *filter(None, row["other_names"].split(";"))]))
        found[code] = _Entry(Port(code, name, countries.get(code[:2], name), lat, lon), keys, True)
    del found["CNHKG"]  # Hong Kong has a country code of its own
    return found


def _named(text: str) -> list[_Entry]:
    """By a name, perhaps with a country after a comma; or else by a code."""
    entries = _entries()
    if (label := _ENDS_IN_CODE.search(text)) and label[1] in entries:
        return [entries[label[1]]]
    name, _, country = map(_key, text.rpartition(","))
    country = _SHORT_COUNTRIES.get(country, country)
    whole, code = _key(text), _key(text).upper()
    named = [
        entry
        for entry in entries.values()
        if whole in entry.keys
        or (
            name in entry.keys
            and country in (_key(entry.port.country), entry.port.code[:2].lower())
        )
    ]
    return named or ([entries[code]] if code in entries else [])


def _meant(text: str) -> list[Port]:
    """Among equal names, a single main port is the one that is meant."""
    named = sorted(_named(text), key=lambda entry: not entry.is_main)
    return [entry.port for entry in (named[:1] if sum(e.is_main for e in named) == 1 else named)]


def ports_matching(text: str) -> list[Port]:
    """Those of that name. Without any, those whose name starts so, or is spelt nearly so."""
    if (ports := _meant(text)) or not (key := _key(text)):
        return ports
    entries = _entries().values()
    names = sorted({name for entry in entries for name in entry.keys})
    near = {*difflib.get_close_matches(key, names, _MOST_CHOICES, 0.8)}
    near |= {name for name in names if name.startswith(key)}
    alike = sorted((e for e in entries if e.keys & near), key=lambda entry: not entry.is_main)
    return [entry.port for entry in alike[:_MOST_CHOICES]]


def port_meant(text: str) -> Port:
    if len(ports := _meant(text)) == 1:
        return ports[0]
    problem = "Several ports are called" if ports else "No port is known as"
    choices = listed([port.label for port in ports_matching(text)])
    hint = f"Give one of {choices}." if choices else "Try its UN/LOCODE, or a port nearby."
    raise InputError(f"{problem} {excerpt(text)}. {hint}")
