"""A lasting step in her fuel at sea, and what it looks like."""

import datetime
import math
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.advice.doubt.savings import Likely
from shipmodel.errors import InputError
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.usage import Burn, Usage
from shipmodel.modes import Mode
from shipmodel.physics.constants import Array
from shipmodel.policy import (
    DAYS_THAT_MAKE_A_RUN,
    LEAST_STEP_PCT,
    SPEED_TELLS_TO_BEAUFORT,
    STEP_IS_NEWS_DAYS,
    SURER_DEVIATIONS,
)
from shipmodel.reports.screen import Reports
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs import expect, fuels
from shipmodel.studies.logs.accuracy import passage_numbers
from shipmodel.studies.logs.change_point import FEWEST_DAYS_BEFORE, Jump, Series
from shipmodel.studies.logs.events import Event
from shipmodel.studies.logs.modes import modes_in
from shipmodel.studies.logs.predict import (
    as_sailed,
    condensed,
    modelled,
    observations,
    power_channel,
)

_HISTORY = pd.Timedelta(days=500)
_SHORTEST_DAY_H = 6
_SILENT_DAYS = 30  # after which a series no longer speaks of today
_DAYS_SHOWN_BEFORE = 30
_P90 = 1.2816
_SURE = 2.0  # standard errors, by which a cause is ruled out
# The spreads of the model's errors: level, and the exponents of speed and draught, and weather.
_MODEL_SPREADS = (1, 0.3, 0.3, 0.1)
_MODE_SPREAD, _EVENT_SPREAD = 0.15, 0.3
# A foul hull mainly takes speed. At equal rpm it adds at most this share of what it adds at equal speed.
_HULL_AT_RPM = 0.5
_MOSTLY = 0.7


class Cause(StrEnum):
    ENGINE = "engine"
    HULL = "hull"
    REPORTING = "reporting"
    UNKNOWN = "unknown"
    NO_WIND = "no-wind"
    NO_MODE = "no-mode"


_CAUSE_WORDS = {
    Cause.ENGINE: "The hull does not explain it: check the engine, the fuel and its meter.",
    Cause.HULL: "It looks like hull or propeller, if her speed is reported rightly.",
    Cause.REPORTING: "It looks like reporting: check the meter and the figures.",
    Cause.UNKNOWN: "Her reports do not yet tell engine from hull.",
    Cause.NO_WIND: "It may be weather: add the wind to her reports.",
    Cause.NO_MODE: "It may be another mode: add the rpm to her reports.",
}


class FuelStep(NamedTuple):
    since: datetime.date
    at_equal: str  # rpm, power or speed
    pct: float
    low_pct: float  # P10
    high_pct: float  # P90
    cause: Cause
    iso_t_day: float  # that she burns more on a day at sea, in all
    fuel: str  # the one of hers that she has burnt most since
    days: pd.DataFrame  # date, and excess_pct over the level before the step

    @property
    def amount(self) -> str:
        return f"{abs(self.pct):.0f} % {'more' if self.pct > 0 else 'less'}"

    @property
    def in_words(self) -> str:
        low, high = sorted(map(abs, (self.low_pct, self.high_pct)))
        return f"Since {self.since} she burns {self.amount} fuel ({low:.0f} to {high:.0f} %) at equal {self.at_equal}."

    @property
    def cause_in_words(self) -> str:
        return _CAUSE_WORDS[self.cause]

    def usd_day(self, ledger: Ledger) -> Likely:
        """Fuel and carbon, on a day at sea. NaN where she does not burn more."""
        consumer = "main" if ledger.ship.has_main_engines else "gensets"
        tonnes = self.iso_t_day * ledger.ship.all_fuels[self.fuel].mass_factor
        usd = float(ledger.account(Usage([Burn(consumer, self.fuel, tonnes)])).total_usd)
        shares = [pct / (100 + pct) for pct in (self.pct, self.low_pct, self.high_pct)]
        return Likely(*(usd * share / shares[0] if tonnes > 0 else math.nan for share in shares))


def step_in_reports(ship: Ship, reports: Reports, events: Sequence[Event]) -> FuelStep | None:
    mode = ship.baseline_mode
    try:
        if ship.has_main_engines:
            rows = observations(ship, mode, reports, [])
        else:  # all her fuel at sea drives her
            rows = reports.usable
            engines_kg_h = rows[["main_fuel_kg_h", "aux_fuel_kg_h"]].sum(axis=1, min_count=1)
            rows = rows.assign(
                main_fuel_kg_h=engines_kg_h.fillna(rows.total_fuel_kg_h), aux_fuel_kg_h=np.nan
            )
            rows = as_sailed(ship, mode, rows[rows.main_fuel_kg_h > 0])
    except InputError:  # Performance says why her reports cannot be modelled
        return None
    return fuel_step(ship, mode, rows, events)


