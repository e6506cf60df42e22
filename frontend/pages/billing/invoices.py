"""One invoice, issued or previewed, and all those of one agent."""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from billing.models import Invoice
from billing.store import invoices
from billing.store.drafts import Change, Draft
from billing.store.previews import Preview, preview_month
from frontend.explained_lines import draft_of
from frontend.grids import Grid
from frontend.pages.base import Request, chosen, page, page_of
from frontend.pages.billing.lines import Why, changed_lines, concepts_grid, lines_context, month_headings
from frontend.roles import Permission
from frontend.visibility import get_invoice, get_study
from tariffs.problems import InputError


@page(get=Permission.READ_BILLING)
def invoice(request: Request, invoice_id: int) -> HttpResponse:
    found = get_invoice(invoice_id)
    study_id = found.billed.study_id
    related = invoices.documents(study_id, found.month).filter(issuer=found.issuer, agent=found.agent)
    context = {
        "study": get_study(study_id),
        "invoice": found,
        "related": list(related),
        **lines_context(request, found.as_lines(), _why(found)),
    }
    return render(request, "billing/invoice.html", context)


@page(get=Permission.READ_BILLING)
def previewed(request: Request, study_id: int, month: str) -> HttpResponse:
    study = get_study(study_id)
    try:
        preview = preview_month(study_id, month)
    except InputError:
        # The month's page says what is wrong.
        return redirect("billing-month", study_id, month)
    draft = draft_of(preview, request.GET)
    if draft.standing and draft.change is Change.UNCHANGED:
        return redirect("invoice", draft.standing.pk)
    parties = urlencode({"issuer": draft.issuer, "agent": draft.agent})

    def why(position: int) -> str:
        return f"{reverse('billing-preview-line', args=[study_id, month, position])}?{parties}"

    context = {
        "study": study,
        "preview": preview,
        "draft": draft,
        "changed": _changed(study_id, preview, draft, why),
        **lines_context(request, draft.lines, why),
    }
    return render(request, "billing/previewed.html", context)


@page(get=Permission.READ_BILLING)
def statement(request: Request, study_id: int) -> HttpResponse:
    study, agents, agent = get_study(study_id), invoices.billed_agents(study_id), request.GET.get("agent", "")
    if agent not in agents:
        raise Http404
    years = sorted(set(invoices.documents(study_id).filter(agent=agent).values_list("billed__year", flat=True)))
    year = chosen(request, "year", [None, *years])
    found = invoices.statement(study_id, agent, year)
    context = {
        "study": study,
        "statement": found,
        "agents": list(agents.items()),
        "by_issuer": list(found.by_issuer.items()),
        "query": urlencode({"agent": agent, "year": str(year)} if year else {"agent": agent}),
        "years": years,
        "year": year,
        "page": page_of(request, found.entries),
        "concepts": concepts_grid(found.by_concept),
    }
    return render(request, "billing/statement.html", context)


def _why(issued: Invoice) -> Why:
    return lambda position: reverse("invoice-line", args=[issued.pk, position])


def _changed(study_id: int, preview: Preview, draft: Draft, why: Why) -> Grid | None:
    """Against the invoice that it corrects, or else that of the month before."""
    if draft.standing:
        labels = [_("As issued"), _("As corrected")]
        return changed_lines(draft.standing.as_lines(), draft.lines, labels, (_why(draft.standing), why))
    earlier = invoices.standing_invoices(study_id, preview.previous_month)
    if previous := earlier.filter(issuer=draft.issuer, agent=draft.agent).first():
        labels = month_headings(preview.previous_month, preview.month)
        return changed_lines(previous.as_lines(), draft.lines, labels, (_why(previous), why))
    return None
