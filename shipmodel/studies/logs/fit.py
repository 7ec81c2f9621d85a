"""Fit a few physical factors, each held near its estimate where the data say little.

Reported speed is noisy, and a regression on it flattens the curve. So the speed term is found by
two-stage least squares, with what the master sets, rpm or power, as the instrument.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shipmodel.modes import Mode
from shipmodel.physics.constants import Array
from shipmodel.reports.gaps import filled
from shipmodel.ships.measured import Calibration
from shipmodel.ships.parameters import limits_of
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs import expect
from shipmodel.studies.logs.events import Event
from shipmodel.studies.logs.hull_level import (
    REPORTS_TO_SHOW_A_GAIN,
    HullLevel,
    hull_level,
    long_run_level,
    unproven_gain,
    unrecorded_cleanings,
)
from shipmodel.studies.logs.modes import modes_in
from shipmodel.studies.logs.predict import modelled, power_channel, sea_margin_pct
from shipmodel.studies.logs.scatter import (
    Errors,
    Regression,
    Timeline,
    likeliest_scatter,
    mean_and_error,
)

# The spread of each estimate. A "factor" is fitted as its logarithm.
_CURVE_SPREADS = {
    "speed_exponent": 0.6,
    "draught_exponent": 0.5,
    "weather_factor": 0.7,
    "weather_exponent": 0.7,
}
_RPM_SPREADS = {"rpm_factor": 0.1, "rpm_draught_exponent": 0.06}
_SPREADS = {"resistance_factor": 0.3, **_CURVE_SPREADS, "sfc_factor": 0.08, **_RPM_SPREADS}
_MODE_SPREAD = 0.15
_ROUNDS = 4
_LEAST_DRAUGHT_RANGE = 0.15  # as a logarithm
_NUDGE = 1.02
_HISTORY_ROWS = 140
_LEAST_HULL_DEVIATION = 0.005
_LEAST_FIRST_STAGE_F = 16  # above the usual 10 of Staiger and Stock (1997)
_LEAST_AGREEMENT = (
    0.9  # R² of fuel and speed, at which noise cannot flatten the curve by over a tenth
)
_LIKELY_ADDED_EXPONENTS = (-1.1, 1.8)
_NO_SETTING = "Without a range of rpm or power, or a wide range of speeds, the reports cannot tell how fuel rises with speed. The physical exponent is kept."
_NO_HULL_DOES_THAT = "In these reports fuel follows speed in a way that no hull does, as when unrecorded weather or currents set the speed. The physical exponent is kept."


class Factor(NamedTuple):
    value: float
    low: float  # of the 95 % interval
    high: float
    determined: bool  # whether the data at least halved the estimate's spread


class Fit(NamedTuple):
    ship: Ship
    rows: pd.DataFrame  # that it was fitted to
    factors: dict[str, Factor]
    hull: pd.DataFrame  # time, and the logarithm of the resistance: level, excess and its deviation
    power_per_resistance: float  # per cent for per cent
    events: tuple[Event, ...]
    clean_at: Event | None  # the hull's reference; without one, it is her best in the data
    notices: list[str]
    excess_at_rpm_pct: float  # of fuel, since that reference

    @property
    def unproven(self) -> Event | None:
        """A docking or a cleaning with too few reports after it to show its gain."""
        last = max((event for event in self.events if event.kind != "retrofit"), default=None)
        if last is None or not (self.rows.time < last.time).any():
            return None
        return last if (self.rows.time >= last.time).sum() < REPORTS_TO_SHOW_A_GAIN else None

    def excess_power(self) -> pd.DataFrame:
        """Over that of her clean hull, in per cent, with its 95 % band."""
        hull = self.hull
        ends = {
            name: 100
            * np.expm1(self.power_per_resistance * (hull.excess + side * 1.96 * hull.deviation))
            for name, side in (("excess_power_pct", 0), ("low", -1), ("high", 1))
        }
        return pd.DataFrame({"time": hull.time, **ends})


class _Linear(NamedTuple):
    """The model around the present factors, in the logarithm of the resistance."""

    misses: Array
    terms: Array  # one for each of _CURVE_SPREADS, and a step for each further mode
    fuel_per_resistance: Array
    power_per_resistance: float


class _Estimate(NamedTuple):
    """The fitted ship, and what it takes to say how sure she is."""

    ship: Ship
    at_mean_hull: Ship
    values: dict[str, float]
    events: list[Event]
    notices: list[str]
    linear: _Linear
    hull: HullLevel
    errors: Errors
    terms: Array
    found: Regression
    level: Array  # the logarithm of her resistance, by row
    more_variance: Array  # of that level, from cleanings that are only suspected
    at_rpm: pd.Series


def fitted_ship(ship: Ship, mode: Mode, rows: pd.DataFrame, events: Sequence[Event] = ()) -> Ship:
    """That of `fit`, with less work."""
    return _estimate(ship, mode, _up_to_last_event(rows, events), list(events)).ship


def fit(ship: Ship, mode: Mode, rows: pd.DataFrame, events: Sequence[Event] = ()) -> Fit:
    """`rows` are condensed observations. The fitted ship has her latest hull."""
    rows = _up_to_last_event(rows, events)
    estimate = _estimate(ship, mode, rows, list(events))
    history, (clean_row, clean_at), level_error = _history(rows, estimate)
    curve_deviations = np.sqrt(np.diag(estimate.found.covariance)).tolist()
    deviations = dict(zip(_CURVE_SPREADS, curve_deviations, strict=False))
    deviations |= _levels(estimate.at_mean_hull, mode, rows)[1]
    if estimate.notices:
        deviations["speed_exponent"] = _SPREADS["speed_exponent"]
    by_engine = deviations["sfc_factor"] / np.median(estimate.linear.fuel_per_resistance)
    deviations["resistance_factor"] = float(np.hypot(level_error, by_engine))
    factors = {name: _factor(name, v, deviations[name]) for name, v in estimate.values.items()}
    if not _rpm_tells_of_hull(ship, rows).sum() >= 5:
        factors = {name: factor for name, factor in factors.items() if name not in _RPM_SPREADS}
    since_clean = estimate.at_rpm[rows.time[estimate.at_rpm.index] >= rows.time.iloc[clean_row]]
    return Fit(
        estimate.ship,
        rows[rows.main_fuel_kg_h.notna()],
        factors,
        history,
        estimate.linear.power_per_resistance,
        tuple(sorted(estimate.events)),
        clean_at,
        estimate.notices,
        100 * float(np.expm1(since_clean.iloc[-1] - since_clean.iloc[0]))
        if len(since_clean)
        else 0.0,
    )


def _estimate(ship: Ship, mode: Mode, rows: pd.DataFrame, events: list[Event]) -> _Estimate:
    is_report = rows.main_fuel_kg_h.notna().to_numpy()
    frame, timeline = _frame(ship, mode, rows), Timeline.of(rows)
    values = dict.fromkeys(_SPREADS, 0.0)
    setting = _setting(rows)
    for attempt in range(_ROUNDS):
        now = _with_factors(ship, frame, values)
        if not attempt:
            now = _with_factors(ship, frame, values := values | _levels(now, mode, rows)[0])
        if attempt == 2:  # her rpm in ballast shows only once her resistance there is known
            found_levels = _levels(now, mode, rows)[0]
            values |= {name: found_levels[name] for name in _RPM_SPREADS}
            now = _with_factors(ship, frame, values)
        linear = _linearised(now, mode, rows)
        at_now = [values[name] for name in _CURVE_SPREADS]
        outcome = linear.misses + values["resistance_factor"] + linear.terms[:, :4] @ at_now
        if not attempt:
            spreads = np.r_[
                [*_CURVE_SPREADS.values()], [_MODE_SPREAD] * (linear.terms.shape[1] - 4)
            ]
            instruments = _terms(now, mode, _at_steady_speed(rows, setting))
            levels, wandering = outcome, np.zeros(len(rows))
        timeline = timeline.doubting(levels - wandering)
        timeline = timeline._replace(
            outlier_variance=np.where(is_report, timeline.outlier_variance, 1e4)
        )
        hull = hull_level(timeline, rows.time, events)
        if attempt < 2:
            scatter = likeliest_scatter(
                hull.timeline, levels - hull.offset, hull.terms, hull.spreads
            )
        if attempt == 1:
            suspicion = unrecorded_cleanings(timeline, rows.time, events, levels, scatter)
            events += suspicion.cleanings
            hull = hull_level(timeline, rows.time, events)
        errors = Errors(hull.timeline, scatter)
        terms = np.column_stack([linear.terms, hull.terms])
        found, notices = _two_stage(
            errors,
            outcome - hull.offset,
            terms,
            np.r_[spreads, hull.spreads],
            instruments,
            setting,
            rows,
        )
        curve = found.values[: spreads.size]
        levels = outcome - linear.terms @ curve
        wandering = hull.offset + hull.terms @ found.values[spreads.size :]
        wandering += errors.level((levels - wandering)[:, None])[:, 0]
        values |= dict(zip(_CURVE_SPREADS, curve.tolist(), strict=False))
        values["resistance_factor"] = float(wandering.mean())
        values = {name: _inside_bounds(name, value) for name, value in values.items()}
    at_mean_hull = _with_factors(ship, frame, values)
    wandering += suspicion.shift
    retrofits = hull.terms[:, 2:] @ found.values[spreads.size + 2 :]
    withheld = unproven_gain(hull, wandering - retrofits, is_report)
    wandering += withheld
    after_docking = (
        hull.terms[-1] @ found.values[spreads.size :]
        - hull.terms[-1, 1] * found.values[spreads.size + 1]
    )
    frame["after_docking"] = float(np.clip(np.exp(after_docking - wandering[-1]), 0.5, 1))
    state = wandering - retrofits  # a retrofit makes another ship of her, so its step never fades
    long_run = long_run_level(hull, state, found.values[spreads.size + 1], withheld[-1]) - state[-1]
    frame["long_run"] = float(np.clip(np.exp(long_run), 0.3, 3))
    values["resistance_factor"] = _inside_bounds("resistance_factor", float(wandering[-1]))
    from_rpm, at_rpm = expect.fit_from_rpm(mode, rows[is_report], frame["draught_m"], events)
    return _Estimate(
        _with_factors(ship, frame | {"from_rpm": from_rpm}, values),
        at_mean_hull,
        values,
        events,
        notices,
        linear,
        hull,
        errors,
        terms,
        found,
        wandering,
        suspicion.variance,
        at_rpm,
    )


def _up_to_last_event(rows: pd.DataFrame, events: Sequence[Event]) -> pd.DataFrame:
    """An event after the last report gets a row without fuel, so that the hull's state takes it in."""
    if not events or not (last := max(events).time) > rows.time.iloc[-1]:
        return rows
    after = rows.iloc[-1:].assign(time=last, main_fuel_kg_h=np.nan)
    return pd.concat([rows, after.set_axis([rows.index.max() + 1])])


