"""The addresses of explanations and of input cells."""

from django.urls import reverse
from django.utils.http import urlencode

from tariffs.explaining.catalogue import explainers, is_explained
from tariffs.explaining.origins import Figure, InputCell
from tariffs.tables.table import Row


def figure_url(run_id: int, figure: Figure, route: str = "run-explanation") -> str:
    """Empty if nothing explains it."""
    if not is_explained(figure.table, figure.column):
        return ""
    key = dict(zip(explainers()[figure.table].table.key, figure.key, strict=True))
    return f"{reverse(route, args=[run_id, figure.table, figure.column])}?{urlencode(key)}"


def explanation_url(run_id: int | None, row: Row, column: str) -> str:
    """Of a cell of a result. Empty for a blank, if nothing explains it, or without a run."""
    if run_id is None or row[column] is None or not is_explained(row.table.spec.name, column):
        return ""
    return figure_url(run_id, Figure.of(row, column))


def cell_url(run_id: int, cell: InputCell) -> str:
    query = urlencode({"row": str(cell.row), "column": cell.column})
    return f"{reverse('run-input', args=[run_id, cell.table])}?{query}#cell"
