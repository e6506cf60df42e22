"""Every route against every role. A route that is missing from ALLOWED fails the first test."""

import re

import pytest
from django.test import Client

from frontend.access import accounts
from frontend.models import User
from frontend.roles import SCOPES
from tariffs.models import Approval, Run
from tariffs.reading import Read
from tariffs.store.studies import create_study
from tests.billing.ledger import run_of
from tests.frontend.routes import route_urls, routes
from tests.support import case_tables, case_zip

WRITERS = {"analyst", "approver", "admin"}
READERS = WRITERS | {"auditor"}
EVERYONE = READERS | {"transmitter"}
RESULTS = READERS | {"transmitter, once the run is approved"}
SUBMITTERS = WRITERS | {"transmitter"}
APPROVERS = {"approver", "admin"}
ISSUERS = {"transmitter"}
ADMINS = {"admin"}
PUBLIC = {"healthz", "readyz", "login"}
OWN_TOKEN = {"metrics"}

ALLOWED = {
    "api:schema": {"GET": EVERYONE},
    "api:docs": {"GET": EVERYONE},
    "api:studies": {"GET": EVERYONE, "POST": WRITERS},
    "api:study": {"GET": EVERYONE},
    "api:study-table": {"GET": READERS, "PUT": WRITERS},
    "api:study-runs": {"GET": EVERYONE, "POST": WRITERS},
    "api:runs": {"GET": EVERYONE},
    "api:run": {"GET": RESULTS},
    "api:run-cancel": {"POST": WRITERS},
    "api:run-table": {"GET": RESULTS},
    "api:template": {"GET": EVERYONE},
    "api:study-export": {"GET": READERS},
    "api:study-network": {"POST": WRITERS},
    "api:study-submissions": {"GET": EVERYONE, "POST": SUBMITTERS},
    "api:submissions": {"GET": EVERYONE},
    "api:submission": {"GET": EVERYONE},
    "api:submission-file": {"GET": EVERYONE},
    "api:submission-review": {"GET": READERS},
    "api:submission-accept": {"POST": WRITERS},
    "api:submission-reject": {"POST": WRITERS},
    "api:submission-refresh": {"POST": WRITERS},
    "api:run-payments": {"GET": RESULTS},
    "api:run-line-users": {"GET": RESULTS},
    "api:run-point-lines": {"GET": RESULTS},
    "api:run-line-duration": {"GET": RESULTS},
    "api:study-reduce": {"POST": WRITERS},
    "api:study-reduction": {"GET": READERS},
    "api:run-approve": {"POST": APPROVERS},
    "api:run-bill": {"GET": RESULTS},
    "api:run-typical-bills": {"GET": RESULTS},
    "api:study-supply": {"POST": WRITERS},
    "api:study-uploads": {"GET": EVERYONE, "POST": SUBMITTERS},
    "api:month-data": {"POST": SUBMITTERS},
    "api:month-issue": {"POST": ISSUERS},
    "api:month-correct": {"POST": ISSUERS},
    "api:study-approvals": {"GET": EVERYONE},
    "api:months": {"GET": EVERYONE},
    "api:month": {"GET": EVERYONE},
    "api:month-table": {"GET": EVERYONE},
    "api:month-preview": {"GET": EVERYONE},
    "api:month-recalculation": {"GET": EVERYONE},
    "api:month-file": {"GET": EVERYONE},
    "api:study-invoices": {"GET": EVERYONE},
    "api:invoice": {"GET": EVERYONE},
    "api:invoice-pdf": {"GET": EVERYONE},
    "api:statement": {"GET": EVERYONE},
    "api:agent-statement-file": {"GET": EVERYONE},
    "api:reconciliation": {"GET": EVERYONE},
    "api:reconciliation-file": {"GET": EVERYONE},
    "api:study-start": {"POST": WRITERS},
    "api:study-edit": {"POST": WRITERS},
    "api:study-undo": {"POST": WRITERS},
    "api:run-other-rules": {"POST": WRITERS},
    "api:sweep-cancel": {"POST": WRITERS},
    "api:study-history": {"GET": READERS},
    "api:compare": {"GET": READERS},
    "api:sweep": {"GET": READERS},
    "api:run-explanation": {"GET": RESULTS},
    "api:run-agents": {"GET": RESULTS},
    "api:run-agent": {"GET": RESULTS},
    "api:compare-causes": {"GET": READERS, "POST": WRITERS},
    "api:invoice-line": {"GET": EVERYONE},
    "api:study-check": {"GET": READERS},
    "api:sweep-charges": {"GET": READERS},
    "api:run-agent-lines": {"GET": RESULTS},
    "api:run-reinforcement-shares": {"GET": RESULTS},
    "api:study-sweeps": {"GET": READERS, "POST": WRITERS},
    "api:month-preview-line": {"GET": EVERYONE},
    "api:month-blank-readings": {"GET": EVERYONE},
    "api:audit": {"GET": READERS},
    "api:audit-file": {"GET": READERS},
    "api:run-report": {"GET": RESULTS},
    "api:month-report": {"GET": EVERYONE},
    "api:signing-key": {"GET": EVERYONE},
    "api:me": {"GET": EVERYONE},
    "home": {"GET": EVERYONE},
    "audit": {"GET": READERS},
    "studies": {"GET": EVERYONE},
    "study-new": {"GET": WRITERS, "POST": WRITERS},
    "study": {"GET": READERS},
    "study-table": {"GET": READERS, "POST": WRITERS},
    "study-export": {"GET": READERS},
    "study-network": {"GET": READERS, "POST": WRITERS},
    "study-reduce": {"GET": WRITERS, "POST": WRITERS},
    "study-reduction": {"GET": READERS},
    "templates": {"GET": EVERYONE},
    "submissions": {"GET": EVERYONE},
    "submission-new": {"GET": SUBMITTERS, "POST": SUBMITTERS},
    "submission": {"GET": EVERYONE, "POST": WRITERS},
    "submission-effect": {"GET": READERS},
    "run-start": {"POST": WRITERS},
    "run": {"GET": RESULTS},
    "run-progress": {"GET": RESULTS},
    "run-cancel": {"POST": WRITERS},
    "run-findings": {"GET": RESULTS},
    "run-tables": {"GET": RESULTS},
    "run-table": {"GET": RESULTS},
    "run-method": {"GET": RESULTS},
    "run-chart": {"GET": RESULTS},
    "run-schedule": {"GET": RESULTS},
    "run-schedule-chart": {"GET": RESULTS},
    "run-usage": {"GET": RESULTS},
    "run-usage-chart": {"GET": RESULTS},
    "run-approve": {"GET": APPROVERS, "POST": APPROVERS},
    "run-bill": {"GET": RESULTS},
    "run-bill-chart": {"GET": RESULTS},
    "study-supply": {"GET": WRITERS, "POST": WRITERS},
    "billing-month": {"GET": EVERYONE, "POST": ISSUERS},
    "billing-data": {"GET": EVERYONE, "POST": SUBMITTERS},
    "billing": {"GET": EVERYONE},
    "billing-study": {"GET": EVERYONE},
    "billing-preview": {"GET": EVERYONE},
    "billing-recalculation": {"GET": EVERYONE},
    "billing-statement": {"GET": EVERYONE},
    "billing-reconciliation": {"GET": EVERYONE},
    "billing-chart": {"GET": EVERYONE},
    "invoice": {"GET": EVERYONE},
    "study-start": {"POST": WRITERS},
    "study-edit": {"POST": WRITERS},
    "study-undo": {"POST": WRITERS},
    "run-other-rules": {"POST": WRITERS},
    "sweep-cancel": {"POST": WRITERS},
    "study-history": {"GET": READERS},
    "compare": {"GET": READERS},
    "sweep": {"GET": READERS},
    "run-explanation": {"GET": RESULTS},
    "run-agents": {"GET": RESULTS},
    "run-agent": {"GET": RESULTS},
    "compare-causes": {"GET": READERS, "POST": WRITERS},
    "invoice-line": {"GET": EVERYONE},
    "study-change": {"GET": READERS},
    "compare-agents-chart": {"GET": READERS},
    "compare-causes-chart": {"GET": READERS},
    "sweep-chart": {"GET": READERS},
    "run-input": {"GET": RESULTS},
    "run-map": {"GET": RESULTS},
    "run-map-file": {"GET": RESULTS},
    "run-names": {"GET": RESULTS},
    "run-detail": {"GET": RESULTS},
    "run-graphs": {"GET": RESULTS},
    "run-make-up-chart": {"GET": RESULTS},
    "run-years-chart": {"GET": RESULTS},
    "run-agent-chart": {"GET": RESULTS},
    "study-check": {"GET": READERS, "POST": WRITERS},
    "study-paste": {"POST": WRITERS},
    "study-sweep": {"GET": READERS, "POST": WRITERS},
    "billing-preview-line": {"GET": EVERYONE},
    "run-reports": {"GET": RESULTS},
    "billing-reports": {"GET": EVERYONE},
    "signing-key": {"GET": EVERYONE},
    "users": {"GET": ADMINS, "POST": ADMINS},
    "user": {"GET": ADMINS, "POST": ADMINS},
    "account": {"GET": EVERYONE, "POST": EVERYONE},
    "account-password": {"GET": EVERYONE, "POST": EVERYONE},
    "logout": {"POST": EVERYONE},
}

