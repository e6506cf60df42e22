"""Migration steps that make the database itself refuse to change what is on record.

SQLite drops a table's triggers when a migration rebuilds the table. Such a migration must end with the table's
steps again. To rebuild a table that another table's condition names, it must first drop that other's triggers.
"""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

from django.apps.registry import Apps
from django.db import connection, migrations, models, transaction
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

_Statements = Callable[[type[models.Model], str], Iterator[str]]
"""The SQL for a model on a database vendor."""


def append_only(model: str, *, repeatable: bool = False) -> migrations.RunPython:
    """Rows of `app.Model` can be added, but not updated, deleted, replaced or truncated.

    A `repeatable` row is known by its hash, and may be offered again: the one that is there stays.
    """

    def create(of: type[models.Model], vendor: str) -> Iterator[str]:
        table = of._meta.db_table
        for event, condition in _refused(of, vendor).items():
            name = f"no_{event.lower()}"
            if repeatable and event == "INSERT":
                yield f"{_head(table, name, event)} WHEN {condition} BEGIN SELECT RAISE(IGNORE); END"
            else:
                yield from _trigger(vendor, table, name, event, condition, f"{table} is append-only")

    def drop(of: type[models.Model], vendor: str) -> Iterator[str]:
        return (_dropped(vendor, of._meta.db_table, f"no_{event.lower()}") for event in _refused(of, vendor))

    return _step(model, create, drop)


def refuse_insert(model: str, name: str, *, when: str, message: str) -> migrations.RunPython:
    """`when` is an SQL condition on the row `NEW`, which both databases must understand."""
    return _refuse("INSERT", model, name, when, message)


def refuse_delete(model: str, name: str, *, when: str, message: str) -> migrations.RunPython:
    """`when` is about the row `OLD`. A foreign key is not enough: SQLite's own shell does not enforce them."""
    return _refuse("DELETE", model, name, when, message)


def _refuse(event: str, model: str, name: str, when: str, message: str) -> migrations.RunPython:
    return _step(
        model,
        lambda of, vendor: _trigger(vendor, of._meta.db_table, name, event, when, message),
        lambda of, vendor: iter([_dropped(vendor, of._meta.db_table, name)]),
    )


def frozen(model: str, *, when: str, message: str) -> migrations.RunPython:
    """Rows that meet `when`, an SQL condition on `{row}`, can no longer be added, changed, replaced or removed."""

    def refused(table: str, vendor: str) -> dict[str, str]:
        old, new, kept = (f"({when.format(row=row)})" for row in ("OLD", "NEW", "kept"))
        among = f"SELECT 1 FROM {table} AS kept WHERE {kept}"
        replaces = f"{new} OR EXISTS ({among} AND kept.id = NEW.id)"
        events = {"INSERT": replaces, "UPDATE": f"{old} OR {replaces}", "DELETE": old}
        return events | ({"TRUNCATE": f"EXISTS ({among})"} if vendor == "postgresql" else {})

    def create(of: type[models.Model], vendor: str) -> Iterator[str]:
        table = of._meta.db_table
        for event, condition in refused(table, vendor).items():
            yield from _trigger(vendor, table, f"frozen_{event.lower()}", event, condition, message)

    def drop(of: type[models.Model], vendor: str) -> Iterator[str]:
        table = of._meta.db_table
        return (_dropped(vendor, table, f"frozen_{event.lower()}") for event in refused(table, vendor))

    return _step(model, create, drop)


@contextmanager
def triggers_lifted(tables: Collection[str] | None = None) -> Iterator[None]:
    """For a restore. It is one transaction, so no other connection ever finds these tables, or any, unguarded."""
    tables = connection.introspection.table_names() if tables is None else tables
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            # A table cannot be altered while its deferred checks are pending.
            lift, put_back = (
                [
                    "SET CONSTRAINTS ALL IMMEDIATE",
                    *(f'ALTER TABLE "{table}" {verb} TRIGGER USER' for table in tables),
                    "SET CONSTRAINTS ALL DEFERRED",
                ]
                for verb in ("DISABLE", "ENABLE")
            )
        else:
            cursor.execute("SELECT name, sql, tbl_name FROM sqlite_master WHERE type = 'trigger'")
            triggers = {name: sql for name, sql, table in cursor.fetchall() if table in tables}
            lift, put_back = [f'DROP TRIGGER "{name}"' for name in triggers], list(triggers.values())
        for statement in lift:
            cursor.execute(statement)
        yield
        for statement in put_back:
            cursor.execute(statement)


def _refused(model: type[models.Model], vendor: str) -> dict[str, str]:
    """Each refused event, with its condition."""
    meta, always = model._meta, {"UPDATE": "TRUE", "DELETE": "TRUE"}
    if vendor == "postgresql":
        # Emptying an empty table loses nothing, and Django's flush truncates every table at once.
        return always | {"TRUNCATE": f"EXISTS (SELECT 1 FROM {meta.db_table})"}
    # SQLite's INSERT OR REPLACE deletes the row in its way without firing a DELETE trigger.
    columns = {field.name: field.column for field in meta.fields}
    keys = [[field.name] for field in meta.fields if field.unique]
    keys += [list(constraint.fields) for constraint in meta.total_unique_constraints]
    matches = (" AND ".join(f'"{columns[name]}" = NEW."{columns[name]}"' for name in key) for key in keys)
    return always | {"INSERT": " OR ".join(f"EXISTS (SELECT 1 FROM {meta.db_table} WHERE {m})" for m in matches)}


def _head(table: str, name: str, event: str) -> str:
    return f"CREATE TRIGGER {table}_{name} BEFORE {event} ON {table}"


def _trigger(vendor: str, table: str, name: str, event: str, condition: str, message: str) -> Iterator[str]:
    """Either database then raises an `IntegrityError`."""
    head, row = _head(table, name, event), "OLD" if event == "DELETE" else "NEW"
    if vendor != "postgresql":
        yield f"{head} WHEN {condition} BEGIN SELECT RAISE(ABORT, '{message}'); END"
        return
    yield (
        f"CREATE FUNCTION {table}_{name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN IF {condition} THEN "
        f"RAISE integrity_constraint_violation USING MESSAGE = '{message}'; END IF; RETURN {row}; END $$"
    )
    yield f"{head} FOR EACH {'STATEMENT' if event == 'TRUNCATE' else 'ROW'} EXECUTE FUNCTION {table}_{name}()"


def _dropped(vendor: str, table: str, name: str) -> str:
    return f"DROP FUNCTION {table}_{name} CASCADE" if vendor == "postgresql" else f"DROP TRIGGER {table}_{name}"


def _step(model: str, forwards: _Statements, backwards: _Statements) -> migrations.RunPython:
    def running(statements: _Statements) -> Callable[[Apps, BaseDatabaseSchemaEditor], None]:
        def run(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
            for statement in statements(apps.get_model(model), editor.connection.vendor):
                editor.execute(statement, params=None)

        return run

    return migrations.RunPython(running(forwards), running(backwards))
