"""The Compare page: its controls, its answer and the ranking of modes."""

import math
from collections.abc import Sequence
from typing import Any

from dash import html

from layouts import ship_controls, widgets
from layouts.controls import Choice, Control, Group
from layouts.widgets import Children, Component
from shipmodel.modes import Mode
from shipmodel.plant import status
from shipmodel.plant.solve import Point
from shipmodel.quantities import QUANTITIES
from shipmodel.ships.ship import Ship
from shipmodel.studies.compare import Comparison, best_of, change_pct
from shipmodel.studies.logs.calibrate import ONE_MODE_ONLY
from shipmodel.tables import Row, Table

TABS = {
    "fuel": "Fuel and speed",
    "ranking": "All modes",
    "why": "Why",
    "match": "Engine match",
    "rpm": "Best rpm",
    "savings": "Savings",
    "heat": "Waste heat",
    "emissions": "Engine and emissions",
}
LINES = {"control": "By propeller control", "generation": "By power generation"}
_FIGURES = ("fuel_t_day", "ssfc_kg_nm", "fuel_index_g_tnm", "eps_ec", "co2_t_day")


def tabs_for(ship: Ship) -> dict[str, str]:
    return {
        name: label for name, label in TABS.items() if name != "rpm" or "optimal" in ship.controls
    }


def controls(ship: Ship, mode: Mode) -> list[Control | Group]:
    return [
        ship_controls.speed(ship),
        ship_controls.SEA_MARGIN_OR_CAUSES,
        ship_controls.LOADING,
        *ship_controls.mode_choices(ship, mode),
        Group(
            [*ship_controls.fuel_choices(ship), ship_controls.ENVELOPE], "Fuel and engine envelope"
        ),
        Group(ship_controls.loads(ship), "Electric load and waste heat"),
        Group(
            [
                *ship_controls.mode_choices(ship, ship.baseline_mode, "baseline_", "menu"),
                *ship_controls.fuel_choices(ship, "baseline_"),
            ],
            "Baseline",
        ),
        Choice("tab", "Tab", tabs_for(ship), "fuel", "none"),
        Choice("lines", "Lines", LINES, "control", "none"),
    ]


def headline(comparison: Comparison, top_speed_kn: float) -> Children:
    """`top_speed_kn` is used only where the chosen point cannot be sailed."""
    ship, mode, baseline_mode, conditions = comparison
    chosen, baseline = comparison.chosen, comparison.baseline
    lead = f"{ship_controls.describe(ship, mode, conditions)} · Baseline: {baseline_mode.phrase}"
    cards = [
        widgets.compared_card(
            QUANTITIES[name], chosen.value(name), baseline.value(name), name == "eps_ec"
        )
        for name in _FIGURES
    ]
    return [
        widgets.answer(*_sentence(comparison), lead=lead),
        widgets.figures(*cards),
        *_remarks(comparison, top_speed_kn),
    ]


def _sentence(comparison: Comparison) -> Children:
    chosen, baseline = comparison.chosen, comparison.baseline
    speed_kn = comparison.conditions.speed_kn
    subject = (
        f"At {speed_kn:g} kn, {chosen.mode.phrase} "
        if speed_kn
        else "At rest, the ship on its gensets "
    )
    if not chosen.feasible:
        return [
            subject,
            html.Em("cannot be sailed" if speed_kn else "is short of power", className="bad"),
            ".",
        ]
    start = [
        f"{subject}burns ",
        html.Em(QUANTITIES["fuel_t_day"].with_unit(chosen.value("fuel_t_day"))),
    ]
    against = "today's mode" if baseline.mode == chosen.ship.baseline_mode else "the baseline"
    change = change_pct(chosen, baseline, "fuel_kg_h")
    if chosen.mode == baseline.mode:
        return [*start, f". This is {against}."]
    if not baseline.feasible:
        return [*start, f", where {against} cannot be sailed."]
    if not abs(change) >= 0.05:
        return [*start, f", the same as {against}."]
    words = f"{abs(change):.1f}\N{NO-BREAK SPACE}% {'less' if change < 0 else 'more'}"
    return [
        *start,
        ", ",
        html.Em(words, className="good" if change < 0 else "bad"),
        f" than {against}.",
    ]


