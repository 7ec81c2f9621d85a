"""Whether the dates of an arriving file fit her logbook."""

import pandas as pd

from shipmodel import policy
from shipmodel.files.times import DATE_ORDERS
from shipmodel.reports.readers import times as log_times
from shipmodel.reports.readers.mapping import Reading, mapping_of
from shipmodel.saved import logbook
from shipmodel.tasks.fleet_reports import Part


def _spans(ship_id: str) -> list[tuple[pd.Timestamp, pd.Timestamp]]:
    """The first and last day of each file in her logbook."""
    uploads = (c for c in logbook.changes(ship_id) if c.kind == logbook.UPLOAD and not c.undone)
    return [(pd.Timestamp(c.first_date), pd.Timestamp(c.last_date)) for c in uploads if c.last_date]


def stray_in_words(ship_id: str, times: pd.Series) -> str:
    """Empty unless a few of these reports lie far from the rest and from her logbook."""
    days, gap = times.dropna().sort_values(), pd.Timedelta(days=policy.STRAY_AFTER_DAYS)
    spans = _spans(ship_id)
    for _, run in days.groupby((days.diff() > gap).cumsum()):
        is_near = any(a - gap <= run.iloc[-1] and run.iloc[0] <= b + gap for a, b in spans)
        has_others = spans or len(run) < len(days)
        if has_others and not is_near and len(run) < policy.FEW_STRAY_REPORTS:
            return f"Row {run.index[0]}: {run.iloc[0]:%Y-%m-%d} is more than {gap.days} days from her other reports. Check the year, and the order of day and month."
    return ""


def order_for(part: Part, reading: Reading, kept: str) -> tuple[str, str]:
    """The order of day and month, and any doubt of it. `kept` was said of the form, but not of her."""
    other = next(order for order in DATE_ORDERS if order != kept)
    table, guesses = part.table, mapping_of(part.table, reading)
    as_kept, swapped = (
        log_times.times(dict(guesses), table.cells, table.file_name, order).dt.normalize()
        for order in (kept, other)
    )
    if as_kept.equals(swapped) or swapped.count() < as_kept.count():
        return kept, ""
    doubt = f"An earlier answer for these headings says {kept.replace('-', ' ')}, but her dates seem to be {other.replace('-', ' ')}. Choose the order in her dates."
    if spans := _spans(part.ship_id):
        first, last = min(a for a, _ in spans), max(b for _, b in spans)
        soon = last + pd.Timedelta(days=policy.CONTINUES_WITHIN_DAYS)
        if last <= swapped.max() <= soon and not last <= as_kept.max() <= soon:
            may_correct = as_kept.between(first, last).all()
            return (kept, doubt) if may_correct else (other, "")
    return kept, doubt if swapped.count() > as_kept.count() else ""
