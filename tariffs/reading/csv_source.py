"""Delimited text as a sheet."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from tariffs.engine import registry
from tariffs.problems import Place
from tariffs.reading import names, sizes, wide
from tariffs.reading.layout import ROWS_SEARCHED
from tariffs.reading.sheet import RawRow, Sheet, is_filled
from tariffs.tables.encoding import unguarded
from tariffs.text import Text

_DELIMITERS = (",", ";", "\t", "|")
_DECLARED = re.compile(r'"?sep=([,;\t|])"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_SAMPLE_LETTERS = 20_000
_CELLS_BETWEEN_CHECKS = 100_000


def quick_sheet(name: str, data: bytes) -> Sheet | None:
    """A clean dispatch table in UTF-8, decoded a line at a time since it may be hundreds of megabytes."""
    if b"\0" in data:
        return None
    file = io.BytesIO(data)
    file.seek(len(codecs.BOM_UTF8) if data.startswith(codecs.BOM_UTF8) else 0)
    sample = data[: 4 * _SAMPLE_LETTERS].decode("utf-8-sig", errors="replace")
    return wide.sheet(name, (line.decode() for line in file), _delimiter(sample))


def sheet(name: str, text: str) -> Sheet:
    if declared := _DECLARED.match(text):
        # Excel does not show this line, so it has no row number.
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    if quick := wide.sheet(name, _lines(text), delimiter):
        return quick
    found = careful_sheet(name, text, delimiter)
    if found.problems:
        found = careful_sheet(name, re.sub(rf'" +(?=[{delimiter}\r\n]|$)', '"', text), delimiter)
    return found


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in _LINE.finditer(text))


def _delimiter(text: str) -> str:
    """The one that reveals a header, or else the commonest."""
    vocabulary = names.Vocabulary(column for spec in registry.input_tables().values() for column in spec.columns)
    sample = text[:_SAMPLE_LETTERS]
    lines = list(islice((line for line in _lines(sample) if line.strip(',;|\t\r\n "')), ROWS_SEARCHED))

    def score(delimiter: str) -> tuple[int, int]:
        rows = (line.split(delimiter) for line in lines if delimiter in line)
        known = (len({vocabulary.find(cell.strip().strip('"')) for cell in row[:40]} - {None}) for row in rows)
        return max(known, default=0), sample.count(delimiter)

    present = [delimiter for delimiter in _DELIMITERS if delimiter in sample] or [","]
    return max(present, key=score) if len(present) > 1 else present[0]


def careful_sheet(name: str, text: str, delimiter: str) -> Sheet:
    spec, rows, number, unchecked = names.table_named(name), dict[int, RawRow](), 0, 0
    try:
        for number, row in enumerate(
            csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=True), 1
        ):
            if is_filled(row):
                rows[number] = [_cell(cell) if cell.startswith(("'", "=")) else cell for cell in row]
                unchecked += len(row)
            if unchecked > _CELLS_BETWEEN_CHECKS:
                sizes.refuse_large_sheet(spec, name, len(rows), len(row))
                unchecked = 0
    except csv.Error:
        message = Text(
            'This is not valid CSV: from this row on, a quotation mark (") is out of place or never closed.',
            'No es un CSV válido: a partir de esta fila hay unas comillas (") fuera de lugar o sin cerrar.',
        )
        return Sheet(name, {}, delimiter, [Place(name, number + 1).error("unreadable", message)])
    return Sheet(name, rows, delimiter)


def _cell(text: str) -> str:
    kept = _KEPT_AS_TEXT.fullmatch(text)
    return kept[1] if kept else unguarded(text)
