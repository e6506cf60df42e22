"""A month's data: uploading it, and the rows that the month is billed from."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from billing.store import uploads
from billing.store.books import Books
from billing.store.intake import UPLOADABLE, Sent
from billing.store.uploads import RowCounts
from frontend import grids
from frontend.grids import Grid, Heading, Shown
from frontend.pages.base import Request, chosen, page, page_of
from frontend.pages.billing.frame import calendar_of
from frontend.pages.billing.moves import corrected_moves
from frontend.pages.uploading import form_page, only_checks, posted_upload
from frontend.roles import Permission
from frontend.visibility import get_study
from frontend.wording import say
from tariffs.problems import InputError
from tariffs.tables import display


@page(get=Permission.READ_BILLING, post=Permission.UPLOAD_READINGS)
def month_data(request: Request, study_id: int, month: str) -> HttpResponse:
    outcome = _receive(request, get_study(study_id).pk, month) if request.method == "POST" else {}
    context = {
        **calendar_of(study_id).around(month),
        "uploadable": list(UPLOADABLE.values()),
        "uploads": uploads.uploads_of(study_id, month).prefetch_related(None),
        "given": request.POST,
    }
    # A later approval of a shorter period can leave an issued month with no run in force.
    with suppress(InputError):
        context |= _rows(request, study_id, month)
    return form_page(request, "billing/data.html", context | outcome)


def _receive(request: Request, study_id: int, month: str) -> dict[str, Any]:
    try:
        file = posted_upload(request)
        sent = Sent(file.file.getvalue(), file.name, month, replace="replace" in request.POST)
        if only_checks(request):
            receipt = uploads.check_data(study_id, sent)
        else:
            receipt = uploads.upload_data(study_id, sent, by=request.user.username)
    except InputError as error:
        return {"problems": error.problems}
    saved = receipt.upload is not None
    return {
        "receipt": receipt,
        "counts": _counts_grid(receipt.counts),
        "affected": [(a, corrected_moves(study_id, a.month, a.changes, linked=saved)) for a in receipt.affected],
    }


def _rows(request: Request, study_id: int, month: str) -> dict[str, Any]:
    tables = {table.spec.name: table for table in Books(study_id).data(month)}
    if not tables:
        return {}
    table = tables[chosen(request, "table", list(tables))]
    rows = page_of(request, range(len(table)))
    return {
        "tables": [(name, each.spec.label, len(each)) for name, each in tables.items()],
        "table": table.spec.name,
        "page": rows,
        "grid": grids.input_grid(table.take(list(rows))),
    }


def _counts_grid(counts: Iterable[RowCounts]) -> Grid:
    labels = (_("New rows"), _("Changed rows"), _("Removed rows"), _("Rows as they were"))
    return Grid(
        [Heading(_("Table")), Heading(_("Month or tariff year")), *(Heading(label, numeric=True) for label in labels)],
        [
            [
                Shown(say(count.spec.label)),
                Shown(count.scope),
                *(
                    Shown(display.number(n, 0), True)
                    for n in (count.added, count.changed, count.removed, count.unchanged)
                ),
            ]
            for count in counts
        ],
    )
