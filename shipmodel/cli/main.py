"""`shipmodel`: one module per command, each with `add_parser`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import NoReturn

from shipmodel.cli import (
    backup,
    budget,
    compare,
    compliance,
    engine,
    estimate,
    fleet,
    importing,
    logs,
    performance,
    questions,
    serve,
    simulate,
    user,
    validate,
    voyage,
    week,
)
from shipmodel.errors import InputError
from shipmodel.files import store, users

_COMMANDS = (
    serve,
    compare,
    week,
    fleet,
    budget,
    questions,
    engine,
    validate,
    estimate,
    voyage,
    logs,
    performance,
    simulate,
    compliance,
    importing,
    backup,
    user,
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _Parser(
        prog="shipmodel", description="Which operating mode burns the least fuel, and why."
    )
    parser.add_argument("--version", action="version", version=version("shipmodel"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in _COMMANDS:
        command.add_parser(commands.add_parser)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a legacy console cannot show CO₂ or ε
        sys.stdout.reconfigure(errors="replace")
    try:
        options = parser.parse_args(arguments)
        with store.acting_as(users.COMMAND_LINE):
            options.run(options)
        sys.stdout.flush()
    except InputError as error:
        print(f"shipmodel: {' '.join(str(error).split())}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
