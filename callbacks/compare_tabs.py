"""The tabs of the Compare page. Only the open one is computed."""

from collections.abc import Callable

from layouts import compare as layout
from layouts import widgets
from layouts.charts import energy, engine
from layouts.charts.speed import against_speed
from layouts.widgets import Children, Component
from shipmodel.modes import CONTROL_LABELS, GENERATION_LABELS
from shipmodel.plant.solve import Points
from shipmodel.quantities import CHAIN, QUANTITIES
from shipmodel.studies import explain
from shipmodel.studies.compare import (
    Comparison,
    all_modes,
    best_of,
    least_fuel_point,
    point,
    ranking_table,
)


def _sweeps(comparison: Comparison, lines: str) -> dict[str, Points]:
    """The chosen mode, its siblings by control or by generation, and the baseline."""
    ship, mode, baseline, _ = comparison
    modes = {}
    for sibling in all_modes(ship, mode):
        if lines == "control" and sibling.generation == mode.generation:
            modes[sibling] = CONTROL_LABELS[sibling.control]
        elif lines == "generation" and sibling.control == mode.control:
            modes[sibling] = GENERATION_LABELS[sibling.generation]
    modes[baseline] = f"{modes[baseline]} (baseline)" if baseline in modes else "Baseline"
    modes.setdefault(mode, "Chosen")
    return {words: comparison.sweep(sibling) for sibling, words in modes.items()}


def _speed_charts(
    comparison: Comparison, sweeps: dict[str, Points], hints: dict[str, str], height: int = 350
) -> list[Component]:
    least = least_fuel_point(comparison.sweep(comparison.mode))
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
                least if name in ("ssfc_kg_nm", "fuel_index_g_tnm") else None,
                height,
            ),
        )
        for name, hint in hints.items()
    ]


def _fuel(comparison: Comparison, lines: str) -> Children:
    hints = {
        "ssfc_kg_nm": "Lower is better. The dot is your choice; the diamond is its cheapest speed.",
        "fuel_index_g_tnm": "The same per tonne of deadweight, to set this ship beside others.",
    }
    charts = _speed_charts(comparison, _sweeps(comparison, lines), hints, 380)
    return [widgets.tabs("lines", layout.LINES, lines, "switch"), widgets.grid(*charts)]


def _ranking(comparison: Comparison, lines: str) -> Children:
    table = ranking_table(comparison)
    return [layout.ranking(table, comparison.ranking(), comparison.mode, comparison.baseline_mode)]


def _why(comparison: Comparison, lines: str) -> Children:
    chosen, baseline = comparison.chosen, comparison.baseline
    title, cards = "What makes the difference", []
    if chosen.feasible and baseline.feasible and comparison.conditions.speed_kn:
        figure = energy.waterfall(baseline.value("eps_ec"), explain.factor_shares(chosen, baseline))
        hint = "Five factors multiply to εEC. A step up saves fuel against the baseline; a step down costs it."
        cards.append(widgets.chart("waterfall", title, hint, figure, wide=True))
    else:
        cards.append(
            widgets.card(
                title,
                "This needs the chosen mode and the baseline both under way, inside their limits.",
            )
        )
    title = "Where the fuel's energy goes"
    if chosen.feasible:
        figure = energy.sankey(
            explain.energy_flows(chosen, float(comparison.conditions.electric_load_kw))
        )
        cards.append(
            widgets.chart(
                "sankey",
                title,
                "The width of a band is its power. Green is useful; grey is lost.",
                figure,
                wide=True,
            )
        )
    else:
        cards.append(widgets.card(title, "The chosen mode cannot be sailed here."))
    sweeps = {"Baseline": comparison.sweep(baseline.mode), "Chosen": comparison.sweep(chosen.mode)}
    hints = {name: QUANTITIES[name].help for name in (*CHAIN, "eps_ec")}
    return [widgets.grid(*cards, *_speed_charts(comparison, sweeps, hints, 260))]


def _match(comparison: Comparison, lines: str) -> Children:
    ship, mode, chosen = comparison.ship, comparison.mode, comparison.chosen
    loaded = mode.generation if mode.uses_shaft_generator else "pto"
    if not ship.allows(mode.control, loaded):
        loaded = "sg-fc"
    load_lines = [comparison.sweep(sibling) for sibling in all_modes(ship, mode, ("aux", loaded))]
    figure = engine.matching(
        explain.engine_chart(ship), load_lines, chosen, explain.envelope_margin_kw(chosen)
    )
    hint = (
        "The engine must stay under its envelope. Each control mode has a line with and one without the "
        "shaft generator's load. Thin contours give the engine's consumption in g/kWh on ISO fuel."
    )
    hints = {
        "shaft_rpm": "The rpm that each control mode picks for a speed.",
        "pitch_ratio": "The pitch that then gives the thrust.",
    }
    return [
        envelope_remark(comparison) if mode.envelope == "E1" else None,
        widgets.grid(
            widgets.chart("matching", "Engine matching", hint, figure, wide=True),
            *_speed_charts(comparison, _sweeps(comparison, "control"), hints),
        ),
    ]


def _emissions(comparison: Comparison, lines: str) -> Children:
    hints = {
        "sfc_g_kwh": "A low sfc can mislead: a hard-working engine burns less per kWh, yet more per mile.",
        "main_power_kw": "The power that a mode needs counts for more than the engine's sfc.",
        "co2_index_g_tnm": "It follows the fuel. Methane slip is not in it.",
        "nox_index_g_tnm": "It depends on how the engine runs, not only on how much it burns.",
        "hc_index_g_tnm": "Unburnt hydrocarbons. On LNG they are methane.",
    }
    charts = _speed_charts(comparison, _sweeps(comparison, lines), hints, 320)
    return [
        widgets.tabs("lines", layout.LINES, lines, "switch"),
        _sfc_remark(comparison),
        widgets.grid(*charts),
    ]


def _sfc_remark(comparison: Comparison) -> Component | None:
    feasible = [solved for solved in comparison.ranking() if solved.feasible]
    if (best := best_of(feasible, fitted_only=False)) is None:
        return None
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
    ship, mode, _, conditions = comparison
    narrow, broad = (
        point(ship, mode._replace(envelope=name), conditions).value("fuel_kg_h")
        for name in ("E1", "E2")
    )
    if not abs(narrow - broad) <= 1e-5 * narrow:
        return None
    return widgets.message(
        "The envelope does not bind here, so E1 and E2 give the same result. It matters at a higher sea margin or electric load."
    )


BY_NAME: dict[str, Callable[[Comparison, str], Children]] = {
    "fuel": _fuel,
    "ranking": _ranking,
    "why": _why,
    "match": _match,
    "emissions": _emissions,
}
