"""Settings, all from the environment. They are read when used, so a test can change them."""

import os
import re
from pathlib import Path

from shipmodel.errors import InputError, excerpt


def is_demo() -> bool:
    return _is_on("SHIPMODEL_DEMO")


def data_folder() -> Path:
    return Path(os.getenv("SHIPMODEL_DATA") or "~/.local/share/shipmodel").expanduser()


def cache_folder() -> Path | None:
    name = os.getenv("SHIPMODEL_CACHE", "").strip()
    return Path(name).expanduser() if name else None


def inbox_folder() -> Path | None:
    """The watched folder. The demo has none."""
    name = os.getenv("SHIPMODEL_INBOX", "").strip()
    if not name or is_demo():
        return None
    folder = Path(name).expanduser().resolve()
    if data_folder().resolve().is_relative_to(folder):
        raise InputError(f"SHIPMODEL_INBOX must not hold the data folder; got {excerpt(name)}")
    return folder


def host() -> str:
    return os.getenv("SHIPMODEL_HOST") or "127.0.0.1"


def port() -> int:
    return _whole_number("SHIPMODEL_PORT", 8050, 65_535)


def workers() -> int:
    return _whole_number("SHIPMODEL_WORKERS", 2, 64)


def max_request_bytes() -> int:
    return 1_000_000 * _whole_number("SHIPMODEL_MAX_REQUEST_MB", 210, 10_000)


def prefix() -> str:
    """The path under which browsers see the dashboard, with a slash at both ends."""
    path = os.getenv("SHIPMODEL_PREFIX", "").strip().strip("/")
    if not re.fullmatch(r"([\w~-][\w.~-]*(/|$))*", path, re.ASCII):
        raise InputError(f"SHIPMODEL_PREFIX must be a path such as /shipmodel; got {excerpt(path)}")
    return f"/{path}/" if path else "/"


def password() -> str:
    if not (file := os.getenv("SHIPMODEL_PASSWORD_FILE")):
        return os.getenv("SHIPMODEL_PASSWORD", "")
    try:
        text = Path(file).read_text("utf-8-sig").rstrip("\r\n")
    except (OSError, UnicodeError) as error:
        raise InputError(f"SHIPMODEL_PASSWORD_FILE cannot be read: {error}") from None
    if not text:
        raise InputError(f"SHIPMODEL_PASSWORD_FILE names {file}, which is empty")
    return text


def allowed_hosts() -> tuple[str, ...]:
    """The names, besides those of loopback, under which a server without a password answers."""
    names = os.getenv("SHIPMODEL_ALLOWED_HOSTS", "").lower().replace(",", " ").split()
    return tuple(re.sub(r"(?<=[^:]):\d+$", "", name).strip("[]") for name in names)


def may_serve_others() -> bool:
    """Whether machines other than this one may be answered."""
    return bool(password()) or is_demo() or _is_on("SHIPMODEL_NO_PASSWORD")


def _is_on(name: str) -> bool:
    word = os.getenv(name, "").strip().lower()
    if word not in ("", "0", "false", "no", "off", "1", "true", "yes", "on"):
        raise InputError(f"{name} must be 1 or 0; got {excerpt(word)}")
    return word in ("1", "true", "yes", "on")


def _whole_number(name: str, default: int, highest: int) -> int:
    text = os.getenv(name, "").strip() or str(default)
    if not (re.fullmatch("[0-9]{1,9}", text) and 1 <= int(text) <= highest):
        raise InputError(f"{name} must be a whole number from 1 to {highest}; got {excerpt(text)}")
    return int(text)
