"""One file with the reports of several ships, shared out to their logbooks."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shipmodel.errors import InputError, excerpt
from shipmodel.files import cells, store
from shipmodel.files.table import RawTable
from shipmodel.reports.readers import titles
from shipmodel.reports.readers.log import read_log
from shipmodel.reports.readers.mapping import Reading, mapping_of
from shipmodel.reports.reading import read_reports
from shipmodel.reports.screen import Reports
from shipmodel.runtime.jobs import Progress
from shipmodel.saved import fleet
from shipmodel.tasks import logbook
from shipmodel.tasks.review import LogFile


class Part(NamedTuple):
    """The rows of one ship."""

    ship_id: str  # empty if she is not one of the fleet
    name: str  # as she is saved, or else as it is written; empty if the rows name none
    labels: list[str]  # each way in which the rows name her
    table: RawTable


class Share(NamedTuple):
    """What one ship's part does to her logbook."""

    name: str
    row_count: int
    words: str
    reports: Reports | None = None  # without them, the part cannot be added
    draft: logbook.Draft | None = None
    misdated: str = ""  # on the rows that are left out for their dates

    def current(self) -> "Share":
        """Made again, if the ship was changed meanwhile."""
        if not (self.reports and (old := self.draft) and old.change) or old.is_current:
            return self
        seen, with_fit = logbook.Seen.of(old.seen.book.ship_id), old.learnt is not None
        draft = logbook.upload_draft(
            seen, self.reports, old.change.id, with_fit=with_fit, arrived_utc=old.change.saved_utc
        )
        return self._replace(draft=draft)


def shares_of(file: LogFile, upload_id: str, progress: Progress) -> list[Share]:
    progress(0, "Reading the file")
    parts, shares = parts_of(file.table(), file.reading), []
    if not any(part.name for part in parts):
        raise InputError(
            f"{file.name} has no column Vessel or IMO. Add one ship's reports under Performance."
        )
    for done, part in enumerate(parts):
        progress(done / len(parts), f"Fitting ship {done + 1} of {len(parts)}")
        try:
            if not part.ship_id:
                raise InputError(why_nobodys(part))
            shares.append(share_of(part, file.reading, f"{upload_id}-{part.ship_id}"))
        except InputError as error:
            shares.append(Share(part.name or "No name", len(part.table.cells), str(error)))
    return shares


def save(shares: list[Share]) -> None:
    """All that can be added, or nothing. Only a ship that was changed meanwhile is fitted again."""
    shares = [share.current() for share in shares]
    with store.transaction():
        for share in shares:
            if draft := share.current().draft:
                draft.save()


def parts_of(
    table: RawTable,
    reading: Reading,
    told: Callable[[str], str] = lambda label: "",
    left_out: Collection[str] = (),
    prefix: str = "",
) -> list[Part]:
    """`told` gives the ship for a label that names none of the fleet. `left_out` are labels too.

    Each label starts with the `prefix`.
    """
    saved = fleet.saved_names()
    ids = fleet.ids_by_key(saved)
    found: dict[tuple[str, str], tuple[list[str], list[int]]] = {}
    for names, places in _rows_by_names(table, reading).items():
        if (label := prefix + "|".join(map(fleet.name_key, names))) in left_out:
            continue
        ship_id = _ship_named(names, ids) or told(label)
        written = " and ".join(names if names_two_ships(label, ids) else names[:1])
        owner = (ship_id, saved[ship_id]["name"]) if ship_id in saved else ("", written)
        labels, hers = found.setdefault(owner, ([], []))
        labels.append(label)
        hers += places
    return [
        Part(*owner, sorted(set(labels)), _only(table, sorted(places)))
        for owner, (labels, places) in found.items()
    ]


def _only(table: RawTable, places: list[int]) -> RawTable:
    return replace(table, cells=table.cells[places], row_numbers=table.row_numbers[places])


