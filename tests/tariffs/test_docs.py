import pytest

from tariffs import reference
from tariffs.engine import registry
from tariffs.examples import EXAMPLES
from tests.support import ROOT


def words(page):
    return " ".join((ROOT / "docs" / page).read_text(encoding="utf-8").split())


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