REFUSED = (401, 403, 404, 405)
PAGE_POLICY = {
    *("default-src 'self'", "img-src 'self' data:", "object-src 'none'"),
    *("base-uri 'none'", "form-action 'self'", "frame-ancestors 'none'"),
}
DRAWING_POLICY = {"default-src 'none'", "style-src 'unsafe-inline'"}
INLINE = re.compile(r"<style|<script(?![^>]*(?: src=|application/json))|<[^>]+\s(?:style|on[a-z]+)=[\"']")


@pytest.fixture
def urls(db):
    return route_urls()


def writes():
    return [(route, method) for route, methods in ALLOWED.items() for method in methods if method != "GET"]


def check_headers_and_markup(route, response):
    kind = response.get("Content-Type", "")
    policy = set(response["Content-Security-Policy"].split("; "))
    assert policy == PAGE_POLICY or (kind.startswith("image/svg") and policy == DRAWING_POLICY), route
    assert "private" in response["Cache-Control"], route
    assert "public" not in response["Cache-Control"], route
    assert not (kind.startswith("text/html") and INLINE.search(response.text)), route


def test_every_route_says_who_may_use_it():
    assert {name for name, _ in routes()} == set(ALLOWED) | PUBLIC | OWN_TOKEN


@pytest.mark.parametrize(
    "role", ["admin", *(pytest.param(role, marks=pytest.mark.tour) for role in sorted(EVERYONE - {"admin"}))]
)
def test_a_role_gets_what_it_is_allowed_and_nothing_else(api, pages, urls, role):
    with_token, logged_in, wrong = api(role), pages(role), []
    for route in sorted(ALLOWED, key=lambda route: route == "logout"):
        client = with_token if route.startswith("api:") else logged_in
        for method in ("GET", "PUT", "PATCH", "DELETE", "POST"):
            response = client.generic(method, urls[route])
            status, allowed = response.status_code, role in ALLOWED[route].get(method, ())
            is_sent_away = route != "logout" and response.get("Location", "").startswith("/login/")
            if (status not in REFUSED) != allowed or status >= 500 or is_sent_away:
                wrong.append((route, method, status))
            check_headers_and_markup(route, response)
    assert wrong == []


