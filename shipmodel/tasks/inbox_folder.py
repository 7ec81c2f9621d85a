"""The watched folder: which files are whole, and where they go when they are dealt with.

No sign tells for sure that a writer has finished. So a file that was taken stays in place for a
while. If it grows it is taken again, and the logbook counts its repeated rows once.
"""

import contextlib
import datetime
import itertools
import logging
import os
import signal
import stat
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from shipmodel import settings
from shipmodel.errors import InputError
from shipmodel.files import workbook
from shipmodel.reports.readers.log import MAX_LOG_BYTES
from shipmodel.runtime import scratch
from shipmodel.tasks import arrival
from shipmodel.text import read_bytes

DONE = "done"
MOVED_AFTER_S = 600
# How long a file must be unchanged, with no, one and two signs that it is not finished.
_REST_S = (3, 30, MOVED_AFTER_S)
_RETRY_S = 60
_TEMPORARY_ENDS = (".part", ".partial", ".filepart", ".tmp", ".temp", ".crdownload", ".swp", "~")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini", "lost+found")
_log = logging.getLogger(__name__)


@dataclass
class _Sighting:
    stamp: tuple[int, ...]
    since_s: float
    is_taken: bool = False
    next_try_s: float = 0
    problem: str = ""


class InboxFolder:
    def __init__(self, folder: Path, clock: Callable[[], float] = time.monotonic) -> None:
        self._folder, self._clock = folder, clock
        self._seen: dict[Path, _Sighting] = {}

    def take_files(self) -> bool:
        """Returns whether it took any."""
        problems: list[str] = []
        now_s, seen, took = self._clock(), {}, False
        for path in _files(self._folder, problems):
            if stamp := _stamp(path):
                before = self._seen.get(path)
                seen[path] = before if before and before.stamp == stamp else _Sighting(stamp, now_s)
        self._seen = seen
        # In the order of their writing, so that a correction follows its report.
        for path, file in sorted(seen.items(), key=lambda entry: (entry[1].stamp[0], entry[0])):
            if now_s < file.next_try_s:
                continue
            if not file.is_taken:
                took |= self._take(path, file, now_s - file.since_s)
            elif now_s - file.since_s >= MOVED_AFTER_S:
                self._move(path, file)
        _report([*problems, *(file.problem for file in seen.values() if file.problem)])
        return took

    def _take(self, path: Path, file: _Sighting, rest_s: float) -> bool:
        try:
            if rest_s < _REST_S[0] or rest_s < _REST_S[_signs_of_writing(path)]:
                return False
            content = read_bytes(path, MAX_LOG_BYTES)
            if _stamp(path) != file.stamp:
                return False
            within = "/".join(path.relative_to(self._folder).parts[:-1])
            arrival.take(path.name, content, folder=within, holds_all=True)
        except Exception as error:  # one file must not stop the others
            cause = error.strerror if isinstance(error, OSError) else str(error)
            if not isinstance(error, InputError | OSError):
                _log.exception("A file in the inbox failed")
                cause = "shipmodel met an error of its own. The server's log has the details"
            file.problem = f"{path.name} is still in the folder: {cause}".rstrip(".") + "."
            file.next_try_s = self._clock() + _RETRY_S
            return False
        file.is_taken, file.problem = True, ""
        return True

    def _move(self, path: Path, file: _Sighting) -> None:
        """In a read-only folder it stays, and the store knows it when it is read again."""
        place = self._folder / DONE / str(datetime.date.today()) / path.relative_to(self._folder)
        numbered = (place.with_stem(f"{place.stem} ({number})") for number in itertools.count(2))
        try:
            place.parent.mkdir(parents=True, exist_ok=True)
            free = next(p for p in itertools.chain([place], numbered) if not os.path.lexists(p))
            if _stamp(path) == file.stamp:
                path.rename(free)
        except OSError:
            file.next_try_s = self._clock() + MOVED_AFTER_S


def _files(folder: Path, problems: list[str]) -> Iterator[Path]:
    def note(error: OSError) -> None:
        problems.append(f"The folder {error.filename} cannot be read: {error.strerror}.")

    for parent, folders, names in os.walk(folder, onerror=note):
        skipped = DONE if Path(parent) == folder else ""
        folders[:] = [name for name in folders if name != skipped and not _is_temporary(name)]
        yield from (Path(parent, name) for name in names if not _is_temporary(name))


def _is_temporary(name: str) -> bool:
    name = name.lower()
    return name.startswith((".", "~")) or name.endswith(_TEMPORARY_ENDS) or name in _SYSTEM_FILES


def _stamp(path: Path) -> tuple[int, ...]:
    """It changes with every write. It is empty for what is gone, and for links and pipes."""
    with contextlib.suppress(OSError):
        if stat.S_ISREG((found := path.lstat()).st_mode):
            return found.st_mtime_ns, found.st_ctime_ns, found.st_size
    return ()


def _signs_of_writing(path: Path) -> int:
    with path.open("rb") as file:
        start = file.read(1000)
        file.seek(max(file.seek(0, os.SEEK_END) - 4, 0))
        ends_its_line = file.read().rstrip(b"\0\x1a").endswith((b"\n", b"\r"))
        is_cut = not ends_its_line and not workbook.is_workbook(start)
        return is_cut + _is_open_for_writing(file.fileno())


def _is_open_for_writing(descriptor: int) -> bool:
    """Linux then refuses a lease. It tells only the file's owner, and other systems tell nobody."""
    if sys.platform != "linux":
        return False
    import fcntl

    try:
        # A writer that comes during the lease sends a signal, and the usual one would end us.
        fcntl.fcntl(descriptor, fcntl.F_SETSIG, signal.SIGURG)
        fcntl.fcntl(descriptor, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def _problems_file() -> Path:
    return settings.data_folder() / "inbox-problems.txt"


def problems() -> list[str]:
    """What kept the watcher from the folder or from files in it, when it last looked."""
    try:
        return _problems_file().read_text("utf-8").splitlines() if settings.inbox_folder() else []
    except OSError:
        return []


def _report(found: list[str]) -> None:
    found = [" ".join(words.encode("utf-8", "replace").decode().split()) for words in found]
    if found != problems():
        with contextlib.suppress(OSError):
            scratch.write(_problems_file(), "\n".join(found).encode())
