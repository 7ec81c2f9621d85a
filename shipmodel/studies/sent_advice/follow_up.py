"""On which days at sea she followed her advice, and what that saved: days times a day's saving."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel import policy
from shipmodel.advice.doubt.savings import Likely
from shipmodel.advice.sent import CARD, Sent, Setting
from shipmodel.ledger.accounts import Ledger
from shipmodel.physics.constants import Array
from shipmodel.reports.doubts import Fault, has_fault
from shipmodel.ships.ship import Ship
from shipmodel.studies.logs.events import Event, all_events
from shipmodel.studies.sent_advice import shown
from shipmodel.studies.sent_advice.measured import more_than_modelled
from shipmodel.words import counted, range_in_words, usd_in_round_figures

_USD_DAY = ["usd_day", "low_usd_day", "high_usd_day"]
_USD = ["usd", "low_usd", "high_usd"]
_HOUR = np.timedelta64(3600, "s")
_MUCH_UNTOLD = 0.25
_NOTHING = Likely(0.0, 0.0, 0.0)


class FollowUp(NamedTuple):
    # The days on which a change was asked for and the mode can be told, by date and `followed`.
    # `usd` is what was saved or missed: `days`, which is the hours at sea over 24, times a day's
    # saving. `low_usd` and `high_usd` are its range.
    days: pd.DataFrame
    unasked_days: float = 0.0  # no change was asked for at that speed, or in that weather
    untold_days: float = 0.0
    basis: str = "modelled"  # or measured, or partly measured
    missing_column: str = ""  # the heading of one that would show the mode
    advised: str = ""  # the mode that was asked for last
    neglected_since: datetime.date | None = None
    missed_usd_day: float = 0.0  # on a day at sea that she has missed since then

    @property
    def is_neglected(self) -> bool:
        return self.neglected_since is not None

    @property
    def followed_days(self) -> float:
        return float(self.days.days[self.days.followed].sum())

    @property
    def missed_days(self) -> float:
        return float(self.days.days[~self.days.followed].sum())

    @property
    def saved_usd(self) -> Likely:
        return _total(self.days[self.days.followed])

    @property
    def missed_usd(self) -> Likely:
        return _total(self.days[~self.days.followed])

    def saved_in(self, year: int) -> Likely | None:
        """None where her reports have shown the mode on no day."""
        if self.days.empty and self.untold_days:
            return None
        return _total(self.days[self.days.followed & (self.days.date.dt.year == year)])

    @property
    def in_words(self) -> str:
        return " ".join(self.sentences)

    @property
    def sentences(self) -> list[str]:
        """The answer comes first."""
        sentences = [self._answer]
        if len(self.days):
            sentences.append(f"The saving is {self.basis}.")
        if len(self.days) and (untold := round(self.untold_days)):
            sentences.append(f"On {counted(untold, 'more day')} the mode cannot be told.")
        if column := self.missing_column:
            sentences.append(f"A column headed {column} in her reports would show it.")
        return sentences

    @property
    def _answer(self) -> str:
        if self.days.empty and self.untold_days:
            return f"Her reports cannot show whether she followed the advice on {_at_sea(self.untold_days)}."
        if self.days.empty and self.unasked_days:
            return f"The advice asked for no change of mode on her {_at_sea(self.unasked_days)}."
        if self.days.empty:
            return "She has reported no day at sea under the advice yet."
        saved, missed = self.saved_usd, self.missed_usd
        told = _at_sea(self.followed_days + self.missed_days)
        parts = [f"Not followed on {told}"]
        if self.followed_days:
            parts = [f"Followed on {self.followed_days:,.0f} of {told}"]
            loss = Likely(-saved.likely, -saved.high, -saved.low)
            parts.append(f"saved {_usd(saved)}" if saved.likely >= 0 else f"lost {_usd(loss)}")
        if missed.likely > 0:
            parts.append(f"missed {_usd(missed)}")
        return "; ".join(parts) + "."


def _total(days: pd.DataFrame) -> Likely:
    """The model errs alike on every day, so the ends of the days' ranges add up."""
    return Likely(*days[_USD].sum().tolist()) if len(days) else _NOTHING


