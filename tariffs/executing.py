"""What a worker does with one message: a small run whole, or one step of a large one."""

import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import NamedTuple

from django.db import Error as DatabaseError
from django.db import connection

from tariffs.engine import pipeline
from tariffs.engine.checking import prepared
from tariffs.engine.progress import Progress
from tariffs.engine.year import Period
from tariffs.models import ResultChunk, Run, RunPart
from tariffs.problems import InputError, Place, Problem
from tariffs.store import outages, part_flows, parts, runs
from tariffs.store.opened import prepare_map
from tariffs.store.runs import Message
from tariffs.store.snapshots import Frozen
from tariffs.tables.inputs import SCENARIOS
from tariffs.text import Text
from tariffs.watchdog import within_limits

logger = logging.getLogger(__name__)

Send = Callable[[Message], None]

_MOST_FLOWS_IN_ONE_TASK = 250_000
_INTERNAL_ERROR = Text(
    "The run failed through a fault in Pliego or on the server, not in the study. The server's log has the details.",
    "La corrida falló por un problema de Pliego o del servidor, no del estudio. El detalle está en el registro.",
)
_OUT_OF_MEMORY = Text(
    "The server ran out of memory for this run. Try it with fewer scenarios, or when less else is running.",
    "El servidor se quedó sin memoria para esta corrida. Inténtela con menos escenarios, o cuando haya menos trabajo.",
)


class _Withdrawn(Exception):
    """The run was cancelled, or given to another worker."""


class _Checked(NamedTuple):
    """A run that is too large for one task."""

    period: Period
    findings: list[Problem]
    flow_rows: int


def _opened(snapshot_id: str) -> tuple[Frozen, Period]:
    frozen = Frozen(snapshot_id)
    return frozen, prepared(frozen.study(matrices=False))


class _Recent(threading.local):
    """The last studies, without their dispatch, so that the next part finds its network already factorised.

    Each thread has its own, because SciPy frees a factorisation only on the thread that made it.
    """

    def __init__(self) -> None:
        self.study = lru_cache(maxsize=2)(_opened)


recent = _Recent()


def execute(message: Message, send: Send) -> None:
    """`send` is given the work that this step makes ready."""
    if message.part_id is None:
        run = runs.claim_run(message.run_id)
    else:
        part, following = parts.claim_part(message.run_id, message.part_id)
        for each in following:
            send(each)
        run = _measure(part) if part else None
    if run is None:
        return
    with _attempt(run.pk, partial(runs.report, run), partial(runs.fail_run, run)):
        outcome = within_limits(partial(_calculate, run))
        if isinstance(outcome, _Checked):
            for each in parts.split_run(run, *outcome):
                send(each)
        else:
            if run.parts.exists() and not run.is_trial:
                prepare_map(run.snapshot_id)
            runs.finish_run(run, outcome.values())


def _calculate(run: Run) -> pipeline.Results | _Checked:
    if measured := parts.load_measures(run):
        findings = [Problem.from_stored(finding) for finding in run.checked_findings]
        return pipeline.conclude(recent.study(run.snapshot_id)[1], measured, findings)
    return _begin(run)


def _begin(run: Run) -> pipeline.Results | _Checked:
    def report(at: Progress) -> None:
        if not runs.report(run, at.fraction, stage=at.stage, hours_done=at.hours_done, hours_total=at.hours_total):
            raise _Withdrawn

    noticed = [Problem.from_stored(finding) for finding in run.reading_findings]
    period, findings = pipeline.check(Frozen(run.snapshot_id).study(), noticed)
    flow_rows = sum(part_flows.rows_by_year(run, period))
    if pipeline.is_large(period) or flow_rows > _MOST_FLOWS_IN_ONE_TASK:
        return _Checked(period, findings, flow_rows)
    return pipeline.conclude(period, pipeline.measure_all(period, flows=run.flows, jobs=1, watcher=report), findings)


def _measure(stored: RunPart) -> Run | None:
    """The run, if it is now this worker's to conclude."""
    run, part = stored.run, pipeline.Part(stored.year, stored.start, stored.stop)

    def calculate() -> tuple[pipeline.PartMeasures, list[ResultChunk]]:
        frozen, period = recent.study(run.snapshot_id)
        dispatch_mw = frozen.matrix_rows(SCENARIOS, period.year(part.year).scenario_rows[part.start : part.stop])
        return part_flows.set_apart(run, period, part, pipeline.measure(period, part, dispatch_mw, flows=run.flows))

    with _attempt(run.pk, partial(parts.report, stored), partial(parts.fail_part, stored)):
        return parts.finish_part(stored, *within_limits(calculate))
    return None


@contextmanager
def _attempt(run_id: int, report: Callable[[], bool], fail: Callable[[Sequence[Problem]], None]) -> Iterator[None]:
    """Whatever goes wrong inside it either fails the run, or leaves the work to fall silent and be sent again."""
    try:
        with heartbeat(f"run {run_id}", report):
            yield
    except _Withdrawn:
        pass
    except InputError as error:
        fail(error.errors)
    except Exception as error:
        if outages.is_database_lost(error):
            logger.exception("Run %s lost the database. It will be resumed.", run_id)
        else:
            logger.exception("Run %s failed", run_id)
            fail([_explained(error)])


def _explained(error: Exception) -> Problem:
    if outages.is_disk_full(error):
        return outages.DISK_FULL
    if isinstance(error, MemoryError):
        return Place().error("out_of_memory", _OUT_OF_MEMORY)
    return Place().error("internal_error", _INTERNAL_ERROR)


@contextmanager
def heartbeat(work: str, report: Callable[[], bool]) -> Iterator[None]:
    """Shows that the worker lives, however long one step takes."""
    done = threading.Event()

    def beat() -> None:
        while not done.wait(runs.SILENCE.total_seconds() / 6):
            try:
                report()
            except DatabaseError:
                logger.warning("The worker on %s could not report to the database", work)
            finally:
                connection.close()

    threading.Thread(target=beat, name=f"heartbeat of {work}", daemon=True).start()
    try:
        yield
    finally:
        done.set()
