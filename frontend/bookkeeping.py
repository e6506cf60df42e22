"""Small writes that a reading request makes in passing."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.contrib.sessions.backends.base import UpdateError
from django.db import OperationalError, connection

_PATIENCE_MS = 50


@contextmanager
def unless_busy() -> Iterator[None]:
    """SQLite has one writer, and a reader must not wait while a large run is saved. A later request tries again."""
    if connection.vendor != "sqlite":
        with suppress(OperationalError, UpdateError):
            yield
        return
    with connection.cursor() as cursor:
        usual_ms = cursor.execute("PRAGMA busy_timeout").fetchone()[0]
        cursor.execute(f"PRAGMA busy_timeout = {_PATIENCE_MS}")
        try:
            with suppress(OperationalError, UpdateError):
                yield
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {usual_ms}")