def _frame(ship: Ship, mode: Mode, rows: pd.DataFrame) -> dict[str, Any]:
    return {
        "low_speed_kn": round(float(rows.speed_kn.quantile(0.01)), 2),
        "high_speed_kn": round(float(rows.speed_kn.quantile(0.99)), 2),
        "draught_m": round(float(rows.draught_m.median()), 2),
        "date": f"{rows.time.max():%Y-%m-%d}" if rows.time.notna().any() else "",
        "mode": mode.phrase,
        "start_level": ship.resistance.level,
    }


def _natural(name: str, value: float) -> float:
    return float(np.exp(value)) if name.endswith("factor") else value


@lru_cache(maxsize=len(_SPREADS))
def _bounds(name: str) -> Array:
    ends = np.array(limits_of(Calibration.model_fields[name]))
    return 0.98 * (np.log(ends) if name.endswith("factor") else ends)


def _inside_bounds(name: str, value: float) -> float:
    return float(np.clip(value, *_bounds(name)))


def _factor(name: str, value: float, deviation: float) -> Factor:
    low, high = (_natural(name, value + side * 1.96 * deviation) for side in (-1, 1))
    is_set = deviation < 0.5 * _SPREADS[name] and value not in _bounds(name)
    return Factor(_natural(name, value), low, high, bool(is_set))


