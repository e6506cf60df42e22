"""A job's life: asked for, claimed by one worker, and sent again if it falls silent. None of this is logged."""

from collections.abc import Mapping
from typing import TypeVar

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from tariffs.models import Job, Status
from tariffs.store import runs

_J = TypeVar("_J", bound=Job)


def ask_for(jobs: QuerySet[_J], key: Mapping[str, object], defaults: Mapping[str, object]) -> tuple[_J, bool]:
    """The job, and whether a worker must be told. One that has fallen silent is lost, and is queued again.

    A failure is told once and forgotten, so that asking again tries again.
    """
    found = jobs.filter(**key).first()
    if found and (found.status == Status.SUCCEEDED or (found.status != Status.FAILED and not _is_silent(found))):
        return found, False
    with transaction.atomic():
        job, is_new = jobs.select_for_update().get_or_create(**key, defaults={**defaults, **_now()})
        if job.status == Status.RUNNING and _is_silent(job) and job.attempts >= runs.MOST_ATTEMPTS:
            job.status = Status.FAILED
        if job.status == Status.FAILED:
            jobs.filter(pk=job.pk).delete()
        elif job.status != Status.SUCCEEDED and _is_silent(job):
            job.status, job.heartbeat_at = Status.QUEUED, timezone.now()
            job.save()
            return job, True
        return job, is_new


@transaction.atomic
def claim(jobs: QuerySet[_J], job_id: int) -> _J | None:
    """None if another worker has it, or had it."""
    job = jobs.select_for_update().filter(pk=job_id, status=Status.QUEUED).first()
    if job:
        job.status, job.attempts, job.heartbeat_at = Status.RUNNING, job.attempts + 1, timezone.now()
        job.save()
    return job


def tell(job: Job, **changes: object) -> bool:
    """A sign of life, with any news. Whether the job is still this worker's."""
    held = type(job)._default_manager.filter(pk=job.pk, status=Status.RUNNING, attempts=job.attempts)
    return bool(held.update(**_now(), **changes))


def _now() -> dict[str, object]:
    return {"heartbeat_at": timezone.now()}


def _is_silent(job: Job) -> bool:
    return job.heartbeat_at <= timezone.now() - runs.SILENCE
