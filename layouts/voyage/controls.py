"""The Voyage page's controls, its editor of legs, and its saved versions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from dash import html

from layouts import sent_advice
from layouts.common import ship_controls, widgets
from layouts.common.controls import Choice, Control, Group, Number, Text, Ticks
from layouts.common.grid import legs_editor
from layouts.common.widgets import Children, Component
from layouts.voyage import ports
from layouts.voyage.ports import NO_PORTS
from shipmodel.files.legs import voyage_columns
from shipmodel.files.store import Item
from shipmodel.operation.example_voyages import PUBLISHED
from shipmodel.operation.schedule import zone_labels
from shipmodel.ships.measures import missing_retrofits
from shipmodel.ships.ship import Ship
from shipmodel.words import listed

TABS = {
    "result": "As entered",
    "plan": "Plan the arrival",
    "orders": "Orders",
    "beside": "Side by side",
}
FIRST_VOYAGE, EMPTY = "example", "empty"
RESETS = ("legs", "hours", "arrive", "leg_speed", "title", "version")
# What is saved with a voyage, and its name in a sentence. The first part holds only on its own ship.
SHIPS_OWN = {
    "ship": "ship",
    "sea_margin": "sea margin",
    **dict.fromkeys(("main_fuel", "aux_fuel"), "fuels"),
    **dict.fromkeys(("control", "generation"), "mode"),
    "envelope": "engine's limit",
    "retrofits": "retrofits",
}
SETTINGS = {
    **SHIPS_OWN,
    **dict.fromkeys(("depart", "depart_zone"), "departure"),
    **dict.fromkeys(("arrive", "arrive_zone", "hours"), "arrival"),
    "reserve": "margin to the engine's limit",
    "objective": "aim of the plan",
    **dict.fromkeys(("orders_for", "bunker_reserve"), "orders"),
}


def other_fuels(ship: Ship) -> dict[str, str]:
    titles = {f"on-{name}": f"These legs on {name}" for name in (ship.distillate, "B30", "LNG")}
    if "gas" in missing_retrofits(ship):
        titles["on-LNG"] += ", with gas engines"
    return titles


def controls(ship: Ship, voyages: Mapping[str, str], can_store: bool) -> list[Control | Group]:
    planning: list[Control] = [
        Number(
            "hours",
            "Arrive within",
            "h",
            math.nan,
            0.01,
            1e6,
            help="Stays included. Empty: by the dates, or else the time as entered.",
            optional=True,
        ),
        replace(ship_controls.OBJECTIVE, label="Plan for the least"),
        ship_controls.retrofits(
            ship, "The plan may assume", lambda measure: not measure.time_share
        ),
    ]
    for_orders: list[Control] = [
        Choice(
            "orders_for", "Orders for", {"plan": "The plan", "entered": "As entered"}, "plan", "row"
        ),
        Number(
            "bunker_reserve", "Bunker reserve", "%", 15, 0, 200, help="On top of what she burns."
        ),
    ]
    of_legs: list[Control] = [
        Choice(
            "voyage",
            "Or a voyage by its legs",
            {**voyages, EMPTY: "An empty voyage"},
            FIRST_VOYAGE,
            resets=RESETS,
            unlisted=tuple(name for name in PUBLISHED if name not in voyages),
        ),
        Text("title", "Name to save it under", box=can_store),
    ]
    return [
        *ports.first_controls(),
        Group(of_legs, when=NO_PORTS),
        Text("version", "Version"),
        Text("settings_of", "Voyage whose settings are in use", FIRST_VOYAGE),
        Text("depart", "Departure", box=True, kind="datetime-local"),
        Choice("depart_zone", "Time zone of the departure", zone_labels(), "UTC"),
        Text("arrive", "Arrive by", box=True, kind="datetime-local"),
        Choice(
            "arrive_zone", "Time zone of the arrival", {"": "As the departure", **zone_labels()}, ""
        ),
        ports.more_controls(),
        Group(for_orders, when={"tab": "orders", **NO_PORTS}),
        Group(planning, when={"tab": ("plan", "orders", "beside"), **NO_PORTS}),
        Group(
            [Ticks("beside", "Compare with", {**other_fuels(ship), **voyages}, ("on-LNG",))],
            when={"tab": "beside", **NO_PORTS},
        ),
        Group(
            [
                Number(
                    "leg_speed",
                    "Speed on a leg",
                    "kn",
                    math.nan,
                    0.5,
                    60,
                    optional=True,
                    stand_in="",
                ),
                *ship_controls.leg_defaults(ship),
                ship_controls.envelope(ship),
                ship_controls.RESERVE,
            ],
            "Where a leg is blank",
        ),
        Choice("tab", "Tab", TABS, "result", "none"),
        Text("legs", "Legs"),
        sent_advice.CONTROLS,
    ]


def workbench(ship: Ship, legs_text: str, *more_buttons: Component | None) -> Children:
    table = legs_editor(
        legs_text, ship, voyage_columns(ship), *more_buttons, upload_words="Upload legs or a route"
    )
    hint = "Click a cell to edit it. A leg needs a speed, and a distance or a time. A stay needs only its time."
    more = [
        "Upload a route as RTZ, GPX or a list of waypoints. An empty distance follows the waypoints: change a leg's end position, and the next leg starts there.",
        "Scroll right for modes, fuels, speed limits, ports and positions.",
        "Beaufort and wave height replace the usual weather. Without an angle the weather is from ahead, the worst case. Without a loading she is fully loaded.",
    ]
    help_ = html.Details([html.Summary("How to fill it in"), html.Ul([*map(html.Li, more)])])
    card = widgets.card("Legs", hint, widgets.export_buttons("legs"), table, help_)
    return [html.Div(card, **widgets.attributes(data_when='{"tab": ["result", "plan"]}'))]


def versions(title: str, items: Sequence[tuple[Item, Sequence[str]]]) -> Component | None:
    """Each comes with the keys of what differs from the present version."""

    def line(item: Item, keys: Sequence[str]) -> Component:
        names = listed([*dict.fromkeys(SETTINGS.get(key, key) for key in keys if key != "tab")])
        by = f", by {item.saved_by}" if item.saved_by else ""
        words = f"{item.name}, version {item.version} of {item.saved_utc[:16]} UTC{by}. "
        differs = f"It differs in: {names}. " if names else ""
        return html.Li(
            [words + differs, widgets.action("Restore", "restore", f"{item.id}:{item.version}")]
        )

    return widgets.card(title, "", html.Ul([line(*each) for each in items])) if items else None
