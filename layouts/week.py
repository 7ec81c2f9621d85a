"""The page This week."""

from collections.abc import Sequence
from urllib.parse import urlencode

from dash import dcc, html

from layouts.charts.week import HEIGHT_PX, small_chart
from layouts.common import widgets
from layouts.common.widgets import Children, Component
from shipmodel.studies.week.lines import KINDS, Line, week_table
from shipmodel.tasks.week import Week
from shipmodel.words import counted, range_in_words, rounded, usd_in_round_figures

_MOST_WITH_CHARTS = 8
# Where each kind of line is looked into.
_PLACES = {
    "fuel": "performance?tab=latest",
    "advice": "best-mode?tab=sent",
    "cii": "performance?tab=rules",
    "reports": "performance?tab=reports&part=list",
    "overdue": "performance?tab=reports&part=log",
}


def no_ships() -> Children:
    return [
        widgets.answer("This page follows your own ships, and you have none yet."),
        widgets.message(["Start with your fleet list on ", html.A("Fleet", href="fleet"), "."]),
    ]


def headline(week: Week, last_import_utc: str) -> Children:
    reporting = sum(bool(ship.last_report) for ship in week.ships)
    lead = f"This week · {reporting:,} of {counted(len(week.ships), 'ship')} with reports"
    lead += f" · last import {last_import_utc[:16]} UTC" if last_import_utc else ""
    problems = [f"{ship.name}: {ship.problem}" for ship in week.ships if ship.problem]
    return [widgets.answer(*_sentence(week), lead=lead), widgets.messages(problems, "warning")]


def _sentence(week: Week) -> Children:
    if not week.open:
        return [week.all_is_well]
    count, first = len(week.open), week.open[0]
    needs = f"{counted(count, 'thing')} need{'s' if count == 1 else ''} a look"
    if not first.usd_day > 0:
        return [f"{needs}."]
    cost = html.Em(f"{usd_in_round_figures(first.usd_day)} a day", className="bad")
    return [f"{needs}. ", html.Em(first.name), " is losing about ", cost, " at sea."]


def detail(week: Week) -> Children:
    shown, more = week.open[:_MOST_WITH_CHARTS], week.open[_MOST_WITH_CHARTS:]
    return [
        *map(_card, shown),
        _more(more) if more else None,
        _acknowledged(week) if week.acknowledged else None,
        html.Div(widgets.export_buttons("week"), className="actions") if week.open else None,
    ]


def _link(line: Line, words: str) -> Component:
    hers = f"{_PLACES[line.kind]}&{urlencode({'ship': line.ship_id})}"
    return html.A(
        words, href=f"inbox?{urlencode({'held': line.file_id})}" if line.file_id else hers
    )


def _button(line: Line) -> Component:
    return widgets.action("Acknowledge", "acknowledge", f"{line.key} {line.until}")


def _card(line: Line) -> Component:
    tone = "bad" if line.usd_day > 0 else "warning"
    title = html.H2([_link(line, line.name), " ", widgets.badge(KINDS[line.kind], tone)])
    ends = f"{range_in_words(*line.usd_day_range)}" if line.usd_day_range else None
    cost: Children = [html.B(f"{rounded(line.usd_day):,.0f}"), " USD/day", html.Small(ends)]
    chart = line.trend and dcc.Graph(
        figure=small_chart(line.trend),
        config={"displayModeBar": False},
        responsive=True,
        style={"height": f"{HEIGHT_PX}px"},
    )
    parts = [
        html.Div(chart, className="trend"),
        html.Div([title, html.P(line.text)]),
        html.Div([html.Div(cost) if line.usd_day > 0 else None, _button(line)], className="cost"),
    ]
    return html.Section(
        parts, className="card week-line", **widgets.attributes(data_line=line.kind)
    )


def _table(lines: Sequence[Line], last_column: dict[str, Children]) -> Component:
    return widgets.data_table(
        week_table(lines),
        cells={
            "name": lambda row: _link(row["line"], row["name"]),
            "kind": lambda row: KINDS[row["kind"]],
            "text": lambda row: [row["text"], " ", *last_column[row["line"].key]],
        },
    )


def _more(lines: Sequence[Line]) -> Component:
    table = _table(lines, {line.key: [_button(line)] for line in lines})
    return widgets.card(f"{len(lines):,} more", "", table, wide=True)


def _acknowledged(week: Week) -> Component:
    remarks: dict[str, Children] = {
        line.key: [
            f"Acknowledged on {seen.saved_utc[:10]}{f' by {seen.by}' if seen.by else ''}. ",
            widgets.action("Bring back", "bring-back", line.key),
        ]
        for line, seen in week.acknowledged
    }
    table = _table([line for line, _ in week.acknowledged], remarks)
    return html.Details([html.Summary(f"{len(remarks):,} acknowledged"), table], className="notes")
