"""Submissions as the API takes and gives them."""

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from frontend.api import schema
from frontend.api.effects import CellChangeSerializer, EffectSerializer, Refusable, RowCountsSerializer
from frontend.api.errors import published_findings
from frontend.wording import say
from tariffs.models import Submission, SubmissionStatus
from tariffs.submissions.outcomes import Checked, Review

_Published = list[dict[str, str | int | None]]
_LARGEST_ID = 2**63 - 1


class SubmissionYearSerializer(serializers.Serializer):
    year = serializers.IntegerField(
        default=None, allow_null=True, help_text="The tariff year, from 1. If left out, that of the rows."
    )


class SubmissionFilterSerializer(serializers.Serializer):
    study = serializers.IntegerField(required=False, min_value=1, max_value=_LARGEST_ID)
    year = serializers.IntegerField(required=False, min_value=1)
    status = serializers.ChoiceField(SubmissionStatus.values, required=False)


class RejectionSerializer(serializers.Serializer):
    reason = serializers.CharField(help_text="The transmitter reads it.")


class AcceptanceSerializer(RejectionSerializer):
    revision = serializers.IntegerField(
        default=None, allow_null=True, help_text="The `revision` of its review. An outdated submission needs it."
    )


class _CountsAndFindings(serializers.Serializer):
    counts = serializers.DictField(child=RowCountsSerializer(), help_text="Of rows, for each table that was sent.")
    findings = serializers.SerializerMethodField()

    @extend_schema_field(schema.FindingSerializer(many=True))
    def get_findings(self, found: Checked | Submission | Review) -> _Published:
        return published_findings(list(found.findings))


class CheckedSubmissionSerializer(_CountsAndFindings):
    year = serializers.IntegerField(allow_null=True)


class SubmissionSerializer(_CountsAndFindings, serializers.ModelSerializer):
    """All that the transmitter sees of a submission."""

    sha256 = serializers.CharField(source="file_id", help_text="Of the file or body, as it came.")

    class Meta:
        model = Submission
        fields = [
            *("id", "study", "year", "status", "counts", "findings", "reason", "decided_by", "decided_at"),
            *("file_name", "sha256", "submitted_by", "submitted_at"),
        ]


class ReviewSerializer(Refusable, _CountsAndFindings):
    """What a submission does to the study. `errors` says why it no longer fits, if it does not."""

    revision = serializers.IntegerField(help_text="The study's current revision.")
    outdated = serializers.BooleanField(source="is_outdated")
    outdated_because = serializers.SerializerMethodField()
    change_count = serializers.IntegerField(help_text="How many cells differ, listed or not.")
    changes = CellChangeSerializer(many=True, help_text="The first cells of each table.")
    effect = EffectSerializer()

    def get_outdated_because(self, review: Review) -> str | None:
        return say(review.outdated) if review.outdated else None
