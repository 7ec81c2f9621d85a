"""The pieces that pages are made of."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias
from urllib.parse import urlencode

from dash import dcc, html
from dash.development.base_component import Component as Component

from layouts.common import viewer
from shipmodel.advice.caveats import Note, Remedy, Severity, by_money
from shipmodel.ledger.accounts import Line
from shipmodel.modes import CONTROL_LABELS, GENERATION_LABELS, STATE_LABELS
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.runtime.actor import may_save
from shipmodel.tables import Row, Table
from shipmodel.words import counted, range_in_words

Children: TypeAlias = Sequence[Any]
Figure: TypeAlias = dict[str, Any]
RATING_TONES = {"A": "good", "B": "good", "C": "", "D": "warning", "E": "bad"}


def attributes(**values: str) -> dict[str, Any]:
    """aria_label becomes aria-label."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def sets(**values: object) -> dict[str, Any]:
    """Attributes that make a click on the element change the view."""
    return attributes(data_set=json.dumps(values))


def answer(*sentence: Any, lead: str = "") -> Component:
    return html.Div([html.P(lead, className="lead"), html.H1(list(sentence))], className="answer")


def stressed(parts: Sequence[str]) -> Children:
    """Every second one."""
    return [html.Em(part) if index % 2 else part for index, part in enumerate(parts)]


def message(text: Any, kind: str = "note") -> Component:
    """`kind` is note, advice, warning or error."""
    return html.Div(text, className=f"message {kind}", role="alert" if kind == "error" else None)


def messages(sentences: Sequence[str], kind: str = "note") -> Component | None:
    """In one box, so that many of them do not push the answer off the screen."""
    if len(sentences) < 2:
        return message(sentences[0], kind) if sentences else None
    return message(html.Ul([html.Li(words) for words in sentences]), kind)


def notes(
    found: Sequence[Note], *more: Any, is_short: bool = False, ship_id: str = ""
) -> Component | None:
    """Only a danger to the ship stays unfolded. `is_short` folds those too, and gives the labels alone.

    Each links to the page that settles it. Without `ship_id`, the browser adds the page's ship.
    """

    def item(note: Note) -> Component:
        words: Any = note.label if is_short else note.sentence
        if note.remedy and not is_short:
            words = [words, " ", _remedy_link(note.remedy, ship_id)]
        return html.Li(words, **attributes(data_note=note.key))

    def items(some: Sequence[Note]) -> Component:
        return html.Ul([*map(item, by_money(some))])

    dangers = [note for note in found if note.severity == Severity.DANGER and not is_short]
    parts = [message(items(dangers), "warning")] if dangers else []
    if (others := [note for note in found if note not in dangers]) or any(more):
        title = f"{counted(len(others), 'thing')} to confirm" if others else "Assumptions"
        parts.append(html.Details([html.Summary(title), items(others), *more], className="notes"))
    return html.Div(parts, className="caveats") if parts else None


def _remedy_link(remedy: Remedy, ship_id: str) -> Component:
    query = {key: v for key, v in (("ship", ship_id), ("ask", remedy.question)) if v}
    words = "Enter" if remedy.question else f"Open {remedy.page.capitalize()}"
    return html.A(words, href=f"{remedy.page}?{urlencode(query)}", className="remedy")


def cost_lines(lines: Sequence[Line], title: str) -> Component:
    """It unfolds into a sum that can be checked by hand."""
    columns = [
        Quantity("item", "Item"),
        Quantity("amount", "Amount", "", 3),
        Quantity("unit", "Unit"),
        Quantity("usd_each", "Each", "USD", 2),
        Quantity("usd", "Cost", "USD", 0),
    ]
    total = {"item": "In all", "usd": sum(line.usd for line in lines)}
    table = Table(title, columns, [*(line._asdict() for line in lines), total])
    return html.Details([html.Summary(title), data_table(table)], className="notes lines")


