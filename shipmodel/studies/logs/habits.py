"""What a ship takes from her latest year of reports besides her curve: changes to her file, by dotted path."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shipmodel.modes import STATES_AT_REST, Mode
from shipmodel.plant.case import Conditions, usual_conditions
from shipmodel.plant.solve import solve
from shipmodel.reports.doubts import Fault, has_fault
from shipmodel.reports.screen import Reports
from shipmodel.ships.measured import LADEN_FROM_PCT
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs import fuels
from shipmodel.studies.logs.electric import can_carry, load_at_rest_kw
from shipmodel.studies.logs.predict import has_her_draught, sea_margin_pct
from shipmodel.studies.logs.profile import anchor_hours, loading_pct, operating_profile, port_hours
from shipmodel.studies.logs.trade import shares_ahead

Changes = dict[str, Any]
_LATELY, _NOTICED_KN = pd.Timedelta(days=60), 0.5
_YEAR = pd.Timedelta(days=365)
_FEWEST_ROWS_OF_A_YEAR, _FEWEST_ROWS, _LEAST_PORT_H = 60, 5, 48
_BALLAST_BELOW = 0.8  # of the laden draught
_MOST_PROFILE_ROWS = 40
_HEAVY_FUEL_FROM, _NOTICED_DISTILLATE_PCT = 0.1, 3
_HEAT_KW = np.r_[0, np.geomspace(5, 50_000, 120)]


def latest_year(log: Reports) -> Reports:
    is_usable = log.rows.is_usable
    is_recent = log.rows.time > log.rows.time[is_usable].max() - _YEAR
    if is_recent.all() or (is_recent & is_usable).sum() < _FEWEST_ROWS_OF_A_YEAR:
        return log
    return replace(log, rows=log.rows[is_recent])


def _usual_fuels(ship: Ship, mode: Mode, log: Reports) -> dict[str, str]:
    """Those that she burns outside control areas, however much of her time she spends inside."""
    rows, usable = fuels.tonnes_alone(log.rows), fuels.tonnes_alone(log.usable)
    energy = fuels.energy_by_fuel(ship, mode, usable, "main_fuel").sum()
    main = fuels.most_burnt(ship, mode, usable, "main_fuel") or mode.main_fuel
    heavy = energy[[name for name in energy.index if ship.all_fuels[name].is_residual]]
    if main == ship.distillate and heavy.sum() > _HEAVY_FUEL_FROM * energy.sum():
        main = str(heavy.idxmax())
    outside = usable[fuels.is_mostly(ship, mode, usable, "main_fuel", main)]
    aux = (
        fuels.most_burnt(ship, mode, outside, "aux_fuel")
        or fuels.most_burnt(ship, mode, rows, "aux_fuel")
        or mode.aux_fuel
    )
    as_usual = rows[fuels.is_mostly(ship, mode, rows, "aux_fuel", aux)]
    boiler = (
        fuels.most_burnt(ship, mode, as_usual, "boiler_fuel")
        or fuels.most_burnt(ship, mode, rows, "boiler_fuel")
        or mode.boiler_fuel
        or mode.aux_fuel
    )
    return {"main_fuel": main, "aux_fuel": aux, "boiler_fuel": boiler}


def _time_on_distillate(ship: Ship, log: Reports) -> Changes:
    in_port = fuels.tonnes_alone(log.rows)[log.rows.at_rest]
    shares_pct = {
        "distillate_at_sea_pct": fuels.distillate_pct(ship, log.usable, "main_fuel"),
        "distillate_in_port_pct": fuels.distillate_pct(ship, in_port, "aux_fuel"),
    }
    return {name: round(pct) for name, pct in shares_pct.items() if pct >= _NOTICED_DISTILLATE_PCT}


def her_fuels(ship: Ship, mode: Mode, log: Reports) -> Changes:
    burnt = _usual_fuels(ship, mode, log)
    today = {role: getattr(ship.baseline, role) or burnt["aux_fuel"] for role in burnt}
    changes: Changes = {
        f"baseline.{role}": name for role, name in burnt.items() if name != today[role]
    }
    if ship.all_fuels[burnt["aux_fuel"]].is_residual and not ship.gensets.heavy_fuel_capable:
        changes["gensets.heavy_fuel_capable"] = True
    for role, section in (("main_fuel", "main_engine"), ("aux_fuel", "gensets")):
        if ship.all_fuels[burnt[role]].gas and not getattr(ship, section).gas_capable:
            changes[f"{section}.gas_capable"] = True
    return changes


def her_draughts(ship: Ship, log: Reports) -> Changes:
    hull, draught_m = ship.hull, log.usable.draught_m[has_her_draught(ship, log.usable)].dropna()
    changes: Changes = {}
    laden_m = hull.laden_draught_m
    if len(deep := draught_m[draught_m > 1.02 * laden_m]) >= max(
        _FEWEST_ROWS, 0.1 * len(draught_m)
    ):
        laden_m = round(min(float(deep.quantile(0.75)), 1.39 * hull.draught_m), 2)
        changes["hull.scantling_draught_m"] = laden_m
    light = draught_m[
        draught_m < min(_BALLAST_BELOW * laden_m, 1.15 * draught_m.quantile(0.05), hull.draught_m)
    ]
    empty_m = laden_m - ship.cargo.payload_t / hull.tonnes_per_metre
    if len(light) >= _FEWEST_ROWS and "ballast_t" not in ship.document.get("cargo", {}):
        changes["hull.ballast_draught_m"] = round(
            max(float(light.median()), empty_m + 0.01, 0.26 * hull.draught_m), 2
        )
    return changes


def usual_rows(ship: Ship, rows: pd.DataFrame) -> pd.DataFrame:
    """Those when laden, unless she seldom is."""
    is_laden = loading_pct(ship, rows) >= LADEN_FROM_PCT
    return rows[is_laden if is_laden.mean() >= 0.2 else ~is_laden]


def usual_margin_pct(ship: Ship, rows: pd.DataFrame) -> float:
    """Each row weighs as the work that the hull takes."""
    work = (rows.speed_kn**3 * rows.hours.fillna(24)).to_numpy()
    return round(float(np.clip(np.average(sea_margin_pct(ship, rows), weights=work), 0, 300)), 2)


def _change_of_speed(ship: Ship, rows: pd.DataFrame) -> Changes:
    """That of her latest weeks against her year, laden against laden and ballast against ballast."""
    is_recent = rows.time > rows.time.max() - _LATELY
    usual_kn = rows.speed_kn.groupby(loading_pct(ship, rows) >= LADEN_FROM_PCT).transform("mean")
    change_kn = round(float((rows.speed_kn - usual_kn)[is_recent].mean()), 1)
    is_clear = is_recent.sum() >= 2 * _FEWEST_ROWS and abs(change_kn) >= _NOTICED_KN
    return {"lately_kn": change_kn} if is_clear else {}


def her_service(ship: Ship, log: Reports, rows: pd.DataFrame) -> Changes:
    """The section `service`. `rows` are the log's observations."""
    usual = usual_rows(ship, rows)
    legs = pd.DataFrame(
        operating_profile(ship, log).rows,
        columns=["speed_kn", "loading_pct", "weather_bft", "sea_margin_pct", "hours"],
        dtype=float,
    )
    sea = legs[legs.speed_kn > 0].fillna({"sea_margin_pct": ship.usual_sea_margin_pct})
    means = ["speed_kn", "loading_pct", "sea_margin_pct"]
    classes = [(sea.loading_pct / 34).round(), sea.speed_kn.round(), sea.weather_bft >= 5]
    sums = sea[means].mul(sea.hours, axis=0).assign(hours=sea.hours).groupby(classes).sum()
    sums = (
        sums[sums.hours >= 0.004 * sea.hours.sum()]
        .nlargest(_MOST_PROFILE_ROWS, "hours")
        .sort_index()
    )
    profile = (
        sums[means]
        .div(sums.hours, axis=0)
        .assign(hours=sums.hours / sums.hours.sum() * sea.hours.sum())
    )
    docked_h = port_hours(log.rows)[log.rows.activity == "docking"].sum()
    return {
        **shares_ahead(log.rows, ship.type),
        **_time_on_distillate(ship, log),
        **_change_of_speed(ship, rows),
        "speed_kn": round(float(usual.speed_kn.median()), 1),
        "loading_pct": round(float(loading_pct(ship, usual).median())),
        "profile": [
            [number, *row] for number, row in enumerate(profile.round(2).to_numpy().tolist(), 1)
        ],
        "port_hours": round(max(float(legs.hours[legs.speed_kn == 0].sum() - docked_h), 0), 1),
        "anchor_hours": round(anchor_hours(log.rows), 1),
    }


