"""The Ships page: a ship as the model has her, and the tabs that change her."""

import math
from collections.abc import Sequence
from typing import Any

from dash import html

from layouts.charts import base
from layouts.charts.speed import cannot_be_sailed
from layouts.common import widgets
from layouts.common.controls import Choice, Control, Group, Text
from layouts.common.widgets import Children, Component, Figure
from layouts.ships import form as ship_form
from layouts.ships import like_yours, particulars
from shipmodel.advice.caveats import Note, Severity
from shipmodel.files.store import Item
from shipmodel.loader import MAX_SHIP_FILE_BYTES
from shipmodel.modes import CONTROL_LABELS, GENERATION_LABELS
from shipmodel.physics.constants import Array
from shipmodel.plant.solve import Point, Points
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.saved.learnt import Disagreement
from shipmodel.ships.evidence import is_typical, what_she_rests_on
from shipmodel.ships.parameters import field_at, parameters_in_use, unit_of
from shipmodel.ships.plants import MECHANICAL
from shipmodel.ships.ship import Ship
from shipmodel.tables import Row, Table
from shipmodel.typical import Entries
from shipmodel.words import listed

TABS = {
    "curves": "Speed and power",
    "particulars": "Particulars",
    "engine": "Engine",
    "parameters": "Replace estimates",
    "fleet": "Earlier versions",
}
_MODE_LABELS = CONTROL_LABELS | GENERATION_LABELS


def controls(ship: Ship, typical: Entries, offers_typical: bool) -> list[Control | Group]:
    first_tab = "curves" if "name" in ship.document else "particulars"
    return [
        like_yours.controls(typical, offers_typical),
        particulars.controls(ship.document),
        Choice("tab", "Tab", TABS, first_tab, "none", resets=()),
        Choice("part", "Part", ship_form.parts(), "resistance", "none", resets=()),
        Text("version", "Version"),
    ]


def tabs(current: str, plant: str) -> Component:
    shown = {key: title for key, title in TABS.items() if key != "engine" or plant == MECHANICAL}
    return widgets.tabs("tab", shown, current)


def buttons(is_saved: bool, is_new: bool, can_store: bool, typical_id: str) -> Component:
    row: list[Component] = []
    if typical_id:
        address = f"compare?ship={typical_id}"
        row.append(html.A("See her savings", href=address, className="as-button"))
    if can_store and (is_saved or is_new):
        row.append(widgets.action("Save", "save", kind="primary"))
    if can_store and not is_new:
        kind = "quiet" if is_saved or typical_id else "primary"
        row.append(widgets.action("Save as a copy", "copy", kind=kind))
    if not is_new:
        opens = widgets.sets(ship="new", tab="particulars")
        row.append(html.Button("New ship", className="quiet", **opens))
    if can_store:
        row.append(widgets.action("Import TOML", "import", max_bytes=MAX_SHIP_FILE_BYTES))
    row.append(widgets.action("Export TOML", "export"))
    if is_saved:
        row.append(widgets.action("Delete", "delete"))
    if not can_store:
        row.append(html.Span("Demo: nothing is stored."))
    return html.Div(row, className="actions")


def still_needed(paths: Sequence[str]) -> str:
    """On one line, so that the form below it stays where it is."""
    labels = [f"“{ship_form.entries()[path].label}”" for path in paths]
    if len(labels) > 3:
        labels[3:] = [f"{len(labels) - 3} more"]
    return f"Still needed: {listed(labels)}."


def incomplete(paths: Sequence[str]) -> Children:
    sentence = "Choose her kind of plant, then fill in what is needed."
    return [widgets.answer(sentence, lead="Not saved yet"), widgets.message(still_needed(paths))]


def asks_to_drop_draft(words: str, action: str, argument: str) -> Component:
    told = "This ship has changes that are not saved. Save them first, or: "
    return widgets.message([told, widgets.action(words, action, argument)], "warning")


def headline(
    ship: Ship, service: Point, top_kn: float, top_remark: str, doubts: Sequence[str], state: str
) -> Children:
    speed, fuel = (
        f"{ship.service_speed_kn:g} kn",
        QUANTITIES["fuel_t_day"].with_unit(service.value("fuel_t_day")),
    )
    subject = ship.name
    if is_typical(ship):
        subject, state = "She", f"{ship.name} · {state}"
        fuel = f"about {service.value('fuel_t_day'):.0f} t/day"
    if service.feasible:
        sentence = [f"{subject} burns ", html.Em(fuel), f" at {speed}."]
    else:
        top = "" if math.isnan(top_kn) else f"; she reaches {math.floor(10 * top_kn) / 10:g} kn"
        sentence = [
            f"{subject} ",
            html.Em(f"does not make {speed}", className="bad"),
            f" in the model{top}.",
        ]
    basis = f"At design draught, with {ship.usual_sea_margin_pct:g} % sea margin and {ship.baseline_mode.phrase}."
    why_not = [] if service.feasible else [service.note]
    notes = [
        Note(f"ship-{place}", Severity.MONEY, words, words)
        for place, words in enumerate([*why_not, *doubts, *what_she_rests_on(ship)])
    ]
    cards = _estimated_cards(ship) if is_typical(ship) else _cards(service, top_kn, top_remark)
    return [
        widgets.answer(*sentence, lead=state),
        widgets.figures(*cards),
        widgets.notes(notes, html.P(basis, className="basis")),
    ]


