"""The Changes page: who saved what, with the old and the new value."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html

from layouts.common import widgets
from layouts.common.widgets import Children
from layouts.ships import versions
from layouts.voyage.controls import SETTINGS
from shipmodel.ledger.prices import COMPANY_TERMS, FUEL_KEY, SHIP_TERMS
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.saved.changes import Difference, SavedChange
from shipmodel.tables import Row, Table
from shipmodel.words import counted, listed

PAGE_CHANGES, EXPORTED_CHANGES = 25, 20_000
_SHOWN_LINES, _SHOWN_CHARACTERS, _NAMED_SHIPS = 4, 160, 3
_KINDS = {"mapping": "Column mapping", "choice": "Choice"}
_FIELDS = {"base64": "Logo"}
_TERMS = COMPANY_TERMS | SHIP_TERMS
_COLUMNS = (
    Quantity("saved_utc", "When", "UTC"),
    Quantity("who", "Who"),
    Quantity("ship", "Ship"),
    Quantity("what", "What"),
    Quantity("field", "Entry"),
    Quantity("old", "Old value"),
    Quantity("new", "New value"),
)


def headline(total: int, latest: Sequence[SavedChange], ship_name: str) -> Children:
    of_ship = f" for {ship_name}" if ship_name else ""
    if not latest:
        return [widgets.answer(f"Nothing has been saved{of_ship} yet.")]
    by = f", by {latest[0].saved_by}" if latest[0].saved_by else ""
    when = f". The latest was on {latest[0].saved_utc[:16]} UTC{by}."
    return [widgets.answer(html.Em(counted(total, "change")), of_ship, when)]


def table(changes: Sequence[SavedChange], ship_names: Mapping[str, str]) -> Table:
    """A row for each value that changed."""
    return Table("Changes", _COLUMNS, [r for change in changes for r in _rows(change, ship_names)])


def detail(
    changes: Sequence[SavedChange], ship_names: Mapping[str, str], page: int, total: int
) -> Children:
    """`page` counts from 1."""
    if not changes:
        return []
    rows = [row for change in changes for row in _shortened(_rows(change, ship_names))]
    body = widgets.data_table(
        Table("Changes", _COLUMNS, rows), lambda row: {"className": row["look"]}, stacks=True
    )
    first = (page - 1) * PAGE_CHANGES + 1
    last = first + len(changes) - 1
    turns = [("Newer", page - 1, page > 1), ("Older", page + 1, last < total)]
    pager = [
        html.Button(words, className="quiet", **widgets.sets(page=to))
        for words, to, is_there in turns
        if is_there
    ]
    hint = "The exports hold every value of every change."
    if total > EXPORTED_CHANGES:
        hint = f"The exports hold {EXPORTED_CHANGES:,} changes, from this page back."
    return [
        widgets.card(
            f"Changes {first:,} to {last:,}, the newest first",
            hint,
            widgets.export_buttons("changes"),
            html.Div(body, className="change-list"),
            html.Div(pager, className="actions"),
            wide=True,
        )
    ]


def _shortened(rows: Sequence[Row]) -> list[Row]:
    """For the screen. Only its first row names the change."""
    shown = [
        {**row, "old": _cut(row["old"]), "new": _cut(row["new"]), "look": "further"}
        for row in rows[: _SHOWN_LINES if len(rows) > _SHOWN_LINES + 1 else None]
    ]
    if more := len(rows) - len(shown):
        shown.append({"field": f"and {more:,} more", "old": "", "new": "", "look": "further more"})
    blank = dict.fromkeys(("saved_utc", "who", "ship", "what"), "")
    first = shown[0] | {"saved_utc": shown[0]["saved_utc"][:16], "look": None}
    return [first, *(row | blank for row in shown[1:])]


def _cut(text: str | None) -> str | None:
    return text if len(text or "") <= _SHOWN_CHARACTERS else f"{text:.{_SHOWN_CHARACTERS}}…"


def _rows(change: SavedChange, ship_names: Mapping[str, str]) -> list[Row]:
    ids = dict.fromkeys([change.item_id, *change.ship_ids])
    ships = [ship_names[ship_id] for ship_id in ids if ship_id in ship_names]
    is_named = change.name and change.name not in (change.item_id, *ships)
    name = f": {change.name}" if is_named or change.kind == "user" else ""
    kind = _KINDS.get(change.kind, _in_words(change.kind))
    what = f"{kind}{',' * (change.kind == 'logbook')} {change.deed}{name}"
    head = {
        "saved_utc": change.saved_utc,
        "who": change.saved_by or None,
        "ship": counted(len(ships), "ship") if len(ships) > _NAMED_SHIPS else listed(ships) or None,
        "what": _in_words(change.deed) if change.kind in ("arrival", "sender") else what,
    }
    # Where a figure came from is bookkeeping that follows from the edit itself.
    told = [d for d in change.differences if (change.kind, *d.path[:1]) != ("ship", "sources")]
    lines = [_line(change.kind, each, ship_names) for each in told or change.differences]
    return [head | line for line in lines or [dict.fromkeys(("field", "old", "new"), "")]]


def _line(kind: str, found: Difference, ship_names: Mapping[str, str]) -> dict[str, str | None]:
    key, unit = ".".join(found.path), ""
    if kind in ("ship", "choice") and (entry := versions.label_and_unit(key)):
        label, unit = entry
    elif key in _TERMS:
        label, unit = _TERMS[key][:2]
    elif key.startswith(FUEL_KEY):
        label, unit = f"{key.removeprefix(FUEL_KEY)} price", "USD/t"
    elif kind == "voyage" and key in SETTINGS:
        label = _in_words(SETTINGS[key])
    else:
        label = _in_words(", ".join(map(_part_in_words, found.path)))
    absent = "the entry" if kind == "choice" else None
    old, new = (absent if v is None else _text(v, unit, ship_names) for v in (found.old, found.new))
    return {"field": label or None, "old": old, "new": new}


def _part_in_words(key: str) -> str:
    return QUANTITIES[key].heading if key in QUANTITIES else _FIELDS.get(key, key.replace("_", " "))


def _in_words(key: str) -> str:
    return key[:1].upper() + key[1:]


def _text(value: Any, unit: str, ship_names: Mapping[str, str]) -> str:
    if isinstance(value, dict):
        parts = (f"{_part_in_words(key)}: {_text(v, '', ship_names)}" for key, v in value.items())
        return "; ".join(parts)
    if isinstance(value, list):
        return ", ".join(_text(each, "", ship_names) for each in value)
    if isinstance(value, str) and value in ship_names:
        return ship_names[value]
    return versions.value_text(value, unit)
