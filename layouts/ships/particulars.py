"""The form of the Ships page: the main particulars, and then every other figure, part by part."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dash import html

from layouts.common import widgets
from layouts.common.controls import Choice, Control, Group, Number
from layouts.common.grid import editable_table
from layouts.common.widgets import Component
from layouts.ships import engine_view
from layouts.ships import form as ship_form
from shipmodel.files.table import MAX_TABLE_BYTES
from shipmodel.ships.editing import value_at
from shipmodel.ships.plants import ELECTRIC, MECHANICAL, NEEDED, PLANTS, belongs_to, plant_of

PLANT = "plant_kind"
_SECTIONS = {
    "Ship": ("name", "type", "deadweight_t", "service_speed_kn", "gross_tonnage", "ice_class", "imo", "built", "next_docking"),
    "Hull and propeller": (
        "hull.length_pp_m", "hull.beam_m", "hull.draught_m", "hull.block_coefficient",
        "hull.scantling_draught_m", "hull.ballast_draught_m",
        "propeller.pitch", "propeller.count", "propeller.diameter_m", "propeller.speed_rpm",
    ),
    "Machinery": (
        "main_engine.count", "main_engine.power_kw", "main_engine.speed_rpm", "motor.power_kw",
        "gensets.count", "gensets.power_kw", "shaft_generator.fitted", "loads.electric_kw",
        "baseline.main_fuel", "baseline.aux_fuel",
    ),
    "What she burns, if you know it": (
        "last_year.fuel_t", "last_year.distance_nm", "last_year.hours_at_sea",
        "known_point.speed_kn", "known_point.main_fuel_t_day", "known_point.draught_m",
    ),
}  # fmt: skip


def controls(document: Mapping[str, Any]) -> Group:
    """Every key of her file. A new ship's boxes are all empty."""
    boxes = [_may_be_empty(entry.control(document)) for entry in ship_form.entries().values()]
    return Group(
        [
            Choice(PLANT, "Kind of plant", PLANTS, plant_of(document), "row", resets=()),
            *(box for box in boxes if belongs_to(ELECTRIC, box.key)),
            Group(
                [box for box in boxes if not belongs_to(ELECTRIC, box.key)],
                when={PLANT: MECHANICAL},
            ),
            *engine_view.POINT,
        ],
        on_workbench=True,
    )


def _may_be_empty(box: Control) -> Control:
    if isinstance(box, Number) and str(box.default) == "nan":
        return replace(box, optional=True)
    if isinstance(box, Choice) and box.default not in box.options:
        return replace(box, options={"": "Choose…", **box.options})
    return box


def _main_paths(plant: str) -> list[str]:
    """Beside main engines, a motor is one of the details."""
    return [
        path
        for paths in _SECTIONS.values()
        for path in paths
        if belongs_to(plant, path) and (path != "motor.power_kw" or plant == ELECTRIC)
    ]


def editor(by_key: Mapping[str, Control], plant: str, document: Mapping[str, Any]) -> Component:
    shown, estimated = _main_paths(plant), value_at(document, "sources.estimated") or ()

    def field(path: str) -> Component:
        box, mark = by_key[path], None
        if path in NEEDED[plant] and value_at(document, path) is None:
            box = replace(box, stand_in="") if isinstance(box, Number) else box
            mark = widgets.badge("needed", "warning")
        elif path in estimated:
            mark = widgets.badge("estimated")
        return html.Div([html.Div(box.widget()), mark], className="field")

    sections = [
        html.Div(
            [html.H3(title), html.Div([field(p) for p in paths if p in shown], className="fields")]
        )
        for title, paths in _SECTIONS.items()
    ]
    hint = "What you leave empty is estimated, and marked so."
    body = [html.Div(by_key[PLANT].widget()), *sections]
    return html.Div(widgets.card("Her particulars", hint, *body), className="particulars")


def part_editor(by_key: Mapping[str, Control], values: Mapping[str, Any]) -> Component:
    part, plant = values["part"], values[PLANT]
    elsewhere = (*_main_paths(plant), *engine_view.CYLINDER_KEYS)
    entries = [
        entry
        for path, entry in ship_form.entries().items()
        if path.split(".")[0] == part and path not in elsewhere and belongs_to(plant, path)
    ]
    boxes = [by_key[entry.path].widget() for entry in entries if not entry.columns]
    tables = [
        html.Div(
            [
                html.H3(entry.label),
                editable_table(
                    entry.path, values[entry.path], entry.headings, entry.choices, "row",
                    widgets.action("Upload CSV or Excel", "table", entry.path, max_bytes=MAX_TABLE_BYTES),
                ),
            ],
            className="wide" if len(entry.columns) > 5 else None,
        )
        for entry in entries
        if entry.columns
    ]  # fmt: skip
    parts = {key: title for key, title in ship_form.parts().items() if belongs_to(plant, key)}
    return widgets.card(
        "Your own figures",
        "What you leave empty is estimated or assumed. The table below shows the values in use.",
        widgets.tabs("part", parts, part, "switch"),
        html.Div(tables, className="grid"),
        html.Div(boxes, className="form"),
    )
