"""The Celery task that makes a large study's reports and bundle."""

import logging
import threading
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import InterfaceError, OperationalError, connection, transaction
from kombu.exceptions import OperationalError as BrokerError

from frontend.bundles import stored
from frontend.bundles.files import FILES, write_all
from frontend.bundles.sources import Source
from frontend.models import StoredReport
from tariffs.celery import BROKER_URL, app
from tariffs.executing import heartbeat
from tariffs.models import Status

logger = logging.getLogger(__name__)

_ONE_AT_A_TIME = threading.Lock()
"""For embedded work, which shares the server's memory."""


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
        stored.tell(report, progress=(FILES.index(name) + 1) / (len(FILES) + 2))

    source = Source(report.run, report.billed)
    try:
        with heartbeat(report.run_id, partial(stored.tell, report)), TemporaryDirectory() as scratch:
            write_all(source.subject(), Path(scratch), report.language, source.extras(), starting)
            stored.keep(report, Path(scratch))
    except (InterfaceError, OperationalError):
        logger.exception("The %s lost the database. They will be made again.", report)
    except Exception:
        logger.exception("The %s failed", report)
        stored.tell(report, status=Status.FAILED)


def send(report_id: int) -> None:
    if not BROKER_URL:
        threading.Thread(target=_apply, args=(report_id,), name=f"reports-{report_id}", daemon=True).start()
        return
    try:
        make_reports.delay(report_id)
    except BrokerError:
        logger.warning("The broker is unreachable. The reports wait, and will be sent again.")


def _apply(report_id: int) -> None:
    try:
        with _ONE_AT_A_TIME:
            make_reports.apply((report_id,))
    finally:
        connection.close()
