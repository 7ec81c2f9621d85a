"""Controls as data. One description gives the widget, the check of its value and its URL key."""

import contextlib
import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dash import dcc, html

from layouts.common.widgets import Component, action, attributes
from shipmodel.errors import InputError, excerpt

_MOST_WITHOUT_SEARCH = 15
_FAR_OFF = 100  # times the usual sum of money
_GROUPED = re.compile(
    r"-?[1-9]\d{0,2}(?P<mark>[,. ’'])\d{3}((?P=mark)\d{3})*(?P<rest>(?!(?P=mark))[.,]\d+)?"
)


def control_id(key: Any, part: Any = "box") -> dict[str, Any]:
    return {"control": key, "part": part}


def as_text(value: Any) -> str:
    """As it stands in a box and in the address."""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    return ",".join(value) if isinstance(value, tuple) else str(value)


def filled(children: Any, values: Mapping[str, str]) -> Any:
    """Gives each control among the children its value."""
    for child in children if isinstance(children, list | tuple) else [children]:
        if isinstance(place := getattr(child, "id", None), dict) and "control" in place:
            text = values[place["control"]]
            child.value = [*filter(None, text.split(","))] if place["part"] == "ticks" else text
        elif isinstance(child, list | tuple | Component):
            filled(
                getattr(child, "children", None) if isinstance(child, Component) else child, values
            )
    return children


def _box(key: str, **options: Any) -> Component:
    return dcc.Input(id=control_id(key), className="box", autoComplete="off", **options)


def _label(control: "Control", **options: Any) -> Component:
    html_id = json.dumps(control_id(control.key), sort_keys=True, separators=(",", ":"))
    return html.Label(control.label, htmlFor=html_id, **options)


def _readings(text: str) -> list[float]:
    """What the text may mean. The pages write 18,000.5, so that reading comes first."""
    readings = []
    if grouped := _GROUPED.fullmatch(text):
        readings.append(text.replace(grouped["mark"], "").replace(",", "."))
    with contextlib.suppress(ValueError):
        readings.append(str(float(text.replace(",", "."))))
    return [*map(float, readings)]


@dataclass(frozen=True)
class Number:
    """A box to type in, with a slider where `slider` gives its ends and step."""

    key: str
    label: str
    unit: str
    default: float
    low: float
    high: float
    slider: tuple[float, float, float] | None = None
    help: str = ""
    optional: bool = False  # an empty box is then NaN
    whole: bool = False
    stand_in: str = "auto"  # shown in grey while an optional box is empty

    def parse(self, raw: object) -> float:
        form = ".10g" if self.whole else ",.10g"
        accepts = f"a {'whole ' * self.whole}number from {self.low:{form}} to {self.high:{form}} {self.unit}".rstrip()
        text = "" if raw is None else str(raw).strip().replace("−", "-")
        if text and text in (as_text(self.default), str(self.default)) and text != "nan":
            return self.default
        if not text and self.optional:
            return math.nan
        if not text:
            raise InputError(f"{self.label} is empty. Enter {accepts}.")
        # A program's own number is never grouped in thousands.
        readings = [float(raw)] if isinstance(raw, int | float) else _readings(text)
        fitting = [v for v in readings if self.low <= v <= self.high and not (self.whole and v % 1)]
        if not fitting:
            raise InputError(f"{self.label} must be {accepts}; got {excerpt(text)}.")
        if len(fitting) > 1 and "." in text:
            thousands, decimal = fitting
            other = f"{decimal:g}" if f"{decimal:g}" != text else f"{text}0"
            raise InputError(
                f"{self.label}: does {text} mean {thousands:,.0f} or {other}? Write one of these."
            )
        return int(fitting[0]) if self.whole else fitting[0]

    def doubt(self, value: float) -> str:
        """A question, where a sum of money is a hundred times off the usual one."""
        usual = self.default if self.default > 0 else next(iter(_readings(self.stand_in)), 0)
        is_money = self.unit.startswith(("USD", "EUR", "GBP"))
        if not (is_money and value > 0 and usual > 0) or 1 / _FAR_OFF < value / usual < _FAR_OFF:
            return ""
        return f"{self.label} is {value:,.10g} {self.unit}, where {usual:,.10g} is usual. Is that meant?"

    def widget(self) -> Component:
        box = _box(
            self.key, inputMode="decimal", placeholder=self.stand_in if self.optional else ""
        )
        unit = html.Span(self.unit, className="unit")
        parts: list[Component] = [
            html.Div([_label(self, title=self.help), box, unit], className="number")
        ]
        if self.slider:
            low, high, step = self.slider
            slider = dcc.Input(
                id=control_id(self.key, "slider"), type="range", min=low, max=high, step=step
            )
            name = html.Span(f"{self.label} slider", className="unseen")
            parts.append(html.Label([name, slider], className="slider"))
        return html.Div(parts, className="control", **attributes(data_control=self.key))


