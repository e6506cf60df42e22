"""A run's life: queued, running, then succeeded, failed or cancelled, each step one guarded write."""

import os
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from tariffs import payments
from tariffs.comparing.charges import published_figures
from tariffs.engine.progress import Stage
from tariffs.engine.study import Study
from tariffs.models import PartStatus, Run, RunPart, Snapshot, Status, StoredStudy
from tariffs.models.comparisons import Hybrid
from tariffs.models.runs import UNFINISHED
from tariffs.problems import Place, Problem
from tariffs.store import audit
from tariffs.store.conflicts import Conflict
from tariffs.store.results import save_results
from tariffs.store.snapshots import freeze
from tariffs.store.studies import load_study, locked_study
from tariffs.tables.table import Table
from tariffs.text import Text
from tariffs.version import ENGINE_VERSION

SILENCE = timedelta(seconds=max(1, int(os.environ.get("PLIEGO_SILENCE_SECONDS") or 60)))
"""A run unheard of for this long has lost its worker, or its message."""
MOST_ATTEMPTS = 3

_KEEPS_CRASHING = Text(
    f"The worker stopped {MOST_ATTEMPTS} times during this run, so it is not tried again. It may have run out of "
    "memory or lost the database: the server's log has the details.",
    f"El proceso de cálculo se detuvo {MOST_ATTEMPTS} veces en esta corrida; no se intenta de nuevo. Pudo quedarse "
    "sin memoria o perder la base de datos: el detalle está en el registro.",
)


class Message(NamedTuple):
    """Work for a worker: a run, or one of its parts."""

    run_id: int
    part_id: int | None = None


@transaction.atomic
def queue_run(study_id: int, *, by: str, flows: bool = False) -> Run:
    """Freezes the study as it is now. `tariffs.work.start_run` also sends the run to the workers."""
    stored = locked_study(study_id)
    run = _queued(stored, freeze(load_study(stored)), stored.calculations, by, flows=flows)
    audit.record(by, "run.started", str(run), study_id=study_id, input_sha256=run.snapshot_id)
    return run


@transaction.atomic
def queue_trial(stored: StoredStudy, study: Study, *, by: str) -> Run:
    """A hidden run of these tables, or the one that there already is. The log tells of its submission instead."""
    snapshot = freeze(study)
    same = Run.with_trials.filter(study=stored, is_trial=True, snapshot=snapshot, engine_version=ENGINE_VERSION)
    # A sweep's trials may be cancelled with it.
    usable = same.filter(variant__isnull=True).exclude(status=Status.FAILED)
    return usable.first() or _queued(stored, snapshot, " ".join(study.calculations), by, is_trial=True)


def queue_own_trial(stored: StoredStudy, study: Study, *, by: str) -> Run:
    """Always a new one. Call it in the transaction that gives it to a hybrid or a variant."""
    return _queued(stored, freeze(study), " ".join(study.calculations), by, is_trial=True)


def cancel_trials(trials: QuerySet[Run], *, by: str) -> int:
    """How many were still unfinished. Call it in the transaction of an operation that logs."""
    unfinished = list(trials.filter(status__in=UNFINISHED).select_for_update(of=("self",)).order_by("pk"))
    for run in unfinished:
        _end(run, Status.CANCELLED, by)
    return len(unfinished)


def _queued(
    stored: StoredStudy, snapshot: Snapshot, calculations: str, by: str, *, flows: bool = False, is_trial: bool = False
) -> Run:
    return Run.objects.create(
        study=stored,
        study_revision=stored.revision,
        snapshot=snapshot,
        reading_findings=stored.reading_findings,
        calculations=calculations,
        illustrative=stored.illustrative,
        flows=flows,
        is_trial=is_trial,
        engine_version=ENGINE_VERSION,
        started_by=by,
        heartbeat_at=timezone.now(),
    )


@transaction.atomic
def cancel_run(run_id: int, *, by: str) -> Run:
    """Takes effect at once: the worker stops at its next report, and can no longer store a result."""
    run = Run.objects.select_for_update().get(pk=run_id)
    if run.is_finished and run.status != Status.CANCELLED:
        raise Conflict("run_finished", Text("The run has already finished.", "La corrida ya terminó."))
    if not run.is_finished:
        _end(run, Status.CANCELLED, by)
    return run


@transaction.atomic
def claim_run(run_id: int) -> Run | None:
    """Takes a queued run. A message delivered twice finds it taken, and gets None."""
    run = Run.with_trials.select_for_update().filter(pk=run_id, status=Status.QUEUED).first()
    if run is None:
        return None
    if run.engine_version != ENGINE_VERSION:
        start_over(run)
    run.status, run.attempts, run.heartbeat_at = Status.RUNNING, run.attempts + 1, timezone.now()
    run.stage, run.started_at = run.stage or Stage.CHECKING, run.started_at or run.heartbeat_at
    run.save()
    return run


