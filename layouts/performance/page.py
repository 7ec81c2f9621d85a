"""The Performance page: its controls and its answer."""

import datetime
import json
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from dash import html

from layouts import prices
from layouts.common import fold, ship_controls, widgets
from layouts.common.controls import Choice, Control, Group, Number, Text
from layouts.common.widgets import Children, Component
from layouts.performance import logbook
from shipmodel.advice.caveats import Note, Severity
from shipmodel.ledger.accounts import Ledger
from shipmodel.operation.profile import has_profile
from shipmodel.operation.year import as_she_sails
from shipmodel.policy import DAYS_FOR_A_RATING
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.reports.readers.log import MAX_LOG_BYTES
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.events import EVENT_LABELS
from shipmodel.studies.performance import years
from shipmodel.studies.performance.assess import Performance
from shipmodel.studies.performance.cleaning import HullCost, hull_cost
from shipmodel.tasks.review import Review
from shipmodel.words import counted, range_in_words, rounded

TABS = {
    "latest": "Fuel",
    "hull": "Hull and savings",
    "rules": "CII",
    "charter": "Charter party",
    "reports": "Reports",
}
PARTS = {"list": "List", "log": "Logbook", "fit": "Accuracy", "profile": "Operating profile"}
_EARLIER_TABS = {
    "proof": {"tab": "hull"},
    "residuals": {"tab": "reports", "part": "fit"},
    **{name: {"tab": "reports", "part": name} for name in ("log", "fit", "profile")},
}
_NOTICED_PCT = 5
GENERATED = "These reports are generated, not measured, and the other pages do not use them. Add your own noon reports, OVD abstract, automatic log or sea trial, as CSV or Excel."
_DATES = {"auto": "As the log shows", "day-first": "Day first", "month-first": "Month first"}
_KEPT_IN_THE_VIEW = (
    "log",
    "bunkers",
    "columns",
    "version",
    "cancelled",
    "example",
    "report",
    "correction",
    "page",
    "changes_page",
)
_STALE_DAYS = 45
_LEAST_ALARM_PCT = 3


class Question(NamedTuple):
    """A thing to confirm, with the button or link that settles it."""

    key: str
    words: str
    settled_by: Component | None = None


def with_present_tab(raw: Mapping[str, Any]) -> Mapping[str, Any]:
    """A link to an earlier tab leads to the place that now holds it."""
    return {**raw, **_EARLIER_TABS.get(str(raw.get("tab")), {})}


def controls(ship: Ship) -> list[Control | Group]:
    reading: list[Control | Group] = [
        Choice(
            "kind", "The file holds", {"auto": "Reports", "trial": "A sea trial"}, "auto", "row"
        ),
        *ship_controls.mode_choices(ship, ship.baseline_mode, style="menu"),
        Choice("dates", "Order in dates", _DATES, "auto"),
        Text("vessel", "Vessel, if the file holds several", box=True),
        Text("sheet", "Sheet, if not the one found", box=True),
        Number("density", "Density, for fuel by volume", "t/m³", math.nan, 0.3, 1.1, optional=True),
    ]
    return [
        Group(reading, "How to read a file"),
        Group([_EVENT_KIND, _EVENT_DATE], on_workbench=True),
        Choice("tab", "Tab", TABS, "latest", "none"),
        Choice("part", "Part of Reports", PARTS, "list", "none"),
        Choice("show", "Reports shown", logbook.FILTERS, "doubtful", "none"),
        *(Text(key, key) for key in _KEPT_IN_THE_VIEW),
    ]


_EVENT_KIND = Choice("event_kind", "Event", EVENT_LABELS, "cleaning")
_EVENT_DATE = Text("event_date", "Its last day, as 2026-03-31", box=True)


def _only_on(part: Any, **values: str) -> Component:
    return html.Div(part, className="on-screen", **widgets.attributes(data_when=json.dumps(values)))


def workbench(
    tab: str, part: str, has_file: bool, is_example: bool, is_saved: bool, can_store: bool
) -> Children:
    first = widgets.action(
        "Add reports", "upload", kind="primary", max_bytes=MAX_LOG_BYTES, saves=True
    )
    if has_file:
        first = widgets.action("Discard the file", "clear")
    elif not can_store:
        first = html.Span("This demo takes no reports.")
    more = [widgets.action("Export the fitted ship", "export")]
    if has_file:
        more.append(widgets.action("Add an OVD bunker file", "bunkers", max_bytes=MAX_LOG_BYTES))
    if is_example:
        more.append(widgets.action("Download the example reports", "example"))
    form = [
        _EVENT_KIND.widget(),
        _EVENT_DATE.widget(),
        html.Div(widgets.action("Add the event", "add-event"), className="control"),
    ]
    events = html.Details(
        [
            html.Summary("Enter a docking, a cleaning or a retrofit"),
            html.Div(form, className="form in-line"),
        ]
    )

    def tab_line(tabs: Component, *buttons: Component) -> Component:
        return html.Div([tabs, html.Div([*buttons], className="actions")], className="tab-line")

    return [
        tab_line(widgets.tabs("tab", TABS, tab), first),
        _only_on(tab_line(widgets.tabs("part", PARTS, part, "switch"), *more), tab="reports"),
        _only_on(events, tab="hull") if is_saved and not has_file else None,
    ]