@dataclass(frozen=True)
class Choice:
    """A list to pick from: shown whole, folded into a menu, or set from elsewhere on the page."""

    key: str
    label: str
    options: Mapping[str, str]
    default: str
    style: str = "menu"  # menu, list, row or none
    resets: tuple[str, ...] | None = None  # a new choice opens the page again, without these keys
    unlisted: tuple[str, ...] = ()  # accepted from a link, and listed only then

    def parse(self, raw: object) -> str:
        if not isinstance(raw, str) or raw not in (*self.options, *self.unlisted):
            listed = ", ".join(self.options) if len(self.options) <= 40 else "those in its menu"
            raise InputError(f"{self.label} must be one of {listed}; got {excerpt(raw)}.")
        return raw

    def widget(self) -> Component | None:
        if self.style == "none":
            return None
        if self.style != "menu":
            radios = dcc.RadioItems(_options(self), id=control_id(self.key), className=self.style)
            return _fieldset(self, radios)
        menu = dcc.Dropdown(
            _options(self),
            id=control_id(self.key),
            clearable=False,
            searchable=len(self.options) > _MOST_WITHOUT_SEARCH,
            maxHeight=420,
        )
        return html.Div(
            [_label(self), menu], className="control", **attributes(data_control=self.key)
        )


@dataclass(frozen=True)
class Ticks:
    """Any number of options. In a URL they are joined by commas."""

    key: str
    label: str
    options: Mapping[str, str]
    default: tuple[str, ...] = ()

    def parse(self, raw: object) -> tuple[str, ...]:
        names = (
            raw if isinstance(raw, list | tuple) else [name for name in str(raw).split(",") if name]
        )
        ticked = {Choice(self.key, self.label, self.options, "").parse(name) for name in names}
        return tuple(name for name in self.options if name in ticked)

    def widget(self) -> Component | None:
        ticks = dcc.Checklist(_options(self), id=control_id(self.key, "ticks"))
        return _fieldset(self, ticks) if self.options else None


@dataclass(frozen=True)
class Text:
    """A line of text in a box; or, without one, any text that the page itself sets."""

    key: str
    label: str
    default: str = ""
    box: bool = False
    kind: str = "text"  # or date, or datetime-local
    hint: str = ""  # shown in grey while the box is empty

    def parse(self, raw: object) -> str:
        most = 200 if self.box else 5_000_000
        if not isinstance(raw, str) or len(raw) > most:
            raise InputError(
                f"{self.label} is too long, or not text. It may have {most:,} characters."
            )
        return raw

    def widget(self) -> Component | None:
        if not self.box:
            return None
        box = _box(self.key, type=self.kind, placeholder=self.hint)
        return html.Div([_label(self), box], className="control")


def _options(control: Choice | Ticks) -> list[Any]:
    return [{"value": name, "label": label} for name, label in control.options.items()]


def _fieldset(control: Choice | Ticks, options: Component) -> Component:
    content = [html.Legend(control.label), options]
    return html.Fieldset(content, className="control", **attributes(data_control=control.key))


Control = Number | Choice | Ticks | Text


@dataclass(frozen=True)
class Button:
    """For one of the page's actions, among the controls."""

    words: str
    action: str

    def widget(self) -> Component:
        return html.Div(action(self.words, self.action), className="control")


@dataclass(frozen=True)
class Group:
    """Controls that fold away under a title, or that show only while other controls have a value."""

    members: Sequence["Control | Group | Button"]
    title: str = ""
    when: Mapping[str, str | tuple[str, ...]] = field(default_factory=dict)
    on_workbench: bool = False  # the page places these controls itself
    unfolded: bool = False
    side_by_side: bool = False
    unless: Mapping[str, str] = field(default_factory=dict)  # it hides while all of these hold

    def shows(self, values: Mapping[str, Any]) -> bool:
        def holds(wanted: Mapping[str, str | tuple[str, ...]]) -> bool:
            return all(
                values.get(key) in (own if isinstance(own, tuple) else [own])
                for key, own in wanted.items()
            )

        return holds(self.when) and not (self.unless and holds(self.unless))

    def widget(self, values: Mapping[str, Any]) -> Component | None:
        if self.on_workbench:
            return None
        parts = [_widget(member, values) for member in self.members]
        marks = attributes(data_when=json.dumps(self.when)) if self.when else {}
        marks |= attributes(data_unless=json.dumps(self.unless)) if self.unless else {}
        if not self.title:
            return html.Div(parts, className="pair" if self.side_by_side else None, **marks)
        changed = any(
            str(values[control.key]) != str(control.default) for control in flatten(self.members)
        )
        return html.Details(
            [html.Summary(self.title), *parts], open=changed or self.unfolded, **marks
        )


def _widget(member: Control | Group | Button, values: Mapping[str, Any]) -> Component | None:
    if isinstance(member, Group):
        return member.widget(values)
    if isinstance(member, Choice) and (value := values[member.key]) in member.unlisted:
        return replace(member, options={**member.options, value: value}).widget()
    return member.widget()


def flatten(
    members: Iterable[Control | Group | Button], shown_for: Mapping[str, Any] | None = None
) -> Iterator[Control]:
    """All controls, or only those that show for the given values."""
    for member in members:
        if isinstance(member, Button):
            continue
        if not isinstance(member, Group):
            yield member
        elif shown_for is None or member.shows(shown_for):
            yield from flatten(member.members, shown_for)
