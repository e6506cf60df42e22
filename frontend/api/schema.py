"""The parts of the OpenAPI schema that are shared, or derived from the table declarations."""

from collections.abc import Iterable
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, inline_serializer
from rest_framework import serializers

from tariffs.engine import registry
from tariffs.tables.spec import Column, Kind, TableSpec

Schema = dict[str, Any]


class ErrorSerializer(serializers.Serializer):
    table = serializers.CharField(allow_null=True)
    row = serializers.IntegerField(allow_null=True, help_text="The number that a spreadsheet shows: the header is 1.")
    column = serializers.CharField(allow_null=True)
    value = serializers.CharField(allow_null=True)
    code = serializers.CharField()
    message = serializers.CharField()


class FindingSerializer(ErrorSerializer):
    severity = serializers.CharField()


class CheckedSerializer(serializers.Serializer):
    findings = FindingSerializer(many=True)


REFUSAL = inline_serializer(
    "Refusal", {"errors": ErrorSerializer(many=True), "findings": FindingSerializer(many=True, required=False)}
)
DRY_RUN = OpenApiParameter("dry_run", bool, description="Only check; store nothing.")
IDEMPOTENCY_KEY = OpenApiParameter("Idempotency-Key", str, "header", description="Makes the request safe to repeat.")
PAGING = [OpenApiParameter("page", int), OpenApiParameter("page_size", int)]
TABLE_FORMAT = [
    OpenApiParameter("format", str, enum=["json", "csv"], description="csv gives the whole table."),
    OpenApiParameter("bom", int, enum=[1], description="Start the CSV with a byte order mark, for Excel."),
    *PAGING,
]
FILE = {"type": "object", "properties": {"file": {"type": "string", "format": "binary"}}, "required": ["file"]}
CSV = {(200, "text/csv"): OpenApiTypes.STR}


def component(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def page_of(serializer: type[serializers.Serializer]) -> serializers.Serializer:
    links = {name: serializers.URLField(allow_null=True) for name in ("next", "previous")}
    fields: dict[str, Any] = {"count": serializers.IntegerField(), **links, "results": serializer(many=True)}
    return inline_serializer(f"{serializer.__name__.removesuffix('Serializer')}Page", fields)


class _Bearer(OpenApiAuthenticationExtension):
    target_class = "frontend.api.access.BearerAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> Schema:
        return {"type": "http", "scheme": "bearer"}


def add_tables(result: Schema, **_: Any) -> Schema:
    """A component for the rows of each table, and those that gather them."""
    inputs, results = registry.input_tables().values(), registry.result_tables().values()
    tables = {spec.name: {"type": "array", "items": component(f"input.{spec.name}")} for spec in inputs}
    result["components"]["schemas"] |= {
        **{f"input.{spec.name}": row_of(spec) for spec in inputs},
        **{f"result.{spec.name}": row_of(spec) for spec in results},
        "StudyTables": {
            "type": "object",
            "properties": {"tables": {"type": "object", "properties": tables}},
            "required": ["tables"],
        },
        "InputRows": _rows("input", inputs),
        "InputRowsPage": rows_page(component("InputRows")),
        "ResultRowsPage": rows_page(_rows("result", results)),
    }
    return result


def _rows(prefix: str, specs: Iterable[TableSpec]) -> Schema:
    return {"type": "array", "items": {"anyOf": [component(f"{prefix}.{spec.name}") for spec in specs]}}


def rows_page(rows: Schema) -> Schema:
    link = {"type": "string", "format": "uri", "nullable": True}
    properties = {"count": {"type": "integer"}, "next": link, "previous": link, "results": rows}
    return {"type": "object", "properties": properties, "required": list(properties)}


def row_of(spec: TableSpec) -> Schema:
    row = {
        "type": "object",
        "description": spec.note.en,
        "properties": {column.name: _cell(column) for column in spec.columns},
        "required": [column.name for column in spec.columns if column.required],
    }
    return row | ({"additionalProperties": _cell(spec.matrix)} if spec.matrix else {})


def _cell(column: Column) -> Schema:
    kind = "integer" if column.kind is Kind.INTEGER else "number" if column.kind.is_numeric else "string"
    choices = [choice.value for choice in column.choices]
    cell = {
        "type": kind,
        "format": "date" if column.kind is Kind.DATE else None,
        "description": f"{column.label.en}{f' ({column.unit.en})' if column.unit else ''}. {column.note.en}".strip(),
        "nullable": None if column.required else True,
        "enum": [*choices, *([] if column.required else [None])] if choices else None,
        "minimum": column.minimum,
        "maximum": column.maximum,
    }
    return {key: value for key, value in cell.items() if value is not None}
