"""The Celery task that works out a detail of a large year."""

import logging
from functools import partial

from django.db import transaction

from tariffs.celery import app
from tariffs.executing import heartbeat
from tariffs.job_queues import JobQueue
from tariffs.models import Status, StoredDetail
from tariffs.problems import InputError
from tariffs.store import derived, details, jobs, outages  # noqa: F401 (derived declares the shares)
from tariffs.store.details import Wanted
from tariffs.store.opened import Opened
from tariffs.watchdog import within_limits

logger = logging.getLogger(__name__)


def request_detail(wanted: Wanted) -> StoredDetail:
    stored, must_send = details.ask_for(wanted)
    if must_send:
        transaction.on_commit(partial(send, stored.pk))
    return stored


@app.task(name="pliego.work_out_detail")
def work_out_detail(detail_id: int) -> None:
    stored = details.claim(detail_id)
    if stored is None:
        return
    wanted = Wanted.of(stored)
    try:
        with heartbeat(str(stored), partial(jobs.tell, stored)):
            # Opened afresh, because SciPy frees a factorisation only on the thread that made it.
            details.keep(wanted, within_limits(lambda: Opened(wanted.snapshot_id).work_out(wanted)))
    except InputError as error:
        jobs.tell(stored, status=Status.FAILED, stored_errors=[each.stored() for each in error.errors])
    except Exception as error:
        logger.exception("The %s failed", stored)
        if not outages.is_database_lost(error):
            jobs.tell(stored, status=Status.FAILED)


_QUEUE = JobQueue(work_out_detail)


def send(detail_id: int) -> None:
    _QUEUE.send(detail_id)
