"""What one ship's reports say this week."""

import datetime
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from shipmodel.advice.sent import Sent
from shipmodel.ledger.accounts import Ledger
from shipmodel.policy import (
    CII_IS_NEWS_WEEKS,
    DOUBT_IS_NEWS_DAYS,
    NEGLECT_LAPSES_AFTER_DAYS,
    OVERDUE_AFTER_DAYS,
    STEP_IS_NEWS_DAYS,
)
from shipmodel.reports.screen import Reports
from shipmodel.studies.logs.events import Event
from shipmodel.studies.logs.fuel_step import FuelStep
from shipmodel.studies.sent_advice.follow_up import FollowUp, follow_up
from shipmodel.studies.week.cii_change import before_the_change, headings
from shipmodel.studies.week.lines import Line, Trend
from shipmodel.words import counted

_DAYS_SHOWN = 30
# For so long after the last report that bears on it, a line stays.
_LASTS_DAYS = {
    "fuel": STEP_IS_NEWS_DAYS,
    "advice": NEGLECT_LAPSES_AFTER_DAYS,
    "cii": 7 * CII_IS_NEWS_WEEKS,
    "reports": DOUBT_IS_NEWS_DAYS,
}


class News(NamedTuple):
    """It does not depend on today's date, so it can be kept until she reports again."""

    ship_id: str
    name: str
    lines: Sequence[Line] = ()
    last_report: datetime.date | None = None
    usual_silence_days: int = 1
    daily_fuel: Trend = Trend("", (), (), ())
    problem: str = ""

    def on(self, today: datetime.date) -> list[Line]:
        fresh = [line for line in self.lines if (today - line.until).days <= _LASTS_DAYS[line.kind]]
        return [*fresh, *self._overdue(today)]

    def _overdue(self, today: datetime.date) -> Iterator[Line]:
        if not self.last_report:
            return
        due = self.last_report + datetime.timedelta(self.usual_silence_days)
        if (today - due).days < OVERDUE_AFTER_DAYS:
            return
        text = f"Her last report is of {self.last_report}, {counted((today - self.last_report).days, 'day')} ago."
        label, dates, tonnes, _, _ = self.daily_fuel
        trend = Trend(label, [*dates, today.isoformat()], [*tonnes, 0], [False] * (len(dates) + 1))
        yield Line(self.ship_id, self.name, "overdue", due, due, text, trend=trend)


def news_of(
    ship_id: str,
    ledger: Ledger,
    reports: Reports,
    entered: Sequence[Event],
    sent: Sequence[Sent],
    step: FuelStep | None,
) -> News:
    dates = reports.rows.time.dt.normalize().dropna().drop_duplicates()
    last = dates.iloc[-1].date()
    blank = Line(ship_id, ledger.ship.name, "", last, last, "")
    daily_fuel = _daily_fuel(reports)
    followed = follow_up(ledger, reports.rows, sent, max([last, *(s.date for s in sent)]), entered)
    lines = [
        *_fuel(blank, ledger, step),
        *_advice(blank, followed, sent),
        *_cii(blank, ledger, reports.rows),
        *_doubts(blank._replace(trend=daily_fuel), reports),
    ]
    # A ship that reports only at sea is silent in port.
    silences_days = dates.tail(365).diff().dt.days.dropna()
    usual_days = math.ceil(silences_days.quantile(0.98)) if len(silences_days) else 1
    return News(ship_id, blank.name, lines, last, usual_days, daily_fuel)


def _daily_fuel(reports: Reports) -> Trend:
    """With the days of doubtful reports marked."""
    rows = reports.rows.assign(is_doubtful=reports.rows.index.isin(reports.doubts.index))
    days = rows.groupby(rows.time.dt.normalize())[["fuel_t", "is_doubtful"]].sum().tail(_DAYS_SHOWN)
    dates = days.index.strftime("%Y-%m-%d").tolist()
    return Trend("Fuel reported, t", dates, days.fuel_t.tolist(), (days.is_doubtful > 0).tolist())


