"""What a request gets when the disk is full or the database is away."""

import errno
import json

import pytest
from django.core.exceptions import DisallowedHost, TooManyFieldsSent
from django.db import OperationalError
from django.utils import translation

from frontend.pages.errors import bad_request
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


def test_a_person_is_told_in_megabytes_that_a_file_is_too_large(client):
    response = client.post("/studies/new/", CONTENT_LENGTH=str(300 * 2**20))
    assert response.status_code == 413
    assert "Tiene 300.0 MB y se aceptan hasta 256.0 MB." in " ".join(response.text.split())


@pytest.mark.parametrize(("fault", "told"), [(DisallowedHost(), True), (TooManyFieldsSent(), False)])
def test_only_a_wrong_host_is_blamed_on_the_allowed_hosts(rf, fault, told):
    assert ("PLIEGO_ALLOWED_HOSTS" in bad_request(rf.get("/"), fault).text) == told