def fuel_step(
    ship: Ship, mode: Mode, rows: pd.DataFrame, events: Sequence[Event]
) -> FuelStep | None:
    """`rows` are observations. None unless a step is recent, large and sure enough."""
    rows = condensed(rows[rows.time > rows.time.max() - _HISTORY])
    if len(rows) < FEWEST_DAYS_BEFORE + DAYS_THAT_MAKE_A_RUN:
        return None
    series = _series(ship, mode, rows, events)
    has_wind = bool(rows.beaufort.notna().any())
    steps = {
        name: step
        for name, own in series.items()
        if (step := own.latest_step()) and _is_news(name, *step, series, has_wind, events)
    }
    if not steps:
        return None
    # Rpm and power are steadier than speed, so they give the date and the size where they can.
    at_equal = max(steps, key=lambda name: (name != "speed", steps[name][0]))
    day, jump = steps[at_equal]
    jumps = {name: own.jump([day]) for name, own in series.items()} | {at_equal: jump}
    is_after = _day_numbers(rows) >= day
    cause = _cause(jumps, at_equal)
    more_kg_h = float(-np.expm1(-jump.size) * rows.main_fuel_kg_h[is_after].mean())
    if at_equal == "speed" and not has_wind:
        cause = Cause.NO_WIND
    if at_equal == "speed" and rows.shows_control[is_after].mean() < _MOSTLY:
        cause = Cause.NO_MODE
        if ship.shaft_generator.fitted and rows.aux_fuel_kg_h.isna().all():
            more_kg_h = math.nan  # her gensets may burn as much less
    if _is_booked_elsewhere(rows, is_after, more_kg_h):
        cause, more_kg_h = Cause.REPORTING, 0.0
    pct, low_pct, high_pct = (
        100 * math.expm1(jump.size + side * _P90 * jump.error) for side in (0, -1, 1)
    )
    fuel = fuels.most_burnt(ship, mode, rows[is_after], "main_fuel")
    shown = _shown(series[at_equal], day)
    return FuelStep(
        pd.Timestamp(day, unit="D").date(),
        at_equal,
        pct,
        low_pct,
        high_pct,
        cause,
        0.024 * more_kg_h,
        fuel or (mode.main_fuel if ship.has_main_engines else mode.aux_fuel),
        shown,
    )


def _day_numbers(rows: pd.DataFrame) -> Array:
    return rows.time.to_numpy("datetime64[D]").astype(float)


def _series(
    ship: Ship, mode: Mode, rows: pd.DataFrame, events: Sequence[Event]
) -> dict[str, Series]:
    """The logarithm of her fuel over what her speed, her rpm and her power each take."""
    # A fit that has seen the step has taken it into her hull's history, so that is left out.
    held = ship.changed("calibration", date="") if ship.calibration else ship
    points, fuel = modelled(held, mode, rows), np.log(rows.main_fuel_kg_h.to_numpy())
    expected_kg_h = points["main_fuel_kg_h" if ship.has_main_engines else "fuel_kg_h"]
    modes = modes_in(rows, mode)
    # Another mode is no news, and nor is an old docking. A recent one must not hide a rise.
    changes = [(np.isin(np.arange(len(rows)), places), _MODE_SPREAD) for places in modes.values()]
    long_ago = rows.time.max() - pd.Timedelta(days=STEP_IS_NEWS_DAYS)
    changes += [
        (rows.time >= e.time, _EVENT_SPREAD) for e in _recorded(events) if e.time < long_ago
    ]

    def by_day(outcome: Array, terms: Array, spreads: Sequence[float] | Array) -> Series | None:
        columns = np.column_stack([outcome, terms, *(column for column, _ in changes)])
        spreads = np.r_[spreads, [spread for _, spread in changes]]
        return _by_day(rows, columns, spreads)

    # A regression on the noisy speed would flatten her curve, so it takes what the master has set.
    latest_mode = max(modes, key=lambda own: modes[own][-1])
    has_rpm = expect.has_usual_rpm(latest_mode, rows)
    setting = rows.rpm.ffill().bfill() if has_rpm.mean() > _MOSTLY else rows.speed_kn
    setting = setting.groupby(passage_numbers(rows)).transform("median")
    terms = expect.rpm_terms(rows.assign(rpm=setting), setting.median(), rows.draught_m.median())
    with np.errstate(all="ignore"):
        outcome = fuel - np.log(expected_kg_h)
    # What a gale takes of her speed depends on its direction and its sea, which few reports give.
    is_rough = rows.beaufort > SPEED_TELLS_TO_BEAUFORT + 0.5
    found = {"speed": by_day(np.where(is_rough, np.nan, outcome), terms, _MODEL_SPREADS)}
    if has_rpm.any():
        terms = expect.rpm_terms(rows, rows.rpm.median(), rows.draught_m.median())
        outcome = np.where(has_rpm, fuel - expect.CUBE * terms[:, 1], np.nan)
        found["rpm"] = by_day(outcome, terms, expect.RPM_SPREADS)
    if (power_kw := rows[power_channel(rows)[0]]).notna().any():
        load = np.log(power_kw / power_kw.median()).to_numpy()
        found["power"] = by_day(fuel - load, load[:, None] ** [0, 1, 2], (10, 0.3, 0.1))
    last_day = _day_numbers(rows)[-1] - _SILENT_DAYS
    return {name: own for name, own in found.items() if own and own.days[-1] >= last_day}


