"""The production web server: gunicorn, or waitress on Windows."""

import socket
import sys
from typing import Any

from django.core.wsgi import get_wsgi_application
from django.db import connections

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
    application = get_wsgi_application()
    connections.close_all()
    sys.stdout.flush()
    if sys.platform == "win32":
        from waitress import serve as serve_with_waitress

        watch_over_runs()
        serve_with_waitress(application, host=host, port=port, threads=_THREADS)
        return

    from gunicorn.app.base import BaseApplication

    options = {
        "bind": address(host, port),
        "workers": processes if BROKER_URL else 1,
        "threads": _THREADS,
        "timeout": 300,
        "graceful_timeout": 5,
        "loglevel": "warning",
        "control_socket_disable": True,
        "post_worker_init": lambda worker: watch_over_runs(),
    }

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> Any:
            return application

    Server().run()
