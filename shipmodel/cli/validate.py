"""`shipmodel validate`"""

import argparse
from itertools import groupby

from shipmodel.cli.options import AddParser
from shipmodel.cli.output import add_format, print_result, rows_with_warnings
from shipmodel.tables import Table
from shipmodel.validate import all_checks, columns_of, validation_table
from shipmodel.validate.check import Tally


def add_parser(add: AddParser) -> None:
    parser = add("validate", help="compute every published figure and show the difference")
    add_format(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    table = validation_table(all_checks())
    readable: list[Table | str] = []
    for (group, kind), rows in groupby(table.rows, lambda row: (row["group"], row["kind"])):
        columns = [column for column in columns_of(kind) if column.name != "group"]
        readable += [f"{group}: {kind}s", Table(group, columns, list(rows))]
    tally = Tally.of(all_checks())
    readable.append(
        f"The model meets {tally.met_of_all} published figures that it predicts. {tally.the_rest}"
    )
    print_result(options.format, table, readable, rows_with_warnings(table, []))
