"""The Business case page."""

import math
from collections.abc import Mapping
from typing import Any

from dash import html

from layouts import ship_controls, widgets
from layouts.business_parts import CELLS, HINTS, Story
from layouts.controls import Choice, Control, Group, Number, Text, Ticks
from layouts.grid import legs_editor
from layouts.widgets import Children, Component
from shipmodel.files.legs import leg_columns
from shipmodel.rules.common import DISCLAIMER, LNG_ENGINES
from shipmodel.ships.ship import Ship
from shipmodel.studies.invest import tables
from shipmodel.studies.invest.options import TODAY, measures_of
from shipmodel.studies.invest.terms import PENALTIES, Terms
from shipmodel.tables import Row, Table

TABS = {
    "options": "Options",
    "rules": "Costs and rules",
    "risk": "Uncertainty",
    "assumptions": "Assumptions",
}
_RANGES = {
    "years": (1, 30), "discount_pct": (0, 50), "upkeep_pct": (0, 50), "earnings_usd_day": (0, 1e6),
    "allowance_eur_t": (0, 2000), "usd_per_eur": (0.2, 5), "within_eu_pct": (0, 100), "to_from_eu_pct": (0, 100),
}  # fmt: skip
_RATING_TONES = {"A": "good", "B": "good", "C": "", "D": "warning", "E": "bad"}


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

    measures = measures_of(ship, on_gas_today=False)
    investments = [
        Number(f"invest_{name}", measures[name], "USD", usd, 0, 1e9)
        for name, usd in usual.investments_usd
    ]
    spreads = [
        Number(
            f"spread_{name}",
            words,
            unit,
            getattr(usual.spreads, name),
            0,
            12 if name == "sea_margin" else 100,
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
        Ticks("measures", "Option (no ticks: recommended)", {"mode": "Best mode", **measures}),
        Number("slower_pct", "Slower by", "%", 10, 0, 50),
        Group(
            [
                *ship_controls.prices(ship),
                *terms("allowance_eur_t", "usd_per_eur", "earnings_usd_day"),
            ],
            "Prices (placeholders)",
            unfolded=True,
        ),
        Group([*investments, *terms("upkeep_pct")], "Investments (placeholders)"),
        Group(
            [
                Number("first_year", "First year", "", usual.first_year, 2023, 2050, whole=True),
                *terms("years", "discount_pct"),
            ],
            "Years and discount rate",
        ),
        Group(
            [
                *terms("within_eu_pct", "to_from_eu_pct"),
                Number(
                    "gross_tonnage",
                    "Gross tonnage",
                    "GT",
                    usual.gross_tonnage or math.nan,
                    20,
                    400_000,
                    optional=True,
                ),
                Choice("penalty", "FuelEU penalty", PENALTIES, usual.penalty, "list"),
                Choice("lng_engine", "Main engine on LNG", LNG_ENGINES, usual.lng_engine),
            ],
            "Trade and rules",
        ),
        Group(
            ship_controls.leg_defaults(ship),
            "Today, where a leg is blank",
        ),
        Group(spreads, "Uncertainty: P90 lies above by"),
        Choice("tab", "Tab", TABS, "options", "none"),
        Text("legs", "Profile"),
    ]


def workbench(ship: Ship, ship_id: str, text: str, is_own: bool, tab: str) -> Children:
    from_log = html.A("Take it from a log", href=f"calibrate?ship={ship_id}&tab=profile")
    hint = "The legs are repeated to fill a year, so only their shares matter. A stay has speed 0."
    editor = widgets.card("Operating profile", hint, legs_editor(text, leg_columns(ship), from_log))
    downloads = [
        widgets.action("Download the owner's report", "report", kind="primary"),
        widgets.action("Download the workbook", "workbook"),
        html.Span(DISCLAIMER),
    ]
    return [
        html.Div(downloads, className="actions"),
        html.Details(
            [html.Summary("Edit the operating profile, or upload your own"), editor], open=is_own
        ),
        widgets.tabs("tab", TABS, tab),
    ]


def headline(story: Story, profile: str, notices: list[str]) -> Children:
    sentence = [html.Em(part) if index % 2 else part for index, part in enumerate(story.sentence)]
    return [
        widgets.answer(*sentence, lead=f"{story.case.ship.name} · {profile} · {story.standing}"),
        widgets.figures(*(widgets.figure_card(*card) for card in story.cards)),
        *(widgets.message(words) for words in story.remarks),
        *(widgets.message(words, "warning") for words in [*story.warnings, *notices]),
    ]


def _options_card(story: Story, name: str, table: Table, hint: str) -> Component:
    def attributes(row: Row) -> dict[str, Any]:
        chosen = {"className": "chosen"} if row["key"] == story.focus else {}
        return chosen | (
            {} if row["key"] == TODAY else widgets.sets(measures=list(row["key"]) or ["mode"])
        )

    ratings = {
        column.name: lambda row, year=column.name: widgets.badge(
            row[year], _RATING_TONES[row[year]]
        )
        for column in table.columns
        if column.name.isdigit()
    }
    cells = {
        "option": lambda row: row["option"] if row["key"] == TODAY else widgets.link(row["option"])
    }
    return widgets.table_card(
        name, table, hint, row_attributes=attributes, cells=CELLS | ratings | cells
    )


def detail(story: Story, tab: str) -> Children:
    case, focus = story.case, story.focus
    shown = case.shown(focus)
    if tab == "options":
        hint = f"{HINTS['worth']} Click a row to look at it."
        return [
            widgets.grid(*(widgets.chart(*chart) for chart in story.main_charts())),
            _options_card(story, "worth", tables.worth(case, shown), hint),
        ]
    if tab == "rules":
        rated = tables.ratings(case, shown)
        return [
            _options_card(
                story,
                "costs",
                tables.costs(case, shown),
                HINTS["costs"],
            ),
            _options_card(
                story,
                "ratings",
                rated,
                HINTS["ratings"],
            )
            if rated.rows
            else None,
            widgets.table_card(
                "years",
                tables.by_year(case, focus),
                f"{case.options.label(focus)}. The saving is against today's practice.",
            ),
        ]
    if tab == "risk":
        return [
            widgets.grid(*(widgets.chart(*chart) for chart in story.risk_charts())),
            widgets.table_card(
                "range",
                tables.ranges_of(case, focus),
                HINTS["range"],
                cells=CELLS,
            ),
            _options_card(story, "ranges", tables.ranges(case, shown), ""),
        ]
    origin = {
        "origin": lambda row: (
            widgets.badge(row["origin"], "warning")
            if row["origin"] == "placeholder"
            else row["origin"]
        )
    }
    return [
        widgets.card("Limits", "", html.Ul([html.Li(words) for words in tables.LIMITS])),
        widgets.table_card("assumptions", story.assumed, cells=origin),
        widgets.table_card("profile", story.short_profile(), HINTS["profile"]),
    ]
