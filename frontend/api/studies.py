"""Studies and their input tables."""

from functools import partial

from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.api import schema
from frontend.api.base import LENGTH_UNIT, Endpoint, flag, upload_of
from frontend.api.errors import published_findings
from frontend.api.paging import paged_list, paged_table, wants_csv
from frontend.downloads import csv_download
from frontend.edit_requests import requested_revision
from frontend.roles import Permission
from frontend.visibility import get_input_spec, get_study
from frontend.wording import say
from tariffs.models import StoredStudy
from tariffs.network_import import still_needed
from tariffs.store import studies

_UNCHANGED = "The study's revision when the table was read (its ETag). 409 if the table has changed since."
_REVISION = [
    OpenApiParameter("If-Match", str, "header", description=_UNCHANGED),
    OpenApiParameter("revision", int, description=_UNCHANGED),
]


class StudyNameSerializer(serializers.ModelSerializer):
    """All that the transmitter sees of a study."""

    class Meta:
        model = StoredStudy
        fields = ["id", "name", "period_start", "years", "illustrative"]


class StudySerializer(serializers.ModelSerializer):
    calculations = serializers.SerializerMethodField()

    class Meta:
        model = StoredStudy
        fields = [
            *StudyNameSerializer.Meta.fields,
            "calculations",
            "revision",
            "created_by",
            "created_at",
            "updated_at",
        ]

    def get_calculations(self, study: StoredStudy) -> list[str]:
        return study.calculations.split()


class StudyDetailSerializer(StudySerializer):
    tables = serializers.SerializerMethodField(help_text="The number of rows of each table that it has.")

    class Meta(StudySerializer.Meta):
        fields = [*StudySerializer.Meta.fields, "tables"]

    def get_tables(self, study: StoredStudy) -> dict[str, int]:
        return studies.row_counts(study)


class Studies(Endpoint):
    needs = {"GET": Permission.LIST_STUDIES, "POST": Permission.EDIT_STUDIES}

    @extend_schema(operation_id="studies_list", parameters=schema.PAGING, responses=schema.page_of(StudySerializer))
    def get(self, request: Request) -> Response:
        """The studies, newest first. The transmitter sees only their names and periods."""
        serializer = StudySerializer if self.user.may(Permission.READ_DRAFTS) else StudyNameSerializer
        return paged_list(request, StoredStudy.objects.all(), serializer)

    @extend_schema(
        parameters=[schema.DRY_RUN, schema.IDEMPOTENCY_KEY, LENGTH_UNIT],
        request={"application/json": schema.component("StudyTables"), "multipart/form-data": schema.FILE},
        responses={201: StudyDetailSerializer, 200: schema.CheckedSerializer, 400: schema.REFUSAL},
    )
    def post(self, request: Request) -> Response:
        """Creates a study from a workbook, a zip, JSON or a network file. The answer also lists its findings.

        For a network file they include what was left out, and `still_needed` lists what a tariff study lacks.
        """
        upload = upload_of(request)
        read, body = upload.study(), dict[str, object]()
        if is_dry_run := flag(request, "dry_run"):
            body["errors"], findings = [], studies.check_read(read)
        else:
            fallback = "" if upload.stem == "body" else upload.stem
            study, findings = studies.create_study(read, by=self.user.username, name=fallback)
            body |= StudyDetailSerializer(study).data
        body["findings"] = published_findings(findings)
        if upload.is_network:
            body["still_needed"] = [say(need) for need in still_needed(read.study)]
        return Response(body, status.HTTP_200_OK if is_dry_run else status.HTTP_201_CREATED)


class Study(Endpoint):
    needs = {"GET": Permission.LIST_STUDIES}

    @extend_schema(responses=StudyDetailSerializer)
    def get(self, request: Request, study_id: int) -> Response:
        """One study. The transmitter sees only its name and period."""
        serializer = StudyDetailSerializer if self.user.may(Permission.READ_DRAFTS) else StudyNameSerializer
        return Response(serializer(get_study(study_id)).data)


class StudyTable(Endpoint):
    needs = {"GET": Permission.READ_DRAFTS, "PUT": Permission.EDIT_STUDIES}

    @extend_schema(parameters=schema.TABLE_FORMAT, responses={200: schema.component("InputRowsPage"), **schema.CSV})
    def get(self, request: Request, study_id: int, name: str) -> HttpResponseBase:
        """One input table. A table that the study lacks has no rows."""
        study, spec = get_study(study_id), get_input_spec(name)
        response: HttpResponseBase
        if wants_csv(request):
            response = csv_download(request, spec, [studies.load_table(study, spec)], f"{name}.csv")
        else:
            length = studies.row_counts(study).get(name, 0)
            response = paged_table(request, length, partial(studies.load_table, study, spec))
        response["ETag"] = f'"{study.revision}"'
        return response

    @extend_schema(
        parameters=[schema.DRY_RUN, *_REVISION],
        request={
            "application/json": schema.component("InputRows"),
            "text/csv": {"type": "string"},
            "multipart/form-data": schema.FILE,
        },
        responses={200: schema.CheckedSerializer, 400: schema.REFUSAL, 409: schema.REFUSAL},
    )
    def put(self, request: Request, study_id: int, name: str) -> Response:
        """Replaces one table, if the whole study then has no error. An empty list removes the table."""
        study, spec = get_study(study_id), get_input_spec(name)
        read = upload_of(request).table(spec, study)
        revision = requested_revision(request.headers.get("If-Match") or request.query_params.get("revision"))
        if flag(request, "dry_run"):
            studies.refuse_if_changed(study, read, revision)
            findings = studies.check_read(read, studies.load_study(study))
        else:
            findings = studies.replace_tables(study_id, read, by=self.user.username, revision=revision)
        return Response({"rows": sum(map(len, read.tables)), "findings": published_findings(findings)})
