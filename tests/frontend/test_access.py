"""Every route against every role. A route that is missing from ALLOWED fails the first test."""

from datetime import timedelta

import pytest
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from frontend.api.access import TokenThrottle
from frontend.models import Token, User
from tariffs.models import AuditEntry
from tariffs.reading import Read
from tariffs.store.studies import create_study
from tests.frontend.routes import route_urls, routes
from tests.support import case_zip

WRITERS = {"analyst", "approver", "admin"}
READERS = WRITERS | {"auditor"}
EVERYONE = READERS | {"transmitter"}
SUBMITTERS = WRITERS | {"transmitter"}
APPROVERS = {"approver", "admin"}
ISSUERS = {"transmitter"}
PUBLIC = {"healthz", "login"}

ALLOWED = {
    "api:schema": {"GET": EVERYONE},
    "api:docs": {"GET": EVERYONE},
    "api:studies": {"GET": EVERYONE, "POST": WRITERS},
    "api:study": {"GET": EVERYONE},
    "api:study-table": {"GET": READERS, "PUT": WRITERS},
    "api:study-runs": {"GET": EVERYONE, "POST": WRITERS},
    "api:runs": {"GET": EVERYONE},
    "api:run": {"GET": READERS},
    "api:run-cancel": {"POST": WRITERS},
    "api:run-table": {"GET": READERS},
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
    "api:run-payments": {"GET": READERS},
    "api:run-line-users": {"GET": READERS},
    "api:run-point-lines": {"GET": READERS},
    "api:run-line-duration": {"GET": READERS},
    "api:study-reduce": {"POST": WRITERS},
    "api:study-reduction": {"GET": READERS},
    "api:run-approve": {"POST": APPROVERS},
    "api:run-bill": {"GET": READERS},
    "api:run-typical-bills": {"GET": READERS},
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
    "api:run-explanation": {"GET": READERS},
    "api:run-agents": {"GET": READERS},
    "api:run-agent": {"GET": READERS},
    "api:compare-causes": {"GET": READERS, "POST": WRITERS},
    "api:invoice-line": {"GET": EVERYONE},
    "api:study-check": {"GET": READERS},
    "api:sweep-charges": {"GET": READERS},
    "api:run-agent-lines": {"GET": READERS},
    "api:run-reinforcement-shares": {"GET": READERS},
    "api:study-sweeps": {"GET": READERS, "POST": WRITERS},
    "api:month-preview-line": {"GET": EVERYONE},
    "api:month-blank-readings": {"GET": EVERYONE},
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
    "run": {"GET": READERS},
    "run-progress": {"GET": READERS},
    "run-cancel": {"POST": WRITERS},
    "run-findings": {"GET": READERS},
    "run-tables": {"GET": READERS},
    "run-table": {"GET": READERS},
    "run-method": {"GET": READERS},
    "run-chart": {"GET": READERS},
    "run-schedule": {"GET": READERS},
    "run-schedule-chart": {"GET": READERS},
    "run-usage": {"GET": READERS},
    "run-usage-chart": {"GET": READERS},
    "run-approve": {"GET": APPROVERS, "POST": APPROVERS},
    "run-bill": {"GET": READERS},
    "run-bill-chart": {"GET": READERS},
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
    "run-explanation": {"GET": READERS},
    "run-agents": {"GET": READERS},
    "run-agent": {"GET": READERS},
    "compare-causes": {"GET": READERS, "POST": WRITERS},
    "invoice-line": {"GET": EVERYONE},
    "study-change": {"GET": READERS},
    "compare-agents-chart": {"GET": READERS},
    "compare-causes-chart": {"GET": READERS},
    "sweep-chart": {"GET": READERS},
    "run-input": {"GET": READERS},
    "run-map": {"GET": READERS},
    "run-map-file": {"GET": READERS},
    "run-names": {"GET": READERS},
    "run-graphs": {"GET": READERS},
    "run-make-up-chart": {"GET": READERS},
    "run-years-chart": {"GET": READERS},
    "run-agent-chart": {"GET": READERS},
    "study-check": {"GET": READERS, "POST": WRITERS},
    "study-paste": {"POST": WRITERS},
    "study-sweep": {"GET": READERS, "POST": WRITERS},
    "billing-preview-line": {"GET": EVERYONE},
    "logout": {"POST": EVERYONE},
}