def _at_sea(days: float) -> str:
    return f"{counted(max(round(days), 1), 'day')} at sea"


def _usd(usd: Likely) -> str:
    likely, low, high = map(float, usd)
    return usd_in_round_figures(likely) + (f" ({range_in_words(low, high)})" if high > low else "")


def follow_up(
    ledger: Ledger,
    rows: pd.DataFrame,
    sent: Sequence[Sent],
    as_of: datetime.date,
    events: Sequence[Event] = (),
) -> FollowUp | None:
    """None if nothing had been sent by then. Money is at the prices on each paper, not the ledger's.

    `rows` are those of her reports. `events` are the entered ones: a cleaning is no saving of a mode.
    """
    if not (sent := sorted((each for each in sent if each.date <= as_of), key=lambda s: s.date)):
        return None
    ship, rows = ledger.ship, rows[rows.time < pd.Timestamp(as_of) + pd.Timedelta(days=1)]
    at_sea = rows[
        (rows.activity == "sea") & (rows.time.dt.normalize() > pd.Timestamp(sent[0].date))
    ]
    settings = [setting for each in sent for setting in each.settings]
    seen = shown.Witnesses.of(ship, at_sea)
    days = _days(ship, at_sea, seen, sent, settings)
    asked = days[days.setting >= 0]
    asked, basis = _with_measured(ship, rows, asked, settings, events)
    told, is_untold = asked[asked.followed.notna()], days.followed.isna() & ~days.is_unasked
    money = told[_USD_DAY].mul(told.days, axis=0).set_axis(_USD, axis=1)
    by_date = money.assign(date=told.date, followed=told.followed == 1, days=told.days)
    found = FollowUp(
        by_date.groupby(["date", "followed"], as_index=False).sum(),
        float(days.days[days.is_unasked].sum()),
        float(days.days[is_untold].sum()),
        basis,
    )
    if asked.empty:
        return found
    found = found._replace(advised=settings[asked.setting.iloc[-1]].advised.phrase)
    lately = _lately(asked)
    if (untold := lately[lately.followed.isna()]).days.sum() > _MUCH_UNTOLD * lately.days.sum():
        setting, places = settings[untold.setting.iloc[-1]], days.index.get_indexer(untold.index)
        column = shown.column_that_would_tell(ship, setting, seen.at(places))
        found = found._replace(missing_column=column)
    return _with_neglect(found, asked[asked.paper.isin(_in_force(sent, as_of))], as_of)


def _days(
    ship: Ship,
    rows: pd.DataFrame,
    seen: shown.Witnesses,
    sent: Sequence[Sent],
    settings: Sequence[Setting],
) -> pd.DataFrame:
    """The reports at sea, each with the `setting` that asks for a change on it, or -1."""
    paper, place = _settings_in_force(rows, sent)
    is_garbled = has_fault(rows, Fault.SHIFTED | Fault.FROZEN).to_numpy() | rows.speed_kn.isna()
    beaufort, followed = rows.beaufort.round().to_numpy(), np.full(len(rows), np.nan)
    figures = np.zeros((len(rows), 5))
    for index in np.unique(place[place >= 0]):
        setting, is_here = settings[index], place == index
        is_free = is_garbled | (beaufort > setting.highest_beaufort) | (not setting.is_change)
        place[is_here & is_free] = -1
        if (places := np.flatnonzero(place == index)).size:
            followed[places] = shown.followed(shown.parts_shown(ship, setting, seen.at(places)))
            figures[places] = (
                *(setting.saving_usd_day, setting.low_usd_day, setting.high_usd_day),
                *(setting.fuel_saving_pct, setting.fuel_usd_day),
            )
    days = pd.DataFrame(figures, rows.index, [*_USD_DAY, "fuel_saving_pct", "fuel_usd_day"])
    return days.assign(
        date=rows.time.dt.normalize(),
        days=np.where(paper >= 0, rows.hours.fillna(24) / 24, 0),
        paper=paper,
        setting=place,
        followed=followed,
        is_unasked=(place < 0) & ~is_garbled,
    )


