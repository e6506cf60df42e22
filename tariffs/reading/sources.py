"""Tells what a path or an upload is, by its content, and opens it as sheets."""

import io
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from tariffs import limits
from tariffs.problems import InputError, Place
from tariffs.reading import csv_source, json_source, names, workbook_source
from tariffs.reading.decoding import exact_text
from tariffs.reading.sheet import BadCell, Sheet, Source, unreadable
from tariffs.reading.sizes import Budget, refuse_beyond
from tariffs.tables.spec import TableSpec
from tariffs.text import Text

_ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_DELIMITED = (".csv", ".tsv", ".tab")
_SUFFIXES = (*_DELIMITED, ".txt", ".json", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_UTF8_NAMES = 0x800
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, OSError, OverflowError, IndexError)


def of_path(path: Path) -> Source:
    try:
        if not path.is_dir():
            with path.open("rb") as file:
                return of_file(file, path.name)
        files, budget = _files_in(path, "*") or _files_in(path, "*/*"), Budget(path.name)
        budget.unpack(sum(file.stat().st_size for file in files))
        return _of_members(((file.name, file.read_bytes()) for file in files), path.name, budget)
    except OSError as error:
        reason = Text(f"It cannot be opened: {error.strerror}.", f"No se puede abrir: {error.strerror}.")
        raise unreadable(str(error.filename or path), reason) from None


def _files_in(folder: Path, pattern: str) -> list[Path]:
    return sorted(f for f in folder.glob(pattern) if f.is_file() and _may_hold_tables(f.relative_to(folder).as_posix()))


def of_file(file: BinaryIO, name: str, only: TableSpec | None = None) -> Source:
    refuse_beyond(limits.UPLOAD_BYTES, file.seek(0, io.SEEK_END), name)
    file.seek(0)
    try:
        return _of_bytes(file.read(), name, only.name if only else _path(name).stem, Budget(name), is_member=False)
    except BadCell as fault:
        raise InputError(Place(value=name).error(fault.code, fault.message)) from None


def _path(name: str) -> PurePosixPath:
    return PurePosixPath(name.replace("\\", "/"))


def _may_hold_tables(name: str) -> bool:
    path = _path(name)
    is_litter = "__MACOSX" in path.parts or any(part.startswith((".", "~$")) and part != ".." for part in path.parts)
    return path.suffix.lower() in _SUFFIXES and not is_litter


def _of_bytes(data: bytes, name: str, table: str, budget: Budget, *, is_member: bool) -> Source:
    """`table` is what the file holds, if it does not name its own tables."""
    if data.startswith(_XLS_MARK):
        return _of_workbook(workbook_source.of_xls(data, name, budget), table)
    if data.startswith(_ZIP_MARKS):
        is_workbook, members = _unzipped(data, name, budget)
        if is_workbook:
            return _of_workbook(workbook_source.of_zipped(dict(members), name, budget), table)
        if is_member:
            raise unreadable(name, Text("It is a zip within a zip or folder.", "Es un zip dentro de un zip o carpeta."))
        return _of_members(members, name, budget)
    suffix = _path(name).suffix.lower()
    if suffix in _DELIMITED and (quick := csv_source.quick_sheet(table, data)):
        return Source([quick])
    text = exact_text(data)
    if not text or text.isspace():
        empty = Text("The file is empty.", "El archivo está vacío.")
        if not is_member:
            raise unreadable(name, empty)
        return Source([Sheet(table, {}, ",", [Place(table, value=name).warning("empty_file", empty)])])
    if suffix == ".json" or (suffix not in _DELIMITED and text[:1000].lstrip().startswith(("{", "["))):
        return json_source.of_data(json_source.parsed(text, name), table, may_be_anything=is_member)
    return Source([csv_source.sheet(table, text)])


def _of_workbook(sheets: list[Sheet], table: str) -> Source:
    """Barras.xlsx may keep its one table in Hoja1."""
    filled = [sheet for sheet in sheets if sheet.rows]
    if len(filled) == 1 and names.table_named(table) and not any(names.table_named(sheet.name) for sheet in sheets):
        return Source([replace(filled[0], name=table)])
    return Source(sheets)


def _of_members(members: Iterable[tuple[str, bytes]], name: str, budget: Budget) -> Source:
    whole = Source()
    for member, data in members:
        table = _path(member).stem
        try:
            part = _of_bytes(data, member, table, budget, is_member=True)
        except BadCell as fault:
            part = Source([Sheet(table, {}, ",", [Place(table, value=member).error(fault.code, fault.message)])])
        whole.sheets += part.sheets
        whole.problems += part.problems
    if not whole.sheets:
        raise unreadable(name, Text("It holds no CSV, JSON or workbook.", "No contiene ningún CSV, JSON ni libro."))
    return whole


def _unzipped(data: bytes, name: str, budget: Budget) -> tuple[bool, list[tuple[str, bytes]]]:
    """Whether the zip is a workbook, and the members that matter."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            budget.unpack(sum(member.file_size for member in archive.infolist()))
            is_workbook = workbook_source.is_workbook(archive.namelist())
            members = sorted(archive.infolist(), key=lambda member: member.filename)
            wanted = [m for m in members if not m.is_dir() and (is_workbook or _may_hold_tables(m.filename))]
            return is_workbook, [(_member_name(member), _unpacked(archive, member)) for member in wanted]
    except _ZIP_FAULTS:
        reason = Text(
            "The file is damaged, has a password or is packed in an unusual way.",
            "El archivo está dañado, tiene contraseña o usa una compresión poco común.",
        )
        raise unreadable(name, reason) from None


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Never more than the declared size, which was counted. Only with deflate does zipfile keep to a given size."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile(member.filename)
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _member_name(member: zipfile.ZipInfo) -> str:
    """macOS writes names in UTF-8 without saying so."""
    if not member.flag_bits & _UTF8_NAMES:
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode("utf-8")
    return member.filename
