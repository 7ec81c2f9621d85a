"""Noon reports of the 13,000 dwt tanker that follow her bridge card in part.

Her card says optimal rpm with gensets up to 10.5 kn, and her old mode from 11 kn.
"""

import datetime

import numpy as np
import pandas as pd

from app import PAGES
from callbacks import actions
from shipmodel.loader import builtin_ship
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.solve import solve
from shipmodel.saved import fleet
from shipmodel.ships.editing import edited

SHIP = edited(builtin_ship("tanker-13k").document, {"name": "Nord Star", "imo": "9074729"})
OLD = {"control": "constant-revolution", "generation": "pto"}
ADVISED = {"control": "optimal", "generation": "aux"}
WITNESSES = ("Mode", "RPM", "AE MGO (mt)")


def save_ship():
    return fleet.save_ship(SHIP)


def send(ship_id, date, page="best-mode", **view):
    """As the page's button does."""
    view = {"ship": ship_id, "sent_by": "The office", "sent_on": str(date), **view}
    return actions.run(PAGES[page], "send", view)


def card_usd_day(ship_id, speed_kn, **view):
    """The likely saving in that row of her card, and the ends of its range, in whole dollars."""
    page = PAGES["best-mode"]
    rows = page.tables["bridge-card"](page.checked_view({"ship": ship_id, **view})).rows
    (row,) = [row for row in rows if row["speed_kn"] == speed_kn]
    return [round(row[f"{end}_saving_usd_day"]) for end in ("likely", "low", "high")]


def reports(first_date, days, speed_kn=9.0, shows=WITNESSES, scatter=0.0, more_fuel=0.0):
    """One report for each letter of `days`, from `first_date`. Write it with `to_csv(index=False)`.

    F follows the card, and M misses it. W is in her old mode in Beaufort 7, and P is in port.
    `speed_kn` is one speed, or one for each day. `more_fuel` is a share that the days F burn on top.
    With ten days or more in each mode, the saving is measured unless the gensets' fuel is left out.
    """
    ship, letters = builtin_ship("tanker-13k"), np.array(list(days))
    speed_kn = np.broadcast_to(np.asarray(speed_kn, float), letters.shape)
    follows, at_sea = letters == "F", letters != "P"
    old, advised = (
        solve(ship, ship.baseline_mode._replace(**mode), usual_conditions(ship, speed_kn))
        for mode in (OLD, ADVISED)
    )

    def sailed(name):
        return np.where(follows, advised[name], old[name]) * at_sea

    error = np.random.default_rng(0).normal(1, scatter, letters.size) * (1 + more_fuel * follows)
    dates = [first_date + datetime.timedelta(days=day) for day in range(letters.size)]
    modes = np.where(follows, "Optimal rpm with gensets", "Constant rpm with the shaft generator")
    frame = pd.DataFrame(
        {
            "Date": [date.isoformat() for date in dates],
            "Vessel": SHIP["name"],
            "Steaming hours": 24 * at_sea,
            "Distance (nm)": (24 * speed_kn * at_sea).round(1),
            "Wind (Bft)": np.where(letters == "W", 7, 3),
            "Draft": ship.hull.draught_m,
            "ME HFO (mt)": (0.024 * sailed("main_fuel_kg_h") * error).round(2),
            "AE MGO (mt)": np.where(at_sea, 0.024 * sailed("aux_fuel_kg_h"), 1.5).round(2),
            "RPM": sailed("shaft_rpm").round(1),
            "Mode": np.where(at_sea, modes, ""),
        }
    )
    return frame.drop(columns=[name for name in WITNESSES if name not in shows])
