"""Live workbooks for tests: made from a study, changed as a user would, and recalculated by LibreOffice."""

import io
import re
import subprocess
import zipfile
from dataclasses import dataclass, field, replace
from functools import cache
from html import escape, unescape

import openpyxl
from xlsxwriter.utility import xl_rowcol_to_cell

from frontend.reports.live.cells import SETTINGS_COLUMN, SETTINGS_TITLE, Cells
from frontend.reports.live.checking import checked, tolerance
from frontend.reports.live.cover import Cover
from frontend.reports.live.model import Model
from frontend.reports.live.sheet import FIRST_ROW, Role
from frontend.reports.live.workbook import run_model, write_model
from frontend.reports.subject import Identity, RunSubject
from tariffs.engine import pipeline
from tariffs.problems import stop_on_errors
from tariffs.reading import read_json
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.table import Table


def subject_of(study):
    return RunSubject(study, pipeline.calculate(study), Identity("0" * 64, "1.0"))


def model_of(study):
    return run_model(subject_of(study))


def disagreements(model):
    """By Pliego's own reading of the formulas, which needs no LibreOffice."""
    checks = checked(Cells(model, "es"))
    assert checks
    return [(c.figure.sheet.name, c.figure.key, c.figure.column.name, c.value) for c in checks if not c.agrees]


@cache
def _written(model, language):
    file = io.BytesIO()
    write_model(model, Cover("Trial", (), ()), file, language)
    return file.getvalue()


@dataclass
class Trial:
    """A model's workbook with some inputs changed."""

    model: Model
    cells: dict = field(default_factory=dict)
    """{(sheet, column, row counted from 0): value}"""
    settings: dict = field(default_factory=dict)
    language: str = "es"

    def save(self, path):
        """Without the formulas' stored values, so LibreOffice has nothing to trust."""
        with zipfile.ZipFile(io.BytesIO(_written(self.model, self.language))) as source:
            parts = {name: source.read(name).decode() for name in source.namelist()}
        tabs = [unescape(tab) for tab in re.findall(r'<sheet name="([^"]*)"', parts["xl/workbook.xml"])]
        for title, address, column, value in self._changes():
            name = f"xl/worksheets/sheet{tabs.index(title.of(self.language)) + 1}.xml"
            typed = self._typed(address, column, value)
            parts[name], count = re.subn(f'<c r="{address}"[^>]*?(/>|>.*?</c>)', typed, parts[name])
            assert count == 1
        with zipfile.ZipFile(path, "w") as archive:
            for name, xml in parts.items():
                archive.writestr(name, re.sub("</f><v>[^<]*</v>", "</f>", xml))

    def _changes(self):
        for (name, column, row), value in self.cells.items():
            sheet = self.model[name]
            assert sheet[column].role is Role.INPUT
            yield (
                sheet.title,
                xl_rowcol_to_cell(FIRST_ROW + row - 1, sheet.position(column)),
                sheet[column].column,
                value,
            )
        used = Cells(self.model, self.language).settings if self.settings else []
        for name, value in self.settings.items():
            row = [column.name for column in used].index(name)
            yield SETTINGS_TITLE, f"{SETTINGS_COLUMN}{FIRST_ROW + row}", used[row], value

    def _typed(self, address, column, value):
        if isinstance(value, str):
            words = escape(column.choice_label(value).of(self.language))
            return f'<c r="{address}" t="inlineStr"><is><t>{words}</t></is></c>'
        return f'<c r="{address}"/>' if value is None else f'<c r="{address}"><v>{value}</v></c>'

    def cell(self, book, sheet, name, row):
        sheet = self.model[sheet]
        return book[sheet.title.of(self.language)].cell(FIRST_ROW + row, sheet.position(name) + 1)

    def mismatches(self, book, expected):
        """Between a recalculated book and the engine's tables in `expected`, the model of the changed study."""
        found = []
        for own, other in zip(self.model.comparisons, expected.comparisons, strict=True):
            for figure in own.figures(other.table):
                value = self.cell(book, own.sheet.name, figure.column.name, figure.row).value
                if not isinstance(value, int | float) or abs(value - figure.expected) > tolerance(figure):
                    found.append((own.sheet.name, figure.key, figure.column.name, value, figure.expected))
        return found


def recalculated(soffice, trials, folder):
    """{name: Trial} to {name: workbook of values}, in one start of LibreOffice with a profile of its own."""
    paths = {name: folder / f"{number}.xlsx" for number, name in enumerate(trials)}
    for name, trial in trials.items():
        trial.save(paths[name])
    profile, out = f"-env:UserInstallation={(folder / 'profile').as_uri()}", folder / "recalculated"
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", out, *paths.values()]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return {name: openpyxl.load_workbook(out / path.name, data_only=True) for name, path in paths.items()}


def study_of(tables):
    read = read_json({"tables": tables})
    stop_on_errors(read.problems)
    return read.study


def with_cell(study, spec, column, row, value):
    table = study[spec]
    cells = [value if index == row else old for index, old in enumerate(table.columns[column])]
    return study.with_tables(replace(table, columns={**table.columns, column: cells}))


def with_values(study, **settings):
    merged = dict(study[SETTINGS].cells()) | {key: str(value) for key, value in settings.items()}
    return study.with_tables(Table.of_rows(SETTINGS, list(merged.items())))
