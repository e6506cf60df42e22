"""Opens a bundle, zipped or unpacked, without trusting it. Nothing is ever extracted to disk."""

import csv
import hashlib
import io
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from frontend.bundles.manifest import MANIFEST
from tariffs.problems import InputError, Place
from tariffs.reading.sizes import Budget
from tariffs.text import Text

_BYTES_A_PIECE = 2**20
_LARGEST_JSON = 64 * 2**20
_LONGEST_LINE = 64 * 2**20
_FAULTS = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, OSError, OverflowError, IndexError)
_DAMAGED = Text(
    "It is not a zip, or it is damaged, has a password or is packed in an unusual way.",
    "No es un zip, o está dañado, tiene contraseña o usa una compresión poco común.",
)
_NO_MANIFEST = Text("It is not a bundle: it has no manifest.json.", "No es un expediente: no tiene manifest.json.")
_TWICE = Text("The zip holds two files of this name.", "El zip contiene dos archivos con este nombre.")
_NOT_CSV = Text("From this row on, the file is not valid CSV.", "A partir de esta fila, no es un CSV válido.")

Opener = Callable[[], IO[bytes]]


@dataclass(frozen=True)
class Archive:
    openers: Mapping[str, Opener]
    hashes: Mapping[str, str]

    def __contains__(self, name: str) -> bool:
        return name in self.openers

    def read(self, name: str) -> bytes:
        """For the small files. One that is too long is cut short, and so fails to parse."""
        with self.openers[name]() as file:
            return file.read(_LARGEST_JSON)

    def lines(self, name: str) -> Iterator[list[str]]:
        """A CSV file's header and rows."""
        row = 0
        with io.TextIOWrapper(self.openers[name](), encoding="utf-8-sig", errors="replace", newline="") as text:
            try:
                for cells in csv.reader(iter(partial(text.readline, _LONGEST_LINE), "")):
                    row += 1
                    yield cells
            except csv.Error:
                raise InputError(Place(name, row + 1).error("not_csv", _NOT_CSV)) from None


@contextmanager
def opened(path: Path) -> Iterator[Archive]:
    """Every file is read through once, so that damage is refused here and not met halfway."""
    if path.is_dir():
        with _refusing(path):
            archive = _archive(path, _in_folder(path))
        yield archive
        return
    with _refusing(path):
        zipped = zipfile.ZipFile(path)
    with zipped:
        with _refusing(path):
            archive = _archive(path, _in_zip(zipped, path))
        yield archive


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except (FileNotFoundError, PermissionError) as error:
        reason = Text(f"It cannot be opened: {error.strerror}.", f"No se puede abrir: {error.strerror}.")
        raise InputError(Place(value=str(path)).error("unreadable", reason)) from None
    except _FAULTS:
        raise InputError(Place(value=str(path)).error("unreadable", _DAMAGED)) from None


def _in_folder(folder: Path) -> dict[str, Opener]:
    files = [file for file in folder.rglob("*") if file.is_file()] if (folder / MANIFEST).is_file() else []
    Budget(str(folder)).unpack(sum(file.stat().st_size for file in files))
    return {file.relative_to(folder).as_posix(): partial(_open, file) for file in files}


def _open(file: Path) -> IO[bytes]:
    return file.open("rb")


def _in_zip(zipped: zipfile.ZipFile, path: Path) -> dict[str, Opener]:
    """Only with deflate does zipfile keep to the declared size, which is what is counted."""
    members = [member for member in zipped.infolist() if not member.is_dir()]
    Budget(str(path)).unpack(sum(member.file_size for member in members))
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise zipfile.BadZipFile(path)
    for name, count in Counter(member.filename for member in members).items():
        if count > 1:
            raise InputError(Place(value=name).error("unreadable", _TWICE))
    return {member.filename: partial(zipped.open, member) for member in members}


def _archive(path: Path, openers: Mapping[str, Opener]) -> Archive:
    """A bundle that was unpacked and zipped again may lie within one folder."""
    manifests = sorted((name for name in openers if PurePosixPath(name).name == MANIFEST), key=len)
    if not manifests:
        raise InputError(Place(value=str(path)).error("not_a_bundle", _NO_MANIFEST))
    root = manifests[0].removesuffix(MANIFEST)
    within = {name.removeprefix(root) if name.startswith(root) else f"../{name}": openers[name] for name in openers}
    return Archive(within, {name: _sha256(opener) for name, opener in within.items()})


def _sha256(opener: Opener) -> str:
    digest = hashlib.sha256()
    with opener() as file:
        while piece := file.read(_BYTES_A_PIECE):
            digest.update(piece)
    return digest.hexdigest()
