"""The fuel that a mode or an event saved, at equal speed, draught and weather."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import log_ndtr, softmax

from shipmodel.errors import InputError
from shipmodel.modes import Mode
from shipmodel.physics.constants import Array
from shipmodel.quantities import Quantity
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.events import EVENT_LABELS, Event
from shipmodel.studies.logs.hull_level import hull_level
from shipmodel.studies.logs.modes import modes_in
from shipmodel.studies.logs.predict import predict
from shipmodel.studies.logs.scatter import LEAST_SCATTER, Errors, Scatter, Timeline, scatter_prior
from shipmodel.tables import Table

FEWEST_ROWS = 4
_AROUND_EVENT, _AROUND_TRIAL = pd.Timedelta(days=180), pd.Timedelta(days=120)
_SCATTER_SAMPLES = 120
# Assumed: how far the model's exponent of speed may be off, and a correction for weather or draught.
_EXPONENT_SPREAD, _CORRECTION_SPREAD = 0.35, 0.15
_OFF_EXPONENT = np.linspace(-2.5, 2.5, 201)


class Saving(NamedTuple):
    what: str
    saving_pct: float
    low: float  # of the 95 % interval
    high: float
    modelled_pct: float
    rows_before: int
    rows_after: int
    counted: str  # the consumers

    @property
    def verdict(self) -> str:
        if self.low > 0:
            less = " It is less than the model says." if self.high < self.modelled_pct else ""
            return f"The saving of fuel is real.{less}"
        if self.high < 0:
            return "She burnt more, not less."
        if self.high < self.modelled_pct:
            return "The reports show no saving, and rule out the modelled one."
        return "The reports cannot tell whether there is a saving."

    @property
    def tells(self) -> bool:
        return self.low > 0 or self.high < 0 or self.high < self.modelled_pct


class _Compared(NamedTuple):
    timeline: Timeline
    outcome: (
        Array  # the logarithm of measured over modelled fuel, at the likeliest exponent of speed
    )
    terms: Array  # the change comes first
    spreads: Array
    speed: Array
    exponent_deviation: float


def of_mode(
    ship: Ship,
    today: Mode,
    rows: pd.DataFrame,
    events: Sequence[Event] = (),
    named: Mode | None = None,
) -> Saving:
    """Of the other mode in the observations. `named` says which it is, where they do not."""
    if min(rows.on_trial.sum(), (~rows.on_trial).sum()) < FEWEST_ROWS:
        raise InputError(
            f"A saving needs at least {FEWEST_ROWS} reports in today's mode, {today.phrase}, and as many in another; "
            f"there are {(~rows.on_trial).sum():,} and {rows.on_trial.sum():,}. "
            "Name the mode of each report in a column headed Mode, or give the date of the change"
        )
    other, places = next(iter(modes_in(rows[rows.on_trial], today).items()))
    tried = rows[rows.on_trial].iloc[places]
    far = (rows.time < tried.time.min() - _AROUND_TRIAL) | (
        rows.time > tried.time.max() + _AROUND_TRIAL
    )
    usual = ~rows.on_trial & (~far if (~far & ~rows.on_trial).sum() >= FEWEST_ROWS else True)
    rows = rows[usual | rows.index.isin(tried.index)]
    other = named or other
    what = other.label if other != today else "The mode on trial"
    return _saving(ship, today, rows, rows.on_trial, events, what, other)


def inseparable(rows: pd.DataFrame, event: Event, events: Sequence[Event]) -> list[Event]:
    """The event and those that too few reports part from it, in their order."""
    groups: list[list[Event]] = []
    # A change without a kind, on the date of a known event, is that event.
    is_known = not event.kind and any(other.date == event.date for other in events)
    for each in sorted({*events} if is_known else {event, *events}):
        if groups and rows.time.between(groups[-1][-1].time, each.time, "left").sum() < FEWEST_ROWS:
            groups[-1].append(each)
        else:
            groups.append([each])
    return next(group for group in groups if any(each.date == event.date for each in group))


def of_event(
    ship: Ship,
    today: Mode,
    rows: pd.DataFrame,
    event: Event,
    events: Sequence[Event] = (),
    named: Mode | None = None,
) -> Saving:
    """From up to half a year on either side. `named` is the mode that she then took up.

    Events with too few reports between them are measured as one.
    """
    together = inseparable(rows, event, events)
    first, last = together[0].time, together[-1].time
    start = max([first - _AROUND_EVENT, *(other.time for other in events if other.time < first)])
    end = min([last + _AROUND_EVENT, *(other.time for other in events if other.time > last)])
    rows = rows[rows.time.between(start, first, "left") | rows.time.between(last, end, "left")]
    after = rows.time >= event.time
    if min(after.sum(), (~after).sum()) < FEWEST_ROWS:
        raise InputError(
            f"A saving needs at least {FEWEST_ROWS} reports from sea before {event.date} and as many from then on; there are {(~after).sum():,} and {after.sum():,}"
        )
    labels = list(dict.fromkeys(EVENT_LABELS.get(each.kind, "The change") for each in together))
    what = " and ".join(labels).capitalize() + " together" * (len(labels) > 1)
    what += f", {together[-1].date}"
    return _saving(
        ship, today, rows, after, (), what, named or next(iter(modes_in(rows[after], today)))
    )


def _fuels_kg_h(
    ship: Ship, today: Mode, rows: pd.DataFrame, *modes: Mode
) -> tuple[pd.Series, list[Array], str]:
    """Measured and modelled, by weight of today's fuels, for the consumers that the log reports."""
    main, aux, boiler = (
        ship.all_fuels[name].mass_factor
        for name in (today.main_fuel, today.aux_fuel, today.boiler_fuel or today.aux_fuel)
    )
    only_total = rows.main_fuel_t.isna().all()
    has_gensets, has_boiler = (
        only_total or rows[name].sum() > 0 for name in ("aux_fuel_kg_h", "boiler_fuel_t")
    )
    on_gensets = rows.generation == "aux"
    measured = rows.total_fuel_kg_h * main if only_total else rows.main_fuel_kg_h * main
    if has_gensets and not only_total:
        measured += aux * rows.aux_fuel_kg_h.where(on_gensets | rows.aux_fuel_kg_h.notna(), 0)
    if has_boiler and not only_total:
        measured += 1000 * rows.boiler_fuel_t.fillna(0) / rows.hours.fillna(24)
    held = ship.changed("calibration", date="") if ship.calibration else ship
    modelled = []
    for mode in modes:
        points = predict(held, mode, rows)
        boiler_kg_h = points["boiler_fuel_kg_h"]
        modelled.append(
            main * points["main_fuel_kg_h"]
            + has_gensets * aux * (points["aux_fuel_kg_h"] - boiler_kg_h)
            + has_boiler * boiler * boiler_kg_h
        )
    return (
        measured,
        modelled,
        "all consumers"
        if has_gensets and has_boiler
        else "main engine and gensets"
        if has_gensets
        else "main engine only",
    )


