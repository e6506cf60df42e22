"""The last id that a table gave out. It may be above every row's, and the audit log may speak of it."""

from django.db import connection, models

from frontend.backups.rows import Model


def last_id(model: Model) -> int:
    """0 if it gave none."""
    meta = model._meta
    if not isinstance(meta.pk, models.AutoField):
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(query, [meta.db_table, meta.pk.column])
        else:
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [meta.db_table])
        counted = cursor.fetchone()[0]
    # A row that was saved with an id of its own does not advance PostgreSQL's sequence.
    return max(counted or 0, model._base_manager.aggregate(last=models.Max("pk"))["last"] or 0)


def continue_after(model: Model, last: int) -> None:
    meta = model._meta
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [meta.db_table, meta.pk.column, last])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [meta.db_table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [meta.db_table, last])
