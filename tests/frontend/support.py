"""What the tests of pages and endpoints share."""

from tariffs.models import Run
from tariffs.tasks import execute_run
from tests.support import csv_rows


def work():
    """Calculates every queued run, trials included."""
    for run in Run.with_trials.filter(status="queued"):
        execute_run.apply((run.pk,))


def downloaded(response):
    return b"".join(response.streaming_content).decode()


def downloaded_rows(response):
    return csv_rows(downloaded(response))
