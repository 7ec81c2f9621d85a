"""The least that Dash can do with a slider: `echo` shows it as text, and `chart` draws one line."""

import math
from typing import Any

from dash import Dash, Input, Output, dcc, html


def _app(output: Any, prop: str, answer: Any) -> Any:
    app = Dash(__name__, update_title="", include_assets_files=False)
    slider = dcc.Input("10", id="speed", type="range", min=0, max=16, step=0.1)
    app.layout = html.Div([html.Label("Speed slider", htmlFor="speed"), slider, output])
    app.callback(Output(output, prop), Input(slider, "value"))(answer)
    return app.server


def _line(value: str) -> dict[str, Any]:
    return {"data": [{"y": [math.sin(float(value) * x / 100) for x in range(100)]}]}


echo = _app(html.Div(id="headline"), "children", str)
chart = _app(dcc.Graph(id="chart"), "figure", _line)