def _cards(service: Point, top_kn: float, top_remark: str) -> list[Component]:
    origins = [parameter.origin for parameter in parameters_in_use(service.ship)]
    guessed = origins.count("estimated") + origins.count("assumed")
    return [
        widgets.figure_card(QUANTITIES["fuel_t_day"], service.value("fuel_t_day")),
        _load_card(service),
        widgets.figure_card(QUANTITIES["top_speed_kn"], top_kn, top_remark),
        widgets.figure_card(
            Quantity("guessed", "Estimated values", "", 0), guessed, f"of {len(origins)} in use"
        ),
    ]


def _estimated_cards(ship: Ship) -> list[Component]:
    """What an owner would hold against his own ship."""
    hull, generator = ship.hull, "+ shaft generator" if ship.shaft_generator.fitted else ""

    def card(path: str, label: str, unit: str, value: float | str, decimals: int = 0) -> Component:
        origin = "estimated" if path in ship.sources.estimated else "entered"
        return widgets.figure_card(Quantity(path, label, unit, decimals), value, origin)

    return [
        card(
            "hull.length_pp_m", "Length × beam", "m", f"{hull.length_pp_m:.0f} × {hull.beam_m:.0f}"
        ),
        card("hull.draught_m", "Design draught", "m", hull.draught_m, 1),
        card("main_engine.power_kw", "Engine power", "kW", ship.installed_power_kw),
        card(
            "propeller.pitch",
            "Propeller",
            generator,
            "FPP" if ship.propeller.pitch == "fixed" else "CPP",
        ),
    ]


def disagreements(found: Sequence[Disagreement]) -> Component | None:
    def shown(path: str, value: Any) -> str:
        if value is None:
            return "Part of her fit"
        figure = Quantity(path, "", unit_of(field_at(path.split("."))))
        return figure.with_unit(_MODE_LABELS.get(value, value) if isinstance(value, str) else value)

    def label(path: str) -> str:
        keys = path.split(".")
        titles = (field_at(keys[:end]).title for end in range(min(2, len(keys)), len(keys) + 1))
        return ": ".join(filter(None, titles))

    def button(row: Row) -> Component | None:
        if not row["can_choose"]:
            return None
        if row["follows_reports"]:
            return widgets.action("Use my entry", "use-entry", row["path"])
        return widgets.action("Use her reports", "use-reports", row["path"])

    rows = [
        each._asdict()
        | {
            "figure": label(each.path),
            "entered": shown(each.path, each.entered),
            "reported": shown(each.path, each.reported),
            "used": "Her reports" if each.follows_reports else "Your entry",
        }
        for each in found
        if not isinstance(each.entered, list)
    ]
    labels = {
        "figure": "Figure",
        "entered": "You entered",
        "reported": "Her reports give",
        "used": "In use",
        "choose": "Change",
    }
    title = "Your entries and her reports disagree"
    table = Table(title, [Quantity(*column) for column in labels.items()], rows)
    return (
        widgets.card(title, "", widgets.data_table(table, cells={"choose": button}))
        if rows
        else None
    )


def _load_card(service: Point) -> Component:
    ship, load = (
        service.ship,
        Quantity(
            "main_load_pct",
            "Engine load" if service.ship.has_main_engines else "Motor load",
            "%",
            0,
        ),
    )
    if not (running := int(service["main_engines_running"])):
        return widgets.figure_card(load, 100 * float(_drive_kw(service)) / ship.installed_power_kw)
    total = ship.main_engine.count
    remark = f"the highest, on {running} of {total} engines" if total > 1 else ""
    return widgets.figure_card(load, 100 * service.value("heaviest_load"), remark)


def _drive_kw(points: Points) -> Array:
    """Of the main engines, or of a diesel-electric ship's motors."""
    if points.ship.has_main_engines:
        return points["main_power_kw"]
    return -points["shaft_machine_kw"] * points.ship.motor.efficiency_pct / 100


def speed_power(calm: Points, service: Points, chosen: Point) -> Figure:
    ship, ends = chosen.ship, base.numbers(service["speed_kn"][[0, -1]])
    traces = [
        base.line(calm["speed_kn"], _drive_kw(calm), "Calm water", base.MUTED),
        base.line(
            service["speed_kn"],
            _drive_kw(service),
            f"{ship.usual_sea_margin_pct:g} % sea margin",
            base.BLUE,
            3,
        ),
        base.line(ends, [ship.installed_power_kw] * 2, "Rated power", base.INK, 1.5, "dash"),
        base.dot(ship.service_speed_kn, float(_drive_kw(chosen)), "Service speed"),
    ]
    y_axis = base.axis(
        QUANTITIES["main_power_kw" if ship.has_main_engines else "drive_power_kw"],
        range=[0, 1.15 * ship.installed_power_kw],
    )
    return base.figure(
        traces,
        base.axis(QUANTITIES["speed_kn"], range=ends),
        y_axis,
        height=440,
        **base.shaded(cannot_be_sailed(service)),
    )


def restorable(title: str, hint: str, items: Sequence[Item]) -> Component | None:
    lines = [
        html.Li(
            [
                f"{item.name}, version {item.version} of {item.saved_utc} UTC ",
                f"by {item.saved_by} " if item.saved_by else None,
                widgets.action("Restore", "restore", f"{item.id}:{item.version}"),
            ]
        )
        for item in items
    ]
    return widgets.card(title, hint, html.Ul(lines)) if items else None
