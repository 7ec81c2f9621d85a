"""What a cell says: nothing, a number with perhaps a unit, or text."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping

from shipmodel.errors import InputError, excerpt

_BLANKS = {"", "-", "--", "–", "—", "*", "?", "n/a", "n.a.", "na", "n/d", "#n/a", "none", "null"}
_NUMBER = re.compile(
    r"([+-]?(?:\d[\d.,' ’]*|[.,]\d+)(?:e[+-]?\d+)?)\s*(\D[^.,]*\.?)?", re.IGNORECASE
)
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


def trimmed(cell: object) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:.15g}"
    return "" if cell is None else str(cell).translate(_INVISIBLE).strip()


def clean(cell: object) -> str:
    """The cell as trimmed text; empty where it says that there is no value."""
    text = trimmed(cell)
    return "" if text.casefold() in _BLANKS else text


def key(text: object) -> str:
    """Letters and digits only, for comparing headings, units and names however they are spelt."""
    folded = unicodedata.normalize(
        "NFKD", str(text).replace("%", "pct").replace("°", "deg")
    ).casefold()
    return "".join(filter(str.isalnum, folded))


def decimal_mark(cells: Iterable[object]) -> str:
    """The decimal mark that these cells show beyond doubt: a point, a comma, or "" if unclear."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and (found := _NUMBER.fullmatch(cell.strip())):
            digits = found[1].strip()
            mark = max(".,", key=digits.rfind)
            if digits.count(mark) == 1 and not _MAYBE_THOUSANDS.fullmatch(digits):
                marks.add(mark)
    return marks.pop() if len(marks) == 1 else ""


def number(
    cell: object, mark: str, units: Mapping[str, float], heading_factor: float = 1.0
) -> float:
    """The value in the column's base unit, or NaN for a blank.

    `mark` is the file's decimal mark. `units` holds the factors of units that a cell may name.
    """
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return cell * heading_factor
    if isinstance(cell, dt.timedelta) and "h" in units:
        return cell.total_seconds() / 3600 * units["h"]
    text = unicodedata.normalize("NFKC", clean(cell)).replace("−", "-").removeprefix("'")
    if not text:
        return math.nan
    if "h" in units and (clock := _CLOCK.fullmatch(text)):
        return (int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600) * units["h"]
    found = _NUMBER.fullmatch(text)
    if not found or (found[2] and key(found[2]) not in units):
        raise InputError(f"{excerpt(text)} is not a number")
    return _plain(found[1].strip(), mark) * (units[key(found[2])] if found[2] else heading_factor)


def _plain(digits: str, mark: str) -> float:
    if doubtful := _MAYBE_THOUSANDS.fullmatch(digits):
        whole = digits.replace(doubtful[1], "")
        if not mark:
            raise InputError(
                f"{excerpt(digits)} could mean {whole} or {digits.replace(',', '.')}; "
                f"write {whole}, or add a fourth decimal"
            )
        return float(digits.replace(",", ".") if doubtful[1] == mark else whole)
    last = max(".,", key=digits.rfind)
    whole, _, decimals = digits.rpartition(last) if digits.count(last) == 1 else (digits, "", "")
    if re.fullmatch(r"[+-]?\d{1,3}([.,' ’]\d{3})+", whole):
        whole = re.sub(r"[.,' ’]", "", whole)
    try:
        return float(f"{whole}.{decimals}" if decimals else whole)
    except ValueError:
        raise InputError(f"{excerpt(digits)} is not a number") from None