def _fuel(blank: Line, ledger: Ledger, step: FuelStep | None) -> Iterator[Line]:
    if not step:
        return
    usd_day = step.usd_day(ledger)
    yield blank._replace(
        kind="fuel",
        since=step.since,
        until=datetime.date.fromisoformat(step.days.date.iloc[-1]),
        text=f"{step.in_words} {step.cause_in_words}",
        usd_day=float(usd_day.likely),
        usd_day_range=(float(usd_day.low), float(usd_day.high)) if usd_day.likely > 0 else None,
        trend=Trend(
            f"Fuel at equal {step.at_equal}, %",
            step.days.date.tolist(),
            step.days.excess_pct.tolist(),
            (step.days.date >= step.since.isoformat()).tolist(),
            0.0,
        ),
    )


def _advice(blank: Line, found: FollowUp | None, sent: Sequence[Sent]) -> Iterator[Line]:
    """The advice that holds is either neglected, or followed at a sure loss."""
    if not found or found.days.empty:
        return
    days = found.days[found.days.date.dt.date > sent[-1].date]
    if since := found.neglected_since:
        days = found.days[~found.days.followed & (found.days.date.dt.date >= since)]
        words = f"Since {since} she is mostly not sailed as advised ({found.advised})."
    elif (days := days[days.followed]).high_usd.sum() < 0 and days.days.sum():
        since, words = sent[-1].date, f"The advice ({found.advised}) loses money: withdraw it."
    else:
        return
    each_day_usd = days[["usd", "low_usd", "high_usd"]].sum() / days.days.sum()
    usd_day, *ends = each_day_usd if found.neglected_since else -each_day_usd
    shown = found.days.tail(_DAYS_SHOWN)
    gains_usd = shown.usd.where(shown.followed, -shown.usd)
    yield blank._replace(
        kind="advice",
        since=since,
        until=days.date.iloc[-1].date(),
        text=f"{words} {found.in_words}",
        usd_day=usd_day,
        usd_day_range=(min(ends), max(ends)),
        trend=Trend(
            "Saved or missed, USD",
            shown.date.dt.strftime("%Y-%m-%d").tolist(),
            gains_usd.tolist(),
            (gains_usd < 0).tolist(),
        ),
    )


def _cii(blank: Line, ledger: Ledger, rows: pd.DataFrame) -> Iterator[Line]:
    if not (before := before_the_change(found := headings(ledger, rows))):
        return
    now, rated = found[-1], found[-1].rated
    doubt = "" if rated.sure_rating else f" ({rated.letters})"
    state = "has ended at" if (now.date.month, now.date.day) == (12, 31) else "is now heading for"
    yield blank._replace(
        kind="cii",
        since=before.date + datetime.timedelta(1),
        text=f"Her CII for {now.date.year} {state} {rated.rating}{doubt}; on {before.date} it was {before.rated.rating}.",
        trend=Trend(
            "CII, % of required",
            [each.date.isoformat() for each in found],
            [each.pct_of_required for each in found],
            [each.date > before.date for each in found],
            100 * _crossed(rated.boundaries, rated.rating, before.rated.rating) / rated.required,
        ),
    )


def _crossed(boundaries: Sequence[float], now: str, before: str) -> float:
    """The boundary of the present letter, on the side of the earlier one."""
    return boundaries["ABCDE".index(now) - (now > before)]


def _doubts(blank: Line, reports: Reports) -> Iterator[Line]:
    times = reports.rows.time
    recent = times[times > times.max() - pd.Timedelta(days=DOUBT_IS_NEWS_DAYS)]
    if (doubted := recent[recent.index.isin(reports.doubts.index)]).empty:
        return
    reason = reports.doubts.loc[[doubted.index[-1]]].reason.iloc[0]
    newest = doubted.iloc[-1].date()
    yield blank._replace(
        kind="reports",
        since=newest,
        until=newest,
        text=f"{counted(len(doubted), 'recent report')} to check. On {newest}: {reason[0].lower()}{reason[1:]}.",
    )