def no_reports(ship: Ship) -> Children:
    example = html.Button(
        "Show it with generated reports", className="link", **widgets.sets(example="yes")
    )
    return [
        widgets.answer("She has no reports yet.", lead=ship.name),
        widgets.message(
            [
                "Add her noon reports, OVD abstract or automatic log, and this page shows her fuel, her hull and her CII. It takes a sea trial too. ",
                example,
            ]
        ),
    ]


def file_preview(
    review: Review, ledger: Ledger, file_name: str, lead: str, is_saved: bool
) -> Children:
    """What the file would do to her logbook, and then the button that does it."""
    assert review.preview is not None
    alarms = review.calibrated.alarms if review.calibrated else []
    button = "Add them to her logbook" if is_saved else "Save them with a copy of this ship"
    return [
        widgets.answer(f"{file_name} {review.preview.summary}", lead=lead),
        *logbook.preview(review.preview, ledger),
        widgets.messages([words for words in (review.problem, *alarms) if words], "warning"),
        widgets.message(["Nothing is saved yet. ", widgets.action(button, "save", kind="primary")]),
    ]


def file_offer(review: Review, file_name: str, is_saved: bool) -> Component | None:
    """The way to save the file. Reports are saved only from their preview."""
    button: Component
    if review.preview:
        words = f"{file_name} {review.preview.summary} They are counted here, but not saved yet. "
        button = html.Button(
            "Check and save", className="primary", **widgets.sets(tab="reports", part="log")
        )
    elif review.calibrated:
        words = (
            "The correction is not saved yet. "
            if review.trial
            else f"{file_name} has no dates, so it gives a fit but no logbook. "
        )
        label = "Save as a new version" if is_saved else "Save as a new ship"
        button = widgets.action(label, "save", kind="primary")
    else:
        return None
    return widgets.message([words, button], "warning")


def refusal(review: Review, lead: str) -> Children:
    confirm = widgets.reopening("These reports are hers", vessel=review.unknown_vessel)
    return [
        widgets.answer("This file cannot be used yet.", lead=lead),
        widgets.message([review.problem, " ", confirm if review.unknown_vessel else None], "error"),
    ]


def doubtful_link(count: int) -> Component | None:
    opens = widgets.sets(tab="reports", part="list", show="doubtful")
    words = f"Check {counted(count, 'doubtful report')}"
    return html.Button(words, className="link", **opens) if count else None


def disagreement(count: int, ship_id: str) -> Question:
    words = f"Her reports disagree with {count} of your entries."
    link = html.A("Choose between them on Ships", href=f"ships?ship={ship_id}")
    return Question("disputed-entries", words, link)


def out_of_date() -> Question:
    words = "The saved ship differs from this fit, so other pages show other figures."
    return Question("unsaved-fit", words, widgets.action("Save this fit", "refit", kind="primary"))


def _doubts(found: Performance) -> list[str]:
    doubts = [found.problem, *found.hull_doubts, *(found.years[-1].doubts if found.years else [])]
    if found.calibrated:
        doubts += found.calibrated.alarms
    if (
        found.last_report
        and (days := (datetime.date.today() - datetime.date.fromisoformat(found.last_report)).days)
        > _STALE_DAYS
    ):
        doubts.append(f"Her last report is {days:,} days old. The hull is shown as it was then.")
    return doubts


def headline(
    found: Performance,
    ledger: Ledger,
    lead: str,
    questions: Sequence[Question],
    doubtful_reports: int,
) -> Children:
    cost = hull_cost(ledger) if found.calibrated else None
    year = as_she_sails(ledger) if has_profile(ledger.ship) else None
    lead += f" · {found.reports:,} reports" + (
        f" up to {found.last_report}" if found.last_report else ""
    )
    notes = [
        *(Note(each.key, Severity.MONEY, each.words, each.words) for each in questions),
        *fold.as_notes("reports", _doubts(found)),
        *(year.notes() if year else []),
    ]
    settling = [each.settled_by for each in questions if each.settled_by is not None]
    buttons = html.Div(settling, className="actions") if settling else None
    to_confirm = (
        prices.to_confirm(ledger, year.usage.by_fuel, fold.folded(notes), buttons)
        if cost and year
        else widgets.notes(fold.folded(notes), buttons)
    )
    return [
        widgets.answer(*_sentence(found, cost), lead=lead),
        widgets.figures(*_fuel_card(found, ledger), *_hull_cards(cost), *_cii_card(found, ledger)),
        fold.line(to_confirm, notes, doubtful_link(doubtful_reports)),
    ]


