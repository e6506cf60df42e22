"""Whether each part that a run needs is answering. The reasons go to the log, since the answer is public."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cache

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from tariffs.celery import BROKER_URL, app

logger = logging.getLogger(__name__)

PATIENCE_SECONDS = 2.0
_FRESH_SECONDS = 1.0
_PING_SECONDS = 1.5


class Probe:
    """A check on a thread of its own. Callers share it, so a part that hangs holds one thread however many ask."""

    def __init__(self, name: str, check: Callable[[], bool]) -> None:
        self.name, self._check = name, check
        self._lock = threading.Lock()
        self._answer: Future[bool] | None = None
        self._answered_at = 0.0

    def ask(self) -> Future[bool]:
        with self._lock:
            if not self._answer or (self._answer.done() and time.monotonic() - self._answered_at >= _FRESH_SECONDS):
                self._answer = Future()
                threading.Thread(target=self._run, args=(self._answer,), name=f"probe-{self.name}", daemon=True).start()
            return self._answer

    def _run(self, answer: Future[bool]) -> None:
        passed = False
        try:
            passed = self._check()
        except Exception as error:
            logger.warning("Not ready: %s: %s", self.name, error)
        finally:
            self._answered_at = time.monotonic()
            answer.set_result(passed)
            connection.close()


def _database_answers() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")
    return True


@cache
def _own_migrations() -> frozenset[tuple[str, str]]:
    return frozenset(MigrationLoader(None).graph.nodes)


def _is_migrated() -> bool:
    return _own_migrations() <= MigrationRecorder(connection).applied_migrations().keys()


def _broker_answers() -> bool:
    with app.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0)
    return True


def _a_worker_answers() -> bool:
    """A worker's main process answers, so a busy one does too."""
    with app.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0)
        return bool(app.control.ping(timeout=_PING_SECONDS, limit=1, connection=broker))


PROBES = [Probe("database", _database_answers), Probe("migrations", _is_migrated)]
if BROKER_URL:
    PROBES += [Probe("broker", _broker_answers), Probe("worker", _a_worker_answers)]


def parts() -> dict[str, bool]:
    """Within `PATIENCE_SECONDS`. Embedded work has no broker or worker to ask."""
    answers = {probe.name: probe.ask() for probe in PROBES}
    wait(answers.values(), PATIENCE_SECONDS)
    return {name: answer.done() and answer.result() for name, answer in answers.items()}