def _remarks(comparison: Comparison, top_speed_kn: float) -> Children:
    chosen, baseline = comparison.chosen, comparison.baseline
    remarks = []
    if not chosen.feasible:
        top = (
            ""
            if math.isnan(top_speed_kn)
            else f" Its top speed here is {math.floor(top_speed_kn * 100) / 100:g} kn."
        )
        remarks.append(widgets.message(chosen.note + top, "warning"))
    elif chosen.note:
        remarks.append(widgets.message(chosen.note, "note" if chosen.fitted else "warning"))
    if not baseline.feasible and chosen.mode != baseline.mode:
        remarks.append(
            widgets.message(f"The baseline cannot be sailed. {baseline.note}", "warning")
        )
    if (fitted := chosen.ship.calibration) and fitted.error_pct:
        sailed = f", sailed in {fitted.mode}" if fitted.mode else ""
        remarks.append(
            widgets.message(
                f"Calibrated to its log{sailed}, with a mean error of {fitted.error_pct:.1f} % in main engine fuel: the band in the charts. The fit holds the hull's fouling; beyond it, the log's sea margin was {fitted.sea_margin_pct:.0f} %. {ONE_MODE_ONLY}"
            )
        )
    energy_pct = change_pct(chosen, baseline, "fuel_power_kw")
    if abs(energy_pct - change_pct(chosen, baseline, "fuel_kg_h")) > 1:
        words = f"{abs(energy_pct):.1f} % {'less' if energy_pct < 0 else 'more'}"
        remarks.append(
            widgets.message(
                f"The fuels differ in heating value: by energy, this mode burns {words}."
            )
        )
    return remarks


def advice(comparison: Comparison) -> Component | None:
    """The best mode as fitted, and the best that a retrofit would allow."""
    chosen, baseline = comparison.chosen, comparison.baseline
    overall = best_of(comparison.ranking(), fitted_only=False)
    if overall is None:
        return widgets.message("No mode can be sailed under these conditions.", "warning")
    if not chosen.value("speed_kn"):
        return None
    parts = []
    for words, best in (
        ("Best as fitted", comparison.best_as_fitted()),
        ("Best with a retrofit", None if overall.fitted else overall),
    ):
        if best is not None:
            saving = -change_pct(best, baseline, "fuel_kg_h")
            amount = (
                ""
                if not abs(saving) >= 0.05
                else f", {abs(saving):.1f} % {'less' if saving > 0 else 'more'}"
            )
            link = html.Button(best.mode.phrase, className="link", **_selects(best.mode))
            parts.append(html.Span([html.B(f"{words}: "), link, amount]))
    return widgets.message(parts, "advice")


def ranking(table: Table, points: Sequence[Point], chosen: Mode, baseline: Mode) -> Component:
    by_label = {point.mode.label: point for point in points}

    def row_attributes(row: Row) -> dict[str, Any]:
        mode = by_label[row["mode"]].mode
        kind = "chosen" if mode == chosen else "" if row["feasible"] else "impossible"
        return {"className": kind, **_selects(mode)}

    def name(row: Row) -> Children:
        swatch = html.Span(className=f"swatch {row['generation']}")
        is_baseline = by_label[row["mode"]].mode == baseline
        return [
            swatch,
            widgets.link(row["mode"]),
            widgets.badge("Baseline") if is_baseline else None,
        ]

    return widgets.table_card(
        "ranking",
        table.only(
            "mode", "fuel_t_day", "saving_pct", "ssfc_kg_nm", "shaft_rpm", "pitch_ratio", "note"
        ),
        "Least fuel first. Click a row to choose that mode. An ideal mode runs the shaft generator off its rated rpm without counting a converter's loss.",
        row_attributes=row_attributes,
        cells={"mode": name, "note": lambda row: badges(by_label[row["mode"]])},
    )


def badges(point: Point) -> Children:
    if not point.feasible:
        return [
            widgets.badge(
                f"Cannot be sailed: {status.LIMIT_NAMES[status.Limit(int(point['limit']))]}", "bad"
            )
        ]
    marks = (
        [widgets.badge(f"Retrofit: {' and '.join(point.retrofits)}", "warning")]
        if point.retrofits
        else []
    )
    if point.mode.generation == "pto" and point.has(status.Remark.NEEDS_CONVERTER):
        marks.append(widgets.badge("Ideal: not advised"))
    if point.has(status.Remark.DROPOUT):
        marks.append(widgets.badge("Gensets take over"))
    if point.has(status.EXTRAPOLATED):
        marks.append(widgets.badge("Extrapolated"))
    return marks


def _selects(mode: Mode) -> dict[str, Any]:
    return widgets.sets(control=mode.control, generation=mode.generation, envelope=mode.envelope)