def _settings_in_force(rows: pd.DataFrame, sent: Sequence[Sent]) -> tuple[Array, Array]:
    """For each report, its place among the papers and among all their settings; -1 for none.

    A report tells of the hours before it, so the first that counts is that of the next day.
    Orders go before any card for as long as their voyage lasts.
    """
    dates, speed_kn = rows.time.dt.normalize(), rows.speed_kn.to_numpy()
    ends = rows.time.mask(rows.time == dates, dates + pd.Timedelta(hours=12)).to_numpy()
    paper, place = np.full((2, len(rows)), -1)
    firsts = np.cumsum([0, *(len(each.settings) for each in sent)])
    for number, each in sorted(enumerate(sent), key=lambda pair: pair[1].kind != CARD):
        holds = dates.to_numpy() > np.datetime64(each.date)
        middle_h = (ends - np.datetime64(each.start)) / _HOUR - rows.hours.fillna(24).to_numpy() / 2
        if each.end:
            holds &= (middle_h >= 0) & (middle_h < each.voyage_h)
        paper[holds], place[holds] = number, -1
        for index, setting in enumerate(each.settings, firsts[number]):
            fits = holds & (speed_kn >= setting.slowest_kn) & (speed_kn < setting.fastest_kn)
            if setting.until_h is not None:
                fits &= (middle_h >= setting.from_h) & (middle_h < setting.until_h)
            place[fits] = index
    return paper, place


def _in_force(sent: Sequence[Sent], as_of: datetime.date) -> list[int]:
    """The places of her last card, and of the orders whose voyage is not over."""
    cards = [place for place, each in enumerate(sent) if each.kind == CARD]
    orders = [place for place, each in enumerate(sent) if each.end and each.end.date() >= as_of]
    return cards[-1:] + orders


def _with_measured(
    ship: Ship,
    rows: pd.DataFrame,
    asked: pd.DataFrame,
    settings: Sequence[Setting],
    events: Sequence[Event],
) -> tuple[pd.DataFrame, str]:
    """Each change of mode is measured by itself."""
    if asked.days[asked.followed == 1].sum() < policy.FEWEST_DAYS_MEASURED:
        return asked, "modelled"
    changes = {
        place: f"{settings[place].before.phrase} to {settings[place].advised.phrase}"
        for place in asked.setting.unique()
    }
    is_measured, events = pd.Series(False, asked.index), all_events(rows, events)
    for _, days in asked.groupby(asked.setting.map(changes)):
        if more := more_than_modelled(ship, rows, days, settings[days.setting.mode()[0]], events):
            for name, share in zip(_USD_DAY, more, strict=True):
                asked.loc[days.index, name] = days.usd_day + share * days.fuel_usd_day
            is_measured[days.index] = True
    if is_measured[asked.followed.notna()].all():
        return asked, "measured"
    return asked, "partly measured" if is_measured.any() else "modelled"


def _lately(days: pd.DataFrame, most: float = policy.LATELY_DAYS_AT_SEA) -> pd.DataFrame:
    later_days = days.days[::-1].cumsum()[::-1] - days.days
    return days[later_days < most - 1e-6]


def _with_neglect(found: FollowUp, asked: pd.DataFrame, as_of: datetime.date) -> FollowUp:
    """It began on the day since which her missed days most outnumber the others."""
    lately = _lately(asked)
    missed = lately[lately.followed == 0]
    if (
        missed.days.sum() < policy.FEWEST_DAYS_NEGLECTED
        or missed.days.sum() <= lately.days.sum() / 2
        or (as_of - missed.date.max().date()).days > policy.NEGLECT_LAPSES_AFTER_DAYS
        or (_lately(asked, policy.TAKEN_UP_AFTER_DAYS).followed == 1).all()
    ):
        return found
    lead_days = (asked.days * np.where(asked.followed == 0, 1, -1))[::-1].cumsum()
    since = asked.date[lead_days.round(6).idxmax()]
    missed = asked[(asked.date >= since) & (asked.followed == 0)]
    usd_day = float(missed.usd_day @ missed.days / missed.days.sum())
    if usd_day < policy.LEAST_NEGLECT_USD_DAY:
        return found
    return found._replace(neglected_since=since.date(), missed_usd_day=usd_day)
