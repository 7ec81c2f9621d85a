"""What the model expects for the rows of a log."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from shipmodel.errors import InputError
from shipmodel.modes import Mode
from shipmodel.physics.aertssen import HIGHEST_BEAUFORT, HIGHEST_WAVES_M
from shipmodel.physics.constants import Array, Floats
from shipmodel.plant.case import Conditions, usual_conditions
from shipmodel.plant.hull import draught_m, loading_at
from shipmodel.plant.solve import Points, solve
from shipmodel.plant.weather import as_beaufort, whole_margin_pct
from shipmodel.reports.gaps import filled
from shipmodel.reports.screen import Reports
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs import fuels
from shipmodel.studies.logs.events import Event
from shipmodel.studies.logs.hull_level import fouled_again
from shipmodel.studies.logs.modes import modes_in, sailed_modes

_LIKELY_SHARES_OF_FULL_FUEL = (0.04, 2.5)
_LIKELY_SHARES_OF_DRAUGHT = (0.25, 1.5)
_MOST_POINTS = 4000
_MOST_ROWS_AT_ONCE = 20_000
_DAY = np.timedelta64(1, "D")


def draughts_m(ship: Ship, rows: pd.DataFrame) -> pd.Series:
    """As reported, or else from displacement or cargo, or else that in ballast or laden."""
    hull, told_m = ship.hull, rows.draught_m.to_numpy()
    if not np.isnan(told_m).any():
        return rows.draught_m
    added_t, cargo_t = rows.displacement_t.to_numpy() - hull.displacement_t, rows.cargo_t.to_numpy()
    cargo_t = np.where(np.isnan(cargo_t) & (rows.condition.to_numpy() == "ballast"), 0, cargo_t)
    from_displacement = hull.draught_m + added_t / hull.tonnes_per_metre
    from_cargo = draught_m(ship, 100 * cargo_t / ship.cargo.payload_t)
    found_m = filled(told_m, from_displacement, from_cargo, hull.laden_draught_m)
    return pd.Series(found_m, rows.index, name="draught_m")


def as_sailed(
    ship: Ship, mode: Mode, rows: pd.DataFrame, by_genset_fuel: bool = False
) -> pd.DataFrame:
    """With the draught, the weather and the mode that the model needs."""
    beaufort = rows.beaufort
    rows = rows.assign(
        draught_m=draughts_m(ship, rows),
        beaufort=beaufort.fillna(beaufort.median() if beaufort.notna().any() else np.nan).clip(
            upper=HIGHEST_BEAUFORT
        ),
    )
    on_shaft_generator = pd.Series(np.nan, rows.index)
    if rows.shaft_generator_kw.notna().any():
        on_shaft_generator = rows.shaft_generator_kw.notna().astype(float)
    elif by_genset_fuel and ship.shaft_generator.fitted:
        are_stopped = rows.aux_fuel_kg_h < 0.25 * rows.aux_fuel_kg_h.quantile(0.95)
        on_shaft_generator = are_stopped.astype(float).where(rows.aux_fuel_kg_h.notna())
    rpm_in = partial(shaft_rpm_in, ship, mode, rows)
    return rows.assign(**sailed_modes(ship, mode, rows, rpm_in, on_shaft_generator))


def shaft_rpm_in(ship: Ship, mode: Mode, rows: pd.DataFrame, control: str) -> Array:
    return predict(ship, mode._replace(control=control, generation="aux"), rows)["shaft_rpm"]


def has_her_draught(ship: Ship, rows: pd.DataFrame) -> pd.Series:
    return (draughts_m(ship, rows) / ship.hull.draught_m).between(*_LIKELY_SHARES_OF_DRAUGHT)


def observations(
    ship: Ship, mode: Mode, log: Reports, notices: list[str], by_genset_fuel: bool = True
) -> pd.DataFrame:
    """The usable rows, as sailed, with their flows of fuel in ISO fuel."""
    if not ship.has_main_engines:
        raise InputError(
            f"{ship.name} is diesel-electric, and a log is fitted by its main-engine fuel. Her logs cannot be fitted yet."
        )
    rows = log.usable
    for name, role in (("main", "main_fuel"), ("aux", "aux_fuel"), ("total", "fuel")):
        rows[f"{name}_fuel_kg_h"] *= fuels.heating_value_ratio(ship, mode, rows, role)
    if rows.main_fuel_kg_h.isna().all() and rows.total_fuel_kg_h.notna().any():
        aux_kg_h = float(
            solve(
                ship,
                mode._replace(aux_fuel="ISO", boiler_fuel=""),
                usual_conditions(ship, 0.7 * ship.service_speed_kn),
                limits=False,
            )["aux_fuel_kg_h"]
        )
        notices.append(
            f"The log has only total fuel. The model's {aux_kg_h:.0f} kg/h for gensets and boiler are taken off it."
        )
        rows = rows.assign(main_fuel_kg_h=rows.total_fuel_kg_h - aux_kg_h)
    plausible = has_her_draught(ship, rows)
    if not plausible.all():
        notices.append(
            f"{(~plausible).sum():,} rows are left out, because their draught is far from this ship's {ship.hull.draught_m:g} m."
        )
    rows = rows[plausible & (rows.main_fuel_kg_h > 0)]
    if rows.empty:
        raise InputError(
            f"{log.file_name} has no row at sea with speed and main-engine fuel. {' '.join(notices)}".strip()
        )
    _require_her_fuel(ship, rows, log)
    return as_sailed(ship, mode, rows, by_genset_fuel)


def condensed(rows: pd.DataFrame) -> pd.DataFrame:
    """Medians over blocks of an hour or more. Minutes that follow each other say the same thing."""
    step_h = rows.hours.median() if rows.hours.notna().any() else 1
    per_block = max(
        round(1 / max(step_h, 1e-3)), len(rows) // _MOST_POINTS + 1 if step_h < 6 else 1
    )
    if per_block <= 1 or "is_usable" not in rows:  # without that column they are medians already
        return rows
    block = np.arange(len(rows)) // per_block
    numbers = rows.select_dtypes(["number", "datetime"]).assign(
        weather_angle_deg=((rows.weather_angle_deg + 180) % 360 - 180).abs()
    )
    blocks = numbers.groupby(block).median().assign(hours=rows.hours.groupby(block).sum())
    labels = rows[["control", "generation", "on_trial", "condition"]].iloc[::per_block]
    return blocks.join(labels.reset_index(drop=True))


def _require_her_fuel(ship: Ship, rows: pd.DataFrame, log: Reports) -> None:
    full_kg_h = ship.installed_power_kw * ship.main_engine.sfc_g_kwh / 1000
    usual_kg_h, (low, high) = rows.main_fuel_kg_h.median(), _LIKELY_SHARES_OF_FULL_FUEL
    if not low * full_kg_h < usual_kg_h < high * full_kg_h:
        headings = log.origin.fuel_columns.get("main_fuel") or log.origin.fuel_columns.get(
            "total_fuel", ["the fuel"]
        )
        raise InputError(
            f"{log.file_name}: {' + '.join(headings)} gives {0.024 * usual_kg_h:,.3g} t/day at sea, and {ship.name} burns {0.024 * full_kg_h:,.3g} at full power. Check the ship, and say the column's unit (--map)"
        )


def power_channel(rows: pd.DataFrame) -> tuple[str, str]:
    """The log's better column of power, with the model's figure that it measures."""
    if rows.power_kw.count() >= rows.engine_power_kw.count() / 2:
        return "power_kw", "propulsion_power_kw"
    return "engine_power_kw", "main_power_kw"


def _sailed(ship: Ship, rows: pd.DataFrame) -> tuple[Ship, Conditions]:
    """A row's draught stands for cargo and ballast together. Without weather she has her usual margin."""
    beaufort = rows.beaufort.to_numpy()
    wind_bft, wave_bft = as_beaufort(
        beaufort, np.minimum(rows.wave_height_m.to_numpy(), HIGHEST_WAVES_M)
    )
    margin_pct = np.where(np.isnan(beaufort), ship.usual_sea_margin_pct, ship.hull.fouling_pct)
    conditions = usual_conditions(ship, rows.speed_kn.to_numpy(), margin_pct)._replace(
        loading_pct=loading_at(ship, rows.draught_m.to_numpy()),
        wind_bft=wind_bft,
        wave_bft=wave_bft,
        weather_angle_deg=rows.weather_angle_deg.to_numpy(),
        is_calm=1.0 * (beaufort == 0),
    )
    return ship.changed("cargo", ballast_t=0.0), conditions


