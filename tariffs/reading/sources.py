"""Tells what a path or an upload is, by its content, and opens it as sheets."""

import io
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from tariffs import limits
from tariffs.problems import InputError, Place
from tariffs.reading import csv_source, json_source
from tariffs.reading.sheet import Source, unreadable
from tariffs.text import Text

_ZIP_MARK = b"PK"


def of_path(path: Path) -> Source:
    try:
        if not path.is_dir():
            with path.open("rb") as file:
                return of_file(file, path.name)
        files = sorted(file for file in path.iterdir() if file.is_file() and _is_table_file(file.name))
        _refuse_beyond(limits.UNPACKED_BYTES, sum(file.stat().st_size for file in files), path.name)
        return Source([csv_source.sheet(file.stem, file.read_bytes()) for file in files])
    except OSError as error:
        reason = Text(f"It cannot be opened: {error.strerror}.", f"No se puede abrir: {error.strerror}.")
        raise unreadable(str(error.filename or path), reason) from None


def of_file(file: BinaryIO, name: str) -> Source:
    _refuse_beyond(limits.UPLOAD_BYTES, file.seek(0, io.SEEK_END), name)
    file.seek(0)
    data = file.read()
    if data.startswith(_ZIP_MARK):
        return _of_zip(data, name)
    text = csv_source.decoded(data)
    if name.lower().endswith(".json") or text.lstrip().startswith(("{", "[")):
        return json_source.of_text(text, name)
    return Source([csv_source.sheet(PurePosixPath(name).stem, data)])


def _of_zip(data: bytes, name: str) -> Source:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile stops at each member's declared size, so a false declaration cannot unpack more.
            _refuse_beyond(limits.UNPACKED_BYTES, sum(member.file_size for member in archive.infolist()), name)
            members = [member for member in archive.infolist() if _is_table_file(member.filename)]
            return Source([csv_source.sheet(PurePosixPath(m.filename).stem, archive.read(m)) for m in members])
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError):
        reason = Text("The zip is damaged or has a password.", "El zip está dañado o tiene contraseña.")
        raise unreadable(name, reason) from None


def _is_table_file(name: str) -> bool:
    path = PurePosixPath(name)
    return path.suffix.lower() == ".csv" and not path.name.startswith(".")


def _refuse_beyond(limit: limits.Limit, size: int, name: str) -> None:
    if size > limit.value:
        raise InputError(limit.refusal(Place(value=name)))
