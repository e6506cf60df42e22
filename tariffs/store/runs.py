"""A run's life: queued, running, then succeeded, failed or cancelled, each step one guarded write."""

from collections.abc import Iterable, Sequence
from datetime import timedelta

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from tariffs.comparing.charges import published_figures
from tariffs.engine.study import Study
from tariffs.models import Run, Snapshot, Status, StoredStudy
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

SILENCE = timedelta(seconds=60)
"""A run unheard of for this long has lost its worker, or its message."""
MOST_ATTEMPTS = 3

_KEEPS_CRASHING = Text(
    f"The worker stopped {MOST_ATTEMPTS} times during this run, so it is not tried again.",
    f"El proceso de cálculo se detuvo {MOST_ATTEMPTS} veces en esta corrida; no se intenta de nuevo.",
)


@transaction.atomic
def queue_run(study_id: int, *, by: str, flows: bool = False) -> Run:
    """Freezes the study as it is now. `tariffs.work.start_run` also sends the run to the workers."""
    stored = locked_study(study_id)
    run = _queued(stored, freeze(load_study(stored)), by, flows=flows)
    audit.record(by, "run.started", str(run), study_id=study_id, input_sha256=run.snapshot_id)
    return run


@transaction.atomic
def queue_trial(stored: StoredStudy, study: Study, *, by: str) -> Run:
    """A hidden run of these tables, or the one that there already is. The log tells of its submission instead."""
    snapshot = freeze(study)
    same = Run.with_trials.filter(study=stored, is_trial=True, snapshot=snapshot, engine_version=ENGINE_VERSION)
    return same.exclude(status=Status.FAILED).first() or _queued(stored, snapshot, by, is_trial=True)


def _queued(stored: StoredStudy, snapshot: Snapshot, by: str, *, flows: bool = False, is_trial: bool = False) -> Run:
    return Run.objects.create(
        study=stored,
        study_revision=stored.revision,
        snapshot=snapshot,
        reading_findings=stored.reading_findings,
        calculations=stored.calculations,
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
    now = timezone.now()
    taken = Run.with_trials.filter(pk=run_id, status=Status.QUEUED).update(
        status=Status.RUNNING,
        attempts=F("attempts") + 1,
        started_at=now,
        heartbeat_at=now,
        engine_version=ENGINE_VERSION,
    )
    return Run.with_trials.get(pk=run_id) if taken else None


def report(run: Run, progress: float | None = None) -> bool:
    """A sign of life. False if the run was cancelled, or given to another worker."""
    changes = {} if progress is None else {"progress": progress}
    return bool(_held(run).update(heartbeat_at=timezone.now(), **changes))


@transaction.atomic
def finish_run(run: Run, tables: Iterable[Table]) -> None:
    if held := _held(run).select_for_update().first():
        charges = {figure.table for figure in published_figures(run.calculations.split())}
        save_results(run.pk, [table for table in tables if table.spec in charges or not run.is_trial])
        held.progress = 1
        _end(held, Status.SUCCEEDED, audit.SYSTEM)


@transaction.atomic
def fail_run(run: Run, errors: Sequence[Problem]) -> None:
    if held := _held(run).select_for_update().first():
        held.stored_errors = [error.stored() for error in errors]
        _end(held, Status.FAILED, audit.SYSTEM)


@transaction.atomic
def requeue_silent_runs(silence: timedelta = SILENCE) -> list[int]:
    """The runs to send again. One that keeps stopping its worker fails instead."""
    now, again = timezone.now(), []
    silent = Run.with_trials.filter(status__in=UNFINISHED, heartbeat_at__lte=now - silence)
    for run in silent.select_for_update(skip_locked=True).order_by("pk"):
        if run.attempts >= MOST_ATTEMPTS:
            fail_run(run, [Place().error("keeps_crashing", _KEEPS_CRASHING)])
            continue
        if run.status == Status.RUNNING:
            _log(run, "run.interrupted", audit.SYSTEM)
        Run.with_trials.filter(pk=run.pk).update(status=Status.QUEUED, progress=0, started_at=None, heartbeat_at=now)
        again.append(run.pk)
    return again


def _held(run: Run) -> QuerySet[Run]:
    return Run.with_trials.filter(pk=run.pk, status=Status.RUNNING, attempts=run.attempts)


def _end(run: Run, status: Status, by: str) -> None:
    run.status, run.finished_at = status, timezone.now()
    run.save()
    _log(run, f"run.{status}", by)


def _log(run: Run, action: str, by: str) -> None:
    if not run.is_trial:
        audit.record(by, action, str(run), study_id=run.study_id)