def sea_margin_pct(ship: Ship, rows: pd.DataFrame) -> Array:
    """Of her hull's condition and each row's weather."""
    return in_slices(lambda part: whole_margin_pct(*_sailed(ship, part)), rows)


def in_slices(figure: Callable[[pd.DataFrame], Array], rows: pd.DataFrame) -> Array:
    """The model takes dozens of arrays on its way to one figure, too many for a whole year of minutes."""
    if len(rows) <= _MOST_ROWS_AT_ONCE:
        return figure(rows)
    starts = range(0, len(rows), _MOST_ROWS_AT_ONCE)
    return np.concatenate([figure(rows.iloc[at : at + _MOST_ROWS_AT_ONCE]) for at in starts])


@lru_cache(maxsize=64)
def _date_of(text: str) -> np.datetime64:
    """NaT if it is none."""
    return pd.to_datetime(text, errors="coerce").to_datetime64()


def _hull_on_the_day(ship: Ship, rows: pd.DataFrame) -> Floats:
    """Her resistance over that on the date of her fit. After it, that fades to her long-run one."""
    if not (fitted := ship.calibration) or not fitted.date:
        return 1.0
    fitted_on, time = _date_of(fitted.date), rows.time.to_numpy()
    days = filled((time - fitted_on) / _DAY, 0)
    before_days = np.maximum(-days, 0)
    ratio = fitted.resistance_ahead(np.floor(days).clip(0)) * (
        np.interp(before_days, *np.transpose(fitted.history))
        if fitted.history
        else (1 + fitted.fouling_pct_year / 100) ** (-before_days / 365.25)
    )
    if "docked" not in rows:
        return ratio
    afloat_days = (time - rows.docked.to_numpy()) / _DAY
    docked = fouled_again(fitted.after_docking, fitted.long_run, afloat_days)
    return np.where(rows.docked.to_numpy() > fitted_on, docked, ratio)


