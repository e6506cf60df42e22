"""Whatever is exported reads back with the same input hash."""

import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffs.engine.study import Study
from tariffs.examples import EXAMPLES
from tariffs.exporting import WRITERS
from tariffs.problems import InputError
from tariffs.reading import read_file, read_json
from tariffs.tables.digest import canonical
from tariffs.tables.inputs import SCENARIOS
from tariffs.tables.table import Matrix, Table
from tests.strategies import studies
from tests.tariffs.studies import added, edited, three_buses

every_format = pytest.mark.parametrize("extension", WRITERS)
AWKWARD = [
    *("007", "1.10", "1,234", "1e5", "=1+1", "+507", "-", "@A1", "'=1", "'a", "TRUE", "2011-07-01", "Total"),
    *("a\nb", "a\tb", 'a;"b",c', "<r>&</r>", "_x0041_", "{=A1}", "mailto:a", "Año", "Mes", "Horas", "ñ 😀"),
    *("G (MW)", "Nota", "ga"),
]


def exported(study, extension):
    file = io.BytesIO()
    WRITERS[extension](study, file)
    return file


def study_of(tables):
    read = read_json({"tables": tables})
    assert [problem for problem in read.problems if problem.is_error] == []
    return read.study


def assert_comes_back(study, extension, noticing=()):
    read = read_file(exported(study, extension), f"study.{extension}")
    assert [problem for problem in read.problems if problem.code not in noticing] == []
    assert canonical(read.study.tables) == canonical(study.tables)


@every_format
@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_comes_back(name, extension):
    study = EXAMPLES[name].study()
    assert_comes_back(study.with_tables(study[SCENARIOS].between(0, 48)), extension)


@every_format
def test_text_that_looks_like_something_else_comes_back(extension):
    tables = three_buses(name="=A1")
    for name in AWKWARD:
        tables = added(tables, "points", point=name, name=name, agent="HIDRO", bus="A", side="generation")
    study = study_of(tables)
    assert study.tables["points"].texts("point")[4:] == AWKWARD
    dispatch = Matrix(tuple(AWKWARD), np.arange(len(AWKWARD), dtype=float)[None])
    assert_comes_back(study.with_tables(Table.of_columns(SCENARIOS, study[SCENARIOS].columns, dispatch)), extension)


@every_format
@pytest.mark.parametrize("forms", [{}, {"decimal_mark": "comma", "date_order": "mdy"}])
def test_figures_keep_every_digit_and_their_meaning(extension, forms):
    study = study_of(three_buses(**forms))
    tables = edited(three_buses(min_capacity_mw=5.125), "lines", 2, x_pu=0.1 + 0.2, r_pu=1e-20, length_km=1.234)
    tables = edited(tables, "lines", 3, in_service="1900-01-01", retired="2031-03-04")
    tables = edited(tables, "revenue", 2, amount="123456789012345.67")
    tables = edited(tables, "scenarios", 2, GA=1 / 3, GC=50.125)
    figures = study_of(tables)
    rows = dict(figures.tables["settings"].cells()) | dict(study.tables["settings"].cells())
    study = figures.with_tables(Table.of_rows(study.tables["settings"].spec, rows.items()))
    # Text files have decimal points, which the reader remarks on in a study that expects commas.
    assert_comes_back(study, extension, noticing=["form_assumed"] if forms and extension != "xlsx" else [])


@settings(max_examples=12)
@given(studies(), st.floats(1e-9, 1e9), st.decimals(0, 10**13, places=6), st.sampled_from(AWKWARD))
def test_random_studies_come_back(tables, reactance, amount, name):
    tables = edited(edited(tables, "lines", 2, x_pu=reactance), "revenue", 2, amount=amount)
    study = study_of(edited(tables, "buses", 2, name=name))
    for extension in WRITERS:
        assert_comes_back(study, extension)


def with_dispatch(*names):
    columns = {"year": [1], "scenario": ["punta"], "hours": [8760.0]}
    return Study.of([Table.of_columns(SCENARIOS, columns, Matrix(names, np.ones((1, len(names)))))])


def test_dispatch_wider_than_a_sheet_is_refused_with_the_way_out():
    with pytest.raises(InputError, match=r"16,384 columns; this table needs 2 and 16,385\. Export a zip or JSON"):
        exported(with_dispatch(*(f"P{number}" for number in range(16_381))), "xlsx")


@pytest.mark.parametrize("extension", ["zip", "json"])
def test_a_point_named_as_a_column_is_refused_where_it_would_hide_that_column(extension):
    with pytest.raises(InputError, match="duplicate_column"):
        exported(with_dispatch("hours"), extension)
