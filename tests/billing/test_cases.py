"""Every folder expected/YYYY-MM of every case, to the cent."""

import pytest

from billing.engine.bill import calculate_and_bill
from billing.engine.lines import lines_of, lines_table
from tariffs.reading import read_path
from tests.support import CASES, csv_rows

MONTHS = sorted(CASES.glob("*/expected/[12]???-??"))
COLUMNS = ("month", "agent", "point", "concept", "detail", "amount")


def test_there_are_months_to_check():
    assert len(MONTHS) >= 8


@pytest.fixture(scope="module", params=MONTHS, ids=lambda folder: f"{folder.parts[-3]}/{folder.name}")
def case(request):
    read = read_path(request.param.parent.parent / "study")
    return request.param, calculate_and_bill(read.study, read.problems, request.param.name)


def test_the_lines_are_those_expected(case):
    folder, bill = case
    expected = csv_rows((folder / "invoice_lines.csv").read_text(encoding="utf-8"))
    found = [tuple(str(getattr(line, name) or "") for name in COLUMNS) for line in bill.lines]
    assert sorted(found) == sorted(tuple(row[name] for name in COLUMNS) for row in expected)


def test_quantity_times_rate_gives_each_amount(case):
    for line in case[1].lines:
        assert abs(line.quantity * line.rate - line.amount) <= 0.0051, line


def test_lines_come_back_whole_from_their_table(case):
    assert lines_of(lines_table(case[1].lines)) == case[1].lines
