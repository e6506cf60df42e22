"""What many tests share: the cases, studies written as plain rows, and the comparison with expected tables."""

import csv
import io
import zipfile
from pathlib import Path

import pytest

from tariffs.engine import pipeline, registry
from tariffs.problems import InputError
from tariffs.reading import read_json

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
CASE_NAMES = sorted(folder.name for folder in CASES.iterdir())
GRIDS = ROOT.parent / "shared" / "grids"
needs_grids = pytest.mark.skipif(not GRIDS.is_dir(), reason="the public network files are not beside the project")


def csv_rows(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"), newline="")))


def folder_tables(folder):
    """{table: [row as a dictionary of text]}, the shape of a JSON study's `tables`."""
    return {file.stem: csv_rows(file.read_text(encoding="utf-8")) for file in sorted(folder.glob("*.csv"))}


def case_tables(name="three-bus-2011"):
    return folder_tables(CASES / name / "study")


def case_zip(name="three-bus-2011"):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for file in (CASES / name / "study").iterdir():
            archive.write(file, file.name)
    buffer.seek(0)
    buffer.name = f"{name}.zip"
    return buffer


def with_settings(tables, **values):
    """A value of None removes the setting."""
    merged = {row["key"]: row["value"] for row in tables["settings"]} | values
    return tables | {"settings": [{"key": key, "value": value} for key, value in merged.items() if value is not None]}


def calculate(tables, **options):
    read = read_json({"tables": tables})
    return pipeline.calculate(read.study, read.problems, **options)


def errors_of(tables):
    """Each error as (table, row, column, value, code)."""
    with pytest.raises(InputError) as refusal:
        calculate(tables)
    return [(e.place.table, e.place.row, e.place.column, e.place.value, e.code) for e in refusal.value.errors]


def assert_matches(name, actual, expected):
    """Two lists of rows of a result table agree on the expected columns, in any order, to 1e-6."""
    spec = registry.result_tables()[name]

    def by_key(rows):
        keyed = {tuple(str(row[column]) for column in spec.key): row for row in rows}
        assert len(keyed) == len(rows), f"{name} repeats a key"
        return keyed

    actual, expected = by_key(actual), by_key(expected)
    assert actual.keys() == expected.keys()
    for key, row in expected.items():
        for column, value in row.items():
            found = actual[key][column]
            if spec[column].kind.is_numeric:
                assert float(found) == pytest.approx(float(value), rel=1e-6, abs=1e-6), (name, key, column)
            else:
                assert found == value, (name, key, column)
