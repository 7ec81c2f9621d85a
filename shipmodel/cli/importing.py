"""`shipmodel import`"""

import argparse
from pathlib import Path

from shipmodel.cli.options import AddParser
from shipmodel.cli.output import add_format, print_result, show_progress
from shipmodel.errors import InputError
from shipmodel.files import store
from shipmodel.reports.readers.log import MAX_LOG_BYTES
from shipmodel.tasks import arrival
from shipmodel.text import read_bytes


def add_parser(add: AddParser) -> None:
    parser = add("import", help="put fleet lists, ship files and reports into the saved data")
    parser.add_argument("files", metavar="FILE", type=Path, nargs="+")
    parser.add_argument(
        "--ship",
        default="",
        help="name or IMO number of the saved ship, for a file that names none",
    )
    add_format(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    """A file that cannot be read keeps no other out."""
    ship_id = arrival.ship_meant(options.ship) if options.ship else ""
    receipts, faults = [], []
    with store.acting_as(store.actor() or "import"):
        for done, path in enumerate(options.files):
            show_progress(done / len(options.files), "Importing")
            try:
                content = read_bytes(path, MAX_LOG_BYTES)
                receipts.append(arrival.take(path.name, content, ship_id, path.parent.name))
            except InputError as error:
                faults.append(str(error))
        arrival.fit_at_once(receipt.arrival_id for receipt in receipts)
    if receipts:
        table = arrival.receipts_table(receipts)
        is_held = any(row["held"] for row in table.rows)
        notices = ["What is held waits for an answer on the Inbox page."] if is_held else []
        print_result(options.format, table, [table], warnings=notices)
    if faults:
        raise InputError("; ".join(dict.fromkeys(faults)))
