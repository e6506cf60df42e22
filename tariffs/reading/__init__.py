"""The one reader behind the command, the API and the pages: files or JSON in, typed tables and problems out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from tariffs.engine.study import Study
from tariffs.problems import Problem
from tariffs.reading import json_source, sources
from tariffs.reading.sheet import Request, Source
from tariffs.reading.tables import read_tables
from tariffs.tables.spec import Cell, TableSpec
from tariffs.tables.table import Table


@dataclass(frozen=True)
class Read:
    """A cell that could not be read is blank, and has an error among the problems."""

    tables: list[Table]
    problems: list[Problem]
    given: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """For each table, the declared columns that the file had. A table that is not here gave them all."""

    @property
    def study(self) -> Study:
        return Study.of(self.tables)


def read_path(
    path: Path, *, base: Study | None = None, defaults: Mapping[str, Cell] | None = None, partial: bool = False
) -> Read:
    """A folder, or any file that `read_file` takes. Raises `InputError` if it cannot be opened at all."""
    return _read(sources.of_path(path), Request(None, base, defaults or {}, partial))


def read_file(
    file: BinaryIO,
    name: str,
    only: TableSpec | None = None,
    *,
    base: Study | None = None,
    defaults: Mapping[str, Cell] | None = None,
    partial: bool = False,
) -> Read:
    """Delimited text, a workbook, JSON or a zip of those. `Request` explains the options."""
    return _read(sources.of_file(file, name, only), Request(only, base, defaults or {}, partial))


def read_json(
    data: object,
    only: TableSpec | None = None,
    *,
    base: Study | None = None,
    defaults: Mapping[str, Cell] | None = None,
    partial: bool = False,
) -> Read:
    """Parsed JSON: `{"tables": {name: rows}}`, or with `only` that table's rows."""
    source = json_source.of_table(data, only.name) if only else json_source.of_study(data)
    return _read(source, Request(only, base, defaults or {}, partial))


def _read(source: Source, request: Request) -> Read:
    return Read(*read_tables(source, request))
