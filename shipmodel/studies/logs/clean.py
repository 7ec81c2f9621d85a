"""From a log's columns to rows with one meaning each, their faults, and the totals."""

import math
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from shipmodel.errors import InputError, excerpt, require_choice
from shipmodel.files.log import RawLog
from shipmodel.files.log_evidence import SAMPLED_UP_TO_H, miles_between_positions
from shipmodel.files.log_roles import ColumnReading
from shipmodel.physics import beaufort
from shipmodel.studies.logs import amounts, faults, labels

FILLED_IN = "zero for missing, filled in and used"
_FUEL_WORDS = {
    "main_fuel": "Main engine fuel",
    "aux_fuel": "Genset fuel",
    "boiler_fuel": "Boilers and other consumers",
    "total_fuel": "Reported total",
}
_MOST_QUESTIONS = 4
_STOCK_AGREES = 0.15


@dataclass(frozen=True)
class Log:
    file_name: str
    mapping: dict[str, ColumnReading]
    rows: pd.DataFrame  # by row number, in order of time; `fault` is "" for a row fit to use
    notices: list[str]
    fuel_columns: dict[str, list[str]]  # the headings behind each total, by role
    fuel_left_out: list[str]

    @property
    def usable(self) -> pd.DataFrame:
        return self.rows[self.rows.fault == ""]

    @property
    def flagged(self) -> dict[str, int]:
        counts = self.rows.fault[self.rows.fault != ""].value_counts().to_dict()
        return counts | (
            {FILLED_IN: filled} if (filled := int(self.usable.filled_in.sum())) else {}
        )

    @property
    def fuel_in_words(self) -> list[str]:
        made_of = [
            f"{_FUEL_WORDS[role]}: {' + '.join(headings)}."
            for role, headings in self.fuel_columns.items()
        ]
        return made_of + [f"Not counted as fuel: {', '.join(self.fuel_left_out)}."] * bool(
            self.fuel_left_out
        )

    @property
    def totals(self) -> dict[str, Any]:
        """Flagged rows count too: fuel burnt in port is still burnt."""
        sums = self.rows[
            ["fuel_t", "main_fuel_t", "aux_fuel_t", "boiler_fuel_t", "distance_nm", "co2_t"]
        ].sum(min_count=1)
        return {"rows_read": len(self.rows), "rows_usable": len(self.usable), **sums.to_dict()}


