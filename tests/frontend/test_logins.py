"""Passwords, lock-outs, the second factor and the life of a session."""

import os
import re
import subprocess
import sys
import time
from base64 import b32decode

import pytest
from axes.models import AccessAttempt
from django.core.management import call_command
from django.test import Client
from django_otp.oath import hotp

from frontend import demo
from frontend.access import rates
from frontend.models import User
from tariffs.models import AuditEntry

NEW = "un río de kilovatios"


def last_line(capsys, *arguments):
    call_command("user", *arguments)
    return capsys.readouterr().out.splitlines()[-1]


def secret_on(response):
    assert "no-store" in response["Cache-Control"]
    return re.search(r'class="secret">([^<]+)', response.text)[1]


def log_in(name, password, **headers):
    client = Client(headers=headers)
    client.answer = client.post("/login/", {"username": name, "password": password})
    return client


def is_in(client):
    page, endpoint = client.get("/studies/").status_code == 200, client.get("/api/v1/me/").status_code == 200
    assert page == endpoint
    return page


def actions():
    return set(AuditEntry.objects.values_list("action", flat=True))


def page_of(name):
    return f"/users/{User.objects.get(username=name).pk}/"


def change(client, old, new, again=None):
    sent = {"action": "change", "password": old, "new_password": new, "new_password_again": again or new}
    return client.post("/account/password/", sent)


@pytest.fixture
def password(capsys):
    return last_line(capsys, "analista.uno", "--role", "analyst")


@pytest.fixture
def wait(monkeypatch):
    """wait(seconds) moves on a clock that otherwise stands still, at the start of a minute."""
    now = [time.time() // 60 * 60]
    monkeypatch.setattr(time, "time", lambda: now[0])
    return lambda seconds: now.__setitem__(0, now[0] + seconds)


def test_the_printed_passwords_log_straight_in_and_a_token_leaves_them_alone(capsys, password):
    last_line(capsys, "analista.uno", "--role", "approver", "--token")
    assert log_in("analista.uno", password).get("/api/v1/me/").json()["role"] == "approver"
    assert is_in(log_in("demo", demo.new_login()))


def test_a_new_password_is_validated_and_ends_the_other_sessions(password):
    here, there = log_in("analista.uno", password), log_in("analista.uno", password)
    for weak in ("corta", "password1234", "837465019283746", "analista.uno1", password):
        assert change(here, password, weak).status_code == 400, weak
    assert change(here, password, NEW, "otra").status_code == change(here, "wrong", NEW).status_code == 400
    assert is_in(there)
    assert change(here, password, NEW).status_code == 302
    assert [is_in(c) for c in (here, there, log_in("analista.uno", password))] == [True, False, False]
    assert "user.password_changed" in actions()
    assert not re.search(f"{password}|kilovatios", str([*AuditEntry.objects.values()]))


def test_a_mistyped_present_password_leaves_no_trace_of_the_new_one(password):
    change(log_in("analista.uno", password), "mistyped", NEW)
    assert not re.search("mistyped|kilovatios", str(AccessAttempt.objects.values().get()))


def test_a_reset_ends_sessions_and_its_password_serves_only_to_choose_another(pages, password):
    before = log_in("analista.uno", password)
    temporary = secret_on(pages("admin").post(page_of("analista.uno"), {"action": "reset_password"}))
    client = log_in("analista.uno", temporary)
    assert not is_in(before)
    assert client.get("/studies/").url == client.post("/account/").url == "/account/password/"
    assert client.get("/api/v1/studies/").json()["errors"][0]["code"] == "password_change_required"
    change(client, temporary, NEW)
    assert is_in(client)
    assert temporary not in str([*AuditEntry.objects.values()])


def test_ten_wrong_passwords_lock_the_login_until_an_admin_unlocks_it(pages, password):
    for _ in range(10):
        log_in("analista.uno", "wrong")
    assert log_in("analista.uno", password).answer.status_code == 429
    admin = pages("admin")
    assert "Bloqueada" in admin.get("/users/").text
    admin.post(page_of("analista.uno"), {"action": "unlock"})
    assert is_in(log_in("analista.uno", password))
    assert "user.unlocked" in actions()


def test_behind_a_proxy_the_lock_falls_on_the_address_that_the_proxy_saw(settings, password):
    settings.PROXIES, settings.AXES_FAILURE_LIMIT = 1, 2
    for n in range(2):
        log_in("analista.uno", "wrong", x_forwarded_for=f"198.51.100.{n}, 192.0.2.1")
    assert log_in("analista.uno", password, x_forwarded_for="192.0.2.1").answer.status_code == 429
    assert is_in(log_in("analista.uno", password, x_forwarded_for="192.0.2.2"))


@pytest.mark.parametrize(
    ("proxies", "header", "address"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "", "127.0.0.1"),
        (1, "unknown", "127.0.0.1"),
        (1, "192.0.2.1:4711", "192.0.2.1"),
        (1, "[2001:db8::1]:4711", "2001:db8::1"),
        (2, "198.51.100.1, 2001:db8::1, 192.0.2.9", "2001:db8::1"),
        (2, "192.0.2.9", "127.0.0.1"),
    ],
)
def test_the_clients_address_is_the_one_our_own_proxies_wrote(settings, rf, proxies, header, address):
    settings.PROXIES = proxies
    assert rates.client_address(rf.get("/", headers={"X-Forwarded-For": header})) == address


