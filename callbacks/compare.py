"""The Compare page."""

import math
from functools import lru_cache

from callbacks import compare_arrangements, compare_tabs
from callbacks.inputs import conditions_of, mode_of
from callbacks.page import Page, View
from layouts import compare as layout
from layouts import ship_controls, widgets
from layouts.controls import Control, Group
from layouts.widgets import Children
from shipmodel.plant.case import usual_conditions
from shipmodel.ships.ship import Ship
from shipmodel.studies.arrangements import savings_table
from shipmodel.studies.compare import Comparison, ranking_table, top_speed_kn

_TABS = compare_tabs.BY_NAME | compare_arrangements.BY_NAME


@lru_cache(maxsize=64)
def _controls(ship: Ship) -> list[Control | Group]:
    """The page opens in the best mode that the ship has."""
    speed_kn, today = ship_controls.speed(ship).default, ship.baseline_mode
    best = Comparison(ship, today, today, usual_conditions(ship, speed_kn)).best_as_fitted()
    return layout.controls(ship, today if best is None else best.mode)


def _comparison(view: View) -> Comparison:
    return Comparison(view.ship, mode_of(view), mode_of(view, "baseline_"), conditions_of(view))


def _headline(view: View) -> Children:
    comparison = _comparison(view)
    top_kn = math.nan
    if not comparison.chosen.feasible:
        top_kn = float(top_speed_kn(view.ship, comparison.mode, comparison.conditions))
    return layout.headline(comparison, top_kn)


def _advice(view: View) -> Children:
    return [layout.advice(_comparison(view))]


def _detail(view: View) -> Children:
    comparison = _comparison(view)
    return [
        compare_tabs.envelope_remark(comparison) if view["envelope"] == "E2" else None,
        widgets.tabs("tab", layout.tabs_for(view.ship), view["tab"]),
        *_TABS[view["tab"]](comparison, view["lines"]),
    ]


PAGE = Page(
    "compare",
    "Compare",
    _controls,
    _headline,
    _detail,
    advice=_advice,
    tables={
        "ranking": lambda view: ranking_table(_comparison(view)),
        "savings": lambda view: savings_table(_comparison(view)),
    },
)
