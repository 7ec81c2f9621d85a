"""The Loading page."""

import math
from dataclasses import replace

from dash import html

from layouts import ship_controls, widgets
from layouts.controls import Choice, Control, Group, Number
from layouts.widgets import Children
from shipmodel.plant.case import Conditions
from shipmodel.plant.hull import draught_m
from shipmodel.plant.solve import Point
from shipmodel.quantities import QUANTITIES
from shipmodel.ships.ship import Ship
from shipmodel.studies.compare import change_pct
from shipmodel.studies.her_year import margin_doubts
from shipmodel.studies.loading import AUXILIARY_SHARE, ERROR, auxiliary_share_pct

TABS = {"ship": "This ship", "fleet": "Ships side by side"}
MEASURES = {"fuel": "Fuel", "power": "Power", "co2": "CO₂", "so2": "SO₂"}


def controls(ship: Ship) -> list[Control | Group]:
    loads, payload_t = ship.loads, round(ship.cargo.payload_t)
    on_board = [
        Number(
            "ballast",
            "Ballast when empty",
            "t",
            round(ship.cargo.ballast_t),
            0,
            600_000,
            (0, payload_t, 1),
        )
    ]
    if loads.reefer_plugs:
        on_board.append(
            Number(
                "reefers",
                "Reefers in use",
                "",
                loads.reefers,
                0,
                max(loads.reefer_plugs, loads.reefers),
                (0, loads.reefer_plugs, 1),
            )
        )
    if loads.passengers:
        on_board.append(
            Number(
                "passengers",
                "Passengers",
                "",
                loads.passengers,
                0,
                10_000,
                (0, 2 * loads.passengers, 1),
            )
        )
    return [
        replace(ship_controls.loading(ship), default=60),
        ship_controls.speed(ship),
        ship_controls.sea_margin(ship),
        *on_board,
        Choice("measure", "Show", MEASURES, "fuel", "row"),
        Group(
            [
                *ship_controls.mode_choices(ship, ship.baseline_mode, style="menu"),
                *ship_controls.fuel_choices(ship),
            ],
            "Mode and fuel",
        ),
        Choice("tab", "Tab", TABS, "ship", "none"),
    ]


def headline(part: Point, full: Point, conditions: Conditions) -> Children:
    cargo, more_pct = QUANTITIES["fuel_cargo_g_tnm"], change_pct(part, full, "fuel_cargo_g_tnm")
    start = f"At {conditions.speed_kn:g} kn and {conditions.loading_pct:g} % loading, "
    if not part.feasible:
        sentence = [start, "this mode ", html.Em("cannot be sailed", className="bad"), "."]
    elif not math.isfinite(part.value(cargo.name)):
        sentence = [
            start,
            "the ship burns ",
            html.Em(QUANTITIES["fuel_t_day"].with_unit(part.value("fuel_t_day"))),
            " and moves no cargo.",
        ]
    else:
        against = (
            [", ", html.Em(f"{more_pct:.0f} % more", className="bad"), " than on a full ship"]
            if more_pct >= 0.5
            else []
        )
        sentence = [
            start,
            "a tonne of cargo takes ",
            html.Em(f"{part.value(cargo.name):.2f} g of fuel a mile"),
            *against,
            ".",
        ]
    return [
        widgets.answer(
            *sentence,
            lead=f"{ship_controls.describe(part.ship, part.mode, conditions)} · {part.mode.phrase}",
        ),
        widgets.figures(
            *(
                widgets.figure_card(
                    QUANTITIES[n], part.value(n), f"full: {QUANTITIES[n].text(full.value(n))}"
                )
                for n in (cargo.name, "fuel_t_day")
            ),
            widgets.figure_card(
                QUANTITIES["draught_m"],
                float(draught_m(part.ship, conditions.loading_pct)),
                f"full: {part.ship.hull.laden_draught_m:.2f}",
            ),
            widgets.figure_card(AUXILIARY_SHARE, float(auxiliary_share_pct(part)), "of the fuel"),
            widgets.figure_card(
                ERROR, change_pct(full, part, "fuel_kg_h"), label="Rule of thumb is off by"
            ),
        ),
        widgets.message(part.note, "warning") if part.note else None,
        widgets.messages(margin_doubts(part.ship, conditions), "warning"),
    ]
