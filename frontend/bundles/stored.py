"""The files of a large study: asked for by a request, made by a worker, and kept in the database in chunks.

They can always be made again, so none of this is logged.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from django.db import transaction

from frontend.bundles.files import FILES
from frontend.bundles.sources import Source
from frontend.models import ReportChunk, StoredReport
from tariffs.models import Status
from tariffs.store import jobs
from tariffs.store.jobs import tell
from tariffs.version import ENGINE_VERSION

BYTES_A_CHUNK = 2**21


def _subject(source: Source) -> str:
    return str(source.run) if source.billed is None else f"billed month {source.billed.pk}"


def _edition(source: Source) -> str:
    """An approval or an upgrade makes another edition, so the earlier files are never found again."""
    return f"{'approved' if source.approval else 'draft'} {ENGINE_VERSION}"


def ask_for(source: Source, language: str) -> tuple[StoredReport, bool]:
    """The files, and whether a worker must be told."""
    key = {"subject": _subject(source), "edition": _edition(source), "language": language}
    return jobs.ask_for(StoredReport.objects.all(), key, {"run": source.run, "billed": source.billed})


@transaction.atomic
def claim(report_id: int) -> StoredReport | None:
    """None if another worker has it, or had it."""
    if report := jobs.claim(StoredReport.objects.all(), report_id):
        report.chunks.all().delete()
        tell(report, progress=0)
    return report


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
