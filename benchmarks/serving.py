"""Real servers on loopback, for the benchmarks that need one."""

import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from benchmarks import release
from benchmarks.clients import Client, ReleaseClient
from shipmodel.cli.serve import SERVER_ENVIRONMENT


class Version(NamedTuple):
    name: str
    python: Path
    client: type[Client]


CHECKOUT = Version("now", Path(sys.executable), Client)
RELEASE = Version(release.COMMIT, release.PYTHON, ReleaseClient)
BOTH = (RELEASE, CHECKOUT)


def environment_in(folder: str) -> dict[str, str]:
    """Without the caller's settings, and without a path that would lead the release to this checkout."""
    others = {
        name: value
        for name, value in os.environ.items()
        if "SHIPMODEL" not in name and name != "PYTHONPATH"
    }
    return others | {"SHIPMODEL_DATA": folder, "TMPDIR": folder}


@contextmanager
def served(application: str) -> Iterator[tuple[str, int]]:
    """Its URL and process, under gunicorn as `shipmodel serve` sets it up."""
    port = _free_port()
    command = [sys.executable, "-m", "gunicorn", "--bind", f"127.0.0.1:{port}", application]
    command += ["--config", "python:shipmodel.cli.gunicorn_config"]
    with (
        tempfile.TemporaryDirectory() as folder,
        _running(command, environment_in(folder) | SERVER_ENVIRONMENT, port) as server,
    ):
        yield server


@contextmanager
def dashboard(version: Version, data_folder: str = "") -> Iterator[tuple[str, int]]:
    """Likewise, by `shipmodel serve`. Each start has new temporary files, as a new container has."""
    port = _free_port()
    command = [str(version.python), "-P", "-m", "shipmodel", "serve", "--port", str(port)]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        environment = environment_in(folder) | {"SHIPMODEL_DATA": data_folder or folder}
        with _running(command, environment, port, folder) as server:
            yield server


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


@contextmanager
def _running(
    command: list[str], environment: dict[str, str], port: int, folder: str = "."
) -> Iterator[tuple[str, int]]:
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.DEVNULL
    ) as process:
        try:
            _wait_for(url := f"http://127.0.0.1:{port}")
            yield url, process.pid
        finally:
            process.terminate()


def _wait_for(url: str) -> None:
    for _ in range(600):
        try:
            urllib.request.urlopen(url, timeout=10).close()
            return
        except OSError:
            time.sleep(0.1)
    raise RuntimeError("the server did not start")
