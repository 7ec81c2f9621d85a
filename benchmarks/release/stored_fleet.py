"""Run by the release's own Python: stores copies of one ship with the reports of a file."""

import sys
from pathlib import Path

from shipmodel.files.log_mapping import Reading
from shipmodel.studies.logs.merge import own_reports

import shipmodel
from shipmodel.files import logbook, store
from shipmodel.saved import fleet
from shipmodel.tasks.logbook import add_reports
from shipmodel.tasks.review import LogFile

ship_name, file, count = sys.argv[1:]
rows = own_reports(LogFile("noon.csv", Path(file), Reading()).log())
first_id = fleet.save_ship(shipmodel.load_ship(ship_name).document)
add_reports(first_id, "noon.csv", rows)
fitted = fleet.ship_by_id(first_id).document
with store.transaction():
    for number in range(1, int(count)):
        ship_id = fleet.save_ship(fitted | {"name": f"Bulker {number:03d}"})
        logbook.add(ship_id, 1, "noon.csv", rows)
