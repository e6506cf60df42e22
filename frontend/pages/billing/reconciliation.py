"""A tariff year's invoices against what the year was allowed."""

from dataclasses import dataclass, replace
from decimal import Decimal

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from billing.engine.calendar import first_day
from billing.engine.reconciliation import Reconciliation, tables
from billing.engine.reconciliation.accounts import Account
from billing.store.invoices import total
from billing.store.reconciliations import Reconciled, reconcile
from frontend import charts, grids
from frontend.grids import Grid, Heading, Shown, cell_of
from frontend.pages.base import Request, chosen, page
from frontend.pages.billing.lines import BALBOAS, money, money_heading, month_headings
from frontend.pages.runs.frame import svg_response
from frontend.roles import Permission
from frontend.templatetags.billing import month_label
from frontend.visibility import get_study
from frontend.wording import current_language, short_month
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.problems import InputError
from tariffs.store.approvals import approvals_of, months_of_run
from tariffs.tables.inputs import REVENUE_ADJUSTMENTS


@dataclass(frozen=True)
class ShownAccount:
    account: Account
    label: str

    @property
    def months_billed(self) -> int:
        return sum(month.is_billed for month in self.account.months[:MONTHS_A_YEAR])

    @property
    def is_open(self) -> bool:
        return self.months_billed < MONTHS_A_YEAR

    @property
    def difference_so_far(self) -> Decimal:
        return self.account.difference - self.account.causes.get(tables.NOT_BILLED, 0)


@page(get=Permission.READ_BILLING)
def reconciliation(request: Request, study_id: int, year: int) -> HttpResponse:
    study, reconciled = get_study(study_id), _reconciled(study_id, year)
    found = reconciled.reconciliation
    accounts = {a.name: ShownAccount(a, cell_of(a.name, tables.ACCOUNT).text) for a in found.accounts}
    proposed = found.tables[REVENUE_ADJUSTMENTS.name]
    context = {
        "study": study,
        "year": year,
        "years": _years(study_id),
        "run": reconciled.approval.run,
        "accounts": list(accounts.values()),
        "by_concept": _by_concept(found),
        "others": [
            (spec, grids.grid(found.tables[spec.name], *spec.names[1:]))
            for spec in (tables.COMPENSATION_BALANCE, tables.SPLITS, tables.DISTRIBUTOR_PARTS)
            if len(found.tables[spec.name])
        ],
        "proposal": grids.grid(proposed),
        "findings": found.findings,
    }
    if accounts:
        context |= _account_context(study_id, found, accounts[chosen(request, "account", list(accounts))])
    return render(request, "billing/reconciliation.html", context)


@page(get=Permission.READ_BILLING)
def chart(request: Request, study_id: int, year: int, account: str) -> HttpResponse:
    accounts = _reconciled(get_study(study_id).pk, year).reconciliation.accounts
    months = next((each.months for each in accounts if each.name == account), None)
    if months is None:
        raise Http404
    series = {_("Allowed"): [float(m.target) for m in months], _("Billed"): [float(m.billed) for m in months]}
    names = [short_month(first_day(month.month)) for month in months]
    span = " – ".join(month_label(month.month) for month in (months[0], months[-1]))
    response = svg_response(charts.columns_chart(names, series, span, BALBOAS))
    # Unlike a run's charts, it changes with each month that is issued.
    response["Cache-Control"] = "private, no-cache"
    return response


def _reconciled(study_id: int, year: int) -> Reconciled:
    try:
        return reconcile(study_id, year)
    except InputError:
        raise Http404 from None


def _years(study_id: int) -> range:
    """Those with an approved run in force."""
    approvals = approvals_of(study_id)
    period, first = months_of_run(approvals[0].run), min(approval.from_month for approval in approvals)
    return range(period.index(first) // MONTHS_A_YEAR + 1, len(period) // MONTHS_A_YEAR + 1)


def _account_context(study_id: int, found: Reconciliation, shown: ShownAccount) -> dict[str, object]:
    name, sums = shown.account.name, ("target", "billed", "difference")
    causes, months = (found.tables[spec.name].where(account=name) for spec in (tables.CAUSES, tables.MONTHS))
    by_month = grids.grid(months, "month", "is_billed", *sums, totals=sums)
    spelt = zip(month_headings(*months.texts("month")), by_month.rows, strict=True)
    return {
        "chosen": shown,
        "causes": grids.grid(causes, "cause", "amount", totals=["amount"]),
        "months": replace(by_month, rows=[[Shown(month), *row[1:]] for month, row in spelt]),
        "chart_url": f"{reverse('billing-chart', args=[study_id, found.year, name])}?in={current_language()}",
    }


def _by_concept(found: Reconciliation) -> Grid:
    """A row for each month, and a column for each concept."""
    table, concept = found.tables[tables.BY_CONCEPT.name], tables.BY_CONCEPT["concept"]
    amounts = {(row.text("month"), row.text("concept")): row.money("amount") for row in table}
    months = sorted(set(table.texts("month")))
    names = [choice.value for choice in concept.choices if choice.value in table.texts("concept")]
    figures = [[amounts.get((month, name), total([])) for name in names] for month in months]

    def row(label: str, parts: list[Decimal]) -> list[Shown]:
        return [Shown(label), *map(money, parts), money(total(parts))]

    return Grid(
        [Heading(_("Month")), *(money_heading(cell_of(n, concept).text) for n in names), money_heading(_("Total"))],
        list(map(row, month_headings(*months), figures)),
        row(_("Total"), [total(column) for column in zip(*figures, strict=True)]),
    )
