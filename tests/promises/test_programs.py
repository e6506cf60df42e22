"""A program written against a release keeps working."""

import json

import pytest

from tariffs.version import ENGINE_VERSION
from tests.promises.breaches import breaches
from tests.promises.facts import FACTS, RELEASES, releases
from tests.promises.http_facts import http_facts, openapi
from tests.promises.recording import record

each_release = pytest.mark.parametrize("release", releases(), ids=lambda folder: folder.name)


def kept(release, name):
    return json.loads((release / f"{name}.json").read_text(encoding="utf-8"))


def test_this_version_is_recorded_and_cannot_be_recorded_again():
    assert RELEASES / ENGINE_VERSION in releases(), "Run: python -m tests.promises"
    assert not record(RELEASES / ENGINE_VERSION)


@each_release
@pytest.mark.parametrize("name", FACTS)
def test_what_was_released_is_only_added_to(release, name):
    assert kept(release, name)
    assert list(breaches(kept(release, name), FACTS[name]())) == []


@each_release
def test_the_api_is_only_added_to(release):
    promised = http_facts(kept(release, "openapi"))
    assert "POST /api/v1/studies/" in promised["routes"]
    assert list(breaches(promised, http_facts(openapi()))) == []