@pytest.fixture
def urls(db):
    return route_urls()


def test_every_route_says_who_may_use_it():
    assert {name for name, _ in routes()} == set(ALLOWED) | PUBLIC


@pytest.mark.parametrize("role", sorted(EVERYONE))
def test_a_role_gets_what_it_is_allowed_and_nothing_else(api, pages, urls, role):
    with_token, logged_in = api(role), pages(role)
    for route in sorted(ALLOWED, key=lambda route: route == "logout"):
        client = with_token if route.startswith("api:") else logged_in
        for method in ("GET", "PUT", "DELETE", "POST"):
            status = client.generic(method, urls[route]).status_code
            allowed = role in ALLOWED[route].get(method, ())
            assert (status not in (401, 403, 404, 405)) == allowed, (route, method, status)


def test_no_route_breaks_on_a_study_that_is_still_empty(api, pages):
    empty = create_study(Read([], []), by="analyst", is_draft=True)[0]
    clients = {True: api("admin"), False: pages("admin")}
    for route, url in route_urls(study_id=empty.pk).items():
        if f"/{empty.pk}/" in url and "/studies/" in url:
            sent = {"file": case_zip(), "year": 1, "scenarios": 2}
            client = clients[route.startswith("api:")]
            assert max(client.get(url).status_code, client.post(url, sent).status_code) < 500, route


def test_only_the_login_page_and_the_health_check_are_public(client, urls):
    for route, url in urls.items():
        response = client.get(url)
        if route in PUBLIC:
            assert response.status_code == 200
        elif route.startswith("api:"):
            assert response.status_code == 401, route
        else:
            assert response.url.startswith("/login/"), route


def test_the_transmitter_sees_only_names_and_periods(api, pages, finished):
    run, client = finished(), api("transmitter")
    (listed,) = client.get("/api/v1/studies/").json()["results"]
    assert set(listed) == {"id", "name", "period_start", "years", "illustrative"}
    assert client.get(f"/api/v1/studies/{run.study_id}/").json() == listed
    assert client.get("/api/v1/runs/").json()["results"] == []
    assert f"/runs/{run.pk}/" not in pages("transmitter").get("/").text


def last_line(capsys, *arguments):
    call_command("user", *arguments)
    return capsys.readouterr().out.splitlines()[-1]


def test_a_token_is_stored_only_as_a_hash_and_expires(capsys):
    secret = last_line(capsys, "etesa", "--role", "transmitter", "--token")
    client = Client(headers={"Authorization": f"Bearer {secret}"})
    assert client.get("/api/v1/studies/").status_code == 200
    assert secret not in str([*Token.objects.values(), *AuditEntry.objects.values()])
    Token.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert client.get("/api/v1/studies/").status_code == 401


def test_a_deactivated_user_loses_the_token(api):
    client = api()
    User.objects.update(is_active=False)
    assert client.get("/api/v1/studies/").status_code == 401


def test_the_printed_password_logs_in_and_a_token_leaves_it_alone(capsys, client):
    password = last_line(capsys, "asep", "--role", "analyst")
    last_line(capsys, "asep", "--role", "approver", "--token")
    assert client.post("/login/", {"username": "asep", "password": password}).status_code == 302
    assert User.objects.get().role == "approver"
    assert AuditEntry.objects.first().action == "user.logged_in"


def test_ten_wrong_passwords_lock_the_login(capsys, client):
    password = last_line(capsys, "asep", "--role", "analyst")
    for _ in range(10):
        client.post("/login/", {"username": "asep", "password": "wrong"})
    assert client.post("/login/", {"username": "asep", "password": password}).status_code == 429


def test_each_token_has_a_rate_of_its_own(api, monkeypatch):
    monkeypatch.setattr(TokenThrottle, "THROTTLE_RATES", {"token": "2/min"})
    client = api()
    assert [client.get("/api/v1/studies/").status_code for _ in range(3)] == [200, 200, 429]
    assert api().get("/api/v1/studies/").status_code == 200


def test_a_session_cannot_write_without_its_csrf_token(pages, store):
    client, study = pages(), store()
    client.handler.enforce_csrf_checks = True
    assert client.post(f"/api/v1/studies/{study.pk}/runs/").status_code == 403
    assert client.post(f"/studies/{study.pk}/run/").status_code == 403
