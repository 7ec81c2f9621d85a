"""The Changes page."""

import math

from callbacks.page import Page, View
from layouts import changes as layout
from layouts.common.controls import Choice, Control, Group, Text
from layouts.common.widgets import Children
from shipmodel.files import store
from shipmodel.saved import changes, fleet
from shipmodel.ships.ship import Ship
from shipmodel.tables import Table

_ALL = "all"


def _ship_names() -> dict[str, str]:
    deleted = {item.id: f"{item.name} (deleted)" for item in store.items(fleet.KIND, deleted=True)}
    return fleet.distinct(fleet.ship_titles() | deleted)


def _controls(ship: Ship) -> list[Control | Group]:
    ships = {_ALL: "Everything"} | _ship_names()
    return [Choice("of", "Changes to", ships, _ALL, resets=("page",)), Text("page", "Page", "1")]


def _ship_id(view: View) -> str:
    return "" if view["of"] == _ALL else view["of"]


def _page(view: View, total: int) -> int:
    asked = int(view["page"][:9]) if view["page"].isdecimal() else 1
    return max(1, min(asked, math.ceil(total / layout.PAGE_CHANGES)))


def _headline(view: View) -> Children:
    ship_id = _ship_id(view)
    latest = changes.newest(1, ship_id=ship_id)
    return layout.headline(changes.count(ship_id), latest, _ship_names().get(ship_id, ""))


def _detail(view: View) -> Children:
    page = _page(view, total := changes.count(_ship_id(view)))
    shown = changes.newest(layout.PAGE_CHANGES, (page - 1) * layout.PAGE_CHANGES, _ship_id(view))
    return layout.detail(shown, _ship_names(), page, total)


def _table(view: View) -> Table:
    total = changes.count(_ship_id(view))
    page = _page(view, total) if total > layout.EXPORTED_CHANGES else 1
    skipped = (page - 1) * layout.PAGE_CHANGES
    found = changes.newest(layout.EXPORTED_CHANGES, skipped, _ship_id(view))
    return layout.table(found, _ship_names())


PAGE = Page(
    "changes",
    "Changes",
    _controls,
    _headline,
    _detail,
    tables={"changes": _table},
    of_one_ship=False,
)
