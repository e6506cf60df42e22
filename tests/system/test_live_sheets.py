"""LibreOffice recalculates the methods' sheets and billed months, and gets what the engine gets."""

import pytest

from tests.frontend.reports.live_books import Trial, disagreements, recalculated
from tests.frontend.reports.live_changes import CASES
from tests.system.processes import program

pytestmark = pytest.mark.services

MONTHS = ("month of 2011", "month of 2021", "half cents")
"""Recalculated unchanged too. `test_live_workbooks` does that for every example's run."""


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """{(case, is changed): (trial, the engine's model, the recalculated workbook)}"""
    soffice, made = program("soffice"), {}
    for name, case in CASES.items():
        model = case.model()
        made[name, True] = case.changed(model)
        if name in MONTHS:
            made[name, False] = Trial(model), model
    found = recalculated(soffice, {key: trial for key, (trial, _) in made.items()}, tmp_path_factory.mktemp("sheets"))
    return {key: (*pair, found[key]) for key, pair in made.items()}


@pytest.mark.parametrize("name", MONTHS)
def test_the_formulas_give_the_engines_figures(books, name):
    trial, model, book = books[name, False]
    assert trial.mismatches(book, model) == []


@pytest.mark.parametrize("name", CASES)
def test_a_changed_input_moves_them_as_it_moves_the_engines(books, name):
    trial, changed, book = books[name, True]
    assert disagreements(trial.model) == []
    assert trial.mismatches(book, changed) == []
    assert trial.mismatches(book, trial.model) != []