def _with_factors(ship: Ship, frame: dict[str, Any], values: dict[str, float]) -> Ship:
    natural = {name: _natural(name, value) for name, value in values.items()}
    return ship.model_copy(
        update={"calibration": Calibration.model_construct(None, **natural, **frame)}
    )


def _rpm_tells_of_hull(ship: Ship, rows: pd.DataFrame) -> pd.Series:
    """An engine's rpm is the shaft's only without a gearbox; and at other pitches it says nothing of the hull."""
    return rows.rpm.notna() & (rows.control == "constant-pitch") & (not ship.is_geared)


def _levels(
    ship: Ship, mode: Mode, rows: pd.DataFrame
) -> tuple[dict[str, float], dict[str, float]]:
    """The logarithms of the factors for resistance, consumption and rpm, roughly and finely; and their deviations.

    Power and rpm share the fuel's scatter from weather and speed, so only their own part counts.
    """
    assert ship.calibration is not None
    column, figure = power_channel(rows)
    values = {
        name: float(np.log(getattr(ship.calibration, name)))
        for name in ("resistance_factor", "sfc_factor", "rpm_factor")
    }
    values["rpm_draught_exponent"] = ship.calibration.rpm_draught_exponent
    deviations = {name: _SPREADS[name] for name in ("sfc_factor", *_RPM_SPREADS)}
    tells = _rpm_tells_of_hull(ship, rows).to_numpy()
    draught = np.log(rows.draught_m.to_numpy()[tells] / ship.calibration.draught_m)
    for _ in range(3):
        now = ship.changed("calibration", **{name: _natural(name, v) for name, v in values.items()})
        points = modelled(now, mode, rows)
        with np.errstate(invalid="ignore"):
            fuel, power, rpm = (
                np.log(rows[own].to_numpy() / points[name])
                for own, name in (
                    ("main_fuel_kg_h", "main_fuel_kg_h"),
                    (column, figure),
                    ("rpm", "shaft_rpm"),
                )
            )
        own_rpm, name = (rpm - fuel / 3)[tells], "rpm_draught_exponent"
        slope, deviations[name] = _slope(draught, own_rpm + values[name] * draught, _SPREADS[name])
        own_rpm -= (slope - values[name]) * draught
        values[name] = _inside_bounds(name, slope)
        own_parts = {"sfc_factor": fuel - power, "rpm_factor": own_rpm}
        for name, misses in own_parts.items():
            if np.isfinite(misses).sum() >= 5:
                miss, deviations[name] = mean_and_error(misses[np.isfinite(misses)])
                values[name] = _inside_bounds(name, values[name] + miss)
        if np.isfinite(fuel).any():
            level = values["resistance_factor"] + float(np.nanmedian(fuel)) / 1.1
            values["resistance_factor"] = _inside_bounds("resistance_factor", level)
    return values, deviations


