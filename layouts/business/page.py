"""The Business case page."""

import math
from collections.abc import Mapping
from typing import Any

from dash import html

from layouts.business import answer
from layouts.business.parts import CELLS, HINTS, CaseReport
from layouts.common import fold, ship_controls, widgets
from layouts.common.controls import Choice, Control, Group, Number, Text, Ticks
from layouts.common.grid import legs_editor
from layouts.common.widgets import Children, Component
from shipmodel.advice.caveats import ranked, sentences
from shipmodel.files.legs import leg_columns
from shipmodel.rules.common import DISCLAIMER
from shipmodel.ships.measures import free_measures, missing_retrofits
from shipmodel.ships.ship import Ship
from shipmodel.studies.invest import tables
from shipmodel.studies.invest.options import TODAY
from shipmodel.studies.invest.terms import Terms, earliest_start
from shipmodel.tables import Row, Table

TABS = {
    "options": "Options",
    "rules": "Costs",
    "risk": "Range",
    "profile": "Profile",
    "assumptions": "Assumptions",
}
_RANGES = {"years": (1, 30), "discount_pct": (0, 50), "upkeep_pct": (0, 50)}
GENSET_FUEL_NOT_KEPT = "What her gensets can burn is changed on this page only. For Fleet and the other pages, change it under Ships, Replace estimates, Gensets, and save her."


def controls(ship: Ship, profiles: Mapping[str, str], usual: Terms) -> list[Control | Group]:
    def terms(*names: str) -> list[Number]:
        return [
            Number(
                name,
                *tables.TERM_WORDS[name],
                getattr(usual, name),
                *_RANGES[name],
                whole=name == "years",
            )
            for name in names
        ]

    measures = free_measures(ship) | missing_retrofits(ship)
    spreads = [
        Number(
            f"spread_{name}",
            words,
            unit,
            # That of the fuel level follows the profile, which may change while the page is open.
            math.nan if name == "fuel_level" else getattr(usual.spreads, name),
            0,
            12 if name == "sea_margin" else 100,
            optional=name == "fuel_level",
        )
        for name, (words, unit) in tables.SPREAD_WORDS.items()
    ]
    return [
        Choice("profile", "Operating profile", profiles, "example", resets=("legs",)),
        Number(
            "port_days",
            "Days in port",
            "/year",
            math.nan,
            0,
            360,
            help="Empty: the profile's own share.",
            optional=True,
        ),
        Ticks("measures", "Look at", {"mode": "No investment", **measures}),
        Number(
            "slower_pct",
            "Slower by",
            "%",
            math.nan,
            -20,
            50,
            help="On every leg; a minus is faster. Empty: each leg by 0, 3, 5 or 10 %, whichever pays best. Enter 0 to keep a timetable.",
            optional=True,
        ),
        Choice(
            "heavy_fuel_gensets",
            "Her gensets can burn heavy fuel",
            {"yes": "Yes", "no": "No"},
            "yes" if ship.gensets.heavy_fuel_capable else "no",
            "row",
        ),
        Group(
            [
                Number(
                    "first_year",
                    "First year",
                    "",
                    earliest_start()[0],
                    2023,
                    2050,
                    help="It starts next month at the earliest.",
                    whole=True,
                ),
                *terms("years", "discount_pct", "upkeep_pct"),
            ],
            "Years, discount rate and upkeep",
        ),
        Group(
            [*ship_controls.leg_defaults(ship), ship_controls.RESERVE],
            "Today, where a leg is blank",
        ),
        Group(spreads, "How far each input may be off"),
        Choice("tab", "Tab", TABS, "options", "none"),
        Text("legs", "Profile"),
    ]


