"""The ships that a server offers: the saved ones, the built-in ones and typical ones."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from shipmodel.files import cells, store
from shipmodel.loader import (
    builtin_names,
    builtin_ship,
    parse_ship,
    ship_from_document,
    ship_text,
)
from shipmodel.saved.learnt import Learnt
from shipmodel.saved.prices import copy_terms
from shipmodel.ships.editing import Difference, differences
from shipmodel.ships.ship import Ship
from shipmodel.typical import Entries, typical_ship

KIND = "ship"
CHOICE_KIND = "choice"
_PREFIX = re.compile(r"^(m[./]?[vts]\.?|imo)\s+", re.IGNORECASE)


class Version(NamedTuple):
    item: store.Item
    differences: list[Difference]  # from the version before it


def ship_titles() -> dict[str, str]:
    """By id, the saved ships first, and then the examples. Equal names are told apart by a number."""
    own = {item.id: item.name for item in store.items(KIND)}
    builtin = sorted(builtin_names(), key=lambda name: builtin_ship(name).type != "tanker")
    mark = "Example: " if own else ""
    return distinct(own | {name: mark + builtin_ship(name).name for name in builtin})


def first_saved_id() -> str:
    """That of the user's ship which comes first in the menu; "" if there is none."""
    return next((item.id for item in store.items(KIND)), "")


def is_example(ship_id: str) -> bool:
    """She is built in or typical, so only a copy of her can be saved."""
    return ship_id in builtin_names() or bool(Entries.in_id(ship_id))


def copy_name(name: str) -> str:
    """Her own, if no other ship has it."""
    taken = [item.name for item in store.items(KIND)]
    taken += [builtin_ship(other).name for other in builtin_names()]
    return f"{name[:72]} (copy)" if name in taken else name


def versions(ship_id: str, most: int) -> list[Version]:
    """The newest first."""
    items = store.history(KIND, ship_id)[: most + 1]
    files = [tomllib.loads(store.body(KIND, ship_id, item.version)) for item in items]
    return [
        Version(item, differences(old, new))
        for item, new, old in zip(items[:most], files, [*files[1:], {}], strict=False)
    ]


def distinct(titles: Mapping[str, str]) -> dict[str, str]:
    seen: Counter[str] = Counter()
    result = {}
    for key, title in titles.items():
        seen[title] += 1
        result[key] = title if seen[title] == 1 else f"{title} ({seen[title]})"
    return result


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """The same for every way of writing a ship's name or her IMO number.

    >>> name_key("M/V Nord Star"), name_key("IMO 9312345")
    ('nordstar', '9312345')
    """
    return cells.key(_PREFIX.sub("", name.strip()))


def is_imo_number(key: str) -> bool:
    return key.isdecimal() and len(key) == 7


def ids_by_key(ships: Mapping[str, Mapping[str, Any]]) -> dict[str, list[str]]:
    """From their files by id, the ships that each name or IMO number could mean."""
    found: dict[str, list[str]] = {}
    for ship_id, document in ships.items():
        for key in {name_key(document["name"]), document.get("imo", "")} - {""}:
            found.setdefault(key, []).append(ship_id)
    return found


def saved_documents() -> tuple[dict[str, dict[str, Any]], dict[str, int]]:
    """What was entered for each of the user's ships, and its version, by id."""
    saved = store.latest_of_all(KIND)
    return (
        {item.id: tomllib.loads(text) for item, text in saved},
        {item.id: item.version for item, _ in saved},
    )


def saved_names() -> dict[str, dict[str, str]]:
    """Only the name and the IMO number of `saved_documents`, and so quick enough for every file."""
    return {item.id: _names_in(text) for item, text in store.latest_of_all(KIND)}


@lru_cache(maxsize=4096)
def _names_in(entries_text: str) -> dict[str, str]:
    document = tomllib.loads(entries_text)
    return {"name": document["name"], "imo": document.get("imo", "")}


def entered_ship(ship_id: str, version: int | None = None) -> Ship:
    """Without what her reports gave."""
    if ship_id in builtin_names():
        return builtin_ship(ship_id)
    if entries := Entries.in_id(ship_id):
        return typical_ship(entries)
    return ship_of(store.body(KIND, ship_id, version))


def ship_by_id(ship_id: str, version: int | None = None) -> Ship:
    """Her entries, with what her reports gave. An earlier version is her entries alone."""
    if is_example(ship_id) or version:
        return entered_ship(ship_id, version)
    return ship_of(store.body(KIND, ship_id), learnt_text(ship_id))


@lru_cache(maxsize=256)
def ship_of(entries_text: str, learnt: str = "") -> Ship:
    if not learnt:
        return parse_ship(entries_text.encode(), "The saved ship")
    return Learnt.parse(learnt).ship(ship_of(entries_text))


def learnt_text(ship_id: str) -> str:
    rows = store.read("SELECT body FROM learnt WHERE ship_id = ?", ship_id)
    return rows[0][0] if rows else ""


def learnt_texts() -> dict[str, str]:
    return {row[0]: row[1] for row in store.read("SELECT ship_id, body FROM learnt")}


def learnt_of(ship_id: str) -> Learnt:
    return Learnt.parse(learnt_text(ship_id))


def ids_to_refit() -> list[str]:
    """The ships whose fit is older than their logbook, the one that lacks most reports first."""
    query = "SELECT ship_id, json_extract(body, '$[3]') AS unfitted FROM learnt WHERE unfitted ORDER BY unfitted DESC"
    return [row[0] for row in store.read(query)]


def save_learnt(ship_id: str, learnt: Learnt) -> None:
    """It follows from her entries and her reports, so only the user's choices have a history."""
    with store.transaction() as connection:
        if set(learnt.preferred) != set(learnt_of(ship_id).preferred):
            chosen = json.dumps(dict.fromkeys(learnt.preferred, "her reports"))
            store.save(CHOICE_KIND, "", chosen, ship_id, None)
        connection.execute("REPLACE INTO learnt VALUES (?, ?)", (ship_id, learnt.text))


def save_ship(document: Mapping[str, Any], ship_id: str = "", based_on: int = 0) -> str:
    """Only a ship that loads is stored. Its estimates are not: they follow later corrections."""
    return store.save(
        KIND, ship_from_document(document).name, ship_text(document), ship_id, based_on
    )


def save_copy(original_id: str, document: Mapping[str, Any]) -> str:
    """With the terms that are saved for the original."""
    with store.transaction():
        copy_terms(original_id, copy_id := save_ship(document))
    return copy_id
