"""Responses that a browser saves as a file."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from tempfile import TemporaryFile
from typing import IO, Any

from django.http import FileResponse, Http404, HttpRequest, StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from tariffs.exporting import WRITERS
from tariffs.exporting.blank import blank_name, blank_study
from tariffs.models import StoredStudy
from tariffs.store import audit, audit_search
from tariffs.store.audit_file import csv_rows
from tariffs.store.studies import load_study
from tariffs.tables.encoding import csv_chunks
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table

CONTENT_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
    "zip": "application/zip",
    "json": "application/json",
}
_LONGEST_PART = 40


def file_name(stem: str, extension: str, *, illustrative: bool) -> str:
    """Names are made of our own words and numbers. A user's text goes through `name_part` first."""
    return f"{stem}{'-ilustrativo' if illustrative else ''}.{extension}"


def name_part(words: str) -> str:
    """Only ASCII letters in lower case, digits, hyphens and underscores. It may be empty."""
    return slugify(words)[:_LONGEST_PART].strip("-_")


def attachment(content: Iterable[bytes | str], name: str, content_type: str) -> StreamingHttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=name) or ""
    return StreamingHttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})


def csv_download(request: HttpRequest, spec: TableSpec, pieces: Iterable[Table], name: str) -> StreamingHttpResponse:
    """With `?bom=1` it starts with the mark without which Excel garbles accents."""

    def lines() -> Iterator[str]:
        if request.GET.get("bom") == "1":
            yield "\N{BYTE ORDER MARK}"
        started = False
        for piece in pieces:
            yield from csv_chunks(piece, request.LANGUAGE_CODE, header=not started)
            started = True
        if not started:
            yield from csv_chunks(Table.of_rows(spec, []), request.LANGUAGE_CODE)

    return attachment(lines(), name, "text/csv; charset=utf-8")


def written_download(write: Callable[[IO[bytes]], None], name: str) -> FileResponse:
    """The file is whole before its first byte is sent, so a refusal never looks like a download."""
    file = TemporaryFile()  # noqa: SIM115 (the response closes it)
    try:
        write(file)
    except BaseException:
        file.close()
        raise
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=name, content_type=CONTENT_TYPES[name.rpartition(".")[2]])


def study_download(study: StoredStudy, extension: str) -> FileResponse:
    if extension not in WRITERS:
        raise Http404
    name = file_name(f"estudio-{study.pk}", extension, illustrative=study.illustrative)
    return written_download(partial(WRITERS[extension], load_study(study)), name)


def blank_download(calculations: Sequence[str]) -> FileResponse:
    study = blank_study(calculations)
    return written_download(partial(WRITERS["xlsx"], study), blank_name(study))


def audit_download(filters: Mapping[str, Any]) -> StreamingHttpResponse:
    """It is read as it is sent, so a whole log ends with the entry of its own download."""

    def rows() -> Iterator[str]:
        audit.chain_waiting()
        yield from csv_rows(audit_search.chained_lines(audit_search.matching(**filters)))

    return attachment(rows(), f"bitacora{'-filtrada' if filters else ''}.csv", "text/csv; charset=utf-8")
