import tracemalloc
from random import Random

import numpy as np
import pytest

from tariffs.reading import decimals, read_path
from tariffs.tables.encoding import csv_chunks
from tariffs.tables.inputs import SCENARIOS
from tariffs.tables.table import Matrix, Table


@pytest.mark.parametrize("most_digits", [1, 6, 15, 18])
def test_each_number_is_read_to_the_last_bit_as_float_reads_it(most_digits):
    random = Random(most_digits)

    def cell():
        digits = "".join(random.choices("0123456789", k=random.randint(0, most_digits)))
        at = random.randint(0, len(digits))
        return f"{digits[:at]}.{digits[at:]}" if digits and random.random() < 0.8 else digits

    rows = [[cell() for _ in range(50)] for _ in range(40)]
    found = decimals.parsed([",".join(row).encode() for row in rows])
    assert found.tolist() == [[float(text or 0) for text in row] for row in rows]


@pytest.mark.parametrize("cell", [".", "1.2.3", "..", "1e", "-", "1-2"])
def test_what_is_not_a_number_is_refused(cell):
    with pytest.raises(ValueError, match=r"two points|could not convert"):
        decimals.parsed([f"1.5,{cell},2".encode()])


def scenarios(values):
    count = len(values)
    columns = {"year": [1] * count, "scenario": [f"año, h{n}" for n in range(count)], "hours": [1.0] * count}
    return Table.of_columns(SCENARIOS, columns, Matrix(tuple(f"P{n}" for n in range(values.shape[1])), values))


def test_dispatch_is_written_in_full_with_no_needless_zeros():
    table = scenarios(np.array([[10.0, -0.0, 0.1 + 0.2, 1e-7, 100.05, 2.0]]))
    assert [*csv_chunks(table, "en", header=False)] == ['1,"año, h0",1,,10,0,0.30000000000000004,1e-07,100.05,2\n']


def test_reading_holds_the_file_once_and_its_numbers_once(tmp_path):
    values = np.random.default_rng(0).uniform(0, 900, (1000, 1000)).round(2)
    file = tmp_path / "scenarios.csv"
    file.write_text("".join(csv_chunks(scenarios(values), "en")), encoding="utf-8-sig")
    read_path(tmp_path)
    tracemalloc.start()
    read = read_path(tmp_path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.array_equal(read.tables[0].matrix.values, values)
    assert peak < file.stat().st_size + 1.6 * values.nbytes
