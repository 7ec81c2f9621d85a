"""What a browser tab carries from page to page and from ship to ship.

The tab's memory holds what was typed, by scope: for all ships, for one ship, for one page, or for
one page and ship. A scope that can be saved also holds the version over which it was typed.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from callbacks.page import Page, View
from layouts.common.controls import Choice, flatten
from layouts.voyage.ports import PORT_LABELS, days_key, purpose_key
from shipmodel.ledger.prices import is_company_key
from shipmodel.saved import prices as saved

Memory = dict[str, dict[str, str]]

# A link with this key takes along what was typed, in the scopes that start with its value.
CARRY = "~"
STAMP = "~version"
SHARED = ("speed", "sea_margin", "objective", "reserve", "present")
_NOT_KEPT = ("ship", "settings_of")
_ANY_SHIP = (
    *("tab", "part", "point_rpm", "point_load", "study", "plant", "lines"),
    *("voyage", "depart", "depart_zone", "arrive_zone"),
    *(*PORT_LABELS, *map(days_key, PORT_LABELS), *map(purpose_key, PORT_LABELS)),
    *("cargo", "avoid", "dues", "distance"),
    *("log", "columns", "dates", "vessel", "sheet", "density", "bunkers", "kind"),
)


class Scopes(NamedTuple):
    of_key: dict[str, str]
    stamps: dict[str, str]  # of those that can be saved, the version that is saved now
    draft: str  # the one that holds the edits to the page's saved item

    @classmethod
    def of(cls, page: Page, view: View, pins: Mapping[str, str]) -> "Scopes":
        ship_id, controls = view["ship"], list(flatten(view.controls.members))
        own = f"{page.name} {ship_id}"
        of_key = {control.key: own for control in controls if control.key not in _NOT_KEPT}
        of_key |= {key: page.name for key in _ANY_SHIP if key in of_key}
        for choice in controls:
            if isinstance(choice, Choice) and choice.resets:
                scope = f"{of_key[choice.key]} {choice.key}={view[choice.key]}"
                of_key |= dict.fromkeys(choice.resets, scope)
        of_key |= {key: "shared" for key in SHARED if key in of_key}
        stamps = {}
        for control in flatten(view.price_controls.members if view.price_controls else ()):
            owner = saved.COMPANY if is_company_key(control.key) else ship_id
            of_key[control.key] = scope = f"prices {owner}"
            if scope not in stamps:
                stamps[scope] = str(saved.sheet(owner).version)
        draft = of_key.get("version", "") if page.keeps_drafts else ""
        return cls(of_key, stamps | ({draft: pins.get("version", "")} if draft else {}), draft)

    def held(self, memory: Memory, scope: str) -> dict[str, str]:
        """Only what this page has a control for."""
        typed = memory.get(scope, {})
        return {key: value for key, value in typed.items() if self.of_key.get(key) == scope}

    def is_stale(self, memory: Memory, scope: str) -> bool:
        return scope in self.stamps and memory.get(scope, {}).get(STAMP) != self.stamps[scope]


class Recalled(NamedTuple):
    values: dict[str, str]
    set_aside: dict[str, str]  # it was typed before a later save, so it waits to be asked for


def recalled(
    memory: Memory, scopes: Scopes, given: Mapping[str, Any], carried: str | None
) -> Recalled:
    """A plain link shows just its own view. Only a draft comes back whatever the link."""
    found = Recalled({}, {})
    is_draft_given = any(scopes.of_key.get(key) == scopes.draft for key in given)
    for scope in dict.fromkeys(scopes.of_key.values()):
        is_carried = carried is not None and scope.startswith(carried)
        if is_carried or (scope == scopes.draft and not is_draft_given):
            kept = found.set_aside if scopes.is_stale(memory, scope) else found.values
            kept |= {k: v for k, v in scopes.held(memory, scope).items() if k not in given}
    return found


def after_opening(memory: Memory, scopes: Scopes, typed: Mapping[str, str], version: str) -> Memory:
    """It holds what the page now shows in place of its defaults, and other pages' entries as they were."""
    result = dict(memory)
    # An address may hold a draft that was typed over an earlier version.
    stamps = scopes.stamps | ({scopes.draft: version} if scopes.draft else {})
    for scope in dict.fromkeys(scopes.of_key.values()):
        earlier = {} if scopes.is_stale(memory, scope) else memory.get(scope, {})
        result[scope] = {key: v for key, v in earlier.items() if scopes.of_key.get(key) != scope}
        result[scope] |= {key: v for key, v in typed.items() if scopes.of_key.get(key) == scope}
        result[scope] |= {STAMP: stamps[scope]} if scope in stamps else {}
    return result
