"""A logbook is the history of each report. What stands now is the latest word on each cell.

An entry is a row of cells that one change gave to one report. Beside the cells it has `report`,
`change` (the change's place in the logbook), `by_hand`, and the `row` of its file.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel import words
from shipmodel.errors import InputError
from shipmodel.reports import cells
from shipmodel.reports.cells import CLEARED, CONSUMERS, UNREADABLE, Cells, is_marked
from shipmodel.reports.fuel_sums import carried_totals
from shipmodel.reports.gaps import is_given, only
from shipmodel.reports.matching import Match, loss_in_words, match
from shipmodel.reports.screen import Reports, screen

NO_ENTRIES = pd.DataFrame(columns=["report", "change", "by_hand", "row", "time"], dtype=float)
_PLACE = ["change", "by_hand", "row"]
_DECISIONS = ("is_accepted", "is_deleted")
_FAR_AHEAD = pd.Timedelta(days=31)


class Addition(NamedTuple):
    """What a file does to a logbook."""

    entries: pd.DataFrame
    added: int
    repeated: int
    displaced: int
    corrections: pd.DataFrame  # report, time, cell, old, new
    loss: str
    assumed: list[str]  # where hours and clock cannot tell which report a row is
    beside: pd.Series  # by such a row that is taken as a new report, the one that it may correct
    stored: int  # the reports that she had before
    outdated: tuple[
        str, ...
    ] = ()  # the dates of rows that are left out, since she has newer figures
    completed: int = 0  # her reports that get other ports, or their first shore power

    @property
    def changed(self) -> int:
        """How many of her reports it corrects or pushes out."""
        return self.corrections.report.nunique() + self.displaced

    @property
    def in_words(self) -> str:
        """A sentence without its subject, which is the file."""
        parts = [words.counted(self.added, "new report")]
        if corrected := self.corrections.report.nunique():
            parts.append(f"corrections to {words.counted(corrected, 'report')}")
        if self.repeated:
            parts.append(f"{words.counted(self.repeated, 'report')} that she has already")
        if self.completed:
            parts.append(f"ports or shore power for {self.completed:,} of hers")
        if self.displaced:
            parts.append(f"rows that take the place of {words.counted(self.displaced, 'report')}")
        return f"holds {words.listed(parts)}."

    def checked(self, file_name: str) -> "Addition":
        if self.loss:
            raise InputError(f"{file_name} {self.loss}")
        return self


def standing(entries: pd.DataFrame) -> pd.DataFrame:
    """The cells by report, in order of time, with the `change` and `row` of its latest file.

    Deleted reports are among them.
    """
    entries = _with_clearings(entries).set_index("report")
    now = _last_words(entries)
    if cells.fuel_cells(now, "total_fuel") and not entries.index.is_unique:
        now.update(_totals_now(entries[entries.index.duplicated(keep=False)], now))
    return now.sort_index().sort_values("time", kind="stable")


def _totals_now(entries: pd.DataFrame, now: pd.DataFrame) -> pd.DataFrame:
    """A total follows the corrections that its consumers got after it was given."""
    total_t = cells.tonnes(now, "total_fuel").reindex(entries.index).to_numpy()
    gives_it = np.isclose(cells.tonnes(entries, "total_fuel"), total_t)
    source = entries[gives_it].groupby("report").last().reindex(entries.index)
    # A file knows nothing of what was corrected by hand before it.
    was_known = ~is_marked(entries, "by_hand") | is_marked(source, "by_hand")
    before = _last_words(entries[was_known & (entries.change <= source.change)])
    totals = carried_totals(Cells.of(before), Cells.of(now.loc[before.index]))
    return pd.DataFrame(totals, before.index)


def _last_words(entries: pd.DataFrame) -> pd.DataFrame:
    by_hand = is_marked(entries, "by_hand").to_numpy()
    files = entries[~by_hand]
    now = _latest(files)
    if by_hand.any():
        touched = entries[entries.index.isin(now.index.intersection(entries.index[by_hand]))]
        for report, history in touched.groupby("report"):
            for name, value in _own_word(history).items():
                now.loc[report, name] = value
    values = now.to_numpy(float)
    return pd.DataFrame(only(values, values != CLEARED), now.index.astype(int), now.columns)


def counted(now: pd.DataFrame) -> pd.DataFrame:
    return now[~(is_marked(now, "is_deleted") | is_marked(now, "is_displaced"))]


def screened(entries: pd.DataFrame, name: str = "The logbook") -> Reports | None:
    """None without a report."""
    return None if (now := counted(standing(entries))).empty else screen(now, name)


def _latest(files: pd.DataFrame) -> pd.DataFrame:
    if files.index.is_unique:
        return files
    latest = files.groupby("report").last()
    if not (is_text := files.to_numpy() == UNREADABLE).any():
        return latest
    # Text in place of a number is a blank too, and erases nothing.
    return files.mask(is_text).groupby("report").last().fillna(latest)


def _own_word(history: pd.DataFrame) -> dict[str, float]:
    """What a user has set stands until a file says something new of that cell."""
    sent: dict[str, float] = {}
    own: dict[str, float] = {}
    for entry in history.to_dict("records"):
        given = {name: v for name, v in entry.items() if not np.isnan(v) and name not in _PLACE}
        if entry["by_hand"] == 1:
            own |= given
            continue
        news = {name for name, v in given.items() if v not in (sent.get(name, CLEARED), UNREADABLE)}
        if any(map(cells.is_shown, news - (set(cells.COMPLETING) - sent.keys()))):
            own = {name: v for name, v in own.items() if name not in (*news, *_DECISIONS)}
        sent |= given
    return own


def _with_clearings(entries: pd.DataFrame) -> pd.DataFrame:
    """A consumer's fuel has one form: with names or without, and as a rate or not."""
    given, cleared = Cells.of(entries, [name for name in entries if "_fuel_" in name]), {}
    for role in CONSUMERS:
        names, unnamed = cells.fuel_cells(given, role), cells.fuel_cell(role, role)
        gives_any, gives_unnamed = is_given(given.tonnes(role)), is_given(given.numbers(unnamed))
        for name in filter(given.__contains__, [*names, cells.rate_cell(role)]):
            outdates = gives_any if name in (unnamed, cells.rate_cell(role)) else gives_unnamed
            if (is_outdated := outdates & np.isnan(given[name])).any():
                cleared[name] = np.where(is_outdated, CLEARED, given[name])
    return entries.assign(**cleared)