def test_the_transmitter_reads_an_approved_run_and_learns_nothing_of_the_drafts_beside_it(api, pages):
    urls = route_urls(approve=True)
    agents = [*case_tables()["agents"], {"agent": "UNANNOUNCED", "kind": "generator"}]
    run_of(Run.objects.get(pk=urls["run"].split("/")[2]).study_id, agents=agents)
    drafts = "|".join(str(pk) for pk in Run.objects.filter(approval=None).values_list("pk", flat=True))
    leak = re.compile(
        rf"UNANNOUNCED|/runs/(?:{drafts})/|(?:[Cc]orrida |before=|after=|\"run(?:_id)?\":)(?:{drafts})\b|/sweeps/\d"
    )
    assert Approval.objects.count() == 4
    assert leak.search(pages("auditor").get(urls["study"]).text)
    clients, wrong = {True: api("transmitter"), False: pages("transmitter")}, []
    for route, methods in ALLOWED.items():
        client = clients[route.startswith("api:")]
        response, readers = client.get(urls[route]), methods.get("GET", ())
        if (response.status_code not in REFUSED) != (readers == RESULTS or "transmitter" in readers):
            wrong.append((route, response.status_code))
        # The link to the other language repeats the query that was sent.
        body = re.sub("<a [^>]*hreflang[^>]*>", "", response.getvalue().decode(errors="replace"))
        if found := leak.search(body):
            wrong.append((route, found[0]))
    for route, method in writes():
        if "transmitter" not in ALLOWED[route][method]:
            assert clients[route.startswith("api:")].generic(method, urls[route]).status_code == 403, route
    assert wrong == []


