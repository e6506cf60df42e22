"""The one reader behind the command, the API and the pages: files or JSON in, typed tables and problems out."""

from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from tariffs.engine.study import Study
from tariffs.problems import Problem
from tariffs.reading import json_source, sources
from tariffs.reading.sheet import Source
from tariffs.reading.tables import read_tables
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table


@dataclass(frozen=True)
class Read:
    """A cell that could not be read is blank, and has an error among the problems."""

    tables: list[Table]
    problems: list[Problem]

    @property
    def study(self) -> Study:
        return Study.of(self.tables)


def read_path(path: Path) -> Read:
    """A folder, or any file that `read_file` takes. Raises `InputError` if it cannot be opened at all."""
    return _read(sources.of_path(path))


def read_file(file: BinaryIO, name: str, only: TableSpec | None = None) -> Read:
    """With `only`, the file holds that one table, whatever it is called."""
    return _read(sources.of_file(file, name), only)


def read_json(data: object, only: TableSpec | None = None) -> Read:
    """Parsed JSON: `{"tables": {name: rows}}`, or with `only` that table's rows."""
    return _read(json_source.of_table(data, only.name) if only else json_source.of_study(data), only)


def _read(source: Source, only: TableSpec | None = None) -> Read:
    return Read(*read_tables(source, only))
