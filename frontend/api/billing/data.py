"""A month's readings and other data."""

from django.http import Http404, HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from billing.engine.blank_readings import blank_readings
from billing.store import uploads
from billing.store.books import Books
from billing.store.intake import UPLOADABLE, Sent
from frontend.api import schema
from frontend.api.base import Endpoint, flag, uploaded, validated
from frontend.api.billing.serializers import DataOptionsSerializer, DataReceiptSerializer, DataUploadSerializer
from frontend.api.paging import paged_list, paged_table, wants_csv
from frontend.downloads import csv_download, file_name
from frontend.roles import Permission
from frontend.visibility import get_study
from tariffs.engine.study import Study

_uploading = extend_schema(
    parameters=[DataOptionsSerializer, schema.DRY_RUN, schema.IDEMPOTENCY_KEY],
    request={"application/json": schema.component("StudyTables"), "multipart/form-data": schema.FILE},
    responses={201: DataReceiptSerializer, 200: DataReceiptSerializer, 400: schema.REFUSAL, 409: schema.REFUSAL},
)


class StudyUploads(Endpoint):
    needs = {"GET": Permission.READ_BILLING, "POST": Permission.UPLOAD_READINGS}

    @extend_schema(
        operation_id="studies_uploads_list", parameters=schema.PAGING, responses=schema.page_of(DataUploadSerializer)
    )
    def get(self, request: Request, study_id: int) -> Response:
        """The uploads of monthly data, newest first."""
        return paged_list(request, uploads.uploads_of(get_study(study_id).pk), DataUploadSerializer)

    @_uploading
    def post(self, request: Request, study_id: int) -> Response:
        """Uploads data for any months at once. Each row names its own."""
        return _upload(request, study_id, None, self.user.username)


class MonthData(Endpoint):
    needs = {"POST": Permission.UPLOAD_READINGS}

    @_uploading
    def post(self, request: Request, study_id: int, month: str) -> Response:
        """Uploads one month's data, and says what still keeps the month from being issued."""
        return _upload(request, study_id, month, self.user.username)


class MonthTable(Endpoint):
    needs = {"GET": Permission.READ_BILLING}

    @extend_schema(parameters=schema.TABLE_FORMAT, responses={200: schema.component("InputRowsPage"), **schema.CSV})
    def get(self, request: Request, study_id: int, month: str, name: str) -> HttpResponseBase:
        """The rows of one table that the month would now be billed from."""
        if name not in UPLOADABLE:
            raise Http404
        books = Books(get_study(study_id).pk)
        table = Study.of(books.data(month))[UPLOADABLE[name]]
        if wants_csv(request):
            saved_as = file_name(f"{name}-{month}", "csv", illustrative=books.approval(month).run.illustrative)
            return csv_download(request, table.spec, [table], saved_as)
        return paged_table(request, len(table), table.between)


class BlankReadings(Endpoint):
    needs = {"GET": Permission.READ_BILLING}

    @extend_schema(responses={**schema.CSV, 400: schema.REFUSAL, 409: schema.REFUSAL})
    def get(self, request: Request, study_id: int, month: str) -> HttpResponseBase:
        """A CSV file to fill in and upload, with a row for each point whose reading counts in the month."""
        books = Books(get_study(study_id).pk)
        approval = books.approval(month)
        table = blank_readings(books.input(approval), month)
        saved_as = file_name(f"{table.spec.name}-{month}", "csv", illustrative=approval.run.illustrative)
        return csv_download(request, table.spec, [table], saved_as)


def _upload(request: Request, study_id: int, month: str | None, by: str) -> Response:
    study, (file, name) = get_study(study_id), uploaded(request)
    fields = request.POST.dict() if request.content_type.startswith("multipart/") else {}
    sent = Sent(file.read(), name, month, **validated(DataOptionsSerializer, fields | request.query_params.dict()))
    if flag(request, "dry_run"):
        return Response(DataReceiptSerializer(uploads.check_data(study.pk, sent)).data)
    return Response(DataReceiptSerializer(uploads.upload_data(study.pk, sent, by=by)).data, status.HTTP_201_CREATED)
