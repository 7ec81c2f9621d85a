"""One look for every chart. assets/style.css recolours ink, paper and grid for the dark theme."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from layouts.common.widgets import Figure
from shipmodel.modes import Mode
from shipmodel.quantities import Quantity

Trace = dict[str, Any]

INK = "#1b2733"
MUTED = "#7d8b99"
PAPER = "#ffffff"
_GRID = "#e6ebf0"
# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
)
GENERATION_COLOURS = defaultdict(
    lambda: SKY, {"pto": BLUE, "aux": VERMILION, "sg-fc": GREEN, "whr": PURPLE, "pti": ORANGE}
)


def numbers(values: ArrayLike) -> list[Any]:
    """A JSON list, with gaps for what is undefined."""
    array = np.asarray(values, dtype=float)
    return np.where(np.isfinite(array), array.round(6), None).tolist()  # type: ignore[call-overload]


def plain(text: str) -> str:
    """Users' text for a chart, which would otherwise read tags and templates in it."""
    return (
        text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("%{", "%&#123;")
    )


def translucent(colour: str, alpha: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{alpha})"


def axis(title: Quantity | str = "", **options: Any) -> dict[str, Any]:
    style = {"gridcolor": _GRID, "zeroline": False, "automargin": True, "fixedrange": True}
    if isinstance(title, Quantity):
        style["hoverformat"] = f",.{title.decimals}f"
        title = title.heading
    return {
        "title": {"text": title, "standoff": 8, "font": {"size": 12}},
        "exponentformat": "none",
        "separatethousands": True,
        **style,
        **options,
    }


def figure(traces: Iterable[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    return {
        "data": list(traces),
        "layout": {
            "height": 350,
            "font": {"family": "Inter, Segoe UI, system-ui, sans-serif", "size": 12, "color": INK},
            "paper_bgcolor": PAPER,
            "plot_bgcolor": PAPER,
            "margin": {"l": 56, "r": 14, "t": 30, "b": 44},
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1.01,
                "yanchor": "bottom",
                "itemwidth": 36,
            },
            "hovermode": "x unified",
            "hoverlabel": {"namelength": -1, "bgcolor": PAPER},
            "xaxis": x,
            "yaxis": y,
            **layout,
        },
    }


def blank(words: str, height: int) -> Figure:
    """It keeps a chart's place while there is nothing to draw."""
    text = {"type": "scatter", "mode": "text", "x": [0], "y": [0], "text": [words]}
    hidden = {"visible": False, "fixedrange": True}
    return figure([text], hidden, dict(hidden), height=height, hovermode=False)


def line(
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    colour: str,
    width: float = 2,
    dash: str = "solid",
    **options: Any,
) -> Trace:
    style = {"color": colour, "width": width, "dash": dash}
    return {
        "type": "scatter",
        "mode": "lines",
        "x": numbers(x),
        "y": numbers(y),
        "name": name,
        "line": style,
        **options,
    }


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, name: str, colour: str) -> list[Trace]:
    known = np.isfinite(low)
    x, low, high = (np.asarray(values)[known] for values in (x, low, high))
    return [
        line(x, low, name, colour, 0, hoverinfo="skip", showlegend=False),
        line(
            x,
            high,
            name,
            colour,
            0,
            hoverinfo="skip",
            fill="tonexty",
            fillcolor=translucent(colour, 0.16),
        ),
    ]


def compared_colours(modes: Iterable[Mode], chosen: Mode, baseline: Mode) -> dict[Mode, str]:
    """The chosen mode is blue and the baseline vermilion; each other mode has a colour of its own."""
    others = cycle((GREEN, PURPLE, ORANGE, SKY, MUTED))
    own = {baseline: VERMILION, chosen: BLUE}
    return {mode: own.get(mode) or next(others) for mode in modes}


def compared_line(x: ArrayLike, y: ArrayLike, name: str, colour: str, **options: Any) -> Trace:
    """For a colour from `compared_colours`. The baseline's dashes let the chosen mode show through."""
    width, dash = {BLUE: (3.2, "solid"), VERMILION: (2.4, "7px,4px")}.get(colour, (1.4, "solid"))
    return line(x, y, name, colour, width, dash, **options)


def dot(
    x: float, y: float, name: str, colour: str = INK, symbol: str = "circle", **options: Any
) -> Trace:
    marker = {"color": colour, "size": 12, "symbol": symbol, "line": {"color": PAPER, "width": 1.5}}
    trace = {
        "type": "scatter",
        "mode": "markers",
        "x": numbers([x]),
        "y": numbers([y]),
        "name": name,
    }
    return {**trace, "marker": marker, "showlegend": False, "hoverinfo": "skip", **options}


def callout(x: float, y: float, text: str, dx: int = 0, dy: int = -34) -> dict[str, Any]:
    x, y = numbers([x, y])  # as rounded in the traces
    arrow = {
        "arrowhead": 0,
        "arrowwidth": 1,
        "arrowcolor": MUTED,
        "standoff": 7,
        "ax": dx,
        "ay": dy,
    }
    return {"x": x, "y": y, "text": text, "bgcolor": PAPER, "borderpad": 2, **arrow}


def labelled(words: str, position: str) -> dict[str, Any]:
    """Options for a dot with words beside it, which is drawn much quicker than a callout."""
    return {"mode": "markers+text", "text": [words], "textposition": position, "cliponaxis": False}


def shaded(
    spans: Sequence[tuple[float | str, float | str, str]],
) -> dict[str, list[dict[str, Any]]]:
    """Shapes that shade spans of x, each with its words."""
    band = {
        "type": "rect",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "layer": "below",
        "line": {"width": 0},
    }
    label = {"textangle": -90, "font": {"size": 11}}
    return {
        "shapes": [
            {
                **band,
                "x0": x0,
                "x1": x1,
                "fillcolor": translucent(MUTED, 0.18),
                "label": {**label, "text": words},
            }
            for x0, x1, words in spans
        ]
    }
