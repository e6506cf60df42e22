"""Each explanation's steps give the figure that they explain, and each operand is what it points at."""

from collections import Counter
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

import tariffs
from tariffs import payments
from tariffs.engine import pipeline, registry
from tariffs.engine.schedule import schedule_of
from tariffs.explaining import formulas as f
from tariffs.explaining.catalogue import explain, explainers, is_explained
from tariffs.explaining.origins import Figure, InputCell, Stated
from tariffs.explaining.workings import NoSuchFigureError, Workings
from tariffs.explaining.writing import Writer
from tariffs.reading import read_json
from tariffs.tables.columns import MW
from tariffs.tables.table import Table
from tariffs.text import NOTHING
from tests.support import case_tables, folder_tables, with_settings

EXAMPLES = sorted(path.parent for path in (Path(tariffs.__file__).parent / "examples").rglob("settings.csv"))
# These have a row for each line and scenario of each zone. Every one is followed on three buses, and some elsewhere.
MOST_OF_A_TABLE = {"reinforcement_shares": 60, "reinforcement_use": 60, "traced_lines": 40}


def workings_of(tables):
    study = read_json({"tables": tables}).study
    results = pipeline.calculate(study)
    return Workings(lambda: study, lambda spec: results.get(spec.name) or Table.of_rows(spec, []))


def charges(workings):
    """All that is published, listed in the Pliego tarifario or paid, and whatever else is stored and explained."""
    methods = registry.chosen_methods(workings.study.calculations)
    columns = [(one.table, one.column) for method in methods for one in method.published]
    columns += [(one.table, name) for m in methods for one in schedule_of(m).listings for name in one.figures]
    columns = [(spec, name) for spec, name in columns if spec.name != "loss_factors"]  # They enter no charge.
    columns += [(e.table, name) for e in explainers().values() if not e.work_out for name in e.columns]
    found = [Figure.of(row, name) for spec, name in columns for row in workings.result(spec) if row[name] is not None]
    stored = {spec.name: workings.result(spec) for spec in payments.tables_read(workings.study.calculations)}
    paid = payments.agent_payments(workings.study.calculations, stored)
    return [*found, *(Figure("agent_totals", (row.text("year"), row.text("agent")), "amount") for row in paid)]


def value_at(workings, cell):
    table = workings.study.tables[cell.table]
    index = list(table.row_numbers).index(cell.row)
    if cell.column in table.spec:
        return float(table.columns[cell.column][index])
    return table.matrix.values[index, table.matrix.names.index(cell.column)]


def check_long_sums(explanation):
    """They add an array, so each term's formula must give its own entry."""
    for total in (node for node in f.walk(explanation.last) if isinstance(node, f.LongSum)):
        formulas = [total.term(index).formula for index in total.ranking]
        assert [float(one.value) for one in formulas] == pytest.approx(total.values[total.ranking], rel=1e-9, abs=1e-9)
        assert not any(isinstance(node, f.Step) for one in formulas for node in f.walk(one))


def follow_all(workings, most):
    """The tables of the input cells that were reached."""
    waiting, values, counts, reached = [(one, None) for one in charges(workings)], {}, Counter(), set()
    while waiting:
        figure, quoted = waiting.pop()
        if figure not in values:
            counts[figure.table] += 1
            if counts[figure.table] > most.get(figure.table, counts[figure.table]):
                continue
            explained = explain(workings, figure)
            values[figure] = float(explained.value)
            assert float(explained.explanation.last.value) == pytest.approx(values[figure], rel=1e-9, abs=1e-6), figure
            check_long_sums(explained.explanation)
            for operand in explained.explanation.operands:
                origin = operand.origin
                if isinstance(origin, InputCell):
                    assert float(operand.value) == pytest.approx(value_at(workings, origin), rel=1e-12), origin
                    reached.add(origin.table)
                elif isinstance(origin, Figure) and is_explained(origin.table, origin.column):
                    waiting.append((origin, float(operand.value)))
        assert quoted is None or quoted == pytest.approx(values[figure], rel=1e-9, abs=1e-6), figure
    return reached


