"""Starting a study without a file, editing its cells, and its history."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.api import schema
from frontend.api.base import Endpoint, flag, validated
from frontend.api.errors import published, published_findings
from frontend.api.paging import paged_list
from frontend.api.studies import StudyDetailSerializer
from frontend.edit_requests import EditRequestSerializer, StartSerializer, requested_edit, started
from frontend.roles import Permission
from frontend.visibility import get_input_spec, get_study
from tariffs.models.edits import Edit
from tariffs.problems import InputError
from tariffs.store import edits, history, studies


class RowChangeSerializer(serializers.Serializer):
    table = serializers.CharField()
    fate = serializers.CharField(help_text="added, changed or removed.")
    key = serializers.ListField(child=serializers.CharField())
    old = serializers.DictField(child=serializers.CharField())
    new = serializers.DictField(child=serializers.CharField())


class EditOutcomeSerializer(serializers.Serializer):
    revision = serializers.IntegerField()
    changes = RowChangeSerializer(many=True)
    findings = schema.FindingSerializer(many=True)


class EditSerializer(serializers.ModelSerializer):
    changes = serializers.SerializerMethodField()
    undoes = serializers.IntegerField(source="undoes.revision", allow_null=True)

    class Meta:
        model = Edit
        fields = ["revision", "by", "at", "reason", "tables", "changes", "unlisted", "undoes"]

    @extend_schema_field(RowChangeSerializer(many=True))
    def get_changes(self, edit: Edit) -> Any:
        return RowChangeSerializer(history.changes_in(edit), many=True).data


class StartStudy(Endpoint):
    needs = {"POST": Permission.EDIT_STUDIES}

    @extend_schema(
        parameters=[schema.IDEMPOTENCY_KEY],
        request=StartSerializer,
        responses={201: StudyDetailSerializer, 400: schema.REFUSAL},
    )
    def post(self, request: Request) -> Response:
        """Creates a study from an example, as a copy of a study or of a run's input, or empty for some calculations."""
        return Response(StudyDetailSerializer(started(self.user, request.data)).data, status.HTTP_201_CREATED)


class StudyCheck(Endpoint):
    needs = {"GET": Permission.READ_DRAFTS}

    @extend_schema(responses=schema.REFUSAL)
    def get(self, request: Request, study_id: int) -> Response:
        """All that stops the study from being run, and its findings. With no errors, it is ready."""
        try:
            problems = studies.check_stored(get_study(study_id))
        except InputError as error:
            problems = error.problems
        errors, findings = [p for p in problems if p.is_error], [p for p in problems if not p.is_error]
        return Response({"errors": published(errors), "findings": published_findings(findings)})


class TableEdits(Endpoint):
    needs = {"POST": Permission.EDIT_STUDIES}

    @extend_schema(
        parameters=[schema.DRY_RUN, schema.IDEMPOTENCY_KEY],
        request=EditRequestSerializer,
        responses={200: EditOutcomeSerializer, 400: schema.REFUSAL, 409: schema.REFUSAL},
    )
    def post(self, request: Request, study_id: int, name: str) -> Response:
        """Changes, adds and deletes rows, all or nothing. 409 if one of these cells has changed since `revision`."""
        study, spec = get_study(study_id), get_input_spec(name)
        revision, wishes = requested_edit(validated(EditRequestSerializer, request.data))
        outcome = edits.edit_table(
            study.pk, spec, wishes, revision=revision, by=self.user.username, dry_run=flag(request, "dry_run")
        )
        changes = RowChangeSerializer(outcome.changes, many=True).data
        findings = published_findings(list(outcome.findings))
        return Response({"revision": outcome.revision, "changes": changes, "findings": findings})


class History(Endpoint):
    needs = {"GET": Permission.READ_DRAFTS}

    @extend_schema(parameters=schema.PAGING, responses=schema.page_of(EditSerializer))
    def get(self, request: Request, study_id: int) -> Response:
        """Every change to the study, newest first."""
        return paged_list(request, history.edits_of(get_study(study_id)).select_related("undoes"), EditSerializer)


class Undo(Endpoint):
    needs = {"POST": Permission.EDIT_STUDIES}

    @extend_schema(
        parameters=[schema.IDEMPOTENCY_KEY],
        request=None,
        responses={200: EditSerializer, 400: schema.REFUSAL, 409: schema.REFUSAL},
    )
    def post(self, request: Request, study_id: int, revision: int) -> Response:
        """Undoes the change that made this revision. 409 if a later change has overtaken it."""
        get_object_or_404(history.edits_of(get_study(study_id)), revision=revision)
        return Response(EditSerializer(edits.undo_edit(study_id, revision, by=self.user.username)).data)


urlpatterns = [
    path("studies/start/", StartStudy.as_view(), name="study-start"),
    path("studies/<int:study_id>/check/", StudyCheck.as_view(), name="study-check"),
    path("studies/<int:study_id>/tables/<slug:name>/edits/", TableEdits.as_view(), name="study-edit"),
    path("studies/<int:study_id>/history/", History.as_view(), name="study-history"),
    path("studies/<int:study_id>/history/<int:revision>/undo/", Undo.as_view(), name="study-undo"),
]
