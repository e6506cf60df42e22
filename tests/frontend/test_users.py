"""Managing users and tokens."""

from datetime import timedelta
from unittest.mock import patch

import pytest
from django.core.cache import cache, caches
from django.test import Client
from django.utils import timezone
from redis import RedisError

from frontend.access import accounts, rates, tokens
from frontend.models import Token, User
from frontend.roles import Role
from tariffs.models import AuditEntry
from tariffs.store.approvals import approve_run
from tariffs.store.submissions import submit
from tests.frontend.test_logins import actions, is_in, last_line, log_in, page_of, secret_on
from tests.tariffs.submitting import as_file


def bearer(secret):
    return Client(headers={"Authorization": f"Bearer {secret}"})


def status(client):
    return client.get("/api/v1/me/").status_code


def test_a_new_user_gets_a_temporary_password_that_is_shown_once(pages):
    admin = pages("admin")
    password = secret_on(admin.post("/users/", {"action": "create", "username": "etesa", "role": "transmitter"}))
    assert log_in("etesa", password).get("/").url == "/account/password/"
    assert password not in admin.get("/users/").text + admin.get(page_of("etesa")).text
    for name, role in (("ETESA", "admin"), ("etesa", "admin"), ("a b", "admin"), ("", "admin"), ("new", "king")):
        assert admin.post("/users/", {"action": "create", "username": name, "role": role}).status_code in (400, 409)
    assert dict(User.objects.values_list("username", "role")) == {"admin": "admin", "etesa": "transmitter"}


def test_the_last_admin_stays(pages):
    admin = pages("admin")
    for sent in ({"action": "deactivate"}, {"action": "change_role", "role": "approver"}):
        assert admin.post(page_of("admin"), sent).status_code == 409
    assert admin.post(page_of("admin"), {"action": "reset_password"}).status_code == 400
    pages("admin", "second")
    assert admin.post(page_of("admin"), {"action": "change_role", "role": "approver"}).url == "/account/"
    assert admin.get("/users/").status_code == 403


def test_deactivating_ends_sessions_and_tokens_for_good(api, pages):
    admin, session, program = pages("admin"), pages(), api()
    admin.post(page_of("analyst"), {"action": "deactivate"})
    assert status(program) == 401
    assert admin.post(page_of("analyst"), {"action": "issue_token", "days": 1}).status_code == 400
    admin.post(page_of("analyst"), {"action": "change_role", "role": "analyst"})
    assert User.objects.get(username="analyst").is_active
    assert (is_in(session), status(program)) == (False, 401)
    assert actions() >= {"user.deactivated", "token.revoked"}


def test_whoever_submitted_for_asep_cannot_become_the_transmitter(pages, store):
    pages()
    submit(store().pk, 1, *as_file(agents=[{"agent": "NEW", "kind": "generator"}]), by="analyst")
    assert pages("admin").post(page_of("analyst"), {"action": "change_role", "role": "transmitter"}).status_code == 409


@pytest.mark.parametrize("give", [accounts.reset_password, accounts.issue_token])
@pytest.mark.parametrize(
    ("holder", "account", "is_flagged"),
    [("analyst", "approver", True), ("approver", "analyst", True), ("admin", "approver", False)],
)
def test_an_approval_is_flagged_if_one_person_could_be_both(finished, give, holder, account, is_flagged):
    give(accounts.save_user(account, Role.APPROVER, by="test"), by=holder)
    approve_run(finished().pk, by="approver", reason="As resolved.")
    flags = AuditEntry.objects.filter(action="run.approval_flagged")
    assert [flag.detail for flag in flags] == [{"holder": holder, "account": account}] * is_flagged


def test_the_commands_token_has_the_whole_role_is_kept_as_a_hash_and_expires(capsys):
    secret = last_line(capsys, "etesa", "--role", "transmitter", "--token")
    assert bearer(secret).get("/api/v1/me/").json()["scopes"] == ["submit_data", "upload_readings", "issue_invoices"]
    assert secret not in str([*Token.objects.values(), *AuditEntry.objects.values()])
    Token.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert status(bearer(secret)) == 401
    reader = last_line(capsys, "etesa", "--role", "transmitter", "--token", "--scope", "read", "--days", "2")
    assert bearer(reader).get("/api/v1/me/").json()["scopes"] == []
    assert (Token.objects.last().expires_at - timezone.now()).days == 1


def test_a_scope_never_widens_a_role(pages):
    client, sent = pages("approver"), {"action": "issue_token", "days": 30}
    for bad in ({"scopes": "issue_invoices"}, {"scopes": "manage_users"}, {"days": 731}, {"days": "x"}):
        assert client.post("/account/", sent | bad).status_code == 400
    program = bearer(secret_on(client.post("/account/", sent | {"scopes": ["approve_runs", "submit_data"]})))
    assert program.get("/api/v1/me/").json()["scopes"] == ["submit_data", "approve_runs"]
    pages("analyst", "approver")
    assert program.get("/api/v1/me/").json()["scopes"] == ["submit_data"]


@pytest.mark.parametrize("who", ["analyst", "admin"])
def test_a_token_is_revoked_by_its_owner_or_an_admin_and_by_nobody_else(api, pages, who):
    program = api()
    sent = {"action": "revoke_token", "token": Token.objects.get().pk}
    assert (pages("approver").post("/account/", sent).status_code, status(program)) == (404, 200)
    pages(who).post(page_of("analyst") if who == "admin" else "/account/", sent)
    assert status(program) == 401


def test_a_tokens_last_use_shows_at_once_and_outlives_the_cache():
    secret = tokens.issue_token(accounts.save_user("etesa", Role.TRANSMITTER, by="test"), by="test")
    assert tokens.last_use(Token.objects.get()) is None
    status(bearer(secret))
    assert tokens.last_use(Token.objects.get())
    Token.objects.update(created_at=timezone.now() - timedelta(hours=1))
    tokens.use_token(secret)
    cache.clear()
    assert tokens.last_use(Token.objects.get()) > timezone.now() - timedelta(minutes=5)


def test_each_token_has_a_rate_of_its_own(api, settings):
    settings.TOKEN_RATE = (2, 10**10)
    client = api()
    assert [status(client) for _ in range(3)] == [200, 200, 429]
    assert "Retry-After" in client.get("/api/v1/me/")
    assert status(api()) == 200


def test_a_rate_is_counted_in_the_shared_cache_and_in_the_process_while_that_is_down(settings):
    settings.CACHES = settings.CACHES | {"shared": settings.CACHES["default"] | {"LOCATION": "elsewhere"}}

    def is_refused():
        return bool(rates.seconds_to_wait("key", (1, 10**10)))

    assert not is_refused()
    cache.clear()
    assert is_refused()
    with patch.object(caches["shared"], "add", side_effect=RedisError):
        assert [is_refused(), is_refused()] == [False, True]
