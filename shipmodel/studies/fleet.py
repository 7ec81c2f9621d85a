"""Which ships gain most from a better mode? And how does one ship's power grow with speed?"""

import math
from collections.abc import Mapping

from shipmodel.plant.case import usual_conditions
from shipmodel.ships.ship import Ship
from shipmodel.studies.advise import Question, at_speed
from shipmodel.studies.cache import cached
from shipmodel.studies.compare import top_speed_kn
from shipmodel.tables import Row, Table


@cached(256)
def service_point(ship: Ship, sea_margin_pct: float) -> Row:
    """The best fitted mode at service speed, or at today's top speed where that is lower."""
    today = ship.baseline_mode
    top_kn = float(top_speed_kn(ship, today, usual_conditions(ship, 0.0, sea_margin_pct)))
    speed_kn = (
        ship.service_speed_kn
        if math.isnan(top_kn)
        else min(ship.service_speed_kn, math.floor(10 * top_kn) / 10)
    )
    outcome = at_speed(Question(ship, (), today, usual_conditions(ship, speed_kn, sea_margin_pct)))
    best = outcome.advice.at()
    row = {"speed_kn": speed_kn, "top_speed_kn": top_kn, "saving_pct": float(outcome.saving_pct)}
    if best is None:
        return row | {"mode": "Cannot be sailed", "note": outcome.today.at().note}
    note = (
        f"Its service speed of {ship.service_speed_kn:g} kn is out of reach."
        if speed_kn < ship.service_speed_kn
        else best.note
    )
    note = f"{note} {outcome.doubt}".strip()
    return row | {"mode": best.mode.label, "fuel_t_day": best.value("fuel_t_day"), "note": note}


def fleet_table(ships: Mapping[str, Ship], sea_margin_pct: float) -> Table:
    rows = [
        {"id": key, "ship": ship.name, **service_point(ship, sea_margin_pct)}
        for key, ship in ships.items()
    ]
    return Table.of(
        "Fleet",
        ("ship", "speed_kn", "mode", "fuel_t_day", "saving_pct", "top_speed_kn", "note"),
        rows,
    )
