"""What a bundle says of itself. Bundles are kept for years, so a field may be added but never changed."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from tariffs.problems import InputError, Place
from tariffs.text import Text

FORMAT = "pliego-bundle"
FORMAT_VERSION = 1
MANIFEST = "manifest.json"
SIGNATURE = "manifest.sig"
PDF = "report.pdf"
WORKBOOK = "report.xlsx"
MONTH_FOLDER = "month/"

_T = TypeVar("_T")
_VERSION = re.compile(r"[0-9]{1,6}(\.[0-9]{1,6}){2}")
_UNREADABLE = Text(
    "Its manifest.json is not that of a Pliego bundle.", "Su manifest.json no es el de un expediente de Pliego."
)
_NEWER = Text(
    "A later version of Pliego made this bundle. Verify it with that version.",
    "Este expediente es de una versión posterior de Pliego. Verifíquelo con esa versión.",
)


@dataclass(frozen=True)
class Section:
    """The run, or the billed month."""

    folder: str
    input_sha256: str
    engine_version: str
    inputs: tuple[str, ...]
    """A month's folder holds only those that differ from the run's."""
    results: tuple[str, ...]

    def input_file(self, table: str) -> str:
        return f"{self.folder}input/{table}.csv"

    def result_file(self, table: str) -> str:
        return f"{self.folder}results/{table}.csv"


def checksums_file(input_file: str) -> str:
    return f"checksums/{input_file.removesuffix('.csv')}.json"


@dataclass(frozen=True)
class Manifest:
    """The fields that verifying relies on."""

    files: Mapping[str, str]
    """Each one's SHA-256."""
    language: str
    run: Section
    all_flows: bool
    is_approved: bool
    month: str | None
    billed: Section | None
    public_key: str | None

    @cached_property
    def expected_files(self) -> frozenset[str]:
        """Any other would go unchecked."""
        sections = [section for section in (self.run, self.billed) if section]
        tables = [section.input_file(name) for section in sections for name in section.inputs]
        results = [section.result_file(name) for section in sections for name in section.results]
        return frozenset([*tables, *map(checksums_file, tables), *results, PDF, WORKBOOK])


def parse(data: bytes, name: str) -> Manifest:
    try:
        whole = json.loads(data)
        if whole["format"] != FORMAT:
            raise ValueError(whole["format"])
        if whole["format_version"] > FORMAT_VERSION:
            raise InputError(Place(value=name).error("newer_bundle", _NEWER))
        run, month, key = whole["run"], whole["month"], whole["public_key"]
        return Manifest(
            {file: _typed(digest, str) for file, digest in whole["files"].items()},
            _typed(whole["language"], str),
            _section("", run),
            _typed(run["all_flows"], bool),
            run["approved"] is not None,
            None if month is None else _typed(month["month"], str),
            None if month is None else _section(MONTH_FOLDER, month),
            None if key is None else _typed(key, str),
        )
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(Place(value=name).error("not_a_bundle", _UNREADABLE)) from None


def _section(folder: str, fields: Any) -> Section:
    if not _VERSION.fullmatch(fields["engine_version"]):
        raise ValueError(fields["engine_version"])
    inputs, results = (tuple(_typed(name, str) for name in _typed(fields[key], list)) for key in ("inputs", "results"))
    return Section(folder, _typed(fields["input_sha256"], str), fields["engine_version"], inputs, results)


def _typed(value: object, kind: type[_T]) -> _T:
    if not isinstance(value, kind):
        raise TypeError(value)
    return value
