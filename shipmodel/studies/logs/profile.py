"""How a ship spends its time, from its log."""

import numpy as np
import pandas as pd

from shipmodel.physics.aertssen import HIGHEST_BEAUFORT
from shipmodel.plant.hull import draught_m
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.clean import Log
from shipmodel.studies.logs.predict import draughts_m
from shipmodel.tables import Table

_SAILING = ("", "manoeuvring", "wind above Beaufort 8", "zero for missing")


def operating_profile(ship: Ship, log: Log) -> Table:
    """Hours by speed, loading and weather, in the columns of a table of legs."""
    rows = log.rows[log.rows.fault.isin(_SAILING) & (log.rows.speed_kn > 0) & (log.rows.hours > 0)]
    empty_m, full_m = float(draught_m(ship, 0.0)), ship.hull.draught_m
    loading_pct = 100 * (draughts_m(ship, rows) - empty_m) / max(full_m - empty_m, 0.01)
    bins = {
        "speed_kn": rows.speed_kn.round().clip(lower=1),
        "loading_pct": (loading_pct.clip(0, 100) / 25).round() * 25,
        "beaufort": (rows.beaufort.clip(upper=HIGHEST_BEAUFORT) / 2).round() * 2,
    }
    profile = (
        pd.DataFrame(bins | {"hours": rows.hours})
        .groupby(list(bins), dropna=False, as_index=False)
        .sum()
    )
    records = (
        profile.round(2)
        .assign(weather_angle_deg=np.where(profile.beaufort.notna(), 90.0, np.nan))
        .to_dict("records")
    )
    if (port_h := _port_hours(log.rows)) > 0:
        records.insert(0, {"speed_kn": 0.0, "hours": round(port_h, 2)})
    return Table.of("Operating profile", [*bins, "weather_angle_deg", "hours"], records)


def _port_hours(rows: pd.DataFrame) -> float:
    """Reports often give no hours in port; then it is the time since the report before."""
    by_clock_h = (rows.time.diff().dt.total_seconds() / 3600).clip(upper=48)
    return float(rows.period_hours.fillna(by_clock_h)[rows.fault == "in port"].sum())
