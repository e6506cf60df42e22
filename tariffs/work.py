"""Gets runs to the workers: over the broker if there is one, else on threads of this process."""

import logging
import os
import threading
import time
from datetime import timedelta
from functools import cache
from queue import SimpleQueue

from django.db import connection, transaction
from kombu.exceptions import OperationalError

from tariffs.celery import BROKER_URL
from tariffs.engine.study import Study
from tariffs.models import Run, StoredStudy
from tariffs.store import runs
from tariffs.tasks import execute_run

logger = logging.getLogger(__name__)

_EMBEDDED_THREADS = 2


def start_run(study_id: int, *, by: str, flows: bool = False) -> Run:
    run = runs.queue_run(study_id, by=by, flows=flows)
    transaction.on_commit(lambda: send(run.pk))
    return run


def start_trial(stored: StoredStudy, study: Study, *, by: str) -> Run:
    run = runs.queue_trial(stored, study, by=by)
    if not run.is_finished:
        transaction.on_commit(lambda: send(run.pk))
    return run


def send(run_id: int) -> None:
    if not BROKER_URL:
        _embedded_queue(os.getpid()).put(run_id)
        return
    try:
        execute_run.delay(run_id)
    except OperationalError:
        logger.warning("The broker is unreachable. Run %s stays queued and will be sent again.", run_id)


def watch_over_runs() -> None:
    """For the life of a server: sends again each run whose message or worker was lost. Call it before serving."""

    def watch() -> None:
        while True:
            time.sleep(runs.SILENCE.total_seconds() / 4)
            _send_again(runs.SILENCE)

    # Embedded work dies with its server, so at start every unfinished run is known to be lost.
    _send_again(runs.SILENCE if BROKER_URL else timedelta(0))
    threading.Thread(target=watch, name="run-watcher", daemon=True).start()


def _send_again(silence: timedelta) -> None:
    try:
        for run_id in runs.requeue_silent_runs(silence):
            send(run_id)
    except Exception:
        logger.exception("Could not look for interrupted runs")
    finally:
        connection.close()


@cache
def _embedded_queue(process_id: int) -> SimpleQueue[int]:
    """One for each process, because threads do not survive a fork.

    The threads are daemons, unlike an executor's, so that stopping the server does not wait for every queued run.
    """
    queue: SimpleQueue[int] = SimpleQueue()
    for number in range(_EMBEDDED_THREADS):
        threading.Thread(target=_work_through, args=(queue,), name=f"run-{number}", daemon=True).start()
    return queue


def _work_through(queue: SimpleQueue[int]) -> None:
    while True:
        run_id = queue.get()
        try:
            execute_run.apply((run_id,), throw=True)
        except Exception:
            logger.exception("Run %s was interrupted. It will be started again.", run_id)
        finally:
            connection.close()
