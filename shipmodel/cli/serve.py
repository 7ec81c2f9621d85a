"""`shipmodel serve`: hand the process over to a production web server."""

import argparse
import os
import socket
import subprocess
import sys
from pathlib import Path

from shipmodel.cli.options import AddParser
from shipmodel.errors import InputError


def add_parser(add: AddParser) -> None:
    parser = add("serve", help="serve the dashboard")
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=8050)
    parser.add_argument("--demo", action="store_true", help="built-in ships only; store nothing")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    host, port = options.host, options.port
    _require_free_address(host, port)
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    environment = dict(os.environ)
    environment["PYTHONPATH"] = os.pathsep.join(
        filter(None, [str(_web_folder()), os.getenv("PYTHONPATH")])
    )
    if options.demo:
        environment["SHIPMODEL_DEMO"] = "1"
    print(f"shipmodel is starting on http://{address}", flush=True)
    # -P and --pythonpath keep an app.py in the user's folder from being taken for ours.
    python = [sys.executable, "-P", "-m"]
    if sys.platform == "win32":  # gunicorn does not run there
        command = [*python, "waitress", f"--listen={address}", "app:server"]
        raise SystemExit(subprocess.call(command, env=environment, cwd=_web_folder()))
    command = [*python, "gunicorn", "--bind", address, "--pythonpath", str(_web_folder())]
    command += [
        "--workers",
        "2",
        "--threads",
        "4",
        "--preload",
        "--no-control-socket",
        "app:server",
    ]
    os.execve(sys.executable, command, environment)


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
