"""Workbooks of each format, and files that are past the limits."""

import io
import struct
from datetime import date

import pytest
import xlsxwriter

from tests.tariffs.reading.files import codes, column, ods, read, refusal, unzipped, xls, xlsx, zipped

HEADER = ["Punto", "Agente", "Barra", "Lado", "Retiro"]
BUSES = {"Barras": [["bus", "kv", "zone"], ["A", 230, 1]]}
each_format = pytest.mark.parametrize("write", [xlsx, xls, ods])


@each_format
def test_a_workbook_keeps_its_dates_identifiers_and_row_numbers(write):
    found = read(write({"Puntos": [[], [], [None, *HEADER], [None, "007", "A", 7.0, "Generación", date(2011, 4, 3)]]}))
    assert [column(found, name) for name in ("point", "bus", "retired")] == [["007"], ["7"], [date(2011, 4, 3)]]
    assert list(found.tables[0].row_numbers) == [4]


@each_format
@pytest.mark.parametrize(("cell", "code"), [("#DIV/0!", "cell_error"), ("=1+1", "uncalculated_formula")])
def test_an_error_or_an_uncalculated_formula_is_not_a_blank(write, cell, code):
    found = read(write({"Escenarios": [["year", "scenario", "hours", "G"], [1, "a", 1, 5], [1, "b", 1, cell]]}))
    assert codes(found) == [(3, code)]


@pytest.mark.parametrize(("result", "expected"), [((), ["uncalculated_formula"]), ((None, 230), [])])
def test_the_zero_that_stands_in_for_a_formulas_result_is_refused(result, expected):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet("buses")
        sheet.write_row(0, 0, ["bus", "zone", "kv"])
        sheet.write_row(1, 0, ["A", 1])
        sheet.write_formula(1, 2, "=2*115", *result)
    assert refusal(buffer.getvalue()) == expected


def test_a_cell_merged_downwards_counts_in_each_row():
    rows = [["year", "kv", "amount", "assigned_to"], [1, 230, 5, "demand"], [1, 115, 6]]
    assert column(read(xlsx({"revenue": rows}, merged="D2:D3")), "assigned_to") == ["demand", "demand"]


def edited(data, member, old, new):
    parts = unzipped(data)
    assert old in parts[member]
    return zipped(parts | {member: parts[member].replace(old, new)})


def test_a_sparse_sheet_or_a_repeat_count_past_the_limit_is_refused():
    far = edited(xlsx(BUSES), "xl/worksheets/sheet1.xml", b'r="C2"', b'r="XFD1048576"')
    repeated = b'<table:table-row table:number-rows-repeated="900000000">'
    assert refusal(far) == refusal(edited(ods(BUSES), "content.xml", b"<table:table-row>", repeated)) == ["too_large"]


def test_the_empty_rows_that_end_an_ods_sheet_do_not_count():
    tail = (
        b'<table:table-row table:number-rows-repeated="1048574">'
        b'<table:table-cell table:number-columns-repeated="16384"/></table:table-row></table:table>'
    )
    assert column(read(edited(ods(BUSES), "content.xml", b"</table:table>", tail)), "kv") == [230]


@pytest.mark.parametrize(
    ("variable", "limit", "data"),
    [
        ("UPLOAD_BYTES", 100, xlsx(BUSES)),
        ("UNPACKED_BYTES", 10_000, zipped({"buses.csv": " " * 10_001})),
        ("UNPACKED_BYTES", 10_000, xlsx(BUSES)),
        ("UNPACKED_BYTES", 10_000, zipped({"a.xlsx": xlsx(BUSES)})),
        ("BUSES", 1, zipped({"buses.csv": "bus,kv,zone\nA,1,1\nB,1,1"})),
        ("DISPATCH_VALUES", 1, zipped({"scenarios.csv": "year,scenario,hours,A,B\n1,a,1,1,1"})),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_past_a_limit_is_refused(monkeypatch, variable, limit, data):
    assert refusal(data) == []
    monkeypatch.setenv(f"PLIEGO_MAX_{variable}", str(limit))
    assert refusal(data) == ["too_large"]


def test_a_zip_that_understates_its_size_is_refused():
    data = zipped({"buses.csv": " " * 1_000_000})
    assert refusal(data.replace(struct.pack("<I", 1_000_000), struct.pack("<I", 10))) == ["unreadable"]
