"""What rotor sails change, as a card on Best mode."""

import numpy as np
from dash import html

from layouts.common import widgets
from layouts.common.widgets import Children, Component
from shipmodel.quantities import Quantity
from shipmodel.studies.rotor_modes import RotorModes
from shipmodel.tables import Row, Table

_MOST_PLAIN_ROWS = 7
_TO = "\N{NO-BREAK SPACE}→\N{NO-BREAK SPACE}"
_SAVED = [
    Quantity("saved_today", "Saved in today's mode", "USD/day", 0),
    Quantity("saved_advised", "Saved as advised", "USD/day", 0),
]


def card(found: RotorModes, has_pitch: bool) -> Component | None:
    before, after, rotors = found.before, found.after, found.rotors
    if not (sailable := np.flatnonzero(after.advised_mode != "")).size:
        return None
    setting = (
        Quantity("setting", "Pitch", "% of design", 0)
        if has_pitch
        else Quantity("setting", "Shaft speed", "rpm", 0)
    )
    fuel = Quantity("fuel", "Fuel", "t/day", 1)
    settings = [each.today_pitch_pct if has_pitch else each.today_rpm for each in (before, after)]
    whole_knots = sailable[found.speed_kn[sailable] % 1 == 0]
    plain = whole_knots[:: -(whole_knots.size // (_MOST_PLAIN_ROWS + 1) + 1)]
    rows = [
        {
            "speed_kn": found.speed_kn[at],
            "setting": _TO.join(setting.text(values[at]) for values in settings),
            "fuel": _TO.join(fuel.text(each.today_t_day[at]) for each in (before, after)),
            "mode": after.advised_mode[at],
            "mode_before": before.advised_mode[at] or "Cannot be sailed",
            "saved_today": found.saved_today_usd_day[at],
            "saved_advised": found.saved_advised_usd_day[at],
        }
        for at in np.union1d(plain, sailable[found.changes_mode[sailable]])
    ]
    title = "What the rotor sails change"
    columns: list[str | Quantity] = [
        "speed_kn",
        setting,
        fuel,
        Quantity("mode", "Advised mode"),
        *_SAVED,
    ]
    hint = (
        f"Without → with {rotors.count} of {rotors.height_m:g} × {rotors.diameter_m:g} m."
        f" {setting.label} and fuel are those of today's mode. The savings are the rotors' own, without FuelEU's reward."
        f" They hold for all headings in a mean wind of {rotors.mean_wind_m_s:g} m/s, with {rotors.loss_pct:g} % of the thrust lost;"
        " change these under Ships. The method has not been checked against a ship."
    )
    table = widgets.data_table(Table.of(title, columns, rows), cells={"mode": _mode})
    return widgets.card(title, "", table, html.P(hint, className="hint caption"))


def _mode(row: Row) -> Children:
    before, after = row["mode_before"], row["mode"]
    return [after] if before == after else [before, html.Br(), "→ ", html.B(after)]