def clean(raw: RawLog, vessel: str = "") -> Log:
    notices, index = list(raw.notices), raw.time.index
    if raw.questions:
        raise InputError(f"{raw.file_name}: {' '.join(raw.questions[:_MOST_QUESTIONS])}")
    has_speed = any(
        map(raw.all_of, ("speed_water", "speed_ground", "distance", "distance_water", "latitude"))
    )
    if not has_speed and not any(column.meaning.is_fuel for column in raw.columns):
        raise InputError(
            f"{raw.file_name} has no column known as speed, distance or fuel. Say what its columns are (--map): {excerpt(', '.join(raw.mapping), 600)}"
        )
    step_h = raw.time.dropna().diff().dt.total_seconds().reindex(index) / 3600
    reported = raw.all_of("steaming_hours") or raw.all_of("period_hours")
    sampled = not reported and step_h[step_h > 0].median() <= SAMPLED_UP_TO_H
    water_kn, ground_kn = raw.first("speed_water"), raw.first("speed_ground")

    other_ship = _other_ships(raw, vessel, notices)
    shifted, repeated = faults.shifted(raw), faults.repeated(raw)
    frozen = (
        faults.frozen(raw, (water_kn > 1) | (ground_kn > 1)) if sampled else pd.Series(False, index)
    )
    trusted = ~(shifted | frozen | repeated | other_ship)
    hours, period_h = _hours(raw, step_h, sampled, notices)
    too_long = faults.too_long(raw.time.where(trusted), hours)
    hours, period_h = (values.mask(too_long, step_h.clip(upper=24)) for values in (hours, period_h))
    # What is known to be no reading of this ship adds no time either.
    hours, period_h = (
        values.mask(frozen | repeated | other_ship, 0) for values in (hours, period_h)
    )

    rows = pd.DataFrame(
        {
            "time": raw.time,
            "hours": hours,
            "period_hours": period_h,
            "speed_water_kn": water_kn,
            "speed_ground_kn": ground_kn,
        }
    )
    rows["distance_nm"] = _distance(raw, rows, trusted)
    rows["hours"] = rows.hours.fillna(rows.distance_nm / ground_kn.where(ground_kn > 0))
    run_kn = rows.distance_nm / rows.hours.where(rows.hours > 0)
    logged_kn = raw.first("distance_water") / rows.hours.where(rows.hours > 0)
    rows["speed_kn"] = (
        water_kn.where(water_kn > 0)
        .fillna(logged_kn.where(logged_kn > 0))
        .fillna(ground_kn.where(ground_kn > 0))
        .fillna(run_kn)
    )
    rows["filled_in"] = (water_kn == 0) & (rows.speed_kn > 0)
    if not has_speed:
        notices.append("The log has no speed, so it gives totals but cannot be fitted.")
    elif not raw.all_of("speed_water") and not raw.all_of("distance_water"):
        notices.append(
            "There is no speed through the water, so speed over the ground stands in, and currents count as scatter."
        )
    fuel_columns = _add_fuel(raw, rows, trusted, notices)
    _add_sensors(raw, rows)

    in_port = faults.in_port(rows) & has_speed
    at_sea = trusted & ~in_port
    rows = rows.assign(**labels.of_rows(raw, in_port))
    has_fuel = rows.main_fuel_kg_h.notna().any()
    zero = (has_fuel & (rows.main_fuel_kg_h == 0)) | (
        rows.draught_m.isna()
        & (
            raw.first("draught").eq(0)
            | raw.first("draught_fore").eq(0)
            | raw.first("draught_aft").eq(0)
        )
    )
    needed = [
        "speed_kn",
        *(name for name in ("time", "main_fuel_kg_h", "draught_m") if rows[name].notna().any()),
    ]
    reasons = {
        "another ship": other_ship,
        "replaced by a later row": repeated,
        "shifted columns": shifted,
        "frozen logger": frozen,
        "typing error": (raw.unreadable_cells + faults.impossible_cells(raw) > 0)
        | too_long
        | (at_sea & faults.mistyped(rows, at_sea, sampled)),
        "no speed": pd.Series(not has_speed, index),
        "in port": in_port,
        "manoeuvring": faults.manoeuvring(rows, sampled),
        "zero for missing": zero,
        "missing value": rows[needed].isna().any(axis=1),
        "wind above Beaufort 8": faults.heavy_weather(rows),
    }
    rows["fault"] = np.array([*reasons, ""], dtype=object)[
        np.argmax([*reasons.values(), np.ones(len(rows), bool)], axis=0)
    ]
    if frozen.any():
        notices.append(
            f"The logger is frozen from {raw.time[frozen].iloc[0]:%Y-%m-%d %H:%M}, for {frozen.sum():,} rows. They add no fuel or distance."
        )
    if (doubtful_t := rows.fuel_t[rows.fault == "typing error"].sum()) > 0.005 * rows.fuel_t.sum():
        notices.append(f"{doubtful_t:,.1f} t of the fuel total stand in rows with a typing error.")
    used = {heading for headings in fuel_columns.values() for heading in headings}
    unused = [
        heading
        for heading, meaning in raw.mapping.items()
        if meaning.is_fuel and heading not in used
    ]
    notices += _against_stock(raw, rows.fuel_t.where(~other_ship), other_ship)
    return Log(
        raw.file_name, raw.mapping, rows, notices, fuel_columns, [*unused, *raw.fuel_left_out]
    )


def _against_stock(raw: RawLog, fuel_t: pd.Series, other_ship: pd.Series) -> list[str]:
    """Over the rows without bunkering."""
    if not (columns := raw.all_of("stock")):
        return []
    changes_t = pd.DataFrame(
        {column.heading: column.values[~other_ship].diff() for column in columns}
    )
    compared = changes_t.notna().any(axis=1) & ~(changes_t > 0).any(axis=1) & fuel_t.notna()
    fall_t, burnt_t = -changes_t.sum(axis=1)[compared].sum(), fuel_t[compared].sum()
    if not fall_t or abs(burnt_t - fall_t) <= _STOCK_AGREES * fall_t:
        return []
    return [
        f"The stock on board falls by {fall_t:,.1f} t over rows that report {burnt_t:,.1f} t burnt. Check which columns count as fuel."
    ]


