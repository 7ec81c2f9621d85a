"""Prices in a view: the saved ones, and what the user has typed over them."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from layouts import prices as layout
from layouts.controls import Group, flatten
from shipmodel import settings
from shipmodel.ledger.prices import Prices, prices_for
from shipmodel.loader import builtin_ship
from shipmodel.saved import prices as saved
from shipmodel.ships.ship import Ship

STAMP = "prices_stamp"


def controls(
    ship: Ship, ship_id: str, named_fuels: Iterable[str], unfolded: bool
) -> tuple[Group, str]:
    """With the date of the company's prices."""
    company, own = saved.sheet(saved.COMPANY), saved.sheet(ship_id)
    entered = {**company.entries, **own.entries}
    usual, stamp = prices_for(ship, entered, company.date), f"{company.version}:{own.version}"
    group = layout.controls(
        ship, entered, usual, named_fuels, stamp, not settings.is_demo(), unfolded
    )
    return group, company.date


def company_controls() -> tuple[Group, str]:
    company = saved.sheet(saved.COMPANY)
    usual = prices_for(builtin_ship("medium-bulker"), company.entries, company.date)
    stamp, can_store = f"{company.version}:0", not settings.is_demo()
    return layout.company_controls(company.entries, usual, stamp, can_store), company.date


def entered_in(group: Group, values: Mapping[str, Any]) -> dict[str, Any]:
    keys = [control.key for control in flatten(group.members) if control.key != STAMP]
    return {key: values[key] for key in keys if not _is_empty(values[key])}


def _is_empty(value: Any) -> bool:
    return isinstance(value, float) and math.isnan(value)


def prices_in(ship: Ship, group: Group, values: Mapping[str, Any], date: str) -> Prices:
    return prices_for(ship, entered_in(group, values), date, values.get("first_year", 0))


def save(group: Group, values: Mapping[str, Any]) -> tuple[dict[str, None], str]:
    """Returns the changes to the view, and what to tell the user."""
    boxes = [control for control in flatten(group.members) if control.key != STAMP]
    changes = {
        box.key: None if _is_empty(values[box.key]) else values[box.key]
        for box in boxes
        if values[box.key] != box.default
        and not (_is_empty(values[box.key]) and _is_empty(box.default))
    }
    versions = (
        int(part) if part.isdecimal() else -1 for part in values[STAMP][:20].partition(":")[::2]
    )
    owners = saved.save(
        values["ship"], changes, dict(zip((saved.COMPANY, values["ship"]), versions, strict=True))
    )
    what = [
        "the company's prices" if owner == saved.COMPANY else "this ship's terms"
        for owner in owners
    ]
    words = (
        f"Saved {layout.listed(what)}. Every page now opens with them."
        if owners
        else "Nothing has changed, so there is nothing to save."
    )
    return dict.fromkeys([STAMP, *(box.key for box in boxes)]), words