def _scatter_pct(found: Performance) -> float:
    """A smaller difference from the expected fuel counts as none."""
    assert found.calibrated is not None
    return max(2 * found.calibrated.figures["total_error_pct"], _LEAST_ALARM_PCT)


def _sentence(found: Performance, cost: HullCost | None) -> Children:
    if not found.latest:
        return ["These reports give her totals, but no fit yet."]
    if step := found.step:
        tone = "bad" if step.pct > 0 else ""
        since = [f"Since {step.since} she burns ", html.Em(step.amount, className=tone)]
        return [*since, f" at equal {step.at_equal}. {step.cause_in_words}"]
    excess_pct = found.latest.excess_pct
    amount = f"{abs(excess_pct):.0f} % {'more' if excess_pct > 0 else 'less'}"
    sentence: Children = [
        "Lately she burns ",
        html.Em(amount, className="bad" if excess_pct > 0 else "good"),
        " than expected.",
    ]
    if abs(excess_pct) <= _scatter_pct(found):
        sentence = ["Lately she burns ", html.Em("as expected"), "."]
        if abs(excess_pct) >= _NOTICED_PCT:
            sentence = [
                f"Lately she burns {amount} than expected, which ",
                html.Em("may be chance"),
                ".",
            ]
    return [*sentence, " ", cost.advice] if cost else sentence


def _fuel_card(found: Performance, ledger: Ledger) -> list[Component]:
    if (step := found.step) and (usd_day := step.usd_day(ledger)).likely > 0:
        cost = Quantity("step_usd_day", "The step costs", "USD/day", 0, step.in_words)
        remark = f"{range_in_words(float(usd_day.low), float(usd_day.high))}, at sea"
        return [widgets.figure_card(cost, rounded(float(usd_day.likely)), remark, "bad")]
    if not found.latest or not found.calibrated:
        return []
    quantity = Quantity(
        "latest_excess_pct",
        "Fuel against expected",
        "%",
        1,
        f"Main engine fuel, {found.latest.span}, against what she burnt before.",
        signed=True,
    )
    excess_pct, scatter_pct = found.latest.excess_pct, _scatter_pct(found)
    tone = "bad" if excess_pct > scatter_pct else ""
    return [widgets.figure_card(quantity, excess_pct, f"normal: ± {scatter_pct:.0f} %", tone)]


def _hull_cards(cost: HullCost | None) -> list[Component]:
    if cost is None:
        return []
    excess = cost.excess
    band = (
        "mostly assumed"
        if excess.unproven_since
        else f"{excess.low_pct:z.0f} to {excess.high_pct:z.0f} %"
    )
    per_day = Quantity(
        "hull_usd_day", "Hull: extra cost", "USD/day", 0, "For each day at sea, in fuel and carbon."
    )
    usd_range = cost.usd_sea_day_range
    return [
        widgets.figure_card(
            QUANTITIES["excess_power_pct"], excess.power_pct, band, label="Hull: excess power"
        ),
        widgets.figure_card(
            per_day,
            round(max(cost.usd_sea_day, 0), -1),
            f"{range_in_words(*usd_range)}, at sea" if usd_range else "at sea",
        ),
    ]


def _cii_card(found: Performance, ledger: Ledger) -> list[Component]:
    if not found.years or "cii_attained" not in (
        figures := years.year_figures(ledger, found.years[-1])
    ):
        return []
    year, attained = figures["year"], f"{figures['cii_attained']:.2f}"
    label = f"CII {year}" + (" so far" if found.years[-1].days_left else "")
    if "cii_rating" not in figures:
        return [
            widgets.figure_card(
                QUANTITIES["cii_attained"], attained, "no limits in that year", label=label
            )
        ]
    heading = [
        outlook.rated.letters
        for outlook in years.outlooks(ledger, found.years[-1])
        if outlook.year == year and outlook.days_left
    ]
    remark = f"{attained}, required {figures['cii_required']:.2f}"
    if heading and found.years[-1].days_reported < DAYS_FOR_A_RATING:
        return [
            widgets.figure_card(
                QUANTITIES["cii_rating"], heading[0], "outlook", label=f"CII {year}"
            )
        ]
    if heading:
        remark = f"heading for {heading[0]}"
    return [
        widgets.figure_card(
            QUANTITIES["cii_rating"],
            figures["cii_rating"],
            remark,
            "bad" if figures["cii_rating"] in "DE" else "",
            label,
        )
    ]
