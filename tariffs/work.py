"""Gets runs to the workers: over the broker if there is one, else on threads of this process."""

import logging
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import cache

from django.conf import settings
from django.db import connection, transaction
from kombu.exceptions import OperationalError

from tariffs.models import Run
from tariffs.store import runs
from tariffs.tasks import execute_run

logger = logging.getLogger(__name__)

_EMBEDDED_THREADS = 2


def start_run(study_id: int, *, by: str, flows: bool = False) -> Run:
    run = runs.queue_run(study_id, by=by, flows=flows)
    transaction.on_commit(lambda: send(run.pk))
    return run


def send(run_id: int) -> None:
    if not settings.BROKER_URL:
        _threads().submit(_apply, run_id)
        return
    try:
        execute_run.delay(run_id)
    except OperationalError:
        logger.warning("The broker is unreachable. Run %s stays queued and will be sent again.", run_id)


def watch_over_runs() -> None:
    """For the life of a server: sends again each run whose message or worker was lost."""

    def watch() -> None:
        # Embedded work dies with its server, so at start every unfinished run is known to be lost.
        silence = runs.SILENCE if settings.BROKER_URL else timedelta(0)
        while True:
            try:
                for run_id in runs.requeue_silent_runs(silence):
                    send(run_id)
            except Exception:
                logger.exception("Could not look for interrupted runs")
            finally:
                connection.close()
            silence = runs.SILENCE
            time.sleep(silence.total_seconds() / 4)

    threading.Thread(target=watch, name="run-watcher", daemon=True).start()


@cache
def _threads() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(_EMBEDDED_THREADS, thread_name_prefix="run")


def _apply(run_id: int) -> None:
    try:
        execute_run.apply((run_id,))
    finally:
        connection.close()
