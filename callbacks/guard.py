"""What stands between the network and every route: prefix, sign-in, origin, host name, size limit and headers."""

import contextlib
import hmac
import ipaddress
import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any
from urllib.parse import urlsplit

from flask import Flask
from werkzeug.utils import redirect
from werkzeug.wrappers import Request, Response
from werkzeug.wsgi import ClosingIterator

from callbacks.sign_in import SignIn
from callbacks.throttle import Throttle
from shipmodel import settings
from shipmodel.errors import InputError
from shipmodel.files import store, users
from shipmodel.files.users import User

_READING_METHODS = ("GET", "HEAD", "OPTIONS")
_CHALLENGE = {"WWW-Authenticate": 'Basic realm="shipmodel", charset="UTF-8"'}
_ANYONE = User("", users.EDITOR, "")  # on a server without users
_NOBODY = User("", users.VIEWER, "")


class Guard:
    """WSGI middleware, so that no route can be added behind its back."""

    def __init__(self, server: Flask, script_hashes: Callable[[], Iterable[str]]) -> None:
        """Dash adds an inline script on the first request, so the hashes are asked for each time."""
        self._application = server.wsgi_app
        self._prefix, self._password = settings.prefix(), settings.password()
        self._serves_others, self._most_bytes = (
            settings.may_serve_others(),
            settings.max_request_bytes(),
        )
        self._hosts, self._throttle = settings.allowed_hosts(), Throttle()
        self._is_safe_under_any_name = bool(self._password) or settings.is_demo()
        server.config["MAX_CONTENT_LENGTH"] = self._most_bytes
        self._script_hashes, self._sign_in = script_hashes, SignIn()
        with contextlib.suppress(InputError):  # each request is told what is wrong
            self._sign_in.access()  # so that every worker knows whether there were users

    def _headers(self) -> list[tuple[str, str]]:
        policy = (
            "default-src 'self'",
            " ".join(["script-src 'self'", *self._script_hashes()]),
            "style-src 'self' 'unsafe-inline'",  # Dash and Plotly style their elements inline
            "img-src 'self' data: blob:",
            "font-src 'self' data:",
            "object-src 'none'",
            "base-uri 'self'",
            "form-action 'self'",
            "frame-ancestors 'none'",
        )
        return [
            ("Content-Security-Policy", "; ".join(policy)),
            ("X-Content-Type-Options", "nosniff"),
            ("X-Frame-Options", "DENY"),
            ("Referrer-Policy", "no-referrer"),
            ("Cross-Origin-Resource-Policy", "same-origin"),
        ]

    def __call__(self, environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        def with_headers(status: str, headers: list[tuple[str, str]], *error: Any) -> Any:
            return start_response(status, headers + self._headers(), *error)

        # A proxy may pass the prefix on or take it off.
        if (path := environ.get("PATH_INFO", "")).startswith(self._prefix):
            environ["PATH_INFO"] = path[len(self._prefix) - 1 :]
        request = Request(environ, populate_request=False)
        if request.path == "/health" and request.method in ("GET", "HEAD"):
            return _answer_as(_NOBODY, self._application, environ, with_headers)
        user = self._user(request)
        if isinstance(user, Response):
            return _for_its_reader(user, request)(environ, with_headers)
        if refusal := self._refusal(request, user):
            refusal = _for_its_reader(refusal, request)
        if refusal is None and path and f"{path}/" == self._prefix:
            refusal = redirect(self._prefix)
        application = self._application if refusal is None else refusal
        return _answer_as(user, application, environ, with_headers)

    def _user(self, request: Request) -> User | Response:
        """Who is asking, or the answer to one who is not let in."""
        try:
            access = self._sign_in.access()
        except InputError as error:  # there may be users, so nobody is let in
            return Response(f"{error}\n", 503)
        if not (access.users or self._password):
            words = "shipmodel has no user left. Whoever runs it can add one with `shipmodel user add`.\n"
            return Response(words, 401, _CHALLENGE) if access.needs_sign_in else _ANYONE
        if given := request.authorization:
            if wait_s := self._throttle.wait_s(request.remote_addr):
                words = f"Too many wrong passwords. Try again in {wait_s} s.\n"
                return Response(words, 429, {"Retry-After": str(wait_s)})
            name, password = given.username or "", given.password or ""
            if access.users:
                if user := self._sign_in.user(access.users, name, password):
                    return user
            elif self._is_the_password(password):
                return _ANYONE
            guess = f"{users.key(name)}:{password}" if access.users else password
            self._throttle.count(request.remote_addr, guess)
        if access.users:
            return Response("Sign in with your name and your password.\n", 401, _CHALLENGE)
        return Response("shipmodel needs its password. Any user name will do.\n", 401, _CHALLENGE)

    def _refusal(self, request: Request, user: User) -> Response | None:
        if user is _ANYONE and not self._serves_others and not _is_local(request.remote_addr):
            return Response(
                "shipmodel has no password, so it answers only its own machine. Set SHIPMODEL_PASSWORD.\n",
                403,
            )
        if user is _ANYONE and not self._answers_to(request.headers.get("Host", "localhost")):
            return Response(
                "shipmodel does not answer to this name. Add it to SHIPMODEL_ALLOWED_HOSTS, or set SHIPMODEL_PASSWORD.\n",
                403,
            )
        if request.method not in _READING_METHODS:
            if _is_from_another_site(request):
                return Response("shipmodel takes nothing that another site's page sends.\n", 403)
            if user.role != users.EDITOR and request.path.startswith("/api/"):
                return Response("A viewer cannot send data. Ask an editor.\n", 403)
        if (request.content_length or 0) > self._most_bytes:
            return Response(
                f"The request is larger than the limit of {self._most_bytes / 1e6:g} MB.\n", 413
            )
        return None

    def _answers_to(self, host: str) -> bool:
        """Another site can point its own name at this server, but not an address."""
        if self._is_safe_under_any_name or "*" in self._hosts:
            return True
        name = re.sub(r":\d*$", "", host).strip("[]").rstrip(".").lower()
        if name in ("localhost", *self._hosts) or name.endswith(".localhost"):
            return True
        try:
            return ipaddress.ip_address(name).is_loopback or self._serves_others
        except ValueError:
            return False

    def _is_the_password(self, given: str) -> bool:
        return hmac.compare_digest(
            given.encode(), self._password.encode("utf-8", "surrogateescape")
        )


def _for_its_reader(refusal: Response, request: Request) -> Response:
    """A program gets every error of the API in one form."""
    if request.path.startswith("/api/"):
        refusal.set_data(json.dumps({"error": refusal.get_data(as_text=True).strip()}))
        refusal.mimetype = "application/json"
    return refusal


def _answer_as(user: User, application: Any, *call: Any) -> Iterable[bytes]:
    """A streamed answer goes on working after the call, so each of its steps is the user's too."""
    acting = partial(store.acting_as, user.name, may_save=user.role == users.EDITOR)
    with acting():
        answer = application(*call)
        parts = iter(answer)

    def steps() -> Iterator[bytes]:
        while True:
            with acting():
                part = next(parts, None)
            if part is None:
                return
            yield part

    def close() -> None:
        with acting():
            getattr(answer, "close", str)()

    return ClosingIterator(steps(), close)


def _is_from_another_site(request: Request) -> bool:
    """A browser adds the password to a form that any site posts. Programs send neither header."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    # Over plain HTTP there is only Origin, and a proxy may have changed Host. The pages send JSON,
    # which a browser lets another site send only with a leave that this server never gives.
    if request.origin is None or request.mimetype == "application/json":
        return False
    try:
        return urlsplit(request.origin).netloc.lower() != request.headers.get("Host", "").lower()
    except ValueError:
        return True


def _is_local(address: str | None) -> bool:
    """A Unix socket has no address."""
    try:
        return not address or ipaddress.ip_address(address.removeprefix("::ffff:")).is_loopback
    except ValueError:
        return False
