"""Who may sign in. The users are items of the store, so backups and the list of changes hold them."""

import json
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from werkzeug.security import generate_password_hash

from shipmodel.errors import InputError, excerpt, require_choice
from shipmodel.files import store

KIND, LOCK_KIND = "user", "sign-in"
VIEWER, EDITOR = ROLES = ("viewer", "editor")
COMMAND_LINE = "command line"
_WAYS_IN = (COMMAND_LINE, "inbox", "api", store.UPGRADE)  # the list of changes names these too
_MOST_NAME_CHARACTERS, _MOST_PASSWORD_CHARACTERS = 64, 1000


class User(NamedTuple):
    name: str
    role: str
    password_hash: str


class Access(NamedTuple):
    users: Mapping[str, User]  # by `key`
    # Removing the last user locks the server until `unlock`. None: the store never had a user.
    needs_sign_in: bool | None


def key(name: str) -> str:
    """Capitals make no difference to a name."""
    return unicodedata.normalize("NFKC", name).strip().casefold()


def access() -> Access:
    """From one reading, so that a removal is seen whole or not at all."""
    query = (
        "SELECT kind, id, name, deleted, body, max(version) FROM versions"
        " WHERE kind IN (?, ?) GROUP BY kind, id"
    )
    users, is_locked = {}, None
    try:
        for kind, item_id, name, deleted, body, _ in store.read(query, KIND, LOCK_KIND):
            entries = json.loads(body)
            if kind == LOCK_KIND:
                is_locked = bool(entries["needed"])
            elif not deleted:
                users[item_id] = User(name, entries["role"], entries["password"])
    except (OSError, json.JSONDecodeError, KeyError, TypeError) as error:
        raise InputError("The saved users cannot be read. Tell whoever runs the server.") from error
    return Access(users, bool(users) or is_locked)


def checked_name(name: str) -> str:
    name = name.strip()
    # HTTP Basic ends the name at the first colon.
    if not 0 < len(name) <= _MOST_NAME_CHARACTERS or ":" in name or not name.isprintable():
        raise InputError(
            f"a user's name has 1 to {_MOST_NAME_CHARACTERS} characters, and no colon; got {excerpt(name)}"
        )
    if key(name) in _WAYS_IN:
        raise InputError(f"{excerpt(name)} names changes that no user made; choose another name")
    return name


def add(name: str, role: str, password: str) -> bool:
    """Returns whether the user is new. One who exists gets this role and password."""
    name, role = checked_name(name), require_choice("The role", role, ROLES)
    if not password.strip() or len(password) > _MOST_PASSWORD_CHARACTERS:
        raise InputError(f"the password must have 1 to {_MOST_PASSWORD_CHARACTERS:,} characters")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in password):
        raise InputError("the password must be UTF-8 text without control characters")
    body = json.dumps({"role": role, "password": generate_password_hash(password)})
    with store.transaction():
        is_new = key(name) not in access().users
        store.save(KIND, name, body, key(name), None)
    return is_new


def remove(name: str) -> None:
    with store.transaction():
        if (user := access().users.get(key(name))) is None:
            raise InputError(f"there is no user {excerpt(name)}")
        store.save(KIND, user.name, "{}", key(name), None, deleted=True)
        if not access().users:
            _set_lock(True)


def unlock() -> None:
    """Make it a server without users again."""
    with store.transaction():
        if access().users:
            raise InputError("there are still users; remove them first")
        _set_lock(False)


def _set_lock(is_locked: bool) -> None:
    store.save(LOCK_KIND, "", json.dumps({"needed": is_locked}), LOCK_KIND, None)
