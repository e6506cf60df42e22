"""The reports and the bundle of a run or a billed month, and the key that signs bundles."""

import re
from functools import partial
from typing import Any

from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect
from django.urls import path, register_converter, reverse
from django.urls.converters import StringConverter
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from billing.engine.calendar import first_day
from frontend.api import schema
from frontend.api.base import Endpoint, validated
from frontend.bundles import signing, stored
from frontend.bundles.files import FILES
from frontend.bundles.keys import signing_key
from frontend.bundles.sources import Source, month_source
from frontend.downloads import CONTENT_TYPES, attachment, written_download
from frontend.roles import Permission
from frontend.tasks import request_reports
from frontend.visibility import get_run, get_study
from frontend.wording import current_language
from tariffs.models import Status
from tariffs.store.conflicts import Conflict
from tariffs.text import LANGUAGES, Text

_RETRY_SECONDS = 3
_NO_RESULTS = Text("Only a run that has succeeded has reports.", "Solo tiene informes una corrida que terminó bien.")
_FAILED = Text(
    "The reports could not be made. The server's log has the details. Ask again to try again.",
    "No se pudieron generar los informes. El detalle está en el registro. Pídalos de nuevo para reintentarlo.",
)


class _FileConverter(StringConverter):
    regex = "|".join(map(re.escape, FILES))


register_converter(_FileConverter, "report_file")


class ReportLanguageSerializer(serializers.Serializer):
    lang = serializers.ChoiceField(LANGUAGES, required=False)


class ReportProgressSerializer(serializers.Serializer):
    status = serializers.ChoiceField([Status.QUEUED.value, Status.RUNNING.value])
    progress = serializers.FloatField()


def _content_type(name: str) -> str:
    return CONTENT_TYPES[name.rpartition(".")[2]]


_PARAMETERS: list[Any] = [OpenApiParameter("file", str, "path", enum=list(FILES)), ReportLanguageSerializer]
_RESPONSES: dict[Any, Any] = {
    **{(200, _content_type(name)): OpenApiTypes.BINARY for name in FILES},
    202: ReportProgressSerializer,
    **dict.fromkeys((400, 404, 409), schema.REFUSAL),
}


class RunReport(Endpoint):
    needs = {"GET": Permission.READ_RUNS}

    @extend_schema(operation_id="runs_report", parameters=_PARAMETERS, responses=_RESPONSES)
    def get(self, request: Request, run_id: int, file: str) -> HttpResponseBase:
        """The PDF, the workbook or the audit bundle. The largest studies answer 202 until a worker has made them."""
        run = get_run(self.user, run_id)
        if run.status != Status.SUCCEEDED:
            raise Conflict("no_results", _NO_RESULTS)
        return _deliver(request, Source(run), file, reverse("run-reports", args=[run_id]))


class MonthReport(Endpoint):
    needs = {"GET": Permission.READ_BILLING}

    @extend_schema(operation_id="months_report", parameters=_PARAMETERS, responses=_RESPONSES)
    def get(self, request: Request, study_id: int, month: str, file: str) -> HttpResponseBase:
        """The same for an issued month, as its latest correction left it."""
        first_day(month)
        source = month_source(get_study(study_id).pk, month)
        if source is None:
            raise Http404
        return _deliver(request, source, file, reverse("billing-reports", args=[study_id, month]))


class PublicKey(Endpoint):
    needs = {"GET": Permission.READ_RUNS}

    @extend_schema(operation_id="signing_key", responses={(200, "application/x-pem-file"): OpenApiTypes.STR})
    def get(self, request: Request) -> HttpResponseBase:
        """The public half of the key that signs approved runs' bundles, for `pliego verify --key`."""
        return attachment([signing.pem(signing_key().public_key())], "pliego.pem", "application/x-pem-file")


def _deliver(request: Request, source: Source, file: str, page: str) -> HttpResponseBase:
    """A browser that must wait is sent to `page`, which shows the progress."""
    validated(ReportLanguageSerializer, request.query_params)
    language = current_language()
    name = source.file_name(file, language)
    if not source.is_large:
        return written_download(partial(source.write, file, language), name)
    report = request_reports(source, language)
    if report.status == Status.FAILED:
        raise Conflict("report_failed", _FAILED)
    if report.status == Status.SUCCEEDED:
        response = attachment(stored.content(report, file), name, _content_type(file))
        response["Content-Length"] = report.sizes[file]
        return response
    if request.headers.get("Sec-Fetch-Mode") == "navigate":
        return redirect(f"{page}?in={language}")
    waiting = ReportProgressSerializer(report).data
    return Response(waiting, status.HTTP_202_ACCEPTED, headers={"Retry-After": str(_RETRY_SECONDS)})


urlpatterns = [
    path("runs/<int:run_id>/<report_file:file>", RunReport.as_view(), name="run-report"),
    path("studies/<int:study_id>/months/<slug:month>/<report_file:file>", MonthReport.as_view(), name="month-report"),
    path("signing-key.pem", PublicKey.as_view(), name="signing-key"),
]
