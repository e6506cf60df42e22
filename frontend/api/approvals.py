"""Approving a run."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.api import schema
from frontend.api.base import Endpoint, validated
from frontend.api.paging import paged_list
from frontend.api.runs import ApprovalSerializer, RunSerializer
from frontend.roles import Permission
from frontend.visibility import get_run, get_study
from frontend.wording import current_language
from tariffs.models import Approval
from tariffs.store import approvals
from tariffs.store.conflicts import Conflict


class ApprovingSerializer(serializers.Serializer):
    reason = serializers.CharField()
    from_month = serializers.CharField(
        default=None, allow_null=True, allow_blank=True, help_text="YYYY-MM. By default, the period's first month."
    )


class ApproveRun(Endpoint):
    needs = {"POST": Permission.APPROVE_RUNS}

    @extend_schema(
        parameters=[schema.IDEMPOTENCY_KEY],
        request=ApprovingSerializer,
        responses={200: RunSerializer, 400: schema.REFUSAL, 403: schema.REFUSAL, 409: schema.REFUSAL},
    )
    def post(self, request: Request, run_id: int) -> Response:
        """Puts a succeeded run in force from a month. 403 for the person who started it."""
        run, given = get_run(self.user, run_id), validated(ApprovingSerializer, request.data)
        try:
            approvals.approve_run(run.pk, by=self.user.username, **given)
        except Conflict as refusal:
            if (error := refusal.errors[0]).code == approvals.OWN_RUN:
                self.permission_denied(request, error.message.of(current_language()), error.code)
            raise
        return Response(RunSerializer(get_run(self.user, run_id)).data)


class StudyApprovals(Endpoint):
    needs = {"GET": Permission.READ_BILLING}

    @extend_schema(
        operation_id="studies_approvals_list", parameters=schema.PAGING, responses=schema.page_of(ApprovalSerializer)
    )
    def get(self, request: Request, study_id: int) -> Response:
        """Newest first. In force for a month is the first whose from_month is not after it."""
        return paged_list(request, Approval.objects.filter(study=get_study(study_id)), ApprovalSerializer)


urlpatterns = [
    path("runs/<int:run_id>/approve/", ApproveRun.as_view(), name="run-approve"),
    path("studies/<int:study_id>/approvals/", StudyApprovals.as_view(), name="study-approvals"),
]
