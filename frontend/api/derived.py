"""Serves a table that is worked out from a run on request."""

from typing import Any

from django.http import Http404, HttpResponseBase
from rest_framework.request import Request

from frontend.api import schema
from frontend.api.paging import paged_table, wants_csv
from frontend.downloads import csv_download, file_name
from frontend.models import User
from frontend.visibility import get_run
from tariffs.models import Run, Status
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table


def table_responses(spec: TableSpec) -> dict[Any, Any]:
    rows = {"type": "array", "items": schema.row_of(spec)}
    return {200: schema.rows_page(rows), 400: schema.REFUSAL, **schema.CSV}


def succeeded_run(user: User, run_id: int) -> Run:
    run = get_run(user, run_id)
    if run.status != Status.SUCCEEDED:
        raise Http404
    return run


def table_response(request: Request, run: Run, table: Table) -> HttpResponseBase:
    if wants_csv(request):
        saved_as = file_name(f"{table.spec.name}-{run.pk}", "csv", illustrative=run.illustrative)
        return csv_download(request, table.spec, [table], saved_as)
    return paged_table(request, len(table), table.between)
