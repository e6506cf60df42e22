"""The fields that billing's answers share. Money is exact, so it is text."""

from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from billing.engine.lines import Line
from billing.tables import INVOICE_LINES
from frontend.api import schema
from frontend.api.errors import published, published_findings
from frontend.wording import current_language
from tariffs.problems import Problem
from tariffs.tables.spec import Kind
from tariffs.tables.table import cell_text


@extend_schema_field({"type": "string", "format": "decimal"})
class ExactField(serializers.Field):
    def to_representation(self, value: Decimal) -> str:
        return cell_text(value)


@extend_schema_field(schema.FindingSerializer(many=True))
class FindingsField(serializers.Field):
    def to_representation(self, value: list[Problem]) -> list[dict[str, str | int | None]]:
        return published_findings(value)


@extend_schema_field(schema.ErrorSerializer(many=True))
class ErrorsField(serializers.Field):
    def to_representation(self, value: list[Problem]) -> list[dict[str, str | int | None]]:
        return published(value)


def _line_schema() -> schema.Schema:
    row = schema.row_of(INVOICE_LINES)
    for column in INVOICE_LINES.columns:
        if column.kind is Kind.MONEY:
            row["properties"][column.name] |= {"type": "string", "format": "decimal"}
    return row


@extend_schema_field({"type": "array", "items": _line_schema()})
class LinesField(serializers.Field):
    def to_representation(self, value: list[Line]) -> list[dict[str, str | int | None]]:
        def exact(cell: Any) -> str | int | None:
            return cell if cell is None or isinstance(cell, int) else cell_text(cell, current_language())

        return [{name: exact(getattr(line, name)) for name in INVOICE_LINES.names} for line in value]
