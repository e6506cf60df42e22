"""The production web server: gunicorn, or waitress on Windows."""

import gc
import logging
import shutil
import socket
import sys
from importlib import import_module
from typing import Any

from django.core.wsgi import get_wsgi_application
from django.db import connections

from frontend.monitoring import metrics
from tariffs.celery import BROKER_URL
from tariffs.problems import InputError, Place
from tariffs.text import Text
from tariffs.work import watch_over_runs

_THREADS = 8


def address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def require_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        message = Text(
            f"Cannot listen there ({error}). Choose another with --port.",
            f"No se puede escuchar ahí ({error}). Elija otro con --port.",
        )
        raise InputError(Place(value=address(host, port)).error("port_in_use", message)) from None


def serve(host: str, port: int, processes: int = 1) -> None:
    """Embedded work lives in the server's process, so without a broker there is only one."""
    sys.stdout.flush()
    if sys.platform == "win32":
        from waitress import serve as serve_with_waitress

        watch_over_runs()
        serve_with_waitress(get_wsgi_application(), host=host, port=port, threads=_THREADS)
    else:
        _serve_with_gunicorn(address(host, port), processes if BROKER_URL else 1)


def _serve_with_gunicorn(bind: str, processes: int) -> None:
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": bind,
        "workers": processes,
        "threads": _THREADS,
        "timeout": 300,
        "graceful_timeout": 5,
        "loglevel": "warning",
        "control_socket_disable": True,
        "on_starting": lambda arbiter: _use_own_log(arbiter.log.error_log),
        "post_worker_init": lambda worker: watch_over_runs(),
    }
    if metrics.token():
        counts = metrics.share_between_processes()
        options["on_exit"] = lambda arbiter: shutil.rmtree(counts, ignore_errors=True)
    application = _loaded_application()

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> Any:
            return application

    Server().run()


def _loaded_application() -> Any:
    """With every page imported before the fork, processes share that memory and no first visitor waits for it."""
    application = get_wsgi_application()
    import_module("frontend.urls")
    connections.close_all()
    # A full collection would otherwise walk all of it, and stop every thread of the process meanwhile.
    gc.collect()
    gc.freeze()
    return application


def _use_own_log(gunicorn_log: logging.Logger) -> None:
    gunicorn_log.handlers.clear()
    gunicorn_log.propagate = True
