"""`shipmodel backup` and `shipmodel restore`"""

import argparse
from pathlib import Path

from shipmodel.cli.options import AddParser
from shipmodel.files import backup, users


def add_parser(add: AddParser) -> None:
    for name, words, run in (
        ("backup", "copy all saved data to one file", _back_up),
        ("restore", "put a backup in the place of the saved data", _restore),
    ):
        parser = add(name, help=words)
        parser.add_argument("file", metavar="FILE", type=Path)
        parser.set_defaults(run=run)


def _back_up(options: argparse.Namespace) -> None:
    print(f"Wrote {options.file}. Saved versions: {backup.back_up(options.file):,}.")


def _restore(options: argparse.Namespace) -> None:
    count, kept = backup.restore(options.file)
    print(
        f"Restored. Saved versions: {count:,}." + (f" What was there is in {kept}." if kept else "")
    )
    if names := [f"{user.name} ({user.role})" for user in users.access().users.values()]:
        print(f"These users can sign in: {', '.join(names)}.")
