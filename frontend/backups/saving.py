"""Writes a backup while the installation goes on working."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import connection, transaction
from django.utils import timezone

from frontend.backups import manifest, rows, schema, sequences
from frontend.backups.failures import database_errors, too_new
from frontend.backups.manifest import Manifest, SavedTable
from tariffs.problems import InputError, Place
from tariffs.store import audit
from tariffs.text import Text
from tariffs.version import ENGINE_VERSION
from tariffs.writing import staged

_LEFT_EMPTY = {"django_session"}
"""A session's key logs its holder in, and it is worthless without the secret key, which stays behind."""

_FAILED = Text("No backup was made.", "No se hizo el respaldo.")
_NOT_A_FILE = Text("Name a file, not a folder or a device.", "Indique un archivo, no una carpeta ni un dispositivo.")
_EXISTS = Text(
    "This file exists. Choose another name, or add --force to replace it.",
    "Este archivo ya existe. Elija otro nombre o añada --force para reemplazarlo.",
)
_NO_INSTALLATION = Text(
    "This database holds no installation. Check PLIEGO_HOME and DATABASE_URL.",
    "Esta base de datos no contiene una instalación. Revise PLIEGO_HOME y DATABASE_URL.",
)


def back_up(path: Path, *, by: str, overwrite: bool = False) -> tuple[Manifest, str]:
    """The manifest and the file's SHA-256. It does not migrate, so it can come just before an upgrade's migrations."""
    with database_errors(_FAILED), staged(path.parent) as scratch:
        if path.exists() and not path.is_file():
            raise InputError(Place(value=str(path)).error("not_a_file", _NOT_A_FILE))
        if path.exists() and path.stat().st_size and not overwrite:
            raise InputError(Place(value=str(path)).error("would_overwrite", _EXISTS))
        draft = scratch / path.name
        draft.touch(mode=0o600)
        with draft.open("r+b") as file:
            with _one_moment():
                saved = _write(file)
            file.flush()
            os.fsync(file.fileno())
            file.seek(0)
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        audit.record(by, "backup.made", "backup", file=path.name, sha256=digest, rows=saved.row_count)
    return saved, digest


@contextmanager
def _one_moment() -> Iterator[None]:
    """Every query sees the database as the first did, and no writer waits."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                yield
            return
        # Not `atomic`, which the settings make take SQLite's one write lock.
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _write(file: IO[bytes]) -> Manifest:
    migrations, now = schema.applied_migrations(), timezone.now().isoformat(timespec="seconds")
    place = Place(value=str(connection.settings_dict["NAME"]))
    if not migrations:
        raise InputError(place.error("no_installation", _NO_INSTALLATION))
    if unknown := schema.unknown_migrations(migrations):
        raise too_new(place, unknown[-1])
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        tables = [_write_table(archive, *table) for table in sorted(schema.models_after(migrations).items())]
        saved = Manifest(ENGINE_VERSION, now, connection.vendor, migrations, tables)
        archive.writestr(manifest.FILE, saved.as_json())
    return saved


def _write_table(archive: ZipFile, name: str, model: rows.Model) -> SavedTable:
    digest, count = hashlib.sha256(), 0
    with archive.open(SavedTable.file_of(name), "w", force_zip64=True) as member:
        for row in () if name in _LEFT_EMPTY else rows.dumped(model):
            member.write(row)
            digest.update(row)
            count += 1
    return SavedTable(name, rows.columns_of(model), count, sequences.last_id(model), digest.hexdigest())
