"""Migration steps that make the database itself refuse to change what is on record.

SQLite drops a table's triggers when a migration rebuilds the table. Such a migration must end with the table's
steps again.
"""

from collections.abc import Callable, Iterator

from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

_Statements = Callable[[type[models.Model], str], Iterator[str]]
"""The SQL for a model on a database vendor."""


def append_only(model: str) -> migrations.RunPython:
    """Rows of `app.Model` can be added, but not updated, deleted, replaced or truncated."""

    def create(of: type[models.Model], vendor: str) -> Iterator[str]:
        table = of._meta.db_table
        for event, condition in _refused(of, vendor).items():
            yield from _trigger(vendor, table, f"no_{event.lower()}", event, condition, f"{table} is append-only")

    def drop(of: type[models.Model], vendor: str) -> Iterator[str]:
        return (_dropped(vendor, of._meta.db_table, f"no_{event.lower()}") for event in _refused(of, vendor))

    return _step(model, create, drop)


def refuse_insert(model: str, name: str, *, when: str, message: str) -> migrations.RunPython:
    """`when` is an SQL condition on the row `NEW`, which both databases must understand."""
    return _step(
        model,
        lambda of, vendor: _trigger(vendor, of._meta.db_table, name, "INSERT", when, message),
        lambda of, vendor: iter([_dropped(vendor, of._meta.db_table, name)]),
    )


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


def _trigger(vendor: str, table: str, name: str, event: str, condition: str, message: str) -> Iterator[str]:
    """Either database then raises an `IntegrityError`."""
    head = f"CREATE TRIGGER {table}_{name} BEFORE {event} ON {table}"
    if vendor != "postgresql":
        yield f"{head} WHEN {condition} BEGIN SELECT RAISE(ABORT, '{message}'); END"
        return
    yield (
        f"CREATE FUNCTION {table}_{name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN IF {condition} THEN "
        f"RAISE integrity_constraint_violation USING MESSAGE = '{message}'; END IF; RETURN NEW; END $$"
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
