"""Responses that a browser saves as a file."""

from collections.abc import Iterable, Iterator

from django.http import HttpRequest, StreamingHttpResponse
from django.utils.http import content_disposition_header

from tariffs.tables.encoding import csv_chunks
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table


def file_name(stem: str, extension: str, *, illustrative: bool) -> str:
    """Names are made of our own words and numbers, never of a user's text."""
    return f"{stem}{'-ilustrativo' if illustrative else ''}.{extension}"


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
