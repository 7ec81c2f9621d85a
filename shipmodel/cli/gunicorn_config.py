"""How `shipmodel serve` runs gunicorn."""

import gc
import sys
from typing import Any

from shipmodel import settings
from shipmodel.runtime import jobs
from shipmodel.tasks import watcher

workers = settings.workers()
threads = 16  # some wait in the lane for slow pages
keepalive = 75  # a user then stays with the worker that has their answers cached
preload_app = True
graceful_timeout = 8  # a container is killed ten seconds after SIGTERM
control_socket_disable = True
# The path without its query, which holds users' entries.
access_log_format = '%(h)s "%(m)s %(U)s" %(s)s %(B)s bytes %(M)s ms'
logconfig_dict = {
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(message)s"}},
    "handlers": {
        "stdout": {
            "class": "logging.StreamHandler",
            "formatter": "plain",
            "stream": "ext://sys.stdout",
        }
    },
    "root": {"level": "WARNING", "handlers": ["stdout"]},
    "loggers": {
        name: {"level": "INFO", "handlers": ["stdout"], "propagate": False}
        for name in ("gunicorn.error", "gunicorn.access")
    },
}


def when_ready(server: object) -> None:
    """Before the workers are forked."""
    # The collector would else go through all that the imports made, and stall an answer for 0.1 s.
    gc.freeze()
    # A thread that reads or writes a request waits this long for the computing one, at every step.
    sys.setswitchinterval(0.001)


def post_worker_init(worker: Any) -> None:
    jobs.start_by_forking(worker.sockets)
    watcher.keep_running()
