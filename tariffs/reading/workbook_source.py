"""Workbooks as sheets, with every cell in its place."""

import io
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import xlrd
from python_calamine import CalamineWorkbook, SheetTypeEnum

from tariffs.problems import InputError
from tariffs.reading import survey
from tariffs.reading.sheet import WORKBOOK, RawCell, Sheet, error_cell, is_filled, uncalculated, unreadable
from tariffs.reading.sizes import Budget
from tariffs.text import Text


@contextmanager
def _opening(name: str) -> Iterator[None]:
    """The libraries raise almost anything at a damaged file, and a panic in calamine is not even an `Exception`."""
    try:
        yield
    except BaseException as error:
        if isinstance(error, InputError) or not (isinstance(error, Exception) or "Panic" in type(error).__name__):
            raise
        reason = Text(
            "The workbook is damaged, has a password or is of another kind. Save it as xlsx, with no password.",
            "El libro está dañado, tiene contraseña o es de otro tipo. Guárdelo como xlsx, sin contraseña.",
        )
        raise unreadable(name, reason) from None


def is_workbook(members: list[str]) -> bool:
    return any(member.lower() in ("[content_types].xml", "xl/workbook.xml", "content.xml") for member in members)


def of_zipped(parts: Mapping[str, bytes], name: str, budget: Budget) -> list[Sheet]:
    """An xlsx or an ods, from its members."""
    with _opening(name):
        lowered = {member.lower(): data for member, data in parts.items()}
        if len(lowered) < len(parts) or {"content.xml", "xl/workbook.xml"} <= lowered.keys():
            raise ValueError(name)
        surveys = survey.of_ods(lowered) if "content.xml" in lowered else survey.of_xlsx(lowered)
        for title, found in surveys.items():
            budget.span(title, found.rows, found.columns)
            budget.unpack(found.letters)
        with CalamineWorkbook.from_filelike(_repacked(parts)) as book:
            titles = [one.name for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
            return [
                _sheet(title, [[*row] for row in book.get_sheet_by_name(title).to_python(False)], surveys[title])
                for title in titles
            ]


def _repacked(parts: Mapping[str, bytes]) -> io.BytesIO:
    """Calamine gets exactly the bytes that were measured, whatever the original's headers claim."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for member, data in parts.items():
            archive.writestr(member, data)
    buffer.seek(0)
    return buffer


def of_xls(data: bytes, name: str, budget: Budget) -> list[Sheet]:
    """By xlrd, which unlike calamine tells an error from a blank in this format."""
    with _opening(name):
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True, on_demand=True
        )
        sheets = []
        for index in range(book.nsheets):
            page = book.sheet_by_index(index)
            budget.span(page.name, page.nrows, page.ncols)
            grid = [[_xls_cell(cell, book.datemode) for cell in page.row(row)] for row in range(page.nrows)]
            merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in page.merged_cells]
            sheets.append(_sheet(page.name, grid, survey.Survey(merged=merged)))
        return sheets


def _xls_cell(cell: xlrd.sheet.Cell, datemode: int) -> RawCell:
    value: RawCell = cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_TEXT and not value:
        return uncalculated("…")
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, datemode)
        value = moment if cell.value % 1 else moment.date()
    return bool(value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else value


def _sheet(title: str, grid: list[list[RawCell]], found: survey.Survey) -> Sheet:
    def put(row: int, column: int, cell: RawCell) -> None:
        grid.extend([] for _ in range(row + 1 - len(grid)))
        grid[row].extend([None] * (column + 1 - len(grid[row])))
        grid[row][column] = cell

    for (row, column), broken in found.broken.items():
        put(row, column, broken)
    rows = {number: row for number, row in enumerate(grid, 1) if is_filled(row)}
    # A cell merged downwards holds its value for each row that it spans.
    for (top, column), (bottom, _) in found.merged:
        if top < len(grid) and column < len(grid[top]):
            for row in range(top + 1, min(bottom + 1, len(grid))):
                put(row, column, grid[top][column])
    return Sheet(title, rows, WORKBOOK)
