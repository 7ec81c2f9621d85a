"""Starts processes by forking, which spares each of them two seconds of imports.

A process with threads cannot be forked safely. So it forks a starter before it has any, and the
starter forks the others, one at a time. The starter shares its memory, and ends with its owner.
"""

import contextlib
import os
import signal
from collections.abc import Callable, Iterable
from multiprocessing import get_context
from multiprocessing.connection import Connection, Pipe, wait
from pathlib import Path
from socket import socket


class Forked:
    """What is needed of `subprocess.Popen`."""

    def __init__(self, line: Connection) -> None:
        self._line = line
        self.pid: int = line.recv()
        self.returncode: int | None = None

    def poll(self) -> int | None:
        return self.wait() if self._line.poll() else self.returncode

    def wait(self) -> int:
        if self.returncode is None:
            self.returncode = 1  # if the starter has gone
            with contextlib.suppress(EOFError, OSError):
                self.returncode = self._line.recv()
        return self.returncode

    def kill(self) -> None:
        if self.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)


class Starter:
    def __init__(self, run: Callable[[Path], None], not_to_hold: Iterable[socket]) -> None:
        self._line, theirs = Pipe()
        if os.fork() == 0:
            try:
                self._line.close()
                for inherited in not_to_hold:
                    inherited.close()
                _fork_on_demand(theirs, run)
            finally:
                os._exit(0)
        theirs.close()

    def start(self, place: Path) -> Forked | None:
        """Runs `run(place)`. The one before must have been waited for. None if the starter has gone."""
        try:
            self._line.send(place)
            return Forked(self._line)
        except (EOFError, OSError):
            return None


def _fork_on_demand(line: Connection, run: Callable[[Path], None]) -> None:
    signal.set_wakeup_fd(-1)
    for number in signal.valid_signals():
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    while True:
        process = get_context("fork").Process(target=run, args=[line.recv()])
        process.start()
        line.send(process.pid)
        if line in wait([line, process.sentinel]):  # the owner has ended
            process.kill()
        process.join()
        line.send(process.exitcode)
