"""Long work in a process of its own, so that it shows progress and holds up no other user.

A job is known by its function and arguments, so any worker can answer for it. It runs while
someone keeps asking for it. It serves whoever asks, viewers too, so it cannot save.
"""

import contextlib
import json
import os
import pickle
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import lru_cache, partial
from multiprocessing import get_context
from pathlib import Path
from socket import socket
from typing import Any, TypeVar

from shipmodel import settings
from shipmodel.errors import InputError
from shipmodel.runtime import kept, scratch
from shipmodel.runtime.actor import acting_as
from shipmodel.runtime.starter import Forked, Starter

Progress = Callable[[float, str], None]  # the share that is done, and what is being done
Item = TypeVar("Item")
Result = TypeVar("Result")

_BEAT_S = 0.2
_PATIENCE_S = 6.0
_NICENESS = 12  # pages come first, but a busy server does not starve the job
_FEWEST_SHARED = 20  # another process takes a second or two to start
_ONE_AT_A_TIME = threading.Lock()  # for each worker
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
_starter: Starter | None = None


class PendingError(Exception):
    """There is no result yet. Ask again."""

    def __init__(self, job: str, share: float, words: str) -> None:
        self.job, self.share, self.words = job, share, words


class CancelledError(Exception):
    """The asker has cancelled this job."""


def no_progress(share: float, words: str) -> None:
    """For callers that do not wait long."""


def part_of(progress: Progress, number: int, parts: int) -> Progress:
    """The progress of one of several equal parts, counted from 0."""
    return lambda share, words: progress((number + share) / parts, words)


def start_by_forking(not_to_hold: Iterable[socket]) -> None:
    """For a worker that has no threads yet. A fork keeps BLAS as it is, so that must suit a job."""
    global _starter
    if _ONE_THREAD.items() <= os.environ.items():
        _starter = Starter(_run, not_to_hold)


def outcome(work: Callable[..., Result], *arguments: Any, cancelled: str = "") -> Result:
    """What `work(*arguments, progress)` returns or raises. The arguments' repr must tell them apart."""
    job = kept.key_of(work.__module__, work.__name__, arguments)
    try:
        place = scratch.folder() / job
        if (place / "result").exists():
            return _result(place)
        if job == cancelled:
            with contextlib.suppress(FileNotFoundError):
                os.utime(place / "wanted", (0, 0))
            raise CancelledError
        if _age_s(place / "alive") > _PATIENCE_S and _age_s(place) > _PATIENCE_S:
            shutil.rmtree(place, ignore_errors=True)  # its worker was killed
        if (place / "failed").exists():
            shutil.rmtree(place, ignore_errors=True)
            raise InputError(
                "The calculation broke off. The server may be short of memory or disk space; its log says more."
            )
        with contextlib.suppress(FileExistsError, FileNotFoundError):
            _start(place, pickle.dumps((work, arguments)))
        share, words = 0.0, "Starting"
        with contextlib.suppress(FileNotFoundError):
            (place / "wanted").touch()
            share, words = json.loads((place / "progress").read_text())
    except OSError as error:
        raise scratch.no_room(error) from error
    raise PendingError(job, share, words)


def each(
    work: Callable[[Item], Result], items: Sequence[Item], progress: Progress, doing: str
) -> list[Result]:
    """Many are shared among as many processes as the server has workers. `doing` reads "{} of {}"."""
    with contextlib.ExitStack() as cleanup:
        results: Iterator[Result] = map(work, items)
        if len(items) >= _FEWEST_SHARED and (count := settings.workers()) > 1:
            pool = ProcessPoolExecutor(count, get_context("spawn"), _serve, (os.getpid(),))
            cleanup.callback(pool.shutdown, cancel_futures=True)
            results = pool.map(partial(_without_saving, work), items)
        found = []
        for done in range(len(items)):
            progress(done / len(items), doing.format(done + 1, len(items)))
            found.append(next(results))
    return found


def filled_in(
    known: Mapping[Item, Result | None],
    work: Callable[[Item], Result],
    progress: Progress,
    doing: str,
) -> list[Result]:
    """The results in order, with those that are None worked out by `each`."""
    made = iter(each(work, [item for item in known if known[item] is None], progress, doing))
    return [next(made) if result is None else result for result in known.values()]


def _serve(parent: int) -> None:
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()


def _without_saving(work: Callable[..., Result], *arguments: Any) -> Result:
    with acting_as("", may_save=False):
        return work(*arguments)


def _age_s(path: Path) -> float:
    try:
        return time.time() - path.stat().st_mtime
    except FileNotFoundError:
        return float("inf")


@lru_cache(maxsize=8)
def _result(place: Path) -> Any:
    result = pickle.loads((place / "result").read_bytes())
    if isinstance(result, InputError):
        raise result
    return result


def _start(place: Path, task: bytes) -> None:
    place.mkdir()  # of several askers, only one gets past this
    scratch.tidy()
    scratch.write(place / "task", task)
    (place / "wanted").touch()
    threading.Thread(target=_watch, args=[place], daemon=True).start()


def _watch(place: Path) -> None:
    def still_wanted() -> bool:
        (place / "alive").touch()
        return _age_s(place / "wanted") < _PATIENCE_S

    with contextlib.suppress(OSError), contextlib.ExitStack() as cleanup:
        while not _ONE_AT_A_TIME.acquire(timeout=_BEAT_S):
            if not still_wanted():
                shutil.rmtree(place)
                return
            _report(place, 0, "Waiting for another calculation")
        cleanup.callback(_ONE_AT_A_TIME.release)
        process = _process_for(place)
        cleanup.callback(process.wait)
        cleanup.callback(process.kill)
        if sys.platform != "win32":
            with contextlib.suppress(ProcessLookupError):  # a fork may have ended already
                os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
        while process.poll() is None:
            if not still_wanted():
                process.kill()
                shutil.rmtree(place)
                return
            time.sleep(_BEAT_S)
        if process.returncode:
            (place / "failed").touch()


def _process_for(place: Path) -> Forked | subprocess.Popen[bytes]:
    if _starter and (forked := _starter.start(place)):
        return forked
    command = [sys.executable, "-P", "-m", __name__, str(place)]
    return subprocess.Popen(command, env=os.environ | _ONE_THREAD)


def _report(place: Path, share: float, words: str) -> None:
    scratch.write(place / "progress", json.dumps([share, words]).encode())


def _end_with(worker: int) -> None:
    while os.getppid() == worker:
        time.sleep(_BEAT_S)
    os._exit(1)


def _run(place: Path) -> None:
    _serve(os.getppid())
    work, arguments = pickle.loads((place / "task").read_bytes())
    try:
        result = _without_saving(work, *arguments, partial(_report, place))
    except InputError as error:
        result = InputError(str(error))
    scratch.write(place / "result", pickle.dumps(result))


if __name__ == "__main__":
    _run(Path(sys.argv[1]))
