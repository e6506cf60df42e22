"""Large studies take the compiled loops, and small ones never start numba."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256

import numpy as np
import pytest

from network import grid
from tariffs.engine import pipeline
from tariffs.engine.block import Block
from tariffs.engine.checking import prepared
from tariffs.methods import flows
from tariffs.methods.cuspt_2011 import reinforcements
from tariffs.methods.cuspt_2021 import use
from tariffs.reading import read_json
from tests.strategies import random_study, random_study_2021
from tests.support import CASES, ROOT, calculate


@pytest.mark.parametrize("make", [random_study, random_study_2021])
@pytest.mark.parametrize("seed", range(12))
def test_the_compiled_loops_give_the_same_tables(make, seed, monkeypatch):
    tables = make(seed, scenarios=7)
    plain = calculate(tables)
    monkeypatch.setattr(grid, "_LARGE_VALUES", 0)
    monkeypatch.setattr(grid, "_FEWEST_COMPILED_SCENARIOS", 0)
    monkeypatch.setattr(pipeline, "_VALUES_A_BLOCK", 40)
    compiled = calculate(tables)
    assert compiled.keys() == plain.keys()
    for name in plain.keys() - {"findings"}:
        assert compiled[name].keys() == plain[name].keys()
        for column in (column.name for column in plain[name].spec.columns if column.kind.is_numeric):
            found, expected = compiled[name].numbers(column), plain[name].numbers(column)
            np.testing.assert_allclose(found, expected, rtol=1e-8, atol=1e-5, err_msg=f"{name}.{column}")


def print_digests(threads):
    """Large enough for BLAS to share out its products, if it were allowed to."""
    study = read_json({"tables": random_study(3, buses=700, scenarios=120, years=1)}).study
    for grid._LARGE_VALUES in (0, 10**9):
        year = prepared(study).year(1)
        blocks = [Block.of(year, start, start + 40) for start in (0, 40, 80)]
        with ThreadPoolExecutor(threads) as pool:
            jobs = [pool.submit(method.measure, block) for method in (flows, reinforcements, use) for block in blocks]
        for job in jobs:
            print(sha256(b"".join(values.tobytes() for values in job.result().values())).hexdigest())


def python_says(script, *arguments, **environment):
    command = [sys.executable, "-c", script, *arguments]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True, check=True)
    return done.stdout.splitlines()


def test_no_bit_depends_on_the_number_of_threads():
    one, two = (
        python_says(f"import {__name__} as here; here.print_digests({threads})", OPENBLAS_NUM_THREADS=str(threads))
        for threads in (1, 2)
    )
    assert len(set(one)) > 9
    assert one == two


@pytest.mark.parametrize("name", ["panama-2009", "panama-2021"])
def test_the_panama_examples_do_not_start_numba(name, tmp_path):
    script = "import sys; from tariffs.cli import main; main(); print('numba' in sys.modules)"
    assert python_says(script, "calculate", CASES / name / "study", "--out", tmp_path / "out")[-1] == "False"
