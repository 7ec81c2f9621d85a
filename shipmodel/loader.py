"""From a built-in name or a TOML file to a checked ship."""

import copy
import difflib
import os
import re
import tomllib
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import ValidationError

from shipmodel.errors import InputError, excerpt
from shipmodel.operation.last_year import fitted_to_last_year, takes_last_year
from shipmodel.particulars import ESTIMATED_PATHS, with_estimates
from shipmodel.plant.level import resistance_level
from shipmodel.runtime.cache import cached
from shipmodel.ships.editing import value_at
from shipmodel.ships.estimate import at_resistance_level, estimate, is_open
from shipmodel.ships.evidence import is_bare_estimate
from shipmodel.ships.parameters import field_at, limits_of, section_at, unit_of
from shipmodel.ships.plausibility import require_plausible
from shipmodel.ships.ship import Ship
from shipmodel.text import NOT_UNICODE, decode, is_unicode, read_bytes

MAX_SHIP_FILE_BYTES = 1_000_000
_MOST_KEY_PARTS = 16
_STRING_OR_COMMENT = re.compile(r"""(?:"(?:[^"\\]|\\.)*+"?|'[^']*+'?|#.*)""")
_BUILTIN_FOLDER = files("shipmodel.ships") / "builtin"


@cache
def builtin_names() -> tuple[str, ...]:
    return tuple(sorted(file.name.removesuffix(".toml") for file in _BUILTIN_FOLDER.iterdir()))


@cache
def builtin_ship(name: str) -> Ship:
    return parse_ship((_BUILTIN_FOLDER / f"{name}.toml").read_bytes(), name)


def load_ship(source: str | os.PathLike[str]) -> Ship:
    """Load a built-in ship by its name, or a ship file by its path.

    Raises a ValueError that names the field when the file is not a valid ship.
    """
    if isinstance(source, str) and source in builtin_names():
        return builtin_ship(source)
    if not isinstance(source, str | os.PathLike) or not os.path.exists(source):
        shown = excerpt(str(source), 200)
        raise InputError(f"ship {shown} is neither a file nor one of {', '.join(builtin_names())}")
    return parse_ship(read_bytes(Path(source), MAX_SHIP_FILE_BYTES), Path(source).name)


def parse_ship(content: bytes, file_name: str) -> Ship:
    try:
        document = tomllib.loads(_within_limits(decode(content)))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file_name} is not valid TOML: {str(error)[:200]}") from None
    try:
        return ship_from_document(document)
    except InputError as error:
        raise InputError(f"{file_name}: {error}") from None


def _within_limits(text: str) -> str:
    """The parser's memory grows with the square of a key's parts, and Python will not print an endless number."""
    for number, line in enumerate(text.split("\n"), 1):
        bare = _STRING_OR_COMMENT.sub("x", line) if len(line) > 40 else ""
        if any(part.count(".") > _MOST_KEY_PARTS for part in re.split("[,=]", bare)) and re.search(
            r"=|^\s*\[", bare
        ):
            raise ValueError(f"line {number} has a key of more than {_MOST_KEY_PARTS} parts")
        if re.search(r"\w{100}", bare):
            raise ValueError(f"line {number} has a number or key of more than 100 characters")
    return text


def encoding_notices(content: bytes) -> list[str]:
    return [] if is_unicode(content) else [NOT_UNICODE]


def ship_from_document(document: Mapping[str, Any]) -> Ship:
    """Check the content of a ship file, and estimate what it leaves out."""
    try:
        ship = Ship.model_validate(document)
    except ValidationError as error:
        if problems := [each for each in error.errors() if not _can_be_estimated(each, document)]:
            raise InputError(_summary(problems)) from None
        return ship_from_document(with_particulars(document))
    ship._document = copy.deepcopy(dict(document))
    if ship.next_docking:  # as text, also where the file has a TOML date
        ship._document["next_docking"] = ship.next_docking
    return _completed(ship, repr(document))


def with_particulars(document: Mapping[str, Any]) -> dict[str, Any]:
    """These estimates go into her file, marked, so that a fit keeps those that it corrected."""
    return with_estimates(document, ship_from_document)


def _can_be_estimated(problem: Mapping[str, Any], document: Mapping[str, Any]) -> bool:
    """The main particulars are estimated from her size and her main engines."""
    path = ".".join(map(str, problem["loc"]))
    return (
        problem["type"] == "missing"
        and path in (*ESTIMATED_PATHS, "propeller", "gensets")
        and value_at(document, "main_engine.power_kw") is not None
    )


def _summary(problems: Sequence[Mapping[str, Any]]) -> str:
    # A misspelt key is also a missing one: the spelling is the cause, so it goes first.
    problems = sorted(problems, key=lambda problem: problem["type"] != "extra_forbidden")
    messages = [_describe(problem) for problem in problems[:4]]
    if len(problems) > 4:
        messages.append(f"and {len(problems) - 4} more")
    return "; ".join(messages)


@cached(64)  # saving or fitting a ship checks the same file several times
def _completed(given: Ship, as_written: str) -> Ship:
    """`as_written` keeps apart the files that differ only in order, or in 1 for 1.0."""
    is_level_open = is_open(given.resistance.level)
    ship = first = estimate(given.changed("resistance", level=1.0) if is_level_open else given)

    @cache
    def at_level(level: float) -> Ship:
        is_first = level == first.resistance.level
        return first if is_first else at_resistance_level(given, first, level)

    def marked(level: float, origin: str) -> Ship:
        ship = at_level(level)
        paths = (*getattr(ship.sources, origin), "resistance.level")
        return ship.changed("sources", **{origin: paths})

    require_plausible(ship)
    if is_level_open:
        ship = marked(*resistance_level(at_level))
    if not takes_last_year(ship):
        return ship
    if is_level_open and is_bare_estimate(ship):
        return fitted_to_last_year(ship, lambda level: marked(level, "calibrated"))
    return fitted_to_last_year(ship)


def ship_text(document: Mapping[str, Any]) -> str:
    return tomli_w.dumps(document)


def _describe(problem: Mapping[str, Any]) -> str:
    keys = [part for part in problem["loc"] if isinstance(part, str)]
    path, kind = " ".join(".".join(keys).split()), problem["type"]
    got = excerpt(problem["input"])
    if kind == "missing":
        return (
            f"{path} is missing"
            if isinstance(problem["loc"][-1], str)
            else f"{path} has too few values"
        )
    if kind == "extra_forbidden":
        close = difflib.get_close_matches(keys[-1], section_at(keys[:-1]).model_fields, 1)
        return f"unknown key {path}" + (f" (did you mean {close[0]}?)" if close else "")
    if kind == "value_error":
        words = str(problem["ctx"]["error"])
        # A section's own check starts with the name of one of its keys.
        is_section = isinstance(problem["input"], Mapping) and path
        return f"{path}{'.' if is_section else ' '}{words}".strip()
    if path == "format":
        return f"format must be the number 1; got {got}. A higher number needs a newer shipmodel"
    if kind in ("greater_than_equal", "less_than_equal") and isinstance(problem["loc"][-1], str):
        field = field_at(keys)
        low, high = limits_of(field) or (0, 0)
        return f"{path} must be {low:g} to {high:g} {unit_of(field)}".strip() + f"; got {got}"
    if kind == "model_type":
        return f"{path} must be a section; got {got}"
    return f"{path} {problem['msg'].replace('Input should', 'must').replace('String should', 'must')}; got {got}"
