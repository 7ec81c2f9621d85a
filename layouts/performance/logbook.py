"""Her reports as a table, the history of one, the logbook's changes, and what a file would change."""

import csv
import io
import math
from collections.abc import Mapping, Sequence

import pandas as pd
from dash import html

from layouts.common import widgets
from layouts.common.grid import editable_table
from layouts.common.widgets import Children, Component
from shipmodel.ledger.accounts import Ledger
from shipmodel.quantities import Quantity
from shipmodel.reports import cells
from shipmodel.saved.logbook import Change
from shipmodel.studies.performance.report_list import Doubt, reports_table
from shipmodel.studies.performance.years import YearTotals, year_figures
from shipmodel.tables import Row, Table
from shipmodel.tasks.review import Preview
from shipmodel.words import counted, listed

FILTERS = {"doubtful": "Doubtful", "all": "All"}
_PAGE_ROWS, _PREVIEW_ROWS = 30, 5
_BY_HAND = {"correct": "Corrected", "accept": "Accepted", "delete": "Deleted"}
_EDITOR = [
    Quantity("figure", "Figure"),
    Quantity("now", "In the report"),
    Quantity("offered", "Suggested"),
    Quantity("new", "New value"),
]
Corrected = Sequence[tuple[str, float, float]]  # cell, old value and new value


def _pager(key: str, page: int, count: int) -> tuple[slice, Component | None]:
    last = max(count - 1, 0) // _PAGE_ROWS
    page = min(page, last)
    start, end = page * _PAGE_ROWS, min((page + 1) * _PAGE_ROWS, count)
    buttons = [
        html.Button(words, className="quiet", **widgets.sets(**{key: target}))
        for words, target in (("Newer", page - 1), ("Older", page + 1))
        if 0 <= target <= last
    ]
    place = html.Span(f"{start + 1:,} to {end:,} of {count:,}")
    return slice(start, end), html.Div([*buttons, place], className="actions") if last else None


def reports_headline(found: pd.DataFrame, lead: str) -> Component:
    """It is short, so that the reports are in view."""
    doubtful, total = int((found.why != "").sum()), counted(len(found), "report")
    if not doubtful:
        return widgets.answer("No report looks wrong.", lead=f"{lead} · {total}")
    words = f" {'is' if doubtful == 1 else 'are'} doubtful."
    return widgets.answer(html.Em(counted(doubtful, "report")), words, lead=f"{lead} · {total}")


def _amount(cell: str, value: float) -> str:
    return f"{round(value, 3):,.10g} {cells.unit(cell)}".strip()


def _decisions(report: int, doubts: Sequence[Doubt]) -> list[Component]:
    """Each button names the figures that will count after it."""
    buttons = []
    if offers := [doubt for doubt in doubts if doubt.cell and not math.isnan(doubt.offered)]:
        words = listed([_amount(doubt.cell, doubt.offered) for doubt in offers])
        values = [f"{cells.heading(doubt.cell)}={round(doubt.offered, 3):.4f}" for doubt in offers]
        buttons.append(
            widgets.action(f"Use {words}", "use-figures", ";".join([str(report), *values]))
        )
    if kept := [_amount(doubt.cell, doubt.value) for doubt in doubts if doubt.can_stand]:
        words = f"Keep {listed(kept)}"
    else:
        words = (
            "Go without this figure" if any(doubt.cell for doubt in doubts) else "Keep it as it is"
        )
    return [*buttons, widgets.action(words, "accept-report", str(report))]


def _doubt_line(report: int, doubts: Sequence[Doubt], can_change: bool) -> Component:
    buttons = html.Div(_decisions(report, doubts), className="row-actions") if can_change else None
    words = html.Span(" ".join(doubt.in_words for doubt in doubts))
    return html.Div([words, buttons], className="doubt-line")


