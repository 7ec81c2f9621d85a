"""The saving of an advised mode as her reports measure it, where they know better than the model."""

from collections.abc import Sequence

import pandas as pd

from shipmodel.advice.doubt.savings import Likely
from shipmodel.advice.sent import Setting
from shipmodel.errors import InputError
from shipmodel.physics.constants import Array
from shipmodel.policy import FEWEST_DAYS_MEASURED
from shipmodel.reports.screen import Reports
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.events import Event
from shipmodel.studies.logs.predict import condensed, observations
from shipmodel.studies.performance import saving
from shipmodel.studies.sent_advice.shown import Witnesses, parts_shown

_AROUND = pd.Timedelta(days=120)
_P90_OF_95_PCT = 1.2816 / 1.96


def more_than_modelled(
    ship: Ship, rows: pd.DataFrame, days: pd.DataFrame, setting: Setting, events: Sequence[Event]
) -> Likely | None:
    """As a share of her fuel. None unless its range is narrower than the model's, or lies outside it.

    That a saving stands out from the scatter is no reason to use it: only lucky ones would count.
    `days` are those of `rows` on which she was to make this change of mode.
    """
    days = days.loc[days.index.intersection(rows.index[rows.is_usable])]
    done = days[days.followed == 1]
    if done.days.sum() < FEWEST_DAYS_MEASURED:
        return None
    # Speed is a noisy figure, so both modes' days are picked by the same speeds and weather.
    speed_kn = rows.speed_kn[days.index]
    is_alike = rows.speed_kn.between(speed_kn.min(), speed_kn.max()) & ~(
        rows.beaufort.round() > setting.highest_beaufort
    )
    is_near = rows.time.between(done.date.min() - _AROUND, done.date.max() + _AROUND)
    near = rows[(rows.is_usable & is_alike & is_near) | rows.index.isin(done.index)]
    parts = parts_shown(ship, setting, Witnesses.of(ship, near))
    # Before the advice she sailed her old mode, unless a report shows otherwise.
    is_known = (parts == 0).all(axis=0) | (near.time < days.date.min())
    old = near[is_known & ~(parts == 1).any(axis=0)].index.difference(done.index)
    if near.hours[old].fillna(24).sum() < 24 * FEWEST_DAYS_MEASURED:
        return None
    compared = near[near.index.isin(old.union(done.index))]
    try:
        found = _saving(ship, compared, compared.index.isin(done.index), setting, events)
    except InputError:  # her reports lack a consumer's fuel, or cannot be fitted
        return None

    fuel_usd = done.fuel_usd_day @ done.days
    modelled = (done.fuel_saving_pct * done.fuel_usd_day) @ done.days / fuel_usd / 100
    below, above = (
        (done[end] - done.usd_day) @ done.days / fuel_usd for end in ("low_usd_day", "high_usd_day")
    )
    likely, low, high = (pct / 100 - modelled for pct in (found.saving_pct, found.low, found.high))
    if _P90_OF_95_PCT * (high - low) < above - below or high < below or low > above:
        return Likely(likely, *(likely + _P90_OF_95_PCT * (end - likely) for end in (low, high)))
    return None


def _saving(
    ship: Ship, rows: pd.DataFrame, is_advised: Array, setting: Setting, events: Sequence[Event]
) -> saving.Saving:
    before = ship.baseline_mode._replace(
        control=setting.before.control, generation=setting.before.generation
    )
    named = {
        part: pd.Series(getattr(before, part), rows.index, object).mask(
            is_advised, getattr(setting.advised, part)
        )
        for part in ("control", "generation")
    }
    log = Reports("Her logbook", pd.DataFrame(), rows.assign(**named), pd.DataFrame(), [])
    return saving.of_mode(ship, before, condensed(observations(ship, before, log, [])), events)
