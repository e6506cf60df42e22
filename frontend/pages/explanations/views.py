"""How a figure of a run came about, and the frozen input that it rests on."""

from dataclasses import replace

import numpy as np
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse

from frontend import explaining, grids
from frontend.pages.base import Request, chosen, page
from frontend.pages.explanations.trail import Trail
from frontend.pages.runs.frame import finished_run, render_run
from frontend.pages.waiting import waiting_for
from frontend.roles import Permission
from frontend.shown_steps import StepShower
from frontend.visibility import get_input_spec
from tariffs.explaining.catalogue import explainers
from tariffs.explaining.origins import Figure, Origin
from tariffs.explaining.writing import precisely
from tariffs.models import Run
from tariffs.store.derived import load_matrix_rows, load_outline
from tariffs.store.details import NotReadyError
from tariffs.store.explanations import workings_of
from tariffs.store.opened import WITHHELD
from tariffs.tables.table import FIRST_ROW, Matrix, Table

_INPUT_ROWS_A_PAGE, _TERMS_A_PAGE = 25, 15


@page(get=Permission.READ_RUNS)
def explanation(request: Request, run_id: int, table: str, column: str) -> HttpResponse:
    run, figure = finished_run(request, run_id), explaining.asked_figure(table, column, request.GET)
    trail = Trail.of(request).before(figure)
    try:
        explained = explaining.explained_or_404(run, figure, WITHHELD)
    except NotReadyError as missing:
        so_far = {**_without_steps(run, figure), "waiting": waiting_for(run, missing), "way": trail.links(run.pk)}
        return render_run(request, run, "waiting/figure.html", "", so_far)
    spec, onward = explained.row.table.spec, trail.then(figure)

    def address(origin: Origin) -> str:
        return onward.onto(explaining.origin_url(run.pk, origin))

    opened, number = request.GET.get("step", ""), request.GET.get("page", "")
    shower = StepShower(explained.explanation, address, opened, number, _TERMS_A_PAGE)
    context = {
        "title": explaining.title_of(figure),
        "table_label": spec.label,
        "subject": " · ".join(explaining.subject_of(figure)),
        "figure": grids.cell_of(explained.value, spec[column]).text,
        "unit": spec[column].unit,
        "precisely": precisely(explained.value, spec[column]),
        "account": explained.explanation.account,
        "agrees": explained.agrees,
        "steps": shower.steps(),
        "way": trail.links(run.pk),
    }
    return render_run(request, run, "explanations/figure.html", "", context)


def _without_steps(run: Run, figure: Figure) -> dict[str, object]:
    """With its value, if the run keeps it."""
    explainer = explainers()[figure.table]
    spec, column = explainer.table, explainer.table[figure.column]
    row = None if explainer.work_out else workings_of(run).row(spec, *figure.key)
    return {
        "title": explaining.title_of(figure),
        "table_label": spec.label,
        "subject": " · ".join(explaining.subject_of(figure)),
        "figure": grids.cell_of(row[column.name], column).text if row else "",
        "unit": column.unit,
    }


@page(get=Permission.READ_RUNS)
def frozen_input(request: Request, run_id: int, table: str) -> HttpResponse:
    """It opens at the page that holds the `row` and `column` asked for."""
    run, spec = finished_run(request, run_id), get_input_spec(table)
    whole = load_outline(run.snapshot_id)[spec]
    if not len(whole):
        raise Http404
    number, column = chosen(request, "row", whole.row_numbers, 0), request.GET.get("column", "")
    holding = max(0, number - FIRST_ROW) // _INPUT_ROWS_A_PAGE + 1
    rows = Paginator(range(len(whole)), _INPUT_ROWS_A_PAGE).get_page(request.GET.get("page", holding))
    part = whole.between(rows.start_index() - 1, rows.end_index())
    names = part.matrix.names if part.matrix else ()
    if names:
        part = replace(part, matrix=Matrix(names, load_matrix_rows(run.snapshot_id, spec, np.array(list(rows)))))
    first = names.index(column) // grids.MOST_MATRIX_COLUMNS * grids.MOST_MATRIX_COLUMNS if column in names else 0
    grid, marked = _marked(grids.input_grid(part, first), part, number, column)
    context = {"spec": spec, "page": rows, "grid": grid, "marked": marked, "way": Trail.of(request).links(run.pk)}
    return render_run(request, run, "explanations/input.html", "", context)


def _marked(grid: grids.Grid, part: Table, number: int, column: str) -> tuple[grids.Grid, dict[str, object]]:
    """The grid with that cell marked, and what to say of the cell. A column of dispatch is named by its label."""
    names = [None, *(heading.code or heading.label for heading in grid.headings[1:])]
    if number not in part.row_numbers or column not in names:
        return grid, {}
    index, across = part.row_numbers.index(number), names.index(column)
    rows = [list(row) for row in grid.rows]
    cell = rows[index][across] = replace(rows[index][across], marked=True)
    key = " · ".join(explaining.key_in_words(part.spec, [part.row(index).text(name) for name in part.spec.key]))
    return replace(grid, rows=rows), {"row": number, "key": key, "heading": grid.headings[across], "text": cell.text}