def _slope(x: Array, y: Array, spread: float) -> tuple[float, float]:
    """Held near 0 by a prior of that spread; and its deviation."""
    known = np.isfinite(x + y)
    if known.sum() < 5 or np.ptp(x[known]) < _LEAST_DRAUGHT_RANGE:
        return 0.0, spread
    x, y = x[known] - x[known].mean(), np.clip(y[known] - np.median(y[known]), -0.15, 0.15)
    slope = float(np.mean(x * y) / x.var())
    error = mean_and_error(x * (y - slope * x) / x.var())[1]
    weight = spread**2 / (spread**2 + error**2)
    return weight * slope, float(np.sqrt(weight) * error)


def _linearised(ship: Ship, mode: Mode, rows: pd.DataFrame) -> _Linear:
    both = modelled(ship, mode, rows, np.array([[1], [_NUDGE]]))
    with np.errstate(invalid="ignore"):
        fuel, power = (
            np.nan_to_num(np.log(both[name][1] / both[name][0]) / np.log(_NUDGE), nan=1)
            for name in ("main_fuel_kg_h", "delivered_power_kw")
        )
        fuel = np.clip(fuel, 0.25, 1.4)  # it leaps where another engine starts
        misses = np.log(rows.main_fuel_kg_h.to_numpy() / both["main_fuel_kg_h"][0]) / fuel
    return _Linear(np.nan_to_num(misses), _terms(ship, mode, rows), fuel, float(np.median(power)))