def reports(found: pd.DataFrame, which: str, page: int, changes: Sequence[Change]) -> Component:
    """Without `changes` the reports are not saved, and cannot be changed."""
    doubtful = found[found.why != ""]
    which = which if len(doubtful) else "all"
    # A doubt may be about the other report of the same date.
    chosen = found[found.date.isin(doubtful.date)] if which == "doubtful" else found
    shown, pager = _pager("page", page, len(chosen))
    table = reports_table(chosen.iloc[shown])
    columns = [column for column in table.columns if column.name != "why"]
    aligned = [(c, "text" if c.decimals is None else None) for c in columns]
    head = [html.Th([c.label, html.Small(c.unit)], className=align) for c, align in aligned]

    def lines(row: Row) -> Component:
        """The doubt has a line of its own, so that nothing is cut off at the side."""
        report = str(row["report"])
        figures = [html.Td(c.text(row[c.name]), className=align) for c, align in aligned]
        if changes:
            opens = widgets.reopening("Correct", report=report, correction=None)
            delete = widgets.action("Delete", "delete-report", report)
            figures.append(html.Td(html.Div([opens, delete], className="row-actions")))
        remark: Component | str = "Accepted as reported." if row["is_accepted"] else ""
        if row["doubts"]:
            remark = _doubt_line(row["report"], row["doubts"], bool(changes))
        under = html.Tr(html.Td(remark, className="text", colSpan=len(figures)))
        return html.Tbody(
            [html.Tr(figures), under if row["doubts"] or row["is_accepted"] else None]
        )

    head += [html.Th("Change")] if changes else []
    filters = {"doubtful": f"Doubtful: {len(doubtful):,}", "all": f"All: {len(found):,}"}
    return widgets.card(
        table.title,
        "The figures in the table are those that count now.",
        widgets.export_buttons("reports"),
        widgets.tabs("show", filters, which, "switch") if len(doubtful) else None,
        html.Div(
            html.Table([html.Thead(html.Tr(head)), *map(lines, table.rows)]),
            className="scroll reports",
            tabIndex=0,
            role="region",
            **widgets.attributes(aria_label=table.title),
        ),
        pager,
        wide=True,
    )


def _source(change: Change, row: float) -> str:
    return _BY_HAND.get(change.kind) or f"{change.file_name}, row {row:.0f}"


def report_editor(
    now: pd.Series,
    entries: pd.DataFrame,
    changes: Sequence[Change],
    typed: dict[str, str],
    doubts: Sequence[Doubt],
) -> Component:
    """`now` holds the report's cells, and `entries` its history. Doubtful figures come first."""
    text, offers = io.StringIO(), {doubt.cell: doubt.offered for doubt in doubts}
    names = [name for name in now.index if cells.is_shown(name) and name not in cells.WORDS]
    lines = [
        [
            cells.heading(name),
            cells.text(name, now[name]),
            "" if math.isnan(offers.get(name, math.nan)) else cells.text(name, offers[name]),
            typed.get(cells.heading(name), ""),
        ]
        for name in sorted(names, key=lambda name: name not in offers)
    ]
    csv.writer(text).writerows([[column.name for column in _EDITOR], *lines])
    buttons = (
        widgets.action("Save the correction", "correct-report", kind="primary"),
        widgets.reopening("Cancel", report=None, correction=None),
    )
    editor = editable_table(
        "correction",
        text.getvalue(),
        _EDITOR,
        {},
        "",
        *buttons,
        fixed=["figure"],
        shown_only=["now", "offered"],
    )
    history, before = [], dict[str, float]()
    for entry in entries.to_dict("records"):
        given = {n: v for n, v in entry.items() if cells.is_shown(n) and not math.isnan(v)}
        news = [
            f"{cells.heading(name)}: {cells.text(name, value)}"
            for name, value in given.items()
            if before and before.get(name) != value
        ]
        change, before = changes[int(entry["change"])], before | given
        source = f"{change.saved_utc[:16]} UTC · {_source(change, entry['row'])}"
        history.append(html.Li("; ".join([source, *news])))
    return widgets.card(
        f"The report of {cells.text('time', now['time'])}",
        "Type only what changes. A dash takes a figure out.",
        _doubt_line(int(now.name), doubts, True) if doubts else None,
        html.Div(editor, className="report-editor"),
        html.H3("Its history"),
        html.Ul(history),
        wide=True,
    )


def _what(change: Change, corrected: Corrected) -> str:
    figures = [
        f"{cells.heading(cell)} from {cells.text(cell, old)} to {cells.text(cell, new)}"
        for cell, old, new in corrected
    ]
    what = change.file_name
    if change.kind in _BY_HAND:
        what = f"{_BY_HAND[change.kind]} {'; '.join(figures) or 'the report'}"
    return f"Undone: {what}" if change.undone else what


