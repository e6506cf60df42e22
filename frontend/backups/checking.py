"""Opens a backup, and reads all of it before anything relies on it."""

import hashlib
import json
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from lzma import LZMAError
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from frontend.backups import manifest, rows, schema
from frontend.backups.failures import too_new
from frontend.backups.manifest import Manifest, SavedTable
from tariffs.problems import InputError, Place, Problem, stop_on_errors
from tariffs.text import Text
from tariffs.version import ENGINE_VERSION, is_earlier

_LONGEST_MANIFEST = 2**24
_UNREADABLE = (BadZipFile, zlib.error, LZMAError, EOFError, OSError, RuntimeError, KeyError, TypeError, ValueError)
"""What zipfile and json raise on damaged bytes."""

_NOT_A_BACKUP = Text(
    "This is not a backup of Pliego, or it was cut short or damaged.",
    "No es un respaldo de Pliego, o está incompleto o dañado.",
)
_DAMAGED = Text(
    "The backup is damaged: this table is missing or does not match its hash.",
    "El respaldo está dañado: esta tabla falta o no coincide con su hash.",
)
_MISFIT = Text(
    "The backup does not list this table as its migrations define it.",
    "El respaldo no recoge esta tabla como la definen sus migraciones.",
)


@dataclass(frozen=True)
class Backup:
    archive: ZipFile
    manifest: Manifest
    models: dict[str, rows.Model]
    sha256: str


@contextmanager
def checked(path: Path) -> Iterator[Backup]:
    """Touches no database."""
    place = Place(value=str(path))
    with ExitStack() as opened:
        try:
            file = opened.enter_context(path.open("rb"))
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        except OSError as error:
            message = Text(f"It cannot be read: {error.strerror}.", f"No se puede leer: {error.strerror}.")
            raise InputError(place.error("unreadable", message)) from None
        try:
            archive = opened.enter_context(ZipFile(file))
            saved = _manifest(archive, place)
        except _UNREADABLE:
            raise InputError(place.error("not_a_backup", _NOT_A_BACKUP)) from None
        backup = Backup(archive, saved, schema.models_after(saved.migrations), digest)
        stop_on_errors(_faults(backup))
        yield backup


def _manifest(archive: ZipFile, place: Place) -> Manifest:
    with archive.open(manifest.FILE) as member:
        data = json.loads(member.read(_LONGEST_MANIFEST))
    if data["format"] > manifest.FORMAT:
        raise too_new(place, data["version"])
    saved = Manifest.of(data)
    if is_earlier(ENGINE_VERSION, saved.version):
        raise too_new(place, saved.version)
    if unknown := schema.unknown_migrations(saved.migrations):
        raise too_new(place, f"{saved.version}, {unknown[-1]}")
    return saved


def _faults(backup: Backup) -> Iterator[Problem]:
    listed = {table.name: sorted(table.columns) for table in backup.manifest.tables}
    defined = {name: sorted(rows.columns_of(model)) for name, model in backup.models.items()}
    for name in sorted(listed | defined):
        if listed.get(name) != defined.get(name):
            yield Place(name).error("damaged_backup", _MISFIT)
    for table in backup.manifest.tables:
        if not _is_intact(backup.archive, table):
            yield Place(table.name).error("damaged_backup", _DAMAGED)


def _is_intact(archive: ZipFile, table: SavedTable) -> bool:
    digest = hashlib.sha256()
    try:
        with archive.open(SavedTable.file_of(table.name)) as member:
            while block := member.read(2**20):
                digest.update(block)
    except _UNREADABLE:
        return False
    return digest.hexdigest() == table.sha256
