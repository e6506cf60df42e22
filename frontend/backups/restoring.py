"""Puts a backup in the place of the installation's database."""

from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.db import connection, transaction

from frontend.backups import rows, schema, sequences
from frontend.backups.checking import Backup, checked
from frontend.backups.failures import database_errors
from frontend.backups.manifest import Manifest, SavedTable
from tariffs.append_only import triggers_lifted
from tariffs.problems import InputError, Place
from tariffs.store import audit
from tariffs.text import Text

_FAILED = Text("Nothing was restored or changed.", "No se restauró ni se cambió nada.")
_BAD_ROWS = Text("Its rows cannot be read. ", "No se pueden leer sus filas. ") + _FAILED
_OCCUPIED = Text(
    "This installation already holds data. To replace all of it, back it up and add --force.",
    "Esta instalación ya tiene datos. Para reemplazarlos todos, respáldela y añada --force.",
)


def restore(path: Path, *, by: str, overwrite: bool = False) -> Manifest:
    """Both databases can roll back a change of schema, so one transaction holds the migrations too.

    SQLite's foreign keys can be turned off only outside a transaction. They are checked before it ends.
    """
    with checked(path) as backup, database_errors(_FAILED):
        with connection.constraint_checks_disabled(), transaction.atomic():
            replaces = schema.holds_data()
            if replaces and not overwrite:
                raise InputError(Place(value=str(connection.settings_dict["NAME"])).error("would_overwrite", _OCCUPIED))
            schema.drop_tables()
            schema.migrate_to(backup.manifest.migrations)
            _load(backup)
            schema.migrate_to()
            audit.chain_waiting()
            made: dict[str, Any] = {"made_at": backup.manifest.created_at, "version": backup.manifest.version}
            audit.record(by, "backup.restored", "backup", file=path.name, sha256=backup.sha256, forced=replaces, **made)
        return backup.manifest


def _load(backup: Backup) -> None:
    """The triggers would refuse an approved run's results, and whatever came before the row that it rests on."""
    with triggers_lifted(backup.models):
        with connection.cursor() as cursor:
            # A migration may have added rows, which the backup has too.
            for name in backup.models:
                cursor.execute(f"DELETE FROM {connection.ops.quote_name(name)}")
        for table in backup.manifest.tables:
            _load_table(backup, table)
        connection.check_constraints(table_names=list(backup.models))


def _load_table(backup: Backup, table: SavedTable) -> None:
    model, bad_rows = backup.models[table.name], InputError(Place(table.name).error("damaged_backup", _BAD_ROWS))
    refused = Text(f"{_FAILED.en} Table: {table.name}.", f"{_FAILED.es} Tabla: {table.name}.")
    with database_errors(refused), backup.archive.open(SavedTable.file_of(table.name)) as stream:
        try:
            rows.load(model, table.columns, stream)
        except (ArithmeticError, TypeError, ValueError, ValidationError):
            raise bad_rows from None
    if model._base_manager.count() != table.row_count:
        raise bad_rows
    if table.last_id:
        sequences.continue_after(model, table.last_id)
