"""Tables made ready to show: headings with their units, and each value as Panama writes it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from frontend.explaining import explanation_url
from frontend.wording import current_language
from tariffs.engine import registry
from tariffs.engine.study import Study
from tariffs.money import exact
from tariffs.tables import options
from tariffs.tables.display import by_year, number, percent, shown, year_label
from tariffs.tables.spec import Cell, Column, Kind
from tariffs.tables.table import Row, Table, cell_text
from tariffs.text import same

MOST_MATRIX_COLUMNS = 30
_MOST_PADDED_PLACES = 6
_SHORT_TEXT = 16


@dataclass(frozen=True)
class Heading:
    label: str
    unit: str = ""
    numeric: bool = False
    code: str = ""
    """The column's name in files, where that helps."""


@dataclass(frozen=True)
class Shown:
    text: str
    numeric: bool = False
    link: str = ""
    why: str = ""
    """The address of its explanation."""
    marked: bool = False

    @property
    def negative(self) -> bool:
        return self.numeric and self.text.startswith("-")

    @property
    def is_phrase(self) -> bool:
        """It may be broken over lines on a narrow screen, as an identifier or a date may not."""
        return len(self.text) > _SHORT_TEXT and " " in self.text


@dataclass(frozen=True)
class Grid:
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Shown]]
    totals: Sequence[Shown] = field(default=())


def heading_of(column: Column) -> Heading:
    language = current_language()
    return Heading(column.label.of(language), column.unit.of(language), _is_figure(column))


def cell_of(value: Cell, column: Column) -> Shown:
    return Shown(shown(value, column, current_language()), _is_figure(column))


def explained_cell(row: Row, name: str, run_id: int | None) -> Shown:
    """A cell of a run's result, which leads to its explanation if it has one."""
    return replace(cell_of(row[name], row.table.spec[name]), why=explanation_url(run_id, row, name))


def _is_figure(column: Column) -> bool:
    return column.kind.is_numeric and column.name not in ("year", "from_year")


def grid(table: Table, *names: str, totals: Sequence[str] = (), run_id: int | None = None) -> Grid:
    """These columns of a result, or all of them, with a last row that adds up those in `totals`.

    With `run_id`, here and below, figures lead to their explanations.
    """
    columns = [table.spec[name] for name in names or table.spec.names]
    rows = [[explained_cell(row, column.name, run_id) for column in columns] for row in table]
    sums = [cell_of(_total(table.filled(c.name)), c) if c.name in totals else Shown("") for c in columns]
    return Grid([heading_of(c) for c in columns], rows, [Shown(_("Total")), *sums[1:]] if totals and rows else ())


def year_grid(
    table: Table, keys: Sequence[str], figure: str, *, totals: bool = False, run_id: int | None = None
) -> Grid:
    """One figure, with a column for each year."""
    pivot, spec = by_year(table, keys, figure), table.spec
    headings = [heading_of(spec[key]) for key in keys]
    headings += [heading_of(replace(spec[figure], label=year_label(year))) for year in pivot.years]
    cells = {(*(row[key] for key in keys), row["year"]): explained_cell(row, figure, run_id) for row in table}
    rows = [
        [cell_of(value, spec[key]) for key, value in zip(keys, values, strict=True)]
        + [cells.get((*values, year), Shown("", numeric=True)) for year in pivot.years]
        for values in pivot.rows
    ]
    sums = [cell_of(_total([row.get(year) for row in pivot.rows.values()]), spec[figure]) for year in pivot.years]
    return Grid(headings, rows, [Shown(_("Total")), *[Shown("")] * (len(keys) - 1), *sums] if totals else ())


def input_grid(table: Table, first_matrix_column: int = 0) -> Grid:
    """Input is shown with every digit and its row number, and without the optional columns that are blank."""
    spec = table.spec
    columns = [(column, table.columns[column.name]) for column in spec.columns]
    columns = [(c, values) for c, values in columns if c.required or any(value is not None for value in values)]
    headings = [Heading(_("Row")), *(replace(heading_of(column), code=column.name) for column, _values in columns)]
    if spec.matrix and table.matrix:
        for index in range(len(table.matrix.names))[first_matrix_column:][:MOST_MATRIX_COLUMNS]:
            column = replace(spec.matrix, label=same(table.matrix.names[index]))
            columns.append((column, table.matrix.values[:, index].tolist()))
            headings.append(heading_of(column))
    rows = [
        [Shown(str(row_number)), *(in_full(values[index], column) for column, values in columns)]
        for index, row_number in enumerate(table.row_numbers)
    ]
    return Grid(headings, rows)


def settings_facts(study: Study) -> list[tuple[str, str]]:
    """The label and value of each setting that its calculations use, the defaults too."""
    facts = []
    for setting in dict.fromkeys(s for method in registry.chosen_methods(study.calculations) for s in method.settings):
        written = study.settings.text(setting)
        value = in_full(float(written) if written and setting.kind.is_numeric else written, setting).text
        default = "" if setting in study.settings else _("(default)")
        if written:
            facts.append((heading_of(setting).label, f"{value} {heading_of(setting).unit} {default}".strip()))
    return facts


def in_full(value: Cell, column: Column) -> Shown:
    if column.name == options.CALCULATIONS.name and value:
        return Shown("; ".join(map(_calculation_name, str(value).split())))
    if not isinstance(value, float | Decimal) or column.kind is Kind.INTEGER:
        return cell_of(value, column)
    digits = len(cell_text(exact(value)).partition(".")[2])
    if column.kind is Kind.FRACTION:
        return Shown(percent(value, max(0, digits - 2)), numeric=True)
    return Shown(number(value, max(digits, 2 if column.kind is Kind.MONEY else 0)), _is_figure(column))


def key_part(value: Cell, column: Column) -> str:
    """A part of a row's name, which has no heading over it: “Year 2”, “Zone 3”, “230 kV”, “Fortuna”."""
    heading, text = heading_of(column), in_full(value, column).text
    if heading.unit:
        return f"{text} {heading.unit}"
    return f"{heading.label} {text}" if text.isdecimal() else text


def decimal_pads(texts: Sequence[str]) -> list[str]:
    """What each figure of a column lacks to end as the longest does. Unseen after it, that lines their points up."""
    places = [len(text.partition(".")[2].rstrip("%\N{NO-BREAK SPACE}")) for text in texts]
    tail = "." + "0" * most if (most := min(max(places, default=0), _MOST_PADDED_PLACES)) else ""
    return [tail[own + 1 if own else 0 :] if text else "" for text, own in zip(texts, places, strict=True)]


def _calculation_name(code: str) -> str:
    method = registry.methods().get(code)
    return method.title.of(current_language()) if method else code


def _total(values: Sequence[Cell]) -> Decimal:
    return sum((exact(value) for value in values if isinstance(value, int | float | Decimal)), Decimal(0))
