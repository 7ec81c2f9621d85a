"""`shipmodel user`: who may sign in."""

import argparse
import getpass
import sys

from shipmodel.cli.options import AddParser
from shipmodel.cli.output import add_format, print_result
from shipmodel.errors import InputError
from shipmodel.files import users
from shipmodel.quantities import Quantity
from shipmodel.tables import Table

_LOCKED = "The server lets nobody in, unless it has SHIPMODEL_PASSWORD. Add a user, or run `shipmodel user unlock`."


def add_parser(add: AddParser) -> None:
    parser = add("user", help="add, remove and list those who may sign in")
    commands = parser.add_subparsers(required=True, metavar="ACTION")
    adding = commands.add_parser(
        "add",
        help="add a user, or give one a new role and password",
        description="It asks for the password, or reads it from standard input where that is no terminal.",
    )
    adding.add_argument("name", metavar="NAME")
    adding.add_argument("--role", choices=users.ROLES, required=True, help="a viewer cannot save")
    adding.set_defaults(run=_add)
    removing = commands.add_parser("remove", help="remove a user")
    removing.add_argument("name", metavar="NAME")
    removing.set_defaults(run=_remove)
    listing = commands.add_parser("list", help="list the users and their roles")
    add_format(listing)
    listing.set_defaults(run=_list)
    unlocking = commands.add_parser(
        "unlock", help="serve without users again, after the last one was removed"
    )
    unlocking.set_defaults(run=_unlock)


def _password() -> str:
    try:
        if not sys.stdin.isatty():
            return sys.stdin.readline().removeprefix("\N{BYTE ORDER MARK}").rstrip("\r\n")
        password = getpass.getpass("Password: ")
        if password != getpass.getpass("The same again: "):
            raise InputError("the two passwords differ, so nothing was saved")
    except (EOFError, UnicodeError):
        raise InputError("the password could not be read, so nothing was saved") from None
    return password


def _add(options: argparse.Namespace) -> None:
    name, is_first = users.checked_name(options.name), not users.access().users
    done = "Added" if users.add(name, options.role, _password()) else "Changed"
    print(f"{done} {name}, {options.role}.")
    if is_first:
        print("Everybody now signs in by name. SHIPMODEL_PASSWORD lets nobody in.")


def _remove(options: argparse.Namespace) -> None:
    users.remove(options.name)
    print(f"Removed {options.name}.")
    if not users.access().users:
        print(f"That was the last user. {_LOCKED}")


def _list(options: argparse.Namespace) -> None:
    access = users.access()
    rows = [{"name": user.name, "role": user.role} for _, user in sorted(access.users.items())]
    table = Table("Users", [Quantity("name", "Name"), Quantity("role", "Role")], rows)
    nobody = f"There are no users. {_LOCKED}" if access.needs_sign_in else "There are no users."
    print_result(options.format, table, [table if rows else nobody])


def _unlock(options: argparse.Namespace) -> None:
    users.unlock()
    print("The server now works without users. Behind a proxy, set SHIPMODEL_PASSWORD.")
