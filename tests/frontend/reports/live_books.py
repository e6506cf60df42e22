"""Live workbooks for tests: made from a study, changed as a user would, and recalculated by LibreOffice."""

import io
import subprocess
from dataclasses import dataclass, field, replace

import openpyxl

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


@dataclass
class Trial:
    """A model's workbook with some inputs changed."""

    model: Model
    cells: dict = field(default_factory=dict)
    """{(sheet, column, row counted from 0): value}"""
    settings: dict = field(default_factory=dict)
    language: str = "es"

    def save(self, path):
        """openpyxl drops the formulas' stored values, so LibreOffice has nothing to trust."""
        file = io.BytesIO()
        write_model(self.model, Cover("Trial", (), ()), file, self.language)
        book = openpyxl.load_workbook(file)
        for (sheet, name, row), value in self.cells.items():
            assert self.model[sheet][name].role is Role.INPUT
            self.cell(book, sheet, name, row).value = self._typed(self.model[sheet][name].column, value)
        used = {column.name: (row, column) for row, column in enumerate(Cells(self.model, "es").settings, FIRST_ROW)}
        for name, value in self.settings.items():
            row, column = used[name]
            book[SETTINGS_TITLE.of(self.language)][f"{SETTINGS_COLUMN}{row}"] = self._typed(column, value)
        book.save(path)

    def _typed(self, column, value):
        return column.choice_label(value).of(self.language) if column.choices and value else value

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
