"""The tab Earlier versions: what each version changed, and the ships that were deleted."""

from collections.abc import Sequence
from typing import Any

from layouts.common import widgets
from layouts.common.widgets import Children, Component
from layouts.ships import form as ship_form
from layouts.ships.page import restorable
from shipmodel.files.store import Item
from shipmodel.modes import CONTROL_LABELS, GENERATION_LABELS
from shipmodel.quantities import Quantity
from shipmodel.saved.fleet import Version
from shipmodel.ships.editing import Difference
from shipmodel.ships.parameters import unit_of
from shipmodel.tables import Row, Table
from shipmodel.words import counted

_MOST_CHANGES = 6
_MODE_LABELS = CONTROL_LABELS | GENERATION_LABELS
_COLUMNS = (
    Quantity("version", "Version"),
    Quantity("saved", "Saved", "UTC"),
    Quantity("who", "By"),
    Quantity("changes", "What changed"),
    Quantity("restore", "Go back"),
)


def detail(versions: Sequence[Version], deleted: Sequence[Item]) -> Children:
    """`versions` has the newest first."""
    cards: list[Component | None] = []
    if len(versions) > 1:
        hint = "Restoring a version keeps the present one too."
        cards.append(widgets.card("Versions of this ship", hint, _table(versions)))
    if deleted:
        cards.append(restorable("Deleted ships", "", deleted))
    return cards or [widgets.message("She has no earlier version, and no ship is deleted.")]


def _restore(item: Item) -> Component:
    return widgets.action("Restore", "restore", f"{item.id}:{item.version}")


def _table(versions: Sequence[Version]) -> Component:
    def button(row: Row) -> Component | str:
        return "In use" if row["item"] == versions[0].item else _restore(row["item"])

    rows = [
        {
            "item": version.item,
            "version": str(version.item.version),
            "saved": version.item.saved_utc[:16],
            "who": version.item.saved_by or None,
            "changes": _changes(version),
        }
        for version in versions
    ]
    return widgets.data_table(Table("Versions", _COLUMNS, rows), cells={"restore": button})


def _changes(version: Version) -> str:
    if version.item.deleted:
        return "Deleted."
    if version.item.version == 1:
        return "First saved."
    told = list(dict.fromkeys(map(_in_words, version.differences)))
    if more := told[_MOST_CHANGES:]:
        told = [*told[:_MOST_CHANGES], f"And {counted(len(more), 'more change')}."]
    return " ".join(told) or "No figure changed."


def label_and_unit(path: str) -> tuple[str, str] | None:
    """As the form names that key of the ship file."""
    if (entry := ship_form.entries().get(path)) is None:
        return None
    title = ship_form.parts().get(path.split(".")[0])
    # Many parts have a figure of the same name.
    is_shared = sum(other.label == entry.label for other in ship_form.entries().values()) > 1
    label = f"{title}, {entry.label[0].lower()}{entry.label[1:]}" if is_shared else entry.label
    return label, unit_of(entry.field)


def _in_words(change: Difference) -> str:
    if (named := label_and_unit(change.path)) is None:
        return f"{ship_form.parts().get(change.path.split('.')[0]) or 'Her file'}: changed."
    label, unit = named
    if isinstance(change.old or change.new, list):
        return f"{label}: {'changed' if change.old and change.new else 'added' if change.new else 'taken out'}."
    old, new = (value_text(value, unit) for value in (change.old, change.new))
    return f"{label}: {old} → {new}."


def value_text(value: Any, unit: str) -> str:
    if value is None:
        return "empty"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.10g} {unit}" if unit else f"{value:.10g}"
    return _MODE_LABELS.get(value, str(value))
