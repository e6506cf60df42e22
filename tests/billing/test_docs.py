from billing.engine.catalogue import CONCEPTS
from billing.engine.readings import READINGS
from billing.engine.reconciliation.tables import CAUSE
from tests.tariffs.test_docs import words


def test_the_page_has_each_reading_word_for_word():
    for reading in READINGS:
        assert f"`{reading.code}`: {reading.text.en}" in words("billing.md")


def test_the_page_explains_each_concept_and_cause():
    for choice in (*CONCEPTS, *CAUSE.choices):
        assert f"`{choice.value}`" in words("billing.md")
