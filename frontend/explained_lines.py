"""Finding the invoice line that an address names, for the page and the API."""

from collections.abc import Mapping

from django.http import Http404

from billing.models import Invoice
from billing.store.drafts import Draft
from billing.store.explanations import ExplainedLine, explain_issued, explain_previewed
from billing.store.previews import Preview
from billing.tables import CONCEPT
from frontend.wording import say


def draft_of(preview: Preview, query: Mapping[str, object]) -> Draft:
    parties = (query.get("issuer"), query.get("agent"))
    draft = next((draft for draft in preview.drafts if (draft.issuer, draft.agent) == parties), None)
    if draft is None:
        raise Http404
    return draft


def issued_line(invoice: Invoice, position: int) -> ExplainedLine:
    if not 1 <= position <= invoice.line_count:
        raise Http404
    return explain_issued(invoice, position)


def previewed_line(preview: Preview, query: Mapping[str, object], position: int) -> ExplainedLine:
    draft = draft_of(preview, query)
    if not 1 <= position <= len(draft.lines):
        raise Http404
    return explain_previewed(preview, draft, position)


def title_of(explained: ExplainedLine) -> str:
    line = explained.line
    return ": ".join(filter(None, (say(CONCEPT.choice_label(line.concept)), line.detail)))


def subject_of(explained: ExplainedLine) -> str:
    line = explained.line
    return " · ".join(filter(None, (line.month, line.agent, line.point or line.bus)))
