"""Lets Django empty the test database after a transactional test, which the append-only triggers would refuse."""

from contextlib import contextmanager

from django.core.management.commands import flush
from django.db import connection


@contextmanager
def triggers_lifted():
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            tables = connection.introspection.table_names()
            lift, restore = ([f"ALTER TABLE {t} {verb} TRIGGER USER" for t in tables] for verb in ("DISABLE", "ENABLE"))
        else:
            triggers = cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'").fetchall()
            lift, restore = [f"DROP TRIGGER {name}" for name, _sql in triggers], [sql for _name, sql in triggers]
        for statement in lift:
            cursor.execute(statement)
        try:
            yield
        finally:
            for statement in restore:
                cursor.execute(statement)


def allow_flush():
    flush.Command.handle = triggers_lifted()(flush.Command.handle)
