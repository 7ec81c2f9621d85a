"""What a page is: controls, and pure functions from their values to what is shown."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from callbacks import pricing
from layouts.common.controls import Choice, Control, Group, Number, flatten
from layouts.common.widgets import Children
from layouts.ships.like_yours import Offer
from shipmodel.errors import InputError
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import Prices, under_trade_names
from shipmodel.saved import fleet
from shipmodel.ships.ship import Ship
from shipmodel.tables import Table
from shipmodel.typical import Entries, typical_ship

DEFAULT_SHIP = "tanker-13k"
_PRESENTATION = Choice("present", "Presentation view", {"no": "No", "yes": "Yes"}, "no", "none")
# An address with one of these and no ship was made for the default ship, and may not suit another.
_KEYS_FOR_ONE_SHIP = ("voyage", "legs", "speed", "control", "generation")


@dataclass(frozen=True)
class View:
    """The checked value of every control, by its key."""

    ship: Ship
    controls: Group
    values: Mapping[str, Any]
    problems: Sequence[str]  # for each of these, the value is the control's default
    price_controls: Group | None = None  # on a page that counts money
    prices_date: str = ""
    as_typed: Mapping[str, str] = field(default_factory=dict)  # the numbers that could be read
    doubts: Sequence[str] = ()  # on those that are far from the usual

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    @cached_property
    def prices(self) -> Prices:
        assert self.price_controls is not None
        return pricing.prices_in(self.ship, self.price_controls, self.values, self.prices_date)

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger(self.ship, self.prices)

    def given(self, key: str) -> float | None:
        """An optional number, or None where its box is empty."""
        return None if math.isnan(self[key]) else self[key]

    def checked(self) -> "View":
        if self.problems:
            raise InputError(" ".join(self.problems))
        return self


class ProvisionalError(Exception):
    """An answer to show while a job works on the final one."""

    def __init__(self, headline: Children, detail: Children) -> None:
        self.headline, self.detail = headline, detail


class Upload(NamedTuple):
    file_name: str
    content: bytes


class Request(NamedTuple):
    """A click on an action's button. The view may hold problems."""

    view: View
    argument: str
    upload: Upload


class Download(NamedTuple):
    file_name: str
    content: bytes


class Effect(NamedTuple):
    """The page opens again with these changes to its view. None drops a value."""

    view: Mapping[str, Any]
    notices: Children = ()
    download: Download | None = None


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
    # Where one value stands for others, such as a saved voyage for its settings, this puts them in.
    resolved: Callable[[Mapping[str, Any]], Mapping[str, Any]] = lambda raw: raw
    # A page that counts money gets the controls for prices, and says which fuels its view names.
    named_fuels: Callable[[View], Iterable[str]] | None = None

    of_one_ship: bool = True  # or else it has no choice of ship, and only the company's prices
    keeps_drafts: bool = False  # it edits a saved item, whose `version` it pins
    is_slow: bool = False  # its answers take long, so they wait for each other
    earlier_names: tuple[str, ...] = ()  # links to these keep working

    def view(self, raw: Mapping[str, Any]) -> View:
        """Check values from a URL or from the browser. One that is absent takes its default."""
        raw = under_trade_names(self.resolved(raw))
        values: dict[str, Any] = {}
        problems: dict[str, str] = {}

        def read(control: Control) -> None:
            values[control.key] = control.default
            if control.key in raw:
                try:
                    values[control.key] = control.parse(raw[control.key])
                except InputError as error:
                    problems[control.key] = str(error)

        ships, values["ship"], problem = self._choice_of_ship(raw)
        problems |= {"ship": problem} if problem else {}
        ship = self.extra_ships.get(values["ship"]) or fleet.ship_by_id(values["ship"])
        own: list[Control | Group] = [ships, *self.controls(ship), _PRESENTATION]
        for control in flatten(own[1:]):
            read(control)
        if (reserve_kw := values.get("spinning_reserve")) not in (
            None,
            ship.gensets.spinning_reserve_kw,
        ):
            ship = ship.changed("gensets", spinning_reserve_kw=reserve_kw)
        price_controls, date = None, ""
        if self.named_fuels:
            named = self.named_fuels(View(ship, Group(own), values, []))
            price_controls, date = (
                pricing.controls(ship, values["ship"], named, unfolded=self.name == "prices")
                if self.of_one_ship
                else pricing.company_controls()
            )
            for control in flatten(price_controls.members):
                read(control)
            first_fold = next(
                (i for i, m in enumerate(own) if isinstance(m, Group) and m.title), len(own)
            )
            own.insert(first_fold, price_controls)
        if self.of_one_ship and ships.default and not self.extra_ships:
            offer = Offer(ship_id=values["ship"]) if Entries.in_id(values["ship"]) else Offer()
            own.insert(1, Group([offer]))
        shown = [control.key for control in flatten(own, shown_for=values)]
        told = [problems[key] for key in shown if key in problems]
        numbers = [
            c
            for c in flatten(own)
            if isinstance(c, Number) and c.key in raw.keys() - problems.keys()
        ]
        doubts = [words for number in numbers if (words := number.doubt(values[number.key]))]
        as_typed = {n.key: raw[n.key] for n in numbers if isinstance(raw[n.key], str)}
        return View(ship, Group(own), values, told, price_controls, date, as_typed, doubts)

    def _choice_of_ship(self, raw: Mapping[str, Any]) -> tuple[Choice, str, str]:
        """With the id of the chosen one, and any problem with the one that was asked for."""
        titles = fleet.ship_titles() | {key: f"{s.name}…" for key, s in self.extra_ships.items()}
        # A user's first ship changes with the fleet, so it is no default: an address always names it.
        first_saved = fleet.first_saved_id()
        style = "menu" if self.of_one_ship else "none"
        menu = Choice("ship", "Ship", titles, "" if first_saved else DEFAULT_SHIP, style)
        is_older_link = any(key in raw for key in _KEYS_FOR_ONE_SHIP)
        usual = first_saved if first_saved and not is_older_link else DEFAULT_SHIP
        try:
            if typical := Entries.in_id(raw.get("ship")):
                menu = replace(menu, options={raw["ship"]: typical_ship(typical).name} | titles)
            return menu, menu.parse(raw.get("ship") or usual), ""
        except InputError as error:
            return menu, usual, str(error)

    def checked_view(self, raw: Mapping[str, Any]) -> View:
        return self.view(raw).checked()