def progress(job: str, share: float, words: str) -> Children:
    """For a page with a `cancelled` control."""
    cancel = html.Button("Cancel", className="quiet", **sets(cancelled=job))
    return [answer(f"{words}…"), progress_bar(share, words, cancel)]


def progress_bar(share: float, label: str, beside: Any) -> Component:
    bar = html.Progress(value=f"{share:.3f}", max="1", **attributes(aria_label=label))
    return html.Div([bar, f"{100 * share:.0f} %", html.Span(beside)], className="progress")


def figure_card(
    quantity: Quantity, value: float | str, remark: Any = "", tone: str = "", label: str = ""
) -> Component:
    """One large figure. `tone` colours the remark: good or bad."""
    return html.Div(
        [
            html.Div(label or quantity.label, className="label"),
            html.Div([html.B(quantity.text(value)), f" {quantity.unit}"], className="value"),
            html.Div(remark, className=f"remark {tone}"),
        ],
        className="figure",
        title=quantity.help,
        **attributes(data_figure=quantity.name),
    )


def compared_card(
    quantity: Quantity, value: float, baseline: float, higher_is_better: bool = False
) -> Component:
    change_pct = 100 * (value / baseline - 1) if baseline else math.nan
    if math.isnan(change_pct):
        return figure_card(quantity, value, f"baseline {quantity.text(baseline)}")
    if abs(change_pct) < 0.05:
        return figure_card(quantity, value, "same as the baseline")
    remark = (
        f"{'▲' if change_pct > 0 else '▼'} {abs(change_pct):.1f} % from {quantity.text(baseline)}"
    )
    return figure_card(
        quantity, value, remark, "good" if (change_pct > 0) == higher_is_better else "bad"
    )


def figures(*cards: Component) -> Component:
    return html.Div(list(cards), className="figures")


def tabs(key: str, options: Mapping[str, str], current: str, kind: str = "tabs") -> Component:
    """Buttons that set one key of the view. `kind` is tabs, or switch for the small sort."""
    buttons = [
        html.Button(
            label, **sets(**{key: name}), **attributes(aria_pressed=str(name == current).lower())
        )
        for name, label in options.items()
    ]
    return html.Div(buttons, className=kind, role="group")


def card(title: str, how_to_read: str, *body: Any, wide: bool = False) -> Component:
    parts = [html.H2(title), html.P(how_to_read, className="hint") if how_to_read else None, *body]
    return html.Section(parts, className="card wide" if wide else "card")


def chart(name: str, title: str, how_to_read: str, figure: Figure, wide: bool = False) -> Component:
    config: Any = {
        "showSendToCloud": False,
        "displaylogo": False,
        "displayModeBar": True,
        "modeBarButtons": [["toImage"]],
        "setBackground": "transparent",
        "toImageButtonOptions": {"filename": name, "scale": 2},
    }
    height = {"height": f"{figure['layout']['height']}px"}
    drawn = dcc.Graph(figure=figure, config=config, responsive=True, style=height)
    graph = html.Div(drawn, id=f"chart-{name}")
    caption = html.P(how_to_read, className="hint caption") if how_to_read else None
    return card(title, "", graph, caption, wide=wide)


def grid(*cards: Component | None, columns: int = 2) -> Component:
    return html.Div(list(cards), className="grid three" if columns == 3 else "grid")


def action(
    words: str,
    name: str,
    argument: str = "",
    kind: str = "quiet",
    max_bytes: int = 0,
    saves: bool = False,
) -> Component:
    """A button for the page's action `name`. With `max_bytes` it first asks for a file.

    A viewer gets it locked if it leads to a save. Give `saves` where the name does not tell.
    """
    if not may_save() and (saves or viewer.is_saving(name)):
        return viewer.locked_button(words)
    if not max_bytes:
        marks = attributes(data_action=name, data_argument=argument)
        return html.Button(words, className=kind, **marks)
    button = html.Button(words, className=kind)
    upload = dcc.Upload(button, id=upload_id(name, argument), max_size=max_bytes)
    marks = attributes(data_upload=name, data_argument=argument, data_max_mb=f"{max_bytes / 1e6:g}")
    return html.Div(upload, className="upload", **marks)


