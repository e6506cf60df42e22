"""The addresses of explanations and of input cells."""

from collections.abc import Mapping, Sequence

from django.http import Http404
from django.urls import reverse
from django.utils.http import urlencode

from frontend.wording import say
from tariffs.explaining.catalogue import Explained, explainers, is_explained
from tariffs.explaining.origins import Figure, InputCell, Origin
from tariffs.explaining.workings import NoSuchFigureError
from tariffs.models import Run
from tariffs.store.explanations import load_explanation
from tariffs.store.opened import GIVEN, Leave
from tariffs.tables.spec import Column, TableSpec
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


def asked_figure(table: str, column: str, query: Mapping[str, object]) -> Figure:
    """The figure that an address names."""
    if not is_explained(table, column):
        raise Http404
    return Figure(table, tuple(str(query.get(name, "")) for name in explainers()[table].table.key), column)


def explained_or_404(run: Run, figure: Figure, leave: Leave = GIVEN) -> Explained:
    try:
        return load_explanation(run, figure, leave)
    except NoSuchFigureError:
        raise Http404 from None


def origin_url(run_id: int, origin: Origin) -> str:
    """The page that shows it, if there is one."""
    if isinstance(origin, Figure):
        return figure_url(run_id, origin)
    cell = origin if isinstance(origin, InputCell) else origin.see
    return cell_url(run_id, cell) if cell else ""


def title_of(figure: Figure) -> str:
    return say(explainers()[figure.table].table[figure.column].label)


def subject_of(figure: Figure) -> list[str]:
    return key_in_words(explainers()[figure.table].table, figure.key)


def key_in_words(spec: TableSpec, key: Sequence[str]) -> list[str]:
    """Year 1, Zone 2, Generation. A column without a label is named by the one before it."""
    words: list[str] = []
    for name, value in zip(spec.key, key, strict=True):
        if value:
            words.append(_worded(spec[name], value) if spec[name].label else f"{words.pop()} {value}")
    return words


def _worded(column: Column, value: str) -> str:
    return say(column.choice_label(value)) if column.choices else f"{say(column.label)} {value}"
