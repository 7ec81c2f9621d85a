"""`shipmodel serve`: hand the process over to a production web server."""

import argparse
import contextlib
import ipaddress
import os
import socket
import subprocess
import sys
from pathlib import Path

from shipmodel import settings
from shipmodel.cli.options import AddParser
from shipmodel.errors import InputError
from shipmodel.files import store, users
from shipmodel.tasks import watcher

# glibc would else keep a heap for every thread, and each would grow to its largest answer.
# The workers share the cores, so BLAS gets no threads of its own.
SERVER_ENVIRONMENT = {"MALLOC_ARENA_MAX": "2", "OPENBLAS_NUM_THREADS": "1"}


def add_parser(add: AddParser) -> None:
    parser = add("serve", help="serve the dashboard")
    parser.add_argument("--host", help="default: SHIPMODEL_HOST, or 127.0.0.1")
    parser.add_argument("--port", type=int, help="default: SHIPMODEL_PORT, or 8050")
    parser.add_argument("--demo", action="store_true", help="built-in ships only; store nothing")
    parser.add_argument(
        "--no-password", action="store_true", help="let anyone on the network read and change data"
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    host = options.host or settings.host()
    port = settings.port() if options.port is None else options.port
    flags = {"SHIPMODEL_DEMO": options.demo, "SHIPMODEL_NO_PASSWORD": options.no_password}
    # A bad setting gets its one line here, and no traceback from the server.
    allowed, prefix = settings.may_serve_others(), settings.prefix()
    settings.workers(), settings.max_request_bytes(), settings.is_demo()
    inbox = settings.inbox_folder()
    if not (allowed or any(flags.values()) or _is_loopback(host) or users.access().needs_sign_in):
        raise InputError(
            f"serving on {host} would open the saved data to the network. Add a user with `shipmodel user add`, or set SHIPMODEL_PASSWORD, or pass --demo, or --no-password"
        )
    _require_free_address(host, port)
    if not options.demo:
        with contextlib.suppress(InputError):  # the pages name what is wrong with the store
            store.items("ship")  # an upgrade of the saved data may take longer than a request
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    environment = SERVER_ENVIRONMENT | dict(os.environ)
    environment |= {name: "1" for name, given in flags.items() if given}
    environment |= {"SHIPMODEL_INBOX": str(inbox)} if inbox else {}
    environment["PYTHONPATH"] = os.pathsep.join(
        filter(None, [str(_web_folder()), os.getenv("PYTHONPATH")])
    )
    print(f"shipmodel is starting on http://{address}{prefix}", flush=True)
    # -P and --pythonpath keep an app.py in the user's folder from being taken for ours.
    python = [sys.executable, "-P", "-m"]
    if sys.platform == "win32":  # gunicorn does not run there
        command = [*python, "waitress", f"--listen={address}", "app:server"]
        if not options.demo:
            watcher.keep_running()
        raise SystemExit(subprocess.call(command, env=environment, cwd=_web_folder()))
    command = [*python, "gunicorn", "--bind", address, "--pythonpath", str(_web_folder())]
    command += ["--config", "python:shipmodel.cli.gunicorn_config", "app:server"]
    os.execve(sys.executable, command, environment)


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _web_folder() -> Path:
    """Where app.py is: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "_web" if (package / "_web").is_dir() else package.parent


def _require_free_address(host: str, port: int) -> None:
    if not 1 <= port <= 65535:
        raise InputError(f"--port must be 1 to 65535; got {port}")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        reason = (error.strerror or str(error)).split(" (while")[0]
        raise InputError(f"cannot listen on {host} port {port}: {reason}") from None
