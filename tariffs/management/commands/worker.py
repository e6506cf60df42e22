import os
from typing import Any

from django.core.management.base import CommandParser
from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created

from tariffs.celery import BROKER_URL, app
from tariffs.commands import PliegoCommand
from tariffs.problems import InputError, Place
from tariffs.store.migrating import migrate
from tariffs.store.runs import SILENCE
from tariffs.text import Text

_NO_BROKER = Text(
    "A worker needs REDIS_URL and DATABASE_URL. Without them, pliego serve does the work itself.",
    "Un proceso de cálculo necesita REDIS_URL y DATABASE_URL. Sin ellas, pliego serve hace el trabajo por sí solo.",
)
_NO_PROCESSES = Text("--concurrency must be 1 or more.", "--concurrency debe ser 1 o más.")


def _release_locks_when_silent(connection: BaseDatabaseWrapper, **signal: Any) -> None:
    """A worker whose machine freezes or loses power closes no socket, and its run would stay locked for hours."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SET idle_in_transaction_session_timeout = '{2 * SILENCE.total_seconds():.0f}s'")


class Command(PliegoCommand):
    help = "Runs a Celery worker."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--concurrency", type=int, default=os.cpu_count() or 1, help="tasks at once (default: cores)"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["concurrency"] < 1:
            raise InputError(Place(value=str(options["concurrency"])).error("out_of_range", _NO_PROCESSES))
        if not BROKER_URL:
            raise InputError(Place().error("no_broker", _NO_BROKER))
        migrate()
        connection.close()
        connection_created.connect(_release_locks_when_silent)
        # Django's checks would load every page and chart into a process that serves none.
        os.environ["CELERY_SKIP_CHECKS"] = "1"

        quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        name = f"pliego-{os.getpid()}@%h"
        app.worker_main(["worker", "--loglevel=INFO", f"--concurrency={options['concurrency']}", "-n", name, *quiet])
