"""How `shipmodel serve` runs gunicorn."""

from shipmodel import settings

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
