"""An address for every route, each leading to something that exists."""

from django.urls import get_resolver, reverse

from billing.models import Invoice
from frontend.access import accounts
from frontend.roles import Role
from tariffs.reading import read_json
from tariffs.store.approvals import approve_run
from tariffs.store.reductions import reduce_study
from tariffs.store.studies import create_study
from tariffs.store.submissions import submit
from tariffs.store.sweeps import start_sweep
from tariffs.sweeping.targets import Target
from tests.billing.ledger import approved_study, issue, run_of
from tests.billing.studies import approved
from tests.frontend.test_hourly import FOUR
from tests.support import case_tables
from tests.tariffs.submitting import as_file

_BILLING = ("billing", "month", "invoice", "statement", "agent-statement", "reconciliation")
_QUERIES = {
    "run-usage-chart": "?line=AB",
    "run-bill-chart": "?category=BTS&energy=400",
    **dict.fromkeys(("billing-preview", "billing-preview-line", "month-preview-line"), "?issuer=RED&agent=GEN"),
    **dict.fromkeys(("run-agent", "run-agent-chart", "run-agent-lines"), "?agent=HIDRO"),
    **dict.fromkeys(
        ("compare", "compare-causes", "compare-agents-chart", "compare-causes-chart"), "?before={run_id}&after={after}"
    ),
    "run-reinforcement-shares": "?line=AC",
    "run-explanation": "?year=1&zone=1&side=generation",
    "billing-statement": "?agent=GEN",
}


def routes(resolver=None, prefix=""):
    """Each route's name, and the names of its arguments."""
    for entry in (resolver or get_resolver()).url_patterns:
        if hasattr(entry, "url_patterns"):
            yield from routes(entry, f"{entry.namespace}:" if entry.namespace else prefix)
        else:
            yield f"{prefix}{entry.name}", list(entry.pattern.converters)


def route_urls(*, approve=False, **given):
    """Runs are drafts, but for the one that billing uses. `approve` approves those in the paths too."""
    usual, special = _arguments()
    if approve:
        for run_id in {values["run_id"] for values in (usual, *special.values()) if "run_id" in values}:
            approve_run(run_id, by="approver", reason="As resolved.")

    def url(route, arguments):
        name = route.removeprefix("api:")
        values = usual | (special["billing"] if name.startswith(_BILLING) else {}) | special.get(name, {})
        values |= given
        query = _QUERIES.get(name, "").format(**values)
        return reverse(route, kwargs={argument: values[argument] for argument in arguments}) + query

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
    cheaper = [row | {"amount": float(row["amount"]) / 2} for row in case_tables()["revenue"]]
    factor = Target("quantities", "mw", by_factor=True)
    usual |= {
        "after": run_of(usual["study_id"], revenue=cheaper).pk,
        "revision": 2,
        "sweep_id": start_sweep(usual["study_id"], factor, "1", "2", "2", by="analyst").pk,
        "position": 1,
        "file": "report.xlsx",
        "user_id": accounts.save_user("someone", Role.AUDITOR, by="test").pk,
        "table": "zone_charges",
        "column": "charge",
        "submission_id": submit(usual["study_id"], 1, *sent, by="transmitter").pk,
        "invoice_id": Invoice.objects.first().pk,
        "method": "cuspt-2011",
        "extension": "zip",
        "month": "2011-07",
        "year": 1,
        "account": "use",
        "key": "0" * 64,
    }
    return usual, {
        "billing": {"study_id": billed},
        **{route: {"month": "2011-08"} for route in ("billing-preview", "billing-preview-line", "month-preview-line")},
        "run-input": {"table": "lines"},
        "month-table": {"name": "readings"},
        "agent-statement-file": {"extension": "pdf"},
        **{route: {"name": "buses"} for route in ("study-table", "study-edit", "study-paste")},
        "study-reduction": {"study_id": reduce_study(_stored(FOUR), 1, by="analyst").study.pk},
        "run-table": {"name": "zone_charges"},
        "run-chart": {"name": "demand"},
        **dict.fromkeys(("run-usage", "run-usage-chart", "run-agent-lines"), traced),
        **dict.fromkeys(("run-bill", "run-typical-bills", "study-supply"), retail),
        "run-bill-chart": retail | {"name": "bills"},
    }
