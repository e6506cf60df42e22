"""A pytest plugin that fails any test in which a request changes the database and adds nothing to the audit log.

So every test of a writing route, present or future, also tests that the route is logged.
"""

import re
from contextlib import contextmanager
from functools import wraps
from unittest.mock import patch

import pytest
from django.db import connection
from django.test import Client

_WRITE = re.compile(r'(?:INSERT (?:OR \w+ )?INTO|UPDATE|DELETE FROM) "((?:tariffs|billing|network|frontend)_\w+)"')
_BOOKKEEPING = {"frontend_storedreport", "frontend_rememberedrequest", "tariffs_auditlink", "tariffs_storeddetail"}


@contextmanager
def unlogged_requests():
    """Those of Django's test client that succeed, with the tables that each changed."""
    unlogged, send = [], Client.request

    @wraps(send)
    def watched(client, **request):
        written = set()

        def note(execute, sql, *arguments):
            result = execute(sql, *arguments)
            written.update(_WRITE.findall(sql))
            return result

        with connection.execute_wrapper(note):
            response = send(client, **request)
        if response.status_code < 400 and written - _BOOKKEEPING and "tariffs_auditentry" not in written:
            unlogged.append((request["REQUEST_METHOD"], request["PATH_INFO"], sorted(written)))
        return response

    with patch.object(Client, "request", watched):
        yield unlogged


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    with unlogged_requests() as unlogged:
        result = yield
    assert not unlogged, f"These requests left no audit entry: {unlogged}"
    return result
