"""How an invoice line came about."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import partial

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from billing.engine.explaining import tracing
from billing.store.explanations import ExplainedLine
from billing.store.previews import preview_month
from frontend import explained_lines, grids
from frontend.explaining import origin_url
from frontend.pages.base import Request, page
from frontend.roles import Permission
from frontend.shown_steps import StepShower
from frontend.visibility import get_invoice, get_study
from frontend.wording import say
from tariffs.explaining.origins import InputCell, Origin
from tariffs.problems import InputError
from tariffs.tables.table import FIRST_ROW, Matrix, Table


@page(get=Permission.READ_BILLING)
def issued(request: Request, invoice_id: int, position: int) -> HttpResponse:
    invoice = get_invoice(invoice_id)
    back = (invoice.code, reverse("invoice", args=[invoice.pk]))
    return _page(request, explained_lines.issued_line(invoice, request.GET, position), back)


@page(get=Permission.READ_BILLING)
def previewed(request: Request, study_id: int, month: str, position: int) -> HttpResponse:
    try:
        preview = preview_month(get_study(study_id).pk, month)
    except InputError:
        # The month's page says what is wrong.
        return redirect("billing-month", study_id, month)
    explained = explained_lines.previewed_line(preview, request.GET, position)
    parties = urlencode({"issuer": explained.line.issuer, "agent": explained.line.agent})
    return _page(request, explained, (_("Preview"), f"{reverse('billing-preview', args=[study_id, month])}?{parties}"))


def _page(request: Request, explained: ExplainedLine, back: tuple[str, str]) -> HttpResponse:
    cited: dict[str, set[InputCell]] = defaultdict(set)

    def address(origin: Origin) -> str:
        """The month's own rows are listed under the steps: those of them that the steps show."""
        if isinstance(origin, InputCell) and origin.table in explained.data.tables:
            cited[origin.table].add(origin)
            return f"#{origin.table}"
        return explained_lines.traced_url(request.path, request.GET, origin) or origin_url(explained.run.pk, origin)

    steps = StepShower(explained.explanation, address, request.GET.get("step", ""), request.GET.get("page", "")).steps()
    tables = (_rows_of(explained.data.tables[name], cells) for name, cells in cited.items())
    context = {
        "study": explained.run.study,
        "explained": explained,
        "title": explained_lines.title_of(explained),
        "subject": explained_lines.subject_of(explained),
        "back": back,
        "way": _way(request, explained),
        "steps": steps,
        "cited": [(table.spec, grids.input_grid(table)) for table in tables],
    }
    return render(request, "billing/explanation.html", context)


def _way(request: Request, explained: ExplainedLine) -> list[tuple[str, str, str]]:
    """From the invoice line down to the traced cost that is shown: each title, subject and address."""
    if not explained.traced:
        return []
    line, key = explained.line, explained.traced.key
    address = partial(explained_lines.line_url, request.path, request.GET)
    stops = [
        (explained_lines.concept_of(line), explained_lines.payer_of(line), address()),
        (say(tracing.OF_POINT.label), key[0], address(key[:1])),
    ]
    return stops[: len(key)]


def _rows_of(table: Table, cells: Collection[InputCell]) -> Table:
    """Of the dispatch, which has a column for each point, only the columns cited."""
    rows = table.take(sorted({cell.row - FIRST_ROW for cell in cells}))
    if not rows.matrix:
        return rows
    cited = {cell.column for cell in cells}
    kept = {name: index for index, name in enumerate(rows.matrix.names) if name in cited}
    return replace(rows, matrix=Matrix(tuple(kept), rows.matrix.values[:, list(kept.values())]))
