"""From one file's columns to the cells of its reports. A cell holds only what the file gives."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from shipmodel.errors import InputError, excerpt, require_choice
from shipmodel.physics import beaufort
from shipmodel.physics.constants import Array, Floats
from shipmodel.physics.geodesy import miles_between_positions
from shipmodel.reports import amounts, file_rows, labels
from shipmodel.reports.cells import CONSUMERS, UNREADABLE, fuel_cell, rate_cell, seconds
from shipmodel.reports.gaps import added, filled, only, positive
from shipmodel.reports.readers.evidence import SAMPLED_UP_TO_H
from shipmodel.reports.readers.log import RawLog
from shipmodel.reports.readers.titles import spelling_key
from shipmodel.reports.screen import Origin, Reports, screen

_MOST_QUESTIONS = 4
_STOCK_AGREES = 0.15
_DAY_H = 24.0
_OFF_BERTH = ("anchoring", "drifting")
_TELL_OF_SPEED = ("speed_water", "speed_ground", "distance", "distance_water", "latitude")
# The roles of the columns that each cell is read from
_ROLES_BY_CELL = {
    "hours": ("steaming_hours",),
    "period_hours": ("period_hours",),
    "distance_nm": ("distance",),
    "distance_water_nm": ("distance_water",),
    "speed_water_kn": ("speed_water",),
    "speed_ground_kn": ("speed_ground",),
    "rpm": ("rpm",),
    "power_kw": ("power", "torque"),
    "engine_power_kw": ("engine_power",),
    "draught_m": ("draught", "draught_fore", "draught_aft"),
    "beaufort": ("beaufort", "wind_speed"),
}

Columns = dict[str, pd.Series]


def read_reports(raw: RawLog, vessel: str = "") -> Reports:
    _require_readable(raw)
    notices = list(raw.notices)
    is_hers = _rows_of_vessel(raw, vessel, notices)
    step_h = raw.time[is_hers].dropna().diff().dt.total_seconds().reindex(raw.time.index) / 3600
    reports_hours = raw.all_of("steaming_hours") or raw.all_of("period_hours")
    is_sampled = bool(not reports_hours and step_h[step_h > 0].median() <= SAMPLED_UP_TO_H)
    shifted = file_rows.shifted(raw, is_sampled)
    is_sum = file_rows.sums(raw, is_hers & ~shifted & (not is_sampled))
    replaced = file_rows.sent_again(raw, is_hers & ~is_sum)
    frozen = file_rows.frozen(raw) if is_sampled else pd.Series(False, raw.time.index)
    trusted = is_hers & ~(is_sum | replaced | shifted | frozen)

    if is_sampled:
        hours = _logger_hours(step_h.mask(replaced.shift(fill_value=False)), notices)
        periods = dict.fromkeys(("hours", "period_hours"), hours.mask(frozen, 0))
    else:
        periods = _reported_hours(raw, step_h)
    fuel, fuel_columns = _fuel(raw, periods, trusted, notices)
    cells = _given_cells(raw, periods, fuel, trusted)
    is_empty = cells.drop(columns=periods if is_sampled else [], errors="ignore").isna().all(axis=1)
    if shifted.any():
        cells.loc[shifted, cells.columns.difference(list(periods) if is_sampled else [])] = np.nan
    time = raw.time.dropna()
    cells = cells.assign(
        time=seconds(raw.time),
        is_timed=float((time != time.dt.normalize()).any()),
        is_sampled=float(is_sampled),
        is_shifted=shifted.astype(float),
        is_frozen=frozen.astype(float),
    )
    reasons = {
        "another ship": ~is_hers,
        "a sum of other rows": is_sum,
        "replaced by a later row": replaced,
        "empty": is_empty,
    }
    first_reason = np.select([*reasons.values()], range(len(reasons)), -1)
    is_report = first_reason < 0
    left_out = np.array([*reasons], dtype=object)[first_reason[~is_report]]

    used = {heading for headings in fuel_columns.values() for heading in headings}
    unused = [name for name, meaning in raw.mapping.items() if meaning.is_fuel and name not in used]
    names = [column.values[is_hers].dropna().unique() for column in raw.all_of("vessel")]
    reports = screen(cells[is_report], raw.file_name)
    notices += _on_rows(raw, is_sum, replaced, frozen) + _against_stock(raw, reports.rows.fuel_t)
    origin = Origin(
        raw.mapping,
        fuel_columns,
        [*unused, *raw.fuel_left_out],
        pd.Series(left_out, cells.index[~is_report], dtype=object),
        tuple(dict.fromkeys(str(name) for some in names for name in some)),
        notices,
    )
    return replace(reports, origin=origin, notices=[*notices, *reports.notices])


def _given_cells(raw: RawLog, periods: Columns, fuel: Columns, trusted: pd.Series) -> pd.DataFrame:
    figures = {"distance_nm": _distance(raw, periods["hours"], trusted), **_sensors(raw), **fuel}
    given = _with_unreadable(raw, figures | periods) | labels.cells_of(raw)
    cells = pd.DataFrame({name: each for name, each in given.items() if each.count()})
    return cells.reindex(raw.time.index)


def _require_readable(raw: RawLog) -> None:
    if raw.questions:
        raise InputError(f"{raw.file_name}: {' '.join(raw.questions[:_MOST_QUESTIONS])}")
    if not any(map(raw.all_of, (*_TELL_OF_SPEED, *CONSUMERS))):
        raise InputError(
            f"{raw.file_name} has no column known as speed, distance or fuel. Say what its columns are (--map): {excerpt(', '.join(raw.mapping), 600)}"
        )


def _rows_of_vessel(raw: RawLog, vessel: str, notices: list[str]) -> pd.Series:
    if not (vessel or raw.all_of("vessel")):
        return pd.Series(True, raw.time.index)
    names = raw.first("vessel").dropna().astype(str).str.normalize("NFKC").str.upper()
    first_spelling: dict[str, str] = {}
    names = names.map({n: first_spelling.setdefault(spelling_key(n), n) for n in names.unique()})
    counts = names.value_counts()
    if vessel:
        vessel = first_spelling.get(spelling_key(vessel), vessel.upper())
        require_choice("the vessel", vessel, list(counts.index))
    if len(counts) < 2:
        return pd.Series(True, raw.time.index)
    chosen = vessel or counts.index[0]
    notices.append(
        f"The file holds {len(counts)} ships. Only {chosen} is counted; choose the vessel to read another. The Fleet page gives each ship her own reports."
    )
    return (names == chosen).reindex(raw.time.index, fill_value=True)


def _on_rows(raw: RawLog, is_sum: pd.Series, replaced: pd.Series, frozen: pd.Series) -> list[str]:
    told = []
    if is_sum.any():
        told.append(
            f"{raw.file_name}, row {is_sum.idxmax()} adds up other rows, and does not count. Rows left out for this: {is_sum.sum():,}."
        )
    if replaced.any():
        told.append(
            f"{raw.file_name}, row {replaced.idxmax()}: a later row repeats or corrects the report of {raw.time[replaced].iloc[0]:%Y-%m-%d}, and only that one counts. Rows left out for this: {replaced.sum():,}."
        )
    if frozen.any():
        told.append(
            f"The logger is frozen from {raw.time[frozen].iloc[0]:%Y-%m-%d %H:%M}, for {frozen.sum():,} rows. They add no fuel or distance."
        )
    return told


def _against_stock(raw: RawLog, fuel_t: pd.Series) -> list[str]:
    """Over the rows without bunkering."""
    if not (columns := raw.all_of("stock")):
        return []
    changes_t = pd.DataFrame({c.heading: c.values.loc[fuel_t.index].diff() for c in columns})
    compared = changes_t.notna().any(axis=1) & ~(changes_t > 0).any(axis=1) & fuel_t.notna()
    fall_t, burnt_t = -changes_t.sum(axis=1)[compared].sum(), fuel_t[compared].sum()
    if not fall_t or abs(burnt_t - fall_t) <= _STOCK_AGREES * fall_t:
        return []
    return [
        f"The stock on board falls by {fall_t:,.1f} t over rows that report {burnt_t:,.1f} t burnt. Check which columns count as fuel."
    ]


def _logger_hours(step_h: pd.Series, notices: list[str]) -> pd.Series:
    usual_h = step_h[step_h > 0].median()
    gaps = step_h > max(0.5, 3 * usual_h)
    if gaps.any():
        count = "1 gap" if gaps.sum() == 1 else f"{gaps.sum():,} gaps"
        notices.append(
            f"The log has {count}, {step_h[gaps].sum():,.1f} h in all. Counters cover a gap; rates and distance do not."
        )
    return step_h.mask(gaps).fillna(usual_h)


def _reported_hours(raw: RawLog, step_h: pd.Series) -> Columns:
    period_h = raw.first("period_hours")
    has_rates = any(column.meaning.is_rate for column in raw.columns)
    if has_rates and not raw.all_of("steaming_hours"):  # a rate needs a period to be an amount
        by_clock_h = step_h.where(step_h > 0).mask(raw.time.duplicated(keep=False))
        by_clock_h = by_clock_h.mask(by_clock_h > 2.5 * step_h.median())
        period_h = period_h.fillna(by_clock_h).fillna(by_clock_h.median())
    return {
        "hours": raw.first("steaming_hours") + raw.first("steaming_minutes").fillna(0),
        "period_hours": period_h,
        "idle_hours": _summed([column.values for column in raw.all_of("idle_hours")], raw),
        "anchor_hours": _summed(
            [c.values for c in raw.all_of("idle_hours") if c.source.part in _OFF_BERTH], raw
        ),
    }


def _summed(parts: list[pd.Series], raw: RawLog) -> pd.Series:
    total = added((part.to_numpy(float) for part in parts), len(raw.time))
    return pd.Series(total, raw.time.index, copy=not parts)


def _distance(raw: RawLog, hours: pd.Series, trusted: pd.Series) -> pd.Series:
    """A distance that follows from a speed is left to the screening, so that it follows a correction."""
    columns = raw.all_of("distance")
    distance_nm = _summed(
        [amounts.amount(c, hours, trusted) for c in columns if c.source.part], raw
    )
    for column in reversed(columns):
        if not column.source.part:
            distance_nm = amounts.amount(column, hours, trusted).fillna(distance_nm)
    has_speed = raw.first("speed_ground").fillna(raw.first("speed_water")).notna().any()
    if raw.all_of("latitude") and not has_speed:
        positions = (raw.first(role).to_numpy() for role in ("latitude", "longitude"))
        run_nm = pd.Series(miles_between_positions(*positions), hours.index)
        distance_nm = distance_nm.fillna(run_nm.where(trusted))
    return distance_nm


def _fuel(
    raw: RawLog, periods: Columns, trusted: pd.Series, notices: list[str]
) -> tuple[Columns, dict[str, list[str]]]:
    """The cells, and the headings behind each consumer."""
    cells, headings, told = {}, {}, []
    for role in filter(raw.all_of, CONSUMERS):
        span_h = periods["period_hours"]
        if has_rate := any(column.meaning.is_rate for column in raw.all_of(role)):
            span_h = span_h.fillna(_rate_hours(raw, role, periods["hours"], trusted))
        reading = amounts.fuel(raw, role, span_h, trusted)
        notices += reading.disagreements
        if reading.headings:
            headings[role] = list(reading.headings)
            told += [] if reading.precedence.is_guess else [role]
        for kind in amounts.kinds(raw, role):
            own = [c for c in raw.all_of(role) if (c.meaning.fuel or role) == kind]
            tonnes = reading.masses[kind]
            is_given = _summed([column.values for column in own], raw).notna() | (tonnes != 0)
            is_wrong = _summed([c.is_text for c in own if c.is_text is not None], raw) > 0
            is_wrong |= _summed([c.values < 0 for c in own if not c.meaning.is_rate], raw) > 0
            is_lost = is_wrong & ~(tonnes.abs() > 0)
            cells[fuel_cell(role, kind)] = tonnes.where(is_given).mask(is_lost, UNREADABLE)
        if role in ("main_fuel", "aux_fuel") and has_rate:
            hours = periods["hours"].fillna(span_h) if role == "main_fuel" else span_h
            flow = amounts.fuel(raw, role, hours, trusted, not raw.all_of("steaming_hours"))
            cells[rate_cell(role)] = 1000 * flow.masses.iso_t / hours.where(hours > 0)
    if "total_fuel" in headings:
        has_total = _summed([c.values for c in raw.all_of("total_fuel")], raw).notna()
        cells["total_is_told"] = pd.Series(float(told == ["total_fuel"]), trusted.index)[has_total]
    if any(column.meaning.is_fuel and not column.meaning.fuel for column in raw.columns):
        notices.append(
            "Where a column names no fuel, main engines are taken to burn HFO and the rest MDF."
        )
    return cells, headings


def _rate_hours(raw: RawLog, role: str, under_way_h: pd.Series, trusted: pd.Series) -> pd.Series:
    """For how long a rate holds in a report that gives no period. Only the main engine stops with her."""
    if role == "main_fuel" or not raw.all_of("steaming_hours"):
        return under_way_h
    time, own_h = raw.time[trusted], under_way_h[trusted].fillna(0)
    sailed_h = own_h.groupby(time).sum()
    step_h = sailed_h.index.to_series().diff().dt.total_seconds() / 3600
    usual_h = step_h.median() if step_h.count() else _DAY_H
    # A long step holds reports that are missing, and one that is an hour off is a change of the clocks.
    spare_h = step_h.where(step_h <= 1.5 * max(usual_h, _DAY_H)).fillna(usual_h) - sailed_h
    share_h = spare_h.where(spare_h > 1, 0) / time.value_counts()
    whole_h = own_h + share_h.reindex(time).set_axis(time.index).fillna(
        (_DAY_H - own_h).clip(lower=0)
    )
    whole_h = whole_h.reindex(under_way_h.index).fillna(under_way_h)
    # A rate for the whole ship is that of her time under way, if she had any.
    return under_way_h.where(under_way_h > 0, whole_h) if role == "total_fuel" else whole_h


def _sensors(raw: RawLog) -> Columns:
    def first(role: str) -> Array:
        return raw.first(role).to_numpy()

    def of_all_machines(role: str) -> Array:
        columns = raw.all_of(role)
        best = (c.values.to_numpy(float) for c in columns if c.precedence == columns[0].precedence)
        return added(best, len(raw.time))

    def as_beaufort(role: str, scale: Callable[[Floats], Floats]) -> Floats:
        return scale(np.maximum(first(role), 0)) if raw.all_of(role) else np.nan

    rpm, power_kw = first("rpm"), of_all_machines("power")
    by_torque_kw = of_all_machines("torque") * rpm * math.tau / 60
    fore_m, aft_m = first("draught_fore"), first("draught_aft")
    has_zero = (fore_m == 0) | (aft_m == 0)
    cells = {
        "speed_water_kn": first("speed_water"),
        "speed_ground_kn": first("speed_ground"),
        "distance_water_nm": first("distance_water"),
        "rpm": rpm,
        "pitch": first("pitch"),
        "power_kw": filled(positive(power_kw), by_torque_kw, power_kw),
        "engine_power_kw": of_all_machines("engine_power"),  # with the shaft generator's load
        "aux_power_kw": of_all_machines("aux_power"),
        "shaft_generator_kw": of_all_machines("shaft_generator_power"),
        "shore_kwh": first("shore_power"),
        "draught_m": filled(
            only((fore_m + aft_m) / 2, ~has_zero), first("draught"), only(0.0, has_zero)
        ),
        "displacement_t": first("displacement"),
        "cargo_t": first("cargo"),
        "beaufort": filled(
            first("beaufort"),
            as_beaufort("wind_speed", beaufort.from_wind_kn),
            as_beaufort("wave_height", beaufort.from_wave_height_m),
            as_beaufort("sea_state", beaufort.from_sea_state),
        ),
        "wave_height_m": first("wave_height"),
        "weather_angle_deg": first("weather_angle"),
    }
    return {name: pd.Series(values, raw.time.index, copy=False) for name, values in cells.items()}


def _with_unreadable(raw: RawLog, cells: Columns) -> Columns:
    for name, roles in _ROLES_BY_CELL.items():
        texts = [c.is_text for role in roles for c in raw.all_of(role) if c.is_text is not None]
        if any(text.to_numpy().any() for text in texts):
            is_lost = (_summed(texts, raw) > 0) & cells[name].isna()
            cells[name] = cells[name].mask(is_lost, UNREADABLE)
    return cells
