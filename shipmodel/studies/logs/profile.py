"""How a ship spends its time, from its log."""

import math

import numpy as np
import pandas as pd

from shipmodel.operation.legs import leg_conditions, with_loads
from shipmodel.physics.aertssen import HIGHEST_BEAUFORT
from shipmodel.plant.hull import draught_m
from shipmodel.plant.solve import solve
from shipmodel.quantities import Quantity
from shipmodel.reports.doubts import Fault, has_fault
from shipmodel.reports.screen import LONGEST_SEA_REPORT_H, LONGEST_STAY_H, Reports
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.electric import can_carry, load_at_rest_kw
from shipmodel.studies.logs.predict import draughts_m, sea_margin_pct
from shipmodel.tables import Row, Table

# Not named beaufort: as legs, the rows have their weather in the sea margin already.
_WEATHER = Quantity("weather_bft", "Weather", "Beaufort", 0)
LEG_COLUMNS = ("speed_kn", "loading_pct", "sea_margin_pct", "electric_load_kw", "hours")
_UNSOUND = Fault.SHIFTED | Fault.FROZEN | Fault.MISTYPED | Fault.MISSING
_LOADING = ["draught_m", "displacement_t", "cargo_t", "condition"]
_SAILING = ["hours", "speed_kn", "beaufort", "wave_height_m", "weather_angle_deg", *_LOADING]
_FUEL_AGREES = 0.05
_NEXT_TO_NOTHING = 0.2


def classes(rows: pd.DataFrame) -> dict[str, pd.Series]:
    """Whole knots, quarters of the cargo and whole Beaufort numbers."""
    return {
        "speed_kn": rows.speed_kn.round().clip(lower=np.sign(rows.speed_kn)),
        "loading_pct": (rows.loading_pct / 25).round() * 25,
        _WEATHER.name: rows[_WEATHER.name].round(),
    }


def loading_pct(ship: Ship, rows: pd.DataFrame) -> pd.Series:
    empty_m, full_m = float(draught_m(ship, 0.0)), ship.hull.laden_draught_m
    return (100 * (draughts_m(ship, rows) - empty_m) / max(full_m - empty_m, 0.01)).clip(0, 100)


def operating_profile(ship: Ship, log: Reports) -> Table:
    """Hours by class of speed, loading and weather, with each class's means, as a table of legs."""
    rows = log.rows[_SAILING][
        _is_sailing(log.rows) & (log.rows.speed_kn > 0) & (log.rows.hours > 0)
    ]
    rows = rows.assign(beaufort=rows.beaufort.clip(upper=HIGHEST_BEAUFORT))
    values = pd.DataFrame(
        {
            "speed_kn": rows.speed_kn,
            "loading_pct": loading_pct(ship, rows),
            _WEATHER.name: rows.beaufort.round(),
            "sea_margin_pct": np.where(
                rows.beaufort.isna(),
                np.nan,
                sea_margin_pct(ship, rows.assign(draught_m=draughts_m(ship, rows))),
            ),
        }
    )
    sums = (
        values.mul(rows.hours, axis=0)
        .assign(hours=rows.hours)
        .groupby([*classes(values).values()], dropna=False)
        .sum(min_count=1)
    )
    # Rows at sea that tell nothing of speed or loading still took their time.
    sea_h = log.rows.hours[~log.rows.at_rest].clip(upper=rows.hours.max()).sum()
    profile = sums.div(sums.hours, axis=0).assign(hours=sums.hours / sums.hours.sum() * sea_h)
    records = (
        profile.assign(sea_margin_pct=profile.sea_margin_pct.clip(upper=300))
        .round(2)
        .to_dict("records")
    )
    return Table.of(
        "Operating profile",
        [*LEG_COLUMNS[:2], _WEATHER, *LEG_COLUMNS[2:]],
        [*_stay(ship, log.rows), *records],
    )


def _is_sailing(rows: pd.DataFrame) -> pd.Series:
    return ~rows.at_rest & ~has_fault(rows, _UNSOUND)


def port_hours(rows: pd.DataFrame) -> pd.Series:
    return rows.period_h[rows.at_rest]


def _idle_h(rows: pd.DataFrame) -> float:
    """What reports from sea did not spend under way."""
    return max(float((rows.period_h - rows.hours)[_is_sailing(rows)].sum()), 0)


def unreported_stay_hours(rows: pd.DataFrame) -> float:
    """The silences between passages, where noon reports hold next to nothing from port."""
    follows_silence = rows.clock_h.between(LONGEST_SEA_REPORT_H, LONGEST_STAY_H, "right")
    silent_h = rows.clock_h - rows.period_hours.fillna(rows.hours).clip(lower=24)
    hours = float(silent_h[follows_silence & ~rows.at_rest].clip(lower=0).sum())
    is_sea_only = port_hours(rows).sum() < _NEXT_TO_NOTHING * hours
    return hours if is_sea_only and rows.hours.median() > 6 else 0.0


def anchor_hours(rows: pd.DataFrame) -> float:
    """Of the stays that her reports place at anchor."""
    return float(port_hours(rows)[rows.activity == "anchor"].sum())


def _stay(ship: Ship, rows: pd.DataFrame) -> list[Row]:
    """Time in port, and what reports from sea did not spend under way."""
    in_port, port_h = rows.at_rest, port_hours(rows)
    if not (hours := float(port_h.sum() + _idle_h(rows) + unreported_stay_hours(rows))) > 0:
        return []
    burnt_t = rows.aux_fuel_t[in_port].where(port_h.notna())
    load_kw = math.nan
    if (known_h := port_h[burnt_t.notna()].sum()) > 0:
        mass_factor = ship.all_fuels[ship.baseline.aux_fuel].mass_factor
        iso_kg_h = 1000 * burnt_t.sum() / mass_factor / known_h
        load_kw = load_at_rest_kw(ship, iso_kg_h, ship.loads.berth.heat_kw)
    stay = {"speed_kn": 0.0, "hours": round(hours, 2)}
    return [stay | {"electric_load_kw": round(load_kw)} if can_carry(ship, load_kw) else stay]


def fuel_mismatch(ship: Ship, profile: Table, log: Reports) -> str:
    """A sentence if the ship, sailing the profile, does not burn what the log says."""
    legs = pd.DataFrame(profile.rows, columns=LEG_COLUMNS, dtype=float)
    legs = legs.fillna({"sea_margin_pct": ship.usual_sea_margin_pct, "loading_pct": 100})
    legs = legs.assign(
        base_margin_pct=legs.sea_margin_pct, wind_bft=0.0, wave_bft=0.0, weather_angle_deg=0.0
    )
    conditions = leg_conditions(
        ship,
        with_loads(
            ship, legs.assign(state="", shore_power="", heat_load_kw=np.nan, fewest_engines=0)
        ),
    )
    fuel_kg_h = solve(ship, ship.baseline_mode, conditions, limits=False)["fuel_kg_h"]
    modelled_t, logged_t = float(fuel_kg_h @ legs.hours) / 1000, log.totals["fuel_t"]
    if not abs(modelled_t - logged_t) > _FUEL_AGREES * logged_t:
        return ""
    return (
        f"Sailing this profile, the fitted ship burns {modelled_t:,.0f} t; the log holds {logged_t:,.0f} t. "
        "A business case rests on the fitted ship. Missing columns, typing errors, gaps, "
        "and a hull that has changed since all make a difference."
    )