def _other_ships(raw: RawLog, vessel: str, notices: list[str]) -> pd.Series:
    names = raw.first("vessel").dropna().astype(str).str.upper()
    counts = names.value_counts()
    if vessel:
        require_choice("the vessel", vessel.upper(), list(counts.index))
    if len(counts) < 2:
        return pd.Series(False, raw.time.index)
    chosen = vessel.upper() or counts.index[0]
    notices.append(
        f"The file holds {len(counts)} ships. Only {chosen} is counted; choose the vessel to read another. The Fleet page gives each ship her own reports."
    )
    return (names != chosen).reindex(raw.time.index, fill_value=False)


def _hours(
    raw: RawLog, step_h: pd.Series, sampled: bool, notices: list[str]
) -> tuple[pd.Series, pd.Series]:
    """Under way, and in all."""
    if sampled:
        usual_h = step_h[step_h > 0].median()
        gaps = step_h > max(0.5, 3 * usual_h)
        if gaps.any():
            notices.append(
                f"The log has {gaps.sum():,} gap{'s' * int(gaps.sum() > 1)}, {step_h[gaps].sum():,.1f} h in all. Counters cover a gap; rates and distance do not."
            )
        hours = step_h.mask(gaps).fillna(usual_h)
        return hours, hours
    period_h = raw.first("period_hours")
    if not raw.all_of("steaming_hours"):
        by_clock_h = (
            step_h.where(step_h > 0)
            .mask(raw.time.duplicated(keep=False))
            .mask(step_h > 2.5 * step_h.median())
        )
        has_rates = any(column.meaning.is_rate for column in raw.columns)
        period_h = period_h.fillna(
            by_clock_h.fillna(by_clock_h.median()) if has_rates else by_clock_h
        )
    idle_h = sum(column.values.fillna(0) for column in raw.all_of("idle_hours"))
    steaming_h = raw.first("steaming_hours") + raw.first("steaming_minutes").fillna(0)
    return steaming_h.fillna((period_h - idle_h).clip(lower=0)), period_h


def _distance(raw: RawLog, rows: pd.DataFrame, trusted: pd.Series) -> pd.Series:
    speed_kn = rows.speed_ground_kn.fillna(rows.speed_water_kn).where(trusted)
    distance_nm = speed_kn.where(speed_kn.between(0, 45)) * rows.hours
    if distance_nm.isna().all() and raw.all_of("latitude"):
        distance_nm = pd.Series(
            miles_between_positions(
                raw.first("latitude").to_numpy(), raw.first("longitude").to_numpy()
            ),
            rows.index,
        ).where(trusted)
    parts = [
        amounts.amount(column, rows.hours, trusted)
        for column in raw.all_of("distance")
        if column.source.part
    ]
    if parts:
        distance_nm = pd.concat(parts, axis=1).sum(axis=1, min_count=1).fillna(distance_nm)
    for column in reversed(raw.all_of("distance")):
        if not column.source.part:
            distance_nm = amounts.amount(column, rows.hours, trusted).fillna(distance_nm)
    return distance_nm


