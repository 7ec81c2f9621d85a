"""Changing a ship file's content key by key, while its sources stay true."""

import copy
from collections.abc import Mapping
from typing import Any

from shipmodel.ships.parameters import ORIGINS


def value_at(document: Mapping[str, Any], path: str) -> Any:
    """None where the file does not give the key."""
    value: Any = document
    for key in path.split("."):
        value = value.get(key) if isinstance(value, Mapping) else None
    return value


def edited(
    document: Mapping[str, Any], changes: Mapping[str, Any], origin: str = "entered"
) -> dict[str, Any]:
    """A copy with `changes` by dotted path. None takes a key out, which leaves it to be estimated."""
    result = copy.deepcopy(dict(document))
    for path, value in changes.items():
        if value == value_at(result, path):
            continue
        _put(result, path.split("."), value)
        sources = result.get("sources", {})
        for name in ORIGINS:
            _put(
                sources,
                [name],
                [marked for marked in sources.get(name, []) if marked != path] or None,
            )
        if value is not None and (sources or origin != "entered"):
            sources[origin] = [*sources.get(origin, []), path]
        _put(result, ["sources"], sources or None)
    return result


def _put(section: dict[str, Any], keys: list[str], value: Any) -> None:
    key, *deeper = keys
    if deeper:
        _put(section.setdefault(key, {}), deeper, value)
        value = section[key] or None
    if value is None:
        section.pop(key, None)
    else:
        section[key] = value
