"""One file with the reports of several ships, shared out to their logbooks."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from shipmodel.errors import InputError
from shipmodel.files import cells, logbook, store
from shipmodel.files.log import read_log
from shipmodel.files.log_mapping import mapping_of
from shipmodel.files.table import RawTable
from shipmodel.jobs import Progress
from shipmodel.loader import ship_text
from shipmodel.saved import fleet
from shipmodel.studies.logs.clean import clean
from shipmodel.studies.logs.merge import own_reports
from shipmodel.tasks.logbook import Change
from shipmodel.tasks.review import LogFile


class Share(NamedTuple):
    """One ship's part of the file."""

    name: str
    row_count: int
    words: str
    ship_id: str = ""  # empty where it cannot be added
    version: int = 0
    rows: pd.DataFrame | None = None
    fitted_text: str = ""


def shares_of(file: LogFile, stamp: int, progress: Progress) -> list[Share]:
    """`stamp` tells this job from one that began before the last change to the store."""
    progress(0, "Reading the file")
    table = file.table()
    documents, _ = fleet.saved_documents()
    parts, shares = _rows_by_ship(table, file, fleet.ids_by_key(documents)), []
    for done, ((ship_id, written), places) in enumerate(parts.items()):
        name = documents[ship_id]["name"] if ship_id else written or "No name"
        progress(done / len(parts), f"Fitting ship {done + 1} of {len(parts)}")
        part = replace(table, cells=table.cells[places], row_numbers=table.row_numbers[places])
        try:
            if not ship_id:
                raise InputError("No one ship of your fleet has this name or IMO number.")
            shares.append(_share(ship_id, name, part, file))
        except InputError as error:
            shares.append(Share(name, len(places), str(error)))
    return shares


def save(file_name: str, shares: list[Share]) -> None:
    """All that can be added, or nothing."""
    with store.transaction():
        for share in shares:
            if share.rows is not None:
                store.save(fleet.KIND, share.name, share.fitted_text, share.ship_id, share.version)
                logbook.add(share.ship_id, share.version, file_name, share.rows)


def _rows_by_ship(
    table: RawTable, file: LogFile, ids: dict[str, list[str]]
) -> dict[tuple[str, str], list[int]]:
    """By a ship's id, or else by the name as it is written."""
    roles = [guess.meaning.role for guess in mapping_of(table, file.reading).values()]
    if "vessel" not in roles:
        raise InputError(
            f"{file.name} has no column Vessel or IMO. Add one ship's reports under Performance."
        )
    parts: dict[tuple[str, str], list[int]] = {}
    owner = ("", "")
    for place, row in enumerate(table.cells[:, np.equal(roles, "vessel")].tolist()):
        if names := [name for cell in row if (name := cells.clean(cell))]:  # else a merged cell
            keys = sorted(map(fleet.name_key, names), key=lambda key: not key.isdecimal())
            meant = next((ids[key] for key in keys if key in ids), [])
            owner = (meant[0], "") if len(meant) == 1 else ("", names[0])
        parts.setdefault(owner, []).append(place)
    return parts


def _share(ship_id: str, name: str, part: RawTable, file: LogFile) -> Share:
    raw = read_log(part, file.reading)
    # These rows are hers, however they spell her name.
    raw = replace(raw, columns=[c for c in raw.columns if c.meaning.role != "vessel"])
    log, change = clean(raw), Change(ship_id)
    rows = own_reports(log)
    fitted = change.fitted(change.ship, change.book, rows)
    words = [
        f"{rows.time.min():%Y-%m-%d} to {rows.time.max():%Y-%m-%d}, {rows.fuel_t.sum():,.0f} t of fuel.",
        *log.fuel_in_words,
        *(fitted.calibrated.alarms if fitted.calibrated else [fitted.problem]),
    ]
    text = ship_text(fitted.ship.document)
    return Share(name, len(rows), " ".join(words).strip(), ship_id, change.version, rows, text)