@pytest.mark.parametrize("folder", EXAMPLES, ids=lambda folder: folder.name)
def test_the_steps_give_every_charge_of_every_example(folder):
    assert follow_all(workings_of(folder_tables(folder)), MOST_OF_A_TABLE)


def awkward(case, **settings):
    """With a refund, an exemption, a plant and a line that enter mid-year, and a line over its rating."""
    tables = with_settings(case_tables(case), **settings)
    start = next(row["value"] for row in tables["settings"] if row["key"] == "period_start")
    late = f"{start[:4]}-10-20"
    tables["revenue_adjustments"] = [{"year": 1, "amount": -250_000, "reason": "Refund"}]
    tables["quantities"][0]["exempt_mw"] = 7
    tables["points"][0]["in_service"] = tables["lines"][1]["in_service"] = late
    tables["lines"][1]["rating_mw"] = 20
    return tables


@pytest.mark.parametrize(
    ("case", "settings"),
    [
        ("three-bus-2011", {"compensation_basis": "make_whole", "compensation_share": 0.5}),
        ("three-bus-2011", {"floor_from_year": 2, "calculations": "cuspt-2011", "generation_share": 1}),
        ("three-bus-2021", {"generation_share": 0}),
        ("three-bus-2021", {"calculations": "cuspt-2011 cuspt-2021"}),
    ],
)
def test_the_steps_give_the_charges_of_awkward_studies_down_to_the_input(case, settings):
    reached = follow_all(workings_of(awkward(case, **settings)), {})
    assert reached >= {"lines", "quantities", "scenarios", "revenue", "revenue_adjustments"}


def test_steps_that_miss_the_figure_by_a_cent_do_not_give_it():
    explained = explain(workings_of(case_tables()), Figure("side_totals", ("1", "generation"), "target"))
    assert explained.explanation.gives(Decimal("2100000.00"))  # 70 % of B/. 3,000,000
    assert not explained.explanation.gives(Decimal("2100000.01"))


@pytest.mark.parametrize(
    "figure",
    [
        Figure("zone_charges", ("1", "99", "generation"), "charge"),
        Figure("zone_charges", ("1", "1", "generation"), "zone"),
        Figure("reinforcement_shares", ("x", "zone", "1", "generation", "x"), "cost"),
        Figure("reinforcement_shares", ("1", "zone", "1", "generation", "x"), "cost"),
        Figure("traced_lines", ("1", "1", "generation", "x"), "cost"),
        Figure("agent_payments", ("1", "nobody", "cuspt"), "amount"),
    ],
)
def test_a_figure_that_the_run_lacks_has_no_explanation(figure):
    with pytest.raises(NoSuchFigureError):
        explain(workings_of(case_tables()), figure)


def test_a_formula_is_written_with_the_brackets_that_its_value_needs():
    a, b, c = (f.Operand(symbol, mw, MW, Stated(NOTHING)) for symbol, mw in (("a", 1200), ("b", -2), ("c", 4)))
    formula = a / (b * c) - (b - c) + f.greatest(0, -b) * b**2
    assert Writer("es", numbers=False).text(formula) == "a / (b × c) − (b − c) + max(0; −b) × b ^ 2"
    assert Writer("es", numbers=True).text(formula) == "1,200 / (-2 × 4) − (-2 − 4) + max(0; −(-2)) × (-2) ^ 2"
    assert formula.value == -150 + 6 + 8


def test_a_long_sum_builds_only_the_term_that_is_written():
    built, values = [], np.array([2.0, -9.0, 100.0, 5.0])

    def term(index):
        built.append(index)
        return f.Term(str(index), f.Operand(f"P{index}", values[index], MW, Stated(NOTHING)))

    total = f.LongSum(NOTHING, values, term, among=values < 100, fuller=values > 4)
    assert (total.value, total.ranking, total.has_one_sign) == (-2, [1, 3, 0], False)
    assert Writer("en", numbers=False).text(total) == "Σ P3"
    assert built == [3]
