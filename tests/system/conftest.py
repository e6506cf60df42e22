"""Fixtures for tests of the whole system. Each test gets an installation of its own, with nothing started yet."""

import os
import uuid
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg
import pytest
from playwright.sync_api import sync_playwright

from tests.system.installation import Installation
from tests.system.processes import Redis, program, unavailable

_QUIET_CHROMIUM = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def scratch_database():
    """An empty database on the server of PLIEGO_TEST_DATABASE_URL, or else on the local one."""
    server = urlsplit(os.environ.get("PLIEGO_TEST_DATABASE_URL") or "postgresql://")
    name = f"pliego_scratch_{uuid.uuid4().hex}"

    def url(database):
        return f"postgresql://{server.netloc}/{database}?{server.query}".removesuffix("?")

    try:
        connection = psycopg.connect(url("postgres"), autocommit=True, connect_timeout=5)
    except psycopg.OperationalError as error:
        unavailable(f"PostgreSQL cannot be reached: {error}")
    with connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield url(name)
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def database_url():
    with scratch_database() as url:
        yield url


@pytest.fixture
def redis(tmp_path):
    server = Redis(tmp_path)
    server.start()
    yield server
    server.kill()


@pytest.fixture
def embedded(tmp_path):
    with Installation(tmp_path) as installation:
        yield installation


@pytest.fixture
def served(tmp_path, database_url, redis):
    with Installation(tmp_path, DATABASE_URL=database_url, REDIS_URL=redis.url) as installation:
        yield installation


# Not for the whole session: while Playwright's event loop exists, Django refuses to query from that thread.
@pytest.fixture(scope="module")
def browser():
    chromium = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_QUIET_CHROMIUM)


@pytest.fixture
def page(browser):
    """A new visitor's tab. An error in its console, such as a missing file or a refused style, fails the test."""
    errors = []
    with browser.new_context(locale="es-PA") as context:
        page = context.new_page()
        page.on("console", lambda m: m.type == "error" and errors.append(f"{m.text} ({m.location.get('url')})"))
        page.on("pageerror", lambda error: errors.append(str(error)))
        yield page
    assert errors == []
