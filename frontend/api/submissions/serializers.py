"""Submissions as the API takes and gives them."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from frontend.api import schema
from frontend.api.errors import published, published_findings
from frontend.wording import say
from tariffs.comparing.charges import ChargeEffect
from tariffs.comparing.tables import Change, Fate
from tariffs.models import Submission, SubmissionStatus
from tariffs.submissions.outcomes import Checked, Effect, EffectState, Review
from tariffs.tables.spec import Cell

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


class RowCountsSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    removed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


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


class _KeyedSerializer(serializers.Serializer):
    table = serializers.CharField()
    key = serializers.SerializerMethodField(help_text="The row's key columns. A row with no key has a `position`.")
    column = serializers.CharField()

    @extend_schema_field(serializers.DictField())
    def get_key(self, cell: Change | ChargeEffect) -> dict[str, Cell]:
        names = cell.spec.key or ("year", "position")[-len(cell.key) :]
        return dict(zip(names, cell.key, strict=True))


class CellChangeSerializer(_KeyedSerializer):
    fate = serializers.ChoiceField([fate.value for fate in Fate], help_text="That of its row.")
    old = serializers.JSONField(allow_null=True)
    new = serializers.JSONField(allow_null=True)


class ChargeEffectSerializer(_KeyedSerializer):
    before = serializers.FloatField(allow_null=True, help_text="Rounded as published.")
    after = serializers.FloatField(allow_null=True)
    difference = serializers.FloatField(allow_null=True)


class _Refusable(serializers.Serializer):
    errors: Any = serializers.SerializerMethodField("get_problems")

    @extend_schema_field(schema.ErrorSerializer(many=True))
    def get_problems(self, found: Effect | Review) -> _Published:
        return published(list(found.errors))


class EffectSerializer(_Refusable):
    state = serializers.ChoiceField([state.value for state in EffectState], help_text="Ask again while it is pending.")
    revision = serializers.IntegerField(help_text="The study's revision that it was worked out on.")
    charges = ChargeEffectSerializer(many=True, help_text="Every charge of every year, changed or not.")


class ReviewSerializer(_Refusable, _CountsAndFindings):
    """What a submission does to the study. `errors` says why it no longer fits, if it does not."""

    revision = serializers.IntegerField(help_text="The study's current revision.")
    outdated = serializers.BooleanField(source="is_outdated")
    outdated_because = serializers.SerializerMethodField()
    change_count = serializers.IntegerField(help_text="How many cells differ, listed or not.")
    changes = CellChangeSerializer(many=True, help_text="The first cells of each table.")
    effect = EffectSerializer()

    def get_outdated_because(self, review: Review) -> str | None:
        return say(review.outdated) if review.outdated else None
