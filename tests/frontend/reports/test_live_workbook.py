"""The live workbook, read without a spreadsheet program. tests/system has LibreOffice recalculate it."""

import io
from dataclasses import replace

import openpyxl
import pytest

from frontend.reports.live import allocations, checking, write_run
from frontend.reports.live.cells import Cells
from frontend.reports.live.model import Model
from frontend.reports.live.sheet import Sheet, formula, given, link, number
from tariffs.engine import registry
from tariffs.examples import EXAMPLES
from tariffs.payments import concepts
from tariffs.text import same
from tests.frontend.reports.live_books import disagreements, model_of, study_of, subject_of
from tests.strategies import random_study, random_study_2021
from tests.support import case_tables, with_settings


def written(subject, language="es", **options):
    file = io.BytesIO()
    write_run(subject, file, language)
    return openpyxl.load_workbook(file, **options)


@pytest.mark.parametrize(
    ("source", "text", "value"),
    [
        ("x - (x - 1)", "B7-(B7-1)", 1),
        ("12 / (x * 2)", "12/(B7*2)", 2),
        ("-x ** 2", "-(B7^2)", -9),
        ("t.x[other] + t.x[1]", "B6+B7", 5),
        ("SUM(t.x[0:1]) + SUMIFS(t.x, t.other, 1)", "SUM($B$6:$B$6)+SUMIFS($B$6:$B$7,$C$6:$C$7,1)", 5),
        ("IF(x != 3, 1 / 0, ROUND(-0.125, 2))", "IF(B7<>3,1/0,ROUND(-0.125,2))", -0.13),
    ],
)
def test_a_formula_gives_its_text_and_its_value(source, text, value):
    fields = [given(number("x", same("x")), [2, 3]), link("other", same("t"), [None, 0])]
    model = Model(None, {})
    sheet = model.add(Sheet("t", same("t"), same(""), [*fields, formula(number("y", same("y")), source)]))

    term = Cells(model, "en").term(sheet, sheet["y"], 1)

    assert (term.text(1), term.value(1)) == (text, value)


@pytest.mark.parametrize("by_line", [True, False])
@pytest.mark.parametrize("make", [random_study, random_study_2021])
@pytest.mark.parametrize("seed", range(4))
def test_the_formulas_give_the_engines_figures_by_line_or_by_voltage(monkeypatch, make, seed, by_line):
    if not by_line:
        monkeypatch.setattr(allocations, "MOST_ROWS_BY_LINE", 0)
    model = model_of(study_of(make(seed)))

    assert disagreements(model) == []
    assert ("line" in model["reinforcement_use" if make is random_study else "tracing"]) == by_line


def test_a_study_may_have_both_sets_of_use_charges_and_a_side_that_pays_nothing():
    tables = with_settings(random_study(1), calculations="cuspt-2011 cuspt-2021", generation_share=0)

    written(subject_of(study_of(tables)))
    assert disagreements(model_of(study_of(tables))) == []


def test_every_concept_of_the_agents_payments_has_its_column():
    names = ("three-bus-2011", "three-bus-2021", "soi-2009", "aserradero")
    paid = {payment.concept for name in names for payment in model_of(EXAMPLES[name].study()).payments}

    assert paid == {concept.code for concept in concepts(registry.methods())}


def test_the_file_reads_right_before_it_is_recalculated():
    book = written(subject_of(study_of(case_tables())), "en", data_only=True)

    assert book["Cover"]["B4"].value == checking.AGREE.en
    assert book["Cover"]["A2"].value.startswith("Draft")
    assert book["Adjusted IMP"]["E6"].value == sum(float(row["amount"]) for row in case_tables()["revenue"])


def test_a_result_that_the_formulas_do_not_give_fails_the_check():
    subject = subject_of(study_of(case_tables()))
    charges = subject.results["zone_charges"]
    first, *others = charges.columns["charge"]
    forged = replace(charges, columns={**charges.columns, "charge": [first + 0.01, *others]})

    book = written(replace(subject, results=subject.results | {"zone_charges": forged}), "en", data_only=True)

    assert book["Cover"]["B4"].value == f"{checking.DIFFER.en}1"


def test_users_text_stays_text_and_no_formula_holds_it():
    names = ["=1+1", "@SUM(A1)", "<b>", '#read("x")', "$x$", "*", "007", "7", "{=1}", "<r>x</r>"]
    tables = with_settings(random_study(2, buses=9), name=names[0])
    tables["agents"] = [{"agent": name, "kind": "generator"} for name in names]
    tables["points"] = [row | {"agent": names[i % len(names)]} for i, row in enumerate(tables["points"])]
    used = {row["agent"] for row in tables["points"]}

    cells = [cell for page in written(subject_of(study_of(tables))) for row in page.iter_rows() for cell in row]

    assert used == set(names) <= {cell.value for cell in cells if cell.data_type == "s"}
    assert not [c.value for c in cells if c.data_type == "f" and any(name in c.value for name in names[:5])]
    assert disagreements(model_of(study_of(tables))) == []
