"""ETESA's guides, run word for word against a live server."""

import json
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import ROOT
from tests.system.processes import output_of, program

pytestmark = pytest.mark.services

INTERPRETERS = {"sh": ("sh", "-eu", "-c"), "python": (sys.executable, "-I", "-S", "-c")}
GUIDES = ("etesa.md", "etesa.es.md")


def blocks(guide):
    text = (ROOT / "docs" / guide).read_text(encoding="utf-8")
    return re.findall(r"^```(\w*)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


def token(installation):
    return installation.command("user", "etesa", "--role", "transmitter", "--token").splitlines()[-1]


def follow(guide, installation, **variables):
    """A JSON block is the answer to the block before it."""
    variables |= installation.environment | {"API": f"{installation.url}/api/v1", "no_proxy": "127.0.0.1"}
    printed = None
    for language, code in blocks(guide):
        if language == "json":
            assert json.loads(printed) == json.loads(code)
        else:
            printed = output_of(*INTERPRETERS[language], code, env=variables, cwd=installation.folder)
    assert printed.splitlines()[-1].strip() == "pending"


def test_following_a_guide_twice_makes_its_two_submissions_once(embedded):
    program("curl")
    embedded.serve()
    asep, secret = embedded.api(), token(embedded)
    for guide in GUIDES:
        study = asep.upload()
        for _ in range(2):
            follow(guide, embedded, TOKEN=secret, STUDY=str(study))
        by_python, by_curl = asep.get(f"submissions/?study={study}")["results"]
        assert by_curl["counts"] == {"quantities": {"added": 0, "changed": 1, "removed": 0, "unchanged": 3}}
        assert by_python["counts"] == {
            "lines": {"added": 0, "changed": 1, "removed": 0, "unchanged": 0},
            "scenarios": {"added": 1, "changed": 1, "removed": 0, "unchanged": 0},
        }


@pytest.mark.parametrize("kind", ["embedded", "served"])
def test_requests_with_one_key_at_the_same_moment_make_one_submission(kind, request):
    installation = request.getfixturevalue(kind)
    installation.serve()
    asep = installation.api()
    path = f"/api/v1/studies/{asep.upload()}/submissions/"
    body = json.dumps({"tables": {"lines": [{"line": "AC", "rating_mw": 240}]}}).encode()
    headers = {
        "Authorization": f"Bearer {token(installation)}",
        "Content-Type": "application/json",
        "Idempotency-Key": "once",
    }
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda _: json.loads(installation.fetch(path, body, headers)), range(6)))
    assert answers == asep.get("submissions/")["results"] * 6
