"""Reading back what was written, with other libraries than those that wrote it."""

import io

import openpyxl
from pypdf import PdfReader

ODD_NAMES = ["=1+1", "@SUM(A1)", "<b>", '#read("x")', "$x$", "../x", "*a* _b_ [c] // d", "<r>x</r>"]


def pdf_pages(content):
    """Each page's text, with single spaces."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def pdf_text(content):
    return " ".join(pdf_pages(content))


def workbook(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def sheet_rows(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def cover(book):
    return dict(book["Resumen"].values)