def _terms(ship: Ship, mode: Mode, rows: pd.DataFrame) -> Array:
    fitted = ship.calibration
    assert fitted is not None
    speeds_kn = fitted.low_speed_kn, fitted.high_speed_kn
    weather = weather_effect(ship, rows)
    steps = [np.isin(np.arange(len(rows)), places) for places in modes_in(rows, mode).values()]
    return np.column_stack(
        [
            np.log(rows.speed_kn.to_numpy().clip(*speeds_kn) / np.prod(speeds_kn) ** 0.5),
            np.log(rows.draught_m.to_numpy() / fitted.draught_m),
            weather,
            weather * np.log(np.maximum(filled(rows.beaufort.to_numpy(), 5), 0.1) / 5),
            *steps[1:],
        ]
    )


def weather_effect(ship: Ship, rows: pd.DataFrame) -> Array:
    """How each row's resistance follows the weather factor, per cent for per cent."""
    assert ship.calibration is not None
    rougher = ship.changed("calibration", weather_factor=1.2 * ship.calibration.weather_factor)
    calmer = ship.changed("calibration", weather_factor=ship.calibration.weather_factor / 1.2)
    ratio = (100 + sea_margin_pct(rougher, rows)) / (100 + sea_margin_pct(calmer, rows))
    return np.log(ratio) / np.log(1.2**2)


def _setting(rows: pd.DataFrame) -> Array | None:
    """The logarithm of what the master sets. A row that lacks it has the usual value."""
    power = rows[power_channel(rows)[0]]
    at_one_pitch = (rows.control == "constant-pitch").all()
    for values in (rows.rpm, power) if at_one_pitch else (power, rows.rpm):
        if values.count() >= 0.6 * len(rows):
            logs = np.log(values / values.median())
            return logs.clip(*logs.quantile([0.005, 0.995])).fillna(0).to_numpy()
    return None


def _at_steady_speed(rows: pd.DataFrame, setting: Array | None) -> pd.DataFrame:
    """With the speed that the setting, the draught and the weather account for."""
    causes = [np.ones(len(rows)), np.log(rows.draught_m), rows.beaufort.fillna(0) ** 2]
    by = np.column_stack(causes if setting is None else [*causes, setting])
    return rows.assign(speed_kn=np.exp(by @ np.linalg.lstsq(by, np.log(rows.speed_kn))[0]))


