"""The Method page."""

from functools import cache

from callbacks.page import Page, View
from layouts import method as layout
from layouts.common import widgets
from layouts.common.controls import Choice
from layouts.common.widgets import Children
from shipmodel.runtime import kept
from shipmodel.ships.parameters import parameter_table, parameters
from shipmodel.validate import all_checks, validation_table
from shipmodel.validate.check import Check


@cache
def _checks() -> tuple[Check, ...]:
    """They take seconds, so the workers share them."""
    return kept.or_made(all_checks, "checks")


def _detail(view: View) -> Children:
    tabs = widgets.tabs("tab", layout.TABS, view["tab"])
    if view["tab"] == "parameters":
        table = layout.parameter_table(view.ship, parameter_table(view.ship))
        return [tabs, layout.origins(parameters(view.ship)), *table]
    return [
        tabs,
        *(
            layout.model(_checks())
            if view["tab"] == "model"
            else layout.validation(validation_table(_checks()))
        ),
    ]


PAGE = Page(
    "method",
    "Method",
    lambda ship: [Choice("tab", "Tab", layout.TABS, "model", "none")],
    lambda view: layout.headline(_checks()),
    _detail,
    tables={
        "parameters": lambda view: parameter_table(view.ship),
        "validation": lambda view: validation_table(_checks()),
    },
)
