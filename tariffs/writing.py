"""Writes files into a folder: all of them, or none."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from tariffs.problems import InputError, Place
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
            for file in sorted(Path(scratch).iterdir()):
                file.replace(folder / file.name)
    except OSError as error:
        message = Text(f"It cannot be written: {error.strerror}.", f"No se puede escribir: {error.strerror}.")
        raise InputError(Place(value=str(folder)).error("unwritable", message)) from None


def write_tables(tables: Iterable[Table], folder: Path, language: str) -> None:
    """Each as NAME.csv."""
    with staged(folder) as scratch:
        for table in tables:
            with (scratch / f"{table.spec.name}.csv").open("w", encoding="utf-8", newline="") as file:
                file.writelines(csv_chunks(table, language))