def _compared(
    ship: Ship, today: Mode, rows: pd.DataFrame, after: Array, events: Sequence[Event]
) -> _Compared:
    measured, (usual,), _ = _fuels_kg_h(ship, today, rows, today)
    # The weather's term is taken at one speed, lest the noise of the speed get into it.
    steady = rows.assign(speed_kn=rows.speed_kn.median())
    calm = steady.assign(beaufort=steady.beaufort * 0, wave_height_m=np.nan)
    weather = np.log(
        predict(ship, today, steady)["fuel_kg_h"] / predict(ship, today, calm)["fuel_kg_h"]
    )
    causes = np.column_stack(
        [
            np.log(rows.speed_kn),
            np.log(rows.draught_m),
            np.nan_to_num(weather),
            (rows.beaufort.fillna(0) / 5) ** 2,
        ]
    )
    causes -= causes.mean(axis=0)
    speed, terms = causes[:, 0], np.column_stack([after, np.ones(len(rows)), causes[:, 1:]])
    fuel, model = np.log(measured.to_numpy()), np.log(usual)
    off, deviation = _exponent_off(speed[~after], fuel[~after], model[~after], terms[~after, 1:])
    outcome = fuel - model - off * speed
    outcome -= np.median(outcome)
    timeline = hull_level(Timeline.of(rows), rows.time, events).timeline
    timeline = timeline.doubting(outcome - terms @ np.linalg.lstsq(terms, outcome)[0])
    return _Compared(timeline, outcome, terms, np.array([1, 1, 0.4, 0.7, 0.05]), speed, deviation)


def _exponent_off(speed: Array, fuel: Array, model: Array, others: Array) -> tuple[float, float]:
    """How far her exponent of speed lies from the model's, with its deviation.

    Where speed is noisy too, the exponent lies between that of fuel on speed and that of speed on
    fuel (Frisch 1934). Within those bounds the model's is the likeliest.
    """
    readings = np.column_stack([speed, fuel, model])
    own = readings - others @ np.linalg.lstsq(others, readings, rcond=1e-6)[0]
    (speeds, shared, modelled), (_, fuels, _), _ = own.T @ own + 1e-12
    log_odds = -2 * np.log1p(
        (_OFF_EXPONENT / _EXPONENT_SPREAD) ** 2 / 3
    )  # Student's t, for its long tails
    independent_rows = (len(speed) - others.shape[1] - 1) / 3
    if independent_rows >= 2 and shared > 0 and speeds > 1e-6:
        exponent, agreement = (
            modelled / speeds + _OFF_EXPONENT,
            min(shared**2 / (speeds * fuels), 1),
        )
        error = ((1 - agreement) / agreement / independent_rows) ** 0.5 + 0.01
        log_odds += log_ndtr((exponent * speeds / shared - 1) / error)
        log_odds += log_ndtr((1 - exponent * shared / fuels) / error)
    weights = softmax(log_odds)
    mean = float(weights @ _OFF_EXPONENT)
    return mean, float(weights @ (_OFF_EXPONENT - mean) ** 2) ** 0.5


