"""What a request gets when the disk is full or the database is away."""

import errno
import json

import pytest
from django.db import OperationalError
from django.utils import translation

from frontend.pages.outages import server_error


def answer(request, fault):
    try:
        raise fault
    except type(fault):
        return server_error(request)


@pytest.mark.parametrize(
    ("fault", "status", "code"),
    [
        (OSError(errno.ENOSPC, "private detail"), 507, "disk_full"),
        (OperationalError("private detail"), 503, "no_database"),
        (OSError(errno.EACCES, "private detail"), 500, "server_error"),
    ],
)
def test_a_program_is_told_what_the_server_lacks(rf, fault, status, code):
    response = answer(rf.post("/api/v1/studies/"), fault)
    assert (response.status_code, json.loads(response.content)["errors"][0]["code"]) == (status, code)
    assert b"private detail" not in response.content


def test_a_person_reads_that_the_disk_is_full_on_a_page_that_needs_no_database(rf):
    with translation.override("es"):
        response = answer(rf.post("/studies/new/"), OSError(errno.ENOSPC, "No space left on device"))
    assert response.status_code == 507
    assert "El disco del servidor está lleno" in response.text