def corrected_cells(entries: pd.DataFrame, change: int) -> list[tuple[str, float, float]]:
    """Each cell that a change by hand set, with its value before and after."""
    entry = entries[entries.change == change].iloc[0]
    earlier = entries[(entries.report == entry.report) & (entries.change < change)]
    before = standing(earlier).reindex([int(entry.report)], columns=entry.index).iloc[0]
    given = entry.dropna()
    return [(name, before[name], given[name]) for name in filter(cells.is_shown, given.index)]


def dated_cells(file: Reports) -> pd.DataFrame:
    """A report without a date has been sorted in after the one above it, and takes its date."""
    time = file.rows.time
    if time.isna().all():
        raise InputError(f"{file.file_name} has no dates, so its rows cannot join a logbook")
    if (last := time.max()) > pd.Timestamp.now() + _FAR_AHEAD and len(time) < 10:
        raise InputError(
            f"{file.file_name} has a report dated {last:%Y-%m-%d}, which is in the future"
        )
    dated = file.cells.assign(time=file.cells.time.ffill().bfill())
    return dated[time.notna() | (file.rows.fuel_t > 0)]


def has_calendar_dates(file: Reports) -> bool:
    """Day numbers and elapsed times are counted from 1970."""
    return bool(file.rows.time.median().year > 1985) if file.rows.time.notna().any() else False


def cells_to_keep(file: Reports) -> pd.DataFrame:
    if file.rows.empty:
        raise InputError(f"{file.file_name} has no figure in any row, so it holds no report")
    if not has_calendar_dates(file):
        raise InputError(f"{file.file_name} has no dates, so its rows cannot join a logbook")
    return dated_cells(file)


def undated_notices(file: Reports) -> list[str]:
    undated = file.rows.index[file.rows.time.isna() & (file.rows.fuel_t > 0)]
    if not len(undated) or file.rows.time.isna().all():
        return []
    return [
        f"{file.file_name}, row {undated[0]}: it has no date. {len(undated):,} such rows take the date of the row above."
    ]