def changes_shown(changes: Sequence[Change], page: int) -> range:
    """Their places in the list, the newest first."""
    return range(len(changes))[::-1][_pager("changes_page", page, len(changes))[0]]


def changes_card(
    changes: Sequence[Change], page: int, corrected: Mapping[int, Corrected]
) -> Component:
    """`corrected` is by the change's place in the list."""

    def button(row: Row) -> Component:
        if not row["undone"]:
            return widgets.action("Undo", "undo", row["id"])
        verb = row["kind"].capitalize() if row["kind"] in _BY_HAND else "Add"
        return widgets.action(f"{verb} again", "redo", row["id"])

    columns = [
        Quantity("what", "File, or change by hand"),
        Quantity("saved_utc", "Came in", "UTC"),
        Quantity("report_count", "Reports", "", 0),
        Quantity("first_date", "From"),
        Quantity("last_date", "To"),
        Quantity("undo", "Change"),
    ]
    pager = _pager("changes_page", page, len(changes))[1]
    rows = [
        changes[place]._asdict()
        | {"what": _what(changes[place], corrected.get(place, ()))}
        | {"saved_utc": changes[place].saved_utc[:19]}
        for place in changes_shown(changes, page)
    ]
    body = widgets.data_table(
        Table("Changes to her logbook", columns, rows),
        lambda row: {"className": "impossible"} if row["undone"] else {},
        {"undo": button},
    )
    hint = "An undo takes out that one change, and nothing that was entered for the ship."
    table = html.Div(body, className="changes")
    return widgets.card("Changes to her logbook", hint, table, pager, wide=True)


def _year_cells(ledger: Ledger, totals: YearTotals | None, when: str) -> Row:
    figures = year_figures(ledger, totals) if totals else {}
    attained = f"{figures['cii_attained']:.2f}" if "cii_attained" in figures else ""
    rating = f"{attained} {figures.get('cii_rating', '')}".strip()
    return {f"fuel_{when}": figures.get("fuel_t"), f"cii_{when}": rating or None}


def preview(found: Preview, ledger: Ledger) -> Children:
    """Short enough to stand above the button that saves. `whole_preview` has the rest."""
    years = [
        {
            "year": str(year),
            **_year_cells(ledger, old, "before"),
            **_year_cells(ledger, new, "after"),
        }
        for year, (old, new) in found.years.items()
    ]
    columns = [
        Quantity("year", "Year"),
        Quantity("fuel_before", "Fuel before", "t", 1),
        Quantity("fuel_after", "Fuel after", "t", 1),
        Quantity("cii_before", "CII before"),
        Quantity("cii_after", "CII after"),
    ]
    table = Table("What saving does to her years", columns, years)
    cards = [widgets.card(table.title, "", widgets.data_table(table))]
    if found.corrections.rows:
        cards.append(_corrections_card(found.corrections, _PREVIEW_ROWS, "more are below"))
    assumed = found.assumed[:_PREVIEW_ROWS]
    if more := len(found.assumed) - len(assumed):
        assumed.append(f"{more:,} more such rows are below.")
    return [html.Div(cards, className="preview"), widgets.messages(assumed, "warning")]


def _corrections_card(table: Table, most: int, where: str) -> Component:
    first = Table(table.title, table.columns, table.rows[:most])
    hint = f"{len(table.rows) - most:,} {where}." if len(table.rows) > most else ""
    return widgets.table_card("corrections", first, hint)


def whole_preview(found: Preview) -> Children:
    cards = [widgets.messages(found.assumed[_PREVIEW_ROWS:], "warning")]
    if rest := found.corrections.rows[_PREVIEW_ROWS:]:
        table = Table("More corrected cells", found.corrections.columns, rest)
        cards.append(_corrections_card(table, _PAGE_ROWS, "more are in the exports"))
    return cards


def typed_values(text: str) -> dict[str, str]:
    """What the editor has put into the view, by each figure's heading."""
    try:
        rows = list(csv.DictReader(io.StringIO(text, newline=""), restval=""))
    except csv.Error:
        return {}
    return {row.get("figure", ""): row["new"].strip() for row in rows if row.get("new", "").strip()}


def offered_values(text: str) -> dict[str, str]:
    """What a button to use some figures holds, by each figure's heading."""
    return {
        heading: value for heading, _, value in (part.partition("=") for part in text.split(";"))
    }
