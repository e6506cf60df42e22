"""A network file as an update of a study. `POST studies/` takes one as a new study."""

from dataclasses import asdict

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.api import schema
from frontend.api.base import LENGTH_UNIT, Endpoint, flag, upload_of
from frontend.api.errors import published_findings
from frontend.roles import Permission
from frontend.visibility import get_study
from frontend.wording import say
from tariffs.store.network_updates import preview_network, update_network


class RowCountSerializer(serializers.Serializer):
    table = serializers.CharField()
    before = serializers.IntegerField()
    after = serializers.IntegerField()
    changed = serializers.IntegerField(help_text="The rows that are new, or that differ in any cell.")


class NetworkOutcomeSerializer(schema.CheckedSerializer):
    tables = RowCountSerializer(many=True)
    still_needed = serializers.ListField(child=serializers.CharField(), help_text="What a tariff study still needs.")


class StudyNetwork(Endpoint):
    needs = {"POST": Permission.EDIT_STUDIES}

    @extend_schema(
        parameters=[schema.DRY_RUN, schema.IDEMPOTENCY_KEY, LENGTH_UNIT],
        request={"multipart/form-data": schema.FILE, "text/plain": {"type": "string"}},
        responses={200: NetworkOutcomeSerializer, 400: schema.REFUSAL},
    )
    def post(self, request: Request, study_id: int) -> Response:
        """Updates the study's network from a PSS/E RAW or MATPOWER file. The findings list what was left out."""
        study, upload = get_study(study_id), upload_of(request)
        if flag(request, "dry_run"):
            outcome = preview_network(study, upload.network())
        else:
            outcome = update_network(study_id, upload.network(), by=self.user.username, file_name=upload.name)
        return Response(
            {
                "tables": [asdict(count) for count in outcome.tables],
                "findings": published_findings(outcome.findings),
                "still_needed": [say(need) for need in outcome.still_needed],
            }
        )


urlpatterns = [path("studies/<int:study_id>/network/", StudyNetwork.as_view(), name="study-network")]