def addition(entries: pd.DataFrame, undone: pd.DataFrame, new: pd.DataFrame) -> Addition:
    """`new` comes from `dated_cells`. `undone` are the entries that do not count now."""
    now = standing(entries)
    live = counted(now)
    known = now
    if len(dormant := undone[~undone.report.isin(now.index)]):
        known = pd.concat([now, standing(dormant)]).sort_values("time", kind="stable")
    found = match(known.assign(is_gone=np.where(known.index.isin(live.index), 0, 1)), new)

    reports = found.reports.reindex(new.index).astype(float)
    first_free = np.nan_to_num(np.fmax(entries.report.max(), undone.report.max())) + 1
    reports[reports.isna()] = first_free + np.arange(reports.isna().sum())
    own = new.assign(report=reports, row=new.index.astype(float), is_displaced=0.0)
    if not is_marked(new, "is_timed").any():  # a date does not correct a time of day
        timed = found.reports[is_marked(known, "is_timed")[found.reports].to_numpy()]
        own.loc[timed.index, "time"], own.loc[timed.index, "is_timed"] = known.time[timed].array, 1
    beside = found.unsure[~found.unsure.index.isin(found.reports.index)]
    own.loc[beside.index, "may_be_correction"] = 1.0
    own = _with_renamed_fuel(own, known.reindex(reports).set_axis(own.index))
    gone = now.loc[found.displaced, ["time"]].assign(report=found.displaced, is_displaced=1.0)
    own = pd.concat([own, gone] if len(gone) else [own], ignore_index=True).astype(float)

    before = live[live.index.isin(reports)]
    after = counted(standing(joined(entries[entries.report.isin(reports)], own)))
    corrections = _corrections(before, after.reindex(before.index))
    added = int((~after.index.isin(before.index)).sum())
    repeated = len(new) - added - corrections.report.nunique()
    loss = loss_in_words(now.loc[found.displaced], new)
    assumed = _assumed(found, now, new)
    whole = Addition(own, added, repeated, len(gone), corrections, loss, assumed, beside, len(live))
    return whole._replace(completed=_completed(before, after.reindex(before.index)))


def _completed(before: pd.DataFrame, after: pd.DataFrame) -> int:
    old, new = (each.reindex(columns=list(cells.COMPLETING)) for each in (before, after))
    is_news = new.notna() & (new != old)
    is_news["shore_kwh"] &= old.shore_kwh.isna()  # another amount is a correction
    return int(is_news.any(axis=1).sum())


def without_outdated(found: Addition, entries: pd.DataFrame, later: list[int]) -> Addition:
    """Without the rows that only bring back replaced figures, or would replace newer ones.

    `later` are the changes that came after this file. A repeat among them is nothing newer.
    """

    def gave(some: pd.DataFrame, cell: str, value: float) -> bool:
        return bool(np.isclose(cells.numbers(some, cell), value, rtol=1e-12).any())

    dates = {}
    for report, changed in found.corrections.groupby("report"):
        hers = entries[entries.report == report]
        before, after = hers[~hers.change.isin(later)], hers[hers.change.isin(later)]
        files, given = hers[~is_marked(hers, "by_hand")], changed.dropna(subset="new")
        is_repeat = len(given) and all(gave(files, c.cell, c.new) for c in given.itertuples())
        if is_repeat or any(
            gave(after, c.cell, c.old) and not gave(before, c.cell, c.old)
            for c in changed.itertuples()
        ):
            dates[report] = cells.text("time", changed.time.iloc[0])
    return found._replace(
        entries=found.entries[~found.entries.report.isin(dates)],
        corrections=found.corrections[~found.corrections.report.isin(dates)],
        outdated=tuple(dates.values()),
    )


def _with_renamed_fuel(new: pd.DataFrame, old: pd.DataFrame) -> pd.DataFrame:
    """The same amount under another fuel of a consumer is that fuel renamed, and no more of it."""
    for role in CONSUMERS:
        names = sorted({*cells.fuel_cells(new, role), *cells.fuel_cells(old, role)})
        if len(names) < 2:
            continue
        new = _with_held_name(new, old, role)
        given, held = (pd.DataFrame({n: cells.numbers(t, n) for n in names}) for t in (new, old))
        left_t, gained_t = held[given.isna()].sum(axis=1), (given - held.fillna(0)).sum(axis=1)
        ratio = (gained_t / left_t).where((left_t > 0) & (gained_t > 0))
        is_renamed = (ratio - 1).abs() < 0.01
        if is_renamed.sum() > ratio.notna().sum() / 2:  # the other rows are corrected as well
            is_renamed = ratio.notna()
        for name in names:
            new.loc[is_renamed & given[name].isna() & (held[name] > 0), name] = CLEARED
        new.loc[~is_renamed & ratio.between(2 / 3, 3 / 2), cells.renamed_mark(role)] = 1.0
    return new


