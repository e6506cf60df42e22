"""A large run's parts: held back, queued, running, then done. Each write locks the run first, so they take turns."""

import io
from collections.abc import Sequence

import numpy as np
from django.db import transaction
from django.db.models import Count, Q, QuerySet, Sum
from django.utils import timezone

from network.grid import FloatArray
from tariffs.engine.pipeline import PartMeasures, plan
from tariffs.engine.progress import Progress, Stage
from tariffs.engine.year import Period
from tariffs.methods.flows import LINE_FLOWS
from tariffs.models import PartStatus, ResultChunk, Run, RunPart, Status
from tariffs.problems import Problem
from tariffs.store import runs
from tariffs.store.results import save_chunks
from tariffs.store.runs import Message
from tariffs.version import ENGINE_VERSION

WINDOW = 2
"""The most parts of one run that wait in the queue, and so the most that a later run waits behind.

Taking one releases the next, so any number of idle workers soon have a part each.
"""


@transaction.atomic
def split_run(run: Run, period: Period, findings: Sequence[Problem], flow_rows: int) -> list[Message]:
    """Hands a checked run over to its parts, and gives the first of them to send."""
    held = runs.still_held(run).select_for_update().first()
    if held is None:
        return []
    RunPart.objects.bulk_create(
        RunPart(run=held, year=part.year, start=part.start, stop=part.stop, hours=part.hours(period).sum())
        for part in plan(period)
    )
    if flow_rows:
        held.drafts.create(name=LINE_FLOWS.name, row_count=flow_rows)
    held.checked_findings = [finding.stored() for finding in findings]
    _save_progress(held)
    return _release(held)


@transaction.atomic
def claim_part(run_id: int, part_id: int) -> tuple[RunPart | None, list[Message]]:
    """Takes a queued part, and gives what to send in its place. A message delivered twice gets neither."""
    run = Run.with_trials.select_for_update().filter(pk=run_id, status=Status.RUNNING).first()
    if run is None or (part := run.parts.filter(pk=part_id, status=PartStatus.QUEUED).first()) is None:
        return None, []
    if run.engine_version != ENGINE_VERSION:
        runs.start_over(run)
        return None, [Message(run_id)]
    part.status, part.attempts, part.heartbeat_at = PartStatus.RUNNING, part.attempts + 1, timezone.now()
    part.save()
    return part, _release(run)


def report(part: RunPart) -> bool:
    """A sign of life. False if its run has ended, or it was given to another worker."""
    return bool(_still_held(part).update(heartbeat_at=timezone.now()))


@transaction.atomic
def finish_part(part: RunPart, measures: PartMeasures, flows: Sequence[ResultChunk]) -> Run | None:
    """The run, if this was the last of its parts: the caller then holds it, and must conclude it."""
    run = Run.with_trials.select_for_update().get(pk=part.run_id)
    if not _still_held(part).update(status=PartStatus.DONE, measures=_packed(measures)):
        return None
    if flows:
        save_chunks(run.drafts.get(name=LINE_FLOWS.name), flows)
    _save_progress(run)
    return run if run.stage == Stage.CONCLUDING else None


@transaction.atomic
def fail_part(part: RunPart, errors: Sequence[Problem]) -> None:
    run = Run.with_trials.select_for_update().get(pk=part.run_id)
    if _still_held(part).exists():
        runs.fail_run(run, errors)


def load_measures(run: Run) -> list[PartMeasures]:
    """In the order of the plan, whichever finished first. Empty unless the run is in parts."""
    return [_opened(data) for data in run.parts.values_list("measures", flat=True) if data is not None]


def _still_held(part: RunPart) -> QuerySet[RunPart]:
    return RunPart.objects.filter(pk=part.pk, status=PartStatus.RUNNING, attempts=part.attempts)


def _release(run: Run) -> list[Message]:
    room = max(0, WINDOW - run.parts.filter(status=PartStatus.QUEUED).count())
    ids = list(run.parts.filter(status=PartStatus.HELD_BACK).values_list("pk", flat=True)[:room])
    run.parts.filter(pk__in=ids).update(status=PartStatus.QUEUED, heartbeat_at=timezone.now())
    return [Message(run.pk, part_id) for part_id in ids]


def _save_progress(run: Run) -> None:
    done = Q(status=PartStatus.DONE)
    reached = Progress.of(
        **run.parts.aggregate(
            parts_done=Count("pk", filter=done),
            parts=Count("pk"),
            hours_done=Sum("hours", filter=done, default=0.0),
            hours_total=Sum("hours"),
        )
    )
    run.stage, run.progress, run.heartbeat_at = reached.stage, reached.fraction, timezone.now()
    run.hours_done, run.hours_total = reached.hours_done, reached.hours_total
    run.save()


def _packed(measures: PartMeasures) -> bytes:
    """Each method has an entry of its own name too, because one may have measured nothing."""
    arrays = {f"{method}/": np.empty(0) for method in measures}
    arrays |= {f"{method}/{name}": values for method, own in measures.items() for name, values in own.items()}
    file = io.BytesIO()
    np.savez(file, allow_pickle=False, **arrays)
    return file.getvalue()


def _opened(data: bytes | memoryview) -> PartMeasures:
    measures: dict[str, dict[str, FloatArray]] = {}
    with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
        for key, values in arrays.items():
            method, _, name = key.partition("/")
            measures.setdefault(method, {}).update({name: values} if name else {})
    return measures