def test_a_write_needs_its_scope_with_a_token_and_csrf_with_a_session(pages, urls):
    sessions = {role: pages(role) for role in ("admin", "transmitter")}
    for route, method in writes():
        session = sessions["admin" if "admin" in ALLOWED[route][method] else "transmitter"]
        session.handler.enforce_csrf_checks = True
        response = session.generic(method, urls[route])
        assert response.status_code == 403, route
        assert re.search("CSRF|formulario", response.text), route

    opened = {}
    for user in User.objects.filter(username__in=sessions):
        for scopes in [[], *([scope] for scope in SCOPES if user.may(scope))]:
            client = Client(headers={"Authorization": f"Bearer {accounts.issue_token(user, by='test', scopes=scopes)}"})
            assert client.get(urls["api:studies"]).status_code == 200
            for route, method in writes():
                if route.startswith("api:") and client.generic(method, urls[route]).status_code != 403:
                    assert user.role in ALLOWED[route][method], route
                    opened.setdefault(route, set()).add(tuple(scopes))
    assert opened.keys() == {route for route, _method in writes() if route.startswith("api:")}
    assert all(len(ways) == 1 and ways != {()} for ways in opened.values()), opened
    assert opened["api:run-approve"] == {("approve_runs",)}


def test_no_route_breaks_on_a_study_that_is_still_empty(api, pages):
    empty = create_study(Read([], []), by="analyst", is_draft=True)[0]
    clients = {True: api("admin"), False: pages("admin")}
    for route, url in route_urls(study_id=empty.pk).items():
        if f"/{empty.pk}/" in url and "/studies/" in url:
            sent = {"file": case_zip(), "year": 1, "scenarios": 2}
            client = clients[route.startswith("api:")]
            assert max(client.get(url).status_code, client.post(url, sent).status_code) < 500, route


def test_only_the_login_page_and_the_health_checks_are_public(client, api, urls):
    with_token = api("admin")
    for route, url in urls.items():
        response = client.get(url)
        if route in PUBLIC:
            assert response.status_code == 200
            check_headers_and_markup(route, response)
        elif route.startswith("api:"):
            assert response.status_code == 401, route
        elif route not in OWN_TOKEN:
            assert response.url.startswith("/login/"), route
            assert with_token.get(url).url.startswith("/login/"), route
    assert client.get(urls["readyz"]).json() == {"status": "ok"}


def test_the_metrics_open_to_their_own_token_and_to_no_role(client, api, pages, monkeypatch):
    assert client.get("/metrics").status_code == 404
    monkeypatch.setenv("PLIEGO_METRICS_TOKEN", "for-the-monitor")
    others = [client, *(make(role) for make in (api, pages) for role in EVERYONE)]
    assert {other.get("/metrics").status_code for other in others} == {401}
    monitor = Client(headers={"Authorization": "Bearer for-the-monitor"})
    assert [monitor.get(url).status_code for url in ("/metrics", "/api/v1/studies/")] == [200, 401]


def test_the_transmitter_sees_only_names_and_periods(api, pages, finished):
    run, client = finished(), api("transmitter")
    (listed,) = client.get("/api/v1/studies/").json()["results"]
    assert set(listed) == {"id", "name", "period_start", "years", "illustrative"}
    assert client.get(f"/api/v1/studies/{run.study_id}/").json() == listed
    assert client.get("/api/v1/runs/").json()["results"] == []
    assert f"/runs/{run.pk}/" not in pages("transmitter").get("/").text