def _with_held_name(new: pd.DataFrame, old: pd.DataFrame, role: str) -> pd.DataFrame:
    """A column that names no fuel speaks of the one fuel that the report has."""
    unnamed = cells.fuel_cell(role, role)
    held_t = old[cells.fuel_cells(old, role)]
    burnt = (held_t > 0) | held_t.notna().mul(held_t.count(axis=1) == 1, axis=0)
    has_one = (burnt.sum(axis=1) == 1) & (new[cells.fuel_cells(new, role)].notna().sum(axis=1) == 1)
    for name in burnt.columns.drop(unnamed, errors="ignore"):
        if (is_hers := has_one & burnt[name] & cells.numbers(new, unnamed).notna()).any():
            new.loc[is_hers, name], new.loc[is_hers, unnamed] = new[unnamed][is_hers], np.nan
    return new


def _assumed(found: Match, now: pd.DataFrame, new: pd.DataFrame) -> list[str]:
    def amounts(table: pd.DataFrame, label: int) -> str:
        report = table.loc[[label]]
        figures = {"h": cells.numbers(report, "hours"), "t": cells.all_fuel_t(report)}
        told = [f"{round(v, 1):g} {unit}" for unit, of in figures.items() for v in of.dropna()]
        return ", ".join(told) or "no fuel"

    told = []
    for row, report in found.unsure.sort_index().items():
        taken, other = (
            "a second report beside",
            "Both count. If it is a correction, delete the old one",
        )
        if row in found.reports.index:
            taken, other = "a correction of", "If both are right, send them in one file"
        told.append(
            f"Row {row} ({amounts(new, row)}) is taken as {taken} her report of {cells.text('time', now.time[report])} ({amounts(now, report)}). {other}."
        )
    return told


def joined(entries: pd.DataFrame, more: pd.DataFrame, by_hand: bool = False) -> pd.DataFrame:
    """With one more change."""
    more = more.assign(
        change=np.nan_to_num(entries.change.max(), nan=-1) + 1, by_hand=1.0 * by_hand
    )
    return pd.concat([entries, more], ignore_index=True) if len(entries) else more


def corrections_by(entries: pd.DataFrame, more: pd.DataFrame, by_hand: bool) -> pd.DataFrame:
    """The cells of her reports that one more change alters, as in `Addition.corrections`."""
    earlier = entries[entries.report.isin(more.report)]
    if earlier.empty:
        return _corrections(NO_ENTRIES, NO_ENTRIES)
    before = standing(earlier)
    after = standing(joined(earlier, more[more.report.isin(before.index)], by_hand))
    return _corrections(before, after.reindex(before.index))


def _corrections(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    lines = [pd.DataFrame(columns=["report", "time", "cell", "old", "new"])]
    old_cells, new_cells = Cells.of(before), Cells.of(after)
    for name in filter(cells.is_shown, after):
        old, new = old_cells.numbers(name), new_cells.numbers(name)
        differs = ~np.isclose(old, new, rtol=0 if name == "time" else 1e-9, equal_nan=True)
        if name in cells.COMPLETING:
            differs &= is_given(old)
        if differs.any():
            line = {"report": before.index, "time": before.time, "old": old, "new": new}
            lines.append(pd.DataFrame(line)[differs].assign(cell=name))
    return pd.concat(lines[1:] or lines, ignore_index=True).sort_values("time", kind="stable")


def merged(files: list[Reports]) -> tuple[Reports, int]:
    """Several files as one logbook, and how many of their rows were known already."""
    entries, known, assumed = NO_ENTRIES, 0, list[str]()
    if all(file.rows.empty for file in files):
        raise InputError(f"{files[0].file_name} has no figure in any row")
    for file in (file for file in files if len(file.rows)):
        found = addition(entries, NO_ENTRIES, new := dated_cells(file)).checked(file.file_name)
        assumed += [f"{file.file_name}: {sentence}" for sentence in found.assumed]
        entries, known = (
            joined(entries, found.entries),
            known + len(new) - found.added + found.displaced,
        )
    name = files[0].file_name if len(files) == 1 else "The logbook"
    reports = screen(counted(standing(entries)), name)
    return replace(reports, notices=[*assumed, *reports.notices]), known
