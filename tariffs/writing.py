"""Writes files into a folder: all of them, or none."""

import errno
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from tariffs.problems import InputError, Place, Problem, stop_on_errors
from tariffs.tables.encoding import csv_chunks
from tariffs.tables.table import Table
from tariffs.text import Text


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` only if the block ends well."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".pliego-") as scratch:
            yield Path(scratch)
            files = sorted(Path(scratch).iterdir())
            if any((folder / file.name).is_dir() for file in files):
                raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
            for file in files:
                file.replace(folder / file.name)
    except OSError as error:
        message = Text(f"It cannot be written: {error.strerror}.", f"No se puede escribir: {error.strerror}.")
        raise InputError(Place(value=str(folder)).error("unwritable", message)) from None


def write_tables(tables: Iterable[Table], folder: Path, language: str, *, overwrite: bool = True) -> None:
    """Each as NAME.csv, where tables of one name follow each other as its pieces.

    Without `overwrite`, a file of that name with other content is an error.
    """
    with staged(folder) as scratch:
        for table in tables:
            with (scratch / f"{table.spec.name}.csv").open("a", encoding="utf-8", errors="replace", newline="") as file:
                file.writelines(csv_chunks(table, language, header=not file.tell()))
        if not overwrite:
            stop_on_errors(_differing(scratch, folder))


def _differing(scratch: Path, folder: Path) -> Iterator[Problem]:
    message = Text(
        "This file exists with other content. Remove it, or choose another folder.",
        "Este archivo ya existe con otro contenido. Elimínelo o elija otra carpeta.",
    )
    for new in sorted(scratch.iterdir()):
        old = folder / new.name
        if old.exists() and old.read_bytes() != new.read_bytes():
            yield Place(value=str(old)).error("would_overwrite", message)
