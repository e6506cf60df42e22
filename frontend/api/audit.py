"""The audit log, filtered, as a list or as a file."""

from django.http import HttpResponseBase
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.api import schema
from frontend.api.base import Endpoint, validated
from frontend.api.paging import paged_list
from frontend.downloads import audit_download
from frontend.roles import Permission
from tariffs.store import audit_search


class AuditFilterSerializer(serializers.Serializer):
    by = serializers.CharField(required=False, help_text="A user's name.")
    action = serializers.CharField(required=False, help_text="Such as `run.approved`, or `run` for all of a run's.")
    study = serializers.IntegerField(required=False, min_value=1, max_value=2**63 - 1)
    since = serializers.DateField(required=False, help_text="The first day, in Panama.")
    until = serializers.DateField(required=False, help_text="The last day, in Panama.")
    text = serializers.CharField(required=False, max_length=200, help_text="In the subject, reason or detail.")


class AuditEntrySerializer(serializers.Serializer):
    number = serializers.IntegerField(source="link.number", allow_null=True, help_text="Null until it is chained.")
    at = serializers.DateTimeField()
    by = serializers.CharField()
    action = serializers.CharField()
    subject = serializers.CharField()
    study = serializers.IntegerField(source="study_id", allow_null=True)
    reason = serializers.CharField()
    detail = serializers.DictField()
    previous_sha256 = serializers.CharField(source="link.previous_sha256", allow_null=True)
    sha256 = serializers.CharField(source="link.sha256", allow_null=True)


class AuditLog(Endpoint):
    needs = {"GET": Permission.READ_AUDIT_LOG}

    @extend_schema(
        operation_id="audit_list",
        parameters=[AuditFilterSerializer, *schema.PAGING],
        responses={200: schema.page_of(AuditEntrySerializer), 400: schema.REFUSAL},
    )
    def get(self, request: Request) -> Response:
        """The audit log, newest first."""
        entries = audit_search.matching(**validated(AuditFilterSerializer, request.query_params))
        return paged_list(request, entries, AuditEntrySerializer)


class AuditFile(Endpoint):
    needs = {"GET": Permission.READ_AUDIT_LOG}

    @extend_schema(
        operation_id="audit_export",
        parameters=[AuditFilterSerializer],
        responses={(200, "text/csv"): OpenApiTypes.STR, 400: schema.REFUSAL},
    )
    def get(self, request: Request) -> HttpResponseBase:
        """The audit log with its hashes, oldest first, for `pliego audit --file` to check."""
        return audit_download(validated(AuditFilterSerializer, request.query_params))


urlpatterns = [
    path("audit/", AuditLog.as_view(), name="audit"),
    path("audit.csv", AuditFile.as_view(), name="audit-file"),
]