def test_logins_from_one_address_have_a_rate_whatever_the_name(settings, wait):
    settings.LOGIN_RATE = (2, 60)
    answers = [log_in(name, "wrong").answer for name in "abc"]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert answers[2]["Retry-After"] == "60"
    wait(60)
    assert log_in("d", "wrong").answer.status_code == 200


def test_a_session_ends_after_an_idle_hour_or_twelve_busy_ones(password, wait):
    idle = log_in("analista.uno", password)
    wait(3601)
    assert idle.get("/studies/", headers={"HX-Request": "true"})["HX-Refresh"] == "true"
    assert not is_in(idle)
    busy, alive = log_in("analista.uno", password), []
    for _ in range(15):
        wait(50 * 60)
        alive.append(is_in(busy))
    assert alive == [True] * 14 + [False]
    assert "user.session_expired" in actions()


@pytest.fixture
def enrolled(password, wait, settings):
    """A session that has turned the second factor on, and the app's `code()`."""
    settings.OTP_TOTP_THROTTLE_FACTOR = 0
    client, other = log_in("analista.uno", password), log_in("analista.uno", password)
    assert client.post("/account/", {"action": "begin", "password": "wrong"}).status_code == 400
    key = b32decode(secret_on(client.post("/account/", {"action": "begin", "password": password})).replace(" ", ""))
    client.code = lambda: f"{hotp(key, int(time.time() // 30)):06}"
    assert 'class="secret"' not in other.post("/account/", {"action": "confirm", "code": client.code()}).text
    assert client.post("/account/", {"action": "confirm", "code": "x"}).status_code == 400
    assert is_in(log_in("analista.uno", password))
    client.post("/account/", {"action": "confirm", "code": client.code()})
    assert (is_in(client), is_in(other)) == (True, False)
    wait(30)
    return client


def test_with_a_second_factor_the_password_alone_opens_nothing_and_a_code_works_once(enrolled, password):
    first, second, without_password = log_in("analista.uno", password), log_in("analista.uno", password), Client()
    assert not is_in(first)
    without_password.post("/login/", {"code": enrolled.code()})
    assert first.post("/login/", {"code": enrolled.code(), "next": "/billing/"}).url == "/billing/"
    second.post("/login/", {"code": enrolled.code()})
    assert [is_in(client) for client in (first, second, without_password)] == [True, False, False]
    assert actions() >= {"user.second_factor_added", "user.code_refused"}


def test_a_wrong_code_makes_the_next_wait_even_in_another_session(enrolled, password, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 3600
    log_in("analista.uno", password).post("/login/", {"code": "x"})
    client = log_in("analista.uno", password)
    client.post("/login/", {"code": enrolled.code()})
    assert not is_in(client)


@pytest.mark.parametrize("meanwhile", ["time", "reset"])
def test_a_login_that_awaits_its_code_lapses(enrolled, password, wait, capsys, meanwhile):
    client = log_in("analista.uno", password)
    wait(301) if meanwhile == "time" else last_line(capsys, "analista.uno", "--role", "analyst")
    client.post("/login/", {"code": enrolled.code()})
    assert not is_in(client)


@pytest.mark.parametrize("who", ["owner", "admin", "command"])
def test_a_second_factor_can_be_removed(enrolled, password, pages, capsys, who):
    if who == "owner":
        sent = {"action": "remove", "password": password}
        assert enrolled.post("/account/", sent).status_code == 400
        enrolled.post("/account/", sent | {"code": enrolled.code()})
    elif who == "admin":
        pages("admin").post(page_of("analista.uno"), {"action": "remove_second_factor"})
    else:
        password = last_line(capsys, "analista.uno", "--role", "analyst", "--remove-second-factor")
    assert is_in(enrolled) == (who == "owner")
    assert is_in(log_in("analista.uno", password))
    assert "user.second_factor_removed" in actions()


def deploy_check(tmp_path, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    command = [
        sys.executable,
        "-c",
        "from tariffs.cli import main; main()",
        "check",
        "--deploy",
        "--fail-level=WARNING",
    ]
    environment |= {"PLIEGO_HOME": str(tmp_path), **variables}
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def test_djangos_deployment_check_is_clean_behind_tls(tmp_path):
    done = deploy_check(tmp_path, PLIEGO_BEHIND_TLS="1")
    assert done.returncode == 0, done.stderr
    assert "no issues (0 silenced)" in done.stdout


def test_a_misspelt_rate_is_named_at_the_start(tmp_path):
    done = deploy_check(tmp_path, PLIEGO_BEHIND_TLS="1", PLIEGO_LOGIN_RATE="many")
    assert done.returncode
    assert "PLIEGO_LOGIN_RATE is 'many'" in done.stderr
