"""Results on disk, which all of a server's processes share and which outlast a restart.

Each is found by all that it was made from, and by the version of the code. None is ever needed:
what is lost, damaged or cannot be written is worked out again.
"""

import contextlib
import hashlib
import logging
import pickle
import shutil
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

from diskcache import Cache, Timeout
from diskcache.core import DBNAME

from shipmodel import settings
from shipmodel.errors import InputError
from shipmodel.runtime import scratch

Result = TypeVar("Result")

MOST_BYTES = 1_000_000_000
_KEPT_S = 35 * 24 * 3600  # a ship's results are made anew each month
_PATIENCE_S = 2  # for another process that writes
_CHECK_BYTES = 4
_log = logging.getLogger(__name__)


def get(*made_from: object) -> Any:
    """None if it is not there. The repr of `made_from` must tell it from all others."""
    with _forgiving():
        key = key_of(*made_from)
        if isinstance(stored := _cache().get(key), bytes):
            check, content = stored[:_CHECK_BYTES], stored[_CHECK_BYTES:]
            return pickle.loads(content) if check == _check(key, content) else None
    return None


def put(result: object, *made_from: object) -> None:
    key, content = key_of(*made_from), pickle.dumps(result, pickle.HIGHEST_PROTOCOL)
    with _forgiving():
        _cache().set(key, _check(key, content) + content, expire=_KEPT_S)


def or_made(work: Callable[[], Result], *made_from: object) -> Result:
    if (result := get(*made_from)) is None:
        put(result := work(), *made_from)
    return result


def key_of(*made_from: object) -> str:
    return hashlib.sha256(ascii((code_version(), made_from)).encode()).hexdigest()[:40]


@cache
def code_version() -> str:
    """Of the model's files, and of the libraries whose objects are kept."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for file in sorted(package.rglob("*.*")):
        if file.suffix != ".pyc" and file.is_file():
            digest.update(file.read_bytes())
    libraries = [version(name) for name in ("numpy", "pandas", "pydantic", "scipy")]
    return " ".join([digest.hexdigest(), *libraries])


def folder() -> Path:
    """Beside the saved data, unless another place is set. A demo has it among its temporary files."""
    if not settings.is_demo():
        if place := settings.cache_folder():
            return place / "shipmodel-cache"
        if settings.data_folder().is_dir():
            return settings.data_folder() / "cache"
    return scratch.folder() / "cache"


def _cache() -> Cache:
    """Opened anew once another process has rebuilt it."""
    (place := folder()).mkdir(mode=0o700, parents=True, exist_ok=True)
    if not (database := place / DBNAME).exists():
        _opened.cache_clear()
        Cache(str(place), size_limit=MOST_BYTES).close()
    return _opened(place, database.stat().st_ino)


@lru_cache(maxsize=2)
def _opened(place: Path, inode: int) -> Cache:
    return Cache(str(place), timeout=_PATIENCE_S, size_limit=MOST_BYTES)


def _check(key: str, content: bytes) -> bytes:
    return zlib.crc32(content, zlib.crc32(key.encode())).to_bytes(_CHECK_BYTES)


@lru_cache(maxsize=8)
def _warn_once(cause: str) -> None:
    _log.warning("The cache cannot be used, so results are worked out again: %s", cause)


@contextlib.contextmanager
def _forgiving() -> Iterator[None]:
    try:
        yield
    except (Timeout, InputError):
        pass
    except (OSError, sqlite3.OperationalError) as error:  # the disk is full, or the folder is gone
        _warn_once(str(getattr(error, "strerror", error)))
        _opened.cache_clear()
    except Exception as error:  # damage shows in many ways
        _log.warning("The cache is damaged, and will be rebuilt: %s", error)
        _opened.cache_clear()
        shutil.rmtree(folder(), ignore_errors=True)