def with_dockings(rows: pd.DataFrame, events: Sequence[Event]) -> pd.DataFrame:
    """`docked` is the date of the last docking before each row."""
    docked = pd.Series(pd.NaT, rows.index, rows.time.dtype)
    for event in sorted(events):
        docked = docked.mask((rows.time >= event.time) & (event.kind == "docking"), event.time)
    return rows.assign(docked=docked)


def predict(ship: Ship, mode: Mode, rows: pd.DataFrame, resistance_ratio: Floats = 1.0) -> Points:
    """All in one mode, on ISO fuel. The ship did sail these rows, so the model's limits are set aside."""
    ship, conditions = _sailed(ship, rows)
    ratio = resistance_ratio * _hull_on_the_day(ship, rows)
    return solve(
        ship,
        mode._replace(main_fuel="ISO", aux_fuel="ISO", boiler_fuel=""),
        conditions._replace(sea_margin_pct=(100 + conditions.sea_margin_pct) * ratio - 100),
        limits=False,
    )


def modelled(
    ship: Ship, mode: Mode, rows: pd.DataFrame, resistance_ratio: Floats = 1.0
) -> dict[str, Array]:
    """The columns of `predict`, with each row in its own mode. Several ratios stand in a column."""
    if len(modes := modes_in(rows, mode)) == 1:
        return dict(predict(ship, next(iter(modes)), rows, resistance_ratio).columns)
    columns: dict[str, Array] = {}
    shape = (*np.shape(resistance_ratio)[:-1], len(rows))
    for own, places in modes.items():
        points = predict(ship, own, rows.iloc[places], resistance_ratio)
        for name, values in points.columns.items():
            columns.setdefault(name, np.full(shape, np.nan))[..., places] = values
    return columns


def main_fuel_kg_h(ship: Ship, mode: Mode, rows: pd.DataFrame) -> Array:
    return in_slices(lambda part: modelled(ship, mode, part)["main_fuel_kg_h"], rows)


def errors_pct(measured: Array, expected: Array) -> dict[str, float]:
    """A positive bias means that the model burns more than the ship. No figure counts as a full miss."""
    error_pct = np.nan_to_num(100 * (expected / measured - 1), nan=100)
    return {"mape_pct": float(np.abs(error_pct).mean()), "bias_pct": float(error_pct.mean())}
