"""The server's one process for work that nobody waits for: the watched folder, This week, fits and Fleet."""

import contextlib
import logging
import os
import sqlite3
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from datetime import date

from shipmodel import settings
from shipmodel.errors import InputError
from shipmodel.files import store
from shipmodel.reports.readers.mapping import remembered_so_far
from shipmodel.saved import fleet
from shipmodel.tasks import arrival, logbook, week
from shipmodel.tasks.fleet import Member, kept_lines, kept_or_surveyed
from shipmodel.tasks.inbox_folder import InboxFolder

Step = Callable[[], bool]  # does a short piece of its work, and says whether there was any

_BEAT_S = 1.0
_AFTER_A_FAULT_S = 60
_SHIPS_AT_A_TIME = 10
_NICENESS = 12  # pages come first
_log = logging.getLogger(__name__)


def steps() -> list[Step]:
    """The most urgent first. One gets its turn only when all before it have nothing to do."""
    folder = settings.inbox_folder()
    return [
        *([InboxFolder(folder).take_files] if folder else []),
        _HeldFiles().try_again,
        _Ahead(_without_news, week.work_out_all).catch_up,
        _Fits().catch_up,
        _Ahead(_without_line, lambda ships: [*map(kept_or_surveyed, ships)]).catch_up,
    ]


class _HeldFiles:
    def __init__(self) -> None:
        self._tried_with: object = None

    def try_again(self) -> bool:
        """A ship or a column's meaning that was saved on another page may settle them."""
        known = store.items(fleet.KIND), remembered_so_far()
        if known == self._tried_with:
            return False
        self._tried_with = known
        arrival.try_again(lambda held: True)
        return True


class _Ahead:
    """Works out what a page will show, so that it is ready when somebody opens it."""

    def __init__(
        self, behind: Callable[[list[Member]], list[Member]], work: Callable[[list[Member]], object]
    ) -> None:
        self._behind, self._work = behind, work
        self._seen_at: object = None
        self._waiting: list[Member] = []

    def catch_up(self) -> bool:
        """A few ships. Each is worked out once, so that a cache that cannot be written makes no endless work."""
        now = store.store_file().exists() and store.store_file().stat().st_mtime_ns, date.today()
        if now != self._seen_at:
            self._waiting, self._seen_at = self._behind(week.watched()), now
        self._work(ships := self._waiting[:_SHIPS_AT_A_TIME])
        del self._waiting[:_SHIPS_AT_A_TIME]  # after a fault they are tried again
        return bool(ships)


def _without_news(ships: list[Member]) -> list[Member]:
    return [ship for ship, kept in zip(ships, week.last_news(ships), strict=True) if not kept[1]]


def _without_line(ships: list[Member]) -> list[Member]:
    """Those with reports, whose lines change daily. The last goes first, since Fleet starts at the other end."""
    pairs = zip(ships, kept_lines(ships), strict=True)
    return [ship for ship, line in pairs if ship.change_ids and not line][::-1]


class _Fits:
    def __init__(self) -> None:
        self._failed_s: dict[str, float] = {}

    def catch_up(self) -> bool:
        """One ship. A fit that fails goes to the back, so that it holds up no other."""
        if not (behind := fleet.ids_to_refit()):
            return False
        ship_id = min(behind, key=lambda each: self._failed_s.get(each, 0))
        self._failed_s[ship_id] = time.time()
        logbook.refit(ship_id)
        del self._failed_s[ship_id]
        return True


def _watch() -> None:
    work, paused_until_s = steps(), dict[Step, float]()

    def has_worked(step: Step) -> bool:
        try:
            return time.monotonic() >= paused_until_s.get(step, 0) and step()
        except InputError as error:
            _log.warning("The watcher will try again: %s", error)
        except Exception:
            _log.exception("A step of the watcher failed")
        paused_until_s[step] = time.monotonic() + _AFTER_A_FAULT_S
        return False

    while True:
        if not any(map(has_worked, work)):
            time.sleep(_BEAT_S)


def keep_running() -> None:
    """Every worker calls this. The one that gets the lock runs the watcher, and the others stand by."""
    if not settings.is_demo():
        threading.Thread(target=_stand_by, daemon=True).start()


def _stand_by() -> None:
    while True:
        if settings.inbox_folder() or os.path.exists(store.store_file()):
            with contextlib.suppress(sqlite3.Error, OSError):  # above all, another has the lock
                _run_under_lock()
        time.sleep(_BEAT_S)


def _run_under_lock() -> None:
    """SQLite's lock works on every system, and goes with the process that has it."""
    settings.data_folder().mkdir(parents=True, exist_ok=True)
    path = settings.data_folder() / "watcher.lock"
    with contextlib.closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as lock:
        lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        command = [sys.executable, "-P", "-m", __name__]
        one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        with subprocess.Popen(command, stdin=subprocess.PIPE, env=one_thread) as process:
            if sys.platform != "win32":
                os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
            process.wait()


def _end_with_the_worker() -> None:
    """The pipe closes however the worker ends. The store takes back what was half saved."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with_the_worker, daemon=True).start()
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", stream=sys.stdout)
    print(f"The watcher has started with pid: {os.getpid()}", flush=True)
    with contextlib.suppress(KeyboardInterrupt), store.acting_as("inbox"):
        _watch()