def report(run: Run, progress: float | None = None, **reached: str | float) -> bool:
    """A sign of life, with any news of its stage and hours. False if it was cancelled, or given to another worker."""
    changes = reached if progress is None else reached | {"progress": progress}
    return bool(still_held(run).update(heartbeat_at=timezone.now(), **changes))


@transaction.atomic
def finish_run(run: Run, tables: Iterable[Table]) -> None:
    if held := still_held(run).select_for_update().first():
        kept = {figure.table for figure in published_figures(run.calculations.split())}
        if run.is_trial and Hybrid.objects.filter(run=run).exists():
            kept.update(payments.tables_read(run.calculations.split()))
        save_results(run.pk, [table for table in tables if table.spec in kept or not run.is_trial])
        held.drafts.update(run=held, draft_of=None)
        held.progress = 1
        _end(held, Status.SUCCEEDED, audit.SYSTEM)


@transaction.atomic
def fail_run(run: Run, errors: Sequence[Problem]) -> None:
    if held := still_held(run).select_for_update().first():
        held.stored_errors = [error.stored() for error in errors]
        _end(held, Status.FAILED, audit.SYSTEM)


def requeue_silent_runs(silence: timedelta = SILENCE, in_queue: int = 0) -> list[Message]:
    """The work to send again. A run that keeps stopping its worker fails instead.

    What only waits is sent again just if the queue, with `in_queue` messages, is too short to hold all that waits.
    However long the wait, the queue then holds under two messages for each.
    """
    # Timed before the transaction: on SQLite it may wait behind a long write, which holds up every heartbeat too.
    return _requeue_silent_since(timezone.now() - silence, in_queue)


@transaction.atomic
def _requeue_silent_since(moment: datetime, in_queue: int) -> list[Message]:
    waiting = Run.with_trials.filter(status=Status.QUEUED).count()
    waiting += RunPart.objects.filter(status=PartStatus.QUEUED).count()
    suspect = UNFINISHED if in_queue < waiting else (Status.RUNNING,)
    silent = {"status__in": suspect, "heartbeat_at__lte": moment}
    ids = {*Run.with_trials.filter(**silent).values_list("pk", flat=True)}
    ids.update(RunPart.objects.filter(**silent).values_list("run", flat=True))
    again: list[Message] = []
    for run in Run.with_trials.filter(pk__in=ids).select_for_update(skip_locked=True).order_by("pk"):
        # While parts remain to be measured, no worker holds the run itself, and its own silence means nothing.
        if run.parts.exclude(status=PartStatus.DONE).exists():
            again += _requeue(run, list(run.parts.filter(**silent)))
        elif Run.with_trials.filter(pk=run.pk, **silent).exists():
            again += _requeue(run, [run])
    return again


def _requeue(run: Run, lost: Sequence[Run | RunPart]) -> list[Message]:
    interrupted = [work for work in lost if work.status == Status.RUNNING]
    if any(work.attempts >= MOST_ATTEMPTS for work in interrupted):
        fail_run(run, [Place().error("keeps_crashing", _KEEPS_CRASHING)])
        return []
    if interrupted:
        _log(run, "run.interrupted", audit.SYSTEM)
    if not run.parts.exists():
        start_over(run)
    for work in lost:
        work.status, work.heartbeat_at = Status.QUEUED, timezone.now()
        work.save(update_fields=["status", "heartbeat_at"])
    return [Message(run.pk, None if work is run else work.pk) for work in lost]


def start_over(run: Run) -> None:
    """Puts a locked run back in the queue with nothing done. One engine never concludes from another's parts."""
    _forget_parts(run)
    run.status, run.heartbeat_at, run.started_at = Status.QUEUED, timezone.now(), None
    run.progress = run.hours_done = run.hours_total = 0
    run.engine_version = ENGINE_VERSION
    run.save()


def still_held(run: Run) -> QuerySet[Run]:
    return Run.with_trials.filter(pk=run.pk, status=Status.RUNNING, attempts=run.attempts)


def _forget_parts(run: Run) -> None:
    run.parts.all().delete()
    run.drafts.all().delete()
    run.stage, run.checked_findings = None, []


def _end(run: Run, status: Status, by: str) -> None:
    _forget_parts(run)
    run.status, run.finished_at = status, timezone.now()
    run.save()
    _log(run, f"run.{status}", by)


def _log(run: Run, action: str, by: str) -> None:
    if not run.is_trial:
        audit.record(by, action, str(run), study_id=run.study_id)
