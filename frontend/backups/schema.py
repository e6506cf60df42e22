"""The database's tables as a list of migrations leaves them, which need not be as this release has them."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from frontend.backups.rows import Model

_MADE_BY_MIGRATING = {"django_migrations", "django_content_type", "auth_permission"}


def applied_migrations() -> list[str]:
    """Each as `app.name`."""
    return sorted(".".join(key) for key in MigrationRecorder(connection).applied_migrations())


def unknown_migrations(names: Collection[str]) -> list[str]:
    return sorted(set(names) - {".".join(key) for key in MigrationLoader(None).disk_migrations})


def models_after(migrations: Collection[str]) -> dict[str, Model]:
    """By table. These have no managers of their own, so none hides a row."""
    graph = MigrationLoader(None).graph
    state = graph.make_state([key for key in graph.nodes if ".".join(key) in migrations])
    found = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in found if model._meta.managed and not model._meta.proxy}


def migrate_to(migrations: Collection[str] | None = None) -> None:
    """Forwards, by default all the way, inside the caller's transaction."""

    def settle(action: str, *_details: object) -> None:
        # PostgreSQL will not alter a table whose deferred checks are pending, as they are until a commit.
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    targets = executor.loader.graph.leaf_nodes()
    plan = [step for step in executor.migration_plan(targets) if migrations is None or str(step[0]) in migrations]
    executor.migrate(targets, plan)


def own_tables() -> list[str]:
    """Known by their prefix, so as to include a later release's, and to leave out what else shares the database."""
    prefixes = ("django_", *{f"{name.partition('.')[0]}_" for name in applied_migrations()})
    return [table for table in connection.introspection.table_names() if table.startswith(prefixes)]


def holds_data() -> bool:
    with connection.cursor() as cursor:
        for table in set(own_tables()) - _MADE_BY_MIGRATING:
            cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


def drop_tables() -> None:
    """With their triggers. On SQLite, foreign keys must be off."""
    tables, is_postgresql = own_tables(), connection.vendor == "postgresql"
    with connection.cursor() as cursor:
        if is_postgresql:
            cursor.execute(
                "SELECT DISTINCT tgfoid::regprocedure::text FROM pg_trigger WHERE tgrelid::regclass::text = ANY(%s) "
                "AND starts_with(tgfoid::regproc::text, tgrelid::regclass::text)",
                [tables],
            )
            for (function,) in cursor.fetchall():
                cursor.execute(f"DROP FUNCTION {function} CASCADE")
        for table in tables:
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)}{' CASCADE' if is_postgresql else ''}")
