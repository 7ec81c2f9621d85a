"""The propeller's load in the engine's envelope."""

from collections.abc import Sequence

import numpy as np

from layouts.charts import base
from layouts.widgets import Figure
from shipmodel.modes import CONTROL_LABELS, ENVELOPE_LABELS
from shipmodel.physics.constants import Array
from shipmodel.plant.solve import Point, Points
from shipmodel.plant.status import Remark
from shipmodel.quantities import QUANTITIES
from shipmodel.studies.explain import EngineChart


def _engine_rpm(points: Points) -> Array:
    return points["shaft_rpm"] * (
        points.ship.main_engine.speed_rpm / points.ship.propeller.speed_rpm
    )


def matching(
    chart: EngineChart, sweeps: Sequence[Points], chosen: Point, margin_kw: float
) -> Figure:
    engine = chosen.ship.main_engine
    lowest_sfc = float(np.floor(np.nanmin(chart.sfc_g_kwh)))
    traces = [
        {
            "type": "contour",
            "name": "sfc, g/kWh",
            "x": base.numbers(chart.engine_rpm),
            "y": base.numbers(chart.power_kw),
            "z": base.numbers(chart.sfc_g_kwh.round(2)),
            "contours": {
                "coloring": "none", "showlabels": True, "labelfont": {"size": 10, "color": base.MUTED},
                "start": lowest_sfc + 1, "end": lowest_sfc + 33, "size": 4,
            },
            "line": {"color": base.translucent(base.MUTED, 0.6), "width": 0.8},
            "hoverinfo": "skip",
        }
    ]  # fmt: skip
    for name, limit_kw in chart.limit_kw.items():
        colour, width = (base.INK, 2.5) if name == chosen.mode.envelope else (base.MUTED, 1.5)
        traces.append(base.line(chart.engine_rpm, limit_kw, ENVELOPE_LABELS[name], colour, width))
    for sweep in sweeps:
        with_generator = sweep.mode.uses_shaft_generator
        words = CONTROL_LABELS[sweep.mode.control] + (" + generator" if with_generator else "")
        power_kw = np.where(
            sweep.feasible & ~sweep.has(Remark.DROPOUT), sweep["main_power_kw"], np.nan
        )
        strong = sweep.mode.control == chosen.mode.control
        hover = {
            "customdata": base.numbers(sweep["speed_kn"]),
            "hovertemplate": "%{customdata:.1f} kn, %{y:,.0f} kW",
        }
        traces.append(
            base.mode_line(_engine_rpm(sweep), power_kw, words, sweep.mode, strong, **hover)
        )

    annotations = []
    x_ends = [
        chart.engine_rpm[0] - 0.02 * engine.speed_rpm,
        chart.engine_rpm[-1] + 0.04 * engine.speed_rpm,
    ]
    top_kw = 1.15 * chosen.ship.installed_power_kw
    rpm, chosen_kw = float(_engine_rpm(chosen)), chosen.value("main_power_kw")
    running = int(chosen["main_engines_running"])
    if 0 < running < engine.count:
        part_kw = chart.limit_kw[chosen.mode.envelope] * running / engine.count
        traces.append(
            base.line(
                chart.engine_rpm,
                part_kw,
                f"Limit on {running} of {engine.count} engines",
                base.INK,
                1.2,
                "dash",
            )
        )
    if running and x_ends[0] < rpm < x_ends[1] and chosen_kw < top_kw:
        traces.append(
            base.line(
                [rpm, rpm],
                [chosen_kw, chosen_kw + margin_kw],
                "Margin",
                base.INK,
                1,
                showlegend=False,
            )
        )
        traces.append(base.dot(rpm, chosen_kw, "Chosen"))
        words = f"{abs(margin_kw):,.0f} kW {'in hand' if round(margin_kw) >= 0 else 'too much'}"
        annotations.append(
            base.callout(
                rpm, chosen_kw, f"{chosen.value('speed_kn'):g} kn: {words}", dx=-70, dy=-60
            )
        )
    return base.figure(
        traces,
        base.axis(QUANTITIES["engine_rpm"], range=base.numbers(x_ends)),
        base.axis(QUANTITIES["main_power_kw"], range=[0, top_kw], tickformat=",.0f"),
        height=480,
        hovermode="closest",
        annotations=annotations,
    )
