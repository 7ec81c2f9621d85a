"""The one error that is shown to users as it stands."""

from collections.abc import Collection


class InputError(ValueError):
    """Bad input. The message is one line that names the field, row or cause."""


def require_choice(name: str, value: object, choices: Collection[str]) -> str:
    """Return `value` if it is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}; got {excerpt(value)}")
    return value


def excerpt(value: object, limit: int = 60) -> str:
    """A user's value, quoted and short enough for a one-line message."""
    text = " ".join(repr(value).split())
    return text if len(text) <= limit else text[: limit - 1] + "…"
