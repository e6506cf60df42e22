"""What a database holds, read through the application's own models and not through the backup's code."""

import hashlib
import json
from decimal import Decimal

from django.apps import apps
from django.db import connection

_LOG = ("tariffs.AuditEntry", "tariffs.AuditLink")


def _plain(cell):
    if isinstance(cell, bytes | memoryview):
        return hashlib.sha256(cell).hexdigest()
    return f"{cell if cell else abs(cell):f}" if isinstance(cell, Decimal) else repr(cell)


def every_row():
    """{model: its rows, each as text}, without sessions."""
    return {
        model._meta.label: sorted(
            json.dumps(row, default=_plain, sort_keys=True) for row in model._base_manager.values()
        )
        for model in apps.get_models(include_auto_created=True)
        if model._meta.label != "sessions.Session"
    }


def assert_same_but_for_the_log(before, after, *, added):
    assert before.keys() == after.keys()
    for label, rows in before.items():
        if label in _LOG:
            assert set(rows) <= set(after[label])
            assert len(after[label]) == len(rows) + added
        else:
            assert after[label] == rows, label


def triggers():
    """Those in force."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT tgname FROM pg_trigger WHERE NOT tgisinternal AND tgenabled = 'O'")
        else:
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        return sorted(name for (name,) in cursor.fetchall())
