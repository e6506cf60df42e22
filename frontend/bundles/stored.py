"""The files of a large study: asked for by a request, made by a worker, and kept in the database in chunks.

They can always be made again, so none of this is logged.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from frontend.bundles.files import FILES
from frontend.bundles.sources import Source
from frontend.models import ReportChunk, StoredReport
from tariffs.models import Status
from tariffs.store import runs
from tariffs.version import ENGINE_VERSION

BYTES_A_CHUNK = 2**21


def _subject(source: Source) -> str:
    return str(source.run) if source.billed is None else f"billed month {source.billed.pk}"


def _edition(source: Source) -> str:
    """An approval or an upgrade makes another edition, so the earlier files are never found again."""
    return f"{'approved' if source.approval else 'draft'} {ENGINE_VERSION}"


def ask_for(source: Source, language: str) -> tuple[StoredReport, bool]:
    """The files, and whether a worker must be told. Work that has fallen silent is lost, and is queued again.

    A failure is told once and forgotten, so that asking again tries again.
    """
    key = {"subject": _subject(source), "edition": _edition(source), "language": language}
    found = StoredReport.objects.filter(**key).first()
    if found and (found.status == Status.SUCCEEDED or (found.status != Status.FAILED and not _is_silent(found))):
        return found, False
    with transaction.atomic():
        defaults = {"run": source.run, "billed": source.billed, "heartbeat_at": timezone.now()}
        report, is_new = StoredReport.objects.select_for_update().get_or_create(**key, defaults=defaults)
        if report.status == Status.RUNNING and _is_silent(report) and report.attempts >= runs.MOST_ATTEMPTS:
            report.status = Status.FAILED
        if report.status == Status.FAILED:
            StoredReport.objects.filter(pk=report.pk).delete()
        elif report.status != Status.SUCCEEDED and _is_silent(report):
            report.status, report.heartbeat_at, report.progress = Status.QUEUED, timezone.now(), 0
            report.save()
            return report, True
        return report, is_new


def _is_silent(report: StoredReport) -> bool:
    return report.heartbeat_at <= timezone.now() - runs.SILENCE


@transaction.atomic
def claim(report_id: int) -> StoredReport | None:
    """None if another worker has it, or had it."""
    report = StoredReport.objects.select_for_update().filter(pk=report_id, status=Status.QUEUED).first()
    if report:
        report.status, report.attempts, report.heartbeat_at = Status.RUNNING, report.attempts + 1, timezone.now()
        report.save()
        report.chunks.all().delete()
    return report


def _held(report: StoredReport) -> QuerySet[StoredReport]:
    return StoredReport.objects.filter(pk=report.pk, status=Status.RUNNING, attempts=report.attempts)


def tell(report: StoredReport, **changes: object) -> bool:
    """Whether it is still this worker's."""
    return bool(_held(report).update(heartbeat_at=timezone.now(), **changes))


def keep(report: StoredReport, folder: Path) -> None:
    """A transaction for each chunk, so that nobody waits on a long one. Nothing is served before the last."""
    for name in FILES:
        with (folder / name).open("rb") as file:
            for position, data in enumerate(iter(partial(file.read, BYTES_A_CHUNK), b"")):
                with transaction.atomic():
                    if not tell(report):
                        return
                    ReportChunk.objects.create(report=report, file=name, position=position, data=data)
    sizes = {name: (folder / name).stat().st_size for name in FILES}
    if tell(report, status=Status.SUCCEEDED, progress=1, sizes=sizes):
        StoredReport.objects.filter(subject=report.subject, language=report.language, pk__lt=report.pk).delete()


def content(report: StoredReport, name: str) -> Iterator[bytes]:
    for chunk_id in list(report.chunks.filter(file=name).values_list("pk", flat=True)):
        yield bytes(ReportChunk.objects.get(pk=chunk_id).data)
