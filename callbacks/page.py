"""What a page is: controls, and pure functions from their values to what is shown."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from layouts.controls import Choice, Control, Group, flatten
from layouts.widgets import Children
from shipmodel.errors import InputError
from shipmodel.ships import fleet
from shipmodel.ships.ship import Ship
from shipmodel.tables import Table

DEFAULT_SHIP = "tanker-13k"


@dataclass(frozen=True)
class View:
    """The checked value of every control, by its key."""

    ship: Ship
    controls: Group
    values: Mapping[str, Any]
    problems: Sequence[str]  # for each of these, the value is the control's default

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def given(self, key: str) -> float | None:
        """An optional number, or None where its box is empty."""
        return None if math.isnan(self[key]) else self[key]

    def checked(self) -> "View":
        if self.problems:
            raise InputError(" ".join(self.problems))
        return self


class Upload(NamedTuple):
    file_name: str
    content: bytes


class Request(NamedTuple):
    """A click on an action's button. The view may hold problems."""

    view: View
    argument: str
    upload: Upload


class Effect(NamedTuple):
    """The page opens again with these changes to its view. None drops a value."""

    view: Mapping[str, Any]
    notices: Children = ()


class Download(NamedTuple):
    file_name: str
    content: bytes


@dataclass(frozen=True)
class Page:
    name: str  # its path
    title: str
    controls: Callable[[Ship], Sequence[Control | Group]]
    headline: Callable[[View], Children]
    detail: Callable[[View], Children]
    tables: Mapping[str, Callable[[View], Table]] = field(default_factory=dict)
    # A line under the headline that takes longer, and so is asked for last.
    advice: Callable[[View], Children] | None = None
    # What the user edits between headline and detail. It is drawn only when the page opens.
    workbench: Callable[[View], Children] = lambda view: []
    actions: Mapping[str, Callable[[Request], Effect | Download]] = field(default_factory=dict)
    extra_ships: Mapping[str, Ship] = field(default_factory=dict)
    # Values that are fixed when the page opens, such as the version that an edit starts from.
    pins: Callable[[View], Mapping[str, str]] = lambda view: {}

    def view(self, raw: Mapping[str, Any]) -> View:
        """Check values from a URL or from the browser. One that is absent takes its default."""
        values: dict[str, Any] = {}
        problems: dict[str, str] = {}

        def read(control: Control) -> None:
            values[control.key] = control.default
            if control.key in raw:
                try:
                    values[control.key] = control.parse(raw[control.key])
                except InputError as error:
                    problems[control.key] = str(error)

        titles = fleet.ship_titles() | {
            key: ship.name + "…" for key, ship in self.extra_ships.items()
        }
        ships = Choice("ship", "Ship", titles, DEFAULT_SHIP)
        read(ships)
        ship = self.extra_ships.get(values["ship"]) or fleet.ship_by_id(values["ship"])
        controls = Group([ships, *self.controls(ship)])
        for control in flatten(controls.members):
            read(control)
        shown = [control.key for control in flatten(controls.members, shown_for=values)]
        return View(ship, controls, values, [problems[key] for key in shown if key in problems])

    def checked_view(self, raw: Mapping[str, Any]) -> View:
        return self.view(raw).checked()
