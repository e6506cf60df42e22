"""What was issued. Triggers refuse to change or delete any of it, to skip a number, or to add a line later."""

from django.db import models
from django.db.models import Q

from billing.engine.lines import Line, lines_of, lines_table
from billing.tables import INVOICE_LINES
from tariffs.models import Approval, Snapshot, StoredStudy
from tariffs.models.fields import ExactDecimalField, ExactJSONField
from tariffs.problems import Problem
from tariffs.tables.encoding import from_stored, stored_columns
from tariffs.text import Text


class BilledMonth(models.Model):
    """One act of issuing: a month's invoices (revision 1), or a correction of them."""

    study = models.ForeignKey(StoredStudy, models.PROTECT, related_name="billed_months")
    month = models.CharField(max_length=7)
    year = models.PositiveSmallIntegerField()
    """The tariff year. The month after the period is in the year after the last."""
    revision = models.PositiveIntegerField()
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="billed_months")
    snapshot = models.ForeignKey(Snapshot, models.PROTECT, related_name="+")
    """The approved run's input with this month's data in it. `snapshot_id` is its SHA-256."""
    last_upload = models.BigIntegerField()
    """The id of the newest `DataUpload` that bore on it, or 0."""
    fingerprint = models.CharField(max_length=64)
    """Of the preview that was issued."""
    study_name = models.TextField()
    illustrative = models.BooleanField()
    engine_version = models.TextField()
    total = ExactDecimalField()
    """Of the month as it then stood, and not only of what this revision issued."""
    stored_findings = ExactJSONField(default=list)
    reason = models.TextField(default="")
    issued_by = models.TextField()
    issued_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["month", "revision"]
        constraints = [
            models.UniqueConstraint(fields=["study", "month", "revision"], name="billed_month_key"),
            models.CheckConstraint(condition=Q(revision=1) | ~Q(reason=""), name="correction_has_a_reason"),
        ]

    def __str__(self) -> str:
        return f"month {self.month}"

    @property
    def is_correction(self) -> bool:
        return self.revision > 1

    @property
    def findings(self) -> list[Problem]:
        return [Problem.from_stored(finding) for finding in self.stored_findings]


class Issuer(models.Model):
    """A row to lock while the issuer's next numbers are taken."""

    name = models.TextField(primary_key=True)

    def __str__(self) -> str:
        return self.name


class InvoiceKind(models.TextChoices):
    INVOICE = "invoice"
    CREDIT_NOTE = "credit_note"


class Invoice(models.Model):
    """An invoice, or the credit note that cancels the whole of one. Both take the issuer's next number."""

    billed = models.ForeignKey(BilledMonth, models.PROTECT, related_name="invoices")
    kind = models.TextField(choices=InvoiceKind)
    issuer = models.TextField()
    issuer_name = models.TextField()
    number = models.PositiveIntegerField()
    illustrative = models.BooleanField()
    """Illustrative invoices are numbered apart, so that a trial uses up no real number."""
    agent = models.TextField()
    agent_name = models.TextField()
    month = models.CharField(max_length=7)
    total = ExactDecimalField()
    """A credit note's is minus that of the invoice that it cancels."""
    line_count = models.PositiveIntegerField()
    cancels = models.OneToOneField("self", models.PROTECT, null=True, related_name="credit_note")
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replacement")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["issuer", "illustrative", "number"], name="invoice_number_key"),
            models.UniqueConstraint(fields=["billed", "issuer", "agent", "kind"], name="invoice_key"),
            models.CheckConstraint(
                condition=Q(kind="invoice", cancels=None) | Q(kind="credit_note", cancels__isnull=False, replaces=None),
                name="credit_note_cancels_an_invoice",
            ),
        ]

    def __str__(self) -> str:
        return self.code

    @property
    def code(self) -> str:
        """The number as it is printed: ETESA-000012, or ETESA-ILUS-000012 if it is illustrative."""
        return f"{self.issuer}{'-ILUS' if self.illustrative else ''}-{self.number:06d}"

    @property
    def is_credit_note(self) -> bool:
        return self.kind == InvoiceKind.CREDIT_NOTE

    @property
    def is_cancelled(self) -> bool:
        return hasattr(self, "credit_note")

    def as_lines(self) -> list[Line]:
        return [line.as_line() for line in self.lines.all()]


_COLUMNS = ("point", "concept", "detail", "quantity", "unit", "rate", "amount")


class InvoiceLine(models.Model):
    """A credit note's lines are those of its invoice, with the quantity and the amount negated."""

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="lines")
    position = models.PositiveIntegerField()
    """From 1 to its invoice's `line_count`. Issuing takes them all, which leaves none for a later line."""
    point = models.TextField(null=True)
    concept = models.TextField()
    detail = models.TextField(null=True)
    quantity = ExactDecimalField()
    unit = models.TextField()
    rate = ExactDecimalField()
    amount = ExactDecimalField()
    figures = ExactJSONField()
    """Its other columns in `invoice_lines`: the legal source, and the figures that explain it."""

    class Meta:
        ordering = ["invoice_id", "position"]
        constraints = [models.UniqueConstraint(fields=["invoice", "position"], name="invoice_line_key")]

    def __str__(self) -> str:
        return f"{self.concept}: {self.amount}"

    @classmethod
    def of(cls, invoice: Invoice, position: int, line: Line) -> "InvoiceLine":
        figures = {
            name: cells[0] for name, cells in stored_columns(lines_table([line])).items() if name not in _COLUMNS
        }
        return cls(invoice=invoice, position=position, figures=figures, **{n: getattr(line, n) for n in _COLUMNS})

    @property
    def source(self) -> Text:
        return Text(*self.figures["source"])

    def as_line(self) -> Line:
        cells = self.figures | {name: getattr(self, name) for name in _COLUMNS}
        return lines_of(from_stored(INVOICE_LINES, {name: [cell] for name, cell in cells.items()}))[0]