def _rows_by_names(table: RawTable, reading: Reading) -> dict[tuple[str, ...], list[int]]:
    """Where no column names a ship, the title may."""
    is_vessel = [guess.meaning.role == "vessel" for guess in mapping_of(table, reading).values()]
    found: dict[tuple[str, ...], list[int]] = {}
    names: tuple[str, ...] = ()
    for place, row in enumerate(table.cells[:, np.array(is_vessel)].tolist()):
        names = tuple(filter(None, map(cells.clean, row))) or names  # a blank is a merged cell
        found.setdefault(names, []).append(place)
    return {tuple(titles.vessels(table)): found[()]} if list(found) == [()] else found


def _ship_named(names: tuple[str, ...], ids: Mapping[str, list[str]]) -> str:
    """The one ship that all the known names and numbers fit."""
    known = [set(ids[key]) for key in map(fleet.name_key, names) if key in ids]
    meant = set.intersection(*known) if known else set()
    return meant.pop() if len(meant) == 1 else ""


def names_two_ships(label: str, ids: Mapping[str, list[str]]) -> bool:
    known = [set(ids[key]) for key in label.rpartition("/")[2].split("|") if key in ids]
    return bool(known) and not set.intersection(*known)


def why_nobodys(part: Part) -> str:
    ids = fleet.ids_by_key(fleet.saved_names())
    if not part.name:
        return "The rows name no vessel."
    if names_two_ships(part.labels[0], ids):
        return f"The rows name {excerpt(part.name)}, which are different ships in your fleet."
    count = "More than one" if fleet.name_key(part.name) in ids else "No"
    return f"{count} ship in your fleet is called {excerpt(part.name)}."


def share_of(
    part: Part, reading: Reading, change_id: str, with_fit: bool = True, arrived_utc: str = ""
) -> Share:
    raw = read_log(part.table, reading)
    imo_numbers = {
        key
        for column in raw.all_of("vessel")
        for key in map(fleet.name_key, column.values.dropna().unique())
        if fleet.is_imo_number(key)
    }
    seen = logbook.Seen.of(part.ship_id)
    if imo_numbers and (hers := seen.ship.imo) and (others := imo_numbers - {hers}):
        raise InputError(f"Her rows name IMO {min(others)}, and she has {hers}.")
    # These rows are hers, however they spell her name.
    raw = replace(raw, columns=[c for c in raw.columns if c.meaning.role != "vessel"])
    reports, misdated = _without_misdated(read_reports(raw), part.table)
    draft = logbook.upload_draft(seen, reports, change_id, None, with_fit, arrived_utc)
    rows = reports.rows
    gives_no_fit = draft.learnt is not None and not draft.learnt.values
    words = [
        f"{rows.time.min():%Y-%m-%d} to {rows.time.max():%Y-%m-%d}, {rows.fuel_t.sum():,.0f} t of fuel.",
        *([f"It {draft.addition.in_words}"] if draft.addition else []),
        *filter(None, [misdated]),
        *reports.origin.fuel_in_words,
        *(["They give her totals, but no fit."] if gives_no_fit else []),
    ]
    return Share(part.name, len(rows), " ".join(words), reports, draft, misdated)


def _without_misdated(reports: Reports, table: RawTable) -> tuple[Reports, str]:
    """Only a blank stands for the date above. With the rest, and words on the rows left out."""
    rows, roles = reports.rows, [meaning.role for meaning in reports.origin.mapping.values()]
    if "time" not in roles or rows.time.isna().all():
        return reports, ""
    written = dict(zip(table.row_numbers, table.cells[:, roles.index("time")], strict=True))
    undated = rows.index[rows.time.isna() & (rows.fuel_t > 0)]
    if not (wrong := sorted(row for row in undated if str(written[row]).strip())):
        return reports, ""
    more = f", nor can {len(wrong) - 1:,} more" * (len(wrong) > 1)
    return (
        replace(reports, rows=rows.drop(wrong), cells=reports.cells.drop(wrong)),
        f"Row {wrong[0]}: the date {excerpt(str(written[wrong[0]]))} cannot be right{more}. Such a row is left out until it is sent with its right date.",
    )