def upload_id(action: Any, argument: Any) -> dict[str, Any]:
    return {"upload": action, "argument": argument}


def reopening(words: str, **values: object) -> Component:
    """A button that opens the page again with these values, editors and all."""
    return html.Button(words, className="quiet", **attributes(data_reopen=json.dumps(values)))


def export_buttons(name: str) -> Component:
    """Downloads of the page's table `name`."""
    return html.Div(
        [action("CSV", "csv", name), action("Excel", "xlsx", name)], className="exports"
    )


def _generation_cell(row: Row) -> Children:
    if row["shore_power"] == "yes":
        return [html.Span(className="swatch shore"), "Shore power"]
    name = row["generation_used"]
    return [html.Span(className=f"swatch {name}"), GENERATION_LABELS[name]]


MODE_CELLS: dict[str, Callable[[Row], Any]] = {
    "control": lambda row: (
        CONTROL_LABELS[row["control"]] if row["speed_kn"] else STATE_LABELS[row["state"]]
    ),
    "generation_used": _generation_cell,
}


def likely_cell(name: str) -> Callable[[Row], Children]:
    """For a row that has the figure as likely, low and high."""

    def cell(row: Row) -> Children:
        likely, low, high = (
            row.get(f"{end}_{name}", math.nan) for end in ("likely", "low", "high")
        )
        ends = html.Small(f" ({range_in_words(low, high)})", className="range")
        return [QUANTITIES[f"likely_{name}"].text(likely), ends if high > low else None]

    return cell


def data_table(
    table: Table,
    row_attributes: Callable[[Row], dict[str, Any]] = lambda row: {},
    cells: Mapping[str, Callable[[Row], Any]] | None = None,
    stacks: bool = False,
) -> Component:
    """`cells` renders the named columns in a way of their own. With `stacks` a row is a card on a phone."""
    custom = cells or {}
    alignment = [
        "text" if any(isinstance(row.get(column.name), str) for row in table.rows) else None
        for column in table.columns
    ]
    head = [
        html.Th([column.label, html.Small(column.unit)], className=align, title=column.help)
        for column, align in zip(table.columns, alignment, strict=True)
    ]
    body = [
        html.Tr(
            [
                html.Td(
                    custom[c.name](row) if c.name in custom else c.text(row.get(c.name)),
                    className=align,
                    **(attributes(data_label=c.heading) if stacks and row.get(c.name) else {}),
                )
                for c, align in zip(table.columns, alignment, strict=True)
            ],
            **row_attributes(row),
        )
        for row in table.rows
    ]
    return html.Div(
        html.Table([html.Thead(html.Tr(head)), html.Tbody(body)]),
        className="scroll stacks" if stacks else "scroll",
        tabIndex=0,
        role="region",
        **attributes(aria_label=table.title),
    )


def table_card(name: str, table: Table, how_to_read: str = "", **options: Any) -> Component:
    return card(
        table.title, how_to_read, export_buttons(name), data_table(table, **options), wide=True
    )


def link(words: str) -> Component:
    """Makes a clickable row reachable by keyboard."""
    return html.Button(words, className="link")


def badge(text: str, kind: str = "") -> Component:
    return html.Span(text, className=f"badge {kind}")


def price_origin_cell(row: Row) -> Component | str:
    return row["origin"] if row["origin"] == "entered" else badge(row["origin"], "warning")


def rating(letters: str | None) -> Component | str:
    """Of the CII: "C", or "B to D". A range has a tone only if all of it is good, or all of it poor."""
    if not letters:
        return "–"
    best, worst = letters[0], letters[-1]
    return badge(letters, RATING_TONES[best] if worst < "C" or best > "C" else "")
