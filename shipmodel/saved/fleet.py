"""The ships that a server offers: the built-in ones and the saved ones."""

import re
import tomllib
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from shipmodel.files import cells, store
from shipmodel.loader import (
    builtin_names,
    builtin_ship,
    parse_ship,
    ship_from_document,
    ship_text,
)
from shipmodel.ships.ship import Ship

KIND = "ship"
_PREFIX = re.compile(r"^(m[./]?[vts]\.?|imo)\s+", re.IGNORECASE)
_parsed = lru_cache(maxsize=256)(parse_ship)


def ship_titles() -> dict[str, str]:
    """By id, the saved ships first. Equal names are told apart by a number."""
    builtin = sorted(builtin_names(), key=lambda name: builtin_ship(name).type != "tanker")
    return distinct(
        {item.id: item.name for item in store.items(KIND)}
        | {name: builtin_ship(name).name for name in builtin}
    )


def distinct(titles: Mapping[str, str]) -> dict[str, str]:
    seen: Counter[str] = Counter()
    result = {}
    for key, title in titles.items():
        seen[title] += 1
        result[key] = title if seen[title] == 1 else f"{title} ({seen[title]})"
    return result


def name_key(name: str) -> str:
    """The same for every way of writing a ship's name or her IMO number.

    >>> name_key("M/V Nord Star"), name_key("IMO 9312345")
    ('nordstar', '9312345')
    """
    return cells.key(_PREFIX.sub("", name.strip()))


def ids_by_key(ships: Mapping[str, Mapping[str, Any]]) -> dict[str, list[str]]:
    """From their files by id, the ships that each name or IMO number could mean."""
    found: dict[str, list[str]] = {}
    for ship_id, document in ships.items():
        for key in {name_key(document["name"]), document.get("imo", "")} - {""}:
            found.setdefault(key, []).append(ship_id)
    return found


def saved_documents() -> tuple[dict[str, dict[str, Any]], dict[str, int]]:
    """The files and the versions of the user's ships, by id."""
    saved = store.latest_of_all(KIND)
    return (
        {item.id: tomllib.loads(text) for item, text in saved},
        {item.id: item.version for item, _ in saved},
    )


def ship_by_id(ship_id: str, version: int | None = None) -> Ship:
    if ship_id in builtin_names():
        return builtin_ship(ship_id)
    return _parsed(store.body(KIND, ship_id, version).encode(), "The saved ship")


def save_ship(document: Mapping[str, Any], ship_id: str = "", based_on: int = 0) -> str:
    """Only a ship that loads is stored. Its estimates are not: they follow later corrections."""
    return store.save(
        KIND, ship_from_document(document).name, ship_text(document), ship_id, based_on
    )
