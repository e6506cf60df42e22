import re

import pytest

from frontend.audit.wording import ACTIONS
from tariffs import reference
from tariffs.engine import registry
from tariffs.examples import EXAMPLES
from tests.promises.http_facts import openapi
from tests.support import ROOT

PAGES = {*ROOT.glob("README*.md"), *(ROOT / "docs").rglob("*.md")}


def words(page):
    return " ".join((ROOT / "docs" / page).read_text(encoding="utf-8").split())


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)


def links(page):
    """The file and the anchor of each relative link or image."""
    found = re.findall(r"\]\((?![a-z]+:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def anchors(page):
    """As GitHub makes them, with a number after a repeated heading."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    slugs = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
    return {f"{slug}-{slugs[:at].count(slug)}" if slug in slugs[:at] else slug for at, slug in enumerate(slugs)}


def test_every_link_and_anchor_resolves():
    broken = [
        f"{page.name}: {target.name}#{anchor}"
        for page in sorted(PAGES)
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_every_page_and_image_is_reached_from_the_readme():
    reached, new = set(), {ROOT / "README.md"}
    while new:
        reached |= new
        new = {target for page in new & PAGES for target, _ in links(page)} - reached
    assert {*PAGES, *(ROOT / "docs" / "images").iterdir()} - reached == set()


def test_the_api_page_names_every_route():
    page = words("api.md")
    routes = [path.removeprefix("/api/v1/") for path in openapi()["paths"]]

    def is_named(route):
        pattern = re.sub(r"{\w+}", "[A-Z]+", route.replace(".", r"\.").replace("{extension}", "[a-z]+"))
        return re.search(rf"`([A-Z]+ )?{pattern}[`?]", page)

    assert "studies/" in routes
    assert [route for route in routes if not is_named(route)] == []


def test_the_audit_page_lists_every_action():
    section = words("audit-log.md").partition("## Filters")[0]
    rows = re.findall(r"\| `(\w+)` \| ([^|]+)\|", section)
    assert {f"{family}.{action}" for family, cell in rows for action in re.findall(r"`(\w+)`", cell)} == set(ACTIONS)


def test_the_page_of_tables_is_current():
    written = (ROOT / "docs" / "tables.md").read_text(encoding="utf-8")
    assert written == reference.page(), "Run: python -m tariffs.reference > docs/tables.md"


@pytest.mark.parametrize("name", registry.methods())
def test_each_method_has_a_page_with_its_readings_word_for_word(name):
    assert f"(methods/{name}.md)" in words("method.md")
    page = words(f"methods/{name}.md")
    for reading in registry.methods()[name].readings:
        assert f"`{reading.code}`" in page
        assert reading.text.en in page


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_is_described(name):
    assert f"`{name}`" in words("examples.md")
