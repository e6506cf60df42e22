"""Runs and their result tables."""

from functools import partial

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.api import schema
from frontend.api.base import Endpoint, flag, validated
from frontend.api.errors import published
from frontend.api.paging import paged_list, paged_table, wants_csv
from frontend.downloads import csv_download, file_name
from frontend.roles import Permission
from frontend.visibility import get_result_spec, get_run, get_study, visible_runs
from tariffs.models import Approval
from tariffs.models import Run as StoredRun
from tariffs.store import results, runs
from tariffs.work import start_run


class ApprovalSerializer(serializers.ModelSerializer):
    class Meta:
        model = Approval
        fields = ["run", "study", "from_month", "reason", "approved_by", "approved_at"]


class RunSerializer(serializers.ModelSerializer):
    input_sha256 = serializers.CharField(source="snapshot_id")
    progress = serializers.FloatField(help_text="From 0 to 1.")
    study_has_changed = serializers.BooleanField(source="is_outdated")
    errors = serializers.SerializerMethodField("get_run_errors")  # type: ignore[assignment]
    tables = serializers.SerializerMethodField(help_text="The number of rows of each result table.")
    approval = ApprovalSerializer(allow_null=True)

    class Meta:
        model = StoredRun
        fields = [
            *("id", "study", "status", "progress", "stage", "hours_done", "hours_total"),
            *("errors", "tables", "illustrative", "approval"),
            *("input_sha256", "engine_version", "study_revision", "study_has_changed"),
            *("started_by", "created_at", "started_at", "finished_at"),
        ]

    @extend_schema_field(schema.ErrorSerializer(many=True))
    def get_run_errors(self, run: StoredRun) -> list[dict[str, str | int | None]]:
        return published(run.errors)

    def get_tables(self, run: StoredRun) -> dict[str, int]:
        return {table.name: table.row_count for table in run.results.all()}


class RunOptionsSerializer(serializers.Serializer):
    flows = serializers.BooleanField(default=False, help_text="Keep line_flows past 100 scenarios a year too.")


_RUN_PAGE = schema.page_of(RunSerializer)


class StudyRuns(Endpoint):
    needs = {"GET": Permission.READ_RUNS, "POST": Permission.EDIT_STUDIES}

    @extend_schema(operation_id="studies_runs_list", parameters=schema.PAGING, responses=_RUN_PAGE)
    def get(self, request: Request, study_id: int) -> Response:
        """A study's runs, newest first."""
        of_study = visible_runs(self.user).filter(study=get_study(study_id))
        return paged_list(request, of_study.prefetch_related("results"), RunSerializer)

    @extend_schema(parameters=[schema.IDEMPOTENCY_KEY], request=RunOptionsSerializer, responses={202: RunSerializer})
    def post(self, request: Request, study_id: int) -> Response:
        """Freezes the study and queues a run of it."""
        flows = validated(RunOptionsSerializer, request.data)["flows"] or flag(request, "flows")
        run = start_run(get_study(study_id).pk, by=self.user.username, flows=flows)
        return Response(RunSerializer(run).data, status.HTTP_202_ACCEPTED)


class Runs(Endpoint):
    needs = {"GET": Permission.READ_RUNS}

    @extend_schema(operation_id="runs_list", parameters=schema.PAGING, responses=_RUN_PAGE)
    def get(self, request: Request) -> Response:
        """The runs that the user may see, newest first."""
        return paged_list(request, visible_runs(self.user).prefetch_related("results"), RunSerializer)


class Run(Endpoint):
    needs = {"GET": Permission.READ_RUNS}

    @extend_schema(responses=RunSerializer)
    def get(self, request: Request, run_id: int) -> Response:
        """A run's status, progress, identity and errors."""
        return Response(RunSerializer(get_run(self.user, run_id)).data)


class CancelRun(Endpoint):
    needs = {"POST": Permission.EDIT_STUDIES}

    @extend_schema(request=None, responses={200: RunSerializer, 409: schema.REFUSAL})
    def post(self, request: Request, run_id: int) -> Response:
        """Cancels a queued or running run."""
        return Response(RunSerializer(runs.cancel_run(get_run(self.user, run_id).pk, by=self.user.username)).data)


class RunTable(Endpoint):
    needs = {"GET": Permission.READ_RUNS}

    @extend_schema(parameters=schema.TABLE_FORMAT, responses={200: schema.component("ResultRowsPage"), **schema.CSV})
    def get(self, request: Request, run_id: int, name: str) -> HttpResponseBase:
        """One result table of a run that has succeeded, unrounded."""
        run = get_run(self.user, run_id)
        spec, length = get_result_spec(run, name)
        if wants_csv(request):
            saved_as = file_name(f"{name}-{run.pk}", "csv", illustrative=run.illustrative)
            return csv_download(request, spec, results.result_chunks(run, spec), saved_as)
        return paged_table(request, length, partial(results.load_result, run, spec))
