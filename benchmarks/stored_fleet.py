"""A store of many ships with years of noon reports, made in seconds: one ship is fitted, and copied."""

import datetime
from typing import NamedTuple

import pandas as pd

import shipmodel
from shipmodel.files import store
from shipmodel.reports.readers.mapping import Reading
from shipmodel.saved import fleet
from shipmodel.saved.logbook import Logbook
from shipmodel.studies.logs.generate import generated_log
from shipmodel.tasks import logbook
from shipmodel.tasks.review import LogFile

SHIP = "medium-bulker"


class StoredFleet(NamedTuple):
    names: dict[str, str]  # by id
    later: pd.DataFrame  # the reports that follow the stored ones, up to today


def noon_reports(days: int) -> pd.DataFrame:
    """Up to today."""
    reports = generated_log(shipmodel.load_ship(SHIP), days)
    time = pd.to_datetime(reports[reports.columns[0]])
    reports[time.name] = time + (pd.Timestamp(datetime.date.today()) - time.max().normalize())
    return reports


def stored_fleet(ships: int, years: float = 3, later_days: int = 1) -> StoredFleet:
    """Fills the store that SHIPMODEL_DATA names."""
    ship, reports = shipmodel.load_ship(SHIP), noon_reports(round(365 * years) + later_days)
    count = len(reports) - later_days
    file = LogFile("noon.csv", reports[:count].to_csv(index=False).encode(), Reading()).log()
    draft = logbook.upload_draft(logbook.Seen(0, Logbook(), 0), file, ship=ship)
    assert draft.change
    names = {}
    with store.transaction():
        for number in range(1, ships + 1):
            name = f"Bulker {number:03d}"
            names[ship_id := fleet.save_ship(ship.document | {"name": name})] = name
            change = draft.change._replace(id=f"history-{ship_id}")
            draft._replace(seen=logbook.Seen.of(ship_id), change=change).save()
    return StoredFleet(names, reports[count:])
