"""The work of a run. A Celery worker and the embedded server execute the same task."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import Error as DatabaseError
from django.db import InterfaceError, OperationalError, connection

from tariffs.celery import app
from tariffs.engine.pipeline import calculate
from tariffs.models import Run
from tariffs.problems import InputError, Place, Problem
from tariffs.store import runs
from tariffs.store.snapshots import Frozen
from tariffs.text import Text

logger = logging.getLogger(__name__)

_INTERNAL_ERROR = Text(
    "The run failed through a fault in Pliego or on the server, not in the study. The server's log has the details.",
    "La corrida falló por un problema de Pliego o del servidor, no del estudio. El detalle está en el registro.",
)


class _Withdrawn(Exception):
    """The run was cancelled, or given to another worker."""


@app.task(name="pliego.execute_run")
def execute_run(run_id: int) -> None:
    run = runs.claim_run(run_id)
    if run is None:
        return

    def progress(fraction: float) -> None:
        if not runs.report(run, fraction):
            raise _Withdrawn

    try:
        with _heartbeat(run):
            noticed = [Problem.from_stored(finding) for finding in run.reading_findings]
            results = calculate(Frozen(run.snapshot_id).study(), noticed, flows=run.flows, progress=progress)
            runs.finish_run(run, results.values())
    except _Withdrawn:
        pass
    except (InterfaceError, OperationalError):
        logger.exception("Run %s lost the database. It will be started again.", run_id)
    except InputError as error:
        runs.fail_run(run, error.errors)
    except Exception:
        logger.exception("Run %s failed", run_id)
        runs.fail_run(run, [Place().error("internal_error", _INTERNAL_ERROR)])


@contextmanager
def _heartbeat(run: Run) -> Iterator[None]:
    """Shows that the worker lives, however long one step takes."""
    done = threading.Event()

    def beat() -> None:
        while not done.wait(runs.SILENCE.total_seconds() / 6):
            try:
                runs.report(run)
            except DatabaseError:
                logger.warning("Run %s could not report to the database", run.pk)
            finally:
                connection.close()

    threading.Thread(target=beat, name=f"heartbeat-{run.pk}", daemon=True).start()
    try:
        yield
    finally:
        done.set()
