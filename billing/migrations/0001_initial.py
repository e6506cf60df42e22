import django.db.models.deletion
from django.db import migrations, models

import tariffs.models.fields
from tariffs.append_only import append_only, refuse_insert


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("tariffs", "0004_approvals"),
    ]

    operations = [
        migrations.CreateModel(
            name="Issuer",
            fields=[
                ("name", models.TextField(primary_key=True, serialize=False)),
            ],
        ),
        migrations.CreateModel(
            name="BilledMonth",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", models.CharField(max_length=7)),
                ("year", models.PositiveSmallIntegerField()),
                ("revision", models.PositiveIntegerField()),
                ("last_upload", models.BigIntegerField()),
                ("fingerprint", models.CharField(max_length=64)),
                ("study_name", models.TextField()),
                ("illustrative", models.BooleanField()),
                ("engine_version", models.TextField()),
                ("total", tariffs.models.fields.ExactDecimalField()),
                ("stored_findings", tariffs.models.fields.ExactJSONField(default=list)),
                ("reason", models.TextField(default="")),
                ("issued_by", models.TextField()),
                ("issued_at", models.DateTimeField(auto_now_add=True)),
                (
                    "approval",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="billed_months", to="tariffs.approval"
                    ),
                ),
                (
                    "snapshot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tariffs.snapshot"
                    ),
                ),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="billed_months",
                        to="tariffs.storedstudy",
                    ),
                ),
            ],
            options={
                "ordering": ["month", "revision"],
            },
        ),
        migrations.CreateModel(
            name="DataUpload",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("file_name", models.TextField()),
                ("uploaded_by", models.TextField()),
                ("uploaded_at", models.DateTimeField(auto_now_add=True)),
                (
                    "file",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tariffs.blob"),
                ),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="data_uploads",
                        to="tariffs.storedstudy",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Dataset",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("table", models.TextField()),
                ("scope", models.TextField()),
                ("row_count", models.PositiveIntegerField()),
                ("row_numbers", tariffs.models.fields.ExactJSONField(default=list)),
                (
                    "snapshot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="tariffs.snapshot"
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="datasets", to="billing.dataupload"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Invoice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.TextField(choices=[("invoice", "Invoice"), ("credit_note", "Credit Note")])),
                ("issuer", models.TextField()),
                ("issuer_name", models.TextField()),
                ("number", models.PositiveIntegerField()),
                ("illustrative", models.BooleanField()),
                ("agent", models.TextField()),
                ("agent_name", models.TextField()),
                ("month", models.CharField(max_length=7)),
                ("total", tariffs.models.fields.ExactDecimalField()),
                ("line_count", models.PositiveIntegerField()),
                (
                    "billed",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="invoices", to="billing.billedmonth"
                    ),
                ),
                (
                    "cancels",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="credit_note",
                        to="billing.invoice",
                    ),
                ),
                (
                    "replaces",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replacement",
                        to="billing.invoice",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="InvoiceLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                ("point", models.TextField(null=True)),
                ("concept", models.TextField()),
                ("detail", models.TextField(null=True)),
                ("quantity", tariffs.models.fields.ExactDecimalField()),
                ("unit", models.TextField()),
                ("rate", tariffs.models.fields.ExactDecimalField()),
                ("amount", tariffs.models.fields.ExactDecimalField()),
                ("figures", tariffs.models.fields.ExactJSONField()),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="lines", to="billing.invoice"
                    ),
                ),
            ],
            options={
                "ordering": ["invoice_id", "position"],
            },
        ),
        migrations.AddConstraint(
            model_name="billedmonth",
            constraint=models.UniqueConstraint(fields=("study", "month", "revision"), name="billed_month_key"),
        ),
        migrations.AddConstraint(
            model_name="billedmonth",
            constraint=models.CheckConstraint(
                condition=models.Q(("revision", 1), models.Q(("reason", ""), _negated=True), _connector="OR"),
                name="correction_has_a_reason",
            ),
        ),
        migrations.AddConstraint(
            model_name="dataset",
            constraint=models.UniqueConstraint(fields=("upload", "table", "scope"), name="dataset_key"),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(fields=("issuer", "illustrative", "number"), name="invoice_number_key"),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(fields=("billed", "issuer", "agent", "kind"), name="invoice_key"),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("cancels", None), ("kind", "invoice")),
                    models.Q(("cancels__isnull", False), ("kind", "credit_note"), ("replaces", None)),
                    _connector="OR",
                ),
                name="credit_note_cancels_an_invoice",
            ),
        ),
        migrations.AddConstraint(
            model_name="invoiceline",
            constraint=models.UniqueConstraint(fields=("invoice", "position"), name="invoice_line_key"),
        ),
        append_only("billing.DataUpload"),
        append_only("billing.Dataset"),
        append_only("billing.BilledMonth"),
        append_only("billing.Invoice"),
        append_only("billing.InvoiceLine"),
        refuse_insert(
            "billing.Invoice",
            "no_gap",
            when="NEW.number <> 1 AND NOT EXISTS (SELECT 1 FROM billing_invoice "
            "WHERE issuer = NEW.issuer AND illustrative = NEW.illustrative AND number = NEW.number - 1)",
            message="invoice numbers run without gaps",
        ),
        refuse_insert(
            "billing.InvoiceLine",
            "no_later_line",
            when="NOT EXISTS (SELECT 1 FROM billing_invoice "
            "WHERE id = NEW.invoice_id AND NEW.position BETWEEN 1 AND line_count)",
            message="an issued invoice takes no more lines",
        ),
    ]
