"""Small files made in memory, and what the reader makes of them."""

import io
import zipfile

import openpyxl
import xlwt
from odf import opendocument, table, text

from tariffs.problems import InputError
from tariffs.reading import read_file


def read(data, name="study.zip", **options):
    return read_file(io.BytesIO(data.encode() if isinstance(data, str) else data), name, **options)


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def xlsx(sheets, merged=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if merged:
            sheet.merge_cells(merged)
    return saved(book)


def xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for position, cell in enumerate(row):
                if cell == "#DIV/0!":
                    sheet.row(number).set_cell_error(position, cell)
                elif str(cell).startswith("="):
                    sheet.write(number, position, xlwt.Formula(cell[1:]))
                elif cell is not None:
                    style = xlwt.easyxf(num_format_str="DD/MM/YYYY" if hasattr(cell, "year") else "General")
                    sheet.write(number, position, cell, style)
    return saved(book)


def _ods_cell(value):
    if value is None:
        return table.TableCell()
    if str(value).startswith("="):
        return table.TableCell(formula=f"of:{value}")
    if hasattr(value, "year"):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    if not isinstance(value, str):
        return table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(valuetype="string", **({"formula": "of:=1/0", "stringvalue": ""} if value[0] == "#" else {}))
    cell.addElement(text.P(text=value))
    return cell


def ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for cells in rows:
            row = table.TableRow()
            for value in cells or [None]:
                row.addElement(_ods_cell(value))
            sheet.addElement(row)
        book.spreadsheet.addElement(sheet)
    return saved(book)


def column(found, name):
    assert [problem.describe("en") for problem in found.problems if problem.is_error] == []
    (values,) = [list(one.columns[name]) for one in found.tables if name in one.spec]
    return values


def codes(found):
    return [(problem.place.row, problem.code) for problem in found.problems]


def refusal(data, name="study.zip", **options):
    try:
        found = read(data, name, **options)
    except InputError as error:
        return [problem.code for problem in error.errors]
    return [problem.code for problem in found.problems if problem.is_error]
