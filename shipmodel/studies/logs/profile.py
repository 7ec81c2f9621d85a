"""How a ship spends its time, from its log."""

import numpy as np
import pandas as pd

from shipmodel.physics.aertssen import HIGHEST_BEAUFORT
from shipmodel.plant.hull import draught_m
from shipmodel.plant.weather import weather_margin
from shipmodel.quantities import Quantity
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.clean import Log
from shipmodel.studies.logs.predict import draughts_m
from shipmodel.tables import Table

# Not named beaufort: as legs, the rows have their weather in the sea margin already.
_WEATHER = Quantity("weather_bft", "Weather", "Beaufort", 0)
_SAILING = ("", "manoeuvring", "wind above Beaufort 8", "zero for missing")


def operating_profile(ship: Ship, log: Log) -> Table:
    """Hours by speed, loading and weather, in the columns of a table of legs."""
    rows = log.rows[log.rows.fault.isin(_SAILING) & (log.rows.speed_kn > 0) & (log.rows.hours > 0)]
    empty_m, full_m = float(draught_m(ship, 0.0)), ship.hull.draught_m
    loading_pct = 100 * (draughts_m(ship, rows) - empty_m) / max(full_m - empty_m, 0.01)
    beaufort = rows.beaufort.clip(upper=HIGHEST_BEAUFORT)
    bins = {
        "speed_kn": rows.speed_kn.round().clip(lower=1),
        "loading_pct": (loading_pct.clip(0, 100) / 25).round() * 25,
        _WEATHER.name: beaufort.round(),
    }
    margin = weather_margin(ship, beaufort.fillna(0).to_numpy(), rows.weather_angle_deg.to_numpy())
    sums = {
        "hours": rows.hours,
        "margin_hours": rows.hours * np.where(beaufort.isna(), np.nan, margin),
    }
    profile = (
        pd.DataFrame(bins | sums).groupby(list(bins), dropna=False, as_index=False).sum(min_count=1)
    )
    records = (
        profile.assign(sea_margin_pct=(100 * profile.margin_hours / profile.hours).clip(upper=300))
        .round(2)
        .to_dict("records")
    )
    if (port_h := _port_hours(log.rows)) > 0:
        records.insert(0, {"speed_kn": 0.0, "hours": round(port_h, 2)})
    return Table.of(
        "Operating profile",
        ["speed_kn", "loading_pct", _WEATHER, "sea_margin_pct", "hours"],
        records,
    )


def _port_hours(rows: pd.DataFrame) -> float:
    """Reports often give no hours in port; then it is the time since the report before."""
    by_clock_h = (rows.time.diff().dt.total_seconds() / 3600).clip(upper=48)
    return float(rows.period_hours.fillna(by_clock_h)[rows.fault == "in port"].sum())
