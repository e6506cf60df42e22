"""How an invoice line came about."""

from collections import defaultdict

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from billing.store.explanations import ExplainedLine
from billing.store.previews import preview_month
from frontend import explained_lines, grids
from frontend.explaining import origin_url
from frontend.pages.base import Request, page
from frontend.roles import Permission
from frontend.shown_steps import StepShower
from frontend.visibility import get_invoice, get_study
from tariffs.explaining.origins import InputCell, Origin
from tariffs.problems import InputError
from tariffs.tables.table import FIRST_ROW


@page(get=Permission.READ_BILLING)
def issued(request: Request, invoice_id: int, position: int) -> HttpResponse:
    invoice = get_invoice(invoice_id)
    back = (invoice.code, reverse("invoice", args=[invoice.pk]))
    return _page(request, explained_lines.issued_line(invoice, position), back)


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
    cited: dict[str, set[int]] = defaultdict(set)

    def address(origin: Origin) -> str:
        """The month's own rows are listed under the steps: those of them that the steps show."""
        if isinstance(origin, InputCell) and origin.table in explained.data.tables:
            cited[origin.table].add(origin.row - FIRST_ROW)
            return f"#{origin.table}"
        return origin_url(explained.run.pk, origin)

    steps = StepShower(explained.explanation, address, request.GET.get("step", ""), request.GET.get("page", "")).steps()
    tables = (explained.data.tables[name].take(sorted(rows)) for name, rows in cited.items())
    context = {
        "study": explained.run.study,
        "explained": explained,
        "title": explained_lines.title_of(explained),
        "subject": explained_lines.subject_of(explained),
        "back": back,
        "steps": steps,
        "cited": [(table.spec, grids.input_grid(table)) for table in tables],
    }
    return render(request, "billing/explanation.html", context)
