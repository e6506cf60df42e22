"""Changes to a study, and their effect on its charges, as the API gives them."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from frontend.api import schema
from frontend.api.errors import published
from tariffs.comparing.charges import ChargeEffect
from tariffs.comparing.tables import Change, Fate
from tariffs.submissions.outcomes import Effect, EffectState, Review
from tariffs.tables.spec import Cell


class RowCountsSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    removed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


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


class Refusable(serializers.Serializer):
    errors: Any = serializers.SerializerMethodField("get_problems")

    @extend_schema_field(schema.ErrorSerializer(many=True))
    def get_problems(self, found: Effect | Review) -> list[dict[str, str | int | None]]:
        return published(list(found.errors))


class EffectSerializer(Refusable):
    state = serializers.ChoiceField([state.value for state in EffectState], help_text="Ask again while it is pending.")
    revision = serializers.IntegerField(help_text="The study's revision that it was worked out on.")
    charges = ChargeEffectSerializer(many=True, help_text="Every charge of every year, changed or not.")
