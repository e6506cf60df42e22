"""Comparisons as the API takes and gives them. Money is text, so that no cent is lost."""

from decimal import ROUND_HALF_UP
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from frontend.api import schema
from frontend.api.effects import CellChangeSerializer, ChargeEffectSerializer, RowCountsSerializer
from frontend.api.errors import published
from frontend.comparing import charge_id
from tariffs.comparing.charges import ChargeEffect
from tariffs.comparing.scaling import FACTOR


def _figure(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(None, None, coerce_to_string=True, **options)


def _rounded(places: int, **options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(None, places, coerce_to_string=True, rounding=ROUND_HALF_UP, **options)


class ComparisonQuestion(serializers.Serializer):
    before = serializers.RegexField(r"^(\d+|published)$", help_text="A run, or `published` for the charges in `after`.")
    after = serializers.RegexField(r"^\d+$", help_text="A run.")
    year = serializers.IntegerField(required=False, help_text="If left out, every year that both sides have.")


class CausesQuestion(ComparisonQuestion):
    charge = serializers.CharField(required=False, help_text="The `id` of a charge that both sides have.")


class AgentChangeSerializer(serializers.Serializer):
    agent = serializers.CharField()
    before = _figure()
    after = _figure()
    difference = _figure(help_text="Positive if it pays more.")


class ComparedChargeSerializer(ChargeEffectSerializer):
    id = serializers.SerializerMethodField()

    def get_id(self, charge: ChargeEffect) -> str:
        return charge_id(charge)


class TableDifferenceSerializer(serializers.Serializer):
    counts = RowCountsSerializer()
    cell_count = serializers.IntegerField(help_text="How many cells differ, listed or not.")
    changes = CellChangeSerializer(many=True, help_text="The first cells.")


class ComparisonSerializer(serializers.Serializer):
    years = serializers.ListField(child=serializers.IntegerField())
    illustrative = serializers.BooleanField()
    cautions = serializers.ListField(child=serializers.CharField())
    agents = AgentChangeSerializer(many=True, help_text="The largest rise first.")
    charges = ComparedChargeSerializer(many=True)
    inputs = serializers.DictField(child=TableDifferenceSerializer(), help_text="The tables that differ.")


class WaterfallStepSerializer(serializers.Serializer):
    causes = serializers.ListField(child=serializers.CharField())
    start = _figure()
    end = _figure()
    change = _figure()


class MergedCauseSerializer(serializers.Serializer):
    cause = serializers.CharField()
    errors: Any = serializers.SerializerMethodField("get_problems")

    @extend_schema_field(schema.ErrorSerializer(many=True))
    def get_problems(self, merged: dict[str, Any]) -> list[dict[str, str | int | None]]:
        return published(merged["errors"])


class CollectedSerializer(serializers.Serializer):
    year = serializers.IntegerField()
    side = serializers.CharField(allow_null=True, help_text="Null for both together.")
    published = _rounded(2, help_text="What the published charges collect on the run's billable capacity.")
    own = _rounded(2, help_text="What the run collects from the same points.")
    factor = _rounded(FACTOR.places, allow_null=True, help_text="The second over the first.")


class AttributionSerializer(serializers.Serializer):
    state = serializers.CharField(help_text="`not_started` (POST to start), `pending` (ask again) or `ready`.")
    causes = serializers.ListField(child=serializers.CharField(), help_text="Those that differ, in their order.")
    merged = MergedCauseSerializer(many=True, help_text="Causes that share a step with the next, and why.")
    agents = serializers.DictField(child=WaterfallStepSerializer(many=True), help_text="Empty until ready.")
    charge = WaterfallStepSerializer(many=True, help_text="Of the charge that was asked for.")
    collected = CollectedSerializer(many=True, help_text="What scales the published charges. Empty for two runs.")
