"""From the shared controls to what the plant takes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from callbacks.page import View
from shipmodel.errors import InputError
from shipmodel.library import checked_conditions, checked_mode
from shipmodel.modes import Mode
from shipmodel.physics import hull_curves
from shipmodel.plant.case import Conditions


def mode_of(view: View, prefix: str = "") -> Mode:
    """What the page has no control for is as the ship sails today."""
    keys = {name: prefix + name for name in Mode._fields}
    return checked_mode(
        view.ship, **{name: view[key] for name, key in keys.items() if key in view.values}
    )


def conditions_of(view: View) -> Conditions:
    values = view.values
    margin_pct = values.get("sea_margin", 0.0)
    if values.get("margin_from") == "causes":
        causes = (view[key] for key in ("fouling", "sea_state", "displacement", "shallow_water"))
        margin_pct = hull_curves.sea_margin_pct(*causes)
    return checked_conditions(
        view.ship,
        values.get("speed", 0.0),
        margin_pct,
        electric_load_kw=values.get("electric_load"),
        loading_pct=values.get("loading"),
        whr_exergy_efficiency=values.get("whr_efficiency"),
    )


def prices_of(view: View) -> tuple[tuple[str, float], ...]:
    return tuple((name, view[f"price_{name}"]) for name in view.ship.all_fuels)


@contextmanager
def rows_as_shown() -> Iterator[None]:
    """An editable table numbers its rows from 1; its text has the headings in row 1."""
    try:
        yield
    except InputError as error:
        raise InputError(
            re.sub(r", row (\d+)", lambda row: f", row {int(row[1]) - 1}", str(error), count=1)
        ) from None
