import django.db.models.deletion
from django.db import migrations, models

from tariffs.append_only import append_only


class Migration(migrations.Migration):
    dependencies = [
        ("tariffs", "0003_run_parts"),
    ]

    operations = [
        migrations.CreateModel(
            name="Approval",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("from_month", models.CharField(max_length=7)),
                ("reason", models.TextField()),
                ("approved_by", models.TextField()),
                ("approved_at", models.DateTimeField(auto_now_add=True)),
                (
                    "run",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="approval", to="tariffs.run"
                    ),
                ),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="approvals", to="tariffs.storedstudy"
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("reason", ""), _negated=True), name="approval_has_a_reason"
                    )
                ],
            },
        ),
        append_only("tariffs.Approval"),
    ]
