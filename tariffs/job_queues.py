"""Sends a job to the workers: through the broker if there is one, else to a thread of this process."""

import logging
import threading

from celery import Task
from django.db import connection
from kombu.exceptions import OperationalError

from tariffs.celery import BROKER_URL

logger = logging.getLogger(__name__)


class JobQueue:
    """Embedded work shares the server's memory, so there each queue does one job at a time."""

    def __init__(self, task: Task) -> None:
        self._task, self._turn = task, threading.Lock()

    def send(self, job_id: int) -> None:
        if not BROKER_URL:
            threading.Thread(
                target=self._apply, args=(job_id,), name=f"{self._task.name}-{job_id}", daemon=True
            ).start()
            return
        try:
            self._task.delay(job_id)
        except OperationalError:
            logger.warning("The broker is unreachable. %s %s waits, and will be sent again.", self._task.name, job_id)

    def _apply(self, job_id: int) -> None:
        try:
            with self._turn:
                self._task.apply((job_id,))
        finally:
            connection.close()
