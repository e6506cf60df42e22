import pytest
from django.core.cache import cache
from django.test import Client

from frontend.access import accounts
from frontend.roles import Role
from tariffs.reading import read_json
from tariffs.store import runs, studies
from tariffs.tasks import execute_run
from tests.support import case_tables


@pytest.fixture(autouse=True)
def _database_and_fresh_rates(db):
    cache.clear()


@pytest.fixture
def api():
    """api(role) is a client with that role's token. The user is named after its role unless told otherwise."""

    def client(role="analyst", name=None):
        token = accounts.issue_token(accounts.save_user(name or role, Role(role), by="test"), by="test")
        return Client(headers={"Authorization": f"Bearer {token}"})

    return client


@pytest.fixture
def pages():
    """pages(role) is a client logged in with that role."""

    def client(role="analyst", name=None):
        session = Client()
        user = accounts.save_user(name or role, Role(role), by="test")
        session.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return session

    return client


@pytest.fixture
def store():
    """store(tables) saves a study; by default, the three buses."""
    return lambda tables=None: studies.create_study(read_json({"tables": tables or case_tables()}), by="analyst")[0]


@pytest.fixture
def finished(store):
    """finished(tables) saves a study and runs it to its end."""

    def run(tables=None):
        queued = runs.queue_run(store(tables).pk, by="analyst")
        execute_run.apply((queued.pk,))
        queued.refresh_from_db()
        return queued

    return run
