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

from shipmodel.cli.serve import SERVER_ENVIRONMENT


@contextmanager
def served(application: str) -> Iterator[tuple[str, int]]:
    """Its URL and process, under gunicorn as `shipmodel serve` sets it up."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    command = [sys.executable, "-m", "gunicorn", "--bind", address, application]
    command += ["--config", "python:shipmodel.cli.gunicorn_config"]
    with tempfile.TemporaryDirectory() as folder:
        environment = {name: value for name, value in os.environ.items() if "SHIPMODEL" not in name}
        environment |= SERVER_ENVIRONMENT | {"SHIPMODEL_DATA": folder, "TMPDIR": folder}
        with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as process:
            try:
                _wait_for(f"http://{address}")
                yield f"http://{address}", process.pid
            finally:
                process.terminate()


def _wait_for(url: str) -> None:
    for _ in range(300):
        try:
            urllib.request.urlopen(url, timeout=10).close()
            return
        except OSError:
            time.sleep(0.1)
    raise RuntimeError("the server did not start")
