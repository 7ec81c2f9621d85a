"""`shipmodel serve` on a loopback port."""

import contextlib
import multiprocessing.forkserver
import os
import pkgutil
import re
import runpy
import signal
import socket
import sys
import tempfile
import time
import urllib.request
from pathlib import Path
from unittest import mock

import callbacks
from shipmodel.cli.main import main
from shipmodel.tasks import watcher

# Only a test that fails waits this long, so it is generous enough for a busy machine.
PATIENCE_S = 180

_FORKS = multiprocessing.get_context("forkserver")
_ports = []


def until(is_so):
    end_s = time.monotonic() + PATIENCE_S
    while not is_so():
        assert time.monotonic() < end_s, "it did not happen"
        time.sleep(0.05)


def import_once():
    """Imports are most of a server's start, so servers are forked from a process that has them."""
    pages = [module.name for module in pkgutil.iter_modules(callbacks.__path__, "callbacks.")]
    _FORKS.set_forkserver_preload([__name__, *pages])
    multiprocessing.forkserver.ensure_running()


class Server:
    """It has one worker and no watcher unless asked, since each process takes seconds to warm up.

    With a `command`, it starts as a program of its own, and always has the watcher.
    """

    def __init__(
        self, folder, command=(), arguments=(), workers=1, is_watched=False, **environment
    ):
        self.is_watched = is_watched
        self.port, self.folder, self.log = _free_port(), folder, folder / "stdout.log"
        self.url = f"http://127.0.0.1:{self.port}"
        self.command, self.arguments = command, ["serve", "--port", str(self.port), *arguments]
        self.environment = (
            os.environ
            | {"SHIPMODEL_DATA": str(folder / "data"), "TMPDIR": str(folder)}
            | {"SHIPMODEL_WORKERS": str(workers)}
            | environment
        )
        self.start()

    def start(self):
        self._process = _FORKS.Process(
            target=_serve,
            args=(self.command, self.arguments, self.environment, self.log, self.is_watched),
        )
        self._process.start()
        until(self._answers)

    def _answers(self):
        assert self._process.is_alive(), "the server stopped"
        with contextlib.suppress(OSError), urllib.request.urlopen(f"{self.url}/health", timeout=5):
            return True

    def workers(self):
        return [
            int(pid) for pid in re.findall(r"Booting worker with pid: (\d+)", self.log.read_text())
        ]

    @contextlib.contextmanager
    def holding_jobs(self):
        """No job starts meanwhile, so its progress shows however quick the machine is."""
        lists = (Path(f"/proc/{pid}/task/{pid}/children") for pid in self.workers())
        starters = [int(pid) for file in lists if file.exists() for pid in file.read_text().split()]
        for pid in starters:
            os.kill(pid, signal.SIGSTOP)
        try:
            yield
        finally:
            for pid in starters:
                os.kill(pid, signal.SIGCONT)

    def terminate(self, within_s=PATIENCE_S):
        """Returns the exit code, or None if it still runs."""
        self._process.terminate()
        self._process.join(within_s)
        return self._process.exitcode

    def kill(self):
        if self._process.is_alive():
            os.killpg(self._process.pid, signal.SIGKILL)
            self._process.join()
            until(lambda: _is_free(self.port))  # its workers may end a little later


def _is_free(port):
    with contextlib.suppress(OSError), socket.create_server(("127.0.0.1", port)):
        return True


def _free_port():
    """One that was used before if possible, since a tab keeps compiled scripts by their address."""
    if port := next(filter(_is_free, _ports), None):
        return port
    with socket.create_server(("127.0.0.1", 0)) as free:
        _ports.append(free.getsockname()[1])
    return _ports[-1]


def _serve(command, arguments, environment, log, is_watched):
    os.setsid()
    os.chdir(log.parent)
    with log.open("a") as file:
        os.dup2(file.fileno(), sys.stdout.fileno())
    if command:
        os.execve(command[0], [*command, *arguments], environment)
    _take_on(environment)
    if not is_watched:
        watcher.keep_running = lambda: None
    with mock.patch("os.execve") as hand_over:
        assert main(arguments) == 0
    # What `python -m` would now run goes on in this process, which has the imports.
    _, command, environment = hand_over.call_args.args
    _take_on(environment)
    sys.argv = command[command.index("-m") + 1 :]
    runpy.run_module(sys.argv[0], run_name="__main__")


def _take_on(environment):
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