def _by_day(rows: pd.DataFrame, columns: Array, spreads: Array) -> Series | None:
    """The first column is the outcome. Reports of one day count as one, by their hours."""
    hours = rows.hours.fillna(24).to_numpy()
    table = pd.DataFrame(np.column_stack([hours, hours[:, None] * columns]), _day_numbers(rows))
    sums = table[np.isfinite(columns).all(axis=1)].groupby(level=0).sum()
    sums = sums[sums[0] >= _SHORTEST_DAY_H]
    if len(sums) < FEWEST_DAYS_BEFORE + DAYS_THAT_MAKE_A_RUN:
        return None
    means = sums.to_numpy()[:, 1:] / sums.to_numpy()[:, :1]
    return Series(sums.index.to_numpy(), means[:, 0] - means[:, 0].mean(), means[:, 1:], spreads)


def _recorded(events: Sequence[Event]) -> list[Event]:
    return [event for event in events if event.origin != "suspected"]


def _is_news(
    name: str,
    day: float,
    jump: Jump,
    series: dict[str, Series],
    has_wind: bool,
    events: Sequence[Event],
) -> bool:
    is_recent = series[name].days[-1] - day <= STEP_IS_NEWS_DAYS
    if not is_recent or 100 * abs(math.expm1(jump.size)) < LEAST_STEP_PCT:
        return False
    # A gain at equal speed, or after a docking, is the hull's. Performance follows it up.
    first = pd.Timestamp(day, unit="D")
    follows_event = any(abs((first - e.time).days) <= _SILENT_DAYS for e in _recorded(events))
    if jump.size < 0 and (name == "speed" or follows_event):
        return False
    may_be_the_sea = name == "speed" and (len(series) > 1 or not has_wind)
    if (jump.size < 0 or may_be_the_sea) and abs(jump.deviations) < SURER_DEVIATIONS:
        return False
    # Another pitch moves her fuel at equal rpm, and leaves that at equal speed.
    at_speed = series["speed"].jump([day]) if "speed" in series else jump
    return math.copysign(1, jump.size) * (jump.size - at_speed.size) < 3 * at_speed.error


def _cause(jumps: dict[str, Jump], at_equal: str) -> Cause:
    """One is named only where the other is ruled out."""
    at_speed = jumps.get("speed")
    own, hull_share = (
        (jumps["power"], 0.0) if "power" in jumps else (jumps.get("rpm"), _HULL_AT_RPM)
    )
    if own and own.deviations < -_SURE:  # no engine gets better by itself
        return Cause.REPORTING
    if not (own and at_speed):
        return Cause.UNKNOWN

    def exceeds(one: float, other: float, share: float) -> bool:
        return one - other > _SURE * math.hypot(own.error, share * at_speed.error)

    is_not_hull = exceeds(own.size, hull_share * at_speed.size, hull_share)
    is_not_engine = at_equal == "speed" and exceeds(at_speed.size, own.size, 1)
    if is_not_hull == is_not_engine:
        return Cause.UNKNOWN
    return Cause.ENGINE if is_not_hull else Cause.HULL


def _is_booked_elsewhere(rows: pd.DataFrame, is_after: Array, more_kg_h: float) -> bool:
    """Her gensets have lost what the main engine has gained, or the other way round."""
    before_kg_h = rows.aux_fuel_kg_h[~is_after].tail(_DAYS_SHOWN_BEFORE).median()
    return bool((before_kg_h - rows.aux_fuel_kg_h[is_after].median()) / more_kg_h > _MOSTLY)


def _shown(series: Series, day: float) -> pd.DataFrame:
    first = max(int(np.searchsorted(series.days, day)) - _DAYS_SHOWN_BEFORE, 0)
    days, misses = series.days[first:], series.misses_beside(day)[first:]
    dates = pd.to_datetime(days, unit="D").strftime("%Y-%m-%d")
    return pd.DataFrame({"date": dates, "excess_pct": 100 * np.expm1(misses)})