def _two_stage(
    errors: Errors,
    outcome: Array,
    terms: Array,
    spreads: Array,
    instruments: Array,
    setting: Array | None,
    rows: pd.DataFrame,
) -> tuple[Regression, list[str]]:
    """The first term is that of speed. Where the data cannot tell it, it is zero, and a notice says why."""
    others = np.column_stack([instruments[:, 1:], terms[:, instruments.shape[1] :]])
    fuel = np.log(rows.main_fuel_kg_h.ffill().to_numpy())
    readings = np.column_stack([terms[:, 0], fuel, fuel if setting is None else setting])
    own = readings - errors.explained(readings, others)
    products = own.T @ errors.divide(own)
    with np.errstate(all="ignore"):
        _, with_fuel, with_setting = np.nan_to_num(
            products[0] ** 2 / np.diag(products) / products[0, 0]
        )
    first_stage_f = (len(rows) - others.shape[1]) * with_setting / max(1 - with_setting, 1e-9)
    instrument, why_not = None, _NO_SETTING
    if setting is not None and products[0, 2] > 0 and first_stage_f >= _LEAST_FIRST_STAGE_F:
        instrument = setting
    elif with_fuel >= _LEAST_AGREEMENT and products[0, 1] > 0:  # then either may be the noisy one
        instrument = own[:, :2] @ np.diag(products)[:2] ** -0.5
    if instrument is not None:
        found = errors.regress(
            outcome, errors.explained(terms, np.column_stack([instrument, others])), spreads
        )
        if _LIKELY_ADDED_EXPONENTS[0] < found.values[0] < _LIKELY_ADDED_EXPONENTS[1]:
            return found, []
        why_not = _NO_HULL_DOES_THAT
    steadied = errors.explained(terms, others)
    steadied[:, 0] = 0
    return errors.regress(outcome, steadied, np.r_[1e-6, spreads[1:]]), [why_not]


def _history(
    rows: pd.DataFrame, estimate: _Estimate
) -> tuple[pd.DataFrame, tuple[int, Event | None], float]:
    """The hull at up to a few hundred rows, its reference, and the deviation of its latest level."""
    hull, errors, terms = estimate.hull, estimate.errors, estimate.terms
    found, level = estimate.found, estimate.level
    own = np.zeros_like(terms)
    own[:, -hull.spreads.size :] = hull.terms
    sensitivity = own - errors.level(terms)
    latest = (
        sensitivity[-1] @ found.covariance @ sensitivity[-1]
        + errors.level_variance(np.array([len(rows) - 1]))[0]
    )
    # A retrofit's gain makes another ship of her, and is no cleaning. A loss at its date is fouling.
    retrofits = hull.spreads.size - 2
    state = level
    if retrofits:
        gains = hull.terms[:, 2:] * (found.values[-retrofits:] < 0)
        state = level - gains @ found.values[-retrofits:]
        sensitivity[:, -retrofits:] -= gains
    clean_row, clean_at = _clean_row(hull, state)
    edges = [row + side for row in hull.events for side in (-1, 0) if row + side >= 0]
    shown = np.unique([*np.linspace(0, len(rows) - 1, _HISTORY_ROWS).round(), *edges]).astype(int)
    contrast = sensitivity[shown] - sensitivity[clean_row]
    variance = ((contrast @ found.covariance) * contrast).sum(axis=1) + errors.level_variance(
        shown, clean_row
    )
    history = pd.DataFrame(
        {
            "time": rows.time.to_numpy()[shown],
            "level": level[shown],
            "excess": state[shown] - state[clean_row],
            "deviation": np.sqrt(
                np.maximum(variance, 0) + estimate.more_variance[shown] + _LEAST_HULL_DEVIATION**2
            ),
        }
    )
    return history, (clean_row, clean_at), float(latest) ** 0.5


def _clean_row(hull: HullLevel, state: Array) -> tuple[int, Event | None]:
    """The first report after her latest docking; or else the one with her best hull."""
    dockings = [row for row, event in hull.events.items() if event.kind == "docking" and row]
    row = max(dockings, default=int(state.argmin()))
    return row, hull.events.get(row)
