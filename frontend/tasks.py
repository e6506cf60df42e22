"""The Celery task that makes a large study's reports and bundle."""

import logging
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import InterfaceError, OperationalError, transaction

from frontend.bundles import stored
from frontend.bundles.files import FILES, write_all
from frontend.bundles.sources import Source
from frontend.models import StoredReport
from tariffs.celery import app
from tariffs.executing import heartbeat
from tariffs.job_queues import JobQueue
from tariffs.models import Status
from tariffs.store import jobs

logger = logging.getLogger(__name__)


def request_reports(source: Source, language: str) -> StoredReport:
    report, must_send = stored.ask_for(source, language)
    if must_send:
        transaction.on_commit(partial(send, report.pk))
    return report


@app.task(name="pliego.make_reports")
def make_reports(report_id: int) -> None:
    report = stored.claim(report_id)
    if report is None:
        return

    def starting(name: str) -> None:
        jobs.tell(report, progress=(FILES.index(name) + 1) / (len(FILES) + 2))

    source = Source(report.run, report.billed)
    try:
        with heartbeat(str(report), partial(jobs.tell, report)), TemporaryDirectory() as scratch:
            write_all(source.subject(), Path(scratch), report.language, source.extras(), starting)
            stored.keep(report, Path(scratch))
    except (InterfaceError, OperationalError):
        logger.exception("The %s lost the database. They will be made again.", report)
    except Exception:
        logger.exception("The %s failed", report)
        jobs.tell(report, status=Status.FAILED)


_QUEUE = JobQueue(make_reports)


def send(report_id: int) -> None:
    _QUEUE.send(report_id)
