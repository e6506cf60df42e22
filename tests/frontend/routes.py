"""An address for every route, each leading to something that exists."""

from django.urls import get_resolver, reverse

from billing.models import Invoice
from frontend import accounts
from frontend.roles import Role
from tariffs.reading import read_json
from tariffs.store.reductions import reduce_study
from tariffs.store.studies import create_study
from tariffs.store.submissions import submit
from tests.billing.ledger import approved_study, issue, run_of
from tests.billing.studies import approved
from tests.frontend.test_hourly import FOUR
from tests.support import case_tables
from tests.tariffs.submitting import as_file

_BILLING = ("billing", "month", "invoice", "statement", "agent-statement", "reconciliation")
_QUERIES = {
    "run-usage-chart": "?line=AB",
    "run-bill-chart": "?category=BTS&energy=400",
    "billing-preview": "?issuer=RED&agent=GEN",
    "billing-statement": "?agent=GEN",
}


def routes(resolver=None, prefix=""):
    """Each route's name, and the names of its arguments."""
    for entry in (resolver or get_resolver()).url_patterns:
        if hasattr(entry, "url_patterns"):
            yield from routes(entry, f"{entry.namespace}:" if entry.namespace else prefix)
        else:
            yield f"{prefix}{entry.name}", list(entry.pattern.converters)


def route_urls():
    """Runs are drafts, but for the one that billing uses."""
    usual, special = _arguments()

    def url(route, arguments):
        name = route.removeprefix("api:")
        values = usual | (special["billing"] if name.startswith(_BILLING) else {}) | special.get(name, {})
        return reverse(route, kwargs={argument: values[argument] for argument in arguments}) + _QUERIES.get(name, "")

    return {route: url(route, arguments) for route, arguments in routes()}


def _stored(tables):
    return create_study(read_json({"tables": tables}), by="analyst")[0].pk


def _run(case):
    run = run_of(_stored(case_tables(case)))
    return {"run_id": run.pk, "study_id": run.study_id}


def _arguments():
    """Those of most routes, and those that differ by route."""
    usual, traced, retail = _run("three-bus-2011"), _run("three-bus-2021"), _run("distribution")
    accounts.save_user("transmitter", Role.TRANSMITTER, by="test")
    sent = as_file(agents=[{"agent": "NEW", "kind": "generator"}])
    billed = approved_study(approved())
    issue(billed, "2011-07")
    usual |= {
        "submission_id": submit(usual["study_id"], 1, *sent, by="transmitter").pk,
        "invoice_id": Invoice.objects.first().pk,
        "method": "cuspt-2011",
        "extension": "zip",
        "month": "2011-07",
        "year": 1,
        "account": "use",
    }
    return usual, {
        "billing": {"study_id": billed},
        "billing-preview": {"month": "2011-08"},
        "month-table": {"name": "readings"},
        "agent-statement-file": {"extension": "pdf"},
        "study-table": {"name": "buses"},
        "study-reduction": {"study_id": reduce_study(_stored(FOUR), 1, by="analyst").study.pk},
        "run-table": {"name": "zone_charges"},
        "run-chart": {"name": "demand"},
        **dict.fromkeys(("run-usage", "run-usage-chart"), traced),
        **dict.fromkeys(("run-bill", "run-typical-bills", "study-supply"), retail),
        "run-bill-chart": retail | {"name": "bills"},
    }