def _wholly_at_sea(rows: pd.DataFrame) -> pd.DataFrame:
    """The boiler's fuel on a day of arrival or departure was burnt in port."""
    whole = rows[rows.hours >= 0.9 * rows.period_hours.fillna(rows.hours.median())]
    return whole if len(whole) >= _FEWEST_ROWS else rows


def her_loads(ship: Ship, log: Reports, rows: pd.DataFrame) -> Changes:
    """In port, from gensets and boiler; at sea, from the boiler. A state that the reports do not name has the mean."""
    mode, changes = ship.baseline_mode, {}
    hours = port_hours(log.rows)
    port = log.rows.loc[hours.index].assign(hours=hours)
    port = port[(port.activity != "docking") & port.hours.notna()]

    def flow_kg_h(part: pd.DataFrame, role: str) -> float:
        """A blank beside other fuel is none."""
        part = part[~has_fault(part, Fault.MISTYPED)]
        iso_t = fuels.iso_tonnes(ship, mode, part, role)
        reported_h = part.hours[part.fuel_t > 0].sum()
        return (
            1000 * iso_t.sum() / reported_h
            if reported_h and log.rows[f"{role}_t"].sum() > 0
            else np.nan
        )

    for state in STATES_AT_REST if port.hours.sum() >= _LEAST_PORT_H else ():
        own = port[port.activity == state]
        alike = port if state == "anchor" else port[port.activity != "anchor"]
        own = next((some for some in (own, alike) if some.hours.sum() >= 5 * _LEAST_PORT_H), port)
        electric_kw, heat_kw = ship.loads.in_state(state)
        if (aux_kg_h := flow_kg_h(own, "aux_fuel")) > 0 and can_carry(
            ship, found_kw := load_at_rest_kw(ship, aux_kg_h, heat_kw)
        ):
            changes[f"loads.{state}.electric_kw"] = electric_kw = round(found_kw)
        at_rest = (
            usual_conditions(ship, np.zeros(1)).with_loads(electric_kw)._replace(shore_power=0.0)
        )
        if not np.isnan(boiler_kg_h := flow_kg_h(own, "boiler_fuel")):
            changes[f"loads.{state}.heat_kw"] = _heat_kw(ship, at_rest, boiler_kg_h, heat_kw)
    if not np.isnan(boiler_kg_h := flow_kg_h(_wholly_at_sea(log.usable), "boiler_fuel")):
        sample = rows.iloc[:: len(rows) // 40 + 1]
        at_sea = usual_conditions(ship, sample.speed_kn.to_numpy(), ship.usual_sea_margin_pct)
        at_sea = at_sea._replace(loading_pct=loading_pct(ship, sample).to_numpy())
        changes["loads.heat_kw"] = _heat_kw(ship, at_sea, boiler_kg_h, ship.loads.heat_kw)
    return changes


def _heat_kw(ship: Ship, conditions: Conditions, boiler_kg_h: float, estimate_kw: float) -> int:
    """The demand at which the boiler burns that ISO fuel. A cold boiler shows only that the exhaust was enough."""
    mode = ship.baseline_mode._replace(boiler_fuel="ISO")
    points = solve(ship, mode, conditions.with_loads(heat_kw=_HEAT_KW[:, None]), limits=False)
    burnt_kg_h = np.nan_to_num(points["boiler_fuel_kg_h"]).mean(axis=1)
    cold = max(int(np.searchsorted(burnt_kg_h, 0, "right")) - 1, 0)
    heat_kw = float(np.interp(boiler_kg_h, burnt_kg_h[cold:], _HEAT_KW[cold:]))
    return round(heat_kw if boiler_kg_h > 0 else min(heat_kw, estimate_kw))
