"""Prometheus metrics: the requests that this server's processes have answered, and the state of the installation.

prometheus_client decides at import whether processes share their counts, so it is imported only after
`share_between_processes` has had its turn.
"""

import os
import tempfile
from functools import cache
from pathlib import Path

_SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
_REQUEST_SECONDS = (0.025, 0.1, 0.25, 0.5, 1, 2.5, 10, 60)


def token() -> str:
    """Empty where metrics are off."""
    return os.environ.get("PLIEGO_METRICS_TOKEN", "").strip()


def share_between_processes() -> Path:
    """The new folder where each process will keep its counts. The caller removes it when the server stops."""
    os.environ[_SHARED_FOLDER] = tempfile.mkdtemp(prefix="pliego-metrics-")
    return Path(os.environ[_SHARED_FOLDER])


class RequestMeters:
    def __init__(self) -> None:
        from prometheus_client import Counter, Histogram

        self.answered = Counter("pliego_requests", "Requests answered.", ["route", "method", "status"], registry=None)
        self.seconds = Histogram(
            "pliego_request_duration_seconds", "Time to answer.", ["route"], buckets=_REQUEST_SECONDS, registry=None
        )

    def count(self, route: str, method: str, status: int, seconds: float) -> None:
        if token():
            self.answered.labels(route, method, status).inc()
            self.seconds.labels(route).observe(seconds)


@cache
def request_meters() -> RequestMeters:
    return RequestMeters()


def exposition() -> bytes:
    """In Prometheus's text format, version 0.0.4."""
    from prometheus_client import CollectorRegistry, generate_latest
    from prometheus_client.multiprocess import MultiProcessCollector

    from frontend.monitoring.state import StateCollector

    registry = CollectorRegistry()
    if folder := os.environ.get(_SHARED_FOLDER):
        MultiProcessCollector(registry, folder)  # type: ignore[no-untyped-call]
    else:
        registry.register(request_meters().answered)
        registry.register(request_meters().seconds)
    registry.register(StateCollector())
    return generate_latest(registry)