def workbench(ship: Ship, ship_id: str, text: str, tab: str) -> Children:
    from_log = html.A("Take it from her reports", href=f"performance?ship={ship_id}&tab=profile")
    hint = "The legs are repeated to fill a year, so only their shares matter. A stay has speed 0."
    editor = widgets.card(
        "Operating profile", hint, legs_editor(text, ship, leg_columns(ship), from_log)
    )
    downloads = [widgets.action("Download the owner's report", "report", kind="primary")]
    return [
        html.Div(
            [widgets.tabs("tab", TABS, tab), html.Div(downloads, className="actions")],
            className="tab-line",
        ),
        html.Div(editor, **widgets.attributes(data_when='{"tab": "profile"}')),
    ]


def headline(report: CaseReport, profile: str, notices: list[str]) -> Children:
    notes = ranked([*report.reasons, *report.notes, *fold.as_notes("profile", notices)])
    return [
        widgets.answer(
            *widgets.stressed(answer.sentence(report)), lead=f"{report.case.ship.name} · {profile}"
        ),
        widgets.figures(*(widgets.figure_card(*card) for card in answer.cards(report))),
        fold.line(widgets.notes(fold.folded(notes)), notes),
    ]


def _in_full(report: CaseReport) -> Component:
    points = ["".join(report.sentence), *sentences(report.reasons), *report.remarks]
    return widgets.card(report.verdict, "", html.Ul([html.Li(words) for words in points]))


def _options_card(report: CaseReport, name: str, table: Table, hint: str) -> Component:
    def attributes(row: Row) -> dict[str, Any]:
        chosen = {"className": "chosen"} if row["key"] == report.focus else {}
        ticks = [name for name in row["key"] if name not in report.case.free] or ["mode"]
        return chosen | ({} if row["key"] == TODAY else widgets.sets(measures=ticks))

    ratings = {
        column.name: lambda row, year=column.name: widgets.rating(row[year])
        for column in table.columns
        if column.name.isdigit()
    }
    cells = {
        "option": lambda row: row["option"] if row["key"] == TODAY else widgets.link(row["option"])
    }
    return widgets.table_card(
        name, table, hint, row_attributes=attributes, cells=CELLS | ratings | cells
    )


def detail(report: CaseReport, tab: str) -> Children:
    workbook = widgets.action("Download the workbook", "workbook")
    return [*_tab(report, tab), html.Div([workbook, html.Span(DISCLAIMER)], className="actions")]


def _tab(report: CaseReport, tab: str) -> Children:
    case, focus = report.case, report.focus
    shown = report.shown
    if tab == "options":
        hint, worth = f"{HINTS['worth']} Click a row to look at it.", tables.worth(case, shown)
        return [
            widgets.grid(*(widgets.chart(*chart) for chart in report.main_charts())),
            _in_full(report),
            widgets.table_card(
                "sources", tables.sources(case, focus), HINTS["sources"], cells=CELLS
            ),
            _options_card(report, "worth", worth, hint) if worth.rows else None,
        ]
    if tab == "rules":
        rated = tables.ratings(case, shown)
        return [
            _options_card(
                report,
                "costs",
                tables.costs(case, shown),
                HINTS["costs"],
            ),
            _options_card(
                report,
                "ratings",
                rated,
                HINTS["ratings"],
            )
            if rated.rows
            else None,
            widgets.table_card(
                "years",
                tables.by_year(case, focus),
                f"{case.label(focus)}. The saving is {report.reference_words}.",
            ),
        ]
    if tab == "risk":
        return [
            widgets.grid(*(widgets.chart(*chart) for chart in report.risk_charts())),
            widgets.table_card(
                "range",
                tables.ranges_of(case, focus),
                HINTS["range"],
                cells=CELLS,
            ),
            _options_card(report, "ranges", tables.ranges(case, shown), ""),
        ]
    if tab == "profile":
        return [widgets.table_card("profile", report.short_profile(), HINTS["profile"])]
    origin = {
        "origin": lambda row: (
            widgets.badge(row["origin"], "warning")
            if row["origin"] == "placeholder"
            else row["origin"]
        )
    }
    return [
        widgets.card("Limits", "", html.Ul([html.Li(words) for words in tables.LIMITS])),
        widgets.table_card("assumptions", report.assumed, cells=origin),
    ]