def _scatters(compared: _Compared) -> tuple[list[Scatter], Array, Array, Array]:
    """Few rows leave the scatter itself in doubt: samples of it, their weights, and the change under each with its variance."""
    timeline, outcome, terms, spreads, *_ = compared
    mean, deviation = scatter_prior(outcome - terms @ np.linalg.lstsq(terms, outcome)[0])
    scores = np.random.default_rng(0).normal(size=(_SCATTER_SAMPLES, mean.size))
    scatters = [Scatter(*row) for row in np.exp(mean + deviation * scores).tolist()]
    fits = [Errors(timeline, scatter).regress(outcome, terms, spreads) for scatter in scatters]
    weights = softmax([fit.log_evidence for fit in fits])
    return (
        scatters,
        weights,
        np.array([fit.values[0] for fit in fits]),
        np.array([fit.covariance[0, 0] for fit in fits]),
    )


def _saving(
    ship: Ship,
    today: Mode,
    rows: pd.DataFrame,
    is_after: pd.Series,
    events: Sequence[Event],
    what: str,
    other: Mode,
) -> Saving:
    measured, (usual, changed), counted = _fuels_kg_h(ship, today, rows, today, other)
    if counted == "main engine only" and other.generation != today.generation:
        raise InputError(
            "The modes make electricity in different ways, so the reports need the gensets' fuel too"
        )
    known = (measured > 0).to_numpy() & (usual > 0)
    rows, after = rows[known], is_after.to_numpy(bool)[known]
    if min(after.sum(), (~after).sum()) < FEWEST_ROWS:
        raise InputError(
            f"A saving needs at least {FEWEST_ROWS} reports with every consumer's fuel on either side"
        )
    compared = _compared(ship, today, rows, after, events)
    # A mode saves more on some rows than on others. The change is taken at their mean, by fuel.
    by_model = np.log(changed / usual)[known]
    uneven = after * (by_model - np.average(by_model[after], weights=usual[known][after]))
    compared = compared._replace(
        terms=np.column_stack([compared.terms, uneven]), spreads=np.r_[compared.spreads, 1]
    )
    scatters, weights, changes, variances = _scatters(compared)
    change = float(weights @ changes)
    errors = Errors(compared.timeline, scatters[weights.argmax()])
    speed_gap = errors.regress(compared.speed, compared.terms, compared.spreads).values[0]
    corrections = compared.terms[after, 2:4].mean(axis=0) - compared.terms[~after, 2:4].mean(axis=0)
    deviation = math.sqrt(
        weights @ (variances + (changes - change) ** 2)
        + LEAST_SCATTER**2
        + (speed_gap * compared.exponent_deviation) ** 2
        + (_CORRECTION_SPREAD * np.linalg.norm(corrections * [0.5, 1])) ** 2
    )
    saving_pct, low, high = (
        -100 * math.expm1(change + side * 1.96 * deviation) for side in (0, 1, -1)
    )
    hours = rows.hours.fillna(24).to_numpy()[after]
    modelled_pct = (
        100 * (1 - (changed[known][after] @ hours) / (usual[known][after] @ hours))
        if other != today
        else math.nan
    )
    return Saving(
        what,
        saving_pct,
        low,
        high,
        float(modelled_pct),
        int((~after).sum()),
        int(after.sum()),
        counted,
    )


def usual_scatter(
    ship: Ship, today: Mode, rows: pd.DataFrame, events: Sequence[Event] = ()
) -> Scatter:
    """Of her fuel at equal speed, draught and weather."""
    measured, (usual,), _ = _fuels_kg_h(ship, today, rows, today)
    rows = (
        rows[(measured > 0) & (usual > 0)]
        if ((measured > 0) & (usual > 0)).sum() >= FEWEST_ROWS
        else rows.assign(aux_fuel_kg_h=np.nan)
    )
    after = rows.on_trial.to_numpy(bool) & ~rows.on_trial.all()
    scatters, weights, *_ = _scatters(_compared(ship, today, rows, after, events))
    return Scatter(*np.sqrt(weights @ np.square(scatters)).tolist())


def savings_table(savings: Sequence[Saving]) -> Table:
    columns = [
        Quantity("what", "Change"),
        Quantity(
            "saving_pct", "Measured saving", "%", 1, "Of fuel, at equal speed, draught and weather."
        ),
        Quantity("low", "95 % from", "%", 1),
        Quantity("high", "95 % to", "%", 1),
        Quantity("modelled_pct", "Modelled", "%", 1),
        Quantity("rows_before", "Reports without", "", 0),
        Quantity("rows_after", "Reports with", "", 0),
        Quantity("counted", "Fuel counted"),
        Quantity("verdict", "Verdict"),
    ]
    return Table(
        "Measured savings",
        columns,
        [found._asdict() | {"verdict": found.verdict} for found in savings],
    )
