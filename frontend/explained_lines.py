"""Finding the invoice line that an address names, for the page and the API."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from django.http import Http404
from django.utils.http import urlencode
from django.utils.text import capfirst

from billing.engine.explaining import tracing
from billing.engine.lines import Line
from billing.models import Invoice
from billing.store.drafts import Draft
from billing.store.explanations import ExplainedLine, explain_issued, explain_previewed
from billing.store.previews import Preview
from billing.tables import CONCEPT
from frontend.templatetags.billing import month_label
from frontend.wording import say
from tariffs.explaining.origins import Figure, Origin
from tariffs.explaining.workings import NoSuchFigureError
from tariffs.tables.columns import LINE, POINT

PARTIES = ("issuer", "agent")


def draft_of(preview: Preview, query: Mapping[str, object]) -> Draft:
    parties = tuple(map(query.get, PARTIES))
    draft = next((draft for draft in preview.drafts if (draft.issuer, draft.agent) == parties), None)
    if draft is None:
        raise Http404
    return draft


def issued_line(invoice: Invoice, query: Mapping[str, object], position: int) -> ExplainedLine:
    return _found(partial(explain_issued, invoice), query, position, invoice.line_count)


def previewed_line(preview: Preview, query: Mapping[str, object], position: int) -> ExplainedLine:
    draft = draft_of(preview, query)
    return _found(partial(explain_previewed, preview, draft), query, position, len(draft.lines))


def _found(
    explain: Callable[[int, Sequence[str]], ExplainedLine], query: Mapping[str, object], position: int, count: int
) -> ExplainedLine:
    if not 1 <= position <= count:
        raise Http404
    key = [str(query.get(name, "")) for name in tracing.KEY]
    try:
        return explain(position, key if any(key) else ())
    except NoSuchFigureError:
        raise Http404 from None


def line_url(path: str, query: Mapping[str, object], key: Sequence[str] = ()) -> str:
    """Of the invoice line that this request is about or, with a `key`, of a traced cost behind it."""
    parties = [(name, str(query[name])) for name in PARTIES if name in query]
    asked = urlencode([*parties, *zip(tracing.KEY, key, strict=False)])
    return f"{path}?{asked}" if asked else path


def traced_url(path: str, query: Mapping[str, object], origin: Origin) -> str:
    """Empty for any origin but the month's tracing."""
    return line_url(path, query, origin.key) if isinstance(origin, Figure) and origin.table == tracing.TRACING else ""


def concept_of(line: Line) -> str:
    return ": ".join(filter(None, (say(CONCEPT.choice_label(line.concept)), line.detail)))


def payer_of(line: Line) -> str:
    return " · ".join(filter(None, (_month_of(line), line.agent, line.point or line.bus)))


def title_of(explained: ExplainedLine) -> str:
    return say(explained.explanation.last.column.label) if explained.traced else concept_of(explained.line)


def subject_of(explained: ExplainedLine) -> str:
    if not explained.traced:
        return payer_of(explained.line)
    named = (f"{say(column.label)} {name}" for column, name in zip((POINT, LINE), explained.traced.key, strict=False))
    return " · ".join((_month_of(explained.line), *named))


def _month_of(line: Line) -> str:
    return str(capfirst(month_label(line.month)))
