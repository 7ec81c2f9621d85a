"""The tabs of the Compare page. Only the open one is computed."""

import math
from collections.abc import Callable

from dash import html

from layouts.charts import base, energy, engine
from layouts.charts.speed import against_speed, with_fuel_index
from layouts.common import widgets
from layouts.common.widgets import Children, Component
from layouts.compare import page as layout
from shipmodel.advice import advise
from shipmodel.advice.at_speed import at_speed
from shipmodel.advice.doubt.savings import Likely
from shipmodel.modes import CONTROL_LABELS, GENERATION_LABELS
from shipmodel.plant.solve import Points
from shipmodel.plant.sweeps import all_modes
from shipmodel.quantities import CHAIN, QUANTITIES
from shipmodel.ships.evidence import NOX_UNKNOWN, can_compare_nox, is_known
from shipmodel.studies.compare import explain
from shipmodel.studies.compare.comparison import Comparison, least_fuel_point, ranking_table

_OVERVIEW_PX = 330  # whole on a screen of 720 px


def _sweeps(comparison: Comparison, lines: str) -> dict[str, Points]:
    """The chosen mode and the baseline, and on request the siblings by control or by generation."""
    ship, mode, baseline = comparison[:3]
    modes = {}
    for sibling in all_modes(ship, mode):
        if lines == "control" and sibling.generation == mode.generation:
            modes[sibling] = CONTROL_LABELS[sibling.control]
        elif lines == "generation" and sibling.control == mode.control:
            modes[sibling] = GENERATION_LABELS[sibling.generation]
    today = layout.baseline_name(ship, baseline)
    modes[baseline] = f"{modes[baseline]} ({today.lower()})" if baseline in modes else today
    modes.setdefault(mode, mode.label)
    return {words: comparison.sweep(sibling) for sibling, words in modes.items()}


def _saved_pct(comparison: Comparison) -> Likely | None:
    is_other = comparison.mode[:2] != comparison.baseline_mode[:2]
    return comparison.fuel_saved_pct(comparison.mode) if is_other else None


def _speed_charts(
    comparison: Comparison, sweeps: dict[str, Points], hints: dict[str, str], height: int = 350
) -> list[Component]:
    saved_pct = _saved_pct(comparison)
    return [
        widgets.chart(
            name,
            QUANTITIES[name].label,
            hint,
            against_speed(
                name,
                sweeps,
                comparison.chosen,
                comparison.baseline_mode,
                height=height,
                saved_pct=saved_pct,
            ),
        )
        for name, hint in hints.items()
    ]


def overview(comparison: Comparison, lines: str) -> Children:
    chosen, sweeps = comparison.chosen, _sweeps(comparison, lines)
    least = least_fuel_point(comparison.sweep(comparison.mode))
    per_mile = with_fuel_index(
        against_speed(
            "ssfc_kg_nm",
            sweeps,
            chosen,
            comparison.baseline_mode,
            least,
            _OVERVIEW_PX,
            _saved_pct(comparison),
        ),
        comparison.ship,
    )
    ssfc, index = (
        QUANTITIES[name].with_unit(chosen.value(name))
        for name in ("ssfc_kg_nm", "fuel_index_g_tnm")
    )
    now = (f" {ssfc}", f" {index}") if math.isfinite(chosen.value("ssfc_kg_nm")) else ("", "")
    hint = f"SSFC{now[0]} on the left scale, and FI{now[1]} on the right. Lower is better."
    hint += " The band is the likely range." if comparison.mode != comparison.baseline_mode else ""
    cards = (
        widgets.chart("ssfc_kg_nm", "Fuel per mile", hint, per_mile),
        _breakdown(comparison),
        _matching(comparison, sweeps, contours=False)
        if comparison.ship.has_main_engines
        else _gensets(comparison, sweeps),
    )
    parts = [
        widgets.grid(*cards, columns=3),
        widgets.tabs("lines", layout.LINES, lines, "switch"),
    ]
    return [html.Div(parts, className="design-card")]


def _breakdown(comparison: Comparison) -> Component:
    chosen, baseline, (day, usual) = comparison.chosen, comparison.baseline, comparison.accounts
    title = "Efficiency (εEC)"
    if not (chosen.feasible and comparison.conditions.speed_kn):
        empty = base.blank("Only under way,<br>inside her limits", _OVERVIEW_PX)
        return widgets.chart("breakdown", title, "", empty)
    effectiveness = QUANTITIES["eps_ec"].text(chosen.value("eps_ec"))
    if baseline.feasible and chosen.mode != baseline.mode:
        steps = explain.steps_from_baseline(chosen, baseline, day, usual)
        hint = f"The change in a day's cost, with each factor before and after. Green saves, red costs. εEC goes from {baseline.value('eps_ec'):.1f} to {effectiveness}."
        figure = energy.change_by_factor(steps, chosen, baseline, _OVERVIEW_PX)
    else:
        hint = f"Five factors multiply to an εEC of {effectiveness}. Each bar is the fuel and cost that is lost or used there in a day."
        figure = energy.losses_by_factor(
            explain.steps_to_the_hull(chosen, day), chosen, _OVERVIEW_PX
        )
    return widgets.chart("breakdown", title, hint, figure)


def _gensets(comparison: Comparison, sweeps: dict[str, Points]) -> Component:
    figure = against_speed(
        "gensets_running", sweeps, comparison.chosen, comparison.baseline_mode, height=_OVERVIEW_PX
    )
    figure["layout"]["yaxis"] |= {"dtick": 1, "rangemode": "tozero"}
    hint = "How many gensets run at each speed. Fewer run at a higher load, and burn less."
    return widgets.chart("gensets", "Gensets running", hint, figure)


