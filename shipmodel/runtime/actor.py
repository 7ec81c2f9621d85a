"""Who the running code works for. The store records the name, and holds them to their right."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_NAME: ContextVar[str] = ContextVar("actor", default="")
_MAY_SAVE: ContextVar[bool] = ContextVar("may save", default=True)


def actor() -> str:
    """Who is saving: a user's name, a way in such as "inbox", or "" on a server without users."""
    return _NAME.get()


def may_save() -> bool:
    return _MAY_SAVE.get()


@contextmanager
def acting_as(who: str, may_save: bool = True) -> Iterator[None]:
    """Whoever may not save does not gain that right under another name."""
    name, right = _NAME.set(who), _MAY_SAVE.set(may_save and _MAY_SAVE.get())
    try:
        yield
    finally:
        _MAY_SAVE.reset(right)
        _NAME.reset(name)
