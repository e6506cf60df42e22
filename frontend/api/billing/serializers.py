"""Months and invoices as the API gives and takes them."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from billing.engine.catalogue import CONCEPTS
from billing.models import BilledMonth, DataUpload, Invoice, InvoiceKind
from billing.store.drafts import Change
from billing.store.intake import UPLOADABLE
from billing.store.months import State
from billing.store.reconciliations import Reconciled
from frontend.api.billing.fields import ErrorsField, ExactField, FindingsField, LinesField
from frontend.wording import current_language
from tariffs.tables.encoding import json_rows


class InvoiceSerializer(serializers.ModelSerializer):
    code = serializers.CharField(help_text="The number as it is printed.")
    study = serializers.IntegerField(source="billed.study_id")
    run = serializers.IntegerField(source="billed.approval.run_id")
    revision = serializers.IntegerField(source="billed.revision")
    input_sha256 = serializers.CharField(source="billed.snapshot_id")
    issued_at = serializers.DateTimeField(source="billed.issued_at")
    reason = serializers.CharField(source="billed.reason", help_text="Of a correction.")
    total = ExactField()
    credit_note = serializers.IntegerField(source="credit_note.pk", allow_null=True, help_text="That cancels it.")

    class Meta:
        model = Invoice
        fields = [
            *("id", "kind", "code", "number", "issuer", "issuer_name", "agent", "agent_name", "month", "total"),
            *("illustrative", "cancels", "replaces", "credit_note", "reason"),
            *("study", "run", "revision", "input_sha256", "issued_at"),
        ]


class InvoiceWithLinesSerializer(InvoiceSerializer):
    lines = LinesField(source="as_lines")

    class Meta(InvoiceSerializer.Meta):
        fields = [*InvoiceSerializer.Meta.fields, "lines"]


class InvoiceFilterSerializer(serializers.Serializer):
    month = serializers.CharField(required=False)
    agent = serializers.CharField(required=False)
    issuer = serializers.CharField(required=False)
    kind = serializers.ChoiceField(InvoiceKind.values, required=False)


class BilledMonthSerializer(serializers.ModelSerializer):
    run = serializers.IntegerField(source="approval.run_id")
    input_sha256 = serializers.CharField(source="snapshot_id", help_text="The run's input with the month's data.")
    total = ExactField(help_text="Of the whole month, as it stood after this revision.")

    class Meta:
        model = BilledMonth
        fields = [
            *("month", "year", "revision", "run", "input_sha256", "engine_version", "illustrative", "total"),
            *("reason", "issued_by", "issued_at"),
        ]


class IssuedSerializer(BilledMonthSerializer):
    findings = FindingsField()
    invoices = InvoiceSerializer(many=True, help_text="The invoices and credit notes that this revision issued.")

    class Meta(BilledMonthSerializer.Meta):
        fields = [*BilledMonthSerializer.Meta.fields, "findings", "invoices"]


class MonthSerializer(serializers.Serializer):
    month = serializers.CharField()
    year = serializers.IntegerField()
    state = serializers.ChoiceField([state.value for state in State])
    run = serializers.IntegerField(source="approval.run_id", help_text="The approved run in force now.")
    uploaded = serializers.ListField(child=serializers.CharField(), help_text="Tables uploaded for this month.")
    billed = BilledMonthSerializer(allow_null=True, help_text="Its latest revision.")


class ChangeSerializer(serializers.Serializer):
    issuer = serializers.CharField()
    agent = serializers.CharField()
    change = serializers.ChoiceField([change.value for change in Change])
    standing = serializers.IntegerField(source="standing.pk", allow_null=True, help_text="The invoice issued so far.")
    total = ExactField()
    difference = ExactField(help_text="What issuing would add to the agent's account.")


class DraftSerializer(ChangeSerializer):
    issuer_name = serializers.CharField()
    agent_name = serializers.CharField()
    previous_total = ExactField(allow_null=True, help_text="Null if the month before is not issued.")
    lines = LinesField()


class AffectedMonthSerializer(serializers.Serializer):
    month = serializers.CharField()
    difference = ExactField()
    changes = ChangeSerializer(many=True)
    blockers = ErrorsField(source="errors", help_text="Why the month can no longer be worked out, if so.")


class MonthPreviewSerializer(serializers.Serializer):
    month = serializers.CharField()
    year = serializers.IntegerField()
    run = serializers.IntegerField(source="approval.run_id")
    revision = serializers.IntegerField(help_text="That issuing would make. Above 1, it is a correction.")
    fingerprint = serializers.CharField(help_text="Send it to issue or to correct.")
    input_sha256 = serializers.CharField()
    illustrative = serializers.BooleanField()
    total = ExactField()
    previous_month = serializers.CharField()
    previous_total = ExactField(allow_null=True)
    findings = FindingsField()
    invoices = DraftSerializer(source="drafts", many=True)
    later = AffectedMonthSerializer(many=True, help_text="Issued months, such as a true-up's, to correct as well.")


class IssuingSerializer(serializers.Serializer):
    fingerprint = serializers.CharField(help_text="Of the preview that was seen.")


class CorrectingSerializer(IssuingSerializer):
    reason = serializers.CharField()


class RecalculationSerializer(serializers.Serializer):
    billed = BilledMonthSerializer()
    agrees = serializers.BooleanField()
    snapshot_is_intact = serializers.BooleanField()
    differences = ChangeSerializer(many=True)


class DataOptionsSerializer(serializers.Serializer):
    table = serializers.ChoiceField(list(UPLOADABLE), required=False, help_text="The one table that the file holds.")
    replace = serializers.BooleanField(default=False, help_text="Remove the readings that the file leaves out.")


class DataUploadSerializer(serializers.ModelSerializer):
    sha256 = serializers.CharField(source="file_id")

    class Meta:
        model = DataUpload
        fields = ["id", "file_name", "sha256", "uploaded_by", "uploaded_at"]


class DataCountsSerializer(serializers.Serializer):
    table = serializers.CharField(source="spec.name")
    scope = serializers.CharField(help_text="A month, or a tariff year.")
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    removed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class DataReceiptSerializer(serializers.Serializer):
    upload = DataUploadSerializer(allow_null=True, help_text="Null for a dry run.")
    counts = DataCountsSerializer(many=True)
    findings = FindingsField()
    blockers = ErrorsField(help_text="What still keeps the month from being issued, such as a missing reading.")
    affected = AffectedMonthSerializer(many=True, help_text="Issued months that need a correction with this data.")


class StatementFilterSerializer(serializers.Serializer):
    agent = serializers.CharField()
    year = serializers.IntegerField(required=False, min_value=1, max_value=1000, help_text="A tariff year.")


class StatementEntrySerializer(serializers.Serializer):
    invoice = InvoiceSerializer()
    balance = ExactField()


class AgentStatementSerializer(serializers.Serializer):
    agent = serializers.CharField()
    agent_name = serializers.CharField()
    illustrative = serializers.BooleanField()
    total = ExactField(help_text="Net of credit notes.")
    by_concept = serializers.DictField(child=ExactField(), help_text=", ".join(concept.value for concept in CONCEPTS))
    by_issuer = serializers.DictField(child=ExactField())
    entries = StatementEntrySerializer(many=True)


class YearReconciliationSerializer(serializers.Serializer):
    year = serializers.IntegerField(source="reconciliation.year")
    run = serializers.IntegerField(source="approval.run_id", help_text="That sets the targets.")
    illustrative = serializers.BooleanField(source="approval.run.illustrative")
    findings = FindingsField(source="reconciliation.findings")
    tables = serializers.SerializerMethodField(help_text="The rows of each table, by its name.")

    @extend_schema_field(OpenApiTypes.OBJECT)
    def get_tables(self, found: Reconciled) -> dict[str, Any]:
        return {name: json_rows(table, current_language()) for name, table in found.reconciliation.tables.items()}
