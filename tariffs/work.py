"""Starts runs, and sees to it that none is forgotten."""

import logging
import threading
import time
from datetime import timedelta

from django.db import connection, transaction

from tariffs.celery import BROKER_URL
from tariffs.engine.study import Study
from tariffs.models import Run, StoredStudy
from tariffs.store import runs
from tariffs.tasks import messages_in_queue, send

logger = logging.getLogger(__name__)


def start_run(study_id: int, *, by: str, flows: bool = False) -> Run:
    run = runs.queue_run(study_id, by=by, flows=flows)
    transaction.on_commit(lambda: send(run.pk))
    return run


def start_trial(stored: StoredStudy, study: Study, *, by: str) -> Run:
    run = runs.queue_trial(stored, study, by=by)
    if not run.is_finished:
        transaction.on_commit(lambda: send(run.pk))
    return run


def start_own_trial(stored: StoredStudy, study: Study, *, by: str) -> Run:
    run = runs.queue_own_trial(stored, study, by=by)
    transaction.on_commit(lambda: send(run.pk))
    return run


def watch_over_runs() -> None:
    """For the life of a server: sends again the work whose message or worker was lost. Call it before serving."""

    def watch() -> None:
        while True:
            time.sleep(runs.SILENCE.total_seconds() / 4)
            _send_again(runs.SILENCE)

    # Embedded work dies with its server, so at start every unfinished run is known to be lost.
    _send_again(runs.SILENCE if BROKER_URL else timedelta(0))
    threading.Thread(target=watch, name="run-watcher", daemon=True).start()


def _send_again(silence: timedelta) -> None:
    try:
        for message in runs.requeue_silent_runs(silence, messages_in_queue()):
            send(*message)
    except Exception:
        logger.exception("Could not look for interrupted runs")
    finally:
        connection.close()
