"""Checking a user's password. A hash is slow on purpose, so each worker remembers its verdicts."""

import hmac
import json
import secrets
import threading
from collections.abc import Mapping
from pathlib import Path

from werkzeug.security import check_password_hash

from shipmodel.files import store, users
from shipmodel.files.users import Access, User

_MOST_VERDICTS = 2000


class SignIn:
    def __init__(self) -> None:
        self._key = secrets.token_bytes(32)
        self._verdicts: dict[bytes, bool] = {}
        self._hashing = threading.Lock()  # each hash takes 32 MB
        self._store_with_users: Path | None = None

    def access(self) -> Access:
        """Read for every request, so that a change holds at once in every worker."""
        found = users.access()
        if found.needs_sign_in is None:  # a store that goes missing does not open the server
            return found._replace(needs_sign_in=self._store_with_users == store.store_file())
        self._store_with_users = store.store_file() if found.needs_sign_in else None
        return found

    def user(self, known: Mapping[str, User], name: str, password: str) -> User | None:
        """An unknown name is checked against another's hash, so that it takes just as long."""
        user = known.get(users.key(name))
        password_hash = (user or next(iter(known.values()))).password_hash
        # A verdict is tied to the stored hash, so a new password ends it.
        attempt = json.dumps([users.key(name), password_hash, password]).encode()
        mark = hmac.digest(self._key, attempt, "sha256")
        if (is_right := self._verdicts.get(mark)) is None:
            with self._hashing:
                if (is_right := self._verdicts.get(mark)) is None:
                    is_right = self._verdicts[mark] = check_password_hash(password_hash, password)
                if len(self._verdicts) > _MOST_VERDICTS:
                    del self._verdicts[next(iter(self._verdicts))]
        return user if is_right else None
