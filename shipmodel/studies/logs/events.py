"""Dockings, cleanings and retrofits: where the hull's state jumps."""

import datetime
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from shipmodel.errors import InputError, excerpt, require_choice

EVENT_LABELS = {"docking": "Docking", "cleaning": "Hull cleaning", "retrofit": "Retrofit"}
_SAME_EVENT = pd.Timedelta(days=30)


class Event(NamedTuple):
    date: str  # of its last day
    kind: str
    origin: str = "entered"  # or "reported", or "suspected" where only the fuel shows it

    @property
    def time(self) -> pd.Timestamp:
        return pd.Timestamp(self.date)


def all_events(rows: pd.DataFrame, entered: Iterable[Event] = ()) -> tuple[Event, ...]:
    """Those entered, and the others that the reports name."""
    events = list(entered)
    for kind in ("docking", "cleaning"):
        days = rows.time[rows.activity == kind].dropna()
        for last in days[~(days.shift(-1) - days < _SAME_EVENT)]:
            if not any(e.kind == kind and abs(e.time - last) < _SAME_EVENT for e in events):
                events.append(Event(f"{last:%Y-%m-%d}", kind, "reported"))
    return tuple(sorted(events))


def checked_event(date: str, kind: str) -> Event:
    return Event(checked_date(date), require_choice("the event", kind.strip(), EVENT_LABELS))


def checked_date(text: str) -> str:
    try:
        day = datetime.date.fromisoformat(text.strip())
    except ValueError:
        raise InputError(
            f"Write the date as year-month-day, such as 2026-03-31; got {excerpt(text)}."
        ) from None
    if not datetime.date(1990, 1, 1) <= day <= datetime.date.today() + datetime.timedelta(days=1):
        raise InputError(f"The date must lie between 1990 and today; got {day}.")
    return day.isoformat()