def _matching(comparison: Comparison, sweeps: dict[str, Points], contours: bool) -> Component:
    chosen = comparison.chosen
    figure = engine.matching(
        explain.engine_chart(comparison.ship),
        sweeps,
        chosen,
        comparison.baseline,
        contours,
        480 if contours else _OVERVIEW_PX,
    )
    hint = "The engine must stay under its limit (envelope E1 or E2)."
    if not is_known(comparison.ship, "main_engine.e1"):
        hint = "This is a typical limit. Hers is not known and may be much lower, so do not set the rpm from this chart."
    elif chosen["main_engines_running"] and math.isfinite(
        margin_kw := explain.envelope_margin_kw(chosen)
    ):
        state = "to spare" if round(margin_kw) >= 0 else "too much"
        has = "it has" if chosen["main_engines_running"] == 1 else "the running engines have"
        hint += f" At the dot {has} {abs(margin_kw):,.0f} kW {state}."
    if contours:
        whose = ", with all engines running" if comparison.ship.main_engine.count > 1 else ""
        hint += f" Thin contours give the SFOC in g/kWh on ISO fuel{whose}."
    return widgets.chart("matching", "Engine matching", hint, figure, wide=contours)


def _ranking(comparison: Comparison, lines: str) -> Children:
    table = ranking_table(comparison, at_speed(comparison.question).best)
    points = [row["point"] for row in table.rows]
    return [layout.ranking(table, points, comparison.mode, comparison.baseline_mode)]


def _why(comparison: Comparison, lines: str) -> Children:
    chosen = comparison.chosen
    flows = widgets.chart(
        "sankey",
        "Where the fuel's energy goes",
        "The width of a band is its power. Green is useful; grey is lost.",
        energy.sankey(explain.energy_flows(chosen))
        if chosen.feasible
        else base.blank("The chosen mode cannot be sailed here", 400),
        wide=True,
    )
    sweeps = _sweeps(comparison, "two")
    hints = {name: QUANTITIES[name].help for name in (*CHAIN, "eps_ec")}
    return [widgets.grid(flows, *_speed_charts(comparison, sweeps, hints, 260))]


def _match(comparison: Comparison, lines: str) -> Children:
    sweeps = _sweeps(comparison, lines)
    hints = {
        "shaft_rpm": "The rpm that each control mode picks for a speed.",
        "pitch_ratio": "The pitch that then gives the thrust.",
    }
    return [
        widgets.grid(
            _matching(comparison, sweeps, contours=True),
            *_speed_charts(comparison, sweeps, hints),
        ),
        widgets.tabs("lines", layout.LINES, lines, "switch"),
        envelope_remark(comparison) if comparison.mode.envelope == "E1" else None,
    ]


def _emissions(comparison: Comparison, lines: str) -> Children:
    hints = {
        "sfc_g_kwh": "A low sfc can mislead: a hard-working engine burns less per kWh, yet more per mile.",
        "main_power_kw": "The power that a mode needs counts for more than the engine's sfc.",
        "co2_index_g_tnm": "It follows the fuel. Methane slip is not in it.",
        "nox_index_g_tnm": "It depends on how the engine runs, not only on how much it burns.",
        "hc_index_g_tnm": QUANTITIES["hc_index_g_tnm"].help,
    }
    if not comparison.ship.has_main_engines:
        hints["aux_power_kw"] = hints.pop("main_power_kw")
    if hides_nox := not can_compare_nox(comparison.ship):
        del hints["nox_index_g_tnm"]
    charts = _speed_charts(comparison, _sweeps(comparison, lines), hints, 320)
    return [
        widgets.grid(*charts),
        widgets.tabs("lines", layout.LINES, lines, "switch"),
        _sfc_remark(comparison),
        widgets.message(NOX_UNKNOWN) if hides_nox else None,
    ]


def _sfc_remark(comparison: Comparison) -> Component | None:
    points = map(comparison.point, advise.fitted_modes(comparison.ship, comparison.mode))
    feasible = [solved for solved in points if solved.feasible and solved.fitted]
    if not feasible:
        return None
    best = min(feasible, key=lambda solved: solved.value("fuel_kg_h"))
    thriftiest = min(feasible, key=lambda solved: solved.value("sfc_g_kwh"))
    sfc, fuel = QUANTITIES["sfc_g_kwh"], QUANTITIES["fuel_t_day"]
    if thriftiest.value("fuel_kg_h") <= 1.001 * best.value("fuel_kg_h"):
        return None
    return widgets.message(
        f"The best sfc is not the least fuel. {thriftiest.mode.label} has the best sfc, "
        f"{sfc.with_unit(thriftiest.value('sfc_g_kwh'))}, and burns {fuel.with_unit(thriftiest.value('fuel_t_day'))}; "
        f"{best.mode.phrase} burns {fuel.with_unit(best.value('fuel_t_day'))} at {sfc.with_unit(best.value('sfc_g_kwh'))}."
    )


def envelope_remark(comparison: Comparison) -> Component | None:
    """Say so when the envelope control has nothing to change."""
    narrow, broad = (
        comparison.point(comparison.mode._replace(envelope=name)).value("fuel_kg_h")
        for name in ("E1", "E2")
    )
    if not abs(narrow - broad) <= 1e-5 * narrow:
        return None
    return widgets.message(
        "The engine is not at its limit here, so E1 and E2 give the same result. They differ at a higher sea margin or electric load."
    )


BY_NAME: dict[str, Callable[[Comparison, str], Children]] = {
    "ranking": _ranking,
    "why": _why,
    "match": _match,
    "emissions": _emissions,
}
