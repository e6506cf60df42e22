"""Writes a bundle, one piece of one file at a time."""

import csv
import hashlib
import io
import json
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from datetime import datetime
from functools import partial
from importlib.metadata import version
from pathlib import Path
from platform import python_version
from typing import IO

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from frontend.bundles import inputs, manifest
from frontend.bundles.checksums import Checksums
from frontend.bundles.manifest import Section, checksums_file
from frontend.bundles.signing import pem
from frontend.reports.subject import MonthSubject, RunSubject
from tariffs.tables.digest import canonical
from tariffs.tables.encoding import csv_chunks
from tariffs.tables.table import Table
from tariffs.version import ENGINE_VERSION

_READABLE_BY_ALL = 0o644 << 16
_BYTES_A_PIECE = 2**20
_LIBRARIES = ("numpy", "scipy")


@dataclass(frozen=True)
class Extras:
    """What only a stored run has."""

    key: Ed25519PrivateKey | None = None
    pieces: Mapping[str, Iterable[Table]] = field(default_factory=dict)
    """The result tables that are too long to be among the subject's."""
    all_flows: bool = False
    """Whether the run kept line flows however many its scenarios."""


class _Archive:
    def __init__(self, archive: zipfile.ZipFile, language: str) -> None:
        self._archive, self._language = archive, language
        self.hashes: dict[str, str] = {}

    def add(self, name: str, pieces: Iterable[bytes]) -> None:
        entry, digest = zipfile.ZipInfo(name), hashlib.sha256()
        entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, _READABLE_BY_ALL
        # Only dispatch and line flows can pass the 2 GB of a plain entry.
        with self._archive.open(entry, "w", force_zip64=name.endswith(("scenarios.csv", "line_flows.csv"))) as member:
            for piece in pieces:
                digest.update(piece)
                member.write(piece)
        self.hashes[name] = digest.hexdigest()

    def add_input(self, name: str, table: Table) -> None:
        checksums = Checksums()
        self.add(name, _csv_bytes(checksums.noting(inputs.lines_of(table))))
        self.add(checksums_file(name), [inputs.packed(inputs.Layout.of(table), checksums)])

    def add_result(self, name: str, pieces: Iterable[Table]) -> None:
        chunks = (csv_chunks(piece, self._language, header=not index) for index, piece in enumerate(pieces))
        self.add(name, (text.encode(errors="replace") for chunk in chunks for text in chunk))


def _csv_bytes(lines: Iterable[list[str]]) -> Iterator[bytes]:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for line in lines:
        writer.writerow(line)
        if buffer.tell() > _BYTES_A_PIECE:
            yield buffer.getvalue().encode()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode()


def write_bundle(
    subject: RunSubject | MonthSubject, file: IO[bytes], language: str, reports: Iterable[Path], extras: Extras
) -> None:
    """Signed if `extras` has a key."""
    run = subject.run if isinstance(subject, MonthSubject) else subject
    with zipfile.ZipFile(file, "w") as zipped:
        archive = _Archive(zipped, language)
        fields = {
            "format": manifest.FORMAT,
            "format_version": manifest.FORMAT_VERSION,
            "language": language,
            "illustrative": run.study.is_illustrative,
            "written_with": {"pliego": ENGINE_VERSION, "python": python_version()}
            | {n: version(n) for n in _LIBRARIES},
            "run": _add_run(archive, run, extras),
            "month": _add_month(archive, subject) if isinstance(subject, MonthSubject) else None,
            "public_key": pem(extras.key.public_key()) if extras.key else None,
        }
        for report in reports:
            with report.open("rb") as opened:
                archive.add(report.name, iter(partial(opened.read, _BYTES_A_PIECE), b""))
        whole = fields | {"files": archive.hashes}
        data = json.dumps(whole, indent=2, ensure_ascii=False, default=datetime.isoformat).encode(errors="replace")
        archive.add(manifest.MANIFEST, [data])
        if extras.key:
            archive.add(manifest.SIGNATURE, [extras.key.sign(data)])


def _add_run(archive: _Archive, run: RunSubject, extras: Extras) -> dict[str, object]:
    identity, tables = run.identity, run.study.tables
    results = {name: [table] for name, table in run.results.items()} | dict(extras.pieces)
    section = Section("", identity.input_sha256, identity.engine_version, tuple(tables), tuple(results))
    for name, table in tables.items():
        archive.add_input(section.input_file(name), table)
    for name, pieces in results.items():
        archive.add_result(section.result_file(name), pieces)
    return asdict(identity) | {"inputs": section.inputs, "results": section.results, "all_flows": extras.all_flows}


def _add_month(archive: _Archive, month: MonthSubject) -> dict[str, object]:
    results, tables = {table.spec.name: table for table in month.bill.tables}, month.study.tables
    section = Section(manifest.MONTH_FOLDER, month.sha256, month.engine_version, tuple(tables), tuple(results))
    of_run = canonical(month.run.study.tables)
    for name, form in canonical(tables).items():
        if form != of_run.get(name):
            archive.add_input(section.input_file(name), tables[name])
    for name, table in results.items():
        archive.add_result(section.result_file(name), [table])
    return {
        "month": month.month,
        "input_sha256": month.sha256,
        "engine_version": month.engine_version,
        "issued": asdict(month.issued) if month.issued else None,
        "inputs": section.inputs,
        "results": section.results,
    }