def _add_fuel(
    raw: RawLog, rows: pd.DataFrame, trusted: pd.Series, notices: list[str]
) -> dict[str, list[str]]:
    """Returns the headings behind each total."""
    span_h = rows.period_hours.fillna(rows.hours)
    readings = {
        role: amounts.fuel(raw, role, span_h, trusted)
        for role in ("main_fuel", "aux_fuel", "boiler_fuel", "total_fuel")
    }
    notices += [words for reading in readings.values() for words in reading.disagreements]
    by_role = {role: reading.masses for role, reading in readings.items()}
    whole = by_role.pop("total_fuel")
    summed = reduce(lambda total, masses: total.add(masses, fill_value=0), by_role.values())
    if (kinds := {column.meaning.fuel for column in raw.all_of("total_fuel")}) and "" not in kinds:
        # Totals of some fuels leave out what the consumers burn of the others.
        others = replace(
            raw,
            columns=[column for column in raw.columns if column.meaning.fuel not in ("", *kinds)],
        )
        for role in by_role:
            whole = whole.add(amounts.fuel(others, role, span_h, trusted).masses, fill_value=0)
    # A reported total holds the consumers, and perhaps more than those that have columns.
    is_told = {
        role: not reading.precedence.is_guess
        for role, reading in readings.items()
        if reading.headings
    }
    only_total_is_told = is_told.pop("total_fuel", False) and not any(is_told.values())
    takes_whole = (whole.t > summed.t) | summed.t.isna() | (whole.t.notna() & only_total_is_told)
    total = whole.where(takes_whole, summed, axis=0)
    both = (whole.t > 0) & (summed.t > 0)
    if abs((whole_t := whole.t[both].sum()) - (summed_t := summed.t[both].sum())) > 0.05 * whole_t:
        used = "The total" if takes_whole[both].all() else "On each row the larger"
        notices.append(
            f"The reported total of {whole_t:,.1f} t and the consumers' {summed_t:,.1f} t disagree. {used} is used."
        )
    rows["fuel_t"], rows["co2_t"] = total.t, total.co2_t
    for kind in amounts.kinds(raw):
        rows[f"fuel_t:{kind}"] = total[kind]
    for role, fuel in by_role.items():
        rows[f"{role}_t"] = fuel.t
        for kind in amounts.kinds(raw, role):
            rows[f"{role}_t:{kind}"] = fuel[kind]
    for role, hours in (
        ("main_fuel", rows.hours),
        (
            "aux_fuel",
            rows.period_hours.fillna(
                rows.hours.where(rows.hours >= 20) if rows.hours.median() > 6 else rows.hours
            ),
        ),
    ):
        is_rate = any(column.meaning.is_rate for column in raw.all_of(role))
        flow = (
            amounts.fuel(
                raw, role, hours, trusted, rates_first=not raw.all_of("steaming_hours")
            ).masses
            if is_rate
            else by_role[role]
        )
        rows[f"{role}_kg_h"] = 1000 * flow.iso_t / hours.where(hours > 0)
    rows["total_fuel_kg_h"] = 1000 * whole.iso_t / rows.hours.where(rows.hours > 0)
    if any(
        column.meaning.role.endswith("_fuel") and not column.meaning.fuel for column in raw.columns
    ):
        notices.append(
            "Where a column names no fuel, main engines are taken to burn HFO and the rest MDF."
        )
    return {role: list(reading.headings) for role, reading in readings.items() if reading.headings}


def _add_sensors(raw: RawLog, rows: pd.DataFrame) -> None:
    def positive(role: str) -> pd.Series:
        values = raw.first(role)
        return values.where(values > 0)

    def summed(role: str) -> pd.Series:
        """Over the engines or shafts."""
        columns = raw.all_of(role)
        values = pd.DataFrame(
            {c.heading: c.values for c in columns if c.precedence == columns[0].precedence},
            index=rows.index,
        ).sum(axis=1)
        return values.where(values > 0)

    rows["rpm"], rows["aux_power_kw"] = positive("rpm"), summed("aux_power")
    rows["power_kw"] = summed("power").fillna(summed("torque") * rows.rpm * math.tau / 60)
    rows["shaft_generator_kw"], rows["pitch"] = summed("shaft_generator_power"), raw.first("pitch")
    rows["engine_power_kw"] = summed("engine_power")  # it holds the shaft generator's load
    draught_m = ((positive("draught_fore") + positive("draught_aft")) / 2).fillna(
        positive("draught")
    )
    # Draught changes little at sea, so neighbours that agree stand in for a missing one.
    before, after = draught_m.ffill(limit=10), draught_m.bfill(limit=10)
    rows["draught_m"] = draught_m.fillna(((before + after) / 2).where((before - after).abs() < 0.6))
    rows["filled_in"] |= draught_m.isna() & rows.draught_m.notna()
    rows["displacement_t"], rows["cargo_t"] = positive("displacement"), raw.first("cargo")
    rows["beaufort"] = (
        raw.first("beaufort")
        .fillna(beaufort.from_wind_kn(raw.first("wind_speed").clip(lower=0)))
        .fillna(
            pd.Series(beaufort.from_wave_height_m(raw.first("wave_height").to_numpy()), rows.index)
        )
        .fillna(pd.Series(beaufort.from_sea_state(raw.first("sea_state").to_numpy()), rows.index))
    )
    rows["wave_height_m"] = positive("wave_height")  # a zero is mostly a blank
    rows["weather_angle_deg"] = raw.first("weather_angle")
